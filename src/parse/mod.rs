//! Turns text into a [`Tree`]. Any text parses: what a parser cannot read becomes plain text.
//!
//! A format is one module and one entry in [`FORMATS`]. Later stages see only the tree.

mod admonitions;
mod asciidoc;
mod bibtex;
mod charset;
mod elements;
mod front_matter;
mod html;
pub mod includes;
mod inline;
mod latex;
mod markdown;
mod mathml;
mod notebook;
mod pieces;
mod po;
mod recent;
pub mod records;
mod rst;
mod scan;
mod start_tag;
mod styles;
mod tags;
mod template_comments;
mod templates;
#[cfg(test)]
mod tests;
mod text;
pub mod typst;
mod vocabulary;
mod wikitext;
mod word;
mod xml;

pub use recent::Recent;

use std::borrow::Cow;

use crate::container::{self, Container};
use crate::decode::{self, Declaration};
use crate::limits::{self, Fallback, both, guarded};
use crate::reading::{Reading, Scribe, Walk};
use crate::tree::{Builder, Kind, NodeId, Tree, tokens};

/// A kind of document.
#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    parse: fn(&mut Builder, &str),
    /// Says how a tree of this format reads.
    read: fn(&mut Scribe<'_>),
    incremental_reader: fn(&[&str]) -> Option<IncrementalReader>,
    pub declaration: Declaration,
    /// How the text that is parsed is got from the stored bytes, if they are not that text.
    pub container: Option<&'static Container>,
    /// How changes are written into the document itself, if they can be.
    pub redline: Option<Dialect>,
    /// How a document takes in other files, if it can.
    pub includes: Option<&'static includes::Includes>,
    /// How a document that is a collection of records is merged by their keys.
    pub records: Option<&'static records::Records>,
    /// Whether `setup` turns the merge driver on.
    pub merged_by_default: bool,
    /// The format whose reader finds the headings and items of a changelog, if this one has none.
    pub read_for_entries: Option<&'static str>,
    /// Roughly how many times longer than the fastest its parser takes, to judge when a thread
    /// pays.
    pub slowness: usize,
}

/// Reads the versions of one text in turn, and reuses its work on the first for the others.
type IncrementalReader = Box<dyn FnMut(&mut Builder, &str)>;

/// A notation for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Critic,
    Html,
    Latex,
    Typst,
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
        read: |scribe| ByKind(scribe).node(NodeId::ROOT),
        incremental_reader: |_| None,
        declaration: charset::for_editors,
        container: None,
        redline: None,
        includes: None,
        records: None,
        merged_by_default: true,
        read_for_entries: None,
        slowness: 1,
    }
}

pub static FORMATS: [&Format; 14] = [
    &Format {
        redline: Some(Dialect::Critic),
        read: markdown::reading::read,
        ..format(
            "markdown",
            &[
                "md", "markdown", "mdown", "mkd", "mkdn", "mdwn", "mdx", "qmd", "rmd", "bs",
            ],
            markdown::parse,
        )
    },
    &Format {
        redline: Some(Dialect::Html),
        declaration: charset::of_html,
        incremental_reader: html::incremental_reader,
        read: html::reading::read,
        slowness: 16,
        ..format("html", &["html", "htm", "xhtml", "shtml"], html::parse)
    },
    &Format {
        declaration: charset::of_xml,
        read: xml::reading::read,
        records: Some(&xml::RECORDS),
        ..format(
            "xml",
            &[
                "xml", "dbk", "docbook", "dita", "ditamap", "tei", "odd", "nxml", "fb2", "xlf",
                "xliff", "resx", "resw", "svg",
            ],
            xml::parse,
        )
    },
    &Format {
        redline: Some(Dialect::Latex),
        declaration: charset::of_latex,
        includes: Some(&latex::INCLUDES),
        read: latex::reading::read,
        ..format("latex", &["tex", "latex", "ltx"], latex::parse)
    },
    &Format {
        redline: Some(Dialect::Typst),
        includes: Some(&typst::INCLUDES),
        read: typst::reading::read,
        slowness: 4,
        ..format("typst", &["typ"], typst::parse)
    },
    &Format {
        declaration: charset::of_bibtex,
        records: Some(&bibtex::RECORDS),
        read: bibtex::reading::read,
        ..format("bibtex", &["bib", "bibtex"], bibtex::parse)
    },
    &Format {
        declaration: charset::of_po,
        records: Some(&po::RECORDS),
        read: po::reading::read,
        ..format("po", &["po", "pot"], po::parse)
    },
    &Format {
        read: rst::reading::read,
        ..format("rst", &["rst", "rest"], rst::parse)
    },
    &Format {
        read: asciidoc::reading::read,
        ..format("asciidoc", &["adoc", "asciidoc", "asc"], asciidoc::parse)
    },
    &Format {
        read: wikitext::reading::read,
        ..format(
            "wikitext",
            &["mediawiki", "wiki", "wikitext"],
            wikitext::parse,
        )
    },
    &Format {
        redline: Some(Dialect::Critic),
        read: text::read,
        merged_by_default: false,
        read_for_entries: Some("markdown"),
        ..format("text", &["txt", "text"], text::parse)
    },
    &Format {
        container: Some(&container::word::CONTAINER),
        read: word::reading::read,
        ..format("word", &["docx", "docm", "dotx", "dotm"], word::parse)
    },
    &Format {
        container: Some(&container::notebook::CONTAINER),
        read: notebook::read,
        ..format("notebook", &["ipynb"], notebook::parse)
    },
    &VERBATIM,
];

/// Lines in which every blank counts: for TeX's programs, in which a line end is a space, for files
/// that only look like prose, and for every fallback.
pub static VERBATIM: Format = Format {
    merged_by_default: false,
    ..format(
        "verbatim",
        &["sty", "cls", "bst", "bbx", "cbx", "dtx"],
        |builder, text| builder.leaf(Kind::Verbatim, 0, text.len()),
    )
};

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
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let format = Format::with_extension(name.rsplit_once('.')?.1)?;
        let is_armoured = content.trim_ascii_start().starts_with(b"-----BEGIN PGP ");
        if is_armoured || is_look_alike(name) {
            return Some(&VERBATIM);
        }
        Some(format)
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

    /// The text that stands for one stored version: unpacked if it is a container, or else decoded.
    pub fn text_of<'s>(&self, stored: &'s [u8]) -> Result<Cow<'s, str>, Fallback> {
        let Some(container) = self.container else {
            return Ok(decode::decode(stored, self.declaration).text);
        };
        let unpacked = guarded(|| Ok((container.unpack)(stored)?))?;
        Ok(unpacked.text.into())
    }

    pub fn parse(&self, text: &str) -> Result<Tree, Fallback> {
        build(text, self.parse)
    }

    /// How a tree that this format has parsed reads.
    pub fn reading(&self, tree: &Tree) -> Reading {
        let mut scribe = Scribe::new(tree);
        (self.read)(&mut scribe);
        scribe.finish()
    }

    /// Parses the versions of one text, and gives the trees that [`parse`](Self::parse) would.
    ///
    /// The later versions are parsed as edits of the first where the format can, and otherwise on
    /// threads where that pays. A panic becomes the fallback of the version that caused it.
    pub fn parse_versions<const N: usize>(&self, texts: [&str; N]) -> [Result<Tree, Fallback>; N] {
        if let Some(mut read) = (self.incremental_reader)(&texts) {
            return texts.map(|text| guarded(|| build(text, &mut read)));
        }
        let mut trees = self.parse_side_by_side(&texts).into_iter();
        texts.map(|_| trees.next().expect("each text has a result"))
    }

    fn parse_side_by_side(&self, texts: &[&str]) -> Vec<Result<Tree, Fallback>> {
        match texts {
            [] => Vec::new(),
            [only] => vec![guarded(|| self.parse(only))],
            [earlier @ .., last] => {
                let bytes: usize = texts.iter().map(|text| text.len()).sum();
                let (mut trees, tree) = both(
                    bytes * self.slowness,
                    || self.parse_side_by_side(earlier),
                    || guarded(|| self.parse(last)),
                );
                trees.push(tree);
                trees
            }
        }
    }
}

/// The reading of a format whose kinds of node say all.
struct ByKind<'s, 't>(&'s mut Scribe<'t>);

impl<'t> Walk<'t> for ByKind<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.0
    }

    fn node(&mut self, id: NodeId) {
        self.by_kind(id);
    }
}

/// Runs a reader on a text that is within the limits.
fn build(text: &str, read: impl FnOnce(&mut Builder, &str)) -> Result<Tree, Fallback> {
    if text.len() > limits::STRUCTURE_BYTES {
        return Err(Fallback::TooLarge);
    }
    tokens::within(text, limits::TOKENS)?;
    let mut builder = Builder::new(text);
    read(&mut builder, &without_lone_returns(text));
    builder.finish()
}

fn is_look_alike(file_name: &str) -> bool {
    let name = file_name.to_ascii_lowercase();
    LOOK_ALIKES
        .iter()
        .any(|pattern| match pattern.split_once('*') {
            Some((head, tail)) => name.starts_with(head) && name.ends_with(tail),
            None => name.eq_ignore_ascii_case(pattern),
        })
}

/// A tree of one leaf, for a text that is past every limit.
pub fn as_one_piece(text: &str) -> Tree {
    let mut builder = Builder::new(text);
    builder.leaf(Kind::Markup, 0, text.len());
    builder.finish().expect("one leaf is within every limit")
}

/// The same text, byte for byte in length, with `\n` for each line that ends in `\r` alone.
fn without_lone_returns(text: &str) -> Cow<'_, str> {
    let mut result = Cow::Borrowed(text);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        if !text[at + 1..].starts_with('\n') {
            result.to_mut().replace_range(at..=at, "\n");
        }
    }
    result
}

/// For tests of what happens after a panic.
#[cfg(test)]
pub static PANICKING: Format = format("panicking", &[], |_, _| panic!("injected"));
