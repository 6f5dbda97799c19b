//! Unicode escapes, which Java translates before anything else (JLS 3.3): one can end a comment or
//! begin a string.

use std::borrow::Cow;

/// The length and meaning of the `\uXXXX`, or surrogate pair of them, that begins `text`.
pub fn escape(text: &str) -> Option<(usize, char)> {
    let unit = |text: &str| {
        let digits = text.strip_prefix("\\u")?.trim_start_matches('u');
        let hex = digits.get(..4).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        Some((text.len() - digits.len() + 4, u16::from_str_radix(hex, 16).ok()?))
    };
    let (length, first) = unit(text)?;
    char::from_u32(first.into()).map(|alone| (length, alone)).or_else(|| {
        let (more, second) = unit(&text[length..])?;
        Some((length + more, char::decode_utf16([first, second]).next()?.ok()?))
    })
}

/// `text` with the escapes of ASCII punctuation and white space translated. What they took up is given
/// back as spaces before the next blank, so that offsets beyond it hold.
pub fn translate_punctuation(text: &str) -> Cow<'_, str> {
    let (mut translated, mut copied) = (String::new(), 0);
    let copy = |translated: &mut String, from: usize, to: usize| {
        let blank = text[from..to].find([' ', '\t', '\n']).map(|blank| from + blank);
        let split = blank.unwrap_or(to);
        translated.push_str(&text[from..split]);
        if blank.is_some() || to == text.len() {
            translated.extend(std::iter::repeat_n(' ', split - translated.len()));
        }
        translated.push_str(&text[split..to]);
    };
    for (at, _) in text.match_indices("\\u") {
        let is_quoted = text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let is_syntax = |&(_, c): &(usize, char)| c.is_ascii_punctuation() || c.is_ascii_whitespace();
        if let Some((length, character)) = escape(&text[at..]).filter(is_syntax).filter(|_| !is_quoted) {
            copy(&mut translated, copied, at);
            translated.push(if character == '\r' { '\n' } else { character });
            copied = at + length;
        }
    }
    if copied == 0 {
        return Cow::Borrowed(text);
    }
    copy(&mut translated, copied, text.len());
    Cow::Owned(translated)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_is_translated_and_later_offsets_hold() {
        assert_eq!(translate_punctuation(r"/* \u002a\uu002f x"), "/* */            x");
        assert_eq!(translate_punctuation(r"a\u003b"), "a;     ");
        for untouched in [r"\\u003b", r"\u0061", r"\u00e9", r"\u+03b", r"\u00"] {
            assert_eq!(translate_punctuation(untouched), untouched);
        }
    }

    #[test]
    fn a_surrogate_pair_is_one_character() {
        assert_eq!(escape(r"\ud835\udc00x"), Some((12, '𝐀')));
        assert_eq!(escape(r"\ud835x"), None);
    }
}
