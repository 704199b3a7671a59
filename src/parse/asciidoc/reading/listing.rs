//! How listings, displayed formulas and passthrough blocks read.

use super::AsciiDoc;
use crate::parse::asciidoc::signs;
use crate::parse::pieces::{self, span_of};
use crate::parse::scan::line_at;
use crate::reading::{Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

impl AsciiDoc<'_, '_> {
    pub(super) fn listing(&mut self, id: NodeId) {
        let tree = self.tree();
        self.loose_title();
        let preface = std::mem::take(&mut self.preface);
        let lines = || {
            let leaves = tree
                .children(id)
                .filter(|&leaf| tree[leaf].kind == Kind::Verbatim);
            leaves.map(|leaf| tree[leaf].span)
        };
        let content = lines().reduce(Span::union).unwrap_or_default();
        let is_math = matches!(preface.style, "stem" | "latexmath" | "asciimath");
        if is_math && self.is_tex(preface.style, content) {
            let tex = content.of(self.text).trim();
            let inner = tex
                .strip_prefix("\\[")
                .and_then(|tex| tex.strip_suffix("\\]"));
            self.apart(|walk| pieces::formula(walk, tree[id].span, inner.unwrap_or(tex), true));
        } else if !is_math && (preface.style == "pass" || tree.text_of(id).starts_with("++++")) {
            let start = Span::at(tree[id].span.start());
            self.apart(|walk| walk.placeholder(start, "embedded content"));
            pieces::aside(self, "Embedded content", content);
        } else {
            self.block(Role::Code, id, |walk| {
                lines().for_each(|line| walk.code_line(line))
            });
        }
    }

    /// Whether a formula is in TeX. One in AsciiMath is shown as it is written.
    pub(super) fn is_tex(&self, name: &str, formula: Span) -> bool {
        let notation = match name {
            "stem" => self.values.get("stem").map_or("", String::as_str),
            name => name,
        };
        // The notation may be set in the document that includes this one.
        notation.contains("tex") || name == "stem" && formula.of(self.text).contains('\\')
    }

    /// Adds a line of a listing, with a sign for each callout at its end.
    pub(super) fn code_line(&mut self, span: Span) {
        let line = line_at(&self.text[..span.end()], span.start());
        if signs::is_preprocessed(line) {
            if let Some(rest) = line.text.strip_prefix("include::") {
                let name = self.name_of_macro("include", rest.split('[').next().unwrap_or(rest));
                self.placeholder(line.content, name);
                self.scribe
                    .source(Span::new(line.content.end(), span.end()));
            }
            return;
        }
        let mut callouts = Vec::new();
        let mut code = line.text;
        while let Some((before, label)) = code.strip_suffix('>').and_then(|c| c.rsplit_once('<'))
            && let Some(sign) = callout_sign(label)
            && !before.ends_with('\\')
        {
            callouts.push((span_of(self.text, &code[before.len()..]), sign));
            code = before.trim_end();
        }
        let mut start = span.start();
        for (callout, sign) in callouts.into_iter().rev() {
            self.scribe.source(Span::new(start, callout.start()));
            self.styled(Style::Bold, |walk| walk.scribe.words(callout, sign));
            start = callout.end();
        }
        self.scribe.source(Span::new(start, span.end()));
    }
}

/// `①` for `1`, or for `!--1--` in XML.
fn callout_sign(label: &str) -> Option<String> {
    match label.trim_matches(['!', '-']).parse::<u8>() {
        Ok(number @ 1..=20) => char::from_u32('①' as u32 + u32::from(number) - 1).map(String::from),
        Ok(number) => Some(format!("({number})")),
        Err(_) => (label == ".").then(|| "●".to_owned()),
    }
}
