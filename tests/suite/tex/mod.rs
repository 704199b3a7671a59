//! LaTeX redlines: where their marks stand, and what TeX makes of them.

mod compiled;
mod marks;

use crate::support::rendered;

fn redline(old: &str, new: &str) -> String {
    rendered("latex", old, new, redleaf::Output::Redline)
}

fn document(preamble: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
}

/// The two versions of a text in which `«old¦new»` stands for each change.
fn versions(text: &str) -> [String; 2] {
    let mut versions = [String::new(), String::new()];
    for part in text.split('«') {
        let (change, rest) = part.split_once('»').unwrap_or(("¦", part));
        let (old, new) = change.split_once('¦').unwrap();
        versions[0].extend([old, rest]);
        versions[1].extend([new, rest]);
    }
    versions
}
