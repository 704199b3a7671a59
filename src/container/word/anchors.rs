//! Gives the ends of a bookmark, a comment or another range an identity that outlasts a save.
//!
//! Their `w:id` becomes the id, a space and the identity. A writer keeps the id if it is free.

use foldhash::HashMap;

use super::xml::Element;

/// Word makes and removes the bookmarks whose names start so by itself.
const VOLATILE_BOOKMARKS: [&str; 4] = ["_GoBack", "_Toc", "_Hlk", "OLE_LINK"];

/// The identities of one document's ranges.
#[derive(Default)]
pub struct Anchors {
    /// By family and id.
    identities: HashMap<(String, String), String>,
    /// How many comments each author has made at each time.
    comments: HashMap<String, usize>,
}

/// An end of a range, or a comment, once it has its identity.
#[derive(Clone, Copy)]
pub struct Anchor<'e> {
    /// Ids are unique within one family.
    pub family: &'e str,
    pub id: &'e str,
    pub identity: &'e str,
}

impl Anchors {
    /// The comments' part must come before those that refer to it.
    pub fn apply(&mut self, root: &mut Element) {
        root.visit(&mut |element| {
            let (Some(family), Some(id)) = (family(element), element.get("w:id")) else {
                return;
            };
            let id = id.replace(' ', "");
            let place = (family.to_owned(), id.clone());
            if element.is("w:comment") {
                let identity = self.of_comment(element);
                self.identities.insert(place.clone(), identity);
            } else if let Some(name) = element.get("w:name") {
                self.identities.insert(place.clone(), name.to_owned());
            }
            let identity = self.identities.get(&place).unwrap_or(&id);
            element.set("w:id", format!("{id} {identity}"));
        });
    }

    fn of_comment(&mut self, comment: &Element) -> String {
        let [author, date] = ["w:author", "w:date"].map(|name| comment.get(name).unwrap_or(""));
        let count = self.comments.entry(format!("{author} {date}")).or_default();
        *count += 1;
        format!("{author} {date} {count}")
    }
}

impl<'e> Anchor<'e> {
    pub fn of(element: &'e Element) -> Option<Anchor<'e>> {
        let family = family(element)?;
        let (id, identity) = element.get("w:id")?.split_once(' ')?;
        Some(Anchor {
            family,
            id,
            identity,
        })
    }

    pub fn is_volatile(&self) -> bool {
        let mut names = VOLATILE_BOOKMARKS.iter();
        self.family == "w:bookmark" && names.any(|start| self.identity.starts_with(start))
    }
}

/// The `w:id` of a new range, which a writer gives any free id.
pub fn new_id(identity: &str) -> String {
    format!(" {identity}")
}

fn family(element: &Element) -> Option<&str> {
    let name = &*element.name;
    if matches!(name, "w:comment" | "w:commentReference") {
        return Some("w:commentRange");
    }
    let stem = name.strip_suffix("Start").or(name.strip_suffix("End"))?;
    (stem.ends_with("Range") || matches!(stem, "w:bookmark" | "w:perm")).then_some(stem)
}
