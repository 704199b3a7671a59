//! Gives each line of the result the margin that belongs to its first token.
//!
//! The chunks take blanks by their place, so a margin that one side meant for a kept line lands on
//! the line that the other side put before it. Here a kept line gets the margin of the side that
//! changed it, and a new line is shifted as the other side shifted the lines around it.

use foldhash::HashMap;

use super::Mend;
use crate::merge::assembly::{Assembly, Filled, Run};
use crate::merge::party::Party;
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Tree};

/// The search for a neighbour with the same margin passes this many lines at most.
const LOOK_AROUND: usize = 200;
/// A token this far into its line belongs to a file without real lines, and so without margins.
const LONGEST_LINE: usize = 4000;

pub fn fit(assembly: &Assembly<'_>, filled: &[Filled]) -> Vec<Mend> {
    let mut fitter = Fitter {
        assembly,
        shifts: HashMap::default(),
        mends: Vec::new(),
    };
    let runs = assembly.runs(filled);
    let mut new_text = runs
        .iter()
        .flat_map(|run| std::iter::repeat_n(run, run.members.len()));
    let mut reached = 0;
    for &member in filled {
        let tokens = assembly.in_result(member);
        let gap = Span::new(reached, tokens.start());
        reached = tokens.end();
        if assembly.chunks[member.chunk].is_untouched() {
            let start = assembly.chunks[member.chunk].spans;
            fitter.fit_kept_line(gap, start.map(|span| span.start() + member.tokens.start()));
        } else if let Some(run) = new_text.next() {
            fitter.fit_new_lines(gap, member, run);
        }
    }
    fitter.mends
}

/// What the other side made of a margin.
#[derive(Clone, PartialEq, Eq)]
struct Shift {
    from: String,
    to: String,
}

struct Fitter<'f> {
    assembly: &'f Assembly<'f>,
    /// The shift of each new node, so that all its lines move together.
    shifts: HashMap<(bool, NodeId), Option<Shift>>,
    mends: Vec<Mend>,
}

impl Fitter<'_> {
    /// Fits the result's gap before a token that all three versions have.
    fn fit_kept_line(&mut self, gap: Span, token: Versions<usize>) {
        if !gap.of(&self.assembly.text).contains('\n') {
            return;
        }
        let trees = self.assembly.versions;
        let in_base = trees.base.margin_before(token.base);
        let mut authors = Party::BOTH.into_iter().filter(|&party| {
            let own = trees[party].margin_before(token[party]);
            own.is_some() && own != in_base
        });
        // If both sides gave it a margin, the chunks have chosen one.
        let (Some(party), None) = (authors.next(), authors.next()) else {
            return;
        };
        let shift = match in_base {
            Some(_) => None,
            None => self.shift_of_broken_line(party, token),
        };
        self.fit(gap, party, token[party], shift.as_ref());
    }

    /// Fits the gap before a chunk of new text, and the lines within it.
    fn fit_new_lines(&mut self, gap: Span, member: Filled, run: &Run<'_>) {
        let assembly = self.assembly;
        let chunk = &assembly.chunks[member.chunk];
        if chunk.is_conflict() || chunk.is_as_git {
            return;
        }
        let party = assembly.source(member.chunk);
        let (tree, tokens) = (assembly.versions[party], assembly.in_source(member));
        match assembly.replaced(member.chunk) {
            Some(replaced) => self.fit_kept_line(gap, replaced.map(Span::start)),
            None => self.fit_new_line(gap, party, tokens.start(), run),
        }
        let start_in_result = assembly.in_result(member).start();
        let mut at = tokens.start();
        while let Some(feed) = tree.text()[at..tokens.end()].find('\n') {
            let inner = tree.gap_at(at + feed);
            let gap =
                Span::new(0, inner.len()).after(start_in_result + inner.start() - tokens.start());
            self.fit_new_line(gap, party, inner.end(), run);
            at = inner.end();
        }
    }

    fn fit_new_line(&mut self, gap: Span, party: Party, token: usize, run: &Run<'_>) {
        if !gap.of(&self.assembly.text).contains('\n') {
            return;
        }
        let tree = self.assembly.versions[party];
        let node = outermost_new_node(tree, party, token, run);
        let key = (party == Party::Ours, node);
        if !self.shifts.contains_key(&key) {
            let shift = self.shift_of_new_line(party, token, tree[node].parent, run);
            self.shifts.insert(key, shift);
        }
        let shift = self.shifts[&key].clone();
        self.fit(gap, party, token, shift.as_ref());
    }

    /// Gives a gap of the result the margin that a side has before the token, shifted.
    fn fit(&mut self, gap: Span, party: Party, token: usize, shift: Option<&Shift>) {
        let assembly = self.assembly;
        let tree = assembly.versions[party];
        let Some(margin) = tree.margin_before(token) else {
            return;
        };
        let mut around = assembly.chunks[assembly.chunks_touching(gap)].iter();
        if around.any(|chunk| chunk.is_as_git || chunk.has_given_way || chunk.is_conflict()) {
            return;
        }
        let own_gap = tree.gap_at(token).of(tree.text());
        let empty_line = own_gap.split('\n').skip(1).collect::<Vec<_>>();
        let empty_line = empty_line.iter().rev().nth(1).unwrap_or(&margin);
        let empty_line = shifted(&format!("{} ", empty_line.trim_end()), shift);

        let text = gap.of(&assembly.text);
        let feeds: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        for pair in feeds.windows(2) {
            // Only a quote needs anything on an empty line.
            let old = text[pair[0] + 1..pair[1]].trim_end_matches('\r');
            if old.trim_end() != empty_line.trim_end() {
                self.replace(gap.start() + pair[0] + 1, old, empty_line.trim_end());
            }
        }
        if let Some(&last) = feeds.last() {
            let wanted = shifted(margin, shift);
            self.replace(gap.start() + last + 1, &text[last + 1..], &wanted);
        }
    }

    fn replace(&mut self, start: usize, old: &str, new: &str) {
        if old != new {
            self.mends.push(Mend {
                span: Span::new(start, start + old.len()),
                text: new.to_owned(),
            });
        }
    }

    /// The shift for a line that a side made by breaking one: that of the whole block, if it has one.
    fn shift_of_broken_line(&self, party: Party, token: Versions<usize>) -> Option<Shift> {
        let base = self.assembly.versions.base;
        let other = self.assembly.versions[party.other()];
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
    /// At an end of the host, the farthest line with that margin stands in for the missing neighbour. So a
    /// line follows a list that moved as a whole, and not a last item that moved alone.
    fn shift_of_new_line(
        &self,
        party: Party,
        token: usize,
        host: NodeId,
        run: &Run<'_>,
    ) -> Option<Shift> {
        let tree = self.assembly.versions[party];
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
        let before = self.first_shift(party, margin, (first..above).rev());
        let after = self.first_shift(party, margin, below..=last);
        let (one, another) = match (before, after) {
            (Some(before), Some(after)) => (before, after),
            _ if host == NodeId::ROOT => return None,
            (Some(before), None) => (before, self.farthest_shift(party, margin, first..above)?),
            (None, after) => (
                after?,
                self.farthest_shift(party, margin, (below..=last).rev())?,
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
        &self,
        party: Party,
        margin: &str,
        lines: impl Iterator<Item = usize>,
    ) -> Option<Shift> {
        lines
            .take(LOOK_AROUND)
            .find_map(|line| self.shift_of_kept_line(party, margin, line))
    }

    /// The same, but a line with this very margin comes first. A fence or an `if` does not move
    /// with the lines under it.
    fn farthest_shift(
        &self,
        party: Party,
        margin: &str,
        lines: impl Iterator<Item = usize> + Clone,
    ) -> Option<Shift> {
        let shifts = lines.clone().take(LOOK_AROUND);
        let mut shifts = shifts.filter_map(|line| self.shift_of_kept_line(party, margin, line));
        shifts
            .find(|shift| shift.from == margin)
            .or_else(|| self.first_shift(party, margin, lines))
    }

    fn shift_of_kept_line(&self, party: Party, margin: &str, line: usize) -> Option<Shift> {
        let trees = self.assembly.versions;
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
        let token = candidates.find_map(|token| self.assembly.kept(party, token))?;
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
        let chunk = self
            .assembly
            .chunk_over(party.other(), starts[party.other()].saturating_sub(1));
        let has_given_way = chunk.is_some_and(|chunk| self.assembly.chunks[chunk].has_given_way);
        let to = if from == in_base && !has_given_way {
            to
        } else {
            from.clone()
        };
        Some(Shift { from, to })
    }
}

/// The outermost node around a new token that holds none of the kept text.
fn outermost_new_node(tree: &Tree, party: Party, token: usize, run: &Run<'_>) -> NodeId {
    let leaf = tree.leaf_at(token);
    let is_new = |&id: &NodeId| {
        let mut kept = run.before.iter().chain(&run.after);
        id != NodeId::ROOT && !kept.any(|kept| tree[id].span.holds(kept.versions[party]))
    };
    tree.ancestors(leaf)
        .take_while(is_new)
        .last()
        .unwrap_or(leaf)
}

fn shifted(margin: &str, shift: Option<&Shift>) -> String {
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
