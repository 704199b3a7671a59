//! Old and new in two columns. Each row is wrapped on both sides, and the shorter side padded, so they stay level.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::rows::{Piece, Role, Row, RowKind};
use super::{Options, inline, style};
use crate::compare::Report;
use crate::span::{Pair, Side};

const LEAST_COLUMN: usize = 4;

pub fn write(report: &Report, options: &Options) -> String {
    let lines: usize = report.text.as_ref().map_or(0, |text| {
        Side::BOTH
            .map(|side| text.delta.trees()[side].line_at(usize::MAX) + 1)
            .into_iter()
            .max()
            .unwrap_or(0)
    });
    let digits: usize = lines.to_string().len();
    let column: usize = (options.width.saturating_sub(2 * (digits + 1) + 3) / 2).max(LEAST_COLUMN);
    let text: String = inline::with_hunks(report, options, |out, rows| {
        rows.iter()
            .for_each(|row| write_row(out, row, options, digits, column))
    });
    if options.palette.is_some() {
        return text;
    }
    let fitted = |line: &str| {
        wrapped(
            vec![Piece {
                text: line.to_owned(),
                role: Role::Plain,
                moved: None,
            }],
            options.width.max(2 * LEAST_COLUMN),
        )
    };
    let plain = |pieces: Vec<Piece>| {
        pieces
            .into_iter()
            .map(|piece| piece.text)
            .collect::<String>()
            + "\n"
    };
    text.lines()
        .flat_map(|line| {
            if line.width() > options.width {
                fitted(line).into_iter().map(plain).collect()
            } else {
                vec![format!("{line}\n")]
            }
        })
        .collect()
}

/// The pieces of a row that belong to one version.
pub fn half(row: &Row, pieces: &[Piece], side: Side) -> Vec<Piece> {
    let belongs = |piece: &&Piece| match (piece.role, side) {
        (Role::Deleted | Role::Tombstone, _) => side == Side::Old,
        (Role::Inserted, _) => side == Side::New,
        (_, Side::Old) => {
            row.kind != RowKind::Inserted
                && (row.kind == RowKind::Left
                    || piece.moved.is_none()
                    || row.kind == RowKind::Arrived && has_edits(row))
        }
        (_, Side::New) => !matches!(row.kind, RowKind::Deleted | RowKind::Left),
    };
    pieces.iter().filter(belongs).cloned().collect()
}

fn has_edits(row: &Row) -> bool {
    row.pieces.iter().any(|piece| piece.role == Role::Deleted)
}

fn write_row(out: &mut String, row: &Row, options: &Options, digits: usize, column: usize) {
    let pieces: Vec<Piece> = inline::shortened(row);
    let edits: bool =
        options.palette.is_none() && !matches!(row.kind, RowKind::Deleted | RowKind::Inserted);
    let halves: Pair<Vec<Vec<Piece>>> = Pair::from_fn(|side| {
        wrapped(
            style::bracketed(
                half(row, &pieces, side),
                edits,
                row.kind == RowKind::Changed,
            ),
            column,
        )
    });
    for index in 0..halves.old.len().max(halves.new.len()) {
        for side in Side::BOTH {
            let number: String = if index == 0 && !row.lines[side].is_empty() {
                (row.lines[side].start() + 1).to_string()
            } else {
                String::new()
            };
            let line: &[Piece] = halves[side].get(index).map_or(&[], Vec::as_slice);
            out.push_str(&format!("{number:>digits$} "));
            style::push_pieces(out, line, options.palette.as_ref());
            if side == Side::Old {
                let used: usize = line.iter().map(|piece| piece.text.width()).sum();
                out.extend(std::iter::repeat_n(' ', column.saturating_sub(used) + 1));
                out.extend([
                    if row.kind == RowKind::Context {
                        '│'
                    } else {
                        row.kind.sign()
                    },
                    ' ',
                ]);
            }
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
}

/// Breaks pieces into lines of at most `width` cells: between words, or between graphemes where a word is too long.
fn wrapped(pieces: Vec<Piece>, width: usize) -> Vec<Vec<Piece>> {
    let (mut lines, mut used): (Vec<Vec<Piece>>, usize) = (vec![Vec::new()], 0);
    for piece in pieces {
        let text: String = piece.text.replace('\t', "    ");
        for word in text.split_inclusive(' ') {
            let fits_a_line: bool = word.trim_end().width() <= width && word.width() <= 30;
            let parts: Vec<&str> = if fits_a_line {
                vec![word]
            } else {
                word.graphemes(true).collect()
            };
            for part in parts {
                if used + part.trim_end().width() > width {
                    lines.push(Vec::new());
                    used = 0;
                }
                let part: &str = if used + part.width() > width {
                    part.trim_end()
                } else {
                    part
                };
                used += part.width() + usize::from(part.len() < word.len() && fits_a_line);
                let line: usize = lines.len() - 1;
                match lines[line].last_mut() {
                    Some(last) if last.role == piece.role && last.moved == piece.moved => {
                        last.text.push_str(part)
                    }
                    _ => lines[line].push(Piece {
                        text: part.to_owned(),
                        role: piece.role,
                        moved: piece.moved,
                    }),
                }
            }
        }
    }
    lines
}
