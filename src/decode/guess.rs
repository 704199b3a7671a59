//! Guesses the legacy encoding of a file that declares none, from all of its versions together.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, ISO_8859_2, KOI8_U, SHIFT_JIS, WINDOWS_874,
    WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255,
    WINDOWS_1256, WINDOWS_1257, WINDOWS_1258,
};
use foldhash::HashSet;

/// How much of each version is looked at. The detector is slow, and settles within a few lines.
const SAMPLE_BYTES: usize = 16 << 10;
/// The encodings that are tried against a version whose text is known.
const COMMON: [&Encoding; 18] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
    ISO_8859_2,
    KOI8_U,
    IBM866,
    GBK,
    BIG5,
    SHIFT_JIS,
    EUC_JP,
    EUC_KR,
];

/// The likeliest encoding of the `unknown` versions. The order of the versions makes no difference.
///
/// `known` are the texts of the other versions. When a file was converted, they are better evidence
/// than the statistics of a language: the right encoding gives their words.
pub fn encoding(unknown: &[&[u8]], known: &[&str]) -> &'static Encoding {
    let lines: BTreeSet<&[u8]> = unknown
        .iter()
        .flat_map(|bytes| telling_lines(bytes))
        .collect();
    let sample = Vec::from_iter(lines).concat();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may stop inside a character, so the detector is not told that this is the end.
    detector.feed(&sample, false);
    let mut best = detector.guess(None, Utf8Detection::Deny);
    let known_words: HashSet<&[u8]> = known
        .iter()
        .flat_map(|text| words_beyond_ascii(text.as_bytes()))
        .collect();
    if known_words.is_empty() {
        return best;
    }
    let mut most = shared_words(&sample, best, &known_words);
    for candidate in COMMON {
        let shared = shared_words(&sample, candidate, &known_words);
        if shared > most {
            (best, most) = (candidate, shared);
        }
    }
    best
}

/// The words that depend on the encoding: runs of letters, digits and high bytes that hold a high
/// byte.
pub fn words_beyond_ascii(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes
        .split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric())
        .filter(|word| !word.is_ascii())
}

/// The first lines that go beyond ASCII, and of a very long one the part around its first high
/// byte.
fn telling_lines(bytes: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::new();
    let mut room = SAMPLE_BYTES;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        let ascii = Encoding::ascii_valid_up_to(line);
        if ascii == line.len() {
            continue;
        }
        let line = &line[ascii.saturating_sub(SAMPLE_BYTES / 16)..];
        if line.len() > room {
            // A line is cut only if it is the first, since what follows a cut character is misread.
            if lines.is_empty() {
                lines.push(&line[..end_of_a_character(line, room)]);
            }
            break;
        }
        room -= line.len();
        lines.push(line);
    }
    lines
}

/// The last place before `limit` that follows a byte which is never part of a longer character, or
/// else `limit`.
fn end_of_a_character(line: &[u8], limit: usize) -> usize {
    let after_sign = line[..limit]
        .iter()
        .rposition(|&byte| byte < b'0')
        .map(|at| at + 1);
    after_sign
        .filter(|&end| !line[..end].is_ascii())
        .unwrap_or(limit)
}

fn shared_words(sample: &[u8], encoding: &'static Encoding, known: &HashSet<&[u8]>) -> usize {
    let (text, _) = encoding.decode_without_bom_handling(sample);
    words_beyond_ascii(text.as_bytes())
        .filter(|word| known.contains(word))
        .count()
}
