//! Which blanks count. They all do, unless the reader knows that they do not.
//!
//! Each node has a [`Blanks`] rule, which it inherits from its parent. The root starts with
//! [`Blanks::Exact`], so a reader has to say where blanks are free. Two cases are settled here for
//! all readers: a line that opens with an [unknown sign](super::signs) keeps its line ends and
//! indentation, and so does the content of an unknown construct unless it
//! [reads as prose](super::prose).

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

use super::{Kind, NodeId, Spacing, Tree, prose};
use crate::span::Span;

/// What a reader knows about the blanks in a node. Later rules keep more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blanks {
    /// They mean nothing, as between the signs of a formula.
    Free,
    /// Any run of them is one space, as in the text of HTML.
    Collapsed,
    /// A run is one space unless it holds an empty line, as in LaTeX.
    Wrapped,
    /// The reader does not know. This is `Wrapped` in and between paragraphs that read as prose,
    /// and `Lines` elsewhere.
    Unknown,
    /// A line end and the indentation after it are one space, and other blanks count one by one,
    /// as in inline code.
    Spaces,
    /// As `Lines`, but several empty lines are as one. This is for the ends of a line of syntax.
    OwnLine,
    /// Only the blanks at the end of a line are free, and a shift of all lines together.
    Lines,
    /// Each one counts.
    Exact,
}

impl Blanks {
    /// The rule of a new node whose parent has this one.
    pub(super) fn inherited_by(self, kind: Kind) -> Blanks {
        match kind {
            Kind::Verbatim => Blanks::Exact,
            Kind::Tag => Blanks::Free,
            Kind::Value if self != Blanks::Free => self.max(Blanks::Spaces),
            _ => self,
        }
    }
}

impl Tree {
    /// A hash of what counts in a gap beyond its `spacing`, or 0 if nothing does.
    pub(super) fn kept_blanks(&self, gap: Span, spacing: Spacing) -> u64 {
        let mut kept = Kept::new();
        let mut rule = Blanks::Free;
        for leaf in self.leaves_in(gap) {
            let node = &self[leaf];
            if node.blanks == Blanks::Exact {
                kept.text(node.span.clip(gap).of(self.text()));
            } else if node.kind == Kind::Markup {
                kept.number(0);
            } else {
                rule = rule.max(node.blanks);
            }
        }
        let text = self.without_fillers(gap);
        let is_one_space = text == " " && spacing == Spacing::Space;
        if gap.end() < self.text.len() && !text.is_empty() && !is_one_space {
            self.keep_by_rule(gap, &text, self.settled(rule, gap), &mut kept);
        }
        kept.finish()
    }

    /// The rule of a gap, once unknown content and unknown signs have been looked at.
    fn settled(&self, rule: Blanks, gap: Span) -> Blanks {
        match rule {
            Blanks::Unknown if !self.is_among_prose(gap) => Blanks::Lines,
            _ if self.is_quoted_by_unknown_syntax(gap) => Blanks::Lines,
            _ if self.borders_sign_line(gap) => rule.max(Blanks::OwnLine),
            Blanks::Unknown => Blanks::Wrapped,
            known => known,
        }
    }

    /// `text` is that of the gap, without its fillers.
    fn keep_by_rule(&self, gap: Span, text: &str, rule: Blanks, kept: &mut Kept) {
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        match rule {
            Blanks::Wrapped | Blanks::Spaces if line_ends > 1 && gap.start() > 0 => kept.number(1),
            Blanks::Spaces | Blanks::OwnLine | Blanks::Lines if line_ends == 0 => kept.text(text),
            Blanks::OwnLine | Blanks::Lines => {
                let most = if rule == Blanks::OwnLine {
                    2
                } else {
                    usize::MAX
                };
                kept.number(line_ends.min(most) as isize);
                kept.number(self.indentation(gap.end()) - self.indentation(gap.start()));
            }
            _ => {}
        }
    }

    /// Whether a gap has an empty line between two filled ones.
    pub(super) fn holds_empty_line(&self, gap: Span) -> bool {
        let mut line_ends = memchr::memchr_iter(b'\n', gap.of(self.text()).as_bytes());
        gap.start() > 0 && line_ends.nth(1).is_some()
    }

    /// The width of the blanks and line prefixes that open the line of `offset`, up to `offset`.
    fn indentation(&self, offset: usize) -> isize {
        let start = self.start_of_line(offset);
        let margin = (start..offset).take_while(|&at| self.is_gap_byte(at));
        margin.fold(0, |width, at| match self.text.as_bytes()[at] {
            b'\t' => width / 8 * 8 + 8,
            _ => width + 1,
        })
    }

    /// Whether the text on each side of a gap is prose, or no paragraph at all.
    fn is_among_prose(&self, gap: Span) -> bool {
        [gap.start().saturating_sub(1), gap.end()]
            .into_iter()
            .filter_map(|offset| self.paragraph_around(self.leaf_at(offset)))
            .all(|block| prose::reads_as_prose(self.text_of(block)))
    }

    /// The block whose running text a leaf is a part of. A block's own markup is none.
    fn paragraph_around(&self, leaf: NodeId) -> Option<NodeId> {
        let block = self.enclosing(leaf, Kind::is_block)?;
        let is_text = self[block].kind == Kind::Paragraph || self[leaf].kind == Kind::Prose;
        is_text.then_some(block)
    }
}

/// A hash of the parts of a gap that count.
struct Kept {
    hasher: <FixedState as BuildHasher>::Hasher,
    is_empty: bool,
}

impl Kept {
    fn new() -> Kept {
        Kept {
            hasher: FixedState::default().build_hasher(),
            is_empty: true,
        }
    }

    /// Adds blanks one by one, so that it makes no difference where leaves part them.
    fn text(&mut self, blanks: &str) {
        for byte in blanks.bytes().filter(|&byte| byte != b'\r') {
            self.hasher.write_u8(byte);
            self.is_empty = false;
        }
    }

    fn number(&mut self, number: isize) {
        self.hasher.write_isize(number);
        self.is_empty = false;
    }

    fn finish(self) -> u64 {
        if self.is_empty {
            0
        } else {
            self.hasher.finish() | 1
        }
    }
}
