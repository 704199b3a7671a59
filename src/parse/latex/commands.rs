//! What starts with a backslash: commands and symbols.

use super::definitions;
use super::names::{self, Command};
use super::{Reader, arguments, labels};
use crate::parse::scan::run_end;
use crate::span::Span;
use crate::tree::{Blanks, Kind, Property};

impl Reader<'_, '_> {
    /// Reads the command at `at`. One that lacks the arguments it should have is read as unknown.
    pub(super) fn command(&mut self, at: usize) -> usize {
        let text = self.text;
        let name_end = run_end(text, at + 1, |b| b.is_ascii_alphabetic() || b == b'@');
        let name = &text[at + 1..name_end];
        if name.is_empty() {
            return self.symbol(at);
        }
        labels::note(self.builder, text, at);
        let end = name_end + usize::from(text[name_end..].starts_with('*'));
        let brace = arguments::first_brace(text, end);
        let has_argument = text[brace..].starts_with('{');
        let opener = Span::new(at, brace + 1);
        if let Some(defined) = definitions::name_defined_once(text, name, end) {
            self.builder.local_key(0, defined);
        }
        match self.definitions.command(name) {
            Command::Begin if let Some(name) = arguments::braced(text, brace) => {
                self.begin(Span::new(at, name.end() + 1), name.of(text))
            }
            Command::End if let Some(name) = arguments::braced(text, brace) => {
                self.close(Some(name.of(text)), Span::new(at, name.end() + 1))
            }
            Command::Heading(level) if has_argument && self.leave_for_heading(at) => {
                self.builder.open_section(level, at);
                let end = self.open_group(Kind::Heading, "", opener, level);
                // TeX sets a blank at the start of a title.
                self.builder.set(Property::InFlow);
                end
            }
            Command::Text(kind) if has_argument => {
                self.enter_text(at);
                self.open_group(kind, name, opener, 0)
            }
            Command::Target | Command::Value
                if let Some(value) = arguments::braced(text, brace) =>
            {
                self.link(at, name, value)
            }
            Command::Target
                if name == "input"
                    && let Some(file) = arguments::bare_name(text, end) =>
            {
                self.bare_link(at, name, file)
            }
            Command::Target
                if name == "url"
                    && let Some(address) = arguments::between_signs(text, end) =>
            {
                self.link(at, name, address)
            }
            Command::Verb if let Some(code) = arguments::code(text, name, end) => {
                self.verb(at, name, code)
            }
            Command::KeepsBlanks => self.keep_blanks(at, end),
            Command::Item if self.is_directly_in(Kind::List) => {
                self.close_within_enclosure(0);
                self.builder.free_next_gap();
                self.builder.open(Kind::Item, at);
                self.with_options(at, end)
            }
            Command::Rule if self.builder.current_kind() == Kind::Table => {
                self.with_options(at, end)
            }
            Command::Plot => {
                self.plot = Some(at);
                self.unknown_command(at, end)
            }
            _ => {
                self.definitions.note(text, name, end);
                self.unknown_command(at, end)
            }
        }
    }

    /// Adds a command whose argument is a value, such as `\ref{…}`.
    fn link(&mut self, at: usize, name: &str, value: Span) -> usize {
        self.enter_text(at);
        if name == "label" {
            self.builder.key(self.builder.current(), value);
        }
        let whole = Span::new(at, value.end() + 1);
        self.builder.open_named(Kind::Link, name, at);
        if names::command(name) == Command::Target {
            self.builder.set(Property::HoldsTarget);
        }
        self.builder.enclose(whole, Kind::Value, value);
        whole.end()
    }

    /// Adds `\input file`, which has no braces.
    fn bare_link(&mut self, at: usize, name: &str, file: Span) -> usize {
        self.enter_text(at);
        self.builder.open_named(Kind::Link, name, at);
        self.builder.set(Property::HoldsTarget);
        self.builder
            .enclose(Span::new(at, file.end()), Kind::Value, file);
        file.end()
    }

    /// Adds a command such as `\obeylines`, which holds to the end of its group or environment.
    fn keep_blanks(&mut self, at: usize, end: usize) -> usize {
        self.enter_text(at);
        let depth = self.enclosures.last().map_or(0, |open| open.depth);
        self.builder.set_blanks_from(depth, Blanks::Exact);
        self.markup(at, end)
    }

    pub(super) fn verb(&mut self, at: usize, name: &str, code: Span) -> usize {
        self.enter_text(at);
        let whole = Span::new(at, code.end() + 1);
        self.builder.open_named(Kind::Literal, name, at);
        self.builder.enclose(whole, Kind::Verbatim, code);
        whole.end()
    }

    fn unknown_command(&mut self, start: usize, end: usize) -> usize {
        self.enter_text(start);
        let at = self.with_options(start, end);
        let end = arguments::dimension_end(self.text, at).unwrap_or(at);
        self.builder.leaf(Kind::Value, at, end);
        end
    }

    /// Reads a backslash and one sign.
    fn symbol(&mut self, at: usize) -> usize {
        let sign = self.text[at + 1..].chars().next();
        let is_starred_break = self.text[at..].starts_with("\\\\*");
        let end = at + 1 + sign.map_or(0, char::len_utf8) + usize::from(is_starred_break);
        match sign {
            Some('[') => return self.formula(Span::new(at, end), "\\]", ""),
            Some('(') => return self.formula(Span::new(at, end), "\\)", ""),
            _ => self.enter_text(at),
        }
        let letter_follows = self.text[end..].starts_with(|c: char| c.is_ascii_alphabetic());
        match sign {
            Some('\\') if self.is_directly_in(Kind::Table) => {
                // The row ends, and this is its last child.
                self.close_within_enclosure(1);
                let end = self.with_options(at, end);
                self.close_within_enclosure(0);
                end
            }
            Some('\\') => self.with_options(at, end),
            // An accent and its letter are one piece of markup.
            Some('\'' | '"' | '`' | '^' | '~' | '=' | '.') if letter_follows => {
                self.markup(at, end + 1)
            }
            Some(c) if c.is_ascii_whitespace() => self.markup(at, at + 1),
            _ => self.markup(at, end),
        }
    }

    /// Adds a command and the optional arguments after it.
    pub(super) fn with_options(&mut self, start: usize, mut end: usize) -> usize {
        self.markup(start, end);
        while let Some(close) = arguments::option_end(self.text, end) {
            let inner = Span::new(end + 1, close - 1);
            self.builder
                .enclosed(Kind::Group, Span::new(end, close), Kind::Prose, inner);
            end = close;
        }
        end
    }
}
