//! Git's configuration, read once.

use std::collections::{BTreeMap, BTreeSet};
use std::env::var_os;

use super::{Git, program};

#[derive(Debug, Default)]
pub struct Config {
    /// The last value of each key. Keys are kept in lower case and without dashes.
    values: BTreeMap<String, String>,
    /// The names of the clean and smudge filters, as they are written.
    pub(super) filters: BTreeSet<String>,
}

impl Config {
    pub fn read(git: &Git) -> Config {
        // libgit2 sees neither `git -c` nor includes that depend on a remote.
        let is_given =
            var_os("GIT_CONFIG_PARAMETERS").is_some() || var_os("GIT_CONFIG_COUNT").is_some();
        if !is_given
            && let Some(config) = Config::from_library(git)
            && !config
                .values
                .keys()
                .any(|key| key.starts_with("includeif.hasconfig"))
        {
            return config;
        }
        Config::from_program()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(&normal(key)).map(String::as_str)
    }

    pub fn is_true(&self, key: &str) -> Option<bool> {
        Config::truth(self.get(key)?)
    }

    /// A boolean as git spells them.
    pub fn truth(value: &str) -> Option<bool> {
        match value.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" | "" => Some(false),
            _ => None,
        }
    }

    fn from_library(git: &Git) -> Option<Config> {
        let source = match (&git.library, var_os("GIT_CONFIG_GLOBAL")) {
            (Some(repository), _) => repository.config().ok()?,
            (None, _) if git.is_repository() => return None,
            (None, Some(path)) => git2::Config::open(path.as_ref()).ok()?,
            (None, None) => git2::Config::open_default().ok()?,
        };
        let mut config = Config::default();
        let mut entries = source.entries(None).ok()?;
        while let Some(entry) = entries.next() {
            let entry = entry.ok()?;
            let key = String::from_utf8_lossy(entry.name_bytes());
            // A key without a value is true.
            let value = if entry.has_value() {
                entry.value_bytes()
            } else {
                b"true"
            };
            config.set(&key, String::from_utf8_lossy(value).into_owned());
        }
        Some(config)
    }

    fn from_program() -> Config {
        let mut config = Config::default();
        for (key, value) in list_settings(&[]) {
            config.set(&key, value);
        }
        config
    }

    fn set(&mut self, key: &str, value: String) {
        if let Some((name, _)) = key
            .strip_prefix("filter.")
            .and_then(|rest| rest.rsplit_once('.'))
        {
            self.filters.insert(name.to_owned());
        }
        self.values.insert(normal(key), value);
    }
}

/// The keys and values that `git config --list` gives with these flags, in order. Empty if it
/// fails.
pub fn list_settings(flags: &[&str]) -> Vec<(String, String)> {
    let listing =
        program::run(["config"].iter().chain(flags).chain(&["--list", "-z"])).unwrap_or_default();
    let listing = String::from_utf8_lossy(&listing);
    let entries = listing
        .split_terminator('\0')
        .map(|record| record.split_once('\n').unwrap_or((record, "true")));
    entries
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .collect()
}

/// Makes `redleaf.outputFormat` and `redleaf.output-format` one key.
fn normal(key: &str) -> String {
    key.to_ascii_lowercase().replace('-', "")
}
