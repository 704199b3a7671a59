//! What the tags of the notation say, what is left unsaid, and how signs are escaped.

use foldhash::HashSet;

use super::definitions::{Outline, heading_level};
use super::labels;
use super::properties::Property;
use super::story::{Content, Detail, Format, Kind, Label, Place, Shell, Unit, View};

/// How many digits of a key an exact tag has.
pub const KEY_DIGITS: usize = 16;
/// The characters that may have to be escaped in text.
pub const SIGNS: [char; 7] = ['<', '&', '|', '#', '•', '\n', '\r'];

/// The formats that have a tag of their own.
pub const SHORT_TAGS: [(&str, &str); 6] = [
    ("bold", "b"),
    ("italic", "i"),
    ("underline", "u"),
    ("strike", "s"),
    ("subscript", "sub"),
    ("superscript", "sup"),
];

/// What the spelling depends on at one place of a document.
#[derive(Clone, Copy)]
pub struct Spelling<'d> {
    pub view: View,
    /// The names of the bookmarks that links and fields point to.
    pub targets: &'d HashSet<String>,
    pub default_style: &'d str,
    /// The style that goes without saying here, as "footnote text" does in a footnote.
    pub paragraph_style: &'d str,
    pub is_in_link: bool,
    pub is_in_table: bool,
    pub has_complex_script: bool,
}

impl Spelling<'_> {
    pub fn enter(&mut self, shell: &Shell) {
        self.is_in_table |= shell.kind == Kind::Table;
        self.is_in_link = matches!(shell.label.name, "link" | "field");
        self.paragraph_style = match shell.label.name {
            "footnote" => "footnote text",
            "endnote" => "endnote text",
            "comment" => "annotation text",
            name @ ("header" | "footer") => name,
            "cell" | "box" => self.default_style,
            _ => self.paragraph_style,
        };
    }

    /// Whether a unit is not written.
    pub fn is_silent(&self, unit: &Unit) -> bool {
        match (self.view, unit.label().map(|label| label.name)) {
            (View::Accepted, Some("commented")) => false,
            (View::Accepted, Some("bookmark")) => {
                let name = unit.element().and_then(|own| own.get("w:name"));
                !name.is_some_and(|name| self.targets.contains(name))
            }
            (View::Accepted, Some(labels::OWN_MARK)) => true,
            _ => unit.is_passenger(),
        }
    }

    pub fn of_label(&self, label: &Label) -> Vec<Detail> {
        match self.view {
            View::Accepted => label.details.clone(),
            View::Exact => vec![Detail::new("key", exact_key(label))],
        }
    }

    /// The format of the run that a unit stands in.
    pub fn of_run(&self, unit: &Unit) -> Vec<Detail> {
        if !takes_format_of_run(unit) {
            return Vec::new();
        }
        if self.view == View::Exact {
            return exact_details(&unit.format);
        }
        let mut details = self.seen(unit.format.properties.list.iter());
        let implied = match unit.label().map(|label| label.name) {
            Some("footnote") => "footnote reference",
            Some("endnote") => "endnote reference",
            Some("comment") => "annotation reference",
            _ if self.is_in_link => "Hyperlink",
            _ => return details,
        };
        details
            .retain(|detail| detail.name != "style" || !detail.value.eq_ignore_ascii_case(implied));
        details
    }

    pub fn of_paragraph(
        &self,
        format: &Format,
        outline: Option<Outline>,
        is_empty: bool,
    ) -> Vec<Detail> {
        if self.view == View::Exact {
            return exact_details(format);
        }
        let properties = &format.properties;
        let others = properties
            .list
            .iter()
            .filter(|own| !matches!(&*own.element.name, "w:rPr" | "w:pStyle"));
        let mut details = self.seen(others);
        let style = properties.get("w:pStyle").and_then(|own| own.get("w:val"));
        let style = style.unwrap_or(self.default_style);
        let is_item = matches!(outline, Some(Outline::Bullet(_) | Outline::Number(_)));
        let is_implied = match outline {
            Some(Outline::Heading(level)) => heading_level(style) == Some(level),
            _ if is_item => style == "List Paragraph",
            _ => style.eq_ignore_ascii_case(self.paragraph_style),
        };
        if !is_implied && !style.is_empty() {
            details.insert(0, Detail::new("style", style));
        }
        // The mark's own format shows only in a bullet or a number, and in an empty line's height.
        if let Some(mark) = properties.get("w:rPr").filter(|_| is_item || is_empty) {
            let own: Vec<Property> = mark.children.iter().cloned().map(Property::new).collect();
            let seen = self.seen(own.iter());
            details.extend((!seen.is_empty()).then(|| Detail::new("mark", listed(&seen))));
        }
        details
    }

    /// Adds a text. One that is a single sign is escaped if it would read as syntax.
    pub fn push_unit(&self, out: &mut String, text: &str, is_first: bool, later: &[Unit]) {
        let is_syntax = match text {
            "<" | "&" | "|" | "#" | "•" if self.view == View::Exact => true,
            "<" => {
                following(later).starts_with(|c: char| c.is_ascii_alphabetic() || "/¶".contains(c))
            }
            "&" => {
                let next = following(later);
                ["#", "lt;", "gt;", "amp;", "quot;", "apos;"]
                    .iter()
                    .any(|own| next.starts_with(own))
            }
            "|" => self.is_in_table,
            "#" | "•" => is_first,
            _ => text == "\n" || text == "\r",
        };
        match text.chars().next() {
            Some(sign) if is_syntax => push_reference(out, sign),
            _ => out.push_str(text),
        }
    }

    fn seen<'p>(&self, properties: impl Iterator<Item = &'p Property>) -> Vec<Detail> {
        let seen = properties.filter(|property| {
            !property.is_unseen() && (self.has_complex_script || !property.is_for_complex_scripts())
        });
        sorted(seen.map(|property| property.detail.clone()).collect())
    }
}

/// Whether the tags around a unit say what its format is.
pub fn takes_format_of_run(unit: &Unit) -> bool {
    match &unit.content {
        Content::Text(_) => true,
        Content::Mark => false,
        Content::Object(object) => matches!(object.place, Place::InRun | Place::InParagraph),
        Content::Nest(nest) => {
            matches!(nest.shell.kind, Kind::Note | Kind::Comment | Kind::Drawing)
        }
    }
}

/// All that a format says, its tracked changes too.
pub fn exact_details(format: &Format) -> Vec<Detail> {
    let properties = format.properties.list.iter();
    let mut details = sorted(properties.map(|own| own.detail.clone()).collect());
    details.extend(labels::of_revisions(format));
    details
}

pub fn exact_key(label: &Label) -> &str {
    &label.key[..KEY_DIGITS.min(label.key.len())]
}

/// The name and the attributes of the tag for a run's format.
pub fn format_tag(details: &[Detail], view: View) -> (&'static str, &[Detail]) {
    if let ([only], View::Accepted) = (details, view)
        && only.value.is_empty()
        && let Some((_, tag)) = SHORT_TAGS.iter().find(|(name, _)| *name == only.name)
    {
        return (tag, &[]);
    }
    ("text", details)
}

/// Details as one value, as in `bold, size 12`.
pub fn listed(details: &[Detail]) -> String {
    let parts = details
        .iter()
        .map(|own| format!("{} {}", own.name, own.value));
    let parts: Vec<String> = parts.map(|part| part.trim_end().to_owned()).collect();
    parts.join(", ")
}

pub fn push_tag(out: &mut String, name: &str, details: &[Detail], is_void: bool) {
    out.extend(["<", name]);
    for Detail { name, value } in details {
        out.extend([" ", name]);
        if value.is_empty() {
            continue;
        }
        let is_bare = value
            .chars()
            .all(|c| c.is_alphanumeric() || "._".contains(c));
        let quote = if is_bare { "" } else { "\"" };
        out.extend(["=", quote]);
        push_escaped(out, value, &['"', '<', '>', '\n', '\r']);
        out.push_str(quote);
    }
    out.push_str(if is_void { "/>" } else { ">" });
}

/// Adds the text of an object.
pub fn push_text(out: &mut String, text: &str) {
    push_escaped(out, text, &['<', '|', '\n', '\r']);
}

fn push_escaped(out: &mut String, text: &str, signs: &[char]) {
    let may_hold_references = text.contains(';');
    for character in text.chars() {
        if signs.contains(&character) || character == '&' && may_hold_references {
            push_reference(out, character);
        } else {
            out.push(character);
        }
    }
}

fn push_reference(out: &mut String, sign: char) {
    match sign {
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '&' => out.push_str("&amp;"),
        '"' => out.push_str("&quot;"),
        _ => out.push_str(&format!("&#{};", u32::from(sign))),
    }
}

/// The next few characters, as far as they are plain text.
fn following(units: &[Unit]) -> String {
    const ENOUGH: usize = 5;
    let visible = units
        .iter()
        .take(4 * ENOUGH)
        .filter(|unit| !unit.is_passenger());
    let texts = visible.map_while(|unit| match &unit.content {
        Content::Text(text) => Some(text),
        _ => None,
    });
    texts.flat_map(|text| text.chars()).take(ENOUGH).collect()
}

/// The style comes first, and the rest by name.
fn sorted(mut details: Vec<Detail>) -> Vec<Detail> {
    details.sort_by(|a, b| (a.name != "style", &a.name).cmp(&(b.name != "style", &b.name)));
    details
}
