//! The names of elements, environments and attributes. A tree stores each once.

use foldhash::HashMap;

use super::{Kind, NodeId, Tree};

/// A name's number in its own tree. To compare the nodes of two trees, use [`Tree::label`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(u32);

impl Name {
    /// The empty name, of a node whose kind says it all.
    pub const NONE: Name = Name(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node is, in a form that compares across trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label<'t> {
    pub kind: Kind,
    pub name: &'t str,
}

#[derive(Debug)]
pub(super) struct Names {
    texts: Vec<Box<str>>,
    numbers: HashMap<Box<str>, Name>,
}

impl Names {
    pub fn new() -> Names {
        Names {
            texts: vec![Box::default()],
            numbers: HashMap::default(),
        }
    }

    pub fn intern(&mut self, text: &str) -> Name {
        if text.is_empty() {
            return Name::NONE;
        }
        if let Some(&name) = self.numbers.get(text) {
            return name;
        }
        let name = Name(self.texts.len() as u32);
        self.texts.push(text.into());
        self.numbers.insert(text.into(), name);
        name
    }
}

impl Tree {
    /// A node's name as its reader gave it; empty if it has none.
    pub fn name(&self, id: NodeId) -> &str {
        &self.names.texts[self[id].name.index()]
    }

    /// Every name, in the order of [`Name::index`].
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.texts.iter().map(|text| &**text)
    }

    pub fn label(&self, id: NodeId) -> Label<'_> {
        Label {
            kind: self[id].kind,
            name: self.name(id),
        }
    }
}
