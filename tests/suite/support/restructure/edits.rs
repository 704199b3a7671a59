//! The two sides' edits to the model, and the documents that have both.

use super::model::{Block, Bullet, COLUMNS, Cover, Kind, Part, Section, Source, WRAPS};

/// The section in which the two edits meet.
const MIDDLE: usize = 1;

/// What one side does to the structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restructuring {
    NestItems,
    ChangeBullets,
    SwapColumns,
    Quote,
    CommentOut,
    DeleteSection,
}

/// What the other side does in or beside that structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Item,
    Row,
    Paragraph,
    Sentence,
    CodeLine,
    Rewrap,
}

/// The versions of one merge.
pub struct Documents {
    pub base: Vec<Section>,
    pub restructured: Vec<Section>,
    pub edited: Vec<Section>,
    /// The right results. There is none if the merge must conflict.
    pub accepted: Vec<Vec<Section>>,
}

/// Each restructuring with each edit that can meet it.
pub fn pairs() -> Vec<(Restructuring, Edit)> {
    use {Edit::*, Restructuring::*};
    let mut pairs = Vec::new();
    for restructuring in [
        NestItems,
        ChangeBullets,
        SwapColumns,
        Quote,
        CommentOut,
        DeleteSection,
    ] {
        for edit in [Item, Row, Paragraph, Sentence, CodeLine, Rewrap] {
            if !common_kinds(restructuring, edit).is_empty() {
                pairs.push((restructuring, edit));
            }
        }
    }
    pairs
}

/// The kinds of block at which both can be made.
fn common_kinds(restructuring: Restructuring, edit: Edit) -> Vec<Kind> {
    let mut kinds = match edit {
        Edit::Item => vec![Kind::List],
        Edit::Row => vec![Kind::Table],
        Edit::CodeLine => vec![Kind::Code],
        Edit::Sentence | Edit::Rewrap => vec![Kind::Paragraph, Kind::List],
        Edit::Paragraph => vec![Kind::Paragraph, Kind::List, Kind::Table, Kind::Code],
    };
    kinds.retain(|&kind| match restructuring {
        Restructuring::NestItems | Restructuring::ChangeBullets => kind == Kind::List,
        Restructuring::SwapColumns => kind == Kind::Table,
        _ => true,
    });
    kinds
}

/// A new document, with both edits made at or beside one of its blocks.
pub fn documents(restructuring: Restructuring, edit: Edit, source: &mut Source) -> Documents {
    let kind = source.pick(&common_kinds(restructuring, edit));
    let (base, focus) = source.document(kind);
    let patch = Patch::new(edit, &base[MIDDLE].blocks[focus], focus, source);
    let mut edited = base.clone();
    patch.apply(&mut edited[MIDDLE].blocks, focus);
    let mut restructured = base.clone();
    let columns = restructure(&mut restructured, restructuring, focus, source);
    let mut accepted = Vec::new();
    let section = &restructured[MIDDLE];
    if !section.is_deleted || edit == Edit::Rewrap {
        for blocks in patch.right_results(&section.blocks, focus, columns) {
            let mut both = restructured.clone();
            both[MIDDLE].blocks = blocks;
            accepted.push(both);
        }
    }
    Documents {
        base,
        restructured,
        edited,
        accepted,
    }
}

/// Restructures without changing any index. Returns the two columns swapped, if any were.
fn restructure(
    sections: &mut [Section],
    restructuring: Restructuring,
    focus: usize,
    source: &mut Source,
) -> Option<[usize; 2]> {
    let blocks = &mut sections[MIDDLE].blocks;
    match restructuring {
        Restructuring::NestItems => {
            let items = &mut blocks[focus].parts;
            let first = source.number(1..items.len());
            let last = source.number(first..items.len());
            for item in &mut items[first..=last] {
                item.is_nested = true;
            }
        }
        Restructuring::ChangeBullets => {
            blocks[focus].bullet = source.pick(&[Bullet::Other, Bullet::Number]);
        }
        Restructuring::SwapColumns => {
            let left = source.number(0..COLUMNS - 1);
            let right = source.number(left + 1..COLUMNS);
            for row in &mut blocks[focus].parts {
                row.texts.swap(left, right);
            }
            return Some([left, right]);
        }
        Restructuring::Quote => cover_run(blocks, focus, Cover::Quote, source),
        Restructuring::CommentOut => cover_run(blocks, focus, Cover::Comment, source),
        Restructuring::DeleteSection => {
            sections[source.pick(&[MIDDLE - 1, MIDDLE, MIDDLE, MIDDLE + 1])].is_deleted = true;
        }
    }
    None
}

/// Covers a run of blocks, which most often includes the one in focus.
fn cover_run(blocks: &mut [Block], focus: usize, cover: Cover, source: &mut Source) {
    let within = if source.one_in(4) {
        source.number(0..blocks.len())
    } else {
        focus
    };
    let run = source.number(0..within + 1)..=source.number(within..blocks.len());
    for block in &mut blocks[run] {
        block.cover = cover;
    }
}

/// An edit with its place and its text, so that it can be made to either version.
enum Patch {
    Block {
        at: usize,
        block: Block,
    },
    Part {
        at: usize,
        part: Part,
    },
    Sentence {
        part: usize,
        at: usize,
        text: String,
    },
    Wrap(Option<usize>),
}

impl Patch {
    fn new(edit: Edit, block: &Block, focus: usize, source: &mut Source) -> Patch {
        match edit {
            Edit::Paragraph => Patch::Block {
                at: focus + source.number(0..2),
                block: source.block(Kind::Paragraph),
            },
            Edit::Item | Edit::Row | Edit::CodeLine => {
                // A table's first row may be its header.
                let first = usize::from(edit == Edit::Row);
                Patch::Part {
                    at: source.number(first..block.parts.len() + 1),
                    part: source.part(block.kind),
                }
            }
            Edit::Sentence => {
                let part = source.number(0..block.parts.len());
                Patch::Sentence {
                    part,
                    at: source.number(0..block.parts[part].texts.len() + 1),
                    text: source.sentence(),
                }
            }
            // Every sentence is too long for a short line, so some line end does move.
            Edit::Rewrap if block.wrap != WRAPS[1] => Patch::Wrap(WRAPS[1]),
            Edit::Rewrap => Patch::Wrap(source.pick(&[WRAPS[0], WRAPS[2], WRAPS[3]])),
        }
    }

    fn apply(&self, blocks: &mut Vec<Block>, focus: usize) {
        match self {
            Patch::Block { at, block } => blocks.insert(*at, block.clone()),
            Patch::Part { at, part } => blocks[focus].parts.insert(*at, part.clone()),
            Patch::Sentence { part, at, text } => {
                blocks[focus].parts[*part].texts.insert(*at, text.clone());
            }
            Patch::Wrap(wrap) => blocks[focus].wrap = *wrap,
        }
    }

    /// Each defensible way to make this edit to the restructured blocks. None hides new text.
    fn right_results(
        &self,
        blocks: &[Block],
        focus: usize,
        columns: Option<[usize; 2]>,
    ) -> Vec<Vec<Block>> {
        let is_hidden = blocks[focus].cover == Cover::Comment;
        let mut patched = blocks.to_vec();
        self.apply(&mut patched, focus);
        let mut results = Vec::new();
        match *self {
            // A rewrap that is lost loses no text.
            Patch::Wrap(_) => results.extend([patched, blocks.to_vec()]),
            Patch::Sentence { .. } | Patch::Part { .. } if is_hidden => {}
            Patch::Sentence { .. } => results.push(patched),
            Patch::Block { at, .. } => {
                for neighbour in neighbours(blocks, at) {
                    patched[at].cover = neighbour.map_or(Cover::Bare, |block| block.cover);
                    if patched[at].cover != Cover::Comment {
                        results.push(patched.clone());
                    }
                }
            }
            Patch::Part { at, ref part } => {
                if let Some([left, right]) = columns {
                    patched[focus].parts[at].texts.swap(left, right);
                }
                results.extend(at_either_depth(&patched, focus, at));
                results.extend(outside_cover(blocks, focus, at, part));
            }
        }
        results
    }
}

/// The blocks with a new part at the depth of the one before it, and of the one after it.
fn at_either_depth(patched: &[Block], focus: usize, at: usize) -> [Vec<Block>; 2] {
    [at.wrapping_sub(1), at + 1].map(|neighbour| {
        let mut blocks = patched.to_vec();
        let parts = &mut blocks[focus].parts;
        parts[at].is_nested = parts.get(neighbour).is_some_and(|part| part.is_nested);
        blocks
    })
}

/// An item at the very edge of a quotation may stay outside, as a list of its own.
fn outside_cover(blocks: &[Block], focus: usize, at: usize, item: &Part) -> Option<Vec<Block>> {
    let list = &blocks[focus];
    let place = match at {
        _ if list.kind != Kind::List => return None,
        0 => focus,
        _ if at == list.parts.len() => focus + 1,
        _ => return None,
    };
    let [before, after] =
        neighbours(blocks, place).map(|block| block.map_or(Cover::Bare, |block| block.cover));
    if list.cover != Cover::Quote || before == after {
        return None;
    }
    let own_list = Block {
        parts: vec![item.clone()],
        cover: Cover::Bare,
        ..list.clone()
    };
    Some([&blocks[..place], &[own_list], &blocks[place..]].concat())
}

/// The blocks before and after a place.
fn neighbours(blocks: &[Block], at: usize) -> [Option<&Block>; 2] {
    [blocks[..at].last(), blocks.get(at)]
}
