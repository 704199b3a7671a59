//! Puts a file's text in place of the command that takes it in, so that TeX finds the same blanks
//! and the same ends of paragraphs.
//!
//! TeX starts a file on a new line and ends its last line, and then goes on in the middle of the
//! command's line. One thing is not kept: where that gives two blanks in a row, this gives one.

use crate::parse::includes::Scope;
use crate::parse::latex::names::{self, Command};
use crate::parse::scan::{line_at, run_end};
use crate::parse::{build, latex};
use crate::tree::Kind;

const SPACES: [char; 2] = [' ', '\t'];
/// How far back the last line of text is looked for, so that the work stays linear.
const MOST_COMMENT_LINES: usize = 200;

pub fn splice(out: &mut String, included: &str, following: &str, scope: &Scope) -> usize {
    let mut text = included.to_owned();
    if text.is_empty() {
        text.push('%');
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let line = line_at(following, 0);
    let has_blank = line.is_blank() || following.starts_with(SPACES);
    if scope.is_local {
        text = format!("\\begingroup\n{text}");
    }
    if scope.has_own_pages {
        text = format!("\\clearpage\n{text}");
    }
    *out += &continuing(out, &text);
    if scope.has_own_pages {
        *out += "\\clearpage\n";
    } else if has_blank && !scope.takes_blank && !(scope.in_table && line.is_blank()) {
        end_with_blank(out, following);
    }
    if scope.is_local {
        *out += "\\endgroup\n";
    }
    if line.is_blank() {
        line.next
    } else {
        following.len() - following.trim_start_matches(SPACES).len()
    }
}

/// A file's text as it has to be written after `before`, which may end in the middle of a line.
fn continuing(before: &str, text: &str) -> String {
    let solid = before.trim_end_matches(SPACES);
    if solid.is_empty() || solid.ends_with('\n') {
        text.to_owned()
    } else if line_at(text, 0).is_blank() {
        format!("\n{text}")
    } else if final_command(before).is_some() {
        format!(" {text}")
    } else {
        text.trim_start_matches(SPACES).to_owned()
    }
}

/// Gives a text the blank that followed its command, if a comment or a command at its end would
/// swallow its own.
fn end_with_blank(text: &mut String, following: &str) {
    let mut start = text.len();
    for line in text.split_inclusive('\n').rev().take(MOST_COMMENT_LINES) {
        start -= line.len();
        let comment = comment_start(line);
        let code = &line[..comment.unwrap_or(line.len())];
        if comment.is_some() && code.trim().is_empty() && start > 0 {
            continue;
        }
        let end = start + code.trim_end().len();
        match final_command(code.trim_end()) {
            Some(last) if is_running_text(last) && goes_on(following) => {
                text.insert_str(end, "\\space")
            }
            None if comment.is_some() && !code.ends_with(SPACES) => text.insert(end, ' '),
            _ => {}
        }
        return;
    }
}

/// Where a line's comment starts. The reader knows the `%` of an address or of inline code.
fn comment_start(line: &str) -> Option<usize> {
    let first = line.find('%')?;
    if line[..first].trim().is_empty() {
        return Some(first);
    }
    let tree = build(line, latex::parse).ok()?;
    let comment = tree.ids().find(|&id| tree[id].kind == Kind::Comment)?;
    Some(tree[comment].span.start())
}

/// The name of the command that a text ends with.
pub fn final_command(text: &str) -> Option<&str> {
    let rest = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let backslashes = rest.len() - rest.trim_end_matches('\\').len();
    (rest.len() < text.len() && backslashes % 2 == 1).then(|| &text[rest.len()..])
}

/// Whether the paragraph goes on in the text after a command.
fn goes_on(following: &str) -> bool {
    let rest = following.trim_start();
    let blanks = &following[..following.len() - rest.len()];
    let name = rest.strip_prefix('\\').unwrap_or_default();
    let name = &name[..run_end(name, 0, |b| b.is_ascii_alphabetic())];
    !rest.is_empty() && blanks.matches('\n').count() < 2 && is_running_text(name)
}

/// Whether a blank beside this command may be seen.
fn is_running_text(command: &str) -> bool {
    let is_structure = matches!(
        names::command(command),
        Command::Begin | Command::End | Command::Heading(_) | Command::Item | Command::Rule
    );
    !is_structure && !matches!(command, "par" | "newpage" | "clearpage" | "endgroup")
}
