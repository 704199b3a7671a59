//! Files that hold a document without being its text: Word files and notebooks.
//!
//! A container unpacks into a text in a notation of its own, which a reader then parses like any
//! other. It also packs a merge or a redline, by splicing into a stored version. The later stages
//! see only texts, and hand back [`Links`] and [`Stretch`]es.

mod choices;
mod digest;
mod links;
pub mod notebook;
pub mod word;

use std::collections::BTreeMap;
use std::sync::Arc;

use thiserror::Error;

pub use choices::{Choice, Question, Referee, key};
pub use links::{Link, Links};

use crate::limits::Fallback;
use crate::party::{Party, PerSide};
use crate::span::{Pair, Versions};

/// What a kind of container can do. An empty input stands for a version that does not exist.
#[derive(Debug)]
pub struct Container {
    pub unpack: fn(&[u8]) -> Result<Unpacked, Unreadable>,
    pub merge: MergeFunction,
    /// Writes the new version with tracked changes, given the links between the unpacked texts and
    /// an author.
    pub track: Option<TrackFunction>,
    /// Whether its stored bytes are not lines of text.
    pub is_binary: bool,
}

type MergeFunction = fn(Versions<&[u8]>, &mut dyn TextMerger) -> Result<Packed, Unreadable>;
type TrackFunction = fn(Pair<&[u8]>, &Links, &str) -> Result<Packed, Unreadable>;

/// One version, as it is compared.
#[derive(Debug, Default)]
pub struct Unpacked {
    /// All that a reader of the document could notice.
    pub text: String,
    pub extras: Extras,
}

/// What a container holds besides its text.
#[derive(Debug, Default)]
pub struct Extras {
    /// A digest of each thing whose change is only formatting, under a name for it.
    pub incidentals: BTreeMap<String, String>,
    /// What the text only names, such as images.
    pub enclosures: BTreeMap<String, Enclosure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Enclosure {
    /// The bytes of an image, in any format.
    Image(Arc<[u8]>),
    /// It is shown as it is written, and never as markup.
    Text(String),
}

/// Why a container could not be unpacked, or a result not packed.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Unreadable(String);

/// A merge or a redline, as it is stored.
#[derive(Debug, Default)]
pub struct Packed {
    pub bytes: Vec<u8>,
    /// How many conflicts the text of a merge has.
    pub conflicts: usize,
    /// A line for each thing outside the text that could not be merged or tracked. In a merge each
    /// is a conflict.
    pub left_over: Vec<String>,
    /// The conflicts of both kinds, as they are put to a person.
    pub questions: Vec<Question>,
}

/// What a container needs of the merge stage.
pub trait TextMerger {
    /// Merges three unpacked texts. No conflict is settled, even if a side is favoured.
    fn merge(&mut self, texts: Versions<&str>) -> Vec<Stretch>;

    /// The same by line.
    fn merge_lines(&mut self, texts: Versions<&str>) -> Vec<Stretch>;

    /// What two unpacked texts have in common.
    fn links(&self, texts: Pair<&str>) -> Links;

    /// Git's line merge of the stored texts, if it is clean and the merge of the unpacked ones has
    /// found no fault in a clean one.
    fn clean_git_merge(&self, texts: Versions<&str>) -> Option<String>;

    /// Our lines and their lines between markers.
    fn marked(&self, ours: &str, theirs: &str) -> String;

    /// What each side did to a text, in words.
    fn actions(&self, origin: Option<String>, sides: &PerSide<&str>) -> PerSide<String>;

    /// What a side is called.
    fn label(&self, party: Party) -> &str;

    /// What settles the conflicts that a person has decided, one by one or all for a side.
    fn referee(&self) -> Referee;
}

/// Whole lines of a merged text.
#[derive(Debug)]
pub enum Stretch {
    Clean(String),
    Conflict(Conflict),
}

#[derive(Debug)]
pub struct Conflict {
    pub texts: Versions<String>,
    /// The same between markers.
    pub marked: String,
    /// The base's lines in its place, if it has lines of its own there.
    pub origin: Option<String>,
    pub heading_path: Vec<String>,
    pub reason: String,
}

impl Unreadable {
    fn new(cause: impl Into<String>) -> Unreadable {
        Unreadable(cause.into())
    }

    /// Says which version it is about, as in "theirs: …".
    pub fn of(self, version: &str) -> Unreadable {
        Unreadable(format!("{version}: {}", self.0))
    }
}

impl From<Unreadable> for Fallback {
    fn from(cause: Unreadable) -> Fallback {
        Fallback::Unreadable(cause.0)
    }
}

/// Reads the versions of a merge, and names the first that cannot be read.
fn read_versions<'s, T>(
    stored: Versions<&'s [u8]>,
    read: impl Fn(&'s [u8]) -> Result<T, Unreadable>,
) -> Result<Versions<T>, Unreadable> {
    Ok(Versions {
        ours: read(stored.ours).map_err(|cause| cause.of("ours"))?,
        theirs: read(stored.theirs).map_err(|cause| cause.of("theirs"))?,
        base: read(stored.base).map_err(|cause| cause.of("the base"))?,
    })
}

/// The side whose value a merge takes, or `None` if the two changed it differently.
fn side_to_take<T: PartialEq>(values: &Versions<T>) -> Option<Party> {
    if values.theirs == values.base || values.theirs == values.ours {
        Some(Party::Ours)
    } else if values.ours == values.base {
        Some(Party::Theirs)
    } else {
        None
    }
}
