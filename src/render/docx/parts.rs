//! Collects what a new Word file has besides its body, and packs it all.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::blocks::{INDENT, LEVELS};
use crate::container::Unreadable;
use crate::container::word::package::{
    self, CONTENT_TYPES, KINDS, RELATIONSHIPS_TYPE, Relationship, WORD_TYPES,
};
use crate::container::word::xml::Element;

/// The width of the text on an A4 page with margins of an inch, in twentieths of a point.
pub const TEXT_WIDTH: usize = 9026;
pub const PICTURES: &str = "http://schemas.openxmlformats.org/drawingml/2006/picture";

const MAIN: &str = "word/document.xml";
const STYLES: &str = include_str!("styles.xml");
/// Without it, Word opens the file as one from an old version.
const SETTINGS: &str = include_str!("settings.xml");
/// The images of one file take no more than this. Further ones are named.
const IMAGE_BYTES: usize = 64 << 20;
/// A link to anything else, such as a program, is left as text.
const SCHEMES: [&str; 4] = ["http:", "https:", "mailto:", "ftp:"];

const NAMESPACES: [(&str, &str); 8] = [
    (
        "w",
        "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    ),
    (
        "r",
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    ),
    (
        "m",
        "http://schemas.openxmlformats.org/officeDocument/2006/math",
    ),
    ("a", "http://schemas.openxmlformats.org/drawingml/2006/main"),
    (
        "wp",
        "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
    ),
    ("pic", PICTURES),
    ("v", "urn:schemas-microsoft-com:vml"),
    ("o", "urn:schemas-microsoft-com:office:office"),
];

#[derive(Default)]
pub struct Parts {
    footnotes: Vec<Element>,
    comments: Vec<Element>,
    lists: Vec<Element>,
    /// The links and the images, by their targets.
    relationships: BTreeMap<String, Relationship>,
    /// The name of each image's part.
    images: HashMap<Arc<[u8]>, String>,
    image_bytes: usize,
    pictures: usize,
}

impl Parts {
    /// The id of the relationship to an address, if a link may lead there.
    pub fn link(&mut self, target: &str) -> Option<String> {
        let is_allowed = SCHEMES.iter().any(|scheme| target.starts_with(scheme));
        let is_well_formed = !target.contains(|c: char| c.is_whitespace() || c.is_control());
        (is_allowed && is_well_formed).then(|| self.relate("hyperlink", target))
    }

    /// The id of the relationship to an image, and a number for its picture.
    pub fn image(&mut self, bytes: &Arc<[u8]>, extension: &str) -> Option<(String, usize)> {
        if !self.images.contains_key(bytes) {
            self.image_bytes =
                Some(self.image_bytes + bytes.len()).filter(|&sum| sum <= IMAGE_BYTES)?;
            let name = format!("word/media/image{}.{extension}", self.images.len() + 1);
            self.images.insert(Arc::clone(bytes), name);
        }
        self.pictures += 1;
        let name = self.images[bytes].clone();
        Some((self.relate("image", &name), self.pictures))
    }

    /// Adds a footnote, and returns the reference to it.
    pub fn footnote(&mut self, content: Vec<Element>) -> Element {
        let id = (self.footnotes.len() + 1).to_string();
        self.footnotes.push(
            Element::new("w:footnote")
                .with("w:id", &id)
                .holding(content),
        );
        Element::new("w:footnoteReference").with("w:id", id)
    }

    /// Adds a comment, and returns the start and the end of its range and the reference to it.
    pub fn comment(&mut self, content: Vec<Element>, author: &str) -> [Element; 3] {
        let id = self.comments.len().to_string();
        let with_id = |name: &str| Element::new(name).with("w:id", &id);
        self.comments.push(
            with_id("w:comment")
                .with("w:author", author)
                .holding(content),
        );
        [
            "w:commentRangeStart",
            "w:commentRangeEnd",
            "w:commentReference",
        ]
        .map(with_id)
    }

    /// Adds a list, which has bullets unless it has a first number, and returns its id.
    pub fn list(&mut self, start: Option<u32>, level: usize) -> usize {
        let id = self.lists.len() + 1;
        let restart = start.map(|start| {
            let first = Element::valued("w:startOverride", start.to_string());
            Element::new("w:lvlOverride")
                .with("w:ilvl", level.to_string())
                .holding([first])
        });
        let definition =
            Element::valued("w:abstractNumId", usize::from(start.is_some()).to_string());
        self.lists.push(
            Element::new("w:num")
                .with("w:numId", id.to_string())
                .holding([definition])
                .holding(restart),
        );
        id
    }

    pub fn pack(self, body: Element) -> Result<Vec<u8>, Unreadable> {
        let separators = [("separator", "-1"), ("continuationSeparator", "0")]
            .map(|(kind, id)| separator(kind, id));
        let own = [
            ("styles", STYLES.as_bytes().to_vec()),
            ("settings", SETTINGS.as_bytes().to_vec()),
            (
                "numbering",
                root("w:numbering")
                    .holding([false, true].map(list_definition))
                    .holding(self.lists)
                    .to_part(),
            ),
            (
                "footnotes",
                root("w:footnotes")
                    .holding(separators)
                    .holding(self.footnotes)
                    .to_part(),
            ),
            (
                "comments",
                root("w:comments").holding(self.comments).to_part(),
            ),
        ];
        let mut types = default_types();
        types.children.push(own_type(MAIN, "document.main"));
        let mut relationships = Vec::from_iter(self.relationships.into_values());
        let mut parts = Vec::new();
        // Notes and comments share the body's ids, so each gets the same list.
        for role in ["footnotes", "comments"] {
            parts.push(package::relationships_part(
                &format!("word/{role}.xml"),
                &relationships,
            ));
        }
        for (role, bytes) in own {
            let name = format!("word/{role}.xml");
            types.children.push(own_type(&name, role));
            relationships.push(relationship(role.to_owned(), role, &name));
            parts.push((name, bytes));
        }
        let images = BTreeMap::from_iter(
            self.images
                .into_iter()
                .map(|(bytes, name)| (name, bytes.to_vec())),
        );
        let first = [
            (CONTENT_TYPES.to_owned(), types.to_part()),
            package::relationships_part(
                "",
                &[relationship("rId1".to_owned(), "officeDocument", MAIN)],
            ),
            (
                MAIN.to_owned(),
                root("w:document")
                    .holding([body.holding([page()])])
                    .to_part(),
            ),
            package::relationships_part(MAIN, &relationships),
        ];
        package::pack(&Vec::from_iter(
            first.into_iter().chain(parts).chain(images),
        ))
    }

    fn relate(&mut self, role: &str, target: &str) -> String {
        let id = format!("rId{}", self.relationships.len() + 1);
        let known = self.relationships.entry(target.to_owned());
        known
            .or_insert_with(|| relationship(id, role, target))
            .id
            .clone()
    }
}

fn relationship(id: String, role: &str, target: &str) -> Relationship {
    Relationship {
        id,
        kind: format!("{KINDS}{role}"),
        target: target.to_owned(),
        is_external: role == "hyperlink",
    }
}

fn root(name: &str) -> Element {
    let declare = |root: Element, (prefix, address): (&str, &str)| {
        root.with(&format!("xmlns:{prefix}"), address)
    };
    NAMESPACES.into_iter().fold(Element::new(name), declare)
}

fn default_types() -> Element {
    let extensions = [
        ("rels", RELATIONSHIPS_TYPE),
        ("xml", "application/xml"),
        ("png", "image/png"),
        ("jpeg", "image/jpeg"),
        ("gif", "image/gif"),
    ];
    let entries = extensions.map(|(extension, kind)| {
        Element::new("Default")
            .with("Extension", extension)
            .with("ContentType", kind)
    });
    Element::new("Types")
        .with(
            "xmlns",
            "http://schemas.openxmlformats.org/package/2006/content-types",
        )
        .holding(entries)
}

fn own_type(part: &str, role: &str) -> Element {
    let entry = Element::new("Override").with("PartName", format!("/{part}"));
    entry.with("ContentType", format!("{WORD_TYPES}{role}+xml"))
}

/// A4, with margins of an inch.
fn page() -> Element {
    let size = Element::new("w:pgSz")
        .with("w:w", "11906")
        .with("w:h", "16838");
    let sides = ["w:top", "w:right", "w:bottom", "w:left"].into_iter();
    let margins = sides.fold(Element::new("w:pgMar"), |margins, side| {
        margins.with(side, "1440")
    });
    let margins = margins
        .with("w:header", "720")
        .with("w:footer", "720")
        .with("w:gutter", "0");
    Element::new("w:sectPr").holding([size, margins])
}

fn separator(kind: &str, id: &str) -> Element {
    let run = Element::new("w:r").holding([Element::new(&format!("w:{kind}"))]);
    let note = Element::new("w:footnote")
        .with("w:type", kind)
        .with("w:id", id);
    note.holding([Element::new("w:p").holding([run])])
}

/// Definition 0 has bullets, and 1 has numbers.
fn list_definition(is_numbered: bool) -> Element {
    let level = |level: usize| {
        let (format, text) = match is_numbered {
            true => ("decimal", format!("%{}.", level + 1)),
            false => ("bullet", ["•", "◦", "▪"][level % 3].to_owned()),
        };
        let indentation = Element::new("w:ind").with("w:left", ((level + 1) * INDENT).to_string());
        Element::new("w:lvl")
            .with("w:ilvl", level.to_string())
            .holding([
                Element::valued("w:start", "1"),
                Element::valued("w:numFmt", format),
                Element::valued("w:lvlText", text),
                Element::new("w:pPr").holding([indentation]),
            ])
    };
    let id = usize::from(is_numbered).to_string();
    Element::new("w:abstractNum")
        .with("w:abstractNumId", id)
        .holding((0..LEVELS).map(level))
}
