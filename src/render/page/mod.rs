//! One self-contained web page.
//!
//! A document's text only ever enters it escaped, and a content security policy lets the page run its
//! own script and style and load nothing.

mod formatted;

use std::hash::BuildHasher;

use sha2::{Digest, Sha256};

use super::rows::{self, Piece, Role, Row, RowKind};
use super::{Options, counted, escape, inline, notes, side_by_side, stat, title};
use crate::compare::{Report, Verdict};
use crate::span::{Pair, Side, Span};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const CONTROLS: &str = include_str!("controls.html");
/// Of an unchanged stretch, this many rows at each end can be unfolded.
const FOLDED_ROWS: usize = 150;

/// The page around what [`commit`] and [`file`] made.
pub fn whole(title: &str, body: &[u8]) -> Vec<u8> {
    let (title, body) = (
        escape::html(&escape::line(title)),
        if body.is_empty() {
            b"<p class=\"empty\">No changes.</p>"
        } else {
            body
        },
    );
    let head: String = format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'sha256-{}'; script-src 'sha256-{}'; base-uri 'none'; form-action 'none'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n<style>{STYLE}</style></head>\n\
         <body data-view=\"inline\"><header><h1>{title}</h1>\n{CONTROLS}</header>\n\
         <nav aria-label=\"Changed sections\"><details open><summary>Changed sections</summary><ol id=\"outline\"></ol></details></nav>\n<main>\n",
        base64_digest(STYLE),
        base64_digest(SCRIPT)
    );
    [
        head.as_bytes(),
        body,
        format!("</main>\n<script>{SCRIPT}</script></body></html>\n").as_bytes(),
    ]
    .concat()
}

/// The heading of a commit, to go before its files.
pub fn commit(id: &str, author: &str, date: &str, message: &str) -> String {
    let safe = |text: &str| escape::html(escape::lines(text).trim_end());
    let (subject, body) = message
        .trim()
        .split_once('\n')
        .unwrap_or((message.trim(), ""));
    format!(
        "<div class=\"commit\"><h2>{}</h2><p class=\"about\">{} · {} · <code>{}</code></p><p class=\"message\">{}</p></div>\n",
        safe(subject),
        safe(author),
        safe(date),
        safe(&id[..id.len().min(10)]),
        safe(body.trim())
    )
}

pub fn file(report: &Report, options: &Options) -> String {
    let mut facts: Vec<String> = notes::of_file(report);
    let (verdict, mut body) = (report.verdict(), String::new());
    match &report.text {
        None => facts.extend((verdict == Verdict::Content).then(|| "binary file".to_owned())),
        Some(text) => {
            facts.extend((verdict == Verdict::Content).then(|| stat::summary(&text.delta)));
            facts.extend(
                notes::of_formatting(report, text).map(|line| format!("formatting: {line}")),
            );
            facts.extend(report.fallback.as_ref().map(|_| notes::of_format(report)));
            if verdict == Verdict::Content || options.show_formatting {
                let ends = Ends::new(report);
                body = format!(
                    "<div class=\"source\">{}</div>",
                    source(
                        &rows::rows(&text.delta, options, FOLDED_ROWS),
                        options.context.unwrap_or(inline::CONTEXT),
                        &ends
                    )
                );
                if report.fallback.is_none()
                    && report.file.format().is_structured()
                    && report.file.paths.new.is_some()
                {
                    body += &format!(
                        "<div class=\"formatted\">{}</div>",
                        formatted::write(&text.delta, &ends)
                    );
                }
            }
        }
    }
    format!(
        "<section class=\"file\"><h3>{}</h3><p class=\"about\">{}</p>{body}</section>\n",
        escape::html(&title(report)),
        escape::html(&facts.join(" · "))
    )
}

/// Names the moves of a file so that the two ends of each, in whichever file, have the same name.
struct Ends(Vec<String>);

impl Ends {
    fn new(report: &Report) -> Ends {
        let mut names: Vec<(usize, String)> = Vec::new();
        for (text, relocation) in report.text.iter().flat_map(|text| {
            text.delta
                .relocations
                .iter()
                .map(move |relocation| (text, relocation))
        }) {
            let trees = text.delta.trees_of(relocation);
            let identity = Side::BOTH.map(|side| {
                (
                    relocation.spans[side],
                    trees[side][crate::tree::NodeId::ROOT].hash,
                )
            });
            names.push((
                relocation.number,
                format!(
                    "m{:x}",
                    foldhash::fast::FixedState::default().hash_one(identity)
                ),
            ));
        }
        names.sort();
        Ends(
            names
                .into_iter()
                .filter(|&(number, _)| number > 0)
                .map(|(_, name)| name)
                .collect(),
        )
    }

    /// A link from one end of a move to the other. `view` keeps the ids of the page's views apart.
    fn link(&self, view: char, number: usize, end: Side, text: &str) -> String {
        let name: &str = self
            .0
            .get(number.wrapping_sub(1))
            .map_or("", String::as_str);
        format!(
            "<a class=\"move\" id=\"{view}{name}-{}\" href=\"#{view}{name}-{}\">{text}</a>",
            end as u8,
            end.other() as u8
        )
    }
}

fn source(rows: &[Row], context: usize, ends: &Ends) -> String {
    let (mut out, mut at): (String, usize) = (String::new(), 0);
    let mut labelled: Vec<bool> = vec![false; ends.0.len() + 1];
    let mut lines = |rows: &[Row]| {
        rows.iter()
            .map(|row| line(row, ends, &mut labelled))
            .collect::<String>()
    };
    for hunk in rows::hunks(rows, context)
        .into_iter()
        .chain([Span::at(rows.len())])
    {
        let folded: &[Row] = &rows[at..hunk.start()];
        if let Some(count) = folded
            .iter()
            .map(|row| row.lines.new)
            .reduce(Span::cover)
            .map(Span::len)
        {
            out += &format!(
                "<details class=\"fold\"><summary>{}</summary>{}</details>",
                counted(count, "unchanged line"),
                lines(folded)
            );
        }
        if !hunk.is_empty() {
            let rows: &[Row] = &rows[hunk.range()];
            let (section, heading) = (
                escape::html(&escape::line(&outline_entry(rows))),
                escape::html(&rows::header(rows).1),
            );
            out += &format!(
                "<div class=\"hunk change\" tabindex=\"-1\" data-section=\"{section}\"><h4>{heading}</h4>{}</div>",
                lines(rows)
            );
        }
        at = hunk.end();
    }
    out
}

/// Names a hunk in the outline: by the section that it moves, or else the one that it is in.
fn outline_entry(rows: &[Row]) -> String {
    match rows.iter().flat_map(|row| &row.notes).next() {
        Some(notes::Note::Move(notes::MoveEnd {
            section: Some(title),
            end,
            ..
        })) => {
            format!("{title} ({})", Pair::new("was here", "now here")[*end])
        }
        _ => rows
            .iter()
            .find_map(|row| row.path.as_deref()?.last().cloned())
            .unwrap_or_else(|| "(top)".to_owned()),
    }
}

fn line(row: &Row, ends: &Ends, labelled: &mut [bool]) -> String {
    let number = |side: Side| {
        if row.lines[side].is_empty() {
            String::new()
        } else {
            (row.lines[side].start() + 1).to_string()
        }
    };
    let old: String = side_by_side::half(row, &row.pieces, Side::Old)
        .iter()
        .map(marked)
        .collect();
    let mut all: String = String::new();
    for piece in &row.pieces {
        if let Some(number) = piece.moved.filter(|&number| {
            labelled
                .get_mut(number)
                .is_some_and(|done| !std::mem::replace(done, true))
        }) {
            all += &ends.link('s', number, Side::New, &format!("#{number}"));
        }
        let tombstone: Option<usize> = piece
            .text
            .strip_prefix('#')
            .and_then(|rest| rest.split(' ').next()?.parse().ok())
            .filter(|_| piece.role == Role::Tombstone);
        all += &tombstone.map_or_else(
            || marked(piece),
            |number| ends.link('s', number, Side::Old, &escape::html(&piece.text)),
        );
    }
    let class: String = format!("{:?}", row.kind).to_lowercase();
    let gap: &str = if row.after_gap {
        "<div class=\"gap\">⋮</div>"
    } else {
        ""
    };
    let sign: String = if row.kind == RowKind::Context {
        String::new()
    } else {
        escape::html(&row.kind.sign().to_string())
    };
    format!(
        "{gap}<div class=\"row {class}\"><i>{}</i><span class=\"old\">{old}</span><i>{}</i><b>{sign}</b><span class=\"all\">{all}</span></div>\n",
        number(Side::Old),
        number(Side::New)
    )
}

fn marked(piece: &Piece) -> String {
    let text: String = escape::html(&piece.text);
    match piece.role {
        Role::Deleted => format!("<del>{text}</del>"),
        Role::Inserted => format!("<ins>{text}</ins>"),
        Role::Tombstone => String::new(),
        _ if piece.moved.is_some() => format!("<mark>{text}</mark>"),
        _ => text,
    }
}

/// The SHA-256 of a text, as a content security policy spells it.
fn base64_digest(text: &str) -> String {
    base64::Engine::encode(
        &base64::engine::general_purpose::STANDARD,
        Sha256::digest(text),
    )
}
