//! Turns the elements of a document's parts into one story.
//!
//! Notes, comments, headers and footers go into the story at the place that refers to them, so that
//! they move and merge with it.

use std::rc::Rc;

use foldhash::HashMap;

use super::accept::is_revision;
use super::anchors::Anchor;
use super::annexes::Annexes;
use super::document::Parts;
use super::keys::is_margin_reference;
use super::properties::Properties;
use super::shells::{self, take_content};
use super::story::{Content, Format, Kind, Object, Place, Shell, Story, Unit, View};
use super::xml::Element;
use super::{boxes, fields, labels};
use crate::container::Unreadable;

/// Tables, links, notes and text boxes may lie in each other this deep. Word allows 20 tables.
const DEEPEST: usize = 64;
/// Word has six headers and footers for a section. This bounds the work if many sections refer to
/// one large part.
const MARGIN_BYTES: usize = 64 << 20;

pub fn body(parts: &mut Parts<'_>) -> Result<Story, Unreadable> {
    let annexes = Annexes::read(parts)?;
    let main = parts.main.clone();
    let mut root = parts.load(&main)?;
    let body = root.child_mut("w:body");
    let body = body.ok_or_else(|| Unreadable::new("the archive holds no Word document"))?;
    let content = std::mem::take(&mut body.children);
    parts.frames.insert(main, root);
    let mut reader = Reader {
        parts,
        annexes,
        plain: Rc::default(),
        known: HashMap::default(),
        depth: 0,
        margin_bytes: 0,
    };
    let mut story = reader.blocks(content)?;
    story.extend(reader.unused()?);
    Ok(story)
}

struct Reader<'r, 's> {
    parts: &'r mut Parts<'s>,
    annexes: Annexes,
    plain: Rc<Format>,
    /// The properties for each XML that has been seen. Most runs share theirs with many.
    known: HashMap<String, Rc<Properties>>,
    depth: usize,
    margin_bytes: usize,
}

type Read<T> = Result<T, Unreadable>;

impl Reader<'_, '_> {
    fn blocks(&mut self, elements: Vec<Element>) -> Read<Story> {
        self.nested(elements, Reader::block)
    }

    /// Reads a list of elements as one story.
    fn nested(
        &mut self,
        elements: Vec<Element>,
        mut add: impl FnMut(&mut Self, Element, &mut Story) -> Read<()>,
    ) -> Read<Story> {
        self.depth += 1;
        if self.depth > DEEPEST {
            let cause = format!("its content is nested deeper than {DEEPEST} levels");
            return Err(Unreadable::new(cause));
        }
        let mut story = Story::new();
        for element in elements {
            add(self, element, &mut story)?;
        }
        self.depth -= 1;
        let mut story = fields::grouped(story, &self.plain);
        story.shrink_to_fit();
        Ok(story)
    }

    /// The blocks of a cell, a note or the like, which end in a paragraph.
    fn closed_blocks(&mut self, elements: Vec<Element>) -> Read<Story> {
        let mut story = self.blocks(elements)?;
        if story.iter().all(Unit::is_marker) {
            story.push(Unit::new(Content::Mark, &self.plain));
        }
        Ok(story)
    }

    fn block(&mut self, mut element: Element, out: &mut Story) -> Read<()> {
        let unit = match &*element.name {
            "w:p" => return self.paragraph(element, out),
            "w:tbl" => {
                let grid = shells::grid(&element);
                let rows = self.rows(take_content(&mut element), &grid)?;
                self.nest(shells::table(element), rows)
            }
            "w:sdt" | "w:customXml" => {
                let blocks = self.blocks(take_content(&mut element))?;
                self.nest(shells::control(Kind::Group, element), blocks)
            }
            "w:sectPr" => self.section(element)?,
            _ => self.object(element, Place::AmongBlocks, &self.plain),
        };
        out.push(unit);
        Ok(())
    }

    fn paragraph(&mut self, mut paragraph: Element, out: &mut Story) -> Read<()> {
        let mut properties = paragraph.take("w:pPr");
        let section = properties.as_mut().and_then(|own| own.take("w:sectPr"));
        let mut revisions = Vec::new();
        if let Some(own) = &mut properties {
            revisions = take_revisions(own.child_mut("w:rPr"));
            let is_empty_mark = |child: &Element| child.is("w:rPr") && child.children.is_empty();
            own.children.retain(|child| !is_empty_mark(child));
        }
        for child in paragraph.children {
            self.inline(child, &[], out)?;
        }
        let format = Format {
            attributes: paragraph.attributes,
            properties: self.properties(properties),
            revisions,
        };
        out.push(Unit::new(Content::Mark, &Rc::new(format)));
        if let Some(section) = section {
            out.push(self.section(section)?);
        }
        Ok(())
    }

    /// `revisions` are the tracked changes around the element.
    fn inline(&mut self, mut element: Element, revisions: &[Element], out: &mut Story) -> Read<()> {
        let inner =
            |reader: &mut Self, child, out: &mut Story| reader.inline(child, revisions, out);
        match &*element.name {
            "w:r" => self.run(element, revisions, out)?,
            _ if is_revision(&element) => {
                let revisions = [revisions, &[element.emptied()]].concat();
                for child in element.children {
                    self.inline(child, &revisions, out)?;
                }
            }
            // Word itself drops these when it saves.
            "w:smartTag" => {
                for child in take_content(&mut element) {
                    inner(self, child, out)?;
                }
            }
            "w:hyperlink" | "w:sdt" | "w:customXml" | "w:dir" | "w:bdo" => {
                let story = self.nested(take_content(&mut element), inner)?;
                out.push(self.nest(shells::wrapper(element, &self.parts.keys), story));
            }
            "w:fldSimple" => {
                let story = self.nested(take_content(&mut element), inner)?;
                out.push(Unit::new(fields::simple(element, story), &self.plain));
            }
            _ => out.push(self.object(element, Place::InParagraph, &tracked(revisions.to_vec()))),
        }
        Ok(())
    }

    fn run(&mut self, mut run: Element, revisions: &[Element], out: &mut Story) -> Read<()> {
        let format = Rc::new(Format {
            properties: self.properties(run.take("w:rPr")),
            attributes: run.attributes,
            revisions: revisions.to_vec(),
        });
        for mut child in run.children {
            match &*Rc::clone(&child.name) {
                "w:t" | "w:delText" => add_text(child, &format, out),
                "w:lastRenderedPageBreak" => {}
                _ if let Some((shell, content)) = self.annexes.take(&child) => {
                    let story = self.closed_blocks(content)?;
                    out.push(Unit::new(Content::nest(shell, story), &format));
                }
                _ if let Some(contents) = boxes::take_contents(&mut child) => {
                    let story = self.nested(contents, Reader::text_box)?;
                    let shell = shells::drawing(child, &self.parts.keys);
                    out.push(Unit::new(Content::nest(shell, story), &format));
                }
                name => {
                    if name == "w:delInstrText" {
                        child.name = "w:instrText".into();
                    }
                    out.push(self.object(child, Place::InRun, &format));
                }
            }
        }
        Ok(())
    }

    fn text_box(&mut self, content: Element, out: &mut Story) -> Read<()> {
        let story = self.closed_blocks(content.children)?;
        out.push(self.nest(shells::bare(Kind::TextBox, "box"), story));
        Ok(())
    }

    fn rows(&mut self, elements: Vec<Element>, grid: &[u32]) -> Read<Story> {
        self.nested(elements, |reader, mut element, out| {
            if element.is("w:tr") {
                out.push(reader.row(element, grid)?);
            } else if shells::is_control(&element) {
                let rows = reader.rows(take_content(&mut element), grid)?;
                out.push(reader.nest(shells::control(Kind::Group, element), rows));
            } else {
                out.push(reader.between_cells(element)?);
            }
            Ok(())
        })
    }

    fn row(&mut self, mut row: Element, grid: &[u32]) -> Read<Unit> {
        let mut columns = shells::columns_of(&row, grid);
        let cells = self.nested(take_content(&mut row), |reader, mut element, out| {
            if !shells::is_control(&element) {
                return reader.cell(element, None, &mut columns, out);
            }
            for cell in take_content(&mut element) {
                reader.cell(cell, Some(&element), &mut columns, out)?;
            }
            Ok(())
        })?;
        let format = tracked(take_revisions(row.child_mut("w:trPr")));
        let content = Content::nest(shells::row(row, &format), cells);
        Ok(Unit::new(content, &format))
    }

    /// `columns` has the widths of the columns from this cell on.
    fn cell(
        &mut self,
        mut cell: Element,
        control: Option<&Element>,
        columns: &mut &[u32],
        out: &mut Story,
    ) -> Read<()> {
        if !cell.is("w:tc") {
            out.push(self.between_cells(cell)?);
            return Ok(());
        }
        let story = self.closed_blocks(take_content(&mut cell))?;
        let format = tracked(take_revisions(cell.child_mut("w:tcPr")));
        let shell = shells::cell(cell, control, &format, columns);
        out.push(Unit::new(Content::nest(shell, story), &format));
        Ok(())
    }

    /// Only markers may stand between rows or cells. The text has no place for them there.
    fn between_cells(&self, element: Element) -> Read<Unit> {
        if element.descendants().any(|inner| !inner.text.is_empty()) {
            let cause = format!("a table has text outside its cells, in {}", element.name);
            return Err(Unreadable::new(cause));
        }
        let object = Object {
            label: labels::of_object(&element, Place::AmongBlocks, &self.parts.keys),
            element,
            place: Place::Marker {
                is_among_blocks: true,
                is_passenger: true,
            },
        };
        Ok(Unit::new(Content::Object(Rc::new(object)), &self.plain))
    }

    fn section(&mut self, mut properties: Element) -> Read<Unit> {
        let mut references: Vec<Element> = properties
            .children
            .extract_if(.., |child| is_margin_reference(child))
            .collect();
        // Word writes them in any order.
        references.sort_by_key(|own| {
            (
                own.is("w:footerReference"),
                own.get("w:type").map(String::from),
            )
        });
        let margins = self.nested(references, Reader::margin)?;
        Ok(self.nest(shells::section(properties), margins))
    }

    fn margin(&mut self, reference: Element, out: &mut Story) -> Read<()> {
        let part = reference.get("r:id").unwrap_or_default();
        let Some(bytes) = self.parts.package.bytes(part) else {
            return Ok(());
        };
        self.margin_bytes += bytes.len();
        if self.margin_bytes > MARGIN_BYTES {
            let cause = format!("its headers add up to more than {} MiB", MARGIN_BYTES >> 20);
            return Err(Unreadable::new(cause));
        }
        let mut root = self.parts.load(part)?;
        let story = self.closed_blocks(std::mem::take(&mut root.children))?;
        out.push(self.nest(shells::margin(reference, root), story));
        Ok(())
    }

    /// The notes and comments that nothing has referred to, each as a paragraph.
    fn unused(&mut self) -> Read<Option<Unit>> {
        let mut story = Story::new();
        while let Some((shell, content)) = self.annexes.take_unused() {
            let inner = self.closed_blocks(content)?;
            story.extend([
                self.nest(shell, inner),
                Unit::new(Content::Mark, &self.plain),
            ]);
        }
        Ok((!story.is_empty()).then(|| self.nest(shells::bare(Kind::Unused, "unused"), story)))
    }

    fn nest(&self, shell: Shell, story: Story) -> Unit {
        Unit::new(Content::nest(shell, story), &self.plain)
    }

    fn object(&self, element: Element, mut place: Place, format: &Rc<Format>) -> Unit {
        let anchor = Anchor::of(&element);
        let is_marker = place != Place::InRun && (anchor.is_some() || element.is("w:proofErr"));
        if is_marker {
            place = Place::Marker {
                is_among_blocks: place == Place::AmongBlocks,
                is_passenger: self.parts.view == View::Accepted
                    || anchor.is_none_or(|anchor| anchor.is_volatile()),
            };
        }
        let object = Object {
            label: labels::of_object(&element, place, &self.parts.keys),
            element,
            place,
        };
        let format = if is_marker { &self.plain } else { format };
        Unit::new(Content::Object(Rc::new(object)), format)
    }

    fn properties(&mut self, element: Option<Element>) -> Rc<Properties> {
        let Some(element) = element else {
            return Rc::clone(&self.plain.properties);
        };
        let mut xml = String::new();
        element.write(&mut xml);
        let known = self.known.entry(xml);
        Rc::clone(known.or_insert_with(|| Rc::new(Properties::of(element.children))))
    }
}

fn add_text(element: Element, format: &Rc<Format>, out: &mut Story) {
    let mut text = element.text;
    if text.is_empty() {
        return;
    }
    if !format.is_deleted() {
        return out.push(Unit::new(Content::Text(text), format));
    }
    // Deleted text is an object, so that no merge can put the other side's words into it.
    if let Some(last) = out.pop_if(|last| continues_deletion(last, format)) {
        text.insert_str(0, last.object().map_or("", |object| &object.element.text));
    }
    let object = Object {
        label: labels::of_deleted_text(&text),
        element: Element::of_text("w:t", &text),
        place: Place::InRun,
    };
    out.push(Unit::new(Content::Object(Rc::new(object)), format));
}

/// Word may cut one deletion into other runs at each save. A long one stays in pieces, so that
/// joining them costs little.
fn continues_deletion(last: &Unit, format: &Format) -> bool {
    const LONGEST_BYTES: usize = 4096;
    let text = last.object().map(|object| &object.element);
    text.is_some_and(|text| text.is("w:t") && text.text.len() < LONGEST_BYTES)
        && Rc::ptr_eq(&last.format.properties, &format.properties)
        && labels::of_revisions(&last.format) == labels::of_revisions(format)
}

fn take_revisions(properties: Option<&mut Element>) -> Vec<Element> {
    let Some(properties) = properties else {
        return Vec::new();
    };
    let children = &mut properties.children;
    children.extract_if(.., |own| is_revision(own)).collect()
}

fn tracked(revisions: Vec<Element>) -> Rc<Format> {
    Rc::new(Format {
        revisions,
        ..Format::default()
    })
}
