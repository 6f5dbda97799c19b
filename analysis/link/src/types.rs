//! Java types, as far as finding the right member needs them.

use std::sync::Arc;

use lockcheck_summary::Primitive;

use crate::{ClassId, MethodId, Sym};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeVar {
    OfClass(ClassId, u8),
    OfMethod(MethodId, u8),
}

/// Type arguments. A raw or non-generic type has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Args(Option<Arc<[Type]>>);

impl std::ops::Deref for Args {
    type Target = [Type];
    fn deref(&self) -> &[Type] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl FromIterator<Type> for Args {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> Self {
        let mut types = types.into_iter().peekable();
        Self(types.peek().is_some().then(|| types.collect()))
    }
}

/// A bounded wildcard is its bound, which is what its members and lambda parameters are found by.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type {
    /// It could be anything.
    #[default]
    Unknown,
    Void,
    Null,
    Primitive(Primitive),
    Class(ClassId, Args),
    /// A class that is in neither the project nor the stubs, by its qualified name if that is known.
    Foreign(Sym, Args),
    Array(Arc<Type>),
    Var(TypeVar),
    /// The wildcard `?`.
    Any,
}

/// Types built by substitution stop here, so that a chain such as `wrap().wrap()..` stays small.
const MAX_SIZE: usize = 64;

impl Type {
    pub const BOOLEAN: Self = Self::Primitive(Primitive::Boolean);
    pub const INT: Self = Self::Primitive(Primitive::Int);

    pub fn raw(class: ClassId) -> Self {
        Self::Class(class, Args::default())
    }

    pub fn array(element: Self) -> Self {
        Self::Array(Arc::new(element))
    }

    pub fn class(&self) -> Option<ClassId> {
        match self {
            Self::Class(class, _) => Some(*class),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Self> {
        match self {
            Self::Array(element) => Some(element),
            _ => None,
        }
    }

    pub fn is_reference(&self) -> bool {
        !matches!(self, Self::Primitive(_) | Self::Void)
    }

    /// Its type arguments, or its element type.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Class(_, args) | Self::Foreign(_, args) => args,
            Self::Array(element) => std::slice::from_ref(element),
            _ => &[],
        }
    }

    /// Whether `test` holds of this type or of any type inside it.
    pub fn mentions(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.mentions(test))
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    /// Replaces each variable for which `value` has an answer.
    pub(crate) fn substitute(&self, value: &impl Fn(TypeVar) -> Option<Self>) -> Self {
        if !self.mentions(&|part| matches!(part, Self::Var(_))) {
            return self.clone();
        }
        let part =
            |part: &Self| Some(part.substitute(value)).filter(|ty| ty.size() < MAX_SIZE).unwrap_or_default();
        match self {
            Self::Var(var) => value(*var).unwrap_or(Self::Var(*var)),
            Self::Class(class, args) => Self::Class(*class, args.iter().map(part).collect()),
            Self::Foreign(name, args) => Self::Foreign(*name, args.iter().map(part).collect()),
            Self::Array(element) => Self::array(part(element)),
            _ => self.clone(),
        }
    }
}
