//! `log`, `show`, and moves between files.

use crate::support::sandbox::{Sandbox, assert_has};

const FEES: &str = "## Fees\n\nA berth costs nine coins for each night of the stay, paid to the clerk on arrival.\n";
const HOURS: &str =
    "# Port\n\nThe office opens at eight and closes at six, except on the day of the regatta.\n";

#[test]
fn log_keeps_its_order_and_follows_a_rename() {
    let sandbox = Sandbox::repository();
    for day in 0..12 {
        sandbox.commit("a.md", format!("{HOURS}\nDay {day}.\n"));
    }
    sandbox
        .commit("other.md", "x\n")
        .ok("git mv a.md b.md && git commit -qm Rename");
    let ids = |log: &str| {
        log.lines()
            .filter_map(|line| Some(line.strip_prefix("commit ")?.to_owned() + "\n"))
            .collect::<String>()
    };
    assert_eq!(
        ids(&sandbox.ok("redleaf log")),
        sandbox.ok("git rev-list HEAD")
    );
    assert_eq!(
        ids(&sandbox.ok("redleaf log -n 2 HEAD~9..HEAD~3")),
        sandbox.ok("git rev-list -n 2 HEAD~3")
    );
    let followed = sandbox.ok("redleaf log -- b.md");
    assert_eq!(
        ids(&followed),
        sandbox.ok("git log --follow --format=%H -- b.md")
    );
    assert_has(
        &followed,
        &[
            "Author: Test <test@example.com>",
            "    Rename\n",
            "rename from a.md",
            "Day [-0-]{+1+}.",
        ],
    );
}

#[test]
fn a_section_cut_from_one_file_and_pasted_into_another_is_one_move() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("a.md", format!("{HOURS}\n{FEES}"))
        .write("a.md", HOURS)
        .commit("b.md", FEES.replace("nine", "ten"));
    let shown = sandbox.ok("redleaf show");
    assert_has(
        &shown,
        &[
            "move #1, section \"Fees\", to b.md line 1",
            "from a.md line 5, with 1 edit",
            "> A berth costs [-nine-]{+ten+} coins",
        ],
    );
    assert_eq!(shown.matches("A berth").count(), 1);
    let json: serde_json::Value =
        serde_json::from_str(&sandbox.ok("redleaf diff HEAD~ HEAD --output-format json")).unwrap();
    let ends = [0, 1].map(|file| &json["files"][file]["marks"][0]);
    assert_eq!(
        ends.map(|mark| (mark["op"].as_str(), mark["move_id"].as_u64())),
        [(Some("delete"), Some(1)), (Some("insert"), Some(1))]
    );
}

#[test]
fn a_range_makes_one_page() {
    let sandbox = Sandbox::repository();
    sandbox.commit("a.md", HOURS).commit("b.md", FEES);
    let page = sandbox.ok("redleaf log --output-format html");
    assert_eq!(
        [
            page.matches("<!DOCTYPE").count(),
            page.matches("class=\"commit\"").count()
        ],
        [1, 2]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_pager_is_used_on_a_terminal_only() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("a.md", HOURS)
        .ok("git config core.pager 'sed s/^/paged:/'");
    assert_has(
        &sandbox.ok("script -qec 'redleaf log' /dev/null"),
        &["paged:\x1b[33mcommit"],
    );
    assert!(!sandbox.ok("redleaf log").contains("paged:"));
}
