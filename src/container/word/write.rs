//! Turns a story into the elements of its parts. They still hold keys in the place of ids.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::annexes::{ANNEXES, THREADS};
use super::story::{Content, Format, Kind, Nest, Place, Unit};
use super::xml::Element;
use super::{boxes, shells};

/// The content of each part.
#[derive(Default)]
pub struct Written {
    pub body: Vec<Element>,
    /// The notes, the comments and their threads, by the role of their part.
    pub annexes: BTreeMap<&'static str, Vec<Element>>,
    /// The roots of the headers and the footers, by the names of their parts.
    pub margins: BTreeMap<String, Element>,
}

/// What the package that a story is written into has taken already.
pub struct Room<'r> {
    /// Whether a header or a footer may have a part of this name.
    pub is_free: &'r dyn Fn(&str) -> bool,
    /// The ids of the lines above the notes, with the role of their part.
    pub separators: BTreeSet<(&'static str, String)>,
    /// A note whose id is taken gets one above this.
    pub highest_id: u32,
}

pub fn write(body: &[Unit], room: &Room<'_>) -> Written {
    let mut writer = Writer {
        written: Written::default(),
        is_free: room.is_free,
        note_ids: room.separators.clone(),
        highest: room.highest_id.into(),
    };
    // The last section's properties end the body. The others stand in a paragraph.
    let last = body
        .iter()
        .rposition(|unit| !unit.is_marker() && unit.kind() != Some(Kind::Unused));
    let last = last.filter(|&last| body[last].kind() == Some(Kind::Section));
    let mut blocks = Blocks::default();
    for (_, unit) in body
        .iter()
        .enumerate()
        .filter(|&(index, _)| Some(index) != last)
    {
        writer.add(unit, &mut blocks);
    }
    let mut elements = blocks.finish();
    elements.extend(
        last.and_then(|last| body[last].nest())
            .map(|own| writer.section(own)),
    );
    writer.written.body = elements;
    writer.written
}

struct Writer<'w> {
    written: Written,
    is_free: &'w dyn Fn(&str) -> bool,
    note_ids: BTreeSet<(&'static str, String)>,
    highest: u64,
}

impl Writer<'_> {
    fn blocks(&mut self, story: &[Unit]) -> Vec<Element> {
        self.collected(story).finish()
    }

    /// The blocks of a cell, a note or the like, which must end in a paragraph.
    fn closed_blocks(&mut self, story: &[Unit]) -> Vec<Element> {
        let mut blocks = self.blocks(story);
        let last = blocks
            .iter()
            .rfind(|block| block.is("w:p") || !block.children.is_empty());
        if last.is_none_or(|last| last.is("w:tbl")) {
            blocks.push(Element::new("w:p"));
        }
        blocks
    }

    fn collected(&mut self, story: &[Unit]) -> Blocks {
        let mut blocks = Blocks::default();
        for unit in story {
            self.add(unit, &mut blocks);
        }
        blocks
    }

    fn add(&mut self, unit: &Unit, out: &mut Blocks) {
        let format = &unit.format;
        match &unit.content {
            Content::Text(text) => out.add_to_run(Element::of_text("w:t", text), format),
            Content::Mark => out.end_paragraph(format),
            Content::Object(object) => match object.place {
                Place::InRun => out.add_to_run(object.element.clone(), format),
                Place::InParagraph => out.add_inline(object.element.clone(), format),
                Place::AmongBlocks => out.add_block(object.element.clone()),
                Place::Marker { .. } => out.add_marker(object.element.clone(), unit.is_block()),
            },
            Content::Nest(nest) => self.add_nest(nest, format, out),
        }
    }

    fn add_nest(&mut self, nest: &Nest, format: &Rc<Format>, out: &mut Blocks) {
        let shell = &nest.shell;
        match shell.kind {
            Kind::Table => out.add_block(with_enough_columns(filled(
                &shell.element,
                self.blocks(&nest.story),
            ))),
            Kind::Group => out.add_block(filled(&shell.element, self.blocks(&nest.story))),
            Kind::Row => {
                let row = with_revisions(&shell.element, "w:trPr", format);
                out.add_block(filled(&row, self.blocks(&nest.story)));
            }
            Kind::Cell => {
                let cell = with_revisions(&shell.element, "w:tcPr", format);
                let cell = filled(&cell, self.closed_blocks(&nest.story));
                out.add_block(match &shell.outer {
                    Some(control) => filled(control, vec![cell]),
                    None => cell,
                });
            }
            Kind::Field if !shell.element.is("w:fldSimple") => {
                for unit in [&nest.head, &nest.story, &nest.tail].into_iter().flatten() {
                    self.add(unit, out);
                }
            }
            Kind::Field | Kind::Wrapper => {
                let mut content = self.collected(&nest.head).into_inline();
                content.append(&mut self.collected(&nest.story).into_inline());
                out.add_inline(filled(&shell.element, content), &Rc::default());
            }
            Kind::Drawing => {
                let inner = nest.story.iter().filter_map(Unit::nest);
                let contents: Vec<_> = inner.map(|own| self.closed_blocks(&own.story)).collect();
                let mut drawing = shell.element.clone();
                boxes::put_contents(&mut drawing, &contents);
                out.add_to_run(drawing, format);
            }
            Kind::Note | Kind::Comment => out.add_to_run(self.annex(nest), format),
            Kind::Section => out.end_section(self.section(nest)),
            // Writing its notes is all that it takes.
            Kind::Unused => drop(self.blocks(&nest.story)),
            // The drawing and the section around these write them.
            Kind::TextBox | Kind::Margin => {}
        }
    }

    /// Writes a note or a comment, and returns the reference to it.
    fn annex(&mut self, nest: &Nest) -> Element {
        let mut reference = nest.shell.element.clone();
        let annex = ANNEXES.iter().find(|annex| reference.is(annex.reference));
        let (Some(annex), Some(entry)) = (annex, &nest.shell.outer) else {
            return reference;
        };
        let mut id = reference.get("w:id").unwrap_or_default().to_owned();
        if nest.shell.kind == Kind::Note && !self.note_ids.insert((annex.role, id.clone())) {
            self.highest += 1;
            id = self.highest.to_string();
        }
        reference.set("w:id", &id);
        let mut entry = entry
            .clone()
            .with("w:id", id)
            .holding(self.closed_blocks(&nest.story));
        if let Some(thread) = &nest.shell.thread
            && let Some(last) = entry.children.iter_mut().rfind(|block| block.is("w:p"))
        {
            last.set("w14:paraId", thread.get("w15:paraId").unwrap_or_default());
            self.written
                .annexes
                .entry(THREADS)
                .or_default()
                .push(thread.clone());
        }
        self.written
            .annexes
            .entry(annex.role)
            .or_default()
            .push(entry);
        reference
    }

    fn section(&mut self, nest: &Nest) -> Element {
        let margins = nest.story.iter().filter_map(Unit::nest);
        let references: Vec<Element> = margins.map(|margin| self.margin(margin)).collect();
        let mut properties = nest.shell.element.clone();
        properties.children.splice(..0, references);
        properties
    }

    /// Writes a header or a footer, and returns the reference to it. Sections that shared a part
    /// still do, if they still have the same in it.
    fn margin(&mut self, nest: &Nest) -> Element {
        let reference = nest.shell.element.clone();
        let Some(root) = &nest.shell.outer else {
            return reference;
        };
        let root = root.clone().holding(self.closed_blocks(&nest.story));
        let own = reference.get("r:id").unwrap_or_default().to_owned();
        let margins = &mut self.written.margins;
        let others = (margins.len() + 1..)
            .map(|number| format!("word/{}{number}.xml", nest.shell.label.name));
        let mut names = [own].into_iter().chain(others);
        let fits = |name: &String| {
            (self.is_free)(name) && margins.get(name).is_none_or(|known| *known == root)
        };
        let name = names.find(fits).unwrap_or_default();
        margins.insert(name.clone(), root);
        reference.with("r:id", name)
    }
}

/// Blocks, and the paragraph that is being filled.
#[derive(Default)]
struct Blocks {
    done: Vec<Element>,
    open: Vec<Inline>,
}

struct Inline {
    element: Element,
    format: Rc<Format>,
    is_marker: bool,
}

impl Blocks {
    /// Units that were read from one run are written as one.
    fn add_to_run(&mut self, mut child: Element, format: &Rc<Format>) {
        if format.revisions.iter().any(|revision| revision.is("w:del")) {
            match &*child.name {
                "w:t" => child.name = "w:delText".into(),
                "w:instrText" => child.name = "w:delInstrText".into(),
                _ => {}
            }
        }
        let is_same_run =
            |last: &&mut Inline| last.element.is("w:r") && Rc::ptr_eq(&last.format, format);
        let Some(run) = self.open.last_mut().filter(is_same_run) else {
            let properties = properties("w:rPr", format.properties.elements().cloned().collect());
            let mut run = Element::new("w:r").holding(properties).holding([child]);
            run.attributes.clone_from(&format.attributes);
            return self.add_inline(run, format);
        };
        match run.element.children.last_mut() {
            Some(last) if last.name == child.name && (child.is("w:t") || child.is("w:delText")) => {
                last.text += &child.text;
                last.set("xml:space", "preserve");
            }
            _ => run.element.children.push(child),
        }
    }

    fn add_inline(&mut self, element: Element, format: &Rc<Format>) {
        self.open.push(Inline {
            element,
            format: Rc::clone(format),
            is_marker: false,
        });
    }

    fn add_marker(&mut self, element: Element, is_among_blocks: bool) {
        if is_among_blocks && self.open.is_empty() {
            return self.done.push(element);
        }
        self.open.push(Inline {
            element,
            format: Rc::default(),
            is_marker: true,
        });
    }

    fn end_paragraph(&mut self, format: &Format) {
        let mut list: Vec<Element> = format.properties.elements().cloned().collect();
        if !format.revisions.is_empty() {
            let at = list
                .iter()
                .position(|own| own.is("w:rPr") || own.is("w:pPrChange"));
            let at = at.unwrap_or(list.len());
            if list.get(at).is_none_or(|own| !own.is("w:rPr")) {
                list.insert(at, Element::new("w:rPr"));
            }
            list[at].children.splice(..0, format.revisions.clone());
        }
        let content = wrapped(std::mem::take(&mut self.open));
        let mut paragraph = Element::new("w:p")
            .holding(properties("w:pPr", list))
            .holding(content);
        paragraph.attributes.clone_from(&format.attributes);
        self.done.push(paragraph);
    }

    /// Puts a section's properties into the paragraph before, or into one of their own.
    fn end_section(&mut self, section: Element) {
        self.settle();
        let last = self
            .done
            .iter()
            .rposition(|block| block.is("w:p") || !block.children.is_empty());
        let has_room = |block: &Element| {
            block.is("w:p")
                && block
                    .child("w:pPr")
                    .is_none_or(|own| own.child("w:sectPr").is_none())
        };
        let index = last
            .filter(|&last| has_room(&self.done[last]))
            .unwrap_or_else(|| {
                self.done.push(Element::new("w:p"));
                self.done.len() - 1
            });
        insert_property(&mut self.done[index], "w:pPr", vec![section]);
    }

    fn add_block(&mut self, block: Element) {
        self.settle();
        self.done.push(block);
    }

    /// Ends a paragraph that has no mark. Markers alone need none.
    fn settle(&mut self) {
        if self.open.iter().all(|inline| inline.is_marker) {
            self.done
                .extend(self.open.drain(..).map(|inline| inline.element));
        } else {
            self.end_paragraph(&Format::default());
        }
    }

    fn finish(mut self) -> Vec<Element> {
        self.settle();
        self.done
    }

    /// The content of a link or the like, which can hold no paragraphs.
    fn into_inline(self) -> Vec<Element> {
        let mut content = Vec::new();
        for mut block in self.done {
            if block.is("w:p") {
                block.take("w:pPr");
                content.append(&mut block.children);
            } else {
                content.push(block);
            }
        }
        content.extend(wrapped(self.open));
        content
    }
}

/// Puts neighbours that are parts of the same tracked changes into one element for each change.
fn wrapped(inlines: Vec<Inline>) -> Vec<Element> {
    let mut out = Vec::new();
    let mut inlines = inlines.into_iter().peekable();
    while let Some(Inline {
        element, format, ..
    }) = inlines.next()
    {
        let mut group = vec![element];
        while let Some(next) = inlines.next_if(|next| next.format.revisions == format.revisions) {
            group.push(next.element);
        }
        for revision in format.revisions.iter().rev() {
            group = vec![revision.clone().holding(group)];
        }
        out.append(&mut group);
    }
    out
}

fn properties(name: &str, list: Vec<Element>) -> Option<Element> {
    (!list.is_empty()).then(|| Element::new(name).holding(list))
}

fn filled(shell: &Element, content: Vec<Element>) -> Element {
    let mut element = shell.clone();
    shells::hole(&mut element).children.extend(content);
    element
}

/// A row or a cell with its tracked changes among its properties.
fn with_revisions(shell: &Element, name: &str, format: &Format) -> Element {
    let mut element = shell.clone();
    if !format.revisions.is_empty() {
        insert_property(&mut element, name, format.revisions.clone());
    }
    element
}

/// Adds to the properties of a name, at their end but before the earlier ones of a tracked change.
fn insert_property(owner: &mut Element, name: &str, added: Vec<Element>) {
    if owner.child(name).is_none() {
        let at = usize::from(owner.child("w:tblPrEx").is_some());
        owner.children.insert(at, Element::new(name));
    }
    if let Some(properties) = owner.child_mut(name) {
        let list = &mut properties.children;
        let at = list
            .iter()
            .position(|own| own.name.ends_with("Change"))
            .unwrap_or(list.len());
        list.splice(at..at, added);
    }
}

/// While deleted cells are still there, a row may need more columns than the table has.
fn with_enough_columns(mut table: Element) -> Element {
    /// Word allows no more.
    const MOST_COLUMNS: usize = 63;
    let width = |row: &Element| {
        row.children_named("w:tc")
            .map(shells::columns_taken)
            .sum::<usize>()
    };
    let is_tracked = |row: &&Element| row.find("w:cellDel").or(row.find("w:del")).is_some();
    let widest = table
        .children_named("w:tr")
        .filter(is_tracked)
        .map(width)
        .max()
        .unwrap_or(0);
    if let Some(grid) = table.child_mut("w:tblGrid") {
        let count = grid.children_named("w:gridCol").count();
        if let Some(last) = grid.children[..count].last().cloned() {
            let missing = widest.min(MOST_COLUMNS).saturating_sub(count);
            grid.children.splice(count..count, vec![last; missing]);
        }
    }
    table
}
