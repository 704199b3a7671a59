//! The zip archive of a Word file: its parts, and the relationships between them.
//!
//! An entry's name is only ever a key. Nothing is written to disk, and nothing that a relationship
//! points to outside the archive is opened.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::xml::{self, Element};
use crate::container::Unreadable;
use crate::limits::{ARCHIVE_ENTRIES, UNPACKED_BYTES};

pub const CONTENT_TYPES: &str = "[Content_Types].xml";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/package/2006/relationships";
pub const RELATIONSHIPS_TYPE: &str = "application/vnd.openxmlformats-package.relationships+xml";
/// The address of a relationship's kind and the content type of a part start so, and end in a role.
pub const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/";
pub const WORD_TYPES: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml.";

/// How an OLE compound file starts. Word keeps an encrypted document in one, and so did its old
/// format.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
/// A lock file starts with the length of its owner's name, which has this many bytes at most.
const LOCK_NAME_BYTES: u8 = 54;
/// Word's lock files have 162 bytes, and those of the other Office programs 165.
const LOCK_FILE_BYTES: usize = 165;
/// Each entry of an archive's directory starts with these bytes.
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
/// The next level takes twice as long, and saves a tenth.
const COMPRESSION_LEVEL: i64 = 3;

pub struct Package<'s> {
    stored: &'s [u8],
    /// By name, without a leading slash.
    parts: BTreeMap<String, Vec<u8>>,
}

#[derive(Clone, Debug)]
pub struct Relationship {
    pub id: String,
    /// An address, whose last step says what the target is.
    pub kind: String,
    /// The name of a part, or else an address as it is written.
    pub target: String,
    pub is_external: bool,
}

/// The parts that a new package has otherwise than an old one. `None` removes a part.
pub type Changes = BTreeMap<String, Option<Vec<u8>>>;

impl<'s> Package<'s> {
    /// Unpacks every part. The limits are checked before the first is.
    pub fn open(stored: &'s [u8]) -> Result<Package<'s>, Unreadable> {
        if !stored.starts_with(b"PK") {
            return Err(Unreadable::new(what_else(stored)));
        }
        let mut entries = memchr::memmem::find_iter(stored, DIRECTORY_ENTRY);
        if entries.nth(ARCHIVE_ENTRIES).is_some() {
            let cause = format!("the archive has more than {ARCHIVE_ENTRIES} entries");
            return Err(Unreadable::new(cause));
        }
        let mut archive = archive(stored)?;
        check_entries(&mut archive)?;
        let mut parts = BTreeMap::new();
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index).map_err(damaged)?;
            let name = part_name(&entry.name().map_err(damaged)?);
            // The size was checked, and so must be true.
            let size = entry.size();
            let mut bytes = Vec::with_capacity(size as usize);
            let read = entry.by_ref().take(size + 1).read_to_end(&mut bytes);
            if read.map_err(damaged)? as u64 != size {
                return Err(damaged(format!("{name} has another size than it claims")));
            }
            if !name.ends_with('/') {
                parts.insert(name, bytes);
            }
        }
        Ok(Package { stored, parts })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parts.keys().map(String::as_str)
    }

    pub fn bytes(&self, name: &str) -> Option<&[u8]> {
        self.parts.get(name).map(Vec::as_slice)
    }

    pub fn xml(&self, name: &str) -> Result<Element, Unreadable> {
        let missing = || Unreadable::new(format!("the part {name} is missing"));
        xml::parse(self.bytes(name).ok_or_else(missing)?)
            .map_err(|cause| Unreadable::new(format!("the part {name} cannot be read: {cause}")))
    }

    /// Where a part points. The package's own relationships are those of the empty name.
    pub fn relationships(&self, part: &str) -> Result<Vec<Relationship>, Unreadable> {
        let name = relationships_name(part);
        if self.bytes(&name).is_none() {
            return Ok(Vec::new());
        }
        let list = self.xml(&name)?;
        let entries = list.children_named("Relationship");
        Ok(entries
            .map(|entry| Relationship::read(entry, part))
            .collect())
    }

    /// The package with some parts changed. The other entries are copied as they are stored.
    pub fn with_changes(&self, mut changes: Changes) -> Result<Vec<u8>, Unreadable> {
        let mut archive = archive(self.stored)?;
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(damaged)?;
            let name = part_name(&entry.name().map_err(damaged)?);
            match changes.remove(&name) {
                None => writer.raw_copy_file(entry).map_err(damaged)?,
                Some(Some(bytes)) => add_entry(&mut writer, &name, &bytes)?,
                Some(None) => {}
            }
        }
        for (name, bytes) in &changes {
            if let Some(bytes) = bytes {
                add_entry(&mut writer, name, bytes)?;
            }
        }
        Ok(writer.finish().map_err(damaged)?.into_inner())
    }
}

/// A new package of these parts, in this order.
pub fn pack(parts: &[(String, Vec<u8>)]) -> Result<Vec<u8>, Unreadable> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        add_entry(&mut writer, name, bytes)?;
    }
    Ok(writer.finish().map_err(damaged)?.into_inner())
}

impl Relationship {
    fn read(entry: &Element, source: &str) -> Relationship {
        let [id, kind, target] = ["Id", "Type", "Target"].map(|name| entry.get(name).unwrap_or(""));
        let is_external = entry.get("TargetMode") == Some("External") || target.starts_with('#');
        Relationship {
            id: id.to_owned(),
            kind: kind.to_owned(),
            target: if is_external {
                target.to_owned()
            } else {
                resolved(source, target)
            },
            is_external,
        }
    }

    /// Its entry among the relationships of `source`.
    fn entry(&self, source: &str) -> Element {
        let entry = Element::new("Relationship")
            .with("Id", &self.id)
            .with("Type", &self.kind);
        if self.is_external {
            let entry = entry.with("Target", &self.target);
            return entry.with("TargetMode", "External");
        }
        match self.target.strip_prefix(folder_of(source)) {
            Some(relative) => entry.with("Target", relative),
            None => entry.with("Target", format!("/{}", self.target)),
        }
    }

    /// What the target is, such as `footnotes` or `image`.
    pub fn role(&self) -> &str {
        self.kind.rsplit('/').next().unwrap_or_default()
    }
}

/// The name and the content of the part that lists the relationships of `source`.
pub fn relationships_part(source: &str, list: &[Relationship]) -> (String, Vec<u8>) {
    let entries = list.iter().map(|relationship| relationship.entry(source));
    let root = Element::new("Relationships").with("xmlns", RELATIONSHIPS);
    (relationships_name(source), root.holding(entries).to_part())
}

/// The name of the part that lists a part's relationships.
pub fn relationships_name(part: &str) -> String {
    let folder = folder_of(part);
    format!("{folder}_rels/{}.rels", &part[folder.len()..])
}

/// With its final slash, unless it is the top.
pub fn folder_of(part: &str) -> &str {
    &part[..part.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The name of the part that `source` calls `target`.
fn resolved(source: &str, target: &str) -> String {
    let start = if target.starts_with('/') {
        ""
    } else {
        folder_of(source)
    };
    let mut steps = Vec::new();
    for step in start.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

/// Some archivers write backslashes.
fn part_name(entry: &str) -> String {
    entry.replace('\\', "/").trim_start_matches('/').to_owned()
}

fn archive(stored: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, Unreadable> {
    ZipArchive::new(Cursor::new(stored))
        .map_err(|_| Unreadable::new("the archive is truncated, or its directory is damaged"))
}

fn check_entries(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Unreadable> {
    let mut total = 0_u64;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        if entry.encrypted() {
            return Err(Unreadable::new("the archive is encrypted"));
        }
        total = total.saturating_add(entry.size());
    }
    if total > UNPACKED_BYTES as u64 {
        let cause = format!("it unpacks to more than {} MiB", UNPACKED_BYTES >> 20);
        return Err(Unreadable::new(cause));
    }
    Ok(())
}

/// Entries get no time, so that one input always gives one output.
fn add_entry(
    writer: &mut ZipWriter<Cursor<Vec<u8>>>,
    name: &str,
    bytes: &[u8],
) -> Result<(), Unreadable> {
    let options = SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(COMPRESSION_LEVEL));
    writer.start_file(name, options).map_err(damaged)?;
    writer.write_all(bytes).map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Unreadable {
    Unreadable::new(format!("the archive is damaged: {cause}"))
}

/// What a file is that is no archive.
fn what_else(stored: &[u8]) -> &'static str {
    let is_lock = stored.len() <= LOCK_FILE_BYTES
        && stored
            .first()
            .is_some_and(|&first| first <= LOCK_NAME_BYTES)
        && stored
            .iter()
            .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    if stored.starts_with(COMPOUND_FILE) {
        "it is encrypted with a password, or in the old .doc format"
    } else if is_lock {
        "it is the lock file that Word keeps beside an open document"
    } else if stored.starts_with(b"version https://git-lfs") {
        "it is a Git LFS pointer, not the document"
    } else {
        "it is not a zip archive"
    }
}
