//! The source views of a file: its changed lines, inline and side by side.

use foldhash::HashSet;

use super::links::{MoveLinks, View};
use super::plain;
use crate::delta::Delta;
use crate::render::notes::Note;
use crate::render::rows::{self, Look, Row, RowKind, Snippet};
use crate::render::{Options, escape};
use crate::span::Side;

pub fn write(delta: &Delta, links: &MoveLinks, options: &Options) -> String {
    let context = options.context.unwrap_or(rows::DEFAULT_CONTEXT);
    let rows = rows::rows(delta, options, context);
    let mut writer = Writer {
        links,
        labelled: HashSet::default(),
        out: String::new(),
    };
    for hunk in rows::hunks(&rows, context) {
        writer.hunk(&rows[hunk.range()]);
    }
    format!("<div class=\"inline\">{}</div>", writer.out)
}

struct Writer<'l> {
    links: &'l MoveLinks,
    /// The moves whose new end has its link already.
    labelled: HashSet<usize>,
    out: String,
}

impl Writer<'_> {
    fn hunk(&mut self, rows: &[Row]) {
        let section = plain(&outline_entry(rows));
        let sentence = escape::html(&rows::sentence(rows));
        self.out +=
            &format!("<div class=\"hunk change\" data-section=\"{section}\"><h4>{sentence}</h4>");
        for row in rows {
            self.row(row);
        }
        self.out += "</div>";
    }

    fn row(&mut self, row: &Row) {
        let class = class(row.kind);
        let [old_number, new_number] = Side::BOTH.map(|side| row.line_number(side));
        let sign = escape::html(row.kind.sign().to_string().trim());
        let all = self.with_links(&row.snippets);
        self.out += &format!(
            "<div class=\"row {class}\"><i>{old_number}</i>\
             <i>{new_number}</i><b>{sign}</b><span>{all}</span></div>\n"
        );
    }

    /// Marked snippets, with a link at each tombstone and before the first text of each move.
    fn with_links(&mut self, snippets: &[Snippet]) -> String {
        let mut html = String::new();
        for snippet in snippets {
            if let Some(number) = snippet.moved
                && self.labelled.insert(number)
            {
                let label = format!("#{number}");
                html += &self.links.link(View::Source, number, Side::New, &label);
            }
            if let Look::Tombstone(number) = snippet.look {
                let label = escape::html(&snippet.text);
                html += &self.links.link(View::Source, number, Side::Old, &label);
            } else {
                html += &marked(snippet);
            }
        }
        html
    }
}

/// Names a hunk in the outline: by the section that it moves, or else by the one that it is in.
fn outline_entry(rows: &[Row]) -> String {
    let first_note = rows.iter().flat_map(|row| &row.notes).next();
    if let Some(Note::Move(moved)) = first_note
        && let Some(title) = &moved.section
    {
        return match moved.end {
            Side::Old => format!("{title} (was here)"),
            Side::New => format!("{title} (now here)"),
        };
    }
    let title = rows.iter().find_map(|row| row.path.as_deref()?.last());
    title.map_or("Start", String::as_str).to_owned()
}

fn class(kind: RowKind) -> &'static str {
    match kind {
        RowKind::Context => "context",
        RowKind::Changed => "changed",
        RowKind::Deleted => "deleted",
        RowKind::Inserted => "inserted",
        RowKind::Left => "left",
        RowKind::Arrived => "arrived",
    }
}

/// A snippet in the element for its look. A tombstone is shown only as a link.
fn marked(snippet: &Snippet) -> String {
    let text = escape::html(&snippet.text);
    match snippet.look {
        Look::Deleted => format!("<del>{text}</del>"),
        Look::Inserted => format!("<ins>{text}</ins>"),
        Look::Tombstone(_) => String::new(),
        _ if snippet.moved.is_some() => format!("<mark>{text}</mark>"),
        _ => text,
    }
}
