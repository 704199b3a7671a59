//! The text that stands for a notebook.
//!
//! ```text
//! § markdown
//! The tide turns at noon.
//!
//! § code
//! print(tide)
//! ⇒ output “12:04” 0x5d41402abc
//! ```
//!
//! A line of source that starts like one of these signs gets a backslash before it.

use crate::span::Span;

/// Starts the line that names a cell's kind.
pub const CELL: &str = "§ ";
/// Starts a line on an output, an attachment or a piece of metadata.
pub const FACT: &str = "⇒ ";

/// The word that a line on metadata goes on with.
pub const METADATA: &str = "metadata";

/// A cell, as it stands in a text.
pub struct Written {
    /// With the empty line after it.
    pub span: Span,
    /// Empty if text stands before the first cell's line.
    pub kind: Span,
    /// With its last line end. The empty line after a cell is not in it.
    pub source: Span,
    /// Whole lines, without their ends.
    pub facts: Vec<Span>,
}

pub fn push_cell(out: &mut String, kind: &str, source: &str, facts: &[String]) {
    out.extend([CELL, kind, "\n"]);
    for line in source.split('\n').filter(|_| !source.is_empty()) {
        out.extend([if needs_backslash(line) { "\\" } else { "" }, line, "\n"]);
    }
    for fact in facts {
        out.extend([FACT, fact, "\n"]);
    }
    out.push('\n');
}

/// The cells of any text.
pub fn cells(text: &str) -> Vec<Written> {
    let mut cells: Vec<Written> = Vec::new();
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let whole = Span::new(at, at + line.len());
        let content = Span::new(at, at + line.trim_end_matches('\n').len());
        at = whole.end();
        if line.starts_with(CELL) {
            cells.push(Written::new(
                whole,
                Span::new(whole.start() + CELL.len(), content.end()),
            ));
        } else if let Some(cell) = cells.last_mut() {
            cell.span = cell.span.union(whole);
            let is_last = at == text.len() || text[at..].starts_with(CELL);
            if line.starts_with(FACT) {
                cell.facts.push(content);
            } else if cell.facts.is_empty() && !(is_last && content.is_empty()) {
                cell.source = cell.source.union(whole);
            }
        } else if !content.is_empty() {
            cells.push(Written {
                source: whole,
                ..Written::new(whole, Span::at(whole.start()))
            });
        }
    }
    cells
}

impl Written {
    fn new(first_line: Span, kind: Span) -> Written {
        Written {
            span: first_line,
            kind,
            source: Span::at(first_line.end()),
            facts: Vec::new(),
        }
    }

    /// The source as the notebook has it.
    pub fn stored_source(&self, text: &str) -> String {
        let written = self.source.of(text);
        let lines = written.strip_suffix('\n').unwrap_or(written).split('\n');
        let lines = lines.map(|line| {
            line.strip_prefix('\\')
                .filter(|_| needs_backslash(line))
                .unwrap_or(line)
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}

fn needs_backslash(line: &str) -> bool {
    let rest = line.trim_start_matches('\\');
    rest.starts_with(CELL) || rest.starts_with(FACT)
}
