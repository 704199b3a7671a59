//! The card of one file: its name, what happened to it, and its views.

use std::cell::Cell;

use super::folds::{self, Room};
use super::images::{self, Embedder};
use super::links::MoveLinks;
use super::summary::{Summary, Tally};
use super::text::TextWriter;
use super::{STYLE, blocks, head, plain, source};
use crate::compare::{File, Report, Verdict};
use crate::delta::Delta;
use crate::limits::{Fallback, guarded};
use crate::render::images::{Images, media_type};
use crate::render::math::Math;
use crate::render::notes::{self, FileType};
use crate::render::revision::{Purpose, Revision};
use crate::render::{Neighbours, Options, Rendered, escape, stat, title};
use crate::span::{Pair, Side};

/// Folded text is included while the views of a diff have fewer bytes than this. That is two
/// chapters of a usual book, and leaves a page small enough for any mail.
const VIEW_BYTES: usize = 120 << 10;
/// How many bytes of images a diff holds.
pub const IMAGE_BYTES: usize = 16 << 20;
/// The bit of a mode that lets a file be run.
const EXECUTABLE: u32 = 0o100;

/// The cards of files that were compared together.
pub fn files(reports: &[&Report], options: &Options, neighbours: &dyn Neighbours) -> Rendered {
    // Each further commit of a log gets a smaller share, so that the sum grows ever more slowly.
    let share = 1 + options.commits_before;
    let documents = reports.iter().filter(|report| is_readable(report)).count();
    let writer = FileWriter {
        options,
        neighbours,
        view_bytes: VIEW_BYTES / share / documents.max(1),
        image_bytes: Cell::new(IMAGE_BYTES / share),
    };
    let mut summary = Summary::default();
    let mut html = String::new();
    for report in reports {
        let tally = tally(report);
        html += &writer.card(report, tally);
        summary.add_file(report.file.name(Side::New), tally);
    }
    Rendered {
        bytes: html.into_bytes(),
        summary,
        ..Rendered::default()
    }
}

/// A page of all of one document as it reads, with no folds and no script.
pub fn redline(
    report: &Report,
    delta: &Delta,
    neighbours: &dyn Neighbours,
) -> Result<String, Fallback> {
    let writer = FileWriter {
        options: &Options {
            context: Some(usize::MAX),
            ..Options::default()
        },
        neighbours,
        view_bytes: usize::MAX,
        image_bytes: Cell::new(IMAGE_BYTES),
    };
    let reading = writer.reading(report, delta, &MoveLinks::new(delta), None)?;
    let head = head(&plain(&title(report)), STYLE);
    Ok(format!(
        "{head}<body class=\"redline\"><main class=\"reading\">{reading}</main></body></html>\n"
    ))
}

struct FileWriter<'w> {
    options: &'w Options,
    neighbours: &'w dyn Neighbours,
    /// For each document.
    view_bytes: usize,
    /// What is left for all files.
    image_bytes: Cell<usize>,
}

impl FileWriter<'_> {
    fn card(&self, report: &Report, tally: Tally) -> String {
        let pictures = self.pictures(&report.file);
        let mut views = pictures.clone().unwrap_or_default();
        if let Some(text) = &report.text
            && (report.verdict() == Verdict::Content || self.options.show_formatting)
        {
            let links = MoveLinks::new(&text.delta);
            let source = source::write(&text.delta, &links, self.options);
            let room = Room {
                all_views: self.view_bytes,
                source_views: source.len(),
            };
            if pictures.is_none()
                && is_readable(report)
                && let Ok(reading) = self.reading(report, &text.delta, &links, Some(room))
            {
                views = format!("<div class=\"reading\">{reading}</div>");
            }
            views += &source;
        }
        let title = escape::html(&title(report));
        let facts = plain(&facts(report, tally, pictures.is_some()).join(" · "));
        format!(
            "<details class=\"file\" open><summary><h3>{title}</h3><p class=\"about\">{facts}</p></summary>{views}</details>\n"
        )
    }

    /// The reading view, folded if its room is limited. After a fault in it, the source views still
    /// show the file.
    fn reading(
        &self,
        report: &Report,
        delta: &Delta,
        links: &MoveLinks,
        room: Option<Room>,
    ) -> Result<String, Fallback> {
        guarded(|| {
            let images = Images::new(report, self.neighbours);
            let revision = Revision::new(report.file.format(), delta, Purpose::Reading, &|image| {
                images.is_replaced(image)
            });
            let context = self.options.context.unwrap_or(folds::USUAL_CONTEXT);
            let folds = room.map(|room| folds::plan(&revision, context, room));
            let text = TextWriter {
                links,
                images: Embedder {
                    images: &images,
                    budget: &self.image_bytes,
                },
                math: Math::new(),
                context,
                origin_tags: &[],
            };
            Ok(blocks::write(&revision, &folds.unwrap_or_default(), text))
        })
    }

    /// The versions of a file that is an image, old beside new.
    fn pictures(&self, file: &File) -> Option<String> {
        if file.bytes.old == file.bytes.new {
            return None;
        }
        let captions = Pair::new("Before", "After");
        let mut html = String::new();
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| file.paths[side].is_some())
        {
            let image = images::embedded(&file.bytes[side], captions[side], &self.image_bytes)?;
            let tag = Pair::new("del", "ins")[side];
            html += &format!(
                "<figure><figcaption>{}</figcaption><{tag}>{image}</{tag}></figure>",
                captions[side]
            );
        }
        Some(format!("<div class=\"pictures\">{html}</div>"))
    }
}

fn is_readable(report: &Report) -> bool {
    report.fallback.is_none()
        && report.file.format().is_structured()
        && report.verdict() == Verdict::Content
}

fn tally(report: &Report) -> Tally {
    match &report.text {
        Some(text) if media_type(&report.file.bytes.new).is_none() => {
            let totals = stat::Totals::of(&text.delta);
            Tally {
                words: totals.words,
                moves: totals.moves,
            }
        }
        _ => Tally::default(),
    }
}

/// What is said under a file's name.
fn facts(report: &Report, tally: Tally, is_picture: bool) -> Vec<String> {
    let mut facts = events(&report.file);
    match (report.verdict(), &report.text) {
        (Verdict::Identical, _) => {}
        _ if is_picture => facts.push("An image".to_owned()),
        (_, None) if let Some(cause) = report.why_unreadable() => {
            return [
                facts,
                vec![format!("Its changes cannot be shown ({cause})")],
            ]
            .concat();
        }
        (_, None) => facts.push("Not text, so its changes cannot be shown".to_owned()),
        (Verdict::Formatting, Some(text)) => {
            let changes = notes::of_formatting(report, text).unwrap_or_default();
            facts.push(format!(
                "It reads as before; only the way it is stored changed: {changes}"
            ));
        }
        (Verdict::Content, Some(_)) => facts.push(tally.sentence().unwrap_or("Changed".to_owned())),
    }
    if let Some(reason) = &report.fallback
        && !matches!(reason, Fallback::Binary | Fallback::UnknownType)
    {
        facts.push(format!("Compared line by line ({reason})"));
    }
    facts
}

/// What happened to a file as a whole, in a writer's words.
fn events(file: &File) -> Vec<String> {
    let mut events = Vec::new();
    let types = file.modes.map(FileType::of);
    let kinds = types.map(|kind| match kind {
        FileType::Regular => "file",
        FileType::SymbolicLink => "link to another file",
        FileType::Submodule => "link to another project",
    });
    if file.paths.old.is_none() {
        events.push(format!("New {}", kinds.new));
    } else if file.paths.new.is_none() {
        events.push(format!("Deleted {}", kinds.old));
    } else if types.old != types.new {
        events.push(format!("Was a {}, now a {}", kinds.old, kinds.new));
    } else if types.new != FileType::Regular {
        events.push(format!("A {}", kinds.new));
    } else if file.modes.old != file.modes.new {
        let now = if file.modes.new & EXECUTABLE == 0 {
            "no longer"
        } else {
            "now"
        };
        events.push(format!("It can {now} be run as a program"));
    }
    if file.renamed {
        events.push(if file.copied { "Copied" } else { "Renamed" }.to_owned());
    }
    events
}
