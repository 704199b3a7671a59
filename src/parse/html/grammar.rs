//! Runs tree-sitter-html, on a whole text or on what changed since another version of it.

use std::ops::ControlFlow;

use tree_sitter::{InputEdit, Node, ParseOptions, ParseState, Parser, Point};

use crate::sequence::line_hunks;
use crate::span::Pair;

/// Reading by the grammar takes about 0.1 ms a kilobyte, eight times as long as by the scanner.
/// At this size that is 6 ms, and on larger files it would be most of the wait.
pub const GRAMMAR_BYTES: usize = 64 << 10;
/// The grammar's recovery is quadratic in stray angle brackets.
const STRAY_BRACKETS: usize = 64;
/// Its scanner is quadratic in unclosed tags.
const UNCLOSED_TAGS: usize = 1000;
/// The parser reports progress every hundred steps, and sound markup takes 100 bytes or more for
/// that.
const BYTES_PER_REPORT: usize = 40;

/// The grammar's tree for one text.
pub struct SyntaxTree {
    text: String,
    tree: tree_sitter::Tree,
}

impl SyntaxTree {
    /// Parses a text, unless the grammar would be slow on it.
    pub fn new(text: &str) -> Option<SyntaxTree> {
        if !suits(text) {
            return None;
        }
        run_parser(text, None)
    }

    /// Parses another version of the text, and reuses the nodes on the lines that both have.
    pub fn edited(&self, new: &str) -> Option<SyntaxTree> {
        if !suits(new) {
            return None;
        }
        let mut tree = self.tree.clone();
        for edit in edits(&self.text, new) {
            tree.edit(&edit);
        }
        run_parser(new, Some(&tree))
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }
}

/// Whether a text is short enough, and near enough to well-formed, for the grammar to be quick.
pub fn suits(text: &str) -> bool {
    if text.len() > GRAMMAR_BYTES {
        return false;
    }
    let [openers, closers, end_tags] =
        ["<", ">", "</"].map(|sign| memchr::memmem::find_iter(text.as_bytes(), sign).count());
    openers.abs_diff(closers) <= STRAY_BRACKETS && openers <= 2 * end_tags + UNCLOSED_TAGS
}

/// Runs the parser, and gives up when it has taken more steps than sound markup would need.
fn run_parser(text: &str, earlier: Option<&tree_sitter::Tree>) -> Option<SyntaxTree> {
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_html::LANGUAGE.into())
        .ok()?;
    let mut reports = 0;
    parser
        .parse_with_options(
            &mut |at, _| text.as_bytes().get(at..).unwrap_or_default(),
            earlier,
            Some(
                ParseOptions::new().progress_callback(&mut |_: &ParseState| {
                    reports += 1;
                    if reports > text.len() / BYTES_PER_REPORT + 10 {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                }),
            ),
        )
        .map(|tree| SyntaxTree {
            text: text.to_owned(),
            tree,
        })
}

/// An edit for each run of changed lines. Each counts in the text that those before it have made.
fn edits(old: &str, new: &str) -> Vec<InputEdit> {
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let (mut at, mut position) = (0, Point::default());
    let mut edits = Vec::new();
    for hunk in line_hunks(Pair::new(old, new)) {
        position = advanced(position, &new[at..hunk.new.start()]);
        at = hunk.new.start();
        edits.push(InputEdit {
            start_byte: at,
            old_end_byte: at + hunk.old.len(),
            new_end_byte: hunk.new.end(),
            start_position: position,
            old_end_position: advanced(position, &old[hunk.old.range()]),
            new_end_position: advanced(position, &new[hunk.new.range()]),
        });
    }
    edits
}

/// The row and column at the end of `bytes`, which start at `start`.
fn advanced(start: Point, bytes: &[u8]) -> Point {
    match memchr::memrchr(b'\n', bytes) {
        Some(last) => Point::new(
            start.row + memchr::memchr_iter(b'\n', bytes).count(),
            bytes.len() - last - 1,
        ),
        None => Point::new(start.row, start.column + bytes.len()),
    }
}
