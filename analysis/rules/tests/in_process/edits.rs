//! Random edits to a project's text. As while someone types, the result need not compile.

use fastrand::Rng;

use crate::project::Project;

#[derive(Clone, Copy, Debug)]
enum Edit {
    RemoveLock,
    AddLock,
    RemoveVolatile,
    AddVolatile,
    AddCaller,
    AddHolder,
    AddField,
    AddMethod,
    RenameMethod,
    DropLine,
    AddImport,
    RenameClass,
    ChangeSupertype,
    ShiftLines,
    DropStatement,
    CopyStatement,
    Delete,
    Restore,
    Move,
}

impl Edit {
    const ALL: [Self; 19] = [
        Self::RemoveLock,
        Self::AddLock,
        Self::RemoveVolatile,
        Self::AddVolatile,
        Self::AddCaller,
        Self::AddHolder,
        Self::AddField,
        Self::AddMethod,
        Self::RenameMethod,
        Self::DropLine,
        Self::AddImport,
        Self::RenameClass,
        Self::ChangeSupertype,
        Self::ShiftLines,
        Self::DropStatement,
        Self::CopyStatement,
        Self::Delete,
        Self::Restore,
        Self::Move,
    ];
}

pub struct Editor {
    rng: Rng,
    pub project: Project,
    deleted: Vec<(String, String)>,
    /// The edits so far, for a failure's message.
    pub history: Vec<String>,
}

impl Editor {
    pub fn new(seed: u64, project: Project) -> Self {
        Self { rng: Rng::with_seed(seed), project, deleted: Vec::new(), history: Vec::new() }
    }

    pub fn edit(&mut self) {
        loop {
            let edit = self.rng.choice(Edit::ALL).unwrap();
            let (path, text) = self.rng.choice(self.project.files()).unwrap();
            let (path, text) = (path.to_owned(), text.to_owned());
            if let Some(changed) = self.apply(edit, &path, &text) {
                self.history.push(format!("{edit:?} {changed}"));
                return;
            }
        }
    }

    /// Returns the path that changed, or nothing if the edit does not suit the file.
    fn apply(&mut self, edit: Edit, path: &str, text: &str) -> Option<String> {
        let fresh = format!("Fresh{}", self.history.len());
        let (path, text) = match edit {
            Edit::RemoveLock => (path.to_owned(), self.replace_one(text, " synchronized void ", " void ")?),
            Edit::AddLock => (path.to_owned(), self.replace_one(text, "public ", "public synchronized ")?),
            Edit::RemoveVolatile => (path.to_owned(), self.replace_one(text, " volatile ", " ")?),
            Edit::AddVolatile => (path.to_owned(), self.replace_one(text, "private ", "private volatile ")?),
            Edit::AddCaller => (format!("{path}.{fresh}.java"), self.caller(text, &fresh)?),
            Edit::AddHolder => (format!("{path}.{fresh}.java"), self.holder(text, &fresh)?),
            Edit::AddField => {
                let field = self.name_after(text, "int ")?;
                (path.to_owned(), self.replace_one(text, " {\n", &format!(" {{\n  int {field};\n"))?)
            }
            Edit::AddMethod => {
                let (method, field) = (self.name_after(text, "void ")?, self.name_after(text, "int ")?);
                let modifier = self.rng.choice(["public", "private", "synchronized"])?;
                let new = format!("\n  {modifier} void {method}() {{ {field}++; }}\n  p");
                (path.to_owned(), self.replace_one(text, "\n  p", &new)?)
            }
            Edit::RenameMethod => {
                let [old, new] = [self.name_after(text, "void ")?, self.name_after(text, "void ")?];
                (path.to_owned(), self.replace_one(text, &format!("void {old}("), &format!("void {new}("))?)
            }
            Edit::DropLine => {
                let is_member = |line: &&str| {
                    line.starts_with("  p") && line.matches('{').count() == line.matches('}').count()
                };
                let line = self.rng.choice(text.lines().filter(is_member).collect::<Vec<_>>())?;
                (path.to_owned(), text.replacen(line, "", 1))
            }
            Edit::AddImport => {
                let import =
                    self.rng.choice(["java.util.List", "java.util.Timer", "other.Object", "other.Lock"])?;
                (
                    path.to_owned(),
                    self.replace_one(text, "\nimport ", &format!("\nimport {import};\nimport "))?,
                )
            }
            Edit::RenameClass => (path.to_owned(), text.replace(self.name_after(text, "class ")?, &fresh)),
            Edit::ChangeSupertype => (path.to_owned(), self.with_another_supertype(text)?),
            Edit::ShiftLines => (path.to_owned(), format!("\n{text}")),
            Edit::DropStatement => {
                (path.to_owned(), self.statement(text).and_then(|old| self.replace_one(text, old, "{"))?)
            }
            Edit::CopyStatement => {
                let new = format!(") {}", self.statement(text)?);
                (path.to_owned(), self.replace_one(text, ") {", &new)?)
            }
            Edit::Delete if self.project.files().len() == 1 => return None,
            Edit::Delete => {
                self.deleted.push((path.to_owned(), self.project.remove(path)));
                return Some(path.to_owned());
            }
            Edit::Restore => self.deleted.pop()?,
            Edit::Move => (format!("{}/{path}", self.rng.lowercase()), self.project.remove(path)),
        };
        self.project.write(&path, text);
        Some(path)
    }

    /// A simple statement that opens a block, with the block's brace.
    fn statement<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let rest = &text[self.find_one(text, ") {")? + 2..];
        rest.split_inclusive(';').next().filter(|statement| !statement[1..].contains(['{', '}', '/']))
    }

    fn replace_one(&mut self, text: &str, old: &str, new: &str) -> Option<String> {
        let start = self.find_one(text, old)?;
        Some(format!("{}{new}{}", &text[..start], &text[start + old.len()..]))
    }

    /// Where one occurrence of `wanted` starts, outside line comments.
    fn find_one(&mut self, text: &str, wanted: &str) -> Option<usize> {
        let is_code = |&start: &usize| !text[..start].rsplit('\n').next().unwrap().contains("//");
        let starts: Vec<_> = text.match_indices(wanted).map(|(start, _)| start).filter(is_code).collect();
        self.rng.choice(starts)
    }

    fn name_after<'t>(&mut self, text: &'t str, keyword: &str) -> Option<&'t str> {
        let rest = &text[self.find_one(text, keyword)? + keyword.len()..];
        rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|name| !name.is_empty())
    }

    /// A class beside `text` that uses one of its classes from a new thread.
    fn caller(&mut self, text: &str, name: &str) -> Option<String> {
        let (class, code) = self.use_of_a_class(text)?;
        let member = format!("public void call({class} it) {{ new Thread(() -> {{ {code} }}).start(); }}");
        Some(format!("{}\npublic class {name} {{ {member} }}\n", package(text)))
    }

    /// A class beside `text` that keeps one of its classes in a field, and locks around it.
    fn holder(&mut self, text: &str, name: &str) -> Option<String> {
        let (class, code) = self.use_of_a_class(text)?;
        let members =
            format!("final {class} it = new {class}(); public synchronized void call() {{ {code} }}");
        Some(format!("{}\npublic class {name} {{ {members} }}\n", package(text)))
    }

    /// A class, and statements on an `it` of that class, which use members declared after its name.
    fn use_of_a_class<'t>(&mut self, text: &'t str) -> Option<(&'t str, String)> {
        let class = self.name_after(text, "class ")?;
        let rest = &text[text.find(&format!("class {class}"))?..];
        let (method, field) = (self.name_after(rest, "void ")?, self.name_after(rest, "int ")?);
        Some((class, format!("it.{method}(); it.{field}++;")))
    }

    fn with_another_supertype(&mut self, text: &str) -> Option<String> {
        let sibling = self.name_after(text, "class ")?;
        let new = self.rng.choice([sibling, "Thread", "Object"])?;
        if let Some(old) = self.name_after(text, " extends ") {
            return self.replace_one(text, &format!(" extends {old}"), &format!(" extends {new}"));
        }
        let class = self.name_after(text, "class ")?;
        self.replace_one(text, &format!("class {class} "), &format!("class {class} extends {new} "))
    }
}

fn package(text: &str) -> &str {
    let line = text.lines().find(|line| line.starts_with("package "));
    line.and_then(|line| line.split_inclusive(';').next()).unwrap_or_default()
}
