//! Finds out how one side shifted the margin of the lines around a line of the other side.

use crate::merge::assembly::{Assembly, Run};
use crate::party::Party;
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Tree};

/// The search for a neighbour with the same margin passes this many lines at most.
const LOOK_AROUND: usize = 200;
/// A token this far into its line belongs to a file without real lines, and so without margins.
const LONGEST_LINE: usize = 4000;

/// What the other side made of a margin.
#[derive(Clone, PartialEq, Eq)]
pub struct Shift {
    from: String,
    to: String,
}

/// The shift for a line that a side made by breaking one, if its whole block has that shift.
pub fn of_broken_line(
    assembly: &Assembly<'_>,
    party: Party,
    token: Versions<usize>,
) -> Option<Shift> {
    let base = assembly.versions.base;
    let other = assembly.versions[party.other()];
    let of_line = Shift {
        from: base.hanging_margin(line_start(base, token.base)?),
        to: other.hanging_margin(line_start(other, token[party.other()])?),
    };
    let of_block = Shift {
        from: margin_of_block(base, token.base)?,
        to: margin_of_block(other, token[party.other()])?,
    };
    (of_line == of_block).then_some(of_line)
}

/// The shift for a new line in `host`: that of its neighbours, if both have the same.
///
/// At an end of the host, the farthest line with that margin stands in for the missing neighbour.
/// So a line follows a list that moved as a whole, and not a last item that moved alone.
pub fn of_new_line(
    assembly: &Assembly<'_>,
    party: Party,
    token: usize,
    host: NodeId,
    run: &Run<'_>,
) -> Option<Shift> {
    let tree = assembly.versions[party];
    let margin = tree.margin_before(token)?;
    let host = tree.enclosing(host, |kind| kind != Kind::Section)?;
    let [first, last] = tree
        .line_numbers(tree[host].span.trimmed(tree.text()))
        .map(|number| number - 1);
    let above = run
        .before
        .map_or(first, |kept| tree.line_at(kept.versions[party]) + 1);
    let below = run
        .after
        .map_or(last + 1, |kept| tree.line_at(kept.versions[party]));
    let before = first_shift(assembly, party, margin, (first..above).rev());
    let after = first_shift(assembly, party, margin, below..=last);
    let (one, another) = match (before, after) {
        (Some(before), Some(after)) => (before, after),
        _ if host == NodeId::ROOT => return None,
        (Some(before), None) => (
            before,
            farthest_shift(assembly, party, margin, first..above)?,
        ),
        (None, after) => (
            after?,
            farthest_shift(assembly, party, margin, (below..=last).rev())?,
        ),
    };
    let [one, another] = [one, another].map(|shift| shifted(margin, Some(&shift)));
    (one == another).then(|| Shift {
        from: margin.to_owned(),
        to: one,
    })
}

/// The shift of the first of a side's lines that is kept and lies no deeper than `margin`.
fn first_shift(
    assembly: &Assembly<'_>,
    party: Party,
    margin: &str,
    lines: impl Iterator<Item = usize>,
) -> Option<Shift> {
    lines
        .take(LOOK_AROUND)
        .find_map(|line| of_kept_line(assembly, party, margin, line))
}

/// The same, but a line with this very margin comes first. A fence or an `if` does not move
/// with the lines under it.
fn farthest_shift(
    assembly: &Assembly<'_>,
    party: Party,
    margin: &str,
    lines: impl Iterator<Item = usize> + Clone,
) -> Option<Shift> {
    let shifts = lines.clone().take(LOOK_AROUND);
    let mut shifts = shifts.filter_map(|line| of_kept_line(assembly, party, margin, line));
    shifts
        .find(|shift| shift.from == margin)
        .or_else(|| first_shift(assembly, party, margin, lines))
}

/// The shift of a line of one side, if it has kept text and lies no deeper than `margin`.
fn of_kept_line(assembly: &Assembly<'_>, party: Party, margin: &str, line: usize) -> Option<Shift> {
    let trees = assembly.versions;
    let (tree, other) = (trees[party], trees[party.other()]);
    let start = tree.line_start(line);
    let mut tokens = tree.tokens_in(Span::new(start, tree.line_start(line + 1)));
    let first = tokens.next()?.start();
    let own = tree
        .margin_before(first)
        .filter(|own| margin.starts_with(own))?;
    let mut candidates = [first]
        .into_iter()
        .chain(tokens.map(Span::start).take(LOOK_AROUND));
    let token = candidates.find_map(|token| assembly.kept(party, token))?;
    let starts = Versions {
        base: line_start(trees.base, token.base)?,
        ours: line_start(trees.ours, token.ours)?,
        theirs: line_start(trees.theirs, token.theirs)?,
    };
    let hanging = tree.hanging_margin(start);
    // A new item goes by its neighbour's bullet, and text within an item by that item's text.
    let (from, in_base, to) = if margin.starts_with(&hanging) {
        let in_base = trees.base.hanging_margin(starts.base);
        (
            hanging,
            in_base,
            other.hanging_margin(starts[party.other()]),
        )
    } else {
        let in_base = margin_before_bullet(trees.base, starts.base);
        let in_other = margin_before_bullet(other, starts[party.other()]);
        (own.to_owned(), in_base, in_other)
    };
    let chunk = assembly.chunk_over(party.other(), starts[party.other()].saturating_sub(1));
    let has_given_way = chunk.is_some_and(|chunk| assembly.chunks[chunk].has_given_way);
    let to = if from == in_base && !has_given_way {
        to
    } else {
        from.clone()
    };
    Some(Shift { from, to })
}

/// A margin with a shift applied, if it starts as the shifted one did.
pub fn shifted(margin: &str, shift: Option<&Shift>) -> String {
    match shift.and_then(|shift| Some((shift, margin.strip_prefix(&shift.from)?))) {
        Some((shift, rest)) => format!("{}{rest}", shift.to),
        None => margin.to_owned(),
    }
}

/// Where the line of a token starts, unless that is too far away to matter.
fn line_start(tree: &Tree, token: usize) -> Option<usize> {
    let start = tree.line_start(tree.line_at(token));
    (token - start < LONGEST_LINE).then_some(start)
}

/// The hanging margin of the first line of the block around a token.
fn margin_of_block(tree: &Tree, token: usize) -> Option<String> {
    let start = tree.without_layout(tree[tree.block_at(token)].span).start();
    Some(tree.hanging_margin(line_start(tree, start)?))
}

/// A line's margin with the signs of the quotes that open on it, up to its first bullet.
fn margin_before_bullet(tree: &Tree, start: usize) -> String {
    let mut end = tree.gap_at(start).end();
    while let Some(quote) = tree.enclosing(tree.leaf_at(end), |kind| kind == Kind::Quote)
        && let Some(sign) = tree.marker(quote).filter(|sign| sign.start() == end)
    {
        end = tree.gap_at(sign.end()).end();
    }
    let margin = &tree.text()[start..end];
    margin
        .split(['\r', '\n'])
        .next()
        .unwrap_or_default()
        .to_owned()
}
