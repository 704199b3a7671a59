//! Cuts two texts into stretches that are the same, differ in layout, or are edited.
//!
//! Blanks are decided here. They are layout if they mean the same in both trees, and else content.

use super::spelling;
use crate::matching::Duplicate;
use crate::sequence;
use crate::span::{Pair, Side, Span, solid};
use crate::tree::{Blanks, Joint, Kind, Spacing, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub status: Status,
    pub spans: Pair<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The same bytes.
    Same,
    /// Other bytes that read the same.
    Layout,
    Edit,
    /// An edit whose blanks are part of what it changes, and have to be shown.
    BlankEdit,
}

impl Segment {
    pub fn is_edit(&self) -> bool {
        matches!(self.status, Status::Edit | Status::BlankEdit)
    }
}

pub fn of_duplicate(trees: Pair<&Tree>, duplicate: &Duplicate) -> Vec<Segment> {
    let mut writer = SegmentWriter::new(trees, duplicate.spans);
    let ends = duplicate.items.as_ref().map(Vec::len);
    let mut next = Pair::<usize>::default();
    for &pair in duplicate.pairs.iter().chain([&ends]) {
        for side in Side::BOTH {
            for item in &duplicate.items[side][next[side]..pair[side]] {
                writer.change(side, item.span);
            }
        }
        if pair != ends {
            writer.keep(Pair::from_fn(|side| duplicate.items[side][pair[side]].span));
        }
        next = pair.map(|index| index + 1);
    }
    writer.finish()
}

pub fn of_lines(trees: Pair<&Tree>) -> Vec<Segment> {
    let mut writer = SegmentWriter::new(trees, trees.map(Tree::whole));
    let hunks = sequence::line_hunks(trees.map(|tree| tree.text().as_bytes()));
    let end = trees.map(|tree| Span::at(tree.text().len()));
    let mut at = Pair::<usize>::default();
    for spans in hunks.into_iter().chain([end]) {
        let same = Pair::from_fn(|side| Span::new(at[side], spans[side].start()));
        writer.push(Status::Same, same);
        let texts = writer.texts(spans);
        let only_blanks = solid(texts.old).eq(solid(texts.new));
        writer.push(
            if only_blanks {
                Status::BlankEdit
            } else {
                Status::Edit
            },
            spans,
        );
        at = spans.map(Span::end);
    }
    writer.segments
}

/// Takes the kept and the changed tokens of one track in order, and tiles its bytes with segments.
pub struct SegmentWriter<'t> {
    trees: Pair<&'t Tree>,
    bytes: Pair<Span>,
    segments: Vec<Segment>,
    /// The end of what has been written.
    at: Pair<usize>,
    /// From the first changed token since then to the last.
    changed: Pair<Option<Span>>,
    /// The edges of nodes since the last changed token.
    cuts: Vec<Pair<usize>>,
    /// Whether the changed tokens include moved text, which has to lie within one edit.
    holds_move: bool,
    /// Whether the last segment is an edit that the next one must not join.
    is_sealed: bool,
}

/// The status of the blanks before and after a change, where they are no part of it.
#[derive(Clone, Copy, Default)]
struct Margins {
    before: Option<Status>,
    after: Option<Status>,
}

impl<'t> SegmentWriter<'t> {
    pub fn new(trees: Pair<&'t Tree>, bytes: Pair<Span>) -> SegmentWriter<'t> {
        SegmentWriter {
            trees,
            bytes,
            segments: Vec::new(),
            at: bytes.map(Span::start),
            changed: Pair::default(),
            cuts: Vec::new(),
            holds_move: false,
            is_sealed: false,
        }
    }

    pub fn bytes(&self) -> Pair<Span> {
        self.bytes
    }

    /// Adds tokens that both versions have. Their bytes are compared all the same, so that no
    /// mistake of the matcher can hide a change.
    pub fn keep(&mut self, spans: Pair<Span>) {
        self.cuts.clear();
        self.write_gap(spans.map(Span::start));
        let texts = self.texts(spans);
        let status = if texts.old == texts.new {
            Status::Same
        } else if spelling::are_the_same_characters(self.trees, spans) {
            Status::Layout
        } else {
            Status::Edit
        };
        self.push(status, spans);
        self.at = spans.map(Span::end);
    }

    /// Adds tokens that only one version has here.
    pub fn change(&mut self, side: Side, span: Span) {
        for cut in std::mem::take(&mut self.cuts) {
            self.write_gap(cut);
            self.is_sealed = true;
        }
        let so_far = self.changed[side].unwrap_or(span);
        self.changed[side] = Some(so_far.union(span));
    }

    /// As [`change`](Self::change), for one end of a move.
    pub fn change_by_move(&mut self, side: Side, span: Span) {
        self.change(side, span);
        self.holds_move = true;
    }

    /// Ends the edit here if another change follows at once.
    pub fn cut(&mut self, offsets: Pair<usize>) {
        if self.changed != Pair::default() {
            self.cuts.push(offsets);
        }
    }

    pub fn finish(mut self) -> Vec<Segment> {
        self.write_gap(self.bytes.map(Span::end));
        self.segments
    }

    /// Writes the blanks and the changed tokens up to `end`.
    fn write_gap(&mut self, end: Pair<usize>) {
        // The end of one row and the start of the next are two edits, where lines count.
        if !self.holds_move
            && let Some([old_end, old_start]) = self.rows_of_change(Side::Old)
            && let Some([new_end, new_start]) = self.rows_of_change(Side::New)
        {
            let row_ends = Pair::new(old_end, new_end);
            self.changed = row_ends.map(Some);
            self.write_edit(row_ends.map(Span::end));
            self.changed = Pair::new(old_start, new_start).map(Some);
        }
        self.write_edit(end);
        self.holds_move = false;
    }

    /// The changed tokens before and after their first line end, if they start within a line of
    /// prose whose end counts.
    fn rows_of_change(&self, side: Side) -> Option<[Span; 2]> {
        let (tree, tokens) = (self.trees[side], self.changed[side]?);
        let line_end = tokens.start() + tokens.of(tree.text()).find('\n')?;
        let leaf = &tree[tree.leaf_at(line_end)];
        let lead = Span::new(self.at[side], tokens.start());
        let is_in_row = leaf.kind == Kind::Prose
            && leaf.blanks >= Blanks::Lines
            && leaf.span.contains(lead)
            && !lead.of(tree.text()).contains('\n');
        let gap = tree.gap_at(line_end);
        is_in_row.then(|| {
            [
                Span::new(tokens.start(), gap.start()),
                Span::new(gap.end(), tokens.end()),
            ]
        })
    }

    fn write_edit(&mut self, end: Pair<usize>) {
        let gap = Pair::from_fn(|side| Span::new(self.at[side], end[side]));
        let changed = std::mem::take(&mut self.changed);
        self.at = end;
        if changed == Pair::default() {
            return self.push(self.unchanged(gap).unwrap_or(Status::BlankEdit), gap);
        }
        if !self.holds_move
            && let Some(segments) = spelling::around_fillers(self.trees, gap)
        {
            for segment in segments {
                self.push(segment.status, segment.spans);
            }
            return;
        }
        // On a side without changed tokens, the one gap is both the lead and the trail.
        let lead = Pair::from_fn(|side| match changed[side] {
            Some(tokens) => Span::new(gap[side].start(), tokens.start()),
            None => gap[side],
        });
        let trail = Pair::from_fn(|side| match changed[side] {
            Some(tokens) => Span::new(tokens.end(), gap[side].end()),
            None => gap[side],
        });
        let is_replacement = changed.old.is_some() && changed.new.is_some();
        let margins = self.margins(lead, trail, is_replacement);
        let core = Pair::from_fn(|side| {
            let start = margins
                .before
                .map_or(gap[side].start(), |_| lead[side].end());
            let end = margins
                .after
                .map_or(gap[side].end(), |_| trail[side].start());
            Span::new(start, end)
        });
        let status = if self.blanks_count(lead, trail, margins, is_replacement) {
            Status::BlankEdit
        } else {
            Status::Edit
        };
        if let Some(before) = margins.before {
            self.push(before, lead);
        }
        self.push(status, core);
        if let Some(after) = margins.after {
            self.push(after, trail);
        }
    }

    fn margins(&self, lead: Pair<Span>, trail: Pair<Span>, is_replacement: bool) -> Margins {
        let (before, after) = (self.unchanged(lead), self.unchanged(trail));
        if is_replacement {
            return Margins { before, after };
        }
        // The one gap of the side without tokens lives on either before the change or after it.
        let lives_before = match (before, after) {
            (Some(Status::Same), _) if self.mean_the_same(lead) || !self.mean_the_same(trail) => {
                true
            }
            (_, Some(Status::Same)) | (None, Some(_)) => false,
            _ => true,
        };
        if lives_before {
            Margins {
                before,
                after: None,
            }
        } else {
            Margins {
                before: None,
                after,
            }
        }
    }

    /// Whether the blanks that an edit takes in change more than its tokens show.
    fn blanks_count(
        &self,
        lead: Pair<Span>,
        trail: Pair<Span>,
        margins: Margins,
        is_replacement: bool,
    ) -> bool {
        let (takes_lead, takes_trail) = (margins.before.is_none(), margins.after.is_none());
        if takes_trail
            && self.indents_differ(trail)
            && (self.lead_into_code(trail) || self.depths_differ(trail))
        {
            true
        } else if is_replacement {
            takes_lead && self.indents_differ(lead) && self.lead_into_code(lead)
        } else {
            takes_lead && takes_trail && self.breaks_differ(lead) && self.breaks_differ(trail)
        }
    }

    /// The status of two gaps that mean the same.
    fn unchanged(&self, gaps: Pair<Span>) -> Option<Status> {
        let texts = self.texts(gaps);
        if texts.old == texts.new {
            Some(Status::Same)
        } else {
            self.mean_the_same(gaps).then_some(Status::Layout)
        }
    }

    fn texts(&self, spans: Pair<Span>) -> Pair<&'t str> {
        Pair::from_fn(|side| spans[side].of(self.trees[side].text()))
    }

    fn joints(&self, gaps: Pair<Span>) -> Pair<Joint> {
        Pair::from_fn(|side| self.trees[side].joint(gaps[side]))
    }

    fn mean_the_same(&self, gaps: Pair<Span>) -> bool {
        let joints = self.joints(gaps);
        joints.old == joints.new
    }

    /// Whether one gap parts two blocks and the other does not.
    fn breaks_differ(&self, gaps: Pair<Span>) -> bool {
        let breaks = self
            .joints(gaps)
            .map(|joint| joint.spacing == Spacing::Break);
        breaks.old != breaks.new
    }

    /// Whether both gaps lead to the start of a line, and indent it differently.
    fn indents_differ(&self, gaps: Pair<Span>) -> bool {
        let indents = self.texts(gaps).map(|text| Some(text.rsplit_once('\n')?.1));
        let goes_on = |side: Side| gaps[side].end() < self.trees[side].text().len();
        matches!((indents.old, indents.new), (Some(old), Some(new)) if old != new)
            && goes_on(Side::Old)
            && goes_on(Side::New)
    }

    fn lead_into_code(&self, gaps: Pair<Span>) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let tree = self.trees[side];
            tree[tree.leaf_at(gaps[side].end())].kind == Kind::Verbatim
        })
    }

    fn depths_differ(&self, gaps: Pair<Span>) -> bool {
        let depths = Pair::from_fn(|side| {
            let tree = self.trees[side];
            tree.indentation_depth(tree.leaf_at(gaps[side].end()))
        });
        depths.old != depths.new
    }

    fn push(&mut self, status: Status, spans: Pair<Span>) {
        if spans.old.is_empty() && spans.new.is_empty() {
            return;
        }
        let is_sealed = std::mem::take(&mut self.is_sealed);
        match self.segments.last_mut() {
            Some(last) if last.status == status && !(is_sealed && last.is_edit()) => {
                last.spans = Pair::from_fn(|side| last.spans[side].union(spans[side]));
            }
            _ => self.segments.push(Segment { status, spans }),
        }
    }
}
