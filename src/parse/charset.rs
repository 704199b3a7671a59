//! Finds the encoding that a document declares for itself, in the bytes at its start.

use crate::decode::label_after;

/// A `coding:` note for editors, or an `:encoding:` attribute, in the first three lines.
pub fn for_editors(head: &[u8]) -> Option<&[u8]> {
    lines(head)
        .take(3)
        .filter(|line| line.starts_with(b":encoding:") || contains(line, b"-*-"))
        .find_map(|line| label_after(line, b"coding:"))
}

/// The `encoding` of an XML declaration.
pub fn of_xml(head: &[u8]) -> Option<&[u8]> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    label_after(declaration, b"encoding")
}

/// An XML declaration, or the `charset` of a `meta` tag.
pub fn of_html(head: &[u8]) -> Option<&[u8]> {
    let mut metas = head.split(|&b| b == b'<').filter(|tag| {
        tag.get(..4)
            .is_some_and(|name| name.eq_ignore_ascii_case(b"meta"))
    });
    of_xml(head).or_else(|| metas.find_map(|tag| label_after(tag, b"charset")))
}

/// The option of the `inputenc` package, or a note for an editor.
pub fn of_latex(head: &[u8]) -> Option<&[u8]> {
    lines(head)
        .map(<[u8]>::trim_ascii_start)
        .find(|line| line.starts_with(b"\\usepackage") && contains(line, b"{inputenc}"))
        .and_then(|line| label_after(line, b"["))
        .or_else(|| label_after(head, b"!TEX encoding"))
        .or_else(|| for_editors(head))
}

/// The `Encoding:` comment that JabRef writes first, or a note for an editor.
pub fn of_bibtex(head: &[u8]) -> Option<&[u8]> {
    let mut comments = lines(head).take(3).filter(|line| line.starts_with(b"%"));
    comments
        .find_map(|line| label_after(line, b"encoding:"))
        .or_else(|| for_editors(head))
}

/// The `charset` in the header of a catalogue.
pub fn of_po(head: &[u8]) -> Option<&[u8]> {
    let content_type = lines(head).find(|line| contains(line, b"\"Content-Type:"))?;
    label_after(content_type, b"charset")
}

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|&b| b == b'\n')
}

fn contains(line: &[u8], needle: &[u8]) -> bool {
    line.windows(needle.len()).any(|window| window == needle)
}
