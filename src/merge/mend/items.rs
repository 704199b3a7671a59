//! Mends the lists that both sides added to: their numbers, and the empty lines between items.

use super::Mend;
use crate::merge::assembly::Assembly;
use crate::party::{Party, zip};
use crate::span::Span;
use crate::tree::{Counter, Kind, NodeId, Tree};

pub fn fit(assembly: &Assembly<'_>, tree: &Tree) -> Vec<Mend> {
    let mut mends = Vec::new();
    for list in tree.ids().filter(|&id| tree[id].kind == Kind::List) {
        let chunks = &assembly.chunks[assembly.chunks_touching(tree[list].span)];
        if chunks.len() > 1 {
            mends.extend(renumber(assembly, tree, list).unwrap_or_default());
            mends.extend(close_up(assembly, tree, list));
        }
    }
    mends
}

/// Numbers a list anew, if it counts in order in all three versions and not in the result.
fn renumber(assembly: &Assembly<'_>, tree: &Tree, list: NodeId) -> Option<Vec<Mend>> {
    let counters = tree.counters(list)?;
    let lists = assembly.lists_of(tree, list)?;
    let firsts = zip(assembly.versions, lists).map(|(tree, list)| tree.counts_from(list));
    let values = firsts.all()?.changed()..u32::MAX;
    let mut mends = Vec::new();
    for ((item, counter), value) in tree.items(list).zip(counters).zip(values) {
        if counter.value != value {
            let text = spelled(tree, counter, value)?;
            mends.extend(follow_width(tree, item, counter.span.len(), text.len()));
            let span = counter.span;
            mends.push(Mend { span, text });
        }
    }
    Some(mends)
}

/// A value written as a counter is: in digits, or as a letter of the same case.
fn spelled(tree: &Tree, counter: Counter, value: u32) -> Option<String> {
    let old = counter.span.of(tree.text());
    if old.starts_with(|c: char| c.is_ascii_digit()) {
        let width = if old.starts_with('0') { old.len() } else { 1 };
        return Some(format!("{value:0width$}"));
    }
    let letter = ('a'..='z').nth(usize::try_from(value).ok()?.checked_sub(1)?)?;
    if old.starts_with(char::is_uppercase) {
        return Some(letter.to_ascii_uppercase().to_string());
    }
    Some(letter.to_string())
}

/// Keeps an item's later lines under its text when its number grows or shrinks, as from 9 to 10.
fn follow_width(tree: &Tree, item: NodeId, old: usize, new: usize) -> Vec<Mend> {
    let span = tree[item].span.trimmed(tree.text());
    let [first, last] = tree.line_numbers(span);
    if old == new {
        return Vec::new();
    }
    let hanging = tree.hanging_margin(tree.line_start(first - 1));
    let mut mends = Vec::new();
    for start in (first..last).map(|line| tree.line_start(line)) {
        if tree.text()[start..].starts_with(&hanging) && hanging.ends_with(&" ".repeat(old)) {
            let end = start + hanging.len();
            mends.push(Mend {
                span: Span::new(end - old, end),
                text: " ".repeat(new),
            });
        }
    }
    mends
}

/// Takes out the empty lines where an item of ours meets one of theirs, unless a side has such
/// lines between its items. They are those that each side had between a heading and its first item.
fn close_up(assembly: &Assembly<'_>, tree: &Tree, list: NodeId) -> Vec<Mend> {
    let mut mends = Vec::new();
    for item in tree.items(list).skip(1) {
        let gap = tree.gap_at(tree[item].span.trimmed(tree.text()).start());
        let Some(empty_lines) = empty_lines(tree, gap) else {
            continue;
        };
        let ends = [gap.start().saturating_sub(1), gap.end()].map(|at| assembly.origin(at));
        let opens_list = Party::BOTH.into_iter().any(|party| {
            ends[0][party].is_none()
                && ends[1][party].is_some_and(|at| opens_tight_list(assembly.versions[party], at))
                && ends[0][party.other()]
                    .is_some_and(|at| is_in_tight_list(assembly.versions[party.other()], at))
        });
        if opens_list {
            mends.push(Mend {
                span: empty_lines,
                text: String::new(),
            });
        }
    }
    mends
}

/// The whole lines within a gap.
fn empty_lines(tree: &Tree, gap: Span) -> Option<Span> {
    let text = gap.of(tree.text());
    let lines = Span::new(text.find('\n')? + 1, text.rfind('\n')? + 1);
    (!lines.is_empty()).then(|| lines.after(gap.start()))
}

fn opens_tight_list(tree: &Tree, offset: usize) -> bool {
    let list = tree.enclosing(tree.leaf_at(offset), |kind| kind == Kind::List);
    list.is_some_and(|list| tree[list].span.trimmed(tree.text()).start() == offset)
        && is_in_tight_list(tree, offset)
}

fn is_in_tight_list(tree: &Tree, offset: usize) -> bool {
    let list = tree.enclosing(tree.leaf_at(offset), |kind| kind == Kind::List);
    list.is_some_and(|list| {
        let starts = tree
            .items(list)
            .skip(1)
            .map(|item| tree[item].span.trimmed(tree.text()));
        starts
            .map(|item| tree.gap_at(item.start()))
            .all(|gap| empty_lines(tree, gap).is_none())
    })
}
