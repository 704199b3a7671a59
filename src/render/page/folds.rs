//! Chooses the unchanged stretches of a revision that are folded, and those that are left out.

use std::ops::Range;

use foldhash::HashMap;

use crate::reading::{Content, Role};
use crate::render::counted;
use crate::render::revision::{Child, Revision};
use crate::tree::excerpt;

/// How many unchanged blocks are shown on each side of a change, unless the user says otherwise.
pub const USUAL_CONTEXT: usize = 1;
/// However large the changes are, folds get one part in so many of the room.
const LEAST_SHARE: usize = 6;
/// A stretch that weighs less is no longer than the line that would stand for it.
const LIGHTEST_FOLD: usize = 300;
/// Fewer unchanged items or rows than this are not worth breaking up a list or a table for.
const FEWEST_ITEMS: usize = 4;
/// About how many bytes of HTML the tags of a block or of a stretch of text take.
const TAG_BYTES: usize = 16;
/// About how many bytes of MathML a byte of TeX makes.
const MATHML_GROWTH: usize = 9;
/// A fold's label names this many of its sections, and so much of each.
const NAMED_SECTIONS: usize = 3;
const TITLE_CHARS: usize = 40;

pub struct Fold {
    /// Among the blocks below its container.
    pub range: Range<usize>,
    pub label: String,
    /// Whether the page holds its content.
    pub is_included: bool,
    weight: usize,
}

/// How many bytes the views of a file should have in all, and how many its source views have.
#[derive(Clone, Copy)]
pub struct Room {
    pub all_views: usize,
    pub source_views: usize,
}

/// The folds of each container, in order.
pub type Folds = HashMap<usize, Vec<Fold>>;

/// Folds what is more than `context` blocks from a change. The lightest folds are included, as far
/// as there is room.
pub fn plan(revision: &Revision, context: usize, room: Room) -> Folds {
    let mut found: Vec<(usize, Fold)> = Vec::new();
    for (id, block) in revision.blocks.iter().enumerate() {
        let has_sequence =
            !block.role.holds_text() && !matches!(block.role, Role::Row | Role::Figure);
        if has_sequence && (block.is_changed || id == 0) && block.ink.is_none() {
            found.extend(
                folds_in(revision, id, context)
                    .into_iter()
                    .map(|fold| (id, fold)),
            );
        }
    }
    found.sort_by_key(|(_, fold)| fold.weight);
    let folded: usize = found.iter().map(|(_, fold)| fold.weight).sum();
    let open = weight(revision, 0).saturating_sub(folded);
    let left = room.all_views.saturating_sub(room.source_views + open);
    let allowed = left.max(room.all_views / LEAST_SHARE);
    let mut spent = 0;
    let mut folds = Folds::default();
    for (container, mut fold) in found {
        spent += fold.weight;
        fold.is_included = spent <= allowed;
        folds.entry(container).or_default().push(fold);
    }
    for list in folds.values_mut() {
        list.sort_by_key(|fold| fold.range.start);
    }
    folds
}

/// The blocks below a container that are shown. An aside is, only if it changed, and a label or an
/// index entry that came or went with its text goes without saying.
pub fn shown_below(revision: &Revision, container: usize) -> Vec<usize> {
    let mut shown: Vec<usize> = Vec::new();
    for id in revision.below(container) {
        let block = &revision.blocks[id];
        let beside = [container, shown.last().copied().unwrap_or(container)];
        let goes_without_saying = block.role.is_marker()
            && block.ink.is_some()
            && beside
                .iter()
                .any(|&other| revision.blocks[other].ink == block.ink);
        if !matches!(block.role, Role::Aside(_)) || block.is_changed && !goes_without_saying {
            shown.push(id);
        }
    }
    shown
}

fn folds_in(revision: &Revision, container: usize, context: usize) -> Vec<Fold> {
    let blocks = shown_below(revision, container);
    let role = &revision.blocks[container].role;
    let mut is_open = near_changes(revision, &blocks, context);
    if *role == Role::Table {
        // A row means little without the caption and the header above it.
        let first_row = blocks
            .iter()
            .position(|&id| revision.blocks[id].role == Role::Row);
        is_open[..first_row.map_or(0, |row| row + 1)].fill(true);
    }
    let mut folds = Vec::new();
    let mut start = 0;
    for group in is_open.chunk_by(|a, b| a == b) {
        let end = start + group.len();
        // The rest of a changed section is folded apart from the sections after it.
        let section = (start..end)
            .find(|&at| level(revision, blocks[at]).is_some())
            .unwrap_or(end);
        for range in [start..section, section..end]
            .into_iter()
            .filter(|_| !group[0])
        {
            let hidden = &blocks[range.clone()];
            let weight = hidden.iter().map(|&id| weight(revision, id)).sum();
            let is_worth_it = match role {
                Role::List(_) | Role::Table | Role::Terms => hidden.len() >= FEWEST_ITEMS,
                _ => weight >= LIGHTEST_FOLD || range.start == section && !hidden.is_empty(),
            };
            if is_worth_it || weight >= 4 * LIGHTEST_FOLD {
                folds.push(Fold {
                    range,
                    label: label(revision, role, hidden),
                    is_included: true,
                    weight,
                });
            }
        }
        start = end;
    }
    folds
}

/// Which blocks are changed, near a change, or a heading above one. The usual context stays within
/// the section of its change, and a wider one goes on into the next.
fn near_changes(revision: &Revision, blocks: &[usize], context: usize) -> Vec<bool> {
    let stays_in_section = context <= USUAL_CONTEXT;
    let mut is_open = vec![false; blocks.len()];
    let mut headings: Vec<(u8, usize)> = Vec::new();
    // The first block that a change may still open, and the first that the last one does not.
    let (mut earliest, mut reach) = (0, 0);
    for (at, &id) in blocks.iter().enumerate() {
        if let Some(level) = level(revision, id) {
            while headings.pop_if(|(above, _)| *above >= level).is_some() {}
            headings.push((level, at));
            if stays_in_section {
                (earliest, reach) = (at, at);
            }
        }
        if !revision.blocks[id].is_changed {
            is_open[at] = at < reach;
            continue;
        }
        is_open[at.saturating_sub(context).max(earliest)..=at].fill(true);
        for &(_, heading) in &headings {
            is_open[heading] = true;
        }
        (earliest, reach) = (at, (at + 1).saturating_add(context));
    }
    is_open
}

/// The level of a block that heads a section. A title without a level ranks lowest.
fn level(revision: &Revision, id: usize) -> Option<u8> {
    match revision.blocks[id].role {
        Role::Heading(0) => Some(u8::MAX),
        Role::Heading(level) => Some(level),
        _ => None,
    }
}

fn label(revision: &Revision, container: &Role, hidden: &[usize]) -> String {
    // A section's subsections go without saying.
    let mut titles = Vec::new();
    let mut highest = u8::MAX;
    for &id in hidden {
        if let Some(level) = level(revision, id).filter(|&level| level <= highest) {
            highest = level;
            titles.push(format!("“{}”", excerpt(&revision.words(id), TITLE_CHARS)));
        }
    }
    let more = titles.len().saturating_sub(NAMED_SECTIONS);
    titles.truncate(NAMED_SECTIONS);
    match container {
        Role::List(_) | Role::Terms => counted(hidden.len(), "unchanged item"),
        Role::Table => counted(hidden.len(), "unchanged row"),
        _ if titles.is_empty() => counted(hidden.len(), "unchanged paragraph"),
        _ if more == 0 => format!("Unchanged: {}", titles.join(", ")),
        _ => format!(
            "Unchanged: {} and {}",
            titles.join(", "),
            counted(more, "more section")
        ),
    }
}

/// About how many bytes of HTML a block makes.
fn weight(revision: &Revision, id: usize) -> usize {
    if matches!(revision.blocks[id].role, Role::Aside(_)) && !revision.blocks[id].is_changed {
        return 0;
    }
    let of_child = |child: &Child| match child {
        Child::Block(id) => weight(revision, *id),
        Child::Inline(inline) => {
            let content = match &inline.content {
                Content::Words(words) => words.len(),
                Content::Formula(formula) => MATHML_GROWTH * formula.tex.len(),
                _ => 0,
            };
            content + TAG_BYTES / 2 + inline.look.target.as_ref().map_or(0, String::len)
        }
        Child::MoveEnd(_) => 0,
    };
    TAG_BYTES
        + revision.blocks[id]
            .children
            .iter()
            .map(of_child)
            .sum::<usize>()
}
