//! Records the labels and the keys of a bibliography that commands define and use.

use super::arguments;
use crate::parse::scan::{parts, run_end};
use crate::span::Span;
use crate::tree::{Builder, Family};

/// Records what the command whose backslash is at `at` defines or uses, if anything.
pub fn note(builder: &mut Builder, text: &str, at: usize) {
    let name_end = run_end(text, at + 1, |b| b.is_ascii_alphabetic());
    let end = name_end + usize::from(text[name_end..].starts_with('*'));
    match &text[at + 1..name_end] {
        "label" => builder.define(Family::Id, argument(text, end)),
        "bibitem" => builder.define(Family::Source, argument(text, end)),
        "ref" | "eqref" | "pageref" | "autoref" | "Autoref" | "autopageref" | "nameref"
        | "vref" | "Vref" | "vpageref" | "subref" => builder.cite(Family::Id, argument(text, end)),
        "cref" | "Cref" | "cpageref" | "Cpageref" | "labelcref" | "namecref" | "nameCref" => {
            cite_each(builder, text, Family::Id, argument(text, end));
        }
        "crefrange" | "Crefrange" => {
            let first = argument(text, end);
            if !first.is_empty() {
                builder.cite(Family::Id, first);
                builder.cite(Family::Id, argument(text, first.end() + 1));
            }
        }
        "hyperref" if let Some(close) = arguments::option_end(text, end) => {
            builder.cite(Family::Id, Span::new(end + 1, close - 1));
        }
        "citestyle" | "citetext" => {}
        name if name.starts_with("cite") || name.starts_with("Cite") || name.ends_with("cite") => {
            cite_each(builder, text, Family::Source, argument(text, end));
        }
        _ => {}
    }
}

/// The first argument in braces after `at`. It is empty if there is none, or if it holds a macro's
/// parameter and so is no label yet.
fn argument(text: &str, at: usize) -> Span {
    match arguments::braced(text, arguments::first_brace(text, at)) {
        Some(inner) if !inner.of(text).contains('#') => inner,
        _ => Span::at(at),
    }
}

fn cite_each(builder: &mut Builder, text: &str, family: Family, list: Span) {
    for label in parts(text, list, |b| b == b',') {
        builder.cite(family, label);
    }
}
