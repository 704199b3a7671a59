//! Seeded properties of the merge, in every format.

use proptest::prelude::*;
use redleaf::{ConflictStyle, MergeOptions, Stretch, Versions};

use crate::support::generate::{self, Edit, edited, write};
use crate::support::{config, laws, merged};

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .filter(|word| word.ends_with('n') && word.len() > 6)
        .map(str::to_lowercase)
        .collect()
}

fn any_soups<const N: usize>() -> impl Strategy<Value = (&'static str, [String; N])> {
    prop_oneof![2 => (generate::format(), generate::soups()), 1 => generate::own_soups()]
}

fn conflict_style() -> impl Strategy<Value = ConflictStyle> {
    prop::sample::select(
        &[
            ConflictStyle::Merge,
            ConflictStyle::Diff3,
            ConflictStyle::Zdiff3,
        ][..],
    )
}

/// A document whose first line has two words that can be edited apart, well away from `rest`.
fn below_a_line(format: &str, first: &str, last: &str, rest: &str) -> String {
    let line = format!("{first} circle the tall old {last}.");
    match format {
        "bibtex" => format!("@misc{{gulls, title = {{{line}}}}}\n\n@misc{{seals,}}\n\n{rest}"),
        "po" => format!(
            "#. {line}\nmsgid \"Gulls\"\nmsgstr \"\"\n\n#. Seals\nmsgid \"Seals\"\nmsgstr \"\"\n\n#. More\n{rest}"
        ),
        _ => format!("{line}\n\nSeals rest on the rocks.\n\n{rest}"),
    }
}

/// Takes a text off the start of a marked file, which must have it there.
#[track_caller]
fn skip(marked: &mut &[u8], text: &[u8]) {
    let Some(rest) = marked.strip_prefix(text) else {
        panic!(
            "{} does not start with {}",
            marked.escape_ascii(),
            text.escape_ascii()
        );
    };
    *marked = rest;
}

/// Takes off a marker's line and the text below it, which is given a line end if it has none.
#[track_caller]
fn skip_section(marked: &mut &[u8], marker: &str, text: &[u8]) {
    skip(marked, marker.as_bytes());
    let note = marked
        .iter()
        .position(|byte| b"\r\n".contains(byte))
        .unwrap();
    *marked = &marked[note..];
    let line_end = [&b"\r\n"[..], b"\r", b"\n"]
        .into_iter()
        .find(|end| marked.starts_with(end))
        .unwrap();
    skip(marked, line_end);
    skip(marked, text);
    let ends_line = text.ends_with(b"\n") || text.ends_with(line_end);
    if !text.is_empty() && !ends_line {
        skip(marked, line_end);
    }
}

#[test]
fn a_version_that_is_the_whole_answer_is_not_even_read() {
    let (base, side) = ("binary\0", "binary\0 and changed");
    for (ours, theirs) in [(base, side), (side, base), (side, side)] {
        assert_eq!(merged("text", base, ours, theirs), (side.to_owned(), true));
    }
}

proptest! {
    #![proptest_config(config(1000))]

    /// Each side also edits one first line, so that neither the shortcut nor the line merge applies.
    #[test]
    fn an_unchanged_side_or_equal_sides_yield_the_other(
        (format, [base, side]) in any_soups(),
    ) {
        let expected = below_a_line(format, "Terns", "buoy", &side);
        for (ours, theirs) in [(&base, &side), (&side, &base), (&side, &side)] {
            let result = merged(
                format,
                &below_a_line(format, "Gulls", "mast", &base),
                &below_a_line(format, "Terns", "mast", ours),
                &below_a_line(format, "Gulls", "buoy", theirs),
            );
            prop_assert_eq!(result, (expected.clone(), true));
        }
    }

    #[test]
    fn the_stretches_agree_with_the_marked_file(
        (format, [base, ours, theirs]) in any_soups(),
        style in conflict_style(),
    ) {
        let mut options = MergeOptions::new(format);
        options.style = style;
        let [base, ours, theirs] = [&base, &ours, &theirs].map(String::as_bytes);
        let merge = redleaf::merge(Versions { base, ours, theirs }, &options).unwrap();
        let mut marked = &merge.bytes[..];
        let mut conflicts = 0;
        let mut size = 0;
        for stretch in &merge.stretches {
            if let Stretch::Conflict(conflict) = stretch {
                conflicts += 1;
                if conflicts == 1 {
                    size = marked.iter().take_while(|&&byte| byte == b'<').count().max(7);
                }
                skip_section(&mut marked, &("<".repeat(size) + " ours"), stretch.ours());
                if style != ConflictStyle::Merge {
                    skip_section(&mut marked, &("|".repeat(size) + " base"), &conflict.texts.base);
                }
                skip_section(&mut marked, &"=".repeat(size), stretch.theirs());
                skip_section(&mut marked, &(">".repeat(size) + " theirs"), b"");
            } else {
                prop_assert!(!stretch.ours().is_empty());
                skip(&mut marked, stretch.ours());
            }
        }
        prop_assert_eq!(marked, b"");
        prop_assert_eq!(conflicts, merge.conflicts);
    }

    #[test]
    fn edits_to_separate_blocks_merge(format in generate::format(), blocks in generate::blocks(), ours in generate::edits(), theirs in generate::edits()) {
        // Without blank lines between them, neighbours conflict by line.
        let within = |edits: &[Edit], parity: usize| -> Vec<Edit> {
            edits.iter().map(|edit| Edit { kind: edit.kind % 5, block: (edit.block % (blocks.len() / 2)) * 2 + parity, ..*edit }).collect()
        };
        let (ours, theirs) = (edited(&blocks, &within(&ours, 0), 5000), within(&theirs, 1));
        let versions = [&blocks, &ours, &edited(&blocks, &theirs, 7000), &edited(&ours, &theirs, 7000)].map(|blocks| write(format, blocks));
        let [base, ours, theirs, both] = versions.map(|text| if format == "html" || format == "xml" { text.replace(">\n\n<", "><") } else { text });
        prop_assert_eq!(merged(format, &base, &ours, &theirs), (both, true));
    }

    #[test]
    fn a_move_carries_the_other_sides_edit(format in generate::format(), blocks in generate::blocks(), from in 0..50usize, to in 0..50usize, at in 0..50usize) {
        let blocks: Vec<_> = blocks.into_iter().map(|block| generate::Block { kind: 3, ..block }).collect();
        let (shift, edit) = ([Edit { kind: 8, block: from, at: to }], [Edit { kind: 0, block: from, at }]);
        let theirs = edited(&blocks, &edit, 7000);
        let [base, ours, theirs, both] = [&blocks, &edited(&blocks, &shift, 0), &theirs, &edited(&theirs, &shift, 0)].map(|blocks| write(format, blocks));
        prop_assert_eq!(merged(format, &base, &ours, &theirs), (both, true));
    }

    #[test]
    fn no_word_is_lost_or_invented(format in generate::format(), blocks in generate::blocks(), ours in generate::edits(), theirs in generate::edits()) {
        let [base, ours, theirs] = [&blocks, &edited(&blocks, &ours, 5000), &edited(&blocks, &theirs, 7000)].map(|blocks| write(format, blocks));
        let (result, clean) = merged(format, &base, &ours, &theirs);
        let body: String = result.lines().filter(|line| !line.starts_with("<<<<<<<") && !line.starts_with(">>>>>>>")).flat_map(|line| [line, "\n"]).collect();
        let [base, ours, theirs, found] = [&base, &ours, &theirs, &body].map(|text| words(text));
        for word in base.iter().chain(&ours).chain(&theirs).chain(&found) {
            let [base, ours, theirs, found] = [&base, &ours, &theirs, &found].map(|words| words.iter().filter(|other| *other == word).count());
            let wanted = ours > 0 && theirs > 0 && base == 1 && ours + theirs == 2 || base == 0 && ours + theirs > 0;
            prop_assert!(found > 0 || !wanted, "{word} is lost:\n{result}");
            prop_assert!(!clean || found <= ours.max(theirs).max((ours + theirs).saturating_sub(base)), "{word} is doubled:\n{result}");
            prop_assert!(!clean || found == 0 || base != 1 || ours + theirs != 1, "{word} came back:\n{result}");
        }
    }

    #[test]
    fn soup((format, [base, ours, theirs]) in any_soups(), style in conflict_style()) {
        let mut options = MergeOptions::new(format);
        options.style = style;
        laws::check_merge(Versions { base: base.as_bytes(), ours: ours.as_bytes(), theirs: theirs.as_bytes() }, &options);
    }
}
