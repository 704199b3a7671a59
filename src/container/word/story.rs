//! A Word document as a list of units: text, objects, paragraph marks, and nests that hold more.
//!
//! As in Word itself, a paragraph is what stands before a mark, and the mark has its properties. So
//! splitting a paragraph inserts one unit, and a field may run across several paragraphs.
//!
//! Units hold no id that is local to one save. [`keys`](super::keys) has replaced those, so a unit
//! can be put into any version's package.

use std::rc::Rc;

use super::properties::Properties;
use super::xml::{Attributes, Element};
use crate::container::digest;
use crate::span::Span;

/// The body, or the content of a nest.
pub type Story = Vec<Unit>;

/// How much of a document is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// For a diff: tracked changes are accepted, and what no reader notices is left out.
    Accepted,
    /// For a merge: all that a side could have meant, so that the text can be turned into units.
    Exact,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub content: Content,
    pub format: Rc<Format>,
    /// Where it stands in the story's text, once that has been written. The characters of a text
    /// stand there one by one, unless it is a single one that had to be escaped.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Content {
    Text(String),
    /// The end of a paragraph.
    Mark,
    Object(Rc<Object>),
    Nest(Box<Nest>),
}

/// What a run gives to its content, or a paragraph to its mark. Other units have only revisions.
#[derive(Clone, Debug, Default)]
pub struct Format {
    /// Revision ids and the like, which mean nothing and are kept.
    pub attributes: Attributes,
    pub properties: Rc<Properties>,
    /// The tracked insertion, deletion or move that it is a part of, outermost first.
    pub revisions: Vec<Element>,
}

/// Something that is kept or replaced as a whole.
#[derive(Clone, Debug)]
pub struct Object {
    pub element: Element,
    pub place: Place,
    pub label: Label,
}

/// Where an object's element stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    InRun,
    InParagraph,
    AmongBlocks,
    /// One end of a bookmark or the like. It can stand anywhere, and cannot be tracked.
    Marker {
        is_among_blocks: bool,
        /// Whether a change to it is none. It then only keeps its place beside its neighbours.
        is_passenger: bool,
    },
}

/// What a text says of an object or a nest.
#[derive(Clone, Debug, Default)]
pub struct Label {
    pub name: &'static str,
    /// For people.
    pub details: Vec<Detail>,
    /// What stands between its tags, such as the characters of a formula.
    pub text: String,
    /// Two with the same key are the same.
    pub key: String,
}

/// An attribute of a tag. An empty value is not written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detail {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug)]
pub struct Nest {
    pub shell: Rc<Shell>,
    /// The units that open a field. Those of a computed field hold its cached result too.
    pub head: Story,
    pub story: Story,
    /// The unit that closes a field.
    pub tail: Story,
}

/// A nest without its content.
#[derive(Clone, Debug)]
pub struct Shell {
    pub kind: Kind,
    /// With its properties. Of what lies in another part, this is the reference.
    pub element: Element,
    pub label: Label,
    /// What lies around the content elsewhere: the note, the comment, the root of a header's part,
    /// or the control around a cell.
    pub outer: Option<Element>,
    /// Whether a comment is settled, and which it answers.
    pub thread: Option<Element>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Table,
    Row,
    Cell,
    /// A content control around blocks or rows.
    Group,
    /// A link or a content control within a paragraph.
    Wrapper,
    Field,
    /// It holds text boxes.
    Drawing,
    TextBox,
    Note,
    Comment,
    /// The properties of the section that ends here. It holds that section's headers and footers.
    Section,
    /// A header or a footer.
    Margin,
    /// It holds the notes and comments that nothing refers to.
    Unused,
}

impl Unit {
    pub fn new(content: Content, format: &Rc<Format>) -> Unit {
        Unit {
            content,
            format: Rc::clone(format),
            span: Span::default(),
        }
    }

    pub fn is_mark(&self) -> bool {
        matches!(self.content, Content::Mark)
    }

    pub fn object(&self) -> Option<&Object> {
        match &self.content {
            Content::Object(object) => Some(object),
            _ => None,
        }
    }

    pub fn nest(&self) -> Option<&Nest> {
        match &self.content {
            Content::Nest(nest) => Some(nest),
            _ => None,
        }
    }

    pub fn kind(&self) -> Option<Kind> {
        self.nest().map(|nest| nest.shell.kind)
    }

    pub fn label(&self) -> Option<&Label> {
        match &self.content {
            Content::Object(object) => Some(&object.label),
            Content::Nest(nest) => Some(&nest.shell.label),
            Content::Text(_) | Content::Mark => None,
        }
    }

    /// The element of an object, or of a nest's shell.
    pub fn element(&self) -> Option<&Element> {
        match &self.content {
            Content::Object(object) => Some(&object.element),
            Content::Nest(nest) => Some(&nest.shell.element),
            Content::Text(_) | Content::Mark => None,
        }
    }

    pub fn is_marker(&self) -> bool {
        let place = self.object().map(|object| object.place);
        matches!(place, Some(Place::Marker { .. }))
    }

    pub fn is_passenger(&self) -> bool {
        let place = self.object().map(|object| object.place);
        matches!(place, Some(Place::Marker { is_passenger, .. }) if is_passenger)
    }

    /// Whether it stands between paragraphs rather than in one.
    pub fn is_block(&self) -> bool {
        match &self.content {
            Content::Text(_) | Content::Mark => false,
            Content::Object(object) => match object.place {
                Place::AmongBlocks => true,
                Place::Marker {
                    is_among_blocks, ..
                } => is_among_blocks,
                Place::InRun | Place::InParagraph => false,
            },
            Content::Nest(nest) => nest.shell.kind.is_block(),
        }
    }
}

impl Content {
    pub fn nest(shell: Shell, story: Story) -> Content {
        Content::Nest(Box::new(Nest {
            shell: Rc::new(shell),
            head: Vec::new(),
            story,
            tail: Vec::new(),
        }))
    }
}

impl Nest {
    /// The same nest around other content.
    pub fn around(&self, story: Story) -> Nest {
        Nest {
            shell: Rc::clone(&self.shell),
            head: self.head.clone(),
            story,
            tail: self.tail.clone(),
        }
    }
}

impl Shell {
    pub fn new(kind: Kind, element: Element, label: Label) -> Shell {
        Shell {
            kind,
            element,
            label,
            outer: None,
            thread: None,
        }
    }

    /// Gives a comment another `w:id`, and so another identity. It leaves its thread.
    pub fn make_another_comment(&mut self, id: &str) {
        self.element.set("w:id", id);
        self.label.key = digest::key(id);
        self.thread = None;
    }
}

impl Kind {
    pub fn is_block(self) -> bool {
        use Kind::{Cell, Group, Margin, Row, Section, Table, Unused};
        matches!(self, Table | Row | Cell | Group | Section | Margin | Unused)
    }

    /// Whether its content ends in a paragraph mark that cannot be deleted.
    pub fn ends_in_mark(self) -> bool {
        use Kind::{Cell, Comment, Margin, Note, TextBox};
        matches!(self, Cell | TextBox | Note | Comment | Margin)
    }
}

impl Format {
    pub fn is_deleted(&self) -> bool {
        let mut revisions = self.revisions.iter();
        revisions.any(|revision| revision.is("w:del") || revision.is("w:moveFrom"))
    }
}

impl Detail {
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Detail {
        Detail {
            name: name.into(),
            value: value.into(),
        }
    }
}

/// Calls `visit` on every unit of a story and of the nests in it, those of fields' ends too.
pub fn each_unit<'s>(story: &'s [Unit], visit: &mut impl FnMut(&'s Unit)) {
    for unit in story {
        visit(unit);
        if let Some(nest) = unit.nest() {
            for inner in [&nest.head, &nest.story, &nest.tail] {
                each_unit(inner, visit);
            }
        }
    }
}
