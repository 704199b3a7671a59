//! Generated bibliographies and catalogues, and the syntax of the formats that have soups of their own.

use super::Block;

/// What writes a block as a record, in a format that has them.
pub fn writer(format: &str) -> Option<fn(&Block) -> String> {
    match format {
        "bibtex" => Some(|block| {
            let title = lines(block).join("\n    ");
            format!(
                "@misc{{key{},\n  title = {{{title}}},\n  year = 2020\n}}\n",
                block.id
            )
        }),
        "po" => Some(|block| {
            let (id, text) = (block.id, lines(block).join(" \"\n\""));
            format!("#: main.c:{id}\nmsgid \"String {id}\"\nmsgstr \"\"\n\"{text}\"\n")
        }),
        _ => None,
    }
}

fn lines(block: &Block) -> Vec<String> {
    let sentences = block.sentences.iter().map(|words| {
        let text = words.join(" ");
        text[..1].to_uppercase() + &text[1..] + "."
    });
    let text = sentences.collect::<Vec<_>>().join(" ");
    let words: Vec<&str> = text.split(' ').collect();
    let width = if block.wrap == 0 { 999 } else { block.wrap };
    words.chunks(width).map(|line| line.join(" ")).collect()
}

pub const SYNTAX: [(&str, &[&str]); 4] = [
    ("typst", TYPST),
    ("bibtex", BIBTEX),
    ("po", PO),
    ("xml", STRINGS),
];

#[rustfmt::skip]
const TYPST: &[&str] = &[
    " ", " ", "\n", "\n", "\n\n", "  ", "tide ", "The office opens at eight. ", "é", "北", "= ", "- ",
    "+ ", "/ a: ", "1. ", "*", "_", "*b*", "`", "`c`", "```\n", "$", "$x + y$", "$ ab $", "<k>", "@k",
    "@k[", "[", "]", "(", ")", "{", "}", "#", "#f", "#f(", "#f[", "#f(a, b: [c])", "#emph[d]", ",", ";",
    "#let x = ", "#set a(b: 1)\n", "#show: c\n", "#if x [", "] else [", "#include \"a\"\n", "\"", "\\",
    "\\ ", "\\#", "//", "/*", "*/", "--", "~", "https://a.b/c", "#table(columns: 2, [a], [b], [c])",
    "  [a], [b],\n", "#figure(image(\"a\"), caption: [e])", "#footnote[", "#{", " + ", ".",
];

#[rustfmt::skip]
const BIBTEX: &[&str] = &[
    " ", "\n", "\n\n", ",", "{", "}", "}\n", "\"", "=", " # ", "%", "@", "é", "tide ", "@book{a,\n",
    "@Book(b,\n", ")\n", "  title = {The office opens},\n", "  Title = \"Ropes {A}re sold\",\n",
    "  year = 2020,\n", "  year = {},\n", "  month = jan\n", "  crossref = {a},\n", "  note = {",
    "@misc{c, note = x # { y}}\n", "@misc{d,\n  url = {u v},\n  year = {1}\n}\n\n", "@misc{e}\n",
    "@misc{f,\n  title = {Nets are mended here every week}\n}\n\n", "@string{x = \"z\"}\n",
    "@preamble{\"p\"}\n", "@comment{q}\n", "% Remark\n",
];

#[rustfmt::skip]
const PO: &[&str] = &[
    " ", "\n", "\n", "\"", "\\", "é", "tide", "# Remark\n", "#. Hint\n", "#: a.c:1\n", "#: a.c:2 b.c:3\n",
    "#:\n", "#, fuzzy\n", "#, c-format, no-wrap\n", "#,\n", "#| msgid \"Old\"\n", "#~ ", "msgctxt \"c\"\n",
    "msgid \"\"\n", "msgid \"Tide\"\n", "msgid_plural \"Tides\"\n", "msgstr \"\"\n", "msgstr \"Flut\"\n",
    "msgstr[0] \"a\"\n", "msgstr[1] \"\"\n", "\"The office \"\n", "\"op\"\n", "\"ens.\\n\"\n", "\"\"\n",
    "\"PO-Revision-Date: 2024-01-02 03:04+0100\\n\"\n", "\"Language: de\\n\"\n",
    "msgid \"Nets are mended\"\nmsgstr \"Netze %s\"\n\n", "#: c.c:4\nmsgid \"Ice\"\nmsgstr \"\"\n\n",
    "#~ msgid \"Fuel\"\n#~ msgstr \"\"\n#~ \"Diesel\"\n\n",
];

#[rustfmt::skip]
const STRINGS: &[&str] = &[
    "<resources>", "<resources>\n", "<xliff>", "</resources>", "\n", "\n  ", "tide", "<!-- Remark -->",
    "<string name=\"a\">Tide</string>", "<string name=\"b\">The <b>office</b> opens</string>",
    "<string name=\"c\"/>", "<plurals name=\"p\">", "<item quantity=\"one\">Net</item>", "</plurals>",
    "<trans-unit id=\"1\">", "<source>Ice</source>", "<target>Eis</target>", "</trans-unit>",
];
