//! Generated documents: sound ones in every format, and soup made of each format's syntax.

mod records;

use proptest::prelude::*;

pub const FORMATS: [&str; 11] = [
    "markdown", "html", "xml", "latex", "rst", "asciidoc", "wikitext", "text", "typst", "bibtex",
    "po",
];

#[derive(Clone, Debug)]
pub struct Block {
    /// Its key, in a format of records.
    pub id: usize,
    pub kind: u8,
    pub sentences: Vec<Vec<String>>,
    /// The words on a line; 0 for no wrapping.
    pub wrap: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Edit {
    pub kind: u8,
    pub block: usize,
    pub at: usize,
}

pub fn format() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&FORMATS[..])
}

const SYLLABLES: [&str; 8] = ["ba", "ke", "lo", "mu", "ni", "ro", "sa", "ti"];

/// A word that no other number gives.
pub fn word(mut number: usize) -> String {
    let mut word = String::new();
    loop {
        word += SYLLABLES[number % 8];
        number /= 8;
        if number == 0 {
            return word + "n";
        }
    }
}

/// Whether [`word`] gives this for some number.
pub fn is_word(text: &str) -> bool {
    let is_syllable = |pair: &[u8]| SYLLABLES.iter().any(|syllable| syllable.as_bytes() == pair);
    text.strip_suffix('n')
        .is_some_and(|stem| !stem.is_empty() && stem.as_bytes().chunks(2).all(is_syllable))
}

/// Blocks in which each word but a few common ones stands once.
pub fn blocks() -> impl Strategy<Value = Vec<Block>> {
    prop::collection::vec(
        (
            0..7u8,
            prop::collection::vec(5..11usize, 1..4),
            prop::sample::select(&[0, 5, 8][..]),
        ),
        2..9,
    )
    .prop_map(|shapes| {
        let mut next = 100;
        let mut sentence = |length: usize| {
            (0..length)
                .map(|at| {
                    if at % 4 == 2 {
                        ["the", "of"][at / 4 % 2].to_owned()
                    } else {
                        next += 1;
                        word(next)
                    }
                })
                .collect()
        };
        shapes
            .into_iter()
            .enumerate()
            .map(|(id, (kind, lengths, wrap))| Block {
                id,
                kind,
                sentences: lengths.into_iter().map(&mut sentence).collect(),
                wrap,
            })
            .collect()
    })
}

pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec(
        (0..11u8, 0..50usize, 0..50usize).prop_map(|(kind, block, at)| Edit { kind, block, at }),
        0..4,
    )
}

/// Applies edits. New words are numbered from `fresh`. Kinds below 5 stay within their block.
pub fn edited(blocks: &[Block], edits: &[Edit], fresh: usize) -> Vec<Block> {
    let mut blocks = blocks.to_vec();
    for (edit, fresh) in edits.iter().zip((fresh..).step_by(10)) {
        let (index, other) = (edit.block % blocks.len(), edit.at % blocks.len());
        let (count, new_sentence) = (
            blocks[index].sentences.len(),
            (fresh..fresh + 6).map(word).collect(),
        );
        let words = &mut blocks[index].sentences[edit.at % count];
        let at = 1 + edit.at % (words.len() - 1);
        match edit.kind {
            0 => words[at] = word(fresh),
            1 => words.insert(at, word(fresh)),
            2 if words.len() > 4 => drop(words.remove(at)),
            3 => blocks[index].sentences.push(new_sentence),
            4 => blocks[index].wrap = 3 + edit.at % 5,
            5 if !words[at].starts_with('*') => words[at].insert(0, '*'),
            6 => blocks.insert(
                index,
                Block {
                    id: fresh,
                    kind: edit.at as u8 % 7,
                    sentences: vec![new_sentence],
                    wrap: 0,
                },
            ),
            7 if blocks.len() > 1 => drop(blocks.remove(index)),
            8 => {
                let block = blocks.remove(index);
                blocks.insert(other, block);
            }
            9 => blocks.insert(other, blocks[index].clone()),
            10 if count > 1 => {
                let sentence = blocks[index].sentences.remove(0);
                blocks[other].sentences.push(sentence);
            }
            _ => {}
        }
    }
    blocks
}

pub fn write(format: &str, blocks: &[Block]) -> String {
    if let Some(write_record) = records::writer(format) {
        return blocks
            .iter()
            .map(write_record)
            .collect::<Vec<_>>()
            .join("\n");
    }
    let column = FORMATS.iter().position(|&name| name == format).unwrap();
    let emphasis = [
        "*@*",
        "<em>@</em>",
        "<emphasis>@</emphasis>",
        "\\emph{@}",
        "*@*",
        "_@_",
        "''@''",
        "_@_",
        "#emph[@]",
    ][column];
    let write_block = |block: &Block| {
        let sentence = |words: &Vec<String>| {
            let text = words
                .iter()
                .map(|word| {
                    word.strip_prefix('*')
                        .map_or(word.clone(), |word| emphasis.replace('@', word))
                })
                .collect::<Vec<_>>()
                .join(" ");
            text[..1].to_uppercase() + &text[1..] + "."
        };
        let sentences: Vec<String> = block.sentences.iter().map(sentence).collect();
        let each = |patterns: [&str; 9]| {
            sentences
                .iter()
                .map(|text| patterns[column].replace('@', text))
                .collect::<String>()
        };
        let line = sentences.join(" ");
        let (frames, inner) = match block.kind {
            0 => (
                [
                    "## @",
                    "<h2>@</h2>",
                    "<title>@</title>",
                    "\\section{@}",
                    &format!("@\n{}", "=".repeat(400)),
                    "== @",
                    "== @ ==",
                    "@",
                    "== @",
                ]
                .map(str::to_owned),
                line,
            ),
            1 => (
                [
                    "@",
                    "<ul>\n@</ul>",
                    "<list>\n@</list>",
                    "\\begin{itemize}\n@\\end{itemize}",
                    "@",
                    "@",
                    "@",
                    "@",
                    "@",
                ]
                .map(str::to_owned),
                each([
                    "- @\n",
                    "  <li>@</li>\n",
                    "<item>@</item>\n",
                    "\\item @\n",
                    "- @\n",
                    "* @\n",
                    "* @\n",
                    "- @\n",
                    "- @\n",
                ]),
            ),
            2 => (
                [
                    "```\n@```",
                    "<pre>\n@</pre>",
                    "<screen>\n@</screen>",
                    "\\begin{verbatim}\n@\\end{verbatim}",
                    "Code::\n\n@",
                    "----\n@----",
                    "<pre>\n@</pre>",
                    "@",
                    "```\n@```",
                ]
                .map(str::to_owned),
                each(["  @\n"; 9]),
            ),
            _ => {
                let words: Vec<&str> = line.split(' ').collect();
                let lines: Vec<String> = words
                    .chunks(if block.wrap == 0 { 999 } else { block.wrap })
                    .map(|words| words.join(" "))
                    .collect();
                (
                    [
                        "@",
                        "<p>@</p>",
                        "<para>@</para>",
                        "@",
                        "@",
                        "@",
                        "@",
                        "@",
                        "@",
                    ]
                    .map(str::to_owned),
                    lines.join("\n"),
                )
            }
        };
        frames[column].replace('@', &inner).trim_end().to_owned() + "\n"
    };
    blocks
        .iter()
        .map(write_block)
        .collect::<Vec<_>>()
        .join("\n")
}

const SYNTAX: &[&str] = &[
    " ",
    " ",
    " ",
    "\n",
    "\n",
    "\n",
    "\n\n",
    "\n\n",
    "  ",
    "\t",
    "\r\n",
    "\r",
    "tide ",
    "the harbour office opens at eight ",
    "Ropes and chains are sold here by the fathom every day of the week. ",
    "a",
    "é",
    "北",
    "e\u{301}",
    "\u{a0}",
    "\x1b",
    ".",
    "1.",
    "1. ",
    "- ",
    "* ",
    "> ",
    "# ",
    "## ",
    "*",
    "**",
    "_",
    "`",
    "``",
    "```",
    "$",
    "$$",
    "[",
    "]",
    "](u)",
    "[a]: ",
    "[^n]",
    "![",
    "|",
    "| a | b |\n",
    "|---|---|\n",
    "---",
    "----",
    "====",
    "=======\n",
    "== ",
    " ==",
    "<",
    ">",
    "<p>",
    "</p>",
    "<b>",
    "</b>",
    "<a id=\"k\" x='1'>",
    "<a x='1' id=\"k\">",
    "</a>",
    "<br/>",
    "<h2>",
    "</h2>",
    "<li>",
    "<pre>",
    "</pre>",
    "<table><tr><td>",
    "<td>",
    "</table>",
    "<script>",
    "</script>",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "<?x ",
    "?>",
    "<!D>",
    "&amp;",
    "{{",
    "}}",
    "{%",
    "%",
    "{",
    "}",
    "\\",
    "\\\\",
    "\\emph{",
    "\\section{",
    "\\section[s]{",
    "\\begin{itemize}",
    "\\item ",
    "\\end{itemize}",
    "\\begin{tabular}{ll}",
    "&",
    "\\end{tabular}",
    "\\[",
    "\\]",
    "\\label{k}",
    "\\verb|",
    "\\begin{document}",
    "\\end{document}",
    "::",
    ".. ",
    ".. note:: ",
    ":f: ",
    "+---+\n",
    "=== ===\n",
    "|===\n",
    "//",
    " +",
    "[[",
    "]]",
    "''",
    "'''",
    "{|",
    "|-",
    "|}",
    "||",
    "<ref>",
    "</ref>",
    "    ",
    ":::",
    "::: note\n",
    "!!! é\n",
    "```{note}\n",
    "> [!NOTE]\n",
    ": ",
    " {#k}",
    "(k)=\n",
    "<Tab a={1}>\n",
    "</Tab>\n",
    "{% highlight %}",
    "{% endhighlight %}",
    "k: v\n",
    ".. math::",
    ":ref:`",
    " <u>`_",
    "-q  ",
    "link:u[",
    "ifdef::a[]\n",
    "[cols=\"2*a\"]\n",
    "[source]\n",
    ",===\n",
    " 2.2+a|",
    "\\text{",
    "\\obeylines",
    "\\begin{x}",
    "\\end{x}",
];

/// Two or three versions of some soup, which share most of it.
pub fn soups<const N: usize>() -> impl Strategy<Value = [String; N]> {
    soups_of(SYNTAX)
}

/// A format whose syntax the common soup lacks, with versions of a soup of its own.
pub fn own_soups<const N: usize>() -> impl Strategy<Value = (&'static str, [String; N])> {
    prop::sample::select(&records::SYNTAX[..])
        .prop_flat_map(|(format, pieces)| (Just(format), soups_of(pieces)))
}

fn soups_of<const N: usize>(pieces: &'static [&'static str]) -> impl Strategy<Value = [String; N]> {
    let piece = || prop::sample::select(pieces);
    let splices = prop::collection::vec(
        (
            0..60usize,
            0..4usize,
            prop::collection::vec(piece(), 0..3),
            any::<bool>(),
        ),
        0..3,
    );
    (
        prop::collection::vec(piece(), 0..40),
        prop::collection::vec(splices, N),
    )
        .prop_map(|(base, versions)| {
            std::array::from_fn(|version| {
                let mut pieces = base.clone();
                for (at, length, added, moved) in versions[version].iter().filter(|_| version > 0) {
                    let at = at % (pieces.len() + 1);
                    let taken: Vec<&str> = pieces
                        .splice(at..pieces.len().min(at + length), added.iter().copied())
                        .collect();
                    pieces.extend(taken.into_iter().filter(|_| *moved));
                }
                pieces.concat()
            })
        })
}
