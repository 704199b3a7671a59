//! The new version as it reads, with what the old one had put back where it stood.
//!
//! `strokes` cuts the two [readings](crate::reading) where the delta does, `place` puts the strokes
//! into blocks, and `tables` and `code` keep cells and lines apart. What changed without changing a
//! word is told in remarks: by `remarks` if the readings show it, and by `unseen` if only the
//! source does. The new version's blocks stay exactly as they are, so the result is as well formed
//! as a reading is.

mod code;
mod origins;
mod place;
mod remarks;
mod sources;
mod strokes;
mod tables;
mod unseen;

use std::borrow::Cow;

use crate::delta::Delta;
use crate::parse::Format;
use crate::reading::{BlockId, Content, Image, Role, Styles};
use crate::span::Side;
use sources::Sources;

pub struct Revision {
    /// The first is the document.
    pub blocks: Vec<MarkedBlock>,
}

pub struct MarkedBlock {
    pub role: Role,
    pub children: Vec<Child>,
    /// In plain words, what changed here besides the text.
    pub remarks: Vec<String>,
    /// What all of its text has, if there is one such.
    pub ink: Option<Ink>,
    /// Whether anything in it or below it changed.
    pub is_changed: bool,
    /// The version that has it, unless both do.
    pub only_in: Option<Side>,
    /// Blocks with a lower one start earlier in the two texts. A deleted paragraph that parted two
    /// lists comes after the one that they became, and has a rank between its items.
    pub rank: usize,
}

pub enum Child {
    Block(usize),
    Inline(Inline),
    MoveEnd(MoveEnd),
}

/// A stretch that looks the same throughout. Its text is always [`Content::Words`].
pub struct Inline {
    pub content: Content,
    pub look: Look,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Look {
    pub ink: Option<Ink>,
    pub styles: Styles,
    pub target: Option<String>,
    /// Whether a remark is about it.
    pub is_remarked: bool,
    /// In a blame, the index of its origin.
    pub written_by: Option<usize>,
    /// These three are only for [`Purpose::Tracking`]. The first is the old block that it stood in.
    pub origin: Option<BlockId>,
    /// The styles that kept text had, if they were others.
    pub earlier_styles: Option<Styles>,
    /// The number of the move that it is one end of. The old end is deleted text.
    pub passage: Option<usize>,
}

/// What a revision is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Moved text is shown once, at its new place.
    Reading,
    /// Each change can be rejected, so all the old text stands where it stood.
    Tracking,
}

/// What a mark says of the text in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Inserted,
    Deleted,
    Moved,
}

/// The label at one end of a move.
pub struct MoveEnd {
    pub number: usize,
    pub end: Side,
    pub text: String,
}

impl Revision {
    /// `is_replaced` says whether the file behind an image is another in the new version.
    pub fn new(
        format: &Format,
        delta: &Delta,
        purpose: Purpose,
        is_replaced: &dyn Fn(&Image) -> bool,
    ) -> Revision {
        let trees = delta.trees();
        let sources = Sources {
            trees,
            readings: trees.map(|tree| format.reading(tree)),
        };
        let mut events = strokes::events(delta, &sources, purpose, is_replaced);
        let mut remarks = remarks::of_readings(&mut events, &sources);
        unseen::add_remarks(&mut remarks, &events, &sources);
        let mut revision = place::place(delta, &sources, &events, purpose);
        for (block, remark) in remarks.list {
            let said = &mut revision.blocks[block.index()].remarks;
            if said.first() != Some(&remark) {
                said.push(remark);
            }
        }
        tables::line_up(&mut revision);
        for block in revision
            .blocks
            .iter_mut()
            .filter(|block| block.role == Role::Code && purpose == Purpose::Reading)
        {
            code::part_lines(block);
        }
        revision.sum_up(0);
        revision
    }

    /// The blocks directly below one.
    pub fn below(&self, block: usize) -> impl Iterator<Item = usize> {
        let children = self.blocks[block].children.iter();
        children.filter_map(|child| match child {
            Child::Block(id) => Some(*id),
            _ => None,
        })
    }

    /// The words of a block of text in the new version, or in the old if it is gone.
    pub fn words(&self, block: usize) -> String {
        let block = &self.blocks[block];
        let mut text = String::new();
        for child in &block.children {
            if let Child::Inline(Inline { content, look }) = child
                && (look.ink != Some(Ink::Deleted) || block.ink == look.ink)
            {
                text += &words_of(content);
            }
        }
        text
    }

    /// Sets `ink` and `is_changed` of a block and all below it. Returns the inks of its text.
    fn sum_up(&mut self, id: usize) -> Vec<Option<Ink>> {
        let mut inks = Vec::new();
        let mut is_changed = !self.blocks[id].remarks.is_empty();
        for index in 0..self.blocks[id].children.len() {
            match &self.blocks[id].children[index] {
                &Child::Block(child) => {
                    let below = self.sum_up(child);
                    is_changed |= self.blocks[child].is_changed;
                    if !matches!(self.blocks[child].role, Role::Aside(_)) {
                        inks.extend(below);
                    }
                }
                Child::Inline(inline) if inline.is_blank() => {
                    is_changed |= self.blocks[id].role.keeps_blanks() && inline.look.ink.is_some();
                }
                Child::Inline(inline) => {
                    is_changed |= inline.look.ink.is_some();
                    inks.push(inline.look.ink);
                }
                Child::MoveEnd(_) => is_changed = true,
            }
        }
        inks.dedup();
        inks.truncate(2);
        let block = &mut self.blocks[id];
        block.ink = if let [only] = inks[..] { only } else { None };
        block.is_changed = is_changed;
        inks
    }
}

impl MarkedBlock {
    fn new(role: Role, only_in: Option<Side>) -> MarkedBlock {
        MarkedBlock {
            role,
            children: Vec::new(),
            remarks: Vec::new(),
            ink: None,
            is_changed: false,
            only_in,
            rank: 0,
        }
    }
}

impl Inline {
    pub fn is_blank(&self) -> bool {
        match &self.content {
            Content::Words(words) => words.trim_ascii().is_empty(),
            content => *content == Content::Nothing,
        }
    }
}

/// What stands for some content in a line of plain text.
fn words_of(content: &Content) -> Cow<'_, str> {
    match content {
        Content::Words(words) => words.into(),
        Content::Formula(formula) => formula.tex.replace(['\\', '{', '}'], "").into(),
        Content::Image(_) => "(image)".into(),
        Content::LineBreak => " ".into(),
        _ => "".into(),
    }
}
