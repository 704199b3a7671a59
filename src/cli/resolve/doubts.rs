//! What is amiss after conflicts are settled.
//!
//! A paragraph that the two sides moved to different places is two conflicts, and one can take the
//! empty side of both. One conflict is enough where a side's move or new markup lies half in it.

use super::document::Unmerged;
use crate::container::{Choice, Question};
use crate::limits::guarded;
use crate::tree::{excerpt, tokens};

/// A shorter line may stand anywhere by chance.
const TELLING_WORDS: usize = 4;
const QUOTED_CHARS: usize = 50;
/// Each line costs a search of the texts, and a moved passage shows itself in its first ones.
const LINES_SOUGHT: usize = 500;

/// What a person should know before the file becomes `result` by this answer.
pub fn about_answer(
    document: &Unmerged<'_>,
    question: &Question,
    choice: &Choice,
    result: &[u8],
    is_last: bool,
) -> Option<String> {
    let texts = Texts::of(document, result)?;
    let faults = |text: &String| {
        let tree = guarded(|| document.format().parse(text));
        tree.map_or(0, |tree| tree.unbalanced.len())
    };
    if texts.results.iter().map(faults).min() > texts.sides.iter().map(faults).max() {
        return Some("That leaves markup without its partner".to_owned());
    }
    match choice {
        Choice::Ours | Choice::Theirs => {
            texts.misplaced_line(std::slice::from_ref(question), is_last)
        }
        Choice::Both | Choice::Text(_) => None,
    }
}

/// The same after all `questions` were settled for one side.
pub fn about_side(
    document: &Unmerged<'_>,
    questions: &[Question],
    result: &[u8],
) -> Option<String> {
    Texts::of(document, result)?.misplaced_line(questions, true)
}

struct Texts {
    sides: [String; 2],
    /// With the conflicts that are left taken as ours, and as theirs.
    results: [String; 2],
}

impl Texts {
    fn of(document: &Unmerged<'_>, result: &[u8]) -> Option<Texts> {
        let text_of = |bytes: &[u8]| Some(document.format().text_of(bytes).ok()?.into_owned());
        Some(Texts {
            sides: [
                text_of(&document.stored.ours)?,
                text_of(&document.stored.theirs)?,
            ],
            results: document.resolutions(text_of(result)?.as_bytes()),
        })
    }

    /// Names a line of the conflicts that both sides have, and that the result lacks, or has more
    /// often than either when it `is_final`.
    fn misplaced_line(self, questions: &[Question], is_final: bool) -> Option<String> {
        let [sides, results] =
            [self.sides, self.results].map(|texts| texts.map(|text| words(&text)));
        let lines = questions
            .iter()
            .flat_map(|own| own.sides.ours.lines().chain(own.sides.theirs.lines()));
        let telling = lines.filter(|line| tokens::words(line).nth(TELLING_WORDS - 1).is_some());
        telling.take(LINES_SOUGHT).find_map(|line| {
            let sought = words(line);
            let count = |text: &String| text.matches(&sought).count();
            let in_sides = sides.each_ref().map(count);
            let fate = match results.each_ref().map(count) {
                _ if in_sides.contains(&0) => return None,
                [0, 0] => "nowhere",
                [count, _] if is_final && in_sides.iter().all(|&own| own < count) => "twice",
                _ => return None,
            };
            let quoted = excerpt(line, QUOTED_CHARS);
            Some(format!(
                "Both sides have \"{quoted}\", and with that choice it stands {fate}"
            ))
        })
    }
}

/// The words of a text, each between spaces.
fn words(text: &str) -> String {
    tokens::words(text)
        .flat_map(|word| [" ", word, " "])
        .collect()
}
