//! What a project says of its own libraries and frameworks, on top of the built-in table.

use serde::{Deserialize, Serialize};

use crate::{Behaviour, MethodId, Safety, Sym, World};

/// A class, by as much of the end of its qualified name as the user wrote.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ClassName(pub String);

impl ClassName {
    /// A class that is neither in the project nor imported is known by its simple name alone.
    fn is(&self, class: Sym) -> bool {
        let ends = |long: &str, short: &str| {
            long.strip_suffix(short).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        };
        ends(class.as_str(), &self.0) || ends(&self.0, class.as_str())
    }
}

/// The methods of one name in a class and its subclasses. `name*` is any name that begins so, and a
/// constructor is `new`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct MethodName {
    pub class: ClassName,
    pub method: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Idioms {
    pub safe_types: Vec<ClassName>,
    pub behaviours: Vec<(MethodName, Behaviour)>,
    /// The methods that many threads call on one object, and the simple names of annotations that mark such.
    pub roots: Vec<MethodName>,
    pub root_annotations: Vec<String>,
}

impl MethodName {
    fn is(&self, mut classes: impl Iterator<Item = Sym>, method: &str) -> bool {
        // Constructors are not inherited.
        let mut own = classes.by_ref().take(if method == "new" { 1 } else { usize::MAX });
        super::behaviour::is_named(&self.method, method) && own.any(|class| self.class.is(class))
    }
}

impl Idioms {
    /// `listed` as the project corrects it. `classes` are the receiver's class and its ancestors.
    pub(crate) fn behaviour(&self, listed: Behaviour, classes: &[Sym], method: &str) -> Behaviour {
        let rows = self.behaviours.iter().filter(|(name, _)| name.is(classes.iter().copied(), method));
        let own: Behaviour = rows.map(|&(_, behaviour)| behaviour).collect();
        if own.contains(Behaviour::NOW) { (listed | own) - Behaviour::SUBMITS } else { listed | own }
    }
}

impl World {
    /// What the project or else the table says of exactly this class.
    pub fn safety_of(&self, class: Sym) -> Option<Safety> {
        let is_declared = self.idioms.safe_types.iter().any(|name| name.is(class));
        is_declared.then_some(Safety::Safe).or_else(|| super::behaviour::safety_of(class))
    }

    /// Whether the project or the table says that exactly this class can be locked and unlocked.
    pub fn is_lock_class(&self, class: Sym) -> bool {
        let locks =
            |behaviour: Behaviour| behaviour.intersects(Behaviour::ACQUIRES | Behaviour::LOCKS_AROUND);
        self.idioms.behaviours.iter().any(|(name, behaviour)| locks(*behaviour) && name.class.is(class))
            || super::behaviour::behaviours(class).any(locks)
    }

    /// Whether the project names a method as a thread root.
    pub fn is_named_root(&self, method: MethodId) -> bool {
        let (file, decl) = (self.file(method.file), &self.method(method).decl);
        let owner = self.method_owner(method);
        self.idioms.root_annotations.iter().any(|name| file.is_annotated(decl, &[name]))
            || self.idioms.roots.iter().any(|root| root.is(self.ancestor_names(owner), file.text(decl.name)))
    }
}
