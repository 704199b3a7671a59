//! The document's own macros, and their expansion within bounds.

use std::rc::Rc;

use foldhash::HashMap;

use super::cursor::{Cursor, Ends};
use crate::limits::Budget;

/// Macros that call each other deeper than this are taken to be circular.
const DEEPEST: usize = 16;
/// All expansions together may write this many times the text, and [`SPARE_BYTES`] more.
const GROWTH: usize = 16;
const SPARE_BYTES: usize = 1 << 18;
/// The most that the macros in one formula or call may write, so that one leaves some for the rest.
const BYTES_PER_USE: usize = 1 << 14;

pub struct Macro {
    pub parameters: usize,
    /// What the first argument is if it is left out. Without this it is not optional.
    pub default: Option<String>,
    pub body: String,
}

pub struct Macros {
    known: HashMap<String, Rc<Macro>>,
    budget: Budget,
}

impl Macros {
    pub fn for_text(text: &str) -> Macros {
        Macros {
            known: HashMap::default(),
            budget: Budget(GROWTH * text.len() + SPARE_BYTES),
        }
    }

    /// Notes a macro, unless it needs more of TeX than putting its arguments in.
    pub fn define(&mut self, name: &str, definition: Macro) {
        let is_program = [
            "@",
            "\\if",
            "\\def",
            "\\let",
            "\\csname",
            "\\expandafter",
            "##",
            "command",
        ]
        .iter()
        .any(|sign| {
            definition
                .body
                .replace("\\iff", "")
                .replace("\\defeq", "")
                .contains(sign)
        });
        if is_program {
            self.known.remove(name);
        } else {
            self.known.insert(name.to_owned(), Rc::new(definition));
        }
    }

    pub fn get(&self, name: &str) -> Option<Rc<Macro>> {
        self.known.get(name).cloned()
    }

    /// The text with its macros expanded, or `None` if that passes a bound.
    pub fn expand(&mut self, tex: &str) -> Option<String> {
        if self.known.is_empty() {
            return Some(tex.to_owned());
        }
        if !self.budget.spend(tex.len()) {
            return None;
        }
        let allowed = self.budget.0.min(BYTES_PER_USE);
        let (mut budget, mut out) = (Budget(allowed), String::new());
        let result = self.expand_into(&mut out, tex, 0, &mut budget);
        self.budget.spend(allowed - budget.0);
        result.map(|()| out)
    }

    fn expand_into(
        &self,
        out: &mut String,
        tex: &str,
        depth: usize,
        budget: &mut Budget,
    ) -> Option<()> {
        if depth > DEEPEST {
            return None;
        }
        let ends = Ends::of_text(tex);
        let mut cursor = Cursor::new(tex, &ends);
        let mut copied = 0;
        while !cursor.is_done() {
            let start = cursor.at;
            if cursor.peek_command().is_none() {
                if cursor.character() == "%" {
                    cursor.skip_line();
                }
            } else if let Some(definition) = self.known.get(cursor.command()) {
                append(out, &tex[copied..start]);
                let body = definition.applied(&mut cursor, budget)?;
                self.expand_into(out, &body, depth + 1, budget)?;
                copied = cursor.at;
            }
        }
        append(out, &tex[copied..]);
        Some(())
    }
}

impl Macro {
    /// The body, with the arguments that it takes from the cursor.
    fn applied(&self, cursor: &mut Cursor, budget: &mut Budget) -> Option<String> {
        let mut arguments = Vec::new();
        if let Some(default) = &self.default {
            arguments.push(
                cursor
                    .option()
                    .map_or(default.as_str(), |span| cursor.text_of(span)),
            );
        }
        while arguments.len() < self.parameters {
            arguments.push(cursor.argument().map_or("", |span| cursor.text_of(span)));
        }
        budget.spend(self.body.len() + 1).then_some(())?;
        let mut parts = self.body.split('#');
        let mut out = parts.next()?.to_owned();
        for part in parts {
            match parameter(part).and_then(|index| arguments.get(index)) {
                Some(argument) => {
                    budget.spend(argument.len()).then_some(())?;
                    append(&mut out, argument);
                    append(&mut out, &part[1..]);
                }
                None => out.extend(["#", part]),
            }
        }
        Some(out)
    }
}

/// The index of the parameter that a `#` before this text stands for.
pub fn parameter(text: &str) -> Option<usize> {
    (text.chars().next()?.to_digit(10)? as usize).checked_sub(1)
}

/// Joins two pieces of TeX so that `\alpha` and `x` do not become `\alphax`.
pub fn append(out: &mut String, tex: &str) {
    /// No command has a longer name.
    const LONGEST_NAME: usize = 64;
    let last = out
        .bytes()
        .rev()
        .take(LONGEST_NAME)
        .position(|b| !b.is_ascii_alphabetic());
    let ends_in_name = last.is_some_and(|n| n > 0 && out.as_bytes()[out.len() - n - 1] == b'\\');
    if ends_in_name && tex.starts_with(|c: char| c.is_ascii_alphabetic()) {
        out.push(' ');
    }
    out.push_str(tex);
}
