//! The way back from a place in a text to its place in the stored bytes.

use std::sync::OnceLock;

use encoding_rs::UTF_8;

use super::{Decoded, Form, LineEnd};
use crate::span::Span;

/// How one text was stored. It outlives the bytes that were decoded.
#[derive(Debug)]
pub struct Storage {
    pub form: Form,
    /// Whether the text is plain ASCII, which reads the same in every encoding but UTF-16.
    pub fits_any_code_page: bool,
    /// Whether each byte of the text is one stored byte.
    is_direct: bool,
    /// The stored offset of each byte of the text, worked out when first needed.
    offsets: OnceLock<Vec<u32>>,
}

impl Storage {
    pub fn of(decoded: &Decoded<'_>) -> Storage {
        let form = decoded.form;
        Storage {
            form,
            fits_any_code_page: decoded.fits_any_code_page(),
            is_direct: form.encoding == UTF_8 && form.line_end != LineEnd::CrLf && !decoded.damaged,
            offsets: OnceLock::new(),
        }
    }

    /// Where a span of `text`, which must be the decoded text, lies in the stored bytes.
    pub fn span(&self, text: &str, span: Span) -> Span {
        if self.is_direct {
            let bom = self.form.bom_bytes().len();
            return Span::new(span.start() + bom, span.end() + bom);
        }
        let offsets = self.offsets.get_or_init(|| self.offsets_of(text));
        Span::new(offsets[span.start()] as usize, offsets[span.end()] as usize)
    }

    fn offsets_of(&self, text: &str) -> Vec<u32> {
        let mut offsets = Vec::with_capacity(text.len() + 1);
        let mut at = self.form.bom_bytes().len();
        let mut encoded = Vec::new();
        for c in text.chars() {
            offsets.extend(std::iter::repeat_n(at as u32, c.len_utf8()));
            encoded.clear();
            self.form.encode_char(c, &mut encoded);
            at += encoded.len();
        }
        offsets.push(at as u32);
        offsets
    }
}
