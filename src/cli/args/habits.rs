//! Git's spellings that clap cannot read, and what to say of git's options that redleaf lacks.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// The commands that stand in for one of git's.
const LIKE_GITS: [&str; 5] = ["diff", "show", "log", "review", "blame"];
/// The options whose value may start with a dash, and so may look like another option.
const TAKE_ANY_VALUE: [&str; 5] = ["-S", "-G", "--grep", "--author", "--committer"];
const SHOWING_COMMITS: &[&str] = &["show", "log", "review"];
const SHOWING_DIFFS: &[&str] = &["diff", "show", "log", "review"];

/// What to do instead of some of git's options.
struct Hint {
    /// The commands for which it is true.
    commands: &'static [&'static str],
    options: &'static [&'static str],
    advice: &'static str,
}

const HINTS: [Hint; 9] = [
    Hint {
        commands: SHOWING_COMMITS,
        options: &[
            "--graph",
            "--pretty",
            "--date",
            "--abbrev-commit",
            "--notes",
        ],
        advice: "after `redleaf setup`, `git log -p --ext-diff` takes it and shows redleaf's diffs",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &[
            "--word-diff",
            "--color-words",
            "--word-diff-regex",
            "--color-moved",
        ],
        advice: "leave it out, since redleaf always compares by word and shows moves",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &["--patience", "--histogram", "--minimal", "--diff-algorithm"],
        advice: "--matcher chooses redleaf's algorithm",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &[
            "--numstat",
            "--shortstat",
            "--summary",
            "--dirstat",
            "--compact-summary",
        ],
        advice: "--stat counts the words, and --output-format json has the details",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &[
            "--ignore-blank-lines",
            "--ignore-space-at-eol",
            "--ignore-cr-at-eol",
        ],
        advice: "-w leaves out all that a reader does not see",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &["-m", "-c", "--cc", "--diff-merges", "--remerge-diff"],
        advice: "`redleaf show` compares a merge with its first parent, and `redleaf diff REV^2 REV` with its second",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &["-L"],
        advice: "`redleaf blame FILE -L A,B` names the commits that wrote those lines",
    },
    Hint {
        commands: SHOWING_DIFFS,
        options: &["--binary", "--full-index", "--no-ext-diff"],
        advice: "--output-format patch writes a patch, and so does `git diff --no-ext-diff`",
    },
    Hint {
        commands: &["blame"],
        options: &["-w", "-M", "-C"],
        advice: "rewraps and moves are always followed, and a copy is always new text",
    },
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
    let fits =
        |hint: &&Hint| hint.commands.contains(&command) && hint.options.contains(&option.as_str());
    let hint = match HINTS.iter().find(fits) {
        Some(hint) => hint.advice.to_owned(),
        None => format!("`redleaf {command} --help` lists the options"),
    };
    Some(format!("{command} does not support {option}; {hint}"))
}

fn command_like_gits(arguments: &[OsString]) -> Option<&'static str> {
    let given = arguments.get(1)?;
    LIKE_GITS.into_iter().find(|command| given == command)
}
