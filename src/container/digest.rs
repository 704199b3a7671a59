//! Short names for content that a text cannot spell out, such as an image.

use sha2::{Digest, Sha256};

/// How many digits a person is shown.
const SHOWN_DIGITS: usize = 10;
/// How many bytes a key has. Content with equal keys is taken for the same.
const KEY_BYTES: usize = 16;

/// A key for some content, in hexadecimal digits.
pub fn key(content: impl AsRef<[u8]>) -> String {
    let digest = Sha256::digest(content);
    let number = digest[..KEY_BYTES]
        .iter()
        .fold(0_u128, |number, &byte| number << 8 | u128::from(byte));
    format!("{number:032x}")
}

/// The start of a key, as one word: it starts with a digit, so that it reads as no other.
pub fn shown(key: &str) -> String {
    format!("0x{}", &key[..SHOWN_DIGITS.min(key.len())])
}

/// What is shown for some content.
pub fn short(content: impl AsRef<[u8]>) -> String {
    shown(&key(content))
}
