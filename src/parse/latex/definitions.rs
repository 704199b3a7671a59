//! What a document's own definitions say about its environments and signs. No macro is expanded.

use std::borrow::Cow;

use foldhash::HashMap;

use super::arguments;
use super::names::{self, Environment};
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

    /// Notes what the command that ends at `end` defines, if it is one that does.
    pub fn note(&mut self, text: &'t str, command: &str, end: usize) {
        let environment = match command {
            "lstnewenvironment"
            | "DefineVerbatimEnvironment"
            | "CustomVerbatimEnvironment"
            | "newtcblisting"
            | "NewTCBListing"
            | "DeclareTCBListing" => Environment::Raw(Kind::Code),
            "newminted" => return self.note_minted(text, end),
            "excludecomment" => Environment::Raw(Kind::Comment),
            "newtheorem" | "declaretheorem" => Environment::Of(Kind::Block),
            "newenvironment" | "renewenvironment" | "NewDocumentEnvironment"
                if defines_verbatim(text, end) =>
            {
                Environment::Raw(Kind::Code)
            }
            "MakeShortVerb" | "DefineShortVerb" | "lstMakeShortInline" => {
                let after = &text[arguments::option_end(text, end).unwrap_or(end)..];
                let sign = after.trim_start_matches(['{', '\\']).bytes().next();
                return self.short_verb = sign.filter(u8::is_ascii_punctuation);
            }
            "DeleteShortVerb" | "UndefineShortVerb" | "lstDeleteShortInline" => {
                return self.short_verb = None;
            }
            _ => return,
        };
        if let Some(name) = first_argument(text, end) {
            self.environments.insert(name.of(text).into(), environment);
        }
    }

    /// `\newminted[name]{python}` defines `name`, and without that option `pythoncode`.
    fn note_minted(&mut self, text: &'t str, end: usize) {
        let name = match (arguments::option_end(text, end), first_argument(text, end)) {
            (Some(close), _) => text[end + 1..close - 1].into(),
            (None, Some(language)) => format!("{}code", language.of(text)).into(),
            (None, None) => return,
        };
        self.environments.insert(name, Environment::Raw(Kind::Code));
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
