//! Numbers and units as siunitx prints them.

/// `1.5 × 10³` for `1.5e3`. A number that is printed as it is written gives `None`.
pub fn number(source: &str) -> Option<String> {
    if !source.contains(['e', 'E', ';']) && !source.contains("+-") && !source.contains("\\pm") {
        return None;
    }
    let source = source.replace("+-", "±").replace("\\pm", "±");
    let numbers = source
        .split(';')
        .map(|number| match number.trim().split_once(['e', 'E']) {
            Some(("", exponent)) => format!("10{}", raised(exponent)),
            Some((digits, exponent)) => format!("{digits} × 10{}", raised(exponent)),
            None => number.trim().to_owned(),
        });
    Some(numbers.collect::<Vec<_>>().join(", "))
}

/// `km/s²` for `\kilo\metre\per\second\squared` or `km/s^2`.
pub fn unit(source: &str) -> String {
    let mut out = String::new();
    let mut power = "";
    let mut follows_unit = false;
    let mut parts = source.split('\\');
    out += &literal(parts.next().unwrap_or_default());
    for part in parts {
        let (name, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_alphabetic).count());
        match name {
            "squared" => out.push('²'),
            "cubed" => out.push('³'),
            "square" => power = "²",
            "cubic" => power = "³",
            "tothe" => out.push_str(&raised(rest)),
            "per" => {
                out.push('/');
                follows_unit = false;
            }
            _ => {
                out += if follows_unit { "\u{202f}" } else { "" };
                out += prefix(name).unwrap_or_else(|| base(name));
                follows_unit = prefix(name).is_none();
                if follows_unit {
                    out += std::mem::take(&mut power);
                }
            }
        }
        if name != "tothe" {
            out += &literal(rest.trim());
        }
    }
    out
}

/// A unit that is spelt in symbols, as `kg.m^{-3}` is.
fn literal(source: &str) -> String {
    let factors = source
        .split(['.', '~'])
        .map(|factor| match factor.split_once('^') {
            Some((unit, rest)) => format!("{unit}{}", raised(rest)),
            None => factor.to_owned(),
        });
    factors
        .collect::<Vec<_>>()
        .join("\u{202f}")
        .replace(['{', '}'], "")
}

fn raised(exponent: &str) -> String {
    let signs = exponent.chars().filter(|sign| !"{}+ ".contains(*sign));
    signs
        .map(|sign| {
            let index = "0123456789-".find(sign);
            index
                .and_then(|index| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().nth(index))
                .unwrap_or(sign)
        })
        .collect()
}

fn prefix(name: &str) -> Option<&'static str> {
    Some(match name {
        "femto" => "f",
        "pico" => "p",
        "nano" => "n",
        "micro" => "µ",
        "milli" => "m",
        "centi" => "c",
        "deci" => "d",
        "hecto" => "h",
        "kilo" => "k",
        "mega" => "M",
        "giga" => "G",
        "tera" => "T",
        "peta" => "P",
        "kibi" => "Ki",
        "mebi" => "Mi",
        "gibi" => "Gi",
        _ => return None,
    })
}

/// Short names such as `\kHz` are their own symbols.
fn base(name: &str) -> &str {
    match name {
        "metre" | "meter" => "m",
        "litre" | "liter" => "L",
        "gram" => "g",
        "kilogram" => "kg",
        "second" => "s",
        "minute" => "min",
        "hour" => "h",
        "day" => "d",
        "ampere" => "A",
        "kelvin" => "K",
        "mole" => "mol",
        "candela" => "cd",
        "hertz" => "Hz",
        "newton" => "N",
        "pascal" => "Pa",
        "joule" => "J",
        "watt" => "W",
        "volt" => "V",
        "ohm" => "Ω",
        "coulomb" => "C",
        "farad" => "F",
        "tesla" => "T",
        "henry" => "H",
        "siemens" => "S",
        "degreeCelsius" | "celsius" => "°C",
        "degree" => "°",
        "percent" => "%",
        "radian" => "rad",
        "electronvolt" => "eV",
        "decibel" => "dB",
        "byte" => "B",
        "tonne" => "t",
        "um" => "µm",
        "angstrom" => "Å",
        _ => name,
    }
}
