//! Which commit wrote each word of a document. The walk through history is the command's; this is
//! what it does at each step.
//!
//! A document is cut into [`Units`]: its tokens, and its sentences. Each is a span, which a
//! [`Descent`] carries from a version to an earlier one for as long as it is unchanged. The commit
//! that it cannot be carried past is the one that wrote it. [`Sought`] tells whether another file
//! is worth comparing with.

mod descent;
mod kept;
mod sought;
mod units;
mod wording;

use std::sync::Arc;

pub use descent::Descent;
pub use sought::{Found, Sought};
pub use units::Units;
pub use wording::is_margin;

use crate::compare::Document;
use crate::decode::{self, Clues, Storage};
use crate::limits::guarded;
use crate::parse::{self, Format, VERBATIM};
use crate::span::Span;
use crate::tree::{Tree, tokens};

/// A document with the origin of all that was asked for.
pub struct Blame {
    pub document: Document,
    /// Words and signs, in order, each with the commit that wrote it.
    pub tokens: Vec<Attributed>,
    /// In order, each with the last commit that changed its wording.
    pub sentences: Vec<Attributed>,
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
pub struct Attributed {
    pub span: Span,
    /// An index into [`Blame::origins`].
    pub origin: usize,
}

/// A commit, or the changes that are not yet committed.
#[derive(Clone)]
pub struct Origin {
    /// All zeros for what is not yet committed.
    pub id: String,
    pub author: String,
    /// As in `2024-03-09 14:05:00 +0100`. Empty for what is not yet committed.
    pub date: String,
    /// In seconds since 1970. What is not yet committed is later than all else.
    pub time: i64,
    pub subject: String,
    /// Whether a shallow clone ends here, so that the text may be older.
    pub is_boundary: bool,
}

impl Blame {
    /// The tokens that lie in a span.
    pub fn tokens_in(&self, span: Span) -> &[Attributed] {
        let start = self
            .tokens
            .partition_point(|own| own.span.end() <= span.start());
        let end = self
            .tokens
            .partition_point(|own| own.span.start() < span.end());
        &self.tokens[start..end.max(start)]
    }

    /// Those of them that are words rather than signs.
    pub fn words_in(&self, span: Span) -> impl Iterator<Item = &Attributed> {
        let text = self.document.tree.text();
        self.tokens_in(span)
            .iter()
            .filter(|own| tokens::is_word(own.span.of(text)))
    }
}

impl Origin {
    /// `id_digits` is the length of an id in the repository.
    pub fn uncommitted(id_digits: usize) -> Origin {
        Origin {
            id: "0".repeat(id_digits),
            author: "Not committed yet".to_owned(),
            date: String::new(),
            time: i64::MAX,
            subject: String::new(),
            is_boundary: false,
        }
    }

    pub fn is_committed(&self) -> bool {
        !self.date.is_empty()
    }

    /// The date without the time of day.
    pub fn day(&self) -> &str {
        self.date.split(' ').next().unwrap_or_default()
    }
}

/// Parses one stored version, as a diff would. `None` if it is binary.
///
/// A notebook that was committed broken is read as lines, so that most words pass through it.
pub fn read(
    stored: &[u8],
    format: &'static Format,
    working_tree_encoding: Option<&str>,
) -> Option<Document> {
    let unpacked = format
        .container
        .and_then(|container| guarded(|| Ok((container.unpack)(stored)?)).ok());
    if let Some(unpacked) = unpacked {
        return Some(Document {
            tree: tree_of(&unpacked.text, format),
            storage: Storage::of(&decode::as_it_is(&unpacked.text)),
            extras: Some(unpacked.extras),
        });
    } else if decode::is_binary(stored) {
        return None;
    }
    let clues = Clues {
        declaration: format.declaration,
        working_tree: working_tree_encoding,
    };
    let [mut decoded] = decode::together([stored], clues);
    decode::unify_line_ends(&mut [&mut decoded]);
    let format = if format.container.is_some() {
        &VERBATIM
    } else {
        format
    };
    Some(Document {
        tree: tree_of(&decoded.text, format),
        storage: Storage::of(&decoded),
        extras: None,
    })
}

fn tree_of(text: &str, format: &Format) -> Arc<Tree> {
    let parsed = guarded(|| format.parse(text)).or_else(|_| VERBATIM.parse(text));
    Arc::new(parsed.unwrap_or_else(|_| parse::as_one_piece(text)))
}
