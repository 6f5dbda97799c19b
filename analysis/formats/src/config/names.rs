//! The settings that name the project's own classes and methods, as rows for the library table.

use lockcheck_link::{Behaviour, ClassName, Idioms, MethodName};
use serde::Deserialize;

use crate::checked::checked;

checked!(Word, Class, Method, Name, Root);

/// The methods by which an executor takes a task.
const TAKES_TASKS: [&str; 3] = ["execute", "submit*", "invoke*"];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Threads {
    roots: Vec<Root>,
    executors: Vec<Method>,
    single_thread_executors: Vec<Name>,
    same_thread_executors: Vec<Name>,
    safe_types: Vec<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct LockWrapper {
    class: Class,
    #[serde(default)]
    lock: Vec<Word>,
    #[serde(default)]
    try_lock: Vec<Word>,
    #[serde(default)]
    unlock: Vec<Word>,
    #[serde(default)]
    run_locked: Vec<Word>,
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_numeric())
        && text.chars().all(|c| c.is_alphanumeric() || "_$".contains(c))
}

/// A method's own name, which may end in `*`.
struct Word(String);

impl TryFrom<String> for Word {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text == "*" || is_identifier(text.strip_suffix('*').unwrap_or(&text)) {
            true => Ok(Self(text)),
            false => Err(format!("`{text}` is not a method's name, such as `acquire`")),
        }
    }
}

struct Class(ClassName);

impl TryFrom<String> for Class {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.split('.').all(is_identifier) {
            true => Ok(Self(ClassName(text))),
            false => Err(format!("`{text}` is not a class's name, such as `com.acme.Mutex`")),
        }
    }
}

struct Method(MethodName);

impl TryFrom<String> for Method {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parts =
            text.rsplit_once(['.', '#']).filter(|(_, method)| !method.starts_with(char::is_uppercase));
        let name = parts.and_then(|(class, method)| {
            let (class, method) =
                (Class::try_from(class.to_owned()).ok()?, Word::try_from(method.to_owned()).ok()?);
            Some(Self(MethodName { class: class.0, method: method.0 }))
        });
        name.ok_or_else(|| format!("`{text}` is not a class and a method, such as `com.acme.Pool.submit`"))
    }
}

/// A method if its last part begins in lower case.
enum Name {
    Class(ClassName),
    Method(MethodName),
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let method = Method::try_from(text.clone()).map(|method| Self::Method(method.0));
        method.or_else(|_| Class::try_from(text).map(|class| Self::Class(class.0)))
    }
}

enum Root {
    Annotation(String),
    Method(MethodName),
}

impl TryFrom<String> for Root {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let Some(annotation) = text.strip_prefix('@') else {
            return Method::try_from(text).map(|method| Self::Method(method.0));
        };
        let name = Class::try_from(annotation.to_owned())?.0.0;
        Ok(Self::Annotation(name.rsplit('.').next().unwrap_or_default().to_owned()))
    }
}

pub fn idioms(threads: Threads, wrappers: Vec<LockWrapper>) -> Idioms {
    let mut idioms = Idioms::default();
    let of = |class: &ClassName, method: &str| MethodName { class: class.clone(), method: method.to_owned() };
    for root in threads.roots {
        match root {
            Root::Annotation(name) => idioms.root_annotations.push(name),
            Root::Method(method) => idioms.roots.push(method),
        }
    }
    let rows = &mut idioms.behaviours;
    rows.extend(threads.executors.into_iter().map(|method| (method.0, Behaviour::POOL)));
    // A method that is named may take the tasks, or make the executor that does.
    for (names, makes, runs) in [
        (
            threads.single_thread_executors,
            Behaviour::SINGLE_THREAD,
            Behaviour::SERIAL | Behaviour::SINGLE_THREAD,
        ),
        (threads.same_thread_executors, Behaviour::SAME_THREAD, Behaviour::NOW),
    ] {
        for name in names {
            match name {
                Name::Method(method) => rows.push((method, makes | runs)),
                Name::Class(class) => {
                    rows.push((of(&class, "new"), makes));
                    rows.extend(TAKES_TASKS.map(|method| (of(&class, method), runs)));
                }
            }
        }
    }
    for name in threads.safe_types {
        match name {
            Name::Class(class) => idioms.safe_types.push(class),
            Name::Method(factory) => rows.push((factory, Behaviour::MAKES_SAFE)),
        }
    }
    for LockWrapper { class, lock, try_lock, unlock, run_locked } in wrappers {
        for (methods, behaviour) in [
            (lock, Behaviour::LOCK),
            (try_lock, Behaviour::TRY_LOCK),
            (unlock, Behaviour::UNLOCK | Behaviour::INFALLIBLE),
            (run_locked, Behaviour::NOW | Behaviour::LOCKS_AROUND),
        ] {
            rows.extend(methods.iter().map(|method| (of(&class.0, &method.0), behaviour)));
        }
    }
    idioms
}
