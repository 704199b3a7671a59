//! Turns the page's MathML into a formula that Word can edit.

use crate::container::word::xml::{self, Element};

/// `None` if the MathML is nested too deep.
pub fn from_mathml(mathml: &str, is_displayed: bool) -> Option<Element> {
    let formula = Element::new("m:oMath").holding(converted(&xml::parse(mathml.as_bytes()).ok()?));
    Some(match is_displayed {
        true => Element::new("m:oMathPara").holding([formula]),
        false => formula,
    })
}

fn converted(element: &Element) -> Vec<Element> {
    // Word's element, with a part of each name made of the child at each index.
    let built = |name: &str, parts: &[(&str, usize)]| {
        let part = |&(name, index): &(&str, usize)| {
            Element::new(name).holding(element.children.get(index).into_iter().flat_map(converted))
        };
        Element::new(name).holding(parts.iter().map(part))
    };
    let all = || element.children.iter().flat_map(converted);
    vec![match &*element.name {
        "mi" | "mn" | "mo" | "mtext" if element.children.is_empty() => run(element),
        "mspace" => run(&Element::of_text("mtext", "\u{2009}")),
        "mfrac"
            if element
                .get("linethickness")
                .is_some_and(|own| own.starts_with('0')) =>
        {
            with_setting(
                built("m:f", &[("m:num", 0), ("m:den", 1)]),
                "m:type",
                "noBar",
            )
        }
        "mfrac" => built("m:f", &[("m:num", 0), ("m:den", 1)]),
        "msub" => built("m:sSub", &[("m:e", 0), ("m:sub", 1)]),
        "msup" => built("m:sSup", &[("m:e", 0), ("m:sup", 1)]),
        "msubsup" => built("m:sSubSup", &[("m:e", 0), ("m:sub", 1), ("m:sup", 2)]),
        "munder" => built("m:limLow", &[("m:e", 0), ("m:lim", 1)]),
        "mover" => built("m:limUpp", &[("m:e", 0), ("m:lim", 1)]),
        "munderover" => {
            let mut over = built("m:limUpp", &[("m:lim", 2)]);
            let under = built("m:limLow", &[("m:e", 0), ("m:lim", 1)]);
            over.children
                .insert(0, Element::new("m:e").holding([under]));
            over
        }
        "mroot" => built("m:rad", &[("m:deg", 1), ("m:e", 0)]),
        "msqrt" => {
            let root = Element::new("m:rad")
                .holding([Element::new("m:deg"), Element::new("m:e").holding(all())]);
            with_setting(root, "m:degHide", "1")
        }
        "mtable" => matrix(element),
        "mphantom" => return Vec::new(),
        _ if element.children.is_empty() && !element.text.is_empty() => run(element),
        _ => return all().collect(),
    }]
}

/// Word sets letters in italics, and MathML only a name of one letter.
fn run(token: &Element) -> Element {
    let is_variable =
        token.is("mi") && token.text.chars().count() == 1 && token.get("mathvariant").is_none();
    let upright = Element::new("m:rPr").holding([match token.is("mtext") {
        true => Element::new("m:nor"),
        false => Element::new("m:sty").with("m:val", "p"),
    }]);
    // These only say that two things are multiplied or applied, and Word would draw boxes.
    let text = token.text.replace(
        |c| matches!(c, '\u{2061}'..='\u{2064}' | '\u{FE00}'..='\u{FE0F}'),
        "",
    );
    Element::new("m:r")
        .holding((!is_variable).then_some(upright))
        .holding([Element::of_text("m:t", &text)])
}

/// All rows of Word's matrix have as many cells.
fn matrix(table: &Element) -> Element {
    let columns = table
        .children
        .iter()
        .map(|row| row.children.len())
        .max()
        .unwrap_or(0);
    let rows = table.children.iter().map(|row| {
        let cell = |index: usize| cell(row.children.get(index).map(converted).unwrap_or_default());
        Element::new("m:mr").holding((0..columns.max(1)).map(cell))
    });
    Element::new("m:m").holding(rows)
}

/// LibreOffice draws an error sign for an empty cell, and for an operator that lacks an operand.
fn cell(content: Vec<Element>) -> Element {
    let is_operand = |part: &Element| {
        let mut text = part.child("m:t").map_or("", |own| &own.text).chars();
        !part.is("m:r") || text.any(|own| own.is_alphanumeric() || "()[]{}|".contains(own))
    };
    let filler = || run(&Element::of_text("mtext", "\u{200B}"));
    let before = (!content.first().is_some_and(is_operand)).then(filler);
    let after = (!content.last().is_none_or(is_operand)).then(filler);
    Element::new("m:e")
        .holding(before)
        .holding(content)
        .holding(after)
}

fn with_setting(mut element: Element, name: &str, value: &str) -> Element {
    let properties = Element::new(&format!("{}Pr", element.name));
    element.children.insert(
        0,
        properties.holding([Element::new(name).with("m:val", value)]),
    );
    element
}
