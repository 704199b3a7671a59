//! Nests the items of a list by the signs that their lines start with.

use super::Wikitext;
use crate::parse::pieces::{self, within};
use crate::parse::scan::{Line, run_end};
use crate::parse::wikitext::closers::split_outside_brackets;
use crate::reading::{Opened, Role, Walk};
use crate::span::Span;
use crate::tree::NodeId;

struct Level {
    sign: u8,
    list: Opened,
    item: Opened,
}

impl Wikitext<'_, '_> {
    pub(super) fn list(&mut self, lines: &[Line<'_>]) {
        let mut levels: Vec<Level> = Vec::new();
        for line in lines {
            if line
                .text
                .get(..9)
                .is_some_and(|word| word.eq_ignore_ascii_case("#redirect"))
            {
                let end = line.content.start() + "#redirect".len();
                self.scribe
                    .words(Span::new(line.content.start(), end), "Redirect to");
                self.inline(Span::new(end, line.content.end()));
                continue;
            }
            let length = run_end(line.text, 0, |b| b"*#:;".contains(&b));
            let signs = &line.text.as_bytes()[..length.min(pieces::DEEPEST)];
            let node = pieces::node_for(self, line.content);
            self.enter_item(&mut levels, signs, node);
            let mut words = within(line.content, length, 0).trimmed(self.text);
            if let Some(level) = levels.last_mut().filter(|_| signs.ends_with(b";"))
                && let Some(colon) = colon_after_term(self.text, words)
            {
                self.inline(Span::new(words.start(), colon).trimmed(self.text));
                self.scribe.close(level.item);
                level.item = self.scribe.open(Role::Definition, node);
                words = Span::new(colon + 1, words.end());
            }
            self.inline(words);
        }
        if let Some(outermost) = levels.first() {
            self.scribe.close(outermost.list);
        }
    }

    /// Closes and opens lists until a new item with these signs is the innermost block.
    fn enter_item(&mut self, levels: &mut Vec<Level>, signs: &[u8], node: NodeId) {
        let continues = |(level, sign): &(&Level, &u8)| list_role(level.sign) == list_role(**sign);
        let shared = levels.iter().zip(signs).take_while(continues).count();
        if let Some(ended) = levels.get(shared) {
            self.scribe.close(ended.list);
        }
        levels.truncate(shared);
        // A term holds no list, so one that goes on below it is its definition.
        if let Some(level) = levels.last_mut()
            && (shared == signs.len() || *self.scribe.role() == Role::Term)
        {
            self.scribe.close(level.item);
            level.item = self.scribe.open(item_role(signs, shared - 1), node);
        }
        for (index, &sign) in signs.iter().enumerate().skip(shared) {
            let list_node = if levels.is_empty() {
                self.tree()[node].parent
            } else {
                node
            };
            let list = self.scribe.open(list_role(sign), list_node);
            let item = self.scribe.open(item_role(signs, index), node);
            levels.push(Level { sign, list, item });
        }
    }
}

fn list_role(sign: u8) -> Role {
    match sign {
        b'*' => Role::List(None),
        b'#' => Role::List(Some(1)),
        _ => Role::Terms,
    }
}

fn item_role(signs: &[u8], index: usize) -> Role {
    match signs[index] {
        b';' if index + 1 == signs.len() => Role::Term,
        b';' | b':' => Role::Definition,
        _ => Role::Item(None),
    }
}

/// The colon in `; term : definition`. One in a link, an address or a tag is none.
fn colon_after_term(text: &str, line: Span) -> Option<usize> {
    let parts = split_outside_brackets(text, line, &[":"]);
    let mut open_tags = 0_isize;
    parts[..parts.len() - 1].iter().find_map(|part| {
        let source = part.of(text);
        open_tags +=
            source.matches('<').count() as isize - 2 * source.matches("</").count() as isize;
        (open_tags <= 0 && !text[part.end()..].starts_with("://")).then_some(part.end())
    })
}
