//! Learns from a document's own definitions which arguments are text, and what a command may do.
//! No macro is expanded.

use super::super::pieces::{Block, Effect, Holder, Inline, Macro, Role};
use super::super::vocabulary::{self, Meaning, is_among};
use super::{Scanner, arguments};
use crate::span::Span;

/// How many tokens the code between `\makeatletter` and `\makeatother` may have.
pub const LONGEST_CODE: usize = 4000;

/// Commands that change what follows them, or that only work in some places.
const FAR_REACHING: &str = "\\ newpage clearpage marginpar todo gls Gls glspl ac vspace vskip \
    centering footnotemark setcounter addtocounter multirow cellcolor tag intertext";

impl<'t> Scanner<'t> {
    /// Learns the definition at `at`, and returns its end. It adds no piece.
    pub(super) fn definition(&mut self, at: usize, limit: usize) -> usize {
        let source = self.source();
        let definer = source.command_name(at);
        let name_end = source.token_end(at).min(limit);
        let after =
            |at: usize, signature: &str| arguments::by_signature(source, at, signature, limit).end;
        let head = after(name_end, "m");
        let name = self.text[name_end..head].trim_matches(|c| "*{}\\ \n".contains(c));
        let (body_start, end) = match definer {
            "let" => {
                let sign = source.run_end(head, |byte| byte == b' ' || byte == b'=');
                (sign, after(sign.min(limit), "m"))
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let brace = source.find(head, |at| source.byte(at) == Some(b'{'));
                let brace = brace.unwrap_or(head).min(limit);
                (brace, after(brace, "m"))
            }
            "newtheorem" => (head, after(head, "omo")),
            "newenvironment" | "renewenvironment" => (after(head, "oo"), after(head, "oomm")),
            _ if definer.ends_with("DocumentCommand") => (after(head, "m"), after(head, "mm")),
            _ => (after(head, "oo"), after(head, "oom")),
        };
        let parameters = &self.text[head..body_start.min(end)];
        let body = Span::new(source.skipped_end(body_start).min(end), end);
        self.learn(definer, name, parameters, body);
        end
    }

    fn learn(&mut self, definer: &str, name: &'t str, parameters: &str, body: Span) {
        match definer {
            "newtheorem" => {
                let theorem = Meaning::Piece(Role::Open(Holder::Environment), "l");
                self.environments.insert(name, theorem);
            }
            "newenvironment" | "renewenvironment" => self.learn_environment(name, parameters, body),
            "newcolumntype" => self.learn_column_type(name, body),
            _ => match signature(definer, parameters) {
                Some(signature) if definer != "let" => self.learn_command(name, &signature, body),
                _ => {
                    let unknown = Macro {
                        signature: String::new(),
                        effect: Effect::Unknown,
                        delimiter: delimiter(definer, parameters).to_owned(),
                    };
                    self.version.macros.insert(name, unknown);
                }
            },
        }
    }

    /// An environment that begins a list, a formula or a picture is one itself.
    fn learn_environment(&mut self, name: &'t str, parameters: &str, body: Span) {
        let source = self.source();
        let begin_code = Span::new(body.start(), source.unit_end(body.start()).min(body.end()));
        let begun = source.tokens(begin_code).filter_map(|at| {
            let name = match source.environment_name(at) {
                Some(_) if source.closer(at).is_some() => return None,
                Some(name) => name.of(self.text),
                None if source.command_name(at) == "[" => "displaymath",
                None => source.command_name(at),
            };
            vocabulary::environment(name).or(self.environments.get(name).copied())
        });
        let role = match begun.last() {
            Some(Meaning::Piece(Role::Open(Holder::List), _)) => Role::Open(Holder::List),
            Some(Meaning::Piece(Role::Open(Holder::Table) | Role::Block(_), _)) => {
                Role::Block(Block::Environment)
            }
            _ => return,
        };
        let letters = signature("newenvironment", parameters).unwrap_or_default();
        let all = if letters.starts_with('o') {
            "ommmmmmmm"
        } else {
            "mmmmmmmmm"
        };
        let meaning = Meaning::Piece(role, &all[..letters.len()]);
        self.environments.insert(name, meaning);
    }

    fn learn_command(&mut self, name: &'t str, signature: &str, mut body: Span) {
        if self.source().group_end(body.start()) == Some(body.end()) {
            body = arguments::inside(body);
        }
        let effect = self.effect(body);
        let texts = self.parameters_in_text(body);
        let letters = signature.chars().zip(1..).map(|(letter, number)| {
            let parameter = format!("#{number}");
            let uses = body.of(self.text).matches(&parameter).count();
            let in_text = texts.iter().filter(|&&text| text == parameter).count();
            let is_text = letter == 'm' && uses > 0 && uses == in_text;
            if is_text { 't' } else { letter }
        });
        let signature = letters.collect();
        self.version.macros.insert(
            name,
            Macro {
                signature,
                effect,
                delimiter: String::new(),
            },
        );
    }

    /// The parameters that stand in the running text of a body, once for each use.
    fn parameters_in_text(&mut self, body: Span) -> Vec<&'t str> {
        let source = self.source();
        let is_code = |at: usize| {
            let name = source.command_name(at);
            let is_math = name.starts_with("math") || is_among(name, "frac left sqrt");
            is_math
                || vocabulary::is_conditional(name)
                || matches!(source.byte(at), Some(b'^' | b'_'))
        };
        if !body.of(self.text).contains('#') || source.tokens(body).any(is_code) {
            return Vec::new();
        }
        let (first, is_spaced) = (self.version.pieces.len(), self.is_spaced);
        self.push(Role::Silent, body.start(), body.start());
        self.held_text(body);
        let pieces = self.version.pieces.split_off(first);
        for (index, _) in (first..).zip(&pieces) {
            self.version.tables.remove(&index);
        }
        self.is_spaced = is_spaced;
        let words = pieces.iter().filter(|piece| piece.role == Role::Word);
        words.map(|piece| piece.span.of(self.text)).collect()
    }

    fn effect(&self, body: Span) -> Effect {
        let source = self.source();
        let body = body.trimmed(self.text);
        if body.is_empty() {
            return Effect::Nothing;
        }
        if let Some(effect) = self.end_of_display(body) {
            return effect;
        }
        if source.units(body).any(|at| source.byte(at) == Some(b'&')) {
            return Effect::Unknown;
        }
        let mut effect = Effect::Prints;
        for at in source.tokens(body) {
            match self.effect_of_command(at) {
                Effect::Prints | Effect::Nothing => {}
                keyed @ (Effect::Refers | Effect::Cites) => effect = keyed,
                _ => return Effect::Unknown,
            }
        }
        let first = vocabulary::command(source.command_name(body.start()));
        match first {
            Some(Meaning::Piece(Role::Silent, signature)) => {
                let start = source.token_end(body.start());
                let end = arguments::by_signature(source, start, signature, body.end()).end;
                if end == body.end() {
                    Effect::Nothing
                } else {
                    effect
                }
            }
            // A declaration outside braces holds for the text after the macro.
            Some(Meaning::Piece(Role::Layout, "")) => Effect::Unknown,
            _ => effect,
        }
    }

    /// What a body does that is only `\begin{equation}`, or only its `\end`.
    fn end_of_display(&self, body: Span) -> Option<Effect> {
        let source = self.source();
        let is_display = match source.environment_name(body.start()) {
            Some(name) => {
                let meaning = vocabulary::environment(name.of(self.text));
                matches!(
                    meaning,
                    Some(Meaning::Piece(Role::Block(Block::Formula), _))
                ) && source.closer(body.start()).is_none()
            }
            None => matches!(body.of(self.text), "\\[" | "\\]"),
        };
        match source.command_name(body.start()) {
            _ if !is_display => None,
            "begin" | "[" => Some(Effect::OpensDisplay),
            _ => Some(Effect::ClosesDisplay),
        }
    }

    fn effect_of_command(&self, at: usize) -> Effect {
        let name = self.source().command_name(at);
        if let Some(defined) = self.version.macros.get(name) {
            return defined.effect;
        }
        if let Some(environment) = self.source().environment_name(at) {
            let is_inner = vocabulary::is_inner_math(environment.of(self.text));
            return if is_inner {
                Effect::Prints
            } else {
                Effect::Unknown
            };
        }
        let Some(Meaning::Piece(role, _)) = vocabulary::command(name) else {
            return if name == "[" {
                Effect::Unknown
            } else {
                Effect::Prints
            };
        };
        match role {
            _ if is_among(name, FAR_REACHING) => Effect::Unknown,
            Role::Inline(Inline::Reference) => Effect::Refers,
            Role::Inline(Inline::Citation) => Effect::Cites,
            Role::Open(Holder::Font | Holder::Argument | Holder::Box) => Effect::Prints,
            Role::Word | Role::Inline(_) | Role::Layout | Role::Silent => Effect::Prints,
            _ => Effect::Unknown,
        }
    }
}

/// The signature that a definition's parameters give, unless they are delimited or unusual.
fn signature(definer: &str, parameters: &str) -> Option<String> {
    let parameters = parameters.trim_ascii();
    if definer.ends_with("DocumentCommand") {
        let letters = parameters.trim_matches(['{', '}']).replace(' ', "");
        return letters
            .chars()
            .all(|c| c == 'm' || c == 'o')
            .then_some(letters);
    }
    if definer.ends_with("def") {
        let count = parameters.matches('#').count();
        return (parameters.len() == 2 * count).then(|| "m".repeat(count));
    }
    let Some(counted) = parameters.strip_prefix('[') else {
        return Some(String::new());
    };
    let (count, default) = counted.split_once(']')?;
    let count = count.trim().parse().ok().filter(|&count| count <= 9)?;
    let letters = "m".repeat(count);
    Some(if default.contains('[') {
        letters.replacen('m', "o", 1)
    } else {
        letters
    })
}

/// What follows the last parameter of a `\def`.
fn delimiter<'p>(definer: &str, parameters: &'p str) -> &'p str {
    match parameters.rsplit_once('#') {
        Some((_, last)) if definer.ends_with("def") => last.get(1..).unwrap_or_default(),
        _ => "",
    }
}
