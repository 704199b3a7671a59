//! Finds the parts of one entry. An entry ends before the next one starts, so a brace that is never
//! closed spoils that entry alone.

use crate::parse::scan::{line_at, run_end};
use crate::span::{Span, is_blank};

/// An entry, a `@string` or a `@preamble`.
pub struct Entry {
    /// The word after the `@`.
    pub kind: Span,
    pub opener: Span,
    pub key: Option<Span>,
    pub members: Vec<Member>,
    pub closer: Option<Span>,
}

pub enum Member {
    Comma(Span),
    /// The blanks before a field that has no comma before it.
    MissingComma(Span),
    /// A line that starts with `%`, which biber allows between fields.
    Comment(Span),
    Field(Field),
}

pub struct Field {
    /// Empty for the value of a preamble.
    pub name: Span,
    /// What `#` joins. There is at least one.
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
pub enum Piece {
    /// With its braces or quotes.
    Delimited(Span),
    /// A number, or the name of a string.
    Bare(Span),
}

impl Piece {
    pub fn whole(self) -> Span {
        match self {
            Piece::Delimited(span) | Piece::Bare(span) => span,
        }
    }

    pub fn inner(self) -> Span {
        match self {
            Piece::Delimited(span) => Span::new(span.start() + 1, span.end() - 1),
            Piece::Bare(span) => span,
        }
    }
}

/// The word after the `@` at `at`, if a brace or a parenthesis follows it.
pub fn kind_at(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor { text, at };
    cursor.sign(b'@')?;
    let kind = cursor.word()?;
    cursor.sign(b'{').or_else(|| cursor.sign(b'('))?;
    Some(kind)
}

/// The entry whose `@` is at `at`, if it lies within `text` and lacks no more than commas and its
/// closing sign. Those are the usual slips, and their repair should read as a small change.
pub fn entry(text: &str, at: usize) -> Option<Entry> {
    let kind = kind_at(text, at)?;
    let mut cursor = Cursor {
        text,
        at: kind.end(),
    };
    let opener = cursor.sign(b'{').or_else(|| cursor.sign(b'('))?;
    let closing = if opener.of(text) == "{" { b'}' } else { b')' };
    let (key, members) = match kind.of(text).to_ascii_lowercase().as_str() {
        "preamble" => (
            None,
            vec![Member::Field(cursor.value(Span::at(cursor.at))?)],
        ),
        "string" => (None, cursor.members(closing, true)?),
        _ => (Some(cursor.key(closing)), cursor.members(closing, false)?),
    };
    let closer = cursor.sign(closing);
    (closer.is_some() || cursor.peek().is_none()).then_some(Entry {
        kind,
        opener,
        key,
        members,
        closer,
    })
}

/// The end of the group whose opening brace or quote is at `start`. As for BibTeX, a backslash
/// protects nothing.
pub fn group_end(text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let closing = if bytes[start] == b'"' { b'"' } else { b'}' };
    let mut depth = 0_usize;
    for found in memchr::memchr3_iter(b'{', b'}', b'"', &bytes[start + 1..]) {
        let at = start + 1 + found;
        match bytes[at] {
            sign if sign == closing && depth == 0 => return Some(at + 1),
            b'{' => depth += 1,
            b'}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Each method skips blanks, and then takes what it is named for.
struct Cursor<'t> {
    text: &'t str,
    at: usize,
}

impl Cursor<'_> {
    /// The fields up to the closing sign or the end of the text.
    fn members(&mut self, closing: u8, mut may_start_field: bool) -> Option<Vec<Member>> {
        let mut members = Vec::new();
        while let Some(next) = self.peek().filter(|&next| next != closing) {
            if next == b'%' {
                let comment = line_at(self.text, self.at).content;
                self.at = comment.end();
                members.push(Member::Comment(comment));
            } else if next == b',' && !may_start_field {
                members.push(Member::Comma(self.take(self.at + 1)));
                may_start_field = true;
            } else {
                if !may_start_field {
                    let blanks = Span::new(self.text[..self.at].trim_ascii_end().len(), self.at);
                    members.push(Member::MissingComma(
                        Some(blanks).filter(|own| !own.is_empty())?,
                    ));
                }
                let name = self.word()?;
                self.sign(b'=')?;
                members.push(Member::Field(self.value(name)?));
                may_start_field = false;
            }
        }
        Some(members)
    }

    fn value(&mut self, name: Span) -> Option<Field> {
        let mut pieces = vec![self.piece()?];
        while self.sign(b'#').is_some() {
            pieces.push(self.piece()?);
        }
        Some(Field { name, pieces })
    }

    fn piece(&mut self) -> Option<Piece> {
        if !matches!(self.peek()?, b'{' | b'"') {
            return self.word().map(Piece::Bare);
        }
        let end = group_end(self.text, self.at)?;
        Some(Piece::Delimited(self.take(end)))
    }

    fn key(&mut self, closing: u8) -> Span {
        self.peek();
        let is_in_key = |b: u8| !is_blank(b) && b != b',' && b != closing;
        self.take(run_end(self.text, self.at, is_in_key))
    }

    fn word(&mut self) -> Option<Span> {
        self.peek();
        let is_in_word = |b: u8| !is_blank(b) && !b"\"#%'(),={}@".contains(&b);
        let word = self.take(run_end(self.text, self.at, is_in_word));
        (!word.is_empty()).then_some(word)
    }

    fn sign(&mut self, sign: u8) -> Option<Span> {
        (self.peek()? == sign).then(|| self.take(self.at + 1))
    }

    fn peek(&mut self) -> Option<u8> {
        self.at = run_end(self.text, self.at, is_blank);
        self.text.as_bytes().get(self.at).copied()
    }

    fn take(&mut self, end: usize) -> Span {
        Span::new(std::mem::replace(&mut self.at, end), end)
    }
}
