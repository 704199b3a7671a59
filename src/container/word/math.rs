//! Spells a Word formula in TeX, which people can read and the page can draw.

use super::canonical;
use super::story::Detail;
use super::xml::{Element, local};
use crate::container::digest;

/// The settings of a formula's parts that its TeX shows, or that are only Word's bookkeeping.
const SPELT: [&str; 8] = [
    "m:ctrlPr",
    "m:chr",
    "m:begChr",
    "m:endChr",
    "m:degHide",
    "m:subHide",
    "m:supHide",
    "m:pos",
];

/// What a formula is besides its `characters`: how they are laid out, and a digest of what TeX does
/// not show.
pub fn details(formula: &Element, characters: &str) -> Vec<Detail> {
    let mut details = Vec::new();
    if formula.is("m:oMathPara") {
        details.push(Detail::new("display", ""));
    }
    let tex = tex(formula);
    if tex != characters {
        details.push(Detail::new("tex", tex));
    }
    let mut looks = String::new();
    add_looks(formula, &mut looks);
    if !looks.is_empty() {
        details.push(Detail::new("look", digest::short(looks)));
    }
    details
}

fn tex(element: &Element) -> String {
    let part = |name: &str| element.child(name).map(tex).unwrap_or_default();
    let joined = |name: &str, between: &str| {
        let parts: Vec<String> = element.children_named(name).map(tex).collect();
        parts.join(between)
    };
    let sign = |name: &str, usual: &str| escaped(setting(element, name).unwrap_or(usual));
    let is_on_top = setting(element, "m:pos") == Some("top");
    let base = || part("m:e");
    match &*element.name {
        "m:t" | "w:t" => escaped(&element.text),
        "m:f" => format!("\\frac{{{}}}{{{}}}", part("m:num"), part("m:den")),
        "m:sSup" | "m:sSub" | "m:sSubSup" => grouped(base()) + &scripts(element),
        "m:sPre" => format!("{{}}{}{}", scripts(element), grouped(base())),
        "m:nary" => format!("{}{}{{{}}}", sign("m:chr", "∫"), scripts(element), base()),
        "m:rad" => match part("m:deg").as_str() {
            "" => format!("\\sqrt{{{}}}", base()),
            degree => format!("\\sqrt[{degree}]{{{}}}", base()),
        },
        "m:d" => {
            let [left, right] = [sign("m:begChr", "("), sign("m:endChr", ")")]
                .map(|own| if own.is_empty() { ".".to_owned() } else { own });
            format!(
                "\\left{left}{}\\right{right}",
                joined("m:e", &sign("m:sepChr", "|"))
            )
        }
        "m:func" => match part("m:fName") {
            name if name.chars().all(char::is_alphabetic) => {
                format!("\\operatorname{{{name}}}{}", base())
            }
            name => format!("{name}\\,{}", base()),
        },
        "m:acc" => format!("\\overset{{{}}}{{{}}}", sign("m:chr", "ˆ"), base()),
        "m:bar" if is_on_top => format!("\\overline{{{}}}", base()),
        "m:bar" => format!("\\underline{{{}}}", base()),
        "m:groupChr" if is_on_top => format!("\\overset{{{}}}{{{}}}", sign("m:chr", "⏞"), base()),
        "m:groupChr" => format!("\\underset{{{}}}{{{}}}", sign("m:chr", "⏟"), base()),
        "m:limLow" => format!("\\underset{{{}}}{{{}}}", part("m:lim"), base()),
        "m:limUpp" => format!("\\overset{{{}}}{{{}}}", part("m:lim"), base()),
        "m:m" => format!("\\begin{{matrix}}{}\\end{{matrix}}", joined("m:mr", "\\\\")),
        "m:mr" => joined("m:e", "&"),
        "m:eqArr" => format!(
            "\\begin{{gathered}}{}\\end{{gathered}}",
            joined("m:e", "\\\\")
        ),
        "m:oMathPara" => joined("m:oMath", "\\quad "),
        "m:borderBox" => format!("\\boxed{{{}}}", base()),
        "m:phant" => format!("\\phantom{{{}}}", base()),
        _ => element.children.iter().map(tex).collect(),
    }
}

fn scripts(element: &Element) -> String {
    let mut out = String::new();
    for (name, sign) in [("m:sub", '_'), ("m:sup", '^')] {
        let script = element.child(name).map(tex).unwrap_or_default();
        if !script.is_empty() {
            out += &format!("{sign}{{{script}}}");
        }
    }
    out
}

fn grouped(tex: String) -> String {
    match tex.chars().count() {
        1 => tex,
        _ => format!("{{{tex}}}"),
    }
}

/// The value of one of the settings in an element's properties.
fn setting<'e>(element: &'e Element, name: &str) -> Option<&'e str> {
    let properties = element
        .children
        .iter()
        .find(|own| own.name.ends_with("Pr"))?;
    properties.child(name)?.get("m:val")
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '\\' => out.push_str("\\backslash "),
            '^' => out.push_str("\\hat{}"),
            '~' => out.push_str("\\sim "),
            '{' | '}' | '_' | '%' | '&' | '#' | '$' => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    out
}

/// Lists each setting that the TeX leaves out. A run's are listed for each of its characters, so
/// that it makes no difference where runs end.
fn add_looks(element: &Element, out: &mut String) {
    let (properties, content): (Vec<&Element>, Vec<&Element>) =
        canonical::children(element).partition(|child| child.name.ends_with("Pr"));
    let settings = properties.into_iter().flat_map(canonical::children);
    let look: String = settings
        .filter(|own| is_unspelt(own))
        .map(canonical::key)
        .collect();
    if !look.is_empty() {
        let look = digest::short(look);
        out.push_str(if element.is("m:r") { "" } else { &look });
        let texts = content.iter().filter(|child| local(&child.name) == "t");
        for character in texts.flat_map(|text| text.text.chars()) {
            out.push(character);
            out.push_str(&look);
        }
    }
    for child in content {
        add_looks(child, out);
    }
}

fn is_unspelt(setting: &Element) -> bool {
    let is_usual_font = setting.is("w:rFonts") && setting.get("w:ascii") == Some("Cambria Math");
    !is_usual_font && !SPELT.contains(&&*setting.name) && !super::properties::is_unseen(setting)
}
