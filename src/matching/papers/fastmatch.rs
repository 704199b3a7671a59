//! FastMatch (Chawathe, Rajaraman, Garcia-Molina and Widom, 1996), with sentences as leaves.
//!
//! For each label, nodes are paired by a longest common subsequence and then by search. A repair
//! pass then brings children that matched a far-off twin back to their parent's partner.

use std::collections::BTreeMap;

use super::sentences::{self, Sentences};
use crate::limits::Budget;
use crate::matching::Settings;
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::sequence;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// It cuts all text into words, and so gets this many times the budget of one pass.
const BUDGETS: usize = 10;

pub fn run(trees: Pair<&Tree>, settings: Settings) -> Work<'_> {
    let mut work = Work::new(trees, &[], settings);
    let sentences = Pair::from_fn(|side| Sentences::of(&work, side));
    let mut matcher = FastMatch {
        work: &work,
        sentences: &sentences,
        links: sentences.no_links(),
    };
    matcher.links.link(Pair::new(0, 0));
    let mut budget = Budget(BUDGETS * work.budget.0);
    for chain in chains(&sentences).values() {
        matcher.match_chain(chain, &mut budget);
    }
    for old in 1..sentences.old.tree.len() {
        matcher.repair(old, &mut budget);
    }
    let links = matcher.links;
    sentences::adopt(&mut work, &sentences, &links);
    work
}

/// The parts of each label in document order. Those of leaves come first.
fn chains(sentences: &Pair<Sentences>) -> BTreeMap<(bool, u64), Pair<Vec<usize>>> {
    let mut chains: BTreeMap<_, Pair<Vec<usize>>> = BTreeMap::new();
    for side in Side::BOTH {
        let own = &sentences[side];
        for index in 1..own.tree.len() {
            let key = (!own.part(index).is_leaf, own.labels[index]);
            chains.entry(key).or_default()[side].push(index);
        }
    }
    chains
}

struct FastMatch<'w, 't> {
    work: &'w Work<'t>,
    sentences: &'w Pair<Sentences>,
    links: Links,
}

impl FastMatch<'_, '_> {
    fn match_chain(&mut self, chain: &Pair<Vec<usize>>, budget: &mut Budget) {
        let parts = |step: Pair<usize>| Pair::from_fn(|side| chain[side][step[side]]);
        let lengths = chain.as_ref().map(Vec::len);
        let in_order = sequence::common_by(lengths, budget, |step, budget| {
            self.are_equal(parts(step), budget)
        });
        self.links.link_all(in_order.into_iter().map(parts));
        let mut free = chain.clone();
        for side in Side::BOTH {
            free[side].retain(|&part| self.links.is_free(side, part));
        }
        for old in free.old {
            if !budget.spend(free.new.len()) {
                return;
            }
            let mut news = free.new.iter();
            if let Some(found) = news.position(|&new| self.are_equal(Pair::new(old, new), budget)) {
                self.links.link(Pair::new(old, free.new.remove(found)));
            }
        }
    }

    /// The paper's `equal`: the first criterion for leaves, and the second for inner nodes.
    fn are_equal(&self, pair: Pair<usize>, budget: &mut Budget) -> bool {
        let sentences = self.sentences;
        if !sentences.have_one_label(pair) {
            return false;
        }
        let thresholds = self.work.settings.thresholds;
        let parts = Pair::from_fn(|side| sentences[side].part(pair[side]));
        if parts.old.is_leaf {
            let items = self.work.slices(parts.map(|part| part.items));
            let bags = Pair::from_fn(|side| &sentences[side].bags[pair[side]]);
            return sentences.are_equal_leaves(pair) || thresholds.are_alike(items, bags, budget);
        }
        let below = Pair::from_fn(|side| Span::new(pair[side], parts[side].after()));
        if !budget.spend(below.old.len() + below.new.len()) {
            return false;
        }
        let common = self
            .leaves(Side::Old, below.old)
            .filter_map(|leaf| self.links.partner(Side::Old, leaf))
            .filter(|partner| below.new.range().contains(partner));
        let counts = Pair::from_fn(|side| self.leaves(side, below[side]).count());
        thresholds.is_enough(common.count(), counts.old.max(counts.new))
    }

    fn leaves(&self, side: Side, parts: Span) -> impl Iterator<Item = usize> {
        let own = &self.sentences[side];
        parts.range().filter(|&part| own.part(part).is_leaf)
    }

    /// If a part's partner is not below its parent's partner, and an equal part is, takes that one.
    fn repair(&mut self, old: usize, budget: &mut Budget) {
        let (olds, news) = (&self.sentences.old, &self.sentences.new);
        let parent = olds.part(old).parent();
        let partner = |part: usize| self.links.partner(Side::Old, part);
        let (Some(home), Some(stray)) = (partner(parent), partner(old)) else {
            return;
        };
        if news.part(stray).parent() == home || !budget.spend(news.part(home).after() - home) {
            return;
        }
        let is_available = |&new: &usize| {
            let rival = self.links.partner(Side::New, new);
            rival.is_none_or(|rival| olds.part(rival).parent() != parent)
        };
        let mut available = news.tree.children(home).filter(is_available);
        let Some(new) = available.find(|&new| self.are_equal(Pair::new(old, new), budget)) else {
            return;
        };
        drop(available);
        let rival = self.links.partner(Side::New, new);
        self.links.link(Pair::new(old, new));
        if let Some(rival) = rival
            && self.are_equal(Pair::new(rival, stray), budget)
        {
            self.links.link(Pair::new(rival, stray));
        }
    }
}
