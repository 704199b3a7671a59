//! `redleaf apply`, `redleaf distance` and `redleaf find`.

use std::path::{Path, PathBuf};

use super::args::{ApplyArgs, DistanceArgs, FindArgs};
use super::session::Session;
use super::{Error, Result, TROUBLE, about, diff, files, print, say};
use crate::compare::each;
use crate::decode;
use crate::distance::{self, Costs, Operation, Plain};
use crate::find::{self, Fragment, Hit};
use crate::git::{self, Between};
use crate::parse::{Format, VERBATIM};
use crate::render::{counted, escape};
use crate::span::{Pair, Side};
use crate::stored;
use crate::tree::{NodeId, Tree, excerpt};

pub fn apply(args: &ApplyArgs) -> Result<u8> {
    let (file, script) = (
        files::read_input(&args.file)?,
        files::read_input(&args.script)?,
    );
    let given: Side = if args.reverse { Side::New } else { Side::Old };
    let result: Vec<u8> = stored::apply(&file, &script, given).map_err(|error| {
        about(
            format!("{} on {}", args.script.display(), args.file.display()),
            error,
        )
    })?;
    files::write_result(args.output.as_deref(), &result).map(|()| 0)
}

pub fn distance(args: &DistanceArgs) -> Result<u8> {
    let session = Session::new(false);
    let read = |path: &Path| {
        let bytes: Vec<u8> = files::read_file_or_object(&session.git, path)?;
        let is_tree = |path: &Path| {
            path.extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("tree"))
        };
        if args
            .format
            .as_deref()
            .map_or(is_tree(&args.old) || is_tree(&args.new), |name| {
                name == "tree"
            })
        {
            return Plain::from_brackets(&decode::decode(&bytes, VERBATIM.declaration).text)
                .map_err(|error| about(path.display(), error));
        }
        let format = format_of(
            &session,
            session.format(args.format.as_deref())?,
            path,
            &bytes,
        )
        .unwrap_or(&VERBATIM);
        with_tree(format, &bytes, |tree| {
            Plain::from_document(tree, NodeId::ROOT)
        })
        .map_err(|error| about(path.display(), error))
    };
    let trees: Pair<Plain> = Pair::new(read(&args.old)?, read(&args.new)?);
    let costs = Costs {
        change: args.change_cost,
        insert: args.insert_cost,
        delete: args.delete_cost,
        insert_tree: args.insert_tree_cost,
        delete_tree: args.delete_tree_cost,
        swap: args.swap_cost,
        leaf_distance: args.leaf_distance,
    };
    let found = distance::distance(trees.as_ref(), args.algorithm, costs).map_err(|error| {
        about(
            format!("{} and {}", args.old.display(), args.new.display()),
            error,
        )
    })?;
    let node = |side: Side, node: usize| {
        format!(
            "{} \"{}\"",
            node + 1,
            escape::line(&excerpt(&trees[side].labels[node], 60))
        )
    };
    let verb: Pair<&str> = Pair::new("delete", "insert");
    let line = |operation: &Operation| match *operation {
        Operation::Map(pair) => {
            (trees.old.labels[pair.old] != trees.new.labels[pair.new]).then(|| {
                format!(
                    "change {} to {}\n",
                    node(Side::Old, pair.old),
                    node(Side::New, pair.new)
                )
            })
        }
        Operation::Node(side, id) => Some(format!("{} {}\n", verb[side], node(side, id))),
        Operation::Subtree(side, id) => Some(format!(
            "{} subtree {} ({})\n",
            verb[side],
            node(side, id),
            counted(trees[side].sizes[id], "node")
        )),
        Operation::Swap(first, second) => Some(format!(
            "swap {} and {}\n",
            node(Side::Old, first),
            node(Side::Old, second)
        )),
    };
    print(
        format!("{}\n", found.cost)
            + &found
                .operations
                .iter()
                .rev()
                .filter(|_| args.operations)
                .filter_map(line)
                .collect::<String>(),
    )
}

pub fn find(args: &FindArgs) -> Result<u8> {
    let session = Session::new(false);
    let format: Option<&'static Format> = session.format(args.format.as_deref())?;
    let fragment: Fragment = fragment(args.fragment.as_ref())?;
    let (documents, troubled) = documents(&session, args, format)?;
    let search = |(name, format, bytes): &Document| {
        let hits: Vec<Hit> =
            with_tree(format, bytes, |tree| fragment.closest(tree, args.max_count))
                .map_err(|error| say(about(name, error)))
                .unwrap_or_default();
        hits.into_iter()
            .map(|hit| (name.clone(), hit))
            .collect::<Vec<(String, Hit)>>()
    };
    let mut hits: Vec<(String, Hit)> = each(&documents, search).into_iter().flatten().collect();
    hits.sort_by_key(|(_, hit)| (hit.distance, hit.excess));
    let line = |(name, hit): &(String, Hit)| {
        match args.json {
        true => escape::line(&serde_json::json!({"path": name, "line": hit.line, "heading_path": hit.heading_path, "kind": hit.kind, "distance": hit.distance, "text": hit.text}).to_string()),
        false => {
            let path: String = if hit.heading_path.is_empty() { String::new() } else { format!(" {}:", hit.heading_path.join(" › ")) };
            escape::line(&format!("{name}:{}:{path} distance {}, {}: {}", hit.line, hit.distance, hit.kind, hit.text))
        }
    }
    };
    print(
        hits.iter()
            .take(args.max_count)
            .map(|hit| line(hit) + "\n")
            .collect::<String>(),
    )?;
    Ok(if troubled {
        TROUBLE
    } else {
        u8::from(hits.is_empty())
    })
}

type Document = (String, &'static Format, Vec<u8>);

fn fragment(given: &Path) -> Result<Fragment> {
    let from_file: bool = given == Path::new("-") || given.is_file();
    let bytes: Vec<u8> = if from_file {
        files::read_input(given)?
    } else {
        given.as_os_str().as_encoded_bytes().to_vec()
    };
    // Markdown reads plain text and pasted HTML alike.
    let format: Option<&Format> = Format::detect(&given.to_string_lossy(), &bytes)
        .filter(|_| from_file)
        .or(Format::named("markdown"));
    let fragment: Fragment = with_tree(format.unwrap_or(&VERBATIM), &bytes, Fragment::new)?;
    match fragment.len() {
        1..=find::MAX_WORDS => Ok(fragment),
        count => Err(Error::Message(format!(
            "the fragment has {count} words; give between 1 and {}, or compare whole files with `redleaf diff`",
            find::MAX_WORDS
        ))),
    }
}

/// The documents to search, and whether any could not be read.
fn documents(
    session: &Session,
    args: &FindArgs,
    format: Option<&'static Format>,
) -> Result<(Vec<Document>, bool)> {
    let mut loaded: Vec<Result<Document>> = Vec::new();
    let mut add = |path: &Path, named: bool, read: &dyn Fn() -> Result<Vec<u8>>| {
        if let Some(format) =
            format_of(session, format, path, b"").or(Format::named("text").filter(|_| named))
        {
            loaded.push(read().map(|bytes| (path.display().to_string(), format, bytes)));
        }
    };
    if let Some(revision) = &args.rev {
        let (id, paths) = (
            diff::resolve(&session.git, revision)?,
            session.pathspecs(&args.paths)?,
        );
        for entry in session
            .git
            .ask(|git| git.changes(Between::Trees(None, &id), &paths))?
            .into_iter()
            .filter_map(|change| change.entries.new)
        {
            add(
                &git::bytes_path(&entry.path),
                paths.contains(&entry.path),
                &|| files::read_entry(&session.git, &entry),
            );
        }
    } else {
        for path in args
            .paths
            .iter()
            .map(PathBuf::from)
            .chain(args.paths.is_empty().then(|| PathBuf::from(".")))
        {
            let inside: Vec<PathBuf> = if path.is_dir() {
                files::walk(&path)?
                    .iter()
                    .map(|file| path.join(file))
                    .filter(|file| file.is_file())
                    .collect()
            } else {
                vec![path.clone()]
            };
            inside.iter().for_each(|file| {
                add(
                    file.strip_prefix(".").unwrap_or(file),
                    *file == path,
                    &|| files::read(file),
                )
            });
        }
    }
    let (mut documents, troubled) = diff::readable(loaded);
    documents.retain(|(_, _, bytes)| !decode::is_binary(bytes));
    Ok((documents, troubled))
}

fn format_of(
    session: &Session,
    given: Option<&'static Format>,
    path: &Path,
    content: &[u8],
) -> Option<&'static Format> {
    let by_attribute = || {
        Format::named(
            &session
                .git
                .attribute(&session.git.relative(path)?, "redleaf-format")?,
        )
    };
    given
        .or_else(by_attribute)
        .or_else(|| Format::detect(&path.to_string_lossy(), content))
}

fn with_tree<T>(format: &Format, bytes: &[u8], work: impl FnOnce(&Tree) -> T) -> Result<T> {
    let parsed = |text: &str| {
        format
            .parse(text)
            .map(|tree| work(&tree))
            .map_err(|reason| Error::Message(reason.to_string()))
    };
    parsed(&decode::decode(bytes, format.declaration).text)
}
