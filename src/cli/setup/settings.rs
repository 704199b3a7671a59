//! The git settings that `setup` writes. A value that it replaces is kept, to be put back by
//! `--undo`.

use std::path::{Path, PathBuf};

use super::program;
use crate::cli::Result;
use crate::git::{self, plain_diff};

pub const DIFF_KEY: &str = "diff.redleaf.command";
pub const MERGE_KEY: &str = "merge.redleaf.driver";
pub const ATTRIBUTES_KEY: &str = "core.attributesFile";
/// The attributes file in the git folder that [`ATTRIBUTES_KEY`] names if the user can have no
/// global one.
pub const PRIVATE_FILE: &str = "info/redleaf-attributes";
const PLAIN_DIFF_KEY: &str = "alias.redleaf-plain-diff";
/// Stands for the program's path in the values below.
const PROGRAM: &str = "{program}";

/// Git ends its whole diff if a driver is missing. It adds the arguments at the end.
const DIFF: &str = "p={program}; test -x \"$p\" && exec \"$p\" git-diff \"$@\"; \
    test \"$GIT_DIFF_PATH_COUNTER\" != 1 || \
    echo \"redleaf: cannot run $p, so git compares by line; run redleaf setup again\" >&2; \
    git redleaf-plain-diff --";
/// Git takes a missing driver's status, 126 or 127, for a conflict, and leaves ours without
/// markers. A git older than 2.44 leaves `%X` as it is, and lacks the option for the algorithm that
/// its merge uses.
const MERGE: &str = "p={program}; if test -x \"$p\"; then \"$p\" git-merge %O %A %B %L %P %S %X %Y; \
    s=$?; test $s != 126 && test $s != 127 && exit $s; fi; \
    echo \"redleaf: cannot run $p, so git merges\" %P \"by line; run redleaf setup again\" >&2; \
    case %X in %%X) set -- -L ours -L base -L theirs;; \
    *) set -- --diff-algorithm=histogram -L %X -L %S -L %Y;; esac; \
    git merge-file --marker-size=%L \"$@\" -- %A %O %B || exit 1";
/// The drivers as the first release wrote them.
const FIRST_DIFF: &str = "{program} git-diff";
const FIRST_MERGE: &str = "{program} git-merge %O %A %B %L %P %S %X %Y";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Local,
    Global,
}

/// What the settings are to be.
pub struct Wanted<'a> {
    pub program: &'a Path,
    pub merge: bool,
    /// An attributes file for this repository alone.
    pub attributes_file: Option<&'a Path>,
}

/// A setting that `setup` may write.
struct Setting {
    key: String,
    template: String,
    purpose: SettingPurpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SettingPurpose {
    Diff,
    /// Adds redleaf to one of git's own drivers, which keeps its function patterns.
    BuiltInDiff(&'static str),
    Merge,
    AttributesFile,
}

/// The settings of one scope, as they were when read.
pub struct Settings {
    pub scope: Scope,
    own: Entries,
    /// Those of every scope that applies where this one does.
    visible: Entries,
}

/// Keys and values, in git's order.
struct Entries(Vec<(String, String)>);

/// Every setting, in the order of writing. Git stops at a merge driver that has a name and no
/// command, so the command comes first and is removed last.
fn all() -> Vec<Setting> {
    let difftool =
        "{program} diff --no-pager --no-index --path=\"$MERGED\" -- \"$LOCAL\" \"$REMOTE\"";
    let mergetool = "{program} merge --output=\"$MERGED\" -- \"$BASE\" \"$LOCAL\" \"$REMOTE\"";
    let mut settings = vec![
        Setting::new(PLAIN_DIFF_KEY, &plain_diff::alias(), SettingPurpose::Diff),
        // An alias runs at the top of the work tree; paths are meant from where the user is.
        Setting::new(
            "alias.redleaf",
            "!cd -- \"${GIT_PREFIX:-.}\" && {program}",
            SettingPurpose::Diff,
        ),
        Setting::new("difftool.redleaf.cmd", difftool, SettingPurpose::Diff),
        Setting::new(DIFF_KEY, DIFF, SettingPurpose::Diff),
    ];
    for name in plain_diff::BUILT_IN_DRIVERS {
        settings.push(Setting::new(
            &format!("diff.{name}.command"),
            DIFF,
            SettingPurpose::BuiltInDiff(name),
        ));
    }
    settings.extend([
        Setting::new(MERGE_KEY, MERGE, SettingPurpose::Merge),
        Setting::new(
            "merge.redleaf.name",
            "redleaf, a structural merge for documents",
            SettingPurpose::Merge,
        ),
        // Git merges the common ancestors of a criss-cross history itself.
        Setting::new("merge.redleaf.recursive", "text", SettingPurpose::Merge),
        Setting::new("mergetool.redleaf.cmd", mergetool, SettingPurpose::Merge),
        Setting::new(
            "mergetool.redleaf.trustExitCode",
            "true",
            SettingPurpose::Merge,
        ),
        Setting::new(ATTRIBUTES_KEY, "", SettingPurpose::AttributesFile),
    ]);
    settings
}

impl Settings {
    pub fn read(scope: Scope) -> Settings {
        let [own, visible] =
            [&[scope.flag()], scope.reach()].map(|flags| Entries(git::list_settings(flags)));
        Settings {
            scope,
            own,
            visible,
        }
    }

    /// Makes the settings the wanted ones, or with `None` takes them back. Returns a line for each
    /// change.
    pub fn apply(&self, wanted: Option<&Wanted<'_>>) -> Result<Vec<String>> {
        let (mut done, mut unwanted) = (Vec::new(), Vec::new());
        for setting in all() {
            match wanted.and_then(|wanted| self.value_for(&setting, wanted)) {
                Some(value) => done.extend(self.install(&setting, &value)?),
                None => unwanted.push(setting),
            }
        }
        for setting in unwanted.iter().rev() {
            done.extend(self.remove(setting)?);
        }
        Ok(done)
    }

    /// The keys that [`Settings::apply`] would change.
    pub fn outdated(&self, wanted: &Wanted<'_>) -> Vec<String> {
        let mut keys = Vec::new();
        for setting in all() {
            let installed = self
                .get(&setting.key)
                .filter(|value| setting.is_ours(value));
            if installed != self.value_for(&setting, wanted).as_deref() {
                keys.push(setting.key);
            }
        }
        keys
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.own.last(key)
    }

    /// The value that git uses, whichever scope it is from.
    pub fn effective(&self, key: &str) -> Option<&str> {
        self.visible.last(key)
    }

    /// Every value of a key that holds a path, the weakest first, with `~` expanded.
    pub fn paths(&self, key: &str) -> Vec<PathBuf> {
        let question = ["--path", "-z", "--get-all", key];
        let answer = git::run(["config"].iter().chain(self.scope.reach()).chain(&question))
            .unwrap_or_default();
        answer
            .split_inclusive(|&byte| byte == 0)
            .map(|path| git::bytes_path(&path[..path.len() - 1]))
            .collect()
    }

    /// The user's own value that `setup` replaced.
    pub fn replaced(&self, key: &str) -> Option<&str> {
        self.own.last(&saved_key(key))
    }

    /// The program that `setup` installed here, if it did.
    pub fn program(&self) -> Option<PathBuf> {
        program_of(DIFF_KEY, self.get(DIFF_KEY)?)
    }

    fn value_for(&self, setting: &Setting, wanted: &Wanted<'_>) -> Option<String> {
        match setting.purpose {
            SettingPurpose::Merge if !wanted.merge => None,
            SettingPurpose::BuiltInDiff(name) if self.is_customised(setting, name) => None,
            SettingPurpose::AttributesFile => wanted
                .attributes_file
                .map(|path| String::from_utf8_lossy(&git::path_bytes(path)).into_owned()),
            _ => {
                let word = program::quoted(wanted.program);
                // Git expands placeholders in the merge driver's command alone.
                let word = if setting.key == MERGE_KEY {
                    word.replace('%', "%%")
                } else {
                    word
                };
                Some(setting.template.replace(PROGRAM, &word))
            }
        }
    }

    /// Whether the user has given one of git's own drivers a command or a textconv, which ours
    /// would displace.
    fn is_customised(&self, setting: &Setting, name: &str) -> bool {
        self.visible
            .last(&format!("diff.{name}.textconv"))
            .is_some()
            || self
                .visible
                .all(&setting.key)
                .any(|value| !setting.is_ours(value))
    }

    fn install(&self, setting: &Setting, value: &str) -> Result<Option<String>> {
        let current = self.get(&setting.key);
        if current == Some(value) {
            return Ok(None);
        }
        if let Some(users) = current.filter(|current| !setting.is_ours(current)) {
            self.write(&saved_key(&setting.key), Some(users))?;
        }
        self.write(&setting.key, Some(value))?;
        Ok(Some(format!("Set {}", setting.key)))
    }

    fn remove(&self, setting: &Setting) -> Result<Option<String>> {
        let (key, replaced) = (&setting.key, self.replaced(&setting.key));
        let mut done = None;
        if self.get(key).is_some_and(|value| setting.is_ours(value)) {
            self.write(key, replaced)?;
            done = Some(replaced.map_or(format!("Removed {key}"), |value| {
                format!("Restored {key} = {value}")
            }));
        }
        if replaced.is_some() {
            self.write(&saved_key(key), None)?;
        }
        Ok(done)
    }

    fn write(&self, key: &str, value: Option<&str>) -> Result<()> {
        match value {
            Some(value) => git::run(["config", self.scope.flag(), "--replace-all", key, value])?,
            None => git::run(["config", self.scope.flag(), "--unset-all", key])?,
        };
        Ok(())
    }
}

impl Setting {
    fn new(key: &str, template: &str, purpose: SettingPurpose) -> Setting {
        Setting {
            key: key.to_owned(),
            template: template.to_owned(),
            purpose,
        }
    }

    /// Whether a value is one that any release of `setup` writes, for this program or a copy of it
    /// elsewhere.
    fn is_ours(&self, value: &str) -> bool {
        match self.purpose {
            SettingPurpose::AttributesFile => value.ends_with(PRIVATE_FILE),
            _ if self.key == PLAIN_DIFF_KEY => true,
            _ if self.template.contains(PROGRAM) => self.program(value).is_some(),
            _ => value == self.template,
        }
    }

    fn program(&self, value: &str) -> Option<PathBuf> {
        let earlier = match self.key.as_str() {
            DIFF_KEY => Some(FIRST_DIFF),
            MERGE_KEY => Some(FIRST_MERGE),
            _ => None,
        };
        [self.template.as_str()]
            .into_iter()
            .chain(earlier)
            .find_map(|template| {
                let (head, tail) = template.split_once(PROGRAM)?;
                program::unquoted(value.strip_prefix(head)?.strip_suffix(tail)?)
            })
    }
}

/// The program in a value that `setup` wrote for this key.
pub fn program_of(key: &str, value: &str) -> Option<PathBuf> {
    all()
        .iter()
        .find(|setting| setting.key == key)?
        .program(value)
}

fn saved_key(key: &str) -> String {
    format!("redleaf-setup.{key}.replaced")
}

impl Scope {
    fn flag(self) -> &'static str {
        match self {
            Scope::Local => "--local",
            Scope::Global => "--global",
        }
    }

    /// The flags for reading all that applies wherever this scope does.
    fn reach(self) -> &'static [&'static str] {
        match self {
            Scope::Local => &[],
            Scope::Global => &["--global", "--includes"],
        }
    }
}

impl Entries {
    fn all(&self, key: &str) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter(move |(name, _)| name.eq_ignore_ascii_case(key))
            .map(|(_, value)| value.as_str())
    }

    fn last(&self, key: &str) -> Option<&str> {
        self.all(key).last()
    }
}
