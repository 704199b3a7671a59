//! `redleaf doctor`: what is set up here, what is stale or overridden, and the command that mends
//! it.
//!
//! It changes nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::attributes::{self, Global, Local};
use super::hooks::{HOOKS, State};
use super::program;
use super::settings::{self, ATTRIBUTES_KEY, DIFF_KEY, MERGE_KEY, Scope, Settings, Wanted};
use crate::cli::args::{Merging, View};
use crate::cli::session::Session;
use crate::cli::{Result, print};
use crate::git::{self, plain_diff};
use crate::parse::Format;
use crate::render::{counted, escape};

/// How many paths go on one command line.
const PATHS_AT_ONCE: usize = 200;

#[derive(Default)]
struct Findings {
    text: String,
    problems: usize,
}

/// Exits with 1 if there is something to mend.
pub fn run() -> Result<u8> {
    let mut findings = Findings::default();
    let own = program::own_path()?;
    let global = Settings::read(Scope::Global);
    check_settings(&mut findings, &global, &own);
    check_global_attributes(&mut findings, &global)?;
    let git_folder = super::git_folder();
    let here = match &git_folder {
        Some(_) => Settings::read(Scope::Local),
        None => global,
    };
    if let Some(git_folder) = &git_folder {
        check_settings(&mut findings, &here, &own);
        check_local_attributes(&mut findings, &here, git_folder)?;
        check_shared_attributes(&mut findings, &here);
        check_hooks(&mut findings, &here);
    }
    if here.effective(DIFF_KEY).is_none() && here.effective(MERGE_KEY).is_none() {
        findings.problem(
            "git has no settings for redleaf here",
            &setup_command(&here),
        );
    } else if let Some(root) = super::work_tree() {
        check_documents(&mut findings, &here, &root)?;
    }
    check_options(&mut findings);
    let verdict = if findings.problems == 0 {
        "Nothing".to_owned()
    } else {
        counted(findings.problems, "problem")
    };
    print(format!("{}\n{verdict} to mend.\n", findings.text))?;
    Ok(u8::from(findings.problems > 0))
}

fn check_settings(findings: &mut Findings, settings: &Settings, own: &Path) {
    let whose = if settings.scope == Scope::Global {
        "your global settings"
    } else {
        "this repository's settings"
    };
    let Some(program) = settings.program() else {
        if settings.get(DIFF_KEY).is_some() || settings.get(MERGE_KEY).is_some() {
            findings.note(&format!("{whose} have drivers that were written by hand"));
        }
        return;
    };
    let merge = settings.get(MERGE_KEY).is_some();
    let private = private_file(settings);
    let outdated = settings.outdated(&Wanted {
        program: &program,
        merge,
        attributes_file: private.as_deref(),
    });
    let shown = program.display();
    if !program::can_run(&program) {
        findings.problem(
            &format!("{whose} name {shown}, which cannot be run"),
            &setup_command(settings),
        );
    } else if !outdated.is_empty() {
        let keys = outdated.join(", ");
        findings.problem(
            &format!("{whose} are stale or have been changed: {keys}"),
            &setup_command(settings),
        );
    } else {
        findings.ok(&format!(
            "{whose}: {} by {shown}",
            if merge {
                "diffs and merges"
            } else {
                "diffs, not merges,"
            }
        ));
    }
    if program::can_run(&program) && program.canonicalize().ok() != own.canonicalize().ok() {
        findings.note(&format!(
            "that is not this program; `{}` switches to it",
            setup_command(settings)
        ));
    }
    check_overrides(findings, settings);
}

fn check_overrides(findings: &mut Findings, settings: &Settings) {
    for key in [DIFF_KEY, MERGE_KEY] {
        if let Some(value) = settings.effective(key)
            && settings.get(key).is_some_and(|own| own != value)
        {
            findings.note(&format!(
                "{key} is overridden by an included file or the environment: {value}"
            ));
        }
    }
}

fn check_global_attributes(findings: &mut Findings, settings: &Settings) -> Result<()> {
    let (Some(_), Some(path)) = (settings.program(), attributes::users_file(settings)) else {
        return Ok(());
    };
    if Global::read(&path)?.drivers == attributes::driver_lines(settings.get(MERGE_KEY).is_some()) {
        findings.ok(&format!(
            "attributes for all repositories: {}",
            path.display()
        ));
    } else {
        findings.problem(
            &format!("{} lacks attributes for documents", path.display()),
            &setup_command(settings),
        );
    }
    Ok(())
}

fn check_local_attributes(
    findings: &mut Findings,
    settings: &Settings,
    git_folder: &Path,
) -> Result<()> {
    let (local, mend) = (Local::read(git_folder)?, setup_command(settings));
    let path = local.block.path.display();
    if local.outranks_the_project() {
        findings.problem(
            &format!("{path} has an earlier release's attributes, which override the project's"),
            &mend,
        );
        for line in local.copied_lines() {
            findings.problem(
                &format!("{path} has a copy of the project's line \"{line}\", which may be stale"),
                &mend,
            );
        }
        return Ok(());
    }
    if local.block.lines.is_empty() {
        return Ok(());
    }
    let (users, private) = (attributes::users_file(settings), private_file(settings));
    if let Some(users) = &users
        && private.is_some()
        && attributes::has_content(users)
    {
        findings.problem(
            &format!(
                "{ATTRIBUTES_KEY} hides your own attributes in {}",
                users.display()
            ),
            &mend,
        );
    }
    match private.or(users) {
        Some(names) if Global::read(&names)?.has_names() => {
            findings.ok(&format!(
                "attributes for this repository: {path} and {}",
                names.display()
            ));
        }
        _ => findings.problem(
            "your global attributes file lacks the lines that name the documents",
            &mend,
        ),
    }
    Ok(())
}

fn check_shared_attributes(findings: &mut Findings, settings: &Settings) {
    let Some(path) = super::shared_file() else {
        return;
    };
    let lines = match attributes::read(&path) {
        Ok(block) => block.lines,
        Err(error) => {
            findings.note(&error.to_string());
            return;
        }
    };
    if [true, false]
        .into_iter()
        .any(|merge| lines == attributes::driver_lines(merge))
    {
        findings.ok(&format!("attributes for the team: {}", path.display()));
    } else if !lines.is_empty() {
        let mend = format!("{} --shared", setup_command(settings));
        findings.problem(
            &format!(
                "redleaf's block in {} is stale or has been changed",
                path.display()
            ),
            &mend,
        );
    }
}

fn check_hooks(findings: &mut Findings, settings: &Settings) {
    let Some(folder) = super::hooks_folder() else {
        return;
    };
    for hook in HOOKS {
        let State::Installed(installed) = hook.state(&folder) else {
            continue;
        };
        let (path, mend) = (folder.join(hook.name), setup_command(settings));
        let subject = format!("the hook {}", path.display());
        if !program::can_run(&installed.program) {
            findings.problem(
                &format!(
                    "{subject} names {}, which cannot be run",
                    installed.program.display()
                ),
                &mend,
            );
        } else if installed.outdated {
            findings.problem(&format!("{subject} is an earlier release's"), &mend);
        } else if !program::can_run(&path) {
            findings.problem(
                &format!("{subject} is not executable"),
                &format!("chmod +x {}", program::quoted(&path)),
            );
        } else {
            findings.ok(&subject);
        }
    }
}

/// Asks git which driver each tracked document really gets.
fn check_documents(findings: &mut Findings, settings: &Settings, root: &Path) -> Result<()> {
    let in_root = ["-C".as_ref(), root.as_os_str()];
    let listing = git::run(
        in_root
            .into_iter()
            .chain(["ls-files".as_ref(), "-z".as_ref()]),
    )?;
    let mut documents: Vec<PathBuf> = listing
        .split(|&byte| byte == 0)
        .map(git::bytes_path)
        .collect();
    // A file in conflict is listed once for each stage.
    documents.dedup();
    for (attribute, key) in [("diff", DIFF_KEY), ("merge", MERGE_KEY)] {
        if settings.effective(key).is_none() {
            continue;
        }
        let expected: Vec<&PathBuf> = documents
            .iter()
            .filter(|path| is_handed_over(path, attribute))
            .collect();
        let mut by_value: BTreeMap<String, Vec<&PathBuf>> = BTreeMap::new();
        for paths in expected.chunks(PATHS_AT_ONCE) {
            let question = ["check-attr", "-z", attribute, "--"].map(AsRef::as_ref);
            let answer = git::run(
                in_root
                    .into_iter()
                    .chain(question)
                    .chain(paths.iter().map(|path| path.as_os_str())),
            )?;
            // Each path has three fields, of which the value is the last.
            for (path, value) in paths
                .iter()
                .zip(answer.split(|&byte| byte == 0).skip(2).step_by(3))
            {
                by_value
                    .entry(String::from_utf8_lossy(value).into_owned())
                    .or_default()
                    .push(path);
            }
        }
        for (value, paths) in by_value {
            report_driver(findings, settings, attribute, &value, &paths);
        }
    }
    Ok(())
}

/// Whether `setup`'s patterns give a file this driver. They go by its name alone, so the
/// `redleaf-format` attribute has no say.
fn is_handed_over(path: &Path, attribute: &str) -> bool {
    let format =
        Format::detect(&path.to_string_lossy(), b"").filter(|format| format.is_structured());
    format.is_some_and(|format| attribute == "diff" || format.merged_by_default)
}

fn report_driver(
    findings: &mut Findings,
    settings: &Settings,
    attribute: &str,
    value: &str,
    paths: &[&PathBuf],
) {
    let documents = format!(
        "{}, such as {}",
        counted(paths.len(), "document"),
        paths[0].display()
    );
    let key = format!("diff.{value}.command");
    let is_built_in = attribute == "diff" && plain_diff::BUILT_IN_DRIVERS.contains(&value);
    let is_joined = is_built_in
        && settings
            .effective(&key)
            .is_some_and(|own| settings::program_of(&key, own).is_some());
    match value {
        _ if value == "redleaf" || is_joined => {
            findings.ok(&format!("{attribute}={value} gives redleaf {documents}"))
        }
        "unspecified" if !documents_get_the_driver() => {
            findings.problem(
                &format!("no attribute gives redleaf the {attribute} of {documents}"),
                &setup_command(settings),
            );
        }
        _ => {
            let line = match value {
                "unspecified" => format!("!{attribute}"),
                "unset" => format!("-{attribute}"),
                "set" => attribute.to_owned(),
                _ => format!("{attribute}={value}"),
            };
            findings.note(&format!("{line} overrides redleaf for {documents}"));
        }
    }
}

/// Tells missing attributes from a project's `!diff`, by asking about a name that no project has a
/// line for.
fn documents_get_the_driver() -> bool {
    git::run(["check-attr", "diff", "--", "redleaf-doctor.mkd"])
        .is_ok_and(|answer| answer.ends_with(b" redleaf\n"))
}

/// A driver only warns of a bad `redleaf.*` setting, where it is easily missed.
fn check_options(findings: &mut Findings) {
    let session = Session::strict();
    let checked = session
        .plan(&View::default())
        .and(session.merge_options(&Merging::default(), None));
    if let Err(error) = checked {
        findings.problem(
            &error.to_string(),
            "correct or unset it; `git config --show-origin --list` shows where it is",
        );
    }
}

fn private_file(settings: &Settings) -> Option<PathBuf> {
    settings
        .get(ATTRIBUTES_KEY)
        .map(PathBuf::from)
        .filter(|path| path.ends_with(settings::PRIVATE_FILE))
}

/// The command that renews a setup as it was chosen.
fn setup_command(settings: &Settings) -> String {
    let global = if settings.scope == Scope::Global {
        " --global"
    } else {
        ""
    };
    let diff_alone =
        settings.effective(DIFF_KEY).is_some() && settings.effective(MERGE_KEY).is_none();
    format!(
        "redleaf setup{global}{}",
        if diff_alone { " --no-merge" } else { "" }
    )
}

impl Findings {
    fn ok(&mut self, text: &str) {
        self.line("ok", text);
    }

    /// Something that is the user's or the project's choice.
    fn note(&mut self, text: &str) {
        self.line("note", text);
    }

    fn problem(&mut self, text: &str, mend: &str) {
        self.problems += 1;
        self.line("problem", text);
        self.line("", &format!("to mend it: {mend}"));
    }

    fn line(&mut self, label: &str, text: &str) {
        self.text += &format!("{label:9}{}\n", escape::line(text));
    }
}
