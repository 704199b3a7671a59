//! Keeps trees for a walk through history, in which one commit's old version of a file is an earlier one's new version.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::Format;
use crate::tree::Tree;

const MOST_TREES: usize = 128;
/// Larger texts are not kept, which bounds the memory.
const LARGEST_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Recent(Mutex<VecDeque<Kept>>);

struct Kept {
    format: &'static str,
    text: String,
    tree: Tree<'static>,
}

impl Recent {
    pub fn keep(&self, format: &Format, tree: Tree<'_>) {
        if tree.text.len() > LARGEST_BYTES {
            return;
        }
        let kept = Kept {
            format: format.name,
            text: tree.text.to_owned(),
            tree: tree.with_text(""),
        };
        if let Ok(mut trees) = self.0.lock() {
            trees.truncate(MOST_TREES - 1);
            trees.push_front(kept);
        }
    }

    pub fn take<'a>(&self, format: &Format, text: &'a str) -> Option<Tree<'a>> {
        let mut trees = self.0.lock().ok()?;
        let index: usize = trees
            .iter()
            .position(|kept| kept.format == format.name && kept.text == text)?;
        Some(trees.remove(index)?.tree.with_text(text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::VERBATIM;

    #[test]
    fn a_tree_comes_back_for_its_text_and_format_alone() {
        let (recent, tree) = (Recent::default(), VERBATIM.parse("ebb\nflow\n").unwrap());
        let shown = format!("{tree:?}");
        recent.keep(&VERBATIM, tree);
        assert!(recent.take(&VERBATIM, "ebb\nflop\n").is_none());
        assert!(
            recent
                .take(&crate::parse::PANICKING, "ebb\nflow\n")
                .is_none()
        );
        assert_eq!(
            format!("{:?}", recent.take(&VERBATIM, "ebb\nflow\n").unwrap()),
            shown
        );
    }
}
