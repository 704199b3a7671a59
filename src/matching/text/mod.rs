//! The passes that link text.

pub mod islands;
pub mod reparsed;
pub mod slide;
mod spelling;
pub mod substrings;
mod suffixes;
pub mod words;
