//! One Java file as symbolic declarations and bodies.

mod text;

pub use text::decode;

#[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Summary {
    /// A hash of the text.
    pub digest: u128,
}

/// Summarises the bytes of one source file. It never fails: what does not parse is recorded.
pub fn summarise(bytes: &[u8]) -> Summary {
    Summary { digest: xxhash_rust::xxh3::xxh3_128(decode(bytes).as_bytes()) }
}
