//! The pager, on a real terminal.
#![cfg(unix)]

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::terminal;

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
        let direct = terminal::output(&sandbox, &format!("redleaf {command} --no-pager"));
        assert_has(&direct, &["Avast"]);
        for pager in ["nowhere", "nowhere -R | cat", "cat | nowhere", "./a.md"] {
            let shown =
                terminal::output(&sandbox, &format!("GIT_PAGER='{pager}' redleaf {command}"));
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
        terminal::output(&sandbox, "GIT_PAGER='head -n 1 | wc -l' redleaf log").trim(),
        "1"
    );
}
