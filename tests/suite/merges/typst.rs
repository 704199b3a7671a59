//! Typst merges its markup by word, and its code by argument and statement.

use redleaf::{Clash, Reason};

use super::{both, conflicts_for, merges_to};

const GUIDE: &str = include_str!("../../fixtures/guide/guide.typ");

#[test]
fn content_in_calls_is_prose_and_arguments_are_apart() {
    both(
        "typst",
        GUIDE,
        ["A berth is paid", "A mooring is paid"],
        ["given back", "returned"],
    );
    both(
        "typst",
        GUIDE,
        ["inset: 4pt", "inset: 6pt"],
        ["0.5pt", "1pt"],
    );
    both(
        "typst",
        GUIDE,
        ["[Any other]", "[Longer]"],
        ["[14]", "[16]"],
    );
    both(
        "typst",
        GUIDE,
        ["advance, and no", "advance,\n  and no"],
        ["A berth is", "Each berth is"],
    );
}

#[test]
fn a_formula_a_string_and_an_expression_are_one_value() {
    for [ours, theirs] in [
        [["f(n) =", "g(n) ="], ["dues owed", "dues"]],
        [["\"Port", "\"Loch"], ["Ellen\"", "Ryan\""]],
        [["= nights *", "= days *"], ["* rate", "* price"]],
    ] {
        let [ours, theirs] = [ours, theirs].map(|[from, to]| GUIDE.replace(from, to));
        conflicts_for(
            Reason::Clash(Clash::SameValue),
            "typst",
            [GUIDE, &ours, &theirs],
        );
    }
}

#[test]
fn labels_and_variables_stay_defined_and_unique() {
    for (reason, ours, theirs) in [
        (
            Reason::Undefined("fees".to_owned()),
            ["fees", "prices"],
            ["Moor fast", "See @fees"],
        ),
        (
            Reason::Undefined("note".to_owned()),
            ["note(", "aside("],
            ["Moor fast", "#note[Moor]"],
        ),
        (
            Reason::NameTwice("k".to_owned()),
            ["Moor fast.", "Moor fast. <k>"],
            ["a tender.", "a tender. <k>"],
        ),
    ] {
        let ours = GUIDE.replace(ours[0], ours[1]).replace(
            "#note[\n",
            &format!("#{}[\n", if ours[0] == "note(" { "aside" } else { "note" }),
        );
        conflicts_for(
            reason,
            "typst",
            [GUIDE, &ours, &GUIDE.replace(theirs[0], theirs[1])],
        );
    }
}

#[test]
fn numbered_chapters_and_the_rows_of_a_sorted_table_keep_their_order() {
    let chapters = |numbers: &str| -> String {
        let line = |number: &str| match number {
            "part" => "\n#part[More]\n".to_owned(),
            _ => format!("#include \"chapters/{number}-tides.typ\"\n"),
        };
        numbers.split(' ').map(line).collect()
    };
    let [base, ours, theirs, all] =
        ["1 2 3", "1 2 3 10", "1 2 3 4 part 9", "1 2 3 4 part 9 10"].map(chapters);
    merges_to("typst", [&base, &ours, &theirs], &all);

    let table = |versions: &str| {
        let rows: String = versions
            .split(' ')
            .map(|own| format!("  \"{own}\", [Edition {own}],\n"))
            .collect();
        format!("#table(\n  columns: 2,\n{rows})\n")
    };
    let old = "0.3 0.2 0.1";
    let [ours, theirs, all] = ["0.4", "0.10", "0.10 0.4"].map(|new| table(&format!("{new} {old}")));
    merges_to("typst", [&table(old), &ours, &theirs], &all);
    let rival = ours.replace("Edition 0.4", "Another");
    conflicts_for(
        Reason::Clash(Clash::SamePlace),
        "typst",
        [&table(old), &ours, &rival],
    );
}
