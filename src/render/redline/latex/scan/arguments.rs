//! Finds the arguments of a command: by its signature, or else by what follows it.

use super::super::source::Source;
use super::super::vocabulary::is_among;
use crate::span::Span;

/// TeX allows no more.
const MOST_ARGUMENTS: usize = 9;

/// How far the closer of `<2->` or `(lr)` may be.
const SHORT_REACH: usize = 40;

/// An argument is judged by this much of its start.
const SAMPLE_UNITS: usize = 300;

const ONLY_IN_MATH: &str = "left frac sum prod int sqrt to in le leq ge geq cdot times forall \
    exists vdash mathrm mathbf mathcal mathbb mathsf alpha beta gamma lambda pi Gamma infty";

const UNITS: &str = "pt em ex mm cm in pc bp sp mu dd cc fil fill filll";
const KEYWORDS: &str = "plus minus to by spread width height depth true";

pub struct Arguments {
    /// Those that are text, with their braces or brackets.
    pub texts: Vec<Span>,
    pub end: usize,
}

/// The arguments of the command that ends at `at`.
pub fn by_signature(source: &Source, at: usize, signature: &str, limit: usize) -> Arguments {
    let mut found = Arguments {
        texts: Vec::new(),
        end: at,
    };
    if !signature.is_empty() {
        found.end = after_modifiers(source, at).min(limit);
    }
    for letter in signature.chars() {
        let start = source.skipped_end(found.end);
        let end = match letter {
            'o' | 'l' => source.option_end(start),
            'p' => enclosed_end(source, start, b'(', b')'),
            _ if source.is_blank_line(start) || source.byte(start) == Some(b'}') => None,
            _ => source.group_end(start).or(Some(source.token_end(start))),
        };
        let Some(end) = end.filter(|&end| start < end && end <= limit) else {
            continue;
        };
        let argument = Span::new(start, end);
        let is_text = match letter {
            't' => source.group_end(start).is_some(),
            'l' => !has_sign(source, inside(argument), b"="),
            _ => false,
        };
        if is_text {
            found.texts.push(argument);
        }
        found.end = end;
        // An overlay may also come between two arguments, or after the label of an item.
        if letter != 't' && source.byte(end) == Some(b'<') && signature != "m" {
            found.end = after_modifiers(source, end).min(limit);
        }
    }
    found
}

/// Whatever looks like an argument after an unknown command. Those that read as prose are text.
pub fn by_sight(source: &Source, at: usize, limit: usize) -> Arguments {
    let mut found = Arguments {
        texts: Vec::new(),
        end: after_modifiers(source, at).min(limit),
    };
    for _ in 0..MOST_ARGUMENTS {
        let next = source.skipped_end(found.end);
        let adjacent = source
            .option_end(source.spaces_end(found.end))
            .or_else(|| enclosed_end(source, found.end, b'(', b')'))
            .or_else(|| enclosed_end(source, found.end, b'|', b'|'));
        let end = adjacent.or(source.group_end(next));
        let Some(end) = end.filter(|&end| end <= limit) else {
            break;
        };
        if adjacent.is_none() && is_prose(source, Span::new(next + 1, end - 1)) {
            found.texts.push(Span::new(next, end));
        }
        found.end = end;
    }
    found
}

/// An argument without its braces or brackets.
pub fn inside(argument: Span) -> Span {
    Span::new(argument.start() + 1, argument.end() - 1)
}

/// Past a star, and past an overlay such as `<2->`.
fn after_modifiers(source: &Source, at: usize) -> usize {
    let at = at + usize::from(source.byte(at) == Some(b'*'));
    enclosed_end(source, at, b'<', b'>').unwrap_or(at)
}

fn enclosed_end(source: &Source, at: usize, opener: u8, closer: u8) -> Option<usize> {
    if source.byte(at) != Some(opener) {
        return None;
    }
    let units = source.units(Span::new(at + 1, source.text.len()));
    let close = units
        .take(SHORT_REACH)
        .take_while(|&at| !matches!(source.byte(at), Some(b'\n' | b'}' | b'$' | b'&' | b'%')))
        .find(|&at| source.byte(at) == Some(closer))?;
    Some(close + 1)
}

/// Whether a span has three words in a row, and none of the signs of settings, keys or math.
fn is_prose(source: &Source, span: Span) -> bool {
    let sample = source.text[span.range()].split_ascii_whitespace();
    let mut in_a_row = 0;
    let has_words = sample.take(SAMPLE_UNITS).any(|word| {
        let is_word = word
            .trim_end_matches(['.', ':'])
            .chars()
            .all(char::is_alphabetic);
        in_a_row = if is_word { in_a_row + 1 } else { 0 };
        in_a_row == 3
    });
    has_words && !has_sign(source, span, b"=^_&#@\\")
}

/// Whether one of these signs stands near the start of a span, outside groups and formulas.
/// A backslash among them stands for the commands that only work in math.
pub fn has_sign(source: &Source, span: Span, signs: &[u8]) -> bool {
    let mut in_math = false;
    let mut previous = 0;
    source.units(span).take(SAMPLE_UNITS).any(|at| {
        let byte = source.byte(at).unwrap_or_default();
        let is_dollar = byte == b'$' && previous != b'$';
        in_math ^= is_dollar || matches!(source.command_name(at), "(" | ")" | "[" | "]");
        previous = byte;
        let counts = byte != b'\\' || is_among(source.command_name(at), ONLY_IN_MATH);
        !in_math && counts && signs.contains(&byte)
    })
}

/// The end of the numbers, lengths and registers after a primitive, as in `\hskip 1em plus 1fil`.
pub fn operands_end(source: &Source, start: usize, limit: usize) -> usize {
    let mut end = start;
    // A register may come first, or after a sign, a keyword or a factor.
    let mut expects_value = true;
    let mut follows_number = false;
    loop {
        let at = source.spaces_end(end);
        let letters = source.run_end(at, |byte| byte.is_ascii_alphabetic());
        let digits = source.run_end(at, |byte| byte.is_ascii_digit() || byte == b'.');
        let word = &source.text[at..letters];
        let is_keyword = is_among(word, KEYWORDS);
        let next = match source.byte(at) {
            Some(b'=' | b'<' | b'>' | b'-' | b'+' | b'"') => at + 1,
            Some(b'`') => source.token_end(at + 1),
            Some(b'\\') if expects_value || follows_number && at == end => {
                let name_end = source.token_end(at);
                source.group_end(name_end).unwrap_or(name_end)
            }
            _ if digits > at && !follows_number => digits,
            _ if is_keyword || follows_number && is_among(word, UNITS) => letters,
            _ => return end,
        };
        if next > limit || source.environment_name(at).is_some() {
            return end;
        }
        follows_number = digits > at;
        expects_value = is_keyword || next == at + 1 && !follows_number;
        end = next;
    }
}

/// Whether a length or an assignment follows, so that an unknown command is a register.
pub fn is_assignment(source: &Source, at: usize) -> bool {
    let start = source.spaces_end(at);
    let unit = source.run_end(start, |byte| byte.is_ascii_digit() || b".-".contains(&byte));
    let unit_end = source.run_end(unit, |byte| byte.is_ascii_alphabetic());
    source.byte(start) == Some(b'=')
        || unit > start && is_among(&source.text[unit..unit_end], UNITS)
}
