//! Reads the comments that give a case's right answer, and takes them out of its source.
//! `tests/cases/README.md` describes them.

use anyhow::{Result, bail};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// `//!`
    Here,
    /// `//~`
    Anywhere,
    /// `//?`
    Allowed,
    /// `//-`: the finding belongs on this line, and is known not to be made.
    KnownMiss,
    /// `//+`: the finding does not belong on this line, and is known to be made.
    KnownFalseAlarm,
}

#[derive(Debug)]
pub struct Expectation {
    pub kind: Kind,
    pub path: String,
    pub line: usize,
    pub rule: String,
    pub symbol: Option<String>,
}

#[derive(Debug, PartialEq)]
pub enum Claim {
    Field { name: String, verdict: String, guard: Option<String> },
    Method { name: String, requires: Vec<String> },
}

#[derive(Debug, Default)]
pub struct Markers {
    pub expectations: Vec<Expectation>,
    pub claims: Vec<Claim>,
    pub flags: Vec<String>,
}

impl Markers {
    /// Records the markers of one file, and returns its source without them.
    pub fn take(&mut self, path: &str, source: &str) -> Result<String> {
        let mut lines = Vec::new();
        for (number, mut line) in (1..).zip(source.split('\n')) {
            while let Some(start) = last_marker(line) {
                self.record(path, number, &line[start..])?;
                line = &line[..start];
            }
            lines.push(line);
        }
        Ok(lines.join("\n"))
    }

    fn record(&mut self, path: &str, line: usize, marker: &str) -> Result<()> {
        let words: Vec<String> = marker[3..].split_whitespace().map(str::to_owned).collect();
        let kind = match &marker[..3] {
            "//!" => Some(Kind::Here),
            "//~" => Some(Kind::Anywhere),
            "//?" => Some(Kind::Allowed),
            "//-" => Some(Kind::KnownMiss),
            "//+" => Some(Kind::KnownFalseAlarm),
            _ => None,
        };
        match (kind, &marker[..3], &words[..]) {
            (Some(kind), _, [rule, symbol @ ..]) if symbol.len() <= 1 => {
                let (rule, symbol) = (rule.clone(), symbol.first().cloned());
                self.expectations.push(Expectation { kind, path: path.to_owned(), line, rule, symbol });
            }
            (_, "//@", [_, ..]) => self.flags.extend(words),
            (_, "//=", [name, requires @ ..]) if name.ends_with("()") => {
                let name = name.trim_end_matches("()").to_owned();
                self.claims.push(Claim::Method { name, requires: requires.to_vec() });
            }
            (_, "//=", [name, verdict, guard @ ..]) => {
                let (name, verdict, guard) = (name.clone(), verdict.clone(), guard.first().cloned());
                self.claims.push(Claim::Field { name, verdict, guard });
            }
            _ => bail!("{path}:{line}: `{}` is not a whole marker", marker.trim()),
        }
        Ok(())
    }
}

fn last_marker(line: &str) -> Option<usize> {
    line.as_bytes()
        .windows(4)
        .rposition(|next| matches!(next, [b'/', b'/', sign, b' '] if b"!~?=@-+".contains(sign)))
}

#[test]
fn markers_are_removed_and_other_comments_stay() {
    let mut markers = Markers::default();
    let source =
        markers.take("A.java", "//@ --strict\nn++; //# no_warn //! race n //= n racy\n//---\n").unwrap();
    assert_eq!(source, "\nn++; //# no_warn \n//---\n");
    assert_eq!(markers.flags, ["--strict"]);
    assert_eq!(markers.claims, [Claim::Field { name: "n".into(), verdict: "racy".into(), guard: None }]);
    assert!(matches!(markers.expectations[..], [Expectation { kind: Kind::Here, line: 2, .. }]));
    assert!(markers.take("A.java", "//= n").is_err());
}
