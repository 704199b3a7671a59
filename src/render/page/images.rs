//! Images, embedded as data. Only a file's first bytes say whether it is one, and an `img` element
//! lets not even an SVG run or load anything.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use base64::Engine;
use foldhash::HashMap;

use super::plain;
use crate::compare::File;
use crate::reading::Image;
use crate::render::Neighbours;
use crate::render::revision::Ink;
use crate::span::{Pair, Side};
use crate::tree::excerpt;

/// A larger image is only named.
const LARGEST_BYTES: usize = 4 << 20;
/// What is tried for a name without an extension, as LaTeX allows. A PDF cannot be shown, but it
/// can be found to have changed.
const EXTENSIONS: [&str; 6] = ["", ".png", ".jpg", ".jpeg", ".svg", ".pdf"];
/// How much of its description and its path stands for an image that is not shown.
const NAMED_CHARS: usize = 300;
/// An SVG's root element is sought in this many bytes.
const SVG_PROLOGUE_BYTES: usize = 1024;

/// What each version has under one name.
type Files = Pair<Option<Vec<u8>>>;

/// The images of one document.
pub struct Images<'i> {
    document: &'i File,
    neighbours: &'i dyn Neighbours,
    /// How many more bytes of images the page takes.
    budget: &'i Cell<usize>,
    files: RefCell<HashMap<String, Rc<Files>>>,
}

impl<'i> Images<'i> {
    pub fn new(
        document: &'i File,
        neighbours: &'i dyn Neighbours,
        budget: &'i Cell<usize>,
    ) -> Images<'i> {
        Images {
            document,
            neighbours,
            budget,
            files: RefCell::default(),
        }
    }

    /// Whether both versions have the image's file, with other bytes in it.
    pub fn is_replaced(&self, image: &Image) -> bool {
        let files = self.files_of(image);
        files.old.is_some() && files.new.is_some() && files.old != files.new
    }

    /// The image of the old version if it is deleted, and else of the new.
    pub fn html(&self, image: &Image, ink: Option<Ink>) -> String {
        let side = if ink == Some(Ink::Deleted) {
            Side::Old
        } else {
            Side::New
        };
        let files = self.files_of(image);
        if let Some(bytes) = &files[side]
            && let Some(html) = embedded(bytes, &image.description, self.budget)
        {
            return html;
        }
        let text = match image.description.trim() {
            "" => format!("Image: {}", image.source),
            description => format!("Image: {description} ({})", image.source),
        };
        let text = excerpt(&text, NAMED_CHARS);
        format!("<span class=\"image\">{}</span>", plain(&text))
    }

    fn files_of(&self, image: &Image) -> Rc<Files> {
        let mut files = self.files.borrow_mut();
        let known = files.entry(image.source.clone());
        Rc::clone(
            known.or_insert_with(|| Rc::new(Pair::from_fn(|side| self.read(side, &image.source)))),
        )
    }

    fn read(&self, side: Side, source: &str) -> Option<Vec<u8>> {
        let is_address = source.starts_with("//") || source.contains(':');
        let path = source.split(['?', '#']).next()?;
        if is_address || path.is_empty() || self.document.paths[side].is_none() {
            return None;
        }
        let mut names = EXTENSIONS
            .iter()
            .map(|extension| format!("{path}{extension}"));
        names.find_map(|name| self.neighbours.read(self.document, side, &name))
    }
}

/// An `img` element, if the bytes are an image and the budget has room for them.
pub fn embedded(bytes: &[u8], description: &str, budget: &Cell<usize>) -> Option<String> {
    let media_type = media_type(bytes).filter(|_| bytes.len() <= LARGEST_BYTES)?;
    budget.set(budget.get().checked_sub(bytes.len())?);
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    let description = plain(description);
    Some(format!(
        "<img alt=\"{description}\" src=\"data:image/{media_type};base64,{data}\">"
    ))
}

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
