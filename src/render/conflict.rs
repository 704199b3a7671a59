//! One conflict for a person who is to settle it: where it is, why, and what each side did.

use super::style::painted;
use super::{Options, escape, inline};
use crate::compare::{self, File, Needs, Verdict};
use crate::container::Question;
use crate::matching::Settings;
use crate::parse::Format;
use crate::party::{Party, PerSide};
use crate::span::Pair;

/// What a text file tells of a conflict's place. A container tells none of it.
#[derive(Clone, Default)]
pub struct Surroundings {
    /// That of the opening marker.
    pub line: Option<usize>,
    /// What the markers call the sides.
    pub labels: PerSide<String>,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

pub fn write(
    name: &str,
    question: &Question,
    surroundings: &Surroundings,
    options: &Options,
) -> String {
    let palette = options.palette.as_ref();
    let mut place = match surroundings.line {
        Some(line) => format!("{name}:{line}"),
        None => name.to_owned(),
    };
    if !question.heading_path.is_empty() {
        place += &format!(": {}", question.heading_path.join(" › "));
    }
    let mut out = format!(
        "\n{}\n",
        painted(palette, |own| &own.meta, &escape::line(&place))
    );
    out += &format!("Conflict: {}\n", escape::line(&question.reason));
    out += &context(&surroundings.before);
    for party in Party::BOTH {
        if question.sides.ours.is_empty() && question.sides.theirs.is_empty() {
            break;
        }
        let title = match surroundings.labels[party].as_str() {
            label if label.is_empty() || label == party.name() => format!("{}:", party.name()),
            label => format!("{} ({}):", party.name(), escape::line(label)),
        };
        out += &painted(palette, |own| &own.frag, &title);
        out += &side(question.base.as_deref(), &question.sides[party], options);
    }
    out + &context(&surroundings.after)
}

fn context(lines: &[String]) -> String {
    let solid = lines.iter().filter(|line| !line.trim().is_empty());
    solid
        .map(|line| format!("  {}", escape::lines(line)))
        .collect()
}

/// The rest of a side's title, and its edits.
///
/// A few lines from the middle of a document do not parse as they do in it, so they are compared as
/// plain text.
fn side(base: Option<&str>, text: &str, options: &Options) -> String {
    let Some(base) = base else {
        return format!(
            "{}\n{}",
            if text.is_empty() { " nothing" } else { "" },
            unmarked(text)
        );
    };
    let file = File {
        bytes: Pair::new(base, text).map(|text| text.as_bytes().to_vec()),
        format: Format::named("text"),
        ..File::default()
    };
    let reports = compare::compare(vec![file], Settings::default(), Needs::default(), None);
    match reports.as_deref() {
        Ok([report]) if let Some(compared) = &report.text => {
            let options = Options {
                show_formatting: report.verdict() == Verdict::Formatting,
                ..options.clone()
            };
            let note = if options.show_formatting {
                " only the blanks changed"
            } else {
                ""
            };
            format!(
                "{note}\n{}",
                inline::without_headers(&compared.delta, &options)
            )
        }
        _ if text.is_empty() => " nothing, as in the base\n".to_owned(),
        _ if base == text => format!(" unchanged\n{}", unmarked(text)),
        _ => format!("\n{}", unmarked(text)),
    }
}

fn unmarked(text: &str) -> String {
    escape::lines(text)
        .lines()
        .map(|line| format!("| {line}\n"))
        .collect()
}
