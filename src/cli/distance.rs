//! `redleaf distance`: the exact edit distance between two documents or bracketed trees.

use std::path::Path;

use super::args::DistanceArgs;
use super::session::Session;
use super::{Result, about, files, format, print};
use crate::decode;
use crate::distance::{self, Costs, Operation, Plain};
use crate::parse::VERBATIM;
use crate::render::{counted, escape};
use crate::span::{Pair, Side};
use crate::tree::{NodeId, excerpt};

/// A label is cut to this length in the list of operations.
const LABEL_LENGTH: usize = 60;

pub fn run(args: &DistanceArgs) -> Result<u8> {
    let session = Session::strict();
    let old = read_tree(&session, args, &args.old)?;
    let new = read_tree(&session, args, &args.new)?;
    let trees = Pair::new(&old, &new);
    let costs = Costs {
        change: args.change_cost,
        insert: args.insert_cost,
        delete: args.delete_cost,
        insert_tree: args.insert_tree_cost,
        delete_tree: args.delete_tree_cost,
        swap: args.swap_cost,
        leaf_distance: args.leaf_distance,
    };
    let found = distance::distance(trees, args.algorithm, costs).map_err(|error| {
        about(
            format!("{} and {}", args.old.display(), args.new.display()),
            error,
        )
    })?;
    let mut out = format!("{}\n", found.cost);
    if args.operations {
        // The algorithms trace their way back from the end of the trees.
        let operations = found.operations.iter().rev();
        out.extend(operations.filter_map(|&operation| describe(trees, operation)));
    }
    print(out)
}

fn read_tree(session: &Session, args: &DistanceArgs, path: &Path) -> Result<Plain> {
    let bytes = files::read_file_or_object(&session.git, path)?;
    if is_bracket_notation(args) {
        let text = decode::decode(&bytes, VERBATIM.declaration).text;
        return Plain::from_brackets(&text).map_err(|error| about(path.display(), error));
    }
    let chosen = session.chosen_format(args.format.as_deref())?;
    let format = format::of_named(&session.git, chosen, path, &bytes).unwrap_or(&VERBATIM);
    let text = decode::decode(&bytes, format.declaration).text;
    let tree = format
        .parse(&text)
        .map_err(|reason| about(path.display(), reason))?;
    Ok(Plain::from_document(&tree, NodeId::ROOT))
}

/// One `.tree` file decides for both, since the other may be standard input.
fn is_bracket_notation(args: &DistanceArgs) -> bool {
    match &args.format {
        Some(name) => name == "tree",
        None => [&args.old, &args.new]
            .iter()
            .filter_map(|path| path.extension())
            .any(|extension| extension.eq_ignore_ascii_case("tree")),
    }
}

/// The line for an operation, or `None` for a node that is kept as it is.
fn describe(trees: Pair<&Plain>, operation: Operation) -> Option<String> {
    let line = match operation {
        Operation::Map(pair) if trees.old.labels[pair.old] == trees.new.labels[pair.new] => {
            return None;
        }
        Operation::Map(pair) => {
            format!(
                "change {} to {}",
                name(trees.old, pair.old),
                name(trees.new, pair.new)
            )
        }
        Operation::Node(side, node) => format!("{} {}", verb(side), name(trees[side], node)),
        Operation::Subtree(side, node) => {
            let size = counted(trees[side].sizes[node], "node");
            format!(
                "{} subtree {} ({size})",
                verb(side),
                name(trees[side], node)
            )
        }
        Operation::Swap(first, second) => {
            format!(
                "swap {} and {}",
                name(trees.old, first),
                name(trees.old, second)
            )
        }
    };
    Some(line + "\n")
}

/// What is done to a node that only one side has.
fn verb(side: Side) -> &'static str {
    match side {
        Side::Old => "delete",
        Side::New => "insert",
    }
}

/// A node's number, counted from 1 in document order, and its label.
fn name(tree: &Plain, node: usize) -> String {
    let label = escape::line(&excerpt(&tree.labels[node], LABEL_LENGTH));
    format!("{} \"{label}\"", node + 1)
}
