//! The stored edit script: a change as bytes to keep, drop and add, to be applied in either direction.
//!
//! It refers to byte offsets alone, so it stays valid whatever becomes of the parsers and matchers.
//! `docs/scripts.md` describes the format.

use sha2::{Digest, Sha256};
use thiserror::Error;

use crate::compare::Report;
use crate::delta::{Status, StepKind};
use crate::limits;
use crate::sequence;
use crate::span::{Pair, Side, Span};

const MAGIC: &str = "redleaf-script ";
const VERSION: usize = 1;
/// A shorter stretch takes less room as text than as an instruction.
const LEAST_KEPT: usize = 6;

/// Why a stored script could not be applied.
#[derive(Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum ApplyError {
    /// It does not start as a script does.
    #[error("not a redleaf script")]
    NotAScript,
    /// A later redleaf wrote it.
    #[error(
        "the script has format version {0}, and this redleaf reads up to {VERSION}; upgrade redleaf"
    )]
    LaterVersion(usize),
    /// It was made from other bytes.
    #[error("the script was made for another file")]
    OtherFile,
    /// It was made for this file, but as the other end.
    #[error(
        "the file is the script's result, not its starting point; apply it in the other direction"
    )]
    WrongDirection,
    /// It is cut short or has been altered.
    #[error("the script is damaged")]
    Damaged,
}

pub fn write(report: &Report) -> Vec<u8> {
    let bytes: Pair<&[u8]> = report.file.bytes.as_ref().map(Vec::as_slice);
    let mut out: Vec<u8> = format!(
        "{MAGIC}{VERSION}\nold {}\nnew {}\n",
        fingerprint(bytes.old),
        fingerprint(bytes.new)
    )
    .into_bytes();
    let kept: Vec<Pair<Span>> = kept_stretches(report);
    let mut dropped = uncovered(
        kept.iter().map(|spans| spans.old).collect(),
        bytes.old.len(),
    );
    let mut at: Pair<usize> = Pair::default();
    let literal = |out: &mut Vec<u8>, sign: char, text: &[u8]| {
        if !text.is_empty() {
            out.extend([format!("{sign}{}:", text.len()).as_bytes(), text, b"\n"].concat());
        }
    };
    for spans in kept
        .into_iter()
        .chain([bytes.map(|bytes| Span::at(bytes.len()))])
    {
        if let Some(end) = dropped.remove(&at.old) {
            literal(&mut out, '-', &bytes.old[at.old..end]);
            at.old = end;
        }
        literal(&mut out, '+', &bytes.new[at.new..spans.new.start()]);
        if !spans.old.is_empty() {
            if at.old != spans.old.start() {
                out.extend(format!("@{}\n", spans.old.start()).bytes());
            }
            out.extend(format!("={}\n", spans.old.len()).bytes());
            at = spans.map(Span::end);
        }
    }
    out.extend(b"end\n");
    out
}

/// Rebuilds the version that is not `given`, which `file` must be.
pub fn apply(file: &[u8], script: &[u8], given: Side) -> Result<Vec<u8>, ApplyError> {
    let mut reader = Reader(
        script
            .strip_prefix(MAGIC.as_bytes())
            .ok_or(ApplyError::NotAScript)?,
    );
    match reader.number(b'\n').ok_or(ApplyError::Damaged)? {
        VERSION => {}
        0 => return Err(ApplyError::Damaged),
        later => return Err(ApplyError::LaterVersion(later)),
    }
    let ends: Pair<(usize, &[u8])> = reader
        .end(b"old ")
        .zip(reader.end(b"new "))
        .map(|(old, new)| Pair::new(old, new))
        .ok_or(ApplyError::Damaged)?;
    let is = |side: Side, bytes: &[u8]| {
        ends[side].0 == bytes.len() && ends[side].1 == digest(bytes).as_bytes()
    };
    if !is(given, file) {
        return Err(if is(given.other(), file) {
            ApplyError::WrongDirection
        } else {
            ApplyError::OtherFile
        });
    }
    let result: Option<Vec<u8>> = run(reader, file, given, ends[given.other()].0);
    result
        .filter(|result| is(given.other(), result))
        .ok_or(ApplyError::Damaged)
}

fn run(mut reader: Reader<'_>, file: &[u8], given: Side, length: usize) -> Option<Vec<u8>> {
    let mut result: Vec<u8> = vec![0; Some(length).filter(|&length| length <= limits::FILE_BYTES)?];
    let (mut at, wanted): (Pair<usize>, Side) = (Pair::default(), given.other());
    // Every `=` advances in the new file, whose length is bounded, so a script cannot make this loop copy without end.
    while reader.0 != b"end\n" {
        let sign: u8 = reader.take(1)?[0];
        let count: usize = reader.number(if b"+-".contains(&sign) { b':' } else { b'\n' })?;
        let range = |side: Side| Some(at[side]..at[side].checked_add(count)?);
        match sign {
            b'@' => at.old = count,
            b'=' => {
                result
                    .get_mut(range(wanted)?)?
                    .copy_from_slice(file.get(range(given)?)?);
                at = at.map(|at| at + count);
            }
            b'-' | b'+' => {
                let (side, text) = (
                    if sign == b'-' { Side::Old } else { Side::New },
                    reader.take(count)?,
                );
                if side == wanted {
                    result.get_mut(range(side)?)?.copy_from_slice(text);
                }
                (reader.take(1)? == b"\n" && (side == wanted || file.get(range(side)?)? == text))
                    .then_some(())?;
                at[side] += count;
            }
            _ => return None,
        }
    }
    Some(result)
}

/// The stretches that both files hold, in the new one's order.
fn kept_stretches(report: &Report) -> Vec<Pair<Span>> {
    let bytes: Pair<&[u8]> = report.file.bytes.as_ref().map(Vec::as_slice);
    let Some(text) = &report.text else {
        let (head, tail) = sequence::common_ends(bytes, u8::eq);
        let ends: [Pair<Span>; 2] = [
            bytes.map(|_| Span::new(0, head)),
            bytes.map(|bytes| Span::new(bytes.len() - tail, bytes.len())),
        ];
        return ends
            .into_iter()
            .filter(|spans| !spans.old.is_empty())
            .collect();
    };
    let same = text
        .delta
        .flow()
        .filter(|step| step.kind == StepKind::Kept && step.segment.status == Status::Same);
    let stored =
        same.map(|step| Pair::from_fn(|side| text.documents[side].stored_span(step.spans[side])));
    stored
        .filter(|spans| {
            spans.old.len() >= LEAST_KEPT
                && bytes.old[spans.old.range()] == bytes.new[spans.new.range()]
        })
        .collect()
}

/// The start and end of each stretch of `0..length` that no span covers.
fn uncovered(mut spans: Vec<Span>, length: usize) -> foldhash::HashMap<usize, usize> {
    spans.sort_unstable();
    let mut at: usize = 0;
    let gap = |span: Span| {
        let start: usize = at;
        at = at.max(span.end());
        (start < span.start()).then_some((start, span.start()))
    };
    spans
        .into_iter()
        .chain([Span::at(length)])
        .filter_map(gap)
        .collect()
}

fn fingerprint(bytes: &[u8]) -> String {
    format!("{} {}", bytes.len(), digest(bytes))
}

/// The first half of the SHA-256, in hexadecimal.
fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn until(&mut self, end: u8) -> Option<&'a [u8]> {
        let length: usize = memchr::memchr(end, self.0)?;
        Some(&self.take(length + 1)?[..length])
    }

    fn number(&mut self, end: u8) -> Option<usize> {
        std::str::from_utf8(self.until(end)?).ok()?.parse().ok()
    }

    /// A file's length and digest.
    fn end(&mut self, name: &[u8]) -> Option<(usize, &'a [u8])> {
        self.take(name.len()).filter(|&found| found == name)?;
        Some((
            self.number(b' ')?,
            self.until(b'\n').filter(|digest| digest.len() == 32)?,
        ))
    }
}
