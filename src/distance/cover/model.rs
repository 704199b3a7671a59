//! What a transformation means: the paper's Definitions 1 to 4. It is the measure that recovery is tested against.
//!
//! The tree is cut into chunks at every node that an operation names. Operations act on chunks, and
//! the chunks are then put together, so their order does not matter.

use std::collections::BTreeMap;

use super::{Cover, Edit, Handle};
use crate::distance::Plain;
use crate::span::Pair;

/// Returns the resulting tree and the transformation's signature, or why it is not valid.
///
/// The paper also forbids moving a node below one of its descendants. Turning a parent and child round
/// needs just that, so the rule here is only that the result is a tree.
pub fn apply(
    tree: &Plain,
    edits: &[Edit],
    labels: &[String],
) -> Result<(Plain, Cover), &'static str> {
    let chunk: Vec<usize> = chunks(tree, edits)?;
    let glued = |node: usize| {
        edits.iter().find_map(|edit| {
            if let Edit::Glue { node: n, onto } = *edit
                && n == node
            {
                Some(onto)
            } else {
                None
            }
        })
    };
    let gone = |node: usize| edits.contains(&Edit::Delete(node)) || glued(chunk[node]).is_some();
    let label = |handle: Handle, own: &String| {
        let update = edits.iter().find_map(|edit| {
            if let Edit::Update { node, label } = *edit
                && node == handle
            {
                Some(&labels[label])
            } else {
                None
            }
        });
        update.unwrap_or(own).clone()
    };
    let mut parents: BTreeMap<Handle, Handle> = (1..tree.len())
        .filter(|&n| !gone(n))
        .map(|n| (Handle::Original(n), Handle::Original(tree.parents[n])))
        .collect();
    for edit in edits {
        match *edit {
            Edit::Insert { parent, label } => drop(parents.insert(Handle::Inserted(label), parent)),
            Edit::Move { node, parent } => {
                *parents
                    .get_mut(&Handle::Original(node))
                    .ok_or("a node that is gone is moved")? = parent
            }
            Edit::Copy { node, parent, id } => {
                let members = (0..tree.len()).filter(|&n| chunk[n] == node);
                parents.extend(members.map(|n| {
                    (
                        Handle::Copied(n, id),
                        if n == node {
                            parent
                        } else {
                            Handle::Copied(tree.parents[n], id)
                        },
                    )
                }));
            }
            _ => {}
        }
    }
    let (mut nodes, mut order): (Vec<(String, usize)>, Vec<Handle>) = (Vec::new(), Vec::new());
    let mut pending: Vec<(Handle, usize)> = vec![(Handle::Original(0), 0)];
    while let Some((handle, parent)) = pending.pop() {
        let own: &String = match handle {
            Handle::Original(node) | Handle::Copied(node, _) => &tree.labels[node],
            Handle::Inserted(id) => &labels[id],
        };
        pending.extend(
            parents
                .iter()
                .rev()
                .filter(|(_, above)| **above == handle)
                .map(|(child, _)| (*child, nodes.len())),
        );
        nodes.push((label(handle, own), parent));
        order.push(handle);
    }
    if nodes.len() != parents.len() + 1 {
        return Err("the result is not a tree");
    }
    let source = |(new, handle): (usize, &Handle)| match *handle {
        Handle::Original(old) | Handle::Copied(old, _) => Some(Pair::new(old, new)),
        Handle::Inserted(_) => None,
    };
    let mut signature: Cover = order.iter().enumerate().filter_map(source).collect();
    // A chunk's nodes, in an order that is the same for chunks that are alike.
    let members = |root: usize| {
        canonical(tree, root, &|n| chunk[n] == root, &|n| {
            label(Handle::Original(n), &tree.labels[n])
        })
    };
    for (node, onto) in (0..tree.len()).filter_map(|node| Some((node, glued(node)?))) {
        let (from, to) = (members(node), members(onto));
        if from.0 != to.0 {
            return Err("glued chunks differ");
        }
        for (old, twin) in from.1.into_iter().zip(to.1) {
            signature.push(Pair::new(
                old,
                order
                    .iter()
                    .position(|&h| h == Handle::Original(twin))
                    .ok_or("a glue's target is gone")?,
            ));
        }
    }
    Ok((Plain::new(nodes), signature))
}

/// A text that is equal for subtrees that are alike but for order, and their nodes in matching order.
pub fn canonical(
    tree: &Plain,
    root: usize,
    member: &dyn Fn(usize) -> bool,
    label: &dyn Fn(usize) -> String,
) -> (String, Vec<usize>) {
    let mut forms: Vec<(String, Vec<usize>)> = vec![Default::default(); tree.len()];
    for node in (root..root + tree.sizes[root])
        .rev()
        .filter(|&node| member(node))
    {
        let mut children: Vec<(String, Vec<usize>)> = tree
            .children(node)
            .filter(|&c| member(c))
            .map(|c| forms[c].clone())
            .collect();
        children.sort();
        let text: String = format!(
            "{{{}{}}}",
            label(node),
            children.iter().map(|c| c.0.as_str()).collect::<String>()
        );
        forms[node] = (
            text,
            [node]
                .into_iter()
                .chain(children.into_iter().flat_map(|c| c.1))
                .collect(),
        );
    }
    forms.swap_remove(root)
}

/// The root of each node's chunk, once no node has operations that exclude each other.
fn chunks(tree: &Plain, edits: &[Edit]) -> Result<Vec<usize>, &'static str> {
    let mut roles: Vec<Vec<char>> = vec![Vec::new(); tree.len()];
    for edit in edits {
        match *edit {
            Edit::Delete(node) => roles[node].push('d'),
            Edit::Move { node, .. } => roles[node].push('m'),
            Edit::Copy { node, .. } => roles[node].push('c'),
            Edit::Glue { node, onto } => [(node, 'g'), (onto, 't')]
                .into_iter()
                .for_each(|(node, role)| roles[node].push(role)),
            _ => {}
        }
    }
    let count = |node: usize, role: char| roles[node].iter().filter(|&&r| r == role).count();
    let clashes = |node: usize| {
        "dcgt".chars().filter(|&r| count(node, r) > 0).count() > 1
            || "dmg".chars().any(|r| count(node, r) > 1)
    };
    if (0..tree.len()).any(clashes) || !roles[0].is_empty() {
        return Err("operations on one node exclude each other");
    }
    let mut chunk: Vec<usize> = vec![0; tree.len()];
    (1..tree.len()).for_each(|node| {
        chunk[node] = if roles[node].is_empty() {
            chunk[tree.parents[node]]
        } else {
            node
        }
    });
    Ok(chunk)
}
