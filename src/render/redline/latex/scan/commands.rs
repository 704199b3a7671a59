//! What starts with a backslash.

use super::super::pieces::{Block, Effect, Holder, Inline, Macro, Role};
use super::super::vocabulary::{self, Meaning, is_among};
use super::Scanner;
use super::arguments::{self, Arguments};
use crate::span::Span;

/// Commands for a letter, which joins the word around it.
const LETTERS: &str = "ss ae AE oe OE aa AA o O l L i j dh DH th TH ng NG dj DJ -";

/// The usual short names for the two ends of a display, for a chapter that does not define them.
const DISPLAY_OPENERS: &str = "be beq bea beqa beqn";
const DISPLAY_CLOSERS: &str = "ee eeq eea eeqa eeqn";

impl Scanner<'_> {
    pub(super) fn command(&mut self, at: usize, limit: usize) -> usize {
        let source = self.source();
        let name = source.command_name(at);
        let end = source.token_end(at).min(limit);
        match name {
            "(" => return self.formula(at, "\\)", limit),
            "[" => return self.formula(at, "\\]", limit),
            "begin" | "end" => return self.environment(at, limit),
            _ => {}
        }
        if let Some(close) = self.display_end(name, end, limit) {
            return self.push(Role::Block(Block::Formula), at, close);
        }
        let known = vocabulary::command(name);
        // A document that defines `\section` or `\url` again keeps what they are for.
        let keeps_meaning = !matches!(
            known,
            None | Some(Meaning::Piece(
                Role::Word | Role::Inline(Inline::Command),
                _
            ))
        );
        if !keeps_meaning && let Some(defined) = self.version.macros.get(name).cloned() {
            return self.defined_command(at, &defined, limit);
        }
        match known {
            Some(meaning) => self.known_command(at, meaning, limit),
            None => self.unknown_command(at, limit),
        }
    }

    /// The end of a display that a macro such as `\be` opens.
    fn display_end(&self, name: &str, start: usize, limit: usize) -> Option<usize> {
        let is = |name: &str, effect: Effect, usual: &str| match self.version.macros.get(name) {
            Some(defined) => defined.effect == effect,
            None => is_among(name, usual),
        };
        if !is(name, Effect::OpensDisplay, DISPLAY_OPENERS) {
            return None;
        }
        let source = self.source();
        let close = source.find(start, |at| {
            is(
                source.command_name(at),
                Effect::ClosesDisplay,
                DISPLAY_CLOSERS,
            )
        })?;
        Some(source.token_end(close)).filter(|&end| end <= limit)
    }

    fn known_command(&mut self, at: usize, meaning: Meaning, limit: usize) -> usize {
        let source = self.source();
        let name = source.command_name(at);
        let name_end = source.token_end(at).min(limit);
        let (role, end) = match meaning {
            Meaning::Piece(role, _) if let Some(end) = self.unbraced_end(name, name_end) => {
                (role, end)
            }
            Meaning::Piece(role, signature) => {
                let found = arguments::by_signature(source, name_end, signature, limit);
                if role == Role::Word && (!signature.is_empty() || is_among(name, LETTERS)) {
                    return self.letter(at, found.end, limit);
                }
                return self.with_arguments(role, at, &found);
            }
            Meaning::Primitive(role) => {
                let end = arguments::operands_end(source, name_end, limit);
                match source.group_end(source.spaces_end(end)) {
                    Some(group) if name.ends_with("box") || is_among(name, "vtop write") => {
                        (role, group)
                    }
                    _ => (role, end),
                }
            }
            Meaning::Tokens(count) => {
                let taken = arguments::by_signature(source, name_end, &"m".repeat(count), limit);
                let prints = is_among(name, "string meaning the detokenize left right");
                (if prints { Role::Layout } else { Role::Silent }, taken.end)
            }
            Meaning::Until(closer) => {
                let tokens = source.tokens(Span::new(name_end, limit));
                let close = tokens
                    .take(super::definitions::LONGEST_CODE)
                    .find(|&at| source.command_name(at) == closer);
                (
                    Role::Definition,
                    close.map_or(name_end, |at| source.token_end(at)),
                )
            }
            Meaning::Definition => (Role::Definition, self.definition(at, limit)),
        };
        self.push(role, at, end.min(limit))
    }

    /// The end of `\input file` or `\url|address|`.
    fn unbraced_end(&self, name: &str, name_end: usize) -> Option<usize> {
        let source = self.source();
        let start = source.spaces_end(name_end);
        match (name, source.byte(start)?) {
            (_, b'{' | b'[' | b'\\' | b'%' | b'\n') => None,
            ("input", _) => Some(source.run_end(start, |b| b > b' ' && !b"\\%{}".contains(&b))),
            ("url" | "path", sign) if sign.is_ascii_punctuation() => {
                let close = source.run_end(start + 1, |b| b != sign && b != b'\n');
                (source.byte(close) == Some(sign)).then_some(close + 1)
            }
            _ => None,
        }
    }

    /// Adds an accent or a letter. In `Stra\ss e`, the blank only ends the command's name.
    fn letter(&mut self, at: usize, mut end: usize, limit: usize) -> usize {
        let next = self.source().spaces_end(end).min(limit);
        if super::super::source::ends_in_command(&self.text[at..end])
            && self.text[next..limit].starts_with(char::is_alphabetic)
        {
            end = self.source().token_end(next);
        }
        self.letters(at, end)
    }

    fn defined_command(&mut self, at: usize, defined: &Macro, limit: usize) -> usize {
        let source = self.source();
        let name_end = source.token_end(at).min(limit);
        let is_delimiter = |at: usize| self.text[at..].starts_with(&defined.delimiter);
        if !defined.delimiter.is_empty()
            && let Some(last) = source.find(name_end, is_delimiter)
        {
            let end = (last + defined.delimiter.len()).min(limit);
            return self.push(Role::Inline(Inline::Command), at, end);
        }
        let found = arguments::by_signature(source, name_end, &defined.signature, limit);
        let role = match defined.effect {
            _ if !found.texts.is_empty() => Role::Open(Holder::Argument),
            // It may pass on to a command that takes arguments of its own.
            Effect::Prints | Effect::Unknown | Effect::Refers | Effect::Cites
                if defined.signature.is_empty() && self.is_before_argument(name_end) =>
            {
                return self.unknown_command(at, limit);
            }
            Effect::Nothing => Role::Silent,
            Effect::Refers => Role::Inline(Inline::Reference),
            Effect::Cites => Role::Inline(Inline::Citation),
            Effect::Prints => Role::Inline(Inline::Command),
            _ => self.role_by_position(found.end),
        };
        self.with_arguments(role, at, &found)
    }

    fn is_before_argument(&self, at: usize) -> bool {
        matches!(self.source().byte(at), Some(b'{' | b'[' | b'*'))
    }

    fn unknown_command(&mut self, at: usize, limit: usize) -> usize {
        let source = self.source();
        let name = source.command_name(at);
        let name_end = source.token_end(at).min(limit);
        if arguments::is_assignment(source, name_end) {
            let end = arguments::operands_end(source, name_end, limit);
            return self.push(Role::Silent, at, end);
        }
        let mut found = arguments::by_sight(source, name_end, limit);
        // A definition that does not show what becomes of the arguments may do anything.
        if self.version.macros.contains_key(name) || name.starts_with("tikz") {
            found.texts.clear();
        }
        let role = if vocabulary::is_conditional(name) && found.end == name_end {
            Role::Silent
        } else if is_named_for_setting(name) {
            found.texts.clear();
            Role::Silent
        } else if name.ends_with("ref") && found.end > name_end && found.texts.is_empty() {
            Role::Inline(Inline::Reference)
        } else if !found.texts.is_empty() {
            Role::Open(Holder::Argument)
        } else {
            if found.end == name_end {
                found.end = self.bare_argument_end(name, name_end).min(limit);
            }
            self.role_by_position(found.end)
        };
        self.with_arguments(role, at, &found)
    }

    /// Past a lone letter or digit after an unknown command, which may be its argument, and past
    /// the drawing after `\tikz`.
    fn bare_argument_end(&self, name: &str, at: usize) -> usize {
        let source = self.source();
        if name == "tikz" {
            let last = source.find(at, |at| source.byte(at) == Some(b';'));
            return last.map_or(at, |last| last + 1);
        }
        let start = source.spaces_end(at);
        let end = source.run_end(start, |byte| byte.is_ascii_alphanumeric() || byte >= 0x80);
        if end == start + 1 && !is_among(&self.text[start..end], "a A I") {
            end
        } else {
            at
        }
    }

    /// A command that shares its line with text is taken to print within that line.
    fn role_by_position(&self, end: usize) -> Role {
        let source = self.source();
        let follows_text = self.version.pieces.last().is_some_and(|last| {
            let next = source.byte(source.spaces_end(last.span.end()));
            let is_text =
                last.role.is_in_line() || matches!(last.role, Role::NextCell | Role::Item);
            is_text && !matches!(next, Some(b'\n' | b'%'))
        });
        let next = source.spaces_end(end);
        let precedes_text = match source.byte(next) {
            None | Some(b'\n' | b'%') => false,
            Some(b'\\') => source.command_name(next) == " ",
            _ => true,
        };
        if follows_text || precedes_text {
            Role::Inline(Inline::Command)
        } else {
            Role::Block(Block::Command)
        }
    }

    /// Adds a command as one piece, or as a holder for each argument that is text.
    fn with_arguments(&mut self, role: Role, at: usize, found: &Arguments) -> usize {
        match (role, found.texts.first()) {
            (Role::Open(_), None) => self.push(Role::Layout, at, found.end),
            (_, None) => self.push(role, at, found.end),
            (Role::Open(holder), Some(_)) => {
                let first = self.version.pieces.len();
                self.text_arguments(holder, at, found);
                self.version.pieces[first].is_bound = holder == Holder::Cells;
                found.end
            }
            (_, Some(label)) => {
                self.push(role, at, label.start());
                self.text_arguments(Holder::Label, label.start(), found)
            }
        }
    }

    /// Adds the arguments that are text. What lies between them goes with the next one's opener,
    /// and what follows the last with its closer.
    pub(super) fn text_arguments(
        &mut self,
        holder: Holder,
        start: usize,
        found: &Arguments,
    ) -> usize {
        let mut at = start;
        for (index, &argument) in found.texts.iter().enumerate() {
            let open = self.open(holder, at, argument.start() + 1);
            self.version.pieces[open].is_bound = true;
            self.held_text(arguments::inside(argument));
            let is_last = index + 1 == found.texts.len();
            let end = if is_last { found.end } else { argument.end() };
            at = self.close(open, Span::new(argument.end() - 1, end));
        }
        at
    }
}

/// Whether an unknown command has the name of one that prints nothing, as `\indexsee` has.
fn is_named_for_setting(name: &str) -> bool {
    let is_setter = ["set", "Declare"]
        .iter()
        .any(|start| name.starts_with(start));
    let is_setup = ["label", "setup", "keys"]
        .iter()
        .any(|end| name.ends_with(end));
    name.contains("index") || is_setup || is_setter && name.len() > "setof".len()
}
