//! Plain text: paragraphs parted by blank lines.

use super::scan::{line_at, lines};
use crate::tree::{Builder, Kind};

pub fn parse(builder: &mut Builder, text: &str) {
    let mut at = 0;
    while at < text.len() && !builder.failed() {
        let first = line_at(text, at);
        let last = lines(text, at).take_while(|line| !line.is_blank()).last();
        if let Some(last) = last {
            let depth = builder.open(Kind::Paragraph, first.content.start());
            builder.leaf(Kind::Prose, first.content.start(), last.content.end());
            builder.close_to(depth);
        }
        at = last.unwrap_or(first).next;
    }
}
