//! Changelogs, and merges that keep both sides' blocks.

use redleaf::{MergeOptions, Reason, Versions};

use super::{conflicts_for, merges_to};
use crate::support::laws;
use crate::support::sandbox::Sandbox;

#[test]
fn entry_under_a_version_just_released() {
    conflicts_for(
        Reason::Released,
        "md",
        [
            "# Changelog\n\n## Unreleased\n- Tide tables load faster.\n\n## 1.0.0\n- First public build.\n",
            "# Changelog\n\n## 1.1.0 (2026-03-02)\n- Tide tables load faster.\n\n## 1.0.0\n- First public build.\n",
            "# Changelog\n\n## Unreleased\n- Berths can be booked online.\n- Tide tables load faster.\n\n## 1.0.0\n- First public build.\n",
        ],
    );
}

#[test]
fn entry_under_a_version_just_released_git_silent() {
    conflicts_for(
        Reason::Released,
        "md",
        [
            "# Changelog\n\n## Unreleased\n\n- Tide tables load faster.\n- The map shows buoys.\n\n## 1.0.0\n\n- First public build.\n",
            "# Changelog\n\n## 1.1.0 (2026-03-02)\n\n- Tide tables load faster.\n- The map shows buoys.\n\n## 1.0.0\n\n- First public build.\n",
            "# Changelog\n\n## Unreleased\n\n- Tide tables load faster.\n- The map shows buoys.\n- Berths can be booked online.\n\n## 1.0.0\n\n- First public build.\n",
        ],
    );
}

fn log(unreleased: &str) -> String {
    format!("# Log\n\n## Unreleased\n\n{unreleased}## 1.0.0\n\n- First build.\n")
}

/// The result with both sides' blocks kept, if it is clean.
fn kept_both(format: &str, versions: [&str; 3]) -> Option<String> {
    let mut options = MergeOptions::new(format);
    options.keep_both = true;
    let [base, ours, theirs] = versions.map(str::as_bytes);
    let merge = laws::check_merge(Versions { base, ours, theirs }, &options);
    (merge.conflicts == 0).then(|| String::from_utf8(merge.bytes).unwrap())
}

#[test]
fn a_file_named_as_a_changelog_keeps_both_entries_with_no_setting() {
    let [base, ours, theirs, both] = [
        "",
        "- The bell rings.\n",
        "- Maps print.\n",
        "- The bell rings.\n- Maps print.\n",
    ]
    .map(|entries| log(&format!("- The map shows buoys.\n{entries}\n")));
    for name in ["CHANGELOG.md", "changes.md", "NEWS", "HISTORY.txt"] {
        let sandbox = Sandbox::repository();
        sandbox
            .diverge(name, [&base, &ours, &theirs])
            .ok("git merge -q topic");
        assert_eq!(sandbox.read(name), both, "{name}");
    }
    for (name, setting) in [
        ("guide.md", "true"),
        ("NEWS.md", "git config redleaf.keepBoth false"),
        (
            "NEWS.md",
            "echo 'NEWS.md -redleaf-keep-both' > .gitattributes",
        ),
    ] {
        let sandbox = Sandbox::repository();
        sandbox.diverge(name, [&base, &ours, &theirs]);
        sandbox.ok(&format!("{setting} && ! git merge -q topic"));
        assert!(sandbox.read(name).contains("<<<<<<<"), "{setting}");
    }
}

#[test]
fn a_heading_that_both_added_stands_once() {
    let [base, ours, theirs, both] = [
        "",
        "### Added\n\n- A bell.\n\n### Fixed\n\n- The map loads.\n\n",
        "### Fixed\n\n- Maps print.\n\n### Removed\n\n- The horn.\n\n",
        "### Added\n\n- A bell.\n\n### Fixed\n\n- The map loads.\n- Maps print.\n\n### Removed\n\n- The horn.\n\n",
    ]
    .map(log);
    assert_eq!(kept_both("md", [&base, &ours, &theirs]), Some(both));
}

#[test]
fn an_entry_does_not_slip_under_the_other_sides_new_heading() {
    let [base, ours, theirs, both] = [
        "",
        "\n### Fixed\n\n- Maps print.\n",
        "- A horn.\n",
        "- A horn.\n\n### Fixed\n\n- Maps print.\n",
    ]
    .map(|more| log(&format!("### Added\n\n- A bell.\n{more}\n")));
    assert_eq!(kept_both("md", [&base, &ours, &theirs]), Some(both));
}

#[test]
fn a_release_heading_put_over_the_entries() {
    let entries = "- Tide tables load faster.\n- The map shows buoys.\n";
    let [base, ours, theirs] = [
        format!("{entries}\n"),
        format!("## 1.1.0\n\n{entries}\n"),
        format!("{entries}- Berths can be booked.\n\n"),
    ]
    .map(|unreleased| log(&unreleased));
    conflicts_for(Reason::Released, "md", [&base, &ours, &theirs]);
}

#[test]
fn a_corrected_entry_goes_into_the_release() {
    let base = log("- Tide tables load faster.\n- The map shows boys.\n\n");
    let release = |text: &str| text.replace("Unreleased", "1.1.0");
    let theirs = base.replace("boys", "buoys");
    merges_to("md", [&base, &release(&base), &theirs], &release(&theirs));
}

#[test]
fn a_note_that_both_made_from_one_template() {
    let note =
        |tasks: &str, notes: &str| format!("# Monday\n\n## Tasks\n\n{tasks}\n## Notes\n{notes}");
    let (ours, theirs) = (
        note("- bought rope\n", ""),
        note("- called the pilot\n", "\nWindy.\n"),
    );
    let both = note("- bought rope\n- called the pilot\n", "\nWindy.\n");
    assert_eq!(kept_both("md", ["", &ours, &theirs]), Some(both));
}

#[test]
fn a_title_or_a_root_is_never_doubled() {
    assert_eq!(
        kept_both("md", ["", "# Monday\n\nRain.\n", "# Tuesday\n\nSun.\n"]),
        None
    );
    assert_eq!(
        kept_both("xml", ["", "<log><day/></log>\n", "<log><night/></log>\n"]),
        None
    );
}

#[test]
fn the_later_release_goes_on_top() {
    let section = |title: &str| format!("## {title}\n\n- Something for {title}.\n\n");
    let old = "## 1.0.0\n\n- First build.\n";
    for (earlier, later) in [("1.1.0", "Unreleased"), ("1.9.0", "1.10.0")] {
        let [ours, theirs] = [earlier, later].map(|title| section(title) + old);
        assert_eq!(
            kept_both("md", [old, &ours, &theirs]),
            Some(section(later) + &ours)
        );
    }
    let [ours, theirs] =
        ["1.1.0 (2026-03-02)", "1.1.0 (2026-03-05)"].map(|title| section(title) + old);
    assert_eq!(kept_both("md", [old, &ours, &theirs]), None);
}

#[test]
fn an_entry_that_both_wrote_in_nearly_the_same_words() {
    let [base, ours, theirs] = ["", "- Maps print.\n", "- Maps print (#12).\n"]
        .map(|more| log(&format!("- A bell.\n{more}\n")));
    assert_eq!(kept_both("md", [&base, &ours, &theirs]), None);
}

#[test]
fn a_release_in_plain_text() {
    let base = "Unreleased\n\n  * A bell.\n  * A horn.\n";
    let (ours, theirs) = (
        base.replace("Unreleased", "1.1.0"),
        format!("{base}  * A lamp.\n"),
    );
    assert_eq!(kept_both("text", [base, &ours, &theirs]), None);
}

#[test]
fn a_title_element_is_never_doubled() {
    let [base, ours, theirs] = ["", "<title>Tides</title>\n", "<title>Fees</title>\n"]
        .map(|title| format!("<head>\n{title}</head>\n"));
    assert_eq!(kept_both("html", [&base, &ours, &theirs]), None);
}
