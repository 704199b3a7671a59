//! Diffs and merges of Jupyter notebooks.

use proptest::prelude::*;
use redleaf::{DiffOptions, Merge, MergeOptions, Op, Output, Verdict, Versions};
use serde::Serialize;
use serde_json::ser::PrettyFormatter;
use serde_json::{Value, json};

use crate::support::laws::{check_diff, check_everything};
use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{config, rendered};

const PROSE: &str = "Gulls circle the mast. Seals rest on the rocks.";
/// A GIF of one pixel.
const PIXEL: &str = "R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==";

fn lines(text: &str) -> Value {
    text.split_inclusive('\n').collect()
}

fn markdown(id: &str, source: &str) -> Value {
    json!({"cell_type": "markdown", "id": id, "metadata": {}, "source": lines(source)})
}

/// A cell that has not been run.
fn code(id: &str, source: &str) -> Value {
    json!({"cell_type": "code", "execution_count": null, "id": id, "metadata": {}, "outputs": [], "source": lines(source)})
}

/// A cell with its result.
fn run(id: &str, source: &str, count: u32, result: &str) -> Value {
    showing(id, source, count, json!({"text/plain": lines(result)}))
}

fn showing(id: &str, source: &str, count: u32, data: Value) -> Value {
    let output = json!({"data": data, "execution_count": count, "metadata": {}, "output_type": "execute_result"});
    with(
        with(code(id, source), "outputs", json!([output])),
        "execution_count",
        json!(count),
    )
}

fn with(mut object: Value, key: &str, value: Value) -> Value {
    object[key] = value;
    object
}

fn root(cells: &[Value]) -> Value {
    json!({"cells": cells, "metadata": {"language_info": {"name": "python", "version": "3.11"}}, "nbformat": 4, "nbformat_minor": 5})
}

/// As Jupyter writes it.
fn stored(root: &Value) -> String {
    let mut bytes = Vec::new();
    root.serialize(&mut serde_json::Serializer::with_formatter(
        &mut bytes,
        PrettyFormatter::with_indent(b" "),
    ))
    .unwrap();
    String::from_utf8(bytes).unwrap() + "\n"
}

fn book(cells: &[Value]) -> String {
    stored(&root(cells))
}

fn third_format(title: &str, source: &str) -> String {
    let heading = json!({"cell_type": "heading", "level": 2, "metadata": {}, "source": [title]});
    let code = json!({"cell_type": "code", "input": lines(source), "language": "python", "metadata": {}, "outputs": []});
    stored(
        &json!({"metadata": {"name": ""}, "nbformat": 3, "nbformat_minor": 0, "worksheets": [{"cells": [heading, code], "metadata": {}}]}),
    )
}

fn inline(old: &str, new: &str) -> String {
    check_everything(old.as_bytes(), new.as_bytes(), &DiffOptions::new("ipynb"));
    rendered("ipynb", old, new, Output::Inline)
}

fn merge(base: &str, ours: &str, theirs: &str) -> Merge {
    let versions = Versions {
        base: base.as_bytes(),
        ours: ours.as_bytes(),
        theirs: theirs.as_bytes(),
    };
    redleaf::merge(versions, &MergeOptions::new("ipynb")).unwrap()
}

#[track_caller]
fn assert_merges([base, ours, theirs, expected]: [String; 4]) {
    let merge = merge(&base, &ours, &theirs);
    assert_eq!(
        (String::from_utf8(merge.bytes).unwrap(), merge.conflicts),
        (expected, 0)
    );
}

fn sources(file: &[u8]) -> Vec<String> {
    let root: Value = serde_json::from_slice(file).unwrap();
    let joined = |cell: &Value| {
        cell["source"]
            .as_array()
            .unwrap()
            .iter()
            .map(|line| line.as_str().unwrap())
            .collect()
    };
    root["cells"]
        .as_array()
        .unwrap()
        .iter()
        .map(joined)
        .collect()
}

#[test]
fn markdown_is_compared_by_word_and_code_by_token() {
    let old = book(&[
        markdown("a", "# Tides\n\nIt turns at dawn\nevery day."),
        code("b", "if late:\n    wait(4)"),
    ]);
    let new = book(&[
        markdown("a", "# Tides\n\nIt turns\nat noon every day."),
        code("b", "if late:\n    wait(5)"),
    ]);
    assert_has(
        &inline(&old, &new),
        &[
            "Tides: update",
            "at [-dawn-]{+noon+} every day.",
            "wait([-4-]{+5+})",
            "+2 -2 words",
        ],
    );
    let indented = book(&[
        markdown("a", "# Tides\n\nIt turns at dawn\nevery day."),
        code("b", "if late:\nwait(4)"),
    ]);
    assert_has(&inline(&old, &indented), &["(code)"]);
}

#[test]
fn a_moved_cell_is_a_move() {
    let [a, b, c] = [
        code("a", "tide = read_table('north')"),
        markdown("b", PROSE),
        markdown("c", "Crabs hide under the wet stones there."),
    ];
    let (old, new) = (book(&[a.clone(), b.clone(), c.clone()]), book(&[b, c, a]));
    let diff = check_diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new("ipynb"));
    let content = diff.marks.iter().filter(|mark| !mark.cosmetic);
    assert_eq!(Vec::from_iter(content.map(|mark| mark.op)), [Op::Move]);
}

#[test]
fn counts_ids_and_kernel_metadata_are_formatting_and_tags_are_not() {
    let old = book(&[run("a", "1 + 1", 1, "2")]);
    let new = book(&[run("z", "1 + 1", 7, "2")]).replace("3.11", "3.13");
    assert_has(
        &inline(&old, &new),
        &[
            "formatting only",
            "cell ids, execution counts, kernel metadata",
        ],
    );
    let tagged = book(&[with(
        run("a", "1 + 1", 1, "2"),
        "metadata",
        json!({"tags": ["hide"]}),
    )]);
    assert_has(
        &inline(&old, &tagged),
        &["+ ⇒ metadata \"tags\": [\"hide\"]"],
    );
}

#[test]
fn a_changed_output_is_one_line() {
    let [old, new] =
        ["low", "high"].map(|last| book(&[run("a", "tides()", 1, &("level\n".repeat(40) + last))]));
    let shown = inline(&old, &new);
    assert_has(&shown, &["output changed"]);
    assert_eq!(
        shown.lines().filter(|line| line.contains("level")).count(),
        1,
        "{shown}"
    );
}

#[test]
fn the_page_has_old_output_beside_new_and_both_are_inert() {
    let old = book(&[showing(
        "a",
        "show()",
        1,
        json!({"text/html": "<script>alert(1)</script>"}),
    )]);
    let svg = json!({"image/svg+xml": "<svg onload=\"alert(2)\"/>"});
    let new = book(&[
        showing("a", "show()", 1, svg),
        showing("b", "plot()", 2, json!({"image/gif": PIXEL})),
    ]);
    let page = rendered("ipynb", &old, &new, Output::Html);
    assert_has(
        &page,
        &[
            "<del><samp>&lt;script&gt;alert(1)&lt;/script&gt;</samp></del><ins><img",
            "data:image/svg+xml;base64,",
            PIXEL,
        ],
    );
    assert!(!page.contains("<script>alert") && !page.contains("onload=\"alert"));
}

#[test]
fn source_that_looks_like_the_notation_stays_source() {
    let tricky = "§ code\n\\⇒ output\n";
    let cells =
        |first: &str, last: &str| book(&[code("a", first), code("b", tricky), code("c", last)]);
    assert_merges([
        cells("1", "2"),
        cells("3", "2"),
        cells("1", "4"),
        cells("3", "4"),
    ]);
    let (one, two) = (
        book(&[code("a", "x\n\n§ code\ny")]),
        book(&[code("a", "x"), code("b", "y")]),
    );
    assert_eq!(
        check_diff(one.as_bytes(), two.as_bytes(), &DiffOptions::new("ipynb")).verdict,
        Verdict::Content
    );
}

#[test]
fn format_3_is_read_and_merged() {
    assert_has(
        &inline(
            &third_format("Tides", "wait(4)"),
            &third_format("Times", "wait(4)"),
        ),
        &["## [-Tides-]{+Times+}"],
    );
    let versions = [
        ("Tides", "wait(4)"),
        ("Times", "wait(4)"),
        ("Tides", "wait(5)"),
        ("Times", "wait(5)"),
    ];
    assert_merges(versions.map(|(title, source)| third_format(title, source)));
}

#[test]
fn an_edit_in_format_3_reaches_the_other_sides_format_4() {
    let upgraded = |source| book(&[markdown("a", "## Tides"), code("b", source)]);
    assert_merges([
        third_format("Tides", "wait(4)"),
        third_format("Tides", "wait(5)"),
        upgraded("wait(4)"),
        upgraded("wait(5)"),
    ]);
}

#[test]
fn a_merge_is_by_word_and_in_the_files_own_layout() {
    let sources = [
        PROSE,
        "Terns circle the mast. Seals rest on the rocks.",
        "Gulls circle the mast. Seals rest on the quay é.",
        "Terns circle the mast. Seals rest on the quay é.",
    ];
    let roots = sources.map(|source| root(&[markdown("a", source), run("b", "1e3", 1, "é")]));
    let layouts: [fn(&Value) -> String; 5] = [
        stored,
        |root| serde_json::to_string_pretty(root).unwrap(),
        |root| root.to_string(),
        |root| stored(root).replace('\n', "\r\n"),
        |root| format!("\u{feff}{}", stored(root).replace('é', "\\u00e9")),
    ];
    for layout in layouts {
        assert_merges(roots.each_ref().map(layout));
        assert_merges([
            layout(&roots[0]),
            layout(&roots[1]),
            stored(&roots[2]),
            layout(&roots[3]),
        ]);
    }
    assert_merges(sources.map(|source| book(&[with(markdown("a", ""), "source", json!(source))])));
}

#[test]
fn an_edit_and_its_outputs_follow_a_moved_cell() {
    let [b, c] = [
        markdown("b", PROSE),
        markdown("c", "Crabs hide under the wet stones there."),
    ];
    let [old, new] = [("north", 1), ("south", 2)].map(|(pier, count)| {
        run(
            "a",
            &format!("tide = read_table('{pier}')\ntide.head()"),
            count,
            pier,
        )
    });
    let [first, last] = [
        |a: &Value, b: &Value, c: &Value| [a.clone(), b.clone(), c.clone()],
        |a: &Value, b: &Value, c: &Value| [b.clone(), c.clone(), a.clone()],
    ];
    assert_merges(
        [
            first(&old, &b, &c),
            last(&old, &b, &c),
            first(&new, &b, &c),
            last(&new, &b, &c),
        ]
        .map(|cells| book(&cells)),
    );
}

#[test]
fn outputs_come_with_their_source_and_go_if_both_changed_it() {
    let source = |a: u32, b: u32| format!("a = {a}\nwait()\nb = {b}");
    let (base, ours) = (
        run("a", &source(1, 1), 1, "old"),
        run("a", &source(2, 1), 2, "ours"),
    );
    let cases = [
        (run("a", &source(1, 1), 9, "run again"), ours.clone()),
        (
            run("a", &source(1, 2), 3, "theirs"),
            code("a", &source(2, 2)),
        ),
    ];
    for (theirs, expected) in cases {
        assert_merges(
            [&base, &ours, &theirs, &expected].map(|cell| book(std::slice::from_ref(cell))),
        );
        assert_merges(
            [&base, &theirs, &ours, &expected].map(|cell| book(std::slice::from_ref(cell))),
        );
    }
}

#[test]
fn counts_ids_and_kernel_versions_never_conflict() {
    let version = |id: &str, count: u32, python: &str, source: &str| {
        book(&[run(id, "1 + 1", count, "2"), markdown("m", source)]).replace("3.11", python)
    };
    assert_merges([
        version("a", 1, "3.11", "Old"),
        version("b", 2, "3.12", "Old"),
        version("c", 3, "3.13", "New"),
        version("b", 2, "3.12", "New"),
    ]);
}

#[test]
fn two_new_cells_with_one_id_get_two() {
    let [kept, ours, theirs] = [
        markdown("k", PROSE),
        code("n", "first()"),
        code("n", "last()"),
    ];
    let merge = merge(
        &book(std::slice::from_ref(&kept)),
        &book(&[ours, kept.clone()]),
        &book(&[kept, theirs]),
    );
    assert_eq!(sources(&merge.bytes), ["first()", PROSE, "last()"]);
    assert_eq!(
        String::from_utf8(merge.bytes)
            .unwrap()
            .matches("\"id\": \"n\"")
            .count(),
        1
    );
}

#[test]
fn metadata_and_attachments_merge_by_key() {
    let cell = |source: &str, tags: &[&str]| {
        with(markdown("a", source), "metadata", json!({"tags": tags}))
    };
    let attached = |cell: Value| {
        with(
            cell,
            "attachments",
            json!({"map.gif": {"image/gif": PIXEL}}),
        )
    };
    let versions = [
        cell("Old", &["a"]),
        cell("New", &["a", "b"]),
        attached(cell("Old", &["c"])),
        attached(cell("New", &["b", "c"])),
    ];
    assert_merges(versions.map(|cell| book(&[cell])));
}

#[test]
fn a_clash_of_metadata_is_shown_in_a_raw_cell() {
    let [base, ours, theirs] = ["Tides", "Times", "Fares"]
        .map(|title| stored(&with(root(&[]), "metadata", json!({"title": title}))));
    let merge = merge(&base, &ours, &theirs);
    assert_eq!(merge.conflicts, 1);
    assert_eq!(
        sources(&merge.bytes),
        [
            "<<<<<<< ours\nmetadata.title: \"Times\"\n=======\nmetadata.title: \"Fares\"\n>>>>>>> theirs"
        ]
    );
}

#[test]
fn markers_stand_inside_a_cells_source() {
    let [base, ours, theirs] = [4, 5, 6].map(|time| {
        book(&[run(
            "a",
            &format!("start()\nwait({time})\nstop()"),
            time,
            "done",
        )])
    });
    let merge = merge(&base, &ours, &theirs);
    let expected = "start()\n<<<<<<< ours: changed \"wait(4)\" to \"wait(5)\"\nwait(5)\n=======\nwait(6)\n>>>>>>> theirs: changed \"wait(4)\" to \"wait(6)\"\nstop()";
    assert_eq!(
        (String::from_utf8(merge.bytes).unwrap(), merge.conflicts),
        (book(&[code("a", expected)]), 1)
    );
    assert_eq!(merge.stretches[0].theirs(), theirs.as_bytes());
}

#[test]
fn a_cell_that_one_side_deleted_and_the_other_edited_stays_between_markers() {
    let kept = markdown("k", PROSE);
    let [base, theirs] =
        ["wait(4)", "wait(5)"].map(|source| book(&[code("a", source), kept.clone()]));
    let merge = merge(&base, &book(&[kept]), &theirs);
    assert_eq!(
        sources(&merge.bytes),
        ["<<<<<<< ours\n=======\nwait(5)\n>>>>>>> theirs", PROSE]
    );
}

#[test]
fn ids_tell_two_equal_cells_apart() {
    let (plot, prose) = (run("a", "plot(x)", 1, "old"), markdown("m", PROSE));
    let copy = run("n", "plot(x)", 2, "copy");
    let edited = run("a", "plot(x, log=True)", 3, "new");
    assert_merges([
        book(&[plot.clone(), prose.clone()]),
        book(&[copy.clone(), plot, prose.clone()]),
        book(&[edited.clone(), prose.clone()]),
        book(&[copy, edited, prose]),
    ]);
}

#[test]
fn two_cells_added_at_one_place_stay_two_with_their_outputs() {
    let first = code("a", "x = 1");
    let with_cell = |cell: Value| book(&[first.clone(), cell]);
    let merge = merge(
        &book(std::slice::from_ref(&first)),
        &with_cell(run("b", "high()", 1, "at noon")),
        &with_cell(run("c", "low()", 1, "at dusk")),
    );
    assert_eq!(
        sources(&merge.bytes)[1..],
        [
            "<<<<<<< ours\nhigh()\n=======\n>>>>>>> theirs",
            "<<<<<<< ours\n=======\nlow()\n>>>>>>> theirs"
        ]
    );
    assert_has(
        &String::from_utf8(merge.bytes).unwrap(),
        &["at noon", "at dusk"],
    );
}

#[test]
fn hiding_a_cells_source_is_a_change() {
    let shown = code("a", "x = 1");
    let hidden = with(
        shown.clone(),
        "metadata",
        json!({"jupyter": {"source_hidden": true}}),
    );
    assert_has(
        &inline(&book(&[shown]), &book(&[hidden])),
        &["source_hidden"],
    );
}

#[test]
fn invalid_json_is_named_and_goes_by_line() {
    let good = book(&[code("a", "wait(4)"), markdown("b", PROSE)]);
    let bad = good.replace("\"nbformat\": 4,", "\"nbformat\": 4");
    assert_has(
        &rendered("ipynb", &good, &bad, Output::Inline),
        &["by line: the new version: invalid JSON", "at line"],
    );
    let merge = merge(&good, &good.replace("wait", "rest"), &bad);
    assert_has(&merge.fallback.unwrap(), &["theirs: invalid JSON"]);
    assert_eq!(merge.bytes, bad.replace("wait", "rest").as_bytes());
}

#[test]
fn git_leaves_a_notebook_that_opens_and_the_hook_and_resolve_see_its_markers() {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup");
    let versions = [4, 5, 6].map(|time| book(&[code("a", &format!("wait({time})"))]));
    sandbox.diverge("tides.ipynb", versions.clone());
    assert_has(&sandbox.ok("git diff HEAD topic"), &["wait([-5-]{+6+})"]);
    assert_eq!(sandbox.run("git merge topic").status, 1);
    assert_has(
        &sources(&sandbox.bytes("tides.ipynb"))[0],
        &["<<<<<<< HEAD"],
    );
    assert_has(
        &sandbox.run("redleaf check-markers tides.ipynb").err,
        &["conflict marker"],
    );
    sandbox.ok("redleaf resolve --theirs");
    assert_eq!(sandbox.read("tides.ipynb"), versions[2]);
}

#[test]
fn a_base_with_gits_markers_still_gives_a_notebook() {
    let cells =
        |time: u32, prose: &str| book(&[code("a", &format!("wait({time})")), markdown("b", prose)]);
    let disputed = "<<<<<<<<< Temporary merge branch 1\n    \"wait(5)\"\n=========\n    \"wait(6)\"\n>>>>>>>>> Temporary merge branch 2\n";
    let base = cells(4, "Old").replace("    \"wait(4)\"\n", disputed);
    assert_merges([
        base.clone(),
        cells(5, "Old") + " ",
        cells(5, "New"),
        cells(5, "New") + " ",
    ]);
    let merge = merge(&base, &cells(5, "Old"), &cells(6, "Old"));
    assert_has(&sources(&merge.bytes)[0], &["wait(5)\n=======\nwait(6)"]);
}

/// A notebook after some edits, each of which writes a word that starts with `sign`.
fn edited(edits: &[(usize, usize)], sign: &str) -> String {
    let mut cells = Vec::from_iter((0..5).map(|n| match n % 2 {
        0 => run(
            &format!("c{n}"),
            &format!("first_{n}()\nsecond_{n}()\nthird_{n}()"),
            n,
            "done",
        ),
        _ => markdown(
            &format!("c{n}"),
            &format!("Part {n} opens here.\n\nPart {n} ends there."),
        ),
    }));
    for (step, &(kind, place)) in edits.iter().enumerate() {
        let (at, word) = (place % cells.len(), format!("{sign}{step}x"));
        match kind {
            0 => cells.insert(at, code(&word, &word)),
            1 => cells.insert(at, markdown(&word, &word)),
            2 if cells.len() > 1 => drop(cells.remove(at)),
            3 => cells[at..].rotate_left(1),
            4 => cells[at] = markdown(cells[at]["id"].as_str().unwrap(), &word),
            _ => cells[at]["source"][0] = json!(format!("{word}\n")),
        }
    }
    book(&cells)
}

fn edits() -> impl Strategy<Value = Vec<(usize, usize)>> {
    prop::collection::vec((0..7_usize, 0..7_usize), 1..4)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_merge_is_a_notebook_with_each_sides_new_words(ours in edits(), theirs in edits()) {
        let sides = [edited(&ours, "ours"), edited(&theirs, "theirs")];
        let merge = merge(&edited(&[], ""), &sides[0], &sides[1]);
        let result = sources(&merge.bytes).join("\n");
        prop_assert_eq!(result.contains("<<<<<<<"), merge.conflicts > 0, "{}", result);
        for side in &sides {
            let own = sources(side.as_bytes()).join("\n");
            let mut words = own.split_whitespace().filter(|word| word.ends_with('x'));
            prop_assert!(words.all(|word| result.contains(word)), "{}", result);
        }
    }
}

#[test]
#[ignore = "needs nbformat"]
fn nbformat_validates_every_merged_notebook() {
    let sandbox = Sandbox::new();
    let steps = |seed: usize| [(seed % 7, seed / 7), (seed / 3 % 7, seed / 5)];
    let mut merges = Vec::from_iter((0..200).map(|seed| {
        [
            edited(&[], ""),
            edited(&steps(seed), "ours"),
            edited(&steps(seed * 11 + 3), "theirs"),
        ]
    }));
    let third = [
        ("Tides", "wait(4)"),
        ("Times", "wait(5)"),
        ("Fares", "wait(6)"),
    ]
    .map(|(title, source)| third_format(title, source));
    merges.push([
        third[0].clone(),
        third[1].clone(),
        book(&[markdown("a", "## Fares"), code("b", "wait(4)")]),
    ]);
    merges.push(third);
    merges.push(
        ["Tides", "Times", "Fares"]
            .map(|title| stored(&with(root(&[]), "metadata", json!({"title": title})))),
    );
    for (index, [base, ours, theirs]) in merges.iter().enumerate() {
        sandbox.write(format!("{index}.ipynb"), merge(base, ours, theirs).bytes);
    }
    let script = "import json, sys, warnings, nbformat; warnings.simplefilter('error'); \
        [nbformat.validate(json.load(open(name))) for name in sys.argv[1:]]; print(len(sys.argv) - 1)";
    let validated = sandbox.ok(&format!("/usr/bin/python3 -c \"{script}\" *.ipynb"));
    assert_eq!(validated.trim(), merges.len().to_string());
}

#[test]
fn the_resolver_asks_about_sources_and_metadata_and_leaves_a_notebook_each_time() {
    let version = |word: &str, depth: &str| {
        let cells = [
            markdown("a", &format!("# Tides\n\nThe tide is {word} today.")),
            code("b", &format!("depth = {depth}\nprint(depth)")),
        ];
        stored(&with(root(&cells), "metadata", json!({"title": word})))
    };
    // Without `setup`, git's markers break the JSON.
    for sandbox in [Sandbox::repository(), Sandbox::plain()] {
        let versions = [
            version("low", "1"),
            version("high", "2"),
            version("slack", "3"),
        ];
        sandbox.diverge("a.ipynb", versions).run("git merge topic");
        let first = sandbox.run("printf 's\\nb\\n' | redleaf resolve -i");
        assert_eq!(first.status, 1);
        assert_has(
            &first.out,
            &[
                "[-low-]{+slack+}",
                "metadata.title: \"high\"",
                "[o,t,s,q,?]",
            ],
        );
        let cells = sources(&sandbox.bytes("a.ipynb")).concat();
        assert_has(&cells, &["depth = 2\ndepth = 3\nprint", "<<<<<<<"]);
        sandbox.ok("printf 'o\\nt\\n' | redleaf resolve -i --add && git commit -qm merged");
        let expected = version("high", "2\ndepth = 3").replace("\"high\"", "\"slack\"");
        assert_eq!(sandbox.read("a.ipynb"), expected);
    }
}
