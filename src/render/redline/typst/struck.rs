//! Writes old text as markup that runs no code and defines no label, so it can stand anywhere.

use foldhash::HashSet;

use super::changes::{Cause, Removal};
use super::formulas::Lender;
use super::version::{Role, Version};
use super::{push_escaped, quoted};
use crate::parse::typst::syntax::SyntaxKind as S;
use crate::span::{Pair, Span};
use crate::tree::excerpt;

/// How much of a deleted call's code stands for what it printed.
const CODE_CHARS: usize = 60;
/// How much of a moved text names it at the place that it left.
const MOVED_CHARS: usize = 40;

pub struct Striker<'v> {
    versions: Pair<&'v Version<'v>>,
    lender: Lender<'v>,
    /// The old atoms that have been struck. Several edits may fall into one.
    struck_atoms: HashSet<usize>,
    /// The changes that have no mark.
    pub unshown: Vec<Pair<Span>>,
}

impl<'v> Striker<'v> {
    pub fn new(versions: Pair<&'v Version<'v>>) -> Striker<'v> {
        Striker {
            versions,
            lender: Lender::new(versions),
            struck_atoms: HashSet::default(),
            unshown: Vec::new(),
        }
    }

    /// The mark for a removal at `place`, or `None` if it leaves none. What it does not show is
    /// added to [`unshown`](Self::unshown).
    pub fn mark(&mut self, removal: Removal, place: usize) -> Option<String> {
        let old = self.versions.old;
        let atom = old
            .atom_around(removal.old.start())
            .map(|atom| old.syntax[atom].span);
        let span = atom
            .map_or(removal.old, |atom| atom.union(removal.old))
            .trimmed(old.text);
        match removal.cause {
            Cause::Blanks(new) if atom.is_none() => {
                return self.blanks(Pair::new(removal.old, new));
            }
            _ if span.is_empty() => return None,
            _ if !self.prints(span) => {
                self.pass_over(removal);
                return None;
            }
            Cause::MovedAway if atom.is_none() => {
                let words = format!("moved: {}", excerpt(span.of(old.text), MOVED_CHARS));
                return Some(format!("#redleaf-note({});", quoted(&words)));
            }
            _ => {}
        }
        let body = self.body(span, place);
        (!body.trim().is_empty()).then(|| format!("#redleaf-old[{body}];"))
    }

    /// Leaves a removal to the list.
    pub fn pass_over(&mut self, removal: Removal) {
        let new = match removal.cause {
            Cause::Blanks(new) => new,
            _ if removal.old.is_blank(self.versions.old.text) => return,
            Cause::Deleted | Cause::MovedAway => Span::at(removal.place),
        };
        self.unshown.push(Pair::new(removal.old, new));
    }

    /// Whether some old text holds words, an atom or all of a call.
    fn prints(&self, span: Span) -> bool {
        let old = self.versions.old;
        old.leaves_in(span)
            .iter()
            .any(|&leaf| match old.role(leaf) {
                Role::Text | Role::Atom(_) => true,
                Role::Call if old.syntax[leaf].kind == S::Hash => {
                    let call = old.syntax.next_sibling(leaf);
                    call.is_some_and(|call| span.contains(old.syntax[call].span))
                }
                Role::Call | Role::Sign | Role::Unprinted => false,
            })
    }

    /// A paragraph's end that came or went is marked by its sign.
    fn blanks(&mut self, spans: Pair<Span>) -> Option<String> {
        let ends_paragraph = Pair::from_fn(|side| {
            let version = self.versions[side];
            let mut leaves = version.leaves_in(spans[side]).iter();
            leaves.any(|&leaf| version.syntax[leaf].kind == S::Parbreak)
        });
        match (ends_paragraph.old, ends_paragraph.new) {
            (true, false) => Some("#redleaf-old[¶];".to_owned()),
            (false, true) => Some("#redleaf-new[¶];".to_owned()),
            _ => {
                self.unshown.push(spans);
                None
            }
        }
    }

    fn body(&mut self, span: Span, place: usize) -> String {
        let old = self.versions.old;
        let mut out = String::new();
        let runs = old
            .leaves_in(span)
            .chunk_by(|&a, &b| old.role(a) == old.role(b));
        for run in runs {
            let own = old.syntax[run[0]]
                .span
                .union(old.syntax[run[run.len() - 1]].span)
                .clip(span);
            match old.role(run[0]) {
                Role::Atom(atom) if self.struck_atoms.insert(atom) => {
                    self.atom(&mut out, atom, place)
                }
                Role::Atom(_) => {}
                Role::Call if own.of(old.text).contains(char::is_alphanumeric) => {
                    push_source(&mut out, &excerpt(own.of(old.text), CODE_CHARS));
                }
                Role::Call => out.push(' '),
                Role::Unprinted if old.syntax[run[0]].kind == S::Label && run.len() == 1 => {}
                Role::Unprinted => self.unshown.push(Pair::new(own, Span::at(place))),
                Role::Text | Role::Sign => {
                    run.iter().for_each(|&leaf| self.leaf(&mut out, leaf, span))
                }
            }
        }
        out
    }

    fn leaf(&self, out: &mut String, leaf: usize, within: Span) {
        let old = self.versions.old;
        let node = old.syntax[leaf];
        match node.kind {
            S::Text => push_escaped(out, node.span.clip(within).of(old.text)),
            S::SmartQuote | S::Shorthand | S::Escape => *out += old.text_of(leaf),
            S::Linebreak => *out += "#redleaf-line;",
            S::Space
                if node.span.start() > within.start() && old.is_block_edge(node.span.start()) =>
            {
                *out += "#redleaf-line;";
            }
            S::Space if out.ends_with(' ') || out.is_empty() => {}
            S::Space => out.push(' '),
            S::Parbreak => *out += "#redleaf-paragraph;",
            S::ListMarker | S::EnumMarker => out.push('•'),
            S::HeadingMarker => out.push('§'),
            S::Colon => *out += "\\:",
            _ => {}
        }
    }

    fn atom(&self, out: &mut String, atom: usize, place: usize) {
        let source = self.versions.old.text_of(atom);
        match self.versions.old.syntax[atom].kind {
            S::Equation if self.lender.allows(atom, place) => *out += source,
            S::Link | S::Ref => push_escaped(out, &excerpt(source, usize::MAX)),
            S::Raw => push_source(out, source.trim_matches('`')),
            _ => push_source(out, source),
        }
    }
}

fn push_source(out: &mut String, source: &str) {
    out.extend(["#redleaf-source(", &quoted(source), ");"]);
}
