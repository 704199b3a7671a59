//! How the entries of a catalogue are merged.

use super::flaws;
use super::syntax::{self, Role};
use crate::parse::records::{Doubt, Event, Records, Rule, Time};
use crate::tree::{Kind, NodeId, Tree};

pub static RECORDS: Records = Records {
    order: &[
        "comments",
        "extracted",
        "references",
        "flags",
        "previous",
        "msgctxt",
        "msgid",
        "msgid_plural",
        "msgstr",
    ],
    time,
    doubt: Some(Doubt {
        is_marked: is_fuzzy,
        mark: with_fuzzy,
        unmark: without_fuzzy,
    }),
    ..Records::new(rule, key)
};

/// When the sources were last searched for strings.
const CREATED: &str = "POT-Creation-Date";
/// When a translator last saved the file.
const REVISED: &str = "PO-Revision-Date";
/// The lines of the header that an editor writes with that date.
const WITH_REVISION: [&str; 3] = [REVISED, "Last-Translator", "X-Generator"];

fn rule(tree: &Tree, id: NodeId) -> Rule {
    match tree.name(id) {
        _ if id == NodeId::ROOT => Rule::Group,
        "entry" | "obsolete" | "header" if is_broken(tree, id) => Rule::Text,
        "entry" | "obsolete" | "header" => Rule::Record,
        "comments" | "references" | "flags" => Rule::Group,
        "file" | "previous" => Rule::Derived,
        "msgctxt" | "msgid" | "msgid_plural" => Rule::Source,
        "msgstr" if tree.name(tree[id].parent) == "header" => Rule::Record,
        name if name.starts_with("msgstr") => Rule::Translation,
        "line" => match header_line(tree, id).0.as_str() {
            CREATED => Rule::Dated(Event::Derived),
            name if WITH_REVISION.contains(&name) => Rule::Dated(Event::Revised),
            _ => Rule::Value,
        },
        _ => Rule::Text,
    }
}

/// Whether an entry is ill-formed, and so may be the pieces of several.
fn is_broken(tree: &Tree, id: NodeId) -> bool {
    let text = tree.text_of(id);
    !tree.unbalanced.is_empty()
        && !syntax::entries(text).all(|fields| flaws::is_well_formed(text, &fields))
}

fn key(tree: &Tree, id: NodeId) -> Option<String> {
    match tree.name(id) {
        "" | "unread" => None,
        "entry" | "obsolete" | "header" => {
            let string = |name: &str| Some(string(tree, child(tree, id, name)?));
            let context = string("msgctxt").map(|context| context + "\u{4}");
            Some(context.unwrap_or_default() + &string("msgid")?)
        }
        "file" | "flag" => Some(tree.text_of(id.next()).to_owned()),
        "line" => Some(header_line(tree, id).0),
        name => Some(name.to_owned()),
    }
}

fn child(tree: &Tree, id: NodeId, name: &str) -> Option<NodeId> {
    tree.children(id).find(|&child| tree.name(child) == name)
}

/// The text of a string, in one piece.
fn string(tree: &Tree, id: NodeId) -> String {
    let leaves = tree.subtree(id).filter(|&id| tree[id].kind == Kind::Prose);
    leaves.map(|leaf| tree.text_of(leaf)).collect()
}

/// The name and the value in a line of the header.
fn header_line(tree: &Tree, line: NodeId) -> (String, String) {
    let text = string(tree, line);
    let (name, value) = text.split_once(':').unwrap_or((&text, ""));
    (name.to_owned(), value.trim().to_owned())
}

fn time(tree: &Tree, event: Event) -> Option<Time> {
    let name = match event {
        Event::Derived => CREATED,
        Event::Revised => REVISED,
    };
    let header = tree.children(NodeId::ROOT).next()?;
    let lines = tree.children(child(tree, header, "msgstr")?);
    let (_, value) = lines
        .map(|line| header_line(tree, line))
        .find(|(own, _)| own == name)?;
    seconds(&value)
}

/// Reads `2024-05-01 12:30+0200`, with or without seconds and a zone.
fn seconds(date: &str) -> Option<Time> {
    let (day, time) = date.split_once([' ', 'T']).unwrap_or((date, "0:0"));
    let (time, zone) = time.split_at(time.find(['+', '-', 'Z']).unwrap_or(time.len()));
    let numbers = |text: &str, sign: char| -> Option<Vec<Time>> {
        let parts = text.trim().split(sign);
        parts
            .map(|part| part.parse::<u16>().ok().map(Time::from))
            .collect()
    };
    let [year, month, day] = numbers(day, '-')?[..] else {
        return None;
    };
    let clock = numbers(time, ':')?.into_iter().zip([3600, 60, 1]);
    let zone = Time::from(zone.replace(':', "").parse::<i16>().unwrap_or(0));
    let offset = zone / 100 * 3600 + zone % 100 * 60;
    let since_midnight: Time = clock.map(|(count, unit)| count * unit).sum();
    Some(day_number(year, month, day) * 86_400 + since_midnight - offset)
}

/// Counts the year from March, so that a leap day comes last.
fn day_number(year: Time, month: Time, day: Time) -> Time {
    let (year, month) = match month {
        ..3 => (year - 1, month + 9),
        _ => (year, month - 3),
    };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day
}

fn is_fuzzy(entry: &str) -> bool {
    let mut fields = syntax::entries(entry).flatten();
    fields.any(|field| field.flags(entry).any(|flag| flag == "fuzzy"))
}

/// Puts the flag before the others, or on a line of its own before the strings, as gettext does.
fn with_fuzzy(entry: &str) -> String {
    let mut fields = syntax::entries(entry).flatten();
    let place = fields
        .find(|field| matches!(field.role, Role::Flags | Role::Previous) || field.is_string());
    let mut marked = entry.to_owned();
    match place {
        Some(flags) if flags.role == Role::Flags => {
            marked.insert_str(flags.rows[0].sign.end(), " fuzzy,");
        }
        Some(next) => marked.insert_str(next.span().start(), "#, fuzzy\n"),
        None => {}
    }
    marked
}

/// Takes out the flag, and the earlier source that goes with it.
fn without_fuzzy(entry: &str) -> String {
    let mut kept = String::new();
    for line in entry
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("#|"))
    {
        let Some(flags) = line.strip_prefix("#,") else {
            kept += line;
            continue;
        };
        let others: Vec<&str> = flags
            .split(',')
            .map(str::trim)
            .filter(|&flag| flag != "fuzzy")
            .collect();
        if !others.is_empty() {
            kept += &format!("#, {}\n", others.join(", "));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::seconds;

    #[test]
    fn dates_are_compared_across_zones_and_months() {
        let same = [
            "2024-03-01 00:30+0100",
            "2024-02-29 23:30+0000",
            "2024-02-29 18:00-0530",
            "2024-02-29 23:30:00 +00:00",
            "2024-02-29T23:30Z",
        ];
        assert!(seconds(same[0]).is_some());
        assert_eq!(same.map(seconds), [seconds(same[0]); 5]);
        assert!(seconds("2023-12-31 23:59+0000") < seconds("2024-01-01"));
        assert_eq!(seconds("YEAR-MO-DA HO:MI+ZONE"), None);
    }
}
