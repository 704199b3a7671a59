//! Takes formulas apart: to compare them, and to set an old one in a box.

use super::pieces::{Inline, Role, Version};
use super::source::{Source, ends_in_command};
use super::vocabulary::{is_among, is_inner_math};
use crate::span::Span;

/// Commands about a display's number or layout, without and with an argument.
const DISPLAY_SWITCHES: &str = "nonumber notag qedhere displaybreak IEEEnonumber IEEEyesnumber";
const DISPLAY_SETTINGS: &str = "label tag index";

/// Displays that take an argument before their math.
const TAKE_ARGUMENT: &str = "alignat IEEEeqnarray empheq";

/// A formula as a reader sees it: without comments and labels, and without the blanks that math
/// ignores.
pub fn reading(version: &Version, index: usize) -> String {
    let source = &version.source;
    let span = version.pieces[index].span;
    let mut out = String::new();
    let mut at = span.start();
    while at < span.end() {
        let mut next = source.token_end(at).min(span.end());
        let name = source.command_name(at);
        let argument_end = source.group_end(next).filter(|&end| end <= span.end());
        match argument_end {
            Some(end) if name == "label" => next = end,
            Some(end) if name.contains("text") || name.contains("box") || name == "tag" => {
                out += &source.uncommented(Span::new(at, end));
                next = end;
            }
            _ if !name.is_empty() => out.extend([&source.text[at..next], " "]),
            _ if source.byte(at) != Some(b'%') => out += source.text[at..next].trim_ascii(),
            _ => {}
        }
        at = next;
    }
    out
}

/// The keys of the labels in a piece.
pub fn labels<'t>(version: &Version<'t>, index: usize) -> Vec<&'t str> {
    let source = &version.source;
    let labels = source.tokens(version.pieces[index].span);
    labels
        .filter(|&at| source.command_name(at) == "label")
        .map(|at| source.token_end(at))
        .filter_map(|brace| Some(&source.text[brace..source.group_end(brace)?]))
        .collect()
}

/// A formula without what opens and closes it.
pub fn content(version: &Version, index: usize) -> Span {
    let source = &version.source;
    let span = version.pieces[index].span;
    let text = version.text(index);
    let (start, end) = match (
        source.environment_name(span.start()),
        source.closer(span.start()),
    ) {
        _ if version.pieces[index].role == Role::Inline(Inline::MathCell) => return span,
        (Some(name), Some(closer)) => {
            let mut start = name.end() + 1;
            if is_among(name.of(source.text).trim_end_matches('*'), TAKE_ARGUMENT) {
                start = source.unit_end(source.option_end(start).unwrap_or(start));
            }
            (start, closer.start())
        }
        _ if text.starts_with("$$") => (span.start() + 2, span.end() - 2),
        _ if text.starts_with("\\ensuremath") => (source.token_end(span.start()), span.end()),
        _ => {
            let last = source.units(span).last().unwrap_or(span.end());
            (source.token_end(span.start()), last)
        }
    };
    Span::new(start.min(end), end)
}

/// The rows of a display. One that is all a `split` has the rows of that.
pub fn rows(source: &Source, content: Span) -> Vec<String> {
    let mut rows = vec![String::new()];
    let mut at = content.start();
    while at < content.end() {
        let name = source.command_name(at);
        let mut next = source.unit_end(at).min(content.end());
        if source
            .environment_name(at)
            .is_some_and(|name| name.of(source.text) == "split")
        {
            next = source
                .environment_name(at)
                .map_or(next, |name| name.end() + 1);
        } else if name == "\\" || name == "and" {
            next += usize::from(source.byte(next) == Some(b'*'));
            next = source.option_end(next).unwrap_or(next);
            rows.push(String::new());
        } else if let Some(end) = setting_end(source, at) {
            next = end;
        } else if let Some(row) = rows.last_mut() {
            append(
                row,
                &plain(source, Span::new(at, next)),
                source.byte(at) == Some(b'%'),
            );
        }
        at = next;
    }
    rows.retain(|row| !row.trim_ascii().is_empty());
    rows
}

/// Math on one line, without comments and without what only a display allows.
pub fn plain(source: &Source, span: Span) -> String {
    let mut out = String::new();
    let mut at = span.start();
    while at < span.end() {
        let setting = setting_end(source, at);
        let next = setting
            .unwrap_or_else(|| source.token_end(at))
            .min(span.end());
        let is_dropped = setting.is_some() || source.byte(at) == Some(b'%');
        append(&mut out, &source.text[at..next], is_dropped);
        at = next;
    }
    out
}

fn append(out: &mut String, token: &str, is_dropped: bool) {
    if is_dropped {
        if ends_in_command(out) {
            out.push(' ');
        }
    } else if !token.trim_ascii().is_empty() {
        out.push_str(&token.replace(['\n', '\r'], " "));
    } else if !out.ends_with(' ') {
        out.push(' ');
    }
}

fn setting_end(source: &Source, at: usize) -> Option<usize> {
    let name = source.command_name(at);
    let end = source.token_end(at);
    if is_among(name, DISPLAY_SETTINGS) {
        source.group_end(source.skipped_end(end + usize::from(source.byte(end) == Some(b'*'))))
    } else {
        is_among(name, DISPLAY_SWITCHES).then_some(end)
    }
}

/// Whether math would work in a box, if its commands are defined. An old version need not have
/// compiled, so its delimiters are counted too.
pub fn works_in_a_box(source: &Source, content: Span) -> bool {
    let (mut delimiters, mut braces) = (0, 0);
    for at in source.tokens(content) {
        match (source.command_name(at), source.environment_name(at)) {
            (_, Some(name)) => {
                let name = name.of(source.text).trim_end_matches('*');
                let spec = source.skipped_end(at + "\\begin{array}".len());
                let has_own_columns = name == "array"
                    && source
                        .group_end(spec)
                        .is_some_and(|end| has_own_columns(source, spec, end));
                if !is_inner_math(name) && name != "split" || has_own_columns {
                    return false;
                }
            }
            ("left", _) => delimiters += 1,
            ("right", _) => delimiters -= 1,
            ("eqno" | "leqno" | "omit" | "noalign" | "verb" | "par" | "footnote", _) => {
                return false;
            }
            (name, _) if name.ends_with("intertext") || name.starts_with("shove") => return false,
            _ => match source.byte(at) {
                Some(b'#') => return false,
                Some(b'{') => braces += 1,
                Some(b'}') => braces -= 1,
                _ => {}
            },
        }
    }
    delimiters == 0 && braces == 0
}

/// Whether the columns of an array are of types that the new version may lack.
fn has_own_columns(source: &Source, start: usize, end: usize) -> bool {
    let mut letters = source.units(Span::new(start + 1, end - 1));
    letters.any(|at| {
        source
            .byte(at)
            .is_some_and(|b| b.is_ascii_alphabetic() && !b"lcrp".contains(&b))
    })
}
