//! A file gets longer markers if a line in one of its conflicts would read as a marker.

use redleaf::{ConflictStyle, MergeOptions, Versions};

use crate::support::sandbox::{Sandbox, assert_has};

/// The size of the first opening marker in a merge by line.
fn marker_size(style: ConflictStyle, texts: [&str; 3]) -> usize {
    let mut options = MergeOptions::new("verbatim");
    options.style = style;
    let [base, ours, theirs] = texts.map(str::as_bytes);
    let merge = redleaf::merge(Versions { base, ours, theirs }, &options).unwrap();
    let from_marker = merge.bytes.iter().skip_while(|&&byte| byte != b'<');
    from_marker.take_while(|&&byte| byte == b'<').count()
}

#[test]
fn markers_grow_until_no_line_between_them_reads_as_one() {
    for (theirs, size) in [
        ("=======\n", 11),
        ("=======\r\n", 11),
        ("=======", 11),
        ("<<<<<<< a\n", 11),
        ("||||||| a\n", 11),
        (">>>>>>> a\n", 11),
        ("=======\n===========\n", 15),
        ("======\n========\n =======\n=======a\n", 7),
    ] {
        let found = marker_size(ConflictStyle::Merge, ["a\n", "b\n", theirs]);
        assert_eq!(found, size, "{theirs:?}");
    }
}

#[test]
fn only_the_lines_shown_between_markers_count() {
    let in_base = ["=======\n", "a\n", "b\n"];
    assert_eq!(marker_size(ConflictStyle::Merge, in_base), 7);
    assert_eq!(marker_size(ConflictStyle::Diff3, in_base), 11);
    let outside = ["=======\na\n", "=======\nb\n", "=======\nc\n"];
    assert_eq!(marker_size(ConflictStyle::Diff3, outside), 7);
}

const BASE: &str = "Guide\n=====\n\nIntro.\n";
const UNDERLINED: [&str; 2] = [
    "\nAnchors\n=======\n\nDrop it slowly.\n",
    "\nMooring\n=======\n\nTie it twice.\n",
];
const WITH_EXAMPLE: [&str; 2] = [
    "\n<<<<<<< mine\nrope\n=======\nchain\n>>>>>>> yours\n",
    "\nTie it twice.\n",
];

/// A merge that has stopped because each side added its own ending.
fn stopped(endings: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::repository();
    let versions = ["", endings[0], endings[1]].map(|ending| format!("{BASE}{ending}"));
    let ran = sandbox.diverge("a.rst", versions).run("git merge topic");
    assert_has(&ran.err, &["redleaf resolve --ours"]);
    assert_has(&sandbox.read("a.rst"), &["\n===========\n"]);
    sandbox
}

#[test]
fn resolve_takes_a_side_between_longer_markers_and_keeps_edits() {
    for endings in [UNDERLINED, WITH_EXAMPLE] {
        let sandbox = stopped(endings);
        let marked = sandbox.read("a.rst");
        for (side, ending) in ["--ours", "--theirs"].into_iter().zip(endings) {
            for intro in ["Intro", "Welcome"] {
                sandbox.write("a.rst", marked.replace("Intro", intro));
                sandbox.ok(&format!("redleaf resolve {side}"));
                assert_eq!(sandbox.read("a.rst"), BASE.replace("Intro", intro) + ending);
            }
        }
    }
}

#[test]
fn the_hook_finds_longer_markers_whole_or_stray() {
    let sandbox = stopped(UNDERLINED);
    let whole = sandbox.read("a.rst");
    for text in [&whole, &whole.replace("===========\n", "")] {
        let ran = sandbox
            .write("a.rst", text)
            .run("redleaf check-markers a.rst");
        assert_eq!(ran.status, 1);
        assert_has(&ran.err, &["a.rst:6: conflict marker"]);
    }
}
