//! YAML or TOML between two fences at the top of a file. It is verbatim, and its entries have keys.

use super::scan::{Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Builder, Kind, Property};

/// Adds the front matter if there is any, and returns where the body starts.
pub fn add(builder: &mut Builder, text: &str) -> usize {
    let opener = line_at(text, 0);
    if !["---", "+++"].contains(&opener.text)
        || opener.is_indented()
        || line_at(text, opener.next).is_blank()
    {
        return 0;
    }
    let Some(closer) = lines(text, opener.next)
        .find(|line| !line.is_indented() && (line.text == opener.text || line.text == "..."))
    else {
        return 0;
    };
    let depth = builder.open(Kind::Code, 0);
    builder.fill(opener.content.end());
    let is_toml = opener.text == "+++";
    let mut is_in_table = false;
    let mut scopes = Scopes::default();
    for line in lines(&text[..closer.start], opener.next) {
        let starts_table = is_toml && line.text.starts_with('[');
        is_in_table |= starts_table;
        // The keys within a TOML table are its own, and may stand again in the next.
        let key = key_of(text, line).filter(|_| !is_in_table);
        if starts_table || key.is_some() {
            builder.close_to(depth + 1);
            builder.open(Kind::Block, line.start);
        }
        if let Some(key) = key {
            builder.set(Property::Entry);
            builder.suffixed_key(key, Span::new(key.start(), key.end() - 1).trimmed(text));
        }
        let scope = scopes.enter(line, is_toml);
        if let Some(name) = key_name(text, line) {
            builder.local_key(scope, name);
        }
        builder.leaf(Kind::Verbatim, line.start, line.next);
    }
    builder.close_pair(depth, closer.content);
    closer.next
}

/// The lines under which the current one stands, each with its indentation.
#[derive(Default)]
struct Scopes {
    /// A margin and where its line starts. The header of a table has no margin.
    open: Vec<(Option<usize>, usize)>,
}

impl Scopes {
    /// Reads a line, and returns where the mapping or table starts that it is a part of.
    fn enter(&mut self, line: Line<'_>, is_toml: bool) -> usize {
        // A table's header holds all lines up to the next, whatever their indentation.
        let margin = (!is_toml).then(|| line.margin());
        if line.is_blank() || line.text.starts_with('#') || (is_toml && !line.text.starts_with('['))
        {
            return self.innermost();
        }
        while self.open.pop_if(|(outer, _)| *outer >= margin).is_some() {}
        let scope = self.innermost();
        self.open.push((margin, line.start));
        // Each item of a sequence is a mapping of its own.
        if line.text.starts_with("- ") {
            line.start
        } else {
            scope
        }
    }

    fn innermost(&self) -> usize {
        self.open.last().map_or(0, |&(_, start)| start)
    }
}

/// The name that a line gives a value, at any depth, without its quotes.
fn key_name(text: &str, line: Line<'_>) -> Option<Span> {
    let own = line.after(text, if line.text.starts_with("- ") { 2 } else { 0 });
    let key = key_of(
        text,
        Line {
            start: own.content.start(),
            ..own
        },
    )?;
    let name = Span::new(key.start(), key.end() - 1).trimmed(text);
    let quotes = usize::from(
        name.len() > 2
            && name.of(text).starts_with(['"', '\''])
            && name.of(text).ends_with(['"', '\'']),
    );
    Some(Span::new(name.start() + quotes, name.end() - quotes))
}

/// The name of the top-level entry that a line starts, up to and with its `:` or `=`.
fn key_of(text: &str, line: Line<'_>) -> Option<Span> {
    let starts_name = |c: char| c.is_alphanumeric() || "_\"'".contains(c);
    if line.is_indented() || !line.text.starts_with(starts_name) {
        return None;
    }
    let (sign, _) = line.text.match_indices([':', '=']).find(|&(at, sign)| {
        sign == "="
            || line.text[at + 1..]
                .chars()
                .next()
                .is_none_or(char::is_whitespace)
    })?;
    Some(Span::new(line.start, line.start + sign + 1).trimmed(text))
}
