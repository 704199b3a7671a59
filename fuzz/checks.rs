//! What the fuzz targets assert: the laws of the test suite, on any bytes.
//!
//! The byte 0x1E parts the versions in an input.

#[path = "../tests/suite/support/laws.rs"]
mod laws;

use redleaf::{ConflictStyle, DiffOptions, Matcher, MergeOptions, Output, Versions};

const FORMATS: [&str; 8] = [
    "markdown", "html", "xml", "latex", "rst", "asciidoc", "wikitext", "text",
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

/// A format's tree gives the input back, and its diff against the input less a third hides nothing.
pub fn adapter(format: &str, data: &[u8]) {
    let shorter: Vec<u8> = [&data[..data.len() / 3], &data[2 * data.len() / 3..]].concat();
    laws::check_everything(&shorter, data, &DiffOptions::new(format));
}

/// The first byte picks the format, the matcher and the order.
pub fn diff(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    let mut options: DiffOptions = DiffOptions::new(FORMATS[usize::from(choice % 8)]);
    options.matcher = MATCHERS[usize::from(choice / 8 % 5)];
    options.unordered = choice >= 240;
    let [old, new] = parts(rest);
    // The exact matchers refuse large trees.
    if redleaf::diff(old, new, &options).is_ok() {
        laws::check_everything(old, new, &options);
    }
}

/// Each side rewrites one of five stretches of the base, so that most inputs are near a real merge.
pub fn merge(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    let mut options: MergeOptions = MergeOptions::new(FORMATS[usize::from(choice % 8)]);
    options.style = STYLES[usize::from(choice / 8 % 3)];
    let [a, first, b, second, c, our_text, their_text] = parts(rest);
    let base: Vec<u8> = [a, first, b, second, c].concat();
    let (ours, theirs): (Vec<u8>, Vec<u8>) = match choice / 64 {
        0 => (
            [a, b, second, c, first].concat(),
            [a, our_text, first, b, their_text, c].concat(),
        ),
        1 => (our_text.to_vec(), their_text.to_vec()),
        _ => (
            [a, our_text, b, second, c].concat(),
            [a, first, b, their_text, c].concat(),
        ),
    };
    // The laws count the markers in the result, so the input must have none, whole or in pieces.
    if rest.windows(2).any(|pair| pair == b"<<") {
        return;
    }
    let merged = laws::check_merge(
        Versions {
            base: &base,
            ours: &ours,
            theirs: &theirs,
        },
        &options,
    );
    assert_eq!(
        laws::check_merge(
            Versions {
                base: &base,
                ours: &base,
                theirs: &theirs
            },
            &options
        )
        .bytes,
        theirs
    );
    if merged.conflicts == 0
        && [&base, &ours, &theirs]
            .iter()
            .all(|text| text.is_ascii() && !text.contains(&0))
    {
        let count = |text: &[u8], letter: u8| text.iter().filter(|&&byte| byte == letter).count();
        for letter in b'a'..=b'z' {
            let [was, our, their, now] =
                [&base, &ours, &theirs, &merged.bytes].map(|text| count(text, letter));
            assert!(now <= our + their, "text was invented");
            assert!(
                now + was >= our + their || now >= our.min(their),
                "text was lost"
            );
        }
    }
}

/// Any bytes are refused as a script or apply both ways, and so is a true script with bytes put into it.
pub fn script(data: &[u8]) {
    let [old, new, noise] = parts(data);
    if let Ok(result) = redleaf::apply(old, noise) {
        assert_eq!(redleaf::apply_reverse(&result, noise).unwrap(), old);
    }
    let mut script: Vec<u8> =
        redleaf::render(old, new, &DiffOptions::new("text"), Output::Script).unwrap();
    let Some((&place, noise)) = noise.split_first() else {
        return;
    };
    let at: usize = script.len().saturating_sub(usize::from(place));
    script.splice(at..at, noise.iter().copied());
    assert!(
        redleaf::apply(old, &script)
            .ok()
            .is_none_or(|result| result == new)
    );
    assert!(
        redleaf::apply_reverse(new, &script)
            .ok()
            .is_none_or(|result| result == old)
    );
}

fn parts<const N: usize>(data: &[u8]) -> [&[u8]; N] {
    let mut parts = data.splitn(N, |&byte| byte == 0x1E);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}
