//! The terms in which HTML and XML say what their elements are.

use std::borrow::Cow;

use crate::tree::{Escapes, Kind, Property};

/// The rules of one language. Its functions are given names without their namespace prefix.
pub struct Vocabulary {
    pub element_type: fn(&str) -> ElementType,
    /// Whether an open element whose end tag is optional ends where one of the second name starts.
    pub ends_before: fn(&str, &str) -> bool,
    /// Whether the value of an attribute of this name is a list or a phrase, in which any run of
    /// blanks is one space.
    pub collapses_value: fn(&str) -> bool,
    /// Whether an element is a block or inline according to the text around it.
    pub mixed_content: bool,
    /// Whether a document must have one root, and escape each `&` and `<` in its text.
    pub is_strict: bool,
    /// The attribute whose value sets an element apart from its siblings.
    pub sibling_key: Option<&'static str>,
    pub case: Case,
    pub escapes: Escapes,
}

/// What a language says about all the elements of one name.
#[derive(Clone, Copy, Debug)]
pub struct ElementType {
    pub kind: Kind,
    /// The kind of leaf that its text is, if that differs from its parent's.
    pub text: Option<Kind>,
    pub end_tag: EndTag,
    pub outline: Outline,
    pub property: Option<Property>,
    /// Whether it is set within a line, even if its kind is a block's.
    pub is_in_flow: bool,
    /// Whether every blank in it counts, though its text is prose.
    pub keeps_blanks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndTag {
    Needed,
    Optional,
    Never,
    /// It is needed, and no other tag is recognised before it.
    Raw,
}

/// An element's part in the outline of headings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    None,
    /// A heading that owns what follows it.
    Heading(u8),
    /// An element whose headings never reach past its end.
    Division,
    /// The heading of the division that it stands in.
    Title,
    /// An element that introduces its parent, so that its headings always reach past its end.
    Introduction,
}

/// Whether `<A>` and `<a>` are two names, as in XML, or one, as in HTML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Kept,
    Ignored,
}

impl ElementType {
    pub const fn of(kind: Kind) -> ElementType {
        ElementType {
            kind,
            text: None,
            end_tag: EndTag::Needed,
            outline: Outline::None,
            property: None,
            is_in_flow: false,
            keeps_blanks: false,
        }
    }

    pub const fn text(mut self, leaf: Kind) -> ElementType {
        self.text = Some(leaf);
        self
    }

    pub const fn end_tag(mut self, end_tag: EndTag) -> ElementType {
        self.end_tag = end_tag;
        self
    }

    pub const fn outline(mut self, outline: Outline) -> ElementType {
        self.outline = outline;
        self
    }

    pub const fn with(mut self, property: Property) -> ElementType {
        self.property = Some(property);
        self
    }

    pub const fn in_flow(mut self) -> ElementType {
        self.is_in_flow = true;
        self
    }

    pub const fn keeping_blanks(mut self) -> ElementType {
        self.keeps_blanks = true;
        self
    }

    /// Whether the content is a script or a style sheet, in which no character reference is
    /// decoded.
    pub fn holds_program(self) -> bool {
        self.end_tag == EndTag::Raw && self.property == Some(Property::Hidden)
    }
}

impl Case {
    /// The spelling under which a name is stored and compared.
    pub fn fold(self, name: &str) -> Cow<'_, str> {
        if self == Case::Ignored && name.bytes().any(|b| b.is_ascii_uppercase()) {
            Cow::Owned(name.to_ascii_lowercase())
        } else {
            Cow::Borrowed(name)
        }
    }
}

/// A name without its namespace prefix.
pub fn local_name(name: &str) -> &str {
    match name.bytes().rposition(|b| b == b':') {
        Some(colon) => &name[colon + 1..],
        None => name,
    }
}
