//! Git's way to write a colour, such as `bold brightred #ffeeee`, as an escape sequence.

const NAMES: [&str; 8] = [
    "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
];
/// Each attribute, with the codes that turn it on and off.
const ATTRIBUTES: [(&str, u8, u8); 7] = [
    ("bold", 1, 22),
    ("dim", 2, 22),
    ("italic", 3, 23),
    ("ul", 4, 24),
    ("blink", 5, 25),
    ("reverse", 7, 27),
    ("strike", 9, 29),
];
/// The first of the codes for the text's colour, and of those for the background.
const LAYERS: [u8; 2] = [30, 40];
/// How far the bright colours' codes lie from the plain ones.
const BRIGHT: u8 = 60;

/// The sequence that git would write, or `None` if git would refuse the value.
pub fn escape_sequence(value: &str) -> Option<String> {
    let mut resets = false;
    let mut attributes = Vec::new();
    let mut colours = Vec::new();
    for word in value.to_ascii_lowercase().split_whitespace() {
        if word == "reset" {
            resets = true;
        } else if let Some(code) = attribute(word) {
            attributes.push(code);
        } else {
            colours.push(colour(word, *LAYERS.get(colours.len())?)?);
        }
    }
    attributes.sort_unstable();
    attributes.dedup();
    // An empty code resets everything.
    let mut codes = Vec::from_iter(resets.then(String::new));
    codes.extend(attributes.iter().map(u8::to_string));
    codes.extend(colours.into_iter().filter(|code| !code.is_empty()));
    if codes.is_empty() {
        return Some(String::new());
    }
    Some(format!("\x1b[{}m", codes.join(";")))
}

fn attribute(word: &str) -> Option<u8> {
    let negated = word.strip_prefix("no-").or(word.strip_prefix("no"));
    let name = negated.unwrap_or(word);
    let &(_, on, off) = ATTRIBUTES.iter().find(|(known, ..)| *known == name)?;
    Some(if negated.is_some() { off } else { on })
}

/// The code of a colour in one of the [`LAYERS`]. It is empty for the colour that changes nothing.
fn colour(word: &str, layer: u8) -> Option<String> {
    if let Some(digits) = word.strip_prefix('#') {
        let [red, green, blue] = channels(digits)?;
        return Some(format!("{};2;{red};{green};{blue}", layer + 8));
    }
    let number = match word {
        "normal" | "-1" => return Some(String::new()),
        "default" => return Some((layer + 9).to_string()),
        _ => word.parse().ok().or(number_of_name(word))?,
    };
    Some(match number {
        0..8 => (layer + number).to_string(),
        8..16 => (layer + BRIGHT + number - 8).to_string(),
        _ => format!("{};5;{number}", layer + 8),
    })
}

fn number_of_name(word: &str) -> Option<u8> {
    let (name, first) = word
        .strip_prefix("bright")
        .map_or((word, 0), |name| (name, 8));
    let (_, number) = NAMES
        .iter()
        .zip(first..)
        .find(|(known, _)| **known == name)?;
    Some(number)
}

/// Reads `rrggbb` or `rgb`.
fn channels(digits: &str) -> Option<[u32; 3]> {
    let digits: Vec<u32> = digits
        .chars()
        .map(|c| c.to_digit(16))
        .collect::<Option<_>>()?;
    match digits[..] {
        [red, green, blue] => Some([red, green, blue].map(|digit| 17 * digit)),
        [_, _, _, _, _, _] => Some([0, 2, 4].map(|at| 16 * digits[at] + digits[at + 1])),
        _ => None,
    }
}
