//! What the inline and side-by-side outputs share: a file's header, its hunks' headers and the line
//! on formatting.

use super::rows;
use super::style::{self, Palette, painted};
use super::{Options, escape, notes, stat};
use crate::compare::{Compared, File, Report, Verdict};
use crate::delta::Delta;
use crate::span::Side;

/// The output for one file, in which `hunks` writes the changes with so many rows of context.
pub fn write(
    report: &Report,
    options: &Options,
    hunks: impl Fn(&Delta, usize) -> String,
) -> String {
    let palette = options.palette.as_ref();
    let verdict = report.verdict();
    if report.text.is_none() && verdict == Verdict::Content {
        let old = path_if_present(&report.file, Side::Old);
        let new = path_if_present(&report.file, Side::New);
        return format!("Binary files {old} and {new} differ\n");
    }
    let mut out = style::header(palette, &header_lines(report, verdict));
    let Some(text) = &report.text else {
        return out;
    };
    if verdict == Verdict::Content || options.show_formatting {
        let context = options.context.unwrap_or(rows::DEFAULT_CONTEXT);
        out += &hunks(&text.delta, context);
    }
    if !options.ignore_formatting
        && let Some(changes) = notes::of_formatting(report, text)
    {
        out += &formatting_line(text, verdict, &changes, options);
    }
    out
}

/// The line above a hunk.
pub fn hunk_header(ranges: &str, sentence: &str, palette: Option<&Palette>) -> String {
    format!("{} {sentence}\n", painted(palette, |p| &p.frag, ranges))
}

fn header_lines(report: &Report, verdict: Verdict) -> Vec<String> {
    let file = &report.file;
    let (old, new) = (path(file, Side::Old), path(file, Side::New));
    let format = notes::of_format(report);
    let mut lines = vec![format!("diff --redleaf {old} {new}  ({format})")];
    lines.extend(notes::of_file(report));
    if let (Some(text), Verdict::Content) = (&report.text, verdict) {
        lines.push(format!("--- {}", path_if_present(file, Side::Old)));
        lines.push(format!("+++ {}", path_if_present(file, Side::New)));
        // With a line between `+++` and the first `@@`, `git apply` rejects the output rather than
        // misreading it.
        lines.push(format!("=== {}", stat::summary(&text.delta)));
    }
    lines
}

/// The line that formatting changes fold into. If nothing else changed, it has the form of a hunk's
/// header.
fn formatting_line(text: &Compared, verdict: Verdict, changes: &str, options: &Options) -> String {
    let lead = if verdict == Verdict::Content {
        "=== formatting:".to_owned()
    } else {
        let trees = text.delta.trees();
        let lines = trees.map(|tree| tree.line_numbers(tree.whole())[1]);
        format!("@@ -1,{} +1,{} @@ formatting only:", lines.old, lines.new)
    };
    let lead = painted(options.palette.as_ref(), |p| &p.frag, &lead);
    if options.show_formatting || text.formatting_changes() == 0 {
        format!("{lead} {changes}\n")
    } else {
        format!("{lead} {changes} (--show-formatting opens them)\n")
    }
}

/// A version's path with git's prefix.
fn path(file: &File, side: Side) -> String {
    let name = escape::line(file.name(side).trim_start_matches('/'));
    match side {
        Side::Old => format!("a/{name}"),
        Side::New => format!("b/{name}"),
    }
}

fn path_if_present(file: &File, side: Side) -> String {
    match file.paths[side] {
        Some(_) => path(file, side),
        None => "/dev/null".to_owned(),
    }
}
