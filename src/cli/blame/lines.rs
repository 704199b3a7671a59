//! Reads the ranges of `-L`.

use crate::render::counted;
use crate::span::Span;
use crate::tree::Tree;

/// The bytes of each range of lines, or of the whole text if there is no range.
pub fn spans(ranges: &[String], tree: &Tree) -> Result<Vec<Span>, String> {
    if ranges.is_empty() {
        return Ok(vec![tree.whole()]);
    }
    let [_, count] = tree.line_numbers(tree.whole());
    let span = |range: &String| match first_and_last(range) {
        None => Err(format!(
            "-L {range} is not supported; give line numbers, as in 10,20 or 10,+5"
        )),
        Some([first, _]) if first > count => Err(format!("has only {}", counted(count, "line"))),
        Some([first, last]) => Ok(Span::new(tree.line_start(first - 1), tree.line_start(last))),
    };
    ranges.iter().map(span).collect()
}

/// Reads `A,B`, `A,+N`, `A,-N`, `A`, `A,` or `,B`, as git does. Lines are counted from 1.
fn first_and_last(range: &str) -> Option<[usize; 2]> {
    let number = |text: &str| text.parse().ok().filter(|&number: &usize| number > 0);
    let (start, end) = range.split_once(',').unwrap_or((range, ""));
    let start = if start.is_empty() { 1 } else { number(start)? };
    let end = match end.split_at_checked(1) {
        _ if end.is_empty() => usize::MAX,
        Some(("+", count)) => start.saturating_add(number(count)? - 1),
        Some(("-", count)) => start.saturating_sub(number(count)? - 1).max(1),
        _ => number(end)?,
    };
    Some([start.min(end), start.max(end)])
}
