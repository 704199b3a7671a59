//! The external diff that git calls, once for each file.

use std::env::{var, var_os};
use std::ffi::OsString;
use std::path::Path;

use crate::cli::args::View;
use crate::cli::diff;
use crate::cli::outlet::Outlet;
use crate::cli::session::{Session, is_watched};
use crate::cli::sources::Sources;
use crate::cli::{Error, Result, TROUBLE, about, files, load, print, reported, say};
use crate::compare::File;
use crate::git::{self, Config, plain_diff};
use crate::matching::Matcher;
use crate::render::{Output, escape};
use crate::span::{Pair, Side};

const NOT_A_PATCH: &str = "@@ -0,0 +0,0 @@ not a patch; for one, use git diff --no-ext-diff\n";

/// Whether the arguments are those that git gives to `GIT_EXTERNAL_DIFF`.
pub fn is_external_diff(arguments: &[OsString]) -> bool {
    match arguments {
        [_] => var_os("GIT_DIFF_PATH_COUNTER").is_some(),
        [_, _, old, _, _, new, _, rest @ ..] => rest.len() <= 2 && is_id(old) && is_id(new),
        _ => false,
    }
}

/// Whether an argument is an object's id, or the `.` that stands for an absent one.
fn is_id(argument: &OsString) -> bool {
    let bytes = argument.as_encoded_bytes();
    bytes == b"." || bytes.len() >= 40 && bytes.iter().all(u8::is_ascii_hexdigit)
}

/// Any status but 0 would end git's whole diff, so trouble with a file is only reported.
pub fn diff(arguments: &[OsString]) -> u8 {
    match arguments {
        [path] => reported(0, || {
            print(format!(
                "* Unmerged path {}\n",
                escape::line(&path.to_string_lossy())
            ))
        }),
        _ if (7..=9).contains(&arguments.len()) => reported(0, || match diff_file(arguments) {
            Err(Error::Message(cause)) => {
                say(about(arguments[0].display(), cause));
                print(if is_watched() { "" } else { NOT_A_PATCH })
            }
            done => done,
        }),
        _ => {
            say("git-diff is for git to call, with 1, 7, 8 or 9 arguments; try `redleaf diff`");
            TROUBLE
        }
    }
}

fn diff_file(arguments: &[OsString]) -> Result<u8> {
    let session = Session::lenient();
    let plan = session.plan(&View::default())?;
    let mut file = read_file(arguments)?;
    // `git diff --no-index` may pass an absolute path, which has no attributes.
    let tracked = if Path::new(new_path(arguments)).is_relative() {
        file.paths.new.clone().or(file.paths.old.clone())
    } else {
        None
    };
    load::classify(&mut file, tracked.as_deref(), &session.git, &plan);
    if let Some(path) = &tracked {
        if let Some(driver) = driver_to_leave_to_git(&session, path, file.format.is_some()) {
            plain_diff::run(arguments, textconv(&session.config, driver))?;
            return Ok(0);
        }
        for side in Side::BOTH {
            load::undo_checkout_encoding(&mut file, side, &session.git);
        }
    }
    let title = file.name(Side::New);
    // Git does not tell a driver which revisions it compares.
    let sources = Sources::unknown(&session.git);
    // If the chosen matcher or output refuses the file, the default ones still show its changes.
    let shown = diff::show(vec![file.clone()], &sources, &plan, None).or_else(|error| {
        say(error);
        let mut usual = plan.clone();
        usual.settings.matcher = Matcher::default();
        usual.render.output = Output::Inline;
        diff::show(vec![file], &sources, &usual, None)
    })?;
    let mut outlet = Outlet::open(&plan, &session.config, "diff", false);
    outlet.write(&match plan.render.output {
        Output::Inline | Output::SideBySide | Output::Stat | Output::Edits => {
            unfit_to_apply(shown.bytes)
        }
        _ => shown.bytes,
    })?;
    outlet.finish(&title, false)?;
    Ok(u8::from(
        shown.differs && is_status_trusted(&session, tracked.as_deref()),
    ))
}

/// Reads the file from the arguments
/// `path old-file old-id old-mode new-file new-id new-mode [new-path [header]]`
fn read_file(arguments: &[OsString]) -> Result<File> {
    let names = Pair::new(&arguments[0], new_path(arguments));
    let modes = Pair::new(&arguments[3], &arguments[6])
        .map(|mode| u32::from_str_radix(&mode.to_string_lossy(), 8).unwrap_or(0));
    let header = arguments
        .get(8)
        .map(|header| header.to_string_lossy())
        .unwrap_or_default();
    let renamed = header.lines().any(|line| line.starts_with("rename from "));
    let copied = header.lines().any(|line| line.starts_with("copy from "));
    Ok(File {
        paths: Pair::from_fn(|side| {
            (modes[side] != 0).then(|| git::path_bytes(names[side].as_ref()))
        }),
        modes,
        renamed: renamed || copied,
        copied,
        bytes: Pair::new(
            files::read(arguments[1].as_ref())?,
            files::read(arguments[4].as_ref())?,
        ),
        ..File::default()
    })
}

/// Git passes a second path only if it differs from the first.
fn new_path(arguments: &[OsString]) -> &OsString {
    arguments.get(7).unwrap_or(&arguments[0])
}

/// Which of git's own drivers the file came here through, if it is not for redleaf after all.
///
/// Projects give those drivers to templates and other code too, and may add a textconv after
/// `setup`.
fn driver_to_leave_to_git(
    session: &Session,
    path: &[u8],
    is_document: bool,
) -> Option<&'static str> {
    plain_diff::BUILT_IN_DRIVERS
        .into_iter()
        .filter(|driver| !is_document || textconv(&session.config, driver).is_some())
        .filter(|driver| has_command(&session.config, driver))
        .find(|driver| session.git.attribute(path, "diff").as_deref() == Some(driver))
}

fn textconv<'c>(config: &'c Config, driver: &str) -> Option<&'c str> {
    config.get(&format!("diff.{driver}.textconv"))
}

/// Whether git runs a command for this driver. If not, it came here by `GIT_EXTERNAL_DIFF` or
/// `diff.external`.
fn has_command(config: &Config, driver: &str) -> bool {
    config.get(&format!("diff.{driver}.command")).is_some()
}

/// Whether git takes the status 1 for "they differ". Otherwise it dies of it.
fn is_status_trusted(session: &Session, path: Option<&[u8]>) -> bool {
    let config = &session.config;
    let driver = path.and_then(|path| session.git.exact_attribute(path, "diff"));
    let trusted = match driver.filter(|name| has_command(config, name)) {
        Some(name) => config.is_true(&format!("diff.{name}.trustExitCode")),
        None if var_os("GIT_EXTERNAL_DIFF").is_some() => var("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE")
            .ok()
            .and_then(|value| Config::truth(&value)),
        None => config.is_true("diff.trustExitCode"),
    };
    trusted == Some(true)
}

/// `git apply` skips what it does not know, and would apply the other files of a diff without this
/// one. A hunk's header that follows no file's makes it reject them all, so output that has none is
/// given one.
fn unfit_to_apply(mut output: Vec<u8>) -> Vec<u8> {
    let has_hunk = memchr::memmem::find(&output, b"\n@@ -").is_some();
    if !output.is_empty() && !has_hunk && !is_watched() {
        output.extend(NOT_A_PATCH.bytes());
    }
    output
}
