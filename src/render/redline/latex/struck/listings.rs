//! Code and addresses, which are quoted sign by sign.

use super::super::pieces::Version;
use super::super::vocabulary::is_among;
use super::Old;
use crate::sequence::line_hunks;
use crate::span::{Pair, Span};

/// Commands that run their argument, and do not print it.
const RUN_CODE: &str = "directlua py pyc Sexpr SaveVerb";

/// Environments that are read verbatim, and still print something else than their source.
const PRINT_OTHERWISE: &str = "alltt markdown luacode pycode";

/// The code of a `\verb` or its like, or an address, as one word.
pub fn inline(old: Old, index: usize) -> String {
    let version = old.version;
    let text = version.text(index);
    if is_among(version.name(index), RUN_CODE) {
        return "[\\dots]".to_owned();
    }
    let code = match text.char_indices().next_back() {
        Some((close, '}')) => &text[opening_brace(text).map_or(close, |open| open + 1)..close],
        Some((close, sign)) => text[..close].rsplit(sign).next().unwrap_or_default(),
        None => "",
    };
    format!("{{\\texttt{{{}}}}}", quoted(old, code))
}

/// Where the group starts that a text ends with.
fn opening_brace(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes().rposition(|byte| {
        depth += i32::from(byte == b'}') - i32::from(byte == b'{');
        depth == 0
    })
}

/// The lines that a listing prints.
pub fn code_lines<'t>(version: &Version<'t>, index: usize) -> Option<&'t str> {
    let (_, rest) = version.text(index).split_once('\n')?;
    let code = &rest[..rest.rfind("\\end")?];
    let is_printed = !is_among(version.name(index), PRINT_OTHERWISE);
    is_printed.then(|| code.trim_end_matches([' ', '\t']))
}

/// The lines that went from a listing and those that came. `None` if it has no line left.
pub fn changed_lines(old: Old, code: Pair<&str>) -> Option<String> {
    let hunks = line_hunks(code.map(str::as_bytes));
    if hunks
        .first()
        .is_some_and(|hunk| hunk.old == Span::new(0, code.old.len()))
    {
        return None;
    }
    let mut out = String::new();
    for hunk in hunks {
        out += &lines(old, "\\RLdel", hunk.old.of(code.old));
        out += &lines(old, "\\RLadd", hunk.new.of(code.new));
    }
    Some(out)
}

/// Each line as a paragraph, in a mark.
pub fn lines(old: Old, mark: &str, code: &str) -> String {
    let filled = code.lines().filter(|line| !line.trim_ascii().is_empty());
    filled
        .map(|line| {
            let line = quoted(old, line.trim_ascii_end());
            format!("\\noindent{{\\ttfamily{mark}{{{line}}}}}\\RLpar\n")
        })
        .collect()
}

/// Text that a typewriter font prints as it is, whatever its signs mean to TeX or to babel.
fn quoted(old: Old, code: &str) -> String {
    let mut out = String::new();
    let mut follows_blank = true;
    for c in code.chars() {
        match c {
            ' ' | '\t' if follows_blank => out.push('~'),
            ' ' | '\t' | '\n' | '\r' => out.push(' '),
            _ if c.is_ascii_alphanumeric() || "./()=+*".contains(c) => out.push(c),
            _ if c.is_ascii_punctuation() => out += &format!("{{\\char{}}}", u32::from(c)),
            _ if !c.is_control() && old.lender.can_print(c.encode_utf8(&mut [0; 4])) => out.push(c),
            _ => out.push('?'),
        }
        follows_blank = c == ' ' || c == '\t';
    }
    out
}
