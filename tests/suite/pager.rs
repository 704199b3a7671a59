//! The pager, on a real terminal.
#![cfg(unix)]

use std::fs::File;
use std::io::Read;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::sandbox::{Sandbox, assert_has};

/// What a script that has to succeed writes to a terminal.
fn on_a_terminal(sandbox: &Sandbox, script: &str) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    let mut child = sandbox
        .command("sh")
        .args(["-c", &format!("exec > {name} 2>&1; {script}")])
        .spawn()
        .unwrap();
    let mut shown = Vec::new();
    // Reading ends with an error when the last writer has gone.
    _ = File::from(screen).read_to_end(&mut shown);
    assert!(child.wait().unwrap().success(), "{script}");
    String::from_utf8(shown).unwrap()
}

#[test]
fn output_is_whole_when_the_pager_is_missing() {
    let sandbox = Sandbox::plain();
    let long: String = (0..20_000)
        .map(|number| format!("Line {number}.\n\n"))
        .collect();
    sandbox
        .commit("a.md", "Ahoy\n")
        .commit("b.md", &long)
        .commit("a.md", "Avast\n")
        .write("a.md", "Belay\n");
    for command in ["diff", "log"] {
        let direct = on_a_terminal(&sandbox, &format!("redleaf {command} --no-pager"));
        assert_has(&direct, &["Avast"]);
        for pager in ["nowhere", "nowhere -R | cat", "cat | nowhere", "./a.md"] {
            let shown = on_a_terminal(&sandbox, &format!("GIT_PAGER='{pager}' redleaf {command}"));
            assert!(
                shown.ends_with(&format!("going on without it\r\n{direct}")),
                "{command}, {pager}"
            );
        }
    }
}

#[test]
fn a_pager_that_runs_has_the_output_to_itself() {
    let sandbox = Sandbox::plain();
    sandbox.commit("a.md", "Line.\n\n".repeat(50_000));
    assert_eq!(
        on_a_terminal(&sandbox, "GIT_PAGER='head -n 1 | wc -l' redleaf log").trim(),
        "1"
    );
}
