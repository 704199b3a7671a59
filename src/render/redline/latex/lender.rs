//! Decides which old source may run in the new document.
//!
//! A command whose definition went or changed its arguments never runs. Any other runs only behind
//! `\RLif`, which asks TeX whether it is defined at that place. That covers packages that went, and
//! the macros of a book that a chapter cannot see. Labels and the keys of citations are asked for
//! in the same way.

use foldhash::HashSet;

use super::formulas;
use super::pieces::{Block, Effect, Inline, Role, Version};
use super::scan::has_sign;
use super::vocabulary::{self, Meaning, is_among};
use crate::span::{Pair, Span};

/// Commands of packages that print their arguments, and look nothing up.
const PRINT_ARGUMENTS: &str = "num si unit ang ce SI qty numrange SIrange qtyrange hl ul st so \
    caps uline sout uwave MakeUppercase MakeLowercase uppercase lowercase symbol";

/// Letters and signs that LaTeX's first font encoding lacks.
const NEED_FONTS: &str = "k dh DH th TH ng NG dj DJ guillemotleft guillemotright textquotedbl";

pub struct Lender<'a, 't> {
    versions: Pair<&'a Version<'t>>,
    /// What the new version has: the commands in its text and in its formulas, its calls of
    /// unknown commands, the keys that it cites or lists, and its characters beyond ASCII.
    commands: HashSet<&'t str>,
    math_commands: HashSet<&'t str>,
    calls: HashSet<&'t str>,
    /// The name of each such call, with the number of its arguments.
    shapes: HashSet<(&'t str, usize)>,
    cited: HashSet<&'t str>,
    characters: HashSet<char>,
    has_same_preamble: bool,
}

/// Old source, and the names that must be defined for it to run.
pub struct Loan {
    pub source: String,
    needs: Vec<String>,
}

impl Loan {
    /// What runs `used` if it can, and `otherwise` if not.
    pub fn guard(&self, used: &str, otherwise: &str) -> String {
        if self.needs.is_empty() {
            return used.to_owned();
        }
        format!(
            "\\RLif{{{}}}{{{used}}}{{{otherwise}}}",
            self.needs.join(",")
        )
    }
}

impl<'a, 't> Lender<'a, 't> {
    pub fn new(versions: Pair<&'a Version<'t>>) -> Lender<'a, 't> {
        let new = versions.new;
        let preambles = versions.map(|version| {
            let pieces = 0..version.pieces.len();
            let preamble = pieces.filter(|&index| version.role(index) == Some(Role::Preamble));
            preamble
                .map(|index| version.text(index))
                .collect::<Vec<_>>()
        });
        let mut lender = Lender {
            versions,
            commands: HashSet::default(),
            math_commands: HashSet::default(),
            calls: HashSet::default(),
            shapes: HashSet::default(),
            cited: new.entry_keys().collect(),
            characters: new.source.text.chars().filter(|c| !c.is_ascii()).collect(),
            has_same_preamble: preambles.old == preambles.new,
        };
        for (index, piece) in new.pieces.iter().enumerate() {
            let names = new
                .source
                .tokens(piece.span)
                .map(|at| new.source.command_name(at));
            match piece.role {
                Role::Word => lender.commands.extend(names),
                Role::Inline(Inline::Formula) | Role::Block(Block::Formula) => {
                    lender.math_commands.extend(names);
                }
                Role::Inline(Inline::Command) => {
                    lender.calls.insert(new.text(index));
                    lender.commands.insert(new.name(index));
                    lender
                        .shapes
                        .insert((new.name(index), new.source.arguments(piece.span).count()));
                }
                Role::Inline(Inline::Citation) => {
                    lender.cited.extend(keys(new.last_argument(index)))
                }
                _ => {}
            }
        }
        lender
    }

    /// Whether the new version's fonts have a word's letters. A package that went may have
    /// provided some.
    pub fn can_print(&self, word: &str) -> bool {
        let is_common = |c: char| c < '\u{100}' && c.is_alphabetic() || "–—‘’“”…".contains(c);
        let mut names = word.split('\\').skip(1).map(|rest| {
            rest.split(|c: char| !c.is_ascii_alphabetic())
                .next()
                .unwrap_or_default()
        });
        self.has_same_preamble
            || word
                .chars()
                .all(|c| c.is_ascii() || is_common(c) || self.characters.contains(&c))
                && names.all(|name| !is_among(name, NEED_FONTS) || self.commands.contains(name))
    }

    /// The math of an old formula.
    pub fn formula(&self, index: usize) -> Option<Loan> {
        let old = self.versions.old;
        let content = formulas::content(old, index);
        if !formulas::works_in_a_box(&old.source, content) {
            return None;
        }
        self.loan(content, formulas::plain(&old.source, content))
    }

    /// An old reference or citation. It runs only if its keys are known.
    pub fn keyed(&self, index: usize) -> Option<Loan> {
        let old = self.versions.old;
        let span = old.pieces[index].span;
        let mut loan = self.loan(span, old.source.uncommented(span))?;
        let is_citation = old.role(index) == Some(Role::Inline(Inline::Citation));
        let last = old.source.arguments(span).last()?;
        // A range of references has two keys, and the notes of a citation may have braces too.
        for list in old
            .source
            .arguments(span)
            .filter(|&list| !is_citation || list == last)
        {
            self.need_keys(&mut loan.needs, is_citation, list.of(old.source.text))?;
        }
        Some(loan)
    }

    /// An old call of a command that we do not know, if it is likely to do nothing but print.
    pub fn call(&self, index: usize) -> Option<Loan> {
        let old = self.versions.old;
        let (name, text, span) = (old.name(index), old.text(index), old.pieces[index].span);
        let only_prints = match self.versions.new.macros.get(name) {
            Some(defined) => defined.effect == Effect::Prints,
            None if vocabulary::command(name).is_some() => {
                is_among(name, PRINT_ARGUMENTS)
                    || self.calls.contains(text) && name != "footnotemark"
            }
            None => {
                text.trim_end_matches("{}").len() == name.len() + 1
                    || self
                        .shapes
                        .contains(&(name, old.source.arguments(span).count()))
                    || self.math_commands.contains(name)
            }
        };
        if !only_prints || text.contains('#') {
            return None;
        }
        let source = old.source.uncommented(span);
        let takes_math = vocabulary::command(name).is_none()
            && old
                .source
                .arguments(span)
                .any(|argument| has_sign(&old.source, argument, b"^_\\"));
        if takes_math || self.math_commands.contains(name) && !self.commands.contains(name) {
            return self.loan(span, format!("\\ensuremath{{{source}}}"));
        }
        self.loan(span, source)
    }

    fn loan(&self, span: Span, text: String) -> Option<Loan> {
        let source = &self.versions.old.source;
        let mut needs = Vec::new();
        for at in source.tokens(span) {
            let mut name = source.command_name(at);
            if let Some(environment) = source.environment_name(at) {
                name = environment.of(source.text);
            }
            let hides_key = at > span.start()
                && self.versions.new.macros.get(name).is_some_and(|defined| {
                    matches!(defined.effect, Effect::Refers | Effect::Cites)
                });
            if source.raw_kind(at).is_some() || hides_key || !self.may_run(name) {
                return None;
            }
            if let Some(Meaning::Piece(
                Role::Inline(kind @ (Inline::Reference | Inline::Citation)),
                _,
            )) = vocabulary::command(name)
                && at > span.start()
            {
                let brace = source.find(at, |at| source.byte(at) == Some(b'{'))?;
                let argument = &source.text[brace + 1..source.group_end(brace)? - 1];
                self.need_keys(&mut needs, kind == Inline::Citation, argument)?;
            }
            if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                needs.push(name.to_owned());
            }
        }
        needs.retain(|name| !is_among(name, "label tag notag nonumber qedhere split and"));
        needs.sort();
        needs.dedup();
        self.can_print(&text).then_some(Loan {
            source: text,
            needs,
        })
    }

    fn may_run(&self, name: &str) -> bool {
        let defined = self.versions.map(|version| version.macros.get(name));
        let arguments =
            defined.map(|defined| defined.map(|defined| defined.signature.replace('t', "m")));
        let is_code = vocabulary::is_conditional(name)
            || name.contains('@')
            || matches!(
                name,
                "fi" | "else" | "input" | "include" | "includegraphics"
            )
            || matches!(
                vocabulary::command(name),
                Some(Meaning::Definition | Meaning::Until(_))
            );
        let is_half_a_display = defined
            .new
            .is_some_and(|new| matches!(new.effect, Effect::OpensDisplay | Effect::ClosesDisplay));
        arguments.old == arguments.new && !is_code && !is_half_a_display
    }

    /// Adds the names under which LaTeX knows some keys. Fails on a key that cannot be asked for.
    fn need_keys(&self, needs: &mut Vec<String>, is_citation: bool, list: &str) -> Option<()> {
        for key in keys(Some(list)) {
            if key.contains(['\\', '{', '}', '%', '#', '\n']) {
                return None;
            }
            if !is_citation {
                needs.push(format!("r@{key}"));
            } else if !self.cited.contains(key) {
                needs.push(format!("b@{key}"));
            }
        }
        Some(())
    }
}

fn keys(list: Option<&str>) -> impl Iterator<Item = &str> {
    list.into_iter()
        .flat_map(|list| list.split(','))
        .map(str::trim)
}
