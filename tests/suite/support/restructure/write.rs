//! Writes the model in each format, as a person would.

use super::model::{Block, COLUMNS, Cover, Kind, Part, Section};

/// How one format spells the model. No text here ends in a line end.
pub struct Writer {
    pub extension: &'static str,
    /// What stands before and after the sections.
    frame: [&'static str; 2],
    /// Takes the title and the body.
    section: fn(&str, &str) -> String,
    block: fn(&Block) -> String,
    quote: fn(&str) -> String,
    comment: fn(&str) -> String,
}

pub const MARKDOWN: Writer = Writer {
    extension: "md",
    frame: ["", ""],
    section: |title, body| format!("## {title}\n\n{body}"),
    block: markdown_block,
    quote: |body| prefixed("> ", body),
    comment: |body| format!("<!--\n{body}\n-->"),
};

pub const RST: Writer = Writer {
    extension: "rst",
    frame: ["", ""],
    section: |title, body| format!("{title}\n{}\n\n{body}", "-".repeat(title.len())),
    block: rst_block,
    quote: |body| format!(".. note::\n\n{}", prefixed("   ", body)),
    comment: |body| format!("..\n{}", prefixed("   ", body)),
};

pub const ASCIIDOC: Writer = Writer {
    extension: "adoc",
    frame: ["= Guide\n\n", ""],
    section: |title, body| format!("== {title}\n\n{body}"),
    block: asciidoc_block,
    quote: |body| format!("____\n{body}\n____"),
    comment: |body| format!("////\n{body}\n////"),
};

pub const LATEX: Writer = Writer {
    extension: "tex",
    frame: [
        "\\documentclass{article}\n\\begin{document}\n\n",
        "\n\n\\end{document}",
    ],
    section: |title, body| format!("\\section{{{title}}}\n\n{body}"),
    block: latex_block,
    quote: |body| environment("quote", body),
    comment: |body| prefixed("% ", body),
};

pub const XML: Writer = Writer {
    extension: "xml",
    frame: ["<chapter>\n", "\n</chapter>"],
    section: |title, body| element("section", &format!("<title>{title}</title>\n{body}")),
    block: |block| tagged_block(block, &DOCBOOK_TAGS),
    quote: |body| element("blockquote", body),
    comment: MARKDOWN.comment,
};

pub const HTML: Writer = Writer {
    extension: "html",
    frame: ["<body>\n", "\n</body>"],
    section: |title, body| format!("<h2>{title}</h2>\n{body}"),
    block: |block| tagged_block(block, &HTML_TAGS),
    ..XML
};

impl Writer {
    pub fn document(&self, sections: &[Section]) -> String {
        let kept = sections.iter().filter(|section| !section.is_deleted);
        let body = joined(kept, "\n\n", |section| {
            let runs = section.blocks.chunk_by(|a, b| a.cover == b.cover);
            (self.section)(&section.title, &joined(runs, "\n\n", |run| self.run(run)))
        });
        format!("{}{body}{}\n", self.frame[0], self.frame[1])
    }

    /// Blocks that have the same cover.
    fn run(&self, blocks: &[Block]) -> String {
        let body = joined(blocks, "\n\n", self.block);
        match blocks[0].cover {
            Cover::Bare => body,
            Cover::Quote => (self.quote)(&body),
            Cover::Comment => (self.comment)(&body),
        }
    }
}

fn markdown_block(block: &Block) -> String {
    match block.kind {
        Kind::Paragraph => prose(block, &block.parts[0]),
        Kind::List => bulleted(block, ["- ", "* ", "1. "], "\n"),
        Kind::Table => {
            let mut rows: Vec<_> = block
                .parts
                .iter()
                .map(|row| row.texts.join(" | "))
                .collect();
            rows.insert(1, ["---"; COLUMNS].join(" | "));
            joined(rows, "\n", |row| format!("| {row} |"))
        }
        Kind::Code => format!("```\n{}\n```", code(block)),
    }
}

fn rst_block(block: &Block) -> String {
    match block.kind {
        Kind::Paragraph => prose(block, &block.parts[0]),
        Kind::List => bulleted(block, ["- ", "* ", "#. "], "\n\n"),
        Kind::Table => {
            let border = ["=========="; COLUMNS].join(" ");
            let rows = joined(&block.parts, "\n", |row| {
                let cells = joined(&row.texts, " ", |cell| format!("{cell:10}"));
                cells.trim_end().to_owned()
            });
            format!("{border}\n{rows}\n{border}")
        }
        Kind::Code => format!("::\n\n{}", prefixed("    ", &code(block))),
    }
}

fn asciidoc_block(block: &Block) -> String {
    match block.kind {
        Kind::Paragraph => prose(block, &block.parts[0]),
        Kind::List => joined(&block.parts, "\n", |item| {
            let bullet = ["*", "-", "."][block.bullet as usize];
            let depth = 1 + usize::from(item.is_nested);
            format!("{} {}", bullet.repeat(depth), prose(block, item))
        }),
        Kind::Table => {
            let rows = joined(&block.parts, "\n", |row| row.texts.join(" | "));
            format!("|===\n{}\n|===", prefixed("| ", &rows))
        }
        Kind::Code => format!("----\n{}\n----", code(block)),
    }
}

fn latex_block(block: &Block) -> String {
    let text = match block.kind {
        Kind::Paragraph => prose(block, &block.parts[0]),
        Kind::List => latex_list(block, &block.parts),
        Kind::Table => {
            let rows = joined(&block.parts, "\n", |row| row.texts.join(" & ") + " \\\\");
            let columns = "l".repeat(COLUMNS);
            format!("\\begin{{tabular}}{{{columns}}}\n{rows}\n\\end{{tabular}}")
        }
        Kind::Code => environment("verbatim", &code(block)),
    };
    indented_if_quoted(block, text)
}

fn latex_list(block: &Block, items: &[Part]) -> String {
    let body = joined(families(items), "\n", |(item, below)| {
        let own = hanging("\\item ", "  ", &prose(block, item));
        match below {
            [] => own,
            _ => own + "\n" + &prefixed("  ", &latex_list(block, below)),
        }
    });
    let name = ["itemize", "enumerate", "enumerate"][block.bullet as usize];
    environment(name, &prefixed("  ", &body))
}

/// The names of the elements in a format made of tags.
struct Tags {
    paragraph: &'static str,
    /// One for each kind of bullet.
    lists: [&'static str; 3],
    item: &'static str,
    row: &'static str,
    cell: &'static str,
    code: &'static str,
}

const DOCBOOK_TAGS: Tags = Tags {
    paragraph: "para",
    lists: ["itemizedlist", "orderedlist", "orderedlist"],
    item: "listitem",
    row: "row",
    cell: "entry",
    code: "programlisting",
};

const HTML_TAGS: Tags = Tags {
    paragraph: "p",
    lists: ["ul", "ol", "ol"],
    item: "li",
    row: "tr",
    cell: "td",
    code: "pre",
};

fn tagged_block(block: &Block, tags: &Tags) -> String {
    let text = match block.kind {
        Kind::Paragraph => inline(tags.paragraph, &prose(block, &block.parts[0])),
        Kind::List => tagged_list(block, &block.parts, tags),
        Kind::Table => {
            let rows = joined(&block.parts, "\n", |row| {
                let cells = joined(&row.texts, "", |cell| inline(tags.cell, cell));
                inline(tags.row, &cells)
            });
            element("table", &prefixed("  ", &rows))
        }
        Kind::Code => inline(tags.code, &code(block)),
    };
    indented_if_quoted(block, text)
}

fn tagged_list(block: &Block, items: &[Part], tags: &Tags) -> String {
    let body = joined(families(items), "\n", |(item, below)| {
        let own = inline(tags.paragraph, &prose(block, item));
        if below.is_empty() {
            return inline(tags.item, &own);
        }
        let list = prefixed("  ", &tagged_list(block, below, tags));
        inline(tags.item, &format!("{own}\n{list}\n"))
    });
    element(tags.lists[block.bullet as usize], &prefixed("  ", &body))
}

/// A list that is nested by indentation. `at_level_change` parts items of different depths.
fn bulleted(block: &Block, bullets: [&str; 3], at_level_change: &str) -> String {
    let bullet = bullets[block.bullet as usize];
    let margin = " ".repeat(bullet.len());
    let levels = block.parts.chunk_by(|a, b| a.is_nested == b.is_nested);
    joined(levels, at_level_change, |items| {
        let text = joined(items, "\n", |item| {
            hanging(bullet, &margin, &prose(block, item))
        });
        prefixed(if items[0].is_nested { &margin } else { "" }, &text)
    })
}

/// Each item at the depth of the first, with the items nested below it.
fn families(items: &[Part]) -> impl Iterator<Item = (&Part, &[Part])> {
    items
        .chunk_by(|_, next| next.is_nested && !items[0].is_nested)
        .map(|family| (&family[0], &family[1..]))
}

/// People indent what they put in an element or an environment, unless it is code.
fn indented_if_quoted(block: &Block, text: String) -> String {
    if block.cover == Cover::Quote && block.kind != Kind::Code {
        prefixed("  ", &text)
    } else {
        text
    }
}

fn prose(block: &Block, part: &Part) -> String {
    let Some(count) = block.wrap else {
        return part.texts.join("\n");
    };
    let words: Vec<_> = part.texts.iter().flat_map(|text| text.split(' ')).collect();
    joined(words.chunks(count), "\n", |line| line.join(" "))
}

fn code(block: &Block) -> String {
    joined(&block.parts, "\n", |line| line.texts.concat())
}

fn environment(name: &str, body: &str) -> String {
    format!("\\begin{{{name}}}\n{body}\n\\end{{{name}}}")
}

fn element(name: &str, body: &str) -> String {
    format!("<{name}>\n{body}\n</{name}>")
}

fn inline(name: &str, body: &str) -> String {
    format!("<{name}>{body}</{name}>")
}

fn hanging(bullet: &str, margin: &str, text: &str) -> String {
    bullet.to_owned() + &text.replace('\n', &format!("\n{margin}"))
}

fn prefixed(prefix: &str, text: &str) -> String {
    joined(text.lines(), "\n", |line| {
        format!("{prefix}{line}").trim_end().to_owned()
    })
}

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    write: impl FnMut(T) -> String,
) -> String {
    let texts: Vec<_> = items.into_iter().map(write).collect();
    texts.join(separator)
}
