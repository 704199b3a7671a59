//! The words that tell a person what each side did, for markers and for `--explain`.

use crate::merge::chunks::{Chunk, Take};
use crate::merge::party::Party;
use crate::merge::reason::Reason;
use crate::span::{Versions, is_blank};
use crate::tree::{Tree, excerpt};

/// How much of a changed text a note quotes. Two such quotations still fit on a marker's line.
const QUOTED_CHARS: usize = 32;
/// The note for a side that made no change.
pub const UNCHANGED: &str = "left this as it was";
/// What stands between the titles of a heading path.
pub const PATH_SEPARATOR: &str = " › ";

/// The line of `--explain` for a chunk. Untouched text and changes of layout have none.
pub fn decision(chunk: &Chunk, texts: Versions<&str>, base: Option<&Tree>) -> Option<String> {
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
        Take::Conflict(reason) => format!(
            "conflict: ours {}, theirs {}{}",
            action(chunk, texts, Party::Ours),
            action(chunk, texts, Party::Theirs),
            aside(reason)
        ),
    };
    let place = place(chunk.spans.base.start(), texts.base, base);
    Some(format!("{place}: {what}"))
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

/// A reason in brackets, to follow a note. It is empty if the two texts make the reason evident.
pub fn aside(reason: &Reason) -> String {
    if reason.is_evident() {
        String::new()
    } else {
        format!(" ({reason})")
    }
}

/// What a side did in a chunk, in a few words.
pub fn action(chunk: &Chunk, texts: Versions<&str>, party: Party) -> String {
    let own = chunk.texts(texts);
    if !chunk.base_is_disputed {
        return replacement(own.base, own[party]);
    }
    // Nobody wrote the base's text here, so the note says only what the side has.
    let kept = excerpt(own[party], QUOTED_CHARS);
    if kept.is_empty() {
        "left this out".to_owned()
    } else {
        format!("kept \"{kept}\"")
    }
}

/// Describes how one text became another, without the words that they share at their ends.
fn replacement(old: &str, new: &str) -> String {
    if old == new {
        return UNCHANGED.to_owned();
    }
    if old
        .split_ascii_whitespace()
        .eq(new.split_ascii_whitespace())
    {
        return "changed the blanks".to_owned();
    }
    let mut head = common_length(old.bytes(), new.bytes());
    while !is_word_edge(old, head) || !is_word_edge(new, head) {
        head -= 1;
    }
    let mut tail = common_length(old[head..].bytes().rev(), new[head..].bytes().rev());
    while !is_word_edge(old, old.len() - tail) || !is_word_edge(new, new.len() - tail) {
        tail -= 1;
    }
    let [from, to] = [old, new].map(|text| excerpt(&text[head..text.len() - tail], QUOTED_CHARS));
    if from.is_empty() {
        format!("inserted \"{to}\"")
    } else if to.is_empty() {
        format!("deleted \"{from}\"")
    } else {
        format!("changed \"{from}\" to \"{to}\"")
    }
}

fn common_length(old: impl Iterator<Item = u8>, new: impl Iterator<Item = u8>) -> usize {
    old.zip(new).take_while(|(a, b)| a == b).count()
}

/// Whether a quotation may start or end here: at an end, a blank or a character beyond ASCII.
fn is_word_edge(text: &str, offset: usize) -> bool {
    if offset == 0 || offset == text.len() {
        return true;
    }
    let neighbours = &text.as_bytes()[offset - 1..=offset];
    text.is_char_boundary(offset)
        && neighbours
            .iter()
            .any(|&byte| is_blank(byte) || !byte.is_ascii())
}
