//! What starts with `\begin`.

use super::commands::FRAME_LEVEL;
use super::{Reader, signatures};
use crate::parse::latex::names::{self, Environment};
use crate::reading::{Role, Style, Walk};
use crate::span::Span;
use crate::tree::Kind;

impl Reader<'_, '_> {
    pub(super) fn environment(&mut self, start: usize) {
        let Some(name) = self.cursor.environment_name() else {
            return;
        };
        let body = self.cursor.body(start);
        let whole = self.since(start);
        let bare = name.trim_end_matches('*');
        if self.node_at(start, Kind::Comment).is_some() {
            self.remark(whole, body);
        } else if self.node_at(start, Kind::Code).is_some() {
            self.within(body, |reader| reader.listing(whole, bare));
        } else if signatures::is_drawing(bare) {
            self.drawing(whole);
        } else if names::environment(name) == Environment::Math || signatures::is_display(bare) {
            self.add_formula(whole, body.of(self.text), bare, bare != "math");
        } else {
            self.within(body, |reader| {
                reader.cursor.overlay();
                reader.content(whole, name);
            });
        }
        if name == "document" {
            self.hidden("After the end", self.cursor.rest().trimmed(self.text));
            self.cursor.move_to(self.text.len());
        }
    }

    /// Reads an environment that holds text. The cursor is on its arguments.
    fn content(&mut self, whole: Span, name: &str) {
        let bare = name.trim_end_matches('*');
        let announced = self.theorems.get(bare).map(String::as_str);
        if let Some(word) = announced.or_else(|| signatures::theorem(bare)) {
            let role = Role::Callout(word.to_owned());
            return self.enclosed(role, whole, Self::theorem);
        }
        if let Some(signature) = signatures::table(name).or(signatures::table(bare)) {
            self.cursor.pass(signature);
            return self.enclosed(Role::Table, whole, Self::rows);
        }
        if let Some((role, signature)) = self.role_of(bare) {
            self.cursor.pass(signature);
            return self.enclosed(role, whole, Self::steps);
        }
        match bare {
            "frame" => self.apart(Self::frame),
            "block" | "alertblock" | "exampleblock" => {
                self.enclosed(Role::Quote, whole, |reader| {
                    reader.apart(|reader| reader.styled(Style::Bold, Self::printed_argument));
                    reader.steps();
                })
            }
            "algorithmic" => self.listing(whole, bare),
            _ if names::environment(bare) == Environment::Font
                && signatures::layout(bare).is_none() =>
            {
                match signatures::declared_style(bare) {
                    Some(style) => self.styled(style, Self::steps),
                    None => self.steps(),
                }
            }
            _ => {
                match signatures::layout(bare) {
                    Some(signature) => self.cursor.pass(signature),
                    None => _ = self.cursor.between("[", "]"),
                }
                self.apart(Self::steps);
            }
        }
    }

    /// The block that an environment is, and the arguments that it takes.
    fn role_of(&self, name: &str) -> Option<(Role, &'static str)> {
        Some(match name {
            "itemize" | "compactitem" | "inparaitem" => (Role::List(None), "o"),
            "enumerate" | "compactenum" | "inparaenum" => {
                (Role::List(Some(self.first_number())), "o")
            }
            "list" => (Role::List(None), "mm"),
            "description" | "compactdesc" => (Role::Terms, "o"),
            "thebibliography" => (Role::Terms, "m"),
            "quote" | "quotation" | "verse" | "displayquote" => (Role::Quote, ""),
            _ => (Role::Figure, signatures::float(name)?),
        })
    }

    /// The number in enumitem's `[start=3]`.
    fn first_number(&self) -> u32 {
        let options = self
            .cursor
            .clone()
            .option()
            .map_or("", |span| span.of(self.text));
        let mut starts = options
            .split(',')
            .filter_map(|option| option.trim().strip_prefix("start="));
        starts
            .next()
            .and_then(|number| number.parse().ok())
            .unwrap_or(1)
    }

    /// The name of a theorem is printed in parentheses before its text.
    fn theorem(&mut self) {
        if let Some(title) = self.cursor.option() {
            self.styled(Style::Bold, |reader| {
                reader
                    .scribe
                    .words(Span::new(title.start() - 1, title.start()), "(");
                reader.flow(title);
                reader.scribe.words(reader.since(title.end()), ") ");
            });
        }
        self.steps();
    }

    fn frame(&mut self) {
        self.cursor.pass("o");
        for role in [Role::Heading(FRAME_LEVEL), Role::Caption] {
            if let Some(title) = self.cursor.group() {
                self.enclosed(role, title, |reader| reader.flow(title));
            }
        }
        self.steps();
    }

    /// Reads code, without the options and the empty lines around it.
    fn listing(&mut self, whole: Span, name: &str) {
        if name.starts_with("filecontents") {
            return self.hidden("File contents", whole);
        }
        if name != "verbatim"
            && let Some(options) = self.cursor.between("[", "]")
        {
            self.within(options, Self::listing_caption);
        }
        if name == "minted" {
            self.cursor.environment_name();
        }
        let rest = self.cursor.rest();
        let code = rest.trimmed(self.text);
        let margin = self.text[rest.start()..code.start()].rfind('\n');
        let code = Span::new(
            margin.map_or(code.start(), |at| rest.start() + at + 1),
            code.end(),
        );
        self.enclosed(Role::Code, whole, |reader| reader.scribe.source(code));
    }

    /// Reads the `caption=…` among the options of a listing.
    fn listing_caption(&mut self) {
        while !self.cursor.is_done() && !self.cursor.eat("caption=") {
            self.cursor.skip();
        }
        let start = self.cursor.at;
        while !self.cursor.is_done() && !self.cursor.remaining().starts_with(',') {
            self.cursor.skip();
        }
        let caption = self.since(start);
        if !caption.is_empty() {
            self.enclosed(Role::Caption, caption, |reader| reader.flow(caption));
        }
    }

    /// Names a picture that only TeX can draw. Its source appears beside the text if it changes.
    pub(super) fn drawing(&mut self, whole: Span) {
        self.placeholder(Span::at(whole.start()), "drawing");
        self.hidden("Source of the drawing", whole);
    }
}
