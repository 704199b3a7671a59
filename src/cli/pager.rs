//! Standard output, through the user's git pager if it is a terminal.
//!
//! If the pager turns out to be missing, the output goes straight to the terminal.

use std::env::{var, var_os};
use std::io::{self, IsTerminal, Write};
use std::process::{Child, Command, Stdio};

use super::{Result, print, say};
use crate::git::Config;

/// More than the pipes of a command that never starts can swallow.
const KEPT_BYTES: usize = 1 << 20;
/// A shell's statuses for a command that it cannot run, and for one that it cannot find.
const NOT_STARTED: [i32; 2] = [126, 127];

pub struct Pager(Option<Running>);

struct Running {
    child: Child,
    line: String,
    /// What it has been given so far. `None` once it has taken so much that it must be there.
    given: Option<Vec<u8>>,
}

impl Pager {
    pub fn start(config: &Config, command: &str, wanted: bool) -> Pager {
        let own = config.get(&format!("pager.{command}"));
        if !wanted || !io::stdout().is_terminal() || own.and_then(Config::truth) == Some(false) {
            return Pager(None);
        }
        let configured = own
            .filter(|own| Config::truth(own).is_none())
            .or(config.get("core.pager"));
        let chosen = var("GIT_PAGER")
            .ok()
            .or(configured.map(str::to_owned))
            .or_else(|| var("PAGER").ok());
        let mut pager = match chosen.as_deref() {
            None => Command::new("less"),
            Some("" | "cat") => return Pager(None),
            Some(line) if starts_with_missing_filter(line) => {
                say_missing(line);
                return Pager(None);
            }
            Some(line) => shell(line),
        };
        pager.envs(
            [("LESS", "FRX"), ("LV", "-c")]
                .into_iter()
                .filter(|(name, _)| var_os(name).is_none()),
        );
        // Where there is no shell or no `less`, as on a bare Windows, starting fails and the output
        // goes straight out.
        let child = pager.stdin(Stdio::piped()).spawn().ok();
        Pager(child.map(|child| Running {
            child,
            line: chosen.unwrap_or_default(),
            given: Some(Vec::new()),
        }))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(running) = &mut self.0 else {
            return print(bytes).map(drop);
        };
        let input = running
            .child
            .stdin
            .as_mut()
            .expect("the pager was started with a pipe");
        if let Err(error) = input.write_all(bytes) {
            return if self.finish()? {
                Err(error.into())
            } else {
                self.write(bytes)
            };
        }
        running
            .given
            .take_if(|given| given.len() + bytes.len() > KEPT_BYTES);
        if let Some(given) = &mut running.given {
            given.extend_from_slice(bytes);
        }
        Ok(())
    }

    /// Waits for the pager, and returns whether it ran. If not, prints what it was given.
    fn finish(&mut self) -> Result<bool> {
        let Some(mut running) = self.0.take() else {
            return Ok(false);
        };
        let status = running.child.wait().ok().and_then(|status| status.code());
        match running.given {
            Some(given) if status.is_some_and(|status| NOT_STARTED.contains(&status)) => {
                say_missing(&running.line);
                print(given).map(|_| false)
            }
            _ => Ok(true),
        }
    }
}

impl Drop for Pager {
    fn drop(&mut self) {
        // The terminal itself has failed if this does.
        _ = self.finish();
    }
}

/// In `delta | less`, the status is that of `less`, which is content to show nothing.
fn starts_with_missing_filter(line: &str) -> bool {
    let first = line
        .split([' ', '|'])
        .find(|word| !word.is_empty())
        .unwrap_or_default();
    let is_plain_name = first
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-~".contains(c));
    line.contains('|')
        && is_plain_name
        && shell(&format!("command -v {first}"))
            .output()
            .is_ok_and(|found| !found.status.success())
}

fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line]);
    command
}

fn say_missing(line: &str) {
    say(format!(
        "cannot run the pager \"{line}\"; going on without it"
    ));
}
