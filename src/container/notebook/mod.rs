//! Jupyter notebooks, in formats 3 and 4.
//!
//! [`book`] reads one by [`json`], and [`notation`] writes its cells as a text, with a line from
//! [`outputs`] for each output. [`merge`] merges the [`sources`], finds each cell's [`partners`],
//! gives it its other [`members`] and [`metadata`], and writes it in the file's own [`layout`].

mod book;
mod json;
mod layout;
mod members;
mod merge;
mod metadata;
pub mod notation;
mod outputs;
mod partners;
mod sources;
mod unpack;

use super::Container;

pub static CONTAINER: Container = Container {
    unpack: unpack::unpack,
    merge: merge::merge,
    track: None,
    is_binary: false,
};
