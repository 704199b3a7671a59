//! Formulas in XML, written in MathML or in TeX.

use super::Reader;
use crate::parse::mathml;
use crate::reading::{Content, Formula};
use crate::tree::NodeId;

impl Reader<'_, '_> {
    pub(super) fn math(&mut self, id: NodeId) {
        self.add_formula(id, mathml::as_tex(self.tree, id));
    }

    /// Reads an element that holds TeX, which in JATS may be a whole document.
    pub(super) fn tex_math(&mut self, id: NodeId) {
        let text = mathml::text_in(self.tree, id);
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
}
