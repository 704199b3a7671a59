//! How time and memory grow with a document's size.

use std::io::{Cursor, Write};
use std::path::Path;

use redleaf::{DiffOptions, Output};

use crate::{HEAP, PROGRAM, Result, git_diff, milliseconds, own_diff};

const RUNS: usize = 15;
const SECTION_PARAGRAPHS: usize = 20;
const KEY_WORDS: usize = 6;
const SYLLABLES: [&str; 16] = [
    "ba", "ce", "di", "fo", "gu", "han", "jel", "kim", "lor", "mu", "ne", "pas", "ri", "so", "tu",
    "ver",
];

/// A way to write a book.
struct Style {
    name: &'static str,
    extension: &'static str,
    heading: [&'static str; 2],
    paragraph: [&'static str; 2],
}

const STYLES: [Style; 11] = [
    Style {
        name: "Markdown",
        extension: "md",
        heading: ["## ", "\n\n"],
        paragraph: ["", "\n\n"],
    },
    Style {
        name: "HTML",
        extension: "html",
        heading: ["<h2>", "</h2>\n"],
        paragraph: ["<p>", "</p>\n"],
    },
    Style {
        name: "XML",
        extension: "xml",
        heading: ["<title>", "</title>\n"],
        paragraph: ["<para>", "</para>\n"],
    },
    Style {
        name: "LaTeX",
        extension: "tex",
        heading: ["\\section{", "}\n\n"],
        paragraph: ["", "\n\n"],
    },
    Style {
        name: "Typst",
        extension: "typ",
        heading: ["= ", "\n\n"],
        paragraph: ["", "\n\n"],
    },
    Style {
        name: "BibTeX",
        extension: "bib",
        heading: ["% ", "\n\n"],
        paragraph: ["@misc{KEY,\n  year = 2020,\n  abstract = {", "}\n}\n\n"],
    },
    Style {
        name: "PO",
        extension: "po",
        heading: ["# ", "\n"],
        paragraph: ["#: main.c:1\nmsgid \"KEY\"\nmsgstr \"", "\"\n\n"],
    },
    Style {
        name: "HTML on one line",
        extension: "html",
        heading: ["<h2>", "</h2>"],
        paragraph: ["<p>", "</p>"],
    },
    Style {
        name: "text on one line",
        extension: "txt",
        heading: ["", ". "],
        paragraph: ["", " "],
    },
    Style {
        name: "Word",
        extension: "docx",
        heading: [
            "<w:p><w:pPr><w:outlineLvl w:val=\"1\"/></w:pPr><w:r><w:t>",
            "</w:t></w:r></w:p>",
        ],
        paragraph: ["<w:p><w:r><w:t>", "</w:t></w:r></w:p>"],
    },
    Style {
        name: "notebook",
        extension: "ipynb",
        heading: [
            r###"{"cell_type": "markdown", "metadata": {}, "source": "## "###,
            "\"},\n",
        ],
        paragraph: [
            r#"{"cell_type": "markdown", "metadata": {}, "source": ""#,
            "\"},\n",
        ],
    },
];

pub fn run() -> Result<()> {
    println!(
        "| Document | Diff, 1 MB | 10 MB | Growth | git, 10 MB | Merge, 10 MB | Heap, 10 MB | Growth | Heap ÷ inputs |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    let folder = tempfile::tempdir()?;
    for style in &STYLES {
        let small = Book::new(folder.path(), style, 1)?;
        let large = Book::new(folder.path(), style, 10)?;
        let [old, new, other] = &large.names;
        let commands: [&[&str]; 4] = [
            &own_diff(&small.names[0], &small.names[1]),
            &own_diff(old, new),
            &git_diff(old, new),
            &[PROGRAM, "merge", old, new, other],
        ];
        let [short, long, git, merge] = milliseconds(folder.path(), RUNS, commands)?;
        println!(
            "| {} | {short:.0} ms | {long:.0} ms | {:.1} | {git:.0} ms | {merge:.0} ms | {:.0} MB | {:.1} | {:.1} |",
            style.name,
            long / short,
            large.heap / 1e6,
            large.heap / small.heap,
            large.heap / large.inputs
        );
    }
    Ok(())
}

/// The files of a book and two edits of it, and the bytes that a diff of the first two reads and allocates at its peak.
struct Book {
    names: [String; 3],
    inputs: f64,
    heap: f64,
}

impl Book {
    fn new(folder: &Path, style: &Style, megabytes: usize) -> Result<Book> {
        let base = paragraphs(megabytes * 1_000_000);
        let [old, new, other] =
            [base.clone(), edited(&base, 0), edited(&base, 5)].map(|book| style.write(&book));
        let names =
            ["old", "new", "other"].map(|name| format!("{name}{megabytes}.{}", style.extension));
        let files = [style.store(&old)?, style.store(&new)?, style.store(&other)?];
        for (name, bytes) in names.iter().zip(&files) {
            std::fs::write(folder.join(name), bytes)?;
        }
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        redleaf::render(
            &files[0],
            &files[1],
            &DiffOptions::new(style.extension),
            Output::Inline,
        )?;
        Ok(Book {
            names,
            inputs: (old.len() + new.len()) as f64,
            heap: (HEAP.peak_usage() - before) as f64,
        })
    }
}

impl Style {
    fn write(&self, blocks: &[String]) -> String {
        let mut text = String::new();
        for block in blocks {
            let is_paragraph = block.ends_with('.');
            let [open, close] = if is_paragraph {
                self.paragraph
            } else {
                self.heading
            };
            // No edit touches these words, and they tell a record from all others.
            let key = block
                .split(' ')
                .skip(1)
                .take(KEY_WORDS)
                .collect::<Vec<_>>()
                .join("-");
            text.extend([&open.replace("KEY", &key), block, close]);
        }
        text
    }

    /// The file that holds a text.
    fn store(&self, text: &str) -> Result<Vec<u8>> {
        Ok(match self.extension {
            "docx" => word_file(text)?,
            "ipynb" => {
                let cells = text.trim_end_matches([',', '\n']);
                format!(r#"{{"cells": [{cells}], "metadata": {{}}, "nbformat": 4}}"#).into_bytes()
            }
            _ => text.into(),
        })
    }
}

/// The least that is read as a Word file with this body.
fn word_file(body: &str) -> Result<Vec<u8>> {
    let main = r#"<Relationship Id="a" Type="/officeDocument" Target="main.xml"/>"#;
    let parts = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        (
            "_rels/.rels",
            format!("<Relationships>{main}</Relationships>"),
        ),
        (
            "main.xml",
            format!("<w:document><w:body>{body}</w:body></w:document>"),
        ),
    ];
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        writer.start_file(name, zip::write::SimpleFileOptions::DEFAULT)?;
        writer.write_all(content.as_bytes())?;
    }
    Ok(writer.finish()?.into_inner())
}

/// Headings and paragraphs of about this many bytes, the same in every run.
fn paragraphs(bytes: usize) -> Vec<String> {
    let mut writer = Writer { state: 1 };
    let mut blocks = Vec::new();
    let mut size = 0;
    while size < bytes {
        let block = match blocks.len() % SECTION_PARAGRAPHS {
            0 => writer.words(4),
            _ => writer.paragraph(),
        };
        size += block.len();
        blocks.push(block);
    }
    blocks
}

/// Makes up text with a linear congruential generator.
struct Writer {
    state: u64,
}

impl Writer {
    fn paragraph(&mut self) -> String {
        let sentences: Vec<_> = (0..4).map(|_| format!("The {}.", self.words(14))).collect();
        sentences.join(" ")
    }

    fn words(&mut self, count: usize) -> String {
        let words: Vec<_> = (0..count).map(|_| self.word()).collect();
        words.join(" ")
    }

    /// A word of one to four syllables. As in real prose, a few words are frequent and most are rare.
    fn word(&mut self) -> String {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (0..=(self.state >> 62))
            .map(|index| SYLLABLES[(self.state >> (40 + 4 * index)) as usize % 16])
            .collect()
    }
}

/// A tenth of the paragraphs with a word changed and a sentence added, and one in a hundred moved.
fn edited(base: &[String], phase: usize) -> Vec<String> {
    let mut blocks = base.to_vec();
    for (index, block) in blocks.iter_mut().enumerate().skip(phase + 1).step_by(10) {
        *block = format!("{} Note {index} is new.", block.replacen("The", "A", 1));
    }
    for start in (10 * phase + 3..base.len().saturating_sub(30)).step_by(100) {
        blocks[start..start + 25].rotate_left(1);
    }
    blocks
}
