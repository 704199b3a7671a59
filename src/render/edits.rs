//! Lists the tree edit script, one operation a line.

use super::{RenderError, escape, title};
use crate::compare::Report;
use crate::delta::Delta;
use crate::script::{Edit, Place};
use crate::span::Side;
use crate::tree::excerpt;

/// How much of an old value is quoted. A new one is given whole.
const QUOTED_CHARS: usize = 40;

pub fn write(report: &Report) -> Result<String, RenderError> {
    let refusal = |reason: String| RenderError::NoEdits(title(report), reason);
    let delta = report.text.as_ref().map(|text| &text.delta);
    let Some(delta) = delta.filter(|delta| !delta.is_by_lines()) else {
        return match &report.fallback {
            Some(reason) => Err(refusal(reason.to_string())),
            None => Ok(String::new()),
        };
    };
    if !delta.gives_back_both_texts() {
        let reason = "internal error: the script does not yield the new file";
        return Err(refusal(reason.to_owned()));
    }
    let mut out = format!("# {}\n", title(report));
    for &edit in &delta.script.edits {
        out += &escape::line(&line(delta, edit));
        out.push('\n');
    }
    Ok(out)
}

fn line(delta: &Delta, edit: Edit) -> String {
    let old = |node: u32| format!("{node} {}", describe(delta, Side::Old, node));
    let new = |part: u32| describe(delta, Side::New, part);
    match edit {
        Edit::Split { node, keep } => format!("split {node} after {keep} bytes"),
        Edit::Insert { node, part, place } => format!("insert {node} {} {}", new(part), at(place)),
        Edit::Delete { node } => format!("delete {}", old(node)),
        Edit::Update { node, part } => format!("update {} to {}", old(node), new(part)),
        Edit::Move { node, place, .. } => format!("move {} {}", old(node), at(place)),
    }
}

/// A leaf's kind and value, or another node's name.
fn describe(delta: &Delta, side: Side, part: u32) -> String {
    let (tree, part) = (
        delta.trees()[side],
        &delta.tree.split[side].parts[part as usize],
    );
    match side {
        _ if !part.is_leaf => tree.name_or_kind(part.source),
        Side::Old => format!(
            "{} {:?}",
            part.kind.name(),
            excerpt(part.value(tree), QUOTED_CHARS)
        ),
        Side::New => format!("{} {:?}", part.kind.name(), part.value(tree)),
    }
}

fn at(place: Place) -> String {
    match place.after {
        Some(after) => format!("in {} after {after}", place.parent),
        None => format!("first in {}", place.parent),
    }
}
