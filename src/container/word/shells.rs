//! Parts a table, a link or the like from its content, and labels what is left.

use super::keys::Keys;
use super::properties;
use super::story::{Detail, Format, Kind, Label, Shell};
use super::xml::Element;
use super::{canonical, labels};
use crate::container::digest;

/// Where an element's content goes, after its properties.
pub fn hole(element: &mut Element) -> &mut Element {
    match element
        .children
        .iter()
        .position(|own| own.is("w:sdtContent"))
    {
        Some(index) => &mut element.children[index],
        None => element,
    }
}

/// Leaves an element with its properties alone.
pub fn take_content(element: &mut Element) -> Vec<Element> {
    let is_content = |child: &mut Element| {
        !child.name.ends_with("Pr")
            && !matches!(&*child.name, "w:tblPrEx" | "w:tblGrid" | "w:fldData")
    };
    hole(element).children.extract_if(.., is_content).collect()
}

pub fn is_control(element: &Element) -> bool {
    element.is("w:sdt") || element.is("w:customXml")
}

/// The widths of a table's columns.
pub fn grid(table: &Element) -> Vec<u32> {
    let columns = table
        .children_named("w:tblGrid")
        .flat_map(|grid| grid.children_named("w:gridCol"));
    columns
        .map(|column| number(column.get("w:w")).unwrap_or(0))
        .collect()
}

/// The widths of the columns from a row's first cell on.
pub fn columns_of<'g>(row: &Element, grid: &'g [u32]) -> &'g [u32] {
    let skipped = number(
        row.child("w:trPr")
            .and_then(|own| own.value_of("w:gridBefore")),
    );
    grid.get(skipped.unwrap_or(0) as usize..)
        .unwrap_or_default()
}

/// How many columns a cell takes.
pub fn columns_taken(cell: &Element) -> usize {
    let span = number(
        cell.child("w:tcPr")
            .and_then(|own| own.value_of("w:gridSpan")),
    );
    span.unwrap_or(1) as usize
}

pub fn table(element: Element) -> Shell {
    let mut details = properties::details(element.child("w:tblPr"));
    details.retain(|detail| !is_automatic_width(detail));
    if let Some(look) = details.iter_mut().find(|detail| detail.name == "tblLook") {
        // Its number says all that the rest repeats.
        let number = look
            .value
            .get(..4)
            .filter(|start| u16::from_str_radix(start, 16).is_ok());
        let number = number.unwrap_or(&look.value).to_uppercase();
        *look = Detail::new("look", number);
    }
    let widths: Vec<String> = grid(&element).iter().map(u32::to_string).collect();
    details.push(Detail::new("columns", widths.join(" ")));
    labelled(Kind::Table, "table", details, element)
}

pub fn row(element: Element, format: &Format) -> Shell {
    let mut details = properties::details(element.child("w:trPr"));
    details.extend(properties::details(element.child("w:tblPrEx")));
    let mut shell = labelled(Kind::Row, "row", details, element);
    shell.label.key = tracked_key(&shell.label.key, format);
    shell
}

/// Takes the cell's columns off `columns`. A width that only repeats theirs is not told.
pub fn cell(
    element: Element,
    control: Option<&Element>,
    format: &Format,
    columns: &mut &[u32],
) -> Shell {
    let (own, later) = columns.split_at(columns_taken(&element).min(columns.len()));
    *columns = later;
    let width: u64 = own.iter().copied().map(u64::from).sum();
    let implied = Detail::new("width", width.to_string());
    let mut details = properties::details(element.child("w:tcPr"));
    details.retain(|detail| *detail != implied && !is_automatic_width(detail));
    let mut shell = labelled(Kind::Cell, "cell", details, element);
    shell.label.key = tracked_key(&shell.label.key, format);
    if let Some(control) = control {
        let key = canonical::key(control);
        shell
            .label
            .details
            .push(Detail::new("control", digest::shown(&key)));
        shell.label.key = digest::key(key + &shell.label.key);
        shell.outer = Some(control.clone());
    }
    shell
}

/// A content control. It is a `group` around blocks, and a `control` within a paragraph.
pub fn control(kind: Kind, element: Element) -> Shell {
    let mut details = Vec::new();
    for (name, value) in canonical::attributes(&element) {
        details.push(Detail::new(super::xml::local(name), value));
    }
    for own in canonical::children(&element).filter(|own| own.name.ends_with("Pr")) {
        details.extend(canonical::children(own).map(properties::detail));
    }
    let name = if kind == Kind::Group {
        "group"
    } else {
        "control"
    };
    labelled(kind, name, details, element)
}

/// A link, or else a control.
pub fn wrapper(element: Element, keys: &Keys) -> Shell {
    if !element.is("w:hyperlink") {
        return control(Kind::Wrapper, element);
    }
    let address = element
        .get("r:id")
        .and_then(|key| keys.relationships.get(key));
    let mut target = address.map_or("", |own| &own.target).to_owned();
    if let Some(anchor) = element.get("w:anchor") {
        target.extend(["#", anchor]);
    }
    let mut details = vec![Detail::new("to", target)];
    for (name, value) in canonical::attributes(&element) {
        if !matches!(name, "r:id" | "w:anchor") {
            details.push(Detail::new(super::xml::local(name), value));
        }
    }
    labelled(Kind::Wrapper, "link", details, element)
}

pub fn drawing(element: Element, keys: &Keys) -> Shell {
    let details = labels::of_drawing(&element, keys);
    labelled(Kind::Drawing, "drawing", details, element)
}

pub fn section(element: Element) -> Shell {
    let details = properties::details(Some(&element));
    labelled(Kind::Section, "section", details, element)
}

/// `root` is that of the header's or the footer's part, without its content.
pub fn margin(reference: Element, root: Element) -> Shell {
    let name = match reference.is("w:headerReference") {
        true => "header",
        false => "footer",
    };
    let pages = reference.get("w:type").unwrap_or("default");
    let label = Label {
        name,
        details: Vec::from_iter((pages != "default").then(|| Detail::new("pages", pages))),
        text: String::new(),
        key: digest::key(format!("{name} {pages}")),
    };
    Shell {
        outer: Some(root),
        ..Shell::new(Kind::Margin, reference, label)
    }
}

/// A shell that is only a name.
pub fn bare(kind: Kind, name: &'static str) -> Shell {
    labelled(kind, name, Vec::new(), Element::new(name))
}

/// The key of something once it is a part of these tracked changes.
pub fn tracked_key(key: &str, format: &Format) -> String {
    match format.revisions.is_empty() {
        true => key.to_owned(),
        false => digest::key(format!("{key} {:?}", labels::of_revisions(format))),
    }
}

fn labelled(kind: Kind, name: &'static str, details: Vec<Detail>, element: Element) -> Shell {
    let label = Label {
        name,
        details,
        text: String::new(),
        key: canonical::key(&element),
    };
    Shell::new(kind, element, label)
}

fn is_automatic_width(detail: &Detail) -> bool {
    detail.name == "width" && detail.value == "auto"
}

fn number(text: Option<&str>) -> Option<u32> {
    text?.parse().ok()
}
