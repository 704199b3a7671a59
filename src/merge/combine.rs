//! Merges the two sides' changes: those that are apart are all taken, and those that are not are decided together.

use unicode_width::UnicodeWidthStr;

use super::changes::{self, Change};
use super::chunks::{self, Chunk, Party, Take, Tiler};
use super::{Sides, lines, rules};
use crate::delta::Status;
use crate::span::{Span, Versions};
use crate::tree::{Kind, Tree};

/// An edit is held against this many of the other side's before it.
const LOOK_BACK: usize = 3;

/// Where both changed the same layout, `preferred` stands. `disputed` are the base's own conflicts.
pub fn combine(
    sides: &Sides<'_>,
    disputed: &[Span],
    keep_both: bool,
    preferred: Party,
) -> Vec<Chunk> {
    let changes: Vec<Change> = changes::collect(sides);
    let mut tiler = Tiler::new();
    for range in groups(sides, &changes, disputed, keep_both) {
        let group: &[Change] = &changes[range.range()];
        let base: Span = group.iter().fold(group[0].spans.old, |span, change| {
            span.cover(change.spans.old)
        });
        let chunk: &mut Chunk = tiler.push(base, |party| {
            group
                .iter()
                .filter(|change| change.party == party)
                .map(Change::growth)
                .sum()
        });
        chunk.layout = !group.iter().any(Change::is_edit);
        chunk.take = decide(sides, group, chunk.spans, preferred);
    }
    let mut chunks: Vec<Chunk> = tiler
        .finish(sides.trees.base.text())
        .into_iter()
        .flat_map(|chunk| lines::narrowed(chunk, sides.texts()))
        .collect();
    lengthen_underlines(sides, &mut chunks);
    chunks
}

/// The ranges of changes that are decided together.
fn groups(sides: &Sides<'_>, changes: &[Change], disputed: &[Span], keep_both: bool) -> Vec<Span> {
    // The alternatives of a conflict that the base still holds are not text to merge by word.
    let region = |change: &Change| {
        disputed
            .get(disputed.partition_point(|region| region.end() < change.spans.old.start()))
            .filter(|region| region.touches(change.spans.old))
    };
    let mut groups: Vec<(Span, usize)> = Vec::new();
    let mut edits: Versions<Vec<usize>> = Versions::default();
    for (index, change) in changes.iter().enumerate() {
        let clashes = |&&earlier: &&usize| {
            let other: &Change = &changes[earlier];
            // Overlap is tested first, so that a long edit is not read again for each short one inside it.
            change.is_edit()
                && (other.spans.old.end() > change.spans.old.start()
                    || region(change).is_some_and(|r| region(other) == Some(r))
                    || rules::too_close(sides, other, change, keep_both))
        };
        let mut first: usize = edits[change.party.other()]
            .iter()
            .rev()
            .take(LOOK_BACK)
            .rfind(clashes)
            .map_or(index, |&earlier| earlier);
        let same_gap: bool = index > 0
            && !change.is_edit()
            && !changes[index - 1].is_edit()
            && changes[index - 1].spans.old == change.spans.old;
        let mut end: usize = change.spans.old.end();
        while let Some((group, group_end)) = groups.pop_if(|(group, group_end)| {
            group.end() > first
                || group.end() == index && (same_gap || *group_end > change.spans.old.start())
        }) {
            (first, end) = (first.min(group.start()), end.max(group_end));
        }
        groups.push((Span::new(first, index + 1), end));
        edits[change.party].extend(change.is_edit().then_some(index));
    }
    groups.into_iter().map(|(group, _)| group).collect()
}

fn decide(sides: &Sides<'_>, group: &[Change], spans: Versions<Span>, preferred: Party) -> Take {
    let edits = |party: Party| {
        group
            .iter()
            .filter(|change| change.party == party && change.is_edit())
            .collect::<Vec<&Change>>()
    };
    let covers = |large: &[&Change], small: &[&Change]| {
        let held = |small: &&Change| {
            small.twin
                || large
                    .iter()
                    .any(|large| rules::holds(sides, large, small) || deletes_within(large, small))
        };
        small.len() * large.len() <= 100
            && small.iter().all(held)
            && small.iter().any(|small| !small.twin)
    };
    match (&edits(Party::Ours)[..], &edits(Party::Theirs)[..]) {
        ([], []) if group.iter().any(|change| change.party == preferred) => Take::One(preferred),
        ([], []) => Take::One(preferred.other()),
        (_, []) => Take::One(Party::Ours),
        ([], _) => Take::One(Party::Theirs),
        _ if read_the_same(sides, group, spans) => Take::Shared(preferred),
        (ours, theirs) => match (covers(ours, theirs), covers(theirs, ours)) {
            (true, false) => Take::Larger(Party::Ours),
            (false, true) => Take::Larger(Party::Theirs),
            _ => Take::Conflict,
        },
    }
}

/// Whether both only delete, and one takes all that the other does.
fn deletes_within(large: &Change, small: &Change) -> bool {
    large.cores.new.is_none()
        && small.cores.new.is_none()
        && small.cores.old.is_some()
        && large.place().contains(small.place())
}

/// Whether the two sides' texts differ in layout at most.
fn read_the_same(sides: &Sides<'_>, group: &[Change], spans: Versions<Span>) -> bool {
    let (ours, theirs) = (sides.trees.ours, sides.trees.theirs);
    if spans.ours.of(ours.text()) == spans.theirs.of(theirs.text()) {
        return true;
    }
    let reading = |tree: &'_ Tree, span: Span| {
        let tokens = tree.tokens_in(span).map(|token| {
            (
                token.of(tree.text()).to_owned(),
                tree.joint(tree.gap_at(token.start())),
            )
        });
        (
            tokens.collect::<Vec<_>>(),
            tree.joint(tree.gap_at(tree.without_layout(span).end())),
        )
    };
    let words_agree: bool = ours
        .tokens_in(spans.ours)
        .map(|t| t.of(ours.text()))
        .eq(theirs.tokens_in(spans.theirs).map(|t| t.of(theirs.text())));
    let only_deleted: bool = group
        .iter()
        .all(|change| change.cores.new.is_none() && change.status != Status::BlankEdit);
    words_agree && (only_deleted || reading(ours, spans.ours) == reading(theirs, spans.theirs))
}

/// Keeps the lines under and over a title that both sides changed as long as the title has become.
fn lengthen_underlines(sides: &Sides<'_>, chunks: &mut [Chunk]) {
    let (base, texts) = (sides.trees.base, sides.texts());
    for heading in &base.headings {
        let Some(node) = base.enclosing(base.leaf_at(heading.title.start()), |kind| {
            kind == Kind::Heading
        }) else {
            continue;
        };
        let title = chunks::overlapping(
            chunks,
            |spans| spans.base,
            Span::new(
                heading.title.start().saturating_sub(1),
                heading.title.end() + 1,
            ),
        )
        .iter();
        let changed = title
            .filter(|chunk| chunk.take != Take::Base && heading.title.contains(chunk.spans.base));
        let growth: isize = changed
            .map(|chunk| {
                chunk.text(texts, Party::Ours).width() as isize
                    - chunk.spans.base.of(texts.base).width() as isize
            })
            .sum();
        for rule in base
            .children(node)
            .filter(|&id| base[id].kind == Kind::Tag && !base.text_of(id).starts_with('<'))
        {
            let (span, sign) = (base[rule].span, &base.text_of(rule)[..1]);
            // All but the first sign is layout.
            let tail = chunks::overlapping(
                chunks,
                |spans| spans.base,
                Span::new(span.start(), span.end() + 1),
            )
            .iter_mut()
            .find(|chunk| chunk.layout && chunk.spans.base.start() == span.start() + 1);
            let Some(chunk) = tail else { continue };
            let length: usize = 1 + chunk.text(texts, Party::Ours).matches(sign).count();
            // An underline that was short before may stay that much short.
            let wanted: usize = span
                .len()
                .min(heading.title.of(texts.base).width())
                .saturating_add_signed(growth);
            chunk.padding = sign.repeat(wanted.saturating_sub(length));
        }
    }
}
