//! What is amiss if a file's conflicts are settled one by one, and the answers do not fit together.
//!
//! Each side of a conflict is sound with the same side of all the others. But a paragraph that the
//! two sides moved to different places is two conflicts, and one can take the empty side of both.

use super::document::Unmerged;
use crate::container::{Choice, Question};
use crate::limits::guarded;
use crate::party::Party;
use crate::tree::{excerpt, tokens};

/// A shorter line may stand anywhere by chance.
const TELLING_WORDS: usize = 4;
const QUOTED_CHARS: usize = 50;
/// Each line costs a search of the texts, and a moved passage shows itself in its first ones.
const LINES_SOUGHT: usize = 100;

/// What a person should know before the file becomes `result` by this answer.
pub fn about(
    document: &Unmerged<'_>,
    question: &Question,
    choice: &Choice,
    result: &[u8],
    is_last: bool,
) -> Option<String> {
    let format = document.format();
    let text_of = |bytes: &[u8]| Some(format.text_of(bytes).ok()?.into_owned());
    let sides = [
        text_of(&document.stored.ours)?,
        text_of(&document.stored.theirs)?,
    ];
    // The conflicts that are left may still go either way.
    let results = document.resolutions(text_of(result)?.as_bytes());
    let faults =
        |text: &String| guarded(|| format.parse(text)).map_or(0, |tree| tree.unbalanced.len());
    if results.iter().map(faults).min() > sides.iter().map(faults).max() {
        return Some("That leaves markup without its partner".to_owned());
    } else if !matches!(choice, Choice::Ours | Choice::Theirs) {
        return None;
    }
    let [sides, results] = [sides, results].map(|texts| texts.map(|text| words(&text)));
    let lines = Party::BOTH
        .into_iter()
        .flat_map(|party| question.sides[party].lines());
    let telling = lines.filter(|line| tokens::words(line).nth(TELLING_WORDS - 1).is_some());
    telling.take(LINES_SOUGHT).find_map(|line| {
        let sought = words(line);
        let [in_sides, in_results] = [&sides, &results]
            .map(|texts| texts.each_ref().map(|text| text.matches(&sought).count()));
        let fate = match in_results {
            _ if in_sides.contains(&0) => return None,
            [0, 0] => "nowhere",
            [count, _] if is_last && in_sides.iter().all(|&own| own < count) => "twice",
            _ => return None,
        };
        Some(format!(
            "Both sides have \"{}\", and it would stand {fate}",
            excerpt(line, QUOTED_CHARS)
        ))
    })
}

/// The words of a text, each between spaces.
fn words(text: &str) -> String {
    tokens::words(text)
        .flat_map(|word| [" ", word, " "])
        .collect()
}
