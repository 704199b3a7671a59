//! How marked text is told apart on a terminal: by colour, or without it by brackets.

use super::rows::{Piece, Role};

/// The escape sequence that starts each kind of text.
#[derive(Clone, Debug)]
pub struct Palette {
    pub meta: String,
    pub frag: String,
    pub old: String,
    pub new: String,
    pub moved: String,
}

impl Default for Palette {
    fn default() -> Palette {
        let code = |parameters: &str| format!("\x1b[{parameters}m");
        Palette {
            meta: code("1"),
            frag: code("36"),
            old: code("31"),
            new: code("32"),
            moved: code("34"),
        }
    }
}

/// `text` in the colour that `pick` chooses, if there is a palette.
pub fn painted(palette: Option<&Palette>, pick: fn(&Palette) -> &String, text: &str) -> String {
    palette.map_or_else(
        || text.to_owned(),
        |palette| format!("{}{text}\x1b[m", pick(palette)),
    )
}

/// The colour of a piece.
pub fn colour<'p>(palette: &'p Palette, piece: &Piece) -> Option<&'p str> {
    match piece.role {
        Role::Deleted => Some(&palette.old),
        Role::Inserted => Some(&palette.new),
        Role::Tombstone => Some(&palette.moved),
        Role::Cut | Role::Formatting => Some(&palette.frag),
        Role::Plain => piece.moved.map(|_| palette.moved.as_str()),
    }
}

/// The pieces of a line with brackets added: around deletions and insertions if `edits`, and around
/// moved text that shares the line with other text.
pub fn bracketed(pieces: Vec<Piece>, edits: bool, moves: bool) -> Vec<Piece> {
    let mut out: Vec<Piece> = Vec::with_capacity(pieces.len());
    let edge = |text: String, moved: Option<usize>| Piece {
        text,
        role: Role::Plain,
        moved,
    };
    let mut open: Option<usize> = None;
    for mut piece in pieces {
        if moves && piece.moved != open && !(piece.moved.is_some() && piece.is_blank()) {
            out.extend(open.map(|number| edge(">}".to_owned(), Some(number))));
            out.extend(
                piece
                    .moved
                    .map(|number| edge(format!("{{>#{number} "), Some(number))),
            );
            open = piece.moved;
        }
        match piece.role {
            Role::Deleted if edits => piece.text = format!("[-{}-]", piece.text),
            Role::Inserted if edits => piece.text = format!("{{+{}+}}", piece.text),
            Role::Tombstone if moves => piece.text = format!("[<{}<]", piece.text),
            _ => {}
        }
        out.push(piece);
    }
    out.extend(open.map(|number| edge(">}".to_owned(), Some(number))));
    out
}

/// Appends pieces, each in its colour.
pub fn push_pieces(out: &mut String, pieces: &[Piece], palette: Option<&Palette>) {
    for piece in pieces {
        match palette.and_then(|palette| colour(palette, piece)) {
            Some(colour) => out.extend([colour, &piece.text, "\x1b[m"]),
            None => out.push_str(&piece.text),
        }
    }
}
