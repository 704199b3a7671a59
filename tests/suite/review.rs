//! `redleaf review`, with a script in place of the browser.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::support::sandbox::{Sandbox, assert_has};

/// The browser sends its arguments through the pipe `opened`, so it runs until that is read.
fn with_browser() -> Sandbox {
    let sandbox = Sandbox::plain();
    sandbox.commit("a.md", "Opens at eight.\n").ok("git tag v1");
    sandbox.commit("a.md", "Opens at seven.\n").ok("git tag v2");
    sandbox.write("a.md", "Opens at noon.\n");
    sandbox.write("bin/browser", "#!/bin/sh\nprintf '%s\\n' \"$@\" > opened\n");
    sandbox.ok("chmod +x bin/browser && cp bin/browser bin/xdg-open && mkfifo opened && mkdir tmp");
    sandbox
}

#[test]
fn the_page_is_that_of_diff_or_log() {
    let sandbox = with_browser();
    for (operands, same, title) in [
        ("", "diff", "Uncommitted changes"),
        ("--cached", "diff --cached", "Changes ready to commit"),
        ("v1", "diff v1", "Changes since v1"),
        ("v1 v2", "diff v1..v2", "v1 → v2"),
        ("v1...v2", "diff v1...v2", "Changes in v2 since it left v1"),
        ("v1 v2 -- a.md", "diff v1 v2 a.md", "a.md: v1 → v2"),
        ("v1:a.md a.md", "diff v1:a.md a.md", "v1:a.md → a.md"),
        ("-n 2", "log -n 2", "The last 2 commits"),
        ("--log", "log", "History"),
        ("^v1 v2", "log v1..v2", "v1 → v2, commit by commit"),
    ] {
        let line = format!("REDLEAF_OUTPUT_FORMAT=stat TMPDIR=tmp redleaf review {operands}");
        let page = sandbox.read(sandbox.ok(&line).trim_end());
        assert_eq!(
            page,
            sandbox.ok(&format!("redleaf {same} --output-format html"))
        );
        assert_has(&page, &[&format!("<title>{title}</title>")]);
    }
}

#[test]
fn a_temporary_page_is_new_and_private_and_a_failure_leaves_none() {
    let sandbox = with_browser();
    for wrong in ["nowhere", "--output-format stat", "--log --cached"] {
        let ran = sandbox.run(&format!("TMPDIR=tmp redleaf review {wrong}"));
        assert_eq!(
            (ran.status, ran.out, sandbox.ok("ls -A tmp")),
            (2, "".into(), "".into())
        );
    }
    let [first, second] = [(); 2].map(|()| sandbox.ok("TMPDIR=tmp redleaf review"));
    assert_ne!(first, second);
    let metadata = std::fs::metadata(first.trim_end()).unwrap();
    assert_eq!(metadata.permissions().mode() & 0o777, 0o600);
}

#[test]
fn the_browser_gets_the_path_and_is_not_waited_for() {
    let sandbox = with_browser();
    let mut ways = vec![
        ("BROWSER=browser", ""),
        ("BROWSER='nowhere:browser --new %s'", "--new\n"),
        (
            "git config web.browser own && git config browser.own.cmd 'browser -x' &&",
            "-x\n",
        ),
    ];
    if cfg!(target_os = "linux") {
        ways.insert(0, ("DISPLAY=mock", ""));
    }
    for (way, options) in ways {
        let line = format!("export PATH=\"$PWD/bin:$PATH\"; {way} redleaf review -o '$(x) y.html'");
        let path = sandbox.ok(&line);
        assert!(
            path.starts_with('/') && path.ends_with("/$(x) y.html\n"),
            "{path}"
        );
        assert_eq!(sandbox.ok("cat opened"), format!("{options}{path}"));
    }
}

#[test]
fn a_browser_is_tried_unless_that_is_declined() {
    let sandbox = with_browser();
    let missing = sandbox.run("BROWSER=nowhere redleaf review -o page.html");
    assert_eq!((missing.status, missing.out.lines().count()), (0, 1));
    assert_has(&missing.err, &["cannot run the browser"]);
    let declined = sandbox.run("BROWSER=nowhere redleaf review -o page.html --no-open");
    assert_eq!((declined.out, declined.err.as_str()), (missing.out, ""));
    let piped = sandbox.run("BROWSER=nowhere redleaf review -o -");
    assert_eq!(
        (piped.out, piped.err.as_str()),
        (sandbox.read("page.html"), "")
    );
}
