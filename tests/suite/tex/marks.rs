//! The source of redlines. These need no TeX.

use proptest::prelude::*;

use super::{document, redline, versions};
use crate::support::config;
use crate::support::sandbox::{Sandbox, assert_has};

/// The marked body of a document, with single spaces for its blanks.
fn marked_with(preamble: &str, body: &str) -> String {
    let [old, new] = versions(&document(preamble, body));
    let redline = redline(&old, &new);
    let (_, body) = redline.split_once("\\begin{document}").unwrap();
    let (body, _) = body.split_once("\\end{document}").unwrap();
    body.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn marked(body: &str) -> String {
    marked_with("", body)
}

/// Checks that the redline of each body has the part beside it.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (body, part) in cases {
        assert_has(&marked(body), &[part]);
    }
}

fn warnings(text: &str) -> String {
    let [old, new] = versions(text);
    let sandbox = Sandbox::new();
    sandbox.write("old.tex", old).write("new.tex", new);
    let ran = sandbox.run("redleaf diff --no-index --output-format redline old.tex new.tex");
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.err
}

#[test]
fn text_is_marked_in_place_in_whatever_holds_it() {
    for holder in [
        r"\section{The @ tide}",
        r"\section[Short]{The @ tide}",
        r"\caption{The @ tide}",
        r"\address[a]{The @ tide}",
        r"Low.\footnote{The @ tide}",
        r"\textcolor{red}{The @ tide}",
        r"\href{http://a.b/c%20d}{The @ tide}",
        r"\parbox[t]{3cm}{The @ tide}",
        r"\unknown{Here is the @ tide}",
        r"\begin{lemma}[The @ tide] It turns. \end{lemma}",
        r"\begin{description}\item[The @ tide] It turns. \end{description}",
        r"\begin{frame}[t]{The @ tide} It turns. \end{frame}",
        r"\begin{tabular}{ll} \multicolumn{2}{c}{The @ tide} \\ Heron & 3 \end{tabular}",
        "\\hypertarget{tide}{%\n\\section{The @ tide}\\label{tide}}",
    ] {
        assert_eq!(
            marked(&holder.replace('@', "«neap¦spring»")),
            holder
                .replace('@', r"\RLdel{neap} \RLadd{spring}")
                .replace('\n', " ")
        );
    }
}

#[test]
fn a_definition_says_which_arguments_are_text() {
    let preamble = r"\newcommand{\tint}[2]{\textcolor{#1}{#2}} \newcommand{\shout}[1]{\hl{#1}}";
    assert_has(
        &marked_with(preamble, r"It is \tint{red}{too «low¦high»} now."),
        &[r"\tint{red}{too \RLdel{low} \RLadd{high}}"],
    );
    assert_has(
        &marked_with(preamble, r"It is \shout{far and away too «low¦high»} now."),
        &[r"\RLon\RLnew{}\shout{far and away too high}\RLoff"],
    );
}

#[test]
fn no_mark_parts_a_command_from_what_it_takes() {
    check(&[
        (r"We met «¦at the fa\c cade »at noon.", r"fa\c cade"),
        (
            r#"Ask G\"«o¦u»del now."#,
            r#"\RLdel{G\"odel} \RLadd{G\"udel}"#,
        ),
        (
            r"See \citep[«see¦as in» Figure~\ref{a}]{moon} now.",
            r"{\citep[as in Figure~\ref{a}]{moon}}",
        ),
        (
            r"Call \lstinline[style=c]$«ring¦horn»(1);$ now.",
            r"\lstinline[style=c]$horn(1);$\RLoff",
        ),
        (
            r"See \url{http://a.b/«c¦d»%20e} now.",
            r"\url{http://a.b/d%20e}\RLoff",
        ),
        (
            r"One\\[«2¦4»pt] two.",
            r"One\\[4pt] \leavevmode\RLbar{}two.",
        ),
        (
            r"One \hskip «1¦2»em plus 1fil two.",
            r"\hskip 2em plus 1fil \leavevmode\RLbar{}two.",
        ),
        (
            r"Type \string\«foo¦bar» now.",
            r"Type \string\bar \leavevmode\RLbar{}now.",
        ),
        (
            r"\ifnum\value{page}>«1¦2» Late.\fi",
            r"\ifnum\value{page}>2 Late.\fi",
        ),
        (
            r"\def\upto#1.{(#1)} See \upto the «low¦high» tide. Now.",
            r"\upto the high tide.\RLoff",
        ),
        (
            r"\def\tide#1{a «low¦high» #1} Now.",
            r"\def\tide#1{a high #1} Now.",
        ),
        (
            "Before.\n\\input parts/«ebb¦flow»\nAfter.",
            r"\RLbar{}\input parts/flow After.",
        ),
    ]);
}

#[test]
fn formulas_pictures_and_new_tables_are_marked_whole() {
    check(&[
        (
            r"So $a + «b¦c»$ holds.",
            r"\RLdel{{$a + b{}$}} \RLadd{{$a + c$}}",
        ),
        (r"So \[ a + «b¦c» \] holds.", r"\RLrow{ a + b }"),
        (
            r"So \[ a + «b¦c» \] holds.",
            r"\RLdisplay\RLnew\[ a + c \]\RLoff",
        ),
        (
            r"\begin{tikzpicture}\draw (0,«1¦2»);\end{tikzpicture}",
            r"\RLframe\RLnew{}\begin{tikzpicture}\draw (0,2);\end{tikzpicture}\RLendframe",
        ),
        (
            r"Low. «¦\begin{tabular}{lr} North & 4 \end{tabular}»",
            r"\RLframe\RLnew\begin{tabular}{lr} North & 4 \end{tabular}\RLendframe",
        ),
        (
            r"Low water. «\includegraphics{map}¦»",
            r"\RLnote\RLold{deleted image}",
        ),
    ]);
    let preamble = r"\newcommand{\go}{\begin{equation}} \newcommand{\stop}{\end{equation}}";
    assert_has(
        &marked_with(preamble, r"So \go a + «b¦c» \stop holds."),
        &[r"\RLnew\go a + c \stop\RLoff"],
    );
}

#[test]
fn rows_and_cells_keep_their_columns_and_rules() {
    let table = |columns: &str, rows: &str| {
        marked(&format!(
            "\\begin{{tabular}}{{{columns}}}\n{rows}\n\\end{{tabular}}"
        ))
    };
    assert_has(
        &table("lr", "Heron & 3 \\\\\n«Tern & 4 \\\\\n¦»\\hline\nGull & 5"),
        &[r"Heron & 3 \\ {\RLdel{Tern}} & {\RLdel{4}} \\[0pt] \hline Gull"],
    );
    assert_has(
        &table("l*{1}{S}", "a & «12.5¦14.5» \\\\\nb & 2.5"),
        &[r"a & {\RLdel{{$\mathrm{12.5}$}}} {\RLadd{{$\mathrm{14.5}$}}} \\ b & 2.5"],
    );
    assert_has(
        &table("l>{$}c<{$}", "a & x_«1¦2» \\\\\nb & y"),
        &[r"\RLon\RLnew{}x_2\RLoff"],
    );
    assert_has(
        &table("«lr¦|l|r|»", "Heron & 3"),
        &[r"{|l|r|} \leavevmode\RLbar{}Heron"],
    );
}

#[test]
fn old_text_runs_nothing_that_the_new_version_may_lack() {
    let body = marked_with(
        r"«\newcommand{\rope}{r}¦»",
        r"Coil it«, as $\rope$ and \splice{x_1} say,¦» well.",
    );
    assert_eq!(
        body,
        r"Coil it\RLdel{, as {[formula]} and {[\dots]} say,} well."
    );
    check(&[
        (
            r"Coil it« by $\twist$¦» well.",
            r"\RLif{twist}{$\twist{}$}{[formula]}",
        ),
        (
            r"Coil it« as in \ref{s}¦» well.",
            r"\RLif{ref,r@s}{\ref{s}}{[ref.]}",
        ),
        (
            r"Coil it« after \cite{a}¦» well.",
            r"\RLif{cite,b@a}{\cite{a}}{[citation]}",
        ),
    ]);
    let body =
        marked("Low.\n\n«\\section{Ropes}\\label{ropes}\nCoil them.\\index{rope}\n\n¦»High.");
    assert!(
        !body.contains("section") && !body.contains("label") && !body.contains("index"),
        "{body}"
    );
}

#[test]
fn entries_of_a_bibliography_go_and_come_whole() {
    let body = marked(
        "\\begin{thebibliography}{9}\n«\\bibitem{mud} The board. \\newblock Mud. Quay Press, 1998.¦\
         \\bibitem{tab} The society. \\newblock Tables. Quay Press, 2011.»\n\n\
         \\bibitem{gauge} The office. \\newblock The gauge book, «1990¦1991».\n\\end{thebibliography}",
    );
    assert_has(
        &body,
        &[
            r"{9} \item[] \RLdel{The board. Mud. Quay Press, 1998.}",
            r"\bibitem{tab} \RLadd{The society.} \newblock \RLadd{Tables. Quay Press, 2011.}",
            r"\RLdel{1990} \RLadd{1991}",
        ],
    );
}

#[test]
fn the_data_of_biblatex_is_left_as_it_is() {
    let [old, new] =
        versions("\\datalist[entry]{nty}\n\\field{title}{The book of «mud¦sand»}\n\\enddatalist\n");
    assert_eq!(redline(&old, &new), new);
}

#[test]
fn a_move_has_two_labelled_ends() {
    let ropes = "Ropes are coiled on the quay.";
    let sails = "Sails are dried on the long green by the chapel, and mended there too.";
    assert_has(
        &marked(&format!("«{ropes}\n\n¦»{sails}«¦\n\n{ropes}»")),
        &[
            r"\RLnote\RLmoved{moved to 1: Ropes are coiled on the",
            &format!(r"\RLnote\RLmoved{{moved from 1}} \RLmove{{{ropes}}}"),
        ],
    );
}

#[test]
fn breaks_and_fonts_that_change_alone_are_shown() {
    check(&[
        (
            r"\begin{quote} The tide is low today.« \end{quote}¦» Boats wait.«¦ \end{quote}»",
            r"\RLbar",
        ),
        (
            r"So {\bfseries the tide is very low«}¦» today«¦}», they say.",
            r"\RLbar",
        ),
        ("The tide is low.«\n\n¦ »Boats wait.", r"\RLdel{\P}"),
        ("The tide is low.« ¦\n\n»Boats wait.", r"\RLadd{\P}"),
        (
            r"The tide is «low¦\emph{low}» now.",
            r"\RLdel{low} \emph{\RLadd{low}}",
        ),
    ]);
}

#[test]
fn the_changed_lines_of_a_listing_are_quoted_before_it() {
    let body = marked("\\begin{verbatim}\nkeep\n«north¦south»\n\\end{verbatim}\n\n\\section{Next}");
    assert_has(
        &body,
        &[
            r"\RLdel{north}",
            r"\RLadd{south}",
            r"\begin{verbatim} keep south \end{verbatim} \section{Next}",
        ],
    );
}

#[test]
fn a_preamble_stands_as_it_is_but_for_its_title() {
    let [old, new] = versions(&document(
        "\\usepackage{«amsmath¦mathtools»}\n\\title{The «neap¦spring» tide}",
        "Low.",
    ));
    let redline = redline(&old, &new);
    assert_has(
        &redline,
        &[
            "\\usepackage{mathtools}\n\\title{The \\RLdel{neap} \\RLadd{spring} tide}",
            "\\begin{document}\nLow.\n\\end{document}",
        ],
    );
    assert!(!redline.contains("amsmath"));
}

#[test]
fn old_text_stays_in_its_own_argument_when_the_next_one_changed_too() {
    check(&[(
        r"\title[«S¦T»]{«Old¦New» title}\author{A «B¦C»}\address{«x¦y»}\keywords{a}",
        r"\author{A \RLdel{B} \RLadd{C}}\address{\RLdel{x}\RLgap{}\RLadd{y}}",
    )]);
}

#[test]
fn what_is_not_shown_is_counted_and_comments_are_not() {
    let changed = document(
        "«\\usepackage{amsmath}¦»\n\\usepackage{url}\n\\newcommand{\\port}{«north¦south»}",
        "\\section{Tides}\\label{«a¦b»}\nLow.\n\n\\vspace{«1¦2»cm}\nHigh.",
    );
    assert_has(
        &warnings(&changed),
        &[
            "old.tex → new.tex: 2 changes in the preamble not shown",
            "1 change not shown",
            "1 change shown only by a bar in the margin",
        ],
    );
    let commented = document(
        "% «one¦two»",
        "Low. % «one¦two»\n\\iffalse «one¦two» \\fi High.",
    );
    assert_eq!(warnings(&commented), "");
    let [old, new] = versions(&commented);
    assert_eq!(redline(&old, &new), new);
}

#[test]
fn deep_nesting_is_marked_as_a_whole() {
    let nested = format!("{}a «low¦high» tide{}", "{".repeat(200), "}".repeat(200));
    assert_has(&marked(&nested), &["a high tide", r"\RLbar"]);
}

/// Bits of LaTeX that a `¦` parts, to be put together in any order.
const BITS: &str = "tide¦é¦港¦ ¦ ¦\n¦\n\n¦\r\n¦{¦}¦[¦]¦$¦$$¦&¦%¦#¦\"¦^¦<¦=¦1.5¦\\¦\\\\¦\\[¦\\]¦\\(¦\\c¦\\ss¦\\item¦\\hline¦\
    \\emph{¦\\section¦\\footnote{¦\\cite{a}¦\\ref¦\\url{¦\\verb|¦|¦\\foo¦\\be¦\\ee¦\\def¦\\let¦\\newcommand¦\\hskip¦\
    \\iffalse¦\\fi¦\\input¦\\bibitem{a}¦\\multicolumn{2}{c}{¦\\title{¦\\ensuremath¦\\begin¦\\begin{document}¦\
    \\end{document}¦\\begin{tabular}{lSD}¦\\end{tabular}¦\\begin{itemize}¦\\end{itemize}¦\\begin{alignat}¦\
    \\end{alignat}¦\\begin{verbatim}¦\\end{verbatim}¦\\begin{frame}¦\\end{frame}";

fn soup() -> impl Strategy<Value = String> {
    let bits: Vec<&str> = BITS.split('¦').collect();
    prop::collection::vec(prop::sample::select(bits), 0..14).prop_map(|bits| bits.concat())
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_redline_holds_all_of_the_new_version_in_order(parts in prop::array::uniform4(soup())) {
        let [before, old, new, after] = parts;
        let new = format!("{before}{new}{after}");
        let redline = redline(&format!("{before}{old}{after}"), &new);
        // The definitions would supply almost any letter.
        let start = redline.find("% The marks of this redline").unwrap_or(0);
        let end = redline.find("\\RLunmarked}%").unwrap_or(0);
        let mut marked = redline[..start].chars().chain(redline[end..].chars());
        prop_assert!(new.chars().all(|wanted| marked.any(|c| c == wanted)), "{redline}");
    }
}
