//! Cuts running text into plain stretches and constructs, for the readings of the formats whose
//! inline markup is made of signs.
//!
//! A tree holds only the markup that matters to a diff, and none within values and code. A reading
//! has to find all of it, so it takes its blocks from the tree and looks at their text again.

use super::scan::run_end;
use crate::reading::{Content, Formula, Role, Walk};
use crate::span::{Span, is_blank};
use crate::tree::{Escapes, Kind, NodeId};

/// Markup nested deeper than this is shown as it is written.
pub const DEEPEST: usize = 16;
/// No name, label or address is sought further than this.
pub const NAME_REACH: usize = 400;

pub struct Piece<C> {
    pub span: Span,
    /// `None` for plain text.
    pub construct: Option<C>,
}

/// The pieces of `span`. Given the rest of it from a sign or from the start of a word, `recognise`
/// returns the construct that starts there, and its end.
pub fn pieces<C>(
    text: &str,
    span: Span,
    recognise: impl Fn(Span) -> Option<(C, usize)>,
) -> Vec<Piece<C>> {
    let mut pieces = Vec::new();
    let (mut plain, mut at) = (span.start(), span.start());
    while at < span.end() {
        let rest = Span::new(at, span.end());
        let first = text.as_bytes()[at];
        if first != b' '
            && let Some((construct, end)) = recognise(rest)
        {
            pieces.push(Piece {
                span: Span::new(plain, at),
                construct: None,
            });
            pieces.push(Piece {
                span: Span::new(at, end),
                construct: Some(construct),
            });
            (plain, at) = (end, end);
        } else {
            let word_end = run_end(&text[..span.end()], at, |b| b.is_ascii_alphanumeric());
            at = word_end.max(text.ceil_char_boundary(at + 1));
        }
    }
    pieces.push(Piece {
        span: Span::new(plain, span.end()),
        construct: None,
    });
    pieces
}

/// The start of `rest`, as far as a name may reach.
pub fn near(text: &str, rest: Span) -> &str {
    let rest = rest.of(text);
    &rest[..rest.floor_char_boundary(NAME_REACH)]
}

/// A span without so many bytes at its start and at its end.
pub fn within(span: Span, before: usize, after: usize) -> Span {
    let start = span.end().min(span.start() + before);
    Span::new(start, span.end().saturating_sub(after))
}

/// The span of `part`, which is a slice of `text`.
pub fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + part.len())
}

/// The end of the web address that `rest` starts with. The signs of the sentence are no part of it.
pub fn address_end(text: &str, rest: Span) -> Option<usize> {
    let source = rest.of(text);
    let schemes = ["https://", "http://", "ftp://", "irc://", "mailto:"];
    let scheme = schemes.iter().find(|scheme| source.starts_with(**scheme))?;
    let length = run_end(source, 0, |b| !is_blank(b) && !b"<>[]\"`".contains(&b));
    let mut address = source[..length].trim_end_matches(['.', ',', ';', ':', '!', '?', '\'']);
    if !address.contains('(') {
        address = address.trim_end_matches([')', '.']);
    }
    (address.len() > scheme.len()).then_some(rest.start() + address.len())
}

/// What the character reference at the start of `rest` prints, and its end.
pub fn entity(text: &str, rest: Span) -> Option<(String, usize)> {
    let source = near(text, rest);
    let end = run_end(source, 1, |b| b.is_ascii_alphanumeric() || b == b'#');
    let reference = source.get(..=end).filter(|found| found.ends_with(';'))?;
    let printed = Escapes::Html.decode(reference);
    (printed != reference).then(|| (printed.into_owned(), rest.start() + reference.len()))
}

/// A label as words: "lock fees" for `_lock-fees`.
pub fn readable(label: &str) -> String {
    let words = label.split(|c: char| c.is_whitespace() || "-_#".contains(c));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// A title as the name on a chip, without the signs of its styles. A long one gives none.
pub fn chip_name(title: &str) -> Option<String> {
    if title.len() > NAME_REACH {
        return None;
    }
    let words = title
        .split_whitespace()
        .map(|word| word.trim_matches(['*', '_']));
    Some(words.collect::<Vec<_>>().join(" ").replace('`', ""))
}

/// Adds an address as a link to itself.
pub fn address<'t>(walk: &mut impl Walk<'t>, span: Span) {
    let target = span.of(walk.tree().text()).to_owned();
    walk.linked(Some(target), |walk| walk.scribe().source(span));
}

/// Adds TeX in place of `span`. Lines of a displayed formula are aligned.
pub fn formula<'t>(walk: &mut impl Walk<'t>, span: Span, tex: &str, is_displayed: bool) {
    let tex = if is_displayed && tex.contains("\\\\") && !tex.contains("\\begin") {
        format!("\\begin{{aligned}}{tex}\\end{{aligned}}")
    } else {
        tex.trim().to_owned()
    };
    let formula = Formula { tex, is_displayed };
    walk.scribe().atom(span, Content::Formula(formula));
}

/// The node for a block that stands for `span`.
pub fn node_for<'t>(walk: &mut impl Walk<'t>, span: Span) -> NodeId {
    let tree = walk.tree();
    let is_element = |kind: Kind| !kind.is_leaf() && kind != Kind::Tag;
    let node = tree.enclosing(tree.node_around(span), is_element);
    node.unwrap_or(NodeId::ROOT)
}

/// Adds text that readers do not see, under a word for what it is.
pub fn aside<'t>(walk: &mut impl Walk<'t>, name: &'static str, span: Span) {
    let node = node_for(walk, span);
    walk.block(Role::Aside(name), node, |walk| walk.scribe().source(span));
}
