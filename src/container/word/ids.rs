//! Gives out the ids of one package: of tracked changes, ranges, drawings and paragraphs.
//!
//! Each keeps the id that it has, unless another has taken that.

use foldhash::{HashMap, HashSet};

use super::accept::is_tracked_change;
use super::anchors::Anchor;
use super::xml::Element;

pub struct Ids {
    /// By family.
    taken: HashSet<(String, String)>,
    /// The id for each family and identity.
    anchors: HashMap<(String, String), String>,
    last: u32,
}

impl Ids {
    /// New ids start above `highest`, where that leaves room. Word reads them as 31 bits.
    pub fn new(highest: u32) -> Ids {
        Ids {
            taken: HashSet::default(),
            anchors: HashMap::default(),
            last: if highest < 1 << 30 { highest } else { 0 },
        }
    }

    pub fn assign(&mut self, element: &mut Element) {
        if let Some(anchor) = Anchor::of(element) {
            let identity = (anchor.family.to_owned(), anchor.identity.to_owned());
            let id = match self.anchors.get(&identity) {
                Some(known) => known.clone(),
                None => self.free(anchor.family, anchor.id),
            };
            element.set("w:id", &id);
            self.anchors.insert(identity, id);
        } else if is_tracked_change(element) {
            let id = self.free("change", element.get("w:id").unwrap_or_default());
            element.set("w:id", id);
        } else if element.is("wp:docPr") {
            let id = self.free("drawing", element.get("id").unwrap_or_default());
            element.set("id", id);
        } else if let Some(id) = element.get("w14:paraId")
            && !self.take("paragraph", id)
        {
            element.unset("w14:paraId");
            element.unset("w14:textId");
        }
    }

    fn free(&mut self, family: &str, preferred: &str) -> String {
        let mut id = preferred.to_owned();
        while id.is_empty() || !self.take(family, &id) {
            self.last += 1;
            id = self.last.to_string();
        }
        id
    }

    fn take(&mut self, family: &str, id: &str) -> bool {
        self.taken.insert((family.to_owned(), id.to_owned()))
    }
}
