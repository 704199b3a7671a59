//! The optimal ordered mapping of Zhang and Shasha, on sentences and on blocks that are identical.

use super::sentences::{self, SUBTREE_BYTES, Sentences};
use crate::distance::{self, Operation, TooLarge, Variant};
use crate::matching::Settings;
use crate::matching::nodes::identical;
use crate::matching::work::Work;
use crate::span::Pair;
use crate::tree::Tree;

pub fn run(trees: Pair<&Tree>, settings: Settings) -> Result<Work<'_>, TooLarge> {
    let mut work = Work::new(trees, &identical::subtrees(trees, SUBTREE_BYTES), settings);
    let sentences = Pair::from_fn(|side| Sentences::of(&work, side));
    let plain = sentences.as_ref().map(Sentences::plain);
    let found = distance::zhang_shasha(plain.as_ref(), Variant::Nodes, &sentences)
        .map_err(|error| error.instead("--matcher auto"))?;
    let mut links = sentences.no_links();
    for operation in found.operations {
        if let Operation::Map(pair) = operation {
            links.link(pair);
        }
    }
    sentences::adopt(&mut work, &sentences, &links);
    Ok(work)
}
