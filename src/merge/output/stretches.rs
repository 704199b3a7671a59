//! A merge's result as data, for a program that resolves conflicts without reading markers.

use super::regions::Regions;
use crate::decode::Form;
use crate::merge::reason::Reason;
use crate::span::Versions;

/// A stretch of a merged file. Its bytes are in that file's encoding and line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stretch {
    /// Merged text. It is never empty.
    Clean(Vec<u8>),
    /// What the marked file has between one pair of markers.
    Conflict(Conflict),
}

/// A stretch on which the two sides disagree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Each version's lines, with the undisputed edits in them already merged.
    ///
    /// The base's lines match the sides' only in [`ConflictStyle::Diff3`](crate::ConflictStyle).
    /// The other styles move lines that the sides share out of the conflict. A character of the
    /// base that the merged file's encoding cannot hold is given as `?`.
    pub texts: Versions<Vec<u8>>,
    /// The titles of the base's sections around it, outermost first. A merge by line has none.
    pub heading_path: Vec<String>,
    /// Why it is a conflict. Of several reasons, this is the first, and a clash comes last.
    pub reason: Reason,
}

impl Stretch {
    /// Its bytes if a conflict is settled for our side.
    pub fn ours(&self) -> &[u8] {
        match self {
            Stretch::Clean(bytes) => bytes,
            Stretch::Conflict(conflict) => &conflict.texts.ours,
        }
    }

    /// Its bytes if a conflict is settled for their side.
    pub fn theirs(&self) -> &[u8] {
        match self {
            Stretch::Clean(bytes) => bytes,
            Stretch::Conflict(conflict) => &conflict.texts.theirs,
        }
    }
}

/// The stretches of a result that is stored in `form`. A byte order mark starts the first.
pub fn of(regions: &Regions, form: Form) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut clean = form.bom_bytes().to_vec();
    let form = Form { bom: false, ..form };
    let mut at = 0;
    for region in &regions.conflicts {
        clean.extend(encode(&regions.clean[at..region.at], form));
        push_clean(&mut stretches, std::mem::take(&mut clean));
        stretches.push(Stretch::Conflict(Conflict {
            texts: region.texts.as_ref().map(|text| encode(text, form)),
            heading_path: region.heading_path.clone(),
            reason: region.reason.clone(),
        }));
        at = region.at;
    }
    clean.extend(encode(&regions.clean[at..], form));
    push_clean(&mut stretches, clean);
    stretches
}

/// The stretches of a file without conflicts.
pub fn of_clean(bytes: &[u8]) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    push_clean(&mut stretches, bytes.to_vec());
    stretches
}

/// The stretches of a file that cannot be cut, which is one conflict between whole versions.
pub fn of_whole(stored: Versions<&[u8]>, reason: Reason) -> Vec<Stretch> {
    vec![Stretch::Conflict(Conflict {
        texts: stored.map(<[u8]>::to_vec),
        heading_path: Vec::new(),
        reason,
    })]
}

fn push_clean(stretches: &mut Vec<Stretch>, bytes: Vec<u8>) {
    if !bytes.is_empty() {
        stretches.push(Stretch::Clean(bytes));
    }
}

/// Encodes a text, with `?` for what does not fit.
///
/// The form was chosen to hold what the marked file has, which may leave out the base.
fn encode(text: &str, form: Form) -> Vec<u8> {
    form.encode(text).unwrap_or_else(|_| {
        let fitted: String = text
            .chars()
            .map(|c| if super::store::holds(form, c) { c } else { '?' })
            .collect();
        form.encode(&fitted).unwrap_or_default()
    })
}
