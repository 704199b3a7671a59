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
        let mut sizes: Vec<usize> = vec![1; labels.len()];
        for node in (1..labels.len()).rev() {
            sizes[parents[node]] += sizes[node];
        }
        Plain {
            labels,
            parents,
            sizes,
        }
    }

    /// Reads `{a{b}{c}}`. A label is any text without braces; blanks between siblings are passed over.
    pub fn from_brackets(text: &str) -> Result<Plain, String> {
        let (mut nodes, mut open): (Vec<(String, usize)>, Vec<usize>) = (Vec::new(), Vec::new());
        for (at, c) in text.char_indices() {
            match (c, open.last().copied()) {
                ('{', parent) if parent.is_some() || nodes.is_empty() => {
                    open.push(nodes.len());
                    nodes.push((String::new(), parent.unwrap_or(0)));
                }
                ('}', Some(_)) => drop(open.pop()),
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
        let (mut nodes, mut numbers): (Vec<(String, usize)>, Vec<usize>) = (Vec::new(), Vec::new());
        for id in tree.subtree(root) {
            let (node, text) = (&tree[id], tree.text_of(id));
            let parent: usize = if id == root {
                0
            } else {
                numbers[node.parent.index() - root.index()]
            };
            let frames: bool = tree[node.parent].kind == Kind::Tag
                || tree[node.parent].kind != Kind::Paragraph
                    && [node.parent.next(), tree[node.parent].after]
                        .iter()
                        .any(|&edge| edge == id || edge == id.next());
            let label: Option<String> = match node.kind {
                Kind::Layout | Kind::Tag => None,
                Kind::Markup if frames && tree[node.parent].kind != Kind::Attribute => None,
                Kind::Verbatim => Some(text.trim_end_matches(['\r', '\n']).to_owned()),
                Kind::Attribute => Some(format!("@{}", excerpt(text, usize::MAX))),
                _ if tree[node.parent].kind == Kind::Attribute => None,
                Kind::Section => Some(format!("section {}", node.level)),
                kind if kind.is_leaf() => Some(excerpt(text, usize::MAX))
                    .filter(|_| !Span::new(0, text.len()).is_blank(text)),
                _ => Some(tree.name_or_kind(id)),
            };
            let label: Option<String> = label.or((id == root).then(String::new));
            numbers.push(if label.is_some() { nodes.len() } else { parent });
            nodes.extend(label.map(|label| (label, parent)));
        }
        Plain::new(nodes)
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < node + self.sizes[node]).then_some(child);
        std::iter::successors(within(node + 1), move |&child| {
            within(child + self.sizes[child])
        })
    }

    /// The node and all above it, upwards.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node > 0).then(|| self.parents[node]))
    }

    pub fn depths(&self) -> Vec<usize> {
        let mut depths: Vec<usize> = vec![0; self.len()];
        (1..self.len()).for_each(|node| depths[node] = depths[self.parents[node]] + 1);
        depths
    }
}
