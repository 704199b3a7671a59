//! The three-way merge of Word files.
//!
//! The texts of the exact view are merged like any others, and the result is rebuilt into a story.
//! That is spliced into ours, so that what nobody changed stays as Word wrote it. The package is
//! read again before it is trusted.

use std::rc::Rc;

use super::conflicts::{self, Disputes};
use super::document::Document;
use super::pack::Packer;
use super::rebuild::Stock;
use super::spelling::exact_details;
use super::story::{Content, Format, Story, Unit, View};
use super::weave::{self, Strand};
use super::{repair, surroundings, text};
use crate::container::{Packed, TextMerger, Unreadable, read_versions};
use crate::span::{Pair, Side, Versions};

pub fn merge(stored: Versions<&[u8]>, merger: &mut dyn TextMerger) -> Result<Packed, Unreadable> {
    let (documents, texts) = read(stored)?;
    let mut stock = Stock::default();
    stock.add(&documents.ours.body, &texts.ours);
    stock.add(&documents.theirs.body, &texts.theirs);
    stock.add(&documents.base.body, &texts.base);

    let stretches = merger.merge(texts.as_ref().map(String::as_str));
    let disputes = Disputes::of(stretches, merger);
    let versions = [&documents.ours, &documents.theirs, &documents.base];
    let mut packer = Packer::new(&versions)?;
    let left_over = surroundings::merge(documents.as_ref(), merger.favour(), &mut packer);
    let mut wanted = conflicts::story(&disputes, &left_over, &stock, merger)?;
    repair::part_repeated_anchors(&mut wanted);

    let wanted_text = text::write(&mut wanted, &documents.ours.definitions, View::Exact);
    let sides = Pair::new(texts.ours.as_str(), &wanted_text);
    let strands = weave::weave(
        Pair::new(&documents.ours.body, &wanted),
        sides,
        &merger.links(sides),
    );
    let bytes = packer.pack(&spliced(&strands))?;

    let again = Document::read(&bytes, View::Exact).map_err(|cause| cause.of("the result"))?;
    if outline(&again.body) != outline(&wanted) {
        return Err(Unreadable::new(
            "the result did not read back as it was merged",
        ));
    }
    Ok(Packed { bytes, left_over })
}

/// The documents and their texts.
fn read(stored: Versions<&[u8]>) -> Result<(Versions<Document<'_>>, Versions<String>), Unreadable> {
    // Two files that were both added have no base. All that differs between them is then disputed.
    let has_base = !stored.base.is_empty();
    let stored = Versions {
        base: if has_base { stored.base } else { stored.ours },
        ..stored
    };
    let mut documents = read_versions(stored, |bytes| Document::read(bytes, View::Exact))?;
    if !has_base {
        documents.base.body.clear();
    }
    let [base, ours, theirs] = documents.each_mut().map(text_of);
    let mut texts = Versions { base, ours, theirs };
    let taken = rival_lists(&documents, &texts);
    if !taken.is_empty() {
        documents.theirs = Document::read_apart(stored.theirs, View::Exact, &taken)?;
        texts.theirs = text_of(&mut documents.theirs);
    }
    Ok((documents, texts))
}

fn text_of(document: &mut Document<'_>) -> String {
    text::write(&mut document.body, &document.definitions, View::Exact)
}

/// The keys of the lists that each side made for other items. They must not share a counter.
fn rival_lists(documents: &Versions<Document<'_>>, texts: &Versions<String>) -> Vec<String> {
    let lists = documents
        .as_ref()
        .map(|document| &document.definitions.lists);
    let new_to_both = lists
        .ours
        .keys()
        .filter(|&key| lists.theirs.contains_key(key) && !lists.base.contains_key(key));
    let has_other_items = |key: &&String| {
        let [ours, theirs] =
            [&texts.ours, &texts.theirs].map(|text| text.lines().find(|line| line.contains(*key)));
        ours != theirs
    };
    new_to_both.filter(has_other_items).cloned().collect()
}

/// The new story, made of the old one's units wherever it has them.
fn spliced(strands: &[Strand<'_>]) -> Story {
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

/// The characters, the marks and the names of the objects of a story, each with whether it is
/// tracked. Writing a story must not change these.
fn outline(story: &[Unit]) -> String {
    let mut out = String::new();
    add_outline(story, &mut out);
    out
}

fn add_outline(story: &[Unit], out: &mut String) {
    for unit in story.iter().filter(|unit| !unit.is_marker()) {
        let state = match unit.format.revisions.len() {
            0 => '=',
            _ if unit.format.is_deleted() => '-',
            _ => '+',
        };
        let text = match &unit.content {
            Content::Text(text) => text,
            Content::Mark => "\n",
            Content::Object(object) if object.element.is("w:t") => &object.element.text,
            Content::Object(object) => &object.element.name,
            Content::Nest(nest) => {
                out.extend(["<", nest.shell.label.name]);
                add_outline(&nest.story, out);
                out.push('>');
                continue;
            }
        };
        out.extend(text.chars().flat_map(|character| [state, character]));
    }
}
