//! The lines of `--explain`.

use super::notes::{self, Origin, PATH_SEPARATOR, aside, of_conflict};
use crate::merge::chunks::{Chunk, Take};
use crate::party::{Party, PerSide};
use crate::span::{Pair, Versions};
use crate::tree::Tree;

/// The lines for a chunk: whose text was taken, and how it was fitted in.
pub fn of(chunk: &Chunk, texts: Versions<&str>, base: Option<&Tree>) -> Vec<String> {
    let decisions = [choice(chunk, texts), fitting(chunk)].into_iter().flatten();
    decisions
        .map(|what| {
            format!(
                "{}: {what}",
                place(chunk.spans.base.start(), texts.base, base)
            )
        })
        .collect()
}

/// What was done to a chunk's text beyond taking it.
fn fitting(chunk: &Chunk) -> Option<String> {
    let what = if chunk.has_given_way && !chunk.is_conflict() {
        "left out a change of layout that would spoil the other side's edit"
    } else if chunk.has_new_word() {
        "numbered the list anew"
    } else if !chunk.patches.is_empty() {
        "fitted a margin, bullet or underline to the other side's change"
    } else {
        return None;
    };
    Some(what.to_owned())
}

/// Whose text was taken. Untouched text and changes of layout need no telling.
fn choice(chunk: &Chunk, texts: Versions<&str>) -> Option<String> {
    if chunk.only_layout {
        return None;
    }
    let what = match &chunk.take {
        Take::Base => return None,
        &Take::One(party) => format!("took {}: {}", party.name(), action(chunk, texts, party)),
        Take::Shared(_) => format!("both {}", action(chunk, texts, Party::Ours)),
        &Take::Larger(party) => format!(
            "took {}, which holds the other side's change: {}",
            party.name(),
            action(chunk, texts, party)
        ),
        Take::Conflict(reason) => {
            let sides = PerSide::from_fn(|party| chunk.texts(texts)[party]);
            let PerSide { ours, theirs } = of_conflict(&origin(chunk, texts), &sides);
            format!("conflict: ours {ours}, theirs {theirs}{}", aside(reason))
        }
    };
    Some(what)
}

/// The line of an offset in the base, and its heading path if that is known.
fn place(offset: usize, text: &str, tree: Option<&Tree>) -> String {
    let Some(tree) = tree else {
        return format!("line {}", text[..offset].matches('\n').count() + 1);
    };
    let line = tree.line_at(offset) + 1;
    let path = tree.heading_path(offset);
    if path.is_empty() {
        format!("line {line}")
    } else {
        format!("line {line}, {}", path.join(PATH_SEPARATOR))
    }
}

/// What the sides of a chunk in conflict are compared with.
fn origin(chunk: &Chunk, texts: Versions<&str>) -> Origin {
    if chunk.base_is_disputed {
        Origin::Disputed
    } else {
        Origin::Base(chunk.texts(texts).base.to_owned())
    }
}

fn action(chunk: &Chunk, texts: Versions<&str>, party: Party) -> String {
    let own = chunk.texts(texts);
    notes::action(Pair::new(own.base, own[party]))
}
