//! Accepts every tracked change of a part, as Word does before it compares.

use super::xml::Element;

/// The ends of the ranges that tracked moves and tracked controls have.
const RANGES: [&str; 6] = [
    "w:moveFromRange",
    "w:moveToRange",
    "w:customXmlInsRange",
    "w:customXmlDelRange",
    "w:customXmlMoveFromRange",
    "w:customXmlMoveToRange",
];

/// Whether an element tracks an insertion, a deletion or a move.
pub fn is_revision(element: &Element) -> bool {
    is_insertion(element) || is_deletion(element)
}

/// Whether an element is any tracked change. Each has an id of its own.
pub fn is_tracked_change(element: &Element) -> bool {
    is_revision(element) || element.name.starts_with("w:") && element.name.ends_with("Change")
}

/// Accepts the changes below an element.
pub fn accept_all(element: &mut Element) {
    if element.children.iter().any(needs_work) {
        let mut children = Vec::with_capacity(element.children.len());
        for child in std::mem::take(&mut element.children) {
            add_accepted(child, &mut children);
        }
        element.children = joined(children);
    }
    for child in &mut element.children {
        accept_all(child);
    }
}

fn needs_work(element: &Element) -> bool {
    is_tracked_change(element) || is_gone(element) || has_deleted_mark(element)
}

fn add_accepted(element: Element, siblings: &mut Vec<Element>) {
    if is_insertion(&element) {
        for child in element.children {
            add_accepted(child, siblings);
        }
    } else if !is_tracked_change(&element) && !is_gone(&element) {
        siblings.push(element);
    }
}

/// Joins each paragraph whose mark is deleted with the one after it.
fn joined(siblings: Vec<Element>) -> Vec<Element> {
    let mut out: Vec<Element> = Vec::with_capacity(siblings.len());
    // Where the paragraph stands that waits for the next.
    let mut open: Option<usize> = None;
    for mut sibling in siblings {
        if sibling.is("w:p") {
            if let Some(index) = open.take() {
                let mut earlier = out.remove(index);
                earlier.take("w:pPr");
                let own = sibling.take("w:pPr");
                earlier.children.append(&mut sibling.children);
                earlier.children.extend(own);
                sibling.children = earlier.children;
            }
            open = has_deleted_mark(&sibling).then_some(out.len());
        } else if !sibling.children.is_empty()
            && let Some(index) = open.take()
        {
            drop_if_empty(&mut out, index);
        }
        out.push(sibling);
    }
    if let Some(index) = open {
        drop_if_empty(&mut out, index);
    }
    out
}

/// A paragraph that has none after it to join goes only if none of its text stays.
fn drop_if_empty(siblings: &mut Vec<Element>, index: usize) {
    accept_all(&mut siblings[index]);
    let paragraph = &siblings[index];
    if paragraph.find("w:r").or(paragraph.find("m:r")).is_none() {
        siblings.remove(index);
    }
}

fn is_insertion(element: &Element) -> bool {
    matches!(&*element.name, "w:ins" | "w:moveTo" | "w:cellIns")
}

fn is_deletion(element: &Element) -> bool {
    matches!(&*element.name, "w:del" | "w:moveFrom" | "w:cellDel")
}

/// Whether an element goes with all that it holds.
fn is_gone(element: &Element) -> bool {
    match &*element.name {
        "w:tr" => holds_deletion(element.child("w:trPr")),
        "w:tc" => holds_deletion(element.child("w:tcPr")),
        "w:tbl" => {
            let mut rows = element.children_named("w:tr").peekable();
            rows.peek().is_some() && rows.all(is_gone) && element.child("w:sdt").is_none()
        }
        // These cannot be tracked themselves, so only their content is.
        "w:hyperlink" | "w:fldSimple" | "m:oMath" | "m:oMathPara" => {
            element.descendants().any(is_deletion) && !has_live_text(element)
        }
        name => name.contains("Range") && RANGES.iter().any(|range| name.starts_with(range)),
    }
}

fn has_live_text(element: &Element) -> bool {
    let is_content = element.is("w:r") || element.is("m:t");
    !is_deletion(element) && (is_content || element.children.iter().any(has_live_text))
}

fn has_deleted_mark(element: &Element) -> bool {
    element.is("w:p") && holds_deletion(element.child("w:pPr").and_then(|own| own.child("w:rPr")))
}

fn holds_deletion(properties: Option<&Element>) -> bool {
    properties.is_some_and(|properties| properties.children.iter().any(is_deletion))
}
