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
use crate::git;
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
    /// Writes the file with one conflict settled. A choice that `is_confirmed` is not doubted.
    fn answer(&mut self, key: &str, choice: Choice, is_confirmed: bool) -> Result<Answered>;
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
    /// The same, but the user may insist.
    Doubted(String),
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
    let mut shown = String::new();
    let mut doubted = None;
    let is_rebasing = is_rebasing();
    loop {
        let mut prompts = file.questions();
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
            mut surroundings,
        } = prompts.swap_remove(index);
        if is_rebasing {
            surroundings.labels.ours = "what you rebase onto".to_owned();
            surroundings.labels.theirs = "your commit".to_owned();
        }
        let text =
            render::conflict::write(&path.to_string_lossy(), &question, &surroundings, options);
        // After a refused answer the conflict is still in sight.
        if std::mem::take(&mut shown) != text {
            print(&text)?;
        }
        let count = format!("({}/{})", decided + index + 1, decided + left);
        let choice = match reply(&count, &question, options)? {
            Reply::Quit => {
                return Ok(Ending {
                    left,
                    has_quit: true,
                });
            }
            Reply::Skip => {
                skipped.insert(question.key);
                continue;
            }
            Reply::Take(choice) => Ok(choice),
            Reply::Edit => editor::edit(&question, store)?,
        };
        let answer = choice
            .clone()
            .ok()
            .map(|choice| (question.key.clone(), choice));
        let is_confirmed = std::mem::replace(&mut doubted, answer.clone()) == answer;
        let answered = match choice {
            Ok(choice) => file.answer(&question.key, choice, is_confirmed)?,
            Err(why) => Answered::Refused(why),
        };
        let why = match answered {
            Answered::Written => {
                (decided, doubted) = (decided + 1, None);
                continue;
            }
            Answered::Refused(why) => {
                doubted = None;
                why
            }
            Answered::Doubted(why) => {
                format!("{why}. If that is meant, give the same answer again.")
            }
        };
        print(escape::line(&why) + "\n")?;
        shown = text;
    }
}

/// Git's "ours" is then the upstream, which surprises most people.
fn is_rebasing() -> bool {
    let exists =
        |name| git::ask_path(&["rev-parse", "--git-path", name]).is_some_and(|path| path.exists());
    exists("rebase-merge") || exists("rebase-apply/rebasing")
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
