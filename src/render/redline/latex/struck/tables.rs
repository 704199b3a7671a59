//! Deleted rows for a table that stays, and deleted tables as a whole.

use std::ops::Range;

use super::super::pieces::{Column, Holder, Role, Table};
use super::super::scan::spanned_columns;
use super::{Old, Striker};

/// A table whose longest row has more bytes than this gets columns that wrap.
const WIDEST_ROW: usize = 80;

/// A longer table is set in parts, so that a page may break between them.
const ROWS_IN_A_PART: usize = 20;

struct Cell {
    text: String,
    columns: usize,
}

/// An old row as a row of a new table, without its end. Cells that it has no columns for share the
/// last.
pub fn row(old: Old, pieces: Range<usize>, table: &Table) -> String {
    let mut written: Vec<String> = Vec::new();
    let mut filled = 0;
    for cell in cells(old, pieces) {
        let free = table.columns.len().max(1) - filled;
        let columns = cell.columns.min(free);
        match written.last_mut() {
            Some(last) if free == 0 => last.extend([" {", &cell.text, "}"]),
            _ if columns > 1 || table.columns.get(filled) == Some(&Column::Math) => {
                written.push(format!("\\multicolumn{{{columns}}}{{c}}{{{}}}", cell.text));
            }
            _ => written.push(format!("{{{}}}", cell.text)),
        }
        filled += columns;
    }
    written.resize(
        written.len() + table.columns.len().saturating_sub(filled),
        String::new(),
    );
    written.join(" & ")
}

/// An old table in plain columns of our own, since its own may need what the new version lacks.
pub fn table(old: Old, open: usize) -> String {
    let version = old.version;
    let Some(table) = version.tables.get(&open) else {
        return String::new();
    };
    let rows = table
        .rows
        .iter()
        .filter(|row| version.count_visible(row) > 0);
    let widths = rows.clone().map(|row| {
        let visible = version.pieces[row.clone()]
            .iter()
            .filter(|piece| piece.role.is_visible());
        visible.map(|piece| piece.span.len() + 1).sum::<usize>()
    });
    let count = table.columns.len().max(1);
    let column = if widths.max().unwrap_or(0) > WIDEST_ROW {
        format!("p{{\\dimexpr\\linewidth/{count}-2\\tabcolsep\\relax}}")
    } else {
        "l".to_owned()
    };
    let plain = Table {
        columns: vec![Column::Text; count],
        ..Table::default()
    };
    let rows: Vec<String> = rows
        .map(|pieces| row(old, pieces.clone(), &plain))
        .collect();
    let parts = rows.chunks(ROWS_IN_A_PART).map(|part| {
        format!(
            "\\hbox to\\linewidth{{\\hss\\RLframe\\RLold\\begin{{tabular}}{{{}}}\n{}\n\
             \\end{{tabular}}\\RLendframe\\hss}}\\ifvmode\\medskip\\fi\n",
            column.repeat(count),
            part.join(" \\\\\n")
        )
    });
    format!("\\ifvmode\\medskip\\fi{}", parts.collect::<String>())
}

fn cells(old: Old, row: Range<usize>) -> Vec<Cell> {
    let version = old.version;
    let ends = version
        .siblings(row.clone())
        .filter(|&index| version.role(index) == Some(Role::NextCell));
    let mut start = row.start;
    let mut cells = Vec::new();
    for end in ends.chain([row.end]) {
        let mut striker = Striker::new(old, false);
        striker.pieces(start..end);
        let spans = start < end && version.role(start) == Some(Role::Open(Holder::Cells));
        cells.push(Cell {
            text: striker.finish(),
            columns: if spans {
                spanned_columns(version.text(start))
            } else {
                1
            },
        });
        start = end + 1;
    }
    cells
}

/// A number of siunitx, as plain math.
pub fn number(text: &str) -> String {
    format!("{{$\\mathrm{{{}}}$}}", text.replace(',', "{,}"))
}
