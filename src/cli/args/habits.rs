//! Git's spellings that clap cannot read, and what to say of git's options that redleaf lacks.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// The commands that stand in for one of git's.
const LIKE_GITS: [&str; 5] = ["diff", "show", "log", "review", "blame"];
/// The options whose value may start with a dash, and so may look like another option.
const TAKE_ANY_VALUE: [&str; 5] = ["-S", "-G", "--grep", "--author", "--committer"];

/// Options, and what to do instead.
const HINTS: [(&[&str], &str); 8] = [
    (
        &[
            "--graph",
            "--pretty",
            "--date",
            "--abbrev-commit",
            "--notes",
        ],
        "after `redleaf setup`, `git log -p --ext-diff` takes it and shows redleaf's diffs",
    ),
    (
        &[
            "--word-diff",
            "--color-words",
            "--word-diff-regex",
            "--color-moved",
        ],
        "leave it out, since redleaf always compares by word and shows moves",
    ),
    (
        &["--patience", "--histogram", "--minimal", "--diff-algorithm"],
        "--matcher chooses redleaf's algorithm",
    ),
    (
        &[
            "--numstat",
            "--shortstat",
            "--summary",
            "--dirstat",
            "--compact-summary",
        ],
        "--stat counts the words, and --output-format json has the details",
    ),
    (
        &[
            "--ignore-blank-lines",
            "--ignore-space-at-eol",
            "--ignore-cr-at-eol",
        ],
        "-w leaves out all that a reader does not see",
    ),
    (
        &["-m", "-c", "--cc", "--diff-merges", "--remerge-diff"],
        "`redleaf show` compares a merge with its first parent, and `redleaf diff REV^2 REV` with its second",
    ),
    (
        &["-L"],
        "`redleaf blame FILE -L A,B` names the commits that wrote those lines",
    ),
    (
        &["--binary", "--full-index", "--no-ext-diff"],
        "--output-format patch writes a patch, and so does `git diff --no-ext-diff`",
    ),
];

/// Rewrites `-3`, `-M50%` and a `--color` without a value, as far as `--`.
pub fn respelled(arguments: &[OsString]) -> Vec<OsString> {
    let mut arguments = arguments.to_vec();
    let Some(command) = command_like_gits(&arguments) else {
        return arguments;
    };
    let end = arguments.iter().position(|word| word == "--");
    for index in 2..end.unwrap_or(arguments.len()) {
        let text = |index: usize| arguments.get(index).and_then(|word| word.to_str());
        if text(index - 1).is_some_and(|before| TAKE_ANY_VALUE.contains(&before)) {
            continue;
        }
        if let Some(word) = text(index).and_then(|word| plain(command, word, text(index + 1))) {
            arguments[index] = word.into();
        }
    }
    arguments
}

/// What clap has to be given for a word, if not the word itself.
fn plain(command: &str, word: &str, next: Option<&str>) -> Option<String> {
    if word == "--color" && !matches!(next, Some("auto" | "always" | "never")) {
        return Some("--color=always".to_owned());
    }
    match word {
        _ if command == "blame" => return None,
        "--decorate=short" => return Some("--decorate".to_owned()),
        "--decorate=no" => return Some("--no-decorate".to_owned()),
        _ => {}
    }
    let rest = word.strip_prefix('-')?;
    if command != "diff" && !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(format!("--max-count={rest}"));
    }
    match rest.split_at_checked(1)? {
        ("M", share) => Some(format!("--find-renames={share}")),
        ("C", share) => Some(format!("--find-copies={share}")),
        _ => None,
    }
}

/// The message for an option that a command like git's does not have.
///
/// Clap would advise putting `--` before it, which makes it a path that selects nothing.
pub fn refusal(error: &clap::Error, arguments: &[OsString]) -> Option<String> {
    let command = command_like_gits(arguments)?;
    let option = match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::String(option)) if error.kind() == ErrorKind::TooManyValues => {
            return Some(format!(
                "{command} does not support a value for {option}; leave the value out"
            ));
        }
        Some(ContextValue::String(option)) if error.kind() == ErrorKind::UnknownArgument => option,
        _ => return None,
    };
    if !option.starts_with('-') {
        return None;
    }
    let known = HINTS
        .iter()
        .find(|(names, _)| names.contains(&option.as_str()));
    let hint = match known {
        Some((_, hint))
            if command != "blame" && (command != "diff" || !hint.contains("git log")) =>
        {
            (*hint).to_owned()
        }
        _ if command == "blame" && ["-w", "-M", "-C"].contains(&option.as_str()) => {
            "rewraps and moves are always followed, and a copy is always new text".to_owned()
        }
        _ => format!("`redleaf {command} --help` lists the options"),
    };
    Some(format!("{command} does not support {option}; {hint}"))
}

fn command_like_gits(arguments: &[OsString]) -> Option<&'static str> {
    let given = arguments.get(1)?;
    LIKE_GITS.into_iter().find(|command| given == command)
}
