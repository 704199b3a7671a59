//! What the well-known LaTeX commands and environments are for.

use crate::tree::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Begin,
    End,
    Heading(u8),
    /// Takes running text.
    Text(Kind),
    /// Takes a label, a key or an address.
    Target,
    /// Takes the name of something that is not linked to.
    Value,
    Verb,
    /// Makes line ends or spaces count from here on.
    KeepsBlanks,
    /// May take a table of data, with a row on each line.
    Plot,
    Item,
    /// Stands between the rows of a table.
    Rule,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Environment {
    Document,
    Math,
    /// Holds text that is not read as LaTeX.
    Raw(Kind),
    /// Changes the font, and starts no paragraph.
    Font,
    Of(Kind),
    Unknown,
}

pub fn command(name: &str) -> Command {
    match name {
        "begin" => Command::Begin,
        "end" => Command::End,
        "part" => Command::Heading(1),
        "chapter" => Command::Heading(2),
        "section" => Command::Heading(3),
        "subsection" => Command::Heading(4),
        "subsubsection" => Command::Heading(5),
        "paragraph" => Command::Heading(6),
        "subparagraph" => Command::Heading(7),
        "emph" | "textit" | "textsl" => Command::Text(Kind::Emphasis),
        "textbf" => Command::Text(Kind::Strong),
        "footnote" | "footnotetext" | "caption" | "texttt" | "textsc" | "textsf" | "textrm"
        | "textup" | "textnormal" | "underline" | "mbox" | "title" | "author" | "thanks"
        | "marginpar" | "enquote" => Command::Text(Kind::Inline),
        "label" | "ref" | "eqref" | "pageref" | "autoref" | "cref" | "Cref" | "nameref" | "url"
        | "href" | "input" | "include" | "includegraphics" | "bibliography" | "nocite"
        | "parencite" | "textcite" | "autocite" => Command::Target,
        _ if name.starts_with("cite") => Command::Target,
        "usepackage" | "documentclass" | "bibliographystyle" | "index" => Command::Value,
        "verb" | "Verb" | "lstinline" | "SaveVerb" | "mintinline" | "mint" | "directlua" | "py"
        | "pyc" | "Sexpr" => Command::Verb,
        "addplot" | "pgfplotstableread" | "pgfplotstabletypeset" => Command::Plot,
        "obeylines" | "obeyspaces" | "obeycr" => Command::KeepsBlanks,
        "item" | "bibitem" => Command::Item,
        "hline" | "cline" | "toprule" | "midrule" | "bottomrule" | "cmidrule" | "addlinespace"
        | "noalign" | "endhead" | "endfirsthead" | "endfoot" | "endlastfoot" => Command::Rule,
        _ => Command::Unknown,
    }
}

pub fn is_numbered_list(environment: &str) -> bool {
    matches!(
        environment.trim_end_matches('*'),
        "enumerate" | "compactenum"
    )
}

pub fn environment(name: &str) -> Environment {
    match name.trim_end_matches('*') {
        "document" => Environment::Document,
        "equation" | "align" | "alignat" | "flalign" | "gather" | "multline" | "eqnarray"
        | "displaymath" | "math" | "mathpar" | "IEEEeqnarray" | "dmath" => Environment::Math,
        "lstlisting" | "minted" | "alltt" | "filecontents" | "tcblisting" | "markdown"
        | "Sinput" | "Soutput" => Environment::Raw(Kind::Code),
        "comment" => Environment::Raw(Kind::Comment),
        "itemize" | "enumerate" | "description" | "thebibliography" | "compactitem"
        | "compactenum" => Environment::Of(Kind::List),
        "tabular" | "tabularx" | "tabulary" | "longtable" => Environment::Of(Kind::Table),
        "quote" | "quotation" | "verse" => Environment::Of(Kind::Quote),
        "em" | "bfseries" | "itshape" | "slshape" | "scshape" | "ttfamily" | "sffamily"
        | "rmfamily" | "tiny" | "scriptsize" | "footnotesize" | "small" | "large" | "Large"
        | "otherlanguage" => Environment::Font,
        "abstract" | "center" | "flushleft" | "flushright" | "figure" | "table" | "frame"
        | "proof" | "theorem" | "lemma" | "corollary" | "proposition" | "definition" | "remark"
        | "example" | "exercise" | "thm" | "lem" | "cor" | "prop" | "defn" | "rmk"
        | "titlepage" | "subequations" | "multicols" => Environment::Of(Kind::Block),
        "circuitikz" | "axis" | "scope" | "forest" | "tikzpicture" | "tikzcd" | "picture"
        | "pspicture" | "array" | "algorithmic" | "tabbing" => Environment::Of(Kind::Group),
        // A package or a class may define any of these, and the name is all that tells.
        name if name.contains("erbatim") || is_named_for_code(name) => Environment::Raw(Kind::Code),
        _ => Environment::Unknown,
    }
}

/// Whether the argument of a command in a formula is math too. That of any other may be text.
pub fn takes_math(command: &str) -> bool {
    command.starts_with("math") && command != "mathchoice"
        || matches!(
            command,
            "frac"
                | "dfrac"
                | "tfrac"
                | "cfrac"
                | "binom"
                | "sqrt"
                | "hat"
                | "widehat"
                | "tilde"
                | "widetilde"
                | "bar"
                | "vec"
                | "dot"
                | "ddot"
                | "overline"
                | "underline"
                | "overbrace"
                | "underbrace"
                | "overset"
                | "underset"
                | "stackrel"
                | "substack"
                | "boldsymbol"
                | "bm"
                | "boxed"
                | "pmod"
                | "operatorname"
                | "phantom"
        )
}

/// `code`, `codeblock` and `pythoncode` are, and `pseudocode` is written in LaTeX.
fn is_named_for_code(name: &str) -> bool {
    name.starts_with("code") || name.ends_with("code") && name != "pseudocode"
}
