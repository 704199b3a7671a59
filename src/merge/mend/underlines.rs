//! Keeps the lines under and over a title long enough for the merged title.
//!
//! Each side fits an underline to its own title, and the merge takes one side's underline. If both
//! lengthened the title, that is too short, and the heading would no longer be read as one.

use unicode_width::UnicodeWidthStr;

use crate::merge::chunks::{self, Chunk, Patch};
use crate::party::Party;
use crate::span::{Span, Versions};
use crate::tree::{Kind, Property, Tree};

/// Pads each underline that a side changed and that has become too short.
pub fn lengthen(trees: Versions<&Tree>, chunks: &mut [Chunk]) {
    let base = trees.base;
    let texts = trees.map(Tree::text);
    for heading in &base.headings {
        let title = heading.title;
        let first_leaf = base.leaf_at(title.start());
        let Some(node) = base.enclosing(first_leaf, |kind| kind == Kind::Heading) else {
            continue;
        };
        if is_as_a_side_wrote_it(chunks, texts, base[node].span) {
            continue;
        }
        let growth = title_growth(chunks, texts, title);
        for id in base.children(node) {
            if base.has(id, Property::Rule) {
                // An underline that was short before may stay that much short.
                let underline = base[id].span;
                let covered = underline.len().min(title.of(texts.base).width());
                pad(
                    chunks,
                    texts,
                    underline,
                    covered.saturating_add_signed(growth),
                );
            }
        }
    }
}

/// Whether the merged heading is wholly one side's, whose underline is then not ours to judge.
fn is_as_a_side_wrote_it(chunks: &mut [Chunk], texts: Versions<&str>, heading: Span) -> bool {
    let around = chunks::around_base(chunks, heading);
    Party::BOTH.into_iter().any(|party| {
        let is_own =
            |chunk: &Chunk| chunk.text(texts, party) == chunk.spans[party].of(texts[party]);
        around.iter().all(is_own)
    })
}

/// By how many columns the merge widens a title of the base.
fn title_growth(chunks: &mut [Chunk], texts: Versions<&str>, title: Span) -> isize {
    let mut growth = 0;
    for chunk in chunks::around_base(chunks, title) {
        if !chunk.is_untouched() && title.contains(chunk.spans.base) {
            growth += chunk.text(texts, Party::Ours).width() as isize;
            growth -= chunk.spans.base.of(texts.base).width() as isize;
        }
    }
    growth
}

/// Brings an underline of the base up to `wanted` signs in the result, if a side changed it.
fn pad(chunks: &mut [Chunk], texts: Versions<&str>, underline: Span, wanted: usize) {
    // The first sign of an underline is markup, and the rest is layout.
    let sign = &underline.of(texts.base)[..1];
    let with_end = Span::new(underline.start(), underline.end() + 1);
    let rest = chunks::over_base(chunks, with_end)
        .iter_mut()
        .find(|chunk| chunk.only_layout && chunk.spans.base.start() == underline.start() + 1);
    if let Some(rest) = rest {
        let length = 1 + rest.text(texts, Party::Ours).matches(sign).count();
        let padding = Patch {
            span: Span::at(0),
            text: sign.repeat(wanted.saturating_sub(length)),
        };
        if length < wanted {
            rest.patches.insert(0, padding);
        }
    }
}
