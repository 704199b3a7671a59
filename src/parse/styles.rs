//! What a document's own CSS says about blanks: `white-space` and `display`.
//!
//! Selectors are not matched in full. A rule is taken to apply to every element that has the last
//! name in its selector, which errs on the side of keeping blanks.

use foldhash::HashMap;

use super::scan::find;
use super::tags::Attribute;
use crate::span::Span;

/// The selector of every element. It also stands for one that has no name.
const ANY: &str = "*";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Styling {
    pub keeps_blanks: bool,
    /// Whether the text on its two sides runs on, as it also does around what is not displayed.
    pub is_inline: bool,
}

/// The rules of the `<style>` elements in a text, by the name of a tag, a class or an id.
#[derive(Default)]
pub struct Styles<'t>(HashMap<&'t str, Styling>);

impl<'t> Styles<'t> {
    pub fn find(text: &'t str) -> Styles<'t> {
        let mut styles = Styles::default();
        let mut at = 0;
        while let Some(found) = memchr::memmem::find(&text.as_bytes()[at..], b"<style") {
            let rest = Span::new(at + found, text.len());
            at = find(text, rest, "</style").unwrap_or(text.len());
            for rule in text[rest.start()..at].split('}') {
                styles.add_rule(rule);
            }
        }
        styles
    }

    /// The styling of an element, from its `style` attribute, its classes and the sheets.
    pub fn of(&self, text: &str, name: &str, attributes: &[Attribute]) -> Styling {
        let mut styling = self.named(name);
        styling.add(self.named(ANY));
        for attribute in attributes {
            let (key, value) = (attribute.name.of(text), attribute.value.unwrap_or_default());
            if key.eq_ignore_ascii_case("style") {
                styling.add(Styling::declared_in(value.of(text)));
            } else if key.eq_ignore_ascii_case("class") || key.eq_ignore_ascii_case("id") {
                for name in value.of(text).split_ascii_whitespace() {
                    styling.add(self.named(name));
                    styling.add(Styling::of_well_known_class(name));
                }
            } else if key.eq_ignore_ascii_case("hidden") {
                styling.is_inline = true;
            }
        }
        styling
    }

    fn named(&self, name: &str) -> Styling {
        self.0.get(name).copied().unwrap_or_default()
    }

    fn add_rule(&mut self, rule: &'t str) {
        let Some((selectors, declarations)) = rule.rsplit_once('{') else {
            return;
        };
        let styling = Styling::declared_in(declarations);
        if styling != Styling::default() {
            for name in selectors.split(',').filter_map(last_name) {
                self.0.entry(name).or_default().add(styling);
            }
        }
    }
}

impl Styling {
    fn declared_in(declarations: &str) -> Styling {
        let mut styling = Styling::default();
        for (property, value) in declarations.split(';').filter_map(|d| d.split_once(':')) {
            let property = property.trim_ascii().to_ascii_lowercase();
            let value = value.trim_ascii().to_ascii_lowercase();
            if property.ends_with("white-space") || property.ends_with("white-space-collapse") {
                styling.keeps_blanks |= value.contains("pre") || value.contains("break-spaces");
            } else if property == "display" {
                styling.is_inline |= value.starts_with("inline") || value.starts_with("none");
            }
        }
        styling
    }

    /// Utility classes are named after the value that they set, and Mermaid reads its lines.
    fn of_well_known_class(name: &str) -> Styling {
        Styling {
            keeps_blanks: ["pre-wrap", "pre-line", "whitespace-pre", "mermaid"]
                .iter()
                .any(|known| name.ends_with(known)),
            is_inline: name.contains("inline"),
        }
    }

    fn add(&mut self, other: Styling) {
        self.keeps_blanks |= other.keeps_blanks;
        self.is_inline |= other.is_inline;
    }
}

/// The last tag, class or id in a selector: `poem` in `main > div.poem:hover`.
fn last_name(selector: &str) -> Option<&str> {
    let subject = selector.trim_ascii().rsplit([' ', '\n', '>', '{']).next()?;
    let names = subject.split([':', '[']).next()?;
    let name = names.rsplit(['.', '#']).next()?;
    Some(if name.is_empty() { ANY } else { name })
}
