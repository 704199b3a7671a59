//! Seeded merges in which one side changes the structure, and the other inserts or rewraps there.
//!
//! Both edits are made to a [`model`] of the document, so the right result is known. The law is
//! that a merge conflicts or reads as that result. Each test brings its own meaning of "reads as".

mod edits;
mod model;
pub mod write;

use proptest::test_runner::TestRunner;
use redleaf::{MergeOptions, Versions};

use super::config;
use edits::{Edit, Restructuring};
use model::Source;
use write::Writer;

/// Of the merges that have a right result, at least this many in a hundred are clean. Without it,
/// a merge that always conflicts would keep the law.
const CLEAN_PERCENT: usize = 80;

/// One merge, and what it should have given.
pub struct Case {
    pair: (Restructuring, Edit),
    versions: Versions<String>,
    /// The right results. There is none if the merge must conflict.
    pub accepted: Vec<String>,
    /// The result, if it is clean.
    pub result: Option<String>,
}

/// Merges each pair of edits once in each round. `PROPTEST_CASES` overrides the rounds.
pub fn cases(writer: &Writer, rounds: u32) -> Vec<Case> {
    let config = config(rounds);
    let rounds = config.cases;
    let mut source = Source::new(TestRunner::new(config));
    let mut cases = Vec::new();
    for round in 0..rounds {
        for pair in edits::pairs() {
            let documents = edits::documents(pair.0, pair.1, &mut source);
            let [base, mut ours, mut theirs] =
                [documents.base, documents.restructured, documents.edited]
                    .map(|sections| writer.document(&sections));
            if round % 2 == 1 {
                std::mem::swap(&mut ours, &mut theirs);
            }
            let versions = Versions { base, ours, theirs };
            let accepted = documents.accepted.iter();
            cases.push(Case {
                pair,
                accepted: accepted.map(|sections| writer.document(sections)).collect(),
                result: clean_merge(writer, &versions),
                versions,
            });
        }
    }
    cases
}

fn clean_merge(writer: &Writer, versions: &Versions<String>) -> Option<String> {
    let [base, ours, theirs] =
        [&versions.base, &versions.ours, &versions.theirs].map(String::as_bytes);
    let options = MergeOptions::new(writer.extension);
    let merge = redleaf::merge(Versions { base, ours, theirs }, &options).unwrap();
    let fallback = merge.fallback.unwrap_or_default();
    assert!(
        !fallback.starts_with("internal"),
        "{fallback}: {versions:?}"
    );
    (merge.conflicts == 0).then(|| String::from_utf8(merge.bytes).unwrap())
}

/// Prints the counts for each pair of edits, and asserts the law and the share of clean merges.
///
/// `reads_as` is given a result and an accepted text, and only if no accepted text is that result.
pub fn judge(writer: &Writer, cases: &[Case], reads_as: impl Fn(&str, &str) -> bool) {
    let mut counts = format!(
        "{:30} right wrong conflict must-conflict\n",
        writer.extension
    );
    let mut examples = String::new();
    for pair in edits::pairs() {
        let (clean, conflicts): (Vec<&Case>, Vec<&Case>) = cases
            .iter()
            .filter(|case| case.pair == pair)
            .partition(|case| case.result.is_some());
        let (wrong, right): (Vec<&Case>, Vec<&Case>) =
            clean.iter().partition(|case| case.is_wrong(&reads_as));
        let due = conflicts
            .iter()
            .filter(|case| case.accepted.is_empty())
            .count();
        let name = format!("{:?} with {:?}", pair.0, pair.1);
        let [right, wrong_count, undue] = [right.len(), wrong.len(), conflicts.len() - due];
        counts += &format!("{name:30} {right:5} {wrong_count:5} {undue:8} {due:13}\n");
        if let Some(case) = wrong.iter().min_by_key(|case| case.versions.base.len()) {
            examples += &format!("\n#### {}: {name}\n{}", writer.extension, case.shown());
        }
    }
    let possible = cases.iter().filter(|case| !case.accepted.is_empty());
    let clean = possible
        .clone()
        .filter(|case| case.result.is_some())
        .count();
    let possible = possible.count();
    println!("{counts}{clean} of {possible} merges with a right result are clean");
    assert!(
        examples.is_empty(),
        "the shortest wrong merge of each kind:\n{examples}"
    );
    assert!(
        100 * clean >= CLEAN_PERCENT * possible,
        "too few merges are clean"
    );
}

impl Case {
    /// The result, if it is clean and not byte for byte an accepted one.
    pub fn result_in_doubt(&self) -> Option<&str> {
        let result = self.result.as_ref()?;
        (!self.accepted.contains(result)).then_some(result)
    }

    fn is_wrong(&self, reads_as: impl Fn(&str, &str) -> bool) -> bool {
        self.result_in_doubt()
            .is_some_and(|result| !self.accepted.iter().any(|right| reads_as(result, right)))
    }

    /// The versions and the result, without the lines far from any difference.
    fn shown(&self) -> String {
        let mut texts = vec![
            ("base", &self.versions.base),
            ("ours", &self.versions.ours),
            ("theirs", &self.versions.theirs),
        ];
        texts.extend(self.result.iter().map(|text| ("result", text)));
        texts.extend(self.accepted.first().map(|text| ("expected", text)));
        let lines: Vec<Vec<&str>> = texts
            .iter()
            .map(|(_, text)| text.lines().collect())
            .collect();
        let head = common_lines(&lines, |_, index| index).saturating_sub(2);
        let tail = common_lines(&lines, |count, index| count - 1 - index).saturating_sub(2);
        let mut shown = String::new();
        for ((name, _), lines) in texts.iter().zip(&lines) {
            let middle = &lines[head..head.max(lines.len() - tail)];
            shown += &format!("-- {name}\n    {}\n", middle.join("\n    "));
        }
        if self.accepted.is_empty() {
            shown += "-- expected a conflict\n";
        }
        shown
    }
}

/// How many lines all texts share at one end. `position` takes a count of lines and a distance.
fn common_lines(texts: &[Vec<&str>], position: fn(usize, usize) -> usize) -> usize {
    let shortest = texts.iter().map(Vec::len).min().unwrap();
    let is_common = |&index: &usize| {
        let mut lines = texts.iter().map(|text| text[position(text.len(), index)]);
        let first = lines.next();
        lines.all(|line| Some(line) == first)
    };
    (0..shortest).take_while(is_common).count()
}
