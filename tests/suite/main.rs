//! Tests through the library's public API, the program, and the real git program.

mod attributes;
mod cases;
mod commands;
mod criss_cross;
mod diff_laws;
mod doctor;
mod encodings;
mod format_lookup;
mod git_diff;
mod git_merge;
mod history;
mod hooks;
mod inputs;
mod layers;
mod limits;
mod merge_laws;
mod merges;
mod missing_program;
mod outputs;
mod pager;
mod random_histories;
mod resolve;
mod setup;
mod snapshots;
mod support;
mod tex;
