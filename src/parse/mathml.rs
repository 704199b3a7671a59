//! MathML as TeX, for the readings of HTML and XML. A document's own MathML never reaches the page.

use super::html::reading::is_element;
use super::vocabulary::local_name;
use crate::tree::{Kind, NodeId, Tree};

pub fn as_tex(tree: &Tree, math: NodeId) -> String {
    let mut tex = String::new();
    write_tex(tree, math, &mut tex);
    tex
}

fn write_tex(tree: &Tree, id: NodeId, out: &mut String) {
    // What stands before each child, and after the last.
    let (before, after): (&[&str], &str) = match local_name(tree.name(id)) {
        "mi" | "mn" | "mo" | "mtext" | "ms" => return write_token(tree, id, out),
        "annotation" | "annotation-xml" => return,
        "mfrac" => (&["\\frac{", "}{"], "}"),
        "msup" => (&["{", "}^{"], "}"),
        "msub" => (&["{", "}_{"], "}"),
        "msubsup" | "munderover" => (&["{", "}_{", "}^{"], "}"),
        "mover" => (&["\\mathop{", "}\\limits^{"], "}"),
        "munder" => (&["\\mathop{", "}\\limits_{"], "}"),
        "msqrt" => (&["\\sqrt{", ""], "}"),
        "mroot" => (&["{", "}^{1/"], "}"),
        "mfenced" => (&["(", ","], ")"),
        "mtable" => (&["\\begin{matrix}", "\\\\"], "\\end{matrix}"),
        "mtr" => (&["", "&"], ""),
        _ => (&[""], ""),
    };
    let mut count = 0;
    for child in tree.children(id).filter(|&child| is_element(tree, child)) {
        out.push_str(before[count.min(before.len() - 1)]);
        write_tex(tree, child, out);
        count += 1;
    }
    out.push_str(if count > 0 { after } else { "" });
}

fn write_token(tree: &Tree, id: NodeId, out: &mut String) {
    let text = text_in(tree, id);
    let text = text.trim();
    let is_word = text.chars().filter(|c| c.is_alphabetic()).count() > 1;
    out.push_str(if is_word { "\\text{" } else { "" });
    for character in text.chars() {
        match character {
            '{' | '}' | '%' | '&' | '#' | '_' | '$' => out.extend(['\\', character]),
            '\\' => out.push_str("\\backslash "),
            '^' => out.push('ˆ'),
            // The invisible operators.
            '\u{2061}'..='\u{2064}' => {}
            _ => out.push(character),
        }
    }
    out.push_str(if is_word { "}" } else { "" });
}

/// The decoded text of an element, its CDATA included.
pub fn text_in(tree: &Tree, id: NodeId) -> String {
    let mut out = String::new();
    for child in tree.children(id) {
        let source = tree.text_of(child);
        if let Some(data) = source.strip_prefix("<![CDATA[") {
            out += data.trim_end_matches("]]>");
        } else if matches!(tree[child].kind, Kind::Prose | Kind::Value | Kind::Verbatim) {
            out += &html_escape::decode_html_entities(source);
        }
    }
    out
}
