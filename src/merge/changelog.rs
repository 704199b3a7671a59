//! What the merge knows about changelogs: their names, and the titles of their releases.

use crate::parse::Format;
use crate::tree::{Kind, NodeId, Tree};

pub const FILE_NAMES: [&str; 4] = ["CHANGELOG", "CHANGES", "NEWS", "HISTORY"];
/// One of these words anywhere in a title marks it, as in "2.1.0 (unreleased)".
const UNRELEASED_WORDS: [&str; 3] = ["unreleased", "vnext", "tbd"];
/// These mark it as the whole title, and only if a version then takes their place.
const UNRELEASED_TITLES: [&str; 13] = [
    "next",
    "next release",
    "next version",
    "upcoming",
    "upcoming release",
    "in development",
    "development",
    "not yet released",
    "not released",
    "main",
    "master",
    "head",
    "trunk",
];
/// These mark a version that is not yet out, as in "2.1.0-dev".
const UNRELEASED_SUFFIXES: [&str; 2] = ["dev", "snapshot"];

/// The search for the line that names a release passes this many nodes at most.
const LOOK_BACK: usize = 50;
/// A longer line is a sentence, and no heading.
const LEAD_IN_BYTES: usize = 60;

/// Whether a file is named as a changelog, in any case and with any extension.
pub fn is_named_so(path: &[u8]) -> bool {
    let name = path.rsplit(|byte| b"/\\".contains(byte)).next();
    let stem = name.and_then(|name| name.split(|&byte| byte == b'.').next());
    stem.is_some_and(|stem| {
        let mut names = FILE_NAMES.iter();
        names.any(|name| name.as_bytes().eq_ignore_ascii_case(stem))
    })
}

/// The format in which both sides' entries are sought. Plain text has no headings or items, so a
/// changelog in plain text is merged as Markdown, whose underlines and bullets it tends to have.
pub fn format_with_entries(format: &'static Format) -> &'static Format {
    format
        .read_for_entries
        .and_then(Format::named)
        .unwrap_or(format)
}

/// The headings over the byte at `offset`, and the last line before it that names a release.
pub fn titles_over(tree: &Tree, offset: usize) -> Vec<String> {
    let mut titles = tree.heading_path(offset);
    let above = tree.ancestors(tree.leaf_at(offset));
    let blocks = above.take_while(|&id| !matches!(tree[id].kind, Kind::Section | Kind::Document));
    if let Some(block) = blocks.last() {
        let earlier = [block]
            .into_iter()
            .chain(tree.siblings_before(block).take(LOOK_BACK));
        let mut lines = earlier
            .filter(|&id| is_lead_in(tree, id))
            .map(|id| tree.text_of(id));
        titles.extend(
            lines
                .find(|line| Release::of(line).is_some())
                .map(str::to_owned),
        );
    }
    titles
}

/// Whether a node is a short line that stands as a heading does in plain text: before a list, or
/// naming a release.
pub fn is_lead_in(tree: &Tree, id: NodeId) -> bool {
    let text = tree.text_of(id).trim_end();
    if tree[id].kind != Kind::Paragraph
        || text.len() > LEAD_IN_BYTES
        || text.ends_with('.')
        || text.contains('\n')
    {
        return false;
    }
    let mut later = tree.siblings_from(id).skip(1);
    let next = later.find(|&next| tree[next].kind != Kind::Layout);
    next.is_some_and(|next| tree[next].kind == Kind::List) || Release::of(text).is_some()
}

/// Whether the titles over an entry marked it as unreleased `before`, and no longer do.
pub fn is_released(before: &[String], after: &[String]) -> bool {
    let has = |titles: &[String], test: fn(&str) -> bool| titles.iter().any(|title| test(title));
    let has_version = has(after, |title| version(title).is_some());
    let was_unreleased =
        has(before, says_unreleased) || (has(before, is_unreleased) && has_version);
    was_unreleased && !has(after, is_unreleased)
}

/// Where a heading stands among a changelog's releases. Later ones are greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    Version(Vec<u64>),
    Unreleased,
}

impl Release {
    pub fn of(title: &str) -> Option<Release> {
        if is_unreleased(title) {
            return Some(Release::Unreleased);
        }
        version(title).map(Release::Version)
    }
}

/// The numbers of the first version or date in a title, such as `v2.1` or `2026-03-02`.
fn version(title: &str) -> Option<Vec<u64>> {
    let runs = title.split(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
    let mut versions = runs.map(|run| {
        run.split(['.', '-'])
            .map_while(|number| number.parse().ok())
            .collect::<Vec<u64>>()
    });
    versions.find(|numbers| numbers.len() > 1)
}

fn says_unreleased(title: &str) -> bool {
    words(title)
        .iter()
        .any(|word| UNRELEASED_WORDS.contains(&word.as_str()))
}

fn is_unreleased(title: &str) -> bool {
    let words = words(title);
    let has_suffix = words
        .iter()
        .any(|word| UNRELEASED_SUFFIXES.contains(&word.as_str()));
    says_unreleased(title)
        || UNRELEASED_TITLES.contains(&&*words.join(" "))
        || (has_suffix && version(title).is_some())
}

fn words(title: &str) -> Vec<String> {
    let words = title
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}
