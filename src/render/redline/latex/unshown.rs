//! Counts the changes that the pages do not show, so that none is hidden.

use crate::render::counted;
use crate::tree::Tree;

/// Each change by its offset in the new version.
#[derive(Default)]
pub struct Unshown {
    pub in_preamble: Vec<usize>,
    /// Labels, definitions and the like, which leave no mark.
    pub unmarked: Vec<usize>,
    /// Those that have only a bar in the margin.
    pub barred: Vec<usize>,
}

impl Unshown {
    /// Changes of one kind on one line count as one.
    pub fn sentences(&self, new: &Tree) -> Vec<String> {
        let kinds = [
            (&self.in_preamble, "in the preamble not shown"),
            (&self.unmarked, "not shown, as to a label or a definition"),
            (&self.barred, "shown only by a bar in the margin"),
        ];
        let mut sentences = Vec::new();
        for (offsets, what) in kinds.into_iter().filter(|(offsets, _)| !offsets.is_empty()) {
            let mut lines: Vec<usize> = offsets.iter().map(|&at| new.line_at(at)).collect();
            lines.sort_unstable();
            lines.dedup();
            sentences.push(format!("{} {what}", counted(lines.len(), "change")));
        }
        sentences
    }
}
