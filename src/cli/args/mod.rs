//! The command line, as clap reads it. The help, the completions and the man page come from here.

mod filters;
pub mod habits;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::distance::Algorithm;
use crate::matching::Matcher;
use crate::merge::{ConflictStyle, Party};
use crate::render::Output;
use filters::{CommitFilters, FileFilters};

const EXAMPLES: &str = "Examples:
  redleaf setup                      Make `git diff` and `git merge` use redleaf here
  redleaf diff old.md new.md         Compare two files
  redleaf diff main...topic          What a branch changed
  redleaf log -n 5 -- guide.md       The last five commits to a file
  redleaf blame guide.md             Who wrote each sentence
  redleaf review v1 v2               Read the changes in the browser
  redleaf replay                     Try the merge on this repository's history

Each option of how to compare is also a git setting and a variable: --output-format is
redleaf.outputFormat and REDLEAF_OUTPUT_FORMAT.

Exit status: 0; 1 for conflicts left, or with --exit-code for differences; 2 for trouble.";

const DIFF_EXAMPLES: &str = "Examples:
  redleaf diff old.tex new.tex --output-format redline -o changes.tex
  redleaf diff v1 v2 --output-format redline -o changes.tex -- main.tex
  redleaf diff v1 v2 -o changes.docx -- report.md
  redleaf diff --cached --output-format stat
  redleaf diff main...topic -o review.html
  redleaf diff HEAD~ HEAD --ignore-formatting --exit-code

The redline of a LaTeX or Typst main file takes in the files that it includes.";

const REVIEW_EXAMPLES: &str = "Examples:
  redleaf review                     Uncommitted changes
  redleaf review old.md new.md
  redleaf review main...topic -- docs
  redleaf review -n 5 --no-open -o recent.html

The page's path is printed. The browser is $BROWSER, else git's web.browser, else the system's.";

const BLAME_EXAMPLES: &str = "Examples:
  redleaf blame guide.md
  redleaf blame v1.0 guide.md -L 40,+20
  redleaf blame report.docx -o who.html";

const MERGE_EXAMPLES: &str = "Examples:
  redleaf merge base.md ours.md theirs.md -o merged.md
  redleaf merge --explain :1:guide.md :2:guide.md :3:guide.md";

/// A git diff and merge driver for documents
#[derive(Debug, Parser)]
#[command(name = "redleaf", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Compare two files or folders, or revisions, the index and the work tree
    #[command(after_help = DIFF_EXAMPLES)]
    Diff(DiffArgs),
    /// Show a commit and what it changed
    #[command(after_help = "Example:\n  redleaf show HEAD~2 --output-format side-by-side")]
    Show(LogArgs),
    /// Show commits and what each changed
    #[command(after_help = "Example:\n  redleaf log -n 10 v1.0..main --output-format stat -- docs")]
    Log(LogArgs),
    /// Name the commit that wrote each word, through rewraps, moves and renames
    #[command(after_help = BLAME_EXAMPLES)]
    Blame(BlameArgs),
    /// Write the page of a diff or a log, and open it in the browser
    #[command(after_help = REVIEW_EXAMPLES)]
    Review(ReviewArgs),
    /// Merge two versions of a document that came from one base
    #[command(after_help = MERGE_EXAMPLES)]
    Merge(MergeArgs),
    /// Merge again the documents that a stopped merge left in conflict
    #[command(
        after_help = "Examples:\n  redleaf resolve --interactive\n  redleaf resolve --theirs --add guide.md"
    )]
    Resolve(ResolveArgs),
    /// Merge past merges again, read-only, and compare with what was committed
    Replay(ReplayArgs),
    /// Make git use redleaf for documents
    Setup(SetupArgs),
    /// Check what is set up here, and name the command that mends what is stale
    Doctor,
    /// List the formats and their extensions
    Formats,
    /// Rebuild a file from another and an edit script
    #[command(
        after_help = "Example:\n  redleaf diff a.md b.md --output-format script > change\n  redleaf apply a.md change -o b.md"
    )]
    Apply(ApplyArgs),
    /// Print the edit distance between two trees
    #[command(
        after_help = "Example:\n  redleaf distance a.tree b.tree --algorithm swap --operations"
    )]
    Distance(DistanceArgs),
    /// List the blocks and sections closest to a fragment
    #[command(
        after_help = "Example:\n  redleaf find 'dogs stay on the lower deck' docs --rev v1.0"
    )]
    Find(FindArgs),
    /// Fail if a document has conflict markers left in it
    CheckMarkers(CheckArgs),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
    /// What git calls to show a diff; its arguments are never read as options
    GitDiff,
    /// What git calls to merge; its arguments are never read as options
    GitMerge,
    /// What the prepare-commit-msg hook calls
    #[command(hide = true)]
    CommitSummary { message: PathBuf },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum When {
    Auto,
    Always,
    Never,
}

/// How a diff is made and shown.
#[derive(Debug, Default, Args)]
pub struct View {
    /// The input's format [default: the redleaf-format attribute, else the extension]
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// How to write the diff [default: inline, and html for -o FILE.html]
    #[arg(long, value_name = "OUTPUT")]
    pub output_format: Option<Output>,
    /// Write to this file instead of to standard output, which is `-`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The matching algorithm [default: auto]
    #[arg(long)]
    pub matcher: Option<Matcher>,
    /// When to use colour [default: auto]
    #[arg(long, value_name = "WHEN", num_args = 0..=1, default_missing_value = "always")]
    pub color: Option<When>,
    /// The same as --color=never
    #[arg(long, overrides_with = "color")]
    pub no_color: bool,
    /// Lines of context around each change [default: 2, and 3 for a patch]
    #[arg(
        short = 'U',
        long = "unified",
        visible_alias = "context",
        value_name = "N"
    )]
    pub unified: Option<usize>,
    /// The width of a side-by-side diff [default: the terminal's]
    #[arg(long, value_name = "COLUMNS")]
    pub width: Option<u16>,
    /// Exit with 1 if the files differ
    #[arg(long)]
    pub exit_code: bool,
    /// Show each formatting change instead of counting them
    #[arg(long)]
    pub show_formatting: bool,
    /// Treat files that differ only in formatting as equal
    #[arg(
        short = 'w',
        long,
        short_alias = 'b',
        aliases = ["ignore-all-space", "ignore-space-change"]
    )]
    pub ignore_formatting: bool,
    /// The order of siblings is not a change
    #[arg(long)]
    pub unordered: bool,
    /// The largest distance, from 0 to 1, at which two texts are versions of each other [default: 0.6]
    #[arg(long, value_name = "F")]
    pub leaf_threshold: Option<f64>,
    /// The share, from 0.5 to 1, that two records or moved blocks must have in common [default: 0.5]
    #[arg(long, value_name = "T")]
    pub inner_threshold: Option<f64>,
    /// Do not use git's pager
    #[arg(long)]
    pub no_pager: bool,
    #[command(flatten)]
    pub shape: Shape,
}

/// Git's options for what to show of the files.
#[derive(Debug, Default, Args)]
pub struct Shape {
    /// Show the changes, also after --stat or --oneline
    #[arg(short, long, short_alias = 'u')]
    pub patch: bool,
    /// Show old and new in two columns
    #[arg(short = 'y', long, conflicts_with = "output_format")]
    pub side_by_side: bool,
    /// Count the words, by file and section
    #[arg(long)]
    pub stat: bool,
    /// List only the names of the changed files
    #[arg(long, conflicts_with_all = ["name_status", "output_format"])]
    pub name_only: bool,
    /// List the names, and whether each file was added, modified, deleted or renamed
    #[arg(long, conflicts_with = "output_format")]
    pub name_status: bool,
    /// End each listed name with a NUL, and do not quote it
    #[arg(short = 'z')]
    pub is_raw: bool,
    /// Show nothing of the files
    #[arg(short = 's', long)]
    pub no_patch: bool,
    /// The same; `diff` then exits with 1 if the files differ
    #[arg(short, long)]
    pub quiet: bool,
    /// Swap the old and the new version
    #[arg(short = 'R')]
    pub is_reversed: bool,
}

impl Shape {
    /// Whether an option asks for something other than the usual diff.
    pub fn is_chosen(&self) -> bool {
        let lists_names = self.name_only || self.name_status;
        self.side_by_side || self.stat || lists_names || self.no_patch || self.quiet
    }
}

#[derive(Debug, Args)]
pub struct DiffArgs {
    /// Two files or folders (`-` is standard input), or revisions and paths as git takes them
    #[arg(value_name = "OLD NEW | REV")]
    pub operands: Vec<OsString>,
    /// Limit the diff to these paths
    #[arg(last = true, value_name = "PATH")]
    pub paths: Vec<OsString>,
    /// Compare with the index instead of the work tree
    #[arg(long, visible_alias = "staged")]
    pub cached: bool,
    /// Compare with the last common ancestor of the revisions, or of the revision and HEAD
    #[arg(long, conflicts_with = "no_index")]
    pub merge_base: bool,
    /// The two operands are files or folders, never revisions
    #[arg(long, conflicts_with = "cached")]
    pub no_index: bool,
    /// The name of two files that are temporary copies
    #[arg(long, value_name = "NAME")]
    pub path: Option<OsString>,
    #[command(flatten)]
    pub view: View,
    #[command(flatten)]
    pub files: FileFilters,
}

/// For `log` and `show`.
#[derive(Debug, Args)]
pub struct LogArgs {
    #[command(flatten)]
    pub commits: CommitFilters,
    /// Revisions and paths, as git takes them [default: HEAD]
    #[arg(value_name = "REV")]
    pub operands: Vec<OsString>,
    /// Show only the changes to these paths
    #[arg(last = true, value_name = "PATH")]
    pub paths: Vec<OsString>,
    /// Show at most this many commits; -3 is -n 3
    #[arg(short = 'n', long, value_name = "N")]
    pub max_count: Option<usize>,
    #[command(flatten)]
    pub header: Header,
    #[command(flatten)]
    pub view: View,
    #[command(flatten)]
    pub files: FileFilters,
}

/// Git's options for the lines above a commit's diff.
#[derive(Debug, Default, Args)]
pub struct Header {
    /// One line for each commit; in a log, its changes only if an option asks for them
    #[arg(long)]
    pub oneline: bool,
    /// Name each commit's branches and tags [default: git's log.decorate]
    #[arg(long)]
    pub decorate: bool,
    /// Do not name them
    #[arg(long, overrides_with = "decorate")]
    pub no_decorate: bool,
}

#[derive(Debug, Args)]
#[command(mut_args(for_a_page))]
pub struct ReviewArgs {
    #[command(flatten)]
    pub commits: CommitFilters,
    #[command(flatten)]
    pub diff: DiffArgs,
    /// Show each commit by itself, as `log` does
    #[arg(long, conflicts_with_all = ["cached", "no_index"])]
    pub log: bool,
    /// Show at most this many commits; implies --log
    #[arg(short = 'n', long, value_name = "N", conflicts_with_all = ["cached", "no_index"])]
    pub max_count: Option<usize>,
    /// Only write the page
    #[arg(long)]
    pub no_open: bool,
}

/// Fits the help of an option of `diff` to `review`, which has one output and no terminal.
fn for_a_page(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "output" => arg.help("Write the page here [default: a new temporary file]"),
        "output_format" | "color" | "no_color" | "width" | "no_pager" => arg.hide(true),
        "patch" | "side_by_side" | "stat" | "name_only" | "name_status" => arg.hide(true),
        "is_raw" | "no_patch" | "quiet" => arg.hide(true),
        _ => arg,
    }
}

#[derive(Debug, Args)]
pub struct BlameArgs {
    /// The file, after a commit if it is not to be the work tree's
    #[arg(value_name = "[REV] FILE")]
    pub operands: Vec<OsString>,
    /// The file
    #[arg(last = true, value_name = "FILE")]
    pub paths: Vec<OsString>,
    /// Only these lines, as in 10,20 or 10,+5; may be given several times
    #[arg(short = 'L', value_name = "A,B")]
    pub lines: Vec<String>,
    /// Give the words that this commit respelled to the commits before it
    #[arg(long, value_name = "REV")]
    pub ignore_rev: Vec<String>,
    /// The same for the commits listed in a file [default: git's blame.ignoreRevsFile]
    #[arg(long, value_name = "FILE")]
    pub ignore_revs_file: Vec<OsString>,
    /// The file's format [default: the redleaf-format attribute, else the extension]
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// How to write the blame [default: inline, and html for -o FILE.html]
    #[arg(long, value_name = "OUTPUT")]
    pub output_format: Option<BlameOutput>,
    /// Write to this file instead of to standard output, which is `-`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// When to use colour [default: auto]
    #[arg(long, value_name = "WHEN", num_args = 0..=1, default_missing_value = "always")]
    pub color: Option<When>,
    /// The same as --color=never
    #[arg(long, overrides_with = "color")]
    pub no_color: bool,
    /// Do not use git's pager
    #[arg(long)]
    pub no_pager: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BlameOutput {
    /// A row for each sentence
    Inline,
    /// A web page, shaded by age or author
    Html,
    /// Each word with its byte offsets, for programs
    Json,
}

/// How a merge is made and written.
#[derive(Debug, Default, Args)]
pub struct Merging {
    /// The input's format [default: the redleaf-format attribute, else the extension]
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// How conflicts are laid out [default: git's merge.conflictStyle]
    #[arg(long, value_name = "STYLE")]
    pub conflict_style: Option<ConflictStyle>,
    /// The length of a conflict marker [default: the conflict-marker-size attribute, else 7]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub marker_size: Option<u16>,
    /// Keep both sides' whole list items or blocks added at one place, as in a changelog
    #[arg(long)]
    pub keep_both: bool,
    /// List each decision on standard error
    #[arg(long)]
    pub explain: bool,
}

#[derive(Debug, Args)]
pub struct MergeArgs {
    /// The common ancestor: a file, or a git object such as :1:guide.md
    pub base: PathBuf,
    /// Our version
    pub ours: PathBuf,
    /// Their version
    pub theirs: PathBuf,
    /// Write the result here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The name of files that are temporary copies
    #[arg(long, value_name = "NAME")]
    pub path: Option<PathBuf>,
    #[command(flatten)]
    pub merging: Merging,
}

#[derive(Debug, Args)]
pub struct ResolveArgs {
    /// The files or folders to resolve [default: all in conflict]
    #[arg(value_name = "PATH")]
    pub paths: Vec<OsString>,
    /// Show each conflict, and ask which side to take; reads one answer a line
    #[arg(short, long, conflicts_with_all = ["ours", "theirs"])]
    pub interactive: bool,
    /// Settle each conflict by taking our side, and keep all else merged; as git's -X ours
    #[arg(long, conflicts_with = "theirs")]
    pub ours: bool,
    /// Settle each conflict by taking their side, and keep all else merged; as git's -X theirs
    #[arg(long)]
    pub theirs: bool,
    /// Stage each file that comes out clean
    #[arg(long)]
    pub add: bool,
    #[command(flatten)]
    pub merging: Merging,
}

impl ResolveArgs {
    /// The side that wins the conflicts, if one does.
    pub fn side(&self) -> Option<Party> {
        match (self.ours, self.theirs) {
            (true, _) => Some(Party::Ours),
            (_, true) => Some(Party::Theirs),
            _ => None,
        }
    }
}

#[derive(Debug, Args)]
pub struct ReplayArgs {
    /// Revisions, A..B or ^A [default: HEAD]
    #[arg(value_name = "RANGE")]
    pub range: Vec<OsString>,
    #[command(flatten)]
    pub merging: Merging,
}

#[derive(Debug, Args)]
pub struct SetupArgs {
    /// For all of your repositories, not just this one
    #[arg(long, conflicts_with_all = ["hooks", "shared"])]
    pub global: bool,
    /// Write the attributes to .gitattributes, to be committed for the team
    #[arg(long)]
    pub shared: bool,
    /// Install the diff driver alone
    #[arg(long)]
    pub no_merge: bool,
    /// Also install the hooks that summarise a commit and refuse conflict markers
    #[arg(long)]
    pub hooks: bool,
    /// Take back what setup did
    #[arg(long)]
    pub undo: bool,
}

#[derive(Debug, Args)]
pub struct ApplyArgs {
    /// The old file, or with --reverse the new one
    #[arg(value_name = "OLD")]
    pub file: PathBuf,
    /// A script from `--output-format script`; `-` is standard input
    pub script: PathBuf,
    /// Rebuild the old file from the new one
    #[arg(short = 'R', long)]
    pub reverse: bool,
    /// Write the result here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// A cost so small that no sum over trees of the allowed size overflows.
fn cost() -> clap::builder::RangedI64ValueParser<u32> {
    value_parser!(u32).range(0..=1000)
}

#[derive(Debug, Args)]
pub struct DistanceArgs {
    /// A document, or a .tree file in bracket notation such as {a{b}{c}}
    pub old: PathBuf,
    /// The other one
    pub new: PathBuf,
    /// The operations allowed
    #[arg(long, value_enum, default_value_t)]
    pub algorithm: Algorithm,
    /// The input's format, or `tree`
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// List the operations after the distance
    #[arg(long)]
    pub operations: bool,
    /// The cost of changing a label
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cost())]
    pub change_cost: u32,
    /// The cost of inserting a node
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cost())]
    pub insert_cost: u32,
    /// The cost of deleting a node
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cost())]
    pub delete_cost: u32,
    /// The cost of inserting a subtree [default: that of its nodes]
    #[arg(long, value_name = "N", value_parser = cost())]
    pub insert_tree_cost: Option<u32>,
    /// The cost of deleting a subtree
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cost())]
    pub delete_tree_cost: u32,
    /// The cost of swapping two siblings
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cost())]
    pub swap_cost: u32,
    /// Price a changed leaf by the Wagner-Fischer distance of its characters
    #[arg(long)]
    pub leaf_distance: bool,
}

#[derive(Debug, Args)]
pub struct FindArgs {
    /// The text to look for, a file that holds it, or `-` for standard input
    pub fragment: OsString,
    /// The files and folders to search [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<OsString>,
    /// Search this commit instead of the files on disk
    #[arg(long)]
    pub rev: Option<String>,
    /// List at most this many places
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    pub max_count: usize,
    /// The format of the files searched
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// Write one JSON object for each place
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// The files to check [default: the documents staged for the next commit]
    #[arg(value_name = "FILE", allow_hyphen_values = true)]
    pub files: Vec<PathBuf>,
}
