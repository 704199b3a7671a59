//! Installs, updates and removes the hooks, line by line, so that whatever a user added to one
//! stays.

use std::fs;
use std::path::{Path, PathBuf};

use super::program;
use crate::cli::{Result, about, files};

/// Starts the line that names the program.
const ASSIGNMENT: &str = "redleaf=";
/// The first release left the hook by this line if the program was missing.
const FIRST_GUARD: &str = "command -v \"$redleaf\" >/dev/null 2>&1 || exit 0";

pub struct Hook {
    pub name: &'static str,
    /// Its last line is the one that calls the program.
    script: &'static str,
    /// That line in the first release.
    first_call: &'static str,
    /// What to add to a hook of one's own.
    by_hand: &'static str,
}

pub const HOOKS: [Hook; 2] = [
    Hook {
        name: "prepare-commit-msg",
        script: include_str!("../../../hooks/prepare-commit-msg"),
        first_call: "\"$redleaf\" commit-summary -- \"$1\" || true",
        by_hand: "redleaf commit-summary -- \"$1\" || true",
    },
    Hook {
        name: "pre-commit",
        script: include_str!("../../../hooks/pre-commit"),
        first_call: "exec \"$redleaf\" check-markers",
        by_hand: "redleaf check-markers || exit",
    },
];

pub enum State {
    Absent,
    /// The user's own, or one whose call of redleaf they have rewritten.
    UsersOwn,
    Installed(Installed),
}

pub struct Installed {
    pub program: PathBuf,
    /// Whether it is the first release's, in which lines added at the end may never run.
    pub outdated: bool,
    bytes: Vec<u8>,
}

impl Hook {
    pub fn state(&self, folder: &Path) -> State {
        let path = folder.join(self.name);
        let Ok(metadata) = path.symlink_metadata() else {
            return State::Absent;
        };
        let bytes = if metadata.is_file() {
            fs::read(&path).unwrap_or_default()
        } else {
            Vec::new()
        };
        let outdated = has_line(&bytes, self.first_call) && has_line(&bytes, FIRST_GUARD);
        let program = lines(&bytes).find_map(assigned_program);
        match program {
            Some(program) if outdated || has_line(&bytes, self.call()) => {
                State::Installed(Installed {
                    program,
                    outdated,
                    bytes,
                })
            }
            _ => State::UsersOwn,
        }
    }

    /// Updates the hook if it is installed, and installs it if that is `asked`. Returns what there
    /// is to say.
    pub fn install(&self, folder: &Path, program: &Path, asked: bool) -> Result<Option<String>> {
        let path = folder.join(self.name);
        let assignment = format!("{ASSIGNMENT}{}\n", program::quoted(program));
        match self.state(folder) {
            State::Installed(installed) => {
                let updated = self.updated(&installed.bytes, &assignment);
                if updated == installed.bytes {
                    return Ok(None);
                }
                files::write_atomically(&path, &updated)?;
                Ok(Some(format!("Updated the hook {}", path.display())))
            }
            _ if !asked => Ok(None),
            State::UsersOwn => Ok(Some(format!(
                "Kept your own hook {}. To have both, make sure that it has this: {}",
                path.display(),
                self.by_hand
            ))),
            State::Absent => {
                let failed = |error| about(path.display(), error);
                fs::create_dir_all(folder).map_err(failed)?;
                files::write_atomically(
                    &path,
                    self.script
                        .replace("redleaf=redleaf\n", &assignment)
                        .as_bytes(),
                )?;
                // Git for Windows runs a hook by its first line and knows no executable bit.
                #[cfg(unix)]
                fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
                    .map_err(failed)?;
                Ok(Some(format!("Installed the hook {}", path.display())))
            }
        }
    }

    /// Takes redleaf's lines out, and removes the hook if it has no others.
    pub fn remove(&self, folder: &Path) -> Result<Option<String>> {
        let State::Installed(installed) = self.state(folder) else {
            return Ok(None);
        };
        let path = folder.join(self.name);
        let mut kept: Vec<&[u8]> = lines(&installed.bytes)
            .filter(|line| !self.owns(text(line)))
            .collect();
        // A line of the user's may call the program too.
        if !kept.iter().any(|line| text(line).contains("$redleaf")) {
            kept.retain(|line| assigned_program(line).is_none());
        }
        if kept == [b"#!/bin/sh\n"] {
            fs::remove_file(&path).map_err(|error| about(path.display(), error))?;
            return Ok(Some(format!("Removed the hook {}", path.display())));
        }
        files::write_atomically(&path, &kept.concat())?;
        Ok(Some(format!(
            "Removed redleaf's lines from the hook {}, and kept yours",
            path.display()
        )))
    }

    fn updated(&self, bytes: &[u8], assignment: &str) -> Vec<u8> {
        let mut updated = Vec::new();
        for line in lines(bytes).filter(|line| text(line) != FIRST_GUARD) {
            if assigned_program(line).is_some() {
                updated.extend(assignment.bytes());
            } else if text(line) == self.first_call {
                updated.extend([self.call(), "\n"].concat().bytes());
            } else {
                updated.extend(line);
            }
        }
        updated
    }

    fn owns(&self, line: &str) -> bool {
        let is_comment = line.starts_with("# ") && self.script.lines().any(|own| own == line);
        is_comment || [self.call(), self.first_call, FIRST_GUARD].contains(&line)
    }

    fn call(&self) -> &'static str {
        self.script.lines().last().unwrap_or_default()
    }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

fn has_line(bytes: &[u8], wanted: &str) -> bool {
    lines(bytes).any(|line| text(line) == wanted)
}

/// A line without its end. One that is not UTF-8 is none of ours, and reads as empty.
fn text(line: &[u8]) -> &str {
    std::str::from_utf8(line).unwrap_or_default().trim_end()
}

fn assigned_program(line: &[u8]) -> Option<PathBuf> {
    program::unquoted(text(line).strip_prefix(ASSIGNMENT)?)
}
