//! Shapes conflicts for a person to resolve: as small as whole lines and balanced markup allow.

use super::chunks::{Chunk, Party, Take};
use super::markers::ConflictStyle;
use crate::sequence;
use crate::span::{Pair, Span, Versions};
use crate::tree::{Tree, tokens};

/// Lines that both sides have are taken out of a conflict if they hold this many words. Bare tags,
/// fences and blank lines stay in, so that each side remains whole blocks.
const COMMON_WORDS: usize = 3;
/// A conflict in the start or end tag of a longer element, on both sides alike, is not widened to all of it.
const WIDEST_LINES: usize = 12;

/// The merged text, and the conflicts that interrupt it.
#[derive(Default)]
pub struct Regions {
    pub clean: String,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone, Default)]
pub struct Conflict {
    /// Where in the clean text it stands: at the start of a line.
    pub at: usize,
    /// Whether only blanks stand before its first change on that line.
    starts_line: bool,
    pub texts: Versions<String>,
    pub path: String,
    /// What each side did; the base's entry is why that conflicts, if it is not plain.
    pub notes: Versions<String>,
}

impl Regions {
    /// `parsed` has the base's tree, and the trees of the result with all conflicts taken as ours and as theirs.
    pub fn new(
        chunks: &[Chunk],
        texts: Versions<&str>,
        parsed: Option<Versions<&Tree>>,
        style: ConflictStyle,
    ) -> Regions {
        let mut regions: Regions = Regions::default();
        let mut open: Option<Conflict> = None;
        // A line of `=` from an earlier conflict would pass for a heading's underline.
        let headings = parsed
            .map(|trees| trees.base)
            .filter(|_| !chunks.iter().any(|chunk| chunk.base_is_disputed));
        for chunk in chunks {
            if chunk.take == Take::Conflict {
                let conflict: &mut Conflict =
                    open.get_or_insert_with(|| regions.open(chunk, texts, headings));
                conflict.notes.base = chunk
                    .reason
                    .clone()
                    .filter(|_| conflict.notes.base.is_empty())
                    .unwrap_or(conflict.notes.base.clone());
                for party in Party::BOTH
                    .into_iter()
                    .filter(|&party| conflict.notes[party].is_empty())
                    .collect::<Vec<Party>>()
                {
                    let (base, own) = (
                        chunk.spans.base.of(texts.base),
                        chunk.spans[party].of(texts[party]),
                    );
                    conflict.notes[party] = if base == own {
                        String::new()
                    } else {
                        chunk.action(texts, party)
                    };
                }
                for ((text, span), source) in conflict
                    .texts
                    .each_mut()
                    .into_iter()
                    .zip(chunk.spans.each())
                    .zip(texts.each())
                {
                    text.push_str(span.of(source));
                }
                continue;
            }
            let text: String = [&chunk.padding, chunk.text(texts, Party::Ours)].concat();
            let mut rest: &str = &text;
            if let Some(conflict) = &mut open {
                let whole_lines = |texts: &Versions<String>| {
                    texts
                        .each()
                        .iter()
                        .all(|text| text.is_empty() || text.ends_with('\n'))
                };
                if !whole_lines(&conflict.texts) {
                    let line: &str = rest.split_inclusive('\n').next().unwrap_or("");
                    conflict
                        .texts
                        .each_mut()
                        .into_iter()
                        .for_each(|text| text.push_str(line));
                    rest = &rest[line.len()..];
                }
                if !whole_lines(&conflict.texts) {
                    continue;
                }
            }
            open.take()
                .into_iter()
                .for_each(|conflict| regions.close(conflict, style));
            regions.clean.push_str(rest);
        }
        open.into_iter()
            .for_each(|conflict| regions.close(conflict, style));
        regions.widened(parsed)
    }

    /// How many conflicts the written result has. With a side to `favour`, none.
    pub fn left_in_conflict(&self, favour: Option<Party>) -> usize {
        if favour.is_some() {
            0
        } else {
            self.conflicts.len()
        }
    }

    fn open(&mut self, chunk: &Chunk, texts: Versions<&str>, base: Option<&Tree>) -> Conflict {
        let line: String = self
            .clean
            .split_off(self.clean.rfind('\n').map_or(0, |feed| feed + 1));
        let place: Span = chunk.spans.base.trimmed(texts.base);
        let path: String = base
            .map(|tree| {
                tree.heading_path(place.start().saturating_sub(usize::from(place.is_empty())))
                    .join(" › ")
            })
            .unwrap_or_default();
        Conflict {
            at: 0,
            starts_line: line.trim().is_empty(),
            texts: Versions::<()>::default().map(|()| line.clone()),
            path,
            notes: Versions::default(),
        }
    }

    /// Adds a conflict, less the lines that its sides share.
    fn close(&mut self, conflict: Conflict, style: ConflictStyle) {
        let mut texts: Versions<&str> = conflict.texts.as_ref().map(String::as_str);
        let shared = |texts: Versions<&str>, line: &str, has: fn(&str, &str) -> bool| {
            line.ends_with('\n')
                && has(texts.theirs, line)
                && (has(texts.base, line) || line.trim().is_empty() && texts.base.is_empty())
        };
        let ends_with_line =
            |text: &str, line: &str| text.split_inclusive('\n').next_back() == Some(line);
        // The line that a conflict runs into goes first. Were a line like it taken off the start instead, blocks would be cut.
        let mut tail: usize = 0;
        for from_start in if conflict.starts_line {
            [false, true]
        } else {
            [true, false]
        } {
            loop {
                let mut lines = texts.ours.split_inclusive('\n');
                let line: Option<&str> = if from_start {
                    lines
                        .next()
                        .filter(|line| shared(texts, line, |text, line| text.starts_with(line)))
                } else {
                    lines
                        .next_back()
                        .filter(|line| shared(texts, line, ends_with_line))
                };
                let Some(line) = line else { break };
                if from_start {
                    self.clean.push_str(line);
                } else {
                    tail += line.len();
                }
                texts = texts.map(|text| {
                    if from_start {
                        text.strip_prefix(line)
                    } else {
                        text.strip_suffix(line)
                    }
                    .unwrap_or(text)
                });
            }
        }
        let end: usize = conflict.texts.ours.len() - tail;
        let whole: &str = &conflict.texts.ours[end - texts.ours.len()..];
        let sides: Pair<&str> = Pair::new(texts.ours, texts.theirs);
        let (mut at, mut base): (usize, &str) = (0, texts.base);
        for part in differing_parts(sides, style) {
            self.clean.push_str(&sides.old[at..part.old.start()]);
            let texts: Versions<String> = Versions {
                base: std::mem::take(&mut base),
                ours: part.old.of(sides.old),
                theirs: part.new.of(sides.new),
            }
            .map(str::to_owned);
            self.conflicts.push(Conflict {
                at: self.clean.len(),
                texts,
                path: conflict.path.clone(),
                notes: conflict.notes.clone(),
                ..conflict
            });
            at = part.old.end();
        }
        self.clean.push_str(&whole[at..]);
    }

    /// Widens each conflict until it cuts no pair of markup, and joins those that then meet.
    fn widened(self, parsed: Option<Versions<&Tree>>) -> Regions {
        let layout = Layout::new(&self);
        let mut extents: Vec<Extent> = Vec::new();
        for (index, conflict) in self.conflicts.iter().enumerate() {
            if extents
                .last()
                .is_some_and(|last| last.conflicts.end() > index)
            {
                continue;
            }
            let mut extent = Extent {
                clean: Span::at(conflict.at),
                conflicts: Span::new(index, index + 1),
            };
            loop {
                let before: Extent = extent;
                while let Some(last) = extents.pop_if(|last| {
                    Span::new(last.clean.end(), extent.clean.start()).is_blank(&self.clean)
                }) {
                    extent = extent.cover(last);
                }
                extent = parsed.map_or(extent, |trees| layout.balanced(extent, trees));
                if extent == before {
                    break;
                }
            }
            extents.push(extent);
        }
        let (mut out, mut at): (Regions, usize) = (Regions::default(), 0);
        for extent in extents {
            out.clean.push_str(&self.clean[at..extent.clean.start()]);
            let mut joined = Conflict {
                at: out.clean.len(),
                texts: Versions::default(),
                ..self.conflicts[extent.conflicts.start()].clone()
            };
            at = extent.clean.start();
            for conflict in &self.conflicts[extent.conflicts.range()] {
                joined
                    .texts
                    .each_mut()
                    .into_iter()
                    .zip(conflict.texts.each())
                    .for_each(|(text, own)| text.extend([&self.clean[at..conflict.at], own]));
                joined
                    .notes
                    .each_mut()
                    .into_iter()
                    .zip(conflict.notes.each())
                    .filter(|(note, _)| note.is_empty())
                    .for_each(|(note, own)| note.clone_from(own));
                at = conflict.at;
            }
            joined
                .texts
                .each_mut()
                .into_iter()
                .for_each(|text| text.push_str(&self.clean[at..extent.clean.end()]));
            at = extent.clean.end();
            out.conflicts.push(joined);
        }
        out.clean.push_str(&self.clean[at..]);
        out
    }
}

/// The stretches of two sides that go between markers.
fn differing_parts(sides: Pair<&str>, style: ConflictStyle) -> Vec<Pair<Span>> {
    let whole: Pair<Span> = sides.map(|text| Span::new(0, text.len()));
    let mut parts: Vec<Pair<Span>> = Vec::new();
    let wordy = |span: Span| {
        span.of(sides.old)
            .split(['<', '\\'])
            .flat_map(|part| tokens::words(part.rsplit('>').next().unwrap_or(part)))
            .nth(COMMON_WORDS - 1)
            .is_some()
    };
    let hunks: Vec<Pair<Span>> = if style == ConflictStyle::Diff3 {
        Vec::new()
    } else {
        sequence::line_hunks(sides.map(str::as_bytes))
    };
    for hunk in hunks {
        match parts.last_mut() {
            // With a base section there can be only one part.
            Some(last)
                if style == ConflictStyle::Zdiff3
                    || !wordy(Span::new(last.old.end(), hunk.old.start())) =>
            {
                *last = Pair::from_fn(|side| last[side].cover(hunk[side]))
            }
            None if !wordy(Span::new(0, hunk.old.start())) => {
                parts.push(hunk.map(|span| Span::new(0, span.end())))
            }
            _ => parts.push(hunk),
        }
    }
    match parts.last_mut() {
        Some(last) if !wordy(Span::new(last.old.end(), whole.old.end())) => {
            *last = Pair::from_fn(|side| Span::new(last[side].start(), whole[side].end()))
        }
        Some(_) => {}
        None => parts.push(whole),
    }
    parts
}

/// Some conflicts, and the clean text that joins them in one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Extent {
    clean: Span,
    conflicts: Span,
}

impl Extent {
    fn cover(self, other: Extent) -> Extent {
        Extent {
            clean: self.clean.cover(other.clean),
            conflicts: self.conflicts.cover(other.conflicts),
        }
    }
}

/// Where the conflicts lie once they are all taken from one side.
struct Layout<'r> {
    regions: &'r Regions,
    /// For each side, the bytes of the conflicts before each.
    before: [Vec<usize>; 2],
}

impl<'r> Layout<'r> {
    fn new(regions: &'r Regions) -> Layout<'r> {
        let sums = |party: Party| {
            let lengths = [0].into_iter().chain(
                regions
                    .conflicts
                    .iter()
                    .map(|conflict| conflict.texts[party].len()),
            );
            lengths
                .scan(0, |sum, length| {
                    Some(*sum + length).inspect(|&total| *sum = total)
                })
                .collect()
        };
        Layout {
            regions,
            before: Party::BOTH.map(sums),
        }
    }

    fn span(&self, extent: Extent, party: Party) -> Span {
        let before: &[usize] = &self.before[party as usize];
        Span::new(
            extent.clean.start() + before[extent.conflicts.start()],
            extent.clean.end() + before[extent.conflicts.end()],
        )
    }

    /// The extent with the lines of every element that it cuts.
    fn balanced(&self, extent: Extent, trees: Versions<&Tree>) -> Extent {
        let cut = |party: Party| trees[party].pairs_cut_by(self.span(extent, party));
        let names = |party: Party| {
            cut(party)
                .map(|id| trees[party].label(id))
                .collect::<Vec<_>>()
        };
        let alike: bool = names(Party::Ours) == names(Party::Theirs);
        let mut wider: Extent = extent;
        for (party, id) in Party::BOTH
            .into_iter()
            .flat_map(|party| cut(party).map(move |id| (party, id)))
        {
            let (tree, [first, last]) = (
                trees[party],
                trees[party].line_numbers(trees[party][id].span),
            );
            if !alike || last - first < WIDEST_LINES {
                wider = self.reaching(
                    wider,
                    party,
                    Span::new(tree.line_start(first - 1), tree.line_start(last)),
                );
            }
        }
        wider
    }

    /// The extent grown to hold `lines` of one side's text.
    fn reaching(&self, mut extent: Extent, party: Party, lines: Span) -> Extent {
        let conflicts: &[Conflict] = &self.regions.conflicts;
        while let Some(missing) = self
            .span(extent, party)
            .start()
            .checked_sub(lines.start())
            .filter(|&missing| missing > 0)
        {
            let earlier = extent
                .conflicts
                .start()
                .checked_sub(1)
                .filter(|&index| conflicts[index].at + missing > extent.clean.start());
            extent = extent.cover(match earlier {
                Some(index) => Extent {
                    clean: Span::at(conflicts[index].at),
                    conflicts: Span::at(index),
                },
                None => Extent {
                    clean: Span::at(extent.clean.start() - missing),
                    ..extent
                },
            });
        }
        while let Some(missing) = lines
            .end()
            .checked_sub(self.span(extent, party).end())
            .filter(|&missing| missing > 0)
        {
            extent = extent.cover(
                match conflicts
                    .get(extent.conflicts.end())
                    .filter(|later| later.at < extent.clean.end() + missing)
                {
                    Some(later) => Extent {
                        clean: Span::at(later.at),
                        conflicts: Span::at(extent.conflicts.end() + 1),
                    },
                    None => Extent {
                        clean: Span::at(extent.clean.end() + missing),
                        ..extent
                    },
                },
            );
        }
        extent
    }
}
