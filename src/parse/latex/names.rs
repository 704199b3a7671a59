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
    Of(Kind),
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
        "verb" | "lstinline" => Command::Verb,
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
        | "displaymath" | "math" | "mathpar" => Environment::Math,
        "verbatim" | "Verbatim" | "lstlisting" | "minted" | "alltt" | "filecontents" => {
            Environment::Raw(Kind::Code)
        }
        "comment" => Environment::Raw(Kind::Comment),
        "itemize" | "enumerate" | "description" | "thebibliography" | "compactitem"
        | "compactenum" => Environment::Of(Kind::List),
        "tabular" | "tabularx" | "tabulary" | "longtable" => Environment::Of(Kind::Table),
        "quote" | "quotation" | "verse" => Environment::Of(Kind::Quote),
        "tikzpicture" | "tikzcd" | "picture" | "pspicture" | "array" | "algorithmic"
        | "tabbing" => Environment::Of(Kind::Group),
        _ => Environment::Of(Kind::Block),
    }
}
