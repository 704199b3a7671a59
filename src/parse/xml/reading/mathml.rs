//! Formulas in XML, as TeX. A document's own MathML never reaches the page.

use super::Reader;
use crate::reading::{Content, Formula};
use crate::tree::{Kind, NodeId};

impl Reader<'_, '_> {
    pub(super) fn math(&mut self, id: NodeId) {
        let mut tex = String::new();
        self.write_tex(id, &mut tex);
        self.add_formula(id, tex);
    }

    /// Reads an element that holds TeX, which in JATS may be a whole document.
    pub(super) fn tex_math(&mut self, id: NodeId) {
        let text = self.text_in(id);
        let body = text
            .split_once("\\begin{document}")
            .map_or(&*text, |(_, body)| body);
        let body = body
            .split("\\end{document}")
            .next()
            .unwrap_or(body)
            .trim()
            .trim_matches('$');
        let bare = body
            .strip_prefix("\\[")
            .and_then(|rest| rest.strip_suffix("\\]"));
        self.add_formula(id, bare.unwrap_or(body).to_owned());
    }

    fn add_formula(&mut self, id: NodeId, tex: String) {
        let mut around = self
            .tree
            .ancestors(id)
            .take(3)
            .map(|above| self.name(above));
        let is_displayed = self.first_of(id, &["display"]).as_deref() == Some("block")
            || around.any(|name| matches!(name, "disp-formula" | "equation" | "informalequation"));
        self.scribe.atom(
            self.tree[id].span,
            Content::Formula(Formula { tex, is_displayed }),
        );
    }

    fn write_tex(&self, id: NodeId, out: &mut String) {
        // What stands before each child, and after the last.
        let (before, after): (&[&str], &str) = match self.name(id) {
            "mi" | "mn" | "mo" | "mtext" | "ms" => return self.write_token(id, out),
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
        for child in self.elements(id) {
            out.push_str(before[count.min(before.len() - 1)]);
            self.write_tex(child, out);
            count += 1;
        }
        out.push_str(if count > 0 { after } else { "" });
    }

    fn write_token(&self, id: NodeId, out: &mut String) {
        let text = self.text_in(id);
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
    fn text_in(&self, id: NodeId) -> String {
        let tree = self.tree;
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
}
