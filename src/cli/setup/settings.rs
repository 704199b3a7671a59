//! The git settings that `setup` writes. A value that it replaces is kept, to be put back by `--undo`.

use crate::cli::Result;
use crate::git;

/// Where a replaced value is kept: `redleaf-setup.<key>.replaced`.
const SAVED: &str = "redleaf-setup";
/// In order of setting. Git stops at a driver with a name and no command, so the command comes first and goes last.
const KEYS: [&str; 7] = [
    "diff.redleaf.command",
    "difftool.redleaf.cmd",
    "alias.redleaf",
    "merge.redleaf.driver",
    "merge.redleaf.name",
    "mergetool.redleaf.cmd",
    "mergetool.redleaf.trustExitCode",
];
const DIFF_KEYS: usize = 3;

pub fn wanted(program: &str, merge: bool) -> Vec<(&'static str, String)> {
    let values: [String; 7] = [
        format!("{program} git-diff"),
        format!("{program} diff --no-pager --no-index --path=\"$MERGED\" -- \"$LOCAL\" \"$REMOTE\""),
        // An alias runs at the top of the work tree; paths are meant from where the user is.
        format!("!cd -- \"${{GIT_PREFIX:-.}}\" && {program}"),
        format!("{} git-merge %O %A %B %L %P %S %X %Y", program.replace('%', "%%")),
        "redleaf, a structural merge for documents".to_owned(),
        format!("{program} merge --output=\"$MERGED\" -- \"$BASE\" \"$LOCAL\" \"$REMOTE\""),
        "true".to_owned(),
    ];
    KEYS.into_iter().zip(values).take(if merge { KEYS.len() } else { DIFF_KEYS }).collect()
}

/// Makes the settings of `scope` the wanted ones, and takes back the others. Returns a line for each change.
pub fn apply(scope: &str, wanted: &[(&str, String)]) -> Result<Vec<String>> {
    let get = |key: &str| {
        git::run(["config", scope, "--get", key])
            .ok()
            .map(|value| String::from_utf8_lossy(&value).trim_end_matches('\n').to_owned())
    };
    let set = |key: &str, value: Option<&str>| match value {
        Some(value) => git::run(["config", scope, "--replace-all", key, value]).map(drop),
        None => git::run(["config", scope, "--unset-all", key]).map(drop),
    };
    let mut done: Vec<String> = Vec::new();
    for (key, value) in wanted {
        let current: Option<String> = get(key);
        if current.as_ref() != Some(value) {
            if let Some(own) = current.filter(|current| !is_ours(key, current)) {
                set(&format!("{SAVED}.{key}.replaced"), Some(&own))?;
            }
            set(key, Some(value))?;
            done.push(format!("Set {key} = {value}"));
        }
    }
    for key in KEYS.into_iter().rev().filter(|key| !wanted.iter().any(|(wanted, _)| wanted == key)) {
        let (saved_key, ours) = (format!("{SAVED}.{key}.replaced"), get(key).is_some_and(|value| is_ours(key, &value)));
        let saved: Option<String> = get(&saved_key);
        if ours {
            set(key, saved.as_deref())?;
            done.push(saved.as_ref().map_or(format!("Removed {key}"), |value| format!("Restored {key} = {value}")));
        }
        saved.map_or(Ok(()), |_| set(&saved_key, None))?;
    }
    Ok(done)
}

/// Whether a value is one that `setup` writes, for this program or a copy of it elsewhere.
fn is_ours(key: &str, value: &str) -> bool {
    let is_path = |word: &str| word.contains('/') && (!word.contains(' ') || word.starts_with('\''));
    wanted("\0", true).into_iter().any(|(name, pattern)| {
        name == key
            && pattern.split_once('\0').map_or(value == pattern, |(head, tail)| {
                value.strip_prefix(head).and_then(|rest| rest.strip_suffix(tail)).is_some_and(is_path)
            })
    })
}
