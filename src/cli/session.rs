//! Settles each option: from the command line, then a `REDLEAF_*` variable, then a `redleaf.*`
//! git setting.

use std::env::{var, var_os};
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use clap::ValueEnum;

use super::args::{Merging, View, When};
use super::diff::NameList;
use super::outlet::OutputFile;
use super::{Error, Result, about, say};
use crate::git::{self, ChangedFile, Config, Git};
use crate::matching::{Settings, Thresholds};
use crate::merge::{self, ConflictStyle};
use crate::parse::{Format, Recent};
use crate::render::{self, Output, Palette};
use crate::span::Pair;

/// The repository around the current folder, if there is one, and git's settings there.
pub struct Session {
    pub git: Git,
    pub config: Config,
    /// Whether a bad setting gives a warning instead of an error.
    lenient: bool,
}

/// Everything that decides how diffs are made and written.
#[derive(Clone)]
pub struct Plan {
    /// The format that an option or a setting gives to every file.
    pub format: Option<&'static Format>,
    pub settings: Settings,
    pub render: render::Options,
    pub listing: Listing,
    /// Whether the old and the new version change places.
    pub reversed: bool,
    pub exit_code: bool,
    pub pager: bool,
    /// Where the output goes, if not to standard output. No setting or variable can name it.
    pub file: Option<OutputFile>,
    /// The trees that a log keeps, since one commit's old version is often the next one's new.
    pub recent: Option<Arc<Recent>>,
}

/// What is shown of the changed files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Listing {
    Output,
    /// The counts of `--stat`, and then the output.
    StatAndOutput,
    Names(NameList),
    Nothing,
}

impl Plan {
    /// Two versions in the order in which they are compared.
    pub fn directed<T>(&self, versions: Pair<T>) -> Pair<T> {
        match self.reversed {
            true => Pair::new(versions.new, versions.old),
            false => versions,
        }
    }

    /// Whether the files have to be compared, or git's word that they differ is enough.
    pub fn compares(&self) -> bool {
        matches!(self.listing, Listing::Output | Listing::StatAndOutput)
            || self.render.ignore_formatting
    }

    /// Those of the changed files whose content is needed.
    pub fn to_read<'c>(&self, changes: &'c [ChangedFile]) -> &'c [ChangedFile] {
        if self.compares() { changes } else { &[] }
    }

    /// Fails if the output would replace one of the `inputs`.
    pub fn spare_all(&self, inputs: &[PathBuf]) -> Result<()> {
        inputs.iter().try_for_each(|input| self.spare(input))
    }

    /// Fails if the output would replace `input`.
    pub fn spare(&self, input: &Path) -> Result<()> {
        self.file.as_ref().map_or(Ok(()), |file| file.spare(input))
    }
}

/// An option's value as it stands in a variable or a git setting.
struct Written {
    /// The name of the variable or the setting.
    source: String,
    value: String,
}

impl Session {
    /// For a command that the user typed. A bad setting is an error.
    pub fn strict() -> Session {
        let git = Git::discover();
        Session {
            config: Config::read(&git),
            git,
            lenient: false,
        }
    }

    /// For a driver or a hook, whose failure would end git's whole run. A bad setting is passed
    /// over with a warning.
    pub fn lenient() -> Session {
        Session {
            lenient: true,
            ..Session::strict()
        }
    }

    pub fn plan(&self, view: &View) -> Result<Plan> {
        let file = view.output.as_deref().and_then(OutputFile::named);
        let mut render = self.render_options(view, file.as_ref())?;
        let listing = self.listing(view, render.output)?;
        if matches!(listing, Listing::Names(_) | Listing::Nothing) {
            // Otherwise a setting or the file's name could put a page around the list.
            render.output = Output::Inline;
        }
        Ok(Plan {
            settings: self.matching_settings(view)?,
            render,
            listing,
            reversed: view.shape.is_reversed,
            format: self.chosen_format(view.format.as_deref())?,
            exit_code: self.flag(view.exit_code, "exit-code")?,
            pager: !self.flag(view.no_pager, "no-pager")? && file.is_none(),
            file,
            recent: None,
        })
    }

    /// The options for merging the file at `path` in the repository.
    ///
    /// Their format is only the chosen one. The file's own is looked up once it has been read.
    pub fn merge_options(&self, merging: &Merging, path: Option<&[u8]>) -> Result<merge::Options> {
        let marker_size = self
            .number(merging.marker_size, "marker-size")?
            .or_else(|| self.git.marker_size(path?));
        Ok(merge::Options {
            format: self.chosen_format(merging.format.as_deref())?,
            style: self.conflict_style(merging.conflict_style)?,
            marker_size: match marker_size {
                None | Some(0) => merge::MARKER_SIZE,
                Some(size) => usize::from(size),
            },
            keep_both: merging.keep_both
                || keeps_both(&self.git, self.keep_both_setting()?, path, path),
            explain: self.flag(merging.explain, "explain")?,
            working_tree_encoding: path.and_then(|path| self.git.working_tree_encoding(path)),
            ..merge::Options::default()
        })
    }

    /// Whether `core.autocrlf` turns CRLF into LF when a file is added, as `input` does too.
    pub fn converts_line_ends(&self) -> bool {
        let value = self.config.get("core.autocrlf");
        value.is_some_and(|value| Config::truth(value) != Some(false))
    }

    /// `redleaf.keepBoth`, if it is set.
    pub fn keep_both_setting(&self) -> Result<Option<bool>> {
        self.setting(None, "keep-both", Config::truth)
    }

    /// The format that `--format` or its setting names.
    pub fn chosen_format(&self, given: Option<&str>) -> Result<Option<&'static Format>> {
        let Some(name) = given else {
            return self.setting(None, "format", Format::named);
        };
        match Format::named(name) {
            Some(format) => Ok(Some(format)),
            None => Err(Error::Message(format!(
                "unknown format \"{name}\"; `redleaf formats` lists them"
            ))),
        }
    }

    /// Paths that the user gave, relative to the top of the repository.
    pub fn pathspecs(&self, paths: &[OsString]) -> Result<Vec<Vec<u8>>> {
        paths
            .iter()
            .map(|path| self.pathspec(Path::new(path)))
            .collect()
    }

    fn pathspec(&self, path: &Path) -> Result<Vec<u8>> {
        match self.git.relative(path) {
            Some(relative) => Ok(relative),
            None if self.git.is_repository() => {
                Err(about(path.display(), "is outside the repository"))
            }
            None => Err(about(path.display(), "not in a git repository")),
        }
    }

    fn listing(&self, view: &View, output: Output) -> Result<Listing> {
        let shape = &view.shape;
        if shape.quiet || shape.no_patch && !shape.stat {
            return Ok(Listing::Nothing);
        }
        if shape.name_only || shape.name_status {
            return Ok(Listing::Names(NameList {
                with_status: shape.name_status,
                is_raw: shape.is_raw,
                quotes_beyond_ascii: self.config.is_true("core.quotePath") != Some(false),
                hidden_prefix: git::hidden_prefix(&self.git, &self.config),
            }));
        }
        match output {
            _ if shape.is_raw => Err(about("-z", "needs --name-only or --name-status")),
            _ if !shape.stat || output == Output::Stat => Ok(Listing::Output),
            Output::Inline | Output::SideBySide | Output::Patch | Output::Edits => {
                Ok(Listing::StatAndOutput)
            }
            _ => Err(about("--stat", "cannot be added to this output")),
        }
    }

    fn output(&self, view: &View, file: Option<&OutputFile>) -> Result<Output> {
        let shape = &view.shape;
        let given = match view.output_format {
            None if shape.side_by_side => Some(Output::SideBySide),
            None if shape.stat && !shape.patch => Some(Output::Stat),
            given => given,
        };
        let chosen = self.choice(given, "output-format")?;
        Ok(chosen
            .or_else(|| file?.output_by_name())
            .unwrap_or_default())
    }

    fn matching_settings(&self, view: &View) -> Result<Settings> {
        let defaults = Thresholds::default();
        let leaf = self.threshold(view.leaf_threshold, "leaf-threshold", 0.0)?;
        let inner = self.threshold(view.inner_threshold, "inner-threshold", 0.5)?;
        Ok(Settings {
            matcher: self.choice(view.matcher, "matcher")?.unwrap_or_default(),
            thresholds: Thresholds {
                leaf: leaf.unwrap_or(defaults.leaf),
                inner: inner.unwrap_or(defaults.inner),
            },
            unordered: self.flag(view.unordered, "unordered")?,
            moves: true,
            duplicates: true,
        })
    }

    fn render_options(&self, view: &View, file: Option<&OutputFile>) -> Result<render::Options> {
        let unified = self.number(view.unified, "unified")?;
        let width = self.number(view.width, "width")?.or_else(terminal_width);
        let output = self.output(view, file)?;
        let context = self
            .number(unified, "context")?
            .or_else(|| self.config.get("diff.context")?.parse().ok());
        let asked = view.color.or(view.no_color.then_some(When::Never));
        let colour = self.setting(asked, "color", parse_when)?;
        let terminal = file.is_none() && is_watched();
        Ok(render::Options {
            output,
            context,
            width: width.map_or(render::DEFAULT_WIDTH, usize::from),
            palette: self.uses_colour(colour, terminal).then(|| self.palette()),
            terminal,
            show_formatting: self.flag(view.show_formatting, "show-formatting")?,
            ignore_formatting: self.flag(view.ignore_formatting, "ignore-formatting")?,
            commits_before: 0,
            author: self.user(),
        })
    }

    /// The name that git would give to a commit's author here.
    fn user(&self) -> Option<String> {
        let configured = || {
            self.config
                .get("author.name")
                .or(self.config.get("user.name"))
        };
        let name = var("GIT_AUTHOR_NAME")
            .ok()
            .or_else(|| configured().map(str::to_owned));
        name.filter(|name| !name.is_empty())
    }

    fn conflict_style(&self, given: Option<ConflictStyle>) -> Result<ConflictStyle> {
        let style = self
            .choice(given, "conflict-style")?
            .or_else(|| parse_choice(self.config.get("merge.conflictStyle")?));
        Ok(style.unwrap_or_default())
    }

    /// An `always` or `never` that redleaf was `asked` for outranks `NO_COLOR`, which outranks git.
    fn uses_colour(&self, asked: Option<When>, terminal: bool) -> bool {
        let when = match asked {
            Some(when @ (When::Always | When::Never)) => when,
            _ if var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) => When::Never,
            Some(When::Auto) => When::Auto,
            None => {
                let gits = self
                    .config
                    .get("color.diff")
                    .or(self.config.get("color.ui"));
                gits.and_then(parse_when).unwrap_or(When::Auto)
            }
        };
        match when {
            When::Always => true,
            When::Never => false,
            When::Auto => {
                let pager_is_plain = var_os("GIT_PAGER_IN_USE").is_some()
                    && self.config.is_true("color.pager") == Some(false);
                terminal && !pager_is_plain && var_os("TERM").is_none_or(|term| term != "dumb")
            }
        }
    }

    fn palette(&self) -> Palette {
        let default = Palette::default();
        Palette {
            commit: self.git_colour("commit").unwrap_or(default.commit),
            meta: self.git_colour("meta").unwrap_or(default.meta),
            frag: self.git_colour("frag").unwrap_or(default.frag),
            old: self.git_colour("old").unwrap_or(default.old),
            new: self.git_colour("new").unwrap_or(default.new),
            moved: self.git_colour("newMoved").unwrap_or(default.moved),
        }
    }

    /// The escape sequence for one of git's `color.diff.*` settings.
    fn git_colour(&self, slot: &str) -> Option<String> {
        let value = self.config.get(&format!("color.diff.{slot}"))?;
        git::colour::escape_sequence(value)
    }

    fn threshold(&self, given: Option<f64>, name: &str, lowest: f64) -> Result<Option<f64>> {
        match self.number(given, name)? {
            Some(value) if !(lowest..=1.0).contains(&value) => {
                self.reject(about(name, format!("must be between {lowest} and 1")))
            }
            value => Ok(value),
        }
    }

    fn flag(&self, given: bool, name: &str) -> Result<bool> {
        Ok(given || self.setting(None, name, Config::truth)? == Some(true))
    }

    fn number<T: FromStr>(&self, given: Option<T>, name: &str) -> Result<Option<T>> {
        self.setting(given, name, |text| text.parse().ok())
    }

    fn choice<T: ValueEnum>(&self, given: Option<T>, name: &str) -> Result<Option<T>> {
        self.setting(given, name, parse_choice)
    }

    /// The value `given` on the command line, or else the one that is written down for `name`.
    fn setting<T>(
        &self,
        given: Option<T>,
        name: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        if given.is_some() {
            return Ok(given);
        }
        let Some(Written { source, value }) = self.written(name) else {
            return Ok(None);
        };
        match parse(&value) {
            Some(parsed) => Ok(Some(parsed)),
            None => self.reject(about(source, format!("\"{value}\" is not a valid value"))),
        }
    }

    /// An option's variable unless that is empty, or else its git setting.
    fn written(&self, name: &str) -> Option<Written> {
        let variable = format!("REDLEAF_{}", name.to_uppercase().replace('-', "_"));
        if let Ok(value) = var(&variable)
            && !value.is_empty()
        {
            return Some(Written {
                source: variable,
                value,
            });
        }
        let key = format!("redleaf.{name}");
        let value = self.config.get(&key)?.to_owned();
        Some(Written { source: key, value })
    }

    /// Fails for a bad value, or warns of it and goes on as if there were none.
    fn reject<T>(&self, error: Error) -> Result<Option<T>> {
        if !self.lenient {
            return Err(error);
        }
        say(error);
        Ok(None)
    }
}

/// Whether the output goes to a terminal, directly or through git's pager.
pub fn is_watched() -> bool {
    std::io::stdout().is_terminal() || var_os("GIT_PAGER_IN_USE").is_some()
}

/// `COLUMNS` comes first, since git sets it for the programs behind its pager.
fn terminal_width() -> Option<u16> {
    match var("COLUMNS").unwrap_or_default().parse() {
        Ok(columns @ 1..) => Some(columns),
        _ => terminal_size::terminal_size().map(|(width, _)| width.0),
    }
}

fn parse_choice<T: ValueEnum>(text: &str) -> Option<T> {
    T::from_str(text, true).ok()
}

/// Git also takes a boolean here, and `true` means `auto`.
fn parse_when(text: &str) -> Option<When> {
    match Config::truth(text) {
        Some(true) => Some(When::Auto),
        Some(false) => Some(When::Never),
        None => parse_choice(text),
    }
}

/// Whether both sides' new blocks are kept in a file: by the `setting`, by the attribute of its
/// `tracked` path, or where neither says anything, because one of its `names` is a changelog's.
pub fn keeps_both<'n>(
    git: &Git,
    setting: Option<bool>,
    tracked: Option<&[u8]>,
    names: impl IntoIterator<Item = &'n [u8]>,
) -> bool {
    let attribute = tracked.and_then(|path| git.truth(path, "redleaf-keep-both"));
    match (setting, attribute) {
        (None, None) => names.into_iter().any(merge::changelog::is_named_so),
        _ => setting == Some(true) || attribute == Some(true),
    }
}
