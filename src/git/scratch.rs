//! An empty, temporary repository, for asking git how it would do something.
//!
//! It has none of the user's settings, so git runs no filter or hook there.

use std::fs;
use std::process::Command;

use super::{GitError, Result, program};

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Result<Scratch> {
        let scratch = Scratch(tempfile::tempdir().map_err(failed)?);
        for folder in [".git/objects", ".git/refs", ".git/info"] {
            fs::create_dir_all(scratch.0.path().join(folder)).map_err(failed)?;
        }
        scratch.write(".git/HEAD", b"ref: refs/heads/main\n")?;
        Ok(scratch)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        fs::write(self.0.path().join(name), bytes).map_err(failed)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        fs::read(self.0.path().join(name)).map_err(failed)
    }

    /// Runs git here, and returns its output.
    pub fn git(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        let root = self.0.path();
        let mut command = Command::new("git");
        // A hook or a driver inherits variables that point into the user's repository.
        for (name, _) in std::env::vars_os() {
            let text = name.to_string_lossy();
            if text.starts_with("GIT_") && !["GIT_EXEC_PATH", "GIT_TEXTDOMAINDIR"].contains(&&*text)
            {
                command.env_remove(name);
            }
        }
        command
            .env("GIT_DIR", root.join(".git"))
            .env("GIT_WORK_TREE", root)
            .env("GIT_CONFIG_GLOBAL", root.join("no-settings"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        program::output(command.current_dir(root).args(arguments))
    }
}

fn failed(error: std::io::Error) -> GitError {
    GitError(format!("cannot use a temporary folder: {error}"))
}
