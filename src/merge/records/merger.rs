//! Decides each row by its rule, from the root down. It recurses as deep as records nest, which the
//! depth limit bounds.

use foldhash::HashMap;

use super::collection::Collection;
use super::pieces::{Joined, Piece};
use super::rows::{self, Row};
use super::spacers::Spacers;
use super::{Job, doubt, meaning, order, wording};
use crate::merge::reason::{Clash, Reason};
use crate::parse::records::{Event, Rule, Time};
use crate::party::{Party, PerSide, zip};
use crate::span::{Span, Versions};
use crate::tree::{NodeId, Tree};

pub struct Merger<'t> {
    job: Job<'t>,
    versions: Collection<'t>,
    /// When each version's derived parts were written, and when it was last revised.
    derived: Versions<Option<Time>>,
    revised: Versions<Option<Time>>,
    /// The records that conflict as wholes, by their nodes in the two sides.
    refused: HashMap<[Option<NodeId>; 2], Reason>,
    pieces: Vec<Piece<'t>>,
    notes: Vec<String>,
}

impl<'t> Merger<'t> {
    pub fn new(job: Job<'t>, versions: Collection<'t>) -> Merger<'t> {
        Merger {
            job,
            versions,
            derived: versions.times(Event::Derived),
            revised: versions.times(Event::Revised),
            refused: HashMap::default(),
            pieces: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn document(&mut self) -> Joined {
        let trees = self.versions.trees;
        let is_plain = |tree: &&Tree| meaning::has_only_parts(tree, NodeId::ROOT, tree.whole());
        match trees.each().into_iter().all(is_plain) {
            true => self.by_parts(trees.map(|_| Some(NodeId::ROOT))),
            false => self
                .pieces
                .push(wording::of_text(self.job, trees.map(Tree::text))),
        }
        Joined::new(
            std::mem::take(&mut self.pieces),
            std::mem::take(&mut self.notes),
        )
    }

    /// Makes a record conflict as a whole from now on, and returns whether that is news.
    pub fn refuse(&mut self, record: Row, reason: Reason) -> bool {
        self.refused
            .insert([record.ours, record.theirs], reason)
            .is_none()
    }

    fn row(&mut self, row: Row) {
        let (texts, rule) = (self.versions.texts(row), self.versions.rule(row));
        if let Some(reason) = self.refused.get(&[row.ours, row.theirs]) {
            return self.pieces.push(Piece::rivals(texts, reason.clone()));
        }
        if let Some(party) = self.later_side(row, rule).or_else(|| agreed(texts)) {
            return self.pieces.push(Piece::of(party, texts));
        }
        match rule {
            Rule::Group => self.by_parts(row),
            Rule::Record if self.may_go_by_parts(row) => self.record(row),
            _ => self.pieces.push(self.whole(row, rule)),
        }
    }

    /// The side that tells of the later event, if both tell of new ones.
    fn later_side(&self, row: Row, rule: Rule) -> Option<Party> {
        let times = match rule {
            Rule::Dated(Event::Derived) => self.derived,
            Rule::Dated(Event::Revised) => self.revised,
            _ => return None,
        };
        let party = later(times);
        let are_two_events = agreed(times).is_none() && row[party].is_some();
        (are_two_events || agreed(self.versions.texts(row)).is_none()).then_some(party)
    }

    /// Decides a row that both sides changed and that is not taken apart.
    fn whole(&self, row: Row, rule: Rule) -> Piece<'t> {
        let texts = self.versions.texts(row);
        let both_have_it = row.ours.is_some() && row.theirs.is_some();
        let said = self.versions.meanings(row);
        match (agreed(said), rule) {
            (_, Rule::Derived) if both_have_it => Piece::of(later(self.derived), texts),
            (_, Rule::Derived) if row.theirs.is_none() => Piece::of(Party::Theirs, texts),
            (Some(party), _) if row.all().is_some() && said.ours != said.theirs => {
                wording::with_layout_of_other(self.job, texts, party)
            }
            (Some(party), _) => Piece::of(party, texts),
            // One side retired or revived it, and the other cleared it away.
            (None, Rule::Record) if !both_have_it && self.versions.has_changed_kind(row) => {
                Piece::of(
                    if row.ours.is_some() {
                        Party::Ours
                    } else {
                        Party::Theirs
                    },
                    texts,
                )
            }
            (None, Rule::Translation) if both_have_it => self.translation(row),
            (None, Rule::Text | Rule::Record)
                if row.all().is_some() && self.versions.have_one_name(row) =>
            {
                wording::of_text(self.job, texts)
            }
            (None, _) => Piece::rivals(texts, self.reason(row, rule)),
        }
    }

    fn translation(&self, row: Row) -> Piece<'t> {
        let texts = self.versions.texts(row);
        let is_filled = zip(self.versions.trees, row)
            .map(|(tree, id)| id.is_some_and(|id| !meaning::prose(tree, id).is_empty()));
        match (is_filled.base, is_filled.ours, is_filled.theirs) {
            (false, true, false) if row.base.is_none() => Piece::of(Party::Ours, texts),
            (false, false, true) if row.base.is_none() => Piece::of(Party::Theirs, texts),
            (false, true, true) if row.base.is_none() && self.versions.is_named(row) => {
                Piece::rivals(texts, Reason::NameTwice(self.versions.name(row)))
            }
            (false, true, true) => Piece::rivals(texts, Reason::TranslatedTwice),
            _ => wording::of_translation(self.job, texts),
        }
    }

    fn reason(&self, row: Row, rule: Rule) -> Reason {
        match (row.base, row.ours.and(row.theirs)) {
            (None, _) if rule == Rule::Record => Reason::NameTwice(self.versions.name(row)),
            (None, _) => Reason::Clash(Clash::SamePlace),
            (_, None) => Reason::RemovedAndChanged,
            (_, Some(_)) if rule != Rule::Record => Reason::Clash(Clash::SameValue),
            _ => Reason::Clash(Clash::Overlap),
        }
    }

    /// Whether both sides have a record, all versions of it have parts, and they may be one thing.
    fn may_go_by_parts(&self, row: Row) -> bool {
        let has_parts = zip(self.versions.trees, row)
            .map(|(tree, id)| Some(meaning::shell(tree, id?).is_some()));
        has_parts.ours == Some(true)
            && has_parts.theirs == Some(true)
            && has_parts.base != Some(false)
            && self.versions.have_one_name(row)
            && (row.base.is_some() || self.are_one_thing(row))
    }

    /// Whether two new records with one key are the same: they are collections, or translate one
    /// source, or one says all that the other does.
    fn are_one_thing(&self, row: Row) -> bool {
        let parts = rows::table(self.versions, row).rows;
        let is_plain = |&part: &Row| matches!(self.versions.rule(part), Rule::Text | Rule::Value);
        let says_all = |party: Party| {
            parts.iter().all(|&part| {
                let said = self.versions.meanings(part);
                part[party.other()].is_none() || said[party] == said[party.other()]
            })
        };
        !parts.iter().all(is_plain) || Party::BOTH.into_iter().any(says_all)
    }

    /// Merges a record by its parts, and lets no translation pass for one of another source.
    fn record(&mut self, row: Row) {
        let first = self.pieces.len();
        self.by_parts(row);
        let Some(finding) = doubt::find(self.versions, row) else {
            return;
        };
        let mut fused = Piece::fused(&self.pieces.split_off(first));
        match self.job.records.doubt {
            None => fused = Piece::rivals(self.versions.texts(row), Reason::SourceChanged),
            Some(doubt) => {
                let name = self.versions.name(row);
                let done = finding.apply(doubt, &mut fused);
                self.notes
                    .extend(done.map(|what| format!("{name}: {what}")));
            }
        }
        self.pieces.push(fused);
    }

    /// Writes the head of a node, its parts with what parts them, and its tail.
    fn by_parts(&mut self, row: Row) {
        let table = rows::table(self.versions, row);
        let shells = zip(self.versions.trees, row).map(|(tree, id)| meaning::shell(tree, id?));
        let start = self.pieces.len();
        self.shell_end(shells.map(|shell| Some(shell?[0])));
        let mut spacers = Spacers::new(self.versions.trees, &table);
        for index in order::of(self.versions, &table) {
            let (part, first) = (table.rows[index], self.pieces.len());
            self.row(part);
            let mut own = self.pieces.split_off(first);
            let has_text =
                PerSide::from_fn(|party| own.iter().any(|piece| !piece.text(party).is_empty()));
            let spacer = spacers.before(index, part, has_text);
            match own[0].is_conflict() && spacer.is_conflict() {
                true => own[0].prepend(&spacer),
                false => own.insert(0, spacer),
            }
            if row.ours == Some(NodeId::ROOT) || self.versions.rule(part) == Rule::Record {
                own.iter_mut()
                    .for_each(|piece| _ = piece.owner.get_or_insert(part));
            }
            self.pieces.append(&mut own);
        }
        self.shell_end(shells.map(|shell| Some(shell?[1])));
        if spacers.is_empty() && self.versions.rule(row) == Rule::Group {
            let (base, ours, theirs) = (self.versions.texts(row).base, "", "");
            self.pieces.truncate(start);
            self.pieces
                .push(Piece::of(Party::Ours, Versions { base, ours, theirs }));
        }
    }

    /// Merges the heads or the tails of a node. A version without any has that of another.
    fn shell_end(&mut self, spans: Versions<Option<Span>>) {
        let found = zip(self.versions.trees, spans).map(|(tree, span)| Some((tree, span?)));
        let Some(any) = found.base.or(found.ours).or(found.theirs) else {
            return;
        };
        let found = found.map(|own| own.unwrap_or(any));
        let mut texts = found.map(|(tree, span)| span.of(tree.text()));
        let mut said = found.map(|(tree, span)| meaning::spelled_out(tree, span));
        if spans.base.is_none() {
            (texts.base, said.base) = ("", String::new());
        }
        self.pieces
            .push(match agreed(texts).or_else(|| agreed(said)) {
                Some(party) => Piece::of(party, texts),
                None => wording::of_text(self.job, texts),
            });
    }
}

/// The side to take if no more than one has something new. It is ours if neither has.
fn agreed<T: PartialEq>(values: Versions<T>) -> Option<Party> {
    if values.ours == values.theirs || values.theirs == values.base {
        Some(Party::Ours)
    } else {
        (values.ours == values.base).then_some(Party::Theirs)
    }
}

fn later<T: PartialOrd>(times: Versions<T>) -> Party {
    match times.theirs > times.ours {
        true => Party::Theirs,
        false => Party::Ours,
    }
}
