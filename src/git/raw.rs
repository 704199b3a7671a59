//! Reads the list of changed files that git writes with `--raw -z --no-abbrev`.

use super::{ChangedFile, Entry};
use crate::span::Pair;

/// Reads a whole list.
pub fn changes(listing: &[u8]) -> Vec<ChangedFile> {
    let mut fields = listing.split(|&byte| byte == 0).map(<[u8]>::to_vec);
    std::iter::from_fn(|| change(&fields.next()?, &mut fields)).collect()
}

/// Whether a field starts a record. In a log, a line end comes before a commit's first.
pub fn is_header(field: &[u8]) -> bool {
    field.trim_ascii_start().starts_with(b":")
}

/// Reads one record: the `header`, which is `:old-mode new-mode old-id new-id status`, and from
/// `paths` its path. A rename and a copy have two.
pub fn change(header: &[u8], paths: &mut impl Iterator<Item = Vec<u8>>) -> Option<ChangedFile> {
    let header = str::from_utf8(header)
        .ok()?
        .trim_start()
        .strip_prefix(':')?;
    let [old_mode, new_mode, old_id, new_id, status] = Vec::from_iter(header.split(' '))[..] else {
        return None;
    };
    let old_path = paths.next()?;
    let new_path = if status.starts_with(['R', 'C']) {
        paths.next()?
    } else {
        old_path.clone()
    };
    let entries = Pair::new(
        entry(old_mode, old_id, old_path),
        entry(new_mode, new_id, new_path),
    );
    Some(ChangedFile {
        // The mode 0 stands for an absent version, but an unmerged file has it too.
        entries: entries.map(|entry| entry.filter(|entry| entry.mode != 0 || status == "U")),
        status: status.to_owned(),
    })
}

/// Git gives an id of zeros to a file that has to be read from the work tree.
pub fn entry(mode: &str, id: &str, path: Vec<u8>) -> Option<Entry> {
    let has_id = id.bytes().any(|digit| digit != b'0');
    Some(Entry {
        path,
        mode: u32::from_str_radix(mode, 8).ok()?,
        id: has_id.then(|| id.to_owned()),
    })
}
