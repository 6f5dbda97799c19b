//! A text with its lines, and the ways of counting along them.

use std::ops::Range;

use lockcheck_report::Location;
use lsp_types::{Position, PositionEncodingKind};
use similar::{Algorithm, DiffOp};

/// What the client's columns count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers. It must take UTF-16 in any case.
    pub fn negotiate(offered: &[PositionEncodingKind]) -> Self {
        let known = |kind| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|own| own.kind() == kind);
        offered.iter().cloned().find_map(known).unwrap_or(Self::Utf16)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

#[derive(Clone)]
pub struct Text {
    content: String,
    /// The bytes of each line, without its end.
    lines: Vec<Range<usize>>,
    encoding: Encoding,
}

impl Text {
    pub fn new(content: String, encoding: Encoding) -> Self {
        let (mut lines, mut start) = (Vec::new(), 0);
        while let Some(end) = content[start..].find(['\r', '\n']).map(|length| start + length) {
            lines.push(start..end);
            start = end + if content[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        lines.push(start..content.len());
        Self { content, lines, encoding }
    }

    pub fn content(&self) -> &str {
        &self.content
    }

    /// A byte-order mark that a client has left in is a character to it, and none to the analysis.
    pub fn start(&self) -> usize {
        self.content.len() - self.content.trim_start_matches('\u{feff}').len()
    }

    /// A line past the end is the empty end of the text.
    pub fn line(&self, line: u32) -> Range<usize> {
        self.lines.get(line as usize).cloned().unwrap_or(self.content.len()..self.content.len())
    }

    /// A position past the end of its line, or within a character, is moved back.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let (line, mut passed) = (self.line(line), 0);
        let is_past = |&(_, own): &(usize, char)| {
            passed += self.encoding.width(own);
            passed > character
        };
        self.content[line.clone()].char_indices().find(is_past).map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let before = self.content[self.lines[line].start..offset].chars();
        Position::new(line as u32, before.map(|character| self.encoding.width(character)).sum())
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// The bytes of `location`'s columns, on `line`.
    pub fn bytes(&self, line: u32, location: &Location) -> Range<usize> {
        let line = self.line(line);
        let start = line.start.max(self.start());
        let byte = |count: u32| {
            self.content[start..line.end]
                .char_indices()
                .nth(count as usize)
                .map_or(line.end, |(at, _)| start + at)
        };
        let column = location.column.saturating_sub(1);
        byte(column)..byte(column + location.length)
    }

    /// The analysis's column for a position.
    pub fn column(&self, position: Position) -> u32 {
        let start = self.line(position.line).start.max(self.start());
        self.content.get(start..self.offset(position)).map_or(0, |before| before.chars().count() as u32) + 1
    }

    /// Without a range, replaces all of it.
    pub fn edit(&mut self, range: Option<lsp_types::Range>, new: &str) {
        let ends = range
            .map_or([0, self.content.len()], |range| [range.start, range.end].map(|end| self.offset(end)));
        let mut content = std::mem::take(&mut self.content);
        content.replace_range(ends[0].min(ends[1])..ends[0].max(ends[1]), new);
        *self = Self::new(content, self.encoding);
    }

    /// For each of its lines, the same line in a later text, if that still has it.
    pub fn follow_lines(&self, later: &Self) -> Vec<Option<u32>> {
        let [old, new] = [self, later]
            .map(|text| text.lines.iter().map(|line| &text.content[line.clone()]).collect::<Vec<_>>());
        let mut lines = vec![None; old.len()];
        for operation in similar::capture_diff_slices(Algorithm::Patience, &old, &new) {
            if let DiffOp::Equal { old_index, new_index, len } = operation {
                (0..len).for_each(|at| lines[old_index + at] = Some((new_index + at) as u32));
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_boundary_survives_the_round_trip() {
        let content = "\u{feff}a\r\né😀x\r\ry\n";
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let text = Text::new(content.to_owned(), encoding);
            let offsets = content.char_indices().map(|(at, _)| at).chain([content.len()]);
            for offset in
                offsets.filter(|&at| !(content[..at].ends_with('\r') && content[at..].starts_with('\n')))
            {
                assert_eq!(text.offset(text.position(offset)), offset, "{encoding:?}");
            }
        }
    }

    #[test]
    fn positions_that_the_text_does_not_have_are_moved_back() {
        let mut text = Text::new("😀b\nc".to_owned(), Encoding::Utf16);
        assert_eq!(
            [(0, 1), (0, 99), (7, 0)].map(|(line, at)| text.offset(Position::new(line, at))),
            [0, 5, 7]
        );
        text.edit(Some(lsp_types::Range::new(Position::new(9, 9), Position::new(0, 2))), "!");
        assert_eq!(text.content(), "😀!");
    }
}
