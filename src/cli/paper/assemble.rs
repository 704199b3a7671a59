//! Puts one version of a document together from its files. The format says what they are and how
//! their text fits in; this reads them, within bounds.

use std::collections::{BTreeMap, BTreeSet};

use encoding_rs::UTF_8;

use crate::cli::snapshot::{Found, Unread};
use crate::cli::sources::Home;
use crate::compare::File;
use crate::decode::{self, Clues, Form};
use crate::git::Git;
use crate::limits::{Budget, STRUCTURE_BYTES};
use crate::parse::Format;
use crate::parse::includes::{Includes, Outline, Purpose, Reference, Scope};
use crate::span::{Pair, Side};

/// TeX itself stops at 15 open files.
const DEEPEST: usize = 32;
/// What a reference counts as beyond its text, so that no more than 16,384 are followed.
const REFERENCE_BYTES: usize = 2048;

/// The error is a bound that the whole document has passed.
pub type Result<T> = std::result::Result<T, &'static str>;

/// One version, put together.
#[derive(Default)]
pub struct Assembly {
    /// `None` if the main file is all there is.
    pub bytes: Option<Vec<u8>>,
    /// The encoding of those bytes, if it is not the main file that tells it.
    pub encoding: Option<&'static str>,
    /// The paths of all files that were found.
    pub parts: BTreeSet<Vec<u8>>,
    /// The files that are used and not taken in, by a key that both versions share.
    pub dependencies: BTreeMap<String, String>,
    /// The names of the inputs that stay as they were, each with the reason.
    pub left: Vec<(String, String)>,
}

pub fn version(file: &File, side: Side, git: &Git, homes: &Pair<Home>) -> Result<Assembly> {
    let format = file.format();
    let Some(includes) = format.includes else {
        return Ok(Assembly::default());
    };
    let mut main = file.decode();
    let main = &mut main[side];
    decode::unify_line_ends(&mut [main]);
    let mut assembler = Assembler {
        git,
        homes,
        side,
        format,
        includes,
        form: main.form,
        is_form_open: main.fits_any_code_page(),
        open: vec![homes[side].path.clone()],
        budget: Budget(STRUCTURE_BYTES.saturating_sub(main.text.len())),
        assembly: Assembly::default(),
    };
    let Ok(outline) = assembler.outline(&main.text, &Scope::default()) else {
        return Ok(Assembly::default());
    };
    let text = assembler.expand(&main.text, outline)?;
    if text != main.text {
        let bytes = assembler.form.encode(&text);
        assembler.assembly.bytes = Some(bytes.or(Err("their text does not fit its encoding"))?);
    }
    Ok(assembler.assembly)
}

/// Whether the new version takes in the text of another file.
pub fn has_parts(file: &File) -> bool {
    let format = file.format();
    let (Some(includes), Ok(tree)) = (format.includes, format.parse(&file.decode().new.text))
    else {
        return false;
    };
    let is_text = |reference: &Reference| matches!(reference.purpose, Purpose::Text(_));
    (includes.outline)(&tree, &Scope::default())
        .is_ok_and(|outline| outline.references.iter().any(is_text))
}

struct Assembler<'a> {
    git: &'a Git,
    homes: &'a Pair<Home>,
    side: Side,
    format: &'static Format,
    includes: &'static Includes,
    /// How the whole is stored: as the main file is.
    form: Form,
    /// Whether the main file reads the same in any code page, so that its preamble may name one.
    is_form_open: bool,
    /// The paths of the files that are being read, the main one first.
    open: Vec<Vec<u8>>,
    budget: Budget,
    assembly: Assembly,
}

/// A file that can be taken in.
struct Part {
    path: Vec<u8>,
    text: String,
    outline: Outline,
}

impl Assembler<'_> {
    /// The body of a file, with all that it takes in.
    fn expand(&mut self, text: &str, outline: Outline) -> Result<String> {
        let text = &text[..outline.body.end()];
        let mut out = String::new();
        let mut at = outline.body.start();
        for reference in &outline.references {
            self.spend(REFERENCE_BYTES)?;
            let span = reference.span;
            out += &text[at.min(span.start())..span.start()];
            at = span.end();
            let (included, scope) = match &reference.purpose {
                Purpose::Text(scope) => (self.included(reference, scope)?, scope),
                Purpose::Generated { extension, scope } => {
                    match (self.generated(reference, extension, scope.as_ref())?, scope) {
                        (included, Some(scope)) => (included, scope),
                        (_, None) => (None, &Scope::default()),
                    }
                }
                Purpose::Setup(scope) => {
                    self.note_setup(reference, scope)?;
                    (None, scope)
                }
                Purpose::Resource => {
                    out += (self.resource(reference).as_deref()).unwrap_or(span.of(text));
                    continue;
                }
                Purpose::Data => {
                    self.resource(reference);
                    out += span.of(text);
                    continue;
                }
                Purpose::Respelled(spelling) => {
                    out += spelling;
                    continue;
                }
            };
            match included {
                Some(included) => {
                    at += (self.includes.splice)(&mut out, &included, &text[at..], scope)
                }
                None => out += span.of(text),
            }
        }
        Ok(out + &text[at..])
    }

    /// The text that replaces a command, or `None` if the command stays.
    fn included(&mut self, reference: &Reference, scope: &Scope) -> Result<Option<String>> {
        let own = self.find(self.side, &reference.candidates);
        let other = self.find(self.side.other(), &reference.candidates);
        let part = match (own, other) {
            _ if reference.candidates.is_empty() => Err("a macro makes its name".to_owned()),
            // The command came before its file did.
            (Err(Unread::Missing), Ok(_)) if self.side == Side::Old => {
                return Ok(Some(String::new()));
            }
            // Taken into one version alone, all of its text would look changed.
            (Err(error), _) | (_, Err(error @ (Unread::Outside | Unread::Failed(_)))) => {
                Err(error.to_string())
            }
            (Ok((name, found)), _) => {
                let part = self.part(&found, scope);
                if part.is_err() && !self.open.contains(&found.path) {
                    self.depend_on(name, name);
                }
                part
            }
        };
        match part {
            Ok(part) => self.enter(part).map(Some),
            Err(reason) => {
                self.assembly.left.push((reference.name.clone(), reason));
                Ok(None)
            }
        }
    }

    /// The text of a generated list, if both versions have one. Otherwise the list and the files
    /// that it is made from are dependencies.
    fn generated(
        &mut self,
        reference: &Reference,
        extension: &str,
        scope: Option<&Scope>,
    ) -> Result<Option<String>> {
        let names = Pair::from_fn(|side| with_extension(&self.homes[side].path, extension));
        let is_text = |side: Side| {
            let home = &self.homes[side];
            match home.snapshot.read(self.git, &home.beside(&names[side])) {
                Ok(bytes) => (self.includes.is_text)(&String::from_utf8_lossy(&bytes)),
                // A new paper has no old list to compare with, and needs none.
                Err(_) => home.snapshot.find(self.git, &home.path).is_err(),
            }
        };
        let mut part = None;
        if let Some(scope) = scope.filter(|_| Side::BOTH.into_iter().all(is_text))
            && let Ok((_, found)) = self.find(self.side, std::slice::from_ref(&names[self.side]))
        {
            part = self.part(&found, scope).ok();
        }
        for name in reference.candidates.iter().chain([&names[self.side]]) {
            self.spend(REFERENCE_BYTES)?;
            let is_list = *name == names[self.side];
            if let Ok((name, found)) = self.find(self.side, std::slice::from_ref(name)) {
                self.assembly.parts.insert(found.path);
                if part.is_none() {
                    self.depend_on(if is_list { extension } else { name }, name);
                }
            }
        }
        part.map(|part| self.enter(part)).transpose()
    }

    /// Notes a file of the preamble, and those that it takes in. One that is missing is TeX's own.
    fn note_setup(&mut self, reference: &Reference, scope: &Scope) -> Result<()> {
        let Ok((name, found)) = self.find(self.side, &reference.candidates) else {
            return Ok(());
        };
        self.depend_on(name, name);
        let Ok(part) = self.part(&found, scope) else {
            return Ok(());
        };
        let head = &part.text[..part.text.floor_char_boundary(decode::HEAD)];
        let declared = decode::encoding(head.as_bytes(), self.clues(None));
        if let Some(encoding) = declared.filter(|&found| self.is_form_open && found != UTF_8) {
            self.form.encoding = encoding;
            self.assembly.encoding = Some(encoding.name());
        }
        self.enter(part).map(drop)
    }

    /// Notes a picture or a listing, and returns its name from the main file's folder. A picture
    /// that only one version has, as one that git ignores, gets the same name in both.
    fn resource(&mut self, reference: &Reference) -> Option<String> {
        let name = match self.find(self.side, &reference.candidates) {
            Ok((name, found)) => {
                self.assembly.parts.insert(found.path);
                self.depend_on(name, name);
                name
            }
            Err(_) => self.find(self.side.other(), &reference.candidates).ok()?.0,
        };
        // The ending is left for TeX to choose, as it was.
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let named = if name.ends_with(&reference.name) {
            name
        } else {
            stem
        };
        Some(named.to_owned())
    }

    /// The first of the `candidates` that a version has.
    fn find<'c>(
        &self,
        side: Side,
        candidates: &'c [String],
    ) -> std::result::Result<(&'c str, Found), Unread> {
        let home = &self.homes[side];
        for name in candidates {
            match home.snapshot.find(self.git, &home.beside(name)) {
                Ok(found) => return Ok((name, found)),
                Err(Unread::Missing) => {}
                // TeX would read this one, so a later one must not stand in for it.
                Err(error) => return Err(error),
            }
        }
        Err(Unread::Missing)
    }

    /// Reads a file. The error says why it cannot be taken in.
    fn part(&mut self, found: &Found, scope: &Scope) -> std::result::Result<Part, String> {
        self.assembly.parts.insert(found.path.clone());
        if self.open.contains(&found.path) {
            return Err("it takes itself in, in a circle".to_owned());
        }
        if self.open.len() > DEEPEST {
            return Err(format!("it is nested deeper than {DEEPEST} files"));
        }
        let bytes = self.homes[self.side].snapshot.content(self.git, found);
        let bytes = bytes.map_err(|error| error.to_string())?;
        if !self.budget.spend(bytes.len()) {
            // The next expense fails, and ends the work.
            self.budget.0 = 0;
            return Err("it is too large".to_owned());
        }
        let text = self.decoded(&bytes)?;
        Ok(Part {
            path: found.path.clone(),
            outline: self.outline(&text, scope)?,
            text,
        })
    }

    /// A file that is not UTF-8 and tells no encoding is in the main file's.
    fn decoded(&self, bytes: &[u8]) -> std::result::Result<String, String> {
        if decode::is_binary(bytes) {
            return Err("it is a binary file".to_owned());
        }
        let [decoded] = decode::together([bytes], self.clues(Some(self.form.encoding.name())));
        let mut text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
        if text.is_empty() {
            // An empty file is read as one empty line.
            text.push('\n');
        }
        match self.form.encode(&text) {
            Ok(_) => Ok(text),
            Err(sign) => Err(format!(
                "the main file's encoding cannot hold its \"{sign}\""
            )),
        }
    }

    fn clues(&self, encoding: Option<&'static str>) -> Clues<'static> {
        Clues {
            declaration: self.format.declaration,
            working_tree: encoding,
        }
    }

    fn outline(&self, text: &str, scope: &Scope) -> std::result::Result<Outline, String> {
        let tree = self
            .format
            .parse(text)
            .map_err(|why| format!("it is {why}"))?;
        Ok((self.includes.outline)(&tree, scope)?)
    }

    fn enter(&mut self, part: Part) -> Result<String> {
        self.open.push(part.path);
        let text = self.expand(&part.text, part.outline);
        self.open.pop();
        text
    }

    fn depend_on(&mut self, key: &str, name: &str) {
        (self.assembly.dependencies).insert(key.to_owned(), name.to_owned());
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        if self.budget.spend(bytes) {
            Ok(())
        } else {
            Err("together they are too many or too large")
        }
    }
}

/// The name of the file at `path`, with another extension.
fn with_extension(path: &[u8], extension: &str) -> String {
    let path = String::from_utf8_lossy(path);
    let name = path.rsplit('/').next().unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    format!("{stem}.{extension}")
}
