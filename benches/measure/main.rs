//! `cargo bench` measures generated documents; `cargo bench -- REPOSITORY` measures a repository's history.

mod generated;
mod history;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const PROGRAM: &str = env!("CARGO_BIN_EXE_redleaf");

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    match std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        Some(repository) => history::run(Path::new(&repository)),
        None => generated::run(),
    }
}

/// The wall time of a program in milliseconds: the best of `runs`, with its output thrown away.
fn milliseconds(folder: &Path, runs: usize, program: &str, arguments: &[&str]) -> Result<f64> {
    let mut best: f64 = f64::INFINITY;
    for _ in 0..runs {
        let start: Instant = Instant::now();
        let mut command: Command = Command::new(program);
        let status =
            command.args(arguments).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        best = best.min(1000.0 * start.elapsed().as_secs_f64());
        // Git's merge exits with its number of conflicts.
        if status.code().is_none_or(|code| code > if program == PROGRAM { 1 } else { 127 }) {
            return Err(format!("{program} {}: {status}", arguments.join(" ")).into());
        }
    }
    Ok(best)
}

/// The times of redleaf's diff and of git's word diff.
fn diff_times(folder: &Path, runs: usize, [old, new]: [&str; 2]) -> Result<[f64; 2]> {
    Ok([
        milliseconds(folder, runs, PROGRAM, &["diff", "--color=always", old, new])?,
        milliseconds(folder, runs, "git", &["diff", "--no-index", "--no-ext-diff", "--color-words", old, new])?,
    ])
}
