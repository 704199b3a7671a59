//! A merge as data: stretches of the three versions, in order, each with a choice or a conflict.

use std::ops::{Index, IndexMut};

use crate::span::{Span, Versions, is_blank};
use crate::tree::{Tree, excerpt};

/// How much of a changed text a reason quotes.
const QUOTED_CHARS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    Ours,
    Theirs,
}

impl Party {
    pub const BOTH: [Party; 2] = [Party::Ours, Party::Theirs];

    pub fn other(self) -> Party {
        if self == Party::Ours {
            Party::Theirs
        } else {
            Party::Ours
        }
    }

    pub fn name(self) -> &'static str {
        if self == Party::Ours {
            "ours"
        } else {
            "theirs"
        }
    }
}

impl<T> Index<Party> for Versions<T> {
    type Output = T;

    fn index(&self, party: Party) -> &T {
        if party == Party::Ours {
            &self.ours
        } else {
            &self.theirs
        }
    }
}

impl<T> IndexMut<Party> for Versions<T> {
    fn index_mut(&mut self, party: Party) -> &mut T {
        if party == Party::Ours {
            &mut self.ours
        } else {
            &mut self.theirs
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    /// Nobody changed it.
    Base,
    /// Only this side changed it.
    One(Party),
    /// Both made the same change, and it has this side's layout.
    Shared(Party),
    /// Both changed it, and this side's change holds the other's.
    Larger(Party),
    Conflict,
}

/// The chunks of a merge tile each of the three texts.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub spans: Versions<Span>,
    pub take: Take,
    /// Whether the change is to layout alone.
    pub layout: bool,
    /// Why it is a conflict, if that is not plain from the two texts.
    pub reason: Option<String>,
    /// Signs added before the text, to keep an underline as long as its merged title.
    pub padding: String,
    /// Whether the base's text is part of an earlier conflict, and so no text that a side edited.
    pub base_is_disputed: bool,
}

impl Chunk {
    /// The side whose text the result has, if conflicts are taken as `preferred`.
    pub fn source(&self, preferred: Party) -> Party {
        match self.take {
            Take::One(party) | Take::Larger(party) | Take::Shared(party) => party,
            Take::Base | Take::Conflict => preferred,
        }
    }

    pub fn text<'t>(&self, texts: Versions<&'t str>, preferred: Party) -> &'t str {
        let party: Party = self.source(preferred);
        self.spans[party].of(texts[party])
    }

    /// Whether the layout could have come from either side.
    pub fn has_two_layouts(&self, texts: Versions<&str>) -> bool {
        let changed =
            |party: Party| self.spans[party].of(texts[party]) != self.spans.base.of(texts.base);
        self.layout && Party::BOTH.into_iter().all(changed) || matches!(self.take, Take::Shared(_))
    }

    pub fn can_be_flagged(&self) -> bool {
        matches!(self.take, Take::One(_) | Take::Larger(_))
    }

    /// Makes a conflict of a change that only one side made. Returns whether it was one.
    pub fn flag(&mut self, reason: &str) -> bool {
        let one_sided: bool = self.can_be_flagged();
        if one_sided {
            (self.take, self.layout, self.padding) = (Take::Conflict, false, String::new());
        }
        if self.take == Take::Conflict && !reason.is_empty() {
            self.reason.get_or_insert_with(|| reason.to_owned());
        }
        one_sided
    }

    /// What a side did here, in a few words.
    pub fn action(&self, texts: Versions<&str>, party: Party) -> String {
        let own = self.spans[party].of(texts[party]);
        if !self.base_is_disputed {
            return action(self.spans.base.of(texts.base), own);
        }
        let kept = excerpt(own, QUOTED_CHARS);
        if kept.is_empty() {
            "left this out".to_owned()
        } else {
            format!("kept \"{kept}\"")
        }
    }

    /// A line for `--explain`.
    pub fn decision(&self, texts: Versions<&str>, base: Option<&Tree>) -> String {
        let did = |party: Party| self.action(texts, party);
        let what: String = match self.take {
            Take::Conflict => {
                let reason: String = self
                    .reason
                    .as_ref()
                    .map(|reason| format!(" ({reason})"))
                    .unwrap_or_default();
                format!(
                    "conflict: ours {}, theirs {}{reason}",
                    did(Party::Ours),
                    did(Party::Theirs)
                )
            }
            Take::Shared(_) => format!("both {}", did(Party::Ours)),
            Take::Larger(party) => {
                format!(
                    "took {}, which holds the other side's change: {}",
                    party.name(),
                    did(party)
                )
            }
            _ => format!(
                "took {}: {}",
                self.source(Party::Ours).name(),
                did(self.source(Party::Ours))
            ),
        };
        let start: usize = self.spans.base.start();
        let line: usize = base.map_or_else(
            || texts.base[..start].matches('\n').count(),
            |tree| tree.line_at(start),
        ) + 1;
        let path: String = base
            .map(|tree| tree.heading_path(start).join(" › "))
            .filter(|path| !path.is_empty())
            .map(|path| format!(", {path}"))
            .unwrap_or_default();
        format!("line {line}{path}: {what}")
    }
}

/// What a side did to a text, in a few words.
pub fn action(base: &str, side: &str) -> String {
    // What the two share at their ends is left out, up to the edge of a word.
    let mut head: usize = base
        .bytes()
        .zip(side.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    let edge = |text: &str, at: usize| {
        text.is_char_boundary(at)
            && (at == 0
                || at == text.len()
                || text.as_bytes()[at - 1..=at]
                    .iter()
                    .any(|&b| is_blank(b) || !b.is_ascii()))
    };
    while !edge(base, head) || !edge(side, head) {
        head -= 1;
    }
    let mut tail: usize = base[head..]
        .bytes()
        .rev()
        .zip(side[head..].bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    while !edge(base, base.len() - tail) || !edge(side, side.len() - tail) {
        tail -= 1;
    }
    let [from, to] = [base, side].map(|text| excerpt(&text[head..text.len() - tail], QUOTED_CHARS));
    match (from.is_empty(), to.is_empty()) {
        _ if base == side => "left this as it was".to_owned(),
        _ if base
            .split_ascii_whitespace()
            .eq(side.split_ascii_whitespace()) =>
        {
            "changed the blanks".to_owned()
        }
        (true, _) => format!("inserted \"{to}\""),
        (_, true) => format!("deleted \"{from}\""),
        _ => format!("changed \"{from}\" to \"{to}\""),
    }
}

pub fn conflicts(chunks: &[Chunk]) -> usize {
    chunks
        .iter()
        .filter(|chunk| chunk.take == Take::Conflict)
        .count()
}

/// The chunks that hold some of `span` of the version that `pick` chooses, or whose empty text lies strictly inside it.
pub fn overlapping(
    chunks: &mut [Chunk],
    pick: impl Fn(Versions<Span>) -> Span,
    span: Span,
) -> &mut [Chunk] {
    let start: usize = chunks.partition_point(|chunk| pick(chunk.spans).end() <= span.start());
    let end: usize = chunks.partition_point(|chunk| pick(chunk.spans).start() < span.end());
    &mut chunks[start..end.max(start)]
}

/// Cuts the three texts into chunks, given groups of changes in the base's order.
pub struct Tiler {
    chunks: Vec<Chunk>,
    at: Versions<usize>,
}

impl Tiler {
    pub fn new() -> Tiler {
        Tiler {
            chunks: Vec::new(),
            at: Versions::default(),
        }
    }

    /// Adds the untouched text before `base`, and a chunk in which each side's text is `growth` bytes longer than the base's.
    pub fn push(&mut self, base: Span, growth: impl Fn(Party) -> isize) -> &mut Chunk {
        self.advance(base.start() - self.at.base, |_| 0, Take::Base);
        self.advance(base.len(), growth, Take::Conflict);
        let last: usize = self.chunks.len() - 1;
        &mut self.chunks[last]
    }

    pub fn finish(mut self, base: &str) -> Vec<Chunk> {
        self.advance(base.len() - self.at.base, |_| 0, Take::Base);
        self.chunks
    }

    fn advance(&mut self, length: usize, growth: impl Fn(Party) -> isize, take: Take) {
        let span = |start: usize, growth: isize| {
            Span::new(start, (start + length).wrapping_add_signed(growth))
        };
        let spans = Versions {
            base: span(self.at.base, 0),
            ours: span(self.at.ours, growth(Party::Ours)),
            theirs: span(self.at.theirs, growth(Party::Theirs)),
        };
        self.at = spans.map(Span::end);
        if length > 0 || take != Take::Base {
            self.chunks.push(Chunk {
                spans,
                take,
                layout: false,
                reason: None,
                padding: String::new(),
                base_is_disputed: false,
            });
        }
    }
}
