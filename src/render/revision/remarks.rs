//! Tells in plain words what happened to text that stays: its style, its link, and the blocks
//! around it.

use foldhash::{HashMap, HashSet};

use super::strokes::{Event, Stroke};
use super::{Ink, Sources, words_of};
use crate::reading::{Alignment, BlockId, CellShape, Content, Reading, Role, Run, Style, Styles};
use crate::span::{Pair, Side, Span};
use crate::tree::excerpt;

/// How much of a text a remark quotes.
pub const QUOTED_CHARS: usize = 40;

#[derive(Default)]
pub struct Remarks {
    /// Each with the new block of text that it stands beside.
    pub list: Vec<(BlockId, String)>,
    /// The blocks that have a remark.
    pub remarked: HashSet<BlockId>,
    /// The blocks whose own markup, before and after their text, a remark has explained.
    pub explained: HashSet<BlockId>,
    /// Where new text starts that was joined to the text before it.
    pub joints: HashSet<usize>,
    /// The blocks with a remark on a link or an image.
    pub relinked: HashSet<BlockId>,
    said: HashSet<(BlockId, String)>,
}

impl Remarks {
    /// Adds a remark, unless its block has the same already.
    pub fn add(&mut self, block: BlockId, remark: String) {
        self.remarked.insert(block);
        if self.said.insert((block, remark.clone())) {
            self.list.push((block, remark));
        }
    }

    fn explain(&mut self, block: BlockId, remark: String) {
        self.explained.insert(block);
        self.add(block, remark);
    }
}

/// The remarks that the two readings call for. The strokes that they are about are flagged.
pub fn of_readings(events: &mut [Event<'_>], sources: &Sources<'_>) -> Remarks {
    let mut strokes: Vec<&mut Stroke> = events
        .iter_mut()
        .filter_map(|event| match event {
            Event::Stroke(stroke) if sources.is_solid(stroke) => Some(stroke),
            _ => None,
        })
        .collect();
    let mut remarks = Remarks::default();
    on_blocks(&mut remarks, &strokes, sources);
    on_replaced_links(&mut remarks, &strokes, sources);
    // New words within a link do not make two links of it.
    strokes.retain(|stroke| stroke.twin.is_some());
    let restyling = |stroke: &Stroke| Restyling::of(stroke, sources);
    for group in strokes.chunk_by_mut(|a, b| restyling(a) == restyling(b)) {
        if let Some(restyling) = restyling(group[0]) {
            let span = group[0].span.union(group[group.len() - 1].span);
            restyling.tell(&mut remarks, &quoted(sources, span));
            group
                .iter_mut()
                .for_each(|stroke| stroke.is_remarked = true);
        }
    }
    remarks
}

fn quoted(sources: &Sources<'_>, span: Span) -> String {
    let words = sources.first_words(Side::New, span, 4 * QUOTED_CHARS);
    format!("“{}”", excerpt(&words, QUOTED_CHARS))
}

/// How kept text is set otherwise than it was.
#[derive(PartialEq, Eq)]
struct Restyling<'r> {
    block: BlockId,
    /// What each version has and the other lacks.
    styles: Pair<Styles>,
    /// These two are `None` where the versions agree.
    targets: Option<Pair<Option<&'r str>>>,
    descriptions: Option<Pair<&'r str>>,
}

impl<'r> Restyling<'r> {
    fn of(stroke: &Stroke, sources: &'r Sources<'_>) -> Option<Restyling<'r>> {
        let runs = Pair::new(
            &sources.readings.old.runs[stroke.twin?],
            sources.run(stroke),
        );
        let targets = Pair::from_fn(|side| sources.readings[side].target(runs[side]));
        let descriptions = runs.map(description);
        let is_same = runs.old.styles == runs.new.styles
            && targets.old == targets.new
            && descriptions.old == descriptions.new;
        (!is_same).then(|| Restyling {
            block: runs.new.block,
            styles: Pair::from_fn(|side| runs[side].styles.without(runs[side.other()].styles)),
            targets: (targets.old != targets.new).then_some(targets),
            descriptions: (descriptions.old != descriptions.new).then_some(descriptions),
        })
    }

    fn tell(&self, remarks: &mut Remarks, text: &str) {
        let names = self.styles.map(|styles| {
            let names: Vec<&str> = styles.iter().map(style_name).collect();
            names.join(" and ")
        });
        match (names.old.as_str(), names.new.as_str()) {
            ("", "") => {}
            ("", new) => remarks.add(self.block, format!("{text} is now {new}")),
            (old, "") => remarks.add(self.block, format!("{text} is no longer {old}")),
            (old, new) => remarks.add(self.block, format!("{text} is now {new}, not {old}")),
        }
        if let Some(targets) = self.targets {
            tell_of_link(remarks, self.block, text, targets);
        }
        if let Some(Pair { old, new }) = self.descriptions {
            remarks.relinked.insert(self.block);
            remarks.add(
                self.block,
                match old {
                    "" => format!("The image is now described as “{new}”"),
                    _ => format!("The image is now described as “{new}”, not “{old}”"),
                },
            );
        }
    }
}

fn description(run: &Run) -> &str {
    match &run.content {
        Content::Image(image) => &image.description,
        _ => "",
    }
}

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Bold => "bold",
        Style::Italic => "italic",
        Style::Code => "set as code",
        Style::Underlined => "underlined",
        Style::Struck => "struck through",
        Style::Raised => "superscript",
        Style::Lowered => "subscript",
        Style::SmallCapitals => "in small capitals",
        Style::Placeholder => "a reference",
    }
}

fn tell_of_link(remarks: &mut Remarks, block: BlockId, text: &str, targets: Pair<Option<&str>>) {
    let remark = match (targets.old, targets.new) {
        (Some(old), Some(new)) => format!("{text} now links to {new} instead of {old}"),
        (None, Some(new)) => format!("{text} now links to {new}"),
        (Some(old), None) => format!("{text} no longer links to {old}"),
        (None, None) => return,
    };
    remarks.relinked.insert(block);
    remarks.add(block, remark);
}

/// Tells of a link whose text and target were both replaced, unless its text is its target.
fn on_replaced_links(remarks: &mut Remarks, strokes: &[&mut Stroke], sources: &Sources<'_>) {
    for pair in strokes.windows(2) {
        let strokes = Pair::new(&*pair[0], &*pair[1]);
        if strokes.map(|stroke| stroke.ink) != Pair::new(Some(Ink::Deleted), Some(Ink::Inserted)) {
            continue;
        }
        let runs = strokes.map(|stroke| sources.run(stroke));
        let targets = Pair::from_fn(|side| sources.readings[side].target(runs[side]));
        if let (Some(old), Some(new)) = (targets.old, targets.new)
            && old != new
            && !remarks.relinked.contains(&runs.new.block)
            && sources.readings.new.runs_in(runs.new.span).len() == 1
            && strokes.new.span == runs.new.span
            && words_of(&sources.content(strokes.new)) != new
        {
            tell_of_link(
                remarks,
                runs.new.block,
                &quoted(sources, runs.new.span),
                targets,
            );
        }
    }
}

/// Tells of splits, joins, and text that is now in another kind of block.
fn on_blocks(remarks: &mut Remarks, strokes: &[&mut Stroke], sources: &Sources<'_>) {
    let readings = sources.readings.as_ref();
    let mut seen = HashSet::default();
    // For each block, the last one that it has kept text in common with.
    let mut last_partners: Pair<HashMap<BlockId, BlockId>> = Pair::default();
    let mut told = HashSet::default();
    for stroke in strokes {
        let Some(twin) = stroke.twin else {
            continue;
        };
        let blocks = Pair::new(readings.old.runs[twin].block, sources.run(stroke).block);
        if !seen.insert((blocks.old, blocks.new)) {
            continue;
        }
        if let Some(remark) =
            change_of_role(Pair::from_fn(|side| &readings[side][blocks[side]].role))
        {
            remarks.explain(blocks.new, remark);
        }
        if stroke.ink == Some(Ink::Moved) {
            continue;
        }
        let was_split = last_partners.old.insert(blocks.old, blocks.new).is_some();
        let was_joined = last_partners.new.insert(blocks.new, blocks.old).is_some();
        if let Some((container, remark)) = change_of_containers(readings, blocks) {
            remarks.explained.insert(blocks.new);
            if told.insert((container, remark.clone())) {
                remarks.add(blocks.new, remark);
            }
        } else if was_split {
            remarks.explain(blocks.new, "Split from the text above".to_owned());
        } else if was_joined {
            remarks.joints.insert(stroke.span.start());
            let rest = Span::new(stroke.span.start(), sources.run(stroke).span.end());
            remarks.explain(
                blocks.new,
                format!("Joined to the text before: {}", quoted(sources, rest)),
            );
        }
    }
}

/// What happens to a row or a column happens to many cells, and is said once for their table.
fn table_or_self(reading: &Reading, block: BlockId) -> BlockId {
    match reading[block].role {
        Role::Cell(_) => reading[reading[block].parent].parent,
        _ => block,
    }
}

pub fn change_of_role(roles: Pair<&Role>) -> Option<String> {
    let Pair { old, new } = roles.map(name);
    (old != new).then(|| format!("Was {old}, now {new}"))
}

/// How the containers around a block differ, and the container that it is enough to say so of once.
fn change_of_containers(
    readings: Pair<&Reading>,
    blocks: Pair<BlockId>,
) -> Option<(BlockId, String)> {
    let chains = Pair::from_fn(|side| {
        let reading = readings[side];
        let above = reading.ancestors(blocks[side]).skip(1);
        let named = above.map(|id| (id, name(&reading[id].role)));
        named
            .filter(|(_, name)| !name.is_empty())
            .collect::<Vec<_>>()
    });
    let (mut old, mut new) = (&chains.old[..], &chains.new[..]);
    while let ([inner_old @ .., a], [inner_new @ .., b]) = (old, new)
        && a.1 == b.1
    {
        (old, new) = (inner_old, inner_new);
    }
    while let ([a, outer_old @ ..], [b, outer_new @ ..]) = (old, new)
        && a.1 == b.1
    {
        (old, new) = (outer_old, outer_new);
    }
    let stays_in = |side: Side, name: &str| chains[side].iter().any(|(_, other)| other == name);
    Some(match (old.last(), new.last()) {
        (Some((_, old)), Some((id, new))) => (
            table_or_self(readings.new, *id),
            format!("Was {old}, now {new}"),
        ),
        (None, Some((id, new))) if stays_in(Side::Old, new) => (*id, "Indented further".to_owned()),
        (None, Some((id, new))) => (*id, format!("Put into {new}")),
        (Some((id, old)), None) if stays_in(Side::New, old) => (*id, "Indented less".to_owned()),
        (Some((id, old)), None) => (*id, format!("Taken out of {old}")),
        (None, None) => return None,
    })
}

/// What a writer calls a block. It is empty for one that only belongs to another.
fn name(role: &Role) -> String {
    let name = match role {
        Role::Heading(0) => "a title",
        Role::Heading(level) => return format!("a level {level} heading"),
        Role::Paragraph | Role::Verse => "running text",
        Role::Code => "a block of code",
        Role::Caption => "a caption",
        Role::List(None) => "a bulleted list",
        Role::List(Some(1)) => "a numbered list",
        Role::List(Some(first)) => return format!("a list numbered from {first}"),
        Role::Terms => "a list of terms",
        Role::Term => "a term",
        Role::Quote => "a quotation",
        Role::Callout(title) => return format!("a box headed “{title}”"),
        Role::Figure => "a figure",
        Role::Table => "a table",
        Role::Cell(shape) => return name_of_cell(*shape),
        Role::Footnote(_) => "a footnote",
        Role::Document | Role::Item(_) | Role::Definition | Role::Row | Role::Aside(_) => "",
    };
    name.to_owned()
}

fn name_of_cell(shape: CellShape) -> String {
    let alignment = match shape.alignment {
        Alignment::Start if shape.is_header => "",
        Alignment::Start => "plain ",
        Alignment::Centre => "centred ",
        Alignment::End => "right-aligned ",
    };
    let kind = if shape.is_header {
        "header cell"
    } else {
        "cell"
    };
    match (shape.columns, shape.rows) {
        (1, 1) => format!("a {alignment}{kind}"),
        (columns, rows) => format!("a {alignment}{kind} {columns} wide and {rows} high"),
    }
}
