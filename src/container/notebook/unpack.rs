//! A notebook as a diff sees it.

use std::collections::BTreeMap;

use super::book::{Book, Cell, count_key, source_key};
use super::json::{Json, Members, quoted};
use super::metadata::is_volatile;
use super::notation::{self, METADATA};
use super::outputs;
use crate::container::{Unpacked, Unreadable, digest};
use crate::tree::excerpt;

/// A longer piece of metadata is cut, and ends in a digest of the whole.
const VALUE_CHARS: usize = 200;
/// The members of a notebook, a worksheet or a cell that have lines of their own, or none.
const KNOWN_MEMBERS: [&str; 10] = [
    "cells",
    "worksheets",
    "metadata",
    "nbformat",
    "nbformat_minor",
    "cell_type",
    "outputs",
    "attachments",
    "level",
    "language",
];

pub fn unpack(stored: &[u8]) -> Result<Unpacked, Unreadable> {
    let book = Book::read(stored)?;
    let mut unpacked = Unpacked::default();
    let facts: Vec<String> = [&book.members]
        .into_iter()
        .chain(&book.worksheets)
        .flat_map(|own| metadata_lines(own, ""))
        .collect();
    if !facts.is_empty() {
        notation::push_cell(&mut unpacked.text, "notebook", "", &facts);
    }
    for cell in &book.cells {
        let attachments = cell.members.within("attachments").sorted();
        let attached = attachments
            .iter()
            .map(|(name, bundle)| outputs::of_attachment(name, bundle));
        let mut facts = metadata_lines(&cell.members, source_key(&cell.kind, book.format));
        for output in attached.chain(cell.outputs().into_iter().map(outputs::of_output)) {
            facts.push(output.line);
            unpacked
                .extras
                .enclosures
                .insert(output.digest, output.shown);
        }
        notation::push_cell(&mut unpacked.text, &cell.kind, &cell.source, &facts);
    }
    unpacked.extras.incidentals = incidentals(&book);
    Ok(unpacked)
}

/// A line for each piece of metadata that a person has set, and for each unknown member but the
/// one with the `source`.
fn metadata_lines(members: &Members<'_>, source: &str) -> Vec<String> {
    let mut all = members.within("metadata");
    let unknown = members
        .0
        .iter()
        .filter(|(name, _)| name != source && !KNOWN_MEMBERS.contains(&name.as_str()));
    all.0.extend(unknown.cloned());
    // The rest of this object is the state of a window, but this is published too.
    let hidden = all
        .within("jupyter")
        .get("source_hidden")
        .filter(|own| own.0 == "true");
    all.0
        .extend(hidden.map(|own| ("source_hidden".to_owned(), own)));
    let all = all.sorted();
    let meant = all.iter().filter(|(name, _)| !is_volatile(name));
    let values = meant.map(|(name, value)| (name, value.canonical()));
    let filled = values.filter(|(_, value)| !matches!(value.as_str(), "[]" | "{}" | "\"\""));
    filled
        .map(|(name, value)| metadata_line(name, &value))
        .collect()
}

fn metadata_line(name: &str, value: &str) -> String {
    let name = quoted(name);
    if value.chars().nth(VALUE_CHARS).is_none() && !value.contains('\n') {
        return format!("{METADATA} {name}: {value}");
    }
    format!(
        "{METADATA} {name}: {} {}",
        excerpt(value, VALUE_CHARS / 2),
        digest::short(value)
    )
}

fn incidentals(book: &Book<'_>) -> BTreeMap<String, String> {
    let of_cells = |describe: &dyn Fn(&Cell<'_>) -> String| {
        book.cells.iter().map(describe).collect::<String>()
    };
    let written = |value: Option<Json<'_>>| value.map(Json::canonical).unwrap_or_default();
    let counts = of_cells(&|cell| written(cell.members.get(count_key(book.format))) + " ");
    let version = format!(
        "{} {}",
        book.format,
        written(book.members.get("nbformat_minor"))
    );
    let named = [
        ("execution counts", counts),
        ("cell ids", of_cells(&|cell| cell.id().unwrap_or_default())),
        (
            "state of cells",
            of_cells(&|cell| volatile_metadata(&cell.members)),
        ),
        ("kernel metadata", volatile_metadata(&book.members)),
        ("notebook format", version),
    ];
    named
        .map(|(name, content)| (name.to_owned(), digest::key(content)))
        .into()
}

fn volatile_metadata(members: &Members<'_>) -> String {
    let metadata = members.within("metadata").sorted();
    let volatile = metadata
        .iter()
        .filter(|&(name, _)| is_volatile(name) && name != "id");
    volatile
        .map(|(name, value)| format!("{name} {}\n", value.canonical()))
        .collect()
}
