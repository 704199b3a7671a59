//! What starts with `\begin`.

use super::Reader;
use super::names::Environment;
use crate::parse::scan::{find, lines};
use crate::span::Span;
use crate::tree::{Blanks, Kind, Property};

/// An environment of unknown meaning is judged by this much of its start.
const SAMPLE_BYTES: usize = 600;

impl<'t> Reader<'_, 't> {
    /// Reads a `\begin{…}`, and the whole environment if that holds math or raw text.
    pub(super) fn begin(&mut self, opener: Span, name: &'t str) -> usize {
        let environment = self.definitions.environment(name);
        if environment == Environment::Document {
            self.close_within_enclosure(0);
            self.builder.free_next_gap();
        } else {
            self.enter_text(opener.start());
        }
        let closer = format!("\\end{{{name}}}");
        let kind = match environment {
            Environment::Math => return self.formula(opener, &closer, name),
            Environment::Raw(kind) if let Some(end) = self.raw(kind, opener, &closer) => {
                return end;
            }
            Environment::Font if self.is_one_paragraph(opener, &closer) => Kind::Inline,
            Environment::Of(kind) => kind,
            _ => Kind::Block,
        };
        self.open_environment(kind, name, opener);
        // A table is a box like a letter, and an unknown environment may be anything.
        if matches!(environment, Environment::Font | Environment::Unknown) || kind == Kind::Table {
            self.builder.set(Property::InFlow);
        }
        let end = self.with_options(opener.start(), opener.end());
        if environment == Environment::Unknown && !is_tex(self.sample(opener, &closer)) {
            self.builder.keep_at_least(Blanks::Unknown);
        } else if environment == Environment::Document {
            self.builder.free_next_gap();
        }
        end
    }

    /// Adds an environment whose text is not LaTeX, if it has an end.
    fn raw(&mut self, kind: Kind, opener: Span, closer: &str) -> Option<usize> {
        let close = self.search(opener.end(), |text, rest| find(text, rest, closer))?;
        let whole = Span::new(opener.start(), close + closer.len());
        self.builder.open(kind, whole.start());
        let mut content = Kind::Verbatim;
        if kind == Kind::Comment {
            // Its `\end` counts only on a line of its own.
            self.builder.set_blanks(Blanks::Lines);
            content = Kind::Prose;
        }
        self.builder
            .enclose(whole, content, Span::new(opener.end(), close));
        Some(whole.end())
    }

    fn is_one_paragraph(&self, opener: Span, closer: &str) -> bool {
        let body = self.sample(opener, closer);
        let is_whole = self.text[opener.end() + body.len()..].starts_with(closer);
        is_whole && !lines(body.trim_ascii(), 0).any(|line| line.is_blank())
    }

    /// The start of an environment's body.
    fn sample(&self, opener: Span, closer: &str) -> &'t str {
        let end = self.text.floor_char_boundary(opener.end() + SAMPLE_BYTES);
        let reach = Span::new(opener.end(), end);
        &self.text[opener.end()..find(self.text, reach, closer).unwrap_or(end)]
    }
}

/// Whether a text is TeX, and not the code of some other language: half of its lines have a command
/// or a formula, or are rows of an array.
fn is_tex(body: &str) -> bool {
    let (mut filled, mut tex) = (0, 0);
    for line in lines(body, 0).filter(|line| !line.is_blank()) {
        let has_formula = line.text.matches('$').count() >= 2;
        filled += 1;
        tex += usize::from(has_command(line.text) || has_formula || line.text.ends_with("\\\\"));
    }
    2 * tex >= filled
}

/// The `\n` of a string is too short to be one.
fn has_command(line: &str) -> bool {
    let mut names = line.split('\\').skip(1);
    names.any(|name| name.bytes().take_while(u8::is_ascii_alphabetic).count() >= 2)
}
