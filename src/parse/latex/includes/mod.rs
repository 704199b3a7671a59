//! `\input` and its kin: which files a text takes in, and where TeX looks for them.

mod live;
mod splice;

use std::rc::Rc;

use super::arguments;
use crate::parse::includes::{Includes, Outline, Purpose, Reference, Scope, Stage};
use crate::parse::scan::{line_at, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Kind, Tree};
use live::{Call, argument};

pub static INCLUDES: Includes = Includes {
    is_main,
    outline,
    splice: splice::splice,
    is_text: |bbl| !bbl.contains("biblatex auxiliary file") && !bbl.contains("\\refsection"),
};

/// The endings that pdfTeX tries for a picture, in its order.
const PICTURE_ENDINGS: [&str; 6] = [".pdf", ".png", ".jpg", ".jpeg", ".eps", ""];

fn is_main(tree: &Tree) -> bool {
    let text = tree.text();
    let class = live::calls(tree)
        .iter()
        .find(|call| call.name == "documentclass")
        .and_then(|call| argument(text, arguments::first_brace(text, call.span.end())));
    class.is_some_and(|class| !matches!(class.of(text), "subfiles" | "standalone"))
}

fn outline(tree: &Tree, scope: &Scope) -> Result<Outline, &'static str> {
    let text = tree.text();
    let calls = live::calls(tree);
    if scope.in_argument && needs_own_file(tree, &calls) {
        return Err("it has verbatim text or changes how TeX reads, and stands in an argument");
    }
    let begin = document_edge(text, &calls, "begin");
    let end = document_edge(text, &calls, "end");
    let mut body = tree.whole();
    if let (Stage::Body, Some(begin)) = (scope.stage, begin) {
        body = document_body(text, begin, end);
    }
    let mut finder = Finder {
        tree,
        scope: scope.clone(),
        references: Vec::new(),
    };
    let mut last = end.map_or(body.end(), Span::start);
    for call in &calls {
        let at = call.span.start();
        let is_taken = (finder.references.last()).is_some_and(|last| at < last.span.end());
        if at < body.start() || at >= last || is_taken {
            continue;
        }
        finder.scope.stage = match begin {
            Some(begin) if at < begin.start() => Stage::Preamble,
            Some(_) => Stage::Body,
            None if scope.stage == Stage::Main => Stage::Unknown,
            None => scope.stage,
        };
        if call.name != "endinput" {
            finder.note(call);
        } else if matches!(scope.stage, Stage::Body | Stage::Unknown) {
            if call.is_conditional || is_in_argument(tree, at) {
                return Err("its \\endinput depends on a condition");
            }
            // TeX still reads the rest of the line.
            last = last.min(line_at(text, at).next);
            body = Span::new(body.start(), last);
            finder.drop_endinput(call);
        }
    }
    let mut references = finder.references;
    references.retain(|reference| body.contains(reference.span));
    Ok(Outline { body, references })
}

/// Whether a text would break if TeX read all of it before it ran any.
fn needs_own_file(tree: &Tree, calls: &[Call<'_>]) -> bool {
    let is_verbatim = |id| matches!(tree[id].kind, Kind::Code | Kind::Literal);
    tree.ids().any(is_verbatim)
        || calls
            .iter()
            .any(|call| matches!(call.name, "makeatletter" | "catcode"))
}

/// The first `\begin{document}` or `\end{document}`.
fn document_edge(text: &str, calls: &[Call<'_>], command: &str) -> Option<Span> {
    calls
        .iter()
        .filter(|call| call.name == command && !(call.is_conditional && command == "end"))
        .find_map(|call| {
            let name = arguments::braced(text, run_end(text, call.span.end(), is_blank))?;
            (name.of(text) == "document").then(|| Span::new(call.span.start(), name.end() + 1))
        })
}

/// What is left of a complete document that another takes in, as `subfiles` and `standalone` allow.
fn document_body(text: &str, begin: Span, end: Option<Span>) -> Span {
    let line = line_at(text, begin.end());
    let start = if line.is_blank() {
        line.next
    } else {
        begin.end()
    };
    let end = text[..end.map_or(text.len(), Span::start)].trim_end_matches([' ', '\t']);
    Span::new(start, end.len().max(start))
}

/// Whether TeX has read the text at `at` ahead, as part of an argument.
fn is_in_argument(tree: &Tree, at: usize) -> bool {
    tree.ancestors(tree.leaf_at(at)).any(|id| {
        let start = tree[id].span.start();
        match (tree[id].kind, tree.name(id)) {
            (Kind::Group, "") => {
                let before = &tree.text()[..start];
                before.ends_with(['}', ']', '*']) || splice::final_command(before).is_some()
            }
            (_, "frame") => !line_at(tree.text(), start).text.contains("fragile"),
            (kind, name) => name == "tabularx" || matches!(kind, Kind::Inline | Kind::Heading),
        }
    })
}

/// Collects the references of one file.
struct Finder<'t> {
    tree: &'t Tree,
    scope: Scope,
    references: Vec<Reference>,
}

impl Finder<'_> {
    /// Notes what a command refers to, if it is one that does and has its arguments.
    fn note(&mut self, call: &Call<'_>) -> Option<()> {
        let text = self.tree.text();
        let after = call.span.end() + usize::from(text[call.span.end()..].starts_with('*'));
        let first = || argument(text, arguments::first_brace(text, after));
        match call.name {
            "input" if !text[run_end(text, after, is_blank)..].starts_with('{') => {
                self.bare_input(call)?
            }
            "input" | "include" | "subfile" | "subfileinclude" => self.input(call, None, first()?),
            "import" | "inputfrom" | "includefrom" | "subimport" | "subinputfrom"
            | "subincludefrom" => {
                let folder = first()?;
                self.input(call, Some(folder), argument(text, folder.end() + 1)?)
            }
            "includeonly" => {
                let names = self.names(first()?);
                let chapters = names.iter().map(|name| without_tex(name).to_owned());
                self.scope.only = Some(Rc::from_iter(chapters));
            }
            "includegraphics" | "includepdf" => self.resource(first()?, &PICTURE_ENDINGS),
            "lstinputlisting" | "verbatiminput" | "VerbatimInput" => self.resource(first()?, &[""]),
            "inputminted" => self.resource(argument(text, first()?.end() + 1)?, &[""]),
            "graphicspath" if self.scope.is_local => self.picture_folders(first()?),
            "bibliography" | "addbibresource" => self.bibliography(call, first()?),
            _ => {}
        }
        Some(())
    }

    /// `\input name` is TeX's own command, which knows nothing of imported folders.
    fn bare_input(&mut self, call: &Call<'_>) -> Option<()> {
        let text = self.tree.text();
        let start = run_end(text, call.span.end(), is_blank);
        let end = match text[start..].strip_prefix('"') {
            Some(quoted) => start + 2 + quoted.find('"')?,
            None => run_end(text, start, |b| !is_blank(b) && !b"\\%{}$&".contains(&b)),
        };
        let name = text[start..end].replace('"', "");
        if name.is_empty() {
            return None;
        }
        let scope = Scope {
            takes_blank: true,
            ..self.inner_scope(call)
        };
        let candidates = candidates(&[], &name, tex_endings(&name));
        self.take_in(Span::new(call.span.start(), end), name, candidates, scope);
        Some(())
    }

    /// Notes a command that takes in `file`, from an imported `folder` if it has one.
    fn input(&mut self, call: &Call<'_>, folder: Option<Span>, file: Span) {
        let mut scope = self.inner_scope(call);
        scope.has_own_pages = call.name.contains("include");
        scope.is_local = call.name.starts_with("subfile");
        let mut name = self.name(file);
        let mut folder = folder.map(|folder| self.name(folder));
        if scope.is_local {
            let base = name.split_off(name.rfind('/').map_or(0, |slash| slash + 1));
            folder = Some(std::mem::replace(&mut name, base));
        }
        if let Some(mut folder) = folder {
            if !folder.is_empty() && !folder.ends_with('/') {
                folder.push('/');
            }
            if call.name.starts_with("sub") {
                folder.insert_str(0, self.folder());
            }
            name.insert_str(0, &folder);
            scope.folders.insert(0, folder);
        }
        let is_excluded = |only: &[String]| !only.iter().any(|kept| kept == without_tex(&name));
        if scope.has_own_pages && scope.only.as_deref().is_some_and(is_excluded) {
            return;
        }
        let candidates = candidates(&scope.folders, &name, tex_endings(&name));
        let span = Span::new(call.span.start(), file.end() + 1);
        self.take_in(span, name, candidates, scope);
    }

    fn take_in(&mut self, span: Span, name: String, candidates: Vec<String>, scope: Scope) {
        let purpose = match scope.stage {
            Stage::Preamble => Purpose::Setup(scope),
            _ => Purpose::Text(scope),
        };
        self.references.push(Reference {
            span,
            name,
            candidates,
            purpose,
        });
    }

    fn resource(&mut self, file: Span, endings: &[&str]) {
        let name = self.name(file);
        self.references.push(Reference {
            span: file,
            candidates: candidates(&self.scope.folders, &name, endings),
            name,
            purpose: Purpose::Resource,
        });
    }

    /// In a subfile, the folders of `\graphicspath` are meant from that file's own.
    fn picture_folders(&mut self, list: Span) {
        let text = self.tree.text();
        let mut respelled = String::new();
        let mut at = list.start();
        while let Some(folder) = argument(&text[..list.end()], at) {
            let name = folder.of(text).replace("\\subfix", "");
            respelled += &format!("{{{}{}}}", self.folder(), name.trim_matches(['{', '}']));
            at = folder.end() + 1;
        }
        self.respell(list, respelled);
    }

    fn bibliography(&mut self, call: &Call<'_>, databases: Span) {
        let names = self.names(databases);
        let files = names.iter().flat_map(|name| {
            let ending = if name.ends_with(".bib") { "" } else { ".bib" };
            candidates(&self.scope.folders, name, &[ending])
        });
        // In a preamble the command is biblatex's.
        let is_text = call.name == "bibliography" && self.scope.stage != Stage::Preamble;
        self.references.push(Reference {
            span: Span::new(call.span.start(), databases.end() + 1),
            name: names.join(","),
            candidates: files.collect(),
            purpose: Purpose::Generated {
                extension: "bbl",
                scope: is_text.then(|| self.inner_scope(call)),
            },
        });
    }

    /// Takes out an `\endinput`, which would end the main file. Like any command, it swallows the
    /// blanks after it and the end of its line.
    fn drop_endinput(&mut self, call: &Call<'_>) {
        let text = self.tree.text();
        let line = line_at(text, call.span.end());
        let before = text[..call.span.start()].trim_end_matches([' ', '\t']);
        if line.is_blank() && (before.is_empty() || before.ends_with('\n')) {
            self.respell(Span::new(before.len(), line.next), String::new());
        } else {
            let end = run_end(text, call.span.end(), |b| b == b' ' || b == b'\t');
            let comment = if line.is_blank() { "%" } else { "" };
            self.respell(Span::new(call.span.start(), end), comment.to_owned());
        }
    }

    fn respell(&mut self, span: Span, text: String) {
        self.references.push(Reference {
            span,
            name: String::new(),
            candidates: Vec::new(),
            purpose: Purpose::Respelled(text),
        });
    }

    /// The scope of a file that a plain `\input` takes in here.
    fn inner_scope(&self, call: &Call<'_>) -> Scope {
        let at = call.span.start();
        let table = (self.tree).enclosing(self.tree.leaf_at(at), |kind| kind == Kind::Table);
        Scope {
            has_own_pages: false,
            is_local: false,
            takes_blank: false,
            in_argument: self.scope.in_argument || is_in_argument(self.tree, at),
            in_table: self.scope.in_table || table.is_some(),
            ..self.scope.clone()
        }
    }

    /// The folder of the innermost import.
    fn folder(&self) -> &str {
        self.scope.folders.first().map_or("", String::as_str)
    }

    /// The name in an argument, without comments, quotes and the blanks around it.
    fn name(&self, argument: Span) -> String {
        let lines = argument.of(self.tree.text()).lines();
        let code: String = lines
            .map(|line| line.split('%').next().unwrap_or_default().trim_start())
            .collect();
        let name = code.trim().replace('"', "");
        match name.strip_prefix("\\subfix{") {
            Some(rest) => format!("{}{}", self.folder(), rest.replacen('}', "", 1)),
            None => name,
        }
    }

    fn names(&self, list: Span) -> Vec<String> {
        let list = self.name(list);
        list.split(',').map(|name| name.trim().to_owned()).collect()
    }
}

/// The paths that TeX tries for a name. A name that a macro makes has none that can be known.
fn candidates(folders: &[String], name: &str, endings: &[&str]) -> Vec<String> {
    if name.contains(['\\', '#']) {
        return Vec::new();
    }
    let folders = if name.starts_with('/') { &[] } else { folders };
    let mut paths = Vec::new();
    for ending in endings {
        for folder in folders.iter().map(String::as_str).chain([""]) {
            paths.push(format!("{folder}{name}{ending}"));
        }
    }
    paths
}

fn tex_endings(name: &str) -> &'static [&'static str] {
    if name.ends_with(".tex") {
        &[""]
    } else {
        &[".tex", ""]
    }
}

fn without_tex(name: &str) -> &str {
    name.strip_suffix(".tex").unwrap_or(name)
}
