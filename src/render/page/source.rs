//! The rows of a file as HTML. The style sheet shows the same elements inline or side by side.

use foldhash::HashSet;

use super::links::{MoveLinks, View};
use crate::delta::Delta;
use crate::render::notes::Note;
use crate::render::rows::{self, Look, Row, RowKind, Snippet};
use crate::render::{Options, counted, escape};
use crate::span::{Side, Span};

/// Of an unchanged stretch, this many rows at each end can be unfolded. That is a few screens, and
/// keeps the page for a small change to a book small.
const FOLDED_ROWS: usize = 150;

/// The hunks of a delta, with the unchanged rows between them folded.
pub fn write(delta: &Delta, links: &MoveLinks, options: &Options) -> String {
    let rows = rows::rows(delta, options, FOLDED_ROWS);
    let context = options.context.unwrap_or(rows::DEFAULT_CONTEXT);
    let mut writer = Writer {
        links,
        labelled: HashSet::default(),
        out: String::new(),
    };
    let mut at = 0;
    for hunk in rows::hunks(&rows, context) {
        writer.fold(&rows[at..hunk.start()]);
        writer.hunk(&rows[hunk.range()]);
        at = hunk.end();
    }
    writer.fold(&rows[at..]);
    writer.out
}

struct Writer<'l> {
    links: &'l MoveLinks,
    /// The moves whose new end has its link already.
    labelled: HashSet<usize>,
    out: String,
}

impl Writer<'_> {
    fn fold(&mut self, rows: &[Row]) {
        let Some(lines) = rows.iter().map(|row| row.lines.new).reduce(Span::union) else {
            return;
        };
        let summary = counted(lines.len(), "unchanged line");
        self.out += &format!("<details class=\"fold\"><summary>{summary}</summary>");
        for row in rows {
            self.row(row);
        }
        self.out += "</details>";
    }

    fn hunk(&mut self, rows: &[Row]) {
        let section = escape::html(&escape::line(&outline_entry(rows)));
        let sentence = escape::html(&rows::sentence(rows));
        self.out += &format!(
            "<div class=\"hunk change\" tabindex=\"-1\" data-section=\"{section}\"><h4>{sentence}</h4>"
        );
        for row in rows {
            self.row(row);
        }
        self.out += "</div>";
    }

    /// Writes a row's old half, which only the side-by-side view shows, and then all of it.
    fn row(&mut self, row: &Row) {
        if row.after_gap {
            self.out += "<div class=\"gap\">⋮</div>";
        }
        let class = class(row.kind);
        let [old_number, new_number] = Side::BOTH.map(|side| row.line_number(side));
        let old: String = row.half(Side::Old).iter().map(marked).collect();
        let sign = escape::html(row.kind.sign().to_string().trim());
        let all = self.with_links(&row.snippets);
        self.out += &format!(
            "<div class=\"row {class}\"><i>{old_number}</i><span class=\"old\">{old}</span>\
             <i>{new_number}</i><b>{sign}</b><span class=\"all\">{all}</span></div>\n"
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
    title.map_or("(top)", String::as_str).to_owned()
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
