//! The files that a Typst document takes in.
//!
//! An included file becomes a content block, which keeps its rules and definitions to itself as the
//! file did. Its paths are relative to its own folder, so they get that folder before them.

use super::syntax::{Syntax, SyntaxKind as S};
use crate::parse::includes::{Includes, Outline, Purpose, Reference, Scope};
use crate::span::Span;
use crate::tree::{Kind, Tree};

pub static INCLUDES: Includes = Includes {
    is_main,
    outline,
    splice,
    is_text: |_| false,
};

/// The functions whose first argument is a path.
const READERS: [&str; 10] = [
    "image",
    "read",
    "json",
    "csv",
    "yaml",
    "toml",
    "xml",
    "cbor",
    "plugin",
    "bibliography",
];
/// The arguments of any function that are paths if they end so.
const PATH_ARGUMENTS: [(&str, &str); 3] = [
    ("style", ".csl"),
    ("theme", ".tmTheme"),
    ("syntaxes", ".sublime-syntax"),
];
/// A path from the root is looked for in this many folders above the main file's, since the root is
/// only known to whoever runs the compiler.
const FOLDERS_ABOVE: usize = 4;

/// Nothing marks a main file, so any that includes another may be one.
fn is_main(tree: &Tree) -> bool {
    tree.ids()
        .any(|id| tree[id].kind == Kind::Block && tree.name(id) == "include")
}

fn outline(tree: &Tree, scope: &Scope) -> Result<Outline, &'static str> {
    let is_part = !scope.folders.is_empty();
    if is_part && !tree.unbalanced.is_empty() {
        return Err("it has a syntax error");
    }
    let syntax = &Syntax::parse(tree.text());
    let mut finder = Finder {
        text: tree.text(),
        syntax,
        folder: scope.folders.first().map_or("", String::as_str),
        references: Vec::new(),
    };
    for index in syntax.subtree(Syntax::ROOT) {
        match syntax[index].kind {
            S::ModuleInclude | S::ModuleImport => finder.module(index)?,
            S::FuncCall => finder.call(index)?,
            S::Named => finder.named(index),
            // A bracket without a partner is text in a file, and would upset the block.
            S::Text if is_part && matches!(syntax[index].span.of(tree.text()), "[" | "]") => {
                finder.insert(syntax[index].span.start(), "\\");
            }
            _ => {}
        }
    }
    finder.references.sort_by_key(|reference| reference.span);
    Ok(Outline {
        body: tree.whole(),
        references: finder.references,
    })
}

fn splice(out: &mut String, included: &str, _: &str, _: &Scope) -> usize {
    let line_end = if included.ends_with('\n') { "" } else { "\n" };
    out.extend(["[\n", included, line_end, "]"]);
    0
}

struct Finder<'f> {
    text: &'f str,
    syntax: &'f Syntax,
    /// The file's folder, from that of the main file.
    folder: &'f str,
    references: Vec<Reference>,
}

impl Finder<'_> {
    fn module(&mut self, index: usize) -> Result<(), &'static str> {
        let syntax = self.syntax;
        let source = syntax.next_sibling(index + 1);
        let is_import = syntax[index].kind == S::ModuleImport;
        let Some(path) = source.and_then(|source| self.path(source)) else {
            // `import calc: pow` names a module, not a file.
            let is_module =
                source.is_some_and(|own| matches!(syntax[own].kind, S::Ident | S::FieldAccess));
            if !is_import {
                let name = source.map_or("", |source| syntax[source].span.of(self.text));
                self.add(
                    syntax[index].span,
                    name,
                    Vec::new(),
                    Purpose::Text(Scope::default()),
                );
            }
            return if is_import && is_module {
                Ok(())
            } else {
                self.allow_computed_path()
            };
        };
        let name = path.of(self.text);
        if name.starts_with('@') {
            return Ok(());
        }
        let candidates = self.candidates(name);
        let own = if name.starts_with('/') {
            name
        } else {
            &candidates[0]
        };
        let scope = Scope {
            folders: vec![own[..own.rfind('/').map_or(0, |slash| slash + 1)].to_owned()],
            ..Scope::default()
        };
        if is_import {
            self.respell(path);
            self.add(path, name, candidates, Purpose::Setup(scope));
        } else {
            self.add(syntax[index].span, name, candidates, Purpose::Text(scope));
        }
        Ok(())
    }

    fn call(&mut self, index: usize) -> Result<(), &'static str> {
        let syntax = self.syntax;
        let (callee, arguments) = (syntax[index + 1], syntax[index + 1].after);
        if callee.kind != S::Ident || !READERS.contains(&callee.span.of(self.text)) {
            return Ok(());
        }
        let Some(first) = self.values(arguments).next() else {
            return Ok(());
        };
        let paths: Vec<usize> = match syntax[first].kind {
            S::Array => self.values(first).collect(),
            // These give bytes, and have paths of their own if they have any.
            S::FuncCall if matches!(syntax[first + 1].span.of(self.text), "read" | "bytes") => {
                Vec::new()
            }
            _ => vec![first],
        };
        for value in paths {
            match self.path(value) {
                Some(path) => self.data(path),
                None if syntax[value].kind == S::Spread => self.allow_computed_path()?,
                None => self.respell_computed(syntax[value].span),
            }
        }
        Ok(())
    }

    fn named(&mut self, index: usize) {
        let name = self.syntax[index + 1].span.of(self.text);
        let value = self
            .syntax
            .children(index)
            .last()
            .and_then(|last| self.path(last));
        let is_path = |path: &Span| {
            let mut known = PATH_ARGUMENTS.iter();
            known.any(|&(own, ending)| own == name && path.of(self.text).ends_with(ending))
        };
        if let Some(path) = value.filter(is_path) {
            self.data(path);
        }
    }

    /// The items of a list that have no name.
    fn values(&self, list: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.syntax.children(list).filter(|&child| {
            let kind = self.syntax[child].kind;
            !kind.is_trivia() && !matches!(kind, S::LeftParen | S::RightParen | S::Comma | S::Named)
        })
    }

    /// The text of a plain string, which may stand in parentheses.
    fn path(&self, index: usize) -> Option<Span> {
        let string = match self.syntax[index].kind {
            S::Parenthesized => self.syntax[self.values(index).next()?],
            _ => self.syntax[index],
        };
        let is_plain = string.kind == S::Str && !string.span.of(self.text).contains('\\');
        is_plain.then(|| Span::new(string.span.start() + 1, string.span.end() - 1))
    }

    fn allow_computed_path(&self) -> Result<(), &'static str> {
        match self.folder {
            "" => Ok(()),
            _ => Err("its code makes a path, which would lead elsewhere from the main file"),
        }
    }

    fn candidates(&self, name: &str) -> Vec<String> {
        let path = match name.starts_with('/') {
            true => name.to_owned(),
            false => format!("{}{name}", self.folder),
        };
        match path.strip_prefix('/') {
            Some(rest) => (0..=FOLDERS_ABOVE)
                .map(|up| "../".repeat(up) + rest)
                .collect(),
            None => vec![path],
        }
    }

    fn data(&mut self, path: Span) {
        self.respell(path);
        let name = path.of(self.text);
        self.add(path, name, self.candidates(name), Purpose::Data);
    }

    fn respell(&mut self, path: Span) {
        if !self.folder.is_empty() && !path.of(self.text).starts_with('/') {
            self.insert(path.start(), self.folder);
        }
    }

    /// Has the compiler put the folder before what some code gives, if that is a relative path.
    fn respell_computed(&mut self, code: Span) {
        if !self.folder.is_empty() {
            let is_relative = "std.type(p) == std.str and not p.starts-with(\"/\")";
            let function = format!(
                "(p => if {is_relative} {{ \"{}\" + p }} else {{ p }})(",
                self.folder
            );
            self.insert(code.start(), &function);
            self.insert(code.end(), ")");
        }
    }

    fn insert(&mut self, at: usize, text: &str) {
        self.add(
            Span::at(at),
            "",
            Vec::new(),
            Purpose::Respelled(text.to_owned()),
        );
    }

    fn add(&mut self, span: Span, name: &str, candidates: Vec<String>, purpose: Purpose) {
        self.references.push(Reference {
            span,
            name: name.to_owned(),
            candidates,
            purpose,
        });
    }
}
