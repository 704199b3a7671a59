//! What a merge may do when it cannot be sure of a file's encoding.
//!
//! Reading and writing in one encoding gives the same bytes back, even if it is the wrong one.
//! Reading in one and writing in another does not, so that is never done on a guess.

use foldhash::HashSet;

use super::output::regions::Regions;
use super::output::store::Written;
use super::output::{markers, stretches};
use super::{Merged, Options, line_outcome, lines};
use crate::decode::{self, Decoded, words_beyond_ascii};
use crate::limits::Fallback;
use crate::party::{Party, PerSide};
use crate::span::Versions;

/// Whether a version may have been read in the wrong encoding.
pub fn exists(decoded: Versions<&Decoded<'_>>) -> bool {
    let versions = decoded.each();
    versions
        .iter()
        .any(|version| version.guessed || version.damaged)
        || Party::BOTH
            .into_iter()
            .any(|party| is_relabelled(decoded.base, decoded[party]))
}

/// Git's line merge of the stored bytes, with nothing decoded.
///
/// Returns `None` for UTF-16, which git takes for binary.
pub fn merge_bytes(decoded: Versions<&Decoded<'_>>, options: &Options) -> Option<Merged> {
    if decoded.each().iter().any(|version| version.form.is_utf16()) {
        return None;
    }
    let bytewise = decoded.map(|version| decode::bytewise(version.stored));
    let form = bytewise.base.form;
    let texts = bytewise.as_ref().map(|version| &*version.text);
    let mut regions = Regions::new(&lines::merge(texts), texts, None, options.style);
    for conflict in &mut regions.conflicts {
        conflict.notes = PerSide::from_fn(|party| encoding_note(decoded[party]));
    }
    let text = markers::write(&regions, options, |c| c.is_ascii());
    Some(Merged {
        corrects_git: false,
        bytes: form
            .encode(&text)
            .expect("each character stands for a byte"),
        stretches: stretches::of(&regions, form),
        conflicts: regions.left_in_conflict(options.favour),
        line_conflicts: regions.conflicts.len(),
        fallback: warning(decoded),
        decisions: decisions(decoded, options),
        left_over: Vec::new(),
        questions: Vec::new(),
    })
}

/// Whether a result has a word that no version has in the result's encoding already.
pub fn converts_a_word(written: &Written, decoded: Versions<&Decoded<'_>>) -> bool {
    // With three encodings, whether the merge is clean would depend on which side is ours.
    let Versions { base, ours, theirs } = decoded.map(|version| version.form.encoding);
    if base != ours && base != theirs && ours != theirs {
        return true;
    }
    let (native, foreign): (Vec<&Decoded<'_>>, Vec<&Decoded<'_>>) = decoded
        .each()
        .into_iter()
        .partition(|version| version.form.encoding == written.form.encoding);
    if foreign.iter().all(|version| version.text.is_ascii()) {
        return false;
    }
    let attested: HashSet<_> = native
        .iter()
        .flat_map(|version| words_beyond_ascii(version.text.as_bytes()))
        .collect();
    words_beyond_ascii(written.text.as_bytes()).any(|word| !attested.contains(word))
}

/// Whether a side changed the declared encoding without converting the file.
///
/// One of the two declarations is then wrong.
fn is_relabelled(base: &Decoded<'_>, side: &Decoded<'_>) -> bool {
    if base.form.encoding == side.form.encoding || base.form.is_utf16() || side.form.is_utf16() {
        return false;
    }
    let before: HashSet<_> = words_beyond_ascii(base.stored).collect();
    words_beyond_ascii(side.stored).any(|word| before.contains(word))
}

/// Why even a clean merge of the bytes deserves a look.
fn warning(decoded: Versions<&Decoded<'_>>) -> Option<Fallback> {
    let Versions { ours, theirs, .. } = decoded;
    if ours.form.encoding != theirs.form.encoding
        && !ours.fits_any_code_page()
        && !theirs.fits_any_code_page()
    {
        return Some(Fallback::EncodingInDoubt);
    }
    let is_damaged = decoded.each().iter().any(|version| version.damaged);
    is_damaged.then_some(Fallback::Undecodable)
}

/// What a marker says of a side, in place of a quotation that might be garbled.
fn encoding_note(version: &Decoded<'_>) -> String {
    let encoding = version.form.encoding.name();
    if version.fits_any_code_page() {
        "in ASCII".to_owned()
    } else if version.guessed {
        format!("probably in {encoding}")
    } else {
        format!("in {encoding}")
    }
}

/// The lines of `--explain`. They are only shown, so they may quote the texts as guessed.
fn decisions(decoded: Versions<&Decoded<'_>>, options: &Options) -> Vec<String> {
    if !options.explain {
        return Vec::new();
    }
    let texts = decoded.map(|version| &*version.text);
    line_outcome(&lines::merge(texts), texts, options).decisions
}
