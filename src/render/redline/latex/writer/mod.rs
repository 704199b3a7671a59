//! Copies the new version piece by piece, and puts the marks between its pieces.

mod arrivals;
mod departures;
mod structure;

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::align::{Alignment, Gone};
use super::lender::Lender;
use super::pieces::{Role, Version};
use super::places::{Place, places};
use super::struck::Old;
use super::unshown::Unshown;
use crate::span::Pair;

/// The redline, and what it leaves out. `additions` are left out too if nothing is marked.
pub fn write(
    versions: Pair<&Version>,
    alignment: &Alignment,
    additions: &[(usize, String)],
) -> (String, Unshown) {
    let lender = Lender::new(versions);
    let mut writer = Writer::new(versions, alignment, &lender);
    let mut slots = Vec::new();
    let mut gone = alignment.gone.iter().peekable();
    for index in 0..=versions.new.pieces.len() {
        for (_, code) in additions.iter().filter(|(at, _)| *at == index) {
            writer.copy_gap(index);
            slots.push((writer.out.len(), code));
        }
        while let Some((_, gone)) = gone.next_if(|(at, _)| *at <= index) {
            writer.queue(gone, index);
        }
        writer.note_new_structure(index);
        writer.write_queued(index);
        writer.write_piece(index);
    }
    let Writer {
        mut out, unshown, ..
    } = writer;
    if out != versions.new.source.text {
        for (offset, code) in slots.into_iter().rev() {
            out.insert_str(offset, code);
        }
    }
    (out, unshown)
}

struct Writer<'a, 't> {
    new: &'a Version<'t>,
    old: Old<'a, 't>,
    alignment: &'a Alignment,
    places: Vec<Place>,
    /// The end of each row of the old version's tables, by its start.
    old_rows: HashMap<usize, usize>,
    out: String,
    unshown: Unshown,
    /// How much of the new text has been written.
    copied: usize,
    /// The first piece that has not been written.
    next: usize,
    /// What is gone and waits for a place, and the rows that wait for the start of one.
    queue: VecDeque<Gone>,
    queued_rows: Vec<Gone>,
    /// Whether the next thing that a reader sees is to get a bar.
    wants_bar: bool,
    /// The moves whose new end has its label.
    labelled: HashSet<usize>,
    /// The old block that the next piece takes the place of.
    replaced: Option<usize>,
}

impl<'a, 't> Writer<'a, 't> {
    fn new(
        versions: Pair<&'a Version<'t>>,
        alignment: &'a Alignment,
        lender: &'a Lender<'a, 't>,
    ) -> Writer<'a, 't> {
        Writer {
            new: versions.new,
            old: Old {
                version: versions.old,
                lender,
            },
            alignment,
            places: places(versions.new),
            old_rows: versions.old.row_ends(),
            out: String::new(),
            unshown: Unshown::default(),
            copied: 0,
            next: 0,
            queue: VecDeque::new(),
            queued_rows: Vec::new(),
            wants_bar: false,
            labelled: HashSet::default(),
            replaced: None,
        }
    }

    /// Where a piece starts, or the text ends.
    fn offset(&self, index: usize) -> usize {
        let piece = self.new.pieces.get(index);
        piece.map_or(self.new.source.text.len(), |piece| piece.span.start())
    }

    /// Copies the blanks and comments before a piece.
    fn copy_gap(&mut self, index: usize) {
        self.copy_to(self.offset(index));
    }

    /// Copies some pieces as they are.
    fn copy(&mut self, pieces: Range<usize>) {
        self.copy_to(self.new.pieces[pieces.end - 1].span.end());
        self.next = pieces.end;
    }

    fn copy_to(&mut self, end: usize) {
        if self.copied < end {
            self.out += &self.new.source.text[self.copied..end];
            self.copied = end;
        }
    }

    fn is_inserted(&self, index: usize) -> bool {
        self.alignment.links.new.get(index) == Some(&None)
    }

    fn is_in_line(&self, index: usize) -> bool {
        self.new.role(index).is_some_and(Role::is_in_line)
    }
}
