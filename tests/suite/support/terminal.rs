//! A real terminal, on which a script runs and at which a test types.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, ExitStatus};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use super::sandbox::Sandbox;

pub struct Terminal {
    screen: File,
    child: Child,
    /// What has been shown and not yet handed out.
    unread: Vec<u8>,
}

/// What a script that has to succeed writes to a terminal.
pub fn output(sandbox: &Sandbox, script: &str) -> String {
    let (shown, status) = Terminal::run(sandbox, script).finish();
    assert!(status.success(), "{script}");
    shown
}

impl Terminal {
    pub fn run(sandbox: &Sandbox, script: &str) -> Terminal {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY;
        let screen = openpt(flags).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let line = format!("exec < {name} > {name} 2>&1; {script}");
        Terminal {
            child: sandbox.command("sh").args(["-c", &line]).spawn().unwrap(),
            screen: File::from(screen),
            unread: Vec::new(),
        }
    }

    /// All that is shown up to the next `text`, with it.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        while !self.unread.ends_with(text.as_bytes()) {
            let mut byte = [0];
            let read = self.screen.read_exact(&mut byte);
            assert!(
                read.is_ok(),
                "no {text:?} in {}",
                String::from_utf8_lossy(&self.unread)
            );
            self.unread.extend(byte);
        }
        String::from_utf8(std::mem::take(&mut self.unread)).unwrap()
    }

    pub fn type_in(&mut self, keys: &str) {
        self.screen.write_all(keys.as_bytes()).unwrap();
    }

    /// Sends the signal of Ctrl-C to a script that has become its program by `exec`.
    pub fn interrupt(&self, sandbox: &Sandbox) {
        sandbox.ok(&format!("kill -INT {}", self.child.id()));
    }

    pub fn finish(mut self) -> (String, ExitStatus) {
        // Reading ends with an error when the last writer has gone.
        _ = self.screen.read_to_end(&mut self.unread);
        (
            String::from_utf8(self.unread).unwrap(),
            self.child.wait().unwrap(),
        )
    }
}
