//! Parses with tree-sitter and copies the result into a flat tree, in one pass without recursion.
//!
//! Lowering looks at most nodes several times, which is slow through tree-sitter's own interface.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

use tree_sitter::{Language, ParseOptions, ParseState, Parser};

use crate::MAX_NESTING;
use crate::refusal::Refusal;

/// Defines an enum whose variants are the grammar's names in camel case.
macro_rules! grammar_names {
    ($name:ident: $($variant:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { Other, $($variant),* }

        impl $name {
            fn named(name: &str) -> Self {
                let name = name.replace('_', "");
                [$((stringify!($variant), Self::$variant)),*]
                    .into_iter()
                    .find_map(|(text, variant)| text.eq_ignore_ascii_case(&name).then_some(variant))
                    .unwrap_or(Self::Other)
            }
        }
    };
}

// `Token` is any keyword or punctuation.
grammar_names! { Kind: Token Error
    AnnotatedType Annotation AnnotationArgumentList AnnotationTypeDeclaration
    AnnotationTypeElementDeclaration ArgumentList ArrayAccess ArrayCreationExpression ArrayInitializer
    ArrayType AssertStatement AssignmentExpression Asterisk BinaryExpression BinaryIntegerLiteral Block
    BooleanType BreakStatement CastExpression CatchClause CatchFormalParameter CatchType
    CharacterLiteral ClassBody ClassDeclaration ClassLiteral CompactConstructorDeclaration
    ConstantDeclaration ConstructorBody ConstructorDeclaration ContinueStatement
    DecimalFloatingPointLiteral DecimalIntegerLiteral Dimensions DimensionsExpr DoStatement
    ElementValueArrayInitializer ElementValuePair EnhancedForStatement EnumBodyDeclarations EnumConstant
    EnumDeclaration ExplicitConstructorInvocation ExpressionStatement ExtendsInterfaces False
    FieldAccess FieldDeclaration FinallyClause FloatingPointType ForStatement FormalParameter
    FormalParameters GenericType Guard HexFloatingPointLiteral HexIntegerLiteral Identifier IfStatement
    ImportDeclaration InferredParameters InstanceofExpression IntegralType InterfaceDeclaration
    LabeledStatement LambdaExpression LocalVariableDeclaration MarkerAnnotation MethodDeclaration
    MethodInvocation MethodReference Modifiers NullLiteral ObjectCreationExpression OctalIntegerLiteral
    PackageDeclaration ParenthesizedExpression Pattern RecordDeclaration RecordPattern RecordPatternBody
    RecordPatternComponent Resource ReturnStatement ScopedIdentifier ScopedTypeIdentifier
    SpreadParameter StaticInitializer StringLiteral Super SuperInterfaces Superclass
    SwitchBlockStatementGroup SwitchExpression SwitchLabel SwitchRule SynchronizedStatement
    TernaryExpression This ThrowStatement True TryStatement TryWithResourcesStatement TypeArguments
    TypeBound TypeIdentifier TypeParameters TypePattern UnaryExpression UnderscorePattern
    UpdateExpression VariableDeclarator VoidType WhileStatement Wildcard YieldStatement
}

grammar_names! { Role:
    Alternative Arguments Array Body Condition Consequence Constructor Dimensions Element Field Index
    Init Key Left Name Object Operand Operator Parameters Pattern Resources Right Type TypeArguments
    TypeParameters Update Value
}

struct Grammar {
    language: Language,
    kinds: Vec<Kind>,
    roles: Vec<Role>,
}

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let language = Language::from(tree_sitter_java::LANGUAGE);
    let kind = |id| match language.node_kind_for_id(id) {
        Some(name) if language.node_kind_is_named(id) => Kind::named(name),
        _ => Kind::Token,
    };
    let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
    let role = |id| language.field_name_for_id(id).map_or(Role::Other, Role::named);
    let roles = (0..=language.field_count() as u16).map(role).collect();
    Grammar { language, kinds, roles }
});

thread_local! {
    static PARSER: RefCell<Parser> = {
        let mut parser = Parser::new();
        parser.set_language(&GRAMMAR.language).expect("the grammar is built with the library");
        RefCell::new(parser)
    };
}

struct Entry {
    kind: Kind,
    role: Role,
    has_error: bool,
    bytes: Range<u32>,
    /// The index after this node's last descendant.
    end: u32,
}

/// Nodes in preorder.
pub struct Tree {
    entries: Vec<Entry>,
    pub has_errors: bool,
}

impl Tree {
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        let parsed = parse_within_budget(text.as_bytes()).ok_or(Refusal::NotJava)?;
        let has_errors = parsed.root_node().has_error();
        let mut entries = Vec::with_capacity(parsed.root_node().descendant_count());
        let (mut cursor, mut open) = (parsed.walk(), Vec::new());
        loop {
            let node = cursor.node();
            let kind = GRAMMAR.kinds.get(usize::from(node.kind_id())).copied().unwrap_or(Kind::Error);
            open.push(entries.len());
            entries.push(Entry {
                kind: if has_errors && node.is_missing() { Kind::Error } else { kind },
                role: cursor.field_id().map_or(Role::Other, |id| GRAMMAR.roles[usize::from(id.get())]),
                has_error: has_errors && node.has_error(),
                bytes: node.start_byte() as u32..node.end_byte() as u32,
                end: 0,
            });
            if open.len() > MAX_NESTING {
                return Err(Refusal::TooDeep);
            }
            if !matches!(kind, Kind::Token | Kind::StringLiteral) && cursor.goto_first_child() {
                continue;
            }
            while let Some(closed) = open.pop() {
                entries[closed].end = entries.len() as u32;
                if cursor.goto_next_sibling() {
                    break;
                }
                if !cursor.goto_parent() {
                    return Ok(Self { entries, has_errors });
                }
            }
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }
}

/// Error recovery can take quadratic time. The budget counts the parser's own steps, so that the
/// result does not depend on the machine.
fn parse_within_budget(bytes: &[u8]) -> Option<tree_sitter::Tree> {
    let mut budget = 2_000 + bytes.len() / 4;
    let mut spend = |_: &ParseState| match budget.checked_sub(1) {
        Some(left) => {
            budget = left;
            ControlFlow::Continue(())
        }
        None => ControlFlow::Break(()),
    };
    PARSER.with_borrow_mut(|parser| {
        parser.reset();
        let options = ParseOptions::new().progress_callback(&mut spend);
        parser.parse_with_options(&mut |at, _| bytes.get(at..).unwrap_or_default(), None, Some(options))
    })
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index as usize]
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    pub fn role(self) -> Role {
        self.entry().role
    }

    pub fn has_error(self) -> bool {
        self.entry().has_error
    }

    pub fn range(self) -> Range<usize> {
        self.entry().bytes.start as usize..self.entry().bytes.end as usize
    }

    /// Every child, tokens included.
    pub fn all_children(self) -> impl Iterator<Item = Self> {
        let within = move |index| (index < self.entry().end).then_some(Self { tree: self.tree, index });
        std::iter::successors(within(self.index + 1), move |child| within(child.entry().end))
    }

    /// The children that are neither tokens nor errors.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.all_children().filter(|child| !matches!(child.kind(), Kind::Token | Kind::Error))
    }

    pub fn first(self) -> Option<Self> {
        self.children().next()
    }

    pub fn get(self, role: Role) -> Option<Self> {
        self.all_children().find(|child| child.role() == role)
    }

    pub fn all(self, kind: Kind) -> impl Iterator<Item = Self> {
        self.all_children().filter(move |child| child.kind() == kind)
    }

    pub fn find(self, kind: Kind) -> Option<Self> {
        self.all(kind).next()
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.entry().end).map(move |index| Self { tree: self.tree, index })
    }
}
