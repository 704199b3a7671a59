//! Gives each line of the result the margin that belongs to its first token.
//!
//! The chunks take blanks by their place, so a margin that one side meant for a kept line lands on
//! the line that the other side put before it. Here a kept line gets the margin of the side that
//! changed it, and a new line is shifted as the other side shifted the lines around it.

use std::collections::BTreeMap;

use super::Mend;
use super::shifts::{self, Shift, shifted};
use crate::merge::assembly::{Assembly, Filled, Run};
use crate::party::Party;
use crate::span::{Span, Versions};
use crate::tree::{NodeId, Tree};

pub fn fit(assembly: &Assembly<'_>, filled: &[Filled]) -> Vec<Mend> {
    let mut fitter = Fitter {
        assembly,
        shifts: BTreeMap::new(),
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

struct Fitter<'f> {
    assembly: &'f Assembly<'f>,
    /// The shift of each new node, so that all its lines move together.
    shifts: BTreeMap<(Party, NodeId), Option<Shift>>,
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
            None => shifts::of_broken_line(self.assembly, party, token),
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
        let key = (party, node);
        if !self.shifts.contains_key(&key) {
            let shift = shifts::of_new_line(self.assembly, party, token, tree[node].parent, run);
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
        let empty_line = shifted(&last_empty_line(tree, token, margin), shift);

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
}

/// The last empty line before a token, or else the token's own margin. It ends in one blank, so
/// that a bare `>` starts as the margin `> ` does.
fn last_empty_line(tree: &Tree, token: usize, margin: &str) -> String {
    let gap = tree.gap_at(token).of(tree.text());
    let lines: Vec<&str> = gap.split('\n').skip(1).collect();
    let line = lines.iter().rev().nth(1).unwrap_or(&margin);
    format!("{} ", line.trim_end())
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
