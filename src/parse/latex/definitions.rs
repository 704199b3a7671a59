//! What a document's own definitions say about its commands and environments. No macro is expanded.

use std::borrow::Cow;

use foldhash::HashMap;

use super::arguments;
use super::names::{self, Command, Environment};
use crate::parse::scan::{line_at, run_end};
use crate::span::{Span, is_blank};
use crate::tree::Kind;

/// An environment whose definition mentions one of these takes its lines as they are written.
const SIGNS_OF_VERBATIM: [&str; 6] = [
    "erbatim",
    "alltt",
    "lstlisting",
    "minted",
    "\\obey",
    "catcode",
];

#[derive(Default)]
pub struct Definitions<'t> {
    environments: HashMap<Cow<'t, str>, Environment>,
    commands: HashMap<Cow<'t, str>, Command>,
    /// The sign that encloses inline code, as after `\MakeShortVerb{\|}`.
    pub short_verb: Option<u8>,
}

impl<'t> Definitions<'t> {
    pub fn environment(&self, name: &str) -> Environment {
        match self.environments.get(name.trim_end_matches('*')) {
            Some(&defined) => defined,
            None => names::environment(name),
        }
    }

    pub fn command(&self, name: &str) -> Command {
        match self.commands.get(name) {
            Some(&defined) => defined,
            None => names::command(name),
        }
    }

    /// Notes what the command that ends at `end` defines, if it is one that does.
    pub fn note(&mut self, text: &'t str, command: &str, end: usize) {
        match command {
            "newminted" if let Some(name) = minted_name(text, end, "code") => {
                self.environments.insert(name, Environment::Raw(Kind::Code));
            }
            "newmintinline" if let Some(name) = minted_name(text, end, "inline") => {
                self.commands.insert(name, Command::Verb);
            }
            "newcommand" | "renewcommand" | "def" | "let" | "NewDocumentCommand" => {
                self.note_command(text, end)
            }
            "MakeShortVerb" | "DefineShortVerb" | "lstMakeShortInline" => {
                let after = &text[arguments::option_end(text, end).unwrap_or(end)..];
                let sign = after.trim_start_matches(['{', '\\']).bytes().next();
                self.short_verb = sign.filter(u8::is_ascii_punctuation);
            }
            "DeleteShortVerb" | "UndefineShortVerb" | "lstDeleteShortInline" => {
                self.short_verb = None
            }
            _ => {
                if let Some(environment) = environment_defined_by(text, command, end)
                    && let Some(name) = first_argument(text, end)
                {
                    self.environments.insert(name.of(text).into(), environment);
                }
            }
        }
    }

    /// Notes a command that stands for one which takes its text as written.
    fn note_command(&mut self, text: &'t str, at: usize) {
        let line = line_at(&text[..text.floor_char_boundary(at + arguments::REACH)], at).text;
        let Some(rest) = line.trim_start_matches('{').strip_prefix('\\') else {
            return;
        };
        let (name, body) = rest.split_at(run_end(rest, 0, |b| b.is_ascii_alphabetic()));
        let body = body.trim_start_matches(['}', '{', '=', ' ']);
        // `v` is the parameter that `\NewDocumentCommand` takes verbatim.
        let is_alias = ["\\verb", "\\Verb", "\\lstinline", "v}"]
            .iter()
            .any(|start| body.starts_with(start));
        if is_alias {
            self.commands.insert(name.into(), Command::Verb);
        } else if body.contains("\\obey") {
            self.commands.insert(name.into(), Command::KeepsBlanks);
        }
    }
}

/// What a command makes of the environment that its first argument names.
fn environment_defined_by(text: &str, command: &str, end: usize) -> Option<Environment> {
    Some(match command {
        "lstnewenvironment"
        | "DefineVerbatimEnvironment"
        | "CustomVerbatimEnvironment"
        | "newtcblisting"
        | "NewTCBListing"
        | "DeclareTCBListing" => Environment::Raw(Kind::Code),
        "newenvironment" | "renewenvironment" | "NewDocumentEnvironment"
            if defines_verbatim(text, end) =>
        {
            Environment::Raw(Kind::Code)
        }
        "excludecomment" => Environment::Raw(Kind::Comment),
        "newtheorem" | "declaretheorem" => Environment::Of(Kind::Block),
        _ => return None,
    })
}

/// What `\newminted[name]{python}` defines: `name`, or without that option `python` and a suffix.
fn minted_name<'t>(text: &'t str, end: usize, suffix: &str) -> Option<Cow<'t, str>> {
    Some(match arguments::option_end(text, end) {
        Some(close) => text[end + 1..close - 1].into(),
        None => format!("{}{suffix}", first_argument(text, end)?.of(text)).into(),
    })
}

/// The name that a command defines, if a document may define it only once.
pub fn name_defined_once(text: &str, command: &str, end: usize) -> Option<Span> {
    match command {
        "newcommand" | "newenvironment" | "newtheorem" | "DeclareMathOperator" => {
            first_argument(text, end)
        }
        "title" | "documentclass" => Some(Span::new(end - command.len() - 1, end)),
        _ => None,
    }
}

fn first_argument(text: &str, end: usize) -> Option<Span> {
    arguments::braced(text, arguments::first_brace(text, end))
}

/// Whether the arguments after `at`, which name and define an environment, make it verbatim.
fn defines_verbatim(text: &str, at: usize) -> bool {
    let mut end = at;
    // It has a name, perhaps a list of parameters, and the code that begins it.
    for _ in 0..3 {
        let next = run_end(text, end, is_blank);
        let next = if text[next..].starts_with('%') {
            line_at(text, next).next
        } else {
            next
        };
        match first_argument(text, next) {
            Some(argument) => end = argument.end() + 1,
            None => {
                end = text.floor_char_boundary(next + arguments::REACH);
                end = text[next..end]
                    .find("\n\n")
                    .map_or(end, |length| next + length);
                break;
            }
        }
    }
    SIGNS_OF_VERBATIM
        .iter()
        .any(|sign| text[at..end].contains(sign))
}
