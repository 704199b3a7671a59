//! Seeded properties of the diff, in every format and with every matcher.

use proptest::prelude::*;
use redleaf::{DiffOptions, Matcher, Verdict};

use crate::support::generate::{self, Block};
use crate::support::{check_all_outputs, config, laws, utf16};

fn options() -> impl Strategy<Value = DiffOptions> {
    let matchers = prop::sample::select(
        &[
            Matcher::Auto,
            Matcher::Auto,
            Matcher::Hddiff,
            Matcher::Fastmatch,
            Matcher::Cover,
            Matcher::Exact,
        ][..],
    );
    (generate::format(), matchers, prop::bool::weighted(0.15)).prop_map(
        |(format, matcher, unordered)| {
            let mut options = DiffOptions::new(format);
            (options.matcher, options.unordered) = (matcher, unordered);
            options
        },
    )
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn edited_documents(options in options(), blocks in generate::blocks(), edits in generate::edits()) {
        let [old, new] = [&blocks, &generate::edited(&blocks, &edits, 5000)].map(|blocks| generate::write(&options.format, blocks));
        check_all_outputs(old.as_bytes(), new.as_bytes(), &options);
    }

    #[test]
    fn soup(options in options(), [old, new] in generate::soups()) {
        check_all_outputs(old.as_bytes(), new.as_bytes(), &options);
    }

    #[test]
    fn soup_of_a_formats_own_syntax(mut options in options(), (format, [old, new]) in generate::own_soups()) {
        options.format = format.to_owned();
        check_all_outputs(old.as_bytes(), new.as_bytes(), &options);
    }

    #[test]
    fn soup_in_other_encodings(options in options(), [old, new] in generate::soups(), stray in any::<u8>(), ways in [0..4, 0..4]) {
        let stored = |text: &str, way| match way {
            0 => utf16(text, stray > 127),
            1 => [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            2 => [text.as_bytes(), &[stray]].concat(),
            _ => text.replace('\r', "").replace('\n', "\r\n").into_bytes(),
        };
        check_all_outputs(&stored(&old, ways[0]), &stored(&new, ways[1]), &options);
    }

    #[test]
    fn a_rewrap_is_formatting(format in generate::format(), blocks in generate::blocks(), wrap in 2..9usize) {
        let rewrapped: Vec<Block> = blocks.iter().map(|block| Block { wrap, ..block.clone() }).collect();
        let [old, new] = [&blocks, &rewrapped].map(|blocks| generate::write(format, blocks));
        prop_assert!(laws::check_diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format)).verdict < Verdict::Content);
    }
}
