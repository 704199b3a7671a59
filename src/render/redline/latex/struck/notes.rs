//! The notes that name what is gone.

use std::ops::Range;

use super::super::pieces::{Block, Holder, Role};
use super::super::scan::is_wide;
use super::Old;

/// How many words of a moved passage its label quotes.
const QUOTED_WORDS: usize = 5;

/// Environments that print their name, under that name or the start of it.
const STATEMENTS: &str =
    "theorem lemma corollary proposition definition remark example exercise claim proof abstract";

/// The label at the place that a move left.
pub fn tombstone(old: Old, number: usize, pieces: Range<usize>) -> String {
    let version = old.version;
    let mut quote = String::new();
    let mut words = 0;
    for index in pieces.skip_while(|&index| version.pieces[index].role != Role::Word) {
        let (piece, word) = (version.pieces[index], version.text(index));
        words += usize::from(piece.is_spaced || is_wide(word));
        let is_plain =
            piece.role == Role::Word && old.lender.can_print(word) && !word.contains('#');
        if !is_plain || words > QUOTED_WORDS {
            quote += if piece.role.is_visible() {
                "\\,\\dots"
            } else {
                ""
            };
            break;
        }
        quote.extend([
            if piece.is_spaced && !quote.is_empty() {
                " "
            } else {
                ""
            },
            word,
        ]);
    }
    let colon = if quote.is_empty() { "" } else { ": " };
    format!("\\RLnote\\RLmoved{{moved to {number}{colon}{quote}}}")
}

pub fn note(text: &str) -> String {
    format!("\\RLnote\\RLold{{{text}}}")
}

/// What a reader calls a block.
pub fn block_name(block: Block) -> &'static str {
    match block {
        Block::Formula => "formula",
        Block::Listing => "listing",
        Block::Image => "image",
        Block::Drawing => "drawing",
        Block::Environment | Block::Command => "material",
    }
}

/// What a reader calls a float or a theorem.
pub fn spoken_name(holder: Holder, environment: &str) -> Option<&'static str> {
    match (holder, environment.trim_end_matches('*')) {
        (Holder::Float, name) if name.ends_with("table") => Some("table"),
        (Holder::Float, "algorithm") => Some("algorithm"),
        (Holder::Float, _) => Some("figure"),
        (Holder::Environment, "thm") => Some("theorem"),
        (Holder::Environment, "defn") => Some("definition"),
        (Holder::Environment, "rmk") => Some("remark"),
        (Holder::Environment, name) if name.len() >= 3 => STATEMENTS
            .split_ascii_whitespace()
            .find(|kind| kind.starts_with(name)),
        _ => None,
    }
}
