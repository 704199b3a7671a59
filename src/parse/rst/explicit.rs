//! What starts with `..`: directives, targets and comments.

use super::Reader;
use super::labels::{self, Target};
use super::markup::INLINE;
use crate::parse::admonitions;
use crate::parse::scan::{self, Line, line_at, lines};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Family, Kind, Property};

/// What the argument and the body of a directive are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    /// Both are prose.
    Prose,
    /// The argument has a signature on each line, and the body is prose.
    Description,
    /// The body's lines are code or entries.
    Code,
    Math,
    Unknown,
}

impl<'t> Reader<'_, 't> {
    pub(super) fn explicit(&mut self, line: Line<'t>, column: usize) -> usize {
        let rest = line.after(self.text, 2);
        if let Some((name, after)) = rest.text.split_once("::")
            && (name.starts_with('|') || !name.trim_ascii_end().contains(' '))
            && after.bytes().next().is_none_or(is_blank)
        {
            return self.directive(line, name, rest.after(self.text, name.len() + 2), column);
        }
        // An empty comment takes nothing with it, and so ends the block before.
        let is_empty = rest.is_blank() && line_at(self.text, line.next).is_blank();
        let last = self
            .body(line, column)
            .filter(|_| !is_empty)
            .unwrap_or(line);
        let whole = line.content.union(last.content);
        if rest.text.starts_with('_') {
            self.target(rest, whole);
        } else {
            scan::comment_block(self.builder, whole);
        }
        last.next
    }

    /// Adds a target, whose underscore starts `first`. One without an address names the next block.
    fn target(&mut self, first: Line<'t>, whole: Span) {
        self.builder.open(Kind::Block, whole.start());
        self.builder.set(Property::HoldsTarget);
        if let Some(target) = Target::on(self.text, first, whole.end()) {
            if !target.name.is_empty() {
                let key = Span::new(first.content.start(), target.name.end());
                self.builder.key(self.builder.current(), key);
                self.builder.define(Family::Link, target.name);
            }
            if target.address.is_empty() {
                self.builder.set(Property::BindsToNext);
            } else if !target.name.is_empty() {
                self.builder.set(Property::Entry);
            }
            labels::note_alias(self.builder, self.text, target.address);
        }
        self.builder.enclose(whole, Kind::Value, whole);
    }

    /// Opens a directive, and reads its argument. A body of code or math is read too.
    fn directive(
        &mut self,
        line: Line<'t>,
        name: &str,
        argument: Line<'t>,
        column: usize,
    ) -> usize {
        let body = self.body_indent(line, column).unwrap_or(column + 1);
        self.contain(Kind::Block, name, line.content.start(), body);
        let start = line.after(self.text, 2).content.start();
        if let Some((label, _)) = name.strip_prefix('|').and_then(|rest| rest.split_once('|')) {
            self.substitution(Span::new(start + 1, start + 1 + label.len()));
        }
        if self.binds_to_next(name.trim_ascii_end(), argument, column) {
            self.builder.set(Property::BindsToNext);
        }
        self.builder.fill(start + name.len() + 2);
        let directive = Directive::named(name.trim_ascii_end());
        let next = match directive {
            Directive::Code => {
                let argument = argument.content;
                self.builder
                    .leaf(Kind::Value, argument.start(), argument.end());
                self.literal(line, column)
            }
            Directive::Math => self.math(line, argument, column),
            _ if argument.is_blank() => line.next,
            Directive::Prose => self.paragraph(argument, body),
            Directive::Description | Directive::Unknown => self.argument(argument, body),
        };
        if directive == Directive::Unknown {
            // How far the body as a whole is indented makes no difference.
            self.builder.set_next_gap(self.builder.blanks());
            self.builder.set_blanks(Blanks::Unknown);
        }
        next
    }

    /// Whether a directive is about the next block. `class` is about its own content if it has any,
    /// and with a signature it is Sphinx's description of a class.
    fn binds_to_next(&self, name: &str, argument: Line<'t>, column: usize) -> bool {
        match name {
            "index" => true,
            "class" if argument.text.contains(['(', '.']) => false,
            "class" | "rst-class" | "cssclass" => {
                self.indented_after(argument, column).next().is_none()
            }
            _ => false,
        }
    }

    /// Records that the directive just opened defines `|label|`.
    fn substitution(&mut self, label: Span) {
        self.builder.define(Family::Substitution, label);
        self.builder.set(Property::Entry);
        self.builder
            .signed_key(Span::new(label.start() - 1, label.end()));
    }

    /// Adds an argument whose lines are kept.
    fn argument(&mut self, first: Line<'t>, column: usize) -> usize {
        let last = self.last_line(first, column);
        let span = first.content.union(last.content);
        self.builder.open(Kind::Paragraph, span.start());
        self.builder.set_blanks(Blanks::Lines);
        INLINE.enclose(self.builder, self.text, span, span);
        last.next
    }

    /// Adds the options of a `math` directive, and its formula.
    fn math(&mut self, line: Line<'t>, argument: Line<'t>, column: usize) -> usize {
        let last = self.body(line, column).unwrap_or(line);
        let within = &self.text[..last.content.end()];
        let options = lines(within, line.next).take_while(|line| line.text.starts_with(':'));
        let mut start = argument.content.start();
        for option in options {
            self.builder.leaf(
                Kind::Value,
                argument.content.start(),
                argument.content.end(),
            );
            self.builder.fill(option.content.start());
            scan::value_block(self.builder, option.content);
            start = option.next;
        }
        let formula = Span::new(start, within.len()).trimmed(self.text);
        if !formula.is_empty() {
            self.builder.open(Kind::Formula, formula.start());
            let blanks = scan::formula_blanks(formula.of(self.text));
            self.builder.leaf_with(Kind::Value, formula, blanks);
            self.builder.close();
        }
        last.next
    }
}

impl Directive {
    pub fn named(name: &str) -> Directive {
        // A substitution has its directive after its name, and Sphinx has a domain before it.
        match name.rsplit([' ', ':']).next().unwrap_or(name) {
            "code" | "code-block" | "sourcecode" | "code-tab" | "raw" | "parsed-literal"
            | "line-block" | "doctest" | "testcode" | "testoutput" | "testsetup"
            | "testcleanup" | "ipython" | "jupyter-execute" | "plot" | "prompt" | "graphviz"
            | "graph" | "digraph" | "uml" | "mermaid" | "toctree" | "autosummary" | "index"
            | "productionlist" | "csv-table" => Directive::Code,
            "math" => Directive::Math,
            "function" | "class" | "method" | "classmethod" | "staticmethod" | "attribute"
            | "property" | "data" | "exception" | "module" | "decorator" | "macro" | "member"
            | "type" | "var" | "option" | "envvar" | "describe" | "confval" => {
                Directive::Description
            }
            name if name == "replace" || admonitions::holds_prose(name) => Directive::Prose,
            _ => Directive::Unknown,
        }
    }
}
