//! Converts between a file's `working-tree-encoding` and the UTF-8 that git stores.
//!
//! Git does the converting. Its iconv knows more encodings than the web's standard does, and maps
//! some characters otherwise, such as the wave dash of Shift_JIS. Only its own result is sure to
//! match the blobs.

use super::scratch::Scratch;
use super::{GitError, Result};

/// The bytes that `git add` would store for a file in this encoding.
pub fn to_repository(bytes: &[u8], encoding: &str) -> Result<Vec<u8>> {
    let scratch = converting(encoding)?;
    scratch.git(&["cat-file", "blob", &store(&scratch, bytes, "--filters")?])
}

/// The bytes that a checkout would write. It is an error if git would not read them back as they
/// were.
pub fn to_working_tree(bytes: &[u8], encoding: &str) -> Result<Vec<u8>> {
    let scratch = converting(encoding)?;
    let id = store(&scratch, bytes, "--no-filters")?;
    // Git writes the UTF-8 itself, and still succeeds, if it cannot convert.
    let converted = scratch.git(&["cat-file", "--filters", "--path=file", &id])?;
    if store(&scratch, &converted, "--filters").is_ok_and(|again| again == id) {
        Ok(converted)
    } else {
        Err(GitError(format!(
            "its working-tree-encoding, {encoding}, cannot hold the text"
        )))
    }
}

fn converting(encoding: &str) -> Result<Scratch> {
    let scratch = Scratch::new()?;
    let line = format!("* working-tree-encoding={encoding} -text -ident -filter\n");
    scratch.write(".git/info/attributes", line.as_bytes())?;
    Ok(scratch)
}

/// Stores a blob, with or without converting it, and returns its id.
fn store(scratch: &Scratch, bytes: &[u8], filters: &str) -> Result<String> {
    scratch.write("file", bytes)?;
    let id = scratch.git(&[
        "-c",
        "core.checkRoundtripEncoding=",
        "hash-object",
        "-w",
        filters,
        "file",
    ])?;
    Ok(String::from_utf8_lossy(&id).trim_end().to_owned())
}
