//! Turns stored bytes into text, and text back into bytes.
//!
//! Decoding loses nothing: a byte that decodes as no character is kept as a private-use character,
//! and [`Form::encode`] gives the stored bytes back.

mod codec;
mod detect;
mod guess;
mod storage;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, X_USER_DEFINED};

pub use codec::escaped_byte;
pub use detect::{Clues, Declaration, HEAD, encoding, is_binary, label_after};
pub use guess::words_beyond_ascii;
pub use storage::Storage;

/// How a text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub encoding: &'static Encoding,
    pub bom: bool,
    /// What each `\n` of the text stands for.
    pub line_end: LineEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// A file's text, with the way back to its bytes.
#[derive(Debug)]
pub struct Decoded<'a> {
    pub stored: &'a [u8],
    pub text: Cow<'a, str>,
    pub form: Form,
    /// Whether some bytes decoded as no character.
    pub damaged: bool,
    /// Whether nothing but statistics or another version speaks for the encoding.
    pub guessed: bool,
}

/// Decodes a file of which there is one version.
pub fn decode(stored: &[u8], declaration: Declaration) -> Decoded<'_> {
    let [decoded] = together(
        [stored],
        Clues {
            declaration,
            working_tree: None,
        },
    );
    decoded
}

/// Decodes the versions of one file. Those that do not tell their encoding get one guess between
/// them.
pub fn together<'a, const N: usize>(versions: [&'a [u8]; N], clues: Clues<'_>) -> [Decoded<'a>; N] {
    let mut known = versions
        .map(|stored| detect::encoding(stored, clues).map(|encoding| decode_as(stored, encoding)));
    let unknown: Vec<&[u8]> = (0..N)
        .filter(|&index| known[index].is_none())
        .map(|index| versions[index])
        .collect();
    let guess = if unknown.is_empty() {
        UTF_8
    } else {
        guess_beside(&unknown, &known)
    };
    std::array::from_fn(|index| {
        known[index].take().unwrap_or_else(|| Decoded {
            guessed: true,
            ..decode_as(versions[index], guess)
        })
    })
}

/// A text that was never stored, such as one that a container unpacks to.
pub fn as_it_is(text: &str) -> Decoded<'_> {
    Decoded {
        stored: text.as_bytes(),
        text: Cow::Borrowed(text),
        form: Form::PLAIN,
        damaged: false,
        guessed: false,
    }
}

/// Reads each byte as one character, for work that must not depend on the encoding.
pub fn bytewise(stored: &[u8]) -> Decoded<'_> {
    decode_as(stored, X_USER_DEFINED)
}

/// As [`bytewise`], except where a byte-order mark or UTF-16 would hide the lines.
pub fn without_guessing(stored: &[u8]) -> Decoded<'_> {
    decode_as(stored, detect::evident(stored).unwrap_or(X_USER_DEFINED))
}

/// A code page that another version declares, or else the likeliest.
fn guess_beside(unknown: &[&[u8]], others: &[Option<Decoded<'_>>]) -> &'static Encoding {
    let others = others.iter().flatten();
    let declared = others
        .clone()
        .map(|other| other.form)
        .filter(|form| form.encoding != UTF_8 && !form.is_utf16());
    match declared
        .map(|form| form.encoding)
        .min_by_key(|encoding| encoding.name())
    {
        Some(encoding) => encoding,
        None => guess::encoding(
            unknown,
            &others.map(|other| &*other.text).collect::<Vec<_>>(),
        ),
    }
}

fn decode_as<'a>(stored: &'a [u8], encoding: &'static Encoding) -> Decoded<'a> {
    let bom_length = match Encoding::for_bom(stored) {
        Some((marked, length)) if marked == encoding => length,
        _ => 0,
    };
    let (text, damaged) = codec::decode(&stored[bom_length..], encoding);
    let form = Form {
        encoding,
        bom: bom_length > 0,
        line_end: LineEnd::Lf,
    };
    Decoded {
        stored,
        text,
        form,
        damaged,
        guessed: false,
    }
}

/// Rewrites every version's line ends as `\n`, if each keeps to one kind.
///
/// If one version mixes them, all stay as they are, so that untouched lines still compare equal.
pub fn unify_line_ends(versions: &mut [&mut Decoded<'_>]) {
    let Some(ends) = versions
        .iter()
        .map(|v| LineEnd::used_by(&v.text))
        .collect::<Option<Vec<_>>>()
    else {
        return;
    };
    let usual = ends.iter().flatten().next().copied().unwrap_or(LineEnd::Lf);
    for (version, end) in versions.iter_mut().zip(ends) {
        version.form.line_end = end.unwrap_or(usual);
        if version.form.line_end != LineEnd::Lf {
            version.text = Cow::Owned(version.text.replace(version.form.line_end.text(), "\n"));
        }
    }
}

impl Decoded<'_> {
    /// Whether the text is plain ASCII, which reads the same in every encoding but UTF-16.
    pub fn fits_any_code_page(&self) -> bool {
        !self.form.is_utf16() && !self.form.bom && self.text.is_ascii()
    }
}

impl Form {
    /// UTF-8 with nothing added.
    pub const PLAIN: Form = Form {
        encoding: UTF_8,
        bom: false,
        line_end: LineEnd::Lf,
    };

    /// Stores `text` in this form, or returns the first character that the encoding cannot hold.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let mut out = self.bom_bytes().to_vec();
        if !self.is_utf16() && self.line_end == LineEnd::Lf && !codec::has_escapes(text.as_bytes())
        {
            let (bytes, _, unfit) = self.encoding.encode(text);
            if !unfit {
                out.extend_from_slice(&bytes);
                return Ok(out);
            }
        }
        match text.chars().find(|&c| !self.encode_char(c, &mut out)) {
            Some(c) => Err(c),
            None => Ok(out),
        }
    }

    fn encode_char(self, c: char, out: &mut Vec<u8>) -> bool {
        match c {
            '\n' => self
                .line_end
                .text()
                .chars()
                .all(|c| codec::encode(c, self.encoding, out)),
            _ => codec::encode(c, self.encoding, out),
        }
    }

    pub fn is_utf16(self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    pub fn bom_bytes(self) -> &'static [u8] {
        match self.bom {
            false => b"",
            true if self.encoding == UTF_16LE => b"\xFF\xFE",
            true if self.encoding == UTF_16BE => b"\xFE\xFF",
            true => b"\xEF\xBB\xBF",
        }
    }
}

impl LineEnd {
    /// `None` for a mix; `Some(None)` for a text without line ends.
    fn used_by(text: &str) -> Option<Option<LineEnd>> {
        let bytes = text.as_bytes();
        if memchr::memchr(b'\r', bytes).is_none() {
            return Some(memchr::memchr(b'\n', bytes).map(|_| LineEnd::Lf));
        }
        let (returns, feeds) = (
            memchr::memchr_iter(b'\r', bytes).count(),
            memchr::memchr_iter(b'\n', bytes).count(),
        );
        if feeds == 0 {
            return Some(Some(LineEnd::Cr));
        }
        (returns == feeds && memchr::memmem::find_iter(bytes, b"\r\n").count() == feeds)
            .then_some(Some(LineEnd::CrLf))
    }

    fn text(self) -> &'static str {
        match self {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            LineEnd::Lf => "LF",
            LineEnd::CrLf => "CRLF",
            LineEnd::Cr => "CR",
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn declared(head: &[u8]) -> Option<&[u8]> {
        label_after(head, b"charset=")
    }

    #[test]
    fn a_declaration_names_the_code_page() {
        assert_eq!(
            decode(b"charset=koi8-r \xCD\xC9\xD2", declared).text,
            "charset=koi8-r мир"
        );
        assert_eq!(
            decode(b"charset=shift_jis \x8A\x43", declared).text,
            "charset=shift_jis 海"
        );
        assert_eq!(decode(b"caf\xE9", declared).text, "café");
    }

    #[test]
    fn one_stray_byte_does_not_turn_utf8_into_a_code_page() {
        let decoded = decode(b"d\xC3\xA9j\xC3\xA0 \xFF", declared);
        assert!(decoded.text.starts_with("déjà ") && decoded.damaged);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(2000) })]

        #[test]
        fn any_bytes_come_back(
            head in prop::sample::select(vec![&b""[..], b"\xFF\xFE", b"\xFE\xFF", b"\xEF\xBB\xBF", b"charset=shift_jis ",
                b"charset=gbk ", b"charset=big5 ", b"charset=iso-8859-7 ", b"\xF4\x8F\xBC\x80", b"\xFF\xFE\xFF\xDB\x00\xDF"]),
            body in prop::collection::vec(prop_oneof![any::<u8>(), Just(b'\r'), Just(b'\n'), Just(0xD8)], 0..24),
        ) {
            let bytes = [head, &body].concat();
            let mut decoded = decode(&bytes, declared);
            unify_line_ends(&mut [&mut decoded]);
            prop_assert_eq!(decoded.form.encode(&decoded.text), Ok(bytes.clone()));
            prop_assert_eq!(Storage::of(&decoded).span(&decoded.text, crate::span::Span::at(decoded.text.len())).end(), bytes.len());
        }
    }
}
