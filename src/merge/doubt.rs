//! What a merge may do when it cannot be sure of a file's encoding.
//!
//! Reading and writing in one encoding gives the same bytes back, even if it is the wrong one. Reading in one
//! and writing in another does not, so that is never done on a guess.

use foldhash::HashSet;

use super::chunks::Party;
use super::regions::Regions;
use super::{Merged, Options, lines, markers, outcome};
use crate::decode::{self, Decoded, Form, words_beyond_ascii};
use crate::limits::Fallback;
use crate::span::Versions;

/// Whether a version may have been read in the wrong encoding.
pub fn exists(decoded: Versions<&Decoded<'_>>) -> bool {
    decoded
        .each()
        .iter()
        .any(|version| version.guessed || version.damaged)
        || Party::BOTH
            .into_iter()
            .any(|party| is_relabelled(decoded.base, decoded[party]))
}

/// Git's line merge of the stored bytes, with nothing decoded. `None` for UTF-16, which git takes for binary.
pub fn merge_bytes(decoded: Versions<&Decoded<'_>>, options: &Options) -> Option<Merged> {
    if decoded.each().iter().any(|version| version.form.is_utf16()) {
        return None;
    }
    let bytewise = decoded.map(|version| decode::bytewise(version.stored));
    let texts = bytewise.as_ref().map(|version| &*version.text);
    let chunks = lines::merge(texts);
    let mut regions = Regions::new(&chunks, texts, None, options.style);
    for conflict in &mut regions.conflicts {
        conflict.notes = decoded.map(encoding_note);
        conflict.notes.base.clear();
    }
    let text = markers::write(&regions, options, |c| c.is_ascii());
    Some(Merged {
        bytes: bytewise
            .base
            .form
            .encode(&text)
            .expect("each character stands for a byte"),
        conflicts: regions.left_in_conflict(options.favour),
        line_conflicts: regions.conflicts.len(),
        fallback: warning(decoded),
        decisions: decisions(decoded, options),
    })
}

/// Whether storing `text` in `form` would convert a word that no version has in that encoding already.
pub fn converts_a_word(text: &str, form: Form, decoded: Versions<&Decoded<'_>>) -> bool {
    // With three encodings, whether the merge is clean would depend on which side is ours.
    let Versions { base, ours, theirs } = decoded.map(|version| version.form.encoding);
    if base != ours && base != theirs && ours != theirs {
        return true;
    }
    let (native, foreign): (Vec<&Decoded<'_>>, Vec<&Decoded<'_>>) = decoded
        .each()
        .into_iter()
        .partition(|version| version.form.encoding == form.encoding);
    if foreign.iter().all(|version| version.text.is_ascii()) {
        return false;
    }
    let attested: HashSet<&[u8]> = native
        .iter()
        .flat_map(|version| words_beyond_ascii(version.text.as_bytes()))
        .collect();
    words_beyond_ascii(text.as_bytes()).any(|word| !attested.contains(word))
}

/// Whether a side changed the declared encoding without converting the file. One declaration is then wrong.
fn is_relabelled(base: &Decoded<'_>, side: &Decoded<'_>) -> bool {
    if base.form.encoding == side.form.encoding || base.form.is_utf16() || side.form.is_utf16() {
        return false;
    }
    let before: HashSet<&[u8]> = words_beyond_ascii(base.stored).collect();
    words_beyond_ascii(side.stored).any(|word| before.contains(word))
}

/// Why even a clean merge of the bytes deserves a look.
fn warning(decoded: Versions<&Decoded<'_>>) -> Option<Fallback> {
    let (ours, theirs) = (decoded.ours, decoded.theirs);
    if ours.form.encoding != theirs.form.encoding
        && !ours.fits_any_code_page()
        && !theirs.fits_any_code_page()
    {
        return Some(Fallback::EncodingInDoubt);
    }
    decoded
        .each()
        .iter()
        .any(|version| version.damaged)
        .then_some(Fallback::Undecodable)
}

fn encoding_note(version: &Decoded<'_>) -> String {
    if version.fits_any_code_page() {
        return "in ASCII".to_owned();
    }
    format!(
        "{} {}",
        if version.guessed { "probably in" } else { "in" },
        version.form.encoding.name()
    )
}

/// The decisions are only shown, so they may quote the texts as guessed.
fn decisions(decoded: Versions<&Decoded<'_>>, options: &Options) -> Vec<String> {
    if !options.explain {
        return Vec::new();
    }
    let texts = decoded.map(|version| &*version.text);
    outcome(&lines::merge(texts), texts, None, options).decisions
}
