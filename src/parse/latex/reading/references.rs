//! Commands that point to something elsewhere: labels, citations, addresses, images and files.

use super::{Reader, plain};
use crate::parse::latex::arguments;
use crate::reading::{Content, Image, Role, Style, Walk};
use crate::span::Span;

impl Reader<'_, '_> {
    /// Reads a command that points elsewhere or is pointed to, if this is one.
    pub(super) fn reference(&mut self, start: usize, name: &str) -> bool {
        match name {
            "url" | "nolinkurl" | "path" | "doi" => self.address(name),
            "href" => {
                self.cursor.option();
                let target = self.argument_text().replace('\\', "");
                self.linked(Some(target), Self::printed_argument);
            }
            "includegraphics" | "includesvg" => self.image(start),
            "input" | "include" | "subfile" | "import" | "subimport" | "lstinputlisting"
            | "verbatiminput" | "inputminted" | "includepdf" => self.included_file(start, name),
            "bibliography" => self.generated(start, "m", "bibliography"),
            "printbibliography" => self.generated(start, "o", "bibliography"),
            "tableofcontents" => self.generated(start, "o", "table of contents"),
            "listoffigures" => self.generated(start, "", "list of figures"),
            "listoftables" => self.generated(start, "", "list of tables"),
            "printindex" => self.generated(start, "o", "index"),
            "label" => self.marker(start, name, "Label"),
            _ if is_reference(name) => {
                let mut labels = self.argument_text().to_owned();
                if name.ends_with("range") {
                    labels = format!("{labels},{}", self.argument_text());
                }
                self.placeholder(self.since(start), reference_name(name, &labels));
            }
            _ if self.macros.get(name).is_some() => return false,
            // Books wrap these in commands of their own, such as `\indexdef` and `\symlabel`.
            _ if name.starts_with("index") => self.marker(start, name, "Index entry"),
            _ if name.ends_with("label") => self.marker(start, name, "Label"),
            _ if is_citation(name) => self.citation(start),
            _ => return false,
        }
        true
    }

    /// Reads a command that only marks its place. A "see" in the index has a second argument.
    fn marker(&mut self, start: usize, name: &str, what: &'static str) {
        self.cursor.between("[", "]");
        let Some(first) = self.cursor.braced() else {
            return;
        };
        let points_on = name.contains("see") && self.cursor.group().is_some();
        let whole = self.since(start);
        if !points_on {
            self.enclosed(Role::Aside(what), whole, |reader| {
                reader.scribe.source(first)
            });
        } else {
            self.hidden(what, whole);
        }
    }

    /// Reads `\cite[see][p.~3]{key}`. Its notes are part of the chip.
    fn citation(&mut self, start: usize) {
        let notes = [self.cursor.option(), self.cursor.option()];
        let [first, second] = notes.map(|note| note.map(|note| plain::text(note.of(self.text))));
        let (before, after) = match second {
            Some(_) => (first, second),
            None => (None, first),
        };
        let keys = self
            .argument_text()
            .split(',')
            .map(|key| key.trim().to_owned());
        let parts: Vec<_> = keys.chain(after).filter(|part| !part.is_empty()).collect();
        let name = format!("{} {}", before.unwrap_or_default(), parts.join(", "));
        self.placeholder(self.since(start), format!("[{}]", name.trim()));
    }

    /// Reads the key of a `\bibitem` as the chip that its citations have.
    pub(super) fn citation_key(&mut self, start: usize) {
        let key = self.argument_text();
        self.placeholder(self.since(start), format!("[{key}]"));
    }

    fn address(&mut self, command: &str) {
        let signed =
            arguments::between_signs(&self.text[..self.cursor.rest().end()], self.cursor.at);
        let Some(address) = self.cursor.braced().or(signed) else {
            return;
        };
        self.cursor.move_to(address.end() + 1);
        let written = address.of(self.text).replace('\\', "");
        let target = match command {
            "url" => Some(written),
            "doi" => Some(format!("https://doi.org/{written}")),
            _ => None,
        };
        self.linked(target, |reader| {
            reader.styled(Style::Code, |reader| {
                let mut at = address.start();
                for part in address.of(reader.text).split('\\') {
                    reader.scribe.source(Span::new(at, at + part.len()));
                    at += part.len() + 1;
                }
            });
        });
    }

    fn image(&mut self, start: usize) {
        self.cursor.pass("o");
        let file = self.argument_text().trim().replace(['{', '}', '"'], "");
        let folder = if file.contains('/') {
            ""
        } else {
            self.image_folder
        };
        let image = Image {
            source: format!("{folder}{file}"),
            description: String::new(),
        };
        self.scribe.atom(self.since(start), Content::Image(image));
    }

    fn included_file(&mut self, start: usize, command: &str) {
        self.cursor
            .pass(if command == "inputminted" { "om" } else { "o" });
        let folder = if command.ends_with("import") {
            self.argument_text()
        } else {
            ""
        };
        let bare = arguments::bare_name(&self.text[..self.cursor.rest().end()], self.cursor.at);
        let file = match bare {
            Some(name) => {
                self.cursor.move_to(name.end());
                name.of(self.text)
            }
            None => self.argument_text(),
        };
        let (span, name) = (self.since(start), format!("file {folder}{file}"));
        self.apart(|reader| reader.placeholder(span, name));
    }

    /// Names a part of the document that LaTeX makes by itself.
    fn generated(&mut self, start: usize, signature: &str, name: &str) {
        self.cursor.pass(signature);
        let span = self.since(start);
        self.apart(|reader| reader.placeholder(span, name));
    }
}

pub fn is_reference(name: &str) -> bool {
    matches!(
        name.to_ascii_lowercase().as_str(),
        "ref"
            | "eqref"
            | "pageref"
            | "autoref"
            | "autopageref"
            | "nameref"
            | "vref"
            | "vpageref"
            | "subref"
            | "cref"
            | "cpageref"
            | "labelcref"
            | "crefrange"
    )
}

pub fn is_citation(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    (name.starts_with("cite") || name.ends_with("cite"))
        && !matches!(name.as_str(), "nocite" | "citetext" | "citestyle")
}

/// Words for what a reference points to, since its number is not known: "Figure: top gate" for
/// `\autoref{fig:top-gate}`. A plain `\ref` has its word in the text already.
pub fn reference_name(command: &str, labels: &str) -> String {
    let names = labels.split(',').map(|label| {
        let (prefix, rest) = label.trim().split_once(':').unwrap_or_default();
        let (word, rest) = match kind_of_label(prefix) {
            Some(word) => (Some(word), rest),
            None => (None, label.trim()),
        };
        let name = rest
            .replace(['-', '_', ':'], " ")
            .replace(['{', '}', '\\'], "");
        match word {
            Some(word) if !matches!(command, "ref" | "eqref" | "pageref") => {
                format!("{word}: {name}")
            }
            _ => name,
        }
    });
    let names = names.collect::<Vec<_>>().join(", ");
    match command {
        "eqref" => format!("({names})"),
        "pageref" => format!("page of {names}"),
        _ => names,
    }
}

fn kind_of_label(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "sec" | "subsec" | "ssec" | "section" => "Section",
        "ch" | "cha" | "chap" | "chapter" => "Chapter",
        "fig" | "figure" => "Figure",
        "tab" | "tbl" | "table" => "Table",
        "eq" | "eqn" => "Equation",
        "app" => "Appendix",
        "alg" => "Algorithm",
        "lst" => "Listing",
        "item" => "Item",
        _ => return super::signatures::theorem(prefix),
    })
}
