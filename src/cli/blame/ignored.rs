//! The commits that blame is to look through.

use std::path::PathBuf;

use foldhash::HashSet;

use crate::cli::args::BlameArgs;
use crate::cli::session::Session;
use crate::cli::{Result, about, files};
use crate::git;

/// The ids in the files of `blame.ignoreRevsFile` and `--ignore-revs-file`, and of `--ignore-rev`.
pub fn commits(session: &Session, args: &BlameArgs) -> Result<HashSet<String>> {
    let git = &session.git;
    let mut lists = configured_lists(session)?;
    lists.extend(args.ignore_revs_file.iter().map(PathBuf::from));
    let mut ids = HashSet::default();
    for list in lists {
        // As in git, an empty name takes back the files before it.
        if list.as_os_str().is_empty() {
            ids.clear();
            continue;
        }
        // Git reads these from the top of the work tree, wherever it is started.
        let content = files::read(&git.root().unwrap_or_default().join(&list))?;
        for line in String::from_utf8_lossy(&content).lines() {
            let id = line.split('#').next().unwrap_or_default().trim();
            if !id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                return Err(about(list.display(), format!("\"{id}\" is no commit's id")));
            }
            // A list may name commits that a shallow clone or a fork does not have.
            if !id.is_empty() {
                ids.extend(git.commit_named(id));
            }
        }
    }
    for name in &args.ignore_rev {
        ids.insert(
            git.commit_named(name)
                .map_err(|_| about(name, "no such revision"))?,
        );
    }
    Ok(ids)
}

/// The setting may be given several times, and each value counts.
fn configured_lists(session: &Session) -> Result<Vec<PathBuf>> {
    const KEY: &str = "blame.ignoreRevsFile";
    if session.config.get(KEY).is_none() {
        return Ok(Vec::new());
    }
    let listing = git::run(["config", "-z", "--type=path", "--get-all", KEY])?;
    let values = listing.strip_suffix(b"\0").unwrap_or(&listing);
    Ok(values
        .split(|&byte| byte == 0)
        .map(git::bytes_path)
        .collect())
}
