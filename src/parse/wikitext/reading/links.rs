//! How links read, with those that show a file or put the page in a category.

use super::Wikitext;
use crate::parse::pieces::{self, span_of, within};
use crate::parse::scan::lines;
use crate::parse::wikitext::closers::split_outside_brackets;
use crate::reading::{Content, Image, Role, Walk};
use crate::span::Span;

/// The options that set an image apart, with its caption below it.
const FRAMES: [&str; 4] = ["thumb", "thumbnail", "frame", "framed"];
const OTHER_OPTIONS: [&str; 15] = [
    "frameless",
    "border",
    "left",
    "right",
    "center",
    "centre",
    "none",
    "upright",
    "baseline",
    "middle",
    "sub",
    "super",
    "top",
    "text-top",
    "bottom",
];

impl Wikitext<'_, '_> {
    /// Reads `[[Page]]` or `[[Page|text]]`.
    pub(super) fn page_link(&mut self, span: Span) {
        let source = within(span, 2, 2).of(self.text);
        let (page, words) = source.split_once('|').unwrap_or((source, ""));
        let (space, name) = page.split_once(':').unwrap_or_default();
        match space.trim().to_lowercase().as_str() {
            "file" | "image" => self.file(span, within(span, 2, 2), false),
            "category" => pieces::aside(self, "Category", span_of(self.text, name)),
            _ => {
                let page = page.trim().trim_start_matches(':');
                self.linked(Some(page.to_owned()), |walk| match words {
                    "" => walk.unformatted(span_of(walk.text, page)),
                    _ => walk.inline(span_of(walk.text, words)),
                });
            }
        }
    }

    /// Reads `[address text]`. Some wikis take `[[address|text]]` too.
    pub(super) fn web_link(&mut self, span: Span) {
        let brackets = if span.of(self.text).starts_with("[[") {
            2
        } else {
            1
        };
        let source = within(span, brackets, brackets).of(self.text);
        let ends_address = |c: char| c.is_whitespace() || c == '|' && brackets == 2;
        let (address, words) = source.split_once(ends_address).unwrap_or((source, ""));
        self.linked(Some(address.to_owned()), |walk| match words.trim() {
            "" => walk.scribe.source(span_of(walk.text, address)),
            words => walk.inline(span_of(walk.text, words)),
        });
    }

    /// Each line of a gallery is a file with its caption.
    pub(super) fn gallery(&mut self, content: Span) {
        for line in lines(&self.text[..content.end()], content.start()) {
            if !line.is_blank() {
                self.file(line.content, line.content, true);
            }
        }
    }

    /// Reads `File:name|options|caption`. Without a frame, the caption only describes the image.
    fn file(&mut self, span: Span, inner: Span, is_in_gallery: bool) {
        let text = self.text;
        let parts = split_outside_brackets(text, inner, &["|"]);
        let name = parts[0].of(text);
        let options = || parts[1..].iter().map(|part| part.of(text).trim());
        let caption = options().rfind(|option| !is_option(option));
        let description = options().find_map(|option| option.strip_prefix("alt="));
        let is_framed = is_in_gallery || options().any(|option| FRAMES.contains(&option));
        let image = Content::Image(Image {
            source: name
                .split_once(':')
                .map_or(name, |(_, name)| name)
                .trim()
                .to_owned(),
            description: description
                .or(caption.filter(|_| !is_framed))
                .unwrap_or_default()
                .to_owned(),
        });
        if !is_framed {
            return self.scribe.atom(span, image);
        }
        self.block_over(Role::Figure, span, |walk| {
            walk.scribe
                .atom(Span::new(span.start(), parts[0].end()), image);
            if let Some(caption) = caption.map(|caption| span_of(text, caption)) {
                walk.block_over(Role::Caption, caption, |walk| walk.inline(caption));
            }
        });
    }
}

fn is_option(option: &str) -> bool {
    let is_size = option.strip_suffix("px").is_some_and(|size| {
        size.bytes()
            .all(|b| b.is_ascii_digit() || b"x ".contains(&b))
    });
    let is_named = option.split_once('=').is_some_and(|(name, _)| {
        matches!(
            name,
            "alt" | "link" | "upright" | "page" | "class" | "lang" | "thumb"
        )
    });
    is_size || is_named || FRAMES.contains(&option) || OTHER_OPTIONS.contains(&option)
}
