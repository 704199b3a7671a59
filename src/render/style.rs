//! How marked text is told apart on a terminal: by colour, or without it by brackets.

use super::rows::{Look, RowKind, Snippet};
use crate::span::{Pair, Side};

/// The escape sequence that ends a colour.
pub const RESET: &str = "\x1b[m";

/// The escape sequence that starts each kind of text. The names are those of git's `color.diff`
/// settings.
#[derive(Clone, Debug)]
pub struct Palette {
    pub commit: String,
    pub meta: String,
    pub frag: String,
    pub old: String,
    pub new: String,
    pub moved: String,
}

impl Default for Palette {
    fn default() -> Palette {
        Palette {
            commit: "\x1b[33m".to_owned(),
            meta: "\x1b[1m".to_owned(),
            frag: "\x1b[36m".to_owned(),
            old: "\x1b[31m".to_owned(),
            new: "\x1b[32m".to_owned(),
            moved: "\x1b[34m".to_owned(),
        }
    }
}

impl Palette {
    fn colour_of(&self, snippet: &Snippet) -> Option<&str> {
        match snippet.look {
            Look::Deleted => Some(&self.old),
            Look::Inserted => Some(&self.new),
            Look::Tombstone(_) => Some(&self.moved),
            Look::Cut | Look::Formatting => Some(&self.frag),
            Look::Plain if snippet.moved.is_some() => Some(&self.moved),
            Look::Plain => None,
        }
    }
}

/// `text` in the colour that `pick` chooses, if there is a palette.
pub fn painted(palette: Option<&Palette>, pick: fn(&Palette) -> &String, text: &str) -> String {
    match palette {
        Some(palette) => format!("{}{text}{RESET}", pick(palette)),
        None => text.to_owned(),
    }
}

/// The lines of a file's header, each in the colour for those and with its line end.
pub fn header(palette: Option<&Palette>, lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| painted(palette, |p| &p.meta, line) + "\n")
        .collect()
}

/// Appends snippets, each in its colour.
pub fn push_snippets(out: &mut String, snippets: &[Snippet], palette: Option<&Palette>) {
    for snippet in snippets {
        match palette.and_then(|palette| palette.colour_of(snippet)) {
            Some(colour) => out.extend([colour, &snippet.text, RESET]),
            None => out.push_str(&snippet.text),
        }
    }
}

/// Adds brackets for whatever neither the row's sign nor a colour tells. Moved text among the
/// snippets is at its place in the version `side`.
pub fn bracketed(
    mut snippets: Vec<Snippet>,
    side: Side,
    kind: RowKind,
    palette: Option<&Palette>,
) -> Vec<Snippet> {
    if kind == RowKind::Changed {
        snippets = with_moves_bracketed(snippets, side);
    }
    if palette.is_none() && !matches!(kind, RowKind::Deleted | RowKind::Inserted) {
        for snippet in &mut snippets {
            match snippet.look {
                Look::Deleted => snippet.text = format!("[-{}-]", snippet.text),
                Look::Inserted => snippet.text = format!("{{+{}+}}", snippet.text),
                _ => {}
            }
        }
    }
    snippets
}

/// Sets both ends of a move apart from other text on the row, as `[<#1 …<]` and `{>#1 …>}`.
fn with_moves_bracketed(snippets: Vec<Snippet>, side: Side) -> Vec<Snippet> {
    let [opener, closer] = Pair::new(["[<", "<]"], ["{>", ">}"])[side];
    let mut out = Vec::with_capacity(snippets.len());
    let mut open = None;
    for mut snippet in snippets {
        let is_moved_blank = snippet.moved.is_some() && snippet.is_blank();
        if snippet.moved != open && !is_moved_blank {
            if open.is_some() {
                out.push(Snippet::new(closer, Look::Plain, open));
            }
            open = snippet.moved;
            if let Some(number) = open {
                out.push(Snippet::new(
                    format!("{opener}#{number} "),
                    Look::Plain,
                    open,
                ));
            }
        }
        if let Look::Tombstone(_) = snippet.look {
            snippet.text = format!("[<{}<]", snippet.text);
        }
        out.push(snippet);
    }
    if open.is_some() {
        out.push(Snippet::new(closer, Look::Plain, open));
    }
    out
}
