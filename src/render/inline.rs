//! The default output: hunks of the new text, with the changes marked in it.

use super::rows::{Row, RowKind};
use super::style::{self, Palette};
use super::{Options, terminal};
use crate::compare::Report;

pub fn write(report: &Report, options: &Options) -> String {
    terminal::write(report, options, |out, row| {
        write_row(out, row, options.palette.as_ref());
    })
}

/// Writes a row after its sign. An empty row gets no trailing space.
fn write_row(out: &mut String, row: &Row, palette: Option<&Palette>) {
    if !row.snippets.is_empty() {
        out.extend([row.kind.sign(), ' ']);
        let snippets = style::bracketed(row.snippets.clone(), row.kind, palette);
        style::push_snippets(out, &snippets, palette);
    } else if row.kind != RowKind::Context {
        out.push(row.kind.sign());
    }
    out.push('\n');
}
