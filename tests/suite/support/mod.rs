pub mod generate;
pub mod laws;
pub mod reading;
pub mod restructure;
pub mod sandbox;
pub mod terminal;

use redleaf::{DiffOptions, MergeOptions, Op, Output, Versions};

pub fn config(cases: u32) -> proptest::test_runner::Config {
    let seed = std::env::var("REDLEAF_TEST_SEED").map_or(1, |seed| seed.parse().unwrap());
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Default::default()
    }
}

/// The laws that the fuzzers check, and one more: with its changes rejected, the reading view has the
/// letters of the old version. That is no law for all inputs, since text that stays reads as in the
/// new version, where a definition elsewhere may make it print something else.
pub fn check_all_outputs(old: &[u8], new: &[u8], options: &DiffOptions) {
    laws::check_everything(old, new, options);
    let view = reading::view_of(old, new, options);
    if let Some(view) = view.filter(|view| reading::is_comparable(old, new, view)) {
        let mut letters = [
            reading::letters(&view, "<ins>"),
            reading::own_letters(old, options),
        ];
        letters.iter_mut().for_each(|letters| letters.sort());
        assert_eq!(letters[0], letters[1], "{view}");
    }
}

pub fn rendered(format: &str, old: &str, new: &str, output: Output) -> String {
    String::from_utf8(
        redleaf::render(
            old.as_bytes(),
            new.as_bytes(),
            &DiffOptions::new(format),
            output,
        )
        .unwrap(),
    )
    .unwrap()
}

/// The marks that are not cosmetic, as `-old`, `+new`, `old→new`, `move(text)`, `copy(text)` and `glue(text)`.
pub fn changes_with(options: &DiffOptions, old: &str, new: &str) -> Vec<String> {
    let diff = laws::check_diff(old.as_bytes(), new.as_bytes(), options);
    let described = diff.marks.iter().filter(|mark| !mark.cosmetic).map(|mark| {
        let (from, to) = (
            &old[mark.old.clone().unwrap_or_default()],
            &new[mark.new.clone().unwrap_or_default()],
        );
        match mark.op {
            Op::Delete => format!("-{from}"),
            Op::Insert => format!("+{to}"),
            Op::Update => format!("{from}→{to}"),
            Op::Move => format!("move({to})"),
            Op::Copy => format!("copy({to})"),
            _ => format!("glue({from})"),
        }
    });
    described.collect()
}

pub fn changes(format: &str, old: &str, new: &str) -> Vec<String> {
    changes_with(&DiffOptions::new(format), old, new)
}

/// The merged text, and whether it is clean.
pub fn merged(format: &str, base: &str, ours: &str, theirs: &str) -> (String, bool) {
    let merge = laws::check_merge(
        Versions {
            base: base.as_bytes(),
            ours: ours.as_bytes(),
            theirs: theirs.as_bytes(),
        },
        &MergeOptions::new(format),
    );
    (
        String::from_utf8(merge.bytes).unwrap(),
        merge.conflicts == 0,
    )
}

pub fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(|unit| {
            if big_endian {
                unit.to_be_bytes()
            } else {
                unit.to_le_bytes()
            }
        })
        .collect()
}

pub fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}
