//! Patterns, and the flow scoping of their bindings (JLS 6.3.1).

use super::{Lowering, with_stack};
use crate::tree::{Kind, Node, Role};
use crate::*;

impl<'a> Lowering<'a> {
    pub(super) fn pattern(&mut self, node: Node<'a>) -> Pattern {
        if node.kind() != Kind::RecordPattern {
            return self.type_pattern(node.first(), node.children().nth(1));
        }
        let parts = node.find(Kind::RecordPatternBody).into_iter().flat_map(Node::children);
        let parts: Vec<_> = parts.map(|part| with_stack(|| self.pattern(part))).collect();
        Pattern { ty: Some(self.ty(node.first())), binding: None, components: self.out.patterns.add(parts) }
    }

    pub(super) fn instanceof_pattern(&mut self, node: Node<'a>) -> Pattern {
        match node.get(Role::Pattern) {
            Some(record) => self.pattern(record),
            None => self.type_pattern(node.get(Role::Right), node.get(Role::Name)),
        }
    }

    fn type_pattern(&mut self, ty: Option<Node<'a>>, name: Option<Node<'a>>) -> Pattern {
        let ty = self.variable_type(ty);
        self.has_bindings |= name.is_some();
        Pattern { ty, binding: name.map(|name| self.add_local(Some(name), ty)), components: List::EMPTY }
    }

    pub(super) fn bind_pattern(&mut self, pattern: Pattern) {
        let mut open = vec![pattern];
        while let Some(pattern) = open.pop() {
            if let Some(local) = pattern.binding {
                self.bind(local);
            }
            open.extend(&self.out.patterns[pattern.components]);
        }
    }

    /// Brings into scope what `test` binds when its value is `outcome`.
    pub(super) fn bind_when(&mut self, test: Idx<Expr>, outcome: bool) {
        if !self.has_bindings {
            return;
        }
        let mut open = vec![(test, outcome)];
        while let Some((test, outcome)) = open.pop() {
            match (self.out.exprs[test], outcome) {
                (Expr::InstanceOf { pattern, .. }, true) => self.bind_pattern(pattern),
                (Expr::Not(inner), _) => open.push((inner, !outcome)),
                (Expr::Binary { operator: Operator::And, left, right }, true)
                | (Expr::Binary { operator: Operator::Or, left, right }, false) => {
                    open.extend([(left, outcome), (right, outcome)]);
                }
                _ => {}
            }
        }
    }

    /// Lowers code that runs only when the value of `test` is `outcome`.
    pub(super) fn when<T>(&mut self, test: Idx<Expr>, outcome: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.bind_when(test, outcome);
            work(this)
        })
    }
}
