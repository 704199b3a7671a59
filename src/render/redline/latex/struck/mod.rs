//! Typesets old pieces struck out, with our own commands in place of their structure.
//!
//! A deleted heading, item, footnote or float is only made to look like one. So it takes no number,
//! defines no label, and leaves the new version's as they are.

mod listings;
mod notes;
mod tables;

use std::ops::Range;

pub use listings::{changed_lines, code_lines};
pub use notes::{block_name, tombstone};
use notes::{note, spoken_name};
pub use tables::{number, row};

use super::formulas;
use super::lender::Lender;
use super::pieces::{Block, Holder, Inline, Role, Version};
use super::places::{Place, Room};
use super::scan::is_wide;
use super::source::ends_in_command;
use super::vocabulary::{FONT_DECLARATIONS, is_among};

/// The old version, and what of it may run.
#[derive(Clone, Copy)]
pub struct Old<'a, 't> {
    pub version: &'a Version<'t>,
    pub lender: &'a Lender<'a, 't>,
}

/// Old pieces for a place. Empty if a reader saw nothing of them.
pub fn text(old: Old, pieces: Range<usize>, place: Place) -> String {
    if old.version.count_visible(&pieces) == 0 {
        return String::new();
    }
    let mut striker = Striker::new(old, place.room == Room::Page || place.takes_items);
    striker.takes_items = place.takes_items;
    striker.takes_frames = place.holder.is_none();
    striker.pieces(pieces);
    striker.finish()
}

struct Striker<'a, 't> {
    old: Old<'a, 't>,
    out: String,
    /// The words of a `\RLdel` that is still to be written.
    words: String,
    /// Whether a space is due before the next word.
    is_spaced: bool,
    takes_paragraphs: bool,
    takes_items: bool,
    takes_frames: bool,
    /// How many groups of our own are open.
    groups: usize,
}

impl<'a, 't> Striker<'a, 't> {
    fn new(old: Old<'a, 't>, takes_paragraphs: bool) -> Striker<'a, 't> {
        Striker {
            old,
            out: String::new(),
            words: String::new(),
            is_spaced: false,
            takes_paragraphs,
            takes_items: false,
            takes_frames: false,
            groups: 0,
        }
    }

    fn finish(mut self) -> String {
        self.end_words();
        self.out
    }

    /// Recurses no deeper than the scanner did.
    fn pieces(&mut self, pieces: Range<usize>) {
        let version = self.old.version;
        let mut index = pieces.start;
        while index < pieces.end {
            let piece = version.pieces[index];
            self.is_spaced |= piece.is_spaced && !self.follows_command(index);
            match piece.role {
                // A closing piece may have been kept as that of another holder.
                Role::Open(holder) if piece.end <= pieces.end + 1 => {
                    self.holder(holder, index);
                    index = piece.end - 1;
                }
                Role::Word => self.word(version.text(index)),
                Role::Inline(kind) => self.inline(kind, index),
                Role::Block(kind) => self.block(kind, index),
                Role::Item => self.item(index),
                Role::Par | Role::RowEnd => self.paragraph(),
                Role::Layout => self.layout(version.name(index)),
                Role::NextCell => self.is_spaced = true,
                _ => {}
            }
            index += 1;
        }
    }

    /// Whether the blank before a piece only ends the name of a command that prints nothing.
    fn follows_command(&self, index: usize) -> bool {
        let version = self.old.version;
        index > 0
            && version.pieces[index - 1].role == Role::Layout
            && ends_in_command(version.text(index - 1))
    }

    fn word(&mut self, word: &str) {
        if !self.old.lender.can_print(word) {
            return self.strike("[\\dots]");
        }
        let is_escaped = word.starts_with('\\');
        self.strike(
            &word
                .replace(['\n', '\r'], " ")
                .replace('#', if is_escaped { "#" } else { "\\#" }),
        );
        if is_wide(word) {
            self.command("\\RLbreak{}");
        }
    }

    /// Adds something to the words that are struck out together.
    fn strike(&mut self, text: &str) {
        self.space();
        if ends_in_command(&self.words) && text.starts_with(char::is_alphabetic) {
            self.words += "{}";
        }
        self.words += text;
    }

    fn space(&mut self) {
        if !std::mem::take(&mut self.is_spaced) {
            return;
        }
        if !self.words.is_empty() {
            self.words += if ends_in_command(&self.words) {
                "{} "
            } else {
                " "
            };
        } else if !self.out.is_empty() && !self.out.ends_with(['\n', '{', ' ']) {
            self.out.push(' ');
        }
    }

    fn end_words(&mut self) {
        if !self.words.is_empty() {
            let words = std::mem::take(&mut self.words);
            self.out.extend(["\\RLdel{", &words, "}"]);
        }
    }

    /// Adds something that stands outside the words.
    fn command(&mut self, text: &str) {
        self.end_words();
        self.space();
        self.out += text;
    }

    fn paragraph(&mut self) {
        if !self.takes_paragraphs {
            self.is_spaced = true;
            return;
        }
        self.is_spaced = false;
        self.end_words();
        if !self.out.ends_with("\\RLpar\n") {
            self.out += "\\RLpar\n";
        }
    }

    fn layout(&mut self, name: &str) {
        let declaration = match name {
            "it" => "itshape",
            "bf" => "bfseries",
            "tt" => "ttfamily",
            "sc" => "scshape",
            _ => name,
        };
        if self.groups > 0 && is_among(declaration, FONT_DECLARATIONS) {
            self.command(&format!("\\{declaration} "));
        } else {
            self.is_spaced |= is_among(name, "\\ newline hspace hskip hfill linebreak and");
        }
    }

    fn inline(&mut self, kind: Inline, index: usize) {
        let Old { version, lender } = self.old;
        let (loan, fallback) = match kind {
            Inline::Code | Inline::Address => {
                return self.strike(&listings::inline(self.old, index));
            }
            Inline::Number => return self.strike(&tables::number(version.text(index))),
            Inline::Formula | Inline::MathCell => (lender.formula(index), "[formula]"),
            Inline::Reference => (lender.keyed(index), "[ref.]"),
            Inline::Citation => (lender.keyed(index), "[citation]"),
            Inline::Command => (
                lender.call(index),
                self.plain_argument(index).unwrap_or("[\\dots]"),
            ),
        };
        let Some(loan) = loan else {
            return self.strike(&format!("{{{fallback}}}"));
        };
        let used = match kind {
            Inline::Formula | Inline::MathCell => format!("${}{{}}$", loan.source),
            Inline::Command => format!("\\RLrun{{{}}}", loan.source),
            _ => loan.source.clone(),
        };
        self.strike(&format!("{{{}}}", loan.guard(&used, fallback)));
    }

    /// The one argument of an unknown command, if that is several words and so no key.
    fn plain_argument(&self, index: usize) -> Option<&'t str> {
        let version = self.old.version;
        let text = version.last_argument(index)?;
        let is_alone =
            version.text(index).len() == version.name(index).len() + text.len() + "\\{}".len();
        let is_plain = text
            .chars()
            .all(|c| c.is_ascii_alphabetic() || " ,.'-".contains(c));
        (is_alone && is_plain && text.trim().contains(' ')).then_some(text)
    }

    fn block(&mut self, kind: Block, index: usize) {
        let version = self.old.version;
        let named = note(&format!("deleted {}", block_name(kind)));
        match kind {
            Block::Formula
                if self.takes_paragraphs
                    && let Some(loan) = self.old.lender.formula(index) =>
            {
                let rows = formulas::rows(&version.source, formulas::content(version, index));
                let rows: Vec<String> =
                    rows.iter().map(|row| format!("\\RLrow{{{row}}}")).collect();
                self.command(&loan.guard(&rows.join("%\n"), &named));
                self.out += "\\ifvmode\\smallskip\\noindent\\fi\\ignorespaces ";
            }
            Block::Listing
                if self.takes_paragraphs
                    && let Some(code) = code_lines(version, index) =>
            {
                self.paragraph();
                self.out += &listings::lines(self.old, "\\RLdel", code);
            }
            Block::Command
                if self.old.lender.call(index).is_some()
                    && version.macros.contains_key(version.name(index)) =>
            {
                self.inline(Inline::Command, index);
            }
            _ => self.command(&named),
        }
    }

    fn item(&mut self, index: usize) {
        let version = self.old.version;
        let has_label = version.role(index + 1) == Some(Role::Open(Holder::Label))
            || version.name(index) != "item";
        if self.takes_items {
            self.end_words();
            self.is_spaced = false;
            self.out += if has_label {
                "\n\\item[]"
            } else {
                "\n\\item[\\RLdel{--}]"
            };
        } else {
            self.paragraph();
            if !has_label && self.takes_paragraphs {
                self.strike("--");
            }
            self.is_spaced = true;
        }
    }

    fn holder(&mut self, holder: Holder, open: usize) {
        let version = self.old.version;
        let (name, content) = (version.name(open), version.content(open));
        if version.count_visible(&content) == 0 {
            return;
        }
        let takes_items = std::mem::take(&mut self.takes_items);
        let takes_frames = std::mem::take(&mut self.takes_frames);
        match holder {
            Holder::Font if name != "underline" => {
                self.within(&format!("\\{name}{{"), content, "}")
            }
            Holder::Group => self.within("\\begingroup ", content, "\\endgroup{}"),
            Holder::Heading if self.takes_paragraphs => self.heading(name, content),
            Holder::Label => {
                self.within("\\textbf{", content, "}");
                self.is_spaced = true;
            }
            Holder::Footnote => self.footnote(content),
            Holder::Table if self.takes_paragraphs => {
                self.paragraph();
                self.out += &tables::table(self.old, open);
            }
            Holder::Environment if name == "frame" && takes_frames => {
                self.within("\\begin{frame}{}{}", content, "\n\\end{frame}\n");
            }
            Holder::Caption | Holder::Environment | Holder::Float | Holder::List => {
                self.paragraph();
                if let Some(kind) = spoken_name(holder, name) {
                    self.command(&note(&format!("deleted {kind}")));
                    self.is_spaced = true;
                }
                self.pieces(content);
                self.paragraph();
            }
            _ => self.pieces(content),
        }
        (self.takes_items, self.takes_frames) = (takes_items, takes_frames);
    }

    fn within(&mut self, opener: &str, content: Range<usize>, closer: &str) {
        self.command(opener);
        self.groups += 1;
        self.pieces(content);
        self.groups -= 1;
        self.end_words();
        self.out += closer;
    }

    fn heading(&mut self, name: &str, content: Range<usize>) {
        let size = match name {
            "part" | "chapter" | "section" => "\\large",
            _ => "",
        };
        self.paragraph();
        let opener = format!("\\ifvmode\\medskip\\noindent\\fi{{\\normalfont\\bfseries{size} ");
        self.within(&opener, content, "}");
        self.paragraph();
        self.out += "\\nobreak\n";
    }

    fn footnote(&mut self, content: Range<usize>) {
        let takes_paragraphs = std::mem::take(&mut self.takes_paragraphs);
        self.is_spaced = true;
        self.within(
            "\\begingroup\\footnotesize\\RLdel{[footnote:} ",
            content,
            "\\RLdel{]}\\endgroup{}",
        );
        self.takes_paragraphs = takes_paragraphs;
    }
}
