//! Seeded properties of the merge, in every format.

use proptest::prelude::*;
use redleaf::{ConflictStyle, MergeOptions, Versions};

use crate::support::generate::{self, Edit, edited, write};
use crate::support::{config, laws, merged};

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .filter(|word| word.ends_with('n') && word.len() > 6)
        .map(str::to_lowercase)
        .collect()
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn an_unchanged_side_or_equal_sides_yield_the_other(format in generate::format(), [base, side] in generate::soups()) {
        for (ours, theirs) in [(&base, &side), (&side, &base), (&side, &side)] {
            prop_assert_eq!(merged(format, &base, ours, theirs), (side.clone(), true));
        }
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
    fn soup(format in generate::format(), [base, ours, theirs] in generate::soups(), style in prop::sample::select(&[ConflictStyle::Merge, ConflictStyle::Diff3, ConflictStyle::Zdiff3][..])) {
        let mut options = MergeOptions::new(format);
        options.style = style;
        laws::check_merge(Versions { base: base.as_bytes(), ours: ours.as_bytes(), theirs: theirs.as_bytes() }, &options);
    }
}
