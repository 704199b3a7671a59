//! Side by side, each column is its version's own text under its own line numbers.

use proptest::prelude::*;
use redleaf::{DiffOptions, Output, Verdict};

use crate::support::generate::{self, Block};
use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{config, rendered};

/// One row of the output, with the lines that it wraps to joined.
#[derive(Debug)]
struct Row {
    sign: char,
    numbers: [Option<usize>; 2],
    texts: [String; 2],
}

/// The rows of each hunk. No character of the texts may be wider than one cell.
fn hunks(shown: &str, width: usize, texts: [&str; 2]) -> Vec<Vec<Row>> {
    let lines = texts.map(|text| text.split('\n').count());
    let digits = lines[0].max(lines[1]).to_string().len();
    let gutter = digits + 2 + (width - 2 * (digits + 1) - 3) / 2;
    let mut hunks: Vec<Vec<Row>> = Vec::new();
    for line in shown.lines() {
        let cells: Vec<char> = line.chars().collect();
        if line.starts_with("@@") {
            hunks.push(Vec::new());
        }
        let is_row = cells.len() > gutter
            && cells[..=digits].iter().all(|c| " 0123456789".contains(*c))
            && "│~-+<>".contains(cells[gutter]);
        let Some(hunk) = hunks.last_mut().filter(|_| is_row) else {
            continue;
        };
        let halves = [&cells[..gutter], cells.get(gutter + 2..).unwrap_or(&[])];
        let numbers = halves.map(|half| {
            String::from_iter(half.iter().take(digits))
                .trim()
                .parse()
                .ok()
        });
        let texts = halves.map(|half| {
            String::from_iter(half.iter().skip(digits + 1))
                .trim_end()
                .to_owned()
        });
        if numbers == [None; 2] {
            let row = hunk.last_mut().unwrap();
            row.texts = [0, 1].map(|side| format!("{}{}", row.texts[side], texts[side]));
        } else {
            let sign = cells[gutter];
            hunk.push(Row {
                sign,
                numbers,
                texts,
            });
        }
    }
    hunks
}

/// The output in colour, less the colours. It is so wide that no line wraps.
fn in_colour(format: &str, old: &str, new: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("a", old).write("b", new);
    let shown = sandbox.ok(&format!(
        "redleaf diff a b --format {format} --output-format side-by-side --width {WIDE} --color=always"
    ));
    let mut parts = shown.split('\x1b');
    let first = parts.next().unwrap().to_owned();
    first + &String::from_iter(parts.map(|part| part.split_once('m').unwrap().1))
}

const WIDE: usize = 3000;

fn check_columns(format: &str, old: &str, new: &str) {
    let shown = in_colour(format, old, new);
    let hunks = hunks(&shown, WIDE, [old, new]);
    for (side, text) in [old, new].into_iter().enumerate() {
        let lines: Vec<&str> = text.lines().collect();
        let mut last = 0;
        for hunk in &hunks {
            let mut next = None;
            for row in hunk {
                let Some(number) = row.numbers[side] else {
                    assert_eq!(row.texts[side], "", "{row:?}");
                    continue;
                };
                assert!(
                    number > last && next.is_none_or(|next| next == number),
                    "{row:?}"
                );
                (last, next) = (number, Some(number + 1));
                let undrawn = row.texts[side].replace('·', " ").replace('↵', "");
                assert_eq!(undrawn.trim_end(), lines[number - 1].trim_end());
            }
        }
    }
    let diff = redleaf::diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format)).unwrap();
    let has_sign = hunks.iter().flatten().any(|row| row.sign != '│');
    assert_eq!(has_sign, diff.verdict == Verdict::Content);
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn each_column_is_its_versions_own_lines(
        format in generate::format(),
        blocks in generate::blocks(),
        edits in generate::edits(),
        wrap in prop::option::of(2..9usize),
    ) {
        let edited: Vec<Block> = generate::edited(&blocks, &edits, 5000)
            .into_iter()
            .map(|block| Block { wrap: wrap.unwrap_or(block.wrap), ..block })
            .collect();
        let [old, new] = [&blocks, &edited].map(|blocks| generate::write(format, blocks));
        check_columns(format, &old, &new);
    }
}

#[test]
fn no_blank_stands_where_the_other_versions_words_stood() {
    let long = "If the tide is low at dawn, then the ferry waits two hours at the quay.\n";
    let short = "If the tide is low, the ferry waits two hours.\n";
    check_columns("markdown", long, short);
    check_columns("markdown", short, long);
    assert_has(&in_colour("markdown", long, short), &[short]);
}

/// The rows without colour, as `sign|old|new` with each text after its number.
fn plain_rows(old: &str, new: &str) -> Vec<String> {
    let shown = rendered("markdown", old, new, Output::SideBySide);
    let rows = hunks(&shown, 130, [old, new]).into_iter().flatten();
    rows.map(|row| {
        let [old, new] = [0, 1].map(|side| match row.numbers[side] {
            Some(number) => format!("{number} {}", row.texts[side]),
            None => String::new(),
        });
        format!("{}|{old}|{new}", row.sign)
    })
    .collect()
}

#[test]
fn after_a_rewrap_each_version_keeps_its_line_ends() {
    assert_eq!(
        plain_rows(
            "The ferry leaves\nthe north quay\nat nine.\n",
            "The ferry leaves the north\nquay at ten.\n"
        ),
        [
            "│|1 The ferry leaves|1 The ferry leaves the north",
            "│|2 the north quay|",
            "~|3 at [-nine-].|2 quay at {+ten+}.",
        ]
    );
}

#[test]
fn a_move_shows_each_end_as_its_version_has_it() {
    let stays = "Sails are dried on the long green by the chapel.\nNets are mended there too, on each fine day.";
    let rows = plain_rows(
        &format!("Ropes are coiled on\nthe quay by the old crew.\n\n{stays}\n"),
        &format!("{stays}\n\nRopes are coiled on the quay by the new crew.\n"),
    );
    assert_has(
        &rows.join("\n"),
        &[
            "<|1 Ropes are coiled on|\n<|2 the quay by the [-old-] crew.|\n",
            ">||4 Ropes are coiled on the quay by the {+new+} crew.",
        ],
    );
}

#[test]
fn blanks_that_matter_are_drawn_in_their_own_column() {
    let rows = plain_rows("```\nif a:\n  b\n```\n", "```\nif a:\n    b\n```\n");
    assert_eq!(rows[2], "~|3   b|3   {+··+}b");
}

#[test]
fn a_generated_line_is_cut_down_to_its_change_in_both_columns() {
    let words: String = (0..2000).map(|number| format!("w{number} ")).collect();
    let new = words.replace("w1000 ", "w1000 fresh ");
    let shown = rendered("markdown", &words, &new, Output::SideBySide);
    assert_eq!(shown.matches("w1001").count(), 2, "{shown}");
    assert!(
        shown.lines().count() < 20 && shown.contains("characters …]"),
        "{shown}"
    );
}
