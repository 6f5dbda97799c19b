//! Bytes to text and back without loss. Unlike [`lockcheck_summary::decode`], whose choice of encoding
//! it follows, it keeps line ends and refuses bytes that it could not restore.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const MARK: char = '\u{feff}';

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    pub fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Self::MarkedUtf8,
            [0xff, 0xfe, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] => Self::Utf16Be,
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    pub fn name(self) -> &'static str {
        self.codec().name()
    }

    /// The text after the byte-order mark. None if encoding it would not give `bytes` again.
    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        let text = self.codec().decode_with_bom_removal(bytes).0.into_owned();
        (self.bytes(&text) == bytes).then_some(text)
    }

    /// None if the bytes would not be read as `text`: it has a character that the encoding lacks, or
    /// they happen to look like another encoding.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let bytes = self.bytes(text);
        (Self::of(&bytes).decode(&bytes)? == text).then_some(bytes)
    }

    fn bytes(self, text: &str) -> Vec<u8> {
        let marked = || format!("{MARK}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::MarkedUtf8 => marked().into(),
            Self::Utf16Le => marked().encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => marked().encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into(),
        }
    }

    fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 | Self::MarkedUtf8 => UTF_8,
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            Self::Windows1252 => WINDOWS_1252,
        }
    }
}
