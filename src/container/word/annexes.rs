//! The footnotes, endnotes and comments of a document, which lie in parts of their own.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::anchors::Anchor;
use super::document::Parts;
use super::story::{Detail, Kind, Label, Shell};
use super::xml::Element;
use crate::container::{Unreadable, digest};

/// One kind of text that a run refers to.
pub struct Annex {
    /// The role of its part, and the name of that part's root without `w:`.
    pub role: &'static str,
    pub entry: &'static str,
    pub reference: &'static str,
    /// The name of its tag.
    pub word: &'static str,
}

pub const COMMENTS: Annex = Annex {
    role: "comments",
    entry: "w:comment",
    reference: "w:commentReference",
    word: "comment",
};

/// The comments come first, since the others may refer to them.
pub const ANNEXES: [Annex; 3] = [
    COMMENTS,
    Annex {
        role: "footnotes",
        entry: "w:footnote",
        reference: "w:footnoteReference",
        word: "footnote",
    },
    Annex {
        role: "endnotes",
        entry: "w:endnote",
        reference: "w:endnoteReference",
        word: "endnote",
    },
];

/// The role of the part that says which comments are settled, and which are answers.
pub const THREADS: &str = "commentsExtended";

/// The entries that no run has referred to yet.
pub struct Annexes {
    /// By the index of their annex and their id.
    entries: BTreeMap<(usize, String), Element>,
    /// By the id of a comment's last paragraph.
    threads: HashMap<String, Element>,
}

impl Annexes {
    pub fn read(parts: &mut Parts<'_>) -> Result<Annexes, Unreadable> {
        let mut annexes = Annexes {
            entries: BTreeMap::new(),
            threads: HashMap::default(),
        };
        for (index, annex) in ANNEXES.iter().enumerate() {
            let Some(part) = parts.with_role(annex.role).map(|own| own.target.clone()) else {
                continue;
            };
            let mut root = parts.load(&part)?;
            // The lines that part the notes from the page stay in the frame.
            let is_entry = |own: &mut Element| {
                own.is(annex.entry) && own.get("w:type").is_none_or(|kind| kind == "normal")
            };
            for entry in root.children.extract_if(.., is_entry) {
                let mut id = entry.get("w:id").unwrap_or_default().to_owned();
                // Of two with one id, the second counts as unused.
                if annexes.entries.contains_key(&(index, id.clone())) {
                    id = format!("{id}, {}", annexes.entries.len());
                }
                annexes.entries.insert((index, id), entry);
            }
            parts.frames.insert(part, root);
        }
        if let Some((part, mut root)) = parts.parse_role(THREADS)? {
            for thread in root.children.drain(..) {
                let paragraph = thread.get("w15:paraId").unwrap_or_default();
                annexes.threads.insert(paragraph.to_owned(), thread);
            }
            parts.frames.insert(part, root);
        }
        Ok(annexes)
    }

    /// The shell and the content of what an element refers to, if it is the first to do so.
    pub fn take(&mut self, reference: &Element) -> Option<(Shell, Vec<Element>)> {
        let index = ANNEXES.iter().position(|own| reference.is(own.reference))?;
        let id = reference.get("w:id")?.to_owned();
        let entry = self.entries.remove(&(index, id))?;
        Some(self.opened(&ANNEXES[index], reference.clone(), entry))
    }

    /// The same for the next entry that is left. What is left of a deleted note is passed over.
    pub fn take_unused(&mut self) -> Option<(Shell, Vec<Element>)> {
        loop {
            let ((index, _), entry) = self.entries.pop_first()?;
            if entry.descendants().any(|inner| !inner.text.is_empty()) {
                let id = entry.get("w:id").unwrap_or_default();
                let reference = Element::new(ANNEXES[index].reference).with("w:id", id);
                return Some(self.opened(&ANNEXES[index], reference, entry));
            }
        }
    }

    fn opened(
        &mut self,
        annex: &Annex,
        reference: Element,
        mut entry: Element,
    ) -> (Shell, Vec<Element>) {
        let last = entry.children_named("w:p").last();
        let paragraph = last.and_then(|last| last.get("w14:paraId"));
        let thread = paragraph.and_then(|id| self.threads.remove(id));
        let content = std::mem::take(&mut entry.children);
        (shell(annex, reference, entry, thread), content)
    }
}

/// The shell of a note or a comment. `entry` is without its content.
pub fn shell(annex: &Annex, reference: Element, entry: Element, thread: Option<Element>) -> Shell {
    let mut details = Vec::from_iter(entry.get("w:author").map(|by| Detail::new("by", by)));
    let has = |name: &str| thread.as_ref().and_then(|thread| thread.get(name));
    for (word, applies) in [
        ("answer", has("w15:paraIdParent").is_some()),
        ("settled", has("w15:done") == Some("1")),
        ("own-mark", reference.get("w:customMarkFollows").is_some()),
    ] {
        details.extend(applies.then(|| Detail::new(word, "")));
    }
    let identity = Anchor::of(&entry).map(|anchor| anchor.identity);
    let kind = match identity {
        Some(_) => Kind::Comment,
        None => Kind::Note,
    };
    let label = Label {
        name: annex.word,
        key: digest::key(format!("{} {identity:?} {details:?}", annex.word)),
        details,
        text: String::new(),
    };
    Shell {
        outer: Some(entry),
        thread,
        ..Shell::new(kind, reference, label)
    }
}
