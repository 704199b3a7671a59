//! Reads the reading view out of a page, for the laws and cases about it.

use redleaf::{Diff, DiffOptions, Output, Verdict};

/// The reading view of a page of one file, if it has one.
pub fn view(page: &str) -> Option<&str> {
    let (_, rest) = page.split_once("<div class=\"reading\">")?;
    let ends = [
        "</div><div class=\"split\">",
        "</div><div class=\"inline\">",
    ];
    ends.iter().find_map(|end| Some(rest.split_once(end)?.0))
}

/// The text of a view outside the elements whose start tags hold one of `without`. It panics
/// unless each element that needs an end tag is closed in its turn.
pub fn text(view: &str, without: &[&str]) -> String {
    let mut open: Vec<(&str, bool)> = Vec::new();
    let mut text = String::new();
    for part in view.split('<').skip(1) {
        let (tag, after) = part.split_once('>').unwrap();
        let name = tag.split(' ').next().unwrap();
        if let Some(name) = name.strip_prefix('/') {
            assert_eq!(open.pop().map(|(name, _)| name), Some(name), "{view}");
        } else if !["br", "img", "tbody"].contains(&name) && !tag.ends_with('/') {
            let start = format!("<{tag}>");
            open.push((name, without.iter().any(|part| start.contains(part))));
        }
        if open.iter().all(|&(_, is_left_out)| !is_left_out) {
            text += after;
        }
    }
    assert!(open.is_empty(), "{view}");
    text
}

/// What the page says itself, what readers do not see, and what depends on the number of a note or
/// is told by a remark.
const NOT_THE_TEXT: [&str; 9] = [
    "<aside>",
    "<summary>",
    "class=\"move\"",
    "class=\"title\"",
    "class=\"unseen",
    "class=\"image\"",
    "<sup>",
    "<math",
    "class=\"tex",
];

/// The view is well formed and shows that something changed. With its changes accepted it has the
/// letters of the new version in their order.
pub fn check(old: &[u8], new: &[u8], options: &DiffOptions, diff: &Diff) {
    if diff.verdict != Verdict::Content || diff.fallback.is_some() || options.format == "verbatim" {
        return;
    }
    let shown = view_of(old, new, options).expect("a document has a reading view");
    assert!(
        shown.contains("change\"") || shown.starts_with("<aside>"),
        "{shown}"
    );
    if is_comparable(old, new, &shown) {
        assert_eq!(
            letters(&shown, "<del>"),
            own_letters(new, options),
            "{shown}"
        );
    }
}

pub fn view_of(old: &[u8], new: &[u8], options: &DiffOptions) -> Option<String> {
    let page = redleaf::render(old, new, options, Output::Html).unwrap();
    view(&String::from_utf8(page).unwrap()).map(str::to_owned)
}

/// Whether a view has all of both versions, as each would read alone. A version alone may be
/// guessed to have another encoding, and a named control has letters.
pub fn is_comparable(old: &[u8], new: &[u8], view: &str) -> bool {
    let is_plain = |bytes| {
        std::str::from_utf8(bytes).is_ok_and(|text| {
            text.chars()
                .all(|c| !c.is_control() || "\n\r\t".contains(c))
        })
    };
    !view.contains("omitted") && is_plain(old) && is_plain(new)
}

/// The letters and digits of a view's text, without those that have one `mark`.
pub fn letters(view: &str, mark: &str) -> Vec<char> {
    let text = text(view, &[&NOT_THE_TEXT[..], &[mark]].concat());
    // A character that cannot be seen is named where it is all that changed.
    let unnamed = text.split(['⟨', '⟩']).step_by(2).flat_map(str::chars);
    unnamed.filter(|c| c.is_alphanumeric()).collect()
}

/// The letters and digits of a version that is read alone.
pub fn own_letters(version: &[u8], options: &DiffOptions) -> Vec<char> {
    letters(&view_of(b"", version, options).unwrap_or_default(), "<del>")
}
