//! Applies edits to a text whose lines still have their own ends.

use lockcheck_report::Edit;

use super::Refusal;

struct Line<'a> {
    /// In bytes, from the start of the text.
    offset: usize,
    content: &'a str,
    /// A last line that has no end is given that of the line before.
    end: &'a str,
}

pub fn apply(text: &str, edits: &[Edit]) -> Result<String, Refusal> {
    let lines = lines(text);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        let misplaced = || Refusal::Misplaced { line: edit.line, column: edit.column };
        let (line, from, to) = locate(&lines, edit).ok_or_else(misplaced)?;
        result += text.get(copied..line.offset + from).ok_or_else(misplaced)?;
        result += &edit.text;
        if edit.is_prefix {
            match &line.content[..from] {
                indentation if indentation.trim_ascii().is_empty() => result.extend([line.end, indentation]),
                _ => result.push(' '),
            }
        }
        copied = line.offset + to;
    }
    Ok(result + &text[copied..])
}

/// The edit's line, and the bytes of its content that are replaced.
fn locate<'a>(lines: &'a [Line<'a>], edit: &Edit) -> Option<(&'a Line<'a>, usize, usize)> {
    let line = lines.get(edit.line.checked_sub(1)? as usize)?;
    let byte = |characters: u32| {
        line.content.char_indices().map(|(at, _)| at).chain([line.content.len()]).nth(characters as usize)
    };
    let from = edit.column.checked_sub(1)?;
    Some((line, byte(from)?, byte(from.checked_add(edit.length)?)?))
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut offset, mut end) = (Vec::new(), 0, "\n");
    while let Some(length) = text[offset..].find(['\r', '\n']) {
        let (content, rest) = text[offset..].split_at(length);
        end = if rest.starts_with("\r\n") { "\r\n" } else { &rest[..1] };
        lines.push(Line { offset, content, end });
        offset += length + end.len();
    }
    lines.push(Line { offset, content: &text[offset..], end });
    lines
}
