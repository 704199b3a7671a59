//! What readers know about a node beyond its kind and name, so that no later stage reads the
//! source.

use super::{Kind, NodeId, Tree};

/// How else the characters of a leaf's text may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escapes {
    /// The text is taken as it is written.
    None,
    /// The five predefined references, such as `&amp;`, and the numeric ones.
    Xml,
    /// Those of XML, and HTML's named ones.
    Html,
    /// No references, but syntax with several spellings: a name in any case, or any one of a
    /// brace, a parenthesis and a quotation mark.
    Synonyms,
}

/// A fact that a reader states about a node. Ask for one with [`Tree::has`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// The values directly below this node say where a link leads. See [`Tree::is_target`].
    HoldsTarget,
    /// This link is a link only because a definition elsewhere has its label.
    Reference,
    /// This list numbers its items.
    Numbered,
    /// The order of this node's children means nothing, as with the attributes of a tag.
    Unordered,
    /// This item is a row of a table, and the items of its list are the cells.
    RowOfItems,
    /// The rendered document does not show this node. All that is below it is hidden too.
    Hidden,
    /// This [`Kind::Tag`] is an underline, a border or a thematic break.
    Rule,
    /// This [`Kind::Tag`] breaks the line.
    LineBreak,
    /// This group is no command's argument, and only limits the reach of a declaration.
    Scope,
    /// This layout is the prefix that continues a container on a later line, such as `>`.
    LinePrefix,
    /// This block may be set within a line of text, so it counts whether blanks touch its markup.
    InFlow,
    /// This node says something about the block after it, as an anchor or a block's title does,
    /// and is no part of that block.
    BindsToNext,
    /// This node is found by its key, as a link definition is, so its place among the siblings
    /// that are entries too means nothing.
    Entry,
    /// This block stands for what a program printed.
    Output,
    /// This layout reads as if it were not there, though it is not blank: the quotes where a
    /// string goes on in the next line, or the comma between two fields.
    Filler,
    /// Blanks between this node's children mean nothing, whatever the rules within those.
    Spaceless,
    /// The values and the markup directly below this node are one value, as an expression is.
    OneValue,
    /// In this document a line break is a space even in a script without spaces.
    SpacedBreaks,
}

/// A set of properties, one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Properties(u32);

impl Properties {
    pub fn insert(&mut self, property: Property) {
        self.0 |= 1 << property as u32;
    }

    pub fn contains(self, property: Property) -> bool {
        self.0 & 1 << property as u32 != 0
    }
}

impl Tree {
    pub fn has(&self, id: NodeId, property: Property) -> bool {
        self[id].properties.contains(property)
    }

    /// Whether a leaf is a link's target or label, or the definition of one.
    pub fn is_target(&self, leaf: NodeId) -> bool {
        self[leaf].kind == Kind::Value && self.has(self[leaf].parent, Property::HoldsTarget)
    }
}
