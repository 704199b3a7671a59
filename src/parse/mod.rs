//! Turns text into a [`Tree`]. Any text parses: what a parser cannot read becomes plain text.
//!
//! A format is one module and one entry in [`FORMATS`]. Later stages see only the tree.

mod asciidoc;
mod elements;
mod html;
mod inline;
mod latex;
mod markdown;
mod recent;
mod rst;
mod scan;
mod tags;
#[cfg(test)]
mod tests;
mod text;
mod wikitext;
mod xml;

pub use recent::Recent;

use std::borrow::Cow;

use crate::decode::{Declaration, label_after};
use crate::limits::{self, Fallback};
use crate::tree::{Builder, Kind, Tree, tokens};

/// A kind of document.
#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    parse: fn(&mut Builder, &str),
    pub declaration: Declaration,
    /// How changes are written into the document itself, if they can be.
    pub redline: Option<Dialect>,
    /// Whether `setup` turns the merge driver on.
    pub merged_by_default: bool,
    /// Roughly how many times longer than the fastest its parser takes, to judge when a thread pays.
    pub slowness: usize,
}

/// A notation for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Critic,
    Html,
    Latex,
}

const fn format(
    name: &'static str,
    extensions: &'static [&'static str],
    parse: fn(&mut Builder, &str),
) -> Format {
    Format {
        name,
        extensions,
        parse,
        declaration: editor_declaration,
        redline: None,
        merged_by_default: true,
        slowness: 1,
    }
}

pub static FORMATS: [&Format; 9] = [
    &Format {
        redline: Some(Dialect::Critic),
        ..format(
            "markdown",
            &["md", "markdown", "mdown", "mkd", "mdx", "qmd", "rmd"],
            markdown::parse,
        )
    },
    &Format {
        redline: Some(Dialect::Html),
        declaration: html::declaration,
        slowness: 16,
        ..format("html", &["html", "htm", "xhtml"], html::parse)
    },
    &Format {
        declaration: xml::declaration,
        ..format(
            "xml",
            &["xml", "dbk", "docbook", "dita", "ditamap", "tei"],
            xml::parse,
        )
    },
    &Format {
        redline: Some(Dialect::Latex),
        declaration: latex::declaration,
        ..format("latex", &["tex", "latex", "ltx"], latex::parse)
    },
    &format("rst", &["rst", "rest"], rst::parse),
    &format("asciidoc", &["adoc", "asciidoc", "asc"], asciidoc::parse),
    &format("wikitext", &["mediawiki", "wiki"], wikitext::parse),
    &Format {
        redline: Some(Dialect::Critic),
        merged_by_default: false,
        ..format("text", &["txt", "text"], text::parse)
    },
    &VERBATIM,
];

/// Lines in which every blank counts: for files that only look like prose, and for every fallback.
pub static VERBATIM: Format = format("verbatim", &[], |builder, text| {
    builder.leaf(Kind::Verbatim, 0, text.len())
});

/// Names of files that have a document's extension and are read by programs.
pub const LOOK_ALIKES: [&str; 5] = [
    "requirements*.txt",
    "*requirements.txt",
    "constraints*.txt",
    "CMakeLists.txt",
    "robots.txt",
];

impl Format {
    /// The format with this name or extension.
    pub fn named(name: &str) -> Option<&'static Format> {
        FORMATS
            .into_iter()
            .find(|format| format.name.eq_ignore_ascii_case(name))
            .or_else(|| Format::with_extension(name))
    }

    /// The format that a file's name, and for look-alikes its content, points to.
    pub fn detect(path: &str, content: &[u8]) -> Option<&'static Format> {
        let name: &str = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let format: &'static Format = Format::with_extension(name.rsplit_once('.')?.1)?;
        let name: String = name.to_ascii_lowercase();
        let looks_alike = |pattern: &&str| match pattern.split_once('*') {
            Some((head, tail)) => name.starts_with(head) && name.ends_with(tail),
            None => name.eq_ignore_ascii_case(pattern),
        };
        let armoured: bool = content.trim_ascii_start().starts_with(b"-----BEGIN PGP ");
        Some(if armoured || LOOK_ALIKES.iter().any(looks_alike) {
            &VERBATIM
        } else {
            format
        })
    }

    fn with_extension(extension: &str) -> Option<&'static Format> {
        FORMATS.into_iter().find(|format| {
            format
                .extensions
                .iter()
                .any(|e| e.eq_ignore_ascii_case(extension))
        })
    }

    /// Whether the format has structure beyond lines.
    pub fn is_structured(&self) -> bool {
        self.name != VERBATIM.name
    }

    pub fn parse(&self, text: &str) -> Result<Tree, Fallback> {
        if text.len() > limits::STRUCTURE_BYTES {
            return Err(Fallback::TooLarge);
        }
        tokens::within(text, limits::TOKENS)?;
        let mut builder = Builder::new(text);
        (self.parse)(&mut builder, &without_lone_returns(text));
        builder.finish()
    }
}

/// A tree of one leaf, for a text that is past every limit.
pub fn as_one_piece(text: &str) -> Tree {
    let mut builder = Builder::new(text);
    builder.leaf(Kind::Markup, 0, text.len());
    builder.finish().expect("one leaf is within every limit")
}

/// The same text, byte for byte in length, with `\n` for each line that ends in `\r` alone.
fn without_lone_returns(text: &str) -> Cow<'_, str> {
    let lone = |at: &usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    let mut text: Cow<'_, str> = Cow::Borrowed(text);
    for at in memchr::memchr_iter(b'\r', text.as_bytes())
        .filter(lone)
        .collect::<Vec<usize>>()
    {
        text.to_mut().replace_range(at..=at, "\n");
    }
    text
}

/// A `coding:` note for editors, or an `:encoding:` attribute, in the first three lines.
fn editor_declaration(head: &[u8]) -> Option<&[u8]> {
    let mut lines = head.split(|&b| b == b'\n').take(3);
    lines.find_map(|line| {
        label_after(line, b"coding:")
            .filter(|_| line.starts_with(b":encoding:") || line.windows(3).any(|w| w == b"-*-"))
    })
}

/// For tests of what happens after a panic.
#[cfg(test)]
pub static PANICKING: Format = format("panicking", &[], |_, _| panic!("injected"));
