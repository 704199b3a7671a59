//! The check that the blanks where two chunks meet mean what a side meant there.
//!
//! A line end that was free on one side may count in the result: it ends a comment, follows a hard
//! break or lies in what the other side made code.

use super::draft::{Draft, Fault};
use crate::merge::assembly::{Filled, Origin};
use crate::merge::chunks::Take;
use crate::merge::reason::Reason;
use crate::party::{Party, zip};
use crate::span::{Span, Versions};
use crate::tree::{Spacing, Tree};

/// Finds the gaps with a wrong meaning that hold a change of layout which can give way.
pub fn spoilt_by_layout(draft: &Draft<'_>) -> Vec<Fault> {
    let mut faults = altered(draft);
    faults.retain(|fault| !fault.layout.is_empty());
    faults
}

/// Finds all gaps with a wrong meaning.
pub fn altered(draft: &Draft<'_>) -> Vec<Fault> {
    let mut faults = Vec::new();
    for pair in draft.filled.windows(2) {
        let around = pair[0].chunk..=pair[1].chunk;
        if draft.chunks[around.clone()]
            .iter()
            .any(|own| own.is_conflict())
            || Seam::new(draft, pair[0], pair[1]).is_sound()
        {
            continue;
        }
        let chunks: Vec<usize> = around
            .filter(|&index| draft.chunks[index].author().is_some())
            .collect();
        let mut layout = chunks.clone();
        layout.retain(|&index| draft.chunks[index].can_give_way());
        if !chunks.is_empty() {
            faults.push(Fault {
                chunks,
                layout,
                reason: Reason::BlanksAltered,
            });
        }
    }
    faults
}

/// The blanks between the last token of one chunk and the first of the next.
struct Seam<'s> {
    found: Gap<'s>,
    /// The gap after the first token, in each version that has that token.
    trails: Versions<Option<Gap<'s>>>,
    /// The gap before the second token, likewise.
    leads: Versions<Option<Gap<'s>>>,
}

#[derive(Clone, Copy)]
struct Gap<'t> {
    span: Span,
    text: &'t str,
    meaning: Meaning,
    /// Where indentation counts: by how much the next line is deeper than the one that it ends.
    step: Option<isize>,
    /// Whether it starts or ends the text.
    is_at_edge: bool,
}

/// A joint without its nesting, which the check of containers covers.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Meaning {
    spacing: Spacing,
    exact: u64,
}

impl<'s> Seam<'s> {
    fn new(draft: &Draft<'s>, left: Filled, right: Filled) -> Seam<'s> {
        let ends = origin(draft, left, Span::end);
        let starts = origin(draft, right, Span::start);
        let gaps = |offsets: Origin| {
            zip(draft.versions, offsets).map(|(tree, offset)| Some(Gap::at(tree, offset?)))
        };
        Seam {
            found: Gap::at(draft.tree, draft.in_result(left).end()),
            trails: gaps(ends),
            leads: gaps(starts),
        }
    }

    fn is_sound(&self) -> bool {
        // Where a version has the two tokens side by side, it has this very gap.
        let same = zip(self.trails, self.leads).map(|(trail, lead)| {
            trail.filter(|trail| lead.is_some_and(|lead| lead.span == trail.span))
        });
        match (same.ours, same.theirs) {
            (Some(ours), Some(theirs)) => self.fits_both(same.base, ours, theirs),
            (Some(ours), None) => self.fits_one(ours, Party::Theirs),
            (None, Some(theirs)) => self.fits_one(theirs, Party::Ours),
            (None, None) => {
                let gaps = Party::BOTH.map(|party| [self.trails[party], self.leads[party]]);
                let mut gaps = gaps.into_iter().flatten().flatten();
                gaps.any(|gap| gap.meaning == self.found.meaning || self.is_copy_of(gap))
            }
        }
    }

    /// The gap means what the side that changed it made it mean.
    fn fits_both(&self, base: Option<Gap<'_>>, ours: Gap<'_>, theirs: Gap<'_>) -> bool {
        let mut changed = [ours, theirs]
            .into_iter()
            .filter(|gap| base.is_none_or(|base| base.meaning != gap.meaning));
        let fits = |gap: Gap<'_>| gap.meaning == self.found.meaning;
        match (changed.next(), changed.next()) {
            (None, _) => fits(ours) || (self.is_copy_of(ours) && self.is_copy_of(theirs)),
            (Some(only), None) => fits(only) || self.is_copy_of(only),
            (Some(_), Some(_)) => [ours, theirs]
                .into_iter()
                .any(|gap| fits(gap) || self.is_copy_of(gap)),
        }
    }

    /// The gap is as on the only side that has it, or has a break that the other made beside it.
    fn fits_one(&self, own: Gap<'_>, other: Party) -> bool {
        // Blanks that the other side left at an end of its text say nothing about two blocks.
        let mut beside = [self.trails[other], self.leads[other]]
            .into_iter()
            .flatten();
        if beside.any(|gap| gap.is_at_edge && gap.text == self.found.text)
            && own.line_ends() != self.found.line_ends()
        {
            return false;
        }
        if own.step.is_some() && self.found.step.is_some() {
            return self.is_indented_as(own, other);
        }
        let found = self.found.meaning;
        let made_by_other = [self.trails, self.leads].into_iter().any(|gaps| {
            let meanings = gaps.map(|gap| gap.map(|gap| gap.meaning));
            meanings[other] == Some(found) && meanings.base.is_some_and(|base| base != found)
        });
        own.meaning == found || self.is_copy_of(own) || made_by_other
    }

    /// The next line stands to the one before as on its side, unless the other side shifted it.
    fn is_indented_as(&self, own: Gap<'_>, other: Party) -> bool {
        let shift = |from: Option<Gap<'_>>, to: Option<Gap<'_>>| Some(to?.step? - from?.step?);
        let found = shift(Some(own), Some(self.found));
        let is_shifted = own.text != self.found.text;
        (own.line_ends() == self.found.line_ends() || own.meaning == self.found.meaning)
            && (found == Some(0)
                || found == shift(self.leads.base, self.leads[other])
                || (is_shifted && found == shift(self.trails.base, self.trails[other])))
    }

    /// Whether the result has a side's very blanks, and they still part or join the same.
    fn is_copy_of(&self, gap: Gap<'_>) -> bool {
        gap.text == self.found.text && gap.meaning.spacing == self.found.meaning.spacing
    }
}

/// Where each version has one end of a chunk's tokens. An edit stands for what it replaces.
fn origin(draft: &Draft<'_>, filled: Filled, end: fn(Span) -> usize) -> Origin {
    let is_edit = matches!(
        draft.chunks[filled.chunk].take,
        Take::One(_) | Take::Shared(_)
    );
    match draft.replaced(filled.chunk) {
        Some(replaced) if is_edit => replaced.map(|tokens| Some(end(tokens))),
        _ => draft.origin_in(filled.chunk, end(filled.tokens)),
    }
}

impl<'t> Gap<'t> {
    fn line_ends(&self) -> usize {
        self.text.matches('\n').count()
    }

    fn at(tree: &'t Tree, offset: usize) -> Gap<'t> {
        let span = tree.gap_at(offset);
        let joint = tree.joint(span);
        Gap {
            span,
            text: span.of(tree.text()),
            step: (joint.exact != 0).then(|| step(tree, span)).flatten(),
            is_at_edge: span.start() == 0 || span.end() == tree.text().len(),
            meaning: Meaning {
                spacing: joint.spacing,
                exact: joint.exact,
            },
        }
    }
}

/// By how many bytes the margin after a gap is longer than that of the line before it.
fn step(tree: &Tree, gap: Span) -> Option<isize> {
    let (_, margin) = gap.of(tree.text()).rsplit_once('\n')?;
    let line = tree.start_of_line(gap.start());
    let above = tree.gap_at(line).end().min(gap.start()) - line;
    Some(margin.len() as isize - above as isize)
}
