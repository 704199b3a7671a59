//! The block between two comment lines that `setup` keeps in an attributes file.
//!
//! Every byte outside the block stays as it is. A new block goes first, so that the file's own
//! lines win.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::{Result, about, files};

const BEGIN: &str = "# redleaf: begin";
const END: &str = "# redleaf: end";
const BOM: &[u8] = b"\xEF\xBB\xBF";
/// Notes on the first line, for `--undo`.
const MADE_FILE: &str = " (made this file)";
const MADE_FOLDER: &str = " (and a folder)";
const ENDED_LINE: &str = " (ended the line above)";

pub struct Block {
    pub path: PathBuf,
    /// Without their line ends. Empty if the file has no block.
    pub lines: Vec<String>,
    note: String,
    /// The file as it was read; `None` if there is none.
    stored: Option<Vec<u8>>,
    bom: bool,
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Block {
    /// A line in the block that is not `generated` is the user's, and moves to just below the
    /// block.
    pub fn read(path: &Path, generated: impl Fn(&str) -> bool) -> Result<Block> {
        let stored = if path.exists() {
            Some(files::read(path)?)
        } else {
            None
        };
        let bytes = stored.as_deref().unwrap_or_default();
        if bytes.contains(&0) {
            return Err(about(
                path.display(),
                "git cannot read attributes in UTF-16; save the file as UTF-8",
            ));
        }
        let mut lines = Vec::new();
        let mut note = None;
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut inside = false;
        // The first release added a second block to a file with CRLF, so there may be several.
        for line in bytes
            .strip_prefix(BOM)
            .unwrap_or(bytes)
            .split_inclusive(|&byte| byte == b'\n')
        {
            let text = String::from_utf8_lossy(line);
            let text = text.trim_start_matches('\u{FEFF}').trim_end();
            if let Some(rest) = text.strip_prefix(BEGIN) {
                inside = true;
                note.get_or_insert_with(String::new).push_str(rest);
            } else if inside && text == END {
                inside = false;
            } else if inside && generated(text) {
                lines.push(text.to_owned());
            } else {
                after.extend_from_slice(line);
            }
            if note.is_none() {
                before.append(&mut after);
            }
        }
        if inside {
            return Err(about(
                path.display(),
                format!("\"{BEGIN}\" has no \"{END}\"; put that line back"),
            ));
        }
        if note.is_none() {
            after = std::mem::take(&mut before);
        }
        // The first release also put its block in front of a byte-order mark, which spoils the line
        // after the block.
        let displaced_bom = before.is_empty() && after.starts_with(BOM);
        if displaced_bom {
            after.drain(..BOM.len());
        }
        let bom = displaced_bom || bytes.starts_with(BOM);
        Ok(Block {
            path: path.to_owned(),
            lines,
            note: note.unwrap_or_default(),
            stored,
            bom,
            before,
            after,
        })
    }

    /// Gives the block these lines, or with none takes it out. Returns whether the file changed.
    pub fn write(&self, lines: &[String]) -> Result<bool> {
        if lines.is_empty() && self.lines.is_empty() {
            return Ok(false);
        }
        let bytes = self.file_with(lines);
        if self.stored.as_ref() == Some(&bytes) {
            return Ok(false);
        }
        let failed = |error| about(self.path.display(), error);
        if bytes.is_empty() && self.note.contains(MADE_FILE) {
            fs::remove_file(&self.path).map_err(failed)?;
            for folder in self
                .path
                .ancestors()
                .skip(1)
                .take(self.note.matches(MADE_FOLDER).count())
            {
                // This fails, as it should, if something else has been put there since.
                _ = fs::remove_dir(folder);
            }
        } else {
            fs::create_dir_all(self.path.parent().unwrap_or(&self.path)).map_err(failed)?;
            files::write_atomically(&self.path, &bytes)?;
        }
        Ok(true)
    }

    fn file_with(&self, lines: &[String]) -> Vec<u8> {
        let mut bytes = [if self.bom { BOM } else { b"" }, &self.before].concat();
        if !lines.is_empty() {
            let first = format!("{BEGIN}{}", self.note_to_write());
            for line in [first.as_str()]
                .into_iter()
                .chain(lines.iter().map(String::as_str))
                .chain([END])
            {
                bytes.extend([line, self.line_end()].concat().bytes());
            }
        } else if self.note.contains(ENDED_LINE) && self.after.is_empty() {
            bytes.pop_if(|byte| *byte == b'\n');
        }
        bytes.extend(&self.after);
        bytes
    }

    fn note_to_write(&self) -> String {
        if self.stored.is_some() {
            return self.note.clone();
        }
        let folders = self
            .path
            .ancestors()
            .skip(1)
            .filter(|folder| *folder != Path::new(""));
        MADE_FILE.to_owned()
            + &MADE_FOLDER.repeat(folders.take_while(|folder| !folder.exists()).count())
    }

    fn line_end(&self) -> &'static str {
        let mut lines = self
            .stored
            .as_deref()
            .unwrap_or_default()
            .split_inclusive(|&byte| byte == b'\n');
        if lines
            .rfind(|line| line.ends_with(b"\n"))
            .is_some_and(|line| line.ends_with(b"\r\n"))
        {
            "\r\n"
        } else {
            "\n"
        }
    }
}
