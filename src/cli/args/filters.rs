//! Git's options that select commits and files. They are handed to git, and never interpreted here.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

/// How git spells an option, and its help.
///
/// The spelling is `--name`, `--name=VALUE` or `--name[=VALUE]`, with `-n ` before it if there is a
/// short form. An option without help is another name or a rare one, and is left out of `--help`.
type Filter = (&'static str, &'static str);

#[rustfmt::skip]
const OF_FILES: [Filter; 10] = [
    ("--diff-filter=LETTERS", "Only added (A), deleted (D), modified (M) or renamed (R) files"),
    ("--find-renames[=SHARE]", "Find renames, also as -M [default: git's diff.renames]"),
    ("--find-copies[=SHARE]", "Find copies too, also as -C"),
    ("--no-renames", "Show a rename as a deletion and an addition"),
    ("-S TEXT", "Only files whose number of this text has changed"),
    ("-G PATTERN", "Only files in which a changed line matches"),
    ("--find-copies-harder", ""),
    ("--pickaxe-all", ""),
    ("--pickaxe-regex", ""),
    ("--ignore-submodules[=WHEN]", ""),
];

#[rustfmt::skip]
const OF_COMMITS: [Filter; 44] = [
    ("--skip=N", "Leave out this many commits first"),
    ("--since=DATE", "Only commits after this date"),
    ("--until=DATE", "Only commits before this date"),
    ("--author=PATTERN", "Only commits by this author"),
    ("--committer=PATTERN", "Only commits by this committer"),
    ("--grep=PATTERN", "Only commits whose message matches"),
    ("-i --regexp-ignore-case", "Match patterns in any case"),
    ("--merges", "Only merges"),
    ("--no-merges", "No merges"),
    ("--first-parent", "Follow only a merge's first parent, and show its changes"),
    ("--all", "Start from every ref"),
    ("--branches[=PATTERN]", "Start from the branches"),
    ("--tags[=PATTERN]", "Start from the tags"),
    ("--remotes[=PATTERN]", "Start from the remote branches"),
    ("--not", "Exclude the revisions that follow"),
    ("--reverse", "The oldest first"),
    ("--follow", "Follow one file through renames and copies"),
    ("--no-follow", "Stop where a file got its name"),
    ("--after=DATE", ""),
    ("--before=DATE", ""),
    ("--all-match", ""),
    ("--invert-grep", ""),
    ("-E --extended-regexp", ""),
    ("-F --fixed-strings", ""),
    ("-P --perl-regexp", ""),
    ("--basic-regexp", ""),
    ("--min-parents=N", ""),
    ("--max-parents=N", ""),
    ("--glob=PATTERN", ""),
    ("--exclude=PATTERN", ""),
    ("--reflog", ""),
    ("-g --walk-reflogs", ""),
    ("--merge", ""),
    ("--no-walk[=ORDER]", ""),
    ("--date-order", ""),
    ("--author-date-order", ""),
    ("--topo-order", ""),
    ("--ancestry-path[=COMMIT]", ""),
    ("--full-history", ""),
    ("--simplify-merges", ""),
    ("--full-diff", ""),
    ("--cherry-pick", ""),
    ("--left-only", ""),
    ("--right-only", ""),
];

pub type FileFilters = Filters<false>;
/// As a field it has to stand before the operands, which clap hands out only once.
pub type CommitFilters = Filters<true>;

/// The options of one of the two tables that a command line has.
#[derive(Debug, Default)]
pub struct Filters<const COMMITS: bool> {
    /// In the user's order.
    given: Vec<Given>,
}

#[derive(Debug)]
struct Given {
    /// As one argument for git.
    word: OsString,
    /// How many operands stand before it.
    place: usize,
}

/// The parts of a [`Filter`]'s spelling.
struct Spelling {
    short: Option<char>,
    long: Option<&'static str>,
    value: Option<&'static str>,
    is_value_optional: bool,
}

impl<const COMMITS: bool> Filters<COMMITS> {
    const TABLE: &'static [Filter] = if COMMITS { &OF_COMMITS } else { &OF_FILES };

    /// The name of the first option, if there is one.
    pub fn first(&self) -> Option<String> {
        Some(self.given.first()?.word.to_string_lossy().into_owned())
    }

    /// Whether an option such as `--skip` was given, with any value.
    pub fn has(&self, name: &str) -> bool {
        self.given.iter().any(|given| {
            let word = given.word.to_string_lossy();
            word.split('=').next() == Some(name)
        })
    }

    /// The options among the `revisions`, each where the user put it. That matters to `--not`.
    pub fn among(&self, revisions: &[OsString]) -> Vec<OsString> {
        let mut words = Vec::new();
        let mut options = self.given.iter().peekable();
        for (index, revision) in revisions.iter().enumerate() {
            while let Some(given) = options.next_if(|given| given.place <= index) {
                words.push(given.word.clone());
            }
            words.push(revision.clone());
        }
        words.extend(options.map(|given| given.word.clone()));
        words
    }
}

impl<const COMMITS: bool> Args for Filters<COMMITS> {
    fn augment_args(command: Command) -> Command {
        let heading = if COMMITS {
            "Git's choice of commits"
        } else {
            "Git's choice of files"
        };
        let arguments = Self::TABLE.iter().map(|&filter| argument(filter));
        command.args(arguments.map(|argument| argument.help_heading(heading)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const COMMITS: bool> FromArgMatches for Filters<COMMITS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let operands = Vec::from_iter(matches.indices_of("operands").into_iter().flatten());
        let mut found = Vec::new();
        for &(id, _) in Self::TABLE {
            let values = matches.get_many::<OsString>(id).into_iter().flatten();
            let indices = matches.indices_of(id).into_iter().flatten();
            found.extend(indices.zip(values.map(|value| Spelling::of(id).word(value))));
        }
        found.sort();
        let given = found.into_iter().map(|(index, word)| Given {
            word,
            place: operands.partition_point(|&operand| operand < index),
        });
        Ok(Filters {
            given: given.collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// An argument that records each use, with an empty value where there is none.
fn argument((id, help): Filter) -> Arg {
    let spelling = Spelling::of(id);
    let argument = Arg::new(id)
        .short(spelling.short)
        .long(spelling.long)
        .help(help)
        .hide(help.is_empty())
        .action(ArgAction::Append)
        .value_parser(value_parser!(OsString));
    match spelling.value {
        None => argument.num_args(0).default_missing_value(""),
        Some(name) if spelling.is_value_optional => argument
            .value_name(name)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value(""),
        Some(name) => argument.value_name(name).allow_hyphen_values(true),
    }
}

impl Spelling {
    fn of(written: &'static str) -> Spelling {
        let mut spelling = Spelling {
            short: None,
            long: None,
            value: None,
            is_value_optional: written.ends_with(']'),
        };
        for part in written.split([' ', '=', '[', ']']) {
            if let Some(long) = part.strip_prefix("--") {
                spelling.long = Some(long);
            } else if let Some(short) = part.strip_prefix('-') {
                spelling.short = short.chars().next();
            } else if !part.is_empty() {
                spelling.value = Some(part);
            }
        }
        spelling
    }

    /// The option with a value, as one argument.
    fn word(&self, value: &OsString) -> OsString {
        let has_value = self.value.is_some() && !(self.is_value_optional && value.is_empty());
        let mut word = OsString::from(match self.long {
            Some(long) if has_value => format!("--{long}="),
            Some(long) => format!("--{long}"),
            None => String::from_iter(['-'].into_iter().chain(self.short)),
        });
        word.push(value);
        word
    }
}
