//! Tells whether an old formula can be typeset in the new document. Typst cannot try and catch, so
//! each name in it must be known to mean there what it meant.

use foldhash::{HashMap, HashSet};

use super::version::Version;
use crate::parse::typst::syntax::{Syntax, SyntaxKind as S, Usage};
use crate::span::{Pair, Span};

pub struct Lender<'v> {
    versions: Pair<&'v Version<'v>>,
    names: Pair<Names<'v>>,
}

#[derive(Default)]
struct Names<'t> {
    /// Each name that is bound, with the statements or parameters that bind it.
    bound: HashMap<&'t str, Vec<usize>>,
    /// The names in formulas.
    used: HashSet<&'t str>,
    /// Whether an import brings in names that the text does not list.
    has_wildcard: bool,
}

impl<'v> Lender<'v> {
    pub fn new(versions: Pair<&'v Version<'v>>) -> Lender<'v> {
        Lender {
            versions,
            names: versions.map(Names::of),
        }
    }

    /// Whether a formula of the old version can stand at a place of the new one.
    pub fn allows(&self, formula: usize, place: usize) -> bool {
        let syntax = &self.versions.old.syntax;
        syntax
            .subtree(formula)
            .all(|index| match syntax[index].kind {
                S::Hash | S::Error => false,
                S::MathIdent if syntax.usage(index) == Usage::Value => {
                    self.means_the_same(self.versions.old.text_of(index), place)
                }
                _ => true,
            })
    }

    fn means_the_same(&self, name: &str, place: usize) -> bool {
        let Pair { old, new } = self.versions;
        match self
            .names
            .as_ref()
            .map(|names| names.bound.get(name).map(Vec::as_slice))
        {
            Pair {
                old: None,
                new: None,
            } => !self.names.old.has_wildcard || self.names.new.used.contains(name),
            Pair {
                old: Some(&[before]),
                new: Some(&[now]),
            } => {
                let statement = new.syntax[now];
                let reach = Span::new(
                    statement.span.end(),
                    new.syntax[statement.parent].span.end(),
                );
                statement.kind.is_stmt()
                    && old.text_of(before) == new.text_of(now)
                    && reach.touches(Span::at(place))
            }
            _ => false,
        }
    }
}

impl<'t> Names<'t> {
    fn of(version: &'t Version<'t>) -> Names<'t> {
        let (mut names, syntax) = (Names::default(), &version.syntax);
        for index in syntax.subtree(Syntax::ROOT) {
            let name = version.text_of(index);
            match syntax[index].kind {
                S::MathIdent => drop(names.used.insert(name)),
                S::Ident if syntax.usage(index) == Usage::Binding => {
                    names
                        .bound
                        .entry(name)
                        .or_default()
                        .push(binder(syntax, index));
                }
                S::Star if syntax.parent_kind(index) == S::ModuleImport => {
                    names.has_wildcard = true
                }
                _ => {}
            }
        }
        names
    }
}

/// The statement that binds a name, or else the list of parameters or the loop that does.
fn binder(syntax: &Syntax, name: usize) -> usize {
    let mut index = syntax[name].parent;
    while matches!(
        syntax[index].kind,
        S::Closure | S::Destructuring | S::ImportItemPath | S::RenamedImportItem | S::ImportItems
    ) {
        index = syntax[index].parent;
    }
    index
}
