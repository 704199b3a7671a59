//! A bare labelled tree, made from a document or read from bracket notation.

use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree, excerpt};

/// Nodes in document order. The first is the root, and its own parent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plain {
    pub labels: Vec<String>,
    pub parents: Vec<usize>,
    /// How many nodes each subtree has.
    pub sizes: Vec<usize>,
}

impl Plain {
    /// From each node's label and parent, in document order.
    pub fn new(nodes: impl IntoIterator<Item = (String, usize)>) -> Plain {
        let (labels, parents): (Vec<String>, Vec<usize>) = nodes.into_iter().unzip();
        let mut sizes = vec![1; labels.len()];
        for node in (1..labels.len()).rev() {
            sizes[parents[node]] += sizes[node];
        }
        Plain {
            labels,
            parents,
            sizes,
        }
    }

    /// Reads `{a{b}{c}}`. A label is any text without braces; blanks between siblings are passed
    /// over.
    pub fn from_brackets(text: &str) -> Result<Plain, String> {
        let mut nodes = Vec::new();
        let mut open = Vec::new();
        for (at, c) in text.char_indices() {
            match (c, open.last().copied()) {
                ('{', parent) if parent.is_some() || nodes.is_empty() => {
                    open.push(nodes.len());
                    nodes.push((String::new(), parent.unwrap_or(0)));
                }
                ('}', Some(_)) => _ = open.pop(),
                (_, Some(node)) if node + 1 == nodes.len() => nodes[node].0.push(c),
                _ if c.is_whitespace() => {}
                _ => {
                    return Err(format!(
                        "unexpected {c:?} at byte {at}; a tree looks like {{a{{b}}{{c}}}}"
                    ));
                }
            }
        }
        match (nodes.is_empty(), open.len()) {
            (true, _) => Err("no tree; a tree looks like {a{b}{c}}".to_owned()),
            (_, 0) => Ok(Plain::new(nodes)),
            (_, missing) => Err(format!("{missing} closing braces are missing")),
        }
    }

    /// The subtree at `root`, with elements labelled by name and leaves by their text.
    /// Layout, and the markup that only spells an element's name, are left out.
    pub fn from_document(tree: &Tree, root: NodeId) -> Plain {
        let mut nodes = Vec::new();
        // For each node of the document, its number here, or that of its nearest kept ancestor.
        let mut numbers = Vec::new();
        for id in tree.subtree(root) {
            if id == root {
                numbers.push(0);
                nodes.push((label(tree, id).unwrap_or_default(), 0));
                continue;
            }
            let parent = numbers[tree[id].parent.index() - root.index()];
            match label(tree, id) {
                Some(label) => {
                    numbers.push(nodes.len());
                    nodes.push((label, parent));
                }
                None => numbers.push(parent),
            }
        }
        Plain::new(nodes)
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn is_leaf(&self, node: usize) -> bool {
        self.sizes[node] == 1
    }

    /// Whether `node` lies strictly below `above`.
    pub fn is_below(&self, node: usize, above: usize) -> bool {
        above < node && node < above + self.sizes[above]
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let end = node + self.sizes[node];
        std::iter::successors(Some(node + 1), |&child| {
            Some(child + self.sizes.get(child)?)
        })
        .take_while(move |&child| child < end)
    }

    /// The node and all above it, upwards.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node > 0).then(|| self.parents[node]))
    }

    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.len()];
        for node in 1..self.len() {
            depths[node] = depths[self.parents[node]] + 1;
        }
        depths
    }
}

/// The label of a document's node, or `None` if the node is left out.
fn label(tree: &Tree, id: NodeId) -> Option<String> {
    let node = &tree[id];
    let text = tree.text_of(id);
    match node.kind {
        Kind::Layout | Kind::Tag => None,
        Kind::Verbatim => Some(text.trim_end_matches(['\r', '\n']).to_owned()),
        Kind::Attribute => Some(format!("@{}", excerpt(text, usize::MAX))),
        // An attribute's label holds all of its parts already.
        _ if tree[node.parent].kind == Kind::Attribute => None,
        Kind::Markup if frames_its_parent(tree, id) => None,
        Kind::Section => Some(format!("section {}", node.level)),
        kind if !kind.is_leaf() => Some(tree.name_or_kind(id)),
        _ if Span::new(0, text.len()).is_blank(text) => None,
        _ => Some(excerpt(text, usize::MAX)),
    }
}

/// Whether markup only opens or closes its parent, whose label says as much.
fn frames_its_parent(tree: &Tree, id: NodeId) -> bool {
    let parent = tree[id].parent;
    match tree[parent].kind {
        Kind::Tag => true,
        Kind::Paragraph => false,
        _ => id == parent.next() || id.next() == tree[parent].after,
    }
}
