//! `new`, `this(..)` and `super(..)`, with the initialisers and enclosing instances that they imply.

use lockcheck_summary::{Class, ClassKind, Expr, Idx, List, MethodKind, Modifiers, Pos, Stmt, TypeRef};

use super::call::{Arguments, Callee};
use super::{Resolver, Typed};
use crate::code::*;
use crate::{Behaviour, ClassId, Type, sym};

impl Resolver<'_> {
    pub(super) fn creation(
        &mut self,
        outer: Option<Idx<Expr>>,
        written: Idx<TypeRef>,
        args: List<Idx<Expr>>,
        is_diamond: bool,
        pos: Pos,
        expected: &Type,
    ) -> Typed {
        let outer = outer.map(|outer| self.expr(outer));
        let member = match (&outer, self.summary.types[written]) {
            (Some(outer), TypeRef::Named { name, .. }) => self
                .view
                .erasure(&outer.ty)
                .class()
                .and_then(|class| self.view.member_class(class, self.file.sym(name))),
            _ => None,
        };
        let ty = member.map_or_else(
            || self.ty(written),
            |class| Type::Class(class, self.view.type_args(self.scope(), written)),
        );
        self.construct(ty, outer.map(|outer| outer.value), self.written(args), is_diamond, pos, expected)
    }

    pub(super) fn construct(
        &mut self,
        ty: Type,
        outer: Option<Idx<Value>>,
        args: Arguments,
        is_diamond: bool,
        pos: Pos,
        expected: &Type,
    ) -> Typed {
        let class = ty.class();
        let own = class.filter(|class| class.file == self.id).map(|class| class.idx);
        let anonymous = own.filter(|&class| self.summary.classes[class].kind == ClassKind::Anonymous);
        let constructed = match (anonymous, class) {
            (Some(anonymous), _) => self.view.superclass(self.id.at(anonymous)),
            (None, Some(class)) if is_diamond => self.view.own_type(class.file, class.idx),
            _ => ty.clone(),
        };
        let callee = Callee { dispatch: Dispatch::New, is_diamond, ..self.constructors(constructed, None) };
        let (mut call, result) = self.prepare(callee, args, expected);
        anonymous.into_iter().for_each(|class| self.local_class(class));
        call.class = class;
        call.outer = outer.or_else(|| self.implicit_outer(class?, 0));
        call.captures = own.and_then(|class| self.class_captures.get(&class).copied()).unwrap_or(List::EMPTY);
        self.uses.extend(&self.code.value_lists[call.captures]);
        let object = self.emit_call(call, pos, if anonymous.is_some() { ty } else { result });
        anonymous.into_iter().for_each(|class| self.initialise(class, object.value, pos));
        object
    }

    fn constructors(&self, ty: Type, receiver: Option<Idx<Value>>) -> Callee {
        let callee = Callee::new(sym!("new"), self.view.find_constructors(&ty, self.id), ty, receiver);
        Callee { dispatch: Dispatch::Direct, ..callee }
    }

    /// The enclosing instance that an unqualified creation of `class` gets (JLS 15.9.2), passing over
    /// the `skip` innermost classes.
    fn implicit_outer(&mut self, class: ClassId, skip: usize) -> Option<Idx<Value>> {
        let outer = self.view.enclosing_instance(class)?;
        let mut around = self.file.enclosing(self.current_class()).skip(skip);
        let provider = around.find(|&around| self.view.is_subclass(self.id.at(around), outer))?;
        Some(self.this(provider).value)
    }

    /// Emits the `super()` that a constructor begins with if it calls no other constructor.
    pub(super) fn implicit_super(&mut self, body: Idx<Stmt>, pos: Pos) {
        let inner = |stmt: Idx<Stmt>| match self.summary.stmts[stmt] {
            Stmt::Block(list) => &self.summary.stmt_lists[list],
            _ => &[],
        };
        let delegates = inner(body).iter().flat_map(|&part| inner(part)).any(|&stmt| {
            matches!(self.summary.stmts[stmt], Stmt::Expr(expr) if matches!(self.summary.exprs[expr], Expr::Delegate { .. }))
        });
        if !delegates {
            self.delegate(true, None, List::EMPTY, Pos { length: 0, ..pos });
        }
    }

    pub(super) fn delegate(
        &mut self,
        to_super: bool,
        outer: Option<Idx<Value>>,
        args: List<Idx<Expr>>,
        pos: Pos,
    ) {
        let class = self.current_class();
        let this = self.this(class);
        let ty = if to_super { self.view.superclass(self.id.at(class)) } else { this.ty };
        let is_implicit = matches!(self.summary.classes[class].kind, ClassKind::Enum | ClassKind::Record);
        if !(to_super && (is_implicit || ty == self.view.object())) {
            let (mut call, _) = self.prepare(
                self.constructors(ty.clone(), Some(this.value)),
                self.written(args),
                &Type::Unknown,
            );
            call.outer = outer.or_else(|| self.implicit_outer(ty.class()?, 1));
            self.emit_call(call, pos, Type::Void);
        }
        if to_super {
            self.initialise(class, this.value, pos);
        }
    }

    /// Runs the instance initialisers of `class` on `object`.
    fn initialise(&mut self, class: Idx<Class>, object: Idx<Value>, pos: Pos) {
        let initialiser = self.summary.classes[class].methods.iter().find(|&&method| {
            let method = &self.summary.methods[method];
            method.kind == MethodKind::Initializer && !method.decl.is(Modifiers::STATIC)
        });
        let Some(&method) = initialiser else { return };
        let call = Call {
            target: Target::Method(self.id.at(method)),
            name: sym!("<init>"),
            dispatch: Dispatch::Direct,
            behaviour: Behaviour::empty(),
            receiver: Some(object),
            class: Some(self.id.at(class)),
            outer: None,
            args: List::EMPTY,
            captures: List::EMPTY,
        };
        self.emit_call(call, Pos { length: 0, ..pos }, Type::Void);
    }
}
