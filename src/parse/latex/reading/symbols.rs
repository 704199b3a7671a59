//! The characters that ligatures, accents and commands for symbols print.

use unicode_normalization::UnicodeNormalization;

/// Longer ones come first.
const LIGATURES: [(&str, &str); 9] = [
    ("---", "—"),
    ("--", "–"),
    ("``", "“"),
    ("''", "”"),
    ("?`", "¿"),
    ("!`", "¡"),
    ("`", "‘"),
    ("'", "’"),
    ("~", "\u{a0}"),
];

/// The ligature that a text starts with, and what it prints.
pub fn ligature(text: &str) -> Option<(&'static str, &'static str)> {
    LIGATURES
        .into_iter()
        .find(|(source, _)| text.starts_with(source))
}

/// The combining character of an accent.
pub fn accent(name: &str) -> Option<char> {
    Some(match name {
        "`" => '\u{300}',
        "'" => '\u{301}',
        "^" => '\u{302}',
        "~" => '\u{303}',
        "=" => '\u{304}',
        "u" => '\u{306}',
        "." => '\u{307}',
        "\"" => '\u{308}',
        "r" => '\u{30a}',
        "H" => '\u{30b}',
        "v" => '\u{30c}',
        "d" => '\u{323}',
        "c" => '\u{327}',
        "k" => '\u{328}',
        "b" => '\u{331}',
        _ => return None,
    })
}

/// The letters with the accent on the first. Over nothing, as in `\~{}`, it is the sign itself.
pub fn accented(letters: &str, name: &str) -> String {
    let mut letters = letters.chars();
    let first = match letters.next() {
        Some('ı') => 'i',
        Some('ȷ') => 'j',
        Some(letter) => letter,
        None => return name.to_owned(),
    };
    std::iter::once(first)
        .chain(accent(name))
        .chain(letters)
        .nfc()
        .collect()
}

/// What a command without arguments prints.
pub fn symbol(name: &str) -> Option<&str> {
    match name {
        "%" | "&" | "$" | "#" | "_" | "{" | "}" | "TeX" | "LaTeX" | "BibTeX" | "XeTeX" => {
            Some(name)
        }
        " " | "\n" | "\r" | "\t" | ";" | ":" | ">" | "space" | "enspace" | "hfill" | "hfil"
        | "newblock" | "dotfill" | "hrulefill" => Some(" "),
        "," | "thinspace" => Some("\u{202f}"),
        "quad" | "qquad" => Some("\u{2003}"),
        "nobreakspace" => Some("\u{a0}"),
        _ => letter(name).or_else(|| sign(name.strip_prefix("text").unwrap_or(name))),
    }
}

fn letter(name: &str) -> Option<&'static str> {
    Some(match name {
        "ss" => "ß",
        "ae" => "æ",
        "AE" => "Æ",
        "oe" => "œ",
        "OE" => "Œ",
        "aa" => "å",
        "AA" => "Å",
        "o" => "ø",
        "O" => "Ø",
        "l" => "ł",
        "L" => "Ł",
        "i" => "ı",
        "j" => "ȷ",
        "dh" => "ð",
        "th" => "þ",
        "textmu" => "µ",
        "textsection" => "§",
        "textparagraph" => "¶",
        "LaTeXe" => "LaTeX2ε",
        _ => return None,
    })
}

/// Most of these have a second name that starts with `text`.
fn sign(name: &str) -> Option<&'static str> {
    Some(match name {
        "ldots" | "dots" | "ellipsis" => "…",
        "S" => "§",
        "P" => "¶",
        "dag" | "dagger" => "†",
        "ddag" | "daggerdbl" => "‡",
        "pounds" | "sterling" => "£",
        "quoteleft" | "lq" => "‘",
        "quoteright" | "rq" => "’",
        "quotedblleft" | "grqq" => "“",
        "guillemotleft" | "guillemetleft" | "og" => "«",
        "guillemotright" | "guillemetright" | "fg" => "»",
        "copyright" => "©",
        "registered" => "®",
        "trademark" => "™",
        "euro" => "€",
        "yen" => "¥",
        "dollar" => "$",
        "degree" => "°",
        "celsius" => "°C",
        "emdash" => "—",
        "endash" => "–",
        "backslash" => "\\",
        "asciitilde" => "~",
        "asciicircum" => "^",
        "underscore" => "_",
        "bar" => "|",
        "less" => "<",
        "greater" => ">",
        "braceleft" => "{",
        "braceright" => "}",
        "bullet" => "•",
        "periodcentered" => "·",
        "quotedblright" => "”",
        "glqq" => "„",
        "quotesingle" => "'",
        "quotedbl" => "\"",
        "slash" => "/",
        "times" => "×",
        "pm" => "±",
        "minus" => "−",
        "onehalf" => "½",
        "perthousand" => "‰",
        "checkmark" => "✓",
        "qed" => "∎",
        "rightarrow" => "→",
        "leftarrow" => "←",
        "visiblespace" => "␣",
        _ => return None,
    })
}
