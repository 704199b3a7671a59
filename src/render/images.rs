//! Finds the images of a document: in the container that holds it, or else in the files around it.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::Neighbours;
use super::revision::Ink;
use crate::compare::Report;
use crate::container::Enclosure;
use crate::reading::Image;
use crate::span::{Pair, Side};
use crate::tree::excerpt;

/// What is tried for a name without an extension, as LaTeX allows. A PDF cannot be shown, but it
/// can be found to have changed.
const EXTENSIONS: [&str; 6] = ["", ".png", ".jpg", ".jpeg", ".svg", ".pdf"];
/// How much of its description and its path stands for an image that is not shown.
const NAMED_CHARS: usize = 300;
/// An SVG's root element is sought in this many bytes.
const SVG_PROLOGUE_BYTES: usize = 1024;

/// What each version has under one name.
type Files = Pair<Option<Enclosure>>;

/// The images of one document.
pub struct Images<'i> {
    report: &'i Report,
    neighbours: &'i dyn Neighbours,
    files: RefCell<HashMap<String, Rc<Files>>>,
}

impl<'i> Images<'i> {
    pub fn new(report: &'i Report, neighbours: &'i dyn Neighbours) -> Images<'i> {
        Images {
            report,
            neighbours,
            files: RefCell::default(),
        }
    }

    /// Whether both versions have the image's file, with other bytes in it.
    pub fn is_replaced(&self, image: &Image) -> bool {
        let files = self.files_of(image);
        files.old.is_some() && files.new.is_some() && files.old != files.new
    }

    /// The image of the old version if it is deleted, and else of the new.
    pub fn content(&self, image: &Image, ink: Option<Ink>) -> Option<Enclosure> {
        let side = if ink == Some(Ink::Deleted) {
            Side::Old
        } else {
            Side::New
        };
        self.files_of(image)[side].clone()
    }

    fn files_of(&self, image: &Image) -> Rc<Files> {
        let mut files = self.files.borrow_mut();
        let known = files.entry(image.source.clone());
        Rc::clone(
            known.or_insert_with(|| Rc::new(Pair::from_fn(|side| self.read(side, &image.source)))),
        )
    }

    fn read(&self, side: Side, source: &str) -> Option<Enclosure> {
        let extras = self
            .report
            .text
            .as_ref()
            .and_then(|text| text.documents[side].extras.as_ref());
        if let Some(enclosed) = extras.and_then(|extras| extras.enclosures.get(source)) {
            return Some(enclosed.clone());
        }
        let document = &self.report.file;
        let is_address = source.starts_with("//") || source.contains(':');
        let path = source.split(['?', '#']).next()?;
        if is_address || path.is_empty() || document.paths[side].is_none() {
            return None;
        }
        let mut names = EXTENSIONS
            .iter()
            .map(|extension| format!("{path}{extension}"));
        let bytes = names.find_map(|name| self.neighbours.read(document, side, &name))?;
        Some(Enclosure::Image(bytes.into()))
    }
}

/// The words that stand for an image that is not shown.
pub fn named(image: &Image) -> String {
    let text = match image.description.trim() {
        "" => format!("Image: {}", image.source),
        description => format!("Image: {description} ({})", image.source),
    };
    excerpt(&text, NAMED_CHARS)
}

/// Only a file's first bytes say whether it is an image.
pub fn media_type(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some("png"),
        [0xFF, 0xD8, 0xFF, ..] => Some("jpeg"),
        [b'G', b'I', b'F', b'8', ..] => Some("gif"),
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => Some("webp"),
        [
            _,
            _,
            _,
            _,
            b'f',
            b't',
            b'y',
            b'p',
            b'a',
            b'v',
            b'i',
            b'f',
            ..,
        ] => Some("avif"),
        _ => is_svg(bytes).then_some("svg+xml"),
    }
}

/// Whether the first element of a text is `svg`.
fn is_svg(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SVG_PROLOGUE_BYTES)]);
    let start = start.trim_start_matches('\u{FEFF}').trim_start();
    let mut tags = start.split('<').skip(1);
    let first = tags.find(|tag| !tag.starts_with(['?', '!']));
    start.starts_with('<') && first.is_some_and(|tag| tag.starts_with("svg"))
}
