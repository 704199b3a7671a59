//! XLIFF, .resx and Android's strings merge by key.

use redleaf::Reason;

use super::{both, clean, conflicts_for, merges_to};
use crate::support::sandbox::Sandbox;

/// Each kind of file: its name, what stands around its records, and a record with KEY and TEXT.
const KINDS: [(&str, [&str; 2], &str); 4] = [
    (
        "strings.xml",
        ["<resources>\n", "</resources>\n"],
        "  <string name=\"KEY\">TEXT</string>\n",
    ),
    (
        "a.resx",
        [
            "<?xml version=\"1.0\"?>\n<root>\n  <resheader name=\"version\"><value>2.0</value></resheader>\n",
            "</root>\n",
        ],
        "  <data name=\"KEY\" xml:space=\"preserve\">\n    <value>TEXT</value>\n  </data>\n",
    ),
    (
        "a.xlf",
        [
            "<xliff version=\"1.2\">\n<file original=\"a\">\n<body>\n",
            "</body>\n</file>\n</xliff>\n",
        ],
        "  <trans-unit id=\"KEY\">\n    <source>On KEY</source>\n    <target>TEXT</target>\n  </trans-unit>\n",
    ),
    (
        "a.xliff",
        [
            "<xliff version=\"2.0\">\n<file id=\"f\">\n",
            "</file>\n</xliff>\n",
        ],
        "  <unit id=\"KEY\">\n    <segment>\n      <source>On KEY</source>\n      <target>TEXT</target>\n    </segment>\n  </unit>\n",
    ),
];

/// A file with a record for each `key=text`.
fn file(kind: usize, records: &str) -> String {
    let (_, [head, tail], record) = KINDS[kind];
    let records = records.split(' ').filter_map(|own| own.split_once('='));
    let body: String = records
        .map(|(key, text)| record.replace("KEY", key).replace("TEXT", text))
        .collect();
    [head, &body, tail].concat()
}

#[test]
fn git_merges_each_kind_by_key() {
    for (kind, (name, ..)) in KINDS.iter().enumerate() {
        let versions = ["z=Zug a=Amt", "z=Zug a=Amt n=Netz", "z=Bahn a=Amt e=Eis"]
            .map(|records| file(kind, records));
        let sandbox = Sandbox::repository();
        sandbox.diverge(name, versions).ok("git merge topic");
        assert_eq!(sandbox.read(name), file(kind, "z=Bahn a=Amt n=Netz e=Eis"));
    }
}

#[test]
fn records_keep_a_sorted_order_and_follow_a_new_one() {
    for kind in 0..KINDS.len() {
        for all in [
            ["a=A z=Z", "a=A n=N z=Z", "a=A e=E z=Z", "a=A e=E n=N z=Z"],
            ["z=Z a=A", "a=A z=Z", "z=Y a=A e=E", "a=A e=E z=Y"],
        ] {
            let [base, ours, theirs, expected] = all.map(|records| file(kind, records));
            merges_to("xml", [&base, &ours, &theirs], &expected);
        }
    }
}

#[test]
fn one_key_has_one_translation() {
    for kind in 0..KINDS.len() {
        let [base, ours, same, rival] = ["z=Z a=A", "k=K z=Z a=A", "z=Z a=A k=K", "z=Z a=A k=L"]
            .map(|records| file(kind, records));
        clean("xml", [&base, &ours, &same, &ours]);
        let reason = if kind < 2 {
            Reason::NameTwice("k".to_owned())
        } else {
            Reason::TranslatedTwice
        };
        conflicts_for(reason, "xml", [&base, &ours, &rival]);
    }
}

#[test]
fn a_translation_does_not_pass_under_a_changed_source() {
    for kind in [2, 3] {
        let base = file(kind, "a=Amt").replace("</source>", "</source>\n\n\n");
        let [ours, theirs] = [base.replace("On a", "Off a"), base.replace("Amt", "Stelle")];
        conflicts_for(Reason::SourceChanged, "xml", [&base, &ours, &theirs]);
    }
}

#[test]
fn plurals_merge_by_quantity_and_arrays_keep_their_order() {
    let base = "<resources>\n  <plurals name=\"p\">\n    <item quantity=\"one\">Netz</item>\n  </plurals>\n  <string-array name=\"s\">\n    <item>Ost</item>\n  </string-array>\n</resources>\n";
    let item =
        |quantity: &str| format!("    <item quantity=\"{quantity}\">Netze</item>\n  </plurals>");
    both(
        "xml",
        base,
        ["  </plurals>", &item("few")],
        ["  </plurals>", &item("other")],
    );
    let [ours, theirs] = ["West", "Nord"]
        .map(|own| base.replace("Ost</item>", &format!("Ost</item>\n    <item>{own}</item>")));
    conflicts_for(
        Reason::Clash(redleaf::Clash::SamePlace),
        "xml",
        [base, &ours, &theirs],
    );
}
