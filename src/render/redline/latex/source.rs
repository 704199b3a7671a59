//! TeX's own view of a text: control sequences, comments, and which closer belongs to which opener.
//!
//! The tree says what is verbatim. It does not say which groups are whose arguments, because a diff
//! has no need to know.

use foldhash::HashMap;

use crate::span::{Span, is_blank};
use crate::tree::{Kind, Tree};

/// How many commands, groups and signs a search for a closer passes before it gives up.
const REACH: usize = 3000;

/// The same for a `]`, which text is more likely to lack.
const OPTION_REACH: usize = 400;

/// No name of an environment is longer.
const LONGEST_NAME: usize = 60;

/// In their first argument a `%` starts no comment.
const TAKE_ADDRESSES: [&str; 4] = ["url", "href", "nolinkurl", "path"];

/// What only a preamble, a package, or the data in biblatex's .bbl has.
const SETUP_COMMANDS: [&str; 7] = [
    "documentclass",
    "usepackage",
    "RequirePackage",
    "ProvidesPackage",
    "ProvidesClass",
    "datalist",
    "sortlist",
];

pub struct Source<'t> {
    pub text: &'t str,
    /// For each `{` that has a partner, the offset after that.
    groups: HashMap<usize, usize>,
    /// For each `\begin` that has a partner, all of that `\end{…}`.
    environments: HashMap<usize, Span>,
    /// The kind and the end of what is not read as TeX, by its start.
    raw: HashMap<usize, (Kind, usize)>,
    /// Where `\begin{document}` stands.
    pub document: Option<usize>,
    /// Whether it has a command that no body has.
    pub is_setup: bool,
}

/// A `{` that waits for its partner, and the environments begun since, by name.
#[derive(Default)]
struct OpenGroup<'t> {
    start: usize,
    begun: HashMap<&'t str, Vec<usize>>,
}

impl<'t> Source<'t> {
    pub fn new(tree: &'t Tree) -> Source<'t> {
        let raw = tree.ids().filter(|&id| match tree[id].kind {
            Kind::Code | Kind::Literal => !tree[id].span.is_empty(),
            Kind::Comment => tree.text_of(id).starts_with('\\'),
            _ => false,
        });
        let mut source = Source {
            text: tree.text(),
            groups: HashMap::default(),
            environments: HashMap::default(),
            raw: raw
                .map(|id| (tree[id].span.trimmed(tree.text()), tree[id].kind))
                .map(|(span, kind)| (span.start(), (kind, span.end())))
                .collect(),
            document: None,
            is_setup: false,
        };
        source.find_partners();
        source
    }

    /// An environment ends in the group that it began in, or else it is half of some definition.
    fn find_partners(&mut self) {
        let mut outermost = OpenGroup::default();
        let mut open: Vec<OpenGroup> = Vec::new();
        let mut at = 0;
        while at < self.text.len() {
            let mut next = self.token_end(at);
            match self.text.as_bytes()[at] {
                _ if self.raw.contains_key(&at) => {}
                b'{' => open.push(OpenGroup {
                    start: at,
                    ..OpenGroup::default()
                }),
                b'}' if let Some(group) = open.pop() => drop(self.groups.insert(group.start, next)),
                b'\\' if let Some(end) = self.address_end(at) => {
                    self.groups.insert(next, end);
                    next = end;
                }
                b'\\' => {
                    let is_outermost = open.is_empty();
                    self.note_command(at, open.last_mut().unwrap_or(&mut outermost), is_outermost);
                }
                _ => {}
            }
            at = next;
        }
    }

    fn note_command(&mut self, at: usize, group: &mut OpenGroup<'t>, is_outermost: bool) {
        let command = self.command_name(at);
        self.is_setup |= SETUP_COMMANDS.contains(&command);
        let Some(name) = self.environment_name(at) else {
            return;
        };
        let begun = group.begun.entry(name.of(self.text)).or_default();
        if command == "begin" {
            begun.push(at);
            if is_outermost && name.of(self.text) == "document" {
                self.document.get_or_insert(at);
            }
        } else if let Some(begin) = begun.pop() {
            self.environments
                .insert(begin, Span::new(at, name.end() + 1));
        }
    }

    /// The end of the `\url{…}` at `at`, if its address has no braces of its own.
    fn address_end(&self, at: usize) -> Option<usize> {
        if !TAKE_ADDRESSES.contains(&self.command_name(at)) {
            return None;
        }
        let brace = self.token_end(at);
        let address = self.text[brace..].strip_prefix('{')?;
        let length = address.find(['{', '}', '\n'])?;
        address[length..]
            .starts_with('}')
            .then_some(brace + length + 2)
    }

    pub fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    /// The end of the bytes from `at` on that pass a test.
    pub fn run_end(&self, at: usize, passes: impl Fn(u8) -> bool) -> usize {
        let rest = self.text.as_bytes().get(at..).unwrap_or_default();
        at + rest.iter().take_while(|&&byte| passes(byte)).count()
    }

    /// The end of one control sequence, character, comment or verbatim stretch.
    pub fn token_end(&self, at: usize) -> usize {
        if let Some(&(_, end)) = self.raw.get(&at) {
            return end;
        }
        match self.byte(at) {
            Some(b'\\') => at + 1 + self.command_name(at).len(),
            Some(b'%') => (self.run_end(at, |byte| byte != b'\n') + 1).min(self.text.len()),
            _ => self.text.ceil_char_boundary((at + 1).min(self.text.len())),
        }
    }

    /// The same, but a group or an environment counts as one.
    pub fn unit_end(&self, at: usize) -> usize {
        let whole = match self.byte(at) {
            Some(b'{') => self.group_end(at),
            Some(b'\\') => self.closer(at).map(Span::end),
            _ => None,
        };
        whole.unwrap_or_else(|| self.token_end(at))
    }

    /// Where each token of a span starts.
    pub fn tokens(&self, span: Span) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span.start()), |&at| Some(self.token_end(at)))
            .take_while(move |&at| at < span.end())
    }

    /// Where each unit of a span starts.
    pub fn units(&self, span: Span) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span.start()), |&at| Some(self.unit_end(at)))
            .take_while(move |&at| at < span.end())
    }

    /// The letters or the one sign after the backslash at `at`. Empty if there is no backslash.
    pub fn command_name(&self, at: usize) -> &'t str {
        if self.byte(at) != Some(b'\\') {
            return "";
        }
        let mut end = self.run_end(at + 1, |byte| byte.is_ascii_alphabetic() || byte == b'@');
        if end == at + 1 {
            end = self.text.ceil_char_boundary((at + 2).min(self.text.len()));
        }
        &self.text[at + 1..end]
    }

    /// The name in the `\begin{…}` or `\end{…}` at `at`.
    pub fn environment_name(&self, at: usize) -> Option<Span> {
        let command = self.command_name(at);
        if command != "begin" && command != "end" {
            return None;
        }
        let brace = self.run_end(at + 1 + command.len(), |byte| byte == b' ');
        let mut name = self.text[brace..].strip_prefix('{')?.bytes();
        let length = name.by_ref().take(LONGEST_NAME).position(|b| b == b'}')?;
        Some(Span::new(brace + 1, brace + 1 + length))
    }

    pub fn group_end(&self, at: usize) -> Option<usize> {
        self.groups.get(&at).copied()
    }

    /// The `\end{…}` of the `\begin` at `at`.
    pub fn closer(&self, at: usize) -> Option<Span> {
        self.environments.get(&at).copied()
    }

    pub fn raw_kind(&self, at: usize) -> Option<Kind> {
        self.raw.get(&at).map(|&(kind, _)| kind)
    }

    /// The end of the `[…]` at `at`.
    pub fn option_end(&self, at: usize) -> Option<usize> {
        if self.byte(at) != Some(b'[') {
            return None;
        }
        let close = self.search(at + 1, OPTION_REACH, |at| self.byte(at) == Some(b']'))?;
        Some(close + 1)
    }

    /// The first unit from `start` on that is wanted, within this paragraph and this group.
    pub fn find(&self, start: usize, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        self.search(start, REACH, is_wanted)
    }

    fn search(&self, start: usize, reach: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        self.units(Span::new(start, self.text.len()))
            .take(reach)
            .take_while(|&at| self.byte(at) != Some(b'}') && !self.is_blank_line(at))
            .find(|&at| wanted(at))
    }

    /// Whether a line starts at `at` and has nothing on it.
    pub fn is_blank_line(&self, at: usize) -> bool {
        at > 0 && self.byte(at - 1) == Some(b'\n') && self.byte(self.spaces_end(at)) == Some(b'\n')
    }

    /// Past the blanks on this line.
    pub fn spaces_end(&self, at: usize) -> usize {
        self.run_end(at, |byte| byte != b'\n' && is_blank(byte))
    }

    /// Past the blanks and comments that TeX skips on its way to an argument.
    pub fn skipped_end(&self, mut at: usize) -> usize {
        while !self.is_blank_line(at) && self.byte(at).is_some_and(|b| is_blank(b) || b == b'%') {
            at = self.token_end(at);
        }
        at
    }

    /// What stands in each pair of braces of a span, such as the keys of a citation.
    pub fn arguments(&self, span: Span) -> impl Iterator<Item = Span> {
        self.units(span).filter_map(|at| {
            let end = self.group_end(at)?;
            Some(Span::new(at + 1, end - 1))
        })
    }

    /// A span without its comments, and with one space for each run of blanks.
    pub fn uncommented(&self, span: Span) -> String {
        let mut out = String::new();
        let mut follows_comment = false;
        for at in self.tokens(span) {
            let token = &self.text[at..self.token_end(at).min(span.end())];
            if token.starts_with('%') {
                follows_comment = true;
                // The comment may have been all that kept a command from the letters after it.
                if out.ends_with(|c: char| c.is_ascii_alphabetic()) && ends_in_command(&out) {
                    out.push(' ');
                }
            } else if !token.bytes().all(is_blank) {
                follows_comment = false;
                out += token;
            } else if !follows_comment && !out.ends_with(' ') {
                out.push(' ');
            }
        }
        out
    }
}

/// Whether a text ends in a control word, after which TeX skips blanks.
pub fn ends_in_command(text: &str) -> bool {
    let before = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    before.len() < text.len() && before.ends_with('\\')
}
