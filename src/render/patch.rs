//! A true unified diff of the stored lines, with the delta's notes after each hunk's second `@@`.

use sha1::{Digest, Sha1};

use super::notes::{self, Note};
use super::style::painted;
use super::{Options, duplicates, escape};
use crate::compare::{Compared, Report};
use crate::sequence;
use crate::span::{Pair, Side, Span};

const CONTEXT: usize = 3;

pub fn write(report: &Report, options: &Options) -> Vec<u8> {
    let file = &report.file;
    let bytes: Pair<&[u8]> = file.bytes.as_ref().map(Vec::as_slice);
    let exists: Pair<bool> = file.paths.as_ref().map(Option::is_some);
    // git writes a change of type as a deletion and an addition.
    if exists.old && exists.new && file.modes.old >> 12 != file.modes.new >> 12 {
        return [Pair::new(true, false), Pair::new(false, true)]
            .map(|exists| {
                one(
                    report,
                    exists,
                    Pair::from_fn(|s| if exists[s] { bytes[s] } else { b"" }),
                    options,
                )
            })
            .concat();
    }
    one(report, exists, bytes, options)
}

fn one(report: &Report, exists: Pair<bool>, bytes: Pair<&[u8]>, options: &Options) -> Vec<u8> {
    let file = &report.file;
    let raw = |side: Side| {
        file.paths[side]
            .as_deref()
            .or(file.paths[side.other()].as_deref())
            .unwrap_or_default()
    };
    let path = |side: Side| {
        quoted(
            Pair::new("a/", "b/")[side],
            raw(side).strip_prefix(b"/").unwrap_or(raw(side)),
        )
    };
    let named = |side: Side| {
        if exists[side] {
            path(side)
        } else {
            "/dev/null".to_owned()
        }
    };
    let mut lines: Vec<String> = vec![format!(
        "diff --git {} {}",
        path(Side::Old),
        path(Side::New)
    )];
    match (exists.old, exists.new) {
        (false, _) => lines.push(format!("new file mode {:06o}", file.modes.new)),
        (_, false) => lines.push(format!("deleted file mode {:06o}", file.modes.old)),
        _ if file.modes.old != file.modes.new => lines.extend([
            format!("old mode {:06o}", file.modes.old),
            format!("new mode {:06o}", file.modes.new),
        ]),
        _ => {}
    }
    if file.renamed {
        let verb: &str = if file.copied { "copy" } else { "rename" };
        lines.extend(
            [("from", Side::Old), ("to", Side::New)]
                .map(|(way, side)| format!("{verb} {way} {}", quoted("", raw(side)))),
        );
    }
    if bytes.old != bytes.new {
        // With the objects' full names, `git apply` can take a binary file from the repository.
        let id = |side: Side| {
            if exists[side] {
                blob_id(bytes[side])
            } else {
                "0".repeat(40)
            }
        };
        let tab = |side: Side| if named(side).contains(' ') { "\t" } else { "" };
        lines.extend(match report.text {
            Some(_) => [
                format!("--- {}{}", named(Side::Old), tab(Side::Old)),
                format!("+++ {}{}", named(Side::New), tab(Side::New)),
            ],
            None => [
                format!("index {}..{}", id(Side::Old), id(Side::New)),
                format!(
                    "Binary files {} and {} differ",
                    named(Side::Old),
                    named(Side::New)
                ),
            ],
        });
    }
    let mut out: Vec<u8> = lines
        .iter()
        .flat_map(|line| (painted(options.palette.as_ref(), |p| &p.meta, line) + "\n").into_bytes())
        .collect();
    if let Some(text) = &report.text {
        hunks(&mut out, text, bytes, options);
    }
    out
}

fn hunks(out: &mut Vec<u8>, text: &Compared, bytes: Pair<&[u8]>, options: &Options) {
    let (context, palette) = (options.context.unwrap_or(CONTEXT), options.palette.as_ref());
    let starts: Pair<Vec<usize>> = bytes.map(|bytes| {
        [0].into_iter()
            .chain(memchr::memchr_iter(b'\n', bytes).map(|at| at + 1))
            .filter(|&at| at < bytes.len())
            .collect()
    });
    let line_of = |side: Side, offset: usize| starts[side].partition_point(|&start| start < offset);
    let offset_of =
        |side: Side, line: usize| starts[side].get(line).copied().unwrap_or(bytes[side].len());
    let changes: Vec<Pair<Span>> = sequence::line_hunks(bytes)
        .iter()
        .map(|spans| {
            Pair::from_fn(|s| Span::new(line_of(s, spans[s].start()), line_of(s, spans[s].end())))
        })
        .collect();
    let places: Pair<Vec<Place>> = places(text);
    let print = |out: &mut Vec<u8>, sign: u8, side: Side, lines: Span| {
        for line in bytes[side][offset_of(side, lines.start())..offset_of(side, lines.end())]
            .split_inclusive(|&b| b == b'\n')
        {
            let content: &[u8] = line.strip_suffix(b"\n").unwrap_or(line);
            let colour: &str = palette
                .filter(|_| sign != b' ')
                .map_or("", |p| if side == Side::Old { &p.old } else { &p.new });
            out.extend(colour.bytes().chain([sign]));
            // A coloured patch is for the eye, so nothing in it may act on the terminal.
            match palette.is_some() || options.terminal {
                true => out.extend(
                    escape::lines(&String::from_utf8_lossy(line))
                        .trim_end_matches('\n')
                        .bytes(),
                ),
                false => out.extend(content),
            }
            out.extend(if colour.is_empty() {
                &b"\n"[..]
            } else {
                b"\x1b[m\n"
            });
            out.extend(if line.ends_with(b"\n") {
                &b""[..]
            } else {
                b"\\ No newline at end of file\n"
            });
        }
    };
    for group in changes.chunk_by(|a, b| b.old.start() - a.old.end() <= context.saturating_mul(2)) {
        let changed: Pair<Span> =
            Pair::from_fn(|side| group[0][side].cover(group[group.len() - 1][side]));
        let (before, after) = (
            context.min(changed.old.start()),
            context.min(starts.old.len() - changed.old.end()),
        );
        let range = |lines: Span| {
            let length: usize = lines.len() + before + after;
            format!(
                "{},{length}",
                lines.start() - before + usize::from(length > 0)
            )
        };
        let inside = Side::BOTH.into_iter().rev().flat_map(|side| {
            let from = |line: usize| {
                places[side].partition_point(|place| place.stored < offset_of(side, line))
            };
            places[side][from(changed[side].start())..from(changed[side].end())]
                .iter()
                .map(move |place| (side, place))
        });
        let path: Vec<String> = inside.clone().next().map_or(Vec::new(), |(side, place)| {
            text.delta.trees()[side].heading_path(place.offset)
        });
        let sentence: String = notes::sentence(&path, inside.map(|(_, place)| &place.note));
        let header: String = painted(
            palette,
            |p| &p.frag,
            &format!("@@ -{} +{} @@", range(changed.old), range(changed.new)),
        );
        out.extend(
            format!("{header} {sentence}")
                .trim_end()
                .bytes()
                .chain([b'\n']),
        );
        let mut at: usize = changed.old.start() - before;
        for change in group {
            print(out, b' ', Side::Old, Span::new(at, change.old.start()));
            print(out, b'-', Side::Old, change.old);
            print(out, b'+', Side::New, change.new);
            at = change.old.end();
        }
        print(out, b' ', Side::Old, Span::new(at, at + after));
    }
}

/// A note, and where it belongs in the text and in the stored file.
struct Place {
    offset: usize,
    stored: usize,
    note: Note,
}

fn places(text: &Compared) -> Pair<Vec<Place>> {
    let marks = duplicates::shown_marks(&text.delta);
    Pair::from_fn(|side| {
        let place = |mark: &crate::delta::Mark<'_>| {
            let offset: usize = mark.spans[side]?.start();
            let note: Note = match mark.relocation {
                Some(relocation) if relocation.number > 0 && relocation.owns(side) => {
                    notes::of_relocation(&text.delta, relocation, side)
                }
                Some(relocation) if relocation.number > 0 => return None,
                _ => notes::of_edit(mark)
                    .or((mark.op == crate::delta::Op::Update).then_some(Note::Word("formatting")))?,
            };
            Some(Place {
                offset,
                stored: text.documents[side].stored_span(Span::at(offset)).start(),
                note,
            })
        };
        let mut places: Vec<Place> = marks.iter().filter_map(place).collect();
        places.sort_by_key(|place| place.offset);
        places
    })
}

/// A path as git writes it: in C's quotes if it has anything but printable ASCII.
fn quoted(prefix: &str, path: &[u8]) -> String {
    let escaped = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let text: String = path.iter().map(escaped).collect();
    if text.len() == path.len() {
        format!("{prefix}{text}")
    } else {
        format!("\"{prefix}{text}\"")
    }
}

/// The name that git gives to a blob with these contents.
fn blob_id(contents: &[u8]) -> String {
    let digest = Sha1::new()
        .chain_update(format!("blob {}\0", contents.len()))
        .chain_update(contents)
        .finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
