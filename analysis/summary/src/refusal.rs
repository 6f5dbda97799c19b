//! A file that is not parsed at all. Its words are kept, since it may touch any field that it names.

use rustc_hash::FxHashSet;

use crate::repair::is_word_character;
use crate::{MAX_FILE_BYTES, MAX_NESTING, Pos, Problem, Summary};

#[derive(Clone, Copy)]
pub enum Refusal {
    TooLarge,
    TooDeep,
    NotText,
    NotJava,
}

impl Refusal {
    pub fn summary(self, text: &str) -> Summary {
        let cause = match self {
            Self::TooLarge => format!("is larger than {} MiB", MAX_FILE_BYTES >> 20),
            Self::TooDeep => format!("nests more than {MAX_NESTING} levels deep"),
            Self::NotText => "is binary, or in an encoding such as UTF-32 that is not read".to_owned(),
            Self::NotJava => "has too many syntax errors to be read as Java".to_owned(),
        };
        let (pos, message) =
            (Pos { line: 1, column: 1, length: 0 }, format!("the file {cause}, and is not checked"));
        let mut summary = Summary { problems: vec![Problem { pos, message }], ..Summary::default() };
        let package = text.lines().find_map(|line| line.trim().strip_prefix("package ")?.split_once(';'));
        summary.package = package.map_or("", |(name, _)| name.trim()).to_owned();
        let mut seen = FxHashSet::default();
        let words = text
            .split(|c| !is_word_character(c))
            .filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()));
        summary.damaged_names =
            words.filter(|&word| seen.insert(word)).map(|word| summary.names.add(word)).collect();
        summary
    }
}
