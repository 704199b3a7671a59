//! Two people often comment on one passage. Their comments start and end at the same places, and so
//! clash as text, but their order means nothing.

use super::rebuild::Stock;
use super::spelling::exact_details;
use super::story::{Content, Story, Unit, View};
use super::text;
use super::weave::{self, Guide, Strand};
use crate::container::{Conflict, Stretch, TextMerger};
use crate::span::Pair;

/// Settles a conflict whose sides differ only in new comments, by keeping them all.
pub fn with_both_sides_comments(
    stretch: Stretch,
    stock: &Stock<'_>,
    merger: &dyn TextMerger,
) -> Stretch {
    match &stretch {
        Stretch::Conflict(conflict) if let Some(text) = settled(conflict, stock, merger) => {
            Stretch::Clean(text)
        }
        _ => stretch,
    }
}

fn settled(conflict: &Conflict, stock: &Stock<'_>, merger: &dyn TextMerger) -> Option<String> {
    let texts = Pair::new(&conflict.texts.ours, &conflict.texts.theirs).map(String::as_str);
    if !texts.old.contains("<comment") && !texts.new.contains("<comment") {
        return None;
    }
    let (ours, theirs) = (
        stock.rebuild(texts.old).ok()?,
        stock.rebuild(texts.new).ok()?,
    );
    let links = merger.links(texts);
    let mut story = united(
        &weave::weave(Pair::new(&ours, &theirs), Guide::new(texts, &links)),
        stock,
    )?;
    let lines = text::write(&mut story, stock.definitions, View::Exact);
    Some(format!("\n{lines}\n"))
}

/// All that both stories have, unless they differ in more than new comments.
fn united(strands: &[Strand<'_>], stock: &Stock<'_>) -> Option<Story> {
    let are_alike = |units: Pair<&Unit>| {
        let Pair { old, new } = units.map(|unit| {
            (
                exact_details(&unit.format),
                unit.label().map(|own| &own.key),
            )
        });
        old == new
    };
    let unit = |strand: &Strand<'_>| match strand {
        Strand::Both(slices) if are_alike(slices.map(|own| own.unit)) => {
            Some(Unit::new(slices.old.content(), &slices.old.unit.format))
        }
        Strand::Nests(units, inner) if are_alike(*units) => {
            let nest = units.old.nest()?.around(united(inner, stock)?);
            Some(Unit::new(Content::Nest(Box::new(nest)), &units.old.format))
        }
        Strand::Only(_, slice) if is_of_new_comment(slice.unit, stock) => Some(slice.unit.clone()),
        _ => None,
    };
    strands.iter().map(unit).collect()
}

fn is_of_new_comment(unit: &Unit, stock: &Stock<'_>) -> bool {
    let is_of_comment = unit
        .element()
        .is_some_and(|own| own.name.starts_with("w:comment"));
    is_of_comment && unit.label().is_some_and(|label| !stock.is_in_base(label))
}
