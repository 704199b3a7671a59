//! The page of a blame: the document as it reads, shaded by age or by author. It has no script.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::images::Embedder;
use super::links::MoveLinks;
use super::text::TextWriter;
use super::{ID_DIGITS, STYLE, blocks, file, head, plain};
use crate::blame::{Blame, Origin};
use crate::compare::Report;
use crate::limits::{Fallback, guarded};
use crate::render::images::Images;
use crate::render::math::Math;
use crate::render::revision::Revision;
use crate::render::{Neighbours, counted, title};

const BLAME_STYLE: &str = include_str!("blame.css");
/// The style sheet has this many shades of age, and as many colours for authors and one for the
/// rest.
const SHADES: usize = 8;

/// `report` is of the blamed version compared with itself.
pub fn blame(
    blame: &Blame,
    report: &Report,
    neighbours: &dyn Neighbours,
) -> Result<String, Fallback> {
    let delta = &report.text.as_ref().ok_or(Fallback::Binary)?.delta;
    let words = words_by_origin(blame);
    let ages = Legend::by_age(blame, &words);
    let authors = Legend::by_author(blame, &words);
    let start_tags: Vec<String> = (blame.origins.iter().enumerate())
        .map(|(index, origin)| {
            let classes = format!("{} {}", ages.classes[index], authors.classes[index]);
            format!(
                "<span class=\"{classes}\" title=\"{}\">",
                plain(&description(origin))
            )
        })
        .collect();
    let reading = guarded(|| {
        let text = TextWriter {
            links: &MoveLinks::new(delta),
            images: Embedder {
                images: &Images::new(report, neighbours),
                budget: &Cell::new(file::IMAGE_BYTES),
            },
            math: Math::new(),
            context: usize::MAX,
            origin_tags: &start_tags,
        };
        let revision = Revision::of_blame(report.file.format(), delta, blame);
        Ok(blocks::write(&revision, &Default::default(), text))
    })?;
    let title = plain(&format!("Who wrote {}", title(report)));
    Ok(format!(
        r#"{}<body class="blame" data-view="reading"><header><h1>{title}</h1>
<div class="controls" role="radiogroup" aria-label="Shade by">Shade by <span><label><input type="radio" name="shade" id="by-age" checked>Age</label><label><input type="radio" name="shade" id="by-author">Author</label></span></div></header>
<nav aria-label="Legend"><ol class="ages">{}</ol><ol class="authors">{}</ol><p class="about">Point at a word to see its commit.</p></nav>
<main><div class="file"><div class="reading">{reading}</div></div></main></body></html>
"#,
        head(&title, &[STYLE, BLAME_STYLE].concat()),
        ages.html,
        authors.html,
    ))
}

fn description(origin: &Origin) -> String {
    if !origin.is_committed() {
        return origin.author.clone();
    }
    let id = origin.id.get(..ID_DIGITS).unwrap_or(&origin.id);
    let or_earlier = if origin.is_boundary {
        ", or earlier"
    } else {
        ""
    };
    format!(
        "{} · {}, {} · {id}{or_earlier}",
        origin.subject,
        origin.author,
        origin.day()
    )
}

/// How many words each origin wrote.
fn words_by_origin(blame: &Blame) -> Vec<usize> {
    let mut counts = vec![0; blame.origins.len()];
    for word in blame.words_in(blame.document.tree.whole()) {
        counts[word.origin] += 1;
    }
    counts
}

/// One way to shade the document.
struct Legend {
    /// For each origin.
    classes: Vec<String>,
    /// The items of a list.
    html: String,
}

impl Legend {
    /// The commits in order of age, in groups of about the same number. Equal spans of time would
    /// leave most shades unused, since documents are written in bursts.
    fn by_age(blame: &Blame, words: &[usize]) -> Legend {
        let (mut legend, mut committed) = Legend::start(blame, words);
        committed.sort_by_key(|&index| Reverse(blame.origins[index].time));
        let groups = committed.chunks(committed.len().div_ceil(SHADES).max(1));
        let steps = groups.len().saturating_sub(1).max(1);
        for (rank, group) in groups.enumerate() {
            let [last, first] =
                [group[0], group[group.len() - 1]].map(|index| blame.origins[index].day());
            let name = if first == last {
                last.to_owned()
            } else {
                format!("{first} to {last}")
            };
            legend.add(
                &format!("age{}", rank * (SHADES - 1) / steps),
                &name,
                group,
                words,
            );
        }
        legend
    }

    /// Those who wrote the most come first.
    fn by_author(blame: &Blame, words: &[usize]) -> Legend {
        let (mut legend, committed) = Legend::start(blame, words);
        let mut by_name: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for index in committed {
            by_name
                .entry(&blame.origins[index].author)
                .or_default()
                .push(index);
        }
        let mut authors = Vec::from_iter(by_name);
        authors.sort_by_cached_key(|(_, group)| {
            Reverse(group.iter().map(|&index| words[index]).sum::<usize>())
        });
        let rest = authors.split_off(authors.len().min(SHADES));
        for (rank, (name, group)) in authors.iter().enumerate() {
            legend.add(&format!("author{rank}"), name, group, words);
        }
        let others = Vec::from_iter(rest.iter().flat_map(|(_, group)| group).copied());
        legend.add("others", &counted(rest.len(), "other"), &others, words);
        legend
    }

    /// A legend with what is not yet committed, and the commits that wrote any word.
    fn start(blame: &Blame, words: &[usize]) -> (Legend, Vec<usize>) {
        let mut legend = Legend {
            classes: vec![String::new(); blame.origins.len()],
            html: String::new(),
        };
        let writers = (0..words.len()).filter(|&index| words[index] > 0);
        let (committed, uncommitted): (Vec<usize>, Vec<usize>) =
            writers.partition(|&index| blame.origins[index].is_committed());
        legend.add("uncommitted", "Not committed yet", &uncommitted, words);
        (legend, committed)
    }

    fn add(&mut self, class: &str, name: &str, origins: &[usize], words: &[usize]) {
        if origins.is_empty() {
            return;
        }
        for &index in origins {
            class.clone_into(&mut self.classes[index]);
        }
        let count = counted(origins.iter().map(|&index| words[index]).sum(), "word");
        self.html += &format!(
            "<li><i class=\"{class}\"></i>{}<small>{count}</small></li>",
            plain(name)
        );
    }
}
