//! Writes a story in the notation that [`syntax`](super::syntax) parses, and tells each unit where
//! it stands there.
//!
//! In the accepted view the tags are for people. In the exact one they hold keys, by which
//! [`rebuild`](super::rebuild) finds the units again.

use foldhash::HashSet;

use super::definitions::{Definitions, Outline};
use super::spelling::{self, Spelling, push_tag, push_text};
use super::story::{Content, Detail, Format, Kind, Label, Nest, Story, Unit, View, each_unit};
use super::syntax::{BULLET, MARK, NUMBER};
use super::{fields, words};
use crate::span::Span;

/// The text of a document's body. Some of its texts are cut in two, and all units get their spans.
pub fn write(body: &mut Story, definitions: &Definitions, view: View) -> String {
    let targets = targets(body);
    let mut writer = Writer {
        out: String::new(),
        definitions,
        spelling: Spelling {
            view,
            targets: &targets,
            default_style: &definitions.default_style,
            paragraph_style: &definitions.default_style,
            is_in_link: false,
            is_in_table: false,
            has_complex_script: false,
        },
    };
    writer.blocks(body, "\n\n");
    if !writer.out.is_empty() {
        writer.out.push('\n');
    }
    writer.out
}

/// All that may name a bookmark: the anchors of links, and the words of fields' codes.
fn targets(body: &[Unit]) -> HashSet<String> {
    let mut targets = HashSet::default();
    each_unit(body, &mut |unit| {
        let Some(shell) = unit.nest().map(|nest| &nest.shell) else {
            return;
        };
        targets.extend(shell.element.get("w:anchor").map(str::to_owned));
        if let (Kind::Field, Some(code)) = (shell.kind, shell.label.details.first()) {
            targets.extend(code.value.split([' ', '"']).map(str::to_owned));
        }
    });
    targets
}

struct Writer<'d> {
    out: String,
    definitions: &'d Definitions,
    spelling: Spelling<'d>,
}

impl Writer<'_> {
    fn blocks(&mut self, story: &mut Story, between: &str) {
        self.prepare(story);
        let mut is_first = true;
        for block in story.split_inclusive_mut(|unit| unit.is_mark()) {
            // Tables and the like stand before the paragraph's own units.
            let own = block
                .iter()
                .position(|unit| !unit.is_block() && !unit.is_marker());
            let own = own.unwrap_or(block.len());
            let last_block = block[..own].iter().rposition(Unit::is_block);
            let (before, paragraph) = block.split_at_mut(last_block.map_or(0, |last| last + 1));
            for unit in before
                .iter_mut()
                .filter(|unit| unit.is_block() && !unit.is_passenger())
            {
                self.part(&mut is_first, between);
                self.unit(unit, between);
            }
            if paragraph.iter().any(|unit| !unit.is_marker()) {
                self.part(&mut is_first, between);
                self.paragraph(paragraph);
            }
        }
    }

    fn part(&mut self, is_first: &mut bool, between: &str) {
        if !std::mem::take(is_first) {
            self.out.push_str(between);
        }
    }

    /// Cuts the texts of a story where the notation needs it.
    fn prepare(&self, story: &mut Story) {
        words::isolate_signs(story);
        if self.spelling.view == View::Accepted {
            words::isolate_broken_words(story);
        }
    }

    fn paragraph(&mut self, units: &mut [Unit]) {
        let start = self.out.len();
        let has_mark = units.last().is_some_and(Unit::is_mark);
        let (content, mark) = units.split_at_mut(units.len() - usize::from(has_mark));
        let outline = mark
            .first()
            .and_then(|own| self.definitions.outline(&own.format.properties));
        self.prefix(outline);
        let around = self.spelling.has_complex_script;
        self.spelling.has_complex_script = words::has_complex_script(content);
        let text_start = self.out.len();
        self.inline(content, true);
        let is_empty = self.out.len() == text_start;
        for mark in mark {
            let details = self.spelling.of_paragraph(&mark.format, outline, is_empty);
            // In a merge, a space at the end of a line could pass for layout.
            let is_needed = self.out.len() == start || self.spelling.view == View::Exact;
            if is_needed || !details.is_empty() {
                self.out.push_str(if is_empty { "" } else { " " });
                push_tag(&mut self.out, MARK, &details, false);
            }
            mark.span = Span::at(self.out.len());
        }
        self.spelling.has_complex_script = around;
    }

    fn prefix(&mut self, outline: Option<Outline>) {
        let (sign, level) = match outline {
            None => return,
            Some(Outline::Heading(level)) => ("#", level),
            Some(Outline::Bullet(level)) => (BULLET, level),
            Some(Outline::Number(level)) => (NUMBER, level),
        };
        self.out += &sign.repeat(level.into());
        self.out.push(' ');
    }

    /// Writes units within a paragraph. Neighbours with one format share one pair of tags.
    fn inline(&mut self, units: &mut [Unit], starts_paragraph: bool) {
        let start = self.out.len();
        let mut open: Vec<Detail> = Vec::new();
        let mut index = 0;
        while index < units.len() {
            if self.spelling.is_silent(&units[index]) {
                units[index].span = Span::at(self.out.len());
                index += 1;
                continue;
            }
            // A marker has no format, and need not interrupt that of its neighbours.
            if !units[index].is_marker() {
                let wanted = self.spelling.of_run(&units[index]);
                self.change_format(&mut open, wanted);
            }
            let broken = words::broken_word(&units[index..], &self.spelling);
            if let Some(length) = broken {
                self.broken_word(&mut units[index..index + length], &open);
            } else if let Content::Text(text) = &units[index].content {
                let at = self.out.len();
                let is_first = starts_paragraph && at == start;
                self.spelling
                    .push_unit(&mut self.out, text, is_first, &units[index + 1..]);
                units[index].span = Span::new(at, self.out.len());
            } else {
                self.unit(&mut units[index], "\n");
            }
            index += broken.unwrap_or(1);
        }
        self.change_format(&mut open, Vec::new());
    }

    fn change_format(&mut self, open: &mut Vec<Detail>, wanted: Vec<Detail>) {
        if *open == wanted {
            return;
        }
        if !open.is_empty() {
            self.end_tag(spelling::format_tag(open, self.spelling.view).0);
        }
        if !wanted.is_empty() {
            let (name, details) = spelling::format_tag(&wanted, self.spelling.view);
            push_tag(&mut self.out, name, details, false);
        }
        *open = wanted;
    }

    /// Writes a word's letters together, so that it stays one word whatever happens within it. Its
    /// tag says what does, and the objects that stand in it follow it.
    fn broken_word(&mut self, units: &mut [Unit], around: &[Detail]) {
        let details = words::describe(units, around, &self.spelling);
        push_tag(&mut self.out, "word", &details, false);
        for unit in units.iter_mut() {
            let start = self.out.len();
            if let Content::Text(letters) = &unit.content {
                self.out.push_str(letters);
            }
            unit.span = Span::new(start, self.out.len());
        }
        self.end_tag("word");
        for unit in units {
            if unit.label().is_some()
                && !self.spelling.is_silent(unit)
                && words::sign_of(unit).is_none()
            {
                self.unit(unit, "\n");
            }
        }
    }

    /// Writes any unit but a text. `between` parts the blocks of the story that it stands in.
    fn unit(&mut self, unit: &mut Unit, between: &str) {
        let start = self.out.len();
        let sign = words::sign_of(unit).filter(|_| self.spelling.view == View::Accepted);
        match &mut unit.content {
            _ if let Some(sign) = sign => self.out.push(sign),
            Content::Text(_) => {}
            Content::Mark => self.inner_mark(&unit.format),
            Content::Object(object) => self.object(&object.label),
            Content::Nest(nest) => self.nest(nest, between),
        }
        unit.span = Span::new(start, self.out.len());
    }

    /// The end of a paragraph within a field.
    fn inner_mark(&mut self, format: &Format) {
        let details = self.spelling.of_paragraph(format, None, false);
        push_tag(&mut self.out, MARK, &details, false);
    }

    fn object(&mut self, label: &Label) {
        let has_text = self.spelling.view == View::Accepted && !label.text.is_empty();
        push_tag(
            &mut self.out,
            label.name,
            &self.spelling.of_label(label),
            !has_text,
        );
        if has_text {
            push_text(&mut self.out, &label.text);
            self.end_tag(label.name);
        }
    }

    fn nest(&mut self, nest: &mut Nest, between: &str) {
        let Nest { shell, story, .. } = nest;
        let (name, details) = (shell.label.name, self.spelling.of_label(&shell.label));
        let around = self.spelling;
        self.spelling.enter(shell);
        match shell.kind {
            Kind::Row => self.row(story, &details),
            Kind::Cell => {
                self.out.push_str("| ");
                self.leading_tag(name, &details);
                self.closed_blocks(story);
                self.out.push(' ');
            }
            Kind::Field if fields::is_computed(shell) => {
                push_tag(&mut self.out, name, &details, true)
            }
            Kind::Section if story.is_empty() => push_tag(&mut self.out, name, &details, true),
            kind => {
                push_tag(&mut self.out, name, &details, false);
                self.content(kind, story, between);
                self.end_tag(name);
            }
        }
        self.spelling = around;
    }

    fn content(&mut self, kind: Kind, story: &mut Story, between: &str) {
        if kind.ends_in_mark() {
            self.closed_blocks(story);
        } else if kind.is_block() {
            self.out.push('\n');
            self.blocks(story, if kind == Kind::Group { between } else { "\n" });
            self.out.push('\n');
        } else {
            self.prepare(story);
            self.inline(story, false);
        }
    }

    /// The blocks of a cell, a note or the like. One empty paragraph is written as nothing.
    fn closed_blocks(&mut self, story: &mut Story) {
        let start = self.out.len();
        self.blocks(story, "\n");
        if self.spelling.view == View::Accepted && self.out[start..] == format!("<{MARK}>") {
            self.out.truncate(start);
            for unit in story {
                unit.span = Span::at(start);
            }
        }
    }

    fn row(&mut self, cells: &mut Story, details: &[Detail]) {
        self.leading_tag("row", details);
        for cell in cells.iter_mut().filter(|unit| !unit.is_marker()) {
            self.unit(cell, "\n");
        }
        self.out.push('|');
    }

    fn leading_tag(&mut self, name: &str, details: &[Detail]) {
        if !details.is_empty() {
            push_tag(&mut self.out, name, details, true);
            self.out.push(' ');
        }
    }

    fn end_tag(&mut self, name: &str) {
        self.out.extend(["</", name, ">"]);
    }
}
