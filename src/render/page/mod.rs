//! One self-contained web page, which opens on the documents as they read.
//!
//! A document's text only ever enters it escaped, and a content security policy lets the page run
//! its own script and load nothing. `file` writes the card of one file, with the reading view from
//! `blocks` and `text`, and the source views from `source`.

mod blame;
mod blocks;
mod file;
mod folds;
mod images;
mod links;
mod source;
mod summary;
mod text;

use base64::Engine;
use sha2::{Digest, Sha256};

pub use blame::blame;
pub use file::{files, redline};
pub use summary::Summary;

use super::escape;

const STYLE: &str = concat!(include_str!("page.css"), include_str!("reading.css"));
const SCRIPT: &str = include_str!("page.js");
const CONTROLS: &str = include_str!("controls.html");
/// A commit's id is cut to this many digits, which are unique in all but the largest repositories.
const ID_DIGITS: usize = 10;
/// On a page with more bytes than this, the browser lays out only the files that are in sight.
const LONG_PAGE_BYTES: usize = 500 << 10;

/// The page around what [`commit`] and [`files`] made.
pub fn whole(title: &str, summary: &Summary, body: &[u8]) -> Vec<u8> {
    let title = plain(title);
    let class = if body.len() > LONG_PAGE_BYTES {
        "long"
    } else {
        "short"
    };
    let start = format!(
        r#"{}<body class="{class}" data-view="reading"><header><h1>{title}</h1>
{CONTROLS}</header>
<nav aria-label="Changed sections"><details open><summary>Changed sections</summary><ol id="outline"></ol></details></nav>
<main>{}
"#,
        head(&title, STYLE),
        summary.html()
    );
    let body = match body {
        [] => b"<p class=\"about\">No changes.</p>",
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
    let [subject, author, date, id, body] = [
        subject,
        summary::name_of(author),
        date,
        short_id,
        body.trim(),
    ]
    .map(|text| escape::html(escape::lines(text).trim_end()));
    format!(
        "<div class=\"commit\"><h2>{subject}</h2>\
         <p class=\"about\">{author} · {date} · <code>{id}</code></p>\
         <p class=\"message\">{body}</p></div>\n"
    )
}

/// All that comes before the body. The only `style` attributes are those that align a formula.
fn head(title_html: &str, style: &str) -> String {
    let policy = format!(
        "default-src 'none'; img-src data:; style-src 'sha256-{}'; style-src-attr 'unsafe-inline'; \
         script-src 'sha256-{}'; base-uri 'none'; form-action 'none'",
        base64_digest(style),
        base64_digest(SCRIPT)
    );
    format!(
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title_html}</title>
<style>{style}</style></head>
"#
    )
}

/// A line of untrusted text as HTML.
fn plain(text: &str) -> String {
    escape::html(&escape::line(text))
}

/// The SHA-256 of a text, as a content security policy spells it.
fn base64_digest(text: &str) -> String {
    base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text))
}
