//! Fits the delta's links to what TeX prints: links markup that the delta let go, and lets go of
//! what two versions share by chance.

use std::ops::Range;

use foldhash::HashSet;

use super::super::pieces::{Holder, Role};
use super::{Aligner, Gone};
use crate::delta::Delta;
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side};

/// When a font comes or goes around at most this many pieces, they are shown in both fonts.
const MOST_RESTYLED: usize = 12;

/// Enough to compare two preambles of thousands of lines.
const PREAMBLE_STEPS: usize = 50_000_000;

impl Aligner<'_, '_> {
    /// Links the preambles afresh. To the delta they are prose, in which an unchanged title may be
    /// part of a rewritten passage.
    pub(super) fn link_preambles(&mut self) {
        let ends = self.versions.map(|version| {
            version
                .source
                .document
                .map(|begin| version.first_from(begin) + 1)
        });
        let (Some(old_end), Some(new_end)) = (ends.old, ends.new) else {
            return;
        };
        let ends = Pair::new(old_end, new_end);
        for side in Side::BOTH {
            self.unlink(side, 0..ends[side]);
        }
        self.stays_together.fill(false);
        self.moves[..ends.new].fill(0);
        let texts = Pair::from_fn(|side| {
            let version = self.versions[side];
            version.pieces[..ends[side]]
                .iter()
                .map(|piece| version.source.uncommented(piece.span))
        });
        for pair in sequence::common(texts, &mut Budget(PREAMBLE_STEPS)) {
            self.relink(pair);
        }
    }

    /// A holder that lives on keeps its own closing piece, and no other's.
    pub(super) fn unlink_stray_closers(&mut self) {
        for side in Side::BOTH {
            let (own, other) = (self.versions[side], self.versions[side.other()]);
            for (index, piece) in own.pieces.iter().enumerate() {
                if let (Role::Open(_), Some(partner)) = (piece.role, self.links[side][index])
                    && self.links[side][piece.end - 1] != Some(other.pieces[partner].end - 1)
                {
                    self.unlink(side, piece.end - 1..piece.end);
                }
            }
        }
    }

    /// Links the equal pieces at the two ends of a change. The delta has no tokens for blank lines,
    /// and may cut a formula or a command elsewhere than we do.
    pub(super) fn link_equal_ends(&mut self, delta: &Delta) {
        let run_ends = self.inserted_run_ends();
        let row_ends = self.versions.old.row_ends();
        for (at, gone) in self.gone(delta) {
            let Gone::Pieces(mut old) = gone else {
                continue;
            };
            // A row that went with its `\\` is another record than the one in its place.
            if row_ends.get(&old.start).is_some_and(|&end| end < old.end) {
                continue;
            }
            let mut new = at..run_ends[at];
            while !old.is_empty() && !new.is_empty() && self.link_markup(old.start, new.start) {
                (old.start, new.start) = (old.start + 1, new.start + 1);
            }
            while !old.is_empty() && !new.is_empty() && self.link_markup(old.end - 1, new.end - 1) {
                (old.end, new.end) = (old.end - 1, new.end - 1);
            }
            let pairs = old
                .clone()
                .zip(new.clone())
                .map(|(old, new)| Pair::new(old, new));
            if old.len() == new.len() && pairs.clone().all(|pair| self.read_the_same(pair)) {
                for pair in pairs {
                    self.relink(pair);
                }
            } else {
                self.link_skeletons(Pair::new(old, new));
            }
        }
    }

    /// Where text was replaced in the same cells or arguments, links what parts them. Each old text
    /// then stands beside the new one.
    fn link_skeletons(&mut self, runs: Pair<Range<usize>>) {
        let skeleton = |side: Side| {
            let version = self.versions[side];
            runs[side].clone().filter(move |&index| {
                !version.pieces[index].role.is_visible() && version.pieces[index].role != Role::Par
            })
        };
        let (mut old, mut new) = (skeleton(Side::Old), skeleton(Side::New));
        let mut pairs = Vec::new();
        loop {
            match (old.next(), new.next()) {
                (Some(old), Some(new)) if self.read_the_same(Pair::new(old, new)) => {
                    pairs.push(Pair::new(old, new))
                }
                (None, None) => break,
                _ => return,
            }
        }
        let parts_text = |pair: &Pair<usize>| {
            matches!(
                self.versions.new.role(pair.new),
                Some(Role::NextCell | Role::Open(Holder::Cells | Holder::Caption))
            )
        };
        // Unlinked, the old text of the next argument would be struck out inside this one.
        let leaves_argument = pairs
            .first()
            .is_some_and(|pair| self.versions.new.role(pair.new) == Some(Role::Close));
        if leaves_argument || pairs.iter().any(parts_text) {
            for pair in pairs {
                self.relink(pair);
            }
        }
    }

    /// Links two pieces that the delta did not, if they are equal.
    fn relink(&mut self, pair: Pair<usize>) -> bool {
        let is_linked = self.link_if_equal(pair);
        self.is_relinked[pair.old] |= is_linked;
        is_linked
    }

    /// Whether equal words are one word is for the delta to say.
    fn link_markup(&mut self, old: usize, new: usize) -> bool {
        self.versions.old.role(old) != Some(Role::Word) && self.relink(Pair::new(old, new))
    }

    /// For each new index, the first piece from there on that lives on.
    fn inserted_run_ends(&self) -> Vec<usize> {
        let mut ends: Vec<usize> = (0..=self.links.new.len()).collect();
        for index in (0..self.links.new.len()).rev() {
            if self.links.new[index].is_none() {
                ends[index] = ends[index + 1];
            }
        }
        ends
    }

    /// Lets go of what two versions share by chance, where a reader would rather see a whole go and
    /// another come.
    pub(super) fn unlink_wholes(&mut self, side: Side) {
        let version = self.versions[side];
        let kept = self.kept_before(side);
        let other_keys: HashSet<&str> = self.versions[side.other()].entry_keys().collect();
        for (index, piece) in version.pieces.iter().enumerate() {
            let is_lone = self.links[side][index].is_none();
            let whole = match piece.role {
                Role::Open(Holder::Font) if is_lone && piece.end - index <= MOST_RESTYLED + 2 => {
                    index..piece.end
                }
                Role::Open(Holder::Table | Holder::Float | Holder::Footnote)
                    if kept[index] == kept[piece.end] && !self.has_same_shape(side, index) =>
                {
                    index..piece.end
                }
                Role::Item
                    if version
                        .entry_key(index)
                        .is_some_and(|key| !other_keys.contains(key)) =>
                {
                    let entry = index..version.item_end(index);
                    // An entry that keeps nearly all its words has only had its key changed.
                    if 5 * (kept[entry.end] - kept[index]) >= 4 * version.count_visible(&entry) {
                        continue;
                    }
                    entry
                }
                _ => continue,
            };
            self.unlink(side, whole);
        }
    }

    /// Whether a holder lives on with as many pieces, as a table does whose every number changed.
    fn has_same_shape(&self, side: Side, open: usize) -> bool {
        let length = |side: Side, open: usize| self.versions[side].pieces[open].end - open;
        let is_table = self.versions[side].role(open) == Some(Role::Open(Holder::Table));
        self.links[side][open]
            .is_some_and(|other| !is_table || length(side.other(), other) == length(side, open))
    }

    fn unlink(&mut self, side: Side, pieces: Range<usize>) {
        if side == Side::Old {
            self.stays_together[pieces.start + 1..pieces.end].fill(true);
        }
        for index in pieces {
            if let Some(other) = self.links[side][index].take() {
                self.links[side.other()][other] = None;
            }
        }
    }
}
