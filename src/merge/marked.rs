//! Reads git's conflict markers in a text: finds the conflicts, and takes one side of them.

use super::party::Party;
use crate::span::Span;

/// The conflicts in a text, with markers of at least `size` signs.
///
/// A line of `=` counts only between an opening and a closing marker, so an underline is never
/// taken for one.
pub fn marker_regions(text: &str, size: usize) -> Vec<Span> {
    let mut regions = Vec::new();
    if memchr::memmem::find(text.as_bytes(), "<".repeat(size).as_bytes()).is_none() {
        return regions;
    }
    let mut open: Option<OpenConflict> = None;
    let mut at = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        if let Some(length) = marker_length(line, '<')
            && length >= size
            && open.is_none_or(|open| open.gives_way_to(length))
        {
            open = Some(OpenConflict {
                start: at,
                length,
                section: Section::Ours,
            });
        } else if let Some(conflict) = &mut open {
            match (conflict.section, conflict.sign_of(line)) {
                (Section::Ours, Some('|')) => conflict.section = Section::Base,
                (Section::Ours | Section::Base, Some('=')) => conflict.section = Section::Theirs,
                (Section::Theirs, Some('>')) => {
                    regions.push(Span::new(conflict.start, at + line.len()));
                    open = None;
                }
                _ => {}
            }
        }
        at += line.len();
    }
    regions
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
    /// The sign that a line starts with, if it has as many of it as this conflict's markers.
    fn sign_of(self, line: &str) -> Option<char> {
        let sign = line.chars().next()?;
        (marker_length(line, sign) == Some(self.length)).then_some(sign)
    }

    /// Whether another opening marker shows this one to have been a stray.
    fn gives_way_to(self, length: usize) -> bool {
        match self.section {
            Section::Ours => true,
            // After a criss-cross merge, the base holds the longer markers of its own conflicts.
            Section::Base => length <= self.length,
            Section::Theirs => false,
        }
    }
}

/// How many of `sign` a line starts with, if a blank or nothing follows them.
fn marker_length(line: &str, sign: char) -> Option<usize> {
    let rest = line.trim_start_matches(sign);
    rest.chars()
        .next()
        .is_none_or(char::is_whitespace)
        .then_some(line.len() - rest.len())
}

/// Whether a line starts as one of the four markers does.
pub fn is_marker(line: &str, size: usize) -> bool {
    ['<', '|', '=', '>']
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
        let base_marker = "|".repeat(self.size);
        let base = self.body[..middle]
            .iter()
            .position(|line| line.starts_with(&base_marker));
        &self.body[..base.unwrap_or(middle)]
    }
}
