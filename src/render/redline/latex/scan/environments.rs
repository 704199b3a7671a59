//! What starts with `\begin`.

use super::super::pieces::{Block, Holder, Role};
use super::super::vocabulary::{self, Meaning};
use super::Scanner;
use super::arguments::{self, Arguments};
use crate::span::Span;

impl Scanner<'_> {
    pub(super) fn environment(&mut self, at: usize, limit: usize) -> usize {
        let source = self.source();
        let Some(name) = source.environment_name(at) else {
            return self.push(Role::Layout, at, source.token_end(at).min(limit));
        };
        let name_end = (name.end() + 1).min(limit);
        let closer = source.closer(at).filter(|closer| closer.end() <= limit);
        let Some(closer) = closer else {
            let end = self.adjacent_arguments(name_end, limit, false).end;
            return self.push(Role::Layout, at, end);
        };
        let name = name.of(self.text);
        let inner_end = closer.start().max(name_end);
        let meaning = match vocabulary::environment(name) {
            // A document may make a list of `example`, but its `align` is still a formula.
            known @ (None | Some(Meaning::Piece(Role::Open(Holder::Environment), _))) => {
                self.environments.get(name).copied().or(known)
            }
            known => known,
        };
        let (role, found) = match meaning {
            Some(Meaning::Piece(role, signature)) => (
                role,
                arguments::by_signature(source, name_end, signature, inner_end),
            ),
            _ => {
                let found = self.adjacent_arguments(name_end, inner_end, name == "frame");
                (
                    self.role_by_content(name, Span::new(found.end, inner_end)),
                    found,
                )
            }
        };
        let Role::Open(holder) = role else {
            return self.push(role, at, closer.end());
        };
        let opener_end = found.texts.first().map_or(found.end, |text| text.start());
        let open = self.open(holder, at, opener_end);
        self.text_arguments(Holder::Label, opener_end, &found);
        let body = Span::new(found.end, inner_end);
        if holder == Holder::Table {
            let spec = self
                .source()
                .arguments(Span::new(name_end, found.end))
                .last();
            let columns = spec.map(|spec| self.columns(spec, 0)).unwrap_or_default();
            self.table(open, body, &columns);
        } else {
            self.held_text(body);
        }
        self.close(open, Span::new(inner_end, closer.end()))
    }

    /// The arguments of an environment without a signature. A frame's title is text.
    fn adjacent_arguments(&self, at: usize, limit: usize, is_frame: bool) -> Arguments {
        let source = self.source();
        if !is_frame {
            let options = arguments::by_signature(source, at, "o", limit).end;
            let mut found = arguments::by_sight(source, options, limit);
            found.texts.clear();
            return found;
        }
        let mut found = arguments::by_signature(source, at, "oo", limit);
        while found.texts.len() < 2 {
            let start = source.skipped_end(found.end);
            match source.group_end(start) {
                Some(end) if end <= limit => found.end = end,
                _ => break,
            }
            found.texts.push(Span::new(start, found.end));
        }
        found
    }

    /// An unknown environment holds running text, unless it has the signs of math or of a table.
    fn role_by_content(&self, name: &str, body: Span) -> Role {
        let source = self.source();
        let first = source.run_end(body.start(), crate::span::is_blank);
        if source.command_name(source.skipped_end(first)) == "item" {
            Role::Open(Holder::List)
        } else if is_named_for_math(name)
            || name != "frame" && arguments::has_sign(source, body, b"^_&#=\\")
        {
            Role::Block(Block::Environment)
        } else {
            Role::Open(Holder::Environment)
        }
    }
}

fn is_named_for_math(environment: &str) -> bool {
    ["math", "equation", "multline"]
        .iter()
        .any(|part| environment.contains(part))
}
