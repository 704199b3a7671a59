//! What starts with a backslash in text.

use super::{Reader, cursor, definitions, plain, signatures, symbols, units};
use crate::parse::latex::arguments;
use crate::parse::latex::names::{self, Command};
use crate::reading::{Content, Role, Style, Styles, Walk};
use crate::span::Span;

/// Whether a command gives a part of the title, which is printed though it is in the preamble.
pub fn is_title_matter(name: &str) -> bool {
    matches!(
        name,
        "title"
            | "subtitle"
            | "author"
            | "date"
            | "institute"
            | "affiliation"
            | "affil"
            | "address"
            | "email"
            | "keywords"
    )
}

impl Reader<'_, '_> {
    pub(super) fn command(&mut self) {
        let start = self.cursor.at;
        let name = self.cursor.command();
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic());
        if is_word || name == "\\" {
            self.cursor.eat("*");
            self.cursor.overlay();
        }
        if definitions::is_definition(name) {
            self.definition(start, name);
        } else if self.structure(start, name) || self.reference(start, name) {
        } else if let Some(definition) = self.macros.get(name) {
            self.call(start, name, &definition);
        } else if self.font(name) || self.inline(start, name) || self.quantity(start, name) {
        } else if symbols::accent(name).is_some() {
            let letters = plain::bare_letters(self.argument_text());
            self.scribe
                .words(self.since(start), symbols::accented(letters, name));
        } else if let Some(symbol) = symbols::symbol(name) {
            self.symbol(start, symbol);
            if is_word && symbol != " " {
                self.cursor.skip_spaces();
            }
        } else if let Some(signature) = signatures::silent(name) {
            self.cursor.pass(signature);
            if !signature.is_empty() && names::command(name) != Command::Rule {
                self.hidden("Setting", self.since(start));
            }
        } else {
            self.unknown(start, name);
        }
    }

    /// A space starts no paragraph.
    fn symbol(&mut self, start: usize, symbol: &str) {
        if !symbol.trim().is_empty() || self.scribe.role().holds_text() {
            self.scribe.words(self.since(start), symbol);
        }
    }

    /// Reads a command that makes or ends a block, if this is one.
    fn structure(&mut self, start: usize, name: &str) -> bool {
        match name {
            "begin" => self.environment(start),
            "end" => _ = self.cursor.environment_name(),
            "item" | "bibitem" => self.item(start, name),
            "par" => self.scribe.end_paragraph(),
            "[" => self.delimited_formula(start, "\\]"),
            "(" => self.delimited_formula(start, "\\)"),
            "iffalse" => self.skipped_text(start),
            "title" => self.argument_as(start, Role::Heading(1)),
            "frametitle" => self.argument_as(start, Role::Heading(FRAME_LEVEL)),
            "caption" | "subcaption" | "framesubtitle" => self.argument_as(start, Role::Caption),
            "captionof" => {
                self.cursor.argument();
                self.argument_as(start, Role::Caption);
            }
            "footnote" | "footnotetext" | "thanks" | "marginpar" | "sidenote" | "endnote" => {
                self.argument_as(start, Role::Footnote(String::new()));
            }
            "todo" => self.argument_as(start, Role::Aside("To do")),
            "centerline" => self.argument_as(start, Role::Paragraph),
            _ if is_title_matter(name) => self.argument_as(start, Role::Paragraph),
            _ if let Command::Heading(level) = names::command(name) => {
                self.end_item();
                self.argument_as(start, Role::Heading(level));
            }
            _ => return false,
        }
        true
    }

    /// Reads a command's argument as a block. Its option, such as a short title, is not printed.
    fn argument_as(&mut self, start: usize, role: Role) {
        self.cursor.pass("o");
        if let Some(argument) = self.cursor.braced() {
            self.enclosed(role, self.since(start), |reader| reader.flow(argument));
        }
    }

    fn skipped_text(&mut self, start: usize) {
        if let Ok(index) = self
            .skipped
            .binary_search_by_key(&start, |span| span.start())
        {
            let from = self.cursor.at;
            self.cursor.move_to(self.skipped[index].end());
            let closer = self.since(from).of(self.text).rfind('\\').unwrap_or(0);
            self.hidden(
                "Skipped text",
                Span::new(from, from + closer).trimmed(self.text),
            );
        }
    }

    /// Reads a command that sets the look of its argument or of what follows, if this is one.
    fn font(&mut self, name: &str) -> bool {
        if let Some(style) = signatures::style(name) {
            self.styled(style, Self::printed_argument);
        } else if let Some(style) = signatures::declared_style(name) {
            self.scribe.styles = self.scribe.styles.with(style);
            self.cursor.skip_spaces();
        } else if matches!(
            name,
            "rm" | "normalfont" | "upshape" | "rmfamily" | "mdseries"
        ) {
            self.scribe.styles = Styles::default();
            self.cursor.skip_spaces();
        } else if let Some(signature) = signatures::before_text(name) {
            self.cursor.pass(signature);
            self.printed_argument();
        } else {
            return false;
        }
        true
    }

    pub(super) fn printed_argument(&mut self) {
        if let Some(argument) = self.cursor.argument() {
            self.flow(argument);
        }
    }

    /// Reads one of the commands within a line that need code of their own, if this is one.
    fn inline(&mut self, start: usize, name: &str) -> bool {
        match name {
            "\\" | "newline" | "linebreak" | "tabularnewline" | "and" | "And" | "AND" => {
                self.cursor.between("[", "]");
                if self.scribe.role().holds_text() {
                    self.scribe.atom(self.since(start), Content::LineBreak);
                }
            }
            "hspace" | "hskip" => {
                self.cursor.pass(if name == "hskip" { "d" } else { "m" });
                self.symbol(start, " ");
            }
            "texorpdfstring" => {
                self.printed_argument();
                self.cursor.argument();
            }
            "enquote" if let Some(words) = self.cursor.braced() => {
                self.scribe.words(Span::new(start, words.start()), "“");
                self.flow(words);
                self.scribe.words(self.since(words.end()), "”");
            }
            "ensuremath" => {
                let tex = self.argument_text();
                self.add_formula(self.since(start), tex, "", false);
            }
            "hrule" => self.apart(|reader| reader.scribe.atom(reader.since(start), Content::Rule)),
            "tikz" | "xymatrix" => {
                while !self.cursor.is_done()
                    && !self.cursor.remaining().starts_with([';', '{', '\n'])
                {
                    self.cursor.skip();
                }
                self.cursor.skip();
                self.drawing(self.since(start));
            }
            _ => return false,
        }
        true
    }

    /// Reads a number or a quantity of siunitx, if this is one.
    fn quantity(&mut self, start: usize, name: &str) -> bool {
        let (numbers, has_unit) = match name {
            "si" | "unit" => (0, true),
            "num" | "numlist" | "ang" | "tablenum" => (1, false),
            "SI" | "qty" | "SIlist" | "qtylist" => (1, true),
            "numrange" => (2, false),
            "SIrange" | "qtyrange" => (2, true),
            _ => return false,
        };
        self.cursor.option();
        if self.cursor.clone().braced().is_none() {
            return false;
        }
        let mut from = start;
        for index in 0..numbers {
            let Some(number) = self.cursor.braced() else {
                break;
            };
            if index > 0 {
                self.scribe.words(Span::new(from, number.start()), " to ");
            }
            match units::number(number.of(self.text)) {
                Some(printed) => self.scribe.words(number, printed),
                None => self.flow(number),
            }
            from = number.end();
        }
        if has_unit {
            let space = if numbers > 0 { "\u{202f}" } else { "" };
            let unit = units::unit(self.argument_text());
            self.scribe
                .words(self.since(from), format!("{space}{unit}"));
        } else if name == "ang" {
            self.scribe.words(self.since(from), "°");
        }
        true
    }

    /// Reads a command of unknown meaning as the text of its arguments, or else as its name.
    pub(super) fn unknown(&mut self, start: usize, name: &str) {
        let rest = self.cursor.remaining();
        let is_assignment = arguments::dimension_end(rest, 0).is_some()
            && (rest.trim_ascii_start().starts_with('=') || cursor::is_length(name));
        if is_assignment {
            self.cursor.dimension();
            return self.hidden("Setting", self.since(start));
        }
        if name.starts_with("if") && !rest.starts_with('{')
            || !name.starts_with(char::is_alphabetic)
        {
            return;
        }
        while self.cursor.between("[", "]").is_some() {}
        let mut ahead = self.cursor;
        let mut has_math = false;
        while let Some(argument) = ahead.group() {
            has_math |= has_bare_script(ahead.over(argument));
        }
        if has_math && !signatures::is_display(name) {
            self.cursor = ahead;
            let call = self.since(start);
            return self.add_formula(call, call.of(self.text), "", false);
        }
        let mut end = None;
        while let Some(argument) = self.cursor.group() {
            let tex = argument.of(self.text);
            if signatures::is_display(name) {
                self.add_formula(self.since(start), tex, "", true);
            } else if tex.trim_ascii().is_empty() {
                continue;
            } else {
                if let Some(end) = end {
                    self.scribe.words(Span::new(end, argument.start()), " ");
                }
                self.flow(argument);
            }
            end = Some(argument.end());
        }
        if end.is_none() {
            self.placeholder(self.since(start), name);
        }
    }

    /// Starts an item. One with a label is a term and its definition, unless the list has bullets
    /// or numbers, where the label leads the item's text.
    fn item(&mut self, start: usize, name: &str) {
        self.end_item();
        self.scribe.end_paragraph();
        let label = self.cursor.option();
        self.cursor.overlay();
        let node = self.tree[self.tree.leaf_at(start)].parent;
        if *self.scribe.role() == Role::Terms {
            self.block(Role::Term, node, |reader| match label {
                _ if name == "bibitem" => reader.citation_key(start),
                Some(label) => reader.flow(label),
                None => {}
            });
            self.item = Some(self.scribe.open(Role::Definition, node));
            return;
        }
        self.item = Some(self.scribe.open(Role::Item(None), node));
        if name == "bibitem" {
            self.citation_key(start);
        } else if let Some(label) = label.filter(|label| !label.is_empty()) {
            self.styled(Style::Bold, |reader| reader.flow(label));
            self.scribe.words(self.since(label.end()), " ");
        }
    }
}

/// Whether an argument is one short term with a `_` or `^`, which TeX allows only in math. The name
/// of a file or a label has no command beside it.
fn has_bare_script(argument: cursor::Cursor) -> bool {
    const LONGEST_TERM: usize = 40;
    let tex = argument.remaining();
    let is_script = |pair: &[u8]| pair[0] != b'\\' && matches!(pair[1], b'_' | b'^');
    tex.len() <= LONGEST_TERM
        && !tex.contains(['$', ':', '/', '#', '@'])
        && (tex.contains('\\') || tex.len() <= "x_{10}".len())
        && tex.as_bytes().windows(2).any(is_script)
}

/// A slide's title stands below the sections and subsections of a talk.
pub const FRAME_LEVEL: u8 = 5;
