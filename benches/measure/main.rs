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
    match std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"))
    {
        Some(repository) => history::run(Path::new(&repository)),
        None => generated::run(),
    }
}

/// The median wall time of each command in milliseconds, with its output thrown away. They take turns, so that a busy
/// spell of the machine falls on all alike.
fn milliseconds<const N: usize>(
    folder: &Path,
    runs: usize,
    commands: [&[&str]; N],
) -> Result<[f64; N]> {
    let mut times: [Vec<f64>; N] = std::array::from_fn(|_| Vec::new());
    for index in (0..N).cycle().take(N * runs) {
        let words = commands[index];
        let start = Instant::now();
        let status = Command::new(words[0])
            .args(&words[1..])
            .current_dir(folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()?;
        times[index].push(1000.0 * start.elapsed().as_secs_f64());
        if !matches!(status.code(), Some(0 | 1)) {
            return Err(format!("{}: {status}", words.join(" ")).into());
        }
    }
    Ok(times.map(|times| median_and_most(times)[0]))
}

fn median_and_most(mut values: Vec<f64>) -> [f64; 2] {
    values.sort_by(f64::total_cmp);
    [values[values.len() / 2], values[values.len() - 1]]
}

fn own_diff<'a>(old: &'a str, new: &'a str) -> [&'a str; 5] {
    [PROGRAM, "diff", "--color=always", old, new]
}

fn git_diff<'a>(old: &'a str, new: &'a str) -> [&'a str; 7] {
    [
        "git",
        "diff",
        "--no-index",
        "--no-ext-diff",
        "--color-words",
        old,
        new,
    ]
}
