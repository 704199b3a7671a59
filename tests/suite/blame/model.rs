//! Documents in which each word knows the commit that wrote it, and the edits that writers make.

use proptest::prelude::RngExt;
use proptest::test_runner::TestRunner;

use crate::support::config;

/// As in real prose, a few words make up half of the text, so that chance matches are common.
const COMMON: [&str; 16] = [
    "the", "of", "and", "to", "in", "is", "that", "for", "it", "with", "as", "on", "be", "at",
    "by", "or",
];
const SYLLABLES: [&str; 12] = [
    "ka", "lo", "mi", "ran", "tu", "ves", "no", "dar", "shi", "pel", "go", "zu",
];

pub struct Dice(TestRunner);

#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub commit: usize,
    pub is_emphasised: bool,
}

pub type Sentence = Vec<Word>;
pub type Paragraph = Vec<Sentence>;

#[derive(Clone)]
pub struct Section {
    pub number: usize,
    pub title: Sentence,
    pub paragraphs: Vec<Paragraph>,
}

#[derive(Clone)]
pub struct Chapter {
    pub name: String,
    pub width: usize,
    pub sections: Vec<Section>,
}

/// Makes the edits of one commit.
pub struct Author<'a> {
    pub dice: &'a mut Dice,
    pub commit: usize,
}

impl Dice {
    pub fn new() -> Dice {
        Dice(TestRunner::new(config(1)))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.rng().random_range(0..limit)
    }
}

/// Whether a word is one that an author writes, and so no markup.
pub fn is_written(word: &str) -> bool {
    let word = word.to_lowercase();
    let mut rest = word.as_str();
    while let Some(after) = SYLLABLES.iter().find_map(|own| rest.strip_prefix(own)) {
        rest = after;
    }
    COMMON.contains(&word.as_str()) || rest.is_empty() && word.len() > 3
}

impl Chapter {
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.sections.iter().flat_map(|section| {
            let body = section.paragraphs.iter().flatten().flatten();
            section.title.iter().chain(body)
        })
    }
}

impl Author<'_> {
    pub fn section(&mut self, number: usize) -> Section {
        Section {
            number,
            title: self.several(2, 3, Self::word),
            paragraphs: self.several(2, 3, Self::paragraph),
        }
    }

    /// Changes the words of a section, or their order or their markup.
    pub fn edit(&mut self, section: &mut Section) {
        let paragraphs = &mut section.paragraphs;
        let index = self.dice.below(paragraphs.len());
        let length = paragraphs[index].len();
        let place = self.dice.below(length);
        match self.dice.below(14) {
            0 => paragraphs[index].insert(place, self.sentence()),
            1 => paragraphs[index][place] = self.sentence(),
            2 if length > 1 => drop(paragraphs[index].remove(place)),
            3 => paragraphs.insert(index, self.paragraph()),
            4 if place > 0 => {
                let rest = paragraphs[index].split_off(place);
                paragraphs.insert(index + 1, rest);
            }
            5 if index > 0 => {
                let joined = paragraphs.remove(index);
                paragraphs[index - 1].extend(joined);
            }
            6 if length > 1 => {
                let moved = paragraphs[index].remove(place);
                let target = self.dice.below(paragraphs.len());
                self.put(&mut paragraphs[target], moved);
            }
            _ => self.reword(&mut paragraphs[index][place]),
        }
    }

    /// Changes the files and the order of their text. Only the sections that are `free` lose or gain
    /// a paragraph.
    pub fn restructure(&mut self, book: &mut Vec<Chapter>, free: impl Fn(&Section) -> bool) {
        let (from, to) = (self.dice.below(book.len()), self.dice.below(book.len()));
        let count = book[from].sections.len();
        let place = self.dice.below(count);
        match self.dice.below(7) {
            0 | 1 => book[from].width = 40 + self.dice.below(60),
            2 => book[from].name = format!("renamed{}-{from}", self.commit),
            3 if place > 0 => {
                let part = Chapter {
                    name: format!("part{}", book.len()),
                    width: book[from].width,
                    sections: book[from].sections.split_off(place),
                };
                book.push(part);
            }
            4 if count > 1 => {
                let moved = book[from].sections.remove(place);
                self.put(&mut book[to].sections, moved);
            }
            _ => {
                let target = self.dice.below(book[to].sections.len());
                let source = &book[from].sections[place];
                if source.paragraphs.len() > 1 && free(source) && free(&book[to].sections[target]) {
                    let index = self.dice.below(source.paragraphs.len());
                    let moved = book[from].sections[place].paragraphs.remove(index);
                    self.put(&mut book[to].sections[target].paragraphs, moved);
                }
            }
        }
    }

    /// The first word keeps its place, and so its capital.
    fn reword(&mut self, sentence: &mut Sentence) {
        let place = 1 + self.dice.below(sentence.len() - 1);
        let end = sentence.len().min(place + 1 + self.dice.below(3));
        match self.dice.below(6) {
            0 => drop(sentence.splice(place..place, self.several(1, 4, Self::word))),
            1 if sentence.len() > 6 => drop(sentence.drain(place..end)),
            2 => sentence[place].is_emphasised ^= true,
            // Two changes with one word between them.
            3 if place + 2 < sentence.len() => {
                for index in [place, place + 2] {
                    sentence[index] = self.other_than(&sentence[index..=index]);
                }
            }
            _ => {
                let word = self.other_than(&sentence[place..end]);
                sentence.splice(place..end.min(place + 2), [word]);
            }
        }
    }

    fn other_than(&mut self, words: &[Word]) -> Word {
        loop {
            let word = self.word();
            if words.iter().all(|own| own.text != word.text) {
                return word;
            }
        }
    }

    fn put<T>(&mut self, list: &mut Vec<T>, item: T) {
        list.insert(self.dice.below(list.len() + 1), item);
    }

    fn paragraph(&mut self) -> Paragraph {
        self.several(1, 4, Self::sentence)
    }

    fn sentence(&mut self) -> Sentence {
        self.several(5, 14, Self::word)
    }

    fn word(&mut self) -> Word {
        let text = match self.dice.below(2) {
            0 => COMMON[self.dice.below(COMMON.len())].to_owned(),
            _ => self
                .several(2, 2, |own| SYLLABLES[own.dice.below(SYLLABLES.len())])
                .concat(),
        };
        Word {
            text,
            commit: self.commit,
            is_emphasised: false,
        }
    }

    /// At least `least` things, and fewer than `more` beyond that.
    fn several<T>(&mut self, least: usize, more: usize, make: fn(&mut Self) -> T) -> Vec<T> {
        (0..least + self.dice.below(more))
            .map(|_| make(self))
            .collect()
    }
}
