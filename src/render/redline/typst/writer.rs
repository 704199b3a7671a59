//! Copies the new version and marks its markup. It recurses as deep as markup nests, which the parser
//! bounds.

use super::changes::{Cause, Changes, Ink, Removal};
use super::list::Unmarked;
use super::push_escaped;
use super::struck::Striker;
use super::version::{Role, Version};
use crate::parse::typst::syntax::{Syntax, SyntaxKind as S};
use crate::span::{Pair, Span};

/// The marked text, and the changes that it does not show.
pub fn write(versions: Pair<&Version<'_>>, changes: Changes) -> (String, Unmarked) {
    let mut writer = Writer {
        old: versions.old,
        new: versions.new,
        syntax: &versions.new.syntax,
        striker: Striker::new(versions),
        changes,
        out: String::new(),
        ink: None,
        blank: "",
        wrapped: Vec::new(),
        is_after_address: false,
        keeps_plain_text: versions.new.reads_text_of_content(),
        block: Block::Certain,
        in_blocks: Vec::new(),
    };
    writer.markup(Syntax::ROOT);
    writer.list_unmarked_insertions();
    let unmarked = Unmarked {
        certain: writer.striker.unshown,
        in_blocks: writer.in_blocks,
    };
    (writer.out, unmarked)
}

struct Writer<'w> {
    old: &'w Version<'w>,
    new: &'w Version<'w>,
    syntax: &'w Syntax,
    striker: Striker<'w>,
    changes: Changes,
    out: String,
    /// The ink of the mark that is open.
    ink: Option<Ink>,
    /// A space that is still to be written, inside the open mark if that goes on.
    blank: &'w str,
    /// The calls that are marked as wholes, in order.
    wrapped: Vec<Span>,
    /// Whether the last thing written would take a `#` after it for its own.
    is_after_address: bool,
    /// Whether content that is nothing but text must stay so.
    keeps_plain_text: bool,
    block: Block,
    /// See [`Unmarked::in_blocks`].
    in_blocks: Vec<Vec<Pair<Span>>>,
}

/// The innermost content block of code that is being written. Only the compiler knows whether it
/// is typeset.
#[derive(Clone, Copy)]
enum Block {
    /// There is none.
    Certain,
    Unmarked,
    /// It has marks, and this index among such blocks.
    Marked(usize),
}

impl<'w> Writer<'w> {
    fn markup(&mut self, markup: usize) {
        let syntax = self.syntax;
        let mut index = markup + 1;
        let is_plain = syntax[markup].after == index + 1 && syntax[index].kind == S::Text;
        if self.keeps_plain_text
            && is_plain
            && matches!(syntax.parent_kind(markup), S::ContentBlock | S::Heading)
        {
            return self.copy_and_list(syntax[index].span);
        }
        while index < syntax[markup].after {
            index = self.element(index);
        }
        let end = syntax[markup].span.end();
        match syntax.parent_kind(markup) {
            S::Markup => self.strike(|_| true, end, true),
            S::Heading => self.strike_ends(end, false),
            S::ListItem | S::EnumItem | S::TermItem => self.strike_ends(end, true),
            _ => self.strike(|removal| removal.place <= end, end, true),
        }
        self.set_ink(None);
    }

    /// Writes one element with what belongs to it, and returns the next.
    fn element(&mut self, index: usize) -> usize {
        let (kind, span) = (self.syntax[index].kind, self.syntax[index].span);
        match kind {
            S::Space => {
                self.strike_ends_within_line(span);
                self.out += std::mem::replace(&mut self.blank, span.of(self.new.text));
            }
            S::Parbreak => {
                self.strike_ends(span.start(), false);
                self.copy(span);
            }
            S::Text => self.text(span),
            S::Hash => return self.embedded(index),
            // A label belongs to what stands before it, within its mark.
            S::Label => self.push(span),
            S::Heading | S::ListItem | S::EnumItem | S::TermItem => {
                self.strike_before_line(span.start());
                self.parts(index);
            }
            S::Strong | S::Emph => {
                self.strike_before(span.start());
                self.parts(index);
            }
            _ if self.new.role(index) == Role::Unprinted => self.copy(span),
            _ => self.atom(kind, span),
        }
        self.syntax[index].after
    }

    fn parts(&mut self, index: usize) {
        for child in self.syntax.children(index) {
            match self.syntax[child].kind {
                S::Markup => self.markup(child),
                _ => self.copy(self.syntax[child].span),
            }
        }
    }

    /// Cuts text where its ink changes or something was taken out.
    fn text(&mut self, whole: Span) {
        let mut at = whole.start();
        while at < whole.end() {
            self.strike_before(at);
            let rest = Span::new(at, whole.end());
            let ink_edge = self.changes.inks_in(rest).first().map(|(own, _)| {
                if own.start() > at {
                    own.start()
                } else {
                    own.end()
                }
            });
            let place = self.changes.removals.front().map(|removal| removal.place);
            let end = ink_edge
                .into_iter()
                .chain(place)
                .fold(whole.end(), usize::min);
            let piece = Span::new(at, end);
            let is_after_mark = self.out.ends_with(';') && self.blank.is_empty();
            self.ink(piece, self.changes.ink_of(piece));
            let text = piece.of(self.new.text);
            // A bracket's partner may lie outside the mark, so all brackets are escaped.
            if piece != whole || self.ink.is_some() || is_after_mark || matches!(text, "[" | "]") {
                push_escaped(&mut self.out, text);
            } else {
                self.out += text;
            }
            self.is_after_address = false;
            at = end;
        }
    }

    /// Writes something that is new as a whole if any of it changed.
    fn atom(&mut self, kind: S, span: Span) {
        let is_inside = |removal: &Removal| span.overlaps(Span::at(removal.place));
        let mut before_end = self
            .changes
            .removals
            .iter()
            .take_while(|removal| removal.place < span.end());
        let is_edited = before_end.any(is_inside)
            || self
                .changes
                .inks_in(span)
                .iter()
                .any(|&(_, ink)| ink == Ink::New);
        self.strike(|removal| removal.place < span.end(), span.start(), false);
        self.ink(
            span,
            if is_edited {
                Some(Ink::New)
            } else {
                self.changes.ink_of(span)
            },
        );
        self.push(span);
        self.is_after_address = matches!(kind, S::Link | S::Linebreak);
    }

    /// Writes a `#` with its code, and returns the next element.
    fn embedded(&mut self, hash: usize) -> usize {
        let syntax = self.syntax;
        let after = syntax.end_of_embedded(hash);
        let span = syntax[hash].span.union(syntax[after - 1].span);
        let prints = self.new.role(hash) == Role::Call;
        self.strike_before(span.start());
        let mut inside = self
            .changes
            .removals
            .iter()
            .take_while(|removal| removal.place < span.end());
        let is_whole = prints && inside.all(|removal| removal.old.is_blank(self.old.text));
        if let Some(ink) = self.changes.ink_of(span).filter(|_| is_whole) {
            self.ink(span, Some(ink));
            self.push(span);
            self.wrapped.push(span);
            return after;
        }
        let (in_code, is_code_new) = self.code(hash..after, span.end());
        if !prints {
            in_code
                .into_iter()
                .for_each(|removal| self.striker.pass_over(removal));
            return after;
        }
        let listed = self.striker.unshown.len();
        let marks: Vec<String> = in_code
            .into_iter()
            .filter_map(|removal| self.striker.mark(removal, span.end()))
            .collect();
        let is_listed = is_code_new || self.striker.unshown.len() > listed;
        if marks.is_empty() && !is_listed {
            return after;
        }
        let after = self.with_label(after, syntax[syntax[hash].parent].after);
        self.out += &marks.join(" ");
        if is_listed {
            self.out += "#redleaf-note(\"see the last page\");";
        }
        after
    }

    /// Copies code, and marks the markup in it. Returns what was taken out of the code itself, and
    /// whether any of that is new.
    fn code(&mut self, nodes: std::ops::Range<usize>, end: usize) -> (Vec<Removal>, bool) {
        let (mut in_code, mut is_new) = (Vec::new(), false);
        let mut index = nodes.start;
        while index < nodes.end {
            let node = self.syntax[index];
            if node.kind == S::Markup {
                in_code.extend(self.take(|removal| removal.place < node.span.start()));
                let is_bare = self.syntax.parent_kind(node.parent) == S::Markup;
                let outer = (!is_bare).then(|| std::mem::replace(&mut self.block, Block::Unmarked));
                self.markup(index);
                self.block = outer.unwrap_or(self.block);
                index = node.after;
                continue;
            }
            if self.syntax.is_leaf(index) {
                let mut inks = self.changes.inks_in(node.span).iter();
                is_new |= self.is_telling(index) && inks.any(|&(_, ink)| ink == Ink::New);
                self.copy(node.span);
            }
            index += 1;
        }
        in_code.extend(self.take(|removal| removal.place < end));
        (in_code, is_new)
    }

    /// Copies the label at `index` if there is one, so that no mark comes between it and its owner.
    fn with_label(&mut self, index: usize, end: usize) -> usize {
        let next = (index..end).find(|&next| !self.syntax[next].kind.is_trivia());
        let Some(label) = next.filter(|&next| self.syntax[next].kind == S::Label) else {
            return index;
        };
        self.copy(self.syntax[index].span.union(self.syntax[label].span));
        label + 1
    }

    /// Strikes what was taken out up to an offset, before what starts there.
    fn strike_before(&mut self, offset: usize) {
        self.strike(|removal| removal.place <= offset, offset, false);
    }

    /// As [`strike_before`](Self::strike_before), for a heading or an item, which keeps its column.
    fn strike_before_line(&mut self, offset: usize) {
        self.set_ink(None);
        let length = self.out.len();
        self.strike_before(offset);
        if self.out.len() > length {
            let line = self.new.text[..offset]
                .rsplit('\n')
                .next()
                .unwrap_or_default();
            self.out += &format!("\n{}", " ".repeat(line.chars().count()));
        }
    }

    /// Strikes what went on from the text that ends at `offset`, and also whole items if that text
    /// is one. Between two items they would end the list.
    fn strike_ends(&mut self, offset: usize, takes_items: bool) {
        let (old, text) = (self.old, self.new.text);
        let reach = text.len() - text[offset..].trim_ascii_start().len();
        let wanted = |removal: &Removal| {
            let start = removal.old.trimmed(old.text).start();
            let first = old.leaves_in(Span::new(start, start + 1)).first();
            let is_item = first.is_some_and(|&leaf| {
                matches!(
                    old.syntax[leaf].kind,
                    S::ListMarker | S::EnumMarker | S::TermMarker
                )
            });
            let is_minor = matches!(removal.cause, Cause::Blanks(_)) || removal.old.is_empty();
            removal.place <= reach
                && (is_minor || !old.is_block_edge(start) || takes_items && is_item)
        };
        if !self.is_before_label(offset) {
            self.strike(wanted, offset, true);
        }
    }

    /// Strikes what touched the word before a space.
    fn strike_ends_within_line(&mut self, space: Span) {
        let text = self.old.text;
        let touches = |removal: &Removal| {
            removal.place <= space.start() && !removal.old.of(text).starts_with([' ', '\n', '\r'])
        };
        if !self.is_before_label(space.start()) && !self.out.ends_with(['\n', ' ']) {
            self.strike(touches, space.start(), true);
        }
    }

    fn is_before_label(&self, offset: usize) -> bool {
        let text = self.new.text;
        let next = text.len() - text[offset..].trim_ascii_start().len();
        let leaf = self.new.leaves_in(Span::new(next, next + 1)).first();
        leaf.is_some_and(|&leaf| {
            self.syntax[leaf].kind == S::Label && self.syntax.kind_before(leaf) != Some(S::Text)
        })
    }

    /// Writes the marks of the next removals that are `wanted`, after or before the text beside them.
    fn strike(&mut self, wanted: impl Fn(&Removal) -> bool, place: usize, follows: bool) {
        for removal in self.take(wanted) {
            let Some(mark) = self.striker.mark(removal, place) else {
                continue;
            };
            self.set_ink(None);
            self.end_line_of_code(place);
            let [lead, trail] = self.spacing(removal, place, follows);
            self.start_mark();
            self.note(Pair::new(removal.old, Span::at(removal.place)));
            self.out.extend([lead, &mark, trail]);
        }
    }

    /// What goes before and after struck text, so that it is set apart as it was.
    fn spacing(&self, removal: Removal, place: usize, follows: bool) -> [&'static str; 2] {
        let (old, words) = (self.old, removal.old.trimmed(self.old.text));
        let is_blocks =
            !words.is_empty() && old.is_block_edge(words.start()) && old.is_block_edge(words.end());
        if is_blocks && follows {
            return ["#redleaf-line;", ""];
        } else if is_blocks && self.new.is_block_edge(place) {
            return ["", "#redleaf-paragraph;"];
        }
        let is_blank = |c: char| c.is_ascii_whitespace();
        let lacks_lead = old.text[..words.start()].ends_with(is_blank)
            && !self.out.ends_with(is_blank)
            && !self.out.ends_with('[');
        let is_replaced = self.changes.ink_of(Span::new(place, place + 1)) == Some(Ink::New)
            || self.new.atom_around(removal.place).is_some();
        let lacks_trail =
            (is_replaced || old.text[words.end()..].starts_with(is_blank)) && !follows;
        [lacks_lead, lacks_trail].map(|lacks| if lacks && !words.is_empty() { " " } else { "" })
    }

    /// Ends the comment or the statement that stands before `place` on its line, if one does.
    fn end_line_of_code(&mut self, place: usize) {
        let before = self.new.text[..place].trim_end_matches([' ', '\t']).len();
        let last = self
            .new
            .leaves_in(Span::new(before.saturating_sub(1), before))
            .first();
        if last.is_some_and(|&leaf| {
            self.new.role(leaf) == Role::Unprinted && self.syntax[leaf].kind != S::Label
        }) {
            self.out.push('\n');
        }
    }

    fn take(&mut self, wanted: impl Fn(&Removal) -> bool) -> Vec<Removal> {
        let count = self
            .changes
            .removals
            .iter()
            .take_while(|removal| wanted(removal))
            .count();
        self.changes.removals.drain(..count).collect()
    }

    /// Gives the stretch that comes next its ink.
    fn ink(&mut self, span: Span, ink: Option<Ink>) {
        self.set_ink(ink);
        if ink.is_some() {
            self.note(Pair::new(Span::default(), span));
        }
    }

    /// Notes a change that is marked here, so that it can be listed if this place is not typeset.
    fn note(&mut self, change: Pair<Span>) {
        if let Block::Unmarked = self.block {
            self.block = Block::Marked(self.in_blocks.len());
            self.in_blocks.push(Vec::new());
            self.out += &format!("#redleaf-seen({});", self.in_blocks.len());
        }
        if let Block::Marked(index) = self.block {
            self.in_blocks[index].push(change);
        }
    }

    /// Copies text without marks, and leaves its changes to the list.
    fn copy_and_list(&mut self, span: Span) {
        for removal in self.take(|removal| removal.place <= span.end()) {
            self.striker.pass_over(removal);
        }
        let inks = self.changes.inks_in(span).iter();
        let inserted = inks.map(|(own, _)| Pair::new(Span::default(), own.clip(span)));
        self.striker.unshown.extend(inserted);
        self.copy(span);
    }

    /// Closes and opens marks until what comes next has this ink.
    fn set_ink(&mut self, ink: Option<Ink>) {
        if self.ink != ink && self.ink.is_some() {
            self.start_mark();
            self.out += "];";
        }
        if !self.blank.is_empty() {
            self.out += std::mem::take(&mut self.blank);
            self.is_after_address = false;
        }
        if let Some(ink) = ink.filter(|&ink| self.ink != Some(ink)) {
            self.start_mark();
            self.out += match ink {
                Ink::New => "#redleaf-new[",
                Ink::Moved => "#redleaf-moved[",
            };
        }
        self.ink = ink;
    }

    fn start_mark(&mut self) {
        if std::mem::take(&mut self.is_after_address) {
            self.out.push(' ');
        }
    }

    /// Copies some of the new text outside any mark.
    fn copy(&mut self, span: Span) {
        self.set_ink(None);
        self.push(span);
    }

    fn push(&mut self, span: Span) {
        self.out += std::mem::take(&mut self.blank);
        self.out += span.of(self.new.text);
        self.is_after_address = false;
    }

    /// Whether a leaf of code says more than where the content beside it starts and ends.
    fn is_telling(&self, leaf: usize) -> bool {
        !matches!(
            self.syntax[leaf].kind,
            S::Space | S::Comma | S::LeftBracket | S::RightBracket
        )
    }

    /// Lists the code and the comments in each insertion, or all of one that has no mark.
    fn list_unmarked_insertions(&mut self) {
        let new = self.new;
        for &(span, ink) in &self.changes.inks {
            let leaves = new.leaves_in(span);
            let is_marked = |&leaf: &usize| {
                let own = self.syntax[leaf].span;
                let call = self
                    .wrapped
                    .get(self.wrapped.partition_point(|call| call.end() < own.end()));
                matches!(new.role(leaf), Role::Text | Role::Atom(_))
                    || call.is_some_and(|call| call.contains(own))
            };
            let is_code = |leaf: &usize| {
                matches!(new.role(*leaf), Role::Call | Role::Unprinted) && !is_marked(leaf)
            };
            let mut list = |span: Span| self.striker.unshown.push(Pair::new(Span::default(), span));
            if !leaves.iter().any(is_marked) {
                list(span);
            } else if ink == Ink::New {
                for run in leaves.split(|leaf| !is_code(leaf)) {
                    let says_more = |&leaf: &usize| {
                        !matches!(
                            self.syntax[leaf].kind,
                            S::Space | S::Comma | S::LeftBracket | S::RightBracket | S::Label
                        )
                    };
                    if let ([first, ..], [.., last]) = (run, run)
                        && run.iter().any(says_more)
                    {
                        list(
                            self.syntax[*first]
                                .span
                                .union(self.syntax[*last].span)
                                .clip(span),
                        );
                    }
                }
            }
        }
    }
}
