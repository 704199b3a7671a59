//! What an element says, apart from what Word changes by itself on every save.

use super::xml::{Element, declared_prefix, local};
use crate::container::digest;

/// Elements that hold only a history of saves, a count, a state of the window or a second copy.
const VOLATILE: &str = "w:rsid w:rsids w14:docId w15:docId w:proofState w:proofErr w:zoom w:view \
    w:doNotDisplayPageBoundaries w:hideSpellingErrors w:hideGrammaticalErrors w:revisionView \
    w:activeWritingStyle w:lastRenderedPageBreak w:latentStyles w:uiPriority w:semiHidden \
    w:unhideWhenUsed w:qFormat w:tmpl w:nsid w:id w:shapeDefaults w:hdrShapeDefaults mc:Fallback \
    cp:lastModifiedBy cp:revision cp:lastPrinted dcterms:created dcterms:modified TotalTime Pages \
    Words Characters Lines Paragraphs CharactersWithSpaces HeadingPairs TitlesOfParts HLinks \
    Application AppVersion w:bookmarkStart w:bookmarkEnd";

/// A key that two elements share if they say the same.
pub fn key(element: &Element) -> String {
    let mut text = String::new();
    write(element, &mut text);
    digest::key(text)
}

pub fn is_volatile(element: &Element) -> bool {
    match &*element.name {
        // The settings get these with the first note, only to name the lines above the notes.
        "w:footnotePr" | "w:endnotePr" => {
            element.children.iter().all(|own| own.get("w:id").is_some())
        }
        name => VOLATILE.split(' ').any(|known| known == name),
    }
}

pub fn children(element: &Element) -> impl Iterator<Item = &Element> {
    element.children.iter().filter(|child| !is_volatile(child))
}

/// The attributes that mean something, by name.
pub fn attributes(element: &Element) -> Vec<(&str, &str)> {
    let all = element.attributes.iter();
    let mut kept: Vec<(&str, &str)> = all
        .map(|(name, value)| (&**name, value.as_str()))
        .filter(|(name, _)| !is_local_to_a_save(&element.name, name))
        .collect();
    kept.sort_unstable();
    kept
}

fn is_local_to_a_save(element: &str, attribute: &str) -> bool {
    let names_a_shape = matches!(local(element), "docPr" | "cNvPr")
        || element.starts_with("v:")
        || element == "o:OLEObject";
    match attribute {
        "id" | "name" | "o:spid" | "o:gfxdata" | "ShapeID" | "ObjectID" => names_a_shape,
        "w:id" | "w:styleId" | "w:tplc" | "w:tentative" | "w:abstractNumId" | "w:history" => true,
        "mc:Ignorable" | "xml:space" | "ds:itemID" => true,
        _ => {
            matches!(
                local(attribute),
                "paraId" | "textId" | "anchorId" | "editId"
            ) || local(attribute) == "durableId"
                || attribute.starts_with("w:rsid")
                || declared_prefix(attribute).is_some()
        }
    }
}

/// NUL stands in no XML, and so parts the pieces without doubt.
fn write(element: &Element, out: &mut String) {
    out.extend(["<", &element.name, "\0"]);
    for (name, value) in attributes(element) {
        out.extend([name, "\0", value, "\0"]);
    }
    out.extend([">", &element.text, "\0"]);
    for child in children(element) {
        write(child, out);
    }
    out.push('/');
}
