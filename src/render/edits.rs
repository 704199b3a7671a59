//! Lists the tree edit script, one operation a line.

use super::{RenderError, escape, title};
use crate::compare::Report;
use crate::script::{Edit, Id, Place, Script};
use crate::span::Side;
use crate::tree::excerpt;

pub fn write(report: &Report) -> Result<String, RenderError> {
    let failure = |reason: String| RenderError::NoEdits(title(report), reason);
    let Some((text, matching)) = report
        .text
        .as_ref()
        .and_then(|text| Some((text, text.matching.as_ref()?)))
    else {
        return report
            .fallback
            .as_ref()
            .map_or(Ok(String::new()), |reason| Err(failure(reason.to_string())));
    };
    let script: Script<'_> = Script::new(text.delta.trees(), matching);
    if script.apply().as_deref() != Some(text.delta.trees().new.text()) {
        return Err(failure(
            "internal error: the script does not yield the new file".to_owned(),
        ));
    }
    let quoted = |value: &str| {
        if value.is_empty() {
            String::new()
        } else {
            format!(" {value:?}")
        }
    };
    let old = |node: Id| {
        let part = &script.shapes.old.0[node];
        format!(
            "{node} {}{}",
            part.kind.name(),
            quoted(&excerpt(script.value(Side::Old, node), 40))
        )
    };
    let at = |place: Place| {
        place
            .after
            .map_or(format!("first in {}", place.parent), |after| {
                format!("in {} after {after}", place.parent)
            })
    };
    let line = |edit: &Edit<'_>| match *edit {
        Edit::Split { node, keep } => format!("split {node} after {keep} bytes"),
        Edit::Insert {
            node,
            kind,
            value,
            place,
        } => {
            format!(
                "insert {node} {}{} {}",
                kind.name(),
                quoted(value),
                at(place)
            )
        }
        Edit::Delete { node } => format!("delete {}", old(node)),
        Edit::Update { node, value } => format!("update {} to{}", old(node), quoted(value)),
        Edit::Move { node, place } => format!("move {} {}", old(node), at(place)),
    };
    Ok([format!("# {}", title(report))]
        .into_iter()
        .chain(script.edits.iter().map(line))
        .map(|line| escape::line(&line) + "\n")
        .collect())
}
