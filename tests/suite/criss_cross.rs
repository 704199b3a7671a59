//! Merges with two common ancestors, through the real git program.

use crate::support::sandbox::{Sandbox, assert_has};

const DOGS: &str = "Dogs stay on the lower deck.\n\n";
const PILOTS: &str = "Pilots come out after dark.\n\n";

/// Makes two ancestors from a base, and two tips that each descend from both.
fn criss_cross(sandbox: &Sandbox, [base, first, second, ours, theirs]: [impl AsRef<[u8]>; 5]) {
    // The dates fix the order in which git merges the ancestors.
    let commit = |day: u8, content: &[u8]| {
        let date = format!("GIT_COMMITTER_DATE='2020-01-0{day} 12:00 +0000'");
        sandbox
            .write("a.md", content)
            .ok(&format!("git add -A && {date} git commit -qm {day}"));
    };
    commit(1, base.as_ref());
    sandbox.ok("git branch topic");
    commit(2, first.as_ref());
    sandbox.ok("git tag first && git checkout -q topic");
    commit(3, second.as_ref());
    sandbox.ok("git checkout -q main && git merge -q -s ours --no-commit topic");
    commit(4, ours.as_ref());
    sandbox.ok("git checkout -q topic && git merge -q -s ours --no-commit first");
    commit(5, theirs.as_ref());
    sandbox.ok("git checkout -q main");
}

/// Git merges the ancestors itself after today's `setup`, and asks the driver to after the first release's.
fn each_setup() -> [Sandbox; 3] {
    let without_labels = Sandbox::first_release();
    without_labels.ok("git config merge.redleaf.driver 'redleaf git-merge %O %A %B %L %P'");
    [
        Sandbox::repository(),
        Sandbox::first_release(),
        without_labels,
    ]
}

#[test]
fn a_paragraph_that_one_resolution_kept_is_a_conflict() {
    let both = format!("{DOGS}{PILOTS}");
    for [first, second] in [[DOGS, PILOTS], [PILOTS, DOGS]] {
        for [ours, theirs] in [[DOGS, &both], [PILOTS, &both], ["", DOGS]] {
            for sandbox in each_setup() {
                criss_cross(
                    &sandbox,
                    ["", first, second, ours, theirs]
                        .map(|text| format!("# Guide\n\n{text}End.\n")),
                );
                let merge = sandbox.run("git merge topic");
                assert_eq!(merge.status, 1, "{merge:?}");
                let result = sandbox.read("a.md");
                assert_has(&result, &theirs.lines().collect::<Vec<_>>());
                assert_has(
                    &result,
                    &[": kept \"", "earlier merges resolved this differently"],
                );
            }
        }
    }
}

#[test]
fn where_both_resolved_alike_the_rest_merges_by_word() {
    let text = |bird: &str, place: &str, fee: &str| {
        format!("{bird} circle the tall old {place}.\n\nIt is {fee}.\n")
    };
    for sandbox in each_setup() {
        let [base, first, second] = ["nine", "ten", "six"].map(|fee| text("Gulls", "mast", fee));
        criss_cross(
            &sandbox,
            [
                base,
                first,
                second,
                text("Terns", "mast", "ten"),
                text("Gulls", "buoy", "ten"),
            ],
        );
        sandbox.ok("git merge -q topic");
        assert_eq!(sandbox.read("a.md"), text("Terns", "buoy", "ten"));
    }
}

#[test]
fn ancestors_that_git_cannot_merge_stay_in_dispute() {
    let [base, first, second] = [
        "Gulls circle the tall old mast.\n",
        "Terns circle the tall old mast.\n",
        "Gulls circle the tall old buoy.\n",
    ];
    for sandbox in each_setup() {
        // Against the ancestors merged by word, each side would seem to have taken back the other's edit.
        criss_cross(&sandbox, [base, first, second, first, second]);
        assert_eq!(sandbox.run("git merge topic").status, 1);
        assert_has(&sandbox.read("a.md"), &[first, second]);
    }
}

#[test]
fn binary_ancestors_leave_their_own_base() {
    for sandbox in each_setup() {
        criss_cross(
            &sandbox,
            ["\0base", "\0first", "\0second", "\0first", "\0second"],
        );
        assert_eq!(sandbox.run("git merge topic").status, 1);
        assert_eq!(sandbox.ok("git show :1:a.md && cat a.md"), "\0base\0first");
    }
}

#[test]
fn resolve_does_not_take_the_markers_in_the_base_for_prose() {
    let sandbox = Sandbox::plain();
    let both = format!("{DOGS}{PILOTS}");
    criss_cross(
        &sandbox,
        ["", DOGS, PILOTS, DOGS, &both].map(|text| format!("# Guide\n\n{text}End.\n")),
    );
    assert_eq!(sandbox.run("git merge topic; redleaf resolve").status, 1);
    assert_has(&sandbox.read("a.md"), &["Dogs", "Pilots"]);
}

#[test]
fn resolve_takes_a_side_of_the_conflict_and_not_of_the_one_in_its_base_section() {
    let text = |middle: &str| format!("# Guide\n\n{middle}End.\n");
    for sandbox in [Sandbox::plain(), Sandbox::repository()] {
        criss_cross(
            &sandbox,
            ["", DOGS, PILOTS, "Cats roam.\n\n", "Gulls nest.\n\n"].map(text),
        );
        sandbox.run("git config merge.conflictStyle diff3 && git merge topic");
        assert_has(&sandbox.read("a.md"), &["\n<<<<<<<<< Temporary"]);
        sandbox.ok("redleaf resolve --theirs");
        assert_eq!(sandbox.read("a.md"), text("Gulls nest.\n\n"));
    }
}
