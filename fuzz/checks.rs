//! What the fuzz targets assert: the laws of the test suite, on any bytes.
//!
//! The byte 0x1E parts the versions in an input.

pub mod containers;
#[path = "../tests/suite/support/laws.rs"]
mod laws;
#[path = "../tests/suite/support/reading.rs"]
mod reading;

use redleaf::{ConflictStyle, DiffOptions, Matcher, MergeOptions, Output, Versions};

const FORMATS: [&str; 11] = [
    "markdown", "html", "xml", "latex", "rst", "asciidoc", "wikitext", "text", "typst", "bibtex",
    "po",
];
const MATCHERS: [Matcher; 5] = [
    Matcher::Auto,
    Matcher::Hddiff,
    Matcher::Fastmatch,
    Matcher::Cover,
    Matcher::Exact,
];
const STYLES: [ConflictStyle; 3] = [
    ConflictStyle::Merge,
    ConflictStyle::Diff3,
    ConflictStyle::Zdiff3,
];

/// Checks the laws of a diff in one format, between the input without its middle third and all of it.
pub fn adapter(format: &str, data: &[u8]) {
    let shorter = [&data[..data.len() / 3], &data[2 * data.len() / 3..]].concat();
    laws::check_everything(&shorter, data, &DiffOptions::new(format));
}

/// The first byte picks the format, the matcher and the order.
pub fn diff(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    let mut options = DiffOptions::new(FORMATS[usize::from(choice % 11)]);
    options.matcher = MATCHERS[usize::from(choice / 11 % 5)];
    options.unordered = choice >= 240;
    let [old, new] = parts(rest);
    // The exact matchers refuse large trees.
    if redleaf::diff(old, new, &options).is_ok() {
        laws::check_everything(old, new, &options);
    }
}

/// The first byte picks the format, the style of conflicts, and how the sides are made.
pub fn merge(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    // The laws count the markers in the result, so the input must have none, whole or in pieces.
    if rest.windows(2).any(|pair| pair == b"<<") {
        return;
    }
    let mut options = MergeOptions::new(FORMATS[usize::from(choice % 11)]);
    options.style = STYLES[usize::from(choice / 11 % 3)];
    let Versions { base, ours, theirs } = versions(choice / 64, rest);
    let versions = Versions {
        base: &base[..],
        ours: &ours[..],
        theirs: &theirs[..],
    };
    let merged = laws::check_merge(versions, &options);
    let one_sided = Versions {
        ours: versions.base,
        ..versions
    };
    assert_eq!(laws::check_merge(one_sided, &options).bytes, theirs);
    // In other text, a change of encoding may change the count of a byte.
    let is_ascii = [&base, &ours, &theirs]
        .iter()
        .all(|text| text.is_ascii() && !text.contains(&0));
    if merged.conflicts == 0 && is_ascii {
        // The one word that a merge may write itself.
        let unflagged = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace("fuzzy", "");
        let [base, ours, theirs, merged] =
            [&base, &ours, &theirs, &merged.bytes].map(|text| unflagged(text));
        let [base, ours, theirs] = [&base, &ours, &theirs].map(String::as_bytes);
        check_letters(Versions { base, ours, theirs }, merged.as_bytes());
    }
}

/// Makes the base from five stretches and the sides from the base, so that most inputs are near a
/// real merge.
fn versions(choice: u8, data: &[u8]) -> Versions<Vec<u8>> {
    let [start, first, middle, second, end, our_text, their_text] = parts(data);
    let base = [start, first, middle, second, end].concat();
    match choice {
        // Ours moves a stretch that theirs adds to.
        0 => Versions {
            base,
            ours: [start, middle, second, end, first].concat(),
            theirs: [start, our_text, first, middle, their_text, end].concat(),
        },
        // Both replace everything.
        1 => Versions {
            base,
            ours: our_text.to_vec(),
            theirs: their_text.to_vec(),
        },
        // Each rewrites a stretch of its own.
        _ => Versions {
            base,
            ours: [start, our_text, middle, second, end].concat(),
            theirs: [start, first, middle, their_text, end].concat(),
        },
    }
}

/// Checks that a clean merge has about as many of each letter as the two sides' edits leave.
fn check_letters(versions: Versions<&[u8]>, merged: &[u8]) {
    for letter in b'a'..=b'z' {
        let [base, ours, theirs, result] = [versions.base, versions.ours, versions.theirs, merged]
            .map(|text| text.iter().filter(|&&byte| byte == letter).count());
        assert!(result <= ours + theirs, "text was invented");
        assert!(
            result + base >= ours + theirs || result >= ours.min(theirs),
            "text was lost"
        );
    }
}

/// Checks that arbitrary bytes, if they apply as a script, also apply in reverse, and that a true
/// script with bytes put into it is refused or still gives the right file.
pub fn script(data: &[u8]) {
    let [old, new, noise] = parts(data);
    if let Ok(result) = redleaf::apply(old, noise) {
        assert_eq!(redleaf::apply_reverse(&result, noise).unwrap(), old);
    }
    let mut script = redleaf::render(old, new, &DiffOptions::new("text"), Output::Script).unwrap();
    let Some((&place, noise)) = noise.split_first() else {
        return;
    };
    let at = script.len().saturating_sub(usize::from(place));
    script.splice(at..at, noise.iter().copied());
    if let Ok(result) = redleaf::apply(old, &script) {
        assert_eq!(result, new);
    }
    if let Ok(result) = redleaf::apply_reverse(new, &script) {
        assert_eq!(result, old);
    }
}

/// Cuts the input at the separator. Parts that it lacks are empty.
fn parts<const N: usize>(data: &[u8]) -> [&[u8]; N] {
    let mut parts = data.splitn(N, |&byte| byte == 0x1E);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}
