//! Lays out the blocks of a revision as Word has them: paragraphs with a style, and tables.

use foldhash::{HashMap, HashSet};

use super::paragraphs::{self, Block, Fate, Paragraph, Piece, Tracker};
use super::parts::{Parts, TEXT_WIDTH};
use super::{math, moves, objects};
use crate::container::Enclosure;
use crate::container::word::xml::Element;
use crate::reading::{Alignment, CellShape, Content, Role, Style, Styles};
use crate::render::images::{self, Images};
use crate::render::math::Math;
use crate::render::revision::{Child, Inline, Look, MarkedBlock, Revision};

/// How far each level of a list or a quotation is indented, in twentieths of a point.
pub const INDENT: usize = 480;
/// Word has this many levels of headings and of lists.
pub const LEVELS: usize = 9;
/// Each mark of a footnote gets a copy of it, up to this many. The others are raised text.
const MOST_COPIES: usize = 4;

pub struct Writer<'w> {
    revision: &'w Revision,
    images: &'w Images<'w>,
    math: Math,
    tracker: Tracker<'w>,
    pub parts: Parts,
    /// The footnotes that marks elsewhere point to, by label.
    notes: HashMap<&'w str, Note>,
    /// The level of the highest heading, which is written as the first.
    top_level: u8,
}

#[derive(Default)]
struct Note {
    /// A deleted one and a new one may have the same label.
    blocks: Vec<usize>,
    copies: usize,
}

/// What the blocks around a paragraph give to it.
#[derive(Clone, Copy, Default)]
struct Context {
    style: Option<&'static str>,
    indent: usize,
    list_depth: usize,
    alignment: Option<&'static str>,
    is_bold: bool,
    /// A note or a comment can hold neither.
    is_in_note: bool,
    /// A note that comes or goes with its mark does so as a whole.
    forced: Option<Fate>,
}

impl<'w> Writer<'w> {
    pub fn new(revision: &'w Revision, images: &'w Images<'w>, author: &'w str) -> Writer<'w> {
        let levels = revision.blocks.iter().filter_map(|block| match block.role {
            Role::Heading(level @ 1..) => Some(level),
            _ => None,
        });
        Writer {
            revision,
            images,
            math: Math::new(),
            tracker: Tracker::new(revision, author),
            parts: Parts::default(),
            notes: marked_notes(revision),
            top_level: levels.min().unwrap_or(1),
        }
    }

    pub fn body(&mut self) -> Element {
        let mut blocks = Vec::new();
        self.block(0, Context::default(), &mut blocks);
        let mut body = Element::new("w:body").holding(self.tracker.story(blocks));
        moves::add_ranges(&mut body, &mut self.tracker);
        body
    }

    fn block(&mut self, id: usize, around: Context, out: &mut Vec<Block>) {
        let block = &self.revision.blocks[id];
        let first = out.len();
        let inner = Context {
            indent: around.indent + 1,
            ..around
        };
        match &block.role {
            role if role.holds_text() => self.paragraph(id, around, out),
            Role::Aside(name) if block.is_changed && !around.is_in_note => {
                self.aside(name, id, out)
            }
            Role::Aside(_) => return,
            Role::Footnote(label) if self.notes.contains_key(label.as_str()) => return,
            Role::List(start) => self.list(id, *start, around, out),
            Role::Table => self.table(id, around, out),
            Role::Quote => self.below(
                id,
                Context {
                    style: Some("Quote"),
                    ..inner
                },
                out,
            ),
            Role::Definition => self.below(id, inner, out),
            Role::Callout(title) | Role::Footnote(title) => {
                out.extend((!title.is_empty()).then(|| title_paragraph(title, block, inner)));
                self.below(id, inner, out);
            }
            _ => self.below(id, around, out),
        }
        for remark in block.remarks.iter().filter(|_| !around.is_in_note) {
            let text = paragraphs::plain(remark);
            self.comment(vec![text], first, out);
        }
    }

    fn below(&mut self, id: usize, context: Context, out: &mut Vec<Block>) {
        for child in self.revision.below(id) {
            self.block(child, context, out);
        }
    }

    fn paragraph(&mut self, id: usize, context: Context, out: &mut Vec<Block>) {
        let block = &self.revision.blocks[id];
        let mut pieces = Vec::new();
        let mut asides = Vec::new();
        for child in &block.children {
            match child {
                Child::Inline(inline) => pieces.extend(self.piece(inline, &block.role, context)),
                &Child::Block(note)
                    if matches!(self.revision.blocks[note].role, Role::Footnote(_))
                        && !context.is_in_note =>
                {
                    let fate = context
                        .forced
                        .unwrap_or(Fate::of(self.revision.blocks[note].ink));
                    pieces.push(self.footnote(&[note], fate));
                }
                &Child::Block(other) => asides.push(other),
                Child::MoveEnd(_) => {}
            }
        }
        if !block.role.keeps_blanks() {
            paragraphs::trim(&mut pieces);
        }
        // The paragraph's own end stands for the last line end of code.
        if let Some(last) = pieces
            .last_mut()
            .filter(|last| last.content.len() > 1 || last.fate == Fate::Kept)
        {
            last.content
                .pop_if(|own| own.is("w:br") && block.role.keeps_blanks());
        }
        pieces.retain(|piece| !piece.content.is_empty());
        if !pieces.is_empty() {
            let properties = self.properties(&block.role, context);
            out.push(Block::Paragraph(Paragraph {
                properties,
                pieces,
                rank: block.rank,
            }));
        }
        for aside in asides {
            self.block(aside, context, out);
        }
    }

    fn properties(&self, role: &Role, context: Context) -> Vec<Element> {
        let style = match role {
            Role::Heading(0) => Some("Heading4".to_owned()),
            Role::Heading(level) => Some(format!(
                "Heading{}",
                LEVELS.min(usize::from(level - self.top_level) + 1)
            )),
            Role::Code => Some("SourceCode".to_owned()),
            Role::Caption => Some("Caption".to_owned()),
            Role::Term => Some("Term".to_owned()),
            _ => context.style.map(str::to_owned),
        };
        let mut properties = Vec::from_iter(style.map(|style| Element::valued("w:pStyle", style)));
        properties.extend(indentation(context));
        properties.extend(context.alignment.map(|side| Element::valued("w:jc", side)));
        properties
    }

    fn piece(&mut self, inline: &'w Inline, role: &Role, context: Context) -> Option<Piece> {
        let own = Fate::of(inline.look.ink);
        let mut look = inline.look.clone();
        let fate = match context.forced {
            Some(forced) if own != Fate::Kept && own != forced => return None,
            Some(forced) => forced,
            None => own,
        };
        // Word tracks moves only in the body.
        look.passage = look.passage.filter(|_| !context.is_in_note);
        if context.is_bold {
            look.styles = look.styles.with(Style::Bold);
            look.earlier_styles = look.earlier_styles.map(|styles| styles.with(Style::Bold));
        }
        let content = match &inline.content {
            Content::Words(words) => paragraphs::text(words, role.keeps_blanks()),
            Content::NoteMark(label)
                if let Some(piece) = self.marked_note(label, fate, context) =>
            {
                return Some(piece);
            }
            Content::NoteMark(label) => {
                look.styles = look.styles.with(Style::Raised);
                paragraphs::text(label, false)
            }
            Content::Formula(formula) => match self
                .math
                .converted(formula)
                .and_then(|own| math::from_mathml(&own, formula.is_displayed))
            {
                Some(element) => vec![element],
                None => in_style(&mut look, Style::Code, &formula.tex, false),
            },
            Content::Image(image) => match self.images.content(image, inline.look.ink) {
                Some(Enclosure::Text(text)) => in_style(
                    &mut look,
                    Style::Code,
                    &format!("{}\n", text.trim_end()),
                    true,
                ),
                Some(Enclosure::Image(bytes))
                    if let Some(drawing) =
                        objects::picture(&bytes, &image.description, &mut self.parts) =>
                {
                    vec![drawing]
                }
                _ => in_style(
                    &mut look,
                    Style::Placeholder,
                    &format!("[{}]", images::named(image)),
                    false,
                ),
            },
            Content::LineBreak => vec![Element::new("w:br")],
            Content::Rule => vec![objects::rule()],
            Content::Text(_) | Content::Nothing => return None,
        };
        let link = look
            .target
            .as_deref()
            .and_then(|target| self.parts.link(target));
        Some(Piece {
            content,
            fate,
            look,
            link,
        })
    }

    fn marked_note(&mut self, label: &str, fate: Fate, context: Context) -> Option<Piece> {
        let note = self
            .notes
            .get_mut(label)
            .filter(|note| note.copies < MOST_COPIES && !context.is_in_note)?;
        note.copies += 1;
        let blocks = note.blocks.clone();
        Some(self.footnote(&blocks, fate))
    }

    /// Writes a footnote, and returns its mark.
    fn footnote(&mut self, blocks: &[usize], fate: Fate) -> Piece {
        let context = Context {
            style: Some("FootnoteText"),
            is_in_note: true,
            forced: (fate != Fate::Kept).then_some(fate),
            ..Context::default()
        };
        let raised = Styles::default().with(Style::Raised);
        let mut story = Vec::new();
        for &block in blocks {
            self.below(block, context, &mut story);
        }
        if let Some(Block::Paragraph(first)) = story.first_mut() {
            let number = Piece::new(vec![Element::new("w:footnoteRef")], fate, raised);
            first.pieces.splice(
                ..0,
                [
                    number,
                    Piece::new(paragraphs::text(" ", true), fate, Styles::default()),
                ],
            );
        }
        let content = self.tracker.story(story);
        Piece::new(vec![self.parts.footnote(content)], fate, raised)
    }

    /// What readers do not see is no part of the text, so a change to it goes into a comment.
    fn aside(&mut self, name: &str, id: usize, out: &mut Vec<Block>) {
        let context = Context {
            is_in_note: true,
            ..Context::default()
        };
        let mut story = vec![paragraphs::plain(&format!(
            "{name}, which readers do not see:"
        ))];
        self.below(id, context, &mut story);
        self.comment(story, out.len().saturating_sub(1), out);
    }

    /// Puts a comment on the first paragraph from an index on, or on an empty one.
    fn comment(&mut self, story: Vec<Block>, from: usize, out: &mut Vec<Block>) {
        let content = self.tracker.story(story);
        let [start, end, reference] = self.parts.comment(content, self.tracker.author);
        let is_paragraph = |block: &Block| matches!(block, Block::Paragraph(_));
        if !out[from..].iter().any(is_paragraph) {
            let rank = out.last().map_or(0, Block::rank);
            out.push(Block::Paragraph(Paragraph {
                rank,
                ..Paragraph::default()
            }));
        }
        if let Some(Block::Paragraph(paragraph)) =
            out[from..].iter_mut().find(|block| is_paragraph(block))
        {
            paragraph.pieces.insert(0, Piece::anchor(start));
            paragraph.pieces.extend([end, reference].map(Piece::anchor));
        }
    }

    fn list(&mut self, id: usize, start: Option<u32>, around: Context, out: &mut Vec<Block>) {
        let level = around.list_depth.min(LEVELS - 1);
        let list = self.parts.list(start, level);
        let context = Context {
            style: around.style.or(Some("ListParagraph")),
            indent: around.indent + 1,
            list_depth: around.list_depth + 1,
            ..around
        };
        for item in self.revision.below(id) {
            let first = out.len();
            self.block(item, context, out);
            if let (Role::Item(_), Some(Block::Paragraph(paragraph))) =
                (&self.revision.blocks[item].role, out.get_mut(first))
            {
                paragraph.make_item(list, level);
            }
        }
    }

    fn table(&mut self, id: usize, around: Context, out: &mut Vec<Block>) {
        let is_row = |&child: &usize| self.revision.blocks[child].role == Role::Row;
        let (rows, others): (Vec<usize>, Vec<usize>) = self.revision.below(id).partition(is_row);
        for other in others {
            self.block(other, around, out);
        }
        let mut table = objects::Table::default();
        let mut remarks = Vec::new();
        for row in rows {
            let fate = around
                .forced
                .unwrap_or(Fate::of(self.revision.blocks[row].ink));
            let mut cells = Vec::new();
            for cell in self.revision.below(row) {
                let shape = match self.revision.blocks[cell].role {
                    Role::Cell(shape) => shape,
                    _ => CellShape::PLAIN,
                };
                let mut story = Vec::new();
                self.block(cell, in_cell(shape, around), &mut story);
                cells.push((shape, self.tracker.story(story)));
            }
            table.add_row(cells, self.tracker.revision(fate));
            remarks.extend(&self.revision.blocks[row].remarks);
        }
        let rank = self.revision.blocks[id].rank;
        out.extend(table.finish(TEXT_WIDTH).map(|own| Block::Table(own, rank)));
        for remark in remarks.into_iter().filter(|_| !around.is_in_note) {
            self.comment(
                vec![paragraphs::plain(remark)],
                out.len().saturating_sub(1),
                out,
            );
        }
    }
}

fn in_cell(shape: CellShape, around: Context) -> Context {
    Context {
        style: Some("TableText"),
        indent: 0,
        is_bold: shape.is_header,
        alignment: match shape.alignment {
            Alignment::Start => None,
            Alignment::Centre => Some("center"),
            Alignment::End => Some("right"),
        },
        ..around
    }
}

fn indentation(context: Context) -> Option<Element> {
    let width = context.indent.min(LEVELS) * INDENT;
    (width > 0).then(|| Element::new("w:ind").with("w:left", width.to_string()))
}

fn title_paragraph(title: &str, block: &MarkedBlock, context: Context) -> Block {
    let fate = context
        .forced
        .unwrap_or(block.only_in.map_or(Fate::Kept, Fate::Only));
    let style = Element::valued("w:pStyle", "Term");
    Block::Paragraph(Paragraph {
        rank: block.rank,
        properties: [style].into_iter().chain(indentation(context)).collect(),
        pieces: vec![Piece::new(
            paragraphs::text(title, false),
            fate,
            Styles::default(),
        )],
    })
}

fn in_style(look: &mut Look, style: Style, text: &str, keeps_blanks: bool) -> Vec<Element> {
    look.styles = look.styles.with(style);
    paragraphs::text(text, keeps_blanks)
}

/// The footnotes that stand apart from the text, and that some mark in it points to.
fn marked_notes(revision: &Revision) -> HashMap<&str, Note> {
    let children = revision.blocks.iter().flat_map(|block| &block.children);
    let labels: HashSet<&str> = children
        .filter_map(|child| match child {
            Child::Inline(Inline {
                content: Content::NoteMark(label),
                ..
            }) => Some(label.as_str()),
            _ => None,
        })
        .collect();
    let mut notes = HashMap::<&str, Note>::default();
    for parent in (0..revision.blocks.len()).filter(|&id| !revision.blocks[id].role.holds_text()) {
        for id in revision.below(parent) {
            if let Role::Footnote(label) = &revision.blocks[id].role
                && labels.contains(label.as_str())
            {
                notes.entry(label).or_default().blocks.push(id);
            }
        }
    }
    notes
}
