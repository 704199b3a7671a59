//! Seeded documents, and seeded edits of them. No word is made twice.

use super::fixture::{Block, Inline, Paragraph, paragraph};

const STYLES: [&str; 3] = ["heading 1", "heading 2", "Quote"];

pub struct Author {
    state: u64,
    /// Each of its words starts with this.
    sign: char,
    made: usize,
    /// Whether it writes tracked changes, which it does for odd seeds.
    tracks: bool,
}

impl Author {
    pub fn new(seed: u64, sign: char) -> Author {
        Author {
            state: seed ^ u64::from(sign) << 32,
            sign,
            made: 0,
            tracks: seed % 2 == 1,
        }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    pub fn document(&mut self) -> Vec<Block> {
        let mut blocks = Vec::from_iter((0..3 + self.below(6)).map(|_| self.block()));
        blocks.push(Block::Paragraph(self.paragraph()));
        blocks
    }

    /// Any edit. The last block stays a paragraph.
    pub fn edit(&mut self, blocks: &mut Vec<Block>) {
        let at = self.below(blocks.len());
        let is_last = at + 1 == blocks.len();
        match (self.below(12), &mut blocks[at..]) {
            (0, _) => blocks.insert(at, self.block()),
            (1, _) if !is_last => drop(blocks.remove(at)),
            (2, _) if !is_last => {
                let moved = blocks.remove(at);
                blocks.insert(self.below(blocks.len()), moved);
            }
            (3, [Block::Paragraph(own), ..]) => {
                let rest = own.content.split_off(self.below(own.content.len() + 1));
                blocks.insert(at + 1, Block::Paragraph(paragraph(rest)));
            }
            (4, [Block::Paragraph(own), Block::Paragraph(next), ..]) => {
                own.content.append(&mut next.content);
                blocks.remove(at + 1);
            }
            (5, _) => blocks.push(Block::Paragraph(self.paragraph())),
            _ => self.edit_block(&mut blocks[at]),
        }
    }

    /// An edit within one block.
    pub fn edit_block(&mut self, block: &mut Block) {
        match block {
            Block::Paragraph(own) => self.edit_paragraph(own),
            Block::Section(header) => self.reword(header),
            Block::Xml(_) => {}
            Block::Table(rows) => {
                let (row, column) = (self.below(rows.len()), self.below(rows[0].len()));
                match self.below(7) {
                    0 => rows.insert(row, self.row(rows[0].len())),
                    1 if rows.len() > 1 => drop(rows.remove(row)),
                    2 => rows
                        .iter_mut()
                        .for_each(|cells| cells.insert(column, self.cell())),
                    3 if rows[0].len() > 1 => {
                        rows.iter_mut().for_each(|cells| drop(cells.remove(column)))
                    }
                    _ => self.edit_paragraph(&mut rows[row][column]),
                }
            }
        }
    }

    fn edit_paragraph(&mut self, own: &mut Paragraph) {
        let at = self.below(own.content.len().max(1));
        match (self.below(9), own.content.get_mut(at)) {
            (0, _) | (_, None) => own.content.insert(at, self.inline()),
            (1, _) => drop(own.content.remove(at)),
            (2, _) => own.style = STYLES.get(self.below(4)).copied(),
            (3, _) => own.list = Some(self.below(4)),
            (4, Some(Inline::Text(text))) => own.content[at] = Inline::Bold(text.clone()),
            (4, Some(Inline::Link(address, _))) => *address = self.address(),
            (_, Some(Inline::Image(grey))) => *grey = grey.wrapping_add(1),
            (_, Some(Inline::Formula(power))) => *power = self.word(),
            (
                _,
                Some(
                    Inline::Text(text)
                    | Inline::Bold(text)
                    | Inline::Footnote(text)
                    | Inline::Link(_, text)
                    | Inline::TextBox(text)
                    | Inline::Inserted(text),
                ),
            ) => self.reword(text),
            _ => own.content.push(Inline::Text(self.sentence())),
        }
    }

    fn reword(&mut self, text: &mut String) {
        let mut words: Vec<String> = text.split(' ').map(str::to_owned).collect();
        let at = self.below(words.len());
        words[at] = self.word();
        *text = words.join(" ");
    }

    fn block(&mut self) -> Block {
        match self.below(12) {
            0 | 1 => {
                let columns = 1 + self.below(3);
                Block::Table((0..1 + self.below(3)).map(|_| self.row(columns)).collect())
            }
            2 => Block::Section(self.sentence()),
            3 => Block::Paragraph(Paragraph::default()),
            _ => Block::Paragraph(self.paragraph()),
        }
    }

    fn row(&mut self, columns: usize) -> Vec<Paragraph> {
        (0..columns).map(|_| self.cell()).collect()
    }

    fn cell(&mut self) -> Paragraph {
        paragraph(Vec::from_iter((0..self.below(3)).map(|_| self.inline())))
    }

    fn paragraph(&mut self) -> Paragraph {
        Paragraph {
            style: STYLES.get(self.below(12)).copied(),
            list: Some(self.below(16)).filter(|&list| list < 4),
            content: (0..1 + self.below(4)).map(|_| self.inline()).collect(),
        }
    }

    fn inline(&mut self) -> Inline {
        match self.below(28) {
            0 | 1 => Inline::Bold(self.sentence()),
            2 | 3 => Inline::Footnote(self.sentence()),
            4 => Inline::Link(self.address(), self.sentence()),
            5 => Inline::Field(format!("REF {}", self.word()), self.word()),
            6 => Inline::Field(format!("CITATION {}", self.word()), self.sentence()),
            7 => Inline::Comment(self.sentence(), self.sentence()),
            8 => Inline::Image(self.below(200) as u8),
            9 => Inline::TextBox(self.sentence()),
            10 => Inline::Formula(self.word()),
            11 => Inline::Bookmark(self.word()),
            12 if self.tracks => Inline::Inserted(self.sentence()),
            13 if self.tracks => Inline::Deleted(self.sentence()),
            // What the notation has to escape, and what breaks a word.
            14 => Inline::Text(
                ["<b> ", "# ", "| ", "&lt; ", "• ", "  ", "é", "</word>"][self.below(8)].to_owned(),
            ),
            _ => Inline::Text(self.sentence()),
        }
    }

    fn address(&mut self) -> String {
        format!("https://example.org/{}", self.word())
    }

    fn sentence(&mut self) -> String {
        let words = Vec::from_iter((0..3 + self.below(7)).map(|_| self.word())).join(" ");
        format!("The {words}. ")
    }

    fn word(&mut self) -> String {
        self.made += 1;
        let letters = [self.made / 676, self.made / 26, self.made]
            .map(|digit| char::from(b'a' + (digit % 26) as u8));
        format!("{}{}", self.sign, String::from_iter(letters))
    }
}
