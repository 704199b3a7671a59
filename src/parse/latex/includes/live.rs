//! Finds the commands that TeX runs: none in a comment, verbatim text, `\iffalse` or a definition.

use crate::parse::latex::arguments;
use crate::parse::scan::{line_at, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Kind, Tree};

/// One use of a command.
pub struct Call<'t> {
    pub name: &'t str,
    /// The backslash and the name.
    pub span: Span,
    /// Whether it stands under a condition that only TeX can decide.
    pub is_conditional: bool,
}

/// The commands that may run, in order.
pub fn calls(tree: &Tree) -> Vec<Call<'_>> {
    let text = tree.text();
    let mut calls = Vec::new();
    let mut conditions = Conditions::default();
    let mut at = 0;
    while let Some(offset) = text[at..].find('\\') {
        let span = Span::new(at + offset, token_end(text, at + offset));
        if !is_code(tree, span.start()) {
            at = span.start() + 1;
            continue;
        }
        at = span.end();
        let name = &span.of(text)[1..];
        if conditions.follow(name, &text[at..]) || conditions.skipped > 0 {
            continue;
        }
        match definition_end(text, name, at) {
            Some(end) => at = end,
            None => calls.push(Call {
                name,
                span,
                is_conditional: conditions.undecided > 0,
            }),
        }
    }
    calls
}

/// What stands in the braces that open at `at` or after the blanks there, if they close soon enough
/// to hold a name or a list of names.
pub fn argument(text: &str, at: usize) -> Option<Span> {
    const LONGEST_LIST: usize = 4096;
    let open = run_end(text, at, is_blank);
    let near = &text[..text.floor_char_boundary(open + LONGEST_LIST)];
    Some(Span::new(open + 1, group_end(near, open)? - 1))
}

fn is_code(tree: &Tree, at: usize) -> bool {
    let leaf = tree.leaf_at(at);
    let is_math = tree[tree[leaf].parent].kind == Kind::Formula;
    (tree[leaf].kind == Kind::Markup || is_math) && !tree.is_commented(leaf)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    Skipped,
    Undecided,
}

/// The conditionals that are open, and how many of them are of each doubtful kind.
#[derive(Default)]
struct Conditions {
    open: Vec<Branch>,
    skipped: usize,
    undecided: usize,
}

impl Conditions {
    /// Follows a command, and returns whether it is part of a conditional.
    fn follow(&mut self, name: &str, following: &str) -> bool {
        match name {
            "iffalse" => self.push(Branch::Skipped),
            "iftrue" => self.push(Branch::Taken),
            "else" => match self.pop() {
                Some(Branch::Taken) => self.push(Branch::Skipped),
                Some(Branch::Skipped) => self.push(Branch::Taken),
                Some(Branch::Undecided) => self.push(Branch::Undecided),
                None => {}
            },
            "fi" => _ = self.pop(),
            // `\iff` is a sign, and a test such as `\ifthenelse{…}` has no `\fi`.
            _ if name.starts_with("if") && name != "iff" && !following.starts_with('{') => {
                self.push(Branch::Undecided)
            }
            _ => return false,
        }
        true
    }

    fn push(&mut self, branch: Branch) {
        self.skipped += usize::from(branch == Branch::Skipped);
        self.undecided += usize::from(branch == Branch::Undecided);
        self.open.push(branch);
    }

    fn pop(&mut self) -> Option<Branch> {
        let branch = self.open.pop()?;
        self.skipped -= usize::from(branch == Branch::Skipped);
        self.undecided -= usize::from(branch == Branch::Undecided);
        Some(branch)
    }
}

/// Where the text ends that a command stores or quotes without running it, if it is such a command.
fn definition_end(text: &str, command: &str, at: usize) -> Option<usize> {
    let mut at = at + usize::from(text[at..].starts_with('*'));
    let arguments = match command {
        "def" | "gdef" | "edef" | "xdef" => {
            at = run_end(text, at, |b| b != b'{');
            1
        }
        "newif" | "string" | "noexpand" | "detokenize" | "ifSubfilesClassLoaded" => 1,
        "let" | "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => 2,
        "newenvironment"
        | "renewenvironment"
        | "NewDocumentCommand"
        | "RenewDocumentCommand"
        | "ProvideDocumentCommand"
        | "DeclareDocumentCommand" => 3,
        "NewDocumentEnvironment" | "RenewDocumentEnvironment" => 4,
        _ => return None,
    };
    for _ in 0..arguments {
        at = argument_start(text, at);
        at = if text[at..].starts_with('{') {
            group_end(text, at).unwrap_or(text.len())
        } else {
            token_end(text, at)
        };
    }
    Some(at)
}

/// Past the blanks, comments, options and `=` between the arguments of a definition.
fn argument_start(text: &str, mut at: usize) -> usize {
    loop {
        at = run_end(text, at, |b| is_blank(b) || b == b'=');
        if text[at..].starts_with('%') {
            at = line_at(text, at).next;
        } else if let Some(end) = arguments::option_end(text, at) {
            at = end;
        } else {
            return at;
        }
    }
}

/// The end of the command or the character at `at`.
fn token_end(text: &str, at: usize) -> usize {
    if !text[at..].starts_with('\\') {
        return text.ceil_char_boundary(at + 1);
    }
    let name_end = run_end(text, at + 1, |b| b.is_ascii_alphabetic() || b == b'@');
    name_end.max(text.ceil_char_boundary(at + 2))
}

/// The end of the group that opens at `open`. The tree cannot tell, since a definition may open an
/// environment that it does not close.
fn group_end(text: &str, open: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes.get(open) != Some(&b'{') {
        return None;
    }
    let (mut at, mut depth) = (open, 0_usize);
    loop {
        match bytes.get(at)? {
            b'\\' => at += 1,
            b'%' => at += memchr::memchr(b'\n', &bytes[at..])?,
            b'{' => depth += 1,
            b'}' if depth == 1 => return Some(at + 1),
            b'}' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}
