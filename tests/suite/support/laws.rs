//! The laws that hold for any input. The fuzz targets assert the same ones.

use std::collections::BTreeMap;
use std::ops::Range;

use redleaf::{Diff, DiffOptions, Merge, MergeOptions, Op, Output, Verdict, Versions};

const KEPT: usize = usize::MAX;
const GONE: usize = usize::MAX - 1;

/// Makes a diff, and checks that it hides nothing and that its verdict fits its marks.
pub fn check_diff(old: &[u8], new: &[u8], options: &DiffOptions) -> Diff {
    let diff = redleaf::diff(old, new, options).unwrap();
    assert!(
        !diff
            .fallback
            .as_deref()
            .is_some_and(|reason| reason.starts_with("internal")),
        "{:?}",
        diff.fallback
    );
    let due = match diff.marks.iter().any(|mark| !mark.cosmetic) {
        _ if old == new => Verdict::Identical,
        true => Verdict::Content,
        false => Verdict::Formatting,
    };
    assert_eq!(diff.verdict, due);
    let (old, new) = match &diff.texts {
        Some(texts) => (texts.old.as_bytes(), texts.new.as_bytes()),
        None => (old, new),
    };
    let owners = |is_old: bool| {
        let owned = diff
            .marks
            .iter()
            .enumerate()
            .filter(|(_, mark)| mark.op != if is_old { Op::Copy } else { Op::Glue });
        let owner = |index, op| {
            if matches!(op, Op::Move | Op::Copy | Op::Glue) {
                index
            } else {
                GONE
            }
        };
        owned
            .filter_map(|(index, mark)| {
                Some((
                    owner(index, mark.op),
                    if is_old {
                        mark.old.clone()?
                    } else {
                        mark.new.clone()?
                    },
                ))
            })
            .collect()
    };
    let (left_old, left_new) = (unmarked(old, owners(true)), unmarked(new, owners(false)));
    assert_eq!(
        left_old.get(&KEPT),
        left_new.get(&KEPT),
        "the unmarked text differs"
    );
    for (index, mark) in diff.marks.iter().enumerate() {
        let pointed = |text, range: &Option<Range<usize>>| {
            unmarked(
                text,
                mark.omitted
                    .iter()
                    .map(|range| (GONE, range.clone()))
                    .chain([(index, range.clone().unwrap())])
                    .collect(),
            )
        };
        match mark.op {
            Op::Move => assert_eq!(
                left_old.get(&index),
                left_new.get(&index),
                "the ends of a move differ"
            ),
            Op::Copy => {
                assert_eq!(
                    pointed(old, &mark.old).get(&index),
                    left_new.get(&index),
                    "the ends of a copy differ"
                )
            }
            Op::Glue => {
                assert_eq!(
                    left_old.get(&index),
                    pointed(new, &mark.new).get(&index),
                    "the ends of a glue differ"
                )
            }
            _ => {}
        }
    }
    diff
}

/// Checks the diff, that both kinds of script rebuild the files, and that every output can be written and is the same twice.
pub fn check_everything(old: &[u8], new: &[u8], options: &DiffOptions) {
    let diff = check_diff(old, new, options);
    assert_eq!(diff, redleaf::diff(old, new, options).unwrap());
    let render = |output| redleaf::render(old, new, options, output);
    let script = render(Output::Script).unwrap();
    assert_eq!(redleaf::apply(old, &script).unwrap(), new);
    assert_eq!(redleaf::apply_reverse(new, &script).unwrap(), old);
    // This output is refused unless the tree's leaves and the edit script give the new text byte for byte.
    assert!(
        render(Output::Edits).is_ok() || diff.fallback.is_some(),
        "{:?}",
        render(Output::Edits)
    );
    for output in [
        Output::Inline,
        Output::SideBySide,
        Output::Stat,
        Output::Json,
        Output::Html,
    ] {
        let text = String::from_utf8(render(output).unwrap()).unwrap();
        assert!(
            !text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'),
            "{text:?}"
        );
        assert!(
            output != Output::Inline
                || diff.verdict != Verdict::Content
                || text.starts_with("Binary")
                || shows_a_change(&text),
            "{text}"
        );
    }
    assert_eq!(render(Output::Patch).unwrap().is_empty(), old == new);
    super::reading::check(old, new, options, &diff);
    let redline = render(Output::Redline);
    if let (Ok(marked), "typst") = (&redline, options.format.as_str()) {
        assert!(
            is_sound_typst(marked) || !is_sound_typst(new),
            "{}",
            marked.escape_ascii()
        );
    }
    check_redline(redline, new, &diff, &options.format);
    check_redline(render(Output::Docx), new, &diff, &options.format);
}

/// Whether a text parses without an error. One that may be in another encoding does not count.
fn is_sound_typst(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok_and(|text| {
        !text.contains(['\0', '\u{feff}']) && !typst_syntax::parse(text).diagnosis().errors
    })
}

/// A redline is refused for one of three reasons, and each must be true.
fn check_redline(redline: Result<Vec<u8>, redleaf::Error>, new: &[u8], diff: &Diff, format: &str) {
    let is_document = format != "verbatim";
    let Err(error) = redline else {
        return assert!(is_document && diff.fallback.is_none());
    };
    let message = error.to_string();
    let is_true = if message.contains("compared by line") {
        diff.fallback.is_some() || new.contains(&0)
    } else if message.contains("encoding cannot hold") {
        std::str::from_utf8(new).is_err() || new.is_ascii() && declares_encoding(new)
    } else {
        !is_document
    };
    assert!(is_true, "{message}");
}

fn declares_encoding(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    ["coding", "charset", "inputenc"]
        .iter()
        .any(|word| text.contains(word))
}

fn shows_a_change(inline: &str) -> bool {
    inline
        .lines()
        .skip_while(|line| !line.starts_with("@@"))
        .any(|line| line.starts_with(['~', '+', '-', '<', '>']))
}

/// Merges, and checks that the markers fit the count and that swapping the sides does not change whether it is clean.
pub fn check_merge(versions: Versions<&[u8]>, options: &MergeOptions) -> Merge {
    let merge = redleaf::merge(versions, options).unwrap();
    let swapped = redleaf::merge(
        Versions {
            ours: versions.theirs,
            theirs: versions.ours,
            ..versions
        },
        options,
    )
    .unwrap();
    for merge in [&merge, &swapped] {
        assert!(
            !merge
                .fallback
                .as_deref()
                .is_some_and(|reason| reason.starts_with("internal")),
            "{:?}",
            merge.fallback
        );
    }
    assert_eq!(
        merge.conflicts == 0,
        swapped.conflicts == 0,
        "swapping the sides changed the outcome"
    );
    if merge.fallback.as_deref() != Some("binary file") && !merge.bytes.contains(&0) {
        assert_eq!(
            merge
                .bytes
                .windows(12)
                .filter(|window| window == b"<<<<<<< ours")
                .count(),
            merge.conflicts
        );
    }
    merge
}

/// The non-blank bytes that each owner is left with; the innermost range owns a byte.
fn unmarked(text: &[u8], mut ranges: Vec<(usize, Range<usize>)>) -> BTreeMap<usize, Vec<u8>> {
    ranges.sort_by_key(|(owner, range)| (std::cmp::Reverse(range.len()), *owner));
    let mut owners = vec![KEPT; text.len()];
    ranges
        .into_iter()
        .for_each(|(owner, range)| owners[range].fill(owner));
    let mut left = BTreeMap::<usize, Vec<u8>>::new();
    text.iter()
        .zip(owners)
        .filter(|(byte, _)| !b" \t\n\r\x0b\x0c".contains(byte))
        .for_each(|(&byte, owner)| left.entry(owner).or_default().push(byte));
    left
}
