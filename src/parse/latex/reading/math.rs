//! Rewrites a LaTeX formula in the part of TeX that math-core knows. Nothing in it is numbered.

use math_core::{LatexToMathML, MathDisplay};

use super::cursor::{Cursor, Ends};
use super::macros::append;
use super::{DEEPEST, plain, references, signatures, symbols};
use crate::span::Span;

/// The formula `tex`, which stood in the unstarred `environment` or in none.
pub fn translate(tex: &str, environment: &str) -> String {
    let ends = Ends::of_text(tex);
    let mut cursor = Cursor::new(tex, &ends);
    if matches!(environment, "alignat" | "IEEEeqnarray") {
        cursor.pass("om");
    }
    let mut writer = Writer::default();
    writer.math(cursor);
    let body = writer.out.trim().trim_end_matches("\\\\");
    match environment {
        "eqnarray" | "IEEEeqnarray" => format!("\\begin{{darray}}{{rcl}}{body}\\end{{darray}}"),
        _ if writer.has_columns => format!("\\begin{{align*}}{body}\\end{{align*}}"),
        _ if writer.has_rows => format!("\\begin{{gather*}}{body}\\end{{gather*}}"),
        _ => body.to_owned(),
    }
}

#[derive(Default)]
struct Writer {
    out: String,
    depth: usize,
    /// Whether there is a `&`, or a `\\`, outside all groups and environments.
    has_columns: bool,
    has_rows: bool,
    /// Whether a `&` or `\\` here can part cells. Within a group it cannot.
    in_group: bool,
}

/// A switch such as `\displaystyle` ends with its cell in TeX. math-core carries it into the next
/// one and panics, unless braces end it.
#[derive(Default)]
struct Cell {
    is_braced: bool,
    /// How many `\left` are open. A brace that opened within one could not close after it.
    fences: usize,
}

impl Cell {
    /// The brace, if any, to write before what the cursor has next.
    fn brace_before(&mut self, cursor: Cursor) -> &'static str {
        let name = cursor.peek_command().unwrap_or_default();
        let ends_cell = matches!(name, "\\" | "cr") || cursor.remaining().starts_with('&');
        let is_switch = name.ends_with("style")
            || name.ends_with("size")
            || matches!(name, "rm" | "bf" | "it" | "sf" | "tt" | "cal");
        match name {
            "left" => self.fences += 1,
            "right" => self.fences = self.fences.saturating_sub(1),
            _ if ends_cell && std::mem::take(&mut self.is_braced) => return "}",
            _ if is_switch && !self.is_braced && self.fences == 0 => {
                self.is_braced = true;
                return "{";
            }
            _ => {}
        }
        ""
    }
}

impl Writer {
    fn math(&mut self, mut cursor: Cursor) {
        if self.depth >= DEEPEST {
            return self.push(cursor.remaining());
        }
        self.depth += 1;
        let mut cell = Cell::default();
        while !cursor.is_done() {
            if !self.in_group {
                self.push(cell.brace_before(cursor));
            }
            if let Some(group) = cursor.group() {
                self.wrapped("{", cursor.over(group), "}");
            } else if cursor.peek_command().is_some() {
                self.command(&mut cursor);
            } else {
                match cursor.character() {
                    "%" => cursor.skip_line(),
                    "$" => {}
                    "&" if self.in_group => {}
                    "&" => {
                        self.has_columns |= self.depth == 1;
                        self.push("&");
                    }
                    " " | "\t" | "\n" | "\r" if self.out.ends_with(' ') => {}
                    "\t" | "\n" | "\r" => self.push(" "),
                    other => self.push(other),
                }
            }
        }
        self.push(if cell.is_braced { "}" } else { "" });
        self.depth -= 1;
    }

    fn wrapped(&mut self, opener: &str, content: Cursor, closer: &str) {
        let outer = std::mem::replace(&mut self.in_group, !opener.starts_with("\\begin"));
        self.push(opener);
        self.math(content);
        self.push(closer);
        self.in_group = outer;
    }

    /// Writes the next argument between an opener and a closer.
    fn argument(&mut self, opener: &str, cursor: &mut Cursor, closer: &str) {
        let argument = cursor.argument().unwrap_or(Span::at(cursor.at));
        self.wrapped(opener, cursor.over(argument), closer);
    }

    fn command(&mut self, cursor: &mut Cursor) {
        let start = cursor.at;
        let name = cursor.command();
        if let Some(signature) = dropped(name) {
            if !signature.is_empty() {
                cursor.eat("*");
            }
            return cursor.pass(signature);
        }
        match name {
            "begin" => self.environment(start, cursor),
            "\\" | "cr" => self.row_end(cursor),
            "tag" => {
                cursor.eat("*");
                self.push("\\qquad(");
                self.text_argument("text", cursor);
                self.push(")");
            }
            "intertext" | "shortintertext" => {
                self.text_argument("text", cursor);
                self.push("\\\\");
            }
            "text" | "mbox" | "hbox" | "textrm" | "textnormal" | "textup" | "fbox" | "textsc" => {
                self.text_argument("text", cursor);
            }
            "textit" | "textbf" | "texttt" | "textsf" | "emph" => self.text_argument(name, cursor),
            "parbox" | "makebox" => {
                cursor.pass(signatures::before_text(name).unwrap_or_default());
                self.text_argument("text", cursor);
            }
            "substack" => self.argument("\\begin{subarray}{c}", cursor, "\\end{subarray}"),
            // The rules of mathpartir.
            "inferrule" => {
                cursor.eat("*");
                cursor.option();
                self.argument("\\dfrac{", cursor, "}");
                self.argument("{", cursor, "}");
            }
            "textcolor" | "raisebox" | "scalebox" | "multicolumn" => {
                cursor.pass(signatures::before_text(name).unwrap_or_default());
            }
            "hspace" | "hskip" => {
                cursor.eat("*");
                cursor.pass(if name == "hskip" { "d" } else { "m" });
                self.push("\\;");
            }
            _ if references::is_reference(name) => {
                let labels = cursor.argument().map_or("", |span| cursor.text_of(span));
                self.words("text", &references::reference_name(name, labels));
            }
            _ if cursor.remaining().starts_with('{') && is_unknown(synonym(name)) => {
                self.call(name, cursor);
            }
            _ => self.push(&format!("\\{}", synonym(name))),
        }
    }

    /// Writes a macro from another file as a function, so that its arguments do not run together.
    fn call(&mut self, name: &str, cursor: &mut Cursor) {
        self.push(&format!("{{\\{name}"));
        let mut opener = "({";
        while let Some(argument) = cursor.group() {
            if !argument.is_empty() {
                self.wrapped(opener, cursor.over(argument), "}");
                opener = ",{";
            }
        }
        self.push(if opener == ",{" { ")}" } else { "}" });
    }

    fn row_end(&mut self, cursor: &mut Cursor) {
        cursor.eat("*");
        cursor.between("[", "]");
        self.has_rows |= self.depth == 1;
        self.push(if self.in_group { "\\quad " } else { "\\\\ " });
    }

    fn environment(&mut self, start: usize, cursor: &mut Cursor) {
        let name = cursor
            .environment_name()
            .unwrap_or_default()
            .trim_end_matches('*');
        let body = cursor.body(start);
        let mut body = cursor.over(body);
        let mut columns = String::new();
        let name = match name {
            "array" | "tabular" | "subarray" => {
                body.option();
                let specification = body.argument().unwrap_or(Span::at(body.at));
                columns = format!("{{{}}}", simple_columns(body.over(specification)));
                if name == "tabular" { "array" } else { name }
            }
            "split" | "aligned" | "alignedat" | "gathered" | "multlined" => {
                _ = body.eat("[t]") || body.eat("[b]") || body.eat("[c]");
                body.pass(if name == "alignedat" { "m" } else { "" });
                if matches!(name, "gathered" | "multlined") {
                    "gathered"
                } else {
                    "aligned"
                }
            }
            "smallmatrix" => "matrix",
            "psmallmatrix" => "pmatrix",
            "bsmallmatrix" => "bmatrix",
            _ => name,
        };
        self.wrapped(
            &format!("\\begin{{{name}}}{columns}"),
            body,
            &format!("\\end{{{name}}}"),
        );
    }

    /// Writes an argument that is text. math-core takes no math within text, so the two alternate.
    fn text_argument(&mut self, font: &str, cursor: &mut Cursor) {
        let Some(argument) = cursor.argument() else {
            return;
        };
        self.push("{");
        self.text(font, cursor.over(argument));
        self.push("}");
    }

    fn text(&mut self, font: &str, mut cursor: Cursor) {
        if self.depth >= DEEPEST {
            return self.push(cursor.remaining());
        }
        self.depth += 1;
        let mut from = cursor.at;
        while !cursor.is_done() {
            let before = cursor.text_of(Span::new(from, cursor.at));
            let name = cursor.peek_command().unwrap_or_default();
            let is_text = symbols::symbol(name).is_some() || symbols::accent(name).is_some();
            if let Some(math) = cursor
                .between("$", "$")
                .or_else(|| cursor.between("\\(", "\\)"))
            {
                self.words(font, &plain::text(before));
                self.wrapped("{", cursor.over(math), "}");
            } else if let Some(group) = cursor.group() {
                self.words(font, &plain::text(before));
                self.text(font, cursor.over(group));
            } else if name == "ensuremath" || references::is_reference(name) {
                self.words(font, &plain::text(before));
                self.command(&mut cursor);
                if name == "ensuremath" {
                    self.argument("{", &mut cursor, "}");
                }
            } else {
                cursor.skip();
                if is_text {
                    cursor.group();
                } else if let Some(signature) = dropped(name).or(signatures::before_text(name)) {
                    cursor.pass(signature);
                } else if !name.is_empty() && cursor.remaining().starts_with('{') {
                    self.words(font, &plain::text(before));
                    from = cursor.at;
                }
                continue;
            }
            from = cursor.at;
        }
        self.words(
            font,
            &plain::text(cursor.text_of(Span::new(from, cursor.at))),
        );
        self.depth -= 1;
    }

    fn words(&mut self, font: &str, words: &str) {
        if words.is_empty() {
            return;
        }
        self.out.extend(["\\", font, "{"]);
        for character in words.chars() {
            match character {
                '{' | '}' | '%' | '&' | '#' | '_' | '$' => self.out.extend(['\\', character]),
                '\\' => self.out += "\\textbackslash ",
                '^' => self.out += "\\textasciicircum ",
                '\n' | '\r' | '\t' => self.out.push(' '),
                _ => self.out.push(character),
            }
        }
        self.out.push('}');
    }

    fn push(&mut self, tex: &str) {
        append(&mut self.out, tex);
    }
}

/// The arguments that go with a command that changes nothing a reader would miss.
fn dropped(name: &str) -> Option<&'static str> {
    match name {
        "nonumber" | "notag" | "ensuremath" | "vcenter" | "smash" | "mathclap" | "mathllap"
        | "mathrlap" | "lefteqn" | "shoveleft" | "shoveright" | "hfill" | "hfil" => Some(""),
        "label" | "index" => Some("m"),
        "displaybreak" | "MoveEqLeft" => Some("o"),
        "def" => Some("mm"),
        "!" | "hline" | "phantom" | "hphantom" | "vphantom" | "sf" => None,
        _ => signatures::silent(name),
    }
}

/// Whether math-core lacks a command. It has no list to ask, and tells only by this error.
fn is_unknown(name: &str) -> bool {
    let tex = format!("\\{name}");
    let result = LatexToMathML::default().convert_with_local_state(&tex, MathDisplay::Inline);
    result.is_err_and(|error| error.to_string().contains("Unknown command"))
}

/// The name that math-core has for a command.
fn synonym(name: &str) -> &str {
    match name {
        "dotsc" | "dotso" | "mathellipsis" => "dots",
        "dotsb" | "dotsm" | "dotsi" => "cdots",
        "mathds" | "mathbbm" => "mathbb",
        "pmb" => "boldsymbol",
        "mathnormal" => "mathit",
        "widetilde" => "tilde",
        "and" => "qquad",
        "\n" | "\r" | "\t" | "" => " ",
        _ => name,
    }
}

/// The alignment and the rules of an array's columns, without what is put between them.
fn simple_columns(mut specification: Cursor) -> String {
    /// Columns that a repetition stands for are centred, and there are hardly more than these.
    const SPARE: &str = "cccccccccccc";
    let mut columns = String::new();
    while !specification.is_done() {
        match specification.remaining().as_bytes()[0] {
            sign @ (b'l' | b'c' | b'r' | b'|') => columns.push(char::from(sign)),
            b'p' | b'm' | b'b' => columns.push('l'),
            b'*' => columns += SPARE,
            _ => {}
        }
        specification.skip();
    }
    if columns.is_empty() {
        SPARE.to_owned()
    } else {
        columns
    }
}
