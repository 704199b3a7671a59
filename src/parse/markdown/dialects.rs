//! Finds the lines that belong to a dialect of Markdown, and masks them for pulldown-cmark.
//!
//! A mask has the length of what it covers, so offsets stay true. It is a heading, `# xxx`, which
//! ends a paragraph and takes no further line. Before an indented body it is a list item that
//! starts with a heading, `+   # xxx`, so that the body is read as blocks and not as code. Where a
//! mask lands in code or in HTML, it makes no event and no difference.

use std::borrow::Cow;

use super::jsx;
use crate::parse::scan::{Line, line_at, lines, run_end};
use crate::parse::tags::LexemeKind;
use crate::parse::templates::{self, Templates};
use crate::parse::{admonitions, latex};
use crate::span::{Span, is_blank};

/// How far MkDocs indents the body of an admonition or a tab.
const BODY_INDENT: usize = 4;
/// The indentations that the content of a list item can have.
const ITEM_INDENTS: std::ops::RangeInclusive<usize> = 2..=5;

/// The end of a LaTeX environment is sought in this many lines.
const CODE_LINES: usize = 200;

/// One or more lines of a dialect.
#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub span: Span,
    pub kind: MarkerKind,
    /// How far the body that it opens is indented, if it opens one.
    pub indent: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    /// Signs, a name and perhaps a title: `[!NOTE]`, `!!! note "Title"`, or a fence without
    /// partner.
    Label,
    /// Such a line that a later one closes: `::: note`, or MyST's ```` ```{note} ````.
    Opener,
    /// It closes the opener at this offset.
    Closer(usize),
    /// MyST's `(name)=`.
    Target,
    Component,
    /// Verbatim lines, which are this part of the marker.
    Code(Span),
}

#[derive(Default)]
pub struct Dialects {
    /// In order.
    markers: Vec<Marker>,
    pub has_definitions: bool,
    /// The colons that open a line and no definition, which pulldown-cmark would take for one.
    colons: Vec<usize>,
}

impl Dialects {
    pub fn find(text: &str, body: usize, templates: &Templates) -> Dialects {
        let mut finder = Finder {
            text,
            templates,
            found: Dialects::default(),
            openers: Vec::new(),
            code_fence: None,
        };
        let (mut at, mut follows_blank) = (body, true);
        while at < text.len() {
            let line = line_at(text, at);
            at = finder.read(line, follows_blank);
            follows_blank = line.is_blank();
        }
        finder.found
    }

    /// The marker whose mask starts a heading or a list item at `offset`.
    pub fn marker_at(&self, offset: usize) -> Option<Marker> {
        let started = self.markers.partition_point(|m| m.span.start() <= offset);
        let marker = *self.markers.get(started.checked_sub(1)?)?;
        (offset < marker.span.end()).then_some(marker)
    }

    pub fn masked<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let mut masked = Cow::Borrowed(text);
        for &at in self.colons.iter().filter(|_| self.has_definitions) {
            masked.to_mut().replace_range(at..=at, ";");
        }
        for marker in &self.markers {
            let mut mask = match marker.indent {
                Some(indent) => format!("{:indent$}# ", "+"),
                None => "# ".to_owned(),
            };
            mask.truncate(marker.span.len());
            mask += &"x".repeat(marker.span.len() - mask.len());
            masked.to_mut().replace_range(marker.span.range(), &mask);
        }
        masked
    }
}

struct Finder<'f> {
    text: &'f str,
    templates: &'f Templates,
    found: Dialects,
    /// The fences that wait for a closer: their signs, and the index of their marker.
    openers: Vec<(&'f str, usize)>,
    /// The signs of the fence of code that is open.
    code_fence: Option<&'f str>,
}

impl<'f> Finder<'f> {
    /// Looks at a line, and returns where the next one to look at starts.
    fn read(&mut self, whole: Line<'f>, follows_blank: bool) -> usize {
        let prefix = run_end(whole.text, 0, |b| b == b'>' || is_blank(b));
        let line = whole.after(self.text, prefix);
        if let Some(fence) = self.code_fence {
            self.code_fence = self.code_fence.filter(|_| !closes(line, fence));
            return line.next;
        }
        let marker = match line.text.as_bytes() {
            [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] | [b':', b':', b':', ..] => {
                self.fence(line)
            }
            [b'[', b'!', ..] if prefix > 0 => alert(line),
            [b'!' | b'?' | b'=', ..] => admonition(line),
            [b'(', ..] => target(line),
            [b'<', ..] if prefix == 0 => self.component(line),
            [b'{', ..] if prefix == 0 => self.template_code(line),
            [b'\\', ..] if prefix == 0 => self.latex_code(line),
            [b'i' | b'e', ..] if follows_blank && prefix == 0 => self.module_code(line),
            _ => {
                self.note_other(line);
                None
            }
        };
        self.found.markers.extend(marker);
        marker.map_or(line.next, |m| line_at(self.text, m.span.end()).next)
    }

    /// Notes a definition, or a fence of code that opens after a bullet.
    fn note_other(&mut self, line: Line<'f>) {
        match line.text.as_bytes() {
            [b':', b' ' | b'\t', ..] => self.found.has_definitions = true,
            [b':', ..] if !line.is_made_of(b":-| ") => self.found.colons.push(line.content.start()),
            _ => {
                let bullet = |c: char| c.is_ascii_digit() || "-+*.) ".contains(c);
                let rest = line.text.trim_start_matches(bullet);
                self.code_fence = fence_of_code(rest);
            }
        }
    }

    fn fence(&mut self, line: Line<'f>) -> Option<Marker> {
        let signs = leading_run(line.text);
        if let Some((_, index)) = self.openers.pop_if(|(fence, _)| closes(line, fence)) {
            let opener = &mut self.found.markers[index];
            opener.kind = MarkerKind::Opener;
            return Some(marker(line, MarkerKind::Closer(opener.span.start())));
        }
        if !signs.starts_with(':') && !self.opens_prose_directive(line, signs) {
            self.code_fence = fence_of_code(line.text);
            return None;
        }
        if signs.len() < line.text.len() {
            self.openers.push((signs, self.found.markers.len()));
        }
        Some(marker(line, MarkerKind::Label))
    }

    /// Whether a fence is one of MyST's around prose. With options in YAML it stays code.
    fn opens_prose_directive(&self, line: Line<'_>, signs: &str) -> bool {
        let info = line.text[signs.len()..].strip_prefix('{');
        let name = info.and_then(|info| info.split_once('}'));
        name.is_some_and(|(name, _)| admonitions::holds_prose(name))
            && line_at(self.text, line.next).text != "---"
    }

    /// A component's tag that has its lines to itself.
    fn component(&self, line: Line<'_>) -> Option<Marker> {
        let (tag, _) = jsx::tag_at(self.text, line.content.start())?;
        let last = line_at(self.text, tag.span.end());
        let body = lines(self.text, last.next).find(|line| !line.is_blank());
        let indent = body.and_then(|body| body.margin().checked_sub(line.margin()));
        let opens_body = |indent: &usize| {
            tag.kind == LexemeKind::StartTag
                && ITEM_INDENTS.contains(indent)
                && *indent < tag.span.len()
        };
        last.is_blank().then_some(Marker {
            span: tag.span,
            kind: MarkerKind::Component,
            indent: indent.filter(opens_body),
        })
    }

    fn template_code(&self, line: Line<'_>) -> Option<Marker> {
        let tag = templates::tag_at(self.text, line.content.start())?;
        let block = self.templates.code_opened_by(tag.span)?;
        let code = Span::new(block.opener.end(), block.closer.start());
        let ends_line = line_at(self.text, block.closer.end()).is_blank();
        ends_line.then_some(Marker {
            span: block.opener.union(block.closer),
            kind: MarkerKind::Code(code),
            indent: None,
        })
    }

    /// A verbatim environment, which Pandoc hands on to LaTeX.
    fn latex_code(&self, line: Line<'_>) -> Option<Marker> {
        let (name, _) = line.text.strip_prefix("\\begin{")?.split_once('}')?;
        if !latex::is_verbatim(name) {
            return None;
        }
        let closer = format!("\\end{{{name}}}");
        let last = lines(self.text, line.next)
            .take(CODE_LINES)
            .find(|line| line.text == closer)?;
        Some(verbatim(line.content.union(last.content)))
    }

    /// Imports and exports run to the first blank line that stands outside their braces.
    fn module_code(&self, first: Line<'_>) -> Option<Marker> {
        if !jsx::starts_module_code(first) {
            return None;
        }
        let (mut last, mut depth) = (first, 0);
        for line in lines(self.text, first.start) {
            if !line.is_blank() {
                last = line;
                depth += line.text.matches(['{', '(']).count() as isize;
                depth -= line.text.matches(['}', ')']).count() as isize;
            } else if depth <= 0 {
                break;
            }
        }
        Some(verbatim(first.content.union(last.content)))
    }
}

fn verbatim(span: Span) -> Marker {
    Marker {
        span,
        kind: MarkerKind::Code(span),
        indent: None,
    }
}

fn marker(line: Line<'_>, kind: MarkerKind) -> Marker {
    Marker {
        span: line.content,
        kind,
        indent: None,
    }
}

/// `[!NOTE]` in a quote. `[![badge](…)](…)` is a link.
fn alert(line: Line<'_>) -> Option<Marker> {
    let (name, _) = line.text[2..].split_once(']')?;
    let is_name = !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphabetic());
    is_name.then(|| marker(line, MarkerKind::Label))
}

/// `!!! note`, `??? note`, `???+ note` and `=== "Tab"`.
fn admonition(line: Line<'_>) -> Option<Marker> {
    let (signs, rest) = line.text.split_once(' ')?;
    let opens = match signs.trim_end_matches('+') {
        "!!!" | "???" => true,
        "===" | "===!" => rest.starts_with('"'),
        _ => false,
    };
    opens.then_some(Marker {
        indent: Some(BODY_INDENT),
        ..marker(line, MarkerKind::Label)
    })
}

fn target(line: Line<'_>) -> Option<Marker> {
    (line.text.len() > 3 && line.text.ends_with(")=")).then(|| marker(line, MarkerKind::Target))
}

/// The signs of the fence that a text starts with. Backticks later on the line make it inline code.
fn fence_of_code(text: &str) -> Option<&str> {
    if !text.starts_with("```") && !text.starts_with("~~~") {
        return None;
    }
    let signs = leading_run(text);
    (signs.starts_with('~') || !text[signs.len()..].contains('`')).then_some(signs)
}

fn closes(line: Line<'_>, fence: &str) -> bool {
    // Pandoc closes a longer fence of colons with a shorter one.
    let least = if fence.starts_with(':') {
        3
    } else {
        fence.len()
    };
    line.text.len() >= least && line.is_made_of(&fence.as_bytes()[..1])
}

/// The run of one ASCII sign that a text starts with.
fn leading_run(text: &str) -> &str {
    &text[..run_end(text, 0, |b| b == text.as_bytes()[0])]
}
