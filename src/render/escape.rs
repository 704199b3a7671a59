//! Makes text safe to print and invisible changes visible.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::decode::escaped_byte;

/// Longer changes are not checked for looking the same. Normalising them is slow, and they hardly
/// ever do.
const LOOK_ALIKE_BYTES: usize = 2000;

/// Which characters are spelled out. Each level adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reveal {
    /// Those that would act on a terminal or reorder the line.
    Controls,
    /// Odd spaces, and characters of no width.
    Invisible,
    /// Joiners, selectors and accents too, for two texts that look the same.
    Spelling,
}

impl Reveal {
    /// What has to be spelled out for a reader to see how two texts differ.
    pub fn for_change(old: &str, new: &str) -> Reveal {
        let may_look_alike =
            old.len() + new.len() <= LOOK_ALIKE_BYTES && !(old.is_ascii() && new.is_ascii());
        if may_look_alike && appearance(old).eq(appearance(new)) {
            Reveal::Spelling
        } else {
            Reveal::Invisible
        }
    }

    fn spells_out(self, c: char) -> bool {
        match self {
            Reveal::Controls => rearranges_line(c),
            Reveal::Invisible => rearranges_line(c) || is_invisible(c),
            Reveal::Spelling => rearranges_line(c) || is_invisible(c) || has_other_spelling(c),
        }
    }
}

/// Text for one line of output, such as a path or a title.
pub fn line(text: &str) -> String {
    let mut out = String::new();
    push(&mut out, text, Reveal::Controls);
    out.replace('\t', "\\t")
}

/// Text of several lines.
pub fn lines(text: &str) -> String {
    let mut out = String::new();
    for line in text.lines() {
        push(&mut out, line, Reveal::Controls);
        out.push('\n');
    }
    out
}

/// Appends `text`, in which no line end is expected.
pub fn push(out: &mut String, text: &str, reveal: Reveal) {
    if text.bytes().all(|b| (b' '..=b'~').contains(&b)) {
        out.push_str(text);
        return;
    }
    for c in text.chars() {
        // Writing to a string cannot fail.
        let _ = match (c, escaped_byte(c)) {
            (_, Some(byte)) => write!(out, "\\x{byte:02X}"),
            ('\n', _) => write!(out, "\\n"),
            ('\r', _) => write!(out, "\\r"),
            _ if c.is_control() && c != '\t' => write!(out, "\\x{:02X}", u32::from(c)),
            _ if reveal.spells_out(c) => write!(out, "⟨U+{:04X}{}⟩", u32::from(c), name(c)),
            _ => out.write_char(c),
        };
    }
}

/// A path as git writes it: in C's quotes if it has a control character, a quote or a backslash, or
/// anything `beyond_ascii`.
pub fn path_as_git(path: &[u8], beyond_ascii: bool) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in path {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            0x07..=0x0D => out.extend([b'\\', b"abtnvfr"[usize::from(byte - 0x07)]]),
            b' '..=b'~' => out.push(byte),
            0x80.. if !beyond_ascii => out.push(byte),
            _ => out.extend(format!("\\{byte:03o}").bytes()),
        }
    }
    if out.len() == path.len() {
        out
    } else {
        [b"\"", &out[..], b"\""].concat()
    }
}

/// Escapes text for HTML content, and leaves its character references as they are.
pub fn html_with_references(text: &str) -> String {
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// Escapes text for HTML, in content or in a quoted attribute.
pub fn html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The characters that the eye sees in a text, however they are spelled.
fn appearance(text: &str) -> impl Iterator<Item = char> {
    text.nfc().filter(|&c| !is_joiner(c))
}

/// Whether a character sets the direction of text, or separates lines or paragraphs.
fn rearranges_line(c: char) -> bool {
    matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// Whether a text may look the same with other characters in place of this one.
fn has_other_spelling(c: char) -> bool {
    let is_hangul_jamo = matches!(c, '\u{1100}'..='\u{11FF}');
    is_joiner(c) || is_combining_mark(c) || c.nfd().ne([c]) || is_hangul_jamo
}

fn is_joiner(c: char) -> bool {
    matches!(c, '\u{200C}' | '\u{200D}' | '\u{34F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0020}'..='\u{E01EF}')
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace() && !c.is_ascii()
        || matches!(
            c,
            '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}'
                ..='\u{2064}' | '\u{3164}' | '\u{FEFF}'
        )
}

fn name(c: char) -> &'static str {
    match c {
        '\u{A0}' => " no-break space",
        '\u{AD}' => " soft hyphen",
        '\u{2009}' => " thin space",
        '\u{200B}' => " zero-width space",
        '\u{200C}' => " zero-width non-joiner",
        '\u{200D}' => " zero-width joiner",
        '\u{200E}' => " left-to-right mark",
        '\u{200F}' => " right-to-left mark",
        '\u{202E}' => " right-to-left override",
        '\u{202F}' => " narrow no-break space",
        '\u{2060}' => " word joiner",
        '\u{3000}' => " ideographic space",
        '\u{FEFF}' => " byte-order mark",
        _ => "",
    }
}
