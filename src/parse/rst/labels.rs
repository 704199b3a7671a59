//! Records the names that references use, and those that targets and footnotes define.
//!
//! Targets, footnotes and citations share one set of names, so that `tide_` may lead to `[#tide]`.

use crate::parse::scan::Line;
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Family, Kind};

/// A longer word is no name. This bounds the search backwards from an underscore.
const LONGEST_NAME: usize = 200;

/// The parts of `_name: address`.
pub struct Target {
    /// It is empty in an anonymous target, which is told by its place.
    pub name: Span,
    pub address: Span,
}

impl Target {
    /// The target whose underscore starts `line`, and whose last line ends at `end`.
    pub fn on(text: &str, line: Line<'_>, end: usize) -> Option<Target> {
        let start = line.content.start() + 1;
        let rest = line.text.strip_prefix('_')?;
        let (name, colon) = if let Some(quoted) = rest.strip_prefix('`') {
            let close = start + 1 + quoted.find("`:")?;
            (Span::new(start + 1, close), close + 1)
        } else {
            let (length, _) = rest.match_indices(':').find(|&(at, _)| {
                !rest[..at].ends_with('\\') && rest[at + 1..].bytes().next().is_none_or(is_blank)
            })?;
            (Span::new(start, start + length), start + length)
        };
        Some(Target {
            name: if name.of(text) == "_" {
                Span::at(start)
            } else {
                name
            },
            address: Span::new(colon + 1, end).trimmed(text),
        })
    }
}

/// Records the `name_` or `[label]_` that ends with the underscore at the start of `rest`.
pub fn note_reference(builder: &mut Builder, text: &str, rest: Span) {
    let next = rest.of(text)[1..].chars().next();
    let is_nested = matches!(builder.current_kind(), Kind::Emphasis | Kind::Strong);
    if is_nested || next.is_some_and(|c| c.is_alphanumeric() || "_`*=({[".contains(c)) {
        return;
    }
    let end = rest.start();
    let from = text.ceil_char_boundary(end.saturating_sub(LONGEST_NAME).max(builder.at()));
    let before = &text[from.min(end)..end];
    if let Some(inner) = before.strip_suffix(']') {
        let start = end - 1 - name_ending(inner).len();
        if text[..start].ends_with('[') || text[..start].ends_with("[#") {
            builder.cite(Family::Link, Span::new(start, end - 1));
        }
    } else {
        let start = end - name_ending(before).len();
        if !text[..start].ends_with(['_', '\\']) {
            builder.cite(Family::Link, Span::new(start, end));
        }
    }
}

/// Records the name in an address such as `tides_`, which stands for another target.
pub fn note_alias(builder: &mut Builder, text: &str, address: Span) {
    let Some(name) = address.of(text).strip_suffix('_') else {
        return;
    };
    if name.starts_with('`') && name.ends_with('`') {
        builder.cite(
            Family::Link,
            Span::new(address.start() + 1, address.end() - 2),
        );
    } else if !name.contains(['/', '\\']) {
        builder.cite(Family::Link, Span::new(address.start(), address.end() - 1));
    }
}

/// The name in a marker such as `.. [#tide]`. `[#]` and `[*]` have none.
pub fn footnote_name(text: &str, marker: Span) -> Option<Span> {
    let label = marker.of(text).strip_prefix(".. [")?.strip_suffix(']')?;
    let name = label.trim_start_matches(['#', '*']);
    let end = marker.end() - 1;
    (!name.is_empty()).then(|| Span::new(end - name.len(), end))
}

/// The name that a text ends with: letters and digits, with single signs between them.
fn name_ending(text: &str) -> &str {
    let mut start = text.len();
    for (at, c) in text.char_indices().rev() {
        let joins = "-_.:+".contains(c) && at + 1 == start && start < text.len();
        if c.is_alphanumeric() {
            start = at;
        } else if !joins {
            break;
        }
    }
    &text[start..]
}
