//! Turns a merged text of the exact view back into a story, from the units of the three versions.

use std::borrow::Cow;
use std::rc::Rc;

use foldhash::HashMap;

use super::definitions::Definitions;
use super::properties::{Owner, Properties, Property};
use super::spelling::{exact_key, takes_format_of_run};
use super::story::{Content, Format, Kind, Label, Story, Unit, each_unit};
use super::syntax::{self, Item, MARK, Paragraph, Tag};
use super::xml::Element;
use super::{fields, labels, repair};
use crate::container::{Unreadable, side_to_take};
use crate::party::{Party, zip};
use crate::span::{Span, Versions};
use crate::tree::Escapes;

/// Of the fields with one code, this many are tried for the one whose cached result fits.
const MOST_CANDIDATES: usize = 512;
/// They are told apart by this much text on each side.
const CONTEXT_BYTES: usize = 48;

/// All that the versions have, by what a text says of it.
pub struct Stock<'s> {
    /// By key.
    units: HashMap<&'s str, Lists<'s>>,
    /// The units have their spans in these.
    texts: Versions<&'s str>,
    properties: HashMap<(Owner, String, String), &'s Property>,
    revisions: HashMap<(String, String), &'s Element>,
    pub definitions: &'s Definitions,
}

type Lists<'s> = Versions<Vec<&'s Unit>>;
type Built<T> = Result<T, Unreadable>;

impl<'s> Stock<'s> {
    /// Where several versions have the same, ours counts.
    pub fn new(
        bodies: Versions<&'s [Unit]>,
        texts: Versions<&'s str>,
        definitions: &'s Definitions,
    ) -> Stock<'s> {
        let mut stock = Stock {
            units: HashMap::default(),
            texts,
            properties: HashMap::default(),
            revisions: HashMap::default(),
            definitions,
        };
        stock.add(bodies.ours, |lists| &mut lists.ours);
        stock.add(bodies.theirs, |lists| &mut lists.theirs);
        stock.add(bodies.base, |lists| &mut lists.base);
        stock
    }

    /// Whether the base has an object or a nest with this label.
    pub fn is_in_base(&self, label: &Label) -> bool {
        self.units
            .get(exact_key(label))
            .is_some_and(|lists| !lists.base.is_empty())
    }

    fn add(
        &mut self,
        body: &'s [Unit],
        own: impl for<'l> Fn(&'l mut Lists<'s>) -> &'l mut Vec<&'s Unit>,
    ) {
        each_unit(body, &mut |unit| {
            if let Some(label) = unit.label().filter(|_| !unit.span.is_empty()) {
                own(self.units.entry(exact_key(label)).or_default()).push(unit);
            }
            let owner = if unit.is_mark() {
                Owner::Paragraph
            } else {
                Owner::Run
            };
            for property in &unit.format.properties.list {
                let detail = property.detail.clone();
                self.properties
                    .entry((owner, detail.name, detail.value))
                    .or_insert(property);
            }
            for revision in &unit.format.revisions {
                let detail = labels::of_revision(revision);
                self.revisions
                    .entry((detail.name, detail.value))
                    .or_insert(revision);
            }
        });
    }

    /// The story that a text stands for. Its units have their spans in that text.
    pub fn rebuild(&self, text: &str) -> Built<Story> {
        let builder = Builder {
            stock: self,
            text,
            plain: Rc::default(),
        };
        let mut body = builder.story(&syntax::parse(text), None)?;
        repair::give_sections_their_marks(&mut body, true);
        Ok(body)
    }
}

struct Builder<'b, 's> {
    stock: &'b Stock<'s>,
    text: &'b str,
    plain: Rc<Format>,
}

impl<'s> Builder<'_, 's> {
    /// `kind` is that of the nest around the story.
    fn story(&self, items: &[Item], kind: Option<Kind>) -> Built<Story> {
        let mut story = Story::new();
        self.add_all(items, &self.plain, &mut story)?;
        if kind.is_some_and(Kind::ends_in_mark) && story.iter().all(Unit::is_marker) {
            story.push(Unit::new(Content::Mark, &self.plain));
        }
        match story.iter().all(|unit| fits(unit, kind)) {
            true => Ok(story),
            false => Err(broken()),
        }
    }

    fn add_all(&self, items: &[Item], format: &Rc<Format>, out: &mut Story) -> Built<()> {
        items
            .iter()
            .try_for_each(|item| self.add(item, format, out))
    }

    fn add(&self, item: &Item, format: &Rc<Format>, out: &mut Story) -> Built<()> {
        match item {
            &Item::Text(span) => self.add_text(span, format, out)?,
            Item::Void(tag) if tag.name.of(self.text) == MARK => {
                out.push(self.mark(Some(tag), tag.span)?)
            }
            Item::Void(tag) => out.push(self.unit(tag, tag.span, &[], format)?),
            Item::Element(element) if element.end_tag.is_empty() => return Err(broken()),
            Item::Element(element) if element.tag.name.of(self.text) == "text" => {
                let inner = self.format(&element.tag, Owner::Run, format)?;
                self.add_all(&element.items, &inner, out)?;
            }
            Item::Element(element) => {
                let span = element.tag.span.union(element.end_tag);
                out.push(self.unit(&element.tag, span, &element.items, format)?);
            }
            Item::Paragraph(paragraph) => self.add_paragraph(paragraph, out)?,
            Item::Row(row) => {
                let mut unit =
                    self.unit(row.tag.as_ref().ok_or_else(broken)?, row.span, &[], format)?;
                if let Content::Nest(nest) = &mut unit.content {
                    for cell in &row.cells {
                        let tag = cell.tag.as_ref().ok_or_else(broken)?;
                        nest.story
                            .push(self.unit(tag, cell.span, &cell.items, format)?);
                    }
                }
                out.push(unit);
            }
        }
        Ok(())
    }

    /// If the merge has taken away a paragraph's end, the block after it stands on its line.
    fn add_paragraph(&self, paragraph: &Paragraph, out: &mut Story) -> Built<()> {
        let mut units = Story::new();
        self.add_all(&paragraph.items, &self.plain, &mut units)?;
        let mut is_open = false;
        for unit in units {
            if !unit.is_marker()
                && std::mem::replace(&mut is_open, !unit.is_block())
                && unit.is_block()
            {
                out.push(self.mark(None, Span::at(unit.span.start()))?);
            }
            out.push(unit);
        }
        if is_open || paragraph.mark.is_some() {
            out.push(self.mark(paragraph.mark.as_ref(), Span::at(paragraph.span.end()))?);
        }
        Ok(())
    }

    /// A character that was escaped becomes a unit of its own. One that was not is a piece of a
    /// tag.
    fn add_text(&self, span: Span, format: &Rc<Format>, out: &mut Story) -> Built<()> {
        let mut at = span.start();
        while at < span.end() {
            let rest = &self.text[at..span.end()];
            let length = match rest.find(['&', '<', '|']) {
                Some(0) if rest.starts_with('&') => rest.find(';').ok_or_else(broken)? + 1,
                Some(0) => return Err(broken()),
                next => next.unwrap_or(rest.len()),
            };
            out.push(Unit {
                content: Content::Text(Escapes::Xml.decode(&rest[..length]).into_owned()),
                format: Rc::clone(format),
                span: Span::new(at, at + length),
            });
            at += length;
        }
        Ok(())
    }

    fn mark(&self, tag: Option<&Tag>, span: Span) -> Built<Unit> {
        let format = match tag {
            Some(tag) => self.format(tag, Owner::Paragraph, &self.plain)?,
            None => Rc::clone(&self.plain),
        };
        let content = Content::Mark;
        Ok(Unit {
            content,
            format,
            span,
        })
    }

    /// An object, or a nest around `items`.
    fn unit(&self, tag: &Tag, span: Span, items: &[Item], format: &Rc<Format>) -> Built<Unit> {
        let known = self.known(tag).ok_or_else(broken)?;
        let content = match known.nest() {
            Some(nest) => Content::Nest(Box::new(
                nest.around(self.story(items, Some(nest.shell.kind))?),
            )),
            None if items.is_empty() => known.content.clone(),
            None => return Err(broken()),
        };
        let format = if takes_format_of_run(&known) {
            format
        } else {
            &known.format
        };
        let format = Rc::clone(format);
        Ok(Unit {
            content,
            format,
            span,
        })
    }

    /// The unit with a tag's key.
    fn known(&self, tag: &Tag) -> Option<Cow<'s, Unit>> {
        let lists = self
            .stock
            .units
            .get(tag.attributes.first()?.value.of(self.text))?;
        let &first = lists
            .ours
            .first()
            .or(lists.theirs.first())
            .or(lists.base.first())?;
        match first
            .nest()
            .is_some_and(|nest| fields::is_computed(&nest.shell))
        {
            true => self.computed_field(tag, lists),
            false => Some(Cow::Borrowed(first)),
        }
    }

    /// Fields with one code differ in their cached results. The right one stood in the same words,
    /// and has the result of the side that refreshed it.
    fn computed_field(&self, tag: &Tag, lists: &Lists<'s>) -> Option<Cow<'s, Unit>> {
        let best = zip(lists.as_ref(), self.stock.texts).map(|(list, text)| {
            let scored = list
                .iter()
                .take(MOST_CANDIDATES)
                .map(|&unit| (self.likeness(tag, unit, text), unit));
            // Of equals, the last is taken.
            scored.rev().max_by_key(|&(likeness, _)| likeness)
        });
        if let Some(units) = best.map(|own| own.map(|(_, unit)| unit)).all()
            && side_to_take(&units.map(fields::result)) == Some(Party::Theirs)
            && let Some(refreshed) = fields::as_refreshed(units.theirs)
        {
            return Some(Cow::Owned(refreshed));
        }
        let (_, unit) = [best.base, best.theirs, best.ours]
            .into_iter()
            .flatten()
            .max_by_key(|&(likeness, _)| likeness)?;
        Some(Cow::Borrowed(unit))
    }

    /// How much of the text around a tag stands around a unit in its version's text too.
    fn likeness(&self, tag: &Tag, unit: &Unit, text: &str) -> usize {
        let [own, other] = [self.text, text].map(str::as_bytes);
        let before = own[..tag.span.start()]
            .iter()
            .rev()
            .zip(other[..unit.span.start()].iter().rev());
        let after = own[tag.span.end()..].iter().zip(&other[unit.span.end()..]);
        agreeing(before) + agreeing(after)
    }

    /// The format that a tag gives within another.
    fn format(&self, tag: &Tag, owner: Owner, around: &Format) -> Built<Rc<Format>> {
        let mut list = around.properties.list.clone();
        let mut revisions = around.revisions.clone();
        for attribute in &tag.attributes {
            let name = attribute.name.of(self.text).to_owned();
            let value = Escapes::Xml
                .decode(attribute.value.of(self.text))
                .into_owned();
            if let Some(&revision) = self.stock.revisions.get(&(name.clone(), value.clone())) {
                revisions.push(revision.clone());
            } else {
                let &property = self
                    .stock
                    .properties
                    .get(&(owner, name, value))
                    .ok_or_else(broken)?;
                list.retain(|own| own.element.name != property.element.name);
                list.push(property.clone());
            }
        }
        // A deletion lies within an insertion.
        revisions.sort_by_key(|revision| revision.is("w:del") || revision.is("w:moveFrom"));
        Ok(Rc::new(Format {
            attributes: Vec::new(),
            properties: Rc::new(Properties::ordered(list, owner)),
            revisions,
        }))
    }
}

fn agreeing<'b>(bytes: impl Iterator<Item = (&'b u8, &'b u8)>) -> usize {
    bytes
        .take(CONTEXT_BYTES)
        .take_while(|(own, other)| own == other)
        .count()
}

/// Whether a unit may stand directly in a nest of some kind, or else in the body. Live text never
/// stands in a tracked deletion, where accepting that would lose it.
fn fits(unit: &Unit, around: Option<Kind>) -> bool {
    let kind = unit.kind();
    match around {
        _ if matches!(unit.content, Content::Text(_)) && unit.format.is_deleted() => false,
        Some(Kind::Table) => matches!(kind, Some(Kind::Row | Kind::Group)),
        Some(Kind::Drawing) => kind == Some(Kind::TextBox),
        Some(Kind::Section) => kind == Some(Kind::Margin),
        Some(Kind::Wrapper) => !unit.is_mark() && !unit.is_block(),
        Some(Kind::Group) if kind == Some(Kind::Row) => true,
        _ => !matches!(
            kind,
            Some(Kind::Row | Kind::Cell | Kind::TextBox | Kind::Margin)
        ),
    }
}

fn broken() -> Unreadable {
    Unreadable::new("together the changes break the structure of the document")
}
