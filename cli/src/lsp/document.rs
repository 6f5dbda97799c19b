//! A file that the editor has open.
//!
//! While its text does not parse, the last text that did is analysed in its place. So findings neither
//! flood nor flicker as someone types, and they follow their lines.

use anyhow::Result;
use lockcheck_daemon::Buffer;
use lockcheck_report::Location;
use lsp_types::{Position, Range, Uri};

use super::text::Text;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
    /// It has been edited since it was last parsed.
    pub is_edited: bool,
    analysed: Option<(Text, Buffer)>,
    /// Present while an earlier text stands in.
    broken: Option<Broken>,
}

struct Broken {
    /// Where each line of the analysed text is now.
    lines: Vec<Option<u32>>,
    problem: (Range, String),
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: Text) -> Self {
        Self { uri, version, text, is_edited: true, analysed: None, broken: None }
    }

    pub fn parse(&mut self) -> Result<()> {
        if !std::mem::take(&mut self.is_edited) {
            return Ok(());
        }
        let buffer = Buffer::new(self.text.content())?;
        let sound = self.analysed.as_ref().filter(|(_, earlier)| earlier.problem().is_none());
        self.broken = buffer.problem().zip(sound).map(|(problem, (earlier, _))| {
            let (line, column, length) =
                (problem.pos.line.max(1), problem.pos.column.into(), problem.pos.length.into());
            let range = self
                .text
                .range(self.text.bytes(line - 1, &Location { path: String::new(), line, column, length }));
            Broken { lines: earlier.follow_lines(&self.text), problem: (range, problem.message.clone()) }
        });
        if self.broken.is_none() {
            self.analysed = Some((self.text.clone(), buffer));
        }
        Ok(())
    }

    pub fn buffer(&self) -> Option<&Buffer> {
        self.analysed.as_ref().map(|(_, buffer)| buffer)
    }

    /// Why an earlier text stands in, if one does.
    pub fn problem(&self) -> Option<&(Range, String)> {
        self.broken.as_ref().map(|broken| &broken.problem)
    }

    /// Where a place in the analysed text is now, unless its line has changed.
    pub fn range(&self, location: &Location) -> Option<Range> {
        let line = location.line.checked_sub(1)?;
        let line = self.broken.as_ref().map_or(Some(line), |broken| *broken.lines.get(line as usize)?)?;
        Some(self.text.range(self.text.bytes(line, location)))
    }

    /// The line and column of the analysed text for a position.
    pub fn place(&self, position: Position) -> Option<(u32, u32)> {
        let earlier = |broken: &Broken| {
            broken.lines.iter().position(|&now| now == Some(position.line)).map(|line| line as u32)
        };
        Some((
            self.broken.as_ref().map_or(Some(position.line), earlier)?.checked_add(1)?,
            self.text.column(position),
        ))
    }
}
