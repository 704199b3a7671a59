//! How each document in `tests/readings/` reads, against the snapshot beside it.

use std::path::Path;

use crate::parse::Format;
use crate::reading::{BlockId, Content, Reading, Run};
use crate::tree::Tree;

/// A line for each block, indented by its depth, with its runs after it.
fn listing(tree: &Tree, reading: &Reading) -> String {
    let mut out = String::new();
    let mut open = vec![BlockId::ROOT];
    let mut last: Option<&Run> = None;
    for run in &reading.runs {
        let mut path: Vec<BlockId> = reading.ancestors(run.block).collect();
        path.reverse();
        let shared = open.iter().zip(&path).take_while(|(a, b)| a == b).count();
        for (depth, &block) in path.iter().enumerate().skip(shared) {
            out += &format!("\n{}{:?} ", "  ".repeat(depth - 1), reading[block].role);
        }
        if shared == path.len() && shared < open.len() {
            out += &format!("\n{}… ", "  ".repeat(shared - 2));
        }
        open = path;
        let look = |run: &Run| (run.styles, run.link, run.block);
        let is_plain = run.styles == Default::default() && run.link.is_none();
        if last.map_or(!is_plain, |last| {
            look(last) != look(run) && (!is_plain || last.block == run.block)
        }) {
            let styles = run.styles.iter().map(|style| format!("{style:?}"));
            let link = reading.target(run).map(|target| format!("→{target}"));
            out += &format!("«{}»", styles.chain(link).collect::<Vec<_>>().join(" "));
        }
        out += &match &run.content {
            Content::Text(escapes) => escapes.decode(run.span.of(tree.text())).replace('\n', "↵"),
            Content::Words(words) => words.clone(),
            other => format!("⟨{other:?}⟩"),
        };
        last = Some(run);
    }
    out
}

#[test]
fn each_format_reads_without_its_markup() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/readings");
    let mut count = 0;
    for entry in std::fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(format) = Format::detect(name, b"") else {
            continue;
        };
        let tree = format
            .parse(&std::fs::read_to_string(&path).unwrap())
            .unwrap();
        insta::with_settings!({
            snapshot_path => &folder,
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name, listing(&tree, &format.reading(&tree)));
        });
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn a_paper_s_formulas_convert_to_mathml() {
    let format = Format::named("latex").unwrap();
    let paper = include_str!("../../../tests/readings/paper.tex");
    let reading = format.reading(&format.parse(paper).unwrap());
    let converter = math_core::LatexToMathML::default();
    let mut failed = Vec::new();
    for run in &reading.runs {
        if let Content::Formula(formula) = &run.content
            && converter
                .convert_with_local_state(&formula.tex, math_core::MathDisplay::Block)
                .is_err()
        {
            failed.push(formula.tex.as_str());
        }
    }
    // The paper does not define this macro.
    assert_eq!(failed, ["{\\lifted({\\alpha},{c_0})}"]);
}
