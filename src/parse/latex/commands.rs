//! What starts with a backslash: commands, symbols and environments.

use super::names::{self, Command, Environment};
use super::{Reader, arguments};
use crate::parse::scan::{find, run_end};
use crate::span::Span;
use crate::tree::{Kind, Property};

impl<'t> Reader<'_, 't> {
    /// Reads the command at `at`. One that lacks the arguments it should have is read as unknown.
    pub(super) fn command(&mut self, at: usize) -> usize {
        let text = self.text;
        let name_end = run_end(text, at + 1, |b| b.is_ascii_alphabetic() || b == b'@');
        let name = &text[at + 1..name_end];
        if name.is_empty() {
            return self.symbol(at);
        }
        let end = name_end + usize::from(text[name_end..].starts_with('*'));
        let brace = arguments::option_end(text, end).unwrap_or(end);
        let has_argument = text[brace..].starts_with('{');
        let opener = Span::new(at, brace + 1);
        match names::command(name) {
            Command::Begin if let Some(name) = arguments::braced(text, end) => {
                self.begin(Span::new(at, name.end() + 1), name.of(text))
            }
            Command::End if let Some(name) = arguments::braced(text, end) => {
                self.close(Some(name.of(text)), Span::new(at, name.end() + 1))
            }
            Command::Heading(level) if has_argument && self.leave_for_heading(at) => {
                self.builder.open_section(level, at);
                self.open_group(Kind::Heading, "", opener, level)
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
            Command::Verb if let Some(code) = arguments::between_signs(text, end) => {
                self.verb(at, name, code)
            }
            Command::Item if self.is_directly_in(Kind::List) => {
                self.close_within_enclosure(0);
                self.builder.open(Kind::Item, at);
                self.with_options(at, end)
            }
            Command::Rule if self.builder.current_kind() == Kind::Table => {
                self.with_options(at, end)
            }
            _ => self.unknown_command(at, end),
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

    fn verb(&mut self, at: usize, name: &str, code: Span) -> usize {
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
        let end = at + 1 + sign.map_or(0, char::len_utf8);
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

    /// Reads a `\begin{…}`, and the whole environment if that holds math or raw text.
    fn begin(&mut self, opener: Span, name: &'t str) -> usize {
        let environment = names::environment(name);
        if environment == Environment::Document {
            self.close_within_enclosure(0);
        } else {
            self.enter_text(opener.start());
        }
        let closer = format!("\\end{{{name}}}");
        let kind = match environment {
            Environment::Math => return self.formula(opener, &closer, name),
            Environment::Raw(kind)
                if let Some(close) =
                    self.search(opener.end(), |text, rest| find(text, rest, &closer)) =>
            {
                let content = if kind == Kind::Comment {
                    Kind::Prose
                } else {
                    Kind::Verbatim
                };
                let whole = Span::new(opener.start(), close + closer.len());
                self.builder
                    .enclosed(kind, whole, content, Span::new(opener.end(), close));
                return whole.end();
            }
            Environment::Of(kind) => kind,
            Environment::Raw(_) | Environment::Document => Kind::Block,
        };
        self.open_environment(kind, name, opener);
        self.with_options(opener.start(), opener.end())
    }

    /// Adds a command and the optional arguments after it.
    fn with_options(&mut self, start: usize, mut end: usize) -> usize {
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
