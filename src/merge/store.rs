//! Chooses the encoding and line ends of a merge's result, and stores it in them.

use encoding_rs::UTF_8;

use super::chunks::{Chunk, Party, Take};
use super::regions::Regions;
use super::{Options, markers};
use crate::decode::{self, Declaration, Decoded, Form};
use crate::span::Versions;

/// The base's form, with each change that a side made to it.
pub fn form(decoded: Versions<&Decoded<'_>>) -> Form {
    let forms: Versions<Form> = decoded.map(|version| version.form);
    // A file that has lost its last character beyond ASCII has not become UTF-8 for that.
    let encodings = decoded.map(|version| {
        if version.fits_any_code_page() && version.form.encoding == UTF_8 && !forms.base.is_utf16() {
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

/// Makes a conflict of each change with a character that `form` cannot hold. Returns whether there was one.
pub fn refuse_unfit(chunks: &mut [Chunk], texts: Versions<&str>, form: Form) -> bool {
    let mut any: bool = false;
    for chunk in chunks.iter_mut().filter(|chunk| form.encoding != UTF_8 && chunk.take != Take::Base) {
        if let Some(c) = Party::BOTH.into_iter().find_map(|party| form.encode(chunk.text(texts, party)).err()) {
            chunk.flag(&format!(
                "{} cannot hold U+{:04X}, so the file is left in another encoding",
                form.encoding.name(),
                u32::from(c)
            ));
            any = true;
        }
    }
    any
}

/// The result's bytes, and how many conflicts it has.
pub fn store(
    regions: &Regions,
    decoded: Versions<&Decoded<'_>>,
    form: Form,
    declaration: Declaration,
    options: &Options,
) -> (Vec<u8>, usize) {
    let stored = |form: Form| {
        let storable = |c: char| {
            if form.encode(c.encode_utf8(&mut [0; 4])).is_ok() {
                c
            } else if c == '›' {
                '>'
            } else {
                '?'
            }
        };
        let text: String = markers::write(regions, options, storable);
        Some((form.encode(&text).ok()?, text))
    };
    // The merged declaration has the last word: the bytes must read back as the text.
    let reads_back = |form: Form, bytes: &[u8], text: &str| {
        let again: Decoded<'_> = decode::decode(bytes, declaration);
        again.form.encoding == form.encoding || text.is_ascii() && !form.is_utf16() || declaration(bytes).is_none()
    };
    let like = |other: Form| Form { line_end: form.line_end, ..other };
    let choices: [Form; 4] =
        [form, like(decoded.ours.form), like(decoded.theirs.form), Form { encoding: UTF_8, bom: false, ..form }];
    let fitting = |checked: bool| {
        choices
            .into_iter()
            .find_map(|form| stored(form).filter(|(bytes, text)| !checked || reads_back(form, bytes, text)))
    };
    let (bytes, _) = fitting(true).or_else(|| fitting(false)).expect("UTF-8 holds every character");
    (bytes, regions.conflicts.len())
}
