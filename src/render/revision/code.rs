//! Keeps marked code readable as lines.
//!
//! A replacement that runs over a line end would join the end of an old line to the start of a new
//! one. Such lines are shown whole: first all the old ones, and then all the new.

use super::{Child, Ink, Inline, Look, MarkedBlock};
use crate::reading::Content;

pub fn part_lines(block: &mut MarkedBlock) {
    let mut lines: Vec<Inline> = Vec::new();
    let mut children = Vec::new();
    for child in std::mem::take(&mut block.children) {
        let Child::Inline(mut inline) = child else {
            flush(&mut lines, &mut children);
            children.push(child);
            continue;
        };
        // Kept text ends the lines at its first line end, and starts the next after its last.
        if let (None, Content::Words(words)) = (inline.look.ink, &mut inline.content)
            && let (Some(first), Some(last)) = (words.find('\n'), words.rfind('\n'))
        {
            let tail = words.split_off(last + 1);
            let whole_lines = words.split_off(first);
            let [whole_lines, tail] = [whole_lines, tail].map(|words| Inline {
                content: Content::Words(words),
                look: inline.look.clone(),
            });
            lines.push(inline);
            flush(&mut lines, &mut children);
            children.push(Child::Inline(whole_lines));
            lines.push(tail);
        } else {
            lines.push(inline);
        }
    }
    flush(&mut lines, &mut children);
    block.children = children;
}

/// Writes out what lies between two kept line ends.
fn flush(lines: &mut Vec<Inline>, children: &mut Vec<Child>) {
    let mut lines = std::mem::take(lines);
    lines.retain(|inline| words(inline) != Some(""));
    if !are_tangled(&lines) {
        children.extend(lines.into_iter().map(Child::Inline));
        return;
    }
    for (ink, other, end) in [
        (Ink::Deleted, Ink::Inserted, "\n"),
        (Ink::Inserted, Ink::Deleted, ""),
    ] {
        let own = lines.iter().filter(|inline| inline.look.ink != Some(other));
        let text: String = own.filter_map(words).chain([end]).collect();
        children.push(Child::Inline(Inline {
            content: Content::Words(text),
            look: Look {
                ink: Some(ink),
                ..Look::default()
            },
        }));
    }
}

/// Whether these are plain words in which a deletion and its replacement both hold a line end.
fn are_tangled(lines: &[Inline]) -> bool {
    let breaks_line = |inline: &Inline, ink| {
        inline.look.ink == Some(ink)
            && words(inline).is_some_and(|words| words.trim_ascii().contains('\n'))
    };
    let is_replacement = |pair: &[Inline]| {
        breaks_line(&pair[0], Ink::Deleted) && breaks_line(&pair[1], Ink::Inserted)
    };
    lines.windows(2).any(is_replacement) && lines.iter().all(|inline| words(inline).is_some())
}

fn words(inline: &Inline) -> Option<&str> {
    match &inline.content {
        Content::Words(words) => Some(words),
        _ => None,
    }
}
