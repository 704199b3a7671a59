//! LaTeX. Unknown macros are markup, their arguments are groups, and unbalanced fragments are
//! ordinary.
//!
//! A method that reads something returns the offset at which the next thing starts.

mod arguments;
mod commands;
mod definitions;
mod environments;
mod includes;
mod labels;
mod math;
mod names;
pub mod reading;
mod skipped;

pub use includes::INCLUDES;

use super::scan::{line_at, run_end};
use crate::limits::Budget;
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind, Property, UnknownSigns};
use definitions::Definitions;

/// The searches for a closer that fail may read the text this many times over, in all.
const LOOKAHEAD_PASSES: usize = 8;

/// Whether a well-known environment holds code. Other formats let LaTeX through.
pub fn is_verbatim(environment: &str) -> bool {
    names::environment(environment) == names::Environment::Raw(Kind::Code)
}

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Wrapped);
    builder.set_template_comments(skipped::find_all);
    builder.set_unknown_signs(UnknownSigns::None);
    let mut reader = Reader {
        builder,
        text,
        enclosures: Vec::new(),
        definitions: Definitions::default(),
        plot: None,
        lookahead: Budget(LOOKAHEAD_PASSES * text.len()),
    };
    let mut at = 0;
    while at < text.len() && !reader.builder.failed() {
        at = reader.step(at);
    }
    reader.abandon_from(0);
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    enclosures: Vec<Enclosure<'t>>,
    definitions: Definitions<'t>,
    /// Where the command starts whose data the next group may be.
    plot: Option<usize>,
    lookahead: Budget,
}

/// An open environment or brace group.
#[derive(Clone, Copy)]
struct Enclosure<'t> {
    /// The environment's name, or `None` for a group.
    environment: Option<&'t str>,
    kind: Kind,
    opener: Span,
    depth: usize,
    /// The level of a heading, and otherwise 0.
    level: u8,
}

impl<'t> Reader<'_, 't> {
    fn step(&mut self, at: usize) -> usize {
        match self.text.as_bytes()[at] {
            b'\\' => self.command(at),
            b'%' => {
                self.enter_text(at);
                self.comment(at)
            }
            b'$' => self.dollar_formula(at),
            b'{' => self.brace(at),
            b'}' => self.close(None, Span::new(at, at + 1)),
            b'&' if self.is_directly_in(Kind::Table) => {
                self.enter_text(at);
                self.close_within_enclosure(1);
                self.builder.open(Kind::Cell, at);
                self.markup(at, at + 1)
            }
            byte if is_blank(byte) => self.blanks(at),
            byte if self.definitions.short_verb == Some(byte)
                && let Some(code) = arguments::between_signs(self.text, at) =>
            {
                self.verb(at, "", code)
            }
            _ => self.prose(at),
        }
    }

    /// Opens a group that no known command has taken.
    fn brace(&mut self, at: usize) -> usize {
        // A group directly after a command or `\begin` is its argument, and starts no paragraph.
        if self.builder.at() < at || self.builder.current_kind() == Kind::Document {
            self.enter_text(at);
        }
        let before = &self.text[..at];
        let stands_apart = before.ends_with([' ', '\n'])
            && (before.trim_ascii_end().ends_with('$') || !self.builder.ends_in_markup());
        let end = self.open_group(Kind::Group, "", Span::new(at, at + 1), 0);
        if stands_apart {
            self.builder.set(Property::Scope);
        }
        if self
            .plot
            .take()
            .is_some_and(|start| before[start..].contains("table"))
        {
            self.builder.set_blanks(Blanks::Lines);
        }
        end
    }

    /// Reads blanks. A blank line among them ends a paragraph, and inside an argument it is markup.
    fn blanks(&mut self, at: usize) -> usize {
        let end = run_end(self.text, at, is_blank);
        let line_ends =
            self.text[at..end].matches('\n').count() + usize::from(self.text[..at].ends_with('\n'));
        if line_ends >= 2 {
            match self.builder.current_kind() {
                Kind::Paragraph => self.builder.close(),
                kind if !kind.is_block() => self.builder.leaf(Kind::Markup, at, end),
                _ => {}
            }
        }
        end
    }

    /// Reads plain text, up to a special sign or a blank line.
    fn prose(&mut self, at: usize) -> usize {
        self.enter_text(at);
        let short_verb = self.definitions.short_verb.unwrap_or(b'\\');
        let mut end = at + 1;
        loop {
            end = run_end(self.text, end, |b| {
                !matches!(b, b'\\' | b'%' | b'$' | b'{' | b'}' | b'&' | b'\n') && b != short_verb
            });
            if !self.text[end..].starts_with('\n') || !self.is_filled_line(end + 1) {
                break;
            }
            end += 1;
        }
        let end = Span::new(at, end).trimmed(self.text).end();
        self.builder.leaf(Kind::Prose, at, end);
        end
    }

    fn comment(&mut self, at: usize) -> usize {
        let line = line_at(self.text, at);
        self.builder.open(Kind::Comment, at);
        self.builder.leaf(Kind::Markup, at, at + 1);
        self.builder.leaf(Kind::Prose, at + 1, line.content.end());
        // The line end is what keeps the next line out of the comment.
        if self.is_filled_line(line.next) {
            self.builder.leaf(Kind::Markup, line.next - 1, line.next);
        }
        self.builder.close();
        self.builder.at()
    }

    /// Whether the line that starts at `start` holds more than blanks.
    fn is_filled_line(&self, start: usize) -> bool {
        let first = run_end(self.text, start, |b| b != b'\n' && is_blank(b));
        self.text.as_bytes().get(first).is_some_and(|&b| b != b'\n')
    }

    /// Opens a node that a `}` will close. Its opener runs from any command to the `{`.
    fn open_group(&mut self, kind: Kind, name: &str, opener: Span, level: u8) -> usize {
        let depth = self.builder.open_named(kind, name, opener.start());
        self.builder.set_level(level);
        self.enclosures.push(Enclosure {
            environment: None,
            kind,
            opener,
            depth,
            level,
        });
        // The short title in `\section[short]{long}` is a value of its own.
        let command = opener.of(self.text);
        if let (Some(open), Some(close)) = (command.find('['), command.rfind(']')) {
            let option = self.markup(opener.start(), opener.start() + open + 1);
            self.builder
                .leaf(Kind::Value, option, opener.start() + close);
        }
        self.markup(opener.start(), opener.end())
    }

    /// Opens a node that an `\end` of the same name will close.
    fn open_environment(&mut self, kind: Kind, name: &'t str, opener: Span) {
        let depth = self.builder.open_named(kind, name, opener.start());
        if names::is_numbered_list(name) {
            self.builder.set(Property::Numbered);
        }
        self.enclosures.push(Enclosure {
            environment: Some(name),
            kind,
            opener,
            depth,
            level: 0,
        });
    }

    /// Closes the innermost environment of a name, or for `None` the innermost group.
    fn close(&mut self, environment: Option<&str>, closer: Span) -> usize {
        let Some(index) = self
            .enclosures
            .iter()
            .rposition(|open| open.environment == environment)
        else {
            self.enter_text(closer.start());
            self.builder.unbalanced(closer);
            return self.markup(closer.start(), closer.end());
        };
        self.abandon_from(index + 1);
        let closed = self.enclosures.remove(index);
        if closed.kind == Kind::List || environment == Some("document") {
            self.builder.free_next_gap();
        }
        self.builder.close_pair(closed.depth, closer);
        if closed.kind == Kind::Heading {
            self.builder.free_next_gap();
            let title = Span::new(closed.opener.end(), closer.start());
            self.builder
                .heading(closed.level, closed.opener.start(), title);
        }
        closer.end()
    }

    /// Closes the enclosures from `index` on, as unbalanced.
    fn abandon_from(&mut self, index: usize) {
        for enclosure in self.enclosures.drain(index..).rev() {
            self.builder.unbalanced(enclosure.opener);
            self.builder.close_to(enclosure.depth);
        }
    }

    /// Closes what a sectioning command ends, and returns whether it is a heading.
    ///
    /// Inside a group it is part of some macro's definition, unless it starts the line.
    fn leave_for_heading(&mut self, at: usize) -> bool {
        if let Some(group) = self
            .enclosures
            .iter()
            .position(|open| open.environment.is_none())
        {
            if !self.text[..at].ends_with('\n') {
                return false;
            }
            self.abandon_from(group);
        }
        if self.builder.current_kind() == Kind::Paragraph {
            self.builder.close();
        }
        self.builder.free_next_gap();
        true
    }

    /// Opens the paragraph or cell that running text needs.
    fn enter_text(&mut self, at: usize) {
        match self.builder.current_kind() {
            Kind::Table => {
                self.builder.open(Kind::Row, at);
                self.builder.open(Kind::Cell, at);
            }
            Kind::Document
            | Kind::Section
            | Kind::Block
            | Kind::Item
            | Kind::Quote
            | Kind::List => {
                self.builder.open(Kind::Paragraph, at);
            }
            _ => {}
        }
    }

    /// Whether the innermost enclosure is of this kind.
    fn is_directly_in(&self, kind: Kind) -> bool {
        self.enclosures.last().is_some_and(|open| open.kind == kind)
    }

    /// Closes the nodes inside the innermost enclosure, but for the outermost `kept` of them.
    fn close_within_enclosure(&mut self, kept: usize) {
        let depth = self.enclosures.last().map_or(0, |open| open.depth);
        self.builder.close_to(depth + 1 + kept);
    }

    fn markup(&mut self, start: usize, end: usize) -> usize {
        self.builder.leaf(Kind::Markup, start, end);
        end
    }

    /// Searches from `start` as far as the budget allows. Only a failed search spends it.
    fn search(
        &mut self,
        start: usize,
        look: impl Fn(&str, Span) -> Option<usize>,
    ) -> Option<usize> {
        let reach = self.lookahead.0.max(arguments::REACH);
        let rest = Span::new(start, self.text.len().min(start + reach));
        let found = look(self.text, rest);
        if found.is_none() {
            self.lookahead.spend(rest.len());
        }
        found
    }
}
