//! The matchers that work on a tree of sentences, each after one paper.

pub mod cover;
pub mod exact;
pub mod fastmatch;
mod sentences;
