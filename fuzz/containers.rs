//! The laws for Word files and notebooks.
//!
//! Bytes alone seldom make a valid container, so most inputs are read as a list of pieces to build
//! one from. The first byte says whether.

use std::io::{Cursor, Write};

use redleaf::{DiffOptions, MergeOptions, Output, Versions};
use serde_json::json;

use crate::{laws, versions};

const WORD: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The start and the end of what holds more.
const HOLDERS: [(&str, &str); 14] = [
    ("<w:p>", "</w:p>"),
    (
        r#"<w:p><w:pPr><w:pStyle w:val="heading 1"/></w:pPr>"#,
        "</w:p>",
    ),
    (
        r#"<w:p><w:pPr><w:rPr><w:del w:author="A"/></w:rPr></w:pPr>"#,
        "</w:p>",
    ),
    ("<w:p><w:pPr><w:sectPr/></w:pPr>", "</w:p>"),
    ("<w:tbl><w:tr><w:tc>", "</w:tc></w:tr></w:tbl>"),
    ("<w:tbl><w:tr><w:tc><w:p/></w:tc></w:tr>", "</w:tbl>"),
    (
        r#"<w:tr><w:trPr><w:ins w:author="A"/></w:trPr><w:tc><w:p/></w:tc>"#,
        "</w:tr>",
    ),
    ("<w:tc>", "</w:tc>"),
    ("<w:sdt><w:sdtContent>", "</w:sdtContent></w:sdt>"),
    (r#"<w:hyperlink w:anchor="a">"#, "</w:hyperlink>"),
    (r#"<w:ins w:author="A">"#, "</w:ins>"),
    (r#"<w:del w:author="A">"#, "</w:del>"),
    (r#"<w:fldSimple w:instr="QUOTE">"#, "</w:fldSimple>"),
    (
        "<w:r><w:pict><w:txbxContent>",
        "</w:txbxContent></w:pict></w:r>",
    ),
];
const PIECES: [&str; 12] = [
    r#"<w:r><w:fldChar w:fldCharType="begin"/></w:r>"#,
    r#"<w:r><w:fldChar w:fldCharType="separate"/></w:r>"#,
    r#"<w:r><w:fldChar w:fldCharType="end"/></w:r>"#,
    "<w:r><w:instrText>ADDIN </w:instrText></w:r>",
    r#"<w:r><w:footnoteReference w:id="1"/></w:r>"#,
    r#"<w:bookmarkStart w:id="1" w:name="a"/>"#,
    r#"<w:bookmarkEnd w:id="1"/>"#,
    "<w:r><w:tab/><w:br/></w:r>",
    "<w:r><w:noBreakHyphen/></w:r>",
    "<w:r><w:rPr><w:b/></w:rPr><w:t>é</w:t></w:r>",
    "<w:r><w:t>#. &lt;b>|&amp;lt;</w:t></w:r>",
    "<w:r><w:t> </w:t></w:r>",
];

pub fn word(data: &[u8]) {
    let Some(files) = made(data, |pieces| package(&body(pieces))) else {
        return;
    };
    let options = DiffOptions::new("word");
    let diff = laws::check_diff(&files.base, &files.ours, &options);
    if let (Some(texts), None) = (diff.texts, diff.fallback) {
        laws::check_everything(&files.base, &files.ours, &options);
        let redline = redleaf::render(&files.base, &files.ours, &options, Output::Redline).unwrap();
        let accepted = laws::check_diff(b"", &redline, &options).texts.unwrap().new;
        assert_eq!(numbered_words(&accepted), numbered_words(&texts.new));
    }
    check_merge(&files, "word");
}

pub fn notebook(data: &[u8]) {
    let Some(files) = made(data, cells) else {
        return;
    };
    let options = DiffOptions::new("notebook");
    if laws::check_diff(&files.base, &files.ours, &options)
        .fallback
        .is_none()
    {
        laws::check_everything(&files.base, &files.ours, &options);
    }
    check_merge(&files, "notebook");
}

/// Three versions. In one input of eight, ours is the base with some of its stored bytes replaced.
fn made(data: &[u8], make: fn(&[u8]) -> Vec<u8>) -> Option<Versions<Vec<u8>>> {
    let (&choice, rest) = data.split_first()?;
    let pieces = versions(choice / 64, rest);
    let [base, mut ours, theirs] =
        [&pieces.base, &pieces.ours, &pieces.theirs].map(|own| make(own));
    if choice % 8 == 0 {
        ours.clone_from(&base);
        for &[high, low, byte] in pieces.ours.as_chunks().0 {
            ours[usize::from(u16::from_be_bytes([high, low])) % base.len()] = byte;
        }
    }
    Some(Versions { base, ours, theirs })
}

/// A merge of containers is one, unless it names a version that is none.
fn check_merge(files: &Versions<Vec<u8>>, format: &str) {
    let versions = Versions {
        base: &files.base[..],
        ours: &files.ours[..],
        theirs: &files.theirs[..],
    };
    let merge = redleaf::merge(versions, &MergeOptions::new(format)).unwrap();
    let reason = merge.fallback.unwrap_or_default();
    assert!(!reason.starts_with("internal"), "{reason}");
    let is_readable = |file: &[u8]| {
        redleaf::diff(b"", file, &DiffOptions::new(format))
            .unwrap()
            .texts
            .is_some()
    };
    if [versions.base, versions.ours, versions.theirs]
        .into_iter()
        .all(is_readable)
    {
        assert!(is_readable(&merge.bytes), "{reason}");
    }
}

/// The words that the input has put into a text, but for those of notes.
fn numbered_words(text: &str) -> Vec<&str> {
    let words = text
        .match_indices("ẞ")
        .filter_map(|(at, _)| text[at..].split(' ').next());
    words.collect()
}

fn body(pieces: &[u8]) -> String {
    let (mut xml, mut open) = (String::new(), Vec::new());
    for piece in pieces.iter().map(|&byte| usize::from(byte)) {
        match piece {
            ..64 => xml += &format!("<w:r><w:t>ẞ{piece} </w:t></w:r>"),
            64..112 => {
                xml += &format!("<w:p><w:r><w:t>ẞ{piece} opens. It ends here.</w:t></w:r></w:p>")
            }
            112..160 => xml += open.pop().unwrap_or_default(),
            160..216 => {
                let (start, end) = HOLDERS[piece % HOLDERS.len()];
                xml += start;
                open.push(end);
            }
            _ => xml += PIECES[piece % PIECES.len()],
        }
    }
    xml.extend(open.into_iter().rev());
    xml
}

fn package(body: &str) -> Vec<u8> {
    let related = |role: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{KINDS}/{role}" Target="/{role}.xml"/></Relationships>"#
        )
    };
    let note = r#"<w:footnote w:id="1"><w:p><w:r><w:t>A note.</w:t></w:r></w:p></w:footnote>"#;
    let parts = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        ("_rels/.rels", related("officeDocument")),
        ("_rels/officeDocument.xml.rels", related("footnotes")),
        (
            "footnotes.xml",
            format!(r#"<w:footnotes xmlns:w="{WORD}">{note}</w:footnotes>"#),
        ),
        (
            "officeDocument.xml",
            format!(
                r#"<w:document xmlns:w="{WORD}"><w:body>{body}<w:sectPr/></w:body></w:document>"#
            ),
        ),
    ];
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        writer.start_file(name, stored).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The byte 0x1F starts a cell. The next one picks its kind, id, tags and output.
fn cells(pieces: &[u8]) -> Vec<u8> {
    let cell = |piece: &[u8]| {
        let (&choice, source) = piece.split_first()?;
        let kind = ["code", "markdown", "raw", "code"][usize::from(choice % 4)];
        let mut cell = json!({"cell_type": kind, "id": format!("c{}", choice / 32), "metadata": {"tags": [format!("t{}", choice / 4 % 2)]}});
        cell["source"] = String::from_utf8_lossy(source)
            .split_inclusive('\n')
            .collect();
        if kind == "code" {
            cell["execution_count"] = json!(choice);
            cell["outputs"] = json!([{"name": "stdout", "output_type": "stream", "text": format!("{}", choice / 8 % 4)}]);
        }
        Some(cell)
    };
    let cells = Vec::from_iter(pieces.split(|&byte| byte == 0x1F).filter_map(cell));
    format!(
        "{:#}",
        json!({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    )
    .into_bytes()
}
