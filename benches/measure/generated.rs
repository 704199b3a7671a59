//! How time and memory grow with a document's size.

use redleaf::{DiffOptions, Output};

use crate::{HEAP, PROGRAM, Result, diff_times, milliseconds};

const RUNS: usize = 5;
const SECTION_PARAGRAPHS: usize = 20;
const SYLLABLES: [&str; 16] =
    ["ba", "ce", "di", "fo", "gu", "han", "jel", "kim", "lor", "mu", "ne", "pas", "ri", "so", "tu", "ver"];

/// A way to write a book.
struct Style {
    name: &'static str,
    extension: &'static str,
    heading: [&'static str; 2],
    paragraph: [&'static str; 2],
}

const STYLES: [Style; 6] = [
    Style { name: "Markdown", extension: "md", heading: ["## ", "\n\n"], paragraph: ["", "\n\n"] },
    Style { name: "HTML", extension: "html", heading: ["<h2>", "</h2>\n"], paragraph: ["<p>", "</p>\n"] },
    Style { name: "XML", extension: "xml", heading: ["<title>", "</title>\n"], paragraph: ["<para>", "</para>\n"] },
    Style { name: "LaTeX", extension: "tex", heading: ["\\section{", "}\n\n"], paragraph: ["", "\n\n"] },
    Style { name: "HTML on one line", extension: "html", heading: ["<h2>", "</h2>"], paragraph: ["<p>", "</p>"] },
    Style { name: "text on one line", extension: "txt", heading: ["", ". "], paragraph: ["", " "] },
];

pub fn run() -> Result<()> {
    println!(
        "| Document | Size | Diff | git's word diff | Peak heap | Heap ÷ inputs | Merge |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let folder = tempfile::tempdir()?;
    for (style, megabytes) in STYLES.iter().flat_map(|style| [(style, 1), (style, 10)]) {
        let base: Vec<String> = paragraphs(megabytes * 1_000_000);
        let [old, new, other] = [base.clone(), edited(&base, 0), edited(&base, 5)].map(|book| style.write(&book));
        let names: [String; 3] = ["old", "new", "other"].map(|name| format!("{name}.{}", style.extension));
        for (name, text) in names.iter().zip([&old, &new, &other]) {
            std::fs::write(folder.path().join(name), text)?;
        }
        let [diff, git] = diff_times(folder.path(), RUNS, [&names[0], &names[1]])?;
        let merge: f64 = milliseconds(folder.path(), RUNS, PROGRAM, &["merge", &names[0], &names[1], &names[2]])?;
        HEAP.reset_peak_usage();
        let before: usize = HEAP.current_usage();
        redleaf::render(old.as_bytes(), new.as_bytes(), &DiffOptions::new(style.extension), Output::Inline)?;
        let heap: f64 = (HEAP.peak_usage() - before) as f64;
        println!(
            "| {} | {megabytes} MB | {diff:.0} ms | {git:.0} ms | {:.1} MB | {:.1} | {merge:.0} ms |",
            style.name,
            heap / 1e6,
            heap / (old.len() + new.len()) as f64
        );
    }
    Ok(())
}

impl Style {
    fn write(&self, blocks: &[String]) -> String {
        let wrapped = |block: &String| {
            let [open, close] = if block.ends_with('.') { self.paragraph } else { self.heading };
            format!("{open}{block}{close}")
        };
        blocks.iter().map(wrapped).collect()
    }
}

/// Headings, and paragraphs of four sentences. As in real prose, a few words are frequent and most are rare.
fn paragraphs(bytes: usize) -> Vec<String> {
    let mut state: u64 = 1;
    let mut word = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (0..=(state >> 62)).map(|place| SYLLABLES[(state >> (40 + 4 * place)) as usize % 16]).collect::<String>()
    };
    let mut words = |count: usize| (0..count).map(|_| word()).collect::<Vec<String>>().join(" ");
    let (mut blocks, mut size): (Vec<String>, usize) = (Vec::new(), 0);
    while size < bytes {
        let block: String = match blocks.len() % SECTION_PARAGRAPHS {
            0 => words(4),
            _ => (0..4).map(|_| format!("The {}.", words(14))).collect::<Vec<String>>().join(" "),
        };
        size += block.len();
        blocks.push(block);
    }
    blocks
}

/// A tenth of the paragraphs with a word changed and a sentence added, and one in a hundred moved.
fn edited(base: &[String], phase: usize) -> Vec<String> {
    let mut blocks: Vec<String> = base.to_vec();
    for (index, block) in blocks.iter_mut().enumerate().skip(phase + 1).step_by(10) {
        *block = format!("{} Note {index} is new.", block.replacen("The", "A", 1));
    }
    for start in (10 * phase + 3..base.len().saturating_sub(30)).step_by(100) {
        blocks[start..start + 25].rotate_left(1);
    }
    blocks
}
