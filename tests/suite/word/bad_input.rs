//! Files that are no Word files, or are built to hurt.

use redleaf::{MergeOptions, Versions};

use super::fixture::Inline::{Link, Xml};
use super::fixture::{Block, docx, of, of_lines, replaced, unzipped, with_part, zipped};
use super::{inline, options};
use crate::support::laws::check_diff;
use crate::support::sandbox::{Sandbox, assert_has};

const BODY: &str = "word/document.xml";

fn good() -> Vec<u8> {
    of_lines(&["Fares are low."], 0)
}

/// The file is named as binary, a merge keeps ours, and both give the cause.
#[track_caller]
fn assert_refused(bad: &[u8], cause: &str) {
    let diff = check_diff(&good(), bad, &options());
    assert_has(&diff.fallback.unwrap(), &["the new version: ", cause]);
    assert!(inline(&good(), bad).starts_with("Binary files"));
    let ours = of_lines(&["Fares are high."], 0);
    let merge = redleaf::merge(
        Versions {
            base: &good(),
            ours: &ours,
            theirs: bad,
        },
        &MergeOptions::new("docx"),
    )
    .unwrap();
    assert_eq!((merge.conflicts, merge.bytes), (1, ours));
    assert_has(&merge.fallback.unwrap(), &["theirs: ", cause]);
}

/// The file with a field of every entry's headers changed. The offsets are those in the local
/// header and in the directory.
fn with_header_field(offsets: [usize; 2], value: &[u8]) -> Vec<u8> {
    let mut file = good();
    for (signature, offset) in [b"PK\x03\x04", b"PK\x01\x02"].into_iter().zip(offsets) {
        for at in (0..file.len() - 4)
            .filter(|&at| &good()[at..at + 4] == signature)
            .collect::<Vec<_>>()
        {
            file[at + offset..][..value.len()].copy_from_slice(value);
        }
    }
    file
}

#[test]
fn a_package_without_content_types_is_refused() {
    let mut parts = unzipped(&good());
    parts.remove("[Content_Types].xml");
    assert_refused(&zipped(&parts), "[Content_Types].xml is missing");
}

#[test]
fn each_kind_of_bad_file_is_named() {
    let file = good();
    assert_refused(
        &[&b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"[..], &[0; 504]].concat(),
        "encrypted with a password",
    );
    assert_refused(&[&b"\x03Ada"[..], &[0; 158]].concat(), "lock file");
    assert_refused(&file[..file.len() / 2], "truncated");
    assert_refused(&with_header_field([6, 8], &[1]), "encrypted");
    assert_refused(&with_header_field([14, 16], &[1, 2, 3, 4]), "damaged");
    assert_refused(
        &replaced(&file, BODY, "</w:body>", ""),
        "word/document.xml cannot be read",
    );
    assert_refused(
        &zipped(&[("a.txt".to_owned(), vec![])].into()),
        "holds no Word document",
    );
}

#[test]
fn an_archive_past_a_limit_is_refused_by_what_it_claims() {
    assert_refused(
        &with_header_field([22, 24], &[0, 0, 0, 0x7F]),
        "unpacks to more than 256 MiB",
    );
    assert_refused(&with_header_field([22, 24], &[9, 0, 0, 0]), "damaged");
    let mut parts = unzipped(&good());
    parts.extend((0..10_000).map(|number| (number.to_string(), Vec::new())));
    assert_refused(&zipped(&parts), "more than 10000 entries");
}

#[test]
fn entities_and_deep_nesting_are_refused() {
    let declared = "<!DOCTYPE d [<!ENTITY a SYSTEM \"file:///etc/passwd\">]><w:document";
    assert_refused(
        &replaced(&good(), BODY, "<w:document", declared),
        "document type",
    );
    let nested =
        |open: &str, close: &str| docx(&[Block::Xml(open.repeat(5000) + &close.repeat(5000))], 0);
    assert_refused(
        &nested("<w:tbl><w:tr><w:tc>", "</w:tc></w:tr></w:tbl>"),
        "nested deeper",
    );
}

#[test]
fn fields_nested_without_end_and_loose_signs_are_read() {
    let sign = |kind: &str| {
        format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/><w:t>x</w:t></w:r>"#).repeat(3000)
    };
    for signs in [sign("begin") + &sign("end"), sign("end"), sign("separate")] {
        let diff = check_diff(&good(), &docx(&[of([Xml(signs)])], 0), &options());
        assert_eq!(diff.fallback, None);
        assert!(diff.texts.unwrap().new.matches('x').count() >= 3000);
    }
}

#[test]
fn no_entry_is_written_to_disk_and_no_link_is_followed() {
    let sandbox = Sandbox::new();
    sandbox.write("private.txt", "The key is under the mat.");
    let linked = docx(
        &[of([Link(
            format!("file://{}", sandbox.path("private.txt").display()),
            "Key".into(),
        )])],
        0,
    );
    sandbox
        .write("work/old.docx", good())
        .write("work/ours.docx", of_lines(&["Fares are low.", "End."], 0));
    sandbox.write(
        "work/new.docx",
        with_part(&linked, "../escaped.txt", "Out."),
    );
    let shown = sandbox.ok("cd work && redleaf diff old.docx new.docx && redleaf diff old.docx new.docx --output-format html");
    assert_has(&shown, &["<part name=\"../escaped.txt\""]);
    assert!(!shown.contains("under the mat"));
    sandbox.run("cd work && redleaf merge old.docx ours.docx new.docx -o merged.docx");
    assert!(sandbox.path("work/merged.docx").exists() && !sandbox.path("escaped.txt").exists());
}
