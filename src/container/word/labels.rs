//! What a text says of each kind of object.

use super::anchors::Anchor;
use super::keys::{Keys, is_relationship_use};
use super::package::Relationship;
use super::story::{Detail, Format, Label, Place};
use super::xml::{Element, local};
use super::{canonical, math};
use crate::container::digest;

/// Drawings are measured in units of which this many make a centimetre.
const UNITS_IN_A_CENTIMETRE: f64 = 360_000.0;

/// The name of the number or sign at the start of a note or a comment.
pub const OWN_MARK: &str = "own-mark";

pub fn of_object(element: &Element, place: Place, keys: &Keys) -> Label {
    let name = name_of(element, place, keys);
    let key = match Anchor::of(element) {
        Some(anchor) => digest::key(format!("{} {}", element.name, anchor.identity)),
        None if element.attributes.is_empty() && element.children.is_empty() => {
            digest::key(format!("{} {}", element.name, element.text))
        }
        None => canonical::key(element),
    };
    let mut text = String::new();
    let details = match name {
        "formula" => {
            text = text_within(element);
            math::details(element, &text)
        }
        "image" | "object" | "block-object" => {
            text = text_within(element);
            of_drawing(element, keys)
        }
        "br" | "symbol" | "field-sign" => {
            let attributes = canonical::attributes(element).into_iter();
            attributes
                .map(|(name, value)| Detail::new(local(name), value))
                .collect()
        }
        "bookmark" => Vec::from_iter(element.get("w:name").map(|name| Detail::new("name", name))),
        "field-code" => vec![Detail::new("code", &element.text)],
        _ => Vec::new(),
    };
    Label {
        name,
        details,
        text,
        key,
    }
}

pub fn of_deleted_text(text: &str) -> Label {
    Label {
        name: "deleted",
        key: digest::key(format!("deleted {text}")),
        ..Label::default()
    }
}

/// Who made each tracked change of a format, and when.
pub fn of_revisions(format: &Format) -> Vec<Detail> {
    format.revisions.iter().map(of_revision).collect()
}

pub fn of_revision(revision: &Element) -> Detail {
    let [author, date] = ["w:author", "w:date"].map(|name| revision.get(name).unwrap_or(""));
    let name = format!("tracked-{}", local(&revision.name));
    Detail::new(name, format!("{author}, {date}"))
}

/// What is known of a drawing or any other object, and a digest that stands for the rest.
pub fn of_drawing(element: &Element, keys: &Keys) -> Vec<Detail> {
    let mut details = Vec::new();
    let description = element.find("wp:docPr").and_then(|own| own.get("descr"));
    details.extend(description.map(|text| Detail::new("alt", text)));
    if let Some(extent) = element.find("wp:extent") {
        let [width, height] = ["cx", "cy"].map(|name| centimetres(extent.get(name)));
        details.push(Detail::new("size", format!("{width:.1} × {height:.1} cm")));
    } else if !matches!(&*element.name, "w:pict" | "mc:AlternateContent") {
        details.push(Detail::new("is", local(&element.name)));
    }
    // An image is known by its content, and Word names its part anew at each save.
    let mut targets: Vec<&str> = targets(element, keys)
        .filter(|target| target.is_external || target.role() != "image")
        .map(|target| target.target.as_str())
        .collect();
    targets.dedup();
    if !targets.is_empty() {
        details.push(Detail::new("from", targets.join(" ")));
    }
    details.push(Detail::new("id", digest::shown(&canonical::key(element))));
    details
}

/// The first image that an object shows.
pub fn image_of<'k>(element: &Element, keys: &'k Keys) -> Option<&'k Relationship> {
    targets(element, keys).find(|target| target.role() == "image")
}

fn targets<'k>(element: &Element, keys: &'k Keys) -> impl Iterator<Item = &'k Relationship> {
    let attributes = element.descendants().flat_map(|inner| &inner.attributes);
    attributes
        .filter(|(name, _)| is_relationship_use(name))
        .filter_map(|(_, key)| keys.relationships.get(key))
}

fn name_of(element: &Element, place: Place, keys: &Keys) -> &'static str {
    match (place, &*element.name) {
        (Place::AmongBlocks, _) => "block-object",
        (
            Place::Marker {
                is_among_blocks: true,
                ..
            },
            _,
        ) => "block-marker",
        (Place::Marker { .. }, "w:commentRangeStart") => "commented",
        (Place::Marker { .. }, "w:bookmarkStart")
            if Anchor::of(element).is_some_and(|own| !own.is_volatile()) =>
        {
            "bookmark"
        }
        (Place::Marker { .. }, _) => "marker",
        (_, "w:tab") => "tab",
        (_, "w:br" | "w:cr") => "br",
        (_, "w:noBreakHyphen") => "hyphen",
        (_, "w:softHyphen") => "soft-hyphen",
        (_, "w:sym") => "symbol",
        (_, "w:footnoteRef" | "w:endnoteRef" | "w:annotationRef") => OWN_MARK,
        (_, "w:fldChar") => "field-sign",
        (_, "w:instrText") => "field-code",
        (_, "m:oMath" | "m:oMathPara") => "formula",
        _ if image_of(element, keys).is_some() => "image",
        _ => "object",
    }
}

/// The characters in an object, with a space after each of its paragraphs.
fn text_within(element: &Element) -> String {
    let mut text = String::new();
    add_text(element, &mut text);
    text.trim_ascii_end().to_owned()
}

fn add_text(element: &Element, out: &mut String) {
    if local(&element.name) == "t" {
        out.push_str(&element.text);
    }
    for child in canonical::children(element) {
        add_text(child, out);
    }
    if local(&element.name) == "p" {
        out.push(' ');
    }
}

fn centimetres(units: Option<&str>) -> f64 {
    units
        .and_then(|text| text.parse::<f64>().ok())
        .unwrap_or(0.0)
        / UNITS_IN_A_CENTIMETRE
}
