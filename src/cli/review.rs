//! `redleaf review`: writes the page of a diff or a log, and opens it in the browser.

use std::env::{var, var_os};
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use super::args::{DiffArgs, Header, LogArgs, ReviewArgs};
use super::outlet::{OutputFile, has_content};
use super::session::Session;
use super::{Error, Result, TROUBLE, about, diff, history, print, say};
use crate::git::{self, Config};
use crate::render::Output;

pub fn run(mut args: ReviewArgs) -> Result<u8> {
    let view = &mut args.diff.view;
    if *view.output_format.get_or_insert(Output::Html) != Output::Html || view.shape.is_chosen() {
        let message = "review writes only the page; for another output, use diff or log with -o";
        return Err(Error::Message(message.to_owned()));
    }
    let no_open = args.no_open;
    let (path, status) = match view.output.clone() {
        Some(path) if OutputFile::named(&path).is_none() => return write_page(args),
        Some(path) => match write_page(args)? {
            TROUBLE => return Ok(TROUBLE),
            status => (path, status),
        },
        None => {
            // Until it is kept, the file goes away with this value.
            let temporary = temporary_page().map_err(no_temporary)?;
            view.output = Some(temporary.to_path_buf());
            let status = write_page(args)?;
            if !has_content(&temporary) {
                return Ok(status);
            }
            (temporary.keep().map_err(no_temporary)?, status)
        }
    };
    // No browser takes an absolute path for an option or an address.
    let path = std::path::absolute(&path).map_err(|error| about(path.display(), error))?;
    if !no_open {
        open(&path, &Session::lenient().config);
    }
    print([&git::path_bytes(&path)[..], b"\n"].concat())?;
    Ok(status)
}

fn write_page(args: ReviewArgs) -> Result<u8> {
    let is_exclusion = |operand: &OsString| {
        operand.as_encoded_bytes().starts_with(b"^") && !Path::new(operand).exists()
    };
    let only_log_understands = args.diff.operands.iter().any(is_exclusion) && !args.diff.cached;
    let selects_commits = args.max_count.is_some() || args.commits.first().is_some();
    if !args.log && !selects_commits && !only_log_understands {
        return diff::run(&args.diff);
    }
    if args.diff.cached || args.diff.no_index || args.diff.merge_base {
        let message = "--cached, --no-index and --merge-base are for a diff, not for a log";
        return Err(Error::Message(message.to_owned()));
    }
    let DiffArgs {
        operands,
        paths,
        view,
        files,
        ..
    } = args.diff;
    history::log(&LogArgs {
        operands,
        paths,
        max_count: args.max_count,
        header: Header::default(),
        view,
        commits: args.commits,
        files,
    })
}

/// A new, empty file that only its owner can read.
fn temporary_page() -> io::Result<tempfile::TempPath> {
    let file = tempfile::Builder::new()
        .prefix("redleaf-")
        .suffix(".html")
        .tempfile()?;
    Ok(file.into_temp_path())
}

fn no_temporary(cause: impl std::fmt::Display) -> Error {
    about("cannot make a temporary file; name one with -o", cause)
}

/// Starts the first browser that can be started, and does not wait for it.
fn open(page: &Path, config: &Config) {
    let chosen = chosen_browsers(config);
    if chosen.iter().any(|line| start(line, page).is_ok()) {
        return;
    }
    if !chosen.is_empty() {
        say(format!("cannot run the browser \"{}\"", chosen.join(":")));
    } else if let Some(opener) = system_opener() {
        // Without an opener there is no browser, and the printed path is all that can be offered.
        _ = start(opener, page);
    }
}

/// The commands in `BROWSER`, or else the one that git's `web.browser` names.
fn chosen_browsers(config: &Config) -> Vec<String> {
    let listed = var("BROWSER").unwrap_or_default();
    let separator = if cfg!(windows) { ';' } else { ':' };
    let mut lines: Vec<&str> = listed.split(separator).collect();
    lines.retain(|line| !line.trim().is_empty());
    if lines.is_empty()
        && let Some(name) = config.get("web.browser")
    {
        let own = |key: &str| config.get(&format!("browser.{name}.{key}"));
        lines.push(own("path").or(own("cmd")).unwrap_or(name));
    }
    lines.into_iter().map(str::to_owned).collect()
}

fn system_opener() -> Option<&'static str> {
    let is_set = |name| var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "macos") {
        Some("open")
    } else if cfg!(windows) {
        Some("explorer")
    } else {
        (is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")).then_some("xdg-open")
    }
}

/// Runs a program, or a program and its arguments with blanks between them. The page takes the
/// place of `%s`, or else comes last. No shell reads any of it.
fn start(line: &str, page: &Path) -> io::Result<()> {
    let words: Vec<&str> = if Path::new(line).is_file() {
        vec![line]
    } else {
        line.split_whitespace().collect()
    };
    let (program, arguments) = words.split_first().ok_or(io::ErrorKind::NotFound)?;
    let mut command = Command::new(program);
    for word in arguments {
        match word.trim_matches(['"', '\'']).split_once("%s") {
            Some((before, after)) => command.arg(OsString::from_iter([
                before.as_ref(),
                page.as_os_str(),
                after.as_ref(),
            ])),
            None => command.arg(word),
        };
    }
    if !arguments.iter().any(|word| word.contains("%s")) {
        command.arg(page);
    }
    // A browser that kept the output open would make a pipe's reader wait until it closed.
    command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.spawn().map(drop)
}
