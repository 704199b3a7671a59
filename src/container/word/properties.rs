//! The formatting of runs and paragraphs, and short words for any element's properties.

use super::canonical;
use super::story::Detail;
use super::xml::{Element, local};
use crate::container::digest;
use crate::tree::excerpt;

/// A longer value is cut, and ends in a digest of the whole.
const VALUE_CHARS: usize = 64;

/// The order that the schema gives to the children of `w:rPr`. Others come after these.
const RUN_ORDER: &str = "rStyle rFonts b bCs i iCs caps smallCaps strike dstrike outline shadow \
    emboss imprint noProof snapToGrid vanish webHidden color spacing w kern position sz szCs \
    highlight u effect bdr shd fitText vertAlign rtl cs em lang eastAsianLayout specVanish oMath";
/// The same for `w:pPr`.
const PARAGRAPH_ORDER: &str = "pStyle keepNext keepLines pageBreakBefore framePr widowControl \
    numPr suppressLineNumbers pBdr shd tabs suppressAutoHyphens kinsoku wordWrap overflowPunct \
    topLinePunct autoSpaceDE autoSpaceDN bidi adjustRightInd snapToGrid spacing ind \
    contextualSpacing mirrorIndents suppressOverlap jc textDirection textAlignment \
    textboxTightWrap outlineLvl divId cnfStyle rPr";

/// Plainer words for the commonest properties.
const WORDS: [(&str, &str); 28] = [
    ("b", "bold"),
    ("i", "italic"),
    ("u", "underline"),
    ("sz", "size"),
    ("rFonts", "font"),
    ("vanish", "hidden"),
    ("smallCaps", "small-caps"),
    ("shd", "shading"),
    ("jc", "align"),
    ("ind", "indent"),
    ("rStyle", "style"),
    ("pStyle", "style"),
    ("tblStyle", "style"),
    ("basedOn", "based-on"),
    ("numPr", "list"),
    ("rPr", "mark"),
    ("pBdr", "borders"),
    ("tcBorders", "borders"),
    ("tblBorders", "borders"),
    ("tcW", "width"),
    ("tblW", "width"),
    ("trHeight", "height"),
    ("tblHeader", "header"),
    ("gridSpan", "span"),
    ("vMerge", "merged"),
    ("outlineLvl", "outline-level"),
    ("pgSz", "page"),
    ("pgMar", "margins"),
];

/// The properties that are only on or off.
const SWITCHES: &str = "b bCs i iCs caps smallCaps strike dstrike outline shadow emboss imprint \
    noProof vanish webHidden rtl cs keepNext keepLines pageBreakBefore widowControl bidi \
    contextualSpacing tblHeader cantSplit titlePg";

/// The children of a `w:rPr` or a `w:pPr`.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub list: Vec<Property>,
}

#[derive(Clone, Debug)]
pub struct Property {
    pub element: Element,
    pub detail: Detail,
}

/// What has properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Run,
    Paragraph,
}

impl Properties {
    pub fn of(elements: Vec<Element>) -> Properties {
        let list = elements.into_iter().map(Property::new).collect();
        Properties { list }
    }

    /// The properties in the order that the schema asks for.
    pub fn ordered(mut list: Vec<Property>, owner: Owner) -> Properties {
        let order = match owner {
            Owner::Run => RUN_ORDER,
            Owner::Paragraph => PARAGRAPH_ORDER,
        };
        list.sort_by_cached_key(|property| {
            let name = property.element.name.strip_prefix("w:");
            let rank = order.split(' ').position(|known| Some(known) == name);
            (property.is_change(), rank.unwrap_or(usize::MAX))
        });
        Properties { list }
    }

    pub fn get(&self, name: &str) -> Option<&Element> {
        self.elements().find(|element| element.is(name))
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.list.iter().map(|property| &property.element)
    }

    /// Whether the two differ in nothing that a reader could see. A paragraph's mark is left aside.
    pub fn looks_like(&self, other: &Properties) -> bool {
        self.visible() == other.visible()
    }

    fn visible(&self) -> Vec<&Detail> {
        let seen = self.list.iter().filter(|property| {
            !property.is_unseen() && !property.is_change() && !property.element.is("w:rPr")
        });
        let mut details: Vec<&Detail> = seen.map(|property| &property.detail).collect();
        details.sort_by_key(|detail| &detail.name);
        details
    }
}

impl Property {
    pub fn new(element: Element) -> Property {
        let detail = detail(&element);
        Property { element, detail }
    }

    /// Whether it only steers the spelling checker, or repeats what follows from elsewhere.
    pub fn is_unseen(&self) -> bool {
        let is_font_hint = self.element.is("w:rFonts") && self.detail.value.is_empty();
        is_unseen(&self.element) || is_font_hint
    }

    /// Whether it applies only to scripts such as Arabic and Thai. Word leaves many of these about.
    pub fn is_for_complex_scripts(&self) -> bool {
        let is_font = self.element.is("w:rFonts") && self.detail.value.starts_with("cs ");
        is_font || matches!(&*self.element.name, "w:bCs" | "w:iCs" | "w:szCs")
    }

    /// Whether it holds the earlier properties of a tracked change.
    pub fn is_change(&self) -> bool {
        self.element.name.ends_with("Change")
    }
}

pub fn is_unseen(element: &Element) -> bool {
    matches!(&*element.name, "w:lang" | "w:noProof" | "w:cnfStyle")
}

/// The words for each child of an element of properties.
pub fn details(properties: Option<&Element>) -> Vec<Detail> {
    let children = properties.into_iter().flat_map(|own| &own.children);
    let seen = children.filter(|child| !is_unseen(child));
    seen.map(detail).collect()
}

/// A name and a value for a property. Properties that differ get words that differ.
pub fn detail(element: &Element) -> Detail {
    let name = local(&element.name);
    let word = match WORDS.iter().find(|(known, _)| *known == name) {
        Some((_, word)) if element.name.starts_with("w:") => word,
        _ => element.name.strip_prefix("w:").unwrap_or(&element.name),
    };
    let value = match (name, element.get("w:val")) {
        ("vertAlign", Some(position @ ("subscript" | "superscript"))) => {
            return Detail::new(position, "");
        }
        (_, Some(state)) if SWITCHES.split(' ').any(|switch| switch == name) => match state {
            "0" | "false" | "off" => "off".to_owned(),
            _ => String::new(),
        },
        ("u", Some("single")) if element.attributes.len() == 1 => String::new(),
        ("sz" | "szCs", Some(halves)) if let Ok(halves) = halves.parse::<u16>() => {
            (f32::from(halves) / 2.0).to_string()
        }
        (_, None) if let Some(width) = width(element) => width,
        ("rFonts", _) => fonts(element),
        ("numPr", _) if let Some(list) = element.value_of("w:numId") => {
            match element.value_of("w:ilvl") {
                None | Some("0") => list.to_owned(),
                Some(level) => format!("{list}, level {level}"),
            }
        }
        _ => summary(element),
    };
    Detail::new(word, shortened(&value))
}

/// A width in twentieths of a point, or else with its unit.
fn width(element: &Element) -> Option<String> {
    let (unit, amount) = (element.get("w:type")?, element.get("w:w")?);
    (element.attributes.len() == 2).then(|| match unit {
        "dxa" => amount.to_owned(),
        "auto" => unit.to_owned(),
        _ => format!("{amount} {unit}"),
    })
}

/// One font for all scripts is named once.
fn fonts(element: &Element) -> String {
    let mut named: Vec<(&str, &str)> = element
        .attributes
        .iter()
        .map(|(name, value)| (local(name), value.as_str()))
        .filter(|&(name, _)| name != "hint")
        .collect();
    named.sort_unstable_by_key(|&(name, _)| (name == "cs", name != "ascii", name));
    let usual = element.get("w:ascii");
    let mut parts = Vec::new();
    for (script, font) in named {
        match script {
            "ascii" => parts.push(font.to_owned()),
            _ if Some(font) == usual => {}
            _ => parts.push(format!("{script} {font}")),
        }
    }
    parts.join(", ")
}

/// All that an element says, as in `left 720, hanging 360`.
fn summary(element: &Element) -> String {
    let mut parts = Vec::new();
    for (name, value) in canonical::attributes(element) {
        match local(name) {
            "val" => parts.insert(0, value.to_owned()),
            name => parts.push(format!("{name} {value}")),
        }
    }
    for child in canonical::children(element) {
        let Detail { name, value } = detail(child);
        match value.as_str() {
            "" => parts.push(name),
            _ if value.contains(',') => parts.push(format!("{name} ({value})")),
            _ => parts.push(format!("{name} {value}")),
        }
    }
    if !element.text.is_empty() {
        parts.push(element.text.clone());
    }
    parts.join(", ")
}

fn shortened(value: &str) -> String {
    if value.chars().nth(VALUE_CHARS).is_none() {
        return value.to_owned();
    }
    let start = excerpt(value, VALUE_CHARS / 2);
    format!("{start} {}", digest::short(value))
}
