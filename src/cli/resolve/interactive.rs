//! `resolve --interactive`: puts each conflict to the user, as `git add -p` does each hunk.
//!
//! The file is written in one step after each answer. So quitting and an interrupt both keep all
//! that was decided, and the next run goes on from there.

use std::io::{self, BufRead, IsTerminal};
use std::path::Path;

use foldhash::HashSet;

use super::editor;
use super::store::Store;
use crate::cli::{Result, about, print};
use crate::container::{Choice, Question};
use crate::render::{self, Options, escape, painted};

const HELP: &str = "\
o - take our side
t - take their side
b - take both, ours first
e - edit the conflict by hand
s - skip it, and leave it in conflict
q - quit; what you have decided is saved
";

/// A file whose conflicts can be settled one at a time.
pub trait Disputed {
    /// Those that are left, in order.
    fn questions(&self) -> Vec<Prompt>;
    /// Writes the file with one conflict settled.
    fn answer(&mut self, key: &str, choice: Choice) -> Result<Answered>;
}

/// A question, with what the file tells of its surroundings.
#[derive(Clone, Default)]
pub struct Prompt {
    pub question: Question,
    pub surroundings: render::conflict::Surroundings,
}

pub enum Answered {
    Written,
    /// The file is as it was, for this reason.
    Refused(String),
}

/// How a walk through one file's conflicts ended.
pub struct Ending {
    pub left: usize,
    pub has_quit: bool,
}

enum Reply {
    Take(Choice),
    Edit,
    Skip,
    Quit,
}

pub fn walk(
    file: &mut dyn Disputed,
    path: &Path,
    store: &Store,
    options: &Options,
) -> Result<Ending> {
    let mut skipped = HashSet::default();
    let mut decided = 0;
    let mut shown = None;
    loop {
        let prompts = file.questions();
        let left = prompts.len();
        let Some(index) = prompts
            .iter()
            .position(|own| !skipped.contains(&own.question.key))
        else {
            return Ok(Ending {
                left,
                has_quit: false,
            });
        };
        let Prompt {
            question,
            surroundings,
        } = &prompts[index];
        let text =
            render::conflict::write(&path.to_string_lossy(), question, surroundings, options);
        let count = format!("({}/{})", decided + index + 1, decided + left);
        // After a refused answer the conflict is still in sight.
        if shown.replace((count.clone(), text.clone())) != Some((count.clone(), text.clone())) {
            print(text)?;
        }
        let answered = match reply(&count, question, options)? {
            Reply::Quit => {
                return Ok(Ending {
                    left,
                    has_quit: true,
                });
            }
            Reply::Skip => {
                skipped.insert(question.key.clone());
                continue;
            }
            Reply::Take(choice) => file.answer(&question.key, choice)?,
            Reply::Edit => match editor::edit(question, store)? {
                Ok(text) => file.answer(&question.key, Choice::Text(text))?,
                Err(why) => Answered::Refused(why),
            },
        };
        match answered {
            Answered::Written => decided += 1,
            Answered::Refused(why) => drop(print(escape::line(&why) + "\n")?),
        }
    }
}

/// Asks until a line is an answer. The end of the input is `q`.
fn reply(count: &str, question: &Question, options: &Options) -> Result<Reply> {
    let is_text = question.sources.is_some();
    let answers = if is_text {
        "ours, theirs, both, edit, skip or quit [o,t,b,e,s,q,?]"
    } else {
        "ours, theirs, skip or quit [o,t,s,q,?]"
    };
    loop {
        print(
            painted(
                options.palette.as_ref(),
                |own| &own.meta,
                &format!("{count} Take {answers}?"),
            ) + " ",
        )?;
        let mut line = Vec::new();
        let input = io::stdin();
        input
            .lock()
            .read_until(b'\n', &mut line)
            .map_err(|error| about("standard input", error))?;
        let word = String::from_utf8_lossy(&line).trim().to_lowercase();
        // A terminal has shown the answer and its line end already.
        if !input.is_terminal() || line.is_empty() {
            print(escape::line(&word) + "\n")?;
        }
        return Ok(match word.as_str() {
            "o" | "ours" => Reply::Take(Choice::Ours),
            "t" | "theirs" => Reply::Take(Choice::Theirs),
            "b" | "both" if is_text => Reply::Take(Choice::Both),
            "e" | "edit" if is_text => Reply::Edit,
            "s" | "skip" => Reply::Skip,
            "q" | "quit" => Reply::Quit,
            _ if line.is_empty() => Reply::Quit,
            _ => {
                let applies = |line: &&str| is_text || !line.starts_with(['b', 'e']);
                print(
                    HELP.split_inclusive('\n')
                        .filter(applies)
                        .collect::<String>(),
                )?;
                continue;
            }
        });
    }
}
