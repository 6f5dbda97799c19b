//! Locking disciplines that the source declares, bound from their text to locks and ghost parameters.
//!
//! An annotation that names nothing in scope is as if it were not there.

use lockcheck_link::code::Variable;
use lockcheck_link::{ClassId, FieldId, FileId, MethodId, Sym, Type};
use lockcheck_summary::{Decl, GhostArguments, Ghosted, Modifiers};

use crate::{BodyId, Facts, Lock, LockKind, Path, Root, Step};

const KEYWORDS: &[&str] = &["guarded_by", "requires"];
const EXPLICIT_LOCKS: &[&str] = &["Lock", "ReadWriteLock", "StampedLock"];
const GUAVA_MONITOR: &str = "com.google.common.util.concurrent.Monitor";

/// What a lock expression in an annotation means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declared {
    Lock(Lock),
    /// A ghost parameter that `class` declares, of the instance `Root::This(of)`.
    ClassGhost {
        of: ClassId,
        class: ClassId,
        index: u8,
    },
    MethodGhost {
        method: MethodId,
        index: u8,
    },
}

/// Where an annotation stands.
#[derive(Clone, Copy)]
pub struct Place {
    pub class: ClassId,
    pub method: Option<MethodId>,
}

/// The comma-separated items between `<` and `>`.
fn bracketed(text: &str) -> Vec<&str> {
    let inside = text.strip_prefix('<').and_then(|rest| rest.split_once('>'));
    inside.map_or_else(Vec::new, |(items, _)| items.split(',').map(str::trim).collect())
}

impl<'p> Facts<'p> {
    pub fn place_of(&self, body: BodyId) -> Place {
        Place { class: self.class_of(body), method: Some(self.method_of(body)) }
    }

    fn ghosts(&self, file: FileId, decl: &Decl) -> Vec<&'p str> {
        let items = decl.notes.iter().flat_map(|note| bracketed(self.world.file(file).text(note.text)));
        items.filter_map(|item| item.strip_prefix("ghost ")).map(str::trim).take(u8::MAX.into()).collect()
    }

    /// The names of the ghost parameters that a class declares.
    pub fn class_ghosts(&self, class: ClassId) -> Vec<&'p str> {
        self.ghosts(class.file, &self.world.class(class).decl)
    }

    pub fn method_ghosts(&self, method: MethodId) -> Vec<&'p str> {
        self.ghosts(method.file, &self.world.method(method).decl)
    }

    /// The expressions after `keyword` in a declaration's comments, and in its `annotations`.
    fn expressions(&self, file: FileId, decl: &Decl, keyword: &str, annotations: &[&str]) -> Vec<&'p str> {
        let file = self.world.file(file);
        let clauses = decl.notes.iter().filter_map(|note| {
            let text = file.text(note.text);
            let clause = text
                .rsplit('>')
                .next()?
                .trim_start()
                .strip_prefix(keyword)?
                .strip_prefix(char::is_whitespace)?;
            Some(
                KEYWORDS
                    .iter()
                    .filter_map(|next| clause.find(&format!(" {next} ")))
                    .min()
                    .map_or(clause, |end| &clause[..end]),
            )
        });
        let annotated =
            decl.annotations.iter().filter(|annotation| annotations.contains(&file.text(annotation.name)));
        let values = annotated.flat_map(|annotation| &annotation.values).map(|&value| file.text(value));
        clauses.flat_map(|clause| clause.split(',')).chain(values).map(str::trim).collect()
    }

    /// The guard that a field declares, or that its class declares for its instance fields.
    pub fn declared_guard(&self, field: FieldId) -> Option<Declared> {
        let (decl, class) = (&self.world.field(field).decl, self.world.field_owner(field));
        let own = self.expressions(field.file, decl, "guarded_by", &["GuardedBy"]);
        let default = || {
            self.expressions(field.file, &self.world.class(class).decl, "guarded_by", &[]).first().copied()
        };
        let guard = match own.first().copied().or_else(default)? {
            "itself" => {
                self.as_lock(self.field_path(Root::This(class).into(), field)?, self.world.field_type(field))
            }
            text => self.bind(text, Place { class, method: None })?,
        };
        let is_global = matches!(&guard, Declared::Lock(lock) if lock.path.is_global());
        (is_global || !decl.is(Modifiers::STATIC)).then_some(guard)
    }

    /// The locks that a method declares its callers must hold.
    pub fn declared_requirements(&self, body: BodyId) -> Vec<Declared> {
        let decl = &self.world.method(self.method_of(body)).decl;
        if self.is_lambda(body) || (decl.notes.is_empty() && decl.annotations.is_empty()) {
            return Vec::new();
        }
        let texts = self.expressions(body.file, decl, "requires", &["GuardedBy", "Holding"]);
        texts.into_iter().filter_map(|text| self.bind(text, self.place_of(body))).collect()
    }

    /// The ghost argument at `index` that is written after `name`, in the type of something.
    pub fn declared_argument(&self, of: Ghosted, name: &str, index: u8, place: Place) -> Option<Declared> {
        let file = self.world.file(place.class.file);
        let written = file
            .summary
            .ghost_arguments
            .iter()
            .find(|written| written.of == of && file.text(written.name) == name)?;
        self.bind(bracketed(file.text(written.note.text)).get(usize::from(index))?, place)
    }

    /// Everything in the project that is given ghost arguments.
    pub fn ghost_arguments(&self) -> impl Iterator<Item = (FileId, &'p GhostArguments)> {
        let written = |&file: &FileId| {
            self.world.file(file).summary.ghost_arguments.iter().map(move |written| (file, written))
        };
        self.index.ghosted_files.iter().flat_map(written)
    }

    fn bind(&self, text: &str, place: Place) -> Option<Declared> {
        let position =
            |names: Vec<&str>| names.iter().position(|&name| name == text).map(|index| index as u8);
        if let Some((method, index)) =
            place.method.and_then(|method| Some((method, position(self.method_ghosts(method))?)))
        {
            return Some(Declared::MethodGhost { method, index });
        }
        for of in self.instances(place.class) {
            if let Some((class, index)) = self
                .world
                .ancestors(of)
                .iter()
                .find_map(|&class| Some((class, position(self.class_ghosts(class))?)))
            {
                return Some(Declared::ClassGhost { of, class, index });
            }
        }
        let parts: Vec<_> = text.split('.').map(str::trim).collect();
        let (used, start) = self.bind_start(&parts, place)?;
        let (path, ty) = parts[used..]
            .iter()
            .try_fold(start, |(path, ty), part| self.bind_member(path, ty.class()?, part, place))?;
        Some(self.as_lock(path, &ty))
    }

    /// `class` and the classes of its enclosing instances.
    pub fn instances(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.world.enclosing_instance(class))
    }

    /// How many parts name the first object of an expression, with its path and type.
    fn bind_start(&self, parts: &[&str], place: Place) -> Option<(usize, (Path, Type))> {
        let this = |class| (Path::from(Root::This(class)), Type::raw(class));
        if parts[0] == "this" {
            return Some((1, this(place.class)));
        }
        let (file, code) = (self.world.file(place.class.file), self.code(place.class));
        let variable = place.method.and_then(|method| {
            code.variables.iter().map(|(_, variable)| variable).find(|variable| {
                code.bodies[variable.body].method == method.idx
                    && variable
                        .local
                        .is_some_and(|local| file.text(file.summary.locals[local].name) == parts[0])
            })
        });
        let named = |variable: &Variable| {
            (self.path(place.class.with(variable.value)), code.values[variable.value].ty.clone())
        };
        let mut around = file.enclosing(place.class.idx).map(|class| place.class.with(class));
        // A local may be an alias of the field whose name it has, and is not in scope at the method's head.
        let first = (variable.filter(|variable| variable.param.is_some()).map(named))
            .or_else(|| {
                around.find_map(|class| self.bind_member(Root::This(class).into(), class, parts[0], place))
            })
            .or_else(|| variable.map(named));
        if let Some(first) = first {
            return Some((1, first));
        }
        (1..parts.len()).find_map(|at| {
            let class = self.world.class_named(place.class, &parts[..at])?;
            let start = match parts[at] {
                "this" => {
                    this(self.instances(place.class).find(|&around| self.world.is_subclass(around, class))?)
                }
                "class" => (Root::Class(class).into(), Type::Unknown),
                member => self
                    .bind_member(Root::Unknown.into(), class, member, place)
                    .filter(|(path, _)| path.is_global())?,
            };
            Some((at + 1, start))
        })
    }

    pub fn field_path(&self, object: Path, field: FieldId) -> Option<Path> {
        if self.is_static(field) {
            Some(self.static_path(field))
        } else {
            self.extend(object, Step::Field(field))
        }
    }

    /// A field or getter of `object`, whose class is `class`.
    fn bind_member(&self, object: Path, class: ClassId, part: &str, place: Place) -> Option<(Path, Type)> {
        let Some(name) = part.strip_suffix("()") else {
            let field = self.world.field_named(class, Sym::new(part), place.class.file)?;
            return Some((self.field_path(object, field)?, self.world.field_type(field).clone()));
        };
        let getter = self.world.getter_named(class, Sym::new(name), place.class.file)?;
        let path = match name {
            "readLock" | "writeLock" if self.descends_from(class, EXPLICIT_LOCKS) => object,
            _ => self.rebase(
                &self.path(self.only_result(self.method_body(getter)?)?),
                self.world.method_owner(getter),
                &object,
            )?,
        };
        (!matches!(path.root, Root::Value(_))).then(|| (path, self.world.result_type(getter).clone()))
    }

    /// An expression of a lock type means the explicit lock, and any other the object's monitor.
    fn as_lock(&self, path: Path, ty: &Type) -> Declared {
        let is_explicit = match ty {
            Type::Class(class, _) => {
                self.descends_from(*class, EXPLICIT_LOCKS)
                    || self.world.qualified_name(*class).as_str() == GUAVA_MONITOR
            }
            Type::Foreign(name, _) => name.as_str() == GUAVA_MONITOR,
            _ => false,
        };
        Declared::Lock(Lock::new(path, if is_explicit { LockKind::Explicit } else { LockKind::Monitor }).0)
    }
}
