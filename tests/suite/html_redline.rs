//! The redline of an HTML file.

use proptest::prelude::*;
use redleaf::Output;

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{config, generate, rendered};

/// `html` without each stretch from `start` to the next `end`.
fn without(html: &str, start: &str, end: &str) -> String {
    let mut parts = html.split(start);
    let first = parts.next().unwrap().to_owned();
    first + &String::from_iter(parts.map(|part| part.split_once(end).unwrap().1))
}

/// The redline without its style and its classes, and with notes in braces.
fn redline(old: &str, new: &str) -> String {
    let html = rendered("html", old, new, Output::Redline);
    let html = without(&html, "<style>ins.redleaf", "</style>")
        .replace("<small class=\"redleaf-note\" role=\"note\">[", "{")
        .replace("]</small>", "}")
        .replace("&#8220;", "'")
        .replace("&#8221;", "'");
    without(&html, " class=\"redleaf", "\"")
}

/// The words of a redline in order of the alphabet, less its notes and what `tag` marks.
fn words_without(html: &str, tag: &str) -> Vec<String> {
    let html = without(html, "<style>", "</style>");
    let html = without(&html, "<small class=\"redleaf", "</small>");
    let html = without(&html, &format!("<{tag} class"), &format!("</{tag}>"));
    let text = without(&html.replace('<', " <"), "<", ">");
    let words = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| generate::is_word(word));
    let mut words: Vec<String> = words.map(str::to_owned).collect();
    words.sort();
    words
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_words_of_both_versions_are_there(blocks in generate::blocks(), edits in generate::edits()) {
        let edited = generate::edited(&blocks, &edits, 5000);
        let [old, new] = [&blocks, &edited].map(|blocks| generate::write("html", blocks));
        let html = rendered("html", &old, &new, Output::Redline);
        prop_assert_eq!(words_without(&html, "del"), words_without(&new, "del"));
        prop_assert_eq!(words_without(&html, "ins"), words_without(&old, "ins"));
    }
}

#[test]
fn marks_go_around_text_alone_and_add_no_blanks() {
    assert_eq!(
        redline("<p>One day</p>", "<p>One <b>fine</b> day</p>"),
        "<p>One <b><ins>fine</ins></b> day</p>"
    );
    assert_eq!(
        redline("<p>Tie the ropes at night.</p>", "<p>Tie the ropes.</p>"),
        "<p>Tie the ropes<del> at night</del>.</p>"
    );
}

#[test]
fn a_change_of_markup_alone_is_told_in_plain_words() {
    let items = "<li>rope</li><li>chain</li>";
    assert_eq!(
        redline(&format!("<ul>{items}</ul>"), &format!("<ol>{items}</ol>")),
        format!(
            "<div>{{'rope chain': bulleted list changed to numbered list}}</div><ol>{items}</ol>"
        )
    );
    for (old, new, note) in [
        (
            "<p>It is <b>deep</b>.</p>",
            "<p>It is <i>deep</i>.</p>",
            ".{'deep': bold changed to italic}</p>",
        ),
        (
            "<p>It is deep.</p>",
            "<p>It is <b>deep</b>.</p>",
            ".{'deep': made bold}</p>",
        ),
        (
            "<p>It is <b>deep</b>.</p>",
            "<p>It is deep.</p>",
            ".{'deep': no longer bold}</p>",
        ),
        (
            "<h2>Fees</h2>",
            "<h3>Fees</h3>",
            "{'Fees': level 2 heading changed to level 3 heading}</div><h3>",
        ),
        (
            "<p>Fees</p>",
            "<p lang=\"en\">Fees</p>",
            "Fees{paragraph: language 'en' added}</p>",
        ),
        (
            "<p>A <img src=\"a.png\"> here</p>",
            "<p>A <img src=\"b.png\"> here</p>",
            "here{image: source changed from 'a.png' to 'b.png'}",
        ),
        (
            "<p>Boats wait here. Ships go on.</p>",
            "<p>Boats wait here.</p><p>Ships go on.</p>",
            "now starts its own paragraph}",
        ),
    ] {
        assert_has(&redline(old, new), &[note]);
    }
}

#[test]
fn a_links_target_is_noted_after_the_sentence() {
    let text = |target: &str| format!("<p>We open at <a href=\"{target}\">dawn</a> each day.</p>");
    assert_eq!(
        redline(&text("/eight"), &text("/seven")),
        "<p>We open at <span><a href=\"/seven\">dawn</a></span> each day.\
         {link 'dawn': target changed from '/eight' to '/seven'}</p>"
    );
}

#[test]
fn deleted_blocks_come_back_as_what_they_were() {
    for (before, gone, after, back) in [
        (
            "<ul><li>Keep the ropes</li>",
            "<li>gone</li>",
            "</ul>",
            "<li><del>gone</del></li>",
        ),
        (
            "<ul><li>Keep the ropes",
            "<li>gone",
            "<li>Dry the sails</ul>",
            "<li><del>gone</del></li>",
        ),
        (
            "<h1>Port</h1>",
            "<p>Gone now.</p>",
            "<h2>Fees</h2>",
            "<p><del>Gone now.</del></p>",
        ),
        (
            "<p>Boats wait.</p>",
            "<h2>Old</h2>",
            "<p>Ships go.</p>",
            "<h2><del>Old</del></h2>",
        ),
        (
            "<table><tr><td>Heron</td><td>4</td></tr>",
            "<tr><th>Otter</th><td colspan=\"2\">6</td></tr>",
            "</table>",
            "<tr><th><del>Otter</del></th><td colspan=\"2\"><del>6</del></td></tr>",
        ),
        (
            "<p>Boats wait.</p>",
            "<img src=\"a.png\" alt=\"Quay\">",
            "<p>Ships go.</p>",
            "{image 'Quay' removed (source 'a.png')}",
        ),
    ] {
        assert_eq!(
            redline(
                &format!("{before}{gone}{after}"),
                &format!("{before}{after}")
            ),
            format!("{before}{back}{after}")
        );
    }
}

#[test]
fn a_note_adds_no_cell_to_a_row() {
    let table = |cell: &str| format!("<table><tr><td>Heron</td>{cell}<td>4</td></tr></table>");
    let html = redline(
        &table("<td><a href=\"x\">north quay</a></td>"),
        &table("<th>north quay</th>"),
    );
    assert_has(&html, &["link removed"]);
    assert_eq!(
        html.matches("<td").count() + html.matches("<th").count(),
        3,
        "{html}"
    );
}

#[test]
fn nothing_of_old_markup_comes_back_to_life() {
    let gone =
        "<div id=\"a\" onclick=\"go()\"><script>go()</script><a href=\"x\">1 &lt; 2</a></div>";
    let kept = "<p>Boats wait.</p>";
    assert_eq!(
        redline(&format!("{kept}{gone}"), kept),
        format!(
            "{kept}<div><del>1 &lt; 2</del></div><div>{{not shown: 1 change in scripts}}</div>"
        )
    );
}

#[test]
fn text_that_a_comment_now_hides_is_struck_out() {
    let html = redline(
        "<p>Boats wait. Ships go on to sea.</p>",
        "<p>Boats wait. <!-- Ships go on to sea. --></p>",
    );
    assert_has(&html, &["<del>Ships go on to sea.</del>"]);
}

#[test]
fn the_ends_of_a_move_link_to_each_other() {
    let short = "<p>Ropes are coiled on the quay.</p>";
    let long = "<p>Sails are dried on the long green by the chapel, and mended there too.</p>";
    assert_has(
        &redline(&format!("{short}{long}"), &format!("{long}{short}")),
        &[
            "id=\"redleaf-from-1\"><a href=\"#redleaf-to-1\">",
            "id=\"redleaf-to-1\"><a href=\"#redleaf-from-1\">",
            "<mark>Ropes are coiled on the quay.</mark>",
        ],
    );
}

#[test]
fn nothing_is_added_beside_the_one_root_of_a_fragment() {
    let text = |id: &str| format!("<section id=\"{id}\"><p>Boats wait.</p></section>");
    let html = rendered("html", &text("a"), &text("b"), Output::Redline);
    assert!(
        html.starts_with("<section") && html.ends_with("</section>"),
        "{html}"
    );
    assert_has(&html, &["section: id changed"]);
}

#[test]
fn what_the_page_does_not_show_is_noted_or_counted() {
    let page = |word: &str| {
        format!(
            "<html><head><title>The {word} quay</title><meta name=\"a\" content=\"{word}\"></head>\
             <body><p>Boats wait.</p><script>go('{word}')</script></body></html>"
        )
    };
    let sandbox = Sandbox::new();
    sandbox
        .write("a.html", page("north"))
        .write("b.html", page("south"));
    let ran = sandbox.run("redleaf diff a.html b.html --output-format redline");
    let count = "not shown: 1 change in scripts, 1 change in the head";
    assert_has(&ran.err, &[count]);
    assert_has(
        &ran.out,
        &[
            count,
            "<title>The south quay</title>",
            "page title: changed from",
        ],
    );
}
