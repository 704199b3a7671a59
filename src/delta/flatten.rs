//! Reads the delta tree from left to right, and writes the segments of each track.

use super::segments::{Segment, SegmentWriter};
use super::tree::{DeltaNode, DeltaTree, Fate};
use crate::matching::{Item, Matching, Part, Track};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree};

/// The segments of one track, and the bytes that they tile.
pub struct Flat {
    pub spans: Pair<Span>,
    pub segments: Vec<Segment>,
}

impl Flat {
    pub fn keeps_text(&self, trees: Pair<&Tree>) -> bool {
        let mut kept = self.segments.iter().filter(|segment| !segment.is_edit());
        kept.any(|segment| !segment.spans.new.is_blank(trees.new.text()))
    }
}

/// The main track, and then the track of each passage. One that nothing moved on is `None`.
pub fn flatten(trees: Pair<&Tree>, tree: &DeltaTree, matching: &Matching) -> Vec<Option<Flat>> {
    let mut reader = Reader {
        trees,
        tree,
        matching,
        writers: Vec::new(),
        open: Vec::new(),
    };
    reader
        .writers
        .resize_with(matching.passages.len() + 1, || None);
    reader.writers[0] = Some(SegmentWriter::new(trees, trees.map(Tree::whole)));
    for (index, node) in tree.nodes.iter().enumerate().skip(1) {
        reader.close_until(node.parent as usize);
        reader.read(node);
        reader.open.push(index);
    }
    let writers = reader.writers.into_iter();
    writers
        .map(|writer| {
            let writer = writer?;
            Some(Flat {
                spans: writer.bytes(),
                segments: writer.finish(),
            })
        })
        .collect()
}

struct Reader<'t, 'd> {
    trees: Pair<&'t Tree>,
    tree: &'d DeltaTree,
    matching: &'d Matching,
    writers: Vec<Option<SegmentWriter<'t>>>,
    /// The nodes above the next one, the root aside.
    open: Vec<usize>,
}

impl<'t> Reader<'t, '_> {
    fn read(&mut self, node: &DeltaNode) {
        self.arrive(node.track);
        if let Fate::MovedAway(track) = node.fate {
            let bytes = self.bytes_of(track).old;
            return self.writer(node.track).change_by_move(Side::Old, bytes);
        }
        match Pair::from_fn(|side| self.tree.part(node, side)) {
            Pair { new: Some(new), .. } if !new.is_leaf => self.read_start(new),
            Pair {
                old: Some(old),
                new: Some(new),
            } if self.are_linked(old, new) => {
                self.keep(node, Pair::new(old, new));
            }
            parts => {
                for side in Side::BOTH {
                    if let Some(leaf) =
                        parts[side].filter(|part| part.is_leaf && !part.items.is_empty())
                    {
                        let bytes = self.tokens(side, leaf.items);
                        self.writer(node.track).change(side, bytes);
                    }
                }
            }
        }
    }

    /// Starts a move's segments at its first node. To the track around it, all of it is new text.
    fn arrive(&mut self, mut track: Track) {
        let mut arrived = Vec::new();
        while let Some(passage) = track.passage()
            && self.writers[track.index()].is_none()
        {
            let bytes = self.bytes_of(track);
            self.writers[track.index()] = Some(SegmentWriter::new(self.trees, bytes));
            track = self.matching.passages[passage].around.new;
            arrived.push((track, bytes.new));
        }
        for (around, bytes) in arrived {
            self.writer(around).change_by_move(Side::New, bytes);
        }
    }

    fn close_until(&mut self, parent: usize) {
        while let Some(index) = self.open.pop_if(|top| *top != parent) {
            if let Some(part) = self.tree.part(&self.tree.nodes[index], Side::New) {
                self.read_end(part);
            }
        }
    }

    fn read_start(&mut self, part: &Part) {
        // A cell's bar goes with a deleted or inserted cell before it.
        let starts_at_bar = part.kind == Kind::Cell && self.trees.new.name(part.source).is_empty();
        if !starts_at_bar && let Some([start, _]) = part.ends() {
            self.cut_at(part.track, start);
        }
    }

    fn read_end(&mut self, part: &Part) {
        if let Some([_, end]) = part.ends() {
            self.cut_at(part.track, end);
        }
    }

    /// No mark runs across the start or the end of a node that both versions have.
    fn cut_at(&mut self, track: Track, new: usize) {
        if let Some(old) = self.matching.links.partner(Side::New, new) {
            let items = Pair::new(old, new);
            let offsets = Pair::from_fn(|side| self.matching.items[side][items[side]].span.start());
            self.writer(track).cut(offsets);
        }
    }

    /// Whether two leaves have the same tokens. Otherwise one was rewritten into the other.
    fn are_linked(&self, old: &Part, new: &Part) -> bool {
        let starts = Pair::new(old.items.start(), new.items.start());
        self.matching.links.joins(starts)
    }

    fn keep(&mut self, node: &DeltaNode, leaves: Pair<&Part>) {
        if !node.is_updated {
            let spans = Pair::from_fn(|side| self.tokens(side, leaves[side].items));
            return self.writer(node.track).keep(spans);
        }
        let matching = self.matching;
        let items = Pair::from_fn(|side| &matching.items[side][leaves[side].items.range()]);
        for (old, new) in std::iter::zip(items.old, items.new) {
            self.writer(node.track).keep(Pair::new(old.span, new.span));
        }
    }

    fn tokens(&self, side: Side, items: Span) -> Span {
        Item::bytes_of(&self.matching.items[side][items.range()])
    }

    fn bytes_of(&self, track: Track) -> Pair<Span> {
        match track.passage() {
            Some(index) => {
                Pair::from_fn(|side| self.tokens(side, self.matching.passages[index].items[side]))
            }
            None => self.trees.map(Tree::whole),
        }
    }

    fn writer(&mut self, track: Track) -> &mut SegmentWriter<'t> {
        let writer = self.writers[track.index()].as_mut();
        writer.expect("a track's writer is made at its first node")
    }
}
