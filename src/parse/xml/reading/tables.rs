//! Tables: those of HTML, CALS, TEI and DITA, and xml2rfc's `texttable`, which has no rows.

use super::Reader;
use crate::reading::{CellShape, Role, Walk};
use crate::tree::NodeId;

impl Reader<'_, '_> {
    /// Reads a table or a part of one, if this is one.
    pub(super) fn table_part(&mut self, id: NodeId) -> bool {
        let role = match self.name(id) {
            "texttable" => {
                self.block(Role::Figure, id, |reader| reader.text_table(id));
                return true;
            }
            "colspec" | "col" => return true,
            "tgroup" => {
                let columns = self
                    .elements(id)
                    .filter(|&child| self.name(child) == "colspec");
                let names =
                    columns.map(|column| self.first_of(column, &["colname"]).unwrap_or_default());
                self.columns = names.zip(0..).collect();
                self.children(id);
                return true;
            }
            "table" | "informaltable" | "simpletable" | "choicetable" | "properties" => Role::Table,
            "tr" | "row" | "strow" | "sthead" | "chrow" | "chhead" => Role::Row,
            "td" | "th" | "entry" | "cell" | "stentry" | "choption" | "chdesc" => {
                Role::Cell(self.shape_of(id))
            }
            _ => return false,
        };
        self.block(role, id, |reader| reader.children(id));
        true
    }

    fn shape_of(&self, cell: NodeId) -> CellShape {
        let number = |names: &[&str]| self.first_of(cell, names)?.parse::<u16>().ok();
        let column = |name: &str| self.columns.get(&self.first_of(cell, &[name])?).copied();
        let named = column("namest").zip(column("nameend"));
        let named = named.and_then(|(first, last)| u16::try_from(first.abs_diff(last) + 1).ok());
        let is_header = self.tree.ancestors(cell).take(3).any(|id| {
            matches!(self.name(id), "th" | "thead" | "sthead" | "chhead")
                || id != NodeId::ROOT && self.first_of(id, &["role"]).as_deref() == Some("label")
        });
        let more_rows = number(&["morerows"]).map(|more| more.saturating_add(1));
        CellShape {
            is_header,
            columns: number(&["colspan", "cols"]).or(named).unwrap_or(1),
            rows: number(&["rowspan", "rows"]).or(more_rows).unwrap_or(1),
            ..CellShape::PLAIN
        }
    }

    /// Each `ttcol` heads a column, and the cells after them fill one row after the other.
    fn text_table(&mut self, id: NodeId) {
        self.attribute_as(Role::Caption, id, "title");
        let columns = self
            .elements(id)
            .filter(|&child| self.name(child) == "ttcol")
            .count()
            .max(1);
        let (mut row, mut cells) = (None, 0);
        for child in self.tree.children(id) {
            let name = self.name(child);
            let is_cell = matches!(name, "ttcol" | "c");
            let starts_row = is_cell && cells % columns == 0;
            if (starts_row || name == "postamble")
                && let Some(full) = row.take()
            {
                self.scribe.close(full);
            }
            if starts_row {
                row = Some(self.scribe.open(Role::Row, child));
            }
            if is_cell {
                let shape = CellShape {
                    is_header: name == "ttcol",
                    ..CellShape::PLAIN
                };
                self.block(Role::Cell(shape), child, |reader| reader.children(child));
                cells += 1;
            } else {
                self.node(child);
            }
        }
    }
}
