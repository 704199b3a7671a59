//! Puts the strokes into blocks. New text goes into its own block. Old text goes into the partner
//! of its block if that is at hand, and otherwise brings its block back with it.

use foldhash::{HashMap, HashSet};

use super::strokes::{Event, Stroke};
use super::{Child, Ink, Inline, Look, MarkedBlock, MoveEnd, Purpose, Revision, Sources, remarks};
use crate::delta::{Delta, Relocation};
use crate::reading::{BlockId, Content, Reading, Role};
use crate::render::duplicates;
use crate::span::{Pair, Side};
use crate::tree::{NodeId, excerpt};

/// How much of a moved text names it at the place that it left.
const MOVED_CHARS: usize = 50;

pub fn place(
    delta: &Delta,
    sources: &Sources<'_>,
    events: &[Event<'_>],
    purpose: Purpose,
) -> Revision {
    let partners = partners(delta, sources, events);
    let paired: HashSet<BlockId> = partners.iter().map(|&(_, new)| new).collect();
    let new = &sources.readings.new;
    let blocks: Vec<MarkedBlock> = new
        .block_ids()
        .map(|id| {
            MarkedBlock::new(
                new[id].role.clone(),
                (!paired.contains(&id)).then_some(Side::New),
            )
        })
        .collect();
    let mut placer = Placer {
        sources,
        purpose,
        partners,
        is_attached: vec![false; blocks.len()],
        blocks,
        adopted: 0,
        revived: HashMap::default(),
        twin_remarks: twin_remarks(delta, sources),
    };
    for (event, around) in events.iter().zip(sources.surroundings(events)) {
        let around = sources.blocks_of(around);
        match event {
            Event::Stroke(stroke) => placer.stroke(stroke, around),
            Event::Dropped(words) => placer.dropped(words, around),
            Event::Left(moved) => placer.left(moved, around),
            Event::Arrived(moved) => placer.arrived(moved, around),
            Event::Edit(_) | Event::Facing(_) => {}
        }
    }
    Revision {
        blocks: placer.blocks,
    }
}

/// The blocks of the new text before and after some place.
type Around = [BlockId; 2];

struct Placer<'p> {
    sources: &'p Sources<'p>,
    purpose: Purpose,
    /// An old block and a new one.
    partners: HashSet<(BlockId, BlockId)>,
    /// The new reading's blocks under their own indices, and then the old ones that came back.
    blocks: Vec<MarkedBlock>,
    /// Whether a new block is among its parent's children yet.
    is_attached: Vec<bool>,
    /// How many blocks have their place.
    adopted: usize,
    /// What each old block came back as, last.
    revived: HashMap<BlockId, usize>,
    /// What is still to be said at the first run of each copy and glue.
    twin_remarks: HashMap<(Side, usize), String>,
}

impl Placer<'_> {
    fn stroke(&mut self, stroke: &Stroke, around: Around) {
        let run = self.sources.run(stroke);
        let host = match stroke.side {
            Side::New => self.attach(run.block),
            Side::Old if self.sources.is_solid(stroke) => self.host(run.block, around),
            // Blanks alone bring no block back.
            Side::Old => match self.partner(run.block, around) {
                Some(partner) => self.attach(partner),
                None if let Some(&revived) = self.revived.get(&run.block) => revived,
                None => return,
            },
        };
        let remark = self.twin_remarks.remove(&(stroke.side, stroke.run));
        self.blocks[host].remarks.extend(remark);
        let look = Look {
            ink: stroke.ink,
            styles: run.styles,
            target: self.sources.readings[stroke.side]
                .target(run)
                .map(str::to_owned),
            is_remarked: stroke.is_remarked,
            written_by: stroke.written_by,
            ..self.history(stroke)
        };
        let mut content = self.sources.content(stroke);
        if let (Some(Ink::Inserted), Content::Words(words)) = (stroke.ink, &mut content) {
            self.keep_shared_line_ends(host, words);
        }
        self.add(host, content, look);
    }

    /// What rejecting a change needs to know of a stroke.
    fn history(&self, stroke: &Stroke) -> Look {
        if self.purpose == Purpose::Reading {
            return Look::default();
        }
        let old_run = if stroke.side == Side::Old {
            Some(stroke.run)
        } else {
            stroke.twin
        };
        let old_run = old_run.map(|run| &self.sources.readings.old.runs[run]);
        let styles = self.sources.run(stroke).styles;
        Look {
            origin: old_run.map(|run| run.block),
            earlier_styles: old_run
                .map(|run| run.styles)
                .filter(|&earlier| earlier != styles),
            passage: stroke.passage,
            ..Look::default()
        }
    }

    /// A change of indentation replaces all the blanks between two lines of code. The line ends
    /// that both versions start with are shown once, or the code would seem to gain empty lines.
    fn keep_shared_line_ends(&mut self, host: usize, inserted: &mut String) {
        let block = &mut self.blocks[host];
        let Some(Child::Inline(Inline {
            content: Content::Words(deleted),
            look,
        })) = block.children.last_mut()
        else {
            return;
        };
        if !block.role.keeps_blanks() || look.ink != Some(Ink::Deleted) {
            return;
        }
        let pairs = deleted.bytes().zip(inserted.bytes());
        let shared = pairs
            .take_while(|&(old, new)| old == new && matches!(old, b'\r' | b'\n'))
            .count();
        if shared > 0 {
            deleted.drain(..shared);
            let kept = Inline {
                content: Content::Words(inserted.drain(..shared).collect()),
                look: Look::default(),
            };
            block
                .children
                .insert(block.children.len() - 1, Child::Inline(kept));
        }
    }

    fn dropped(&mut self, words: &str, [before, _]: Around) {
        let look = Look {
            ink: Some(Ink::Deleted),
            ..Look::default()
        };
        let host = self.text_block(before);
        self.add(host, Content::Words(words.to_owned()), look);
    }

    /// Labels the place that a move left: within the text if the text around it stays, and
    /// otherwise between blocks.
    fn left(&mut self, moved: &Relocation, around: Around) {
        let (old, span) = (&self.sources.readings.old, moved.spans.old);
        let words = excerpt(
            &self.sources.first_words(Side::Old, span, 4 * MOVED_CHARS),
            MOVED_CHARS,
        );
        let destination = moved
            .abroad
            .as_ref()
            .map_or("away".to_owned(), |abroad| format!("to {}", abroad.path));
        let host = match old.runs_in(span).next() {
            Some(run) => {
                let has_stayed = |id: &BlockId| {
                    let whole = old[*id].span.unwrap_or_default();
                    *id == BlockId::ROOT
                        || !span.contains(whole.trimmed(self.sources.trees.old.text()))
                };
                let block = old.ancestors(old.runs[run].block).find(has_stayed);
                self.host(block.unwrap_or(BlockId::ROOT), around)
            }
            None => self.attach(around[0]),
        };
        let text = match words.as_str() {
            "" => format!("Markup moved {destination}"),
            _ => format!("Moved {destination}: “{words}”"),
        };
        self.label(host, moved, Side::Old, text);
    }

    fn arrived(&mut self, moved: &Relocation, [before, after]: Around) {
        let origin = moved
            .abroad
            .as_ref()
            .map_or(String::new(), |abroad| format!(" from {}", abroad.path));
        if self
            .sources
            .readings
            .new
            .runs_in(moved.spans.new)
            .is_empty()
        {
            let host = self.attach(before);
            self.label(host, moved, Side::New, format!("Markup moved here{origin}"));
        } else {
            let host = self.attach(after);
            self.label(host, moved, Side::New, format!("Moved here{origin}"));
        }
    }

    fn label(&mut self, host: usize, moved: &Relocation, end: Side, text: String) {
        let number = moved.number;
        let mut host = host;
        if !self.blocks[host].role.holds_text() {
            host = self.add_block(host, Role::Paragraph);
        }
        self.blocks[host]
            .children
            .push(Child::MoveEnd(MoveEnd { number, end, text }));
    }

    /// A new block of text, or a paragraph of its own if there is none.
    fn text_block(&mut self, block: BlockId) -> usize {
        match block {
            BlockId::ROOT => self.add_block(0, Role::Paragraph),
            _ => self.attach(block),
        }
    }

    /// Adds content to a block of text, as part of the last stretch if it looks the same.
    fn add(&mut self, host: usize, content: Content, look: Look) {
        let children = &mut self.blocks[host].children;
        if let (Some(Child::Inline(last)), Content::Words(more)) = (children.last_mut(), &content)
            && let Content::Words(words) = &mut last.content
            && last.look == look
        {
            *words += more;
        } else {
            children.push(Child::Inline(Inline { content, look }));
        }
    }

    /// Makes a new block the last child of its parent, unless it has its place already.
    fn attach(&mut self, block: BlockId) -> usize {
        let index = block.index();
        if block != BlockId::ROOT && !std::mem::replace(&mut self.is_attached[index], true) {
            let parent = self.attach(self.sources.readings.new[block].parent);
            self.adopt(parent, index);
        }
        index
    }

    /// The block that takes what an old block held.
    fn host(&mut self, old: BlockId, around: Around) -> usize {
        if let Some(partner) = self.partner(old, around) {
            // A heading may change its level and all its words at once.
            let block = &mut self.blocks[partner.index()];
            let roles = Pair::new(&self.sources.readings.old[old].role, &block.role);
            if block.role.holds_text() && block.remarks.is_empty() {
                block.remarks.extend(remarks::change_of_role(roles));
            }
            return self.attach(partner);
        }
        let block = &self.sources.readings.old[old];
        let parent = self.host(block.parent, around);
        if let Some(&revived) = self.revived.get(&old)
            && matches!(self.blocks[parent].children.last(), Some(&Child::Block(last)) if last == revived)
        {
            return revived;
        }
        let revived = self.add_block(parent, block.role.clone());
        self.revived.insert(old, revived);
        revived
    }

    /// An old block's partner, if the new text before or after this place lies in it.
    fn partner(&self, old: BlockId, around: Around) -> Option<BlockId> {
        let new = &self.sources.readings.new;
        let mut at_hand = around.into_iter().flat_map(|block| new.ancestors(block));
        at_hand.find(|&block| self.partners.contains(&(old, block)))
    }

    fn add_block(&mut self, parent: usize, role: Role) -> usize {
        let index = self.blocks.len();
        self.blocks.push(MarkedBlock::new(role, Some(Side::Old)));
        self.adopt(parent, index);
        index
    }

    fn adopt(&mut self, parent: usize, child: usize) {
        self.adopted += 1;
        self.blocks[child].rank = self.adopted;
        self.blocks[parent].children.push(Child::Block(child));
    }
}

/// Says of each copy and glue where its twin is.
fn twin_remarks(delta: &Delta, sources: &Sources<'_>) -> HashMap<(Side, usize), String> {
    let mut remarks = HashMap::default();
    for duplicate in delta
        .relocations
        .iter()
        .filter(|r| duplicates::is_duplicate(r))
    {
        let side = duplicate.shown_side();
        let path = sources.trees[side.other()].heading_path(duplicate.spans[side.other()].start());
        let place = path
            .last()
            .map_or("elsewhere".to_owned(), |title| format!("under “{title}”"));
        if let Some(run) = sources.readings[side].runs_in(duplicate.spans[side]).next() {
            remarks.insert((side, run), format!("Much the same text stands {place}"));
        }
    }
    remarks
}

/// The blocks whose nodes are partners in the delta tree, and those that share kept text. After a
/// split or a join, a block has several.
fn partners(
    delta: &Delta,
    sources: &Sources<'_>,
    events: &[Event<'_>],
) -> HashSet<(BlockId, BlockId)> {
    let Pair { old, new } = sources.readings.as_ref();
    let mut partners = HashSet::from_iter([(BlockId::ROOT, BlockId::ROOT)]);
    let by_node = sources.readings.as_ref().map(blocks_by_node);
    for nodes in delta.tree.partners() {
        if let (Some(olds), Some(news)) = (by_node.old.get(&nodes.old), by_node.new.get(&nodes.new))
            && olds.len() == news.len()
        {
            let facing = olds.iter().copied().zip(news.iter().copied());
            partners.extend(facing.take_while(|&(a, b)| old[a].role.is_like(&new[b].role)));
        }
    }
    for ((a, b), bytes) in kept_bytes(sources, events) {
        // A few words that a heading takes from a paragraph do not make the paragraph a part of it.
        let is_mostly_kept = 2 * bytes >= old[a].span.unwrap_or_default().len();
        if old[a].role.is_like(&new[b].role) || is_mostly_kept {
            partners.insert((a, b));
        }
        let above = old.ancestors(a).zip(new.ancestors(b)).skip(1);
        partners.extend(above.take_while(|&(a, b)| old[a].role.is_like(&new[b].role)));
    }
    partners
}

fn blocks_by_node(reading: &Reading) -> HashMap<NodeId, Vec<BlockId>> {
    let mut blocks: HashMap<NodeId, Vec<BlockId>> = HashMap::default();
    for id in reading
        .block_ids()
        .filter(|&id| reading[id].node != NodeId::ROOT)
    {
        blocks.entry(reading[id].node).or_default().push(id);
    }
    blocks
}

/// How much text each old block has in each new one.
fn kept_bytes(sources: &Sources<'_>, events: &[Event<'_>]) -> HashMap<(BlockId, BlockId), usize> {
    let mut bytes = HashMap::default();
    for event in events {
        match event {
            Event::Stroke(stroke)
                if let Some(twin) = stroke.twin
                    && sources.is_solid(stroke) =>
            {
                let blocks = (
                    sources.readings.old.runs[twin].block,
                    sources.run(stroke).block,
                );
                *bytes.entry(blocks).or_default() += stroke.span.len();
            }
            Event::Facing(blocks) => _ = bytes.entry((blocks.old, blocks.new)).or_default(),
            _ => {}
        }
    }
    bytes
}
