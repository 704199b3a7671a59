//! Settles each option: from the command line, then a `REDLEAF_*` variable, then a `redleaf.*` git setting.

use std::env::{var, var_os};
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;

use super::args::{Merging, View, When};
use super::{Error, Result, about, say};
use crate::git::{Config, Git};
use crate::matching::{Settings, Thresholds};
use crate::merge;
use crate::parse::{Format, Recent};
use crate::render::{self, Palette};

pub struct Session {
    pub git: Git,
    pub config: Config,
    /// Whether a bad setting is only warned of. A driver that fails ends git's whole run.
    lenient: bool,
}

/// Everything that decides how diffs are made and written.
#[derive(Clone)]
pub struct Plan {
    pub format: Option<&'static Format>,
    pub settings: Settings,
    pub render: render::Options,
    pub exit_code: bool,
    pub pager: bool,
    pub recent: Option<Arc<Recent>>,
}

impl Session {
    pub fn new(lenient: bool) -> Session {
        let git: Git = Git::discover();
        Session {
            config: Config::read(&git),
            git,
            lenient,
        }
    }

    pub fn plan(&self, view: &View) -> Result<Plan> {
        let defaults: Thresholds = Thresholds::default();
        let threshold = |given: Option<f64>, name: &str, low: f64| {
            let value: Option<f64> = self.setting(given, name, |text| text.parse().ok())?;
            self.checked(
                value
                    .is_none_or(|value| (low..=1.0).contains(&value))
                    .then_some(value)
                    .ok_or_else(|| about(name, format!("must be between {low} and 1"))),
            )
        };
        let thresholds = Thresholds {
            leaf: threshold(view.leaf_threshold, "leaf-threshold", 0.0)?.unwrap_or(defaults.leaf),
            inner: threshold(view.inner_threshold, "inner-threshold", 0.5)?
                .unwrap_or(defaults.inner),
        };
        let matcher = self.choice(view.matcher, "matcher")?.unwrap_or_default();
        let settings = Settings {
            matcher,
            thresholds,
            unordered: self.flag(view.unordered, "unordered")?,
            moves: true,
            duplicates: true,
        };
        let unified: Option<usize> =
            self.setting(view.unified, "unified", |text| text.parse().ok())?;
        let columns = || var("COLUMNS").ok()?.parse().ok().filter(|&width| width > 0);
        let width: Option<u16> = self
            .setting(view.width, "width", |text| text.parse().ok())?
            .or_else(columns)
            .or_else(|| Some(terminal_size::terminal_size()?.0.0));
        let terminal = is_watched();
        let render = render::Options {
            output: self
                .choice(view.output_format, "output-format")?
                .unwrap_or_default(),
            context: self
                .setting(unified, "context", |text| text.parse().ok())?
                .or_else(|| self.config.get("diff.context")?.parse().ok()),
            width: width.map_or(render::DEFAULT_WIDTH, usize::from),
            palette: self
                .colours(self.setting(view.color, "color", when)?, terminal)
                .then(|| self.palette()),
            terminal,
            show_formatting: self.flag(view.show_formatting, "show-formatting")?,
            ignore_formatting: self.flag(view.ignore_formatting, "ignore-formatting")?,
        };
        Ok(Plan {
            format: self.format(view.format.as_deref())?,
            settings,
            render,
            exit_code: self.flag(view.exit_code, "exit-code")?,
            pager: !self.flag(view.no_pager, "no-pager")?,
            recent: None,
        })
    }

    /// The options for merging the file at `path` in the repository, whose format may be left to detect.
    pub fn merge_options(&self, merging: &Merging, path: Option<&[u8]>) -> Result<merge::Options> {
        let attribute = |name: &'static str| self.git.attribute(path?, name);
        let git_style = || ValueEnum::from_str(self.config.get("merge.conflictStyle")?, true).ok();
        let size: Option<u16> = self
            .setting(merging.marker_size, "marker-size", |text| text.parse().ok())?
            .or_else(|| self.git.marker_size(path?));
        Ok(merge::Options {
            format: self
                .format(merging.format.as_deref())?
                .or_else(|| Format::named(&attribute("redleaf-format")?)),
            style: self
                .choice(merging.conflict_style, "conflict-style")?
                .or_else(git_style)
                .unwrap_or_default(),
            marker_size: size
                .filter(|&size| size > 0)
                .map_or(merge::MARKER_SIZE, usize::from),
            keep_both: self.flag(merging.keep_both, "keep-both")?
                || is_set(attribute("redleaf-keep-both")),
            explain: self.flag(merging.explain, "explain")?,
            working_tree_encoding: path.and_then(|path| self.git.working_tree_encoding(path)),
            ..merge::Options::default()
        })
    }

    pub fn format(&self, given: Option<&str>) -> Result<Option<&'static Format>> {
        let known = |name: &str| {
            Format::named(name).ok_or_else(|| {
                Error::Message(format!(
                    "unknown format \"{name}\"; `redleaf formats` lists them"
                ))
            })
        };
        self.setting(given.map(known).transpose()?, "format", Format::named)
    }

    /// Paths that the user gave, relative to the top of the repository.
    pub fn pathspecs(&self, paths: &[OsString]) -> Result<Vec<Vec<u8>>> {
        let outside = |path: &Path| {
            about(
                path.display(),
                if self.git.is_repository() {
                    "is outside the repository"
                } else {
                    "not in a git repository"
                },
            )
        };
        paths
            .iter()
            .map(Path::new)
            .map(|path| self.git.relative(path).ok_or_else(|| outside(path)))
            .collect()
    }

    fn colours(&self, asked: Option<When>, terminal: bool) -> bool {
        let no_color = || {
            var_os("NO_COLOR")
                .filter(|value| !value.is_empty())
                .map(|_| When::Never)
        };
        let git = || {
            when(
                self.config
                    .get("color.diff")
                    .or(self.config.get("color.ui"))?,
            )
        };
        let paged_plain: bool = var_os("GIT_PAGER_IN_USE").is_some()
            && self.config.is_true("color.pager") == Some(false);
        match asked
            .filter(|&asked| asked != When::Auto)
            .or_else(no_color)
            .or_else(|| asked.or_else(git))
            .unwrap_or(When::Auto)
        {
            When::Auto => {
                terminal && !paged_plain && var_os("TERM").is_none_or(|term| term != "dumb")
            }
            chosen => chosen == When::Always,
        }
    }

    fn palette(&self) -> Palette {
        let colour = |slot: &str, default: String| {
            let style = self
                .config
                .get(&format!("color.diff.{slot}"))
                .and_then(|value| anstyle_git::parse(value).ok());
            style.map_or(default, |style| style.render().to_string())
        };
        let Palette {
            meta,
            frag,
            old,
            new,
            moved,
        } = Palette::default();
        Palette {
            meta: colour("meta", meta),
            frag: colour("frag", frag),
            old: colour("old", old),
            new: colour("new", new),
            moved: colour("newMoved", moved),
        }
    }

    fn flag(&self, given: bool, name: &str) -> Result<bool> {
        Ok(self
            .setting(given.then_some(true), name, Config::truth)?
            .unwrap_or(false))
    }

    fn choice<T: ValueEnum>(&self, given: Option<T>, name: &str) -> Result<Option<T>> {
        self.setting(given, name, |text| T::from_str(text, true).ok())
    }

    fn setting<T>(
        &self,
        given: Option<T>,
        name: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let (variable, key) = (
            format!("REDLEAF_{}", name.to_uppercase().replace('-', "_")),
            format!("redleaf.{name}"),
        );
        let from_variable = var(&variable)
            .ok()
            .filter(|value| !value.is_empty())
            .map(|value| (variable, value));
        match from_variable.or_else(|| Some((key.clone(), self.config.get(&key)?.to_owned()))) {
            Some((source, value)) if given.is_none() => self.checked(
                parse(&value)
                    .map(Some)
                    .ok_or_else(|| about(source, format!("\"{value}\" is not a valid value"))),
            ),
            _ => Ok(given),
        }
    }

    fn checked<T>(&self, result: Result<Option<T>>) -> Result<Option<T>> {
        result.or_else(|error| {
            if self.lenient {
                Ok(None).inspect(|_| say(&error))
            } else {
                Err(error)
            }
        })
    }
}

/// Whether the output goes to a terminal, directly or through git's pager.
pub fn is_watched() -> bool {
    std::io::stdout().is_terminal() || var_os("GIT_PAGER_IN_USE").is_some()
}

pub fn is_set(attribute: Option<String>) -> bool {
    attribute.is_some_and(|value| value == "set" || Config::truth(&value) == Some(true))
}

/// To git, `true` means `auto`.
fn when(text: &str) -> Option<When> {
    When::from_str(text, true)
        .ok()
        .or(Config::truth(text).map(|on| if on { When::Auto } else { When::Never }))
}
