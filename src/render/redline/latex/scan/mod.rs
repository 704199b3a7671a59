//! Cuts a version into [pieces](super::pieces). What is not known to be running text stays whole.
//!
//! A method that reads something returns the offset at which the next thing starts.

mod arguments;
mod commands;
mod definitions;
mod environments;
mod tables;

use foldhash::HashMap;

pub use arguments::has_sign;
pub use tables::spanned_columns;

use super::pieces::{Block, Column, Holder, Inline, Piece, Role, Version};
use super::source::Source;
use super::vocabulary::{self, Meaning};
use crate::span::{Span, is_blank};
use crate::tree::{Kind, Tree, tokens};

/// Text inside more holders than this changes as a whole. Real documents stay under twenty.
const DEEPEST: usize = 48;

/// A longer word is read in parts.
const LONGEST_TOKEN: usize = 200;

pub fn scan(tree: &Tree) -> Version<'_> {
    let mut scanner = Scanner {
        version: Version {
            source: Source::new(tree),
            pieces: Vec::new(),
            tables: HashMap::default(),
            macros: HashMap::default(),
        },
        text: tree.text(),
        environments: HashMap::default(),
        column_types: HashMap::default(),
        depth: 0,
        column: Column::Text,
        is_spaced: false,
        lacks_fi: false,
    };
    scanner.document(tree.whole());
    scanner.version
}

struct Scanner<'t> {
    version: Version<'t>,
    text: &'t str,
    /// The environments and the types of column that the document defines.
    environments: HashMap<&'t str, Meaning>,
    column_types: HashMap<u8, Column>,
    depth: usize,
    column: Column,
    /// Whether a blank has been passed since the last piece.
    is_spaced: bool,
    /// Whether a search for the end of some skipped text has failed, so that none is tried again.
    lacks_fi: bool,
}

impl<'t> Scanner<'t> {
    /// Reads a whole document, or a part of a preamble or of a body.
    fn document(&mut self, whole: Span) {
        let Some(begin) = self.source().document else {
            if self.source().is_setup {
                return self.preamble(whole);
            }
            return self.fragment(whole);
        };
        self.preamble(Span::new(0, begin));
        let name = self.source().environment_name(begin);
        let body = self.push(
            Role::Preamble,
            begin,
            name.map_or(begin, |name| name.end() + 1),
        );
        let closer = self.source().closer(begin);
        self.running_text(Span::new(body, closer.map_or(whole.end(), Span::start)));
        if let Some(closer) = closer {
            self.push(Role::Silent, closer.start(), closer.end());
        }
    }

    /// A file that another one reads may hold the rows of a table.
    fn fragment(&mut self, whole: Span) {
        if arguments::has_sign(self.source(), whole, b"&") && !self.text.contains("section{") {
            let open = self.open(Holder::Table, 0, 0);
            self.table(open, whole, &[]);
            self.close(open, Span::at(whole.end()));
        } else {
            self.running_text(whole);
        }
    }

    /// Learns the definitions, and finds the title. Nothing else here is text.
    fn preamble(&mut self, span: Span) {
        let mut at = span.start();
        while let Some(start) = self.next_piece(at, span.end()) {
            let meaning = vocabulary::command(self.source().command_name(start));
            let first = self.version.pieces.len();
            at = match meaning {
                Some(Meaning::Piece(Role::Open(Holder::Title), _)) => {
                    self.command(start, span.end())
                }
                Some(Meaning::Definition) => {
                    let end = self.definition(start, span.end());
                    self.push(Role::Preamble, start, end)
                }
                _ if self.source().is_blank_line(start) => self.source().run_end(start, is_blank),
                _ => {
                    let word = self.source().run_end(start, |b| b.is_ascii_alphanumeric());
                    let end = word.max(self.source().unit_end(start));
                    self.push(Role::Preamble, start, end.min(span.end()))
                }
            };
            if let [only] = &mut self.version.pieces[first..] {
                only.role = Role::Preamble;
            }
        }
    }

    fn running_text(&mut self, span: Span) {
        if self.depth >= DEEPEST {
            self.push(Role::Block(Block::Command), span.start(), span.end());
            return;
        }
        self.depth += 1;
        let mut at = span.start();
        while let Some(start) = self.next_piece(at, span.end()) {
            at = self.piece(start, span.end());
        }
        self.depth -= 1;
    }

    /// Passes blanks and comments, up to a piece or a blank line.
    fn next_piece(&mut self, mut at: usize, limit: usize) -> Option<usize> {
        let mut follows_comment = false;
        while at < limit {
            let byte = self.text.as_bytes()[at];
            if byte == b'%' || self.source().raw_kind(at) == Some(Kind::Comment) {
                follows_comment = true;
                at = self.source().token_end(at);
            } else if is_blank(byte) && !self.source().is_blank_line(at) {
                self.is_spaced |= !follows_comment;
                at += 1;
            } else if let Some(end) = self.skipped_text_end(at, limit) {
                at = end;
            } else {
                return Some(at);
            }
        }
        None
    }

    /// The end of the `\iffalse … \fi` at `at`, which authors use as a comment.
    fn skipped_text_end(&mut self, at: usize, limit: usize) -> Option<usize> {
        let source = &self.version.source;
        if self.lacks_fi || source.command_name(at) != "iffalse" {
            return None;
        }
        let mut depth = 0;
        for token in source.tokens(Span::new(at, limit)) {
            match source.command_name(token) {
                "fi" | "else" if depth == 1 => return Some(source.token_end(token)),
                "fi" => depth -= 1,
                name if vocabulary::is_conditional(name) => depth += 1,
                _ => {}
            }
        }
        self.lacks_fi = true;
        None
    }

    fn piece(&mut self, at: usize, limit: usize) -> usize {
        let source = self.source();
        if let Some(kind) = source.raw_kind(at) {
            let role = match (kind, source.environment_name(at)) {
                (_, Some(name)) if name.of(self.text).starts_with("filecontents") => Role::Silent,
                (Kind::Code, _) => Role::Block(Block::Listing),
                _ => Role::Inline(Inline::Code),
            };
            return self.push(role, at, source.token_end(at).min(limit));
        }
        if let Some(end) = self.number_end(at, limit) {
            return self.push(Role::Inline(Inline::Number), at, end);
        }
        match self.text.as_bytes()[at] {
            b'\\' => self.command(at, limit),
            b'$' if self.text[at..].starts_with("$$") => self.formula(at, "$$", limit),
            b'$' => self.formula(at, "$", limit),
            b'{' => self.group(at, limit),
            // These make sense only in a table or a formula that was not seen to begin.
            b'}' | b'&' => self.push(Role::Layout, at, at + 1),
            b'^' | b'_' => {
                let end = source.unit_end(source.skipped_end(at + 1));
                self.push(Role::Layout, at, end.min(limit))
            }
            byte if is_blank(byte) => {
                let blanks = &self.text[at..source.run_end(at, is_blank).min(limit)];
                let length = blanks.rfind('\n').map_or(blanks.len(), |last| last + 1);
                self.push(Role::Par, at, at + length)
            }
            _ => self.word(at, limit),
        }
    }

    /// Reads a formula whose opener is as long as its closer.
    fn formula(&mut self, at: usize, closer: &str, limit: usize) -> usize {
        let start = at + closer.len();
        let is_closer = |at: usize| self.text[at..].starts_with(closer);
        let Some(close) = self
            .source()
            .find(start, is_closer)
            .filter(|&at| at < limit)
        else {
            return self.push(Role::Layout, at, start.min(limit));
        };
        let role = match closer {
            "$" | "\\)" => Role::Inline(Inline::Formula),
            _ => Role::Block(Block::Formula),
        };
        self.push(role, at, (close + closer.len()).min(limit))
    }

    fn group(&mut self, at: usize, limit: usize) -> usize {
        let Some(end) = self.source().group_end(at).filter(|&end| end <= limit) else {
            return self.push(Role::Layout, at, at + 1);
        };
        let open = self.open(Holder::Group, at, at + 1);
        self.held_text(Span::new(at + 1, end - 1));
        // Braces around a letter or two, as in `G{\"o}del` and `{DNA}`, are part of the word.
        let is_word = match self.version.pieces[open + 1..] {
            [] => true,
            [only] => only.role == Role::Word && only.span.len() + 2 == end - at,
            _ => false,
        };
        if is_word && !self.text[at..end].contains(['%', '#']) {
            self.is_spaced = self.version.pieces[open].is_spaced;
            self.version.pieces.truncate(open);
            return self.letters(at, end);
        }
        self.close(open, Span::new(end - 1, end))
    }

    /// Reads the text of a holder, to which the kind of a column does not reach.
    fn held_text(&mut self, span: Span) {
        let column = std::mem::take(&mut self.column);
        self.running_text(span);
        self.column = column;
    }

    /// Reads one of the tokens that the delta has too.
    fn word(&mut self, at: usize, limit: usize) -> usize {
        let reach = self.text.floor_char_boundary(limit.min(at + LONGEST_TOKEN));
        let token = tokens::tokens(self.text, Span::new(at, reach)).next();
        let token = token.map_or("", |token| &self.text[at..token.end()]);
        let special = token.find(['\\', '%', '$', '{', '}', '&', '^', '_']);
        let mut end = at + special.unwrap_or(token.len());
        // A parameter has its number, and in some languages a `"` is an accent.
        let takes_next = match token {
            "#" => "123456789",
            "\"" => "aouAOUsz`'-=~|<>",
            _ => "",
        };
        if self.text[end..limit].starts_with(|next| takes_next.contains(next)) {
            end += 1;
        }
        let end = end.max(self.source().token_end(at).min(limit));
        if tokens::is_word(token) && !is_wide(token) || token == "\"" && end > at + 1 {
            self.letters(at, end)
        } else {
            self.push(Role::Word, at, end)
        }
    }

    /// Adds letters, as a part of the word that they touch. So `fa\c cade` is one word.
    fn letters(&mut self, start: usize, end: usize) -> usize {
        if let Some(last) = self.version.pieces.last_mut()
            && last.role == Role::Word
            && last.span.end() == start
            && ends_in_letter(last.span.of(self.text))
        {
            last.span = Span::new(last.span.start(), end);
            return end;
        }
        self.push(Role::Word, start, end)
    }

    fn open(&mut self, holder: Holder, start: usize, end: usize) -> usize {
        self.push(Role::Open(holder), start, end);
        self.version.pieces.len() - 1
    }

    fn close(&mut self, open: usize, closer: Span) -> usize {
        self.push(Role::Close, closer.start(), closer.end());
        self.version.pieces[open].end = self.version.pieces.len();
        closer.end()
    }

    fn push(&mut self, role: Role, start: usize, end: usize) -> usize {
        self.version.pieces.push(Piece {
            span: Span::new(start, end),
            role,
            is_spaced: std::mem::take(&mut self.is_spaced),
            is_bound: false,
            column: self.column,
            end: self.version.pieces.len() + 1,
        });
        end
    }

    fn source(&self) -> &Source<'t> {
        &self.version.source
    }
}

fn ends_in_letter(word: &str) -> bool {
    let is_letter = word.ends_with(|c: char| c.is_alphanumeric() || c == '}');
    is_letter && !word.starts_with('#') && !word.ends_with("\\}") && !is_wide(word)
}

/// Whether a word ends in a script without spaces, where a line may break after any character.
pub fn is_wide(word: &str) -> bool {
    let last = word.chars().next_back();
    last.and_then(unicode_width::UnicodeWidthChar::width) == Some(2)
}
