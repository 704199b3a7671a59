//! Why a stretch of a merge is a conflict. Markers, `--explain` and the API all read these values.

use std::fmt;

/// Why a merge left a conflict. `Display` gives it in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The two sides' edits are too close to take both.
    Clash(Clash),
    /// Each side moved the same text to a place of its own.
    MovedTwice,
    /// One side moved text that the other deleted.
    MovedAndDeleted,
    /// One side moved text that the other changed, and the change could not follow.
    MovedAndChanged,
    /// One side moved text from here that the other changed, and it stands merged at its new place.
    MovedAway,
    /// Each side added the same new text at a place of its own.
    AddedTwice,
    /// The result would define this id or label twice.
    NameTwice(String),
    /// A tag of the result would have this attribute twice.
    AttributeTwice(String),
    /// One side added a row to a table whose columns the other changed.
    RaggedTable,
    /// One side's edit would end up inside the other's new comment.
    CommentedOut,
    /// Markup that has its partner on each side would lose it.
    Unbalanced,
    /// This is one end of an element whose other end is in conflict.
    OtherEndInConflict,
    /// The result would parse to a structure that neither side wrote.
    StructureAltered,
    /// The result would lose a word, or join two into a new one.
    WordsAltered,
    /// Text would stand in a list, quote, comment or the like in which no side has it.
    OutOfContext,
    /// A line end or an indentation that counts would be as no side has it.
    BlanksAltered,
    /// One side added text to a section, or to a line of code's body, that the other removed.
    Orphaned,
    /// An entry that one side wrote under "Unreleased" would stand under the other's release.
    Released,
    /// One side uses this label, and the other renamed or removed its definition.
    Undefined(String),
    /// One side removed a record or a part of one that the other changed.
    RemovedAndChanged,
    /// The two sides translated one string, or one sentence of it, differently.
    TranslatedTwice,
    /// One side changed a string, and the other its translation.
    SourceChanged,
    /// A record that is sound on its side would be ill-formed, or not fit the others.
    Unfit,
    /// The base holds a conflict of an earlier merge, which the two sides resolved differently.
    ResolvedDifferently,
    /// A change has a character that the merged file's encoding cannot hold.
    #[non_exhaustive]
    Unencodable {
        /// The name of the encoding.
        encoding: &'static str,
        /// The first character that does not fit.
        character: char,
    },
    /// Both sides changed a file that cannot be merged as text.
    Binary,
}

/// Why an edit of ours and an edit of theirs must be decided together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clash {
    /// In a merge by line, they change the same or neighbouring lines.
    SameLines,
    /// They change some of the same text.
    Overlap,
    /// Both add text at one place, and its order is unknown.
    SamePlace,
    /// One adds to a node that the other removes.
    AddsToRemoved,
    /// Both change one value, formula or line of code.
    SameValue,
    /// Both change one number, version, date or address in running text.
    SameNumberOrAddress,
    /// Both reword one sentence, with too few kept words between them.
    SameSentence,
}

impl Reason {
    /// Whether the two sides' texts show the reason by themselves, so that it is not printed.
    pub(super) fn is_evident(&self) -> bool {
        matches!(self, Reason::Clash(_))
    }

    /// Whether a merge by node may avoid what a merge by line ran into.
    pub(super) fn may_be_mended(&self) -> bool {
        matches!(
            self,
            Reason::OutOfContext | Reason::BlanksAltered | Reason::Orphaned | Reason::Released
        )
    }

    /// Takes on a further reason for the same conflict. The first one that is not evident stands.
    pub(super) fn add(&mut self, further: &Reason) {
        if self.is_evident() && !further.is_evident() {
            self.clone_from(further);
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self {
            Reason::Clash(clash) => return clash.fmt(f),
            Reason::MovedTwice => "the two sides moved this text to different places",
            Reason::MovedAndDeleted => "one side moved this text here and the other deleted it",
            Reason::MovedAndChanged => "one side moved this text here and the other changed it",
            Reason::MovedAway => "one side moved some of this text, so it also stands elsewhere",
            Reason::AddedTwice => "both sides added this text, at different places",
            Reason::NameTwice(name) => &format!("the name \"{name}\" would stand twice"),
            Reason::AttributeTwice(name) => &format!("the attribute \"{name}\" would stand twice"),
            Reason::RaggedTable => "one side changed the columns and the other added a row",
            Reason::CommentedOut => "one side commented out what the other edited",
            Reason::Unbalanced => "together these changes leave markup unbalanced",
            Reason::OtherEndInConflict => "the other end of this markup is in conflict",
            Reason::StructureAltered => "together these changes alter the structure",
            Reason::WordsAltered => "together these changes make or lose a word",
            Reason::OutOfContext => "one side changed what holds the other's text",
            Reason::BlanksAltered => "together these changes alter a line end or an indentation",
            Reason::Orphaned => "one side removed what the other's text belongs to",
            Reason::Released => "written as unreleased, and the other side made a release",
            Reason::Undefined(label) => &format!("\"{label}\" would no longer mean what it did"),
            Reason::RemovedAndChanged => "one side removed this and the other changed what it says",
            Reason::TranslatedTwice => "the two sides translated this differently",
            Reason::SourceChanged => "one side changed the source and the other its translation",
            Reason::Unfit => "together these changes make this entry invalid",
            Reason::ResolvedDifferently => "earlier merges resolved this differently",
            Reason::Unencodable {
                encoding,
                character,
            } => &format!(
                "{encoding} cannot hold U+{:04X}, so the file is left in another encoding",
                u32::from(*character)
            ),
            Reason::Binary => "both sides changed a binary file",
        };
        f.write_str(words)
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Clash::SameLines => "both sides changed these lines",
            Clash::Overlap => "both sides changed this text",
            Clash::SamePlace => "both sides added text at this place",
            Clash::AddsToRemoved => "one side added to what the other removed",
            Clash::SameValue => "both sides changed this value, formula or line of code",
            Clash::SameNumberOrAddress => "both sides changed this number or address",
            Clash::SameSentence => "both sides reworded this sentence",
        })
    }
}
