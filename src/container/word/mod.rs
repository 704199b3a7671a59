//! Word files.
//!
//! | Modules | Job |
//! |---|---|
//! | [`package`], [`xml`] | The archive, and the elements of its parts |
//! | [`accept`], [`keys`], [`anchors`], [`canonical`] | Take out what is local to one save |
//! | [`document`], [`read`], [`annexes`], [`boxes`], [`fields`] | Read the parts into a [`story`] |
//! | [`labels`], [`shells`], [`properties`], [`math`], [`definitions`] | Find words for things |
//! | [`text`], [`spelling`], [`words`], [`unpack`] | Write the notation that [`syntax`] parses |
//! | [`weave`], [`track`], [`moves`], [`redline`] | Make tracked changes of two stories |
//! | [`merge`], [`rebuild`], [`tables`], [`repair`], [`splice`] | Make a story of a merged text |
//! | [`conflicts`], [`attribution`], [`reviews`] | Write its conflicts as tracked changes |
//! | [`surroundings`] | Merges styles, lists and the parts that are not read |
//! | [`write`], [`pack`], [`ids`], [`imports`], [`draft`] | Write a story into a package |

mod accept;
mod anchors;
mod annexes;
mod attribution;
mod boxes;
mod canonical;
mod conflicts;
mod definitions;
mod document;
mod draft;
mod fields;
mod ids;
mod imports;
mod keys;
mod labels;
mod math;
mod merge;
mod moves;
mod pack;
pub mod package;
mod properties;
mod read;
mod rebuild;
mod redline;
mod repair;
mod reviews;
mod shells;
mod spelling;
mod splice;
mod story;
mod surroundings;
pub mod syntax;
mod tables;
mod text;
mod track;
mod unpack;
mod weave;
mod words;
mod write;
pub mod xml;

use super::Container;

pub static CONTAINER: Container = Container {
    unpack: unpack::unpack,
    merge: merge::merge,
    track: Some(redline::write),
    is_binary: true,
};
