//! The source views of a file: its changed lines, inline and side by side.

use foldhash::HashSet;

use super::links::{MoveLinks, View};
use super::plain;
use crate::delta::Delta;
use crate::render::notes::Note;
use crate::render::rows::{self, LinePair, Look, Row, RowKind, Snippet};
use crate::render::{Options, escape};
use crate::span::Side;

pub fn write(delta: &Delta, links: &MoveLinks, options: &Options) -> String {
    let context = options.context.unwrap_or(rows::DEFAULT_CONTEXT);
    let mut html = String::new();
    // Of a file that came or went there is nothing to set beside it.
    if Side::BOTH
        .iter()
        .all(|&side| !delta.trees()[side].text().is_empty())
    {
        let mut writer = Writer::new(links, View::Split);
        for hunk in rows::paired_hunks(delta, options, context) {
            writer.start_hunk(hunk.notes.first(), &hunk.path, &hunk.sentence());
            hunk.pairs.iter().for_each(|pair| writer.pair(pair));
            writer.out += "</div>";
        }
        html += &format!("<div class=\"split\">{}</div>", writer.out);
    }
    let rows = rows::rows(delta, options, context);
    let mut writer = Writer::new(links, View::Inline);
    for hunk in rows::hunks(&rows, context) {
        let hunk = &rows[hunk.range()];
        let note = hunk.iter().flat_map(|row| &row.notes).next();
        let path = hunk.iter().find_map(|row| row.path.as_deref());
        writer.start_hunk(note, path.unwrap_or_default(), &rows::sentence(hunk));
        hunk.iter()
            .for_each(|row| writer.row(&rows::shortened(row)));
        writer.out += "</div>";
    }
    html + &format!("<div class=\"inline\">{}</div>", writer.out)
}

struct Writer<'l> {
    links: &'l MoveLinks,
    view: View,
    /// The ends of moves that have their link already.
    labelled: HashSet<(usize, Side)>,
    out: String,
}

impl<'l> Writer<'l> {
    fn new(links: &'l MoveLinks, view: View) -> Writer<'l> {
        Writer {
            links,
            view,
            labelled: HashSet::default(),
            out: String::new(),
        }
    }

    fn start_hunk(&mut self, first_note: Option<&Note>, path: &[String], sentence: &str) {
        let section = plain(&outline_entry(first_note, path));
        let sentence = escape::html(sentence);
        self.out +=
            &format!("<div class=\"hunk change\" data-section=\"{section}\"><h4>{sentence}</h4>");
    }

    fn row(&mut self, row: &Row) {
        let [old, new] = Side::BOTH.map(|side| row.line_number(side));
        let sign = escape::html(row.kind.sign().to_string().trim());
        let text = self.snippets(&row.snippets, Side::New);
        let class = class(row.kind);
        self.out +=
            &format!("<p{class}><i>{old}</i><i>{new}</i><b>{sign}</b><span>{text}</span></p>\n");
    }

    fn pair(&mut self, pair: &LinePair) {
        self.out += &format!("<p{}>", class(pair.kind));
        for side in Side::BOTH {
            let (number, text) = match &pair.lines[side] {
                Some(line) => (line.number.to_string(), self.snippets(&line.snippets, side)),
                None => Default::default(),
            };
            self.out += &format!("<i>{number}</i><span>{text}</span>");
        }
        self.out += "</p>\n";
    }

    /// Marked snippets, with a link at each tombstone and before the first text of each move.
    fn snippets(&mut self, snippets: &[Snippet], end: Side) -> String {
        let mut html = String::new();
        for snippet in snippets {
            if let Some(number) = snippet.moved
                && self.labelled.insert((number, end))
            {
                html += &self
                    .links
                    .link(self.view, number, end, &format!("#{number}"));
            }
            let text = escape::html(&snippet.text);
            html += &match snippet.look {
                Look::Deleted => format!("<del>{text}</del>"),
                Look::Inserted => format!("<ins>{text}</ins>"),
                Look::Tombstone(number) => self.links.link(self.view, number, Side::Old, &text),
                Look::Cut | Look::Formatting => format!("<small>{text}</small>"),
                Look::Plain if snippet.moved.is_some() => format!("<mark>{text}</mark>"),
                Look::Plain => text,
            };
        }
        html
    }
}

/// Names a hunk in the outline: by the section that it moves, or else by the one that it is in.
fn outline_entry(first_note: Option<&Note>, path: &[String]) -> String {
    if let Some(Note::Move(moved)) = first_note
        && let Some(title) = &moved.section
    {
        return match moved.end {
            Side::Old => format!("{title} (was here)"),
            Side::New => format!("{title} (now here)"),
        };
    }
    path.last().map_or("Start", String::as_str).to_owned()
}

/// A row that is marked as a whole needs no line through or under its text.
fn class(kind: RowKind) -> &'static str {
    match kind {
        RowKind::Context | RowKind::Changed => "",
        _ => " class=\"whole\"",
    }
}
