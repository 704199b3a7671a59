//! How a person settles a container's conflicts one by one.
//!
//! A container is only written as a whole. So it is merged again after each answer, with all
//! answers so far, and each conflict has a key by which it is known again.

use serde::{Deserialize, Serialize};

use super::{Conflict, Stretch, digest};
use crate::party::{Party, PerSide};

/// A conflict as it is put to a person.
#[derive(Clone, Debug, Default)]
pub struct Question {
    pub key: String,
    pub heading_path: Vec<String>,
    pub reason: String,
    /// The base's text in this place, if it has text of its own there.
    pub base: Option<String>,
    /// Each side's text, to be read.
    pub sides: PerSide<String>,
    /// The same as it is merged, to be edited. `None` for a value, which is taken from one side.
    pub sources: Option<PerSide<String>>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Ours,
    Theirs,
    Both,
    Text(String),
}

/// Decides the conflicts that have an answer or a side to favour, and keeps the others as
/// questions.
#[derive(Default)]
pub struct Referee {
    pub favour: Option<Party>,
    /// Each with the key of its question.
    choices: Vec<(String, Choice)>,
    pub open: Vec<Question>,
    /// How many conflicts of the text it has seen. Two with the same text are two questions.
    seen: usize,
}

/// What a container's text is like.
#[derive(Clone, Copy)]
pub struct Notation {
    /// Makes some lines of it fit for a person to read.
    pub readable: fn(&str) -> String,
    /// Puts one side's lines after the other's.
    pub joined: fn(&str, &str) -> String,
}

impl Referee {
    pub fn new(favour: Option<Party>, choices: &[(String, Choice)]) -> Referee {
        Referee {
            favour,
            choices: choices.to_vec(),
            ..Referee::default()
        }
    }

    pub fn settle(&mut self, stretch: Stretch, notation: Notation) -> Stretch {
        let Stretch::Conflict(conflict) = stretch else {
            return stretch;
        };
        self.seen += 1;
        let texts = &conflict.texts;
        let key = key(&[&self.seen.to_string(), &texts.ours, &texts.theirs]);
        Stretch::Clean(match self.choice(&key) {
            Some(Choice::Ours) => conflict.texts.ours,
            Some(Choice::Theirs) => conflict.texts.theirs,
            Some(Choice::Both) => (notation.joined)(&texts.ours, &texts.theirs),
            Some(Choice::Text(text)) => text,
            None => {
                self.open.push(question(key, &conflict, notation));
                return Stretch::Conflict(conflict);
            }
        })
    }

    /// The side whose value is taken, if that is decided. `sides` show the values, if they can be.
    pub fn side(&mut self, reason: &str, sides: PerSide<String>) -> Option<Party> {
        self.side_among(&Party::BOTH, reason, sides)
    }

    /// Whether it is agreed that ours stays, where theirs cannot be taken.
    pub fn keeps_ours(&mut self, reason: &str) -> bool {
        self.side_among(&[Party::Ours], reason, PerSide::default())
            .is_some()
    }

    fn side_among(
        &mut self,
        allowed: &[Party],
        reason: &str,
        sides: PerSide<String>,
    ) -> Option<Party> {
        let key = key(&[reason, &sides.ours, &sides.theirs]);
        let side = match self.choice(&key) {
            Some(Choice::Ours) => Some(Party::Ours),
            Some(Choice::Theirs) => Some(Party::Theirs),
            _ => None,
        };
        let side = side.filter(|side| allowed.contains(side));
        if side.is_none() && self.open.iter().all(|question| question.key != key) {
            self.open.push(Question {
                key,
                reason: reason.to_owned(),
                sides,
                ..Question::default()
            });
        }
        side
    }

    fn choice(&self, key: &str) -> Option<Choice> {
        let given = self.choices.iter().find(|(own, _)| own == key);
        let favoured = self.favour.map(|party| match party {
            Party::Ours => Choice::Ours,
            Party::Theirs => Choice::Theirs,
        });
        given.map(|(_, choice)| choice.clone()).or(favoured)
    }
}

/// A short name for some texts together.
pub fn key(parts: &[&str]) -> String {
    digest::short(parts.join("\0"))
}

fn question(key: String, conflict: &Conflict, notation: Notation) -> Question {
    let sources = PerSide::from_fn(|party| conflict.texts[party].clone());
    let mut readable = notation.readable;
    // Sides that differ only in their formatting would look the same.
    if readable(&sources.ours) == readable(&sources.theirs) {
        readable = str::to_owned;
    }
    Question {
        key,
        heading_path: conflict.heading_path.clone(),
        reason: conflict.reason.clone(),
        base: conflict.origin.as_deref().map(readable),
        sides: PerSide::from_fn(|party| readable(&sources[party])),
        sources: Some(sources),
    }
}
