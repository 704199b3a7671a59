//! Merges a container. It hands over its unpacked texts, and packs what comes of them.

use std::sync::Arc;

use super::chunks;
use super::output::regions::{Region, Regions};
use super::output::{Outcome, markers, notes, stretches};
use super::{
    Clash, Merged, Options, Reason, line_outcome, lines, marked, merge_stored, structural,
};
use crate::container::{Conflict, Container, Links, Packed, Referee, Stretch, TextMerger};
use crate::delta::Delta;
use crate::limits::{CHANGED_NODES, Fallback, guarded};
use crate::matching;
use crate::parse::{self, Format, VERBATIM};
use crate::party::{Party, PerSide};
use crate::span::{Pair, Versions};

/// What cannot be unpacked, or packed again, is left to git's behaviour.
pub fn merge(container: &Container, stored: Versions<&[u8]>, options: &Options) -> Merged {
    let base = undisputed_base(container, stored, options);
    let stored = Versions {
        base: base.as_deref().unwrap_or(stored.base),
        ..stored
    };
    let (packed, merger) = match attempt(container, stored, options) {
        Ok(done) => done,
        Err(reason) => return as_git(container, stored, options, reason),
    };
    let mut merged = merger.merged;
    merged.conflicts = packed.conflicts + packed.left_over.len();
    merged.line_conflicts = match container.is_binary {
        true => merged.line_conflicts.max(merged.conflicts),
        false => line_conflicts(stored),
    };
    merged.stretches = match merged.conflicts {
        0 => stretches::of_clean(&packed.bytes),
        _ => settled_both_ways(container, stored, options, merger.first_reason),
    };
    Merged {
        bytes: packed.bytes,
        left_over: packed.left_over,
        questions: packed.questions,
        ..merged
    }
}

/// What to use for a base that has markers, as git makes one of the ancestors of a criss-cross
/// merge.
///
/// Either of its resolutions serves if both give one result. Otherwise there is no base, and all
/// that differs between the sides is a conflict.
fn undisputed_base(
    container: &Container,
    stored: Versions<&[u8]>,
    options: &Options,
) -> Option<Vec<u8>> {
    let text = str::from_utf8(stored.base).ok()?;
    if marked::marker_regions(text, options.shortest_marker()).is_empty() {
        return None;
    }
    let bases = marked::both_resolutions(text, options.shortest_marker()).map(String::into_bytes);
    let [first, second] = bases.each_ref().map(|base| {
        let result = attempt(container, Versions { base, ..stored }, options);
        result.ok().map(|(packed, _)| packed.bytes)
    });
    let [base, _] = bases;
    match first.is_some() && first == second {
        true => Some(base),
        false => [stored.ours, stored.theirs]
            .iter()
            .all(|side| (container.unpack)(side).is_ok())
            .then(Vec::new),
    }
}

/// The packed result, and what the merge of the texts has to say.
fn attempt<'m>(
    container: &Container,
    stored: Versions<&[u8]>,
    options: &'m Options,
) -> Result<(Packed, Merger<'m>), Fallback> {
    let mut merger = Merger {
        format: options.format.unwrap_or(&VERBATIM),
        options,
        merged: Merged::default(),
        first_reason: None,
    };
    let packed = guarded(|| (container.merge)(stored, &mut merger).map_err(Fallback::from))?;
    Ok((packed, merger))
}

fn as_git(
    container: &Container,
    stored: Versions<&[u8]>,
    options: &Options,
    reason: Fallback,
) -> Merged {
    let by_line = Options {
        format: Some(&VERBATIM),
        ..options.clone()
    };
    let merged = match container.is_binary {
        true => Merged::binary(stored),
        false => merge_stored(stored, &by_line),
    };
    Merged {
        fallback: Some(reason),
        ..merged
    }
}

/// A container cannot be cut into stretches. So it is one conflict, between the whole results of
/// settling all its conflicts for each side.
fn settled_both_ways(
    container: &Container,
    stored: Versions<&[u8]>,
    options: &Options,
    reason: Option<Reason>,
) -> Vec<stretches::Stretch> {
    let settled = PerSide::from_fn(|party| {
        attempt(container, stored, &options.favouring(party))
            .map_or_else(|_| stored[party].to_vec(), |(packed, _)| packed.bytes)
    });
    let wholes = Versions {
        base: stored.base,
        ours: &settled.ours,
        theirs: &settled.theirs,
    };
    // What conflicts outside the text is a value, such as a style.
    stretches::of_whole(wholes, reason.unwrap_or(Reason::Clash(Clash::SameValue)))
}

fn line_conflicts(stored: Versions<&[u8]>) -> usize {
    let texts = stored.map(|bytes| str::from_utf8(bytes).unwrap_or_default());
    lines::conflicts_shown(&lines::merge(texts), texts.base)
}

struct Merger<'m> {
    format: &'static Format,
    options: &'m Options,
    /// All but the bytes of the merge of the unpacked texts.
    merged: Merged,
    first_reason: Option<Reason>,
}

impl TextMerger for Merger<'_> {
    fn merge(&mut self, texts: Versions<&str>) -> Vec<Stretch> {
        let mut by_line = lines::merge(texts);
        self.merged.line_conflicts = lines::conflicts_shown(&by_line, texts.base);
        let attempt = guarded(|| structural::merge(self.format, texts, &mut by_line, self.options));
        let outcome = attempt.unwrap_or_else(|reason| {
            self.merged.fallback = Some(reason);
            line_outcome(&by_line, texts, self.options)
        });
        self.stretches(outcome)
    }

    fn merge_lines(&mut self, texts: Versions<&str>) -> Vec<Stretch> {
        self.stretches(line_outcome(&lines::merge(texts), texts, self.options))
    }

    fn links(&self, texts: Pair<&str>) -> Links {
        let by_node = guarded(|| {
            let [old, new] = self.format.parse_versions([texts.old, texts.new]);
            let trees = Pair::new(old?, new?).map(Arc::new);
            matching::check_size(trees.as_deref(), CHANGED_NODES)?;
            Ok(structural::delta(&trees.old, &trees.new))
        });
        let by_line = |_| Delta::by_lines(texts.map(|text| Arc::new(parse::as_one_piece(text))));
        by_node.unwrap_or_else(by_line).links()
    }

    fn clean_git_merge(&self, texts: Versions<&str>) -> Option<String> {
        let by_line = lines::merge(texts);
        let has_found_fault = self.merged.line_conflicts == 0;
        (!has_found_fault && !chunks::any_conflict(&by_line))
            .then(|| lines::joined(&by_line, texts))
    }

    fn marked(&self, ours: &str, theirs: &str) -> String {
        let options = Options {
            style: markers::ConflictStyle::Merge,
            ..self.options.clone()
        };
        let region = Region {
            at: 0,
            texts: Versions {
                base: "",
                ours,
                theirs,
            }
            .map(str::to_owned),
            heading_path: Vec::new(),
            origin: notes::Origin::Unknown,
            notes: PerSide::default(),
            reason: Reason::Clash(Clash::Overlap),
        };
        between_markers(region, &options)
    }

    fn actions(&self, origin: Option<String>, sides: &PerSide<&str>) -> PerSide<String> {
        notes::of_conflict(
            &origin.map_or(notes::Origin::Unknown, notes::Origin::Base),
            sides,
        )
    }

    fn label(&self, party: Party) -> &str {
        &self.options.labels[party]
    }

    fn referee(&self) -> Referee {
        Referee::new(self.options.favour, &self.options.choices)
    }
}

impl Merger<'_> {
    fn stretches(&mut self, Outcome { regions, decisions }: Outcome) -> Vec<Stretch> {
        self.merged.decisions = decisions;
        self.first_reason = regions.conflicts.first().map(|own| own.reason.clone());
        let mut list = Vec::new();
        let mut at = 0;
        for region in &regions.conflicts {
            list.push(Stretch::Clean(regions.clean[at..region.at].to_owned()));
            list.push(Stretch::Conflict(self.conflict(region)));
            at = region.at;
        }
        list.push(Stretch::Clean(regions.clean[at..].to_owned()));
        list
    }

    fn conflict(&self, region: &Region) -> Conflict {
        Conflict {
            texts: region.texts.clone(),
            marked: between_markers(region.clone(), self.options),
            origin: region.origin.text(),
            heading_path: region.heading_path.clone(),
            reason: region.reason.to_string(),
        }
    }
}

fn between_markers(region: Region, options: &Options) -> String {
    let regions = Regions {
        clean: String::new(),
        conflicts: vec![Region { at: 0, ..region }],
    };
    markers::write(&regions, options, |_| true)
}
