//! Merges one part by word, as a small document of its own.

use foldhash::HashSet;

use super::pieces::Piece;
use super::{Job, meaning};
use crate::merge::chunks;
use crate::merge::output::markers;
use crate::merge::reason::{Clash, Reason};
use crate::merge::{ConflictStyle, Options, lines, structural};
use crate::party::{Party, PerSide};
use crate::span::Versions;
use crate::tree::{NodeId, tokens};

/// The merged text, or a conflict in which each side has all the edits that are not in dispute.
pub fn of_text<'t>(job: Job<'_>, texts: Versions<&'t str>) -> Piece<'t> {
    let framed = texts.map(|text| framed(job, text));
    let framed = framed.as_ref().map(String::as_str);
    let options = Options {
        style: ConflictStyle::Diff3,
        explain: false,
        ..job.options.clone()
    };
    let outcome = structural::by_node(job.format, framed, &mut lines::merge(framed), &options);
    let merged = outcome.ok().and_then(|outcome| {
        let [ours, theirs] = Party::BOTH.map(|party| {
            let text = markers::write(&outcome.regions, &options.favouring(party), |_| true);
            unframed(job, &text)
        });
        let sides = Versions {
            base: texts.base.into(),
            ours: ours?.into(),
            theirs: theirs?.into(),
        };
        let first = outcome.regions.conflicts.first();
        let reason = first.map_or(Reason::Clash(Clash::Overlap), |own| own.reason.clone());
        Some(Piece::between(sides, reason))
    });
    merged.unwrap_or_else(|| Piece::rivals(texts, Reason::Clash(Clash::Overlap)))
}

/// As [`of_text`], if the sides corrected different sentences of a translation or git merges it.
/// Otherwise they are two translations.
pub fn of_translation<'t>(job: Job<'_>, texts: Versions<&'t str>) -> Piece<'t> {
    let merged = of_text(job, texts);
    if merged.is_conflict() || !chunks::any_conflict(&lines::merge(texts)) {
        return merged;
    }
    let sides = PerSide::from_fn(|party| sentences(job, texts[party]));
    let is_a_sides = |own: &String| sides.ours.contains(own) || sides.theirs.contains(own);
    if sentences(job, merged.text(Party::Ours))
        .iter()
        .all(is_a_sides)
    {
        return merged;
    }
    Piece::rivals(texts, Reason::TranslatedTwice)
}

/// The text of the side that changed what a part says, with the other side's layout if that fits.
pub fn with_layout_of_other<'t>(
    job: Job<'_>,
    texts: Versions<&'t str>,
    editor: Party,
) -> Piece<'t> {
    let said = |text: &str| {
        let tree = job.format.parse(&framed(job, text)).ok()?;
        Some((
            meaning::spelled_out(&tree, tree.whole()),
            tree.unbalanced.len(),
        ))
    };
    let merged = of_text(job, texts);
    match !merged.is_conflict() && said(merged.text(editor)) == said(texts[editor]) {
        true => merged,
        false => Piece::of(editor, texts),
    }
}

/// A part with what makes a document of it.
fn framed(job: Job<'_>, part: &str) -> String {
    let [before, after] = job.records.frame;
    [before, part, after].concat()
}

/// The part in a merged document, if the merge left its frame as it was.
fn unframed(job: Job<'_>, document: &str) -> Option<String> {
    let [before, after] = job.records.frame;
    let part = document.strip_prefix(before)?.strip_suffix(after)?;
    Some(part.to_owned())
}

/// The sentences of a part, without their blanks.
fn sentences(job: Job<'_>, part: &str) -> HashSet<String> {
    let tree = job.format.parse(part);
    let text = tree.map_or_else(
        |_| part.to_owned(),
        |tree| meaning::prose(&tree, NodeId::ROOT),
    );
    let mut sentences = HashSet::default();
    let mut sentence = String::new();
    for (at, c) in text.char_indices() {
        if tokens::ends_sentence(&text[..at], &text[at..]) {
            sentences.insert(std::mem::take(&mut sentence));
        }
        if !c.is_ascii_whitespace() {
            sentence.push(c);
        }
    }
    sentences.insert(sentence);
    sentences
}
