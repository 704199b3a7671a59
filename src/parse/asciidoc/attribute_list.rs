//! Adds the list in a macro's or a block's brackets, such as `Quay,width=100`, part by part.
//!
//! A named attribute is a node. A positional one is a bare value, since its place is its meaning.

use crate::parse::scan::run_end;
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind};

/// Adds a list without its brackets. It gets a node, so that no value is taken for a target.
pub fn add(builder: &mut Builder, text: &str, list: Span) {
    if list.is_empty() {
        return;
    }
    let text = &text[..list.end()];
    let depth = builder.open(Kind::Group, list.start());
    // An unknown macro may take the list as one text, so the blanks beside a comma count too.
    builder.keep_at_least(Blanks::Lines);
    let mut at = list.start();
    while at < list.end() && !builder.failed() {
        let comma = add_attribute(builder, text, run_end(text, at, is_blank));
        at = list.end().min(comma + 1);
        builder.leaf(Kind::Markup, comma, at);
    }
    builder.fill(list.end());
    builder.close_to(depth);
}

/// Adds the attribute at `start`, and returns where the comma after it stands, or the list ends.
fn add_attribute(builder: &mut Builder, text: &str, start: usize) -> usize {
    let name_end = run_end(text, start, |b| {
        b.is_ascii_alphanumeric() || b"-_".contains(&b)
    });
    let equals = run_end(text, name_end, is_blank);
    if name_end == start || !text[equals..].starts_with('=') {
        let end = value_end(text, start);
        let value = Span::new(start, end).trimmed(text);
        builder.leaf(Kind::Value, value.start(), value.end());
        return end;
    }
    let end = value_end(text, run_end(text, equals + 1, is_blank));
    let whole = Span::new(equals + 1, end).trimmed(text);
    let value = match whole.of(text).as_bytes() {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => Span::new(whole.start() + 1, whole.end() - 1),
        _ => whole,
    };
    let depth = builder.open_named(Kind::Attribute, &text[start..name_end], start);
    builder.leaf(Kind::Markup, start, name_end);
    builder.fill(value.start());
    builder.leaf(Kind::Value, value.start(), value.end());
    builder.fill(whole.end());
    builder.close_to(depth);
    end
}

/// The comma after the value at `start`, or the end of the list. Commas in quotes are text.
///
/// The search for a closing quote fails at most once for each kind, so a list takes linear time.
pub fn value_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut from = start;
    if let Some(&quote @ (b'"' | b'\'')) = bytes.get(start) {
        from = memchr::memchr_iter(quote, &bytes[start + 1..])
            .map(|found| start + 1 + found)
            .find(|&at| bytes[at - 1] != b'\\')
            .unwrap_or(start);
    }
    run_end(text, from, |b| b != b',')
}
