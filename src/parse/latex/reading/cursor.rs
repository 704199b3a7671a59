//! Takes commands and their arguments from TeX source, one after the other.

use std::cell::Cell;

use foldhash::HashMap;

use crate::parse::latex::arguments;
use crate::parse::scan::run_end;
use crate::span::{Span, is_blank};
use crate::tree::{Kind, Tree};

/// A closer looks for its opener among this many, so that stray ones cost little.
const NEAREST_OPENERS: usize = 64;

/// How many commands, groups and characters a search for a closer may pass.
const REACH: usize = 2000;
/// The same, once searches that failed have passed as many as the text has bytes.
const SHORT_REACH: usize = 16;

pub struct Ends {
    /// For the start of each closed group and environment, and of text that is not TeX, its end.
    by_start: HashMap<usize, usize>,
    /// How many more steps may be lost on searches that fail.
    patience: Cell<usize>,
}

struct Opener<'t> {
    start: usize,
    /// `None` for a group.
    environment: Option<&'t str>,
}

impl Ends {
    pub fn of_tree(tree: &Tree) -> Ends {
        let is_opaque = |kind| matches!(kind, Kind::Literal | Kind::Code | Kind::Comment);
        let mut opaque = HashMap::default();
        for id in tree.ids() {
            let span = tree[id].span;
            if is_opaque(tree[id].kind) && !tree.text_of(id).starts_with('%') {
                opaque.insert(span.start(), span.end());
            } else if tree[id].kind == Kind::Value
                && matches!(tree.name(tree[id].parent), "url" | "href")
            {
                // A `%` in an address starts no comment.
                opaque.insert(span.start(), span.end());
            }
        }
        opaque.retain(|start, end| start < end);
        Ends::new(opaque, tree.text()).with_pairs(tree.text())
    }

    pub fn of_text(text: &str) -> Ends {
        Ends::new(HashMap::default(), text).with_pairs(text)
    }

    fn new(by_start: HashMap<usize, usize>, text: &str) -> Ends {
        Ends {
            by_start,
            patience: Cell::new(text.len()),
        }
    }

    fn with_pairs(mut self, text: &str) -> Ends {
        let mut open: Vec<Opener> = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let mut cursor = Cursor::new(text, &self).over(Span::new(start, text.len()));
            let mut closed = None;
            match text.as_bytes()[start] {
                _ if self.by_start.contains_key(&start) => cursor.skip(),
                b'{' => open.push(Opener {
                    start,
                    environment: None,
                }),
                b'}' => closed = Some(None),
                b'%' => cursor.skip_line(),
                b'\\' => match cursor.command() {
                    "begin" if let Some(name) = cursor.environment_name() => {
                        open.push(Opener {
                            start,
                            environment: Some(name),
                        });
                    }
                    "end" => closed = cursor.environment_name().map(Some),
                    _ => {}
                },
                _ => {}
            }
            start = cursor.at.max(text.ceil_char_boundary(start + 1));
            let nearest = open.len().saturating_sub(NEAREST_OPENERS);
            if let Some(name) = closed
                && let Some(index) = open[nearest..]
                    .iter()
                    .rposition(|it| it.environment == name)
            {
                self.by_start.insert(open[nearest + index].start, start);
                open.truncate(nearest + index);
            }
        }
        self
    }
}

/// A place in a stretch of source. A method that finds nothing leaves it where it was.
#[derive(Clone, Copy)]
pub struct Cursor<'e, 't> {
    /// The whole text, up to the end of the stretch.
    text: &'t str,
    whole: &'t str,
    ends: &'e Ends,
    pub at: usize,
}

impl<'e, 't> Cursor<'e, 't> {
    pub fn new(text: &'t str, ends: &'e Ends) -> Self {
        Cursor {
            text,
            whole: text,
            ends,
            at: 0,
        }
    }

    /// A cursor on another stretch of the same text.
    pub fn over(self, span: Span) -> Self {
        Cursor {
            text: &self.whole[..span.end()],
            at: span.start(),
            ..self
        }
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.text.len()
    }

    pub fn rest(&self) -> Span {
        Span::new(self.at, self.text.len())
    }

    pub fn remaining(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn text_of(&self, span: Span) -> &'t str {
        span.of(self.whole)
    }

    pub fn move_to(&mut self, at: usize) {
        self.at = at.min(self.text.len());
    }

    /// Takes `prefix` if it comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let is_next = self.remaining().starts_with(prefix);
        self.at += if is_next { prefix.len() } else { 0 };
        is_next
    }

    /// Takes the next character.
    pub fn character(&mut self) -> &'t str {
        let start = self.at;
        self.at = self.text.ceil_char_boundary(start + 1);
        &self.text[start..self.at]
    }

    pub fn skip_blanks(&mut self) {
        self.at = run_end(self.text, self.at, is_blank);
    }

    /// Moves to the end of the line.
    pub fn skip_line(&mut self) {
        self.at = run_end(self.text, self.at, |b| !matches!(b, b'\n' | b'\r'));
    }

    /// Passes the blanks that TeX skips after a command's name: all but an empty line.
    pub fn skip_spaces(&mut self) {
        let end = run_end(self.text, self.at, is_blank);
        if self.text[self.at..end].matches('\n').count() < 2 {
            self.at = end;
        }
    }

    /// Passes one group, environment, comment, command or character.
    pub fn skip(&mut self) {
        if let Some(end) = self.end_of(self.at) {
            self.at = end;
        } else if self.remaining().starts_with('%') {
            self.skip_line();
        } else if self.remaining().starts_with('\\') {
            self.command();
        } else {
            self.character();
        }
    }

    /// Where the group or environment that starts at `start` ends, if that is in this stretch.
    pub fn end_of(&self, start: usize) -> Option<usize> {
        let end = *self.ends.by_start.get(&start)?;
        (end <= self.text.len()).then_some(end)
    }

    /// Takes the backslash that is next, and returns the name or the one sign after it.
    pub fn command(&mut self) -> &'t str {
        self.character();
        let start = self.at;
        self.at = run_end(self.text, start, |b| b.is_ascii_alphabetic() || b == b'@');
        if self.at == start || self.text[start..].starts_with("@ ") {
            self.at = start;
            return self.character();
        }
        &self.text[start..self.at]
    }

    /// The name of the command that is next.
    pub fn peek_command(mut self) -> Option<&'t str> {
        self.remaining().starts_with('\\').then(|| self.command())
    }

    /// Takes the `{name}` after `\begin` or `\end`.
    pub fn environment_name(&mut self) -> Option<&'t str> {
        let name = arguments::braced(self.text, run_end(self.text, self.at, |b| b == b' '))?;
        self.at = name.end() + 1;
        Some(name.of(self.text))
    }

    /// Takes what is left of the environment that begins at `start`, and returns it without its
    /// `\end`. One that never ends takes all there is.
    pub fn body(&mut self, start: usize) -> Span {
        let rest = self.rest();
        let Some(end) = self.end_of(start).filter(|&end| end >= self.at) else {
            self.at = rest.end();
            return rest;
        };
        self.at = end;
        let closer = self.text[rest.start()..end].rfind("\\end");
        Span::new(rest.start(), rest.start() + closer.unwrap_or(0))
    }

    /// Takes a group that starts right here, and returns what is between its braces.
    pub fn group(&mut self) -> Option<Span> {
        if !self.remaining().starts_with('{') {
            return None;
        }
        let (start, end) = (self.at, self.end_of(self.at)?);
        self.at = end;
        Some(Span::new(start + 1, self.text.floor_char_boundary(end - 1)))
    }

    /// Takes a group after any spaces and comments.
    pub fn braced(&mut self) -> Option<Span> {
        let mut ahead = self.at_argument();
        let group = ahead.group()?;
        *self = ahead;
        Some(group)
    }

    /// Takes an argument as TeX does: a group, or else one command or character.
    pub fn argument(&mut self) -> Option<Span> {
        if let Some(group) = self.braced() {
            return Some(group);
        }
        let mut ahead = self.at_argument();
        let start = ahead.at;
        match ahead.remaining().bytes().next()? {
            b'\\' => ahead.command(),
            b'{' | b'}' | b'%' | b'&' | b'$' | b'\n' | b'\r' | b' ' => return None,
            _ => ahead.character(),
        };
        *self = ahead;
        Some(Span::new(start, self.at))
    }

    /// Takes `[…]` after any spaces.
    pub fn option(&mut self) -> Option<Span> {
        let mut ahead = *self;
        ahead.skip_spaces();
        let inner = ahead.between("[", "]")?;
        *self = ahead;
        Some(inner)
    }

    /// Takes what two signs enclose, if the first is right here and the second is near.
    pub fn between(&mut self, opener: &str, closer: &str) -> Option<Span> {
        let mut ahead = *self;
        if !ahead.eat(opener) {
            return None;
        }
        let inner = ahead.until(|cursor| cursor.eat(closer))?;
        *self = ahead;
        Some(inner)
    }

    /// Takes all up to a closer in this paragraph, and returns it without what `take_closer` took.
    pub fn until(&mut self, take_closer: impl Fn(&mut Self) -> bool) -> Option<Span> {
        let patience = &self.ends.patience;
        let mut ahead = *self;
        for _ in 0..patience.get().clamp(SHORT_REACH, REACH) {
            let inner = Span::new(self.at, ahead.at);
            if take_closer(&mut ahead) {
                *self = ahead;
                return Some(inner);
            }
            if ahead.is_done() || ahead.remaining().starts_with("\n\n") {
                break;
            }
            ahead.skip();
        }
        patience.set(patience.get().saturating_sub(ahead.at - self.at));
        None
    }

    /// Takes beamer's `<2->`.
    pub fn overlay(&mut self) {
        let Some(rest) = self.remaining().strip_prefix('<') else {
            return;
        };
        let length = run_end(rest, 0, |b| {
            b.is_ascii_alphanumeric() || b"+-.,:|@() ".contains(&b)
        });
        let has_slides = rest[..length].contains(|c: char| c.is_ascii_digit() || c == '+');
        if has_slides && rest[length..].starts_with('>') {
            self.at += length + "<>".len();
        }
    }

    /// Takes the `=2pt plus 1fil` or `-\parskip` that a primitive has without braces.
    pub fn dimension(&mut self) {
        let number = run_end(self.text, self.at, |b| matches!(b, b' ' | b'='));
        let unit = run_end(self.text, number, |b| {
            b.is_ascii_digit() || b"-.".contains(&b)
        });
        self.at = arguments::dimension_end(self.text, self.at).unwrap_or(unit);
        if self.at == unit && self.peek_command().is_some_and(is_length) {
            self.command();
        }
        for keyword in [" plus", " minus"] {
            let mut ahead = *self;
            if ahead.eat(keyword) {
                let unit = run_end(self.text, ahead.at, |b| {
                    b.is_ascii_digit() || b" .".contains(&b)
                });
                if self.text[ahead.at..unit].contains(|c: char| c.is_ascii_digit()) {
                    self.at = run_end(self.text, unit, |b| b.is_ascii_alphabetic());
                }
            }
        }
    }

    /// Takes the arguments that a signature lists: `o` for any options, `m` for an argument, `p`
    /// for an option in parentheses and `d` for a dimension without braces.
    pub fn pass(&mut self, signature: &str) {
        for parameter in signature.chars() {
            match parameter {
                'o' => while self.option().is_some() {},
                'm' => _ = self.argument(),
                'p' => _ = self.between("(", ")"),
                _ => self.dimension(),
            }
        }
    }

    fn at_argument(mut self) -> Self {
        self.skip_spaces();
        while self.remaining().starts_with('%') {
            self.skip_line();
            self.skip_spaces();
        }
        self
    }
}

/// Whether a command is named as TeX's lengths are.
pub fn is_length(name: &str) -> bool {
    [
        "skip", "width", "height", "sep", "indent", "amount", "margin",
    ]
    .iter()
    .any(|ending| name.ends_with(ending))
}
