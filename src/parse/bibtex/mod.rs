//! BibTeX and BibLaTeX: entries by key and fields by name, both in any order.
//!
//! What a reference manager rewrites is layout: blanks, commas, the case of names, and whether a
//! value has braces or quotes around it. Braces within a value are text, as they protect capitals.

mod names;
pub mod reading;
mod syntax;

use super::records::{Records, Rule};
use super::scan::{line_at, lines, parts, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Family, Kind, NodeId, Property, Tree, UnknownSigns};
use names::Names;
use syntax::{Entry, Field, Member, Piece};

pub static RECORDS: Records = Records {
    ignores_case: true,
    frame: ["@misc{key,\n", "\n}"],
    ..Records::new(rule, key)
};

/// The fields that say where something is. Their blanks count one by one.
const ADDRESSES: [&str; 6] = ["url", "doi", "eprint", "file", "pdf", "urlraw"];
/// The fields that name other entries.
const CROSS_REFERENCES: [&str; 5] = ["crossref", "xref", "xdata", "related", "entryset"];
/// The fields of which half from each side would be a value that nobody wrote.
const NUMBERS: [&str; 9] = [
    "year", "month", "date", "urldate", "volume", "number", "pages", "isbn", "issn",
];

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Collapsed);
    builder.set_unknown_signs(UnknownSigns::None);
    builder.set(Property::SpacedBreaks);
    let mut reader = Reader {
        builder,
        text,
        names: Names::default(),
    };
    let mut limit = 0;
    loop {
        let at = run_end(text, reader.builder.at(), is_blank);
        if at == text.len() || reader.builder.failed() {
            break;
        }
        if limit <= at {
            limit = next_entry(text, at);
        }
        reader.block(&text[..limit], at);
    }
    reader.names.finish(reader.builder);
}

/// Where the first entry starts that opens a later line, or else where the text ends.
fn next_entry(text: &str, at: usize) -> usize {
    let mut starts = lines(text, at).skip(1).map(|line| line.content.start());
    starts
        .find(|&start| text[start..].starts_with('@') && syntax::kind_at(text, start).is_some())
        .unwrap_or(text.len())
}

struct Reader<'b, 't> {
    builder: &'b mut Builder,
    text: &'t str,
    names: Names,
}

impl Reader<'_, '_> {
    /// Adds what starts at `at`, and ends within `text`.
    fn block(&mut self, text: &str, at: usize) {
        let rest = Span::new(at, text.len()).trimmed(text);
        let Some(kind) = syntax::kind_at(text, at) else {
            return self.comment(free_text(text, at));
        };
        if kind.of(text).eq_ignore_ascii_case("comment") {
            let opener = run_end(text, kind.end(), is_blank);
            let end = syntax::group_end(text, opener).unwrap_or(rest.end());
            return self.comment(Span::new(at, end));
        }
        match syntax::entry(text, at) {
            Some(entry) => self.entry(at, &entry),
            None => {
                self.builder.open_named(Kind::Code, "unread", at);
                self.builder.enclose(rest, Kind::Verbatim, rest);
                self.builder.unbalanced(Span::new(at, kind.end()));
            }
        }
    }

    /// Other programs keep their settings in comments, so the lines count.
    fn comment(&mut self, span: Span) {
        let depth = self
            .builder
            .open_named(Kind::Block, "comment", span.start());
        self.builder.open(Kind::Comment, span.start());
        self.builder.leaf_with(Kind::Prose, span, Blanks::Lines);
        self.builder.close_to(depth);
    }

    fn entry(&mut self, start: usize, entry: &Entry) {
        let name = match entry.key {
            Some(_) => "entry".to_owned(),
            None => entry.kind.of(self.text).to_ascii_lowercase(),
        };
        let depth = self.builder.open_named(Kind::Block, &name, start);
        self.builder.set_blanks(Blanks::Free);
        self.builder.set(Property::Spaceless);
        self.builder.leaf(Kind::Markup, start, start + 1);
        self.builder.synonym(entry.kind);
        self.builder.synonym(entry.opener);
        if let Some(key) = entry.key {
            self.key(start, key);
        }
        let names = field_names(self.text, entry);
        // Of two fields with one name, the first holds.
        if names.windows(2).all(|pair| pair[0] != pair[1]) {
            self.builder.set(Property::Unordered);
        }
        for member in &entry.members {
            match member {
                &Member::Comma(comma) => self.builder.filler(comma),
                &Member::MissingComma(blanks) => {
                    // Markup, so that these blanks do not read as those around a comma do.
                    self.builder
                        .leaf(Kind::Markup, blanks.start(), blanks.end());
                    self.builder.unbalanced(entry.kind);
                }
                &Member::Comment(comment) => self.comment(comment),
                Member::Field(field) => self.field(field, name == "string"),
            }
        }
        match entry.closer {
            Some(closer) => {
                self.builder.synonym(closer);
                self.builder.mark_paired();
            }
            None => self.builder.unbalanced(entry.opener),
        }
        self.builder.close_to(depth);
        self.builder.end_headings_from(start);
    }

    /// The key also serves as a heading, so that a change is told with the entry that it is in.
    fn key(&mut self, start: usize, key: Span) {
        let builder = &mut *self.builder;
        builder.leaf(Kind::Value, key.start(), key.end());
        builder.key(builder.current(), key);
        builder.define(Family::Link, key);
        builder.heading(1, start, key);
        // Of two entries with one key the first holds, so the second has a place.
        if self.names.define_entry(key.of(self.text)) {
            builder.set(Property::Entry);
        }
    }

    fn field(&mut self, field: &Field, defines_string: bool) {
        let name = field.name.of(self.text).to_ascii_lowercase();
        let (label, start) = match field.name.is_empty() {
            true => ("value", field.pieces[0].whole().start()),
            false => (name.as_str(), field.name.start()),
        };
        if defines_string {
            self.builder.key(self.builder.current(), field.name);
            self.builder.define(Family::Substitution, field.name);
            self.names.define_string(&name);
        }
        let depth = self.builder.open_named(Kind::Block, label, start);
        self.builder.set(Property::Entry);
        self.builder.set(Property::Spaceless);
        let is_address = !defines_string && ADDRESSES.contains(&label);
        let is_reference = !defines_string && CROSS_REFERENCES.contains(&label);
        if is_address || is_reference {
            self.builder.set(Property::HoldsTarget);
        }
        self.builder.synonym(field.name);
        // The blanks at the ends of a piece are lost only if nothing is joined to it.
        let is_whole = field.pieces.len() == 1 && !defines_string && !field.name.is_empty();
        for &piece in &field.pieces {
            self.piece(piece, is_address || is_reference, is_whole);
        }
        if is_reference && let [Piece::Delimited(_)] = field.pieces[..] {
            self.cross_references(field.pieces[0].inner(), label == "crossref");
        }
        self.builder.close_to(depth);
    }

    fn piece(&mut self, piece: Piece, is_value: bool, is_whole: bool) {
        let (whole, inner) = (piece.whole(), piece.inner());
        let opener = Span::new(whole.start(), inner.start());
        let closer = Span::new(inner.end(), whole.end());
        let is_number = inner.of(self.text).bytes().all(|b| b.is_ascii_digit());
        let (kind, blanks) = match is_value {
            true => (Kind::Value, Blanks::Spaces),
            false => (Kind::Prose, Blanks::Collapsed),
        };
        self.builder.fill(whole.start());
        if is_number && !inner.is_empty() {
            self.builder.filler(opener);
            self.builder.leaf(kind, inner.start(), inner.end());
            self.builder.filler(closer);
        } else if opener.is_empty() {
            self.builder
                .enclosed(Kind::Literal, whole, Kind::Value, whole);
            self.builder.cite(Family::Substitution, whole);
            self.names.use_string(whole.of(self.text), whole);
        } else if is_whole {
            self.builder.synonym(opener);
            self.builder
                .leaf_with(kind, inner.trimmed(self.text), blanks);
            self.builder.synonym(closer);
        } else {
            self.builder.open(Kind::Inline, whole.start());
            self.builder.set_blanks(Blanks::Collapsed);
            self.builder.synonym(opener);
            self.builder.leaf_with(kind, inner, blanks);
            self.builder.synonym(closer);
            self.builder.close();
        }
    }

    fn cross_references(&mut self, keys: Span, must_follow: bool) {
        for key in parts(self.text, keys, |b| b == b',') {
            self.builder.cite(Family::Link, key);
            if must_follow {
                self.names.refer_to(key.of(self.text).trim(), key);
            }
        }
    }
}

/// The text outside entries that starts at `at`: up to an empty line, or to an entry that no `%`
/// stands before on its line.
fn free_text(text: &str, at: usize) -> Span {
    let mut end = at;
    loop {
        let rest = &text.as_bytes()[end..];
        let Some(found) = memchr::memchr3(b'\n', b'%', b'@', rest) else {
            return Span::new(at, text.len()).trimmed(text);
        };
        end += found;
        match rest[found] {
            b'%' => end = line_at(text, end).content.end(),
            b'@' if syntax::kind_at(text, end).is_none() => end += 1,
            b'\n' if !starts_empty_line(&text[end + 1..]) => end += 1,
            _ => return Span::new(at, end).trimmed(text),
        }
    }
}

fn starts_empty_line(text: &str) -> bool {
    text.trim_start_matches([' ', '\t', '\r']).starts_with('\n')
}

/// In lower case, and sorted.
fn field_names(text: &str, entry: &Entry) -> Vec<String> {
    let mut names = Vec::new();
    for member in &entry.members {
        if let Member::Field(field) = member {
            names.push(field.name.of(text).to_ascii_lowercase());
        }
    }
    names.sort_unstable();
    names
}

fn rule(tree: &Tree, id: NodeId) -> Rule {
    let is_field = tree[id].depth > 1;
    match tree.name(id) {
        _ if id == NodeId::ROOT => Rule::Group,
        "entry" if !is_field => Rule::Record,
        name if is_field && NUMBERS.contains(&name) => Rule::Value,
        _ => Rule::Text,
    }
}

fn key(tree: &Tree, id: NodeId) -> Option<String> {
    let mut children = tree.children(id);
    match tree.name(id) {
        name if tree.has(id, Property::Entry) && tree[id].depth > 1 => Some(name.to_owned()),
        "entry" => {
            let key = children.find(|&child| tree[child].kind == Kind::Value)?;
            Some(tree.text_of(key).to_owned())
        }
        "string" => {
            let field = children.find(|&child| tree.has(child, Property::Entry))?;
            Some(format!("@{}", tree.name(field)))
        }
        _ => None,
    }
}
