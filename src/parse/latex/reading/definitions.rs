//! The preamble, the commands that define something, and the calls of the document's own macros.

use super::macros::{self, Macro};
use super::{Reader, plain, references};
use crate::parse::latex::names::{self, Command};
use crate::reading::{Role, Style, Styles, Walk};
use crate::span::Span;

pub fn is_definition(name: &str) -> bool {
    matches!(
        name,
        "newcommand"
            | "renewcommand"
            | "providecommand"
            | "DeclareRobustCommand"
            | "def"
            | "gdef"
            | "edef"
            | "xdef"
            | "let"
            | "DeclareMathOperator"
            | "DeclarePairedDelimiter"
            | "newtheorem"
            | "newenvironment"
            | "renewenvironment"
            | "NewDocumentCommand"
            | "RenewDocumentCommand"
            | "NewDocumentEnvironment"
            | "newcolumntype"
            | "graphicspath"
    )
}

impl<'t> Reader<'_, 't> {
    /// Reads all before `\begin{document}`, if there is one. Most of it is settings, one a line.
    pub(super) fn preamble(&mut self) {
        let mut ahead = self.cursor;
        while !ahead.remaining().starts_with("\\begin{document}") {
            if ahead.is_done() {
                return;
            }
            ahead.skip();
        }
        self.within(Span::new(0, ahead.at), |reader| {
            while !reader.cursor.is_done() {
                reader.statement();
                reader.cursor.skip_blanks();
            }
        });
        self.cursor = ahead;
    }

    fn statement(&mut self) {
        if self.is_read_in_preamble() {
            return self.step();
        }
        let start = self.cursor.at;
        self.cursor.skip();
        while !self.cursor.is_done()
            && !self.cursor.remaining().starts_with('\n')
            && !self.is_read_in_preamble()
        {
            self.cursor.skip();
        }
        self.hidden("Preamble", self.since(start).trimmed(self.text));
    }

    fn is_read_in_preamble(&self) -> bool {
        let rest = self.cursor.remaining();
        rest.starts_with('%')
            || rest.starts_with("\\begin{abstract}")
            || self.cursor.peek_command().is_some_and(|name| {
                is_definition(name) || super::commands::is_title_matter(name) || name == "iffalse"
            })
    }

    /// Reads the rest of a command for which [`is_definition`] holds.
    pub(super) fn definition(&mut self, start: usize, command: &str) {
        let is_starred = self.since(start).of(self.text).ends_with('*');
        let name = self.argument_text().trim();
        let mut what = "Macro definition";
        let definition = match command {
            "def" | "gdef" | "edef" | "xdef" => self.primitive_definition(),
            "let" => {
                self.cursor.skip_spaces();
                self.cursor.eat("=");
                // The copy keeps the meaning that the other command has now.
                let other = self.argument_text();
                let is_safe = self.macros.get(other.trim_start_matches('\\')).is_none();
                is_safe.then(|| simple(0, other.to_owned()))
            }
            "DeclareMathOperator" => {
                let star = if is_starred { "*" } else { "" };
                Some(simple(
                    0,
                    format!("\\operatorname{star}{{{}}}", self.argument_text()),
                ))
            }
            "DeclarePairedDelimiter" => {
                let (left, right) = (self.argument_text(), self.argument_text());
                Some(simple(1, format!("\\left{left} #1\\right{right}")))
            }
            "newtheorem" => {
                self.cursor.option();
                let word = plain::text(self.argument_text());
                self.cursor.option();
                self.theorems.insert(name, word);
                None
            }
            "graphicspath" => {
                self.image_folder = name.trim_start_matches('{').split('}').next().unwrap_or("");
                what = "Setting";
                None
            }
            _ => self.command_definition(command),
        };
        if let (Some(name), Some(definition)) = (name.strip_prefix('\\'), definition) {
            self.macros.define(name, definition);
        }
        self.hidden(what, self.since(start));
    }

    /// Takes what follows the name in `\newcommand` and its like.
    fn command_definition(&mut self, command: &str) -> Option<Macro> {
        let signature = match command {
            "newenvironment" | "renewenvironment" => "omm",
            "NewDocumentEnvironment" => "mmm",
            "NewDocumentCommand" | "RenewDocumentCommand" => "mm",
            _ => {
                let count = self.cursor.option().map_or("0", |span| span.of(self.text));
                let default = self
                    .cursor
                    .option()
                    .map(|span| span.of(self.text).to_owned());
                let body = self.argument_text().to_owned();
                let parameters = count.trim().parse().ok().filter(|&count| count <= 9)?;
                return Some(Macro {
                    parameters,
                    default,
                    body,
                });
            }
        };
        self.cursor.pass(signature);
        None
    }

    /// Takes what follows the name in `\def`. One with signs between its parameters gives `None`.
    fn primitive_definition(&mut self) -> Option<Macro> {
        let start = self.cursor.at;
        while !self.cursor.is_done() && !self.cursor.remaining().starts_with(['{', '\n']) {
            self.cursor.skip();
        }
        let parameters = self.since(start).of(self.text).trim();
        let body = self.cursor.braced()?.of(self.text).to_owned();
        "#1#2#3#4#5#6#7#8#9"
            .starts_with(parameters)
            .then(|| simple(parameters.len() / 2, body))
    }

    pub(super) fn argument_text(&mut self) -> &'t str {
        self.cursor.argument().map_or("", |span| span.of(self.text))
    }

    /// Reads a call of one of the document's macros, in text.
    pub(super) fn call(&mut self, start: usize, name: &str, definition: &Macro) {
        let Some(body) = self.macros.expand(&definition.body) else {
            return self.unknown(start, name);
        };
        if self.abbreviated_display(start, body.trim()) {
            return;
        }
        if body.trim().starts_with("\\end{") {
            self.end_item();
        }
        let mut arguments = Vec::new();
        if definition.default.is_some() {
            arguments.push(self.cursor.option());
        }
        while arguments.len() < definition.parameters {
            arguments.push(self.cursor.argument());
        }
        let whole = self.since(start);
        if is_math(&body) {
            let call = self.macros.expand(whole.of(self.text)).unwrap_or_default();
            return self.add_formula(whole, &format!("\\text{{{call}}}"), "", false);
        }
        let pieces = plain::pieces(&body);
        if pieces.iter().all(|piece| piece.text.trim().is_empty()) && !arguments.is_empty() {
            return self.hidden("Hidden text", whole);
        }
        let fill_in = |reader: &mut Self| {
            reader.fill_in(whole, &pieces, &arguments, definition.default.as_deref());
        };
        match role_of(&body) {
            Some(role) => self.enclosed(role, whole, fill_in),
            None => fill_in(self),
        }
    }

    /// Prints a macro's body. Each argument is read from its own source, so they keep the order
    /// that they have there, and the body's words stand over the markup between them.
    fn fill_in(
        &mut self,
        whole: Span,
        pieces: &[plain::Piece],
        arguments: &[Option<Span>],
        default: Option<&str>,
    ) {
        let is_used = |index: usize| {
            let parameter = format!("#{}", index + 1);
            pieces.iter().any(|piece| piece.text.contains(&parameter))
        };
        let mut used = (0..arguments.len()).filter(|&index| is_used(index));
        let (mut words, mut styles, mut from) = (String::new(), None, whole.start());
        for piece in pieces {
            for (position, mut part) in piece.text.split('#').enumerate() {
                if position > 0 && macros::parameter(part).is_some() {
                    part = &part[1..];
                    match used.next().map(|index| arguments[index]) {
                        Some(Some(argument)) => {
                            let markup = Span::new(from, argument.start());
                            self.print(markup, std::mem::take(&mut words), styles.take());
                            self.in_styles(piece.styles, |reader| reader.macro_argument(argument));
                            from = argument.end();
                        }
                        Some(None) => words += &plain::text(default.unwrap_or_default()),
                        None => {}
                    }
                } else if position > 0 {
                    words.push('#');
                }
                if !part.trim().is_empty() {
                    styles.get_or_insert(piece.styles);
                }
                words += part;
            }
        }
        self.print(Span::new(from, whole.end()), words, styles);
    }

    /// An argument that the body makes a reference of is a label.
    fn macro_argument(&mut self, argument: Span) {
        if self.scribe.styles.with(Style::Placeholder) == self.scribe.styles {
            self.scribe.words(
                argument,
                references::reference_name("ref", argument.of(self.text)),
            );
        } else {
            self.flow(argument);
        }
    }

    fn print(&mut self, span: Span, words: String, styles: Option<Styles>) {
        if !words.is_empty() {
            self.in_styles(styles.unwrap_or_default(), |reader| {
                reader.scribe().words(span, words)
            });
        }
    }

    fn in_styles(&mut self, styles: Styles, read: impl FnOnce(&mut Self)) {
        let outer = self.scribe.styles;
        self.scribe.styles = styles.iter().fold(outer, Styles::with);
        read(self);
        self.scribe.styles = outer;
    }
}

fn simple(parameters: usize, body: String) -> Macro {
    Macro {
        parameters,
        default: None,
        body,
    }
}

/// The block that a macro makes, if its body starts with a heading or a footnote.
fn role_of(body: &str) -> Option<Role> {
    let rest = body.trim_start().strip_prefix('\\')?;
    let name = rest.split(|c: char| !c.is_ascii_alphabetic()).next()?;
    match names::command(name) {
        Command::Heading(level) => Some(Role::Heading(level)),
        _ => (name == "footnote").then(|| Role::Footnote(String::new())),
    }
}

fn is_math(body: &str) -> bool {
    body.contains("\\ensuremath") || body.replace("\\$", "").contains('$')
}
