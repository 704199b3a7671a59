//! The block of attributes that `setup` writes, between two comment lines.

use std::fs;
use std::path::Path;

use crate::cli::{Result, about, files};
use crate::parse::{FORMATS, LOOK_ALIKES};

const BEGIN: &str = "# redleaf: begin";
const END: &str = "# redleaf: end\n";
/// Notes on the first line, for `--undo`.
const NEW_FILE: &str = " (made this file)";
const NEW_LINE_END: &str = " (ended the line above)";

/// The attributes for every format. Those of `project`, the repository's own file, that turn diffs or
/// merges off or name another merge driver are repeated after them, so that they still win.
pub fn lines(merge: bool, project: &str) -> String {
    let mut out: String = String::new();
    for format in FORMATS {
        let drivers: &str =
            if merge && format.merged_by_default { "diff=redleaf merge=redleaf" } else { "diff=redleaf" };
        out.extend(
            format
                .extensions
                .iter()
                .map(|extension| format!("*.{extension} {drivers}\n*.{} {drivers}\n", extension.to_uppercase())),
        );
    }
    out.extend(LOOK_ALIKES.map(|pattern| format!("{pattern} !diff\n")));
    for line in project.lines().filter(|line| !line.starts_with(['#', '"', '['])) {
        let mut words = line.split_whitespace();
        let (pattern, binding) = (words.next(), |word: &&str| {
            ["binary", "-diff", "-merge", "diff=lfs"].contains(word)
                || word.starts_with("merge=") && *word != "merge=redleaf"
        });
        let kept: Vec<&str> = words.filter(binding).collect();
        out.extend(pattern.filter(|_| !kept.is_empty()).map(|pattern| format!("{pattern} {}\n", kept.join(" "))));
    }
    out
}

/// Puts the block into a file, or with `None` takes it out. With `first`, the user's own lines come after it and so win.
pub fn apply(path: &Path, lines: Option<String>, first: bool) -> Result<Option<String>> {
    let before: Option<Vec<u8>> = path.exists().then(|| files::read(path)).transpose()?;
    let old: &[u8] = before.as_deref().unwrap_or_default();
    let find = |from: usize, needle: &str| memchr::memmem::find(&old[from..], needle.as_bytes()).map(|at| from + at);
    let block: Option<(usize, usize)> = find(0, BEGIN).and_then(|start| Some((start, find(start, END)? + END.len())));
    let noted = |note: &str| block.is_some_and(|(start, end)| find(start, note).is_some_and(|at| at < end));
    let (start, end) = block.unwrap_or(if first { (0, 0) } else { (old.len(), old.len()) });
    let (mut head, tail) = (&old[..start], &old[end..]);
    if noted(NEW_LINE_END) && (tail.is_empty() || lines.is_some()) {
        head = head.strip_suffix(b"\n").unwrap_or(head);
    }
    let (made, unended) = (before.is_none() || noted(NEW_FILE), !head.is_empty() && !head.ends_with(b"\n"));
    let note: &str = if made {
        NEW_FILE
    } else if unended {
        NEW_LINE_END
    } else {
        ""
    };
    let middle: String = lines
        .as_ref()
        .map(|lines| format!("{}{BEGIN}{note}\n{lines}{END}", if unended { "\n" } else { "" }))
        .unwrap_or_default();
    let new: Vec<u8> = [head, middle.as_bytes(), tail].concat();
    if new == old {
        return Ok(None);
    } else if new.is_empty() && made {
        fs::remove_file(path).map_err(|error| about(path.display(), error))?;
    } else {
        fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|error| about(path.display(), error))?;
        files::write_atomically(path, &new)?;
    }
    Ok(Some(format!(
        "{} {}",
        if lines.is_some() { "Wrote the attributes for documents to" } else { "Removed the attributes from" },
        path.display()
    )))
}
