//! LaTeX. Unknown macros are markup, their arguments are groups, and unbalanced fragments are ordinary.

mod names;

use super::scan::{find, line_at, run_end};
use crate::limits::Budget;
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind, NodeId, Property};
use names::{Command, Environment};

/// How far an optional argument or a label may reach.
const ARGUMENT_REACH: usize = 400;

pub fn parse(builder: &mut Builder, text: &str) {
    let mut reader = Reader {
        builder,
        text,
        frames: Vec::new(),
        lookahead: Budget(8 * text.len()),
    };
    let mut at: usize = 0;
    while at < text.len() && !reader.builder.failed() {
        at = reader.step(at);
    }
    reader.unwind(0);
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    frames: Vec<Frame<'t>>,
    /// For searches for a closer that fail.
    lookahead: Budget,
}

/// An open environment or brace group.
#[derive(Clone, Copy)]
struct Frame<'t> {
    /// `None` for a group.
    environment: Option<&'t str>,
    kind: Kind,
    opener: Span,
    depth: usize,
    /// Of a heading.
    level: u8,
}

impl<'t> Reader<'_, 't> {
    /// Reads one piece, and returns where the next starts.
    fn step(&mut self, at: usize) -> usize {
        let bytes: &[u8] = self.text.as_bytes();
        match bytes[at] {
            b'\\' => self.command(at),
            b'%' => {
                self.enter_text(at);
                self.comment(at)
            }
            b'$' => {
                let sign: &str = if self.text[at..].starts_with("$$") {
                    "$$"
                } else {
                    "$"
                };
                self.formula(Span::new(at, at + sign.len()), sign, "")
            }
            b'{' => {
                // A group directly after a command or `\begin` is its argument.
                if self.builder.at() < at
                    || at == 0
                    || self.builder.current_kind() == Kind::Document
                {
                    self.enter_text(at);
                }
                let is_scope = self.opens_scope(at);
                let end = self.open(Kind::Group, "", Span::new(at, at + 1), None, 0);
                if is_scope {
                    self.builder.set(Property::Scope);
                }
                end
            }
            b'}' => self.close(None, Span::new(at, at + 1)),
            b'&' if self.in_frame(Kind::Table) => {
                self.enter_text(at);
                self.close_to_frame(2);
                self.builder.open(Kind::Cell, at);
                self.markup(at, at + 1)
            }
            byte if is_blank(byte) => self.blanks(at),
            _ => self.prose(at),
        }
    }

    /// Whether the `{` at `at` stands apart from any command that could take it as an argument.
    fn opens_scope(&self, at: usize) -> bool {
        let before = &self.text[..at];
        before.ends_with([' ', '\n'])
            && (before.trim_ascii_end().ends_with('$') || !self.builder.ends_in_markup())
    }

    fn blanks(&mut self, at: usize) -> usize {
        let end: usize = run_end(self.text, at, is_blank);
        let feeds: usize =
            self.text[at..end].matches('\n').count() + usize::from(self.text[..at].ends_with('\n'));
        match self.builder.current_kind() {
            _ if feeds < 2 => {}
            Kind::Paragraph => self.builder.close_to(self.builder.depth() - 1),
            kind if !kind.is_block() => self.builder.leaf(Kind::Markup, at, end),
            _ => {}
        }
        end
    }

    fn prose(&mut self, at: usize) -> usize {
        self.enter_text(at);
        let bytes: &[u8] = self.text.as_bytes();
        let mut end: usize = at + 1;
        loop {
            end = run_end(self.text, end.min(bytes.len()), |b| {
                !matches!(b, b'\\' | b'%' | b'$' | b'{' | b'}' | b'&' | b'\n')
            });
            let next: usize = run_end(self.text, (end + 1).min(bytes.len()), |b| {
                b != b'\n' && is_blank(b)
            });
            if bytes.get(end) != Some(&b'\n') || bytes.get(next).is_none_or(|&b| b == b'\n') {
                break;
            }
            end = next;
        }
        let end: usize = Span::new(at, end).trimmed(self.text).end();
        self.builder.leaf(Kind::Prose, at, end);
        end
    }

    fn comment(&mut self, at: usize) -> usize {
        let line = line_at(self.text, at);
        let depth: usize = self.builder.open(Kind::Comment, at);
        self.builder.leaf(Kind::Markup, at, at + 1);
        self.builder.leaf(Kind::Prose, at + 1, line.content.end());
        // The line end is what keeps the next line out of the comment.
        let next: usize = run_end(self.text, line.next, |b| b != b'\n' && is_blank(b));
        if self.text[next..].bytes().next().is_some_and(|b| b != b'\n') {
            self.builder.leaf(Kind::Markup, line.next - 1, line.next);
        }
        self.builder.close_to(depth);
        self.builder.at()
    }

    fn command(&mut self, at: usize) -> usize {
        let name_end: usize = run_end(self.text, at + 1, |b| b.is_ascii_alphabetic() || b == b'@');
        if name_end == at + 1 {
            return self.symbol(at);
        }
        let name: &'t str = &self.text[at + 1..name_end];
        let end: usize = name_end + usize::from(self.text[name_end..].starts_with('*'));
        let brace: usize = self.option_end(end).unwrap_or(end);
        let opener: Option<Span> = self.text[brace..]
            .starts_with('{')
            .then(|| Span::new(at, brace + 1));
        match (names::command(name), opener) {
            (Command::Begin, _) if let Some(name) = self.argument(end) => {
                self.begin(Span::new(at, name.end() + 1), name.of(self.text))
            }
            (Command::End, _) if let Some(name) = self.argument(end) => {
                self.close(Some(name.of(self.text)), Span::new(at, name.end() + 1))
            }
            (Command::Heading(level), Some(opener)) if self.leave_for_heading(at) => {
                self.builder.open_section(level, at);
                self.open(Kind::Heading, "", opener, None, level)
            }
            (Command::Text(kind), Some(opener)) => {
                self.enter_text(at);
                self.open(kind, name, opener, None, 0)
            }
            (command @ (Command::Target | Command::Value), Some(opener))
                if let Some(value) = self.argument(brace) =>
            {
                self.enter_text(at);
                if name == "label" {
                    self.builder.key(self.builder.current(), value);
                }
                self.builder.open_named(Kind::Link, name, at);
                if command == Command::Target {
                    self.builder.set(Property::HoldsTarget);
                }
                self.builder.enclose(
                    Span::new(at, value.end() + 1),
                    Kind::Value,
                    Span::new(opener.end(), value.end()),
                );
                value.end() + 1
            }
            (Command::Verb, _) if let Some(close) = self.verb_end(end) => {
                self.enter_text(at);
                self.builder.open_named(Kind::Literal, name, at);
                self.builder.enclose(
                    Span::new(at, close + 1),
                    Kind::Verbatim,
                    Span::new(end + 1, close),
                );
                close + 1
            }
            (Command::Item, _) if self.in_frame(Kind::List) => {
                self.close_to_frame(1);
                self.builder.open(Kind::Item, at);
                self.with_options(at, end)
            }
            (Command::Rule, _) if self.builder.current_kind() == Kind::Table => {
                self.with_options(at, end)
            }
            _ => {
                self.enter_text(at);
                let end: usize = self.with_options(at, end);
                self.dimension(end)
            }
        }
    }

    /// A backslash and one sign.
    fn symbol(&mut self, at: usize) -> usize {
        let sign: Option<char> = self.text[at + 1..].chars().next();
        let end: usize = at + 1 + sign.map_or(0, char::len_utf8);
        match sign {
            Some('[') => return self.formula(Span::new(at, end), "\\]", ""),
            Some('(') => return self.formula(Span::new(at, end), "\\)", ""),
            _ => self.enter_text(at),
        }
        match sign {
            Some('\\') if self.in_frame(Kind::Table) => {
                self.close_to_frame(2);
                let end: usize = self.with_options(at, end);
                self.close_to_frame(1);
                end
            }
            Some('\\') => self.with_options(at, end),
            Some('\'' | '"' | '`' | '^' | '~' | '=' | '.')
                if self.text[end..].starts_with(|c: char| c.is_ascii_alphabetic()) =>
            {
                self.markup(at, end + 1)
            }
            Some(c) if c.is_ascii_whitespace() => self.markup(at, at + 1),
            _ => self.markup(at, end),
        }
    }

    fn begin(&mut self, opener: Span, name: &'t str) -> usize {
        let environment: Environment = names::environment(name);
        if environment == Environment::Document {
            self.close_to_frame(1);
        } else {
            self.enter_text(opener.start());
        }
        let closer: String = format!("\\end{{{name}}}");
        let kind: Kind = match environment {
            Environment::Math => return self.formula(opener, &closer, name),
            Environment::Raw(kind)
                if let Some(close) =
                    self.search(opener.end(), |text, rest| find(text, rest, &closer)) =>
            {
                let content: Kind = if kind == Kind::Comment {
                    Kind::Prose
                } else {
                    Kind::Verbatim
                };
                self.builder.enclosed(
                    kind,
                    Span::new(opener.start(), close + closer.len()),
                    content,
                    Span::new(opener.end(), close),
                );
                return close + closer.len();
            }
            Environment::Of(kind) => kind,
            Environment::Raw(_) | Environment::Document => Kind::Block,
        };
        let end: usize = self.open(kind, name, opener, Some(name), 0);
        if names::is_numbered_list(name) {
            self.builder.set(Property::Numbered);
        }
        self.with_options(end, end)
    }

    fn formula(&mut self, opener: Span, closer: &str, environment: &str) -> usize {
        self.enter_text(opener.start());
        let Some(close) = self.search(opener.end(), |text, rest| formula_end(text, rest, closer))
        else {
            self.builder.unbalanced(opener);
            return self.markup(opener.start(), opener.end());
        };
        let displayed: bool = closer != "$" && closer != "\\)";
        let outer: usize = if displayed {
            self.builder.open(Kind::Block, opener.start())
        } else {
            self.builder.depth()
        };
        let depth: usize = self
            .builder
            .open_named(Kind::Formula, environment, opener.start());
        let formula: NodeId = self.builder.current();
        let mut at: usize = self.markup(opener.start(), opener.end());
        while let Some(found) =
            memchr::memchr2(b'%', b'\\', &self.text.as_bytes()[at.min(close)..close])
                .map(|found| at + found)
        {
            if self.text[found..].starts_with('%') {
                self.builder.leaf(Kind::Value, opener.end(), found);
                at = self.comment(found);
                continue;
            }
            if let Some(name) = self.text[found..]
                .starts_with("\\label{")
                .then(|| self.argument(found + 6))
                .flatten()
            {
                self.builder.key(formula, name);
            }
            at = found + 2;
        }
        self.builder.leaf(Kind::Value, opener.end(), close);
        self.builder
            .close_pair(depth, Span::new(close, close + closer.len()));
        self.builder.close_to(outer);
        self.builder.at()
    }

    fn open(
        &mut self,
        kind: Kind,
        name: &str,
        opener: Span,
        environment: Option<&'t str>,
        level: u8,
    ) -> usize {
        let depth: usize = self.builder.open_named(kind, name, opener.start());
        self.builder.set_level(level);
        self.frames.push(Frame {
            environment,
            kind,
            opener,
            depth,
            level,
        });
        // The short title in `\section[short]{long}` is a value of its own.
        if let Some(option) = opener
            .of(self.text)
            .find('[')
            .map(|at| opener.start() + at + 1)
            .filter(|_| environment.is_none())
        {
            self.markup(opener.start(), option);
            self.builder.leaf(Kind::Value, option, opener.end() - 2);
        }
        self.markup(opener.start(), opener.end())
    }

    fn close(&mut self, environment: Option<&str>, closer: Span) -> usize {
        let Some(index) = self
            .frames
            .iter()
            .rposition(|frame| frame.environment == environment)
        else {
            self.enter_text(closer.start());
            self.builder.unbalanced(closer);
            return self.markup(closer.start(), closer.end());
        };
        let frame: Frame<'_> = self.frames[index];
        self.unwind(index + 1);
        self.frames.truncate(index);
        self.builder.close_pair(frame.depth, closer);
        if frame.kind == Kind::Heading {
            self.builder.heading(
                frame.level,
                frame.opener.start(),
                Span::new(frame.opener.end(), closer.start()),
            );
        }
        closer.end()
    }

    /// Gives up on the frames from `index` on.
    fn unwind(&mut self, index: usize) {
        for frame in self.frames.drain(index..).rev() {
            self.builder.unbalanced(frame.opener);
            self.builder.close_to(frame.depth);
        }
    }

    /// Closes what a heading ends. Inside a group it is a macro's business, unless it starts the line.
    fn leave_for_heading(&mut self, at: usize) -> bool {
        if let Some(group) = self
            .frames
            .iter()
            .position(|frame| frame.environment.is_none())
        {
            if !self.text[..at].ends_with('\n') {
                return false;
            }
            self.unwind(group);
        }
        if self.builder.current_kind() == Kind::Paragraph {
            self.builder.close_to(self.builder.depth() - 1);
        }
        true
    }

    /// Opens the paragraph or cell that running text needs.
    fn enter_text(&mut self, at: usize) {
        match self.builder.current_kind() {
            Kind::Table => {
                self.builder.open(Kind::Row, at);
                self.builder.open(Kind::Cell, at);
            }
            Kind::Document
            | Kind::Section
            | Kind::Block
            | Kind::Item
            | Kind::Quote
            | Kind::List => {
                self.builder.open(Kind::Paragraph, at);
            }
            _ => {}
        }
    }

    fn in_frame(&self, kind: Kind) -> bool {
        self.frames.last().is_some_and(|frame| frame.kind == kind)
    }

    /// Closes nodes until `levels` are open from the innermost frame down.
    fn close_to_frame(&mut self, levels: usize) {
        self.builder
            .close_to(self.frames.last().map_or(0, |frame| frame.depth) + levels);
    }

    fn markup(&mut self, start: usize, end: usize) -> usize {
        self.builder.leaf(Kind::Markup, start, end);
        end
    }

    /// Adds a command and the optional arguments after it.
    fn with_options(&mut self, start: usize, mut end: usize) -> usize {
        self.markup(start, end);
        while let Some(close) = self.option_end(end) {
            self.builder.enclosed(
                Kind::Group,
                Span::new(end, close),
                Kind::Prose,
                Span::new(end + 1, close - 1),
            );
            end = close;
        }
        end
    }

    /// Adds the `=2pt` or ` 1em` that a primitive takes without braces.
    fn dimension(&mut self, at: usize) -> usize {
        let number: usize = run_end(self.text, at, |b| b == b' ' || b == b'=');
        let unit: usize = run_end(self.text, number, |b| {
            b.is_ascii_digit() || b == b'.' || b == b'-'
        });
        let measured: bool = names::UNITS
            .iter()
            .any(|name| self.text[unit..].starts_with(name));
        if unit == number || !measured && !self.text[at..number].contains('=') {
            return at;
        }
        self.builder
            .leaf(Kind::Value, at, unit + if measured { 2 } else { 0 });
        self.builder.at()
    }

    fn option_end(&self, at: usize) -> Option<usize> {
        let mut rest = self.text[at..]
            .strip_prefix('[')?
            .bytes()
            .take(ARGUMENT_REACH)
            .take_while(|b| !b"%\n".contains(b));
        let close: usize = at + 1 + rest.position(|b| b == b']')?;
        let inner: &str = &self.text[at..close];
        (inner.matches('{').count() == inner.matches('}').count()
            && inner.matches('$').count().is_multiple_of(2))
        .then_some(close + 1)
    }

    /// What stands between the `{` at `at` and its partner.
    fn argument(&self, at: usize) -> Option<Span> {
        let mut depth: usize = 1;
        let length: usize = self.text[at..]
            .strip_prefix('{')?
            .bytes()
            .take(ARGUMENT_REACH)
            .position(|b| {
                depth = depth + usize::from(b == b'{') - usize::from(b == b'}');
                depth == 0
            })?;
        Some(Span::new(at + 1, at + 1 + length)).filter(|span| !span.of(self.text).contains("%\n"))
    }

    fn verb_end(&self, at: usize) -> Option<usize> {
        let sign: u8 = self.text[at..]
            .bytes()
            .next()
            .filter(|b| b.is_ascii_punctuation() && *b != b'[')?;
        let mut rest = self.text[at + 1..]
            .bytes()
            .take(ARGUMENT_REACH)
            .take_while(|&b| b != b'\n');
        rest.position(|b| b == if sign == b'{' { b'}' } else { sign })
            .map(|length| at + 1 + length)
    }

    /// Searches from `start` as far as the budget allows. Only a failed search spends it.
    fn search(
        &mut self,
        start: usize,
        look: impl Fn(&str, Span) -> Option<usize>,
    ) -> Option<usize> {
        let rest: Span = Span::new(
            start,
            self.text
                .len()
                .min(start + self.lookahead.0.max(ARGUMENT_REACH)),
        );
        let found: Option<usize> = look(self.text, rest);
        if found.is_none() {
            self.lookahead.spend(rest.len());
        }
        found
    }
}

/// Where `closer` stands outside braces and comments. A formula never crosses a blank line.
fn formula_end(text: &str, rest: Span, closer: &str) -> Option<usize> {
    let bytes: &[u8] = text.as_bytes();
    let (mut at, mut depth): (usize, usize) = (rest.start(), 0);
    while at < rest.end() {
        match bytes[at] {
            b'$' | b'\\'
                if (depth == 0 || closer.len() > 2)
                    && bytes[at..].starts_with(closer.as_bytes()) =>
            {
                return Some(at);
            }
            b'\\' => at += 1,
            b'%' => at += memchr::memchr(b'\n', &bytes[at..rest.end()])? - 1,
            b'{' => depth += 1,
            b'}' if closer.len() <= 2 => depth = depth.checked_sub(1)?,
            b'\n'
                if closer.len() <= 2
                    && bytes[at + 1..]
                        .iter()
                        .find(|&&b| b == b'\n' || !is_blank(b))
                        == Some(&b'\n') =>
            {
                return None;
            }
            _ => {}
        }
        at += 1;
    }
    None
}
