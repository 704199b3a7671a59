//! The texts that are merged, which have only the cells' sources, and the cells of a merged text.

use foldhash::{HashMap, HashSet};

use super::book::{Book, Cell, RAW};
use super::{notation, partners};
use crate::container::{Stretch, TextMerger, digest};
use crate::party::Party;
use crate::sequence;
use crate::span::{Pair, Versions};

type BySource<'b, 't> = HashMap<&'b str, Vec<&'b Cell<'t>>>;

/// A cell of the result, before it has more than its source.
#[derive(PartialEq, Eq)]
pub struct Merged {
    /// Its kind, and after a space what tells it from other cells if something has to.
    pub heading: String,
    pub source: String,
    /// The source without markers, of a cell that only one side has.
    unmarked: Option<String>,
}

impl Merged {
    pub fn new(heading: &str, source: String) -> Merged {
        Merged {
            heading: heading.to_owned(),
            source,
            unmarked: None,
        }
    }

    pub fn kind(&self) -> &str {
        self.heading.split_whitespace().next().unwrap_or(RAW)
    }

    /// The source that outputs must have come from to stay.
    pub fn as_run(&self) -> &str {
        self.unmarked.as_ref().unwrap_or(&self.source)
    }
}

pub fn texts(books: &Versions<Book<'_>>) -> Versions<String> {
    let telling = telling_ids(books);
    books.as_ref().map(|book| {
        let mut text = String::new();
        for cell in &book.cells {
            let heading = match cell.id().filter(|id| telling.contains(id)) {
                Some(id) => format!("{} {}", cell.kind, digest::short(id)),
                None => cell.kind.clone(),
            };
            notation::push_cell(&mut text, &heading, &cell.source, &[]);
        }
        text
    })
}

/// The ids that say what the sources do not: which of two equal cells is which, and that a cell is
/// one side's own. There are none if a side's tools give out new ids.
fn telling_ids(books: &Versions<Book<'_>>) -> HashSet<String> {
    let by_source = books.as_ref().map(by_source);
    let ids: Versions<HashSet<String>> = books
        .as_ref()
        .map(|book| book.cells.iter().filter_map(Cell::id).collect());
    let mut telling = HashSet::default();
    for party in Party::BOTH {
        if ids[party].is_disjoint(&ids.base) || has_renamed(&by_source.base, &by_source[party]) {
            return HashSet::default();
        }
        let other = party.other();
        let cells = books[party].cells.iter();
        let own = cells.filter(|cell| !by_source[other].contains_key(cell.source.as_str()));
        let is_new = |id: &String| !ids.base.contains(id) && !ids[other].contains(id);
        telling.extend(own.filter_map(Cell::id).filter(is_new));
    }
    let groups = by_source.each().into_iter().flat_map(HashMap::values);
    let twins = groups.filter(|cells| cells.len() > 1).flatten();
    let twin_ids = twins.filter_map(|cell| cell.id());
    telling.extend(twin_ids.filter(|id| ids.base.contains(id)));
    telling
}

/// Whether a cell that has no twin has kept its source and got another id.
fn has_renamed(before: &BySource<'_, '_>, after: &BySource<'_, '_>) -> bool {
    after.iter().any(|(source, cells)| {
        let earlier = before.get(source).map(Vec::as_slice);
        matches!((earlier, &cells[..]), (Some([old]), [new]) if old.id() != new.id())
    })
}

fn by_source<'b, 't>(book: &'b Book<'t>) -> BySource<'b, 't> {
    let mut cells = BySource::default();
    for cell in &book.cells {
        cells.entry(&cell.source).or_default().push(cell);
    }
    cells
}

/// The cells of a merged text. A conflict that reaches beyond one cell is marked in each of them.
pub fn merged_cells(stretches: &[Stretch], merger: &dyn TextMerger) -> Vec<Merged> {
    let has_cell = |text: &str| text.lines().any(|line| line.starts_with(notation::CELL));
    let mut texts = Pair::<String>::default();
    for stretch in stretches {
        let (ours, theirs) = match stretch {
            Stretch::Clean(text) => (text, text),
            Stretch::Conflict(own) if has_cell(&own.marked) => (&own.texts.ours, &own.texts.theirs),
            Stretch::Conflict(own) => (&own.marked, &own.marked),
        };
        texts.old += ours;
        texts.new += theirs;
    }
    let Pair {
        old: ours,
        new: theirs,
    } = texts.as_deref().map(cells_of);
    if ours == theirs {
        return ours;
    }
    let mut cells = Vec::new();
    // As between markers, ours come first.
    let mut only_theirs = Vec::new();
    let mut next = 0;
    let only_ours = |cell: &Merged| marked(Pair::new(Some(cell), None), merger);
    for (cell, partner) in theirs.iter().zip(partners::of(texts.as_deref(), merger)) {
        match partner.filter(|&index| index >= next && ours[index].heading == cell.heading) {
            Some(index) => {
                cells.extend(ours[next..index].iter().flat_map(only_ours));
                cells.append(&mut only_theirs);
                cells.extend(marked(Pair::new(Some(&ours[index]), Some(cell)), merger));
                next = index + 1;
            }
            None => only_theirs.extend(marked(Pair::new(None, Some(cell)), merger)),
        }
    }
    cells.extend(ours[next..].iter().flat_map(only_ours));
    cells.append(&mut only_theirs);
    cells
}

fn cells_of(text: &str) -> Vec<Merged> {
    let cells = notation::cells(text).into_iter();
    cells
        .map(|own| Merged::new(own.kind.of(text), own.stored_source(text)))
        .collect()
}

/// One cell, with markers around the lines in which ours (old) and theirs (new) differ.
fn marked(sides: Pair<Option<&Merged>>, merger: &dyn TextMerger) -> Option<Merged> {
    let cell = sides.old.or(sides.new)?;
    if sides.old == sides.new {
        return Some(Merged::new(&cell.heading, cell.source.clone()));
    }
    let lines =
        sides.map(|side| Vec::from_iter(side.into_iter().flat_map(|own| own.source.split('\n'))));
    let (head, tail) = sequence::common_ends(lines.as_deref(), |a, b| a == b);
    let joined = |lines: &[&str]| {
        lines
            .iter()
            .flat_map(|line| [line, "\n"])
            .collect::<String>()
    };
    let middle = lines
        .as_ref()
        .map(|own| joined(&own[head..own.len() - tail]));
    let mut source = joined(&lines.old[..head]) + &merger.marked(&middle.old, &middle.new);
    source += &joined(&lines.old[lines.old.len() - tail..]);
    source.pop();
    Some(Merged {
        unmarked: sides.old.xor(sides.new).map(|only| only.source.clone()),
        ..Merged::new(&cell.heading, source)
    })
}
