//! Lossless conversion between an encoding and text.
//!
//! A byte that decodes as nothing, or as a character that would not be stored the same way again,
//! becomes one of the last 256 code points of Unicode.

use std::borrow::Cow;

use encoding_rs::{EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

const FIRST_ESCAPE: u32 = 0x10_FF00;

/// Returns the text, and whether any byte had to be escaped.
pub fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> (Cow<'a, str>, bool) {
    let reversible = encoding.is_single_byte() || [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes)
        && !has_escapes(text.as_bytes())
        && (reversible || encoding.encode(&text).0 == bytes)
    {
        return (text, false);
    }
    let unit = if encoding == UTF_16LE || encoding == UTF_16BE {
        2
    } else {
        1
    };
    let mut text = String::with_capacity(bytes.len());
    let mut rest = bytes;
    let mut damaged = false;
    while !rest.is_empty() {
        let length = match first_char(rest, encoding) {
            Some((c, length)) => {
                text.push(c);
                length
            }
            None => {
                damaged = true;
                text.extend(
                    rest.iter()
                        .take(unit)
                        .filter_map(|&b| char::from_u32(FIRST_ESCAPE + u32::from(b))),
                );
                unit.min(rest.len())
            }
        };
        rest = &rest[length..];
    }
    (Cow::Owned(text), damaged)
}

/// Appends the bytes of `c`; false if the encoding has none for it.
pub fn encode(c: char, encoding: &'static Encoding, out: &mut Vec<u8>) -> bool {
    let mut utf8 = [0; 4];
    if let Some(byte) = escaped_byte(c) {
        out.push(byte);
    } else if encoding == UTF_16LE || encoding == UTF_16BE {
        for unit in c.encode_utf16(&mut [0; 2]) {
            out.extend(if encoding == UTF_16LE {
                unit.to_le_bytes()
            } else {
                unit.to_be_bytes()
            });
        }
    } else if encoding == UTF_8 || c.is_ascii() {
        out.extend_from_slice(c.encode_utf8(&mut utf8).as_bytes());
    } else {
        let mut stored = [0; 16];
        let mut encoder = encoding.new_encoder();
        let (result, _, length) = encoder.encode_from_utf8_without_replacement(
            c.encode_utf8(&mut utf8),
            &mut stored,
            true,
        );
        out.extend_from_slice(&stored[..length]);
        return result == EncoderResult::InputEmpty;
    }
    true
}

/// The byte that `c` stands for, if it is an escape.
pub fn escaped_byte(c: char) -> Option<u8> {
    u32::from(c)
        .checked_sub(FIRST_ESCAPE)
        .map(|byte| byte as u8)
}

/// Whether UTF-8 text holds an escape.
pub fn has_escapes(utf8: &[u8]) -> bool {
    memchr::memchr_iter(0xF4, utf8).any(|at| matches!(utf8[at + 1..], [0x8F, 0xBC..=0xBF, ..]))
}

/// The character at the start of `bytes` and its length, if encoding it gives those bytes again.
fn first_char(bytes: &[u8], encoding: &'static Encoding) -> Option<(char, usize)> {
    if bytes[0].is_ascii() && encoding.is_ascii_compatible() {
        return Some((char::from(bytes[0]), 1));
    }
    (1..=bytes.len().min(4)).find_map(|length| {
        let c = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[..length])?
            .chars()
            .next()?;
        let mut again = Vec::new();
        (escaped_byte(c).is_none() && encode(c, encoding, &mut again) && again == bytes[..length])
            .then_some((c, length))
    })
}
