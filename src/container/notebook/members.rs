//! Gives a merged cell all that it has besides its source: outputs, count, id and metadata.

use foldhash::HashSet;

use super::book::{CODE, Cell, HEADING, MARKDOWN, count_key, source_key};
use super::json::Json;
use super::layout::{Object, Value};
use super::sources::Merged;
use super::{metadata, outputs};
use crate::container::{digest, side_to_take};
use crate::party::Party;
use crate::span::Versions;

/// Jupyter's own ids are this long.
const ID_DIGITS: usize = 8;

/// What each version has for one merged cell.
pub type Origins<'c, 't> = Versions<Option<&'c Cell<'t>>>;

pub struct CellWriter {
    pub metadata: metadata::Merger,
    /// The format of each version.
    pub formats: Versions<u32>,
    /// The ids so far. `None` if the result's cells have none.
    pub ids: Option<HashSet<String>>,
}

impl CellWriter {
    pub fn write<'t>(&mut self, merged: &Merged, origins: Origins<'_, 't>) -> Value<'t> {
        let (kind, source) = (merged.kind(), merged.source.as_str());
        let home = self.metadata.home;
        let model = [home, home.other()].into_iter().find_map(|party| {
            let fits = |cell: &&Cell<'t>| cell.kind == kind && self.formats[party] == self.format();
            Some((party, origins[party].filter(fits)?))
        });
        let mut cell = match model {
            Some((party, model)) => self.metadata.object(party, &model.members),
            None => self.blank(kind),
        };
        let before = cell.clone();
        if model.is_none_or(|(_, model)| model.source != source) {
            self.set_source(&mut cell, kind, source, model.map(|(_, model)| model));
        }
        if kind == CODE {
            self.set_outputs(&mut cell, merged.as_run(), origins);
        } else if self.format() > 3 {
            cell.set("attachments", self.merged_member("attachments", origins));
        }
        if let Some(metadata) = self.merged_member("metadata", origins) {
            cell.set("metadata", Some(metadata));
        }
        self.set_id(&mut cell, source, origins);
        match model {
            Some((party, model)) if cell == before => self.metadata.taken(party, model.json),
            _ => Value::Object(cell),
        }
    }

    fn format(&self) -> u32 {
        self.formats[self.metadata.home]
    }

    fn blank<'t>(&self, kind: &str) -> Object<'t> {
        let mut cell = Object::default();
        cell.set("cell_type", Some(Value::Text(kind.to_owned())));
        cell.set("metadata", Some(Value::Object(Object::default())));
        if self.format() == 3 && kind == CODE {
            cell.set("language", Some(Value::Text("python".to_owned())));
        }
        cell
    }

    /// The source is one string if the model's is, and else a list of lines.
    fn set_source(
        &self,
        cell: &mut Object<'_>,
        kind: &str,
        mut source: &str,
        model: Option<&Cell<'_>>,
    ) {
        const LEVELS: [&str; 6] = ["1", "2", "3", "4", "5", "6"];
        let key = source_key(kind, self.format());
        if model.is_some_and(|own| own.members.text("cell_type").as_deref() == Some(HEADING)) {
            let heading = source.split_once(' ').filter(|(signs, title)| {
                signs.bytes().all(|sign| sign == b'#') && !title.contains('\n')
            });
            let heading = heading.and_then(|(signs, title)| {
                Some((*LEVELS.get(signs.len().checked_sub(1)?)?, title))
            });
            cell.set("level", heading.map(|(level, _)| Value::Own(Json(level))));
            match heading {
                Some((_, title)) => source = title,
                None => cell.set("cell_type", Some(Value::Text(MARKDOWN.to_owned()))),
            }
        }
        let stored = model.and_then(|own| own.members.get(key));
        let lines = source
            .split_inclusive('\n')
            .map(|line| Value::Text(line.to_owned()));
        cell.set(
            key,
            Some(match stored.is_some_and(|json| json.0.starts_with('"')) {
                true => Value::Text(source.to_owned()),
                false => Value::List(lines.collect()),
            }),
        );
    }

    /// Outputs and their count belong to the source that made them. Without such a one, the cell
    /// has not been run.
    fn set_outputs<'t>(&self, cell: &mut Object<'t>, source: &str, origins: Origins<'_, 't>) {
        let has_source = |party: Party| {
            let is_same = |own: &Cell<'t>| own.kind == CODE && own.source == source;
            self.formats[party] == self.format() && origins[party].is_some_and(is_same)
        };
        let count = count_key(self.format());
        let party = match Party::BOTH.map(has_source) {
            [true, true] => Some(self.later_run(origins)),
            [true, false] => Some(Party::Ours),
            [false, true] => Some(Party::Theirs),
            [false, false] => None,
        };
        let member = |name: &str| {
            let party = party?;
            Some(
                self.metadata
                    .taken(party, origins[party]?.members.get(name)?),
            )
        };
        cell.set(
            "outputs",
            member("outputs").or(Some(Value::List(Vec::new()))),
        );
        cell.set(
            count,
            member(count).or((self.format() > 3).then_some(Value::Own(Json("null")))),
        );
    }

    /// Of two sides with the same source, the one that ran it since the base. If both did, ours.
    fn later_run(&self, origins: Origins<'_, '_>) -> Party {
        let members = |name: &str| origins.map(|cell| cell?.members.get(name));
        let counts = members(count_key(self.format()));
        let keys = || {
            origins.map(|cell| {
                cell.map(|own| Vec::from_iter(own.outputs().into_iter().map(outputs::key)))
            })
        };
        let stored = members("outputs");
        let differing = (stored.ours != stored.theirs)
            .then(keys)
            .filter(|keys| keys.ours != keys.theirs);
        let party = match differing {
            Some(keys) => side_to_take(&keys),
            None if counts.ours == counts.theirs => Some(self.metadata.home),
            None => side_to_take(&counts),
        };
        party
            .or(self.metadata.referee.favour)
            .unwrap_or(Party::Ours)
    }

    fn merged_member<'t>(&mut self, name: &str, origins: Origins<'_, 't>) -> Option<Value<'t>> {
        let values = origins.map(|cell| cell?.members.get(name));
        match Party::BOTH
            .into_iter()
            .find(|&party| origins[party.other()].is_none())
        {
            Some(only) => values[only].map(|json| self.metadata.taken(only, json)),
            None => self.metadata.merge(values, name),
        }
    }

    /// A cell keeps its id, unless another has taken that.
    fn set_id<'t>(&mut self, cell: &mut Object<'t>, source: &str, origins: Origins<'_, 't>) {
        let Some(taken) = &mut self.ids else {
            return cell.set("id", None);
        };
        let ids = origins.map(|own| own?.members.get("id"));
        let first = side_to_take(&ids).unwrap_or(Party::Ours);
        for party in [first, first.other()] {
            if let Some(json) = ids[party]
                && json.text().is_some_and(|id| taken.insert(id))
            {
                let party = if ids.ours == ids.theirs {
                    self.metadata.home
                } else {
                    party
                };
                return cell.set("id", Some(self.metadata.taken(party, json)));
            }
        }
        // Markers name the sides, and the same merge under other names must give the same file.
        let lines = source.split_inclusive('\n');
        let source: String = lines.filter(|line| !line.starts_with(['<', '>'])).collect();
        let mut made = (taken.len()..)
            .map(|salt| digest::key(format!("{salt} {source}"))[..ID_DIGITS].to_owned());
        cell.set(
            "id",
            made.find(|id| taken.insert(id.clone())).map(Value::Text),
        );
    }
}
