//! Keeps trees for a walk through history, in which one commit's old version of a file is an
//! earlier one's new version.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::Format;
use crate::tree::Tree;

const MOST_TREES: usize = 128;
/// Larger texts are not kept, which bounds the memory.
const LARGEST_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Recent(Mutex<VecDeque<Kept>>);

struct Kept {
    format: &'static str,
    tree: Arc<Tree>,
}

impl Recent {
    pub fn keep(&self, format: &Format, tree: &Arc<Tree>) {
        if tree.text().len() > LARGEST_BYTES {
            return;
        }
        if let Ok(mut trees) = self.0.lock() {
            trees.truncate(MOST_TREES - 1);
            trees.push_front(Kept {
                format: format.name,
                tree: Arc::clone(tree),
            });
        }
    }

    pub fn take(&self, format: &Format, text: &str) -> Option<Arc<Tree>> {
        let mut trees = self.0.lock().ok()?;
        let index = trees
            .iter()
            .position(|kept| kept.format == format.name && kept.tree.text() == text)?;
        Some(trees.remove(index)?.tree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::{PANICKING, VERBATIM};

    #[test]
    fn a_tree_comes_back_for_its_text_and_format_alone() {
        let recent = Recent::default();
        let tree = Arc::new(VERBATIM.parse("ebb\nflow\n").unwrap());
        recent.keep(&VERBATIM, &tree);
        assert!(recent.take(&VERBATIM, "ebb\nflop\n").is_none());
        assert!(recent.take(&PANICKING, "ebb\nflow\n").is_none());
        assert!(Arc::ptr_eq(
            &recent.take(&VERBATIM, "ebb\nflow\n").unwrap(),
            &tree
        ));
    }
}
