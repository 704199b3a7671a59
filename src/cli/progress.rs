//! One line on standard error that tells how far a long job is, if that is a terminal.

use std::io::{self, IsTerminal, Write};

/// The line is cleared when this is dropped, so that the output or an error starts on a clean one.
pub struct Progress {
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress {
            is_shown: io::stderr().is_terminal(),
        }
    }

    /// Writes over the last line.
    pub fn show(&self, line: &str) {
        if self.is_shown {
            _ = write!(io::stderr(), "\r\x1b[K{line}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.show("");
    }
}
