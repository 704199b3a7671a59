//! One self-contained web page.
//!
//! A document's text only ever enters it escaped, and a content security policy lets the page run
//! its own script and style and load nothing.

mod formatted;
mod links;
mod source;

use base64::Engine;
use sha2::{Digest, Sha256};

use super::{Options, escape, notes, stat, title};
use crate::compare::{Report, Verdict};
use crate::delta::Delta;
use links::MoveLinks;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const CONTROLS: &str = include_str!("controls.html");
/// A commit's id is cut to this many digits, which are unique in all but the largest repositories.
const ID_DIGITS: usize = 10;

/// The page around what [`commit`] and [`file`] made.
pub fn whole(title: &str, body: &[u8]) -> Vec<u8> {
    let title = escape::html(&escape::line(title));
    let policy = format!(
        "default-src 'none'; style-src 'sha256-{}'; script-src 'sha256-{}'; base-uri 'none'; form-action 'none'",
        base64_digest(STYLE),
        base64_digest(SCRIPT)
    );
    let start = format!(
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{STYLE}</style></head>
<body data-view="inline"><header><h1>{title}</h1>
{CONTROLS}</header>
<nav aria-label="Changed sections"><details open><summary>Changed sections</summary><ol id="outline"></ol></details></nav>
<main>
"#
    );
    let body = match body {
        [] => b"<p class=\"empty\">No changes.</p>",
        _ => body,
    };
    let end = format!("</main>\n<script>{SCRIPT}</script></body></html>\n");
    [start.as_bytes(), body, end.as_bytes()].concat()
}

/// The heading of a commit, to go before its files.
pub fn commit(id: &str, author: &str, date: &str, message: &str) -> String {
    let message = message.trim();
    let (subject, body) = message.split_once('\n').unwrap_or((message, ""));
    let short_id = id.get(..ID_DIGITS).unwrap_or(id);
    let [subject, author, date, id, body] = [subject, author, date, short_id, body.trim()]
        .map(|text| escape::html(escape::lines(text).trim_end()));
    format!(
        "<div class=\"commit\"><h2>{subject}</h2>\
         <p class=\"about\">{author} · {date} · <code>{id}</code></p>\
         <p class=\"message\">{body}</p></div>\n"
    )
}

/// The section for one file.
pub fn file(report: &Report, options: &Options) -> String {
    let verdict = report.verdict();
    let views = match &report.text {
        Some(text) if verdict == Verdict::Content || options.show_formatting => {
            views(report, &text.delta, options)
        }
        _ => String::new(),
    };
    let title = escape::html(&title(report));
    let facts = escape::html(&facts(report, verdict).join(" · "));
    format!(
        "<section class=\"file\"><h3>{title}</h3><p class=\"about\">{facts}</p>{views}</section>\n"
    )
}

/// What is said under a file's name.
fn facts(report: &Report, verdict: Verdict) -> Vec<String> {
    let mut facts = notes::of_file(report);
    let Some(text) = &report.text else {
        if verdict == Verdict::Content {
            facts.push("binary file".to_owned());
        }
        return facts;
    };
    if verdict == Verdict::Content {
        facts.push(stat::summary(&text.delta));
    }
    if let Some(changes) = notes::of_formatting(report, text) {
        facts.push(format!("formatting: {changes}"));
    }
    if report.fallback.is_some() {
        facts.push(notes::of_format(report));
    }
    facts
}

/// The source view, and the formatted one if there is a new version with a structure.
fn views(report: &Report, delta: &Delta, options: &Options) -> String {
    let links = MoveLinks::new(delta);
    let source = source::write(delta, &links, options);
    let mut views = format!("<div class=\"source\">{source}</div>");
    let is_structured = report.fallback.is_none() && report.file.format().is_structured();
    if is_structured && report.file.paths.new.is_some() {
        let formatted = formatted::write(delta, &links);
        views += &format!("<div class=\"formatted\">{formatted}</div>");
    }
    views
}

/// The SHA-256 of a text, as a content security policy spells it.
fn base64_digest(text: &str) -> String {
    base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text))
}
