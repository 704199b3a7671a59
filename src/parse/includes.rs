//! What a format says about the other files that a document is made of. No file is read here.

use std::rc::Rc;

use crate::span::Span;
use crate::tree::Tree;

/// How the documents of one format take in other files.
#[derive(Debug)]
pub struct Includes {
    /// Whether a document is complete, and no part of another.
    pub is_main: fn(&Tree) -> bool,
    /// What a file refers to. The error says why its text cannot stand in for its inclusion.
    pub outline: fn(&Tree, &Scope) -> Result<Outline, &'static str>,
    /// Appends an included text to what stands before it. It returns how many blanks at the start
    /// of the text that follows it has dealt with.
    pub splice: fn(before: &mut String, included: &str, following: &str, &Scope) -> usize,
    /// Whether a file that a tool generated is text for readers, and not data.
    pub is_text: fn(&str) -> bool,
}

/// The part of a file that counts, and the references in it.
#[derive(Debug)]
pub struct Outline {
    pub body: Span,
    /// In order, within the body, and never overlapping.
    pub references: Vec<Reference>,
}

/// A place where a document depends on another file, or on being a file of its own.
#[derive(Debug)]
pub struct Reference {
    /// What is replaced, if anything is.
    pub span: Span,
    /// The file as the document names it.
    pub name: String,
    /// The paths to try in turn, from the main file's folder.
    pub candidates: Vec<String>,
    pub purpose: Purpose,
}

#[derive(Debug)]
pub enum Purpose {
    /// Text, which replaces the command.
    Text(Scope),
    /// Definitions, which stay in their file and may take in more.
    Setup(Scope),
    /// A picture or a listing. The span is its name, which has to hold from the main file's folder.
    Resource,
    /// A file that the document reads, by a name that stays as it is.
    Data,
    /// A list that a tool makes from the candidates, and keeps beside the main file under its name
    /// with this extension. Without a scope, the list is never text.
    Generated {
        extension: &'static str,
        scope: Option<Scope>,
    },
    /// No file, but text that has to be written otherwise once it stands in the main file.
    Respelled(String),
}

/// Where and how a file is taken in. The default is that of a main file.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The folders searched before the main file's, the first first. Each ends in a slash.
    pub folders: Vec<String>,
    /// The only chapters that are typeset, if the document says so.
    pub only: Option<Rc<[String]>>,
    pub stage: Stage,
    /// Whether the file starts and ends a page.
    pub has_own_pages: bool,
    /// Whether the file's definitions end with it.
    pub is_local: bool,
    /// Whether the command stands in the argument of another, where text is read ahead.
    pub in_argument: bool,
    pub in_table: bool,
    /// Whether the command swallows the blank after it.
    pub takes_blank: bool,
}

/// How far the document has come where a file is taken in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Main,
    Preamble,
    Body,
    /// No file so far has said where the body starts.
    Unknown,
}
