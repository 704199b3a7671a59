//! The stored edit script: a change as bytes to keep, drop and add, to be applied in either
//! direction.
//!
//! It refers to byte offsets alone, so it stays valid whatever becomes of the parsers and matchers.
//! `docs/scripts.md` describes the format.

use foldhash::HashMap;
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
/// How many bytes of a file's SHA-256 a script holds.
const DIGEST_BYTES: usize = 16;
const LAST_LINE: &[u8] = b"end\n";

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

/// What a script says of each of its two files, to recognise them by.
struct Fingerprint<'a> {
    length: usize,
    digest: &'a [u8],
}

/// One instruction of a script.
enum Instruction<'a> {
    /// `@`: go to this offset in the old file.
    Seek(usize),
    /// `=`: both files have the same next bytes, this many.
    Keep(usize),
    /// `-` or `+`: only one file has these bytes next.
    Literal(Side, &'a [u8]),
}

/// The script that turns a file's old version into its new one, and back.
pub fn write(report: &Report) -> Vec<u8> {
    let bytes = report.file.bytes.as_deref();
    let mut out = format!("{MAGIC}{VERSION}\n").into_bytes();
    for (name, bytes) in [("old", bytes.old), ("new", bytes.new)] {
        out.extend(format!("{name} {} {}\n", bytes.len(), digest(bytes)).bytes());
    }
    let mut kept = kept_stretches(report);
    let mut dropped = gaps(
        kept.iter().map(|spans| spans.old).collect(),
        bytes.old.len(),
    );
    // An empty stretch at the end brings out the text after the last real one.
    kept.push(bytes.map(|bytes| Span::at(bytes.len())));
    let mut at = Pair::new(0, 0);
    for spans in kept {
        if let Some(end) = dropped.remove(&at.old) {
            Instruction::Literal(Side::Old, &bytes.old[at.old..end]).write(&mut out);
            at.old = end;
        }
        if at.new < spans.new.start() {
            Instruction::Literal(Side::New, &bytes.new[at.new..spans.new.start()]).write(&mut out);
        }
        if !spans.old.is_empty() {
            if at.old != spans.old.start() {
                Instruction::Seek(spans.old.start()).write(&mut out);
            }
            Instruction::Keep(spans.old.len()).write(&mut out);
            at = spans.map(Span::end);
        }
    }
    out.extend(LAST_LINE);
    out
}

/// Rebuilds the version that is not `given`, which `file` must be.
pub fn apply(file: &[u8], script: &[u8], given: Side) -> Result<Vec<u8>, ApplyError> {
    let mut reader = Reader(
        script
            .strip_prefix(MAGIC.as_bytes())
            .ok_or(ApplyError::NotAScript)?,
    );
    match reader.number(b'\n') {
        Some(VERSION) => {}
        None | Some(0) => return Err(ApplyError::Damaged),
        Some(later) => return Err(ApplyError::LaterVersion(later)),
    }
    let fingerprints = Pair::new(
        reader.fingerprint(b"old ").ok_or(ApplyError::Damaged)?,
        reader.fingerprint(b"new ").ok_or(ApplyError::Damaged)?,
    );
    let wanted = &fingerprints[given.other()];
    if !fingerprints[given].fits(file) {
        return Err(if wanted.fits(file) {
            ApplyError::WrongDirection
        } else {
            ApplyError::OtherFile
        });
    }
    match run(reader, file, given, wanted.length) {
        Some(result) if wanted.fits(&result) => Ok(result),
        _ => Err(ApplyError::Damaged),
    }
}

/// Carries out the instructions to fill a file of `length` bytes. `None` if they make no sense.
fn run(mut reader: Reader<'_>, file: &[u8], given: Side, length: usize) -> Option<Vec<u8>> {
    if length > limits::FILE_BYTES {
        return None;
    }
    let wanted = given.other();
    let mut result = vec![0; length];
    let mut at = Pair::new(0, 0);
    // Every `=` advances in the new file, whose length is bounded, so no script can make this loop
    // copy without end.
    while reader.0 != LAST_LINE {
        match reader.instruction()? {
            Instruction::Seek(offset) => at.old = offset,
            Instruction::Keep(count) => {
                let kept = file.get(at[given]..)?.get(..count)?;
                overwrite(&mut result, at[wanted], kept)?;
                at = at.map(|at| at + count);
            }
            Instruction::Literal(side, text) => {
                if side == wanted {
                    overwrite(&mut result, at[side], text)?;
                } else if !file.get(at[side]..)?.starts_with(text) {
                    return None;
                }
                at[side] += text.len();
            }
        }
    }
    Some(result)
}

/// Puts `bytes` at an offset of `target`. `None` if they do not fit.
fn overwrite(target: &mut [u8], at: usize, bytes: &[u8]) -> Option<()> {
    target
        .get_mut(at..)?
        .get_mut(..bytes.len())?
        .copy_from_slice(bytes);
    Some(())
}

/// The stretches that both files hold, in the new one's order.
fn kept_stretches(report: &Report) -> Vec<Pair<Span>> {
    let bytes = report.file.bytes.as_deref();
    let Some(text) = &report.text else {
        // A binary file has no delta, so only its common ends are kept.
        let (head, tail) = sequence::common_ends(bytes, u8::eq);
        let ends = [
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

/// The stretches of `0..length` that lie in no span, as a map from each one's start to its end.
fn gaps(mut spans: Vec<Span>, length: usize) -> HashMap<usize, usize> {
    spans.sort_unstable();
    spans.push(Span::at(length));
    let mut gaps = HashMap::default();
    let mut at = 0;
    for span in spans {
        if at < span.start() {
            gaps.insert(at, span.start());
        }
        at = at.max(span.end());
    }
    gaps
}

/// The start of the SHA-256, in hexadecimal.
fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..DIGEST_BYTES]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Fingerprint<'_> {
    fn fits(&self, bytes: &[u8]) -> bool {
        self.length == bytes.len() && self.digest == digest(bytes).as_bytes()
    }
}

impl Instruction<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Instruction::Seek(offset) => out.extend(format!("@{offset}").bytes()),
            Instruction::Keep(count) => out.extend(format!("={count}").bytes()),
            Instruction::Literal(side, text) => {
                let sign = if side == Side::Old { '-' } else { '+' };
                out.extend(format!("{sign}{}:", text.len()).bytes());
                out.extend(text);
            }
        }
        out.push(b'\n');
    }
}

/// The unread rest of a script. Each method returns `None` if the script does not go on as asked.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn until(&mut self, end: u8) -> Option<&'a [u8]> {
        let length = memchr::memchr(end, self.0)?;
        Some(&self.take(length + 1)?[..length])
    }

    fn number(&mut self, end: u8) -> Option<usize> {
        std::str::from_utf8(self.until(end)?).ok()?.parse().ok()
    }

    fn skip(&mut self, expected: &[u8]) -> Option<()> {
        self.0 = self.0.strip_prefix(expected)?;
        Some(())
    }

    fn fingerprint(&mut self, name: &[u8]) -> Option<Fingerprint<'a>> {
        self.skip(name)?;
        let length = self.number(b' ')?;
        let digest = self.until(b'\n')?;
        (digest.len() == 2 * DIGEST_BYTES).then_some(Fingerprint { length, digest })
    }

    fn instruction(&mut self) -> Option<Instruction<'a>> {
        match self.take(1)? {
            b"@" => self.number(b'\n').map(Instruction::Seek),
            b"=" => self.number(b'\n').map(Instruction::Keep),
            b"-" => self.literal(Side::Old),
            b"+" => self.literal(Side::New),
            _ => None,
        }
    }

    fn literal(&mut self, side: Side) -> Option<Instruction<'a>> {
        let length = self.number(b':')?;
        let text = self.take(length)?;
        self.skip(b"\n")?;
        Some(Instruction::Literal(side, text))
    }
}
