//! Chooses the encoding and line ends of a merge's result, and stores it in them.

use encoding_rs::UTF_8;
use foldhash::HashSet;

use super::markers;
use super::regions::Regions;
use crate::decode::{self, Decoded, Form};
use crate::merge::Options;
use crate::merge::chunks::Chunk;
use crate::merge::reason::Reason;
use crate::party::Party;
use crate::span::Versions;

/// A result's text, with its markers, and the form that it was stored in.
pub struct Written {
    pub text: String,
    pub form: Form,
}

/// The base's form, with each change that a side made to it.
pub fn form(decoded: Versions<&Decoded<'_>>) -> Form {
    let forms = decoded.map(|version| version.form);
    // A file that has lost its last character beyond ASCII has not become UTF-8 for that.
    let encodings = decoded.map(|version| {
        if version.fits_any_code_page() && version.form.encoding == UTF_8 && !forms.base.is_utf16()
        {
            forms.base.encoding
        } else {
            version.form.encoding
        }
    });
    let mut form = Form {
        encoding: encodings.changed(),
        bom: forms.map(|form| form.bom).changed(),
        line_end: forms.map(|form| form.line_end).changed(),
    };
    form.bom &= form.is_utf16() || form.encoding == UTF_8;
    form
}

/// Makes a conflict of each change with a character that `form` cannot hold.
///
/// Returns whether there was such a change.
pub fn flag_unencodable(chunks: &mut [Chunk], texts: Versions<&str>, form: Form) -> bool {
    if form.encoding == UTF_8 {
        return false;
    }
    let mut any = false;
    for chunk in chunks.iter_mut().filter(|chunk| !chunk.is_untouched()) {
        let unfit = Party::BOTH
            .into_iter()
            .find_map(|party| form.encode(chunk.text(texts, party)).err());
        if let Some(character) = unfit {
            chunk.flag(&Reason::Unencodable {
                encoding: form.encoding.name(),
                character,
            });
            any = true;
        }
    }
    any
}

/// Stores the result in the first form that holds it and that its own declaration agrees with.
///
/// If the declaration agrees with none, the first form that holds it is used.
pub fn store(
    regions: &Regions,
    decoded: Versions<&Decoded<'_>>,
    form: Form,
    options: &Options,
) -> (Vec<u8>, Written) {
    let safe = safe_characters(regions, decoded, options);
    let mut first_that_holds = None;
    for form in candidates(form, decoded) {
        let text = markers::write(regions, options, |c| match &safe {
            Some(safe) => c.is_ascii() || (safe.contains(&c) && holds(form, c)),
            None => holds(form, c),
        });
        let Ok(bytes) = form.encode(&text) else {
            continue;
        };
        let written = Written { text, form };
        if reads_back(&bytes, &written, options) {
            return (bytes, written);
        }
        first_that_holds.get_or_insert((bytes, written));
    }
    first_that_holds.expect("UTF-8 holds every character")
}

/// The forms to try: the merged one, each side's and plain UTF-8, all with the merged line ends.
fn candidates(merged: Form, decoded: Versions<&Decoded<'_>>) -> [Form; 4] {
    let utf8 = Form {
        encoding: UTF_8,
        bom: false,
        ..merged
    };
    [merged, decoded.ours.form, decoded.theirs.form, utf8].map(|form| Form {
        line_end: merged.line_end,
        ..form
    })
}

/// The characters beyond ASCII that a marker's note may use, or `None` for any that the form holds.
///
/// Where the encoding is a guess, or git will convert the result, only the document's own
/// characters are sure to fit.
fn safe_characters(
    regions: &Regions,
    decoded: Versions<&Decoded<'_>>,
    options: &Options,
) -> Option<HashSet<char>> {
    let unsure = options.working_tree_encoding.is_some()
        || decoded.each().iter().any(|version| version.guessed);
    if !unsure || regions.conflicts.is_empty() {
        return None;
    }
    Some(
        decoded
            .each()
            .iter()
            .flat_map(|version| version.text.chars())
            .filter(|c| !c.is_ascii())
            .collect(),
    )
}

/// Whether a form can store a character.
pub fn holds(form: Form, c: char) -> bool {
    form.encode(c.encode_utf8(&mut [0; 4])).is_ok()
}

/// Whether the bytes would be read as the text. The merged declaration has the last word on that.
fn reads_back(bytes: &[u8], written: &Written, options: &Options) -> bool {
    let clues = options.clues();
    (written.text.is_ascii() && !written.form.is_utf16())
        || (clues.declaration)(bytes).is_none()
        || decode::encoding(bytes, clues).is_none_or(|encoding| encoding == written.form.encoding)
}
