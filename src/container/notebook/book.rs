//! Reads a notebook's cells, and checks that it is one.

use super::json::{Json, Members};
use crate::container::Unreadable;

pub const CODE: &str = "code";
pub const MARKDOWN: &str = "markdown";
pub const RAW: &str = "raw";
/// A kind of cell in format 3, which is read as a Markdown heading.
pub const HEADING: &str = "heading";

/// What stands in the place of a version that does not exist.
const EMPTY: &str = r#"{"cells": [], "nbformat": 4}"#;

pub struct Book<'t> {
    /// All of the file.
    pub stored: &'t str,
    /// The file without a byte-order mark and the blanks at its ends.
    pub root: Json<'t>,
    pub members: Members<'t>,
    pub format: u32,
    /// Format 3 has its cells in these.
    pub worksheets: Vec<Members<'t>>,
    pub cells: Vec<Cell<'t>>,
}

pub struct Cell<'t> {
    pub json: Json<'t>,
    pub members: Members<'t>,
    pub kind: String,
    pub source: String,
}

impl<'t> Book<'t> {
    pub fn read(bytes: &'t [u8]) -> Result<Book<'t>, Unreadable> {
        let stored = match str::from_utf8(bytes) {
            Ok("") => EMPTY,
            Ok(text) => text,
            Err(_) => return Err(Unreadable::new("invalid JSON: it is not UTF-8")),
        };
        let root = Json::parse(stored.trim_start_matches('\u{FEFF}'))
            .map_err(|error| Unreadable::new(format!("invalid JSON: {error}")))?;
        let members = root.members().ok_or_else(|| flawed("it is no object"))?;
        let format = members.get("nbformat").and_then(Json::number);
        let format = format.ok_or_else(|| flawed("it has no \"nbformat\""))?;
        let worksheets = match format {
            3 => objects(&members, "worksheets")?
                .into_iter()
                .map(|(_, sheet)| sheet)
                .collect(),
            4 => Vec::new(),
            _ => {
                return Err(Unreadable::new(format!(
                    "notebook format {format} is not read"
                )));
            }
        };
        let mut cells = Vec::new();
        for holder in worksheets.iter().chain((format == 4).then_some(&members)) {
            for (json, members) in objects(holder, "cells")? {
                cells.push(Cell::read(json, members, format)?);
            }
        }
        Ok(Book {
            stored,
            root,
            members,
            format,
            worksheets,
            cells,
        })
    }
}

impl<'t> Cell<'t> {
    fn read(json: Json<'t>, members: Members<'t>, format: u32) -> Result<Cell<'t>, Unreadable> {
        let is_word = |kind: &String| {
            !kind.is_empty() && kind.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let kind = members.text("cell_type").filter(is_word);
        let mut kind = kind.ok_or_else(|| flawed("a cell has no type"))?;
        let mut source = match members.get(source_key(&kind, format)) {
            Some(source) => source
                .text()
                .ok_or_else(|| flawed("a cell's source is no text"))?,
            None => String::new(),
        };
        if kind == HEADING {
            let level = members.get("level").and_then(Json::number).unwrap_or(1);
            source = format!("{} {source}", "#".repeat(level.clamp(1, 64) as usize));
            kind = MARKDOWN.to_owned();
        }
        Ok(Cell {
            json,
            members,
            kind,
            source,
        })
    }

    /// Colab keeps its ids in the metadata.
    pub fn id(&self) -> Option<String> {
        self.members
            .text("id")
            .or_else(|| self.members.within("metadata").text("id"))
    }

    pub fn outputs(&self) -> Vec<Json<'t>> {
        let outputs = self.members.get("outputs");
        outputs
            .and_then(Json::items)
            .or(outputs.map(|odd| vec![odd]))
            .unwrap_or_default()
    }
}

/// The name of the member that has a cell's source.
pub fn source_key(kind: &str, format: u32) -> &'static str {
    if format == 3 && kind == CODE {
        "input"
    } else {
        "source"
    }
}

/// The name of the member that has a cell's execution count.
pub fn count_key(format: u32) -> &'static str {
    if format == 3 {
        "prompt_number"
    } else {
        "execution_count"
    }
}

fn objects<'t>(
    holder: &Members<'t>,
    name: &str,
) -> Result<Vec<(Json<'t>, Members<'t>)>, Unreadable> {
    let items = holder.get(name).and_then(Json::items);
    let objects = items.and_then(|items| {
        items
            .into_iter()
            .map(|item| Some((item, item.members()?)))
            .collect()
    });
    objects.ok_or_else(|| flawed(&format!("its \"{name}\" are no list of objects")))
}

fn flawed(cause: &str) -> Unreadable {
    Unreadable::new(format!("not a notebook: {cause}"))
}
