//! What well-known commands and environments print, and which of their arguments are text.
//!
//! A signature has a letter for each argument: `m` is mandatory, `o` is in brackets and `p` in
//! parentheses, and none of these may be marked; `t` is mandatory text and `l` is text in brackets.
//! A star and beamer's `<…>` may follow any command.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::pieces::{Block, Holder, Inline, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// One piece. If the signature has text, this is the role of the piece that opens that.
    Piece(Role, &'static str),
    /// Takes numbers, lengths or registers without braces.
    Primitive(Role),
    /// Takes this many tokens as they are.
    Tokens(usize),
    /// Starts code that runs up to this command.
    Until(&'static str),
    Definition,
}

const fn piece(role: Role, signature: &'static str) -> Meaning {
    Meaning::Piece(role, signature)
}

const fn holds(holder: Holder, signature: &'static str) -> Meaning {
    Meaning::Piece(Role::Open(holder), signature)
}

const fn inline(kind: Inline, signature: &'static str) -> Meaning {
    Meaning::Piece(Role::Inline(kind), signature)
}

/// Declarations that LaTeX itself has, and that old text may therefore keep.
pub const FONT_DECLARATIONS: &str = "em itshape bfseries ttfamily scshape slshape sffamily \
    rmfamily upshape mdseries normalfont";

#[rustfmt::skip]
const COMMANDS: &[(Meaning, &str)] = &[
    (piece(Role::Word, ""), "% & $ # _ { } , ; : ! / - @ ss ae AE oe OE aa AA o O l L i j dh DH th \
        TH ng NG dj DJ S P dag ddag copyright pounds dots ldots TeX LaTeX LaTeXe today slash quad \
        qquad enspace thinspace nobreakspace textendash textemdash textbackslash textasciitilde \
        textasciicircum textbar textless textgreater textbullet textquoteleft textquoteright \
        textquotedblleft textquotedblright textquotesingle textquotedbl textregistered \
        texttrademark textcopyright textdegree texteuro textmu texttimes textpm textellipsis \
        textunderscore textperiodcentered textdagger textsection guillemotleft guillemotright"),
    (piece(Role::Word, "m"), "' ` ^ \" ~ = . c v u H r d b k t"),
    (piece(Role::Par, ""), "par"),
    (holds(Holder::Font, "t"), "emph textit textbf textsl texttt textsc textsf textrm textup \
        textmd textnormal textsuperscript textsubscript underline"),
    (holds(Holder::Argument, "t"), "mbox fbox text enquote centerline leftline rightline alert \
        structure only uncover visible framesubtitle natexlab bibnamefont bibfnamefont tnote \
        keywords opening closing Comment COMMENT"),
    (holds(Holder::Argument, "ot"), "frametitle hyperref makecell thead shortstack marginpar todo \
        subcaption"),
    (holds(Holder::Argument, "oot"), "makebox framebox"),
    (holds(Holder::Argument, "omt"), "textcolor colorbox href hyperlink foreignlanguage rotatebox \
        bibinfo bibfield"),
    (holds(Holder::Argument, "ommt"), "fcolorbox"),
    (holds(Holder::Argument, "moot"), "raisebox"),
    (holds(Holder::Argument, "omomot"), "multirow"),
    (holds(Holder::Argument, "tm"), "texorpdfstring"),
    (holds(Holder::Argument, "tt"), "epigraph"),
    (holds(Holder::Box, "mt"), "hypertarget adjustbox"),
    (holds(Holder::Box, "mot"), "scalebox"),
    (holds(Holder::Box, "mmt"), "resizebox"),
    (holds(Holder::Box, "ooomt"), "parbox"),
    (holds(Holder::Box, "oot"), "subfloat subfigure"),
    (holds(Holder::Box, "mtt"), "ifthenelse iftoggle IfFileExists"),
    (holds(Holder::Heading, "oot"), "part chapter section subsection subsubsection paragraph \
        subparagraph addchap addsec"),
    (holds(Holder::Caption, "ot"), "caption"),
    (holds(Holder::Caption, "mot"), "captionof"),
    (holds(Holder::Footnote, "ot"), "footnote footnotetext thanks endnote tablefootnote"),
    (holds(Holder::Cells, "mmt"), "multicolumn"),
    (holds(Holder::Title, "ot"), "title subtitle author date address curraddr institute \
        affil dedicatory"),
    (inline(Inline::Formula, "m"), "ensuremath"),
    (inline(Inline::Reference, "m"), "ref eqref pageref autoref cref Cref cpageref nameref vref \
        subref labelcref"),
    (inline(Inline::Reference, "mm"), "crefrange Crefrange"),
    (inline(Inline::Address, "m"), "url nolinkurl path doi"),
    (inline(Inline::Command, "om"), "num si unit ang ce gls Gls glspl Glspl ac acs acl acf acp \
        acrshort acrlong acrfull hl ul st so caps uline sout uwave MakeUppercase MakeLowercase \
        uppercase lowercase symbol arabic roman Roman alph Alph"),
    (inline(Inline::Command, "omom"), "SI qty numrange"),
    (inline(Inline::Command, "ommm"), "SIrange qtyrange"),
    (inline(Inline::Command, "o"), "footnotemark"),
    (piece(Role::Block(Block::Image), "oom"), "includegraphics includesvg"),
    (piece(Role::Block(Block::Command), "om"), "input include subfile includepdf bibliography \
        lstinputlisting verbatiminput VerbatimInput"),
    (piece(Role::Block(Block::Command), "omm"), "import subimport inputminted"),
    (piece(Role::Block(Block::Command), "o"), "maketitle titlepage tableofcontents listoffigures \
        listoftables printbibliography printindex printglossary printglossaries"),
    (piece(Role::Item, "l"), "item"),
    (piece(Role::Item, "om"), "bibitem"),
    (piece(Role::Item, ""), "State Statex STATE Require REQUIRE Ensure ENSURE ELSE EndIf ENDIF \
        EndFor ENDFOR EndWhile ENDWHILE EndFunction EndProcedure"),
    (piece(Role::Rule, ""), "hline endhead endfirsthead endfoot endlastfoot"),
    (piece(Role::Rule, "o"), "toprule midrule bottomrule addlinespace hdashline"),
    (piece(Role::Rule, "opm"), "cline cmidrule hhline noalign cdashline Xhline"),
    (piece(Role::Rule, "omoo"), "rowcolor"),
    (piece(Role::Rule, "mmm"), "specialrule"),
    (piece(Role::Layout, ""), FONT_DECLARATIONS),
    (piece(Role::Layout, ""), "it bf tt sc sl sf rm tiny scriptsize footnotesize small normalsize \
        large Large LARGE huge Huge boldmath centering raggedright raggedleft noindent indent \
        newline newpage clearpage cleardoublepage smallskip medskip bigskip hfill hfil vfill \
        hrulefill dotfill and And AND appendix frontmatter mainmatter backmatter onecolumn qed \
        qedhere sep"),
    (piece(Role::Layout, "o"), "\\ linebreak pagebreak pause twocolumn"),
    (piece(Role::Layout, "om"), "vspace hspace color cellcolor phantom hphantom vphantom column"),
    (piece(Role::Layout, "omm"), "rule fontsize"),
    (piece(Role::Silent, ""), "relax protect leavevmode ignorespaces unskip xspace nobreak \
        allowbreak newblock phantomsection selectfont sloppy fussy begingroup endgroup bgroup \
        egroup else or fi unless expandafter tightlist arraybackslash FloatBarrier strut null \
        BibitemOpen EOS"),
    (piece(Role::Silent, "o"), "nolinebreak nopagebreak"),
    (piece(Role::Silent, "om"), "label index glossary nocite pagestyle thispagestyle markright \
        bibliographystyle pagenumbering selectlanguage stepcounter refstepcounter typeout message \
        hypersetup captionsetup lstset tikzset sisetup hyphenation enlargethispage BibitemShut \
        graphicspath"),
    (piece(Role::Silent, "omm"), "setlength addtolength setcounter addtocounter markboth \
        addtocontents pdfbookmark settowidth nomenclature"),
    (piece(Role::Silent, "mmm"), "addcontentsline definecolor"),
    (Meaning::Primitive(Role::Layout), "kern hskip vskip hrule vrule raise lower hbox vbox vtop \
        char"),
    (Meaning::Primitive(Role::Silent), "penalty advance multiply divide setbox catcode ifnum ifdim \
        ifodd ifcase spacefactor looseness parskip parindent baselineskip itemsep tabcolsep \
        hangindent hangafter leftskip rightskip number romannumeral write"),
    (Meaning::Tokens(1), "string noexpand meaning the ifdefined newif aftergroup detokenize \
        left right"),
    (Meaning::Tokens(2), "ifx if ifcat"),
    (Meaning::Until("endcsname"), "csname ifcsname"),
    (Meaning::Until("makeatother"), "makeatletter"),
    (Meaning::Until("ExplSyntaxOff"), "ExplSyntaxOn"),
    (Meaning::Definition, "newcommand renewcommand providecommand DeclareRobustCommand def gdef \
        edef xdef let NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand \
        ProvideDocumentCommand DeclareMathOperator newenvironment renewenvironment newtheorem \
        newcolumntype"),
];

pub fn command(name: &str) -> Option<Meaning> {
    static BY_NAME: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| by_name(COMMANDS));
    match BY_NAME.get(name) {
        Some(&meaning) => Some(meaning),
        // A backslash before a blank is a space.
        None if name.trim_ascii().is_empty() => Some(piece(Role::Word, "")),
        None if is_citation(name) => Some(inline(Inline::Citation, "oom")),
        None => None,
    }
}

fn is_citation(name: &str) -> bool {
    let starts = name.starts_with("cite") || name.starts_with("Cite");
    starts && name != "citenamefont" || name.ends_with("cite")
}

#[rustfmt::skip]
const ENVIRONMENTS: &[(Meaning, &str)] = &[
    (piece(Role::Block(Block::Formula), ""), "equation align alignat flalign gather multline \
        eqnarray displaymath mathpar IEEEeqnarray dmath empheq"),
    (piece(Role::Inline(Inline::Formula), ""), "math"),
    (piece(Role::Block(Block::Drawing), ""), "tikzpicture tikzcd circuitikz picture pspicture \
        forest xy pgfpicture overpic"),
    (piece(Role::Block(Block::Environment), ""), "tabbing prooftree CCSXML asy"),
    (holds(Holder::List, "o"), "itemize enumerate description compactitem compactenum inparaenum \
        algorithmic tablenotes"),
    (holds(Holder::List, "m"), "thebibliography"),
    (holds(Holder::List, "mm"), "list"),
    (holds(Holder::Table, "om"), "tabular longtable supertabular tblr longtblr NiceTabular"),
    (holds(Holder::Table, "mom"), "tabular* tabularx tabulary xltabular"),
    (holds(Holder::Float, "o"), "figure table sidewaysfigure sidewaystable algorithm"),
    (holds(Holder::Float, "omom"), "wrapfigure wraptable"),
    (holds(Holder::Environment, ""), "abstract center flushleft flushright quote quotation verse \
        titlepage subequations frontmatter appendices landscape"),
    (holds(Holder::Environment, "l"), "proof theorem lemma corollary proposition definition remark \
        example exercise thm lem cor prop defn rmk"),
    (holds(Holder::Environment, "ooom"), "minipage subfigure subtable column otherlanguage \
        spacing"),
    (holds(Holder::Environment, "mo"), "multicols"),
    (holds(Holder::Environment, "t"), "block alertblock exampleblock"),
];

pub fn environment(name: &str) -> Option<Meaning> {
    static BY_NAME: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| by_name(ENVIRONMENTS));
    let unstarred = || BY_NAME.get(name.trim_end_matches('*'));
    BY_NAME.get(name).or_else(unstarred).copied()
}

fn by_name(table: &[(Meaning, &'static str)]) -> HashMap<&'static str, Meaning> {
    let mut meanings = HashMap::default();
    for &(meaning, names) in table {
        meanings.extend(names.split_ascii_whitespace().map(|name| (name, meaning)));
    }
    meanings
}

/// Whether a name is among those of a list, which blanks part.
pub fn is_among(name: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == name)
}

/// Whether a command is one that a `\fi` ends.
pub fn is_conditional(name: &str) -> bool {
    name.starts_with("if") && !is_among(name, "iff ifthenelse iftoggle ifbool ifstrequal ifdef")
}

/// Whether an environment may stand anywhere in a formula.
pub fn is_inner_math(name: &str) -> bool {
    name.ends_with("matrix") || is_among(name, "array cases dcases aligned gathered subarray")
}
