//! Makes a merged story of our units wherever it can, so that they stay as Word wrote them.

use std::rc::Rc;

use super::spelling::exact_details;
use super::story::{Content, Format, Story, Unit};
use super::weave::Strand;
use crate::span::{Pair, Side};

/// The new story, made of the old one's units wherever it has them.
pub fn spliced(strands: &[Strand<'_>]) -> Story {
    let mut story = Story::with_capacity(strands.len());
    for strand in strands {
        match strand {
            Strand::Both(slices) => {
                story.push(kept(slices.old.content(), slices.map(|own| own.unit)))
            }
            Strand::Nests(units, inner) => {
                let is_same =
                    units.old.label().map(|own| &own.key) == units.new.label().map(|own| &own.key);
                let nest = if is_same { units.old } else { units.new }.nest();
                let content = nest.map(|nest| Content::Nest(Box::new(nest.around(spliced(inner)))));
                story.extend(content.map(|content| kept(content, *units)));
            }
            Strand::Only(Side::Old, slice) if !slice.unit.is_passenger() => {}
            Strand::Only(_, slice) if slice.unit.nest().is_some() => story.push(slice.unit.clone()),
            Strand::Only(_, slice) => story.push(Unit::new(slice.content(), &slice.unit.format)),
        }
    }
    story
}

fn kept(content: Content, units: Pair<&Unit>) -> Unit {
    let Pair { old, new } = units.map(|unit| &unit.format);
    if exact_details(old) == exact_details(new) {
        return Unit::new(content, old);
    }
    let format = Format {
        attributes: old.attributes.clone(),
        ..Format::clone(new)
    };
    Unit::new(content, &Rc::new(format))
}
