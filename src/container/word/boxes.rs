//! The text boxes in a drawing.
//!
//! Word writes each twice, once for itself and once in `mc:Fallback` for older programs. Only the
//! first is read, and both are written.

use super::xml::Element;

const BOX: &str = "w:txbxContent";

/// Empties the boxes of a drawing, and returns them as they were. `None` if it has none.
pub fn take_contents(drawing: &mut Element) -> Option<Vec<Element>> {
    let mut boxes = Boxes::of(drawing);
    if boxes.own.is_empty() {
        return None;
    }
    if boxes.copies.len() == boxes.own.len() {
        for copy in &mut boxes.copies {
            copy.children.clear();
        }
    }
    let taken = boxes.own.into_iter().map(|own| {
        let emptied = own.emptied();
        std::mem::replace(own, emptied)
    });
    Some(taken.collect())
}

/// Fills the emptied boxes again. A box that is left without content gets an empty paragraph.
pub fn put_contents(drawing: &mut Element, contents: &[Vec<Element>]) {
    let Boxes { own, copies } = Boxes::of(drawing);
    for (index, emptied) in [own, copies]
        .into_iter()
        .flat_map(|list| list.into_iter().enumerate())
    {
        if emptied.children.is_empty() {
            let content = contents.get(index).cloned();
            emptied.children = content.unwrap_or_else(|| vec![Element::new("w:p")]);
        }
    }
}

/// The outermost boxes of a drawing.
#[derive(Default)]
struct Boxes<'e> {
    own: Vec<&'e mut Element>,
    copies: Vec<&'e mut Element>,
}

impl<'e> Boxes<'e> {
    fn of(drawing: &'e mut Element) -> Boxes<'e> {
        let mut boxes = Boxes::default();
        for child in &mut drawing.children {
            boxes.collect(child, false);
        }
        boxes
    }

    fn collect(&mut self, element: &'e mut Element, is_copy: bool) {
        if !element.is(BOX) {
            let is_copy = is_copy || element.is("mc:Fallback");
            for child in &mut element.children {
                self.collect(child, is_copy);
            }
        } else if is_copy {
            self.copies.push(element);
        } else {
            self.own.push(element);
        }
    }
}
