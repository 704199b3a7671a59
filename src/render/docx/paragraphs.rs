//! Writes paragraphs with their tracked changes.
//!
//! A paragraph's mark is tracked by where the old paragraphs ended, so that rejecting all changes
//! also undoes a split or a join.

use foldhash::HashSet;

use super::blocks::INDENT;
use super::moves;
use crate::container::word::xml::Element;
use crate::reading::{BlockId, Style, Styles};
use crate::render::revision::{Child, Ink, Look, Revision};
use crate::span::{Pair, Side};

pub enum Block {
    Paragraph(Paragraph),
    /// With its rank.
    Table(Element, usize),
}

#[derive(Default)]
pub struct Paragraph {
    pub properties: Vec<Element>,
    pub pieces: Vec<Piece>,
    /// That of its block in the revision.
    pub rank: usize,
}

/// The content of one run, or else one formula or one end of a comment.
pub struct Piece {
    pub content: Vec<Element>,
    pub fate: Fate,
    pub look: Look,
    /// The id of its link's relationship.
    pub link: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    /// Only one version has it.
    Only(Side),
}

/// Gives out the tracked changes of one file.
pub struct Tracker<'t> {
    pub author: &'t str,
    last_id: usize,
    /// The numbers of the moves that have text at both their ends.
    moves: HashSet<usize>,
}

impl Block {
    pub fn rank(&self) -> usize {
        match self {
            Block::Paragraph(paragraph) => paragraph.rank,
            Block::Table(_, rank) => *rank,
        }
    }
}

impl Fate {
    pub fn of(ink: Option<Ink>) -> Fate {
        match ink {
            None => Fate::Kept,
            Some(Ink::Deleted) => Fate::Only(Side::Old),
            Some(Ink::Inserted | Ink::Moved) => Fate::Only(Side::New),
        }
    }

    fn is_in(self, side: Side) -> bool {
        self != Fate::Only(side.other())
    }
}

impl Piece {
    pub fn new(content: Vec<Element>, fate: Fate, styles: Styles) -> Piece {
        let look = Look {
            styles,
            ..Look::default()
        };
        Piece {
            content,
            fate,
            look,
            link: None,
        }
    }

    /// The start, the end or the reference of a comment.
    pub fn anchor(element: Element) -> Piece {
        Piece::new(vec![element], Fate::Kept, Styles::default())
    }

    fn is_solid(&self) -> bool {
        let is_solid = |element: &Element| match element.is("w:t") {
            true => !element.text.trim_ascii().is_empty(),
            false => !element.name.starts_with("w:comment"),
        };
        self.content.iter().any(is_solid)
    }
}

impl Paragraph {
    /// Gives it the bullet or the number of a list, unless an inner list has done so.
    pub fn make_item(&mut self, list: usize, level: usize) {
        if self.properties.iter().any(|own| own.is("w:numPr")) {
            return;
        }
        let numbering = [("w:ilvl", level), ("w:numId", list)]
            .map(|(name, number)| Element::valued(name, number.to_string()));
        let at = usize::from(
            self.properties
                .first()
                .is_some_and(|own| own.is("w:pStyle")),
        );
        self.properties
            .insert(at, Element::new("w:numPr").holding(numbering));
        if let Some(indentation) = self.properties.iter_mut().find(|own| own.is("w:ind")) {
            indentation.set("w:hanging", (INDENT * 3 / 4).to_string());
        }
    }

    /// The old blocks that its text stood in.
    fn origins(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let old = self
            .pieces
            .iter()
            .filter(|piece| piece.is_solid() && piece.fate.is_in(Side::Old));
        old.filter_map(|piece| piece.look.origin)
    }

    /// What becomes of its mark, given the old block in which the old text goes on after it.
    fn fate(&self, next_origin: Option<BlockId>) -> Fate {
        let has = |side: Side| {
            self.pieces
                .iter()
                .any(|piece| piece.is_solid() && piece.fate.is_in(side))
        };
        let was_split = next_origin.is_some() && next_origin == self.origins().next_back();
        match (has(Side::Old), has(Side::New)) {
            (true, false) => Fate::Only(Side::Old),
            (false, true) => Fate::Only(Side::New),
            _ if was_split => Fate::Only(Side::New),
            _ => Fate::Kept,
        }
    }
}

/// A paragraph of plain text.
pub fn plain(words: &str) -> Block {
    Block::Paragraph(Paragraph {
        pieces: vec![Piece::new(
            text(words, false),
            Fate::Kept,
            Styles::default(),
        )],
        ..Paragraph::default()
    })
}

/// The content of a run. Unless it `keeps_blanks`, any run of them is one space.
pub fn text(words: &str, keeps_blanks: bool) -> Vec<Element> {
    if !keeps_blanks {
        let mut collapsed = String::with_capacity(words.len());
        for character in words.chars() {
            match character.is_ascii_whitespace() {
                true if collapsed.ends_with(' ') => {}
                true => collapsed.push(' '),
                false => collapsed.push(character),
            }
        }
        return vec![Element::of_text("w:t", &collapsed)];
    }
    let mut content = Vec::new();
    for part in words.replace('\r', "").split_inclusive(['\n', '\t']) {
        let plain = part.trim_end_matches(['\n', '\t']);
        content.extend((!plain.is_empty()).then(|| Element::of_text("w:t", plain)));
        match &part[plain.len()..] {
            "\n" => content.push(Element::new("w:br")),
            "\t" => content.push(Element::new("w:tab")),
            _ => {}
        }
    }
    content
}

/// Drops the blanks at the ends of a paragraph. Deleted ones stay, since they may part two words of
/// the old text.
pub fn trim(pieces: &mut Vec<Piece>) {
    let Some(first) = pieces.iter().position(Piece::is_solid) else {
        return pieces.clear();
    };
    let is_new = |piece: &Piece| piece.fate != Fate::Only(Side::Old);
    while pieces
        .pop_if(|last| !last.is_solid() && is_new(last))
        .is_some()
    {}
    pieces.drain(..pieces[..first].iter().take_while(|own| is_new(own)).count());
    if let Some(text) = pieces
        .first_mut()
        .filter(|own| is_new(own))
        .and_then(|own| own.content.first_mut())
    {
        text.text = text.text.trim_ascii_start().to_owned();
    }
    if let Some(text) = pieces
        .last_mut()
        .filter(|own| is_new(own))
        .and_then(|own| own.content.last_mut())
    {
        text.text.truncate(text.text.trim_ascii_end().len());
    }
}

impl<'t> Tracker<'t> {
    pub fn new(revision: &Revision, author: &'t str) -> Tracker<'t> {
        let mut ends = Pair::<HashSet<usize>>::default();
        for child in revision.blocks.iter().flat_map(|block| &block.children) {
            if let Child::Inline(inline) = child
                && let (Fate::Only(side), false) = (Fate::of(inline.look.ink), inline.is_blank())
            {
                ends[side].extend(inline.look.passage);
            }
        }
        let moves = &ends.old & &ends.new;
        Tracker {
            author,
            last_id: 0,
            moves,
        }
    }

    /// The elements of a body, a cell, a note or a comment. They end in a paragraph.
    pub fn story(&mut self, mut blocks: Vec<Block>) -> Vec<Element> {
        blocks.sort_by_key(Block::rank);
        let mut fates = Vec::new();
        let mut next_origin = None;
        for block in blocks.iter().rev() {
            if let Block::Paragraph(paragraph) = block {
                fates.push(paragraph.fate(next_origin));
                next_origin = paragraph.origins().next().or(next_origin);
            } else {
                next_origin = None;
            }
        }
        let mut out: Vec<Element> = Vec::new();
        for block in blocks {
            match block {
                Block::Paragraph(own) => {
                    self.add_paragraph(own, fates.pop().unwrap_or(Fate::Kept), &mut out)
                }
                // Word would make one table of two that touch.
                Block::Table(table, _) if out.last().is_some_and(|last| last.is("w:tbl")) => {
                    out.extend([Element::new("w:p"), table])
                }
                Block::Table(table, _) => out.push(table),
            }
        }
        if out.last().is_none_or(|last| !last.is("w:p")) {
            out.push(Element::new("w:p"));
        }
        out
    }

    /// An id that no change has.
    pub fn next_id(&mut self) -> String {
        self.last_id += 1;
        self.last_id.to_string()
    }

    /// The element that tracks a row or a mark.
    pub fn revision(&mut self, fate: Fate) -> Option<Element> {
        match fate {
            Fate::Kept => None,
            Fate::Only(side) => Some(self.change(Pair::new("w:del", "w:ins")[side])),
        }
    }

    /// Where two old paragraphs were joined, a deleted mark stands between their texts.
    fn add_paragraph(&mut self, paragraph: Paragraph, fate: Fate, out: &mut Vec<Element>) {
        let mut content = Vec::new();
        let mut origin = None;
        for piece in paragraph.pieces {
            if piece.is_solid() && piece.fate.is_in(Side::Old) && piece.look.origin.is_some() {
                if origin.is_some() && origin != piece.look.origin {
                    let earlier = std::mem::take(&mut content);
                    out.push(self.paragraph(&paragraph.properties, earlier, Fate::Only(Side::Old)));
                }
                origin = piece.look.origin;
            }
            content.push(piece);
        }
        out.push(self.paragraph(&paragraph.properties, content, fate));
    }

    fn paragraph(&mut self, properties: &[Element], pieces: Vec<Piece>, fate: Fate) -> Element {
        let mark = self
            .revision(fate)
            .map(|revision| Element::new("w:rPr").holding([revision]));
        let properties = Element::new("w:pPr").holding(properties.iter().cloned().chain(mark));
        let mut paragraph = Element::new("w:p").holding([properties]);
        for piece in pieces {
            self.add_piece(piece, &mut paragraph.children);
        }
        paragraph
    }

    fn add_piece(&mut self, piece: Piece, out: &mut Vec<Element>) {
        let Piece {
            mut content,
            fate,
            look,
            link,
        } = piece;
        let number = look.passage.filter(|number| self.moves.contains(number));
        if fate == Fate::Only(Side::Old) && number.is_none() {
            for text in content.iter_mut().filter(|own| own.is("w:t")) {
                text.name = "w:delText".into();
            }
        }
        let stands_alone =
            |own: &Element| own.name.starts_with("m:") || own.name.starts_with("w:commentRange");
        if !content.iter().any(stands_alone) {
            let properties = self.run_properties(&look, link.is_some());
            content = vec![Element::new("w:r").holding(properties).holding(content)];
        }
        content = match (fate, number) {
            (Fate::Only(side), Some(number)) => {
                let end = self.change(Pair::new("w:moveFrom", "w:moveTo")[side]);
                vec![end.with(moves::NUMBER, number.to_string()).holding(content)]
            }
            _ => match self.revision(fate) {
                Some(revision) => vec![revision.holding(content)],
                None => content,
            },
        };
        match (link, out.last_mut()) {
            (None, _) => out.append(&mut content),
            (Some(id), Some(last)) if last.get("r:id") == Some(&id) => {
                last.children.append(&mut content)
            }
            (Some(id), _) => out.push(
                Element::new("w:hyperlink")
                    .with("r:id", id)
                    .holding(content),
            ),
        }
    }

    fn run_properties(&mut self, look: &Look, is_link: bool) -> Option<Element> {
        let mut properties = run_properties(look.styles, is_link);
        if let Some(earlier) = look.earlier_styles {
            let change = self
                .change("w:rPrChange")
                .holding([run_properties(earlier, is_link)]);
            properties.children.push(change);
        }
        (!properties.children.is_empty()).then_some(properties)
    }

    fn change(&mut self, name: &str) -> Element {
        let change = Element::new(name).with("w:id", self.next_id());
        change.with("w:author", self.author)
    }
}

/// They are listed in the order that the schema asks for.
fn run_properties(styles: Styles, is_link: bool) -> Element {
    let has = |style: Style| styles.with(style) == styles;
    let style = match is_link {
        true => Some("Hyperlink"),
        false if has(Style::Code) => Some("VerbatimChar"),
        false => has(Style::Placeholder).then_some("PlaceholderText"),
    };
    let position = match has(Style::Raised) {
        true => Some("superscript"),
        false => has(Style::Lowered).then_some("subscript"),
    };
    let switches = [
        (Style::Bold, "w:b"),
        (Style::Italic, "w:i"),
        (Style::SmallCapitals, "w:smallCaps"),
        (Style::Struck, "w:strike"),
    ];
    Element::new("w:rPr")
        .holding(style.map(|id| Element::valued("w:rStyle", id)))
        .holding(
            switches
                .iter()
                .filter(|(style, _)| has(*style))
                .map(|(_, name)| Element::new(name)),
        )
        .holding(has(Style::Underlined).then(|| Element::valued("w:u", "single")))
        .holding(position.map(|position| Element::valued("w:vertAlign", position)))
}
