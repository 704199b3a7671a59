//! Every command reads a file in the same format: the option's, else the attribute's, else its name's.

use crate::support::sandbox::{Sandbox, assert_has};

/// Two edits of one line, which a document's merge combines and a merge by line cannot.
const VERSIONS: [&str; 3] = [
    "# Harbour\n\nGulls circle the mast. Seals rest on the rocks.\n",
    "# Harbour\n\nTerns circle the mast. Seals rest on the rocks.\n",
    "# Harbour\n\nGulls circle the mast. Seals rest on the sand.\n",
];
const MERGED: &str = "# Harbour\n\nTerns circle the mast. Seals rest on the sand.\n";
/// By its name, this file is read line by line and is no document.
const PATH: &str = "docs/robots.txt";

/// Two branches of the file, whose attribute makes it Markdown.
fn diverged() -> Sandbox {
    let sandbox = Sandbox::repository();
    sandbox
        .write(
            ".gitattributes",
            format!("{PATH} diff=redleaf merge=redleaf redleaf-format=markdown\n"),
        )
        .diverge(PATH, VERSIONS);
    sandbox
}

#[test]
fn every_diff_follows_the_attribute_and_the_option_outranks_it() {
    let sandbox = diverged();
    sandbox.write("copy", VERSIONS[0]);
    for command in [
        "redleaf diff HEAD~ HEAD",
        "redleaf diff copy docs/robots.txt",
        "redleaf show",
        "redleaf log -n 1",
        "git diff HEAD~ HEAD",
    ] {
        let command = format!("REDLEAF_OUTPUT_FORMAT=json {command}");
        assert_has(&sandbox.ok(&command), &[r#""format":"markdown""#]);
        let chosen = sandbox.ok(&format!("REDLEAF_FORMAT=rst {command}"));
        assert_has(&chosen, &[r#""format":"rst""#]);
    }
}

#[test]
fn every_merge_follows_the_attribute() {
    let sandbox = diverged();
    let by_hand = format!("redleaf merge --path {PATH} HEAD~:{PATH} HEAD:{PATH} topic:{PATH}");
    assert_eq!(sandbox.ok(&by_hand), MERGED);

    let by_line = sandbox.run("REDLEAF_FORMAT=verbatim git merge topic");
    assert_eq!(by_line.status, 1, "{by_line:?}");
    sandbox.ok("redleaf resolve");
    assert_eq!(sandbox.read(PATH), MERGED);

    sandbox.ok("git reset -q --hard && git merge --no-edit topic");
    assert_eq!(sandbox.read(PATH), MERGED);
    assert_has(&sandbox.ok("redleaf replay"), &["1    solved by redleaf"]);
}

#[test]
fn find_and_distance_follow_the_attribute_from_any_folder() {
    let sandbox = diverged();
    for command in [
        "redleaf find 'seals rest'",
        "redleaf find 'seals rest' --rev HEAD",
        "cd docs && redleaf find 'seals rest'",
        "cd docs && redleaf find 'seals rest' --rev HEAD",
    ] {
        // Only Markdown sees the heading.
        assert_has(&sandbox.ok(command), &["robots.txt:3: Harbour:"]);
    }
    sandbox.write("copy.md", VERSIONS[1]);
    assert_eq!(
        sandbox.ok(&format!("redleaf distance copy.md {PATH}")),
        "0\n"
    );
}

#[test]
fn the_check_for_markers_follows_the_attribute() {
    let sandbox = diverged();
    sandbox
        .write(PATH, "Gulls.\n\n<<<<<<< ours\n")
        .ok("git add -A");
    // A stray marker is passed over in a file that is read line by line.
    for command in [
        "redleaf check-markers",
        "redleaf check-markers docs/robots.txt",
    ] {
        assert_has(
            &sandbox.run(command).err,
            &["robots.txt:3: conflict marker"],
        );
    }
}
