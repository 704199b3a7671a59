//! Writes the conflicts of a merge as tracked changes, each with a comment that gives its reason.
//!
//! Accepting one side's changes and rejecting the other's gives that side's text. As in git's usual
//! style, what both sides removed is not shown.

use std::rc::Rc;

use super::annexes::{self, COMMENTS};
use super::attribution::Attribution;
use super::keys::Keys;
use super::rebuild::Stock;
use super::story::{Content, Kind, Object, Place, Story, Unit};
use super::xml::Element;
use super::{anchors, labels, reviews};
use crate::container::choices::Notation;
use crate::container::{Conflict, Referee, Stretch, TextMerger, Unreadable};
use crate::party::PerSide;
use crate::span::{Pair, Side, Span, Versions};
use crate::tree::Escapes;

const AUTHOR: &str = "redleaf";
const NOTATION: Notation = Notation {
    readable: without_tags,
    joined: |ours, theirs| format!("{ours}\n{theirs}"),
};

/// A merge, with all its conflicts taken from each version.
pub struct Disputes {
    texts: Versions<String>,
    conflicts: Vec<Dispute>,
    ours: Story,
    /// `None` if there are no conflicts.
    theirs: Option<Story>,
    /// It has seen the conflicts of the text.
    pub referee: Referee,
}

struct Dispute {
    /// In our text and in theirs.
    spans: Pair<Span>,
    explanation: String,
}

impl Disputes {
    /// Fails if one of the texts is no document.
    pub fn new(
        stretches: Vec<Stretch>,
        stock: &Stock<'_>,
        merger: &dyn TextMerger,
    ) -> Result<Disputes, Unreadable> {
        let mut texts = Versions::<String>::default();
        let mut conflicts = Vec::new();
        let mut referee = merger.referee();
        for stretch in stretches {
            let stretch = reviews::with_both_sides_comments(stretch, stock, merger);
            let stretch = referee.settle(stretch, NOTATION);
            let own = match &stretch {
                Stretch::Clean(text) => [text; 3],
                Stretch::Conflict(conflict) => conflict.texts.each(),
            };
            let starts = Pair::new(texts.ours.len(), texts.theirs.len());
            for (text, added) in texts.each_mut().into_iter().zip(own) {
                text.push_str(added);
            }
            if let Stretch::Conflict(conflict) = stretch {
                let ends = Pair::new(texts.ours.len(), texts.theirs.len());
                conflicts.push(Dispute {
                    spans: Pair::from_fn(|side| Span::new(starts[side], ends[side])),
                    explanation: explanation(&conflict, merger),
                });
            }
        }
        Ok(Disputes {
            ours: stock.rebuild(&texts.ours)?,
            theirs: (!conflicts.is_empty())
                .then(|| stock.rebuild(&texts.theirs))
                .transpose()?,
            texts,
            conflicts,
            referee,
        })
    }

    pub fn count(&self) -> usize {
        self.conflicts.len()
    }

    /// What the result is with all conflicts settled for one side.
    pub fn stories(&self) -> impl Iterator<Item = &Story> {
        [&self.ours].into_iter().chain(&self.theirs)
    }

    /// The merged story. `remarks` are on what could not be merged outside it, and go to its start.
    pub fn into_story(mut self, remarks: &[String], merger: &dyn TextMerger) -> Story {
        let mut story = std::mem::take(&mut self.ours);
        let mut commenter = Commenter {
            disputes: &self,
            is_told: vec![false; self.conflicts.len()],
            count: 0,
        };
        if let Some(theirs) = &self.theirs {
            let attribution = Attribution::new(self.texts.as_ref().map(String::as_str), merger);
            story = attribution.tracked(Pair::new(&story, theirs));
            commenter.annotate(&mut story);
        }
        let all = self.conflicts.iter().zip(commenter.is_told.clone());
        let untold = all.filter(|(_, is_told)| !is_told);
        for text in untold.map(|(own, _)| &own.explanation).chain(remarks) {
            commenter.add_at_start(&mut story, text);
        }
        story
    }
}

struct Commenter<'c> {
    disputes: &'c Disputes,
    /// For each conflict.
    is_told: Vec<bool>,
    count: usize,
}

impl Commenter<'_> {
    /// Puts a comment on the first changes of each conflict, where Word allows one.
    fn annotate(&mut self, story: &mut Story) {
        let mut open: Option<(usize, Comment)> = None;
        for mut unit in std::mem::take(story) {
            let conflict = self.conflict_of(&unit).filter(|_| !unit.is_block());
            let ends = |(own, _): &mut (usize, Comment)| {
                unit.is_mark() || conflict != Some(*own) && !unit.is_marker()
            };
            if let Some((_, comment)) = open.take_if(ends) {
                story.extend(comment.end);
            }
            if let Some(index) = conflict.filter(|&index| !self.is_told[index]) {
                self.is_told[index] = true;
                let comment = self.comment(&self.disputes.conflicts[index].explanation);
                story.push(comment.start.clone());
                match unit.is_mark() {
                    true => story.extend(comment.end),
                    false => open = Some((index, comment)),
                }
            }
            if let Content::Nest(nest) = &mut unit.content
                && allows_comments(nest.shell.kind)
            {
                self.annotate(&mut nest.story);
            }
            story.push(unit);
        }
        story.extend(open.into_iter().flat_map(|(_, comment)| comment.end));
    }

    fn add_at_start(&mut self, story: &mut Story, text: &str) {
        let Comment { start, end } = self.comment(text);
        let mut units: Story = [start].into_iter().chain(end).collect();
        let first = story.iter().position(|unit| !unit.is_block());
        if first.is_none() {
            units.push(Unit::new(Content::Mark, &Rc::default()));
        }
        let at = first.unwrap_or(0);
        story.splice(at..at, units);
    }

    /// The conflict that a tracked unit is a part of. Its span is as the tracker gives it.
    fn conflict_of(&self, unit: &Unit) -> Option<usize> {
        if unit.span.is_empty() {
            return None;
        }
        let (side, offset) = match unit
            .span
            .start()
            .checked_sub(self.disputes.texts.ours.len())
        {
            Some(offset) => (Side::New, offset),
            None => (Side::Old, unit.span.start()),
        };
        let conflicts = &self.disputes.conflicts;
        let index = conflicts.partition_point(|own| own.spans[side].end() <= offset);
        conflicts
            .get(index)
            .filter(|own| own.spans[side].start() <= offset)
            .map(|_| index)
    }

    fn comment(&mut self, text: &str) -> Comment {
        self.count += 1;
        let id = anchors::new_id(&format!("conflict {}", self.count));
        let with_id = |name: &str| Element::new(name).with("w:id", &id);
        let entry = with_id(COMMENTS.entry)
            .with("w:author", AUTHOR)
            .with("w:initials", "rl");
        let shell = annexes::shell(&COMMENTS, with_id(COMMENTS.reference), entry, None);
        let content = [
            Content::Text(format!("Merge conflict: {text}")),
            Content::Mark,
        ];
        let story = content.map(|own| Unit::new(own, &Rc::default())).to_vec();
        let reference = Unit::new(Content::nest(shell, story), &Rc::default());
        Comment {
            start: marker(with_id("w:commentRangeStart")),
            end: [marker(with_id("w:commentRangeEnd")), reference],
        }
    }
}

/// The units that go before and after the text that a comment is on.
struct Comment {
    start: Unit,
    end: [Unit; 2],
}

fn marker(element: Element) -> Unit {
    let place = Place::Marker {
        is_among_blocks: false,
        is_passenger: false,
    };
    let label = labels::of_object(&element, place, &Keys::default());
    Unit::new(
        Content::Object(Rc::new(Object {
            element,
            place,
            label,
        })),
        &Rc::default(),
    )
}

fn allows_comments(kind: Kind) -> bool {
    !matches!(
        kind,
        Kind::Section | Kind::Comment | Kind::Drawing | Kind::Unused
    )
}

fn explanation(conflict: &Conflict, merger: &dyn TextMerger) -> String {
    let reason = &conflict.reason;
    let sides = PerSide::from_fn(|party| without_tags(&conflict.texts[party]));
    if sides.ours == sides.theirs {
        return format!("{reason}. The two sides differ in formatting, or in an object.");
    }
    let origin = conflict.origin.as_deref().map(without_tags);
    let PerSide { ours, theirs } =
        merger.actions(origin, &PerSide::from_fn(|party| sides[party].as_str()));
    format!("{reason}. Our side {ours}; theirs {theirs}.")
}

/// The words of some lines of the exact text, whose tags mean nothing to a person.
fn without_tags(lines: &str) -> String {
    let mut parts = lines.split('<');
    let mut out = parts.next().unwrap_or_default().to_owned();
    for (tag, text) in parts.filter_map(|part| part.split_once('>')) {
        match tag.split(' ').next().unwrap_or_default() {
            name @ ("image" | "formula") => out += &format!("({name})"),
            "tab" | "br" | "footnote" | "endnote" | "comment" | "box" => out.push(' '),
            _ => {}
        }
        out += text;
    }
    Escapes::Xml.decode(&out).into_owned()
}
