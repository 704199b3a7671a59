//! Reads a Word file as Word would after its tracked changes are settled, and checks what Word
//! insists on.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

use super::fixture::{Parts, unzipped};

const MAIN: &str = "word/document.xml";

pub fn accepted(file: &[u8]) -> String {
    settled(file, &|_| true)
}

pub fn rejected(file: &[u8]) -> String {
    settled(file, &|_| false)
}

/// A line for each paragraph, with the changes accepted whose author `accepts` agrees to. The
/// comments on conflicts are left out.
pub fn settled(file: &[u8], accepts: &dyn Fn(&str) -> bool) -> String {
    let parts = unzipped(file);
    let trees = parsed(&parts);
    let mut reader = Reader {
        parts: &parts,
        trees: &trees,
        accepts,
        out: String::new(),
    };
    reader.node(trees[MAIN].root_element(), MAIN);
    reader.out.replace("</b><b>", "")
}

/// The names of a part's tracked changes in order, each with its author and its text.
pub fn changes(file: &[u8], part: &str) -> Vec<String> {
    let parts = unzipped(file);
    let trees = parsed(&parts);
    let mut list: Vec<(String, String)> = Vec::new();
    for node in trees[part].descendants().filter(|node| is_change(*node)) {
        let place = match name(node.parent().unwrap()) {
            "rPr" if !name(node).ends_with("Change") => " mark",
            "trPr" => " row",
            _ => "",
        };
        let kind = format!(
            "{}{place} by {}",
            name(node),
            get(node, "author").unwrap_or("nobody")
        );
        match list.last_mut() {
            Some((last, words)) if *last == kind && !text(node).is_empty() => *words += &text(node),
            _ => list.push((kind, text(node))),
        }
    }
    list.into_iter()
        .map(|(kind, words)| {
            format!("{kind}: {words}")
                .trim_end_matches([':', ' '])
                .to_owned()
        })
        .collect()
}

/// The text of each comment.
pub fn comments(file: &[u8]) -> Vec<String> {
    let parts = unzipped(file);
    let trees = parsed(&parts);
    let all = trees
        .get("word/comments.xml")
        .into_iter()
        .flat_map(|tree| tree.descendants());
    all.filter(|node| name(*node) == "comment")
        .map(text)
        .collect()
}

pub fn check(file: &[u8]) {
    let parts = unzipped(file);
    let trees = parsed(&parts);
    let all = |wanted: &'static str| {
        trees
            .values()
            .flat_map(|tree| tree.descendants())
            .filter(move |node| {
                name(*node) == wanted && name(node.parent().unwrap()) != "footnotePr"
            })
    };
    let values = |element, attribute| {
        Vec::from_iter(
            all(element)
                .filter(|node| !is_copy(*node))
                .filter_map(|node| get(node, attribute)),
        )
    };
    for part in parts
        .keys()
        .filter(|part| !part.ends_with(".rels") && *part != "[Content_Types].xml")
    {
        let extension = part.rsplit('.').next().unwrap();
        let has_default = values("Default", "Extension").contains(&extension)
            && (extension != "xml" || !part.starts_with("word/"));
        assert!(
            has_default || values("Override", "PartName").contains(&&*format!("/{part}")),
            "{part} has no type"
        );
    }
    for (uses, (definition, id)) in [
        (values("pStyle", "val"), ("style", "styleId")),
        (values("rStyle", "val"), ("style", "styleId")),
        (values("numId", "val"), ("num", "numId")),
        (
            values("abstractNumId", "val"),
            ("abstractNum", "abstractNumId"),
        ),
        (values("footnoteReference", "id"), ("footnote", "id")),
        (values("commentReference", "id"), ("comment", "id")),
        (values("bookmarkEnd", "id"), ("bookmarkStart", "id")),
        (
            values("moveFromRangeEnd", "id"),
            ("moveFromRangeStart", "id"),
        ),
        (
            values("moveFromRangeStart", "name"),
            ("moveToRangeStart", "name"),
        ),
        (
            values("moveToRangeStart", "name"),
            ("moveFromRangeStart", "name"),
        ),
    ] {
        let defined = values(definition, id);
        assert_unique(&defined, definition);
        assert!(
            uses.iter().all(|own| defined.contains(own)),
            "{definition}: {uses:?} in {defined:?}"
        );
    }
    assert_unique(&values("footnoteReference", "id"), "references to notes");
    assert_unique(&values("docPr", "id"), "drawings");
    assert_unique(&values("bookmarkStart", "name"), "bookmarks");
    let changes = trees
        .values()
        .flat_map(|tree| tree.descendants())
        .filter(|node| is_change(*node));
    assert_unique(
        &Vec::from_iter(changes.map(|node| get(node, "id").unwrap())),
        "changes",
    );
    for (part, tree) in &trees {
        let mut open_fields = 0;
        for node in tree.descendants().filter(Node::is_element) {
            check_element(node);
            for id in node.attributes().filter(|own| {
                own.namespace()
                    .is_some_and(|own| own.ends_with("relationships"))
            }) {
                let target = target(&trees, part, id.value());
                assert!(
                    target.contains(':') || parts.contains_key(&format!("word/{target}")),
                    "{target}"
                );
            }
            open_fields += i32::from(get(node, "fldCharType") == Some("begin"))
                - i32::from(get(node, "fldCharType") == Some("end"));
            assert!(open_fields >= 0);
        }
        assert_eq!(open_fields, 0);
    }
}

fn check_element(node: Node) {
    let children: Vec<&str> = node.children().filter(Node::is_element).map(name).collect();
    let mut blocks = children.iter().filter(|own| ["p", "tbl"].contains(own));
    let is_deleted = node
        .ancestors()
        .take_while(|own| name(*own) != "txbxContent")
        .any(|own| name(own) == "del");
    match name(node) {
        "t" if node
            .tag_name()
            .namespace()
            .is_some_and(|own| own.ends_with("/main")) =>
        {
            assert!(!is_deleted)
        }
        "delText" => assert!(is_deleted),
        "tc" | "footnote" | "comment" | "hdr" | "txbxContent"
            if !children.is_empty() || name(node) != "footnote" =>
        {
            assert_eq!(blocks.next_back(), Some(&"p"));
        }
        "tbl" => assert!(children.contains(&"tr")),
        "tr" => assert!(children.contains(&"tc")),
        "body" => assert_eq!(
            children.iter().position(|own| *own == "sectPr"),
            Some(children.len() - 1)
        ),
        "pPr" | "rPr" if ["p", "r"].contains(&name(node.parent().unwrap())) => {
            assert!(node.prev_sibling_element().is_none())
        }
        "r" => assert!(!["body", "tc", "tr", "tbl"].contains(&name(node.parent().unwrap()))),
        _ => {}
    }
}

fn assert_unique(ids: &[&str], what: &str) {
    assert_eq!(BTreeSet::from_iter(ids).len(), ids.len(), "{what}: {ids:?}");
}

type Trees<'p> = BTreeMap<&'p str, Document<'p>>;

fn parsed(parts: &Parts) -> Trees<'_> {
    let xml = parts
        .iter()
        .filter(|(name, _)| name.ends_with(".xml") || name.ends_with(".rels"));
    xml.map(|(name, bytes)| {
        (
            name.as_str(),
            Document::parse(str::from_utf8(bytes).unwrap()).unwrap(),
        )
    })
    .collect()
}

struct Reader<'r> {
    parts: &'r Parts,
    trees: &'r Trees<'r>,
    accepts: &'r dyn Fn(&str) -> bool,
    out: String,
}

impl<'r> Reader<'r> {
    fn node(&mut self, node: Node<'r, 'r>, part: &'r str) {
        let target = |attribute| target(self.trees, part, get(node, attribute).unwrap());
        match name(node) {
            _ if self.is_gone(node) => {}
            "pPr" | "rPr" | "Fallback" => {}
            "t" | "delText" | "instrText" | "delInstrText" => {
                let run = node.parent().unwrap();
                let is_bold = self
                    .properties(run, "rPr")
                    .is_some_and(|own| child(own, "b").is_some());
                let [open, close] = if is_bold { ["<b>", "</b>"] } else { ["", ""] };
                self.out
                    .extend([open, node.text().unwrap_or_default(), close]);
            }
            "br" => self.out.push('↵'),
            "fldChar" => self.out.push('⁞'),
            "p" => self.paragraph(node, part),
            "tr" if self.is_tracked_away(child(node, "trPr")) => {}
            "tc" if self.is_tracked_away(child(node, "tcPr")) => {}
            "tr" => self.within(node, part, "row:", "\n"),
            "tc" | "txbxContent" => self.within(node, part, "[", "]"),
            "hyperlink"
                if !node.descendants().any(|own| {
                    name(own) == "r" && !own.ancestors().any(|above| self.is_gone(above))
                }) => {}
            "hyperlink" => self.within(node, part, &format!("<{}>", target("id")), "</>"),
            "blip" => {
                self.out += &format!(
                    "<image {}>",
                    self.parts[&format!("word/{}", target("embed"))][13]
                )
            }
            "headerReference" => {
                let (part, tree) = self
                    .trees
                    .get_key_value(&*format!("word/{}", target("id")))
                    .unwrap();
                self.within(tree.root_element(), part, "header[", "]");
            }
            reference @ ("footnoteReference" | "commentReference") => {
                let kind = reference.trim_end_matches("Reference");
                let (part, tree) = self
                    .trees
                    .get_key_value(&*format!("word/{kind}s.xml"))
                    .unwrap();
                let entry = tree
                    .root_element()
                    .children()
                    .find(|own| get(*own, "id") == get(node, "id"))
                    .unwrap();
                if get(entry, "author") != Some("redleaf") {
                    self.within(entry, part, &format!("{kind}["), "]");
                }
            }
            _ => self.within(node, part, "", ""),
        }
    }

    fn within(&mut self, node: Node<'r, 'r>, part: &'r str, open: &str, close: &str) {
        self.out += open;
        node.children().for_each(|own| self.node(own, part));
        self.out += close;
    }

    fn paragraph(&mut self, node: Node<'r, 'r>, part: &'r str) {
        self.within(node, part, "", "");
        let own = child(node, "pPr");
        if self.is_tracked_away(own.and_then(|own| child(own, "rPr"))) {
            return;
        }
        let properties = self.properties(node, "pPr");
        let value = |wanted| {
            properties?
                .children()
                .filter(|own| name(*own) != "pPrChange")
                .flat_map(|own| own.descendants())
                .find(|own| name(*own) == wanted)
                .and_then(|own| get(own, "val"))
        };
        if let Some(id) = value("pStyle") {
            self.out += &format!(" ({})", self.look_up("styles", "styleId", id, "name"));
        }
        if let Some(id) = value("numId") {
            let definition = self.look_up("numbering", "numId", id, "abstractNumId");
            self.out += &format!(
                " ({})",
                self.look_up("numbering", "abstractNumId", definition, "numFmt")
            );
        }
        if let Some(section) = own.and_then(|own| child(own, "sectPr")) {
            self.within(section, part, "section[", "]");
        }
        self.out.push('\n');
    }

    /// The value of an element below the definition that has an id.
    fn look_up(&self, role: &str, attribute: &str, id: &str, wanted: &str) -> &'r str {
        let root = self.trees[&*format!("word/{role}.xml")].root_element();
        let definition = root
            .children()
            .find(|own| get(*own, attribute) == Some(id))
            .unwrap();
        get(
            definition
                .descendants()
                .find(|own| name(*own) == wanted)
                .unwrap(),
            "val",
        )
        .unwrap()
    }

    /// The earlier properties, if their change is rejected.
    fn properties(&self, owner: Node<'r, 'r>, kind: &str) -> Option<Node<'r, 'r>> {
        let own = child(owner, kind)?;
        match child(own, &format!("{kind}Change")) {
            Some(change) if !(self.accepts)(get(change, "author").unwrap()) => child(change, kind),
            _ => Some(own),
        }
    }

    fn is_tracked_away(&self, properties: Option<Node>) -> bool {
        properties.is_some_and(|own| own.children().any(|change| self.is_gone(change)))
    }

    fn is_gone(&self, node: Node) -> bool {
        match name(node) {
            "ins" | "moveTo" | "cellIns" => !(self.accepts)(get(node, "author").unwrap()),
            "del" | "moveFrom" | "cellDel" => (self.accepts)(get(node, "author").unwrap()),
            _ => false,
        }
    }
}

fn target<'t>(trees: &'t Trees, part: &str, id: &str) -> &'t str {
    let list = &trees[&*format!("word/_rels/{}.rels", part.trim_start_matches("word/"))];
    let entry = list.descendants().find(|own| get(*own, "Id") == Some(id));
    get(
        entry.unwrap_or_else(|| panic!("{part} has no {id}")),
        "Target",
    )
    .unwrap()
}

fn is_change(node: Node) -> bool {
    ["ins", "del", "moveFrom", "moveTo", "cellIns", "cellDel"].contains(&name(node))
        || name(node).ends_with("Change")
}

fn is_copy(node: Node) -> bool {
    node.ancestors().any(|own| name(own) == "Fallback")
}

fn text(node: Node) -> String {
    node.descendants()
        .filter(Node::is_text)
        .filter_map(|own| own.text())
        .collect()
}

fn child<'a, 'i>(node: Node<'a, 'i>, wanted: &str) -> Option<Node<'a, 'i>> {
    node.children().find(|own| name(*own) == wanted)
}

fn name<'i>(node: Node<'_, 'i>) -> &'i str {
    node.tag_name().name()
}

fn get<'a>(node: Node<'a, '_>, attribute: &str) -> Option<&'a str> {
    node.attributes()
        .find(|own| own.name() == attribute)
        .map(|own| own.value())
}
