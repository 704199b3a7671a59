//! Writes Word files as Word does: each save has other ids, and cuts the runs elsewhere.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

const NAMESPACES: &str = r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"
 xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"
 xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"
 xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"
 xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"
 xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
 xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture"
 xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape"
 xmlns:v="urn:schemas-microsoft-com:vml""#;
const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const TYPES: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml";

pub type Parts = BTreeMap<String, Vec<u8>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Inline {
    Text(String),
    Bold(String),
    Footnote(String),
    /// Its address and its text.
    Link(String, String),
    /// Its code and its result.
    Field(String, String),
    /// The text that it is on, and its own.
    Comment(String, String),
    /// A picture of one grey pixel.
    Image(u8),
    TextBox(String),
    Formula(String),
    Bookmark(String),
    /// Tracked changes by Ada.
    Inserted(String),
    Deleted(String),
    Xml(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    Paragraph(Paragraph),
    Table(Vec<Vec<Paragraph>>),
    /// Ends a section that has this header.
    Section(String),
    Xml(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paragraph {
    /// The name of its style.
    pub style: Option<&'static str>,
    /// Even lists have bullets, and odd ones numbers.
    pub list: Option<usize>,
    pub content: Vec<Inline>,
}

pub fn text(words: &str) -> Inline {
    Inline::Text(words.to_owned())
}

pub fn paragraph(content: impl Into<Vec<Inline>>) -> Paragraph {
    let content = content.into();
    Paragraph {
        content,
        ..Paragraph::default()
    }
}

pub fn of(content: impl Into<Vec<Inline>>) -> Block {
    Block::Paragraph(paragraph(content))
}

pub fn plain(words: &str) -> Block {
    of([text(words)])
}

pub fn styled(style: &'static str, words: &str) -> Block {
    Block::Paragraph(Paragraph {
        style: Some(style),
        ..paragraph([text(words)])
    })
}

pub fn item(list: usize, words: &str) -> Block {
    Block::Paragraph(Paragraph {
        list: Some(list),
        ..paragraph([text(words)])
    })
}

/// Each row has its cells parted by bars.
pub fn table(rows: &[&str]) -> Block {
    let cells = |row: &&str| row.split('|').map(|cell| paragraph([text(cell)])).collect();
    Block::Table(rows.iter().map(cells).collect())
}

/// A file of plain paragraphs.
pub fn of_lines(lines: &[&str], save: usize) -> Vec<u8> {
    docx(&Vec::from_iter(lines.iter().map(|line| plain(line))), save)
}

/// The file as the save with this number writes it.
pub fn docx(blocks: &[Block], save: usize) -> Vec<u8> {
    let mut writer = Writer {
        save,
        next: 7 * save + 1,
        ..Writer::default()
    };
    let mut body: String = blocks.iter().map(|block| writer.block(block)).collect();
    if matches!(blocks.last(), None | Some(Block::Table(_))) {
        body += "<w:p/>";
    }
    body += r#"<w:sectPr><w:pgSz w:w="11906" w:h="16838"/></w:sectPr>"#;
    zipped(&writer.finish(&body))
}

pub fn zipped(parts: &Parts) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        writer
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn unzipped(file: &[u8]) -> Parts {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let entry = |index| {
        let mut entry = archive.by_index(index).unwrap();
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        (entry.name().unwrap().into_owned(), bytes)
    };
    let count = zip::ZipArchive::new(Cursor::new(file)).unwrap().len();
    (0..count).map(entry).collect()
}

pub fn part(file: &[u8], name: &str) -> String {
    String::from_utf8(unzipped(file).remove(name).unwrap()).unwrap()
}

pub fn with_part(file: &[u8], name: &str, content: &str) -> Vec<u8> {
    let mut parts = unzipped(file);
    parts.insert(name.to_owned(), content.into());
    zipped(&parts)
}

pub fn replaced(file: &[u8], name: &str, old: &str, new: &str) -> Vec<u8> {
    let content = part(file, name);
    assert!(content.contains(old), "{content}");
    with_part(file, name, &content.replace(old, new))
}

/// A GIF of one pixel.
pub fn pixel(grey: u8) -> Vec<u8> {
    [
        &b"GIF89a\x01\0\x01\0\x80\0\0"[..],
        &[grey; 6],
        b",\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;",
    ]
    .concat()
}

#[derive(Default)]
struct Writer {
    save: usize,
    next: usize,
    parts: Parts,
    relationships: String,
    types: String,
    footnotes: String,
    comments: String,
    styles: BTreeMap<&'static str, String>,
    lists: BTreeMap<usize, usize>,
}

impl Writer {
    fn block(&mut self, block: &Block) -> String {
        match block {
            Block::Paragraph(paragraph) => self.paragraph(paragraph),
            Block::Table(rows) => {
                let grid = r#"<w:gridCol w:w="2000"/>"#.repeat(rows[0].len());
                let mut xml = format!(
                    r#"<w:tbl><w:tblPr><w:tblW w:w="0" w:type="auto"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"#
                );
                for row in rows {
                    let cells = row
                        .iter()
                        .map(|cell| format!("<w:tc>{}</w:tc>", self.paragraph(cell)));
                    xml += &format!("<w:tr>{}</w:tr>", cells.collect::<String>());
                }
                xml + "</w:tbl>"
            }
            Block::Section(header) => {
                let content = format!("<w:p>{}</w:p>", self.runs(header, ""));
                let name = format!("header{}", self.id());
                let id = self.add_part(&name, "header", "hdr", &content);
                format!(
                    r#"<w:p><w:pPr><w:sectPr><w:headerReference w:type="default" r:id="{id}"/></w:sectPr></w:pPr></w:p>"#
                )
            }
            Block::Xml(xml) => xml.clone(),
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph) -> String {
        let mut properties = String::new();
        if let Some(name) = paragraph.style {
            let id = format!("{}{}", name.replace(' ', ""), "x".repeat(self.save % 2));
            properties += &format!(r#"<w:pStyle w:val="{id}"/>"#);
            self.styles.insert(name, id);
        }
        if let Some(list) = paragraph.list {
            let next = self.lists.len() + 1 + self.save;
            let id = self.lists.entry(list).or_insert(next);
            properties +=
                &format!(r#"<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{id}"/></w:numPr>"#);
        }
        let content: String = paragraph
            .content
            .iter()
            .map(|own| self.inline(own))
            .collect();
        format!(
            r#"<w:p w:rsidR="00A{:05}"><w:pPr>{properties}</w:pPr>{content}</w:p>"#,
            self.save
        )
    }

    fn inline(&mut self, inline: &Inline) -> String {
        let id = self.id();
        let by = format!(r#"w:id="{id}" w:author="Ada" w:date="2026-01-05T10:00:00Z""#);
        match inline {
            Inline::Text(text) => self.runs(text, ""),
            Inline::Bold(text) => self.runs(text, "<w:rPr><w:b/></w:rPr>"),
            Inline::Footnote(text) => {
                let runs = self.runs(text, "");
                self.footnotes += &format!(
                    r#"<w:footnote w:id="{id}"><w:p><w:r><w:footnoteRef/></w:r>{runs}</w:p></w:footnote>"#
                );
                format!(r#"<w:r><w:footnoteReference w:id="{id}"/></w:r>"#)
            }
            Inline::Link(address, text) => {
                let id = self.relate("hyperlink", address, r#"TargetMode="External""#);
                format!(
                    r#"<w:hyperlink r:id="{id}">{}</w:hyperlink>"#,
                    self.runs(text, "")
                )
            }
            Inline::Field(code, result) => {
                let [begin, separate, end] = ["begin", "separate", "end"]
                    .map(|kind| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#));
                let result = self.runs(result, "");
                format!(
                    r#"{begin}<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>{separate}{result}{end}"#
                )
            }
            Inline::Comment(on, text) => {
                let (on, minute, text) = (self.runs(on, ""), text.len() % 60, self.runs(text, ""));
                self.comments += &format!(
                    r#"<w:comment w:id="{id}" w:author="Ada" w:date="2026-01-05T10:{minute:02}:00Z"><w:p>{text}</w:p></w:comment>"#
                );
                format!(
                    r#"<w:commentRangeStart w:id="{id}"/>{on}<w:commentRangeEnd w:id="{id}"/><w:r><w:commentReference w:id="{id}"/></w:r>"#
                )
            }
            Inline::Image(grey) => {
                let name = format!("media/image{id}.gif");
                self.parts.insert(format!("word/{name}"), pixel(*grey));
                self.types +=
                    &format!(r#"<Override PartName="/word/{name}" ContentType="image/gif"/>"#);
                let embed = self.relate("image", &name, "");
                let picture = format!(
                    r#"<pic:pic><pic:nvPicPr><pic:cNvPr id="0" name=""/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip r:embed="{embed}"/></pic:blipFill><pic:spPr/></pic:pic>"#
                );
                format!(
                    "<w:r>{}</w:r>",
                    drawing(
                        id,
                        "http://schemas.openxmlformats.org/drawingml/2006/picture",
                        &picture
                    )
                )
            }
            Inline::TextBox(text) => {
                let content = format!(
                    "<w:txbxContent><w:p>{}</w:p></w:txbxContent>",
                    self.runs(text, "")
                );
                let shape = format!(
                    "<wps:wsp><wps:cNvSpPr/><wps:spPr/><wps:txbx>{content}</wps:txbx><wps:bodyPr/></wps:wsp>"
                );
                let own = drawing(
                    id,
                    "http://schemas.microsoft.com/office/word/2010/wordprocessingShape",
                    &shape,
                );
                let older =
                    format!("<w:pict><v:shape><v:textbox>{content}</v:textbox></v:shape></w:pict>");
                format!(
                    r#"<w:r><mc:AlternateContent><mc:Choice Requires="wps">{own}</mc:Choice><mc:Fallback>{older}</mc:Fallback></mc:AlternateContent></w:r>"#
                )
            }
            Inline::Formula(power) => format!(
                "<m:oMath><m:sSup><m:e><m:r><m:t>x</m:t></m:r></m:e><m:sup><m:r><m:t>{power}</m:t></m:r></m:sup></m:sSup></m:oMath>"
            ),
            Inline::Bookmark(name) => format!(
                r#"<w:bookmarkStart w:id="{id}" w:name="{name}"/><w:bookmarkEnd w:id="{id}"/>"#
            ),
            Inline::Inserted(text) => format!("<w:ins {by}>{}</w:ins>", self.runs(text, "")),
            Inline::Deleted(text) => format!(
                "<w:del {by}>{}</w:del>",
                self.runs(text, "")
                    .replace("w:t", "w:delText")
                    .replace("w:delTextype", "w:type")
            ),
            Inline::Xml(xml) => xml.clone(),
        }
    }

    /// Every save but the first cuts a text into several runs, even within words.
    fn runs(&self, text: &str, properties: &str) -> String {
        let characters: Vec<char> = text.chars().collect();
        let length = if self.save == 0 {
            usize::MAX
        } else {
            4 + 3 * self.save
        };
        let run = |part: &[char]| {
            let part = String::from_iter(part)
                .replace('&', "&amp;")
                .replace('<', "&lt;");
            format!(
                r#"<w:r w:rsidR="00B{:05}">{properties}<w:t xml:space="preserve">{part}</w:t></w:r>"#,
                self.save
            )
        };
        let between = if self.save % 2 == 1 {
            r#"<w:proofErr w:type="spellStart"/>"#
        } else {
            ""
        };
        Vec::from_iter(characters.chunks(length).map(run)).join(between)
    }

    fn id(&mut self) -> usize {
        self.next += 1;
        self.next
    }

    fn relate(&mut self, role: &str, target: &str, mode: &str) -> String {
        let id = format!("rId{}", self.id());
        self.relationships +=
            &format!(r#"<Relationship Id="{id}" Type="{KINDS}/{role}" Target="{target}" {mode}/>"#);
        id
    }

    fn add_part(&mut self, name: &str, role: &str, root: &str, content: &str) -> String {
        let xml = format!("<w:{root} {NAMESPACES}>{content}</w:{root}>");
        self.parts.insert(format!("word/{name}.xml"), xml.into());
        self.types +=
            &format!(r#"<Override PartName="/word/{name}.xml" ContentType="{TYPES}.{role}+xml"/>"#);
        self.relate(role, &format!("{name}.xml"), "")
    }

    fn finish(mut self, body: &str) -> Parts {
        let separators = r#"<w:footnote w:type="separator" w:id="0"><w:p><w:r><w:separator/></w:r></w:p></w:footnote>"#;
        let footnotes = format!(
            "{}{}",
            if self.footnotes.is_empty() {
                ""
            } else {
                separators
            },
            self.footnotes
        );
        let settings = format!(
            r#"<w:zoom w:percent="{}"/><w:defaultTabStop w:val="720"/>"#,
            100 + self.save
        );
        let own = [
            ("footnotes", footnotes),
            ("comments", self.comments.clone()),
            ("styles", self.styles()),
            ("numbering", self.numbering()),
            ("settings", settings),
        ];
        for (role, content) in own.iter().filter(|(_, content)| !content.is_empty()) {
            self.add_part(role, role, role, content);
        }
        let list = |entries: &str| {
            format!(
                r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>"#
            )
        };
        let types = format!(
            r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/word/document.xml" ContentType="{TYPES}.document.main+xml"/>{}</Types>"#,
            self.types
        );
        let rest = [
            ("[Content_Types].xml", types),
            (
                "_rels/.rels",
                list(&format!(
                    r#"<Relationship Id="rId1" Type="{KINDS}/officeDocument" Target="word/document.xml"/>"#
                )),
            ),
            ("word/_rels/document.xml.rels", list(&self.relationships)),
            (
                "word/document.xml",
                format!("<w:document {NAMESPACES}><w:body>{body}</w:body></w:document>"),
            ),
        ];
        self.parts
            .extend(rest.map(|(name, content)| (name.to_owned(), content.into())));
        self.parts
    }

    fn styles(&self) -> String {
        let mut xml = r#"<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:rPr><w:sz w:val="22"/></w:rPr></w:style>"#.to_owned();
        for (name, id) in &self.styles {
            xml += &format!(
                r#"<w:style w:type="paragraph" w:styleId="{id}"><w:name w:val="{name}"/><w:basedOn w:val="Normal"/><w:rPr><w:i/></w:rPr></w:style>"#
            );
        }
        xml
    }

    fn numbering(&self) -> String {
        let (mut definitions, mut lists) = (String::new(), String::new());
        for (list, id) in &self.lists {
            let (format, sign) = [("bullet", "•"), ("decimal", "%1.")][list % 2];
            definitions += &format!(
                r#"<w:abstractNum w:abstractNumId="{id}"><w:nsid w:val="{list:08X}"/><w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="{format}"/><w:lvlText w:val="{sign}"/></w:lvl></w:abstractNum>"#
            );
            lists += &format!(r#"<w:num w:numId="{id}"><w:abstractNumId w:val="{id}"/></w:num>"#);
        }
        definitions + &lists
    }
}

fn drawing(id: usize, kind: &str, content: &str) -> String {
    format!(
        r#"<w:drawing><wp:inline><wp:extent cx="1800000" cy="360000"/><wp:docPr id="{id}" name="Shape {id}"/><a:graphic><a:graphicData uri="{kind}">{content}</a:graphicData></a:graphic></wp:inline></w:drawing>"#
    )
}
