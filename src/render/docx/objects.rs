//! The elements of a picture, a rule and a table.

use std::sync::Arc;

use super::parts::{Parts, TEXT_WIDTH};
use crate::container::word::xml::Element;
use crate::reading::CellShape;
use crate::render::images::media_type;

/// Drawings are measured in units of which this many make a pixel, and a twentieth of a point.
const UNITS_IN_A_PIXEL: f64 = 9525.0;
const UNITS_IN_A_TWENTIETH: f64 = 635.0;
/// Word allows no more in a table.
const MOST_COLUMNS: usize = 63;

/// A drawing of a PNG, JPEG or GIF image, which is no wider and no higher than the text is wide.
pub fn picture(bytes: &Arc<[u8]>, description: &str, parts: &mut Parts) -> Option<Element> {
    let size = imagesize::blob_size(bytes).ok()?;
    let (relationship, number) = parts.image(bytes, media_type(bytes)?)?;
    let [width, height] =
        [size.width, size.height].map(|pixels| pixels.max(1) as f64 * UNITS_IN_A_PIXEL);
    let scale = (TEXT_WIDTH as f64 * UNITS_IN_A_TWENTIETH / width.max(height)).min(1.0);
    let sized = |name: &str| {
        let [cx, cy] = [width, height].map(|length| format!("{:.0}", length * scale));
        Element::new(name).with("cx", cx).with("cy", cy)
    };
    let named = |name: &str| {
        Element::new(name)
            .with("id", number.to_string())
            .with("name", format!("Picture {number}"))
    };
    let picture = Element::new("pic:pic").holding([
        Element::new("pic:nvPicPr").holding([named("pic:cNvPr"), Element::new("pic:cNvPicPr")]),
        Element::new("pic:blipFill").holding([
            Element::new("a:blip").with("r:embed", relationship),
            Element::new("a:stretch").holding([Element::new("a:fillRect")]),
        ]),
        Element::new("pic:spPr").holding([
            Element::new("a:xfrm").holding([
                Element::new("a:off").with("x", "0").with("y", "0"),
                sized("a:ext"),
            ]),
            Element::new("a:prstGeom").with("prst", "rect"),
        ]),
    ]);
    let data = Element::new("a:graphicData")
        .with("uri", super::parts::PICTURES)
        .holding([picture]);
    let inline = Element::new("wp:inline").holding([
        sized("wp:extent"),
        named("wp:docPr").with("descr", description),
        Element::new("a:graphic").holding([data]),
    ]);
    Some(Element::new("w:drawing").holding([inline]))
}

/// A horizontal line, as Word itself writes one.
pub fn rule() -> Element {
    let line = Element::new("v:rect")
        .with("style", "width:0;height:1.5pt")
        .with("o:hr", "t")
        .with("o:hrstd", "t")
        .with("o:hralign", "center")
        .with("fillcolor", "gray")
        .with("stroked", "f");
    Element::new("w:pict").holding([line])
}

#[derive(Default)]
pub struct Table {
    rows: Vec<Element>,
    /// For each column, the cell from above that starts there and reaches into the next row.
    reaching: Vec<Option<CellShape>>,
    columns: usize,
}

impl Table {
    /// Adds the cells with their content. Word wants a cell under each one that spans rows.
    pub fn add_row(&mut self, cells: Vec<(CellShape, Vec<Element>)>, revision: Option<Element>) {
        let properties = revision.map(|own| Element::new("w:trPr").holding([own]));
        let mut row = Element::new("w:tr").holding(properties);
        let mut cells = cells.into_iter().peekable();
        let mut column = 0;
        loop {
            let above = self.reaching.get_mut(column).and_then(Option::take);
            let (shape, content, merging) = match above {
                Some(shape) => (shape, vec![Element::new("w:p")], Some("continue")),
                None if let Some((shape, content)) = cells.next() => {
                    (shape, content, (shape.rows > 1).then_some("restart"))
                }
                None => break,
            };
            let span = usize::from(shape.columns).clamp(1, MOST_COLUMNS);
            if shape.rows > 1 {
                self.reaching
                    .resize(self.reaching.len().max(column + 1), None);
                self.reaching[column] = Some(CellShape {
                    rows: shape.rows - 1,
                    ..shape
                });
            }
            let properties = Element::new("w:tcPr")
                .holding((span > 1).then(|| Element::valued("w:gridSpan", span.to_string())))
                .holding(merging.map(|how| Element::valued("w:vMerge", how)));
            row.children
                .push(Element::new("w:tc").holding([properties]).holding(content));
            column += span;
        }
        self.columns = self.columns.max(column);
        if column > 0 {
            self.rows.push(row);
        }
    }

    /// The table with columns of equal width, unless it has no cells.
    pub fn finish(self, width: usize) -> Option<Element> {
        let column =
            Element::new("w:gridCol").with("w:w", width.checked_div(self.columns)?.to_string());
        let properties = Element::new("w:tblPr").holding([
            Element::valued("w:tblStyle", "TableGrid"),
            Element::new("w:tblW")
                .with("w:w", "5000")
                .with("w:type", "pct"),
        ]);
        let grid = Element::new("w:tblGrid").holding(vec![column; self.columns]);
        Some(
            Element::new("w:tbl")
                .holding([properties, grid])
                .holding(self.rows),
        )
    }
}
