//! The merge rules: when an edit of ours and an edit of theirs clash, and when one holds the other.
//!
//! [`clash`] lists the rules in the order in which they apply, and each is a method of
//! [`Neighbours`]. No rule may depend on which side is ours.

use super::amendments::{Amendment, is_unit_edge, prose_words};
use crate::merge::reason::Clash;
use crate::merge::structural::Sides;
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree, tokens};

/// Two edits to the wording of one sentence need this many kept words between them. Closer ones
/// tend to depend on each other, as a subject and its verb do.
const KEPT_WORDS: usize = 3;
/// Edits on the two sides of one of these seldom depend on each other.
const CLAUSE_SIGNS: [&str; 6] = [",", ":", "|", "，", "、", "："];
/// In a script without spaces each character is a token, and a typical word has this many.
const CHARS_PER_WORD: usize = 2;
/// The search for the ends of an address stops after this many bytes, the usual limit of a URL.
const MAX_ADDRESS_BYTES: usize = 2000;

/// Tells why two edits of different sides must be decided together, if they must.
///
/// `first` comes no later in the base than `second`.
pub fn clash(sides: &Sides<'_>, first: &Amendment, second: &Amendment) -> Option<Clash> {
    let both_insert = first.is_insertion() && second.is_insertion();
    // This comes first, so that a long edit is not read again for each short one inside it.
    if first.spans.old.end() > second.spans.old.start() {
        return Some(if both_insert {
            Clash::SamePlace
        } else {
            Clash::Overlap
        });
    }
    let edits = Neighbours::new(sides, first, second);
    if both_insert && edits.touch() {
        return Some(Clash::SamePlace);
    }
    // A side that made both edits has shown that they go together.
    if first.has_twin || second.has_twin {
        return None;
    }
    if edits.add_units_at_one_place() {
        return Some(Clash::SamePlace);
    }
    if edits.one_extends_what_the_other_removes() {
        return Some(Clash::AddsToRemoved);
    }
    match edits.shared_value() {
        // A block of code merges line by line.
        Some(Kind::Code) if edits.are_in_different_units() => return None,
        Some(_) => return Some(Clash::SameValue),
        None => {}
    }
    if edits.are_in_different_units() {
        return None;
    }
    if edits.change_one_number_or_address() {
        return Some(Clash::SameNumberOrAddress);
    }
    edits.reword_close_together().then_some(Clash::SameSentence)
}

/// An edit of each side, in the base's order, that do not overlap.
struct Neighbours<'n> {
    sides: &'n Sides<'n>,
    base: &'n Tree,
    first: &'n Amendment,
    second: &'n Amendment,
    /// The base's text between them, without the layout at its ends.
    between: Span,
}

impl<'n> Neighbours<'n> {
    fn new(sides: &'n Sides<'n>, first: &'n Amendment, second: &'n Amendment) -> Neighbours<'n> {
        let base = sides.trees.base;
        let between = Span::new(first.place().end(), second.place().start());
        Neighbours {
            sides,
            base,
            first,
            second,
            between: base.without_layout(between),
        }
    }

    /// Whether nothing but layout lies between them.
    fn touch(&self) -> bool {
        self.between.is_empty()
    }

    /// Whether both add a sentence, block or line, with at most one piece of markup between them.
    ///
    /// A new list item can be read as going before or after the `</li>` of the last one. So a
    /// single tag parts two additions only if both are whole blocks or comments.
    fn add_units_at_one_place(&self) -> bool {
        let at_one_place = self.touch()
            || (self.only_markup_lies_between() && !self.both_insert_whole(stands_alone));
        at_one_place && self.first.adds_units(self.sides) && self.second.adds_units(self.sides)
    }

    /// Whether one adds to the start or the end of a node, and the other removes that node.
    ///
    /// A sentence added to a deleted paragraph would be left without its paragraph.
    fn one_extends_what_the_other_removes(&self) -> bool {
        self.touch()
            && (extends_removed(self.sides, self.second, self.first, NodeEnd::Back)
                || extends_removed(self.sides, self.first, self.second, NodeEnd::Front))
    }

    /// The kind of the value, formula or block of code that holds both, if one does.
    ///
    /// Half of each side's value would be a value that nobody wrote.
    fn shared_value(&self) -> Option<Kind> {
        let value = value_around(self.base, self.first)?;
        (value_around(self.base, self.second) == Some(value)).then(|| self.base[value].kind)
    }

    /// Whether a sentence, block or line of code ends between them.
    fn are_in_different_units(&self) -> bool {
        let first_ends_unit = self.first.ends_unit(self.sides);
        let second_starts_unit = self.second.starts_unit(self.sides);
        if self.touch() {
            return first_ends_unit && second_starts_unit;
        }
        if self.first.changes_empty_lines(self.sides) || self.second.changes_empty_lines(self.sides)
        {
            return true;
        }
        let mut inner_gaps = self.base.tokens_in(self.between).skip(1).map(Span::start);
        (first_ends_unit && self.first.has_content())
            || (second_starts_unit && self.second.has_content())
            || inner_gaps.any(|offset| is_unit_edge(self.base, offset))
    }

    /// Whether both change one number, version, date or address in running text.
    ///
    /// `1.2.3.4.5` is one value to a reader, though it is many words to a delta.
    fn change_one_number_or_address(&self) -> bool {
        if !self.first.changes_prose(self.sides) || !self.second.changes_prose(self.sides) {
            return false;
        }
        let (first, second) = (self.first.place(), self.second.place());
        let Some(word) = number_or_address_at(self.base, first.end()) else {
            return false;
        };
        let second_appends = second.is_empty() && second.start() == word.end();
        word.overlaps(first) && (word.overlaps(second) || second_appends)
    }

    /// Whether both change the wording, with fewer than [`KEPT_WORDS`] words between them.
    fn reword_close_together(&self) -> bool {
        // The count is in characters of a script without spaces, so that it stays a whole number.
        let needed = KEPT_WORDS * CHARS_PER_WORD;
        let kept: usize = prose_words(self.base, self.between)
            .take(needed)
            .map(weight)
            .sum();
        kept < needed
            && !self.a_clause_ends_between()
            && self.first.changes_wording(self.sides)
            && self.second.changes_wording(self.sides)
    }

    /// Whether a kept comma, colon or bar parts them, as it does two clauses or two fields.
    fn a_clause_ends_between(&self) -> bool {
        let mut kept = self.base.tokens_in(self.between).take(4 * KEPT_WORDS);
        kept.any(|token| CLAUSE_SIGNS.contains(&token.of(self.base.text())))
    }

    fn both_insert_whole(&self, wanted: fn(Kind) -> bool) -> bool {
        self.first.inserts_whole(self.sides, wanted)
            && self.second.inserts_whole(self.sides, wanted)
    }

    /// Whether the text between them is exactly one piece of markup.
    fn only_markup_lies_between(&self) -> bool {
        let leaf = &self.base[self.base.leaf_at(self.between.start())];
        leaf.kind == Kind::Markup && leaf.span == self.between
    }
}

fn stands_alone(kind: Kind) -> bool {
    kind.is_block() || kind == Kind::Comment
}

/// The end of a node at which text is added.
enum NodeEnd {
    Front,
    Back,
}

/// Whether `insertion` is the new front or back of a node whose other end `removal` takes out.
fn extends_removed(
    sides: &Sides<'_>,
    insertion: &Amendment,
    removal: &Amendment,
    end: NodeEnd,
) -> bool {
    let (None, Some(added), Some(removed)) = (insertion.removed, insertion.added, removal.removed)
    else {
        return false;
    };
    // The node that is extended is the one that spans the seam between the old and the new text.
    let tree = sides.trees[insertion.party];
    let seam = tree.gap_at(match end {
        NodeEnd::Front => added.end(),
        NodeEnd::Back => added.start(),
    });
    let node = tree.node_around(Span::new(
        seam.start().saturating_sub(1),
        tree.text().len().min(seam.end() + 1),
    ));
    if node == NodeId::ROOT {
        return false;
    }
    let extended = tree[node].span.trimmed(tree.text());
    let far_end = match end {
        NodeEnd::Front if extended.start() >= added.start() => extended.end() - 1,
        NodeEnd::Back if extended.end() <= added.end() => extended.start(),
        // The node goes on beyond the insertion.
        NodeEnd::Front | NodeEnd::Back => return false,
    };
    let far_end_in_base = sides.deltas[insertion.party].counterpart(Side::New, far_end);
    removed.range().contains(&far_end_in_base)
}

/// The value, formula or block of code that an edit starts or ends in.
fn value_around(base: &Tree, edit: &Amendment) -> Option<NodeId> {
    let place = edit.place();
    let inside =
        value_at(base, place.start()).or_else(|| value_at(base, place.end().saturating_sub(1)));
    // An insertion also belongs to a value that it is appended to.
    if inside.is_none() && edit.is_insertion() {
        return value_at(base, place.start().saturating_sub(1));
    }
    inside
}

fn value_at(tree: &Tree, offset: usize) -> Option<NodeId> {
    let leaf = tree.leaf_at(offset);
    let parent = tree[leaf].parent;
    if tree.has(parent, Property::OneValue) && tree[leaf].kind != Kind::Layout {
        return Some(parent);
    }
    let container = match tree[leaf].kind {
        Kind::Verbatim => Kind::Code,
        Kind::Value => Kind::Formula,
        _ => return None,
    };
    Some(
        tree.enclosing(leaf, |kind| kind == container)
            .unwrap_or(leaf),
    )
}

/// The number or address around `offset`, without the quotes and stops at its ends.
///
/// That is any unbroken ASCII within one leaf that has a digit, a `/` or an `@`.
fn number_or_address_at(tree: &Tree, offset: usize) -> Option<Span> {
    let leaf = tree[tree.leaf_at(offset)].span;
    let bytes = tree.text().as_bytes();
    let start = offset - printable_length((leaf.start()..offset).rev().map(|at| bytes[at]));
    let end = offset + printable_length((offset..leaf.end()).map(|at| bytes[at]));
    // The signs at the front still count for this test, as those of `/etc` and `@name` should.
    let word = tree.text()[start..end].trim_end_matches(is_sign);
    if !word.contains(|c: char| c.is_ascii_digit() || c == '/' || c == '@') {
        return None;
    }
    let signs_in_front = word.len() - word.trim_start_matches(is_sign).len();
    Some(Span::new(start + signs_in_front, start + word.len()))
}

fn printable_length(bytes: impl Iterator<Item = u8>) -> usize {
    bytes
        .take(MAX_ADDRESS_BYTES)
        .take_while(u8::is_ascii_graphic)
        .count()
}

fn is_sign(c: char) -> bool {
    !c.is_ascii_alphanumeric()
}

/// What a word counts for, in characters of a script without spaces.
fn weight(word: &str) -> usize {
    if word.starts_with(tokens::is_unspaced) {
        1
    } else {
        CHARS_PER_WORD
    }
}

/// Whether `small` inserts whole sentences or blocks, and `large` puts in the same among others.
///
/// Less than a sentence does not count: "not allowed" holds "allowed", and says the opposite.
pub fn inserts_all_of(sides: &Sides<'_>, large: &Amendment, small: &Amendment) -> bool {
    let (None, Some(inserted), Some(added)) = (small.removed, small.added, large.added) else {
        return false;
    };
    let wanted: Vec<_> = small.added_tokens(sides).collect();
    let has_word = wanted.iter().any(|token| tokens::is_word(token));
    if !has_word || !small.starts_unit(sides) || !small.ends_unit(sides) {
        return false;
    }
    let wanted_setting = setting(sides.trees[small.party], inserted.start());
    let tree = sides.trees[large.party];
    let tokens: Vec<_> = tree.tokens_in(added).collect();
    tokens.windows(wanted.len()).any(|window| {
        let found = window[0].union(window[window.len() - 1]);
        let texts = window.iter().map(|token| token.of(tree.text()));
        texts.eq(wanted.iter().copied())
            && is_unit_edge(tree, found.start())
            && is_unit_edge(tree, found.end())
            && setting(tree, found.start()) == wanted_setting
    })
}

/// The kind of the leaf at `offset`, and whether it is in a comment.
///
/// The same words in code or in a comment do not say the same as in prose.
fn setting(tree: &Tree, offset: usize) -> (Kind, bool) {
    let leaf = tree.leaf_at(offset);
    (tree[leaf].kind, tree.is_commented(leaf))
}

/// Whether both only delete, and `large` takes out all that `small` does.
pub fn deletes_all_of(large: &Amendment, small: &Amendment) -> bool {
    large.added.is_none()
        && small.added.is_none()
        && small
            .removed
            .is_some_and(|removed| large.place().contains(removed))
}

/// Whether `small` changes only blanks, between tokens that `large` takes out.
pub fn replaces_blanks_of(large: &Amendment, small: &Amendment) -> bool {
    let is_inside =
        |removed: Span| removed.contains(small.spans.old) && removed.overlaps(small.spans.old);
    !small.has_content() && large.removed.is_some_and(is_inside)
}
