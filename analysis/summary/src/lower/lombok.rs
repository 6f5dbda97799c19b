//! The members that Lombok generates. Without them its accessors would be accesses that nobody sees.

use super::Lowering;
use super::member::{Part, Pending};
use crate::*;

/// Each locking annotation, the class of the lock that it makes, and the half that it takes.
const LOCKS: [(&str, &str, Option<&str>); 4] = [
    ("Synchronized", "java.lang.Object", None),
    ("Locked", "java.util.concurrent.locks.Lock", None),
    ("Read", "java.util.concurrent.locks.ReadWriteLock", Some("readLock")),
    ("Write", "java.util.concurrent.locks.ReadWriteLock", Some("writeLock")),
];

impl<'a> Lowering<'a> {
    /// The arguments of one of Lombok's annotations on a declaration.
    fn lombok(&self, decl: &Decl, names: &[&str]) -> Option<Vec<&str>> {
        let annotation = decl
            .annotations
            .iter()
            .find(|annotation| self.uses_lombok && names.contains(&&self.out.names[annotation.name]))?;
        Some(annotation.values.iter().map(|&value| &self.out.names[value]).collect())
    }

    /// The access of a generated member, or `None` if it is not generated.
    fn generated(&self, field: Idx<Field>, own: &str, implied: &[&str]) -> Option<Modifiers> {
        let (decl, class) = (&self.out.fields[field].decl, &self.out.classes[self.class].decl);
        let of_class =
            || self.lombok(class, &[own]).or_else(|| self.lombok(class, implied).map(|_| Vec::new()));
        let values =
            self.lombok(decl, &[own]).or_else(|| of_class().filter(|_| !decl.is(Modifiers::STATIC)))?;
        let access = match values
            .iter()
            .find(|value| ["NONE", "PRIVATE", "PROTECTED", "PACKAGE", "MODULE"].contains(value))
        {
            Some(&"NONE") => return None,
            Some(&"PRIVATE") => Modifiers::PRIVATE,
            Some(&"PROTECTED") => Modifiers::PROTECTED,
            Some(_) => Modifiers::empty(),
            None => Modifiers::PUBLIC,
        };
        Some(access | (decl.modifiers & Modifiers::STATIC))
    }

    /// `initialised` are the instance fields that have an initialiser.
    pub(super) fn lombok_members(&mut self, initialised: &[Idx<Field>], pending: &mut Vec<Pending<'a>>) {
        if !self.uses_lombok {
            return;
        }
        let (class, fields) = (self.class, self.out.classes[self.class].fields.clone());
        let has = |this: &Self, names| this.lombok(&this.out.classes[class].decl, names).is_some();
        let instance: Vec<_> = fields
            .iter()
            .copied()
            .filter(|&field| !self.out.fields[field].decl.is(Modifiers::STATIC))
            .collect();
        for &field in instance.iter().filter(|_| has(self, &["Value"])).collect::<Vec<_>>() {
            let is_exempt = self.lombok(&self.out.fields[field].decl, &["NonFinal"]).is_some();
            self.out.fields[field].decl.modifiers |=
                if is_exempt { Modifiers::empty() } else { Modifiers::FINAL };
        }
        fields.iter().for_each(|&field| self.accessors(field, pending));

        let is_final = |field: &Idx<Field>| self.out.fields[*field].decl.is(Modifiers::FINAL);
        let is_required = |field: &Idx<Field>| {
            !initialised.contains(field)
                && (is_final(field) || self.lombok(&self.out.fields[*field].decl, &["NonNull"]).is_some())
        };
        let required: Vec<_> = instance.iter().copied().filter(is_required).collect();
        let all: Vec<_> = instance
            .iter()
            .copied()
            .filter(|field| !is_final(field) || !initialised.contains(field))
            .collect();
        let is_plain = !self.own_methods().any(|method| method.kind == MethodKind::Constructor);
        for (stored, written, implied) in [
            (Vec::new(), "NoArgsConstructor", ""),
            (required, "RequiredArgsConstructor", "Data"),
            (all, "AllArgsConstructor", "Value"),
        ] {
            if self.lombok(&self.out.classes[class].decl, &[written]).is_some()
                || (is_plain && self.lombok(&self.out.classes[class].decl, &[implied]).is_some())
            {
                let decl = Decl {
                    modifiers: Modifiers::PUBLIC | Modifiers::IMPLICIT,
                    annotations: Vec::new(),
                    notes: Vec::new(),
                    ..self.out.classes[class].decl
                };
                self.storing_method(decl, MethodKind::Constructor, stored, pending);
            }
        }
        self.lock_fields();
    }

    fn accessors(&mut self, field: Idx<Field>, pending: &mut Vec<Pending<'a>>) {
        let Field { decl, ty, .. } = &self.out.fields[field];
        let (pos, ty, is_final, name) =
            (decl.pos, *ty, decl.is(Modifiers::FINAL), &self.out.names[decl.name]);
        let is_flag = matches!(self.out.types[ty], TypeRef::Primitive(Primitive::Boolean));
        let stem = name
            .strip_prefix("is")
            .filter(|rest| is_flag && rest.starts_with(char::is_uppercase))
            .unwrap_or(name);
        let stem: String =
            stem.chars().take(1).flat_map(char::to_uppercase).chain(stem.chars().skip(1)).collect();
        let getter = self
            .generated(field, "Getter", &["Data", "Value"])
            .map(|access| (if is_flag { "is" } else { "get" }, access, 0));
        let setter =
            self.generated(field, "Setter", &["Data"]).filter(|_| !is_final).map(|access| ("set", access, 1));
        for (prefix, access, count) in getter.into_iter().chain(setter) {
            let name = self.intern_new(&format!("{prefix}{stem}"));
            let decl = Decl {
                name,
                pos,
                start: Pos::default(),
                modifiers: access | Modifiers::IMPLICIT,
                annotations: Vec::new(),
                notes: Vec::new(),
            };
            if self.own_methods().any(|method| method.decl.name == name && method.params.len() == count) {
            } else if count == 0 {
                let method = self.add_method(decl, MethodKind::Method, List::EMPTY, Some(ty));
                self.postpone(method, vec![Part::ReturnField(field)], pending);
            } else {
                self.storing_method(decl, MethodKind::Method, vec![field], pending);
            }
        }
    }

    fn storing_method(
        &mut self,
        decl: Decl,
        kind: MethodKind,
        fields: Vec<Idx<Field>>,
        pending: &mut Vec<Pending<'a>>,
    ) {
        let params: Vec<_> =
            fields.iter().map(|&field| self.add_local(None, Some(self.out.fields[field].ty))).collect();
        let params = self.out.local_lists.add(params);
        let method = self.add_method(decl, kind, params, None);
        self.postpone(method, vec![Part::StoreParameters(fields)], pending);
    }

    /// The field whose lock `@Synchronized` or `@Locked` takes for a method, and the class of that lock.
    fn lock_of(&mut self, method: Idx<Method>) -> Option<(Name, &'static str, Option<&'static str>)> {
        let decl = &self.out.methods[method].decl;
        let (values, class, half) = LOCKS
            .iter()
            .find_map(|&(annotation, class, half)| Some((self.lombok(decl, &[annotation])?, class, half)))?;
        let name = values
            .first()
            .copied()
            .unwrap_or(if decl.is(Modifiers::STATIC) { "$LOCK" } else { "$lock" })
            .to_owned();
        Some((self.intern_new(&name), class, half))
    }

    fn lock_fields(&mut self) {
        for method in self.out.classes[self.class].methods.clone() {
            let Some((name, class, _)) = self.lock_of(method) else { continue };
            let is_declared = self.out.classes[self.class]
                .fields
                .iter()
                .any(|&field| self.out.fields[field].decl.name == name);
            if !is_declared && self.out.names[name].starts_with('$') {
                let Decl { pos, modifiers, .. } = self.out.methods[method].decl;
                let decl = Decl {
                    name,
                    ..self.implicit_decl(
                        "",
                        pos,
                        (modifiers & Modifiers::STATIC) | Modifiers::PRIVATE | Modifiers::FINAL,
                    )
                };
                let ty = class.split('.').fold(None, |qualifier, part| {
                    let name = self.intern(part);
                    Some(self.out.types.add(TypeRef::Named { qualifier, name, args: List::EMPTY }))
                });
                ty.into_iter().for_each(|ty| _ = self.add_field(decl.clone(), ty));
            }
        }
    }

    /// `body`, inside the critical section that Lombok gives the method, if any.
    pub(super) fn lombok_locked(&mut self, method: Idx<Method>, body: Idx<Stmt>) -> Idx<Stmt> {
        let Some((name, class, half)) = self.lock_of(method) else { return body };
        let pos = Pos { length: 0, ..self.out.methods[method].decl.pos };
        let lock = self.add_expr(Expr::Name { name, binding: Binding::Free, pos });
        if class == LOCKS[0].1 {
            return self.add_stmt(Stmt::Synchronized { lock, body, pos });
        }
        let [acquire, release] = ["lock", "unlock"].map(|action| {
            let call = half.into_iter().chain([action]).fold(lock, |receiver, name| {
                let name = self.intern(name);
                self.add_expr(Expr::Call {
                    receiver: Some(receiver),
                    name,
                    args: List::EMPTY,
                    type_args: List::EMPTY,
                    pos,
                })
            });
            self.add_stmt(Stmt::Expr(call))
        });
        let guarded = self.add_stmt(Stmt::Try { body, catches: List::EMPTY, finally: Some(release) });
        self.add_block(vec![acquire, guarded])
    }
}
