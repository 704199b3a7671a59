//! Tells prose from code, data and lists of entries, where no syntax says which it is.

use super::tokens::is_unspaced;

/// A text is judged by its start, so that a long one costs little.
const SAMPLE_BYTES: usize = 600;
/// A sentence has at least this many words.
const SENTENCE_WORDS: usize = 3;
/// Lines with this many words on average are wrapped text, even without a full stop.
const FILLED_LINE_WORDS: usize = 7;

/// Whether a paragraph is mostly plain words, evenly indented, in sentences or in filled lines.
///
/// A wrong "no" costs a reviewer a glance, and a wrong "yes" may hide a change.
pub fn reads_as_prose(text: &str) -> bool {
    let sample = without_template_tags(&text[..text.floor_char_boundary(SAMPLE_BYTES)]);
    if !is_evenly_indented(sample) {
        return false;
    }
    if sample.contains(['。', '，', '、']) && sample.starts_with(is_unspaced) {
        return true;
    }
    let words = || sample.split_ascii_whitespace().filter(|w| !is_markup(w));
    let plain = words().filter(|word| is_plain_word(word)).count();
    let has_sentence = plain >= SENTENCE_WORDS && (words().any(ends_sentence) || ends(sample));
    let is_filled = plain >= FILLED_LINE_WORDS * sample.lines().count().max(1);
    4 * plain >= 3 * words().count() && (has_sentence || is_filled)
}

/// A template's tags stand on the lines around its content, and are no part of it.
fn without_template_tags(text: &str) -> &str {
    let is_tag = |line: &str| {
        let line = line.trim_ascii_start();
        line.starts_with("{{") || line.starts_with("{%")
    };
    let mut text = text.trim_ascii();
    while let Some((_, rest)) = text.split_once('\n').filter(|(first, _)| is_tag(first)) {
        text = rest;
    }
    while let Some((rest, _)) = text.rsplit_once('\n').filter(|(_, last)| is_tag(last)) {
        text = rest;
    }
    text.trim_ascii()
}

/// The first line is left out, since it may follow a bullet or a tag.
fn is_evenly_indented(text: &str) -> bool {
    let filled = text.lines().skip(1).filter(|l| !l.trim_ascii().is_empty());
    let mut margins = filled.map(|line| line.len() - line.trim_ascii_start().len());
    let first = margins.next();
    margins.all(|margin| Some(margin) == first)
}

/// Inline code, a formula or a command says nothing either way.
fn is_markup(word: &str) -> bool {
    word.contains(['`', '$']) || word.starts_with('\\')
}

fn is_plain_word(word: &str) -> bool {
    let word = word.trim_start_matches(['(', '"', '\'', '*']);
    let word = word.trim_end_matches(['.', ',', ':', '!', '?', ')', '"', '\'', '*']);
    word.starts_with(|c: char| c.is_alphanumeric() || !c.is_ascii())
        && !word.contains(|c: char| c.is_ascii_punctuation() && c != '-' && c != '\'')
}

fn ends_sentence(word: &str) -> bool {
    word.ends_with(['.', '!', '?']) && is_plain_word(word)
}

/// Whether a text ends as a sentence does, or as one that leads to a list.
fn ends(text: &str) -> bool {
    text.ends_with(['.', ':']) && !text.ends_with(" .")
}

#[cfg(test)]
mod tests {
    use super::reads_as_prose;

    #[test]
    fn sentences_and_filled_lines_are_prose() {
        for text in [
            "The quay is\nslippery.",
            "Call `moor()` before the\n  tide turns, like this:",
            "gives the name of the boat that lies at a berth\nor that is due there before the day is out",
            "渡轮从北码头出发，\n傍晚返回。",
        ] {
            assert!(reads_as_prose(text), "{text}");
        }
    }

    #[test]
    fn code_and_entries_are_not() {
        for text in [
            "if wet:\n    stop()\nrest()",
            "cd logs\nrm old",
            "os.getcwd\nos.getpid",
            "SELECT name, fee\nFROM boats;",
            "Harbour Office\nQuay Street",
            "",
        ] {
            assert!(!reads_as_prose(text), "{text}");
        }
    }
}
