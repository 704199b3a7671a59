//! The new document itself, with the changes marked in its own notation, as LaDiff does.
//!
//! Each notation has a writer of its own, because each has other places where a mark may stand. A
//! format that has no such notation gets its reading view as a page.

mod critic;
mod html;
mod latex;
mod typst;

use super::{Neighbours, Options, RenderError, Rendered, docx, page, title};
use crate::compare::{Compared, Report};
use crate::container::{Packed, Unreadable};
use crate::delta::Delta;
use crate::limits::{Fallback, guarded};
use crate::parse::Dialect;

/// Who tracked changes are by if nobody is known.
const UNKNOWN_AUTHOR: &str = "redleaf";

/// The redline in the new version's encoding.
pub fn write(
    report: &Report,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Rendered, RenderError> {
    let text = document(report)?;
    let (format, delta) = (report.file.format(), &text.delta);
    if let Some(tracked) = tracked_by_container(report, delta, options) {
        return tracked;
    }
    let Some(dialect) = format.redline else {
        return as_page(report, delta, neighbours);
    };
    let form = text.documents.new.storage.form;
    let mut warnings = Vec::new();
    let marked = match dialect {
        Dialect::Critic => critic::write(delta, &mut warnings),
        Dialect::Html => html::write(delta, form, &mut warnings),
        Dialect::Latex => latex::write(delta, &mut warnings),
        Dialect::Typst => typst::write(delta, &mut warnings),
    };
    let bytes = form.encode(&marked).map_err(|c| {
        let code = u32::from(c);
        refusal(
            report,
            format!("a file whose encoding cannot hold U+{code:04X}"),
        )
    })?;
    Ok(with_warnings(report, bytes, &warnings))
}

/// A Word file with tracked changes: the document's own, or else one of its reading view.
pub fn write_docx(
    report: &Report,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Rendered, RenderError> {
    let delta = &document(report)?.delta;
    tracked_by_container(report, delta, options).unwrap_or_else(|| {
        packed(report, || {
            docx::write(report, delta, author(options), neighbours)
        })
    })
}

/// What was compared, if it was compared as a document.
fn document(report: &Report) -> Result<&Compared, RenderError> {
    let format = report.file.format();
    match (&report.fallback, &report.text) {
        (Some(Fallback::Unreadable(cause)), _) => {
            Err(refusal(report, format!("this file ({cause})")))
        }
        (Some(reason), _) => Err(refusal(
            report,
            format!("a file compared by line ({reason})"),
        )),
        (None, Some(text)) if format.is_structured() => Ok(text),
        (None, _) => Err(refusal(report, format.name.to_owned())),
    }
}

/// The redline of a container that can track changes itself.
fn tracked_by_container(
    report: &Report,
    delta: &Delta,
    options: &Options,
) -> Option<Result<Rendered, RenderError>> {
    let track = report.file.format().container?.track?;
    let stored = report.file.bytes.as_deref();
    Some(packed(report, || {
        track(stored, &delta.links(), author(options))
    }))
}

fn packed(
    report: &Report,
    pack: impl FnOnce() -> Result<Packed, Unreadable>,
) -> Result<Rendered, RenderError> {
    let attempt = guarded(|| pack().map_err(Fallback::from));
    let packed = attempt.map_err(|reason| refusal(report, format!("this file ({reason})")))?;
    Ok(Rendered {
        is_binary: true,
        ..with_warnings(report, packed.bytes, &packed.left_over)
    })
}

fn author(options: &Options) -> &str {
    options.author.as_deref().unwrap_or(UNKNOWN_AUTHOR)
}

fn with_warnings(report: &Report, bytes: Vec<u8>, warnings: &[String]) -> Rendered {
    let named = warnings
        .iter()
        .map(|warning| format!("{}: {warning}", title(report)));
    Rendered {
        warnings: named.collect(),
        ..bytes.into()
    }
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
