//! A cell's outputs and attachments: one line on each, and what the page shows of it.

use base64::Engine;

use super::json::{Json, Members};
use crate::container::{Enclosure, digest};
use crate::tree::excerpt;

/// How much of an output its line quotes.
const QUOTED_CHARS: usize = 48;

/// The members that hold an image, in format 4 and in format 3.
const IMAGES: [&str; 8] = [
    "image/png",
    "image/jpeg",
    "image/gif",
    "image/webp",
    "image/svg+xml",
    "png",
    "jpeg",
    "svg",
];
/// Those that hold text, the most telling first. Markup is shown as it is written.
const TEXTS: [&str; 8] = [
    "text/plain",
    "text",
    "text/markdown",
    "text/latex",
    "latex",
    "text/html",
    "html",
    "application/json",
];

pub struct Output {
    /// What it is, the start of its text, and last of all its `digest`.
    pub line: String,
    pub digest: String,
    pub shown: Enclosure,
}

pub fn of_output(output: Json<'_>) -> Output {
    let members = output.members().unwrap_or_default();
    let data = match members.get("data") {
        Some(_) => members.within("data"),
        None => members.clone(),
    };
    let (what, shown) = match members.text("ename") {
        Some(name) => ("error", Enclosure::Text(error_text(&name, &members))),
        None if members.text("name").or(members.text("stream")).as_deref() == Some("stderr") => {
            ("warning", shown(&data))
        }
        None => ("output", shown(&data)),
    };
    Output::new(what, &key(output), shown)
}

pub fn of_attachment(name: &str, bundle: Json<'_>) -> Output {
    let what = format!("attachment {}", super::json::quoted(name));
    Output::new(
        &what,
        &key(bundle),
        shown(&bundle.members().unwrap_or_default()),
    )
}

/// Outputs with the same key differ at most in their execution counts, and in how their JSON is
/// written.
pub fn key(output: Json<'_>) -> String {
    let Some(members) = output.members() else {
        return digest::key(output.canonical());
    };
    let mut content = String::new();
    let data = members.within("data");
    for (name, value) in members.sorted().iter().chain(data.sorted().iter()) {
        let is_empty_metadata =
            name == "metadata" && value.members().is_some_and(|own| own.0.is_empty());
        let is_opened = name == "data" && value.0.starts_with('{');
        if !matches!(name, "execution_count" | "prompt_number") && !is_empty_metadata && !is_opened
        {
            let text = value
                .text()
                .filter(|_| name != "traceback" && !name.ends_with("json"));
            let text = text.unwrap_or_else(|| value.canonical());
            content.extend([
                name,
                " ",
                &digest::key(text.trim_end_matches(|c| c == '\n' && IMAGES.contains(&name))),
                "\n",
            ]);
        }
    }
    digest::key(content)
}

impl Output {
    fn new(what: &str, key: &str, shown: Enclosure) -> Output {
        let digest = digest::shown(key);
        let line = match &shown {
            Enclosure::Image(_) => format!("{what}, an image {digest}"),
            Enclosure::Text(text) => format!("{what} “{}” {digest}", excerpt(text, QUOTED_CHARS)),
        };
        Output {
            line,
            digest,
            shown,
        }
    }
}

fn shown(data: &Members<'_>) -> Enclosure {
    if let Some(bytes) = IMAGES.iter().find_map(|name| image(name, data)) {
        return Enclosure::Image(bytes.into());
    }
    let found = TEXTS.iter().filter_map(|name| data.get(name));
    let mut texts = found.map(|value| value.text().unwrap_or_else(|| value.canonical()));
    let first = texts.next();
    // Such a text only names the object whose content another member has.
    let is_name = first
        .as_ref()
        .is_some_and(|text| text.starts_with("<IPython."));
    let text = texts.next().filter(|_| is_name).or(first);
    let names = || {
        data.iter()
            .map(|(name, _)| name)
            .collect::<Vec<_>>()
            .join(", ")
    };
    Enclosure::Text(without_colours(&text.unwrap_or_else(names)))
}

fn image(name: &str, data: &Members<'_>) -> Option<Vec<u8>> {
    let mut bytes = data.text(name)?.into_bytes();
    if name.contains("svg") {
        return Some(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    base64::engine::general_purpose::STANDARD.decode(bytes).ok()
}

fn error_text(name: &str, members: &Members<'_>) -> String {
    let mut lines = vec![format!(
        "{name}: {}",
        members.text("evalue").unwrap_or_default()
    )];
    let traceback = members
        .get("traceback")
        .and_then(Json::items)
        .unwrap_or_default();
    lines.extend(traceback.into_iter().filter_map(Json::text));
    without_colours(&lines.join("\n"))
}

/// A kernel colours its tracebacks with a terminal's escape sequences.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        out += rest.strip_prefix('m').unwrap_or(part);
    }
    out
}
