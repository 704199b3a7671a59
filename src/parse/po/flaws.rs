//! Finds the entries that `msgfmt --check` refuses, so that a merge makes none.

use super::is_header;
use super::syntax::{Field, Role, plural_index};
use crate::parse::scan::run_end;
use crate::span::Span;

/// Looks at the entries of one catalogue in turn.
#[derive(Default)]
pub struct Judge {
    /// How many plural forms the header asks for.
    plurals: Option<usize>,
}

impl Judge {
    /// The entry's last field, if the entry is ill-formed or its translation does not fit.
    pub fn flaw(&mut self, text: &str, fields: &[Field]) -> Option<Span> {
        let last = fields.last()?;
        let is_sound = if !is_well_formed(text, fields) {
            false
        } else if is_header(text, fields) {
            self.plurals = plurals(&last.string(text));
            true
        } else {
            self.fits(text, fields)
        };
        (!is_sound).then(|| last.span())
    }

    /// Whether a translation that is in use has the forms, line ends and placeholders that it
    /// needs.
    fn fits(&self, text: &str, fields: &[Field]) -> bool {
        let flags: Vec<&str> = fields.iter().flat_map(|field| field.flags(text)).collect();
        let forms = || {
            fields
                .iter()
                .filter(|field| field.role == Role::Translation)
        };
        let Some(msgid) = fields.iter().find(|field| field.name(text) == "msgid") else {
            return true;
        };
        let is_filled = |field: &Field| field.rows.iter().any(|row| !row.content.is_empty());
        let is_obsolete = !msgid.rows[0].sign.is_empty();
        if is_obsolete || flags.contains(&"fuzzy") || !forms().take(1).all(is_filled) {
            return true;
        }
        let is_plural = forms().all(|form| form.name(text) != "msgstr");
        if is_plural && self.plurals != Some(forms().count()) {
            return false;
        }
        let has_format = |flag: &&str| flag.ends_with("-format") && !flag.starts_with("no-");
        let is_checked = flags.iter().any(has_format);
        let source = msgid.string(text);
        forms().map(|form| form.string(text)).all(|translation| {
            let has_placeholders = || placeholders(&translation) == placeholders(&source);
            line_ends(&translation) == line_ends(&source)
                && (!is_checked || is_plural || has_placeholders())
        })
    }
}

/// Whether the comments come first, and the strings in their order and all live or all obsolete.
pub fn is_well_formed(text: &str, fields: &[Field]) -> bool {
    let (comments, strings) = fields.split_at(fields.iter().take_while(|f| !f.is_string()).count());
    let before_last = &comments[..comments.len().saturating_sub(1)];
    if fields.iter().any(|field| field.role == Role::Unread)
        || before_last.iter().any(|field| field.role == Role::Previous)
        || !(strings.iter()).all(|field| field.rows[0].sign.len() == strings[0].rows[0].sign.len())
    {
        return false;
    }
    let names: Vec<&str> = strings.iter().map(|field| field.name(text)).collect();
    match names.strip_prefix(&["msgctxt"]).unwrap_or(&names) {
        [] => names.is_empty(),
        ["msgid", "msgstr"] => true,
        ["msgid", "msgid_plural", forms @ ..] => {
            let mut numbered = forms.iter().enumerate();
            !forms.is_empty() && numbered.all(|(index, form)| plural_index(form) == Some(index))
        }
        _ => false,
    }
}

fn plurals(header: &str) -> Option<usize> {
    let (_, rest) = header.split_once("nplurals=")?;
    let rest = rest.trim_start();
    rest[..run_end(rest, 0, |b| b.is_ascii_digit())]
        .parse()
        .ok()
}

/// Whether a string starts with a line end, and whether it ends with one.
fn line_ends(string: &str) -> [bool; 2] {
    [string.starts_with("\\n"), string.ends_with("\\n")]
}

/// What a program fills in, sorted: `%s`, `%(name)d` and `{name}`, without positions and widths.
fn placeholders(string: &str) -> Vec<String> {
    let mut found = Vec::new();
    for rest in string.replace("%%", "").split('%').skip(1) {
        let (name, rest) = match rest.split_once(')') {
            Some(named) if rest.starts_with('(') => named,
            _ => ("", rest),
        };
        let start = run_end(rest, 0, |b| b.is_ascii_digit() || b"$.-+#*' ".contains(&b));
        let end = run_end(rest, start, |b| b"hlLjzt".contains(&b));
        let conversion = rest[end..].chars().take(1);
        found.push(
            name.chars()
                .chain(rest[start..end].chars())
                .chain(conversion)
                .collect(),
        );
    }
    let braced = string.split('{').skip(1);
    found.extend(braced.filter_map(|rest| Some(rest.split_once('}')?.0.to_owned())));
    found.sort_unstable();
    found
}
