//! A Word file or a notebook in conflict, which is only ever written as a whole.

use super::document::Unmerged;
use super::interactive::{Answered, Disputed, Prompt};
use super::store::Store;
use super::{EDITED, Outcome, doubts};
use crate::cli::{Result, about};
use crate::container::{Choice, Container, Unpacked};
use crate::limits::Fallback;
use crate::merge::{self, Merged, Party};

pub struct Packed<'m, 'p> {
    /// Its options hold the answers so far.
    document: &'m mut Unmerged<'p>,
    store: &'m Store,
    /// The merge with those answers.
    merged: Merged,
}

impl<'m, 'p> Packed<'m, 'p> {
    /// Takes up the answers that the file was written with. `None` if it has been edited by hand.
    pub fn open(
        document: &'m mut Unmerged<'p>,
        container: &Container,
        store: &'m Store,
    ) -> Option<Packed<'m, 'p>> {
        let kept = store.answers();
        // An interrupt may have come after the last answer was kept, and before the file was
        // written.
        let mut counts = vec![0, kept.len(), kept.len().saturating_sub(1)];
        counts.dedup();
        for count in counts {
            document.options.choices = kept[..count].to_vec();
            let merged = merge::merge(document.versions(), &document.options);
            // Git's own merge keeps our version of a binary file.
            let is_as_git = || match container.is_binary {
                true => document.current == document.stored.ours,
                false => !document.is_edited(&merged),
            };
            if is_as_merged(document, container, &merged) || count == 0 && is_as_git() {
                return Some(Packed {
                    document,
                    store,
                    merged,
                });
            }
        }
        None
    }

    pub fn has_questions(&self) -> bool {
        !self.merged.questions.is_empty() && !is_unmerged(&self.merged)
    }

    /// Writes the merge, and with a `side` settles each conflict that is left in its favour.
    pub fn resolve(self, side: Option<Party>) -> Result<Outcome> {
        let Packed {
            document, merged, ..
        } = self;
        let Some(side) = side.filter(|_| merged.conflicts > 0) else {
            document.write(merged.bytes.clone())?;
            return Ok(document.report(&merged));
        };
        let settled = document.settled_for(side);
        if settled.conflicts > 0 || is_unmerged(&settled) {
            document.report(&settled);
            return Ok(Outcome::LeftAlone("its versions cannot be merged"));
        }
        document.write(settled.bytes.clone())?;
        document.say_settled(merged.conflicts, side);
        document.say_doubt(&merged, &settled);
        Ok(Outcome::Clean)
    }

    /// Why the result of an answer cannot be written, if it cannot.
    fn flaw(&self, key: &str, merged: &Merged) -> Option<&'static str> {
        let was_asked = |key: &String| self.merged.questions.iter().any(|own| own.key == *key);
        let mut texts = merged.questions.iter().filter(|own| own.sources.is_some());
        if is_unmerged(merged) || texts.any(|own| !was_asked(&own.key)) {
            Some("That would leave the document ill-formed, so nothing was changed.")
        } else if merged.questions.iter().any(|own| own.key == key) {
            Some("That side cannot be taken here.")
        } else {
            None
        }
    }
}

impl Disputed for Packed<'_, '_> {
    fn keys(&self) -> Vec<String> {
        self.merged
            .questions
            .iter()
            .map(|question| question.key.clone())
            .collect()
    }

    fn prompt(&self, index: usize) -> Prompt {
        Prompt {
            question: self.merged.questions[index].clone(),
            ..Prompt::default()
        }
    }

    fn answer(&mut self, key: &str, choice: Choice, is_confirmed: bool) -> Result<Answered> {
        if self.document.read_again()? {
            return Err(about(
                self.document.path.display(),
                format!("left as it is: {EDITED}"),
            ));
        }
        let mut options = self.document.options.clone();
        options.choices.push((key.to_owned(), choice.clone()));
        let merged = merge::merge(self.document.versions(), &options);
        if let Some(flaw) = self.flaw(key, &merged) {
            return Ok(Answered::Refused(flaw.to_owned()));
        }
        if !is_confirmed
            && let Some(question) = self.merged.questions.iter().find(|own| own.key == key)
            && let Some(doubt) = doubts::about_answer(
                self.document,
                question,
                &choice,
                &merged.bytes,
                merged.conflicts == 0,
            )
        {
            return Ok(Answered::Doubted(doubt));
        }
        self.store.keep_answers(&options.choices)?;
        self.document.write(merged.bytes.clone())?;
        (self.document.options, self.merged) = (options, merged);
        Ok(Answered::Written)
    }
}

fn is_unmerged(merged: &Merged) -> bool {
    matches!(merged.fallback, Some(Fallback::Unreadable(_)))
}

/// Whether the file is that merge, but for the names of the sides.
fn is_as_merged(document: &Unmerged<'_>, container: &Container, merged: &Merged) -> bool {
    let read = |bytes: &[u8]| {
        let Unpacked { text, extras } = (container.unpack)(bytes).ok()?;
        Some((document.resolutions(text.as_bytes()), extras.incidentals))
    };
    read(&document.current).is_some_and(|found| Some(found) == read(&merged.bytes))
}
