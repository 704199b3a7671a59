//! CriticMarkup. Accepting every change gives the new text, and rejecting every change the old,
//! layout aside. No mark cuts an element of either version: `extent` widens those that would.

mod extent;
mod margins;

use crate::delta::{Delta, RelocationKind};
use crate::render::counted;
use crate::span::{Pair, Side, Span};

const OPENERS: [&str; 5] = ["{++", "{--", "{~~", "{>>", "{=="];
const CLOSERS: [&str; 5] = ["++}", "--}", "~~}", "<<}", "==}"];
/// Stands between the old and the new text of a substitution.
const ARROW: &str = "~>";
/// The notation has no escapes. This vanishes whether changes are accepted or rejected.
const EMPTY_COMMENT: &str = "{>><<}";

pub fn write(delta: &Delta, warnings: &mut Vec<String>) -> String {
    let texts = delta.trees().map(|tree| tree.text());
    let mut writer = Writer::default();
    let mut at = 0;
    for spans in extent::of_marks(delta) {
        writer.kept(&texts.new[at..spans.new.start()]);
        writer.change(Pair::from_fn(|side| spans[side].of(texts[side])));
        writer.comment_on_moves(delta, spans);
        at = spans.new.end();
    }
    writer.kept(&texts.new[at..]);
    if writer.split_signs > 0 {
        warnings.push(format!(
            "the text itself holds {} of CriticMarkup; each is split in two, and is whole again \
             once the changes are accepted or rejected",
            counted(writer.split_signs, "sign")
        ));
    }
    writer.out
}

#[derive(Default)]
struct Writer {
    out: String,
    /// How many of the text's own signs were split, so that no tool takes them for marks.
    split_signs: usize,
}

impl Writer {
    /// Outside a mark, only an opener means anything.
    fn kept(&mut self, text: &str) {
        self.push_split(text, &OPENERS, EMPTY_COMMENT);
    }

    fn change(&mut self, texts: Pair<&str>) {
        let Pair { old, new } = texts;
        if fits_substitution(old) && fits_substitution(new) {
            self.out.extend(["{~~", old, ARROW, new, "~~}"]);
        } else {
            self.mark(old, "{--", "--}");
            self.mark(new, "{++", "++}");
        }
    }

    /// Writes a deletion or an insertion, as several if its text holds a sign.
    fn mark(&mut self, text: &str, opener: &str, closer: &str) {
        if !text.is_empty() {
            self.out += opener;
            self.push_split(
                text,
                &[OPENERS, CLOSERS].concat(),
                &[closer, opener].concat(),
            );
            self.out += closer;
        }
    }

    /// Writes text with `wedge` before the last character of each of the `signs` in it.
    fn push_split(&mut self, text: &str, signs: &[&str], wedge: &str) {
        let mut at = 0;
        for (start, three) in text.as_bytes().windows(3).enumerate() {
            if signs.iter().any(|sign| sign.as_bytes() == three) {
                self.out.extend([&text[at..start + 2], wedge]);
                self.split_signs += 1;
                at = start + 2;
            }
        }
        self.out += &text[at..];
    }

    /// The notation has no moves, so each is a deletion and an insertion with a comment after it.
    fn comment_on_moves(&mut self, delta: &Delta, mark: Pair<Span>) {
        for (side, direction) in [(Side::Old, "to"), (Side::New, "from")] {
            for (_, relocation) in delta.pieces(side, mark[side]) {
                if let Some(moved) = relocation
                    && moved.kind == RelocationKind::Move
                {
                    self.out += &format!("{{>>moved {direction} {}<<}}", moved.number);
                }
            }
        }
    }
}

/// Whether a text can be one half of a substitution and not be misread, even with a `~` before it.
fn fits_substitution(text: &str) -> bool {
    let mut signs = OPENERS.iter().chain(&CLOSERS).chain(&[ARROW, "~~"]);
    !text.is_empty() && !text.starts_with(['>', '}']) && !signs.any(|sign| text.contains(sign))
}
