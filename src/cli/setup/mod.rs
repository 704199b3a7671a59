//! `redleaf setup`: git's settings, attributes and hooks. It can be run twice, and `--undo` takes back exactly what it did.

mod attributes;
mod settings;

use std::env::var_os;
use std::fs;
use std::path::{Path, PathBuf};

use super::args::SetupArgs;
use super::{Error, Result, about, files, print};
use crate::git;
use crate::render::escape;

const HOOKS: [(&str, &str); 2] = [
    ("prepare-commit-msg", include_str!("../../../hooks/prepare-commit-msg")),
    ("pre-commit", include_str!("../../../hooks/pre-commit")),
];
/// How an installed hook is told from a user's own.
const HOOK_MARK: &str = "# Installed by `redleaf setup --hooks`";

const ADVICE: &str = "
`git diff` now shows documents by structure, and `git redleaf …` runs redleaf.
`git log -p` and `git show` need --ext-diff for that; `redleaf log` and `redleaf show` do not.
For a patch to apply, use `git diff --no-ext-diff`.
";

pub fn run(args: &SetupArgs) -> Result<u8> {
    if !args.global && git::run(["rev-parse", "--git-dir"]).is_err() {
        return Err(Error::Message("not in a git repository; go into one, or use `redleaf setup --global`".to_owned()));
    }
    let (program, scope) = (quoted(&program()?), if args.global { "--global" } else { "--local" });
    let wanted: Vec<(&str, String)> = if args.undo { Vec::new() } else { settings::wanted(&program, !args.no_merge) };
    let mut done: Vec<String> = settings::apply(scope, &wanted)?;
    let own_attributes: Option<PathBuf> =
        asked(&["rev-parse", "--show-toplevel"]).map(|root| root.join(".gitattributes")).filter(|_| !args.global);
    let file: Option<PathBuf> = match (args.global, args.shared) {
        (true, _) => global_attributes(),
        (_, true) => own_attributes.clone().filter(|path| !path.is_symlink()),
        _ => asked(&["rev-parse", "--git-path", "info/attributes"]),
    };
    let file: PathBuf = file.ok_or_else(|| Error::Message("found no place for the attributes file".to_owned()))?;
    let project: Vec<u8> = own_attributes
        .filter(|path| !args.shared && path.is_file() && !path.is_symlink())
        .map_or(Ok(Vec::new()), |path| files::read(&path))?;
    done.extend(attributes::apply(
        &file,
        (!args.undo).then(|| attributes::lines(!args.no_merge, &String::from_utf8_lossy(&project))),
        args.global || args.shared,
    )?);
    if let Some(folder) =
        asked(&["rev-parse", "--git-path", "hooks"]).filter(|_| !args.global && (args.hooks || args.undo))
    {
        for (name, script) in HOOKS {
            done.extend(hook(
                &folder.join(name),
                (!args.undo).then(|| script.replace("redleaf=redleaf", &format!("redleaf={program}"))),
            )?);
        }
    }
    if done.is_empty() {
        done.push(if args.undo { "Nothing to undo." } else { "Already set up; nothing changed." }.to_owned());
    }
    print(escape::lines(&done.join("\n")) + if args.undo { "" } else { ADVICE })
}

/// Installs a hook, or with `None` removes it. A user's own is never touched.
fn hook(path: &Path, script: Option<String>) -> Result<Option<String>> {
    let existing: Option<String> =
        path.symlink_metadata().is_ok().then(|| fs::read_to_string(path).unwrap_or_default());
    let failed = |error: std::io::Error| about(path.display(), error);
    match (existing, script) {
        (existing, script) if existing == script => Ok(None),
        (Some(own), script) if !own.contains(HOOK_MARK) => {
            let call: Option<&str> = script.as_deref().and_then(|script| script.lines().last());
            Ok(call.map(|call| {
                format!(
                    "Kept your own hook {}. To have both, add this to it: {}",
                    path.display(),
                    call.replace("exec ", "").replace("\"$redleaf\"", "redleaf")
                )
            }))
        }
        (_, None) => {
            fs::remove_file(path).map(|()| Some(format!("Removed the hook {}", path.display()))).map_err(failed)
        }
        (_, Some(script)) => {
            fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failed)?;
            files::write_atomically(path, script.as_bytes())?;
            // Git for Windows runs a hook by its first line and knows no executable bit.
            #[cfg(unix)]
            fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755)).map_err(failed)?;
            Ok(Some(format!("Installed the hook {}", path.display())))
        }
    }
}

/// A path that git answers with.
fn asked(arguments: &[&str]) -> Option<PathBuf> {
    git::run(arguments).ok().map(|answer| git::bytes_path(answer.strip_suffix(b"\n").unwrap_or(&answer)))
}

fn global_attributes() -> Option<PathBuf> {
    let home = || var_os("HOME").map(PathBuf::from).or_else(std::env::home_dir).map(|home| home.join(".config"));
    let folder = || var_os("XDG_CONFIG_HOME").filter(|path| !path.is_empty()).map(PathBuf::from).or_else(home);
    asked(&["config", "--global", "--includes", "--path", "core.attributesFile"])
        .or_else(|| Some(folder()?.join("git/attributes")))
}

/// This program's full path, since editors often run git with a shorter PATH than a shell has.
/// An entry on the PATH that links here is preferred: it stays right when a package manager upgrades.
fn program() -> Result<PathBuf> {
    let own: PathBuf = std::env::current_exe().map_err(|error| about("cannot find this program", error))?;
    let path = var_os("PATH").unwrap_or_default();
    let mut entries = std::env::split_paths(&path)
        .filter(|folder| folder.is_absolute())
        .map(|folder| folder.join(format!("redleaf{}", std::env::consts::EXE_SUFFIX)));
    Ok(entries.find(|entry| entry.canonicalize().is_ok_and(|target| target == own)).unwrap_or(own))
}

/// A path as one word for the shell that git runs commands with.
fn quoted(path: &Path) -> String {
    let text: String = String::from_utf8_lossy(&git::path_bytes(path)).into_owned();
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/._-:".contains(&byte)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
