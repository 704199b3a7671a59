//! What a short piece of TeX prints, where there is no source to mark: a macro's body, the name of
//! a theorem, or the words in a formula.

use super::cursor::{Cursor, Ends};
use super::{DEEPEST, references, signatures, symbols};
use crate::reading::{Style, Styles};

/// A stretch of printed text. A macro's parameters stay in it as `#1`.
pub struct Piece {
    pub text: String,
    pub styles: Styles,
}

pub fn text(tex: &str) -> String {
    pieces(tex).into_iter().map(|piece| piece.text).collect()
}

pub fn pieces(tex: &str) -> Vec<Piece> {
    let ends = Ends::of_text(tex);
    let mut printer = Printer {
        pieces: Vec::new(),
        depth: 0,
    };
    printer.group(Cursor::new(tex, &ends), Styles::default());
    printer.pieces
}

struct Printer {
    pieces: Vec<Piece>,
    depth: usize,
}

impl Printer {
    fn group(&mut self, mut cursor: Cursor, mut styles: Styles) {
        self.depth += 1;
        while !cursor.is_done() && self.depth < DEEPEST {
            if let Some(group) = cursor.group() {
                self.group(cursor.over(group), styles);
            } else if let Some((source, printed)) = symbols::ligature(cursor.remaining()) {
                cursor.eat(source);
                self.push(printed, styles);
            } else if cursor.peek_command().is_some() {
                self.command(&mut cursor, &mut styles);
            } else {
                match cursor.character() {
                    "%" => {
                        cursor.skip_line();
                        cursor.skip_blanks();
                    }
                    "{" | "}" | "$" => {}
                    other => self.push(other, styles),
                }
            }
        }
        self.depth -= 1;
    }

    fn command(&mut self, cursor: &mut Cursor, styles: &mut Styles) {
        let name = cursor.command();
        cursor.eat("*");
        if let Some(style) = signatures::style(name)
            && let Some(argument) = cursor.argument()
        {
            return self.group(cursor.over(argument), styles.with(style));
        }
        if symbols::accent(name).is_some() {
            let letters = cursor.argument().map_or("", |span| cursor.text_of(span));
            return self.push(&symbols::accented(bare_letters(letters), name), *styles);
        }
        if references::is_reference(name)
            || references::is_citation(name)
            || name == "includegraphics"
        {
            cursor.pass("o");
            let labels = cursor.argument().map_or("", |span| cursor.text_of(span));
            let chip = references::reference_name(name, labels);
            return self.push(&chip, styles.with(Style::Placeholder));
        }
        if let Some(style) = signatures::declared_style(name) {
            *styles = styles.with(style);
        } else if let Some(symbol) = symbols::symbol(name) {
            self.push(symbol, *styles);
        } else if let Some(signature) = signatures::silent(name).or(signatures::before_text(name)) {
            return cursor.pass(signature);
        } else if matches!(name, "label" | "begin" | "end" | "hspace" | "href")
            || name.starts_with("index")
        {
            cursor.pass("om");
            cursor.between("[", "]");
            return;
        } else if matches!(name, "\\" | "par") {
            self.push(" ", *styles);
        } else if !cursor.remaining().starts_with(['{', '[']) {
            return self.push(name, *styles);
        } else {
            cursor.pass("o");
        }
        if name.starts_with(char::is_alphabetic) {
            cursor.skip_spaces();
        }
    }

    fn push(&mut self, text: &str, styles: Styles) {
        match self.pieces.last_mut() {
            Some(last) if last.styles == styles => last.text += text,
            _ => self.pieces.push(Piece {
                text: text.to_owned(),
                styles,
            }),
        }
    }
}

/// The letters under an accent, where `\i` is an `i`.
pub fn bare_letters(tex: &str) -> &str {
    let tex = tex.trim();
    tex.strip_prefix('\\')
        .map_or(tex, |name| symbols::symbol(name).unwrap_or(name))
}
