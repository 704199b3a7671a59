//! Line numbers. Lines count from 0 here and end at `\n`.

use super::Tree;
use crate::span::Span;

impl Tree {
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1))
                .collect()
        })
    }

    /// The line that holds `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts()
            .partition_point(|&start| start as usize <= offset)
            - 1
    }

    /// The lines that `span` lies on, counted from 1: the first and the last.
    pub fn line_numbers(&self, span: Span) -> [usize; 2] {
        [span.start(), span.end().saturating_sub(1).max(span.start())]
            .map(|offset| self.line_at(offset) + 1)
    }

    /// Where the line starts that holds `offset`. This needs no table of all lines.
    pub fn start_of_line(&self, offset: usize) -> usize {
        memchr::memrchr(b'\n', &self.text.as_bytes()[..offset]).map_or(0, |at| at + 1)
    }

    /// Where a line starts; past the last line, the end of the text.
    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts()
            .get(line)
            .map_or(self.text.len(), |&start| start as usize)
    }
}
