//! Lets the user settle one conflict in git's editor.

use std::path::Path;
use std::process::Command;

use super::store::Store;
use crate::cli::{Result, files};
use crate::container::{self, Choice, Question};
use crate::git;
use crate::merge::MARKER_SIZE;
use crate::party::PerSide;

/// The text that is to stand for the conflict, or why there is none.
///
/// The draft stays in the git folder, so a second edit goes on with it, also after an interrupt.
pub fn edit(question: &Question, store: &Store) -> Result<std::result::Result<Choice, String>> {
    let sides = question.sources.clone().unwrap_or_default();
    let draft = store.draft(&container::key(&[
        &question.key,
        &sides.ours,
        &sides.theirs,
    ]))?;
    let [opening, middle, closing] = markers(&sides);
    if !draft.exists() {
        let [ours, theirs] = [&sides.ours, &sides.theirs].map(|text| with_line_end(text));
        let text = format!("{opening} ours\n{ours}{middle}\n{theirs}{closing} theirs\n");
        files::write_atomically(&draft, text.as_bytes())?;
    }
    if let Err(why) = run_editor(&draft) {
        return Ok(Err(why));
    }
    let Ok(text) = String::from_utf8(files::read(&draft)?) else {
        return Ok(Err(
            "The edit was not saved as UTF-8; `e` opens it again.".to_owned()
        ));
    };
    // An editor may add a byte-order mark and carriage returns, which are the file's to decide.
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let is_marker = |line: &str| {
        line.starts_with(&opening) || line.starts_with(&closing) || line.trim_end() == middle
    };
    if text.lines().any(is_marker) {
        return Ok(Err(
            "The edit still has a marker in it; `e` opens it again.".to_owned(),
        ));
    }
    Ok(Ok(Choice::Text(with_line_end(&text))))
}

/// A text that is empty or ends its last line.
pub fn with_line_end(text: &str) -> String {
    let is_open = !text.is_empty() && !text.ends_with('\n');
    format!("{text}{}", if is_open { "\n" } else { "" })
}

/// Markers that no line of either side starts with.
fn markers(sides: &PerSide<String>) -> [String; 3] {
    let lines = sides.ours.lines().chain(sides.theirs.lines());
    let runs = lines.map(|line| line.len() - line.trim_start_matches(['<', '=', '>']).len());
    let size = MARKER_SIZE.max(runs.max().unwrap_or_default() + 1);
    ["<", "=", ">"].map(|sign| sign.repeat(size))
}

/// As in git, the editor is a line for the shell, with the file added as an argument.
fn run_editor(file: &Path) -> std::result::Result<(), String> {
    let line =
        git::run(["var", "GIT_EDITOR"]).map_err(|_| "Git knows no editor; set core.editor.")?;
    let line = String::from_utf8_lossy(&line).trim_end().to_owned();
    let mut shell = Command::new("sh");
    match shell
        .args(["-c", &format!("{line} \"$@\""), &line])
        .arg(file)
        .status()
    {
        Ok(status) if status.success() => Ok(()),
        _ => Err(format!(
            "The editor \"{line}\" failed, so nothing was changed."
        )),
    }
}
