//! Decides a file's format. Every command asks here, so that they all read a file alike.

use std::path::Path;

use crate::git::Git;
use crate::merge::changelog;
use crate::parse::Format;

/// What a file's format is guessed from, if nobody has named one.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub name: &'a [u8],
    /// Empty if the file has not been read.
    pub content: &'a [u8],
}

/// The format of one file, or `None` if it is no document.
///
/// The format `chosen` by an option or a setting comes first. Next is the `redleaf-format`
/// attribute of `tracked`, the file's path in the repository. Last is the first of the `samples`
/// whose name has a known extension: a file has several names if it was renamed or is a copy.
pub fn look_up<'a>(
    git: &Git,
    chosen: Option<&'static Format>,
    tracked: Option<&[u8]>,
    samples: impl IntoIterator<Item = Sample<'a>>,
) -> Option<&'static Format> {
    chosen
        .or_else(|| Format::named(&git.attribute(tracked?, "redleaf-format")?))
        .or_else(|| samples.into_iter().find_map(Sample::format))
}

/// [`look_up`] for a file whose only name is its path in the repository.
pub fn of_tracked(
    git: &Git,
    chosen: Option<&'static Format>,
    path: &[u8],
    content: &[u8],
) -> Option<&'static Format> {
    look_up(
        git,
        chosen,
        Some(path),
        [Sample {
            name: path,
            content,
        }],
    )
}

/// [`look_up`] for a file that the user named, which may lie outside the repository.
pub fn of_named(
    git: &Git,
    chosen: Option<&'static Format>,
    path: &Path,
    content: &[u8],
) -> Option<&'static Format> {
    let name = path.as_os_str().as_encoded_bytes();
    look_up(
        git,
        chosen,
        git.relative(path).as_deref(),
        [Sample { name, content }],
    )
}

impl Sample<'_> {
    fn format(self) -> Option<&'static Format> {
        let path = String::from_utf8_lossy(self.name);
        // In small letters and without an extension, `changelog` is more likely a script.
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        if changelog::FILE_NAMES.contains(&name) {
            return Format::named("text");
        }
        Format::detect(&path, self.content)
    }
}
