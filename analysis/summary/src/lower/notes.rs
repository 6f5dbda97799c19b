//! Attaches comment annotations to what they speak of. Their text is read by later stages.

use std::ops::Range;

use super::Lowering;
use crate::scan::Comment;
use crate::tree::{Kind, Node, Role};
use crate::*;

/// Whether a comment gives the arguments of a type or call, as opposed to declaring parameters.
fn is_arguments(comment: &Comment<'_>) -> bool {
    comment
        .text
        .strip_prefix('<')
        .is_some_and(|rest| !matches!(rest.split_whitespace().next(), Some("ghost" | "owner" | "level")))
}

impl<'a> Lowering<'a> {
    /// The comments in a range of the code, and in the blank before it.
    fn comments_in(&self, range: Range<usize>) -> &'a [Comment<'a>] {
        let comments = &self.code.comments;
        if comments.is_empty() {
            return comments;
        }
        let from = range.start.checked_sub(1).map_or(0, |blank| self.code.source_offset(blank));
        let first = comments.partition_point(|comment| comment.source.start < from);
        let end =
            comments.partition_point(|comment| comment.source.start < self.code.source_offset(range.end));
        &comments[first..end.max(first)]
    }

    fn note(&mut self, comment: &'a Comment<'a>) -> Note {
        Note { text: self.intern(comment.text), pos: self.code.source_pos(comment.source.clone()) }
    }

    /// The annotations before a declaration, or in it up to its `;` or `{`.
    pub(super) fn notes(&mut self, declaration: Node<'a>) -> Vec<Note> {
        let declarators =
            declaration.all(Kind::VariableDeclarator).filter_map(|declarator| declarator.get(Role::Value));
        let hidden: Vec<_> =
            declaration.get(Role::Body).into_iter().chain(declarators).map(Node::range).collect();
        let is_inside = |comment: &Comment<'_>, range: &Range<usize>| {
            (self.code.source_offset(range.start)..self.code.source_offset(range.end))
                .contains(&comment.source.start)
        };
        let comments = self.comments_in(declaration.range()).iter();
        let own: Vec<_> = comments
            .filter(|comment| !is_arguments(comment) && !hidden.iter().any(|range| is_inside(comment, range)))
            .collect();
        own.into_iter().map(|comment| self.note(comment)).collect()
    }

    /// Records the `lock_level` comments of a class, after those of the classes in it.
    pub(super) fn levels(&mut self, class: Idx<Class>, declaration: Node<'a>) {
        for comment in self.comments_in(declaration.range()) {
            if comment.text.split_whitespace().next() == Some("lock_level") {
                let note = self.note(comment);
                let is_taken = self.out.levels.iter().any(|(_, known)| known.pos == note.pos);
                self.out.levels.extend((!is_taken).then_some((class, note)));
            }
        }
    }

    /// The locks that `holds` comments claim just before a statement.
    pub(super) fn claims(&mut self, statement: Node<'a>) -> Vec<(Name, Pos)> {
        let comments = self.comments_in(statement.range().start..statement.range().start).iter();
        let claims = comments.filter_map(|comment| Some((comment.text.strip_prefix("holds ")?, comment)));
        let locks =
            claims.flat_map(|(locks, comment)| locks.split(',').map(move |lock| (lock.trim(), comment)));
        locks
            .map(|(lock, comment)| (self.intern(lock), self.code.source_pos(comment.source.clone())))
            .collect()
    }

    /// Records the ghost arguments that follow any name in `written`.
    pub(super) fn ghost_arguments(&mut self, written: Option<Node<'a>>, of: Ghosted) {
        let nodes =
            written.filter(|_| !self.code.comments.is_empty()).into_iter().flat_map(Node::descendants);
        for name in nodes.filter(|node| matches!(node.kind(), Kind::TypeIdentifier | Kind::Identifier)) {
            let after = name.range().end + 1;
            if let Some(comment) = self.comments_in(after..after).iter().find(|comment| is_arguments(comment))
            {
                let arguments = GhostArguments { of, name: self.name(Some(name)), note: self.note(comment) };
                self.out.ghost_arguments.push(arguments);
            }
        }
    }
}
