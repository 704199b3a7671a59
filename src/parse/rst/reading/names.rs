//! What the targets and substitutions of a document stand for.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::directives::Directive;
use crate::parse::pieces::{NAME_REACH, chip_name};
use crate::parse::rst::labels::Target;
use crate::parse::scan::line_at;
use crate::reading::Image;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

/// A longer address is not copied into each link that uses it.
const LONGEST_ADDRESS: usize = 5 * NAME_REACH;

#[derive(Default)]
pub struct Names<'t> {
    addresses: HashMap<String, &'t str>,
    /// The addresses of the anonymous targets that no link has taken yet.
    anonymous: VecDeque<&'t str>,
    substitutions: HashMap<String, Substitute>,
    /// The title of the section that each label stands before.
    titles: HashMap<String, String>,
    /// The number of each footnote that asks for one, and the same by its name if it has one.
    footnotes: HashMap<NodeId, usize>,
    named_footnotes: HashMap<&'t str, usize>,
    /// The numbers of the footnotes without a name that no mark has taken yet.
    unnamed_footnotes: VecDeque<usize>,
}

#[derive(Clone)]
pub enum Substitute {
    Words(String),
    Characters(String),
    Image(Image),
}

impl<'t> Names<'t> {
    pub fn of(tree: &'t Tree) -> Names<'t> {
        let mut names = Names::default();
        for id in tree.ids() {
            match tree[id].kind {
                Kind::Block if tree.has(id, Property::HoldsTarget) => names.add_target(tree, id),
                Kind::Block if tree.name(id).starts_with('|') => names.add_substitution(tree, id),
                Kind::Paragraph if tree.text_of(id).starts_with("__ ") => {
                    let lines = tree.text_of(id).lines();
                    let addresses = lines.filter_map(|line| line.trim().strip_prefix("__ "));
                    names.anonymous.extend(addresses);
                }
                _ => {}
            }
        }
        names.number_footnotes(tree);
        names
    }

    /// What a footnote shows for its label.
    pub fn footnote_label(&self, footnote: NodeId, label: &str) -> String {
        self.footnotes
            .get(&footnote)
            .map_or(label.to_owned(), usize::to_string)
    }

    /// What the next mark with this label shows.
    pub fn mark_label(&mut self, label: &str) -> String {
        let number = match label {
            "#" => self.unnamed_footnotes.pop_front(),
            _ => self.named_footnotes.get(label).copied(),
        };
        number.map_or(label.trim_start_matches('#').to_owned(), |number| {
            number.to_string()
        })
    }

    pub fn title(&self, label: &str) -> Option<String> {
        self.titles.get(&normalised(label)).cloned()
    }

    /// Where a link of this name leads. A name without an address is a place in the document.
    pub fn address(&self, name: &str) -> String {
        let name = normalised(name);
        match self.addresses.get(&name) {
            Some(address) => address.split_whitespace().collect(),
            None => format!("#{name}"),
        }
    }

    pub fn next_anonymous(&mut self) -> Option<String> {
        Some(self.anonymous.pop_front()?.split_whitespace().collect())
    }

    pub fn substitute(&self, name: &str) -> Option<Substitute> {
        self.substitutions.get(&normalised(name)).cloned()
    }

    /// Gives `[#]` and `[#name]` the numbers that the document does not use itself.
    fn number_footnotes(&mut self, tree: &'t Tree) {
        let labels = || {
            tree.ids()
                .filter_map(|id| Some((id, footnote_label(tree, id)?)))
        };
        let taken: HashSet<usize> = labels()
            .filter_map(|(_, label)| label.parse().ok())
            .collect();
        let free = (1..).filter(|number| !taken.contains(number));
        for ((id, label), number) in labels()
            .filter(|(_, label)| label.starts_with('#'))
            .zip(free)
        {
            self.footnotes.insert(id, number);
            if label == "#" {
                self.unnamed_footnotes.push_back(number);
            } else {
                self.named_footnotes.insert(label, number);
            }
        }
    }

    fn add_target(&mut self, tree: &'t Tree, id: NodeId) {
        let (text, span) = (tree.text(), tree[id].span);
        let line = line_at(text, span.start()).after(text, "..".len());
        let Some(target) = Target::on(text, line, span.end()) else {
            return;
        };
        let address = target.address.of(text);
        if target.name.is_empty() {
            self.anonymous.push_back(address);
        } else if address.is_empty() {
            let title = title_after(tree, span.end());
            self.titles
                .extend(title.map(|title| (normalised(target.name.of(text)), title)));
        } else if (1..LONGEST_ADDRESS).contains(&address.len()) {
            let name = normalised(target.name.of(text));
            self.addresses.entry(name).or_insert(address);
        }
    }

    /// Only short, plain text and images are put in place. Any other substitution shows its name.
    fn add_substitution(&mut self, tree: &Tree, id: NodeId) {
        let Some((label, name)) = tree.name(id)[1..].split_once('|') else {
            return;
        };
        if tree[id].span.len() > LONGEST_ADDRESS {
            return;
        }
        let directive = Directive::at(tree, id);
        let argument = directive.argument.of(tree.text());
        let substitute = match name.trim() {
            "replace" if !argument.contains(['`', '*', '|', '\\']) => {
                Substitute::Words(argument.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            "unicode" => Substitute::Characters(characters(argument)),
            "image" => Substitute::Image(directive.image()),
            _ => return,
        };
        self.substitutions.insert(normalised(label), substitute);
    }
}

/// What stands between the brackets of a footnote or a citation.
pub fn footnote_label(tree: &Tree, id: NodeId) -> Option<&str> {
    if tree[id].kind != Kind::Item {
        return None;
    }
    tree.text_of(id.next())
        .strip_prefix(".. [")?
        .strip_suffix(']')
}

/// The title of the section that starts at `offset`, but for blanks.
fn title_after(tree: &Tree, offset: usize) -> Option<String> {
    let next = tree
        .headings
        .partition_point(|heading| heading.scope.start() < offset);
    let heading = tree.headings.get(next)?;
    let is_next = Span::new(offset, heading.scope.start()).is_blank(tree.text());
    chip_name(heading.title.of(tree.text())).filter(|_| is_next)
}

/// The text for codes such as `U+2014 .. dash`.
fn characters(codes: &str) -> String {
    let codes = codes.split_whitespace().take_while(|&code| code != "..");
    codes
        .map(|code| character(code).map_or(code.to_owned(), String::from))
        .collect()
}

fn character(code: &str) -> Option<char> {
    let prefixes = ["U+", "0x", "\\x", "\\u", "&#x", "x", "u", "U"];
    let number = match prefixes.iter().find_map(|prefix| code.strip_prefix(prefix)) {
        Some(digits) => u32::from_str_radix(digits.trim_end_matches(';'), 16),
        None => code.parse(),
    };
    char::from_u32(number.ok()?)
}

fn normalised(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    words.join(" ").to_lowercase()
}
