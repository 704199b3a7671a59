//! Turns the chunks of a merge into what its user gets. Nothing here changes what is in conflict.
//!
//! [`regions`] and [`widen`] shape the conflicts, and [`notes`] describes them by their
//! [`origins`]. The result is then written with [`markers`] and encoded by [`store`], or given as
//! data by [`stretches`].

mod decisions;
pub mod markers;
pub mod notes;
mod origins;
pub mod regions;
pub mod store;
pub mod stretches;
mod widen;

use super::Options;
use super::chunks::Chunk;
use crate::span::Versions;
use crate::tree::Tree;
use regions::Regions;

/// A finished merge as text, before it is stored.
pub struct Outcome {
    pub regions: Regions,
    /// The lines of `--explain`, if they were asked for.
    pub decisions: Vec<String>,
}

impl Outcome {
    /// Shapes the conflicts and lists the decisions. `parsed` is as for [`Regions::new`].
    pub fn new(
        chunks: &[Chunk],
        texts: Versions<&str>,
        parsed: Option<Versions<&Tree>>,
        options: &Options,
    ) -> Outcome {
        let mut decisions = Vec::new();
        if options.explain {
            let base = parsed.map(|trees| trees.base);
            decisions.extend(
                chunks
                    .iter()
                    .flat_map(|chunk| decisions::of(chunk, texts, base)),
            );
        }
        Outcome {
            regions: Regions::new(chunks, texts, parsed, options.style),
            decisions,
        }
    }

    pub fn is_clean(&self) -> bool {
        self.regions.conflicts.is_empty()
    }
}
