//! Turns two woven stories into one with tracked changes.
//!
//! Accepting the changes that it adds and rejecting them give the two stories. Changes that a unit
//! has already are kept.

use std::rc::Rc;

use foldhash::HashSet;

use super::anchors::Anchor;
use super::properties::{self, Owner, Properties, Property};
use super::story::{Content, Format, Kind, Nest, Shell, Story, Unit, each_unit};
use super::weave::{Slice, Strand};
use super::xml::Element;
use super::{fields, moves, shells};
use crate::container::digest;
use crate::span::{Pair, Side, Span};

/// What becomes of something that only one version has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Change<'a> {
    /// The side that has it once all changes are accepted or rejected: new for an insertion.
    pub side: Side,
    pub author: &'a str,
    pub moved: Option<Move>,
}

/// What something is one end of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Move {
    pub number: usize,
    /// Whether the text has kept its order, and only left or entered a table.
    pub is_in_order: bool,
}

/// Says who changed what.
pub struct Tracker<'a> {
    /// The change for the byte at an offset of one version's text.
    pub change_at: &'a dyn Fn(Side, usize) -> Change<'a>,
    /// Who changed the old properties into the new.
    pub author_of_properties: &'a str,
    /// The version whose bookmarks and comments stand, where both have one.
    pub home: Side,
}

impl<'a> Tracker<'a> {
    /// `home` is the body of that version. Each unit that got a change has, as its span, its offset
    /// in the old text, or that in the new plus `shift`. The others have an empty span.
    pub fn track(&self, strands: &[Strand<'_>], home: &[Unit], shift: usize) -> Story {
        let mut anchors = HashSet::default();
        each_unit(home, &mut |unit| anchors.extend(anchor_of(unit)));
        let pass = Pass {
            tracker: self,
            anchors,
            shift,
        };
        let mut story = pass.story(strands, true);
        moves::finish(&mut story);
        story
    }
}

struct Pass<'p, 'a> {
    tracker: &'p Tracker<'a>,
    /// The names and identities of the home version's markers and comments.
    anchors: HashSet<(&'p str, &'p str)>,
    shift: usize,
}

/// Where a unit that comes or goes stands.
#[derive(Clone, Copy)]
struct Context {
    side: Side,
    /// Word tracks moves only in the body.
    allows_moves: bool,
    /// Text that keeps its place while a link comes or goes around it has not moved.
    is_in_tracked_link: bool,
    /// Whether the row around it comes or goes as a whole.
    is_in_tracked_row: bool,
}

impl<'a> Pass<'_, 'a> {
    fn story(&self, strands: &[Strand<'_>], allows_moves: bool) -> Story {
        let mut out = Story::with_capacity(strands.len());
        for strand in strands {
            match strand {
                Strand::Both(slices) => {
                    out.push(self.kept(slices.new.content(), slices.map(|own| own.unit)))
                }
                Strand::Nests(units, inner) => {
                    out.extend(self.kept_nest(*units, inner, allows_moves))
                }
                &Strand::Only(side, slice) => {
                    let context = Context {
                        side,
                        allows_moves,
                        is_in_tracked_link: false,
                        is_in_tracked_row: false,
                    };
                    self.add(slice, context, &mut out);
                }
            }
        }
        out
    }

    /// A unit with the new format, and the old one as a tracked change if it looks different.
    fn kept(&self, content: Content, units: Pair<&Unit>) -> Unit {
        let Pair { old, new } = units.map(|unit| &unit.format);
        let mut unit = Unit::new(content, &units[self.tracker.home].format);
        let other = &units[self.tracker.home.other()].format;
        if other.revisions.len() > unit.format.revisions.len() {
            Rc::make_mut(&mut unit.format)
                .revisions
                .clone_from(&other.revisions);
        }
        if Rc::ptr_eq(&old.properties, &new.properties)
            || old.properties.looks_like(&new.properties)
        {
            return unit;
        }
        let (owner, name) = match unit.is_mark() {
            true => (Owner::Paragraph, "w:pPr"),
            false => (Owner::Run, "w:rPr"),
        };
        let current = |own: &&Property| !own.is_change();
        let earlier = old
            .properties
            .list
            .iter()
            .filter(current)
            .map(|own| &own.element);
        let earlier = Element::new(name).holding(earlier.filter(|own| !own.is("w:rPr")).cloned());
        let mut list: Vec<Property> = new
            .properties
            .list
            .iter()
            .filter(current)
            .cloned()
            .collect();
        list.push(Property::new(self.change_of(earlier)));
        Rc::make_mut(&mut unit.format).properties = Rc::new(Properties::ordered(list, owner));
        unit.span = self.place(Side::Old, units.old.span.start());
        unit
    }

    fn kept_nest(
        &self,
        units: Pair<&Unit>,
        inner: &[Strand<'_>],
        allows_moves: bool,
    ) -> Option<Unit> {
        let nests = Pair::new(units.old.nest()?, units.new.nest()?);
        let story = self.story(inner, allows_moves && is_in_body(&nests.new.shell));
        let mut nest = nests[self.tracker.home].around(story);
        if nests.old.shell.label.details != nests.new.shell.label.details {
            nest.shell = Rc::new(self.with_earlier_properties(&nests.new.shell, &nests.old.shell));
        }
        Some(self.kept(Content::Nest(Box::new(nest)), units))
    }

    /// The shell of a table, a row, a cell or a section, with the old properties as a change.
    fn with_earlier_properties(&self, new: &Shell, old: &Shell) -> Shell {
        let mut shell = new.clone();
        shell.label.key = digest::key(format!("{} was {}", new.label.key, old.label.key));
        let names: &[&str] = match new.kind {
            Kind::Table => &["w:tblPr", "w:tblGrid"],
            Kind::Row => &["w:tblPrEx", "w:trPr"],
            Kind::Cell => &["w:tcPr"],
            Kind::Section => {
                self.add_change(
                    &mut shell.element,
                    old.element.emptied().holding(old.element.children.clone()),
                );
                return shell;
            }
            _ => return shell,
        };
        let mut lists = Vec::new();
        for &name in names {
            let [now, earlier] = [new, old].map(|own| own.element.child(name).cloned());
            let is_same =
                properties::details(now.as_ref()) == properties::details(earlier.as_ref());
            if is_same {
                lists.extend(now);
            } else {
                let mut now = now.unwrap_or(Element::new(name));
                self.add_change(&mut now, earlier.unwrap_or(Element::new(name)));
                lists.push(now);
            }
        }
        shell.element.children = lists;
        shell
    }

    fn add_change(&self, properties: &mut Element, mut earlier: Element) {
        for list in [&mut *properties, &mut earlier] {
            list.children
                .retain(|child| !child.name.ends_with("Change"));
        }
        properties.children.push(self.change_of(earlier));
    }

    fn change_of(&self, earlier: Element) -> Element {
        let mut change = Element::new(&format!("{}Change", earlier.name));
        if !earlier.is("w:tblGrid") {
            change.set("w:author", self.tracker.author_of_properties);
        }
        change.holding([earlier])
    }

    /// Adds what only one version has.
    fn add(&self, slice: Slice<'_>, context: Context, out: &mut Story) {
        let unit = slice.unit;
        if unit.is_marker() {
            let is_home = context.side == self.tracker.home;
            let is_needed = anchor_of(unit).is_some_and(|own| !self.anchors.contains(&own));
            return out.extend(
                (is_home || is_needed).then(|| Unit::new(unit.content.clone(), &unit.format)),
            );
        }
        let mut change = self.change(context, slice.offset());
        let content = match slice.content() {
            Content::Text(text) => return self.add_text(&text, slice, context, out),
            Content::Mark => {
                change.moved = moves::of_paragraph(out, change.side).map(|number| Move {
                    number,
                    is_in_order: false,
                });
                Content::Mark
            }
            Content::Nest(nest) => {
                change.moved = None;
                return self.add_nest(unit, *nest, change, context, out);
            }
            // Word cannot track this. The home version's stays, and so does a new one.
            Content::Object(_)
                if unit.is_block()
                    && context.side != self.tracker.home
                    && change.side == Side::Old =>
            {
                return;
            }
            object => object,
        };
        out.push(self.tracked(
            content,
            &unit.format,
            change,
            self.place(context.side, slice.offset()),
        ));
    }

    /// A text is cut where its change turns into another, as at the end of a move.
    fn add_text(&self, text: &str, slice: Slice<'_>, context: Context, out: &mut Story) {
        let change_at = |byte: usize| self.change(context, slice.offset() + byte);
        let mut start = 0;
        while start < text.len() {
            let change = change_at(start);
            let mut later = text[start..].char_indices().map(|(at, _)| start + at);
            let end = later
                .find(|&at| change_at(at) != change)
                .unwrap_or(text.len());
            let place = self.place(context.side, slice.offset() + start);
            out.push(self.tracked(
                Content::Text(text[start..end].to_owned()),
                &slice.unit.format,
                change,
                place,
            ));
            start = end;
        }
    }

    fn add_nest(
        &self,
        unit: &Unit,
        mut nest: Nest,
        change: Change<'a>,
        context: Context,
        out: &mut Story,
    ) {
        let kind = nest.shell.kind;
        let original = unit.nest().map_or(&[][..], |own| &own.story);
        let inner = Context {
            allows_moves: context.allows_moves && is_in_body(&nest.shell),
            is_in_tracked_link: matches!(kind, Kind::Wrapper | Kind::Field),
            is_in_tracked_row: kind == Kind::Row,
            ..context
        };
        let place = self.place(context.side, unit.span.start());
        if kind == Kind::Comment {
            nest.story = original.to_vec();
            self.set_apart(&mut nest, unit, context.side);
        } else {
            for own in original {
                self.add(Slice::whole(own), inner, &mut nest.story);
            }
        }
        if kind == Kind::Field {
            nest = fields::with_signs(nest);
            for end in [&mut nest.head, &mut nest.tail] {
                track_all(end, change);
            }
        }
        let format = match kind {
            Kind::Cell if context.is_in_tracked_row => Rc::clone(&unit.format),
            _ => with_change(&unit.format, change, kind == Kind::Cell),
        };
        if matches!(kind, Kind::Row | Kind::Cell | Kind::Field) {
            let shell = Rc::make_mut(&mut nest.shell);
            shell.label.key = shells::tracked_key(&shell.label.key, &format);
        }
        let content = Content::Nest(Box::new(nest));
        out.push(Unit {
            content,
            format,
            span: place,
        });
    }

    /// Makes another comment of one that the home version has too.
    fn set_apart(&self, comment: &mut Nest, unit: &Unit, side: Side) {
        if side != self.tracker.home
            && anchor_of(unit).is_some_and(|own| self.anchors.contains(&own))
        {
            let shell = Rc::make_mut(&mut comment.shell);
            let id = format!("{} again", shell.element.get("w:id").unwrap_or_default());
            shell.make_another_comment(&id);
        }
    }

    fn change(&self, context: Context, offset: usize) -> Change<'a> {
        let change = (self.tracker.change_at)(context.side, offset);
        Change {
            moved: change.moved.filter(|own| {
                context.allows_moves && !(own.is_in_order && context.is_in_tracked_link)
            }),
            ..change
        }
    }

    fn tracked(
        &self,
        content: Content,
        format: &Rc<Format>,
        change: Change<'_>,
        span: Span,
    ) -> Unit {
        Unit {
            content,
            format: with_change(format, change, false),
            span,
        }
    }

    fn place(&self, side: Side, offset: usize) -> Span {
        Span::new(offset, offset + 1).after(Pair::new(0, self.shift)[side])
    }
}

/// Gives one change to every unit of a story.
fn track_all(story: &mut Story, change: Change<'_>) {
    for unit in story.iter_mut().filter(|unit| !unit.is_marker()) {
        if let Content::Nest(nest) = &mut unit.content {
            **nest = fields::with_signs(Nest::clone(nest));
            for inner in [&mut nest.head, &mut nest.story, &mut nest.tail] {
                track_all(inner, change);
            }
        }
        if unit.kind() != Some(Kind::Cell) {
            unit.format = with_change(&unit.format, change, false);
        }
    }
}

/// What is deleted already stays as it is, and what is inserted already keeps its author.
fn with_change(format: &Rc<Format>, change: Change<'_>, is_cell: bool) -> Rc<Format> {
    if format.is_deleted() || change.side == Side::New && !format.revisions.is_empty() {
        return Rc::clone(format);
    }
    let names = match change.moved {
        _ if is_cell => Pair::new("w:cellDel", "w:cellIns"),
        Some(_) => Pair::new("w:moveFrom", "w:moveTo"),
        None => Pair::new("w:del", "w:ins"),
    };
    let mut revision = Element::new(names[change.side]).with("w:author", change.author);
    if let Some(Move { number, .. }) = change.moved {
        revision.set(moves::NUMBER, number.to_string());
    }
    let mut format = Format::clone(format);
    format.revisions.push(revision);
    Rc::new(format)
}

fn is_in_body(shell: &Shell) -> bool {
    matches!(
        shell.kind,
        Kind::Table | Kind::Row | Kind::Cell | Kind::Group | Kind::Wrapper | Kind::Field
    )
}

/// The name and the identity of a marker or a comment.
fn anchor_of(unit: &Unit) -> Option<(&str, &str)> {
    let element = unit.element()?;
    Some((&element.name, Anchor::of(element)?.identity))
}
