//! The three-way merge of Word files.
//!
//! The texts of the exact view are merged like any others, and the result is rebuilt into a story.
//! That is spliced into ours, so that what nobody changed stays as Word wrote it. The package is
//! read again before it is trusted.

use super::conflicts::Disputes;
use super::document::Document;
use super::pack::Packer;
use super::rebuild::Stock;
use super::story::{Content, Unit, View};
use super::weave::{self, Guide};
use super::{repair, splice, surroundings, tables, text};
use crate::container::{Packed, Stretch, TextMerger, Unreadable, read_versions};
use crate::span::{Pair, Versions};

/// Stands for the line ends within a block while it is merged as one line. No XML can hold it.
const INNER_LINE_END: char = '\u{1}';

pub fn merge(stored: Versions<&[u8]>, merger: &mut dyn TextMerger) -> Result<Packed, Unreadable> {
    let (documents, texts) = read(stored)?;
    let texts = texts.as_ref().map(String::as_str);
    let bodies = documents.as_ref().map(|document| &document.body[..]);
    let stock = Stock::new(bodies, texts, &documents.ours.definitions);
    let by_word = Disputes::new(merger.merge(texts), &stock, merger);
    let mut disputes = match by_word {
        Ok(own) if own.stories().all(|story| tables::are_sound(story, bodies)) => own,
        _ => Disputes::new(merge_whole_blocks(texts, merger), &stock, merger)?,
    };

    let versions = [&documents.ours, &documents.theirs, &documents.base];
    let mut packer = Packer::new(&versions)?;
    let left_over = surroundings::merge(documents.as_ref(), &mut disputes.referee, &mut packer);
    let questions = std::mem::take(&mut disputes.referee.open);
    let conflicts = disputes.count();
    let mut wanted = disputes.into_story(&left_over, merger);
    repair::part_repeated_anchors(&mut wanted);
    repair::drop_loose_ends_of_comments(&mut wanted);

    let wanted_text = text::write(&mut wanted, &documents.ours.definitions, View::Exact);
    let sides = Pair::new(texts.ours, &wanted_text);
    let links = merger.links(sides);
    let strands = weave::weave(Pair::new(bodies.ours, &wanted), Guide::new(sides, &links));
    let bytes = packer.pack(&splice::spliced(&strands))?;

    let again = Document::read(&bytes, View::Exact).map_err(|cause| cause.of("the result"))?;
    if outline(&again.body) != outline(&wanted) {
        return Err(Unreadable::new(
            "the result did not read back as it was merged",
        ));
    }
    Ok(Packed {
        bytes,
        conflicts,
        left_over,
        questions,
    })
}

/// Merges each paragraph, table and section as a whole, for when a merge by word breaks one.
fn merge_whole_blocks(texts: Versions<&str>, merger: &mut dyn TextMerger) -> Vec<Stretch> {
    let as_line =
        |block: &str| block.trim_end().replace('\n', &INNER_LINE_END.to_string()) + "\n\n";
    let lines = texts.map(|text| text.split("\n\n").map(as_line).collect::<String>());
    let mut stretches = merger.merge_lines(lines.as_ref().map(String::as_str));
    for stretch in &mut stretches {
        let own = match stretch {
            Stretch::Clean(text) => vec![text],
            Stretch::Conflict(conflict) => {
                let texts = conflict.texts.each_mut().into_iter();
                texts.chain(&mut conflict.origin).collect()
            }
        };
        for text in own {
            *text = text.replace(INNER_LINE_END, "\n");
        }
    }
    stretches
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
