//! What containers put at the start of their lines: indentation, `>`, bullets and numbers.

use super::{Kind, NodeId, Property, Tree};
use crate::span::Span;

/// The number or letter in an item's marker.
#[derive(Clone, Copy)]
pub struct Counter {
    pub span: Span,
    /// A letter counts from 1 for `a`.
    pub value: u32,
}

impl Tree {
    /// The blanks and line prefixes before the token at `offset`, if it is the first on its line.
    pub fn margin_before(&self, offset: usize) -> Option<&str> {
        let gap = Span::new(self.gap_at(offset).start(), offset);
        let blanks = gap.of(self.text());
        match blanks.rsplit_once('\n') {
            Some((_, margin)) => Some(margin),
            None => (gap.start() == 0).then_some(blanks),
        }
    }

    /// The margin that a further line needs to go on with the line that starts at `start`.
    ///
    /// A bullet turns into spaces, and the sign that opens a quote stays.
    pub fn hanging_margin(&self, start: usize) -> String {
        let mut margin = String::new();
        let mut at = start;
        loop {
            let end = self.gap_at(at).end();
            let blanks = &self.text[at..end];
            margin.push_str(blanks.split(['\r', '\n']).next().unwrap_or_default());
            if blanks.contains('\n') || end == self.text.len() {
                return margin;
            }
            let leaf = self.leaf_at(end);
            let container = self[leaf].parent;
            let sign = self[leaf].span.trimmed(self.text());
            match self[container].kind {
                _ if self.marker(container) != Some(sign) || sign.start() != end => return margin,
                Kind::Quote => margin.push_str(sign.of(self.text())),
                _ => margin.extend(sign.of(self.text()).chars().map(|_| ' ')),
            }
            at = sign.end();
        }
    }

    /// The bullet, number or sign that opens an item or a quote without tags.
    pub fn marker(&self, id: NodeId) -> Option<Span> {
        if !matches!(self[id].kind, Kind::Item | Kind::Quote) || self[id].paired {
            return None;
        }
        let first = self.children(id).next()?;
        let sign = self[first].span.trimmed(self.text());
        (self[first].kind == Kind::Markup && !sign.is_empty()).then_some(sign)
    }

    /// The text of a node's [marker](Self::marker), which is empty if it has none.
    pub fn bullet(&self, id: NodeId) -> &str {
        self.marker(id).map_or("", |marker| marker.of(self.text()))
    }

    /// The items of a list.
    pub fn items(&self, list: NodeId) -> impl Iterator<Item = NodeId> {
        self.children(list)
            .filter(|&child| self[child].kind == Kind::Item)
    }

    /// The counter of each item, if the list is numbered and all its items spell one out.
    pub fn counters(&self, list: NodeId) -> Option<Vec<Counter>> {
        if !self.has(list, Property::Numbered) {
            return None;
        }
        self.items(list).map(|item| self.counter(item)).collect()
    }

    /// The first number of a list whose items count up by one.
    pub fn counts_from(&self, list: NodeId) -> Option<u32> {
        let counters = self.counters(list)?;
        let counts_up = counters
            .windows(2)
            .all(|pair| pair[0].value.checked_add(1) == Some(pair[1].value));
        counters
            .first()
            .filter(|_| counts_up)
            .map(|first| first.value)
    }

    pub fn counter(&self, item: NodeId) -> Option<Counter> {
        let marker = self.marker(item)?;
        let text = marker.of(self.text());
        let own = text.trim_matches(|c: char| c.is_ascii_punctuation());
        let value = match own.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => {
                u32::from(letter.to_ascii_lowercase() - b'a') + 1
            }
            _ => own.parse().ok()?,
        };
        let span = Span::new(0, own.len()).after(marker.start() + text.find(own)?);
        Some(Counter { span, value })
    }
}

/// Whether one bullet puts its item below that of another, as `**` does below `*` in wikitext.
pub fn is_below(bullet: &str, above: &str) -> bool {
    !above.is_empty() && bullet.len() > above.len() && bullet.starts_with(above)
}
