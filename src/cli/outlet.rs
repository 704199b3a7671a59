//! Where the output of `diff`, `show` and `log` goes: to the file of `-o`, or else to the pager.

use std::fs;
use std::path::{Path, PathBuf};

use super::pager::Pager;
use super::session::Plan;
use super::{Result, about, files, say};
use crate::git::Config;
use crate::render::{Output, page};

pub struct Outlet<'p> {
    plan: &'p Plan,
    pager: Pager,
    /// What has to be whole before it is written: a page, or all that goes to a file.
    held: Vec<u8>,
    /// What a page says of all that is written to it.
    pub summary: page::Summary,
}

impl<'p> Outlet<'p> {
    /// Starts the pager that git has for `command`, if one is `wanted` and the plan allows it.
    pub fn open(plan: &'p Plan, config: &Config, command: &str, wanted: bool) -> Outlet<'p> {
        Outlet {
            plan,
            pager: Pager::start(config, command, wanted && plan.pager),
            held: Vec::new(),
            summary: page::Summary::default(),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.plan.file.is_none() && self.plan.render.output != Output::Html {
            return self.pager.write(bytes);
        }
        self.held.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes an output that is whole as it is.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        match &self.plan.file {
            None => self.pager.write(bytes),
            Some(file) => files::write_atomically(&file.path, bytes),
        }
    }

    /// Writes what was held back. `title` is for a page. The output of a `troubled` run lacks a
    /// file, and never replaces an earlier one.
    pub fn finish(mut self, title: &str, troubled: bool) -> Result<()> {
        if self.plan.render.output == Output::Html {
            self.held = page::whole(title, &self.summary, &self.held);
        }
        if let Some(file) = &self.plan.file
            && troubled
            && has_content(&file.path)
        {
            say(about(file.path.display(), "left as it was"));
            return Ok(());
        }
        let held = std::mem::take(&mut self.held);
        self.finish_with(&held)
    }
}

pub fn has_content(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| metadata.len() > 0)
}

/// The file that `-o` names.
#[derive(Clone)]
pub struct OutputFile {
    path: PathBuf,
    /// The plain file that would be replaced, with all links followed.
    replaced: Option<PathBuf>,
}

impl OutputFile {
    /// `None` for `-`, which is standard output.
    pub fn named(path: &Path) -> Option<OutputFile> {
        (path != Path::new("-")).then(|| OutputFile {
            path: path.to_owned(),
            replaced: path.canonicalize().ok().filter(|real| real.is_file()),
        })
    }

    /// The output that the file's extension asks for.
    pub fn output_by_name(&self) -> Option<Output> {
        match self.path.extension()?.to_ascii_lowercase().to_str()? {
            "html" | "htm" => Some(Output::Html),
            "docx" => Some(Output::Docx),
            _ => None,
        }
    }

    /// Fails if writing here would replace `input`.
    pub fn spare(&self, input: &Path) -> Result<()> {
        let input = if files::is_standard_input(input) {
            Path::new("/dev/stdin")
        } else {
            input
        };
        if self.replaced.is_some() && input.canonicalize().ok() == self.replaced {
            let cause = "is one of the files compared; name another for the output";
            return Err(about(self.path.display(), cause));
        }
        Ok(())
    }
}
