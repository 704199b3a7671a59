//! Which metadata tools change by themselves, and the merge of the rest by key.

use super::json::{Json, Members};
use super::layout::{Object, Value};
use crate::container::{Referee, side_to_take};
use crate::party::{Party, PerSide};
use crate::span::Versions;

/// Deeper objects are merged as wholes.
const DEEPEST: usize = 8;

/// The keys that hold the kernel's versions, timings, ids, or the state of a window.
const VOLATILE: &str = "kernelspec language_info kernel_info widgets signature interpreter \
    orig_nbformat orig_nbformat_minor anaconda-cloud vscode pycharm colab colab_type accelerator gpuClass \
    id outputId executionInfo execution ExecuteTime execution_count prompt_number collapsed \
    scrolled jupyter trusted autoscroll _uuid _cell_guid papermill";

pub fn is_volatile(key: &str) -> bool {
    VOLATILE.split(' ').any(|known| known == key)
}

/// A value that both sides changed differently.
pub struct Clash {
    pub path: String,
    pub ours: String,
    pub theirs: String,
}

/// Merges values, and collects the clashes. In those the home side's value stays.
pub struct Merger {
    /// The side whose layout the result has.
    pub home: Party,
    pub referee: Referee,
    pub clashes: Vec<Clash>,
}

impl Merger {
    /// `None` stands for a member that is missing.
    pub fn merge<'t>(
        &mut self,
        values: Versions<Option<Json<'t>>>,
        path: &str,
    ) -> Option<Value<'t>> {
        self.merge_at(values, path, 0)
    }

    /// One side's value, as it goes into the result.
    pub fn taken<'t>(&self, party: Party, json: Json<'t>) -> Value<'t> {
        if party == self.home {
            Value::Own(json)
        } else {
            Value::Foreign(json)
        }
    }

    pub fn object<'t>(&self, party: Party, members: &Members<'t>) -> Object<'t> {
        Object(
            members
                .iter()
                .map(|(name, json)| (name.to_owned(), self.taken(party, json)))
                .collect(),
        )
    }

    fn merge_at<'t>(
        &mut self,
        values: Versions<Option<Json<'t>>>,
        path: &str,
        depth: usize,
    ) -> Option<Value<'t>> {
        if values.ours == values.theirs {
            return values.ours.map(Value::Own);
        }
        let meanings = values.map(|value| value.map(Json::canonical));
        let key = path.rsplit('.').next().unwrap_or(path);
        let party = match side_to_take(&meanings) {
            _ if meanings.ours == meanings.theirs => self.home,
            Some(party) => party,
            None if is_volatile(key) => self.home,
            None => {
                if let Some(merged) = self.merge_parts(values, path, depth) {
                    return Some(merged);
                }
                self.settle(path, meanings)
            }
        };
        values[party].map(|json| self.taken(party, json))
    }

    /// Merges objects by key, and tags as a set.
    fn merge_parts<'t>(
        &mut self,
        values: Versions<Option<Json<'t>>>,
        path: &str,
        depth: usize,
    ) -> Option<Value<'t>> {
        if path.ends_with(".tags") {
            return merged_tags(values);
        }
        let objects = values
            .map(|value| value.map_or(Some(Members::default()), Json::members))
            .all();
        let objects = objects.filter(|_| depth < DEEPEST)?;
        let mut merged = self.object(self.home, &objects[self.home]);
        let mut names: Vec<&str> = Party::BOTH
            .iter()
            .flat_map(|&party| objects[party].iter())
            .map(|(name, _)| name)
            .collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            let values = objects.as_ref().map(|object| object.get(name));
            merged.set(
                name,
                self.merge_at(values, &format!("{path}.{name}"), depth + 1),
            );
        }
        Some(Value::Object(merged))
    }

    fn settle(&mut self, path: &str, meanings: Versions<Option<String>>) -> Party {
        let sides = PerSide::from_fn(|party| match &meanings[party] {
            Some(value) => format!("{path}: {value}\n"),
            None => String::new(),
        });
        let side = self
            .referee
            .side(&format!("both sides changed {path}"), sides.clone());
        if side.is_none() {
            self.clashes.push(Clash {
                path: path.to_owned(),
                ours: sides.ours,
                theirs: sides.theirs,
            });
        }
        side.unwrap_or(self.home)
    }
}

fn merged_tags<'t>(values: Versions<Option<Json<'t>>>) -> Option<Value<'t>> {
    let texts = |list: Json<'t>| {
        list.items()?
            .into_iter()
            .map(Json::text)
            .collect::<Option<Vec<_>>>()
    };
    let Versions {
        base,
        mut ours,
        theirs,
    } = values
        .map(|list| list.map_or(Some(Vec::new()), texts))
        .all()?;
    ours.retain(|tag| theirs.contains(tag) || !base.contains(tag));
    for tag in theirs {
        if !base.contains(&tag) && !ours.contains(&tag) {
            ours.push(tag);
        }
    }
    Some(Value::List(ours.into_iter().map(Value::Text).collect()))
}
