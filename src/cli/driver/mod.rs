//! What git calls: the external diff and the merge driver. Arguments are raw, and never read as
//! options.

mod diff;
mod merge;

pub use diff::{diff, is_external_diff};
pub use merge::merge;
