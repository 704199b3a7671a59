//! Writes JSON as one notebook has it written: its indentation, line ends and escapes.

use super::book::Book;
use super::json::{Json, quoted};

/// A value of a merged notebook.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<'t> {
    /// From the notebook whose layout is kept. Its bytes stay as they are.
    Own(Json<'t>),
    /// From another. Its strings and numbers stay as they are, and its blanks are laid out anew.
    Foreign(Json<'t>),
    Text(String),
    List(Vec<Value<'t>>),
    Object(Object<'t>),
}

/// Members, in the order in which they are written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object<'t>(pub Vec<(String, Value<'t>)>);

impl<'t> Object<'t> {
    /// Replaces, adds or removes a member. A new one goes where sorted names have it.
    pub fn set(&mut self, name: &str, value: Option<Value<'t>>) {
        let members = &mut self.0;
        match (members.iter().rposition(|(own, _)| own == name), value) {
            (_, None) => members.retain(|(own, _)| own != name),
            (Some(index), Some(value)) => members[index].1 = value,
            (None, Some(value)) => {
                let before = members
                    .iter()
                    .take_while(|(own, _)| own.as_str() < name)
                    .count();
                members.insert(before, (name.to_owned(), value));
            }
        }
    }
}

/// The whole file, with `root` in the place of the notebook's own.
pub fn write(root: &Value<'_>, like: &Book<'_>) -> String {
    let mut writer = Writer::like(like.root.0);
    let start = like.stored.find('{').unwrap_or(0);
    writer.out.push_str(&like.stored[..start]);
    writer.value(root);
    writer.out + &like.stored[start + like.root.0.len()..]
}

struct Writer<'t> {
    out: String,
    depth: usize,
    /// Both are empty in a file of one line.
    line_end: &'t str,
    indent: &'t str,
    colon: &'t str,
    comma: &'t str,
    escapes_unicode: bool,
}

impl<'t> Writer<'t> {
    /// Takes the layout from the start of a notebook's object.
    fn like(root: &'t str) -> Writer<'t> {
        let inner = &root[1..];
        let blanks = &inner[..inner.len() - inner.trim_ascii_start().len()];
        let (line_end, indent) = match blanks.rsplit_once('\n') {
            Some((before, indent)) if before.ends_with('\r') => ("\r\n", indent),
            Some((_, indent)) => ("\n", indent),
            None => ("", ""),
        };
        let has_spaces = root
            .split_once("\":")
            .is_some_and(|(_, after)| after.starts_with(' '));
        // Python 2 wrote a space after each comma, even at the end of a line.
        let has_space_after_comma = match line_end {
            "" => has_spaces,
            _ => root
                .lines()
                .find(|line| line.trim_end().ends_with(','))
                .is_some_and(|line| line.ends_with(' ')),
        };
        Writer {
            out: String::with_capacity(root.len()),
            depth: 0,
            line_end,
            indent,
            colon: if has_spaces { ": " } else { ":" },
            comma: if has_space_after_comma { ", " } else { "," },
            escapes_unicode: root.is_ascii() && escapes_beyond_ascii(root),
        }
    }

    fn value(&mut self, value: &Value<'_>) {
        match value {
            Value::Own(json) => self.out.push_str(json.0),
            Value::Foreign(json) => self.foreign(json.0),
            Value::Text(text) => self.string(text),
            Value::List(items) => self.bracketed(['[', ']'], items, Writer::value),
            Value::Object(Object(members)) => {
                self.bracketed(['{', '}'], members, |writer, (name, value)| {
                    writer.string(name);
                    writer.out.push_str(writer.colon);
                    writer.value(value);
                })
            }
        }
    }

    fn bracketed<T>(
        &mut self,
        [open, close]: [char; 2],
        items: &[T],
        write: impl Fn(&mut Self, &T),
    ) {
        self.out.push(open);
        self.depth += 1;
        for (index, item) in items.iter().enumerate() {
            self.out.push_str(if index > 0 { self.comma } else { "" });
            self.new_line();
            write(self, item);
        }
        self.depth -= 1;
        if !items.is_empty() {
            self.new_line();
        }
        self.out.push(close);
    }

    fn foreign(&mut self, json: &str) {
        let mut rest = json.trim_ascii_start();
        while let Some(first) = rest.chars().next() {
            let length = if first == '"' {
                string_length(rest)
            } else {
                first.len_utf8()
            };
            let (token, after) = rest.split_at(length);
            rest = after.trim_ascii_start();
            if matches!(first, ']' | '}') {
                self.depth -= 1;
                if !self.out.ends_with(['[', '{']) {
                    self.new_line();
                }
            }
            self.out.push_str(match first {
                ',' => self.comma,
                ':' => self.colon,
                _ => token,
            });
            self.depth += usize::from(matches!(first, '[' | '{'));
            if matches!(first, '[' | '{' | ',') && !rest.starts_with([']', '}']) {
                self.new_line();
            }
        }
    }

    fn string(&mut self, text: &str) {
        for character in quoted(text).chars() {
            if character.is_ascii() || !self.escapes_unicode {
                self.out.push(character);
            } else {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    self.out += &format!("\\u{unit:04x}");
                }
            }
        }
    }

    /// Indentation stops growing at some depth, so that the output stays linear in the input.
    fn new_line(&mut self) {
        const DEEPEST: usize = 64;
        self.out.push_str(self.line_end);
        self.out
            .extend(std::iter::repeat_n(self.indent, self.depth.min(DEEPEST)));
    }
}

/// The length of the string that valid JSON starts with, with its quotes.
fn string_length(json: &str) -> usize {
    let mut at = 1;
    while let Some(found) = memchr::memchr2(b'"', b'\\', &json.as_bytes()[at..]) {
        if json.as_bytes()[at + found] == b'"' {
            return at + found + 1;
        }
        at += found + 2;
    }
    json.len()
}

/// Every writer escapes control characters, so only other escapes tell.
fn escapes_beyond_ascii(json: &str) -> bool {
    let mut escapes = json
        .match_indices("\\u")
        .filter(|&(at, _)| !json[..at].ends_with('\\'));
    escapes.any(|(at, _)| {
        json.get(at + 2..at + 6)
            .is_some_and(|digits| digits >= "0080")
    })
}
