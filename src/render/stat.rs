//! Words added and removed, blocks moved and the kinds of change, by file and by section.

use std::collections::BTreeSet;
use std::fmt;

use super::style::painted;
use super::{Options, counted, escape, notes, title};
use crate::compare::{Report, Verdict};
use crate::delta::{ChangeKind, Delta, Mark, Op};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree, tokens};

#[derive(Default)]
pub struct Totals {
    words: Pair<usize>,
    moves: usize,
    copies: usize,
    glues: usize,
    kinds: BTreeSet<ChangeKind>,
    operations: BTreeSet<&'static str>,
}

pub fn write(reports: &[&Report], options: &Options) -> String {
    let (mut out, mut all): (String, Totals) = (String::new(), Totals::default());
    for report in reports {
        let sections: Vec<(String, Totals)> = report
            .text
            .as_ref()
            .map_or(Vec::new(), |text| by_section(&text.delta));
        let mut file: Totals = Totals::default();
        sections.iter().for_each(|(_, totals)| file.absorb(totals));
        all.absorb(&file);
        let mut facts: Vec<String> = notes::of_file(report);
        facts.extend(match (&report.text, report.verdict()) {
            (_, Verdict::Identical) => None,
            (None, _) => Some("binary".to_owned()),
            (Some(text), Verdict::Formatting) => Some(format!(
                "formatting only: {}",
                notes::of_formatting(report, text).unwrap_or_default()
            )),
            (Some(_), _) => Some(file.to_string()),
        });
        out += &format!(
            "{} | {}\n",
            painted(options.palette.as_ref(), |p| &p.meta, &title(report)),
            facts.join("; ")
        );
        for (path, totals) in sections
            .iter()
            .filter(|(path, _)| sections.len() > 1 || !path.is_empty())
        {
            out += &format!(
                "  {} | {totals}\n",
                if path.is_empty() {
                    "(top)".to_owned()
                } else {
                    escape::line(path)
                }
            );
        }
    }
    if reports.len() > 1 {
        out += &format!(
            "{} changed | {}\n",
            counted(reports.len(), "file"),
            Totals {
                operations: BTreeSet::new(),
                ..all
            }
        );
    }
    out
}

/// The totals under each heading path, in order of first appearance.
fn by_section(delta: &Delta) -> Vec<(String, Totals)> {
    let (mut sections, mut indices): (Vec<(String, Totals)>, foldhash::HashMap<String, usize>) =
        Default::default();
    let mut add = |path: Vec<String>, count: &dyn Fn(&mut Totals)| {
        let index: usize = *indices.entry(path.join(" › ")).or_insert(sections.len());
        sections.extend((index == sections.len()).then(|| (path.join(" › "), Totals::default())));
        count(&mut sections[index].1);
    };
    for mark in delta
        .marks()
        .iter()
        .filter(|mark| mark.description.is_some())
    {
        let side: Side = if mark.spans.new.is_some() && mark.op != Op::Glue {
            Side::New
        } else {
            Side::Old
        };
        let (tree, span) = (delta.trees()[side], mark.spans[side].unwrap_or_default());
        // A long insertion or deletion counts under each heading that it holds.
        let inside = tree.headings[tree
            .headings
            .partition_point(|h| h.scope.start() <= span.start())..]
            .iter()
            .map(|h| h.scope.start());
        let cuts: Vec<usize> = [span.start()]
            .into_iter()
            .chain(inside.take_while(|&at| at < span.end() && mark.relocation.is_none()))
            .chain([span.end()])
            .collect();
        for (index, ends) in cuts.windows(2).enumerate() {
            let spans = Pair::from_fn(|s| {
                if s == side {
                    Some(Span::new(ends[0], ends[1]))
                } else {
                    mark.spans[s].filter(|_| index == 0)
                }
            });
            add(tree.heading_path(ends[0]), &|totals| {
                totals.count(
                    delta,
                    &Mark {
                        spans,
                        ..mark.clone()
                    },
                )
            });
        }
    }
    sections
}

impl Totals {
    pub fn of(delta: &Delta) -> Totals {
        let mut totals: Totals = Totals::default();
        delta
            .marks()
            .iter()
            .for_each(|mark| totals.count(delta, mark));
        Totals {
            operations: BTreeSet::new(),
            ..totals
        }
    }

    fn count(&mut self, delta: &Delta, mark: &Mark<'_>) {
        let Some(description) = mark.description else {
            return;
        };
        self.kinds.insert(description.kind);
        self.operations.extend(description.operation);
        match (mark.op, mark.relocation) {
            (Op::Copy, _) => self.copies += 1,
            (Op::Glue, _) => self.glues += 1,
            (_, None) => Side::BOTH.into_iter().for_each(|side| {
                self.words[side] +=
                    mark.spans[side].map_or(0, |span| words(delta.trees()[side], span))
            }),
            (_, Some(_)) => self.moves += 1,
        }
        // The edits of a move between files have no marks; they count where the text arrives.
        if let Some(relocation) = mark.relocation.filter(|_| mark.op == Op::Insert) {
            for segment in relocation
                .segments
                .iter()
                .filter(|segment| segment.is_edit())
            {
                Side::BOTH.into_iter().for_each(|side| {
                    self.words[side] += words(delta.trees_of(relocation)[side], segment.spans[side])
                });
                self.kinds.insert(ChangeKind::Wording);
            }
        }
    }

    fn absorb(&mut self, other: &Totals) {
        self.words = Pair::from_fn(|side| self.words[side] + other.words[side]);
        (self.moves, self.copies, self.glues) = (
            self.moves + other.moves,
            self.copies + other.copies,
            self.glues + other.glues,
        );
        self.kinds.extend(&other.kinds);
        self.operations.extend(&other.operations);
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "+{} -{} words", self.words.new, self.words.old)?;
        for (count, verb) in [
            (self.moves, "moved"),
            (self.copies, "copied"),
            (self.glues, "glued"),
        ]
        .into_iter()
        .filter(|&(count, _)| count > 0)
        {
            write!(f, ", {count} {verb}")?;
        }
        let names = self.kinds.iter().map(|&kind| {
            if kind == ChangeKind::Markup && self.kinds.len() > 1 {
                "markup"
            } else {
                kind.name()
            }
        });
        let names: Vec<&str> = names.chain(self.operations.iter().copied()).collect();
        if names.is_empty() {
            Ok(())
        } else {
            write!(f, " ({})", names.join(", "))
        }
    }
}

/// The words of text and code in a span; names of tags and values of attributes are none.
fn words(tree: &Tree, span: Span) -> usize {
    let counts = |&leaf: &crate::tree::NodeId| {
        tree.len() == 2
            || tree[leaf].kind != Kind::Markup
                && !(tree[leaf].kind == Kind::Value
                    && matches!(tree[tree[leaf].parent].kind, Kind::Attribute | Kind::Link))
    };
    tree.leaves_in(span)
        .filter(counts)
        .map(|leaf| tokens::words(tree[leaf].span.clip(span).of(tree.text())).count())
        .sum()
}
