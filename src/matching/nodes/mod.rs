//! The passes that pair nodes, and the linking of the markup of those that are paired.

pub mod ancestors;
pub mod columns;
pub mod ends;
pub mod identical;
pub mod keys;
mod records;
pub mod repair;
mod tags;
pub mod top_down;
pub mod unordered;
