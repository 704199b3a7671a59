//! Blame on seeded histories, in which the origin of each word is known.
//!
//! `cargo test --test suite blame::seeded -- --nocapture` prints the figures, with git's beside them.

use std::io::Write;

use serde_json::json;

use super::model::{Author, Chapter, Dice, Section, Sentence, is_written};
use super::words_and_commits;
use crate::support::config;
use crate::support::sandbox::Sandbox;
use crate::word::fixture;

const COMMITS: usize = 40;

/// How a format writes a document, a heading, a paragraph and an emphasised word. `@` stands for the
/// text.
type Syntax = [&'static str; 4];

const MARKDOWN: Syntax = ["@", "## @", "@", "*@*"];
const PLAIN: Syntax = ["@", "@", "@", "@"];
const UNDERLINED: &str = "@\n==================================================";
const FORMATS: [(&str, Syntax); 11] = [
    ("md", MARKDOWN),
    ("rst", ["@", UNDERLINED, "@", "*@*"]),
    ("adoc", ["@", "== @", "@", "_@_"]),
    ("wiki", ["@", "== @ ==", "@", "''@''"]),
    ("typ", ["@", "= @", "@", "_@_"]),
    ("tex", ["@", "\\section{@}", "@", "\\emph{@}"]),
    (
        "html",
        ["<body>\n@</body>\n", "<h2>@</h2>", "<p>@</p>", "<em>@</em>"],
    ),
    (
        "xml",
        [
            "<article>\n@</article>\n",
            "<title>@</title>",
            "<para>@</para>",
            "<emphasis>@</emphasis>",
        ],
    ),
    ("txt", PLAIN),
    ("ipynb", MARKDOWN),
    ("docx", PLAIN),
];

/// A history as `git fast-import` reads it. A commit's number is its mark and its message.
struct History {
    extension: &'static str,
    syntax: Syntax,
    stream: Vec<u8>,
    last: usize,
}

#[derive(Clone, Copy, Default)]
struct Score {
    words: usize,
    own: usize,
    gits: usize,
}

#[test]
fn nearly_every_word_gets_the_commit_that_wrote_it() {
    let mut dice = Dice::new();
    let mut of_texts = Score::default();
    for (extension, syntax) in FORMATS {
        let mut score = Score::default();
        for _ in 0..config(2).cases {
            score.add(judge(extension, syntax, &mut dice));
        }
        println!("{extension:6}{}", score.line());
        assert!(
            100 * score.own >= 98 * score.words,
            "{extension}: {}",
            score.line()
        );
        // Git cannot read a Word file.
        if extension != "docx" {
            of_texts.add(score);
        }
    }
    println!("texts {}", of_texts.line());
    assert!(of_texts.gits < of_texts.own);
}

fn judge(extension: &'static str, syntax: Syntax, dice: &mut Dice) -> Score {
    let mut history = History {
        extension,
        syntax,
        stream: Vec::new(),
        last: 0,
    };
    let book = history.grow(dice);
    let sandbox = Sandbox::plain();
    sandbox.write("../stream", &history.stream);
    sandbox.ok("git fast-import --quiet < ../stream && git reset -q --hard");
    let mut score = Score::default();
    for chapter in &book {
        let name = history.name_of(chapter);
        let right = |found: Vec<(String, String)>| {
            // The text of a Word file ends with a description of its pages.
            let found = found.into_iter().take_while(|(word, _)| word != "<section");
            let found = Vec::from_iter(found.filter(|(word, _)| is_written(word)));
            assert_eq!(found.len(), chapter.words().count(), "{name}");
            let pairs = found.iter().zip(chapter.words());
            pairs
                .filter(|((_, commit), word)| *commit == word.commit.to_string())
                .count()
        };
        score.add(Score {
            words: chapter.words().count(),
            own: right(words_and_commits(&sandbox, &name, &name)),
            gits: if extension == "docx" {
                0
            } else {
                right(by_git(&sandbox, &name))
            },
        });
    }
    score
}

/// Each word, with the subject of the commit that git names for its line.
fn by_git(sandbox: &Sandbox, name: &str) -> Vec<(String, String)> {
    let blame = sandbox.ok(&format!("git blame -w -M -C --line-porcelain {name}"));
    let mut words = Vec::new();
    let mut subject = "";
    for line in blame.lines() {
        subject = line.strip_prefix("summary ").unwrap_or(subject);
        let text = line
            .strip_prefix('\t')
            .unwrap_or_default()
            .replace("\\n\"", "");
        let own = text.split(|c: char| !c.is_alphabetic());
        words.extend(own.map(|word| (word.to_owned(), subject.to_owned())));
    }
    words
}

impl History {
    /// Writes a history, and returns the chapters that it ends with.
    fn grow(&mut self, dice: &mut Dice) -> Vec<Chapter> {
        let mut author = Author { dice, commit: 1 };
        let mut book = Vec::from_iter((0..2).map(|index| Chapter {
            name: format!("chapter{index}"),
            width: 72,
            sections: (0..4).map(|own| author.section(4 * index + own)).collect(),
        }));
        let mut tip = self.commit(&book, &[]);
        while self.last < COMMITS {
            if dice.below(8) > 0 {
                tip = self.work_on(&mut book, tip, dice, |_| true, true);
                continue;
            }
            // A branch edits the odd sections, while the main line does all else.
            let is_odd = |section: &Section| section.number % 2 == 1;
            let (mut branch, mut branch_tip) = (book.clone(), tip);
            for _ in 0..2 {
                branch_tip = self.work_on(&mut branch, branch_tip, dice, is_odd, false);
                tip = self.work_on(&mut book, tip, dice, |section| !is_odd(section), true);
            }
            for edited in branch
                .into_iter()
                .flat_map(|chapter| chapter.sections)
                .filter(is_odd)
            {
                let mut sections = book.iter_mut().flat_map(|chapter| &mut chapter.sections);
                let place = sections.find(|own| own.number == edited.number).unwrap();
                *place = edited;
            }
            tip = self.commit(&book, &[tip, branch_tip]);
        }
        book
    }

    /// Commits some edits to the sections that are `free`.
    fn work_on(
        &mut self,
        book: &mut Vec<Chapter>,
        parent: usize,
        dice: &mut Dice,
        free: impl Fn(&Section) -> bool,
        may_restructure: bool,
    ) -> usize {
        let commit = self.last + 1;
        let mut author = Author { dice, commit };
        for _ in 0..author.dice.below(3) * usize::from(may_restructure) {
            author.restructure(book, &free);
        }
        let sections = book.iter_mut().flat_map(|chapter| &mut chapter.sections);
        let mut sections = Vec::from_iter(sections.filter(|section| free(section)));
        for _ in 0..1 + author.dice.below(4) {
            let index = author.dice.below(sections.len());
            author.edit(sections[index]);
        }
        self.commit(book, &[parent])
    }

    fn commit(&mut self, book: &[Chapter], parents: &[usize]) -> usize {
        self.last += 1;
        let (number, time) = (self.last, 1_600_000_000 + 1000 * self.last);
        let mut text = format!("commit refs/heads/main\nmark :{number}\n");
        text += &format!("committer Test <test@example.com> {time} +0000\ndata <<.\n{number}\n.\n");
        for (parent, word) in parents.iter().zip(["from", "merge"]) {
            text += &format!("{word} :{parent}\n");
        }
        writeln!(self.stream, "{text}deleteall").unwrap();
        for chapter in book {
            let (name, bytes) = (self.name_of(chapter), self.stored(chapter));
            writeln!(self.stream, "M 100644 inline {name}\ndata {}", bytes.len()).unwrap();
            self.stream.extend(bytes);
        }
        number
    }

    fn name_of(&self, chapter: &Chapter) -> String {
        format!("{}.{}", chapter.name, self.extension)
    }

    fn stored(&self, chapter: &Chapter) -> Vec<u8> {
        let sections = Vec::from_iter(
            chapter
                .sections
                .iter()
                .map(|own| self.blocks(own, chapter.width)),
        );
        match self.extension {
            "docx" => {
                let lines =
                    Vec::from_iter(sections.concat().iter().map(|own| own.replace('\n', " ")));
                fixture::of_lines(
                    &Vec::from_iter(lines.iter().map(String::as_str)),
                    self.last % 2,
                )
            }
            "ipynb" => {
                let cells = sections.iter().map(|blocks| {
                    let source = blocks.join("\n\n");
                    let lines = Vec::from_iter(source.split_inclusive('\n'));
                    json!({"cell_type": "markdown", "metadata": {}, "source": lines})
                });
                let cells = Vec::from_iter(cells);
                let book =
                    json!({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4});
                serde_json::to_vec_pretty(&book).unwrap()
            }
            _ => self.syntax[0]
                .replace('@', &(sections.concat().join("\n\n") + "\n"))
                .into_bytes(),
        }
    }

    fn blocks(&self, section: &Section, width: usize) -> Vec<String> {
        let [_, heading, paragraph, _] = self.syntax;
        let mut blocks = vec![heading.replace('@', &self.spelled(&section.title))];
        for sentences in &section.paragraphs {
            let text =
                Vec::from_iter(sentences.iter().map(|own| self.spelled(own) + ".")).join(" ");
            blocks.push(paragraph.replace('@', &wrapped(&text, width)));
        }
        blocks
    }

    fn spelled(&self, sentence: &Sentence) -> String {
        let words = sentence
            .iter()
            .enumerate()
            .map(|(index, word)| match index {
                0 => word.text[..1].to_uppercase() + &word.text[1..],
                _ if word.is_emphasised => self.syntax[3].replace('@', &word.text),
                _ => word.text.clone(),
            });
        Vec::from_iter(words).join(" ")
    }
}

fn wrapped(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

impl Score {
    fn add(&mut self, other: Score) {
        self.words += other.words;
        self.own += other.own;
        self.gits += other.gits;
    }

    fn line(self) -> String {
        let [own, gits] =
            [self.own, self.gits].map(|right| 100.0 * right as f64 / self.words as f64);
        format!("{} words, redleaf {own:.2}%, git {gits:.2}%", self.words)
    }
}
