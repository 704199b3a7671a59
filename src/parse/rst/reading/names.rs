//! What the targets and substitutions of a document stand for.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::directives::Directive;
use crate::parse::pieces::NAME_REACH;
use crate::parse::rst::labels::Target;
use crate::parse::scan::line_at;
use crate::reading::Image;
use crate::tree::{Kind, NodeId, Property, Tree};

/// A longer address is not copied into each link that uses it.
const LONGEST_ADDRESS: usize = 5 * NAME_REACH;

#[derive(Default)]
pub struct Names<'t> {
    addresses: HashMap<String, &'t str>,
    /// The addresses of the anonymous targets that no link has taken yet.
    anonymous: VecDeque<&'t str>,
    substitutions: HashMap<String, Substitute>,
    /// The numbers that the last mark `[#]_` and the last footnote `[#]` got. They start after
    /// the highest that the document gives itself.
    pub last_mark: u32,
    pub last_footnote: u32,
}

#[derive(Clone)]
pub enum Substitute {
    Words(String),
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
                Kind::Item if let Some(number) = footnote_number(tree.text_of(id.next())) => {
                    names.last_mark = names.last_mark.max(number.into());
                    names.last_footnote = names.last_mark;
                }
                _ => {}
            }
        }
        names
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

    fn add_target(&mut self, tree: &'t Tree, id: NodeId) {
        let (text, span) = (tree.text(), tree[id].span);
        let line = line_at(text, span.start()).after(text, "..".len());
        let Some(target) = Target::on(text, line, span.end()) else {
            return;
        };
        let address = target.address.of(text);
        if target.name.is_empty() {
            self.anonymous.push_back(address);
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
            "unicode" => Substitute::Words(characters(argument)),
            "image" => Substitute::Image(directive.image()),
            _ => return,
        };
        self.substitutions.insert(normalised(label), substitute);
    }
}

fn footnote_number(marker: &str) -> Option<u16> {
    marker.strip_prefix(".. [")?.strip_suffix(']')?.parse().ok()
}

/// What a footnote or its mark shows for a label. `#` asks for the number after `last`.
pub fn note_label(label: &str, last: &mut u32) -> String {
    if label != "#" {
        return label.trim_start_matches('#').to_owned();
    }
    *last += 1;
    last.to_string()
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
