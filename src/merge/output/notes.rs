//! The words that tell a person what each side did, for markers and for `--explain`.
//!
//! A conflict's notes are made from the texts between its markers. What a note quotes of a side
//! stands in that side, and the two notes never read the same.

use crate::limits::Budget;
use crate::merge::reason::Reason;
use crate::party::PerSide;
use crate::sequence;
use crate::span::{Pair, Span};
use crate::tree::excerpt;

/// How much of a changed text a note quotes. Two such quotations still fit on a marker's line.
const QUOTED_CHARS: usize = 32;
/// How much of a quotation may lead up to a difference. The rest is left to show it.
const LEADING_CHARS: usize = 20;
/// Changes with fewer kept words between them are described as one.
const PARTING_WORDS: usize = 3;
/// How many words are compared from the first change on. This keeps the work linear.
const COMPARED_WORDS: usize = 200;
/// From here on, Unicode has the scripts that are written without spaces between words.
const FIRST_UNSPACED: char = '\u{2e80}';
/// The note for a side that made no change.
const UNCHANGED: &str = "left this as it was";
/// What stands between the titles of a heading path.
pub const PATH_SEPARATOR: &str = " › ";

/// What a conflict's sides are compared with.
#[derive(Clone)]
pub enum Origin {
    /// The base's text in the place of the conflict.
    Base(String),
    /// The conflict is a part of a rewritten passage, and no lines of the base are its own.
    Unknown,
    /// The base has a conflict of its own here, so nobody wrote its text.
    Disputed,
}

impl Origin {
    pub fn text(&self) -> Option<String> {
        match self {
            Origin::Base(text) => Some(text.clone()),
            Origin::Unknown | Origin::Disputed => None,
        }
    }

    /// Adds the base's text for what the conflict has grown by.
    pub fn push(&mut self, text: &str) {
        if let Origin::Base(base) = self {
            base.push_str(text);
        }
    }

    /// Adds the origin of a conflict that is joined to this one.
    pub fn join(&mut self, next: &Origin) {
        match next {
            Origin::Base(text) => self.push(text),
            Origin::Unknown if matches!(self, Origin::Disputed) => {}
            Origin::Unknown | Origin::Disputed => *self = next.clone(),
        }
    }
}

/// The two notes of a conflict.
pub fn of_conflict(origin: &Origin, sides: &PerSide<&str>) -> PerSide<String> {
    let mut notes = match origin {
        Origin::Base(base) => actions(base, sides),
        Origin::Unknown => contents(sides, "has", "has nothing here"),
        Origin::Disputed => contents(sides, "kept", "left this out"),
    };
    if notes.ours != notes.theirs {
        return notes;
    }
    if sides.ours == sides.theirs {
        notes.theirs = "has the same".to_owned();
    } else if words(sides.ours).eq(words(sides.theirs)) {
        notes.theirs = "has the same words, with other blanks".to_owned();
    } else {
        notes = contents(sides, "has", "has nothing here");
    }
    notes
}

/// A reason in brackets, to follow a note. It is empty if the two texts make the reason evident.
pub fn aside(reason: &Reason) -> String {
    if reason.is_evident() {
        String::new()
    } else {
        format!(" ({reason})")
    }
}

/// What a side did to a text, from its first change to its last.
pub fn action(texts: Pair<&str>) -> String {
    match changes(texts, usize::MAX).first() {
        Some(change) => change.described(None),
        None => without_changed_words(texts),
    }
}

/// What each side did to the base, at the place where they disagree.
fn actions(base: &str, sides: &PerSide<&str>) -> PerSide<String> {
    let all = PerSide::from_fn(|party| changes(Pair::new(base, sides[party]), PARTING_WORDS));
    let shown = most_telling(&all);
    PerSide::from_fn(|party| match shown[party] {
        Some(change) => change.described(shown[party.other()]),
        None => without_changed_words(Pair::new(base, sides[party])),
    })
}

/// The note for a side that has the base's words.
fn without_changed_words(texts: Pair<&str>) -> String {
    if texts.old == texts.new {
        UNCHANGED.to_owned()
    } else {
        "changed the blanks".to_owned()
    }
}

/// What each side has, for a conflict that has no base to compare with.
fn contents(sides: &PerSide<&str>, verb: &str, if_empty: &str) -> PerSide<String> {
    PerSide::from_fn(|party| {
        let quoted = quotation(sides[party], &[sides[party.other()]]);
        if quoted.is_empty() {
            if_empty.to_owned()
        } else {
            format!("{verb} \"{quoted}\"")
        }
    })
}

/// Words of the base that a side replaced.
struct Rewording<'t> {
    /// Indices of the base's words.
    place: Span,
    texts: Pair<&'t str>,
}

impl<'t> Rewording<'t> {
    /// The texts without a sign that ends both: "nine." to "ten." is a change of "nine" to "ten".
    fn quoted(&self) -> Pair<&'t str> {
        // A note has quotation marks of its own.
        let unquoted = self
            .texts
            .map(|text| text.strip_prefix('"')?.strip_suffix('"'));
        if let (Some(old), Some(new)) = (unquoted.old, unquoted.new) {
            return Pair::new(old, new);
        }
        let bare = self
            .texts
            .map(|text| text.trim_end_matches(['.', ',', ';', ':', '!', '?', '"']));
        let signs = Pair::from_fn(|side| &self.texts[side][bare[side].len()..]);
        if signs.old == signs.new && !bare.old.is_empty() && !bare.new.is_empty() {
            bare
        } else {
            self.texts
        }
    }

    /// The change in a few words, quoted so that it can be told from the other side's.
    fn described(&self, other: Option<&Rewording<'_>>) -> String {
        let Pair { old, new } = self.quoted();
        let rival = other.map_or_else(Pair::default, Rewording::quoted);
        let to = quotation(new, &[old, rival.new]);
        // Both sides often replace the same words, whose start is then the best thing to quote.
        let from = if words(new).eq(words(rival.new)) {
            quotation(old, &[new, rival.old])
        } else {
            quotation(old, &[new])
        };
        if from.is_empty() {
            format!("inserted \"{to}\"")
        } else if to.is_empty() {
            format!("deleted \"{from}\"")
        } else {
            format!("changed \"{from}\" to \"{to}\"")
        }
    }
}

/// The change to show of each side: the first two that meet, or else the first that the other side
/// did not make too, or else its first.
fn most_telling<'c, 't>(
    all: &'c PerSide<Vec<Rewording<'t>>>,
) -> PerSide<Option<&'c Rewording<'t>>> {
    let own = PerSide::from_fn(|party| not_among(&all[party], &all[party.other()]));
    for &ours in &own.ours {
        let next = own
            .theirs
            .partition_point(|theirs| theirs.place.end() < ours.place.start());
        if let Some(&theirs) = own.theirs.get(next)
            && theirs.place.touches(ours.place)
        {
            return PerSide {
                ours: Some(ours),
                theirs: Some(theirs),
            };
        }
    }
    PerSide::from_fn(|party| own[party].first().copied().or(all[party].first()))
}

/// The changes that are not among `others`, however they are wrapped. Both lists are in order.
fn not_among<'c, 't>(
    changes: &'c [Rewording<'t>],
    others: &[Rewording<'t>],
) -> Vec<&'c Rewording<'t>> {
    let mut own = Vec::new();
    for change in changes {
        let is_shared = others
            .binary_search_by_key(&change.place, |other| other.place)
            .is_ok_and(|index| words(others[index].texts.new).eq(words(change.texts.new)));
        if !is_shared {
            own.push(change);
        }
    }
    own
}

/// The changes of words from one text to another. It takes `parting` kept words to part two.
fn changes(texts: Pair<&str>, parting: usize) -> Vec<Rewording<'_>> {
    let spans = texts.map(word_spans);
    let counts = spans.as_ref().map(Vec::len);
    let lists = Pair::from_fn(|side| Vec::from_iter(words(texts[side])));
    let mut gaps: Vec<Pair<Span>> = Vec::new();
    let mut at = Pair::default();
    for kept in kept_words(lists.as_deref()).into_iter().chain([counts]) {
        let gap = Pair::from_fn(|side| Span::new(at[side], kept[side]));
        match gaps.last_mut() {
            _ if at == kept => {}
            Some(last) if at.old - last.old.end() < parting => {
                *last = Pair::from_fn(|side| last[side].union(gap[side]));
            }
            _ => gaps.push(gap),
        }
        at = kept.map(|index| index + 1);
    }
    gaps.into_iter()
        .map(|gap| Rewording {
            place: gap.old,
            texts: Pair::from_fn(|side| covered(&spans[side][gap[side].range()], texts[side])),
        })
        .collect()
}

/// The indices of the words that two lists share: at their ends, and soon after the first change.
fn kept_words(lists: Pair<&[&str]>) -> Vec<Pair<usize>> {
    let head = common_length(lists.old.iter(), lists.new.iter());
    let rest = lists.map(|list| &list[head..]);
    let tail = common_length(rest.old.iter().rev(), rest.new.iter().rev());
    let compared = rest.map(|list| list[..list.len() - tail].iter().take(COMPARED_WORDS));
    let between = sequence::common(compared, &mut Budget(usize::MAX));
    let mut kept: Vec<_> = (0..head).map(|index| Pair::new(index, index)).collect();
    kept.extend(between.iter().map(|pair| pair.map(|index| head + index)));
    kept.extend((0..tail).map(|index| lists.map(|list| list.len() - tail + index)));
    kept
}

fn common_length<T: Eq>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> usize {
    old.zip(new).take_while(|(a, b)| a == b).count()
}

/// The text from the first of some words to the last.
fn covered<'t>(words: &[Span], text: &'t str) -> &'t str {
    match (words.first(), words.last()) {
        (Some(first), Some(&last)) => first.union(last).of(text),
        _ => "",
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    word_spans(text).into_iter().map(|span| span.of(text))
}

/// The runs between blanks. In a script without spaces, each character counts as a word.
fn word_spans(text: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    let mut is_open = false;
    for (at, c) in text.char_indices() {
        let span = Span::new(at, at + c.len_utf8());
        match spans.last_mut() {
            _ if c.is_ascii_whitespace() => {}
            Some(last) if is_open && c < FIRST_UNSPACED => *last = last.union(span),
            _ => spans.push(span),
        }
        is_open = !c.is_ascii_whitespace() && c < FIRST_UNSPACED;
    }
    spans
}

/// A text on one line and cut short, from just before where it differs from each of its `rivals`.
fn quotation(text: &str, rivals: &[&str]) -> String {
    let line = excerpt(text, usize::MAX);
    let start = rivals
        .iter()
        .map(|rival| before_difference(&line, &excerpt(rival, usize::MAX)))
        .max()
        .unwrap_or(0);
    let ellipsis = if start > 0 { "…" } else { "" };
    ellipsis.to_owned() + &excerpt(&line[start..], QUOTED_CHARS)
}

/// Where the word before the first difference of two lines starts. If that is too far back, as in
/// a long address, it is a place closer to the difference.
fn before_difference(line: &str, rival: &str) -> usize {
    if line == rival {
        return 0;
    }
    let common = line.chars().zip(rival.chars()).take_while(|(a, b)| a == b);
    let alike = &line[..common.map(|(c, _)| c.len_utf8()).sum()];
    let ends_word = [line, rival]
        .iter()
        .all(|text| matches!(text.as_bytes().get(alike.len()), None | Some(b' ')));
    let differing_word = if ends_word {
        alike.len()
    } else {
        last_word_start(alike)
    };
    let word_before = last_word_start(alike[..differing_word].trim_end_matches(' '));
    let lead = alike.char_indices().rev().take(LEADING_CHARS);
    let earliest = lead.last().map_or(0, |(at, _)| at);
    [word_before, differing_word]
        .into_iter()
        .find(|start| (earliest..line.len()).contains(start))
        .unwrap_or(earliest)
}

fn last_word_start(line: &str) -> usize {
    line.rfind(' ').map_or(0, |space| space + 1)
}
