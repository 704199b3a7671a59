//! Standard output, through the user's git pager if it is a terminal.

use std::env::{var, var_os};
use std::io::{self, IsTerminal, Write};
use std::process::{Child, Command, Stdio};

use crate::git::Config;

pub struct Pager(Option<Child>);

impl Pager {
    pub fn start(config: &Config, command: &str, wanted: bool) -> Pager {
        let own: Option<&str> = config.get(&format!("pager.{command}"));
        if !wanted || !io::stdout().is_terminal() || own.and_then(Config::truth) == Some(false) {
            return Pager(None);
        }
        let configured =
            || own.filter(|own| Config::truth(own).is_none()).or(config.get("core.pager")).map(str::to_owned);
        let chosen: Option<String> = var("GIT_PAGER").ok().or_else(configured).or_else(|| var("PAGER").ok());
        // Where there is no shell or no `less`, as on a bare Windows, starting fails and the output goes straight out.
        let mut pager: Command = Command::new(if chosen.is_some() { "sh" } else { "less" });
        pager.args(chosen.iter().flat_map(|line| ["-c", line])).stdin(Stdio::piped());
        pager.envs([("LESS", "FRX"), ("LV", "-c")].into_iter().filter(|(name, _)| var_os(name).is_none()));
        Pager(chosen.is_none_or(|line| !line.is_empty() && line != "cat").then(|| pager.spawn().ok()).flatten())
    }

    pub fn write(&mut self, bytes: &[u8]) -> super::Result<()> {
        match self.0.as_mut().and_then(|child| child.stdin.as_mut()) {
            Some(input) => Ok(input.write_all(bytes)?),
            None => super::print(bytes).map(drop),
        }
    }
}

impl Drop for Pager {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| _ = child.wait());
    }
}
