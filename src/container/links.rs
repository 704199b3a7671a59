//! What two texts have in common, as plain data that a container can look up by offset.

use crate::span::{Pair, Side, Span};

/// A stretch with the same bytes in both texts.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub spans: Pair<Span>,
    /// The number of the move that it is a part of.
    pub moved: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Links {
    /// The same links, in the order of each text.
    sorted: Pair<Vec<Link>>,
}

impl Links {
    /// No two of the links may overlap in either text.
    pub fn new(mut links: Vec<Link>) -> Links {
        links.retain(|link| !link.spans.old.is_empty());
        let sorted = Pair::from_fn(|side| {
            links.sort_unstable_by_key(|link| link.spans[side]);
            links.clone()
        });
        Links { sorted }
    }

    /// The link that holds a byte of one text.
    pub fn at(&self, side: Side, offset: usize) -> Option<Link> {
        let sorted = &self.sorted[side];
        let link = sorted.get(sorted.partition_point(|link| link.spans[side].end() <= offset))?;
        (link.spans[side].start() <= offset).then_some(*link)
    }

    /// The parts of links that lie in a span of one text, in order.
    pub fn within(&self, side: Side, span: Span) -> impl Iterator<Item = Link> {
        let sorted = &self.sorted[side];
        let first = sorted.partition_point(|link| link.spans[side].end() <= span.start());
        sorted[first..]
            .iter()
            .take_while(move |link| link.spans[side].start() < span.end())
            .map(move |link| {
                let part = link.spans[side].clip(span);
                let skipped = part.start() - link.spans[side].start();
                let spans = link.spans.map(|whole| whole.start() + skipped);
                Link {
                    spans: spans.map(|start| Span::new(start, start + part.len())),
                    moved: link.moved,
                }
            })
    }
}
