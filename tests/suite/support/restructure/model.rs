//! A document that belongs to no format, and a seeded source of its parts.

use std::ops::Range;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::generate::word;

/// How many cells a table's row has.
pub const COLUMNS: usize = 3;
/// One sentence on a line, short lines, longer lines, and all on one line.
pub const WRAPS: [Option<usize>; 4] = [None, Some(4), Some(7), Some(usize::MAX)];

#[derive(Clone)]
pub struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
    pub is_deleted: bool,
}

#[derive(Clone)]
pub struct Block {
    pub kind: Kind,
    /// A list's items, a table's rows or a listing's lines. A paragraph has one part.
    pub parts: Vec<Part>,
    /// Neighbouring blocks with the same cover share one quotation or comment.
    pub cover: Cover,
    pub bullet: Bullet,
    /// The words on a line of prose, or `None` for one sentence.
    pub wrap: Option<usize>,
}

#[derive(Clone)]
pub struct Part {
    /// Sentences, or a row's cells.
    pub texts: Vec<String>,
    /// Whether an item is in a list below the last item that is not.
    pub is_nested: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Paragraph,
    List,
    Table,
    Code,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cover {
    Bare,
    Quote,
    Comment,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bullet {
    Usual,
    /// A format with only one kind of bullet takes this for a number.
    Other,
    Number,
}

/// Makes seeded choices, and text in which no word but "the" stands twice.
pub struct Source {
    runner: TestRunner,
    last_word: usize,
}

impl Source {
    pub fn new(runner: TestRunner) -> Source {
        Source {
            runner,
            last_word: 0,
        }
    }

    pub fn number(&mut self, range: Range<usize>) -> usize {
        range.new_tree(&mut self.runner).unwrap().current()
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.number(0..chances) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.number(0..choices.len())]
    }

    /// Three sections. The middle one has a block of this kind, whose index is returned too.
    pub fn document(&mut self, kind: Kind) -> (Vec<Section>, usize) {
        self.last_word = 64;
        let [before, after] = [self.number(0..3), self.number(0..3)];
        let mut middle = vec![Kind::Paragraph; before + 1 + after];
        middle[before] = kind;
        let outer = [Kind::Paragraph];
        let sections = [&outer[..], &middle, &outer].map(|kinds| Section {
            title: self.capitalised(2),
            blocks: kinds.iter().map(|&kind| self.block(kind)).collect(),
            is_deleted: false,
        });
        (sections.into(), before)
    }

    pub fn block(&mut self, kind: Kind) -> Block {
        let count = match kind {
            Kind::Paragraph => 1,
            _ => self.number(3..6),
        };
        Block {
            kind,
            parts: (0..count).map(|_| self.part(kind)).collect(),
            cover: Cover::Bare,
            bullet: Bullet::Usual,
            wrap: self.pick(&WRAPS),
        }
    }

    pub fn part(&mut self, kind: Kind) -> Part {
        let texts = match kind {
            Kind::Paragraph => vec![self.sentence(), self.sentence()],
            Kind::List => vec![self.sentence()],
            Kind::Table => (0..COLUMNS).map(|_| self.word()).collect(),
            Kind::Code => vec![format!("{} = {}(1)", self.word(), self.word())],
        };
        Part {
            texts,
            is_nested: false,
        }
    }

    pub fn sentence(&mut self) -> String {
        let length = self.number(2..6);
        format!("{} the {}.", self.capitalised(length), self.words(2))
    }

    fn capitalised(&mut self, count: usize) -> String {
        let words = self.words(count);
        words[..1].to_uppercase() + &words[1..]
    }

    fn words(&mut self, count: usize) -> String {
        let words: Vec<_> = (0..count).map(|_| self.word()).collect();
        words.join(" ")
    }

    fn word(&mut self) -> String {
        self.last_word += 1;
        word(self.last_word)
    }
}
