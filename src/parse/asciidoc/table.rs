//! Tables. A cell starts at a bar, and rows are found by counting cells.

use crate::parse::inline::Syntax;
use crate::parse::scan::{Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Builder, Kind};

/// Adds the table between two delimiter lines.
pub fn add(builder: &mut Builder, text: &str, opener: Line<'_>, closer: Line<'_>, inline: &Syntax) {
    let text = &text[..closer.start];
    let mut edges: Vec<usize> = text[opener.next..]
        .match_indices('|')
        .map(|(at, _)| opener.next + at)
        .filter(|&at| !text[..at].ends_with('\\'))
        .collect();
    let width = row_width(text, &edges);
    edges.push(text.len());
    let depth = builder.open(Kind::Table, opener.content.start());
    builder.fill(opener.content.end());
    inline.read(
        builder,
        text,
        Span::new(opener.next, edges[0]).trimmed(text),
    );
    for (index, ends) in edges.windows(2).enumerate() {
        if index % width == 0 {
            builder.close_to(depth + 1);
            builder.open(Kind::Row, ends[0]);
        }
        add_cell(
            builder,
            text,
            Span::new(ends[0], ends[1]).trimmed(text),
            inline,
        );
    }
    builder.close_pair(depth, closer.content);
}

/// The number of cells on the first line, or if that has only one, up to the first blank line.
fn row_width(text: &str, bars: &[usize]) -> usize {
    let Some(&first) = bars.first() else {
        return 1;
    };
    let next_line = line_at(text, first).next;
    let on_first_line = bars.partition_point(|&bar| bar < next_line);
    if on_first_line > 1 {
        return on_first_line;
    }
    match lines(text, first).find(Line::is_blank) {
        Some(blank) => bars.partition_point(|&bar| bar < blank.start),
        None => 1,
    }
}

/// Adds a cell. Its last paragraph gets no node, so that the usual cell holds its text directly.
fn add_cell(builder: &mut Builder, text: &str, cell: Span, inline: &Syntax) {
    let depth = builder.open(Kind::Cell, cell.start());
    builder.leaf(Kind::Markup, cell.start(), cell.start() + 1);
    let mut paragraph: Option<Span> = None;
    for line in lines(&text[..cell.end()], cell.start() + 1) {
        if !line.is_blank() {
            paragraph = Some(paragraph.unwrap_or(line.content).union(line.content));
        } else if let Some(ended) = paragraph.take() {
            inline.block(builder, text, Kind::Paragraph, ended);
        }
    }
    if let Some(last) = paragraph {
        inline.read(builder, text, last);
    }
    builder.close_to(depth);
}
