//! The new document itself, with the changes marked in its own notation, as LaDiff does.
//!
//! Each notation has a writer of its own, because each has other places where a mark may stand. A
//! format that has no such notation gets its reading view as a page.

mod critic;
mod html;
mod latex;

use super::{Neighbours, RenderError, Rendered, page, title};
use crate::compare::Report;
use crate::delta::Delta;
use crate::parse::Dialect;

/// The redline in the new version's encoding.
pub fn write(report: &Report, neighbours: &dyn Neighbours) -> Result<Rendered, RenderError> {
    if let Some(reason) = &report.fallback {
        return Err(refusal(
            report,
            format!("a file compared by line ({reason})"),
        ));
    }
    let format = report.file.format();
    let Some(text) = report.text.as_ref().filter(|_| format.is_structured()) else {
        return Err(refusal(report, format.name.to_owned()));
    };
    let delta = &text.delta;
    let Some(dialect) = format.redline else {
        return as_page(report, delta, neighbours);
    };
    let form = text.documents.new.storage.form;
    let mut warnings = Vec::new();
    let marked = match dialect {
        Dialect::Critic => critic::write(delta, &mut warnings),
        Dialect::Html => html::write(delta, form, &mut warnings),
        Dialect::Latex => latex::write(delta, &mut warnings),
    };
    let bytes = form.encode(&marked).map_err(|c| {
        let code = u32::from(c);
        refusal(
            report,
            format!("a file whose encoding cannot hold U+{code:04X}"),
        )
    })?;
    for warning in &mut warnings {
        *warning = format!("{}: {warning}", title(report));
    }
    Ok(Rendered {
        warnings,
        ..bytes.into()
    })
}

/// The redline of a format that has no notation for changes.
fn as_page(
    report: &Report,
    delta: &Delta,
    neighbours: &dyn Neighbours,
) -> Result<Rendered, RenderError> {
    let html = page::redline(report, delta, neighbours)
        .map_err(|reason| refusal(report, format!("this file ({reason})")))?;
    Ok(html.into_bytes().into())
}

fn refusal(report: &Report, what: String) -> RenderError {
    RenderError::NoRedline(title(report), what)
}
