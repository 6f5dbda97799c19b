//! Records what did not parse, and which names it may have used.

use super::Lowering;
use crate::Problem;
use crate::repair::is_word_character;
use crate::tree::{Kind, Node};

impl<'a> Lowering<'a> {
    pub(super) fn record_damage(&mut self, root: Node<'a>) {
        let mut open = vec![root];
        while let Some(node) = open.pop() {
            if !node.has_error() && node.kind() != Kind::Error {
                continue;
            }
            // A stray brace can move code into or out of a critical section, so a whole member is
            // in doubt when any of it is.
            let is_member = matches!(
                node.kind(),
                Kind::Error
                    | Kind::MethodDeclaration
                    | Kind::ConstructorDeclaration
                    | Kind::CompactConstructorDeclaration
                    | Kind::FieldDeclaration
                    | Kind::LocalVariableDeclaration
                    | Kind::StaticInitializer
                    | Kind::Block
            );
            if !is_member {
                open.extend(node.all_children());
                continue;
            }
            for word in self.text(node).split(|c| !is_word_character(c)).filter(|word| !word.is_empty()) {
                let name = self.intern(word);
                self.out.damaged_names.push(name);
            }
            let range = node.range();
            self.out
                .damaged
                .push((self.code.pos(range.start..range.start), self.code.pos(range.end..range.end)));
            let error = node.descendants().find(|n| n.kind() == Kind::Error).unwrap_or(node);
            let is_typographic = |c| matches!(c, '\u{a0}' | '\u{2000}'..='\u{201f}' | '\u{feff}');
            let message = if self.text(error).contains(is_typographic) {
                "this code has a typographic space, dash or quote, and does not parse"
            } else if error.range().is_empty() {
                "something is missing here, so this code does not parse"
            } else {
                "this code does not parse"
            };
            self.out.problems.push(Problem { pos: self.pos(error), message: message.to_owned() });
        }
        if root.has_error() && self.out.problems.is_empty() {
            self.out
                .problems
                .push(Problem { pos: self.pos(root), message: "this code does not parse".into() });
        }
        self.out.problems.sort_by_key(|problem| problem.pos);
        self.out.damaged_names.sort();
        self.out.damaged_names.dedup();
    }
}
