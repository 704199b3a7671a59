//! Decides which encoding a file is in, and whether it is text at all.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Finds, in the head of a file, the name of the encoding that it declares.
pub type Declaration = fn(&[u8]) -> Option<&[u8]>;

/// How far git looks for a NUL byte; declarations are sought in the same stretch.
pub const HEAD: usize = 8000;

/// What tells a file's encoding, besides its bytes.
#[derive(Clone, Copy, Debug)]
pub struct Clues<'a> {
    pub declaration: Declaration,
    /// Its `working-tree-encoding` attribute.
    pub working_tree: Option<&'a str>,
}

/// The encoding, unless it would have to be guessed.
pub fn encoding(bytes: &[u8], clues: Clues<'_>) -> Option<&'static Encoding> {
    if let Some(encoding) = evident(bytes) {
        return Some(encoding);
    }
    // Git stores such a file in UTF-8, whatever the file declares.
    if clues.working_tree.is_some() && std::str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    let head = &bytes[..bytes.len().min(HEAD)];
    let labels = clues
        .working_tree
        .map(str::as_bytes)
        .into_iter()
        .chain((clues.declaration)(head));
    // A declaration that was legible as ASCII cannot be UTF-16, and one of UTF-8 says nothing new.
    let declared = labels
        .filter_map(for_label)
        .find(|&e| e.is_ascii_compatible() && e != UTF_8);
    declared.or_else(|| is_mostly_utf8(bytes).then_some(UTF_8))
}

/// The encoding that a byte-order mark shows, or the zero bytes of UTF-16.
pub fn evident(bytes: &[u8]) -> Option<&'static Encoding> {
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None => unmarked_utf16(&bytes[..bytes.len().min(HEAD)]),
    }
}

/// Whether the file has a NUL character near its start, which is git's test, extended to UTF-16.
pub fn is_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(HEAD)];
    if memchr::memchr(0, head).is_none() {
        return false;
    }
    let utf16 =
        Encoding::for_bom(head).is_some_and(|(e, _)| e != UTF_8) || unmarked_utf16(head).is_some();
    !utf16 || head.chunks_exact(2).any(|unit| unit == [0, 0])
}

/// The name that follows `key`, past any blanks, equals sign and quote. Case does not matter.
pub fn label_after<'a>(head: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let at = head
        .windows(key.len())
        .position(|w| w.eq_ignore_ascii_case(key))?
        + key.len();
    let rest = &head[at..];
    let start = rest.iter().take_while(|b| b" =\"'".contains(b)).count();
    let length = rest[start..]
        .iter()
        .take_while(|b| b.is_ascii_alphanumeric() || b"-_".contains(b))
        .count();
    Some(&rest[start..start + length])
}

/// The web's names for encodings, and those that TeX, editors and iconv add.
fn for_label(label: &[u8]) -> Option<&'static Encoding> {
    let name = String::from_utf8_lossy(label)
        .to_ascii_lowercase()
        .replace("latin-", "latin");
    Encoding::for_label(match name.as_str() {
        // Files that claim ASCII and are not have nearly always become UTF-8.
        "ascii" | "us-ascii" => b"utf-8",
        "latin9" => b"iso-8859-15",
        "ansinew" => b"windows-1252",
        "applemac" => b"macintosh",
        "cp932" => b"shift_jis",
        "cp936" => b"gbk",
        "cp949" => b"euc-kr",
        "cp950" => b"big5",
        other => other.as_bytes(),
    })
}

/// UTF-16 without a mark: most units are printable ASCII beside a zero byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    if head.len() < 4 || !head.len().is_multiple_of(2) || memchr::memchr(0, head).is_none() {
        None
    } else if is_mostly_ascii(head, u16::from_le_bytes) {
        Some(UTF_16LE)
    } else if is_mostly_ascii(head, u16::from_be_bytes) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Whether over two thirds of the 16-bit units are printable ASCII, when read in one byte order.
fn is_mostly_ascii(head: &[u8], read: fn([u8; 2]) -> u16) -> bool {
    let printable = head
        .chunks_exact(2)
        .map(|unit| u8::try_from(read([unit[0], unit[1]])))
        .filter(|byte| matches!(byte, Ok(b'\t' | b'\n' | b'\r' | b' '..=b'~')));
    printable.count() * 3 > head.len()
}

/// Text in a code page almost never forms a valid multi-byte sequence, so a few stray bytes are
/// outvoted.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let mut sequences = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        sequences += chunk.valid().bytes().filter(|&b| b >= 0xC0).count();
        strays += chunk.invalid().len();
    }
    sequences > strays
}
