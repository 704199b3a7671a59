//! The default output: hunks of the new text, with the changes marked in it.

use super::rows::{self, Row, RowKind};
use super::style::{self, Palette};
use super::{Options, terminal};
use crate::compare::Report;
use crate::delta::Delta;
use crate::span::Side;

pub fn write(report: &Report, options: &Options) -> String {
    let palette = options.palette.as_ref();
    terminal::write(report, options, |delta, context| {
        let mut out = String::new();
        let rows = rows::rows(delta, options, context);
        for hunk in rows::hunks(&rows, context) {
            let hunk = &rows[hunk.range()];
            out += &terminal::hunk_header(&rows::line_ranges(hunk), &rows::sentence(hunk), palette);
            for row in hunk {
                write_row(&mut out, &rows::shortened(row), palette);
            }
        }
        out
    })
}

/// The rows of the changes alone, with a row of dots where some are left out.
pub fn without_headers(delta: &Delta, options: &Options) -> String {
    let context = options.context.unwrap_or(rows::DEFAULT_CONTEXT);
    let rows = rows::rows(delta, options, context);
    let mut hunks = Vec::new();
    for hunk in rows::hunks(&rows, context) {
        let mut out = String::new();
        for row in &rows[hunk.range()] {
            write_row(&mut out, &rows::shortened(row), options.palette.as_ref());
        }
        hunks.push(out);
    }
    hunks.join("  …\n")
}

/// Writes a row after its sign. An empty row gets no trailing space.
fn write_row(out: &mut String, row: &Row, palette: Option<&Palette>) {
    if !row.snippets.is_empty() {
        out.extend([row.kind.sign(), ' ']);
        let snippets = style::bracketed(row.snippets.clone(), Side::New, row.kind, palette);
        style::push_snippets(out, &snippets, palette);
    } else if row.kind != RowKind::Context {
        out.push(row.kind.sign());
    }
    out.push('\n');
}
