//! The XML of a package's parts, as elements that can be changed and written again.
//!
//! Names get their usual prefixes as they are read, so `w:p` is a paragraph whatever the file calls
//! it. No part of a Word file mixes text and elements, so an element has one text.

use std::borrow::Cow;
use std::rc::Rc;

use foldhash::HashMap;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

/// Deeper elements are refused, which bounds every recursion over them. A table in a text box in a
/// table is 25 deep.
pub const DEEPEST: usize = 160;
/// A part with more elements is refused. That is 20,000 pages, and about 1 GB in memory.
pub const MOST_ELEMENTS: usize = 4_000_000;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\r\n";

/// How the addresses of the namespaces that are read end, in the usual and in the strict edition of
/// the standard, and their usual prefixes.
const NAMESPACES: [(&str, &str); 21] = [
    ("/wordprocessingml/2006/main", "w"),
    ("/ooxml/wordprocessingml/main", "w"),
    ("/officeDocument/2006/relationships", "r"),
    ("/ooxml/officeDocument/relationships", "r"),
    ("/officeDocument/2006/math", "m"),
    ("/ooxml/officeDocument/math", "m"),
    ("/drawingml/2006/main", "a"),
    ("/ooxml/drawingml/main", "a"),
    ("/drawingml/2006/wordprocessingDrawing", "wp"),
    ("/ooxml/drawingml/wordprocessingDrawing", "wp"),
    ("/drawingml/2006/picture", "pic"),
    ("/ooxml/drawingml/picture", "pic"),
    ("/markup-compatibility/2006", "mc"),
    ("/word/2010/wordml", "w14"),
    ("/word/2012/wordml", "w15"),
    ("/word/2010/wordprocessingDrawing", "wp14"),
    ("/word/2010/wordprocessingShape", "wps"),
    ("schemas-microsoft-com:vml", "v"),
    ("schemas-microsoft-com:office:office", "o"),
    ("/package/2006/relationships", ""),
    ("/package/2006/content-types", ""),
];

pub type Attributes = Vec<(Rc<str>, String)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    pub name: Rc<str>,
    pub attributes: Attributes,
    pub children: Vec<Element>,
    pub text: String,
}

/// Reads a part, or says what is wrong with it.
pub fn parse(bytes: &[u8]) -> Result<Element, String> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged {
        return Err("it is neither UTF-8 nor UTF-16".to_owned());
    }
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut names = Names::default();
    let mut open: Vec<Element> = Vec::new();
    let mut count = 0;
    loop {
        let event = reader.read_event().map_err(|error| error.to_string())?;
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            count += 1;
            if open.len() >= DEEPEST {
                return Err(format!("it is nested deeper than {DEEPEST} levels"));
            } else if count > MOST_ELEMENTS {
                return Err(format!("it has more than {MOST_ELEMENTS} elements"));
            }
            open.push(names.element(tag)?);
        }
        match event {
            Event::Empty(_) | Event::End(_) => {
                let element = open.pop().ok_or("an end tag has no start tag")?.finished();
                match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None => return Ok(element),
                }
            }
            Event::DocType(_) => return Err("it declares a document type".to_owned()),
            Event::Eof => return Err("it ends too early".to_owned()),
            other => {
                if let Some(element) = open.last_mut() {
                    element.text += &text_of(&other)?;
                }
            }
        }
    }
}

fn text_of<'e>(event: &Event<'e>) -> Result<Cow<'e, str>, String> {
    Ok(match event {
        Event::Text(text) => text.xml10_content(),
        Event::CData(text) => text.xml10_content(),
        Event::GeneralRef(reference) => match reference.resolve_char_ref() {
            Ok(Some(character)) => character.to_string().into(),
            _ => resolve_xml_entity(&reference.xml10_content())
                .ok_or("it uses an unknown entity")?
                .into(),
        },
        _ => "".into(),
    })
}

/// Shares the names of one part, and gives them their usual prefixes.
#[derive(Default)]
struct Names {
    known: HashMap<String, Rc<str>>,
    /// The usual prefix for each unusual one.
    prefixes: HashMap<String, &'static str>,
}

impl Names {
    fn element(&mut self, tag: &BytesStart<'_>) -> Result<Element, String> {
        let mut written = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = unescape(&attribute.value).map_err(|error| error.to_string())?;
            if let Some(prefix) = declared_prefix(attribute.key.0) {
                self.declare(prefix, &value);
            }
            written.push((attribute.key.0, value.into_owned()));
        }
        let mut attributes = Attributes::with_capacity(written.len());
        for (name, value) in written {
            match declared_prefix(name).and_then(|prefix| self.prefixes.get(prefix)) {
                Some(&"") => attributes.push(("xmlns".into(), value)),
                Some(usual) => attributes.push((format!("xmlns:{usual}").into(), value)),
                // An attribute without a prefix is in no namespace.
                None if !name.contains(':') && !self.prefixes.is_empty() => {
                    attributes.push((name.into(), value));
                }
                None => attributes.push((self.usual(name), value)),
            }
        }
        if !self.prefixes.is_empty() {
            // One namespace may have been declared under two prefixes.
            attributes.sort();
            attributes.dedup_by(|later, earlier| later.0 == earlier.0);
        }
        Ok(Element {
            name: self.usual(tag.name().0),
            attributes,
            children: Vec::new(),
            text: String::new(),
        })
    }

    fn declare(&mut self, prefix: &str, address: &str) {
        let known = NAMESPACES.iter().find(|(end, _)| address.ends_with(end));
        let before = match known {
            Some(&(_, usual)) if usual != prefix => self.prefixes.insert(prefix.to_owned(), usual),
            _ => self.prefixes.remove(prefix),
        };
        if before != self.prefixes.get(prefix).copied() {
            self.known = HashMap::default();
        }
    }

    fn usual(&mut self, name: &str) -> Rc<str> {
        if let Some(known) = self.known.get(name) {
            return Rc::clone(known);
        }
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let usual: Rc<str> = match self.prefixes.get(prefix) {
            Some(&"") => local.into(),
            Some(usual) => format!("{usual}:{local}").into(),
            None => name.into(),
        };
        self.known.insert(name.to_owned(), Rc::clone(&usual));
        usual
    }
}

/// The prefix that an attribute of this name declares. That of the default namespace is empty.
pub fn declared_prefix(name: &str) -> Option<&str> {
    match name.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

/// A name without its prefix.
pub fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Element {
    pub fn new(name: &str) -> Element {
        Element {
            name: name.into(),
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        }
    }

    /// An element whose one attribute is `w:val`.
    pub fn valued(name: &str, value: impl Into<String>) -> Element {
        Element::new(name).with("w:val", value)
    }

    /// An element of text, whose spaces are kept.
    pub fn of_text(name: &str, text: &str) -> Element {
        let mut element = Element::new(name);
        element.text = text.to_owned();
        if text.trim_ascii() != text {
            element.set("xml:space", "preserve");
        }
        element
    }

    pub fn with(mut self, attribute: &str, value: impl Into<String>) -> Element {
        self.set(attribute, value);
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Element>) -> Element {
        self.children.extend(children);
        self
    }

    /// A copy without children.
    pub fn emptied(&self) -> Element {
        Element {
            name: Rc::clone(&self.name),
            attributes: self.attributes.clone(),
            children: Vec::new(),
            text: String::new(),
        }
    }

    pub fn is(&self, name: &str) -> bool {
        *self.name == *name
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        let mut attributes = self.attributes.iter();
        let (_, value) = attributes.find(|(name, _)| **name == *attribute)?;
        Some(value)
    }

    pub fn set(&mut self, attribute: &str, value: impl Into<String>) {
        let mut attributes = self.attributes.iter_mut();
        match attributes.find(|(name, _)| **name == *attribute) {
            Some((_, known)) => *known = value.into(),
            None => self.attributes.push((attribute.into(), value.into())),
        }
    }

    pub fn unset(&mut self, attribute: &str) {
        self.attributes.retain(|(name, _)| **name != *attribute);
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.is(name))
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Element> {
        self.children.iter_mut().find(|child| child.is(name))
    }

    pub fn children_named(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.is(name))
    }

    /// Removes the first child of a name, and returns it.
    pub fn take(&mut self, name: &str) -> Option<Element> {
        let index = self.children.iter().position(|child| child.is(name))?;
        Some(self.children.remove(index))
    }

    /// The `w:val` of a child.
    pub fn value_of(&self, child: &str) -> Option<&str> {
        self.child(child)?.get("w:val")
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children.iter().rev());
            Some(next)
        })
    }

    /// The first element of a name, at any depth.
    pub fn find(&self, name: &str) -> Option<&Element> {
        self.descendants().find(|element| element.is(name))
    }

    /// Calls `change` on this element and then on all that is below it.
    pub fn visit(&mut self, change: &mut impl FnMut(&mut Element)) {
        change(self);
        for child in &mut self.children {
            child.visit(change);
        }
    }

    /// The element as a part of its own.
    pub fn to_part(&self) -> Vec<u8> {
        let mut out = DECLARATION.to_owned();
        self.write(&mut out);
        out.into_bytes()
    }

    pub fn write(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\""]);
            push_escaped(out, value, true);
            out.push('"');
        }
        if self.children.is_empty() && self.text.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        push_escaped(out, &self.text, false);
        for child in &self.children {
            child.write(out);
        }
        out.extend(["</", &self.name, ">"]);
    }

    /// Drops the blanks between children, and the room that was reserved for more of them.
    fn finished(mut self) -> Element {
        if !self.children.is_empty() && self.text.trim_ascii().is_empty() {
            self.text = String::new();
        }
        self.children.shrink_to_fit();
        self
    }
}

/// A character that XML cannot hold becomes U+FFFD.
fn push_escaped(out: &mut String, text: &str, is_attribute: bool) {
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#13;"),
            '"' if is_attribute => out.push_str("&quot;"),
            '\n' if is_attribute => out.push_str("&#10;"),
            '\t' if is_attribute => out.push_str("&#9;"),
            '\n' | '\t' => out.push(character),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => out.push('\u{FFFD}'),
            _ => out.push(character),
        }
    }
}
