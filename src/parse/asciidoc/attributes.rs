//! What the lines in brackets before a block say about it.

use crate::parse::admonitions;

#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes<'t> {
    style: &'t str,
    has_hard_breaks: bool,
    /// These three describe a table.
    pub columns: Option<&'t str>,
    pub format: Option<&'t str>,
    pub separator: Option<&'t str>,
}

/// What a style makes of a paragraph or of an open block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Prose,
    /// Prose whose lines are kept, as a poem's are.
    Lines,
    Verbatim,
    Comment,
    Unknown,
}

impl<'t> Attributes<'t> {
    /// Takes in a line such as `[source#intro%nowrap,python]`.
    pub fn add(&mut self, line: &'t str) {
        let list = &line[1..line.len() - 1];
        let first = list.split(',').next().unwrap_or_default();
        let style = first.split(['#', '.', '%']).next().unwrap_or_default();
        if list.starts_with(',') {
            self.style = "source";
        } else if !style.is_empty() && !style.contains(['=', '[']) {
            self.style = style.trim_ascii();
        }
        self.has_hard_breaks |= list.contains("hardbreaks");
        self.columns = named(list, "cols=").or(self.columns);
        self.format = named(list, "format=").or(self.format);
        self.separator = named(list, "separator=").or(self.separator);
    }

    pub fn content(&self) -> Content {
        match self.style {
            "source" | "listing" | "literal" | "pass" | "stem" | "latexmath" | "asciimath"
            | "plantuml" | "ditaa" | "graphviz" | "mermaid" => Content::Verbatim,
            "comment" => Content::Comment,
            "verse" => Content::Lines,
            _ if self.has_hard_breaks => Content::Lines,
            "" | "normal" | "open" | "partintro" => Content::Prose,
            style if admonitions::holds_prose(style) => Content::Prose,
            _ => Content::Unknown,
        }
    }
}

/// The value after `name`, without its quotes.
fn named<'t>(list: &'t str, name: &str) -> Option<&'t str> {
    let (_, rest) = list.split_once(name)?;
    match rest.strip_prefix(['"', '\'']) {
        Some(quoted) => quoted.split(['"', '\'']).next(),
        None => rest.split(',').next(),
    }
}
