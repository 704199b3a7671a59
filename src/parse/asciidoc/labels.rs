//! Records the ids that anchors define and cross references use.

use crate::parse::scan::{find, parts, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Family};

/// Records the target of `<<target>>` or `xref:target[]`, unless it lies in another document.
pub fn note_reference(builder: &mut Builder, text: &str, target: Span) {
    let name = target.of(text);
    if name.starts_with('#') {
        builder.cite(Family::Id, Span::new(target.start() + 1, target.end()));
    } else if !name.contains('#') && !name.ends_with(".adoc") {
        builder.cite(Family::Id, target);
    }
}

/// Records the id in what stands between brackets: `[id,text]`, `style#id.role` or `id=name`.
pub fn note_anchor(builder: &mut Builder, text: &str, list: Span) {
    let text = &text[..list.end()];
    if list.of(text).starts_with('[') {
        let start = run_end(text, list.start(), |b| b == b'[');
        return define_until(builder, text, start, b",]");
    }
    let first = Span::new(
        list.start(),
        run_end(text, list.start(), |b| !b",=\"".contains(&b)),
    );
    if let Some(sign) = find(text, first, "#") {
        return define_until(builder, text, sign + 1, b",.%");
    }
    for attribute in parts(text, list, |b| b == b',') {
        let start = run_end(text, attribute.start(), is_blank);
        if text[start..].starts_with("id=") {
            let name = run_end(text, start + "id=".len(), |b| b"\"'".contains(&b));
            return define_until(builder, text, name, b",\"'");
        }
    }
}

/// Records what a macro defines or uses. A named footnote without text repeats an earlier one.
pub fn note_macro(builder: &mut Builder, text: &str, name: &str, target: Span, content: Span) {
    match name {
        "xref" => note_reference(builder, text, target),
        "anchor" => builder.define(Family::Id, target),
        "footnote" if content.is_empty() => builder.cite(Family::Footnote, target),
        "footnote" => builder.define(Family::Footnote, target),
        _ => {}
    }
}

fn define_until(builder: &mut Builder, text: &str, start: usize, stops: &[u8]) {
    let end = run_end(text, start, |b| !stops.contains(&b));
    builder.define(Family::Id, Span::new(start, end));
}
