//! The default output: hunks of the new text, with the changes marked in it.

use unicode_segmentation::UnicodeSegmentation;

use super::rows::{self, Piece, Role, Row, RowKind};
use super::style::{self, painted};
use super::{Options, escape, notes, stat};
use crate::compare::{Report, Verdict};
use crate::span::Side;

pub const CONTEXT: usize = 2;
/// In a line of more bytes than this, unchanged stretches are cut down to this many bytes beside each change.
const LONG_LINE: usize = 500;
const MARGIN: usize = 120;

pub fn write(report: &Report, options: &Options) -> String {
    with_hunks(report, options, |out, rows| {
        for row in rows {
            let colourless: bool = options.palette.is_none();
            let whole: bool = matches!(row.kind, RowKind::Deleted | RowKind::Inserted);
            out.extend(
                (row.kind != RowKind::Context || !row.pieces.is_empty()).then_some(row.kind.sign()),
            );
            out.extend((!row.pieces.is_empty()).then_some(' '));
            let pieces: Vec<Piece> = style::bracketed(
                shortened(row),
                colourless && !whole,
                row.kind == RowKind::Changed,
            );
            style::push_pieces(out, &pieces, options.palette.as_ref());
            out.push('\n');
        }
    })
}

/// A file's header and hunks, with each hunk's rows written by `write_rows`.
pub fn with_hunks(
    report: &Report,
    options: &Options,
    write_rows: impl Fn(&mut String, &[Row]),
) -> String {
    let (file, palette) = (&report.file, options.palette.as_ref());
    let path = |side: Side| {
        format!(
            "{}/{}",
            if side == Side::Old { 'a' } else { 'b' },
            escape::line(file.name(side).trim_start_matches('/'))
        )
    };
    let named = |side: Side| {
        if file.paths[side].is_some() {
            path(side)
        } else {
            "/dev/null".to_owned()
        }
    };
    let verdict: Verdict = report.verdict();
    if report.text.is_none() && verdict == Verdict::Content {
        return format!(
            "Binary files {} and {} differ\n",
            named(Side::Old),
            named(Side::New)
        );
    }
    let mut lines: Vec<String> = vec![format!(
        "diff --redleaf {} {}  ({})",
        path(Side::Old),
        path(Side::New),
        notes::of_format(report)
    )];
    lines.extend(notes::of_file(report));
    let mut out: String = String::new();
    let Some(text) = &report.text else {
        return lines
            .iter()
            .map(|line| painted(palette, |p| &p.meta, line) + "\n")
            .collect();
    };
    if verdict == Verdict::Content {
        // With a line between `+++` and the first `@@`, `git apply` rejects the output rather than misreading it.
        lines.extend([
            format!("--- {}", named(Side::Old)),
            format!("+++ {}", named(Side::New)),
            format!("=== {}", stat::summary(&text.delta)),
        ]);
    }
    lines
        .iter()
        .for_each(|line| out.extend([&painted(palette, |p| &p.meta, line), "\n"]));
    let context: usize = options.context.unwrap_or(CONTEXT);
    let rows: Vec<Row> = if verdict == Verdict::Content || options.show_formatting {
        rows::rows(&text.delta, options, context)
    } else {
        Vec::new()
    };
    for hunk in rows::hunks(&rows, context) {
        let (range, sentence) = rows::header(&rows[hunk.range()]);
        out.extend([&painted(palette, |p| &p.frag, &range), " ", &sentence, "\n"]);
        write_rows(&mut out, &rows[hunk.range()]);
    }
    if let Some(formatting) =
        notes::of_formatting(report, text).filter(|_| !options.ignore_formatting)
    {
        let hint: &str = if options.show_formatting || text.formatting_changes() == 0 {
            ""
        } else {
            " (--show-formatting opens them)"
        };
        let lengths = text
            .delta
            .trees()
            .map(|tree| tree.line_numbers(tree.whole())[1]);
        let lead: String = match verdict {
            Verdict::Content => "=== formatting:".to_owned(),
            _ => format!(
                "@@ -1,{} +1,{} @@ formatting only:",
                lengths.old, lengths.new
            ),
        };
        out.extend([
            &painted(palette, |p| &p.frag, &lead),
            " ",
            &formatting,
            hint,
            "\n",
        ]);
    }
    out
}

/// The row's pieces, with the middle of long unchanged stretches cut out.
pub fn shortened(row: &Row) -> Vec<Piece> {
    if row
        .pieces
        .iter()
        .map(|piece| piece.text.len())
        .sum::<usize>()
        <= LONG_LINE
    {
        return row.pieces.clone();
    }
    let mut out: Vec<Piece> = Vec::new();
    for (index, piece) in row.pieces.iter().enumerate() {
        let text: &str = &piece.text;
        let (head, tail) = (
            if index > 0 || row.pieces.len() == 1 {
                MARGIN
            } else {
                0
            },
            if index + 1 < row.pieces.len() {
                MARGIN
            } else {
                0
            },
        );
        if piece.role != Role::Plain || text.len() <= head + tail + MARGIN {
            out.push(piece.clone());
            continue;
        }
        let (from, to) = (word_edge(text, head), word_edge(text, text.len() - tail));
        let note: String = format!(
            "{}[… {} characters …]{}",
            if from > 0 { " " } else { "" },
            text[from..to].chars().count(),
            if tail > 0 { " " } else { "" }
        );
        let parts: [(&str, Role); 3] = [
            (text[..from].trim_end(), Role::Plain),
            (&note, Role::Cut),
            (text[to..].trim_start(), Role::Plain),
        ];
        out.extend(
            parts
                .into_iter()
                .filter(|(text, _)| !text.is_empty())
                .map(|(text, role)| Piece {
                    text: text.to_owned(),
                    role,
                    moved: piece.moved,
                }),
        );
    }
    out
}

/// The edge of a word at or just after `near`.
fn word_edge(text: &str, near: usize) -> usize {
    let from: usize = text.floor_char_boundary(near.saturating_sub(MARGIN / 4));
    let window: &str = &text[from..text.floor_char_boundary(near + MARGIN / 4)];
    let edge = window
        .split_word_bound_indices()
        .map(|(at, _)| from + at)
        .find(|&at| at >= near);
    edge.unwrap_or(text.ceil_char_boundary(near))
}
