//! Writes git's conflict markers, and finds them in a text.

use super::Options;
use super::chunks::Party;
use super::regions::Regions;
use crate::span::Span;

/// The length of git's markers, unless an attribute sets another.
pub const MARKER_SIZE: usize = 7;

/// How a conflict is laid out: git's `merge.conflictStyle`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ConflictStyle {
    /// Ours and theirs
    #[default]
    Merge,
    /// Ours, the base and theirs
    Diff3,
    /// As diff3, without the lines that both sides start or end with
    Zdiff3,
}

/// The merged text with its conflicts. A marker's line gets only characters that are `storable`.
pub fn write(regions: &Regions, options: &Options, storable: impl Fn(char) -> bool) -> String {
    let (mut out, mut at): (String, usize) = (String::with_capacity(regions.clean.len()), 0);
    for conflict in &regions.conflicts {
        out.push_str(&regions.clean[at..conflict.at]);
        at = conflict.at;
        if let Some(party) = options.favour {
            out.push_str(&conflict.texts[party]);
            continue;
        }
        let first_line: Option<&str> =
            [&conflict.texts.ours, &conflict.texts.theirs, &regions.clean]
                .into_iter()
                .find_map(|text| text.split_inclusive('\n').next());
        let line_end: &str = if first_line.is_some_and(|line| line.ends_with("\r\n")) {
            "\r\n"
        } else {
            "\n"
        };
        let mut section = |sign: &str, parts: Option<[&str; 3]>, text: &str| {
            out.push_str(&sign.repeat(options.marker_size));
            if let Some(parts) = parts {
                let label: String = parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<&str>>()
                    .join(": ");
                out.push(' ');
                for c in label.chars() {
                    match c {
                        _ if storable(c) && !c.is_control() => out.push(c),
                        '›' => out.push('>'),
                        '…' => out.push_str("..."),
                        _ => out.push('?'),
                    }
                }
            }
            out.extend([
                line_end,
                text,
                if text.is_empty() || text.ends_with('\n') {
                    ""
                } else {
                    line_end
                },
            ]);
        };
        let did = |party: Party| {
            if conflict.notes[party].is_empty() {
                "left this as it was"
            } else {
                &conflict.notes[party]
            }
        };
        let reason: String = if conflict.notes.base.is_empty() {
            String::new()
        } else {
            format!(" ({})", conflict.notes.base)
        };
        section(
            "<",
            Some([&options.labels.ours, &conflict.path, did(Party::Ours)]),
            &conflict.texts.ours,
        );
        if options.style != ConflictStyle::Merge {
            section(
                "|",
                Some([&options.labels.base, "", ""]),
                &conflict.texts.base,
            );
        }
        section("=", None, &conflict.texts.theirs);
        section(
            ">",
            Some([
                &options.labels.theirs,
                "",
                &format!("{}{reason}", did(Party::Theirs)),
            ]),
            "",
        );
    }
    out + &regions.clean[at..]
}

/// The conflicts in a text, with markers of at least `size` signs.
///
/// A line of `=` counts only between an opening and a closing marker, so an underline is never taken for one.
pub fn marker_regions(text: &str, size: usize) -> Vec<Span> {
    let mut regions = Vec::new();
    if memchr::memmem::find(text.as_bytes(), "<".repeat(size).as_bytes()).is_none() {
        return regions;
    }
    let mut open: Option<OpenConflict> = None;
    let mut at = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        if let Some(length) = marker_length(line, '<').filter(|&length| length >= size)
            && open.is_none_or(|open| open.gives_way_to(length))
        {
            open = Some(OpenConflict {
                start: at,
                length,
                section: Section::Ours,
            });
        } else if let Some(conflict) = &mut open {
            let is = |sign: char| marker_length(line, sign) == Some(conflict.length);
            match conflict.section {
                Section::Ours if is('|') => conflict.section = Section::Base,
                Section::Ours | Section::Base if is('=') => conflict.section = Section::Theirs,
                Section::Theirs if is('>') => {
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
    /// Of its markers.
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

/// A text with one side of each of these conflicts. `None` if it is unsure where a conflict's sides part.
pub fn take_side(text: &str, regions: &[Span], party: Party) -> Option<String> {
    let is_plain = |region: &Span| Marked::new(region.of(text)).middles().count() == 1;
    regions
        .iter()
        .all(is_plain)
        .then(|| with_side(text, regions, party))
}

fn with_side(text: &str, regions: &[Span], party: Party) -> String {
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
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

    /// An underline follows its title and is as long as that.
    fn is_underline(&self, index: usize) -> bool {
        index > 0 && (1..=self.size).contains(&self.body[index - 1].trim().chars().count())
    }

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
