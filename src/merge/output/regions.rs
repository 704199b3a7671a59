//! Shapes conflicts for a person to resolve: as small as whole lines and balanced markup allow.
//!
//! A chunk in conflict may be a single word, but markers stand on lines of their own. So each is
//! first extended to whole lines, then loses the lines that its sides share, and is at last
//! [widened](super::widen) until it cuts no short element.

use super::markers::ConflictStyle;
use super::notes::{self, Origin};
use super::origins::Origins;
use super::widen;
use crate::container::Question;
use crate::merge::chunks::{Chunk, Take};
use crate::merge::reason::Reason;
use crate::party::{Party, PerSide, thrice};
use crate::sequence;
use crate::span::{Pair, Span, Versions};
use crate::tree::{Tree, tokens};

/// Lines that both sides have are taken out of a conflict if they hold this many words. Bare tags,
/// fences and blank lines stay in, so that each side remains whole blocks.
const COMMON_WORDS: usize = 3;

/// The merged text, and the conflicts that interrupt it.
#[derive(Default)]
pub struct Regions {
    pub clean: String,
    pub conflicts: Vec<Region>,
}

/// A conflict as it will stand between markers.
#[derive(Clone)]
pub struct Region {
    /// Where in the clean text it stands, which is at the start of a line.
    pub at: usize,
    pub texts: Versions<String>,
    pub heading_path: Vec<String>,
    /// What the notes compare the sides with. Unlike `texts.base`, it is divided as they are.
    pub origin: Origin,
    /// What each side did. They are written last, when the conflict has its final extent.
    pub notes: PerSide<String>,
    pub reason: Reason,
}

impl Regions {
    /// Joins the chunks of a merge.
    ///
    /// `parsed` has the base's tree, and the trees of the result with all conflicts taken as ours
    /// and as theirs. Without it there are no heading paths, and markup is not kept whole.
    pub fn new(
        chunks: &[Chunk],
        texts: Versions<&str>,
        parsed: Option<Versions<&Tree>>,
        style: ConflictStyle,
    ) -> Regions {
        // A line of `=` from an earlier conflict would pass for a heading's underline.
        let has_dispute = chunks.iter().any(|chunk| chunk.base_is_disputed);
        let outline = match parsed {
            Some(trees) if !has_dispute => Some(trees.base),
            _ => None,
        };
        let mut collector = Collector {
            texts,
            outline,
            style,
            regions: Regions::default(),
            open: None,
        };
        for chunk in chunks {
            if let Take::Conflict(reason) = &chunk.take {
                collector.add_conflict(chunk, reason);
            } else {
                collector.add_clean(&chunk.patched_text(texts, Party::Ours));
            }
        }
        collector.close();
        let mut regions = widen::widened(&collector.regions, parsed);
        for conflict in &mut regions.conflicts {
            let sides = PerSide::from_fn(|party| conflict.texts[party].as_str());
            conflict.notes = notes::of_conflict(&conflict.origin, &sides);
        }
        regions
    }

    /// The conflicts as they are put to a person. Only a container's have keys.
    pub fn questions(&self) -> Vec<Question> {
        let question = |region: &Region| Question {
            heading_path: region.heading_path.clone(),
            reason: region.reason.to_string(),
            base: region.origin.text(),
            sides: PerSide::from_fn(|party| region.texts[party].clone()),
            ..Question::default()
        };
        self.conflicts.iter().map(question).collect()
    }

    /// How many conflicts the written result has. With a side to `favour`, it has none.
    pub fn left_in_conflict(&self, favour: Option<Party>) -> usize {
        match favour {
            Some(_) => 0,
            None => self.conflicts.len(),
        }
    }
}

impl Region {
    /// Adds each version's text to its own.
    pub fn push(&mut self, texts: Versions<&str>) {
        self.texts.base.push_str(texts.base);
        self.texts.ours.push_str(texts.ours);
        self.texts.theirs.push_str(texts.theirs);
    }

    fn has_whole_lines(&self) -> bool {
        let texts = self.texts.each();
        texts
            .iter()
            .all(|text| text.is_empty() || text.ends_with('\n'))
    }
}

/// Reads the chunks in order, and gathers those in conflict into regions of whole lines.
struct Collector<'c> {
    texts: Versions<&'c str>,
    /// The base's tree, if its headings can be trusted.
    outline: Option<&'c Tree>,
    style: ConflictStyle,
    regions: Regions,
    open: Option<OpenRegion>,
}

/// A region that may still grow.
struct OpenRegion {
    region: Region,
    /// Whether only blanks stand before its first change on that line.
    starts_line: bool,
}

impl Collector<'_> {
    fn add_conflict(&mut self, chunk: &Chunk, reason: &Reason) {
        let mut open = self
            .open
            .take()
            .unwrap_or_else(|| self.start(chunk, reason));
        let own = chunk.texts(self.texts);
        open.region.push(own);
        open.region.reason.add(reason);
        if chunk.base_is_disputed {
            open.region.origin = Origin::Disputed;
        }
        self.open = Some(open);
    }

    /// Adds merged text. An open region takes what it needs of it to end its line.
    fn add_clean(&mut self, mut text: &str) {
        if let Some(OpenRegion { region, .. }) = &mut self.open
            && !region.has_whole_lines()
        {
            let line = first_line(text).unwrap_or_default();
            region.push(thrice(line));
            if !region.has_whole_lines() {
                return;
            }
            text = &text[line.len()..];
        }
        self.close();
        self.regions.clean.push_str(text);
    }

    /// Starts a region, which takes back the unfinished line before it.
    fn start(&mut self, chunk: &Chunk, reason: &Reason) -> OpenRegion {
        let clean = &mut self.regions.clean;
        let line = clean.split_off(clean.rfind('\n').map_or(0, |feed| feed + 1));
        // An insertion right before a heading belongs to the section that ends there.
        let place = chunk.spans.base.trimmed(self.texts.base);
        let offset = place.start().saturating_sub(usize::from(place.is_empty()));
        OpenRegion {
            starts_line: line.trim().is_empty(),
            region: Region {
                at: clean.len(),
                texts: thrice(line),
                heading_path: self
                    .outline
                    .map_or_else(Vec::new, |tree| tree.heading_path(offset)),
                origin: Origin::Unknown,
                notes: PerSide::default(),
                reason: reason.clone(),
            },
        }
    }

    /// Ends the open region, if there is one. The lines that its sides share become clean text.
    fn close(&mut self) {
        let Some(OpenRegion {
            region,
            starts_line,
        }) = self.open.take()
        else {
            return;
        };
        let Trimmed { head, middle, tail } =
            Trimmed::new(region.texts.as_ref().map(String::as_str), starts_line);
        let Regions { clean, conflicts } = &mut self.regions;
        clean.push_str(head);
        // The base cannot be divided as the sides are, so the first part gets all of it.
        let mut base = middle.base;
        let origins = Origins::new(middle);
        let mut at = 0;
        for part in differing_parts(Pair::new(middle.ours, middle.theirs), self.style) {
            clean.push_str(&middle.ours[at..part.old.start()]);
            let texts = Versions {
                base: std::mem::take(&mut base),
                ours: part.old.of(middle.ours),
                theirs: part.new.of(middle.theirs),
            };
            conflicts.push(Region {
                at: clean.len(),
                texts: texts.map(str::to_owned),
                heading_path: region.heading_path.clone(),
                origin: match region.origin {
                    Origin::Disputed => Origin::Disputed,
                    _ => origins.of(part),
                },
                notes: PerSide::default(),
                reason: region.reason.clone(),
            });
            at = part.old.end();
        }
        clean.push_str(&middle.ours[at..]);
        clean.push_str(tail);
    }
}

/// A region's texts, with the lines that all three start and end with set apart.
struct Trimmed<'t> {
    head: &'t str,
    middle: Versions<&'t str>,
    tail: &'t str,
}

impl<'t> Trimmed<'t> {
    /// Trims first the end at which the region took in a line that is not its own.
    ///
    /// If a line like that one were taken off the other end instead, blocks would be cut.
    fn new(texts: Versions<&'t str>, starts_line: bool) -> Trimmed<'t> {
        let mut middle = texts;
        let (head, tail);
        if starts_line {
            tail = take_common_tail(&mut middle);
            head = take_common_head(&mut middle);
        } else {
            head = take_common_head(&mut middle);
            tail = take_common_tail(&mut middle);
        }
        Trimmed { head, middle, tail }
    }
}

fn take_common_head<'t>(texts: &mut Versions<&'t str>) -> &'t str {
    let ours = texts.ours;
    while let Some(line) = common_line(*texts, first_line) {
        *texts = texts.map(|text| text.strip_prefix(line).unwrap_or(text));
    }
    &ours[..ours.len() - texts.ours.len()]
}

fn take_common_tail<'t>(texts: &mut Versions<&'t str>) -> &'t str {
    let ours = texts.ours;
    while let Some(line) = common_line(*texts, last_line) {
        *texts = texts.map(|text| text.strip_suffix(line).unwrap_or(text));
    }
    &ours[texts.ours.len()..]
}

/// The whole line that `pick` finds alike in all three texts.
///
/// An empty base agrees with a blank line.
fn common_line(texts: Versions<&str>, pick: fn(&str) -> Option<&str>) -> Option<&str> {
    let line = pick(texts.ours)?;
    let base_agrees = match pick(texts.base) {
        Some(in_base) => in_base == line,
        None => line.trim().is_empty(),
    };
    (line.ends_with('\n') && pick(texts.theirs) == Some(line) && base_agrees).then_some(line)
}

/// The first line of a text, with its line end.
pub fn first_line(text: &str) -> Option<&str> {
    text.split_inclusive('\n').next()
}

fn last_line(text: &str) -> Option<&str> {
    text.split_inclusive('\n').next_back()
}

/// The stretches of ours (old) and theirs (new) that go between markers. There is at least one.
fn differing_parts(sides: Pair<&str>, style: ConflictStyle) -> Vec<Pair<Span>> {
    let hunks = match style {
        ConflictStyle::Diff3 => Vec::new(),
        ConflictStyle::Merge | ConflictStyle::Zdiff3 => {
            sequence::git_line_hunks(sides.map(str::as_bytes))
        }
    };
    let mut parts: Vec<Pair<Span>> = Vec::new();
    for hunk in hunks {
        let previous_end = parts.last().map_or(0, |last| last.old.end());
        let common = Span::new(previous_end, hunk.old.start()).of(sides.old);
        match parts.last_mut() {
            // With a base section there can be only one part.
            Some(last) if style == ConflictStyle::Zdiff3 || !can_stand_alone(common) => {
                *last = Pair::from_fn(|side| last[side].union(hunk[side]));
            }
            None if !can_stand_alone(common) => {
                parts.push(hunk.map(|span| Span::new(0, span.end())))
            }
            _ => parts.push(hunk),
        }
    }
    let Some(last) = parts.last_mut() else {
        return vec![sides.map(|text| Span::new(0, text.len()))];
    };
    if !can_stand_alone(&sides.old[last.old.end()..]) {
        *last = Pair::from_fn(|side| Span::new(last[side].start(), sides[side].len()));
    }
    parts
}

/// Whether common lines have enough words to be worth showing outside the markers.
///
/// A line merge has no tree, so this is a rough count that skips whatever looks like a tag. It
/// decides only where markers stand, never what is merged.
fn can_stand_alone(lines: &str) -> bool {
    let outside_tags = lines
        .split(['<', '\\'])
        .map(|part| part.rsplit_once('>').map_or(part, |(_, after)| after));
    outside_tags
        .flat_map(tokens::words)
        .nth(COMMON_WORDS - 1)
        .is_some()
}
