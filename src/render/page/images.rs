//! Images and the outputs of notebooks, embedded as data. An `img` element lets not even an SVG run
//! or load anything.

use std::cell::Cell;

use base64::Engine;

use super::plain;
use crate::container::Enclosure;
use crate::reading::Image;
use crate::render::escape;
use crate::render::images::{Images, media_type, named};
use crate::render::revision::Ink;

/// A larger image or output is only named.
const LARGEST_BYTES: usize = 4 << 20;

/// Puts the images of one document on the page.
pub struct Embedder<'e> {
    pub images: &'e Images<'e>,
    /// How many more bytes of images the page takes.
    pub budget: &'e Cell<usize>,
}

impl Embedder<'_> {
    pub fn html(&self, image: &Image, ink: Option<Ink>) -> String {
        let shown = match self.images.content(image, ink) {
            Some(Enclosure::Image(bytes)) => embedded(&bytes, &image.description, self.budget),
            Some(Enclosure::Text(text)) => self.output(&text),
            None => None,
        };
        shown.unwrap_or_else(|| format!("<span class=\"image\">{}</span>", plain(&named(image))))
    }

    fn output(&self, text: &str) -> Option<String> {
        spend(self.budget, text.len())?;
        let text = escape::html(escape::lines(text).trim_end());
        Some(format!("<samp>{text}</samp>"))
    }
}

/// An `img` element, if the bytes are an image and the budget has room for them.
pub fn embedded(bytes: &[u8], description: &str, budget: &Cell<usize>) -> Option<String> {
    let media_type = media_type(bytes)?;
    spend(budget, bytes.len())?;
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    let description = plain(description);
    Some(format!(
        "<img alt=\"{description}\" src=\"data:image/{media_type};base64,{data}\">"
    ))
}

fn spend(budget: &Cell<usize>, bytes: usize) -> Option<()> {
    let left = budget
        .get()
        .checked_sub(bytes)
        .filter(|_| bytes <= LARGEST_BYTES)?;
    budget.set(left);
    Some(())
}
