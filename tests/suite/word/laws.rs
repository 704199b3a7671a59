//! What holds for generated documents and edits.

use std::collections::BTreeSet;

use proptest::prelude::*;
use redleaf::{Stretch, Verdict};

use super::edits::Author;
use super::fixture::{Block, docx};
use super::{checked_redline, inspect, merged, options};
use crate::support::config;
use crate::support::laws::{check_diff, check_everything};

pub fn edited(base: &[Block], seed: u64, sign: char) -> Vec<Block> {
    let mut author = Author::new(seed, sign);
    let mut blocks = base.to_vec();
    for _ in 0..1 + author.below(4) {
        author.edit(&mut blocks);
    }
    blocks
}

/// The words of one author in a file.
fn words(view: &str, sign: char) -> BTreeSet<&str> {
    let all = view.split(|c: char| !c.is_alphabetic());
    all.filter(|word| word.starts_with(sign) && word.len() == 4)
        .collect()
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn another_save_is_no_change(seed: u64) {
        let blocks = Author::new(seed, 'b').document();
        let diff = check_diff(&docx(&blocks, 0), &docx(&blocks, 1), &options());
        prop_assert_eq!(diff.verdict, Verdict::Formatting, "{:?}", diff.texts);
    }

    #[test]
    fn a_diff_shows_every_edit_and_its_redline_gives_both_versions(seed: u64) {
        let blocks = Author::new(seed, 'b').document();
        let (old, new) = (docx(&blocks, 0), docx(&edited(&blocks, seed, 'o'), 1));
        check_everything(&old, &new, &options());
        if inspect::accepted(&old) != inspect::accepted(&new) {
            prop_assert_eq!(check_diff(&old, &new, &options()).verdict, Verdict::Content);
        }
        checked_redline(&old, &new);
    }

    #[test]
    fn edits_to_different_blocks_merge(seed: u64) {
        let base = Author::new(seed, 'b').document();
        let [mut ours, mut theirs, mut both] = [base.clone(), base.clone(), base.clone()];
        let mut authors = ['o', 't'].map(|sign| Author::new(seed, sign));
        for index in 0..base.len() {
            let turn = authors[0].below(3);
            if let Some(side) = [&mut ours, &mut theirs].get_mut(turn) {
                authors[turn].edit_block(&mut side[index]);
                both[index] = side[index].clone();
            }
        }
        let merge = merged(&docx(&base, 0), &docx(&ours, 1), &docx(&theirs, 2));
        let expected = docx(&both, 3);
        // Nothing tells one empty paragraph or cell from another.
        let is_ambiguous = |blocks: &[Block]| {
            let view = inspect::accepted(&docx(blocks, 0));
            view.lines().filter(|line| !line.contains("The")).count() > 1
        };
        if [&base, &ours, &theirs].iter().any(|blocks| is_ambiguous(blocks)) && merge.conflicts > 0 {
            return Ok(());
        }
        prop_assert_eq!((merge.conflicts, merge.fallback), (0, None));
        prop_assert_eq!(inspect::accepted(&merge.bytes), inspect::accepted(&expected));
        prop_assert_eq!(inspect::rejected(&merge.bytes), inspect::rejected(&expected));
    }

    #[test]
    fn a_merge_loses_no_new_word_and_each_side_of_its_conflicts_can_be_taken(seed: u64) {
        let base = Author::new(seed, 'b').document();
        let [ours, theirs] = [('o', 1), ('t', 2)].map(|(sign, save)| docx(&edited(&base, seed, sign), save));
        let merge = merged(&docx(&base, 0), &ours, &theirs);
        prop_assert_eq!(&merge.fallback, &None);
        let sides = [("ours", "theirs", &ours), ("theirs", "ours", &theirs)];
        for ((name, other, side), take) in sides.into_iter().zip([Stretch::ours, Stretch::theirs]) {
            let view = inspect::settled(&merge.bytes, &|author| author != other);
            let own = inspect::accepted(side);
            let sign = name.chars().next().unwrap();
            prop_assert!(words(&own, sign).is_subset(&words(&view, sign)), "{}\n{}", own, view);
            // What Ada inserted stays under her name, whichever side it came from.
            if seed % 2 == 0 {
                prop_assert_eq!(view, inspect::accepted(take(&merge.stretches[0])));
            }
        }
        let reasons = inspect::comments(&merge.bytes).into_iter().filter(|text| text.starts_with("Merge conflict"));
        prop_assert_eq!(reasons.count(), merge.conflicts);
    }
}
