//! What the elements of the well-known vocabularies are. Few names mean different things in two
//! of them, so they share these tables.

use crate::parse::html::reading::{capitalised, is_element};
use crate::parse::vocabulary::local_name;
use crate::reading::{Role, Style};
use crate::tree::{NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Rfc,
    Tei,
    Xhtml,
    /// The W3C's XMLspec.
    Spec,
    /// DocBook, DITA, JATS, or anything else with paragraphs.
    Other,
    Data,
}

pub fn dialect(tree: &Tree) -> Dialect {
    let root = tree.children(NodeId::ROOT).find(|&id| is_element(tree, id));
    let has = |test: fn(&str) -> bool| {
        tree.ids()
            .any(|id| is_element(tree, id) && test(local_name(tree.name(id))))
    };
    match root.map_or("", |root| local_name(tree.name(root))) {
        "rfc" => Dialect::Rfc,
        "TEI" | "TEI.2" | "teiCorpus" => Dialect::Tei,
        "html" => Dialect::Xhtml,
        "spec" | "technique" => Dialect::Spec,
        _ if has(|name| name == "t") && has(|name| matches!(name, "section" | "xref")) => {
            Dialect::Rfc
        }
        _ if has(is_sign_of_prose) => Dialect::Other,
        _ => Dialect::Data,
    }
}

/// Data has titles, sections and items too, but none of these.
fn is_sign_of_prose(name: &str) -> bool {
    matches!(
        name,
        "p" | "para"
            | "simpara"
            | "shortdesc"
            | "taskbody"
            | "conbody"
            | "refbody"
            | "topicref"
            | "tgroup"
            | "programlisting"
            | "lg"
            | "li"
    )
}

pub fn is_section(name: &str) -> bool {
    matches!(
        name,
        "section"
            | "sect1"
            | "sect2"
            | "sect3"
            | "sect4"
            | "sect5"
            | "simplesect"
            | "chapter"
            | "appendix"
            | "preface"
            | "part"
            | "book"
            | "article"
            | "refentry"
            | "refsection"
            | "refsect1"
            | "refsect2"
            | "refsect3"
            | "bibliography"
            | "glossary"
            | "div"
            | "div1"
            | "div2"
            | "div3"
            | "div4"
            | "div5"
            | "topic"
            | "concept"
            | "task"
            | "reference"
            | "sec"
            | "app"
            | "ack"
            | "ref-list"
            | "references"
            | "technique"
            | "inform-div1"
    )
}

/// Whether an element only gathers the title and the authors of the one around it.
pub fn is_front_matter(name: &str) -> bool {
    name.ends_with("info")
        || matches!(
            name,
            "front" | "header" | "teiHeader" | "fileDesc" | "titleStmt"
        )
}

pub fn is_paragraph(name: &str) -> bool {
    matches!(
        name,
        "p" | "para"
            | "simpara"
            | "t"
            | "ab"
            | "l"
            | "shortdesc"
            | "preamble"
            | "postamble"
            | "subtitle"
            | "cmd"
            | "attribution"
            | "speaker"
            | "mixed-citation"
    )
}

/// Whether an element is part of a line even where no text stands beside it.
pub fn is_phrase(name: &str) -> bool {
    matches!(
        name,
        "phrase"
            | "ph"
            | "span"
            | "seg"
            | "w"
            | "abbr"
            | "abbrev"
            | "acronym"
            | "keyword"
            | "productname"
            | "application"
            | "persName"
            | "placeName"
            | "named-content"
    )
}

pub fn heading_level(name: &str) -> Option<u8> {
    name.strip_prefix('h')?
        .parse()
        .ok()
        .filter(|level| (1..=6).contains(level))
}

pub fn role(name: &str) -> Option<Role> {
    Some(match name {
        "ul" | "itemizedlist" | "ulist" | "simplelist" | "sl" | "slist" | "choices"
        | "steps-unordered" | "calloutlist" | "listBibl" => Role::List(None),
        "li" | "item" | "listitem" | "list-item" | "step" | "substep" | "member" | "sli"
        | "sitem" | "callout" => Role::Item(None),
        "dl" | "variablelist" | "def-list" | "glist" | "glosslist" | "parml" => Role::Terms,
        "dt" | "pt" => Role::Term,
        "dd" | "pd" => Role::Definition,
        "blockquote" | "lq" | "disp-quote" | "epigraph" | "aside" | "sidebar" | "boxed-text" => {
            Role::Quote
        }
        "programlisting" | "screen" | "synopsis" | "artwork" | "sourcecode" | "codeblock"
        | "pre" | "eg" | "preformat" | "msgblock" => Role::Code,
        "literallayout" | "lines" => Role::Verse,
        "figure" | "fig" | "informalfigure" | "table-wrap" => Role::Figure,
        "caption" | "figDesc" => Role::Caption,
        "footnote" | "fn" => Role::Footnote(String::new()),
        "article-title" | "booktitle" => Role::Heading(1),
        "bridgehead" => Role::Heading(0),
        "note" | "warning" | "caution" | "important" | "tip" | "danger" | "example"
        | "abstract" => Role::Callout(capitalised(name)),
        "ednote" => Role::Callout("Editor's note".to_owned()),
        "remark" | "draft-comment" => Role::Aside("Comment"),
        "indexterm" => Role::Aside("Index entry"),
        _ => Role::Heading(heading_level(name)?),
    })
}

/// The style of an element of this name, or of one with this `role`, `rend` or `style`.
pub fn style(name: &str) -> Option<Style> {
    Some(match name {
        "em" | "emph" | "i" | "italic" | "cite" | "citetitle" | "firstterm" | "glossterm"
        | "term" | "dfn" | "foreign" | "foreignphrase" | "replaceable" | "var" | "varname"
        | "source" | "article-title" => Style::Italic,
        "b" | "strong" | "bold" | "bcp14" | "rfc2119" | "uicontrol" | "guilabel" | "guibutton"
        | "guimenu" | "guimenuitem" | "wintitle" => Style::Bold,
        "code" | "literal" | "tt" | "verb" | "codeph" | "filename" | "filepath" | "command"
        | "cmdname" | "option" | "function" | "parameter" | "classname" | "methodname"
        | "constant" | "envar" | "userinput" | "computeroutput" | "systemoutput" | "kbd"
        | "samp" | "keycap" | "monospace" | "apiname" | "parmname" | "tag" | "sgmltag" | "el"
        | "att" | "attval" | "prop" | "gi" => Style::Code,
        "u" | "underline" | "ins" | "add" => Style::Underlined,
        "del" | "strike" | "strikethrough" | "line-through" => Style::Struck,
        "sup" | "superscript" => Style::Raised,
        "sub" | "subscript" => Style::Lowered,
        "sc" | "smallcaps" => Style::SmallCapitals,
        _ => return None,
    })
}

/// The heading that the W3C's style sheets print over a part of a technique.
pub fn implied_heading(name: &str, dialect: Dialect) -> Option<&'static str> {
    if dialect != Dialect::Spec {
        return None;
    }
    Some(match name {
        "applicability" => "Applicability",
        "ua-issues" => "User agent notes",
        "examples" => "Examples",
        "resources" => "Resources",
        "related-techniques" => "Related techniques",
        "procedure" => "Test procedure",
        "expected-results" => "Expected results",
        _ => return None,
    })
}

/// A word for an element that is not printed.
pub fn hidden(name: &str, dialect: Dialect) -> Option<&'static str> {
    Some(match name {
        "iref" => "Index entry",
        "keyword" | "area" if dialect == Dialect::Rfc => "Metadata",
        "prolog" | "topicmeta" | "titlealts" | "titleabbrev" | "keywordset" | "encodingDesc"
        | "profileDesc" | "revisionDesc" | "publicationStmt" | "sourceDesc" | "journal-meta"
        | "article-id" | "article-categories" | "langusage" | "revisiondesc" => "Metadata",
        _ => return None,
    })
}
