//! Text that TeX skips, between `\iffalse` and its `\fi` or `\else`. Authors use it as a comment.
//!
//! It need not nest with groups and environments, so it is no node, and is found on demand.

use crate::span::Span;
use crate::tree::{Tree, tokens};

/// These start as conditionals do, and have no `\fi`.
const LOOK_ALIKES: [&str; 2] = ["\\iff", "\\ifthenelse"];

/// The skipped stretches in order. One that never ends is none.
pub fn find_all(tree: &Tree) -> Vec<Span> {
    let Some(first) = tree.text().find("\\iffalse") else {
        return Vec::new();
    };
    let mut stretches = Vec::new();
    let (mut start, mut depth) = (0, 0_usize);
    for token in tokens::tokens(tree.text(), Span::new(first, tree.text().len())) {
        let command = token.of(tree.text());
        if !command.starts_with('\\') || tree.is_commented(tree.leaf_at(token.start())) {
            continue;
        }
        match (command, depth) {
            ("\\iffalse", 0) => (start, depth) = (token.start(), 1),
            (_, 0) => {}
            ("\\fi" | "\\else", 1) => {
                stretches.push(Span::new(start, token.end()));
                depth = 0;
            }
            ("\\fi", _) => depth -= 1,
            _ if command.starts_with("\\if") && !LOOK_ALIKES.contains(&command) => depth += 1,
            _ => {}
        }
    }
    stretches
}
