//! The three-way merge of notebooks. The result always opens: markers stand within a cell's source.

use foldhash::HashSet;

use super::book::{Book, CODE, Cell, RAW};
use super::json::Json;
use super::layout::{self, Object, Value};
use super::members::{CellWriter, Origins};
use super::sources::{self, Merged};
use super::{metadata, notation, partners};
use crate::container::choices::Notation;
use crate::container::{
    Packed, Referee, Stretch, TextMerger, Unreadable, read_versions, side_to_take,
};
use crate::party::Party;
use crate::span::{Pair, Versions};

/// From this minor version of format 4 on, each cell has an id.
const MINOR_WITH_IDS: u32 = 5;
const NOTATION: Notation = Notation {
    readable: str::to_owned,
    joined: |ours, theirs| [ours, theirs].concat(),
};

pub fn merge(stored: Versions<&[u8]>, merger: &mut dyn TextMerger) -> Result<Packed, Unreadable> {
    let books = read_versions(stored, Book::read)?;
    if books.each().iter().any(|book| book.worksheets.len() > 1) {
        return Err(Unreadable::new("it has several worksheets"));
    }
    let texts = sources::texts(&books);
    let texts = texts.as_ref().map(String::as_str);
    let stretches = merger.merge(texts);
    if conflicts_in(&stretches) > 0
        && let Some(as_git) = merger.clean_git_merge(books.as_ref().map(|book| book.stored))
        && Book::read(as_git.as_bytes()).is_ok_and(|book| is_valid(&book))
    {
        return Ok(Packed {
            bytes: as_git.into_bytes(),
            ..Packed::default()
        });
    }
    let mut referee = merger.referee();
    let stretches = Vec::from_iter(
        stretches
            .into_iter()
            .map(|own| referee.settle(own, NOTATION)),
    );
    let cells = sources::merged_cells(&stretches, merger);
    let origins = origins(&cells, &books, texts, merger);
    Ok(Packed {
        conflicts: conflicts_in(&stretches),
        ..pack(&cells, &origins, &books, merger, referee)
    })
}

fn conflicts_in(stretches: &[Stretch]) -> usize {
    stretches
        .iter()
        .filter(|stretch| matches!(stretch, Stretch::Conflict(_)))
        .count()
}

/// The cells that each merged one was made of.
fn origins<'b, 't>(
    cells: &[Merged],
    books: &'b Versions<Book<'t>>,
    texts: Versions<&str>,
    merger: &dyn TextMerger,
) -> Vec<Origins<'b, 't>> {
    let mut merged = String::new();
    for cell in cells {
        notation::push_cell(&mut merged, &cell.heading, cell.as_run(), &[]);
    }
    let mut origins = vec![Origins::default(); cells.len()];
    for party in Party::BOTH {
        let in_base = partners::of(Pair::new(texts.base, texts[party]), merger);
        let in_side = partners::of(Pair::new(texts[party], &merged), merger);
        for (origin, index) in origins.iter_mut().zip(in_side) {
            origin[party] = index.map(|index| &books[party].cells[index]);
            let base = index.and_then(|index| in_base[index]);
            origin.base = origin.base.or(base.map(|index| &books.base.cells[index]));
        }
    }
    origins
}

fn pack<'t>(
    cells: &[Merged],
    origins: &[Origins<'_, 't>],
    books: &Versions<Book<'t>>,
    merger: &dyn TextMerger,
    referee: Referee,
) -> Packed {
    // If only they have moved on to another format, the result is in theirs.
    let formats = books.as_ref().map(|book| book.format);
    let home = side_to_take(&formats).unwrap_or(Party::Ours);
    let book = &books[home];
    let minor = minor_version(books, home);
    let mut writer = CellWriter {
        metadata: metadata::Merger {
            home,
            referee,
            clashes: Vec::new(),
        },
        formats,
        ids: needs_ids(book, minor).then(HashSet::default),
    };
    let mut root = writer.metadata.object(home, &book.members);
    root.set("nbformat_minor", minor.map(Value::Own));
    let metadata = books.as_ref().map(|own| own.members.get("metadata"));
    root.set(
        "metadata",
        writer
            .metadata
            .merge(metadata, "metadata")
            .or(metadata[home].map(Value::Own)),
    );

    let mut left_over = Vec::new();
    let mut list = Vec::from_iter(clashes(&mut writer, "the notebook", &mut left_over, merger));
    for (cell, &origins) in cells.iter().zip(origins) {
        list.push(writer.write(cell, origins));
        list.extend(clashes(
            &mut writer,
            &format!("cell {}", list.len()),
            &mut left_over,
            merger,
        ));
    }
    if book.format == 4 {
        root.set("cells", Some(Value::List(list)));
    } else {
        let known = book
            .worksheets
            .first()
            .map(|sheet| writer.metadata.object(home, sheet));
        let mut sheet: Object<'t> = known.unwrap_or_default();
        sheet.set("cells", Some(Value::List(list)));
        root.set("worksheets", Some(Value::List(vec![Value::Object(sheet)])));
    }
    let bytes = layout::write(&Value::Object(root), book).into_bytes();
    Packed {
        bytes,
        conflicts: 0,
        left_over,
        questions: writer.metadata.referee.open,
    }
}

/// Whether the cells have ids when a book is written in a minor version. Some tools give them out
/// in an earlier one too.
fn needs_ids(book: &Book<'_>, minor: Option<Json<'_>>) -> bool {
    let are_required = book.format == 4 && minor.and_then(Json::number) >= Some(MINOR_WITH_IDS);
    let keeps_version = minor == book.members.get("nbformat_minor");
    let has_id = |cell: &Cell<'_>| cell.members.get("id").is_some();
    are_required || keeps_version && book.cells.iter().any(has_id)
}

/// The minor version of the side that changed it, and the higher if both did.
fn minor_version<'t>(books: &Versions<Book<'t>>, home: Party) -> Option<Json<'t>> {
    let minors = books
        .as_ref()
        .map(|book| book.members.get("nbformat_minor"));
    if books.ours.format != books.theirs.format {
        return minors[home];
    }
    let higher = || {
        [minors.ours, minors.theirs]
            .into_iter()
            .max_by_key(|own| own.and_then(Json::number))?
    };
    side_to_take(&minors).map_or_else(higher, |party| minors[party])
}

/// A raw cell that shows the clashes of metadata so far between markers, if there were any.
fn clashes<'t>(
    writer: &mut CellWriter,
    owner: &str,
    left_over: &mut Vec<String>,
    merger: &dyn TextMerger,
) -> Option<Value<'t>> {
    let mut source = String::new();
    for clash in writer.metadata.clashes.drain(..) {
        source += &merger.marked(&clash.ours, &clash.theirs);
        left_over.push(format!(
            "both sides changed {} of {owner}; a raw cell has both values",
            clash.path
        ));
    }
    source.pop()?;
    Some(writer.write(&Merged::new(RAW, source), Origins::default()))
}

/// Whether a notebook that was merged by line has what Jupyter insists on.
fn is_valid(book: &Book<'_>) -> bool {
    let mut ids = HashSet::default();
    book.cells.iter().all(|cell| {
        let mut names = HashSet::default();
        cell.members.iter().all(|(name, _)| names.insert(name))
            && cell.members.get("outputs").is_some() == (cell.kind == CODE)
            && cell.members.text("id").is_none_or(|id| ids.insert(id))
    })
}
