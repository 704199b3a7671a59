//! Reads git's conflict markers in a text: finds the conflicts, and takes one side of them.

use crate::party::{Party, PerSide};
use crate::span::Span;

/// The signs that the four markers are made of.
const SIGNS: [char; 4] = ['<', '|', '=', '>'];
/// How many sizes of marker are followed at once. Git needs one more for each level of ancestors.
const OPEN_SIZES: usize = 16;

/// The conflicts in a text, with markers of at least `size` signs.
///
/// A line of `=` counts only between an opening and a closing marker, so an underline is never
/// taken for one. A conflict may hold others with markers of another size, which are not listed.
pub fn marker_regions(text: &str, size: usize) -> Vec<Span> {
    let mut regions: Vec<Span> = Vec::new();
    if memchr::memmem::find(text.as_bytes(), "<".repeat(size).as_bytes()).is_none() {
        return regions;
    }
    let mut open = Vec::new();
    let mut at = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        if let Some(marker) = Marker::of(line)
            && marker.length >= size
            && let Some(start) = advance(&mut open, marker, at)
        {
            regions.truncate(regions.partition_point(|inner| inner.start() < start));
            regions.push(Span::new(start, at + line.len()));
        }
        at += line.len();
    }
    regions
}

/// Applies the marker at an offset to the open conflict of its size. If that closes the conflict,
/// returns where it started.
fn advance(open: &mut Vec<OpenConflict>, marker: Marker, at: usize) -> Option<usize> {
    let Some(index) = open.iter().position(|open| open.length == marker.length) else {
        if marker.sign == '<' {
            if open.len() == OPEN_SIZES {
                open.remove(0);
            }
            open.push(OpenConflict::new(at, marker));
        }
        return None;
    };
    match (open[index].section, marker.sign) {
        // A second opening marker shows the first to have been a stray.
        (Section::Ours | Section::Base, '<') => {
            open.remove(index);
            open.push(OpenConflict::new(at, marker));
        }
        (Section::Ours, '|') => open[index].section = Section::Base,
        (Section::Ours | Section::Base, '=') => open[index].section = Section::Theirs,
        (Section::Theirs, '>') => {
            let start = open[index].start;
            open.truncate(index);
            return Some(start);
        }
        _ => {}
    }
    None
}

/// A conflict whose closing marker has not been seen yet.
#[derive(Clone, Copy)]
struct OpenConflict {
    start: usize,
    /// How many signs its markers have.
    length: usize,
    section: Section,
}

#[derive(Clone, Copy)]
enum Section {
    Ours,
    Base,
    Theirs,
}

impl OpenConflict {
    fn new(start: usize, opening: Marker) -> OpenConflict {
        OpenConflict {
            start,
            length: opening.length,
            section: Section::Ours,
        }
    }
}

/// A line that reads as a marker of some size.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Marker {
    sign: char,
    length: usize,
}

impl Marker {
    /// The run of one sign that a line starts with, if a blank or nothing follows it.
    fn of(line: &str) -> Option<Marker> {
        let sign = line.chars().next().filter(|sign| SIGNS.contains(sign))?;
        let rest = line.trim_start_matches(sign);
        let length = line.len() - rest.len();
        let stands_alone = rest.chars().next().is_none_or(char::is_whitespace);
        stands_alone.then_some(Marker { sign, length })
    }
}

/// For each line of a text that would read as a marker, the size at which it would.
pub fn marker_lengths(text: &str) -> impl Iterator<Item = usize> {
    text.split(['\n', '\r'])
        .filter_map(Marker::of)
        .map(|marker| marker.length)
}

/// Whether a line starts as one of the four markers does.
pub fn is_marker(line: &str, size: usize) -> bool {
    SIGNS
        .into_iter()
        .any(|sign| line.len() - line.trim_start_matches(sign).len() >= size)
}

/// A text with every conflict taken as ours, and as theirs. A line end at the very end is left out.
pub fn both_resolutions(text: &str, size: usize) -> [String; 2] {
    let regions = marker_regions(text, size);
    Party::BOTH.map(|party| {
        with_side(text, &regions, party)
            .trim_end_matches(['\r', '\n'])
            .to_owned()
    })
}

/// A text with one side of each of these conflicts.
///
/// Returns `None` if it is not certain where a conflict's sides part.
pub fn take_side(text: &str, regions: &[Span], party: Party) -> Option<String> {
    let are_plain = regions
        .iter()
        .all(|region| Marked::new(region.of(text)).middles().count() == 1);
    are_plain.then(|| with_side(text, regions, party))
}

/// What stands between the markers of one conflict, and on them.
pub struct ReadConflict {
    pub sides: PerSide<String>,
    pub base: Option<String>,
    /// Without the notes after them.
    pub labels: PerSide<String>,
}

/// Reads one of the [`marker_regions`]. Returns `None` if it is not certain where its sides part.
pub fn read_conflict(region: &str) -> Option<ReadConflict> {
    let marked = Marked::new(region);
    let [middle] = Vec::from_iter(marked.middles())[..] else {
        return None;
    };
    let label = |line: Option<&str>| {
        let caption = line.unwrap_or_default().trim_start_matches(SIGNS).trim();
        caption.split(": ").next().unwrap_or_default().to_owned()
    };
    // The base's own marker stands between our side and the base.
    let base = marked.body.get(marked.side(Party::Ours).len() + 1..middle);
    Some(ReadConflict {
        sides: PerSide::from_fn(|party| marked.side(party).concat()),
        base: base.map(<[&str]>::concat),
        labels: PerSide {
            ours: label(region.lines().next()),
            theirs: label(region.lines().next_back()),
        },
    })
}

fn with_side(text: &str, regions: &[Span], party: Party) -> String {
    let mut out = String::with_capacity(text.len());
    let mut at = 0;
    for region in regions {
        out.push_str(&text[at..region.start()]);
        out.extend(Marked::new(region.of(text)).side(party).iter().copied());
        at = region.end();
    }
    out + &text[at..]
}

/// A conflict as it stands in a file.
struct Marked<'t> {
    /// The lines between the opening and the closing marker.
    body: Vec<&'t str>,
    size: usize,
}

impl<'t> Marked<'t> {
    fn new(region: &'t str) -> Marked<'t> {
        let mut body: Vec<&str> = region.split_inclusive('\n').skip(1).collect();
        body.pop();
        Marked {
            body,
            size: region.len() - region.trim_start_matches('<').len(),
        }
    }

    /// The lines that look like the middle marker.
    fn middles(&self) -> impl Iterator<Item = usize> {
        let marker = "=".repeat(self.size);
        (0..self.body.len()).filter(move |&index| self.body[index].trim_end() == marker)
    }

    /// Whether a line of `=` could be an underline, because a title short enough stands above it.
    fn is_underline(&self, index: usize) -> bool {
        index > 0 && (1..=self.size).contains(&self.body[index - 1].trim().chars().count())
    }

    /// One side's lines. The sides part at the first line of `=` that is no underline.
    fn side(&self, party: Party) -> &[&'t str] {
        let middle = self
            .middles()
            .min_by_key(|&index| self.is_underline(index))
            .unwrap_or(self.body.len());
        if party == Party::Theirs {
            return self.body.get(middle + 1..).unwrap_or_default();
        }
        let base_marker = Marker {
            sign: '|',
            length: self.size,
        };
        let base = self.body[..middle]
            .iter()
            .position(|line| Marker::of(line) == Some(base_marker));
        &self.body[..base.unwrap_or(middle)]
    }
}
