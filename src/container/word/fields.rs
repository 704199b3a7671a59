//! Makes one nest of each field, so that its signs stay balanced whatever is done with it.
//!
//! The result of a field that Word computes, such as a page number or a table of contents, is a
//! cache and is not compared. That of any other field, such as a link or a citation, is text.

use std::rc::Rc;

use super::story::{
    Content, Detail, Format, Kind, Label, Nest, Object, Place, Shell, Story, Unit, each_unit,
};
use super::xml::Element;
use super::{canonical, labels};
use crate::container::digest;

/// Fields in more fields than this are left as loose signs.
const DEEPEST: usize = 6;

/// The fields whose result follows from the document, its file or the clock.
const COMPUTED: &str = "PAGE NUMPAGES SECTION SECTIONPAGES PAGEREF REF NOTEREF STYLEREF SEQ TOC \
    INDEX TOA DATE TIME SAVEDATE PRINTDATE CREATEDATE EDITTIME REVNUM LASTSAVEDBY NUMWORDS \
    NUMCHARS FILENAME FILESIZE TEMPLATE DOCPROPERTY AUTHOR TITLE SUBJECT KEYWORDS COMMENTS \
    AUTONUM AUTONUMLGL AUTONUMOUT LISTNUM";

/// Groups the fields that start and end in this story.
pub fn grouped(story: Story, plain: &Rc<Format>) -> Story {
    if !story.iter().any(|unit| sign_of(unit).is_some()) {
        return story;
    }
    let mut out = Story::with_capacity(story.len());
    let mut starts = Vec::new();
    for unit in story {
        match sign_of(&unit) {
            Some("begin") => starts.push(out.len()),
            Some("end")
                if let Some(start) = starts.pop()
                    && starts.len() < DEEPEST =>
            {
                let units = out.split_off(start);
                out.push(Unit::new(complex(units, unit), plain));
                continue;
            }
            _ => {}
        }
        out.push(unit);
    }
    out
}

/// A field that is one element around its result.
pub fn simple(element: Element, result: Story) -> Content {
    let code = element.get("w:instr").unwrap_or_default().to_owned();
    let shell = shell(element, &code, &[], result.first());
    nest(shell, Vec::new(), result, Vec::new())
}

/// A simple field as one with signs, which unlike it can be tracked.
pub fn with_signs(mut field: Nest) -> Nest {
    if !field.shell.element.is("w:fldSimple") {
        return field;
    }
    let code = field.shell.element.get("w:instr").unwrap_or_default();
    let sign = |kind: &str| in_own_run(Element::new("w:fldChar").with("w:fldCharType", kind));
    let code = in_own_run(Element::of_text("w:instrText", code));
    field
        .head
        .splice(..0, [sign("begin"), code, sign("separate")]);
    field.tail.push(sign("end"));
    Rc::make_mut(&mut field.shell).element = Element::new("w:fldChar");
    field
}

/// Whether a field's result is a cache. It then lies in the nest's head.
pub fn is_computed(field: &Shell) -> bool {
    field.label.name == "computed"
}

/// The text of a computed field's result.
pub fn result(field: &Unit) -> String {
    let mut text = String::new();
    each_unit(std::slice::from_ref(field), &mut |unit| {
        if let Content::Text(own) = &unit.content {
            text += own;
        }
    });
    text
}

/// The same field under a key of its own, so that it replaces the one with the old result. `None`
/// for a table of contents, whose links lead to bookmarks that only its own version has.
pub fn as_refreshed(field: &Unit) -> Option<Unit> {
    let mut refreshed = field.clone();
    let Content::Nest(nest) = &mut refreshed.content else {
        return None;
    };
    let label = &mut Rc::make_mut(&mut nest.shell).label;
    label.key = digest::key(format!("{} refreshed", label.key));
    let is_contents = label.details.first()?.value.starts_with("TOC");
    (!is_contents).then_some(refreshed)
}

/// `head` has all the units from the first sign up to the last.
fn complex(mut head: Story, end: Unit) -> Content {
    let separator = head
        .iter()
        .position(|unit| sign_of(unit) == Some("separate"));
    let result = head.split_off(separator.map_or(head.len(), |index| index + 1));
    let mut code = String::new();
    let mut others = Vec::new();
    for unit in head.iter().filter(|unit| !unit.is_passenger()) {
        match (&unit.content, unit.object()) {
            (_, Some(object)) if object.element.is("w:instrText") => code += &object.element.text,
            (_, Some(object)) if object.element.is("w:fldChar") => {}
            (Content::Text(text), _) => code += text,
            (Content::Nest(inner), _) if inner.shell.kind == Kind::Field => {
                let details = inner.shell.label.details.iter();
                code.extend(details.flat_map(|detail| ["{", &detail.value, "}"]));
            }
            _ => others.extend(unit.label().map(|label| label.key.clone())),
        }
    }
    let begin = head.first().and_then(Unit::object);
    let begin = begin.map_or(Element::new("w:fldChar"), |own| own.element.clone());
    let shell = shell(begin, &code, &others, head.first());
    nest(shell, head, result, vec![end])
}

/// `others` are the keys of what else stands in the code. The field is tracked as `first` is.
fn shell(element: Element, code: &str, others: &[String], first: Option<&Unit>) -> Shell {
    let words: Vec<&str> = code.split_ascii_whitespace().collect();
    let kind = words
        .first()
        .map(|word| word.to_uppercase())
        .unwrap_or_default();
    let is_locked = matches!(element.get("w:fldLock"), Some("1" | "true"));
    let is_computed = !is_locked && COMPUTED.split(' ').any(|known| known == kind);
    let mut details = vec![Detail::new("code", words.join(" "))];
    // A form field has its settings in its first sign.
    let mut data: String = canonical::children(&element).map(canonical::key).collect();
    data.extend(others.iter().map(String::as_str));
    if !data.is_empty() {
        details.push(Detail::new("data", digest::short(data)));
    }
    let revisions = first.map(|unit| labels::of_revisions(&unit.format));
    let label = Label {
        name: if is_computed { "computed" } else { "field" },
        key: digest::key(format!(
            "{details:?} {is_locked} {:?}",
            revisions.unwrap_or_default()
        )),
        details,
        text: String::new(),
    };
    Shell::new(Kind::Field, element, label)
}

fn nest(shell: Shell, mut head: Story, mut result: Story, tail: Story) -> Content {
    if is_computed(&shell) {
        head.append(&mut result);
    }
    Content::Nest(Box::new(Nest {
        shell: Rc::new(shell),
        head,
        story: result,
        tail,
    }))
}

fn sign_of(unit: &Unit) -> Option<&str> {
    let element = &unit.object()?.element;
    element
        .is("w:fldChar")
        .then(|| element.get("w:fldCharType"))?
}

fn in_own_run(element: Element) -> Unit {
    let object = Object {
        element,
        place: Place::InRun,
        label: Label::default(),
    };
    Unit::new(Content::Object(Rc::new(object)), &Rc::default())
}
