//! No stage of the library imports a later one, so the stages can be read in order.

use std::fs;
use std::path::{Path, PathBuf};

/// The top-level modules. Each may import only those before it.
const STAGES: [&str; 22] = [
    "span",
    "party",
    "limits",
    "sequence",
    "decode",
    "tree",
    "reading",
    "container",
    "parse",
    "distance",
    "matching",
    "script",
    "delta",
    "compare",
    "blame",
    "stored",
    "render",
    "merge",
    "find",
    "api",
    "git",
    "cli",
];

#[test]
fn no_stage_imports_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut faults = Vec::new();
    for path in rust_files(&source) {
        let relative = path.strip_prefix(&source).unwrap();
        let top = Path::new(relative.iter().next().unwrap());
        let stage = top.file_stem().unwrap().to_str().unwrap();
        if matches!(stage, "lib" | "main") || path.ends_with("tests.rs") {
            continue;
        }
        let position = STAGES.iter().position(|&listed| listed == stage);
        let position = position.unwrap_or_else(|| panic!("add `{stage}` to the list of stages"));
        for import in imports(&fs::read_to_string(&path).unwrap()) {
            if !STAGES[..=position].contains(&import.as_str()) {
                faults.push(format!("{} imports crate::{import}", relative.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn imports_are_read_from_groups_and_not_from_comments_or_tests() {
    let code = "\
//! See [`crate::api`].
use crate::span::Span;
use crate::{
    tree::{Kind, Tree},
    merge,
};
#[cfg(test)]
mod tests {
    use crate::cli;
}
fn after() { crate::stored::write() }
";
    assert_eq!(imports(code), ["span", "tree", "merge", "stored"]);
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

/// The first name of each path that starts with `crate::`.
fn imports(source: &str) -> Vec<String> {
    let code = without_comments_and_tests(source);
    code.split("crate::")
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(group) => names_in_group(group),
            None => vec![first_name(rest)],
        })
        .filter(|name| !name.is_empty())
        .map(str::to_owned)
        .collect()
}

/// A test module ends at the next closing brace that rustfmt has left unindented.
fn without_comments_and_tests(source: &str) -> String {
    let mut code = String::new();
    let mut in_tests = false;
    for line in source.lines() {
        if line == "mod tests {" {
            in_tests = true;
        } else if in_tests {
            in_tests = line != "}";
        } else if !line.trim_start().starts_with("//") {
            code += line;
        }
    }
    code
}

/// The first name of each member of a group such as `a::{b, c}, d}`, up to its closing brace.
fn names_in_group(group: &str) -> Vec<&str> {
    let mut names = vec![first_name(group)];
    let mut depth = 0;
    for (at, sign) in group.char_indices() {
        match sign {
            '{' => depth += 1,
            '}' if depth == 0 => break,
            '}' => depth -= 1,
            ',' if depth == 0 => names.push(first_name(&group[at + 1..])),
            _ => {}
        }
    }
    names
}

fn first_name(path: &str) -> &str {
    let mut names = path
        .trim_start()
        .split(|c: char| !c.is_alphanumeric() && c != '_');
    names.next().unwrap_or_default()
}
