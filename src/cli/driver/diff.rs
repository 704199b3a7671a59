//! The external diff that git calls, once for each file.

use std::env::var;
use std::ffi::OsString;
use std::path::Path;

use crate::cli::args::View;
use crate::cli::diff::{self, Shown};
use crate::cli::session::{Plan, Session};
use crate::cli::{Error, Result, TROUBLE, about, files, print, reported, say};
use crate::compare::File;
use crate::git::{self, Config};
use crate::render::{Output, escape, page};
use crate::span::{Pair, Side};

/// Whether the arguments are those that git gives to `GIT_EXTERNAL_DIFF`.
pub fn is_external_diff(arguments: &[OsString]) -> bool {
    let is_id = |id: &OsString| id == "." || id.len() >= 40 && id.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit);
    match arguments {
        [_] => std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some(),
        [_, _, old, _, _, new, _, rest @ ..] => rest.len() <= 2 && is_id(old) && is_id(new),
        _ => false,
    }
}

/// Any status but 0 would end git's whole diff, so trouble with a file is only reported.
pub fn diff(arguments: &[OsString]) -> u8 {
    match arguments {
        [path] => reported(0, || print(format!("* Unmerged path {}\n", escape::line(&path.to_string_lossy())))),
        _ if (7..=9).contains(&arguments.len()) => reported(0, || {
            diff_file(arguments)
                .map_err(|error| if let Error::Closed = error { error } else { about(arguments[0].display(), error) })
        }),
        _ => reported(TROUBLE, || {
            Err(Error::Message(
                "git-diff is for git to call, with 1, 7, 8 or 9 arguments; try `redleaf diff`".to_owned(),
            ))
        }),
    }
}

/// `path old-file old-id old-mode new-file new-id new-mode [new-path [header]]`
fn diff_file(arguments: &[OsString]) -> Result<u8> {
    let session = Session::new(true);
    let plan: Plan = session.plan(&View::default())?;
    let (names, copies) =
        (Pair::new(&arguments[0], arguments.get(7).unwrap_or(&arguments[0])), Pair::new(&arguments[1], &arguments[4]));
    let modes: Pair<u32> = Pair::new(&arguments[3], &arguments[6])
        .map(|mode| u32::from_str_radix(&mode.to_string_lossy(), 8).unwrap_or(0));
    let header: String = arguments.get(8).map(|header| header.to_string_lossy().into_owned()).unwrap_or_default();
    let says = |start: &str| header.lines().any(|line| line.starts_with(start));
    let mut file = File {
        paths: Pair::from_fn(|side| (modes[side] != 0).then(|| git::path_bytes(names[side].as_ref()))),
        modes,
        renamed: says("rename from ") || says("copy from "),
        copied: says("copy from "),
        bytes: Pair::new(files::read(copies.old.as_ref())?, files::read(copies.new.as_ref())?),
        ..File::default()
    };
    let tracked: Option<Vec<u8>> =
        file.paths.new.clone().or(file.paths.old.clone()).filter(|_| Path::new(names.new).is_relative());
    if tracked.is_some() {
        Side::BOTH.into_iter().for_each(|side| files::undo_checkout_encoding(&mut file, side, &session.git));
    }
    files::classify(&mut file, tracked.as_deref(), &session.git, &plan);
    let (title, file) = (file.name(Side::New), [file]);
    let shown: Shown = diff::show(&file, &plan, None).or_else(|error| {
        say(error);
        let render = crate::render::Options { output: Output::Inline, ..plan.render.clone() };
        diff::show(
            &file,
            &Plan {
                settings: crate::matching::Settings { matcher: Default::default(), ..plan.settings },
                render,
                ..plan.clone()
            },
            None,
        )
    })?;
    print(if plan.render.output == Output::Html { page::whole(&title, &shown.bytes) } else { shown.bytes })?;
    let trusted: bool = ["diff.redleaf.trustExitCode", "diff.trustExitCode"]
        .iter()
        .any(|key| session.config.is_true(key) == Some(true))
        || var("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE").is_ok_and(|value| Config::truth(&value) == Some(true));
    Ok(u8::from(trusted && shown.differs))
}
