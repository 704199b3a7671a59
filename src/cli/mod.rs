//! The command layer: all that touches files, processes and the terminal.

mod ahead;
mod apply;
mod args;
mod blame;
mod diff;
mod distance;
mod driver;
mod files;
mod find;
mod format;
mod history;
mod hooks;
mod load;
mod merge;
mod outlet;
mod pager;
mod paper;
mod progress;
mod replay;
mod resolve;
mod review;
mod revisions;
mod session;
mod setup;
mod snapshot;
mod sources;
mod title;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};

use clap::{CommandFactory, Parser};
use thiserror::Error;

use crate::limits::guarded;
use crate::parse::{FORMATS, LOOK_ALIKES};
use crate::render::escape;
use args::{Cli, Command, habits};

/// The exit status for an error. A 1 means conflicts or differences.
const TROUBLE: u8 = 2;

#[derive(Debug, Error)]
pub enum Error {
    #[error("{0}")]
    Message(String),
    /// Whoever read the output has stopped.
    #[error("the output was closed")]
    Closed,
}

type Result<T> = std::result::Result<T, Error>;

/// An error about something named, such as a file.
fn about(name: impl Display, cause: impl Display) -> Error {
    Error::Message(format!("{name}: {cause}"))
}

impl From<crate::git::GitError> for Error {
    fn from(error: crate::git::GitError) -> Error {
        Error::Message(error.0)
    }
}

/// Only for errors in writing the output; others are given a name by [`about`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Error::Closed
        } else {
            about("cannot write the output", error)
        }
    }
}

/// Runs the program with these arguments, the first being its name, and returns the exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    // A panic is caught and reported as a fallback or an error; its raw report is for those who
    // ask.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let rest = arguments.get(1..).unwrap_or_default();
    match rest.first().and_then(|first| first.to_str()) {
        _ if driver::is_external_diff(rest) => driver::diff(rest),
        Some("git-diff") => driver::diff(&rest[1..]),
        Some("git-merge") => driver::merge(&rest[1..]),
        _ => match Cli::try_parse_from(habits::respelled(&arguments)) {
            Ok(cli) => reported(TROUBLE, || dispatch(cli.command)),
            Err(error) if let Some(refusal) = habits::refusal(&error, &arguments) => {
                say(refusal);
                TROUBLE
            }
            Err(error) => {
                _ = error.print();
                if error.use_stderr() { TROUBLE } else { 0 }
            }
        },
    }
}

/// Runs a command; on an error or a panic, says so and returns `failure`.
fn reported(failure: u8, command: impl FnOnce() -> Result<u8>) -> u8 {
    match guarded(|| Ok(command())).unwrap_or_else(|panic| Err(Error::Message(panic.to_string()))) {
        Ok(status) => status,
        Err(Error::Closed) => 0,
        Err(error) => {
            say(error);
            failure
        }
    }
}

/// A line on standard error. If that is closed, there is nobody to tell.
fn say(message: impl Display) {
    _ = writeln!(
        io::stderr(),
        "redleaf: {}",
        escape::line(&message.to_string())
    );
}

fn print(bytes: impl AsRef<[u8]>) -> Result<u8> {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref())?;
    out.flush()?;
    Ok(0)
}

fn dispatch(command: Command) -> Result<u8> {
    match command {
        Command::Diff(args) => diff::run(&args),
        Command::Show(args) => history::show(&args),
        Command::Log(args) => history::log(&args),
        Command::Blame(args) => blame::run(&args),
        Command::Review(args) => review::run(args),
        Command::Merge(args) => merge::run(&args),
        Command::Resolve(args) => resolve::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Setup(args) => setup::run(&args),
        Command::Doctor => setup::doctor(),
        Command::Formats => print(formats()),
        Command::Apply(args) => apply::run(&args),
        Command::Distance(args) => distance::run(&args),
        Command::Find(args) => find::run(&args),
        Command::CheckMarkers(args) => hooks::check_markers(&args),
        Command::CommitSummary { message } => hooks::commit_summary(&message),
        Command::Completions { shell } => print(completions(shell)),
        Command::Man => print(man_page()?),
        Command::GitDiff | Command::GitMerge => {
            Err(Error::Message("this command is for git to call".to_owned()))
        }
    }
}

/// A line for each format, with its extensions and the names that it is used for.
fn formats() -> String {
    let mut out = String::new();
    for format in FORMATS {
        let mut names = format!(".{}", format.extensions.join(" ."));
        if !format.is_structured() {
            names = format!("{names} {}", LOOK_ALIKES.join(" "));
        }
        out += &format!("{:10}{names}\n", format.name);
    }
    out
}

fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "redleaf", &mut script);
    script
}

/// One page, with a section for each command.
fn man_page() -> io::Result<Vec<u8>> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let page = clap_mangen::Man::new(program.clone());
    let mut out = Vec::new();
    page.render_title(&mut out)?;
    page.render_name_section(&mut out)?;
    page.render_synopsis_section(&mut out)?;
    for command in program
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
    {
        write_man_section(command, &mut out)?;
    }
    page.render_extra_section(&mut out)?;
    Ok(out)
}

/// Writes a command's own page as one section, by turning its headings into paragraph breaks.
fn write_man_section(command: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    let mut sections = Vec::new();
    page.render_synopsis_section(&mut sections)?;
    page.render_description_section(&mut sections)?;
    page.render_options_section(&mut sections)?;
    writeln!(out, ".SH \"REDLEAF {}\"", command.get_name().to_uppercase())?;
    for line in String::from_utf8_lossy(&sections).lines() {
        let line = if line.starts_with(".SH ") {
            ".PP"
        } else {
            line
        };
        writeln!(out, "{line}")?;
    }
    Ok(())
}
