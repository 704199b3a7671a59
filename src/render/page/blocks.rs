//! The blocks of a revision as HTML, from a fixed set of tags. A document's own tags and
//! attributes never reach the page.

use super::folds::{self, Fold, Folds};
use super::plain;
use super::text::TextWriter;
use crate::reading::{Alignment, Role};
use crate::render::revision::{Ink, MarkedBlock, Revision};
use crate::tree::excerpt;

/// How much of a heading names its section in the outline.
const TITLE_CHARS: usize = 60;

pub fn write(revision: &Revision, folds: &Folds, text: TextWriter<'_>) -> String {
    let levels = revision.blocks.iter().filter_map(|block| match block.role {
        Role::Heading(level @ 1..) => Some(level),
        _ => None,
    });
    let mut writer = BlockWriter {
        revision,
        folds,
        text,
        top_level: levels.min().unwrap_or(1),
        section: Some("Start".to_owned()),
        is_in_change: false,
        out: String::new(),
    };
    writer.remarks(&revision.blocks[0]);
    writer.blocks_below(0);
    writer.out
}

struct BlockWriter<'w> {
    revision: &'w Revision,
    folds: &'w Folds,
    text: TextWriter<'w>,
    /// The level of the highest heading, which is shown as the first.
    top_level: u8,
    /// The title of the current section, until its first change has taken it for the outline.
    section: Option<String>,
    /// Whether the block being written is part of a change that has been counted.
    is_in_change: bool,
    out: String,
}

impl BlockWriter<'_> {
    fn blocks_below(&mut self, container: usize) {
        let blocks = folds::shown_below(self.revision, container);
        let mut at = 0;
        for fold in self.folds.get(&container).into_iter().flatten() {
            self.sequence(container, &blocks[at..fold.range.start]);
            self.fold(container, fold, &blocks[fold.range.clone()]);
            at = fold.range.end;
        }
        self.sequence(container, &blocks[at..]);
    }

    /// Writes neighbours. Those that came, went or moved together are one change.
    fn sequence(&mut self, container: usize, blocks: &[usize]) {
        let was_in_change = self.is_in_change;
        let mut last_ink = None;
        for &id in blocks {
            let block = &self.revision.blocks[id];
            self.is_in_change = was_in_change || block.ink.is_some() && block.ink == last_ink;
            last_ink = block.ink;
            let [open, close] = self.slot(container, &block.role);
            self.out += &open;
            self.block(container, id);
            self.out += &close;
        }
        self.is_in_change = was_in_change;
    }

    /// The tags that let a list or a table hold something that is no item, row or cell.
    fn slot(&self, container: usize, role: &Role) -> [String; 2] {
        let tags = match (&self.revision.blocks[container].role, role) {
            (_, Role::Item(_) | Role::Term | Role::Definition | Role::Row | Role::Cell(_))
            | (Role::Table, Role::Caption) => ["", ""],
            (Role::List(_), _) => ["<li class=\"bare\">", "</li>"],
            (Role::Terms, _) => ["<dd class=\"bare\">", "</dd>"],
            (Role::Row, _) => ["<td>", "</td>"],
            (Role::Table, _) => {
                // The first rows tell the width, so that a slot costs no walk over a long table.
                let rows = self.revision.below(container).take(3);
                let columns = rows.map(|row| self.revision.below(row).count()).max();
                let open = format!(
                    "<tr class=\"bare\"><td colspan=\"{}\">",
                    columns.unwrap_or(1).max(1)
                );
                return [open, "</td></tr>".to_owned()];
            }
            _ => ["", ""],
        };
        tags.map(str::to_owned)
    }

    fn fold(&mut self, container: usize, fold: &Fold, blocks: &[usize]) {
        let role = &self.revision.blocks[container].role;
        let label = plain(&fold.label);
        let [open, close] = self.slot(container, &Role::Paragraph);
        if !fold.is_included {
            self.out += &format!(
                "{open}<p class=\"fold omitted\">{label} (left out to keep the page small)</p>{close}"
            );
            return;
        }
        let details = format!("{open}<details class=\"fold\"><summary>{label}</summary>");
        // Rows have to stay in their table, and the style sheet hides the body that follows. Each
        // body ends where the next one starts.
        let [before, after] = match role {
            Role::Table => [
                format!("<tbody class=\"folding\">{details}</details>{close}<tbody>"),
                "<tbody>".to_owned(),
            ],
            Role::List(_) | Role::Terms => {
                let tag = self.tag(role);
                [
                    format!("{details}<{tag}>"),
                    format!("</{tag}></details>{close}"),
                ]
            }
            _ => [details, "</details>".to_owned()],
        };
        self.out += &before;
        self.sequence(container, blocks);
        self.out += &after;
    }

    fn block(&mut self, container: usize, id: usize) {
        let block = &self.revision.blocks[id];
        if let Role::Heading(_) = block.role {
            self.section = Some(excerpt(&self.revision.words(id), TITLE_CHARS));
        }
        let was_in_change = self.is_in_change;
        let tag = match block.role {
            Role::Caption if self.revision.blocks[container].role == Role::Table => "caption",
            _ => self.tag(&block.role),
        };
        let start_tag = format!("<{tag}{}>", self.attributes(block));
        // A list of terms and a table take nothing between their parts.
        let holds_its_notes = matches!(tag, "dt" | "caption") || !block.role.holds_text();
        if !holds_its_notes {
            self.remarks(block);
        }
        self.out += &start_tag;
        if holds_its_notes {
            self.remarks(block);
        }
        self.title(&block.role);
        if block.role.holds_text() {
            self.text.write(self.revision, block, &mut self.out);
        }
        if holds_its_notes {
            self.blocks_below(id);
        }
        self.out += &format!("</{tag}>");
        if !holds_its_notes {
            self.blocks_below(id);
        }
        self.is_in_change = was_in_change;
    }

    fn tag(&self, role: &Role) -> &'static str {
        match role {
            Role::Heading(0) => "h4",
            Role::Heading(level) => {
                let tags = ["h1", "h2", "h3", "h4", "h5", "h6"];
                tags[usize::from(level - self.top_level).min(tags.len() - 1)]
            }
            Role::Paragraph | Role::Verse | Role::Caption => "p",
            Role::Code => "pre",
            Role::List(Some(_)) => "ol",
            Role::List(None) => "ul",
            Role::Item(_) => "li",
            Role::Terms => "dl",
            Role::Term => "dt",
            Role::Definition => "dd",
            Role::Quote => "blockquote",
            Role::Figure => "figure",
            Role::Table => "table",
            Role::Row => "tr",
            Role::Cell(shape) if shape.is_header => "th",
            Role::Cell(_) => "td",
            Role::Document | Role::Callout(_) | Role::Footnote(_) | Role::Aside(_) => "div",
        }
    }

    /// A block's attributes. If it starts a change, the script finds it by them.
    fn attributes(&mut self, block: &MarkedBlock) -> String {
        let mut attributes = match block.role {
            Role::Item(Some(number)) => format!(" value=\"{number}\""),
            Role::Cell(shape) if shape.columns > 1 || shape.rows > 1 => {
                format!(" colspan=\"{}\" rowspan=\"{}\"", shape.columns, shape.rows)
            }
            _ => String::new(),
        };
        let mut classes = Vec::from_iter(class(&block.role));
        classes.extend(block.ink.map(|ink| match ink {
            Ink::Inserted => "added",
            Ink::Deleted => "removed",
            Ink::Moved => "moved",
        }));
        let is_one_change =
            block.ink.is_some() || block.role.holds_text() || block.role == Role::Row;
        if block.is_changed && is_one_change && !self.is_in_change {
            self.is_in_change = true;
            classes.push("change");
            if let Some(title) = self.section.take() {
                attributes += &format!(" data-section=\"{}\"", plain(&title));
            }
        }
        if !classes.is_empty() {
            attributes += &format!(" class=\"{}\"", classes.join(" "));
        }
        attributes
    }

    /// The words that open a callout, a footnote or an aside.
    fn title(&mut self, role: &Role) {
        let title = match role {
            Role::Callout(title) | Role::Footnote(title) => title,
            Role::Aside(title) => *title,
            _ => "",
        };
        if !title.is_empty() {
            self.out += &format!("<b class=\"title\">{}</b>", plain(title));
        }
    }

    fn remarks(&mut self, block: &MarkedBlock) {
        for remark in &block.remarks {
            self.out += &format!("<aside>{}</aside>", plain(remark));
        }
    }
}

fn class(role: &Role) -> Option<&'static str> {
    match role {
        Role::Cell(shape) if shape.alignment == Alignment::Centre => Some("centre"),
        Role::Cell(shape) if shape.alignment == Alignment::End => Some("end"),
        Role::Verse => Some("verse"),
        Role::Caption => Some("caption"),
        Role::Callout(_) => Some("callout"),
        Role::Footnote(_) => Some("footnote"),
        Role::Aside(_) => Some("unseen"),
        _ => None,
    }
}
