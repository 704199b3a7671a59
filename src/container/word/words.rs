//! Cuts a story's texts where the notation needs it, and finds the words that something interrupts.
//!
//! Half a word may be bold, or a note's mark may stand within it. Were a tag written there, the
//! diff would show the word as deleted and two others as inserted.

use super::fields;
use super::spelling::{SIGNS, Spelling, listed};
use super::story::{Content, Detail, Kind, Story, Unit, View};
use crate::tree::tokens::is_unspaced;

/// A word of more units than this is written as they come. It bounds the search at each unit.
const MOST_UNITS: usize = 64;

/// Makes a unit of each character that may have to be escaped.
pub fn isolate_signs(story: &mut Story) {
    cut_texts(story, |story, index| {
        let signs = text_of(&story[index]).match_indices(SIGNS);
        signs.flat_map(|(at, sign)| [at, at + sign.len()]).collect()
    });
}

/// Makes each word that runs over several units start and end with a unit.
pub fn isolate_broken_words(story: &mut Story) {
    cut_texts(story, |story, index| {
        let text = text_of(&story[index]);
        let mut cuts = Vec::new();
        if text.starts_with(is_letter)
            && next_text(story[..index].iter().rev()).ends_with(is_letter)
        {
            cuts.push(text.len() - text.trim_start_matches(is_letter).len());
        }
        if text.ends_with(is_letter) && next_text(story[index + 1..].iter()).starts_with(is_letter)
        {
            cuts.push(text.trim_end_matches(is_letter).len());
        }
        cuts
    });
}

/// How many units the word has that starts with the first, if something interrupts it.
pub fn broken_word(units: &[Unit], spelling: &Spelling<'_>) -> Option<usize> {
    if spelling.view == View::Exact || !is_letters(&units[0]) {
        return None;
    }
    let within = units
        .iter()
        .take(MOST_UNITS)
        .take_while(|own| is_letters(own) || has_no_width(own));
    let last = units[..within.count()].iter().rposition(is_letters)?;
    let format = spelling.of_run(&units[0]);
    let mut visible = units[1..=last]
        .iter()
        .filter(|unit| !spelling.is_silent(unit));
    visible
        .any(|unit| !is_letters(unit) || spelling.of_run(unit) != format)
        .then_some(last + 1)
}

/// What happens within a word, by the numbers of its letters: `2-4=subscript`, `after-3=footnote`.
/// `around` is the format that it has otherwise.
pub fn describe(units: &[Unit], around: &[Detail], spelling: &Spelling<'_>) -> Vec<Detail> {
    let visible: Vec<&Unit> = units
        .iter()
        .filter(|unit| !spelling.is_silent(unit))
        .collect();
    let are_alike = |a: &&Unit, b: &&Unit| {
        is_letters(a) && is_letters(b) && spelling.of_run(a) == spelling.of_run(b)
    };
    let mut details = Vec::new();
    let mut with_signs = String::new();
    let mut letters = 0;
    for group in visible.chunk_by(are_alike) {
        let text: String = group.iter().map(|unit| text_of(unit)).collect();
        let (first, format) = (letters + 1, spelling.of_run(group[0]));
        letters += text.chars().count();
        with_signs.extend(text.chars().chain(sign_of(group[0])));
        match group[0].label() {
            Some(_) if sign_of(group[0]).is_some() => {}
            Some(label) => details.push(Detail::new(format!("after-{letters}"), label.name)),
            None if format == around => {}
            None if format.is_empty() => {
                details.push(Detail::new(format!("{first}-{letters}"), "plain"))
            }
            None => details.push(Detail::new(format!("{first}-{letters}"), listed(&format))),
        }
    }
    if with_signs.chars().count() > letters {
        details.insert(0, Detail::new("as", with_signs));
    }
    details
}

/// The character that an object stands for.
pub fn sign_of(unit: &Unit) -> Option<char> {
    match unit.label()?.name {
        "tab" => Some('\t'),
        "hyphen" => Some('\u{2011}'),
        "soft-hyphen" => Some('\u{AD}'),
        _ => None,
    }
}

/// Whether a paragraph has Hebrew, Arabic, or one of the scripts of South and South-East Asia.
pub fn has_complex_script(units: &[Unit]) -> bool {
    units.iter().any(|unit| match unit.nest() {
        Some(nest) if !nest.shell.kind.ends_in_mark() => has_complex_script(&nest.story),
        _ => text_of(unit)
            .chars()
            .any(|c| matches!(c, '\u{590}'..'\u{10A0}' | '\u{FB1D}'..'\u{FEFF}')),
    })
}

/// `cuts_of` gives the offsets at which the text at an index is cut, in order.
fn cut_texts(story: &mut Story, cuts_of: impl Fn(&[Unit], usize) -> Vec<usize>) {
    let mut planned: Vec<(usize, Vec<usize>)> = Vec::new();
    for index in 0..story.len() {
        let mut cuts = cuts_of(story, index);
        cuts.retain(|&at| 0 < at && at < text_of(&story[index]).len());
        cuts.dedup();
        if !cuts.is_empty() {
            planned.push((index, cuts));
        }
    }
    if planned.is_empty() {
        return;
    }
    let added: usize = planned.iter().map(|(_, cuts)| cuts.len()).sum();
    let whole = std::mem::replace(story, Story::with_capacity(story.len() + added));
    let mut planned = planned.into_iter().peekable();
    for (index, unit) in whole.into_iter().enumerate() {
        let Some((_, cuts)) = planned.next_if(|(own, _)| *own == index) else {
            story.push(unit);
            continue;
        };
        let text = text_of(&unit);
        let mut start = 0;
        for end in cuts.into_iter().chain([text.len()]) {
            story.push(Unit::new(
                Content::Text(text[start..end].to_owned()),
                &unit.format,
            ));
            start = end;
        }
    }
}

/// The nearest text, if only units without width stand before it.
fn next_text<'u>(units: impl Iterator<Item = &'u Unit>) -> &'u str {
    let next = units.take(MOST_UNITS).find(|unit| !has_no_width(unit));
    next.map_or("", text_of)
}

/// Whether a word goes on after a unit that stands in it.
fn has_no_width(unit: &Unit) -> bool {
    match (unit.nest(), unit.label()) {
        (Some(nest), _) => {
            fields::is_computed(&nest.shell)
                || matches!(nest.shell.kind, Kind::Note | Kind::Comment)
        }
        (_, Some(label)) => {
            unit.is_marker() || !unit.is_block() && !matches!(label.name, "tab" | "br" | "formula")
        }
        _ => false,
    }
}

fn is_letters(unit: &Unit) -> bool {
    let text = text_of(unit);
    !text.is_empty() && text.chars().all(is_letter)
}

/// In a script without spaces, each character is a word already.
fn is_letter(character: char) -> bool {
    character.is_alphabetic() && !is_unspaced(character)
}

fn text_of(unit: &Unit) -> &str {
    match &unit.content {
        Content::Text(text) => text,
        _ => "",
    }
}
