//! `resolve --interactive`: puts each conflict to the user, as `git add -p` does each hunk.
//!
//! The file is written in one step after each answer. So quitting and an interrupt both keep all
//! that was decided, and the next run goes on from there.

use std::io::{self, BufRead, IsTerminal};
use std::path::Path;

use foldhash::HashSet;

use super::editor;
use super::store::Store;
use crate::cli::{Result, about, print, say};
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
    /// The keys of those that are left, in order.
    fn keys(&self) -> Vec<String>;
    /// The conflict at an index into [`keys`](Self::keys).
    fn prompt(&self, index: usize) -> Prompt;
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
    /// The file has changed since its conflicts were read, and they have been read again.
    Outdated,
}

enum Reply {
    Take(Choice),
    Edit,
    Skip,
    Quit,
}

/// One walk through the conflicts of a file.
pub struct Walk<'w> {
    pub file: &'w mut dyn Disputed,
    pub path: &'w Path,
    pub store: &'w Store,
    pub options: &'w Options,
}

/// What became of one question.
enum Turn {
    Decided,
    Skipped,
    Quit,
    /// The file was changed from outside, and has to be looked at again.
    Outdated,
}

impl Walk<'_> {
    /// Returns whether the user has quit before the last conflict.
    pub fn run(&mut self) -> Result<bool> {
        let mut skipped = HashSet::default();
        let mut decided = 0;
        let is_rebasing = is_rebasing();
        loop {
            let keys = self.file.keys();
            let Some(index) = keys.iter().position(|key| !skipped.contains(key)) else {
                return Ok(false);
            };
            let count = format!("({}/{})", decided + index + 1, decided + keys.len());
            let Prompt {
                question,
                mut surroundings,
            } = self.file.prompt(index);
            if is_rebasing {
                surroundings.labels.ours = "what you rebase onto".to_owned();
                surroundings.labels.theirs = "your commit".to_owned();
            }
            let name = self.path.to_string_lossy();
            print(render::conflict::write(
                &name,
                &question,
                &surroundings,
                self.options,
            ))?;
            match self.ask(&count, &question)? {
                Turn::Decided => decided += 1,
                Turn::Skipped => drop(skipped.insert(question.key)),
                Turn::Quit => return Ok(true),
                Turn::Outdated => {}
            }
        }
    }

    /// Asks until an answer is taken.
    fn ask(&mut self, count: &str, question: &Question) -> Result<Turn> {
        let mut doubted = None;
        loop {
            let choice = match reply(count, question, self.options)? {
                Reply::Quit => return Ok(Turn::Quit),
                Reply::Skip => return Ok(Turn::Skipped),
                Reply::Take(choice) => choice,
                Reply::Edit => match editor::edit(question, self.store)? {
                    Ok(choice) => choice,
                    Err(why) => {
                        tell(&why)?;
                        continue;
                    }
                },
            };
            let is_confirmed = doubted.take().as_ref() == Some(&choice);
            let mut answered = self
                .file
                .answer(&question.key, choice.clone(), is_confirmed)?;
            // A script's next answer is meant for the next conflict, so it only gets a warning.
            if let Answered::Doubted(why) = &answered
                && !io::stdin().is_terminal()
            {
                say(about(self.path.display(), why));
                answered = self.file.answer(&question.key, choice.clone(), true)?;
            }
            match answered {
                Answered::Written => return Ok(Turn::Decided),
                Answered::Refused(why) => tell(&why)?,
                Answered::Doubted(why) => {
                    tell(&format!(
                        "{why}. If that is meant, give the same answer again."
                    ))?;
                    doubted = Some(choice);
                }
                Answered::Outdated => {
                    tell("The file has changed meanwhile; please answer again.")?;
                    return Ok(Turn::Outdated);
                }
            }
        }
    }
}

fn tell(line: &str) -> Result<()> {
    print(escape::line(line) + "\n").map(drop)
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
    let prompt = painted(
        options.palette.as_ref(),
        |own| &own.meta,
        &format!("{count} Take {answers}?"),
    );
    loop {
        print(format!("{prompt} "))?;
        let Some(word) = read_answer()? else {
            return Ok(Reply::Quit);
        };
        return Ok(match word.as_str() {
            "o" | "ours" => Reply::Take(Choice::Ours),
            "t" | "theirs" => Reply::Take(Choice::Theirs),
            "b" | "both" if is_text => Reply::Take(Choice::Both),
            "e" | "edit" if is_text => Reply::Edit,
            "s" | "skip" => Reply::Skip,
            "q" | "quit" => Reply::Quit,
            _ => {
                let applies = |line: &&str| is_text || !line.starts_with(['b', 'e']);
                HELP.lines().filter(applies).try_for_each(tell)?;
                continue;
            }
        });
    }
}

/// One line in small letters, or `None` at the end of the input.
fn read_answer() -> Result<Option<String>> {
    let mut input = io::stdin().lock();
    let mut line = Vec::new();
    let length = input
        .read_until(b'\n', &mut line)
        .map_err(|error| about("standard input", error))?;
    let word = String::from_utf8_lossy(&line).trim().to_lowercase();
    // A terminal has shown the answer and its line end already.
    if !input.is_terminal() || length == 0 {
        tell(&word)?;
    }
    Ok((length > 0).then_some(word))
}
