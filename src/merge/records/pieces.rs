//! The result of a merge by key, piece by piece. The pieces come in the order of the result, so
//! joined they give three texts that are the versions in that order, and chunks that tile those.

use std::borrow::Cow;

use super::rows::Row;
use crate::merge::chunks::{self, Chunk, Take};
use crate::merge::reason::Reason;
use crate::party::{Party, thrice, zip};
use crate::span::{Span, Versions};

/// Some text in each version, and which of them the result has.
pub struct Piece<'t> {
    pub texts: Versions<Cow<'t, str>>,
    pub take: Take,
    pub only_layout: bool,
    /// The innermost record that it is a part of, or the part of the document that it is.
    pub owner: Option<Row>,
}

impl<'t> Piece<'t> {
    /// A piece with this side's text.
    pub fn of(party: Party, texts: Versions<&'t str>) -> Piece<'t> {
        let take = match texts[party] == texts[party.other()] {
            true if texts[party] == texts.base => Take::Base,
            true => Take::Shared(party),
            false => Take::One(party),
        };
        Piece::new(texts.map(Cow::Borrowed), take)
    }

    /// A piece that only parts two others.
    pub fn layout(base: &'t str, text: &'t str) -> Piece<'t> {
        Piece {
            only_layout: true,
            ..Piece::of(
                Party::Ours,
                Versions {
                    base,
                    ..thrice(text)
                },
            )
        }
    }

    /// As [`between`](Self::between), for the texts of the versions.
    pub fn rivals(texts: Versions<&'t str>, reason: Reason) -> Piece<'t> {
        Piece::between(texts.map(Cow::Borrowed), reason)
    }

    /// A conflict, unless the sides agree.
    pub fn between(texts: Versions<Cow<'t, str>>, reason: Reason) -> Piece<'t> {
        let take = match texts.ours == texts.theirs {
            true => Take::Shared(Party::Ours),
            false => Take::Conflict(reason),
        };
        Piece::new(texts, take)
    }

    /// All of some pieces in one, which is a conflict if any of them is.
    pub fn fused(pieces: &[Piece<'_>]) -> Piece<'t> {
        let joined = |party: Party| pieces.iter().map(|piece| piece.text(party)).collect();
        let texts = Versions {
            base: pieces.iter().map(|piece| &*piece.texts.base).collect(),
            ours: joined(Party::Ours),
            theirs: joined(Party::Theirs),
        };
        let mut takes = pieces.iter().map(|piece| &piece.take);
        let conflict = takes.find(|take| matches!(take, Take::Conflict(_)));
        Piece::new(
            texts,
            conflict.cloned().unwrap_or(Take::Shared(Party::Ours)),
        )
    }

    fn new(texts: Versions<Cow<'t, str>>, take: Take) -> Piece<'t> {
        Piece {
            texts,
            take,
            only_layout: false,
            owner: None,
        }
    }

    /// The text that the result has, if conflicts are taken as `preferred`.
    pub fn text(&self, preferred: Party) -> &str {
        match self.take {
            Take::One(party) => &self.texts[party],
            _ => &self.texts[preferred],
        }
    }

    /// Puts each text of another piece before its own.
    pub fn prepend(&mut self, other: &Piece<'_>) {
        for (own, before) in self.texts.each_mut().into_iter().zip(other.texts.each()) {
            own.to_mut().insert_str(0, before);
        }
    }

    pub fn is_conflict(&self) -> bool {
        matches!(self.take, Take::Conflict(_))
    }
}

/// The pieces in the form that the other merges give.
#[derive(Default)]
pub struct Joined {
    pub texts: Versions<String>,
    pub chunks: Vec<Chunk>,
    /// The owner of each chunk.
    pub owners: Vec<Option<Row>>,
    /// The lines of `--explain` that no chunk gives.
    pub notes: Vec<String>,
}

impl Joined {
    pub fn new(pieces: Vec<Piece<'_>>, notes: Vec<String>) -> Joined {
        let mut joined = Joined {
            notes,
            ..Joined::default()
        };
        for piece in pieces {
            let starts = joined.texts.as_ref().map(String::len);
            let spans =
                zip(starts, piece.texts.as_ref()).map(|(at, text)| Span::new(at, at + text.len()));
            for (whole, text) in joined.texts.each_mut().into_iter().zip(piece.texts.each()) {
                whole.push_str(text);
            }
            joined.owners.push(piece.owner);
            joined.chunks.push(Chunk {
                only_layout: piece.only_layout,
                ..Chunk::new(spans, piece.take)
            });
        }
        joined
    }

    /// The same merge with the names of the sides exchanged.
    pub fn exchange_sides(&mut self) {
        std::mem::swap(&mut self.texts.ours, &mut self.texts.theirs);
        for chunk in &mut self.chunks {
            std::mem::swap(&mut chunk.spans.ours, &mut chunk.spans.theirs);
            if let Take::One(party) | Take::Shared(party) = &mut chunk.take {
                *party = party.other();
            }
        }
    }

    pub fn is_clean(&self) -> bool {
        !chunks::any_conflict(&self.chunks)
    }

    /// Whether both give the same, whichever side is taken.
    pub fn is_like(&self, other: &Joined) -> bool {
        (Party::BOTH.into_iter()).all(|party| self.result(party) == other.result(party))
    }

    /// The text of each chunk, if conflicts are taken as `preferred`.
    pub fn chunk_texts(&self, preferred: Party) -> impl Iterator<Item = &str> {
        let texts = self.texts.as_ref().map(String::as_str);
        (self.chunks.iter()).map(move |chunk| chunk.text(texts, preferred))
    }

    pub fn result(&self, preferred: Party) -> String {
        self.chunk_texts(preferred).collect()
    }
}
