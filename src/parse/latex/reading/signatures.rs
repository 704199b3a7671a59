//! What the well-known commands and environments print, and which arguments they take. The
//! signatures are those of [`Cursor::pass`](super::cursor::Cursor::pass).

use crate::reading::Style;

/// The arguments of a command that prints nothing.
pub fn silent(name: &str) -> Option<&'static str> {
    Some(match name {
        "centering"
        | "raggedright"
        | "raggedleft"
        | "noindent"
        | "indent"
        | "maketitle"
        | "titlepage"
        | "appendix"
        | "frontmatter"
        | "mainmatter"
        | "backmatter"
        | "protect"
        | "relax"
        | "xspace"
        | "ignorespaces"
        | "unskip"
        | "leavevmode"
        | "makeatletter"
        | "makeatother"
        | "tiny"
        | "scriptsize"
        | "footnotesize"
        | "small"
        | "normalsize"
        | "large"
        | "Large"
        | "LARGE"
        | "huge"
        | "Huge"
        | "sf"
        | "sffamily"
        | "selectfont"
        | "smallskip"
        | "medskip"
        | "bigskip"
        | "vfill"
        | "vfil"
        | "newpage"
        | "clearpage"
        | "cleardoublepage"
        | "nobreak"
        | "allowbreak"
        | "sloppy"
        | "fussy"
        | "qedhere"
        | "phantomsection"
        | "arraybackslash"
        | "strut"
        | "null"
        | "hline"
        | "pause"
        | "tightlist"
        | "begingroup"
        | "endgroup"
        | "bgroup"
        | "egroup"
        | "fi"
        | "else"
        | "iftrue"
        | "expandafter"
        | "global"
        | "long"
        | "onecolumn"
        | "FloatBarrier"
        | "makeindex"
        | "frenchspacing"
        | "boldmath"
        | "endhead"
        | "endfirsthead"
        | "endfoot"
        | "endlastfoot"
        | "endinput"
        | "singlespacing"
        | "onehalfspacing"
        | "doublespacing"
        | "IEEEpeerreviewmaketitle"
        | "obeylines"
        | "obeyspaces"
        | "-"
        | "/"
        | "@"
        | "!" => "",
        "pagebreak" | "nopagebreak" | "nolinebreak" | "toprule" | "midrule" | "bottomrule"
        | "addlinespace" | "allowdisplaybreaks" | "hdashline" | "footnotemark" => "o",
        "vspace" | "pagestyle" | "thispagestyle" | "pagenumbering" | "bibliographystyle"
        | "nocite" | "usepackage" | "RequirePackage" | "documentclass" | "usetikzlibrary"
        | "usetheme" | "usecolortheme" | "color" | "rowcolor" | "cellcolor" | "pagecolor"
        | "arrayrulecolor" | "hypersetup" | "lstset" | "tikzset" | "sisetup" | "pgfplotsset"
        | "captionsetup" | "geometry" | "setlist" | "stepcounter" | "refstepcounter"
        | "phantom" | "hphantom" | "vphantom" | "cline" | "hhline" | "noalign" | "markright"
        | "theoremstyle" | "selectlanguage" | "hyphenation" | "linespread" | "fontfamily"
        | "enlargethispage" | "addbibresource" | "newlength" | "newif" | "includeonly"
        | "typeout" | "message" | "glossary" | "column" | "setstretch" | "urlstyle"
        | "chaptermark" | "sectionmark" => "om",
        "newcounter" => "mo",
        "setlength" | "addtolength" | "settowidth" | "setcounter" | "addtocounter" | "markboth"
        | "numberwithin" | "fontsize" | "addtocontents" | "rule" | "colorlet" | "pdfbookmark"
        | "nomenclature" | "setbeamercolor" | "setbeamerfont" | "lstdefinestyle" => "omm",
        "addcontentsline" | "definecolor" | "specialrule" | "rowcolors" | "crefname"
        | "Crefname" => "ommm",
        "cmidrule" => "opm",
        "vskip" | "kern" | "penalty" | "looseness" => "d",
        _ => return None,
    })
}

/// The arguments that a command takes before the one that it prints as it is.
pub fn before_text(name: &str) -> Option<&'static str> {
    Some(match name {
        "mbox" | "hbox" | "vbox" | "fbox" | "text" | "textrm" | "textsf" | "textup" | "textmd"
        | "textnormal" | "ensuretext" | "smash" | "MakeUppercase" | "MakeLowercase" => "",
        "makebox" | "framebox" | "shortstack" | "makecell" | "thead" | "hyperref" => "o",
        "textcolor" | "colorbox" | "parbox" | "rotatebox" | "foreignlanguage" | "hyperlink"
        | "hypertarget" | "adjustbox" => "om",
        "raisebox" | "scalebox" => "mo",
        "resizebox" | "fcolorbox" | "multicolumn" => "mm",
        "multirow" => "omomo",
        _ => return None,
    })
}

/// The style that a command gives its argument.
pub fn style(name: &str) -> Option<Style> {
    Some(match name {
        "emph" | "textit" | "textsl" => Style::Italic,
        "textbf" | "alert" => Style::Bold,
        "texttt" => Style::Code,
        "textsc" => Style::SmallCapitals,
        "underline" | "uline" | "ul" => Style::Underlined,
        "sout" | "st" => Style::Struck,
        "textsuperscript" | "inst" => Style::Raised,
        "textsubscript" => Style::Lowered,
        _ => return None,
    })
}

/// The style that a declaration gives the rest of its group.
pub fn declared_style(name: &str) -> Option<Style> {
    Some(match name {
        "em" | "it" | "itshape" | "sl" | "slshape" => Style::Italic,
        "bf" | "bfseries" => Style::Bold,
        "tt" | "ttfamily" => Style::Code,
        "sc" | "scshape" => Style::SmallCapitals,
        _ => return None,
    })
}

/// The word that announces a theorem or the like, by the name that authors usually give it.
pub fn theorem(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "abstract" => "Abstract",
        "theorem" | "thm" | "theo" => "Theorem",
        "lemma" | "lem" => "Lemma",
        "corollary" | "cor" | "coro" => "Corollary",
        "proposition" | "prop" => "Proposition",
        "definition" | "defn" | "defi" | "dfn" | "def" => "Definition",
        "remark" | "rmk" | "rem" => "Remark",
        "example" | "eg" | "exmp" => "Example",
        "exercise" | "ex" | "exer" => "Exercise",
        "conjecture" | "conj" => "Conjecture",
        "proof" | "pf" | "ieeeproof" => "Proof",
        "axiom" => "Axiom",
        "claim" => "Claim",
        "fact" => "Fact",
        "note" => "Note",
        "notation" => "Notation",
        "problem" => "Problem",
        "question" => "Question",
        "solution" => "Solution",
        "assumption" => "Assumption",
        "observation" => "Observation",
        "warning" => "Warning",
        "keywords" | "keyword" | "ieeekeywords" => "Keywords",
        "acknowledgments" | "acknowledgements" | "acks" => "Acknowledgments",
        _ => return None,
    })
}

/// The arguments of an environment that only lays out its content.
pub fn layout(name: &str) -> Option<&'static str> {
    Some(match name {
        "document" | "center" | "flushleft" | "flushright" | "titlepage" | "subequations" => "",
        "minipage" | "column" | "spacing" | "otherlanguage" | "adjustbox" | "multicols"
        | "varwidth" => "om",
        "adjustwidth" => "mm",
        _ => return None,
    })
}

/// The arguments of a floating figure or table.
pub fn float(name: &str) -> Option<&'static str> {
    Some(match name {
        "figure" | "table" | "sidewaysfigure" | "sidewaystable" | "marginfigure" | "algorithm"
        | "listing" => "o",
        "subfigure" | "subtable" => "om",
        "wrapfigure" | "wraptable" => "omom",
        _ => return None,
    })
}

/// The arguments of a table, which end with its columns.
pub fn table(name: &str) -> Option<&'static str> {
    Some(match name {
        "tabular" | "longtable" | "supertabular" | "xtabular" | "tblr" | "longtblr" | "tabu"
        | "NiceTabular" => "om",
        "tabular*" | "tabularx" | "tabulary" | "xltabular" => "mom",
        _ => return None,
    })
}

pub fn is_drawing(name: &str) -> bool {
    matches!(
        name,
        "tikzpicture" | "tikzcd" | "circuitikz" | "picture" | "pspicture" | "forest" | "xy"
    )
}

/// Authors name their own displays after the standard ones, as in `narrowmultline`.
pub fn is_display(name: &str) -> bool {
    name != "subequations"
        && ["equation", "multline", "eqnarray", "mathpar"]
            .iter()
            .any(|standard| name.contains(standard))
}
