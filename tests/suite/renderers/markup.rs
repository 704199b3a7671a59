//! Takes out of a tool's output the blanks that a reader does not get. This shares no code with
//! redleaf.

const HTML_BLOCKS: &str =
    "html head body title meta link div main section aside header p h1 h2 h3 h4
    ul ol li dl dt dd table caption colgroup col thead tbody tr td th pre blockquote figure hr br";
const GUIDE_BLOCKS: &str = "chapter section title para blockquote itemizedlist orderedlist listitem
    table row entry berths berth";
/// The guide's listings, and its elements of data.
const GUIDE_VALUES: &str = "programlisting screen boat script";

pub fn as_html(output: &[u8]) -> Vec<u8> {
    reading(output, HTML_BLOCKS, "pre", tidy_html_tag)
}

pub fn as_guide_xml(output: &[u8]) -> Vec<u8> {
    let blocks = format!("{GUIDE_BLOCKS} programlisting screen boat script");
    reading(output, &blocks, GUIDE_VALUES, str::to_owned)
}

/// No program gets the blanks at the ends of a comment.
pub fn as_catalogue(output: &[u8]) -> Vec<u8> {
    let output = String::from_utf8_lossy(output);
    let tidied =
        output.lines().map(
            |line| match line.strip_prefix("#.").or(line.strip_prefix("# ")) {
                Some(comment) => format!("{}{}\n", &line[..2], comment.trim()),
                None => format!("{line}\n"),
            },
        );
    tidied.collect::<String>().into_bytes()
}

/// Tags that Markdown passes on are as their author spaced them. Canonical XML has one spelling.
fn tidy_html_tag(tag: &str) -> String {
    let words: Vec<&str> = tag.split_whitespace().collect();
    words
        .join(" ")
        .replace(" =", "=")
        .replace("= ", "=")
        .replace(" >", ">")
}

/// Makes each run of blanks one space, and drops those beside the tags of `blocks`. The content
/// of `verbatim` elements stays as it is, and comments go.
fn reading(output: &[u8], blocks: &str, verbatim: &str, tidy: fn(&str) -> String) -> Vec<u8> {
    let is_among = |names: &str, name: &str| names.split_whitespace().any(|known| known == name);
    let output = String::from_utf8_lossy(output);
    let mut rest = &*output;
    let mut out = String::new();
    let (mut is_verbatim, mut is_at_edge, mut owes_space) = (false, true, false);
    while let Some(next) = rest.chars().next() {
        let end = match next {
            '<' if rest.starts_with("<!--") => rest.find("-->").map(|at| at + 3),
            '<' => rest.find('>').map(|at| at + 1),
            _ => None,
        };
        let piece;
        (piece, rest) = rest.split_at(end.unwrap_or(next.len_utf8()));
        let name = end.and(
            piece
                .split(['<', '/', '>', ' ', '\n'])
                .find(|part| !part.is_empty()),
        );
        if next.is_ascii_whitespace() && !is_verbatim {
            owes_space = !is_at_edge;
        } else if !piece.starts_with("<!--") {
            is_at_edge = name.is_some_and(|name| is_among(blocks, name));
            if std::mem::take(&mut owes_space) && !is_at_edge {
                out.push(' ');
            }
            out += &name.map_or(piece.to_owned(), |_| tidy(piece));
            if name.is_some_and(|name| is_among(verbatim, name)) {
                is_verbatim = !piece.starts_with("</");
            }
        }
    }
    out.into_bytes()
}
