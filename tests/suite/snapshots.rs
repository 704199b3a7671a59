//! The outputs for each folder of `tests/cases/`, against the snapshot in that folder.
//!
//! After a change that is meant, run with `INSTA_UPDATE=always` and read what git shows.

use std::path::{Path, PathBuf};

use redleaf::{DiffOptions, MergeOptions, Output, Versions};

use crate::support::{changes, check_all_outputs, laws, rendered};

struct Case {
    folder: PathBuf,
    extension: String,
}

impl Case {
    fn all(job: &str) -> Vec<Case> {
        let parent = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
        let cases: Vec<Case> = files_in(&parent.join(job)).map(Case::new).collect();
        assert!(!cases.is_empty());
        cases
    }

    fn new(folder: PathBuf) -> Case {
        let extension = files_in(&folder)
            .find(|file| file.file_stem().is_some_and(|s| s == "old" || s == "base"))
            .and_then(|file| Some(file.extension()?.to_str()?.to_owned()))
            .unwrap();
        Case { folder, extension }
    }

    fn read(&self, version: &str) -> String {
        let file = self.folder.join(version).with_extension(&self.extension);
        std::fs::read_to_string(file).unwrap()
    }

    fn assert_output(&self, output: &str) {
        insta::with_settings!({
            snapshot_path => &self.folder,
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!("output", output);
        });
    }
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = std::fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path())
}

#[test]
fn diffs() {
    for case in Case::all("diff") {
        let (format, old, new) = (&case.extension, case.read("old"), case.read("new"));
        check_all_outputs(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format));
        let marks: String = changes(format, &old, &new)
            .iter()
            .map(|change| format!("{change:?}\n"))
            .collect();
        let inline = rendered(format, &old, &new, Output::Inline);
        let stat = rendered(format, &old, &new, Output::Stat);
        case.assert_output(&format!("{inline}\n{stat}\n{marks}"));
    }
}

#[test]
fn merges() {
    for case in Case::all("merge") {
        let [base, ours, theirs] = ["base", "ours", "theirs"].map(|version| case.read(version));
        let versions = Versions {
            base: base.as_bytes(),
            ours: ours.as_bytes(),
            theirs: theirs.as_bytes(),
        };
        let merge = laws::check_merge(versions, &MergeOptions::new(&case.extension));
        let text = String::from_utf8(merge.bytes).unwrap();
        case.assert_output(&format!("conflicts: {}\n\n{text}", merge.conflicts));
    }
}
