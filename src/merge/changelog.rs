//! What the merge knows about changelogs: their names, and the heading over what is not yet out.

use crate::parse::Format;
use crate::tree::{Tree, tokens};

pub const FILE_NAMES: [&str; 4] = ["CHANGELOG", "CHANGES", "NEWS", "HISTORY"];
/// One of these words anywhere in a title marks it, as in "2.1.0 (unreleased)".
const UNRELEASED_WORDS: [&str; 3] = ["unreleased", "vnext", "tbd"];
/// These do only as the whole title, since "Upcoming events" is no release.
const UNRELEASED_TITLES: [&str; 7] = [
    "upcoming",
    "upcoming release",
    "next release",
    "next version",
    "in development",
    "not yet released",
    "not released",
];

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

/// Whether a heading over the byte at `offset` says that what follows is not yet released.
pub fn is_unreleased(tree: &Tree, offset: usize) -> bool {
    tree.heading_path(offset).iter().any(|title| {
        let title = title.to_lowercase();
        let words: Vec<&str> = tokens::words(&title).collect();
        words.iter().any(|word| UNRELEASED_WORDS.contains(word))
            || UNRELEASED_TITLES.contains(&&*words.join(" "))
    })
}
