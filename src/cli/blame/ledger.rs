//! The record of which commit each token and sentence has been traced to.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::blame::{Attributed, Blame, Descent, Origin, Units};
use crate::compare::Document;
use crate::git::Commit;
use crate::span::Span;
use crate::tree::tokens;

/// The length of an id in SHA-1, for a repository that has no commit yet.
const USUAL_ID_DIGITS: usize = 40;

/// A token or a sentence whose origin is still sought.
#[derive(Clone, Copy)]
pub struct Claim {
    pub unit: Unit,
    /// Where it stands in the version that it has been traced to.
    pub span: Span,
}

/// An index into one of the lists of [`Units`].
#[derive(Clone, Copy)]
pub enum Unit {
    Token(u32),
    Sentence(u32),
}

pub struct Ledger<'l> {
    units: &'l Units,
    /// For each token and each sentence, an index into `origins`.
    tokens: Vec<Option<usize>>,
    sentences: Vec<Option<usize>>,
    origins: Vec<Origin>,
    by_id: HashMap<String, usize>,
    settled_tokens: usize,
}

impl Claim {
    /// Where it stood in the old version, if it is unchanged.
    pub fn earlier(self, descent: &Descent) -> Option<Span> {
        match self.unit {
            Unit::Token(_) => descent.of_token(self.span),
            Unit::Sentence(_) => descent.of_sentence(self.span),
        }
    }
}

/// The spans of the claims on tokens, in order.
pub fn token_spans(claims: &[Claim]) -> Vec<Span> {
    let on_tokens = claims
        .iter()
        .filter(|claim| matches!(claim.unit, Unit::Token(_)));
    let mut spans = Vec::from_iter(on_tokens.map(|claim| claim.span));
    spans.sort_unstable();
    spans
}

impl<'l> Ledger<'l> {
    pub fn new(units: &'l Units) -> Ledger<'l> {
        Ledger {
            units,
            tokens: vec![None; units.tokens.len()],
            sentences: vec![None; units.sentences.len()],
            origins: Vec::new(),
            by_id: HashMap::default(),
            settled_tokens: 0,
        }
    }

    /// A claim on each token, and on the wording of each sentence.
    pub fn claims(&self) -> Vec<Claim> {
        let tokens = self
            .units
            .tokens
            .iter()
            .zip(0..)
            .map(|(&span, index)| Claim {
                unit: Unit::Token(index),
                span,
            });
        let sentences = self
            .units
            .sentences
            .iter()
            .zip(0..)
            .filter_map(|(sentence, index)| {
                Some(Claim {
                    unit: Unit::Sentence(index),
                    span: sentence.wording?,
                })
            });
        tokens.chain(sentences).collect()
    }

    /// Gives claims to a commit. A merge brings together the edits of a sentence without being
    /// their author, and so gets only words.
    pub fn settle(
        &mut self,
        claims: &[Claim],
        commit: &Commit,
        is_author: bool,
        is_boundary: bool,
    ) {
        let origin = Origin {
            id: commit.id.clone(),
            author: commit.author.clone(),
            date: commit.date.clone(),
            time: commit.time,
            subject: commit.subject.clone(),
            is_boundary,
        };
        self.record(claims, origin, is_author);
    }

    /// The same for the work tree, whose `parents` are HEAD and what is being merged.
    pub fn settle_as_uncommitted(&mut self, claims: &[Claim], parents: &[String]) {
        let origin = Origin::uncommitted(parents.first().map_or(USUAL_ID_DIGITS, String::len));
        self.record(claims, origin, parents.len() < 2);
    }

    pub fn progress(&self) -> String {
        let percent = 100 * self.settled_tokens / self.tokens.len().max(1);
        format!(
            "Blaming words: {percent}% ({}/{})",
            self.settled_tokens,
            self.tokens.len()
        )
    }

    pub fn into_blame(self, document: Document) -> Blame {
        let tokens = self.units.tokens.iter().zip(&self.tokens);
        let tokens = tokens.filter_map(|(&span, &origin)| {
            Some(Attributed {
                span,
                origin: origin?,
            })
        });
        // What has no words in a container's text describes its styles, its pages or its cells.
        let is_shown = |&index: &usize| {
            document.extras.is_none() || self.units.sentences[index].wording.is_some()
        };
        let sentences = (0..self.sentences.len())
            .filter(is_shown)
            .filter_map(|index| {
                Some(Attributed {
                    span: self.units.sentences[index].span,
                    origin: self.sentences[index]
                        .or_else(|| self.newest_in(index, document.tree.text()))?,
                })
            });
        Blame {
            tokens: tokens.collect(),
            sentences: sentences.collect(),
            document,
            origins: self.origins,
        }
    }

    fn record(&mut self, claims: &[Claim], origin: Origin, takes_sentences: bool) {
        if claims.is_empty() {
            return;
        }
        let index = *self
            .by_id
            .entry(origin.id.clone())
            .or_insert(self.origins.len());
        if index == self.origins.len() {
            self.origins.push(origin);
        }
        for claim in claims {
            match claim.unit {
                Unit::Token(token) => {
                    self.tokens[token as usize] = Some(index);
                    self.settled_tokens += 1;
                }
                Unit::Sentence(sentence) if takes_sentences => {
                    self.sentences[sentence as usize] = Some(index)
                }
                Unit::Sentence(_) => {}
            }
        }
    }

    /// The origin of the newest word of a sentence's wording, or failing that of its newest token.
    fn newest_in(&self, index: usize, text: &str) -> Option<usize> {
        let sentence = &self.units.sentences[index];
        let ranked = sentence.tokens.clone().filter_map(|token| {
            let (span, origin) = (self.units.tokens[token], self.tokens[token]?);
            Some(Standing {
                is_wording: sentence
                    .wording
                    .is_some_and(|wording| wording.contains(span)),
                is_word: tokens::is_word(span.of(text)),
                time: self.origins[origin].time,
                origin: Reverse(origin),
            })
        });
        ranked.max().map(|best| best.origin.0)
    }
}

/// How fit a token is to name the commit of its sentence. The fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Standing {
    is_wording: bool,
    is_word: bool,
    time: i64,
    /// Of two commits in one second, the walk meets the later first.
    origin: Reverse<usize>,
}
