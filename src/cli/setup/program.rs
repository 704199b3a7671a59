//! This program's path, as it stands in settings and hooks.

use std::env::var_os;
use std::path::{Path, PathBuf};

use crate::cli::{Result, about};
use crate::git;

/// This program's full path, since editors often run git with a shorter PATH than a shell has. An
/// entry on the PATH that links here is preferred: it stays right when a package manager upgrades.
pub fn own_path() -> Result<PathBuf> {
    let own = std::env::current_exe().map_err(|error| about("cannot find this program", error))?;
    let path = var_os("PATH").unwrap_or_default();
    let mut entries = std::env::split_paths(&path)
        .filter(|folder| folder.is_absolute())
        .map(|folder| folder.join(format!("redleaf{}", std::env::consts::EXE_SUFFIX)));
    Ok(entries
        .find(|entry| entry.canonicalize().is_ok_and(|target| target == own))
        .unwrap_or(own))
}

/// A path as one word for the shell that git runs commands with.
pub fn quoted(path: &Path) -> String {
    let text = String::from_utf8_lossy(&git::path_bytes(path)).into_owned();
    if text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"/._-:".contains(&byte))
    {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// The path that [`quoted`] made a word of. `None` for anything else, such as a bare `redleaf`
/// written by hand.
pub fn unquoted(word: &str) -> Option<PathBuf> {
    let text = match word
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
    {
        Some(inside) => inside.replace(r"'\''", "'"),
        None if word.contains([' ', '$', '~']) => return None,
        None => word.to_owned(),
    };
    text.contains('/').then(|| PathBuf::from(text))
}

pub fn can_run(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else {
        return false;
    };
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
