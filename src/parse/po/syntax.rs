//! Sorts the lines of a catalogue into entries, and those of an entry into fields.

use crate::parse::scan::{Line, lines, run_end};
use crate::span::{Span, is_blank};

/// What a line is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A translator's comment.
    Comment,
    /// A programmer's comment, after `#.`.
    Extracted,
    References,
    Flags,
    /// What the source was before it changed, after `#|`.
    Previous,
    /// `msgctxt`, `msgid` or `msgid_plural`.
    Source,
    /// `msgstr`, with or without an index.
    Translation,
    /// A string that goes on from the line before.
    Continuation,
    Unread,
}

/// Lines of one role. A string's lines are one field.
pub struct Field {
    pub role: Role,
    pub rows: Vec<Row>,
}

/// One line that is not empty. The parts that it lacks are empty spans.
#[derive(Clone, Copy)]
pub struct Row {
    pub whole: Span,
    /// `#:`, `#~` and the like.
    pub sign: Span,
    pub keyword: Span,
    /// What stands between the quotes of a string, or after the sign of a comment.
    pub content: Span,
}

/// The entries of a text. As for gettext, one ends with its translation, not at an empty line.
pub fn entries(text: &str) -> impl Iterator<Item = Vec<Field>> {
    let filled = lines(text, 0).filter(|line| !line.is_blank());
    let mut rows = filled.map(|line| read_line(text, line)).peekable();
    std::iter::from_fn(move || {
        let mut fields: Vec<Field> = Vec::new();
        while let Some(&(role, row)) = rows.peek() {
            match fields.last_mut() {
                Some(last) if last.goes_on_with(text, role, row) => last.rows.push(row),
                Some(last) if last.ends_entry_before(role) => break,
                _ => fields.push(Field {
                    role: match role {
                        Role::Continuation => Role::Unread,
                        known => known,
                    },
                    rows: vec![row],
                }),
            }
            rows.next();
        }
        (!fields.is_empty()).then_some(fields)
    })
}

impl Field {
    pub fn span(&self) -> Span {
        self.rows[0]
            .whole
            .union(self.rows[self.rows.len() - 1].whole)
    }

    /// The keyword of a string, or else a word for the kind of its lines.
    pub fn name<'t>(&self, text: &'t str) -> &'t str {
        match self.role {
            Role::Comment => "comments",
            Role::Extracted => "extracted",
            Role::References => "references",
            Role::Flags => "flags",
            Role::Previous => "previous",
            Role::Source | Role::Translation => self.rows[0].keyword.of(text),
            Role::Continuation | Role::Unread => "unread",
        }
    }

    /// The string as it is written, in one piece.
    pub fn string(&self, text: &str) -> String {
        self.rows.iter().map(|row| row.content.of(text)).collect()
    }

    /// Its flags, if it is a field of flags.
    pub fn flags<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let rows = self.rows.iter().filter(|_| self.role == Role::Flags);
        rows.flat_map(move |row| row.content.of(text).split(',').map(str::trim))
    }

    pub fn is_string(&self) -> bool {
        matches!(self.role, Role::Source | Role::Translation)
    }

    fn goes_on_with(&self, text: &str, role: Role, row: Row) -> bool {
        match self.is_string() {
            true => role == Role::Continuation && row.sign.of(text) == self.rows[0].sign.of(text),
            false => role == self.role,
        }
    }

    fn ends_entry_before(&self, role: Role) -> bool {
        self.role == Role::Translation && !matches!(role, Role::Translation | Role::Continuation)
    }
}

fn read_line(text: &str, line: Line<'_>) -> (Role, Row) {
    let (role, sign_length) = match line.text.as_bytes() {
        [b'#', b'~', b'|', ..] => (Role::Previous, 3),
        [b'#', b'|', ..] => (Role::Previous, 2),
        [b'#', b'~', ..] => (Role::Continuation, 2),
        [b'#', b'.', ..] => (Role::Extracted, 2),
        [b'#', b':', ..] => (Role::References, 2),
        [b'#', b',', ..] => (Role::Flags, 2),
        [b'#', ..] => (Role::Comment, 1),
        _ => (Role::Continuation, 0),
    };
    let start = line.content.start();
    let row = Row {
        whole: line.content,
        sign: Span::new(start, start + sign_length),
        keyword: Span::at(start + sign_length),
        content: Span::new(start + sign_length, line.content.end()).trimmed(text),
    };
    if !matches!(role, Role::Continuation | Role::Previous) {
        return (role, row);
    }
    let Some(string) = with_string(text, row) else {
        return (Role::Unread, row);
    };
    let role = match string.keyword.of(text) {
        _ if role == Role::Previous => role,
        "" => role,
        "msgctxt" | "msgid" | "msgid_plural" => Role::Source,
        keyword if keyword == "msgstr" || plural_index(keyword).is_some() => Role::Translation,
        _ => Role::Unread,
    };
    (role, string)
}

/// The number in `msgstr[1]`.
pub fn plural_index(keyword: &str) -> Option<usize> {
    let digits = keyword.strip_prefix("msgstr[")?.strip_suffix(']')?;
    digits.parse().ok()
}

/// Reads a row's content as one string, with or without a keyword before it.
fn with_string(text: &str, row: Row) -> Option<Row> {
    let line = &text[..row.content.end()];
    let start = row.content.start();
    let keyword = Span::new(start, run_end(line, start, |b| !is_blank(b) && b != b'"'));
    let quoted = Span::new(keyword.end(), line.len()).trimmed(line);
    let inner = quoted.of(line).strip_prefix('"')?.strip_suffix('"')?;
    let mut bytes = inner.bytes();
    while let Some(byte) = bytes.next() {
        if byte == b'"' || byte == b'\\' && bytes.next().is_none() {
            return None;
        }
    }
    Some(Row {
        keyword,
        content: Span::new(quoted.start() + 1, quoted.end() - 1),
        ..row
    })
}
