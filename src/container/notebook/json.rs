//! JSON values as they are written, so that a merge can copy them without changing an escape or a
//! number. Each level is parsed only when it is asked for.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Deeper values are compared as they are written.
const DEEPEST: usize = 16;

/// One valid value, without the blanks around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Json<'t>(pub &'t str);

/// The members of an object, in the order in which they are written.
#[derive(Clone, Debug, Default)]
pub struct Members<'t>(pub Vec<(String, Json<'t>)>);

impl<'t> Json<'t> {
    pub fn parse(text: &'t str) -> Result<Json<'t>, serde_json::Error> {
        serde_json::from_str(text).map(|raw: &RawValue| Json(raw.get()))
    }

    pub fn members(self) -> Option<Members<'t>> {
        self.0
            .starts_with('{')
            .then(|| serde_json::from_str(self.0).ok())?
    }

    pub fn items(self) -> Option<Vec<Json<'t>>> {
        let items: Vec<&RawValue> = self
            .0
            .starts_with('[')
            .then(|| serde_json::from_str(self.0).ok())??;
        Some(items.into_iter().map(|raw| Json(raw.get())).collect())
    }

    /// A string, or a list of strings joined.
    pub fn text(self) -> Option<String> {
        if self.0.starts_with('[') {
            let lines: Vec<String> = serde_json::from_str(self.0).ok()?;
            return Some(lines.concat());
        }
        serde_json::from_str(self.0).ok()
    }

    pub fn number(self) -> Option<u32> {
        self.0.parse().ok()
    }

    /// The value on one line, with sorted keys and one spelling for each string.
    pub fn canonical(self) -> String {
        let mut out = String::new();
        self.add_canonical(&mut out, 0);
        out
    }

    fn add_canonical(self, out: &mut String, depth: usize) {
        if depth > DEEPEST {
            out.push_str(self.0);
        } else if let Some(Members(mut members)) = self.members() {
            members.sort_by(|a, b| a.0.cmp(&b.0));
            out.push('{');
            for (index, (name, value)) in members.into_iter().enumerate() {
                out.extend([if index > 0 { ", " } else { "" }, &quoted(&name), ": "]);
                value.add_canonical(out, depth + 1);
            }
            out.push('}');
        } else if let Some(items) = self.items() {
            out.push('[');
            for (index, item) in items.into_iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                item.add_canonical(out, depth + 1);
            }
            out.push(']');
        } else {
            out.push_str(
                self.text()
                    .map(|text| quoted(&text))
                    .as_deref()
                    .unwrap_or(self.0),
            );
        }
    }
}

impl<'t> Members<'t> {
    /// Of two members with one name, readers take the last.
    pub fn get(&self, name: &str) -> Option<Json<'t>> {
        let (_, value) = self.0.iter().rfind(|(own, _)| own == name)?;
        Some(*value)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name)?.text()
    }

    /// The members of a member. There are none if that is missing or no object.
    pub fn within(&self, name: &str) -> Members<'t> {
        self.get(name).and_then(Json::members).unwrap_or_default()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Json<'t>)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }

    pub fn sorted(mut self) -> Members<'t> {
        self.0.sort_by(|a, b| a.0.cmp(&b.0));
        self
    }
}

/// A string as JSON.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members::default())
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Members<'t>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Members<'t>, A::Error> {
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            self.0.push((name, Json(value.get())));
        }
        Ok(self)
    }
}
