//! What frameworks and the platform do with a class, going by its annotations and supertypes.

use lockcheck_link::{ClassId, FieldId, MethodId};
use lockcheck_summary::{MethodKind, Modifiers};

use crate::{BodyId, Entry, Facts};

/// These run before the object is put to use.
const LIFECYCLE_ANNOTATIONS: &[&str] =
    &["Inject", "Autowired", "PostConstruct", "Resource", "Value", "Required"];
const LIFECYCLE_METHODS: &[(&str, usize)] =
    &[("readObject", 1), ("readObjectNoData", 0), ("readResolve", 0), ("readExternal", 1)];
const SERVLET_TYPES: &[&str] = &["HttpServlet", "GenericServlet", "Servlet"];
const SERVLET_HANDLERS: &[&str] =
    &["service", "doGet", "doPost", "doPut", "doDelete", "doHead", "doOptions", "doTrace", "doPatch"];
const CONTROLLERS: &[&str] = &["Controller", "RestController"];
const SINGLETONS: &[&str] = &["Singleton", "ApplicationScoped", "Component", "Service"];
const NARROW_SCOPES: &[&str] = &["RequestScope", "SessionScope", "RequestScoped", "SessionScoped"];
const SPRING_HANDLERS: &[&str] =
    &["RequestMapping", "GetMapping", "PostMapping", "PutMapping", "DeleteMapping", "PatchMapping"];
const DATA_SOURCE_TYPES: &[&str] = &["DataSource", "ConnectionPoolDataSource", "XADataSource"];
const DATA_SOURCE_HANDLERS: &[&str] = &["getConnection", "getPooledConnection", "getXAConnection"];
const SERVICE_TYPES: &[&str] =
    &["AbstractService", "AbstractIdleService", "AbstractScheduledService", "AbstractExecutionThreadService"];
const SERVICE_STARTERS: &[&str] = &["doStart", "startUp"];
const JAX_RS_HANDLERS: &[&str] = &["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"];
/// The platform calls these whatever their access.
const REFLECTED_METHODS: &[&str] = &["writeObject", "writeReplace", "finalize"];
/// Any other annotation on an uncalled private method suggests that a framework calls it.
const INERT_ANNOTATIONS: &[&str] = &[
    "SuppressWarnings",
    "SuppressFBWarnings",
    "Deprecated",
    "SafeVarargs",
    "Nullable",
    "Nonnull",
    "NonNull",
    "NotNull",
    "CheckForNull",
    "GuardedBy",
    "Holding",
    "VisibleForTesting",
    "CanIgnoreReturnValue",
    "SneakyThrows",
    "Synchronized",
];
const PROMISES: &[&str] = &["ThreadSafe", "Immutable"];

impl Facts<'_> {
    /// Whether the class or a supertype has one of these simple names.
    pub fn descends_from(&self, class: ClassId, names: &[&str]) -> bool {
        self.world.ancestor_names(class).any(|name| names.contains(&name.simple()))
    }

    pub fn is_annotated(&self, class: ClassId, names: &[&str]) -> bool {
        self.world.file(class.file).is_annotated(&self.world.class(class).decl, names)
    }

    /// The class or supertype that promises thread safety.
    pub fn promiser(&self, class: ClassId) -> Option<ClassId> {
        let ancestors = self.world.ancestors(class).iter().copied();
        let mut ancestors = ancestors.take_while(|&ancestor| !self.is_disclaimed(ancestor));
        ancestors.find(|&ancestor| self.is_annotated(ancestor, PROMISES))
    }

    /// Whether a class says that it is not thread-safe. An annotation outweighs its Javadoc.
    pub fn is_disclaimed(&self, class: ClassId) -> bool {
        self.is_annotated(class, &["NotThreadSafe"])
            || (self.world.class(class).decl.is(Modifiers::NOT_THREAD_SAFE)
                && !self.is_annotated(class, PROMISES))
    }

    /// Whether a body leaves locking to its callers, by the word of its method or its class.
    pub fn is_disclaimed_body(&self, body: BodyId) -> bool {
        let decl = &self.world.method(self.method_of(body)).decl;
        decl.is(Modifiers::NOT_THREAD_SAFE)
            || (!decl.is(Modifiers::STATIC) && self.is_disclaimed(self.class_of(body)))
    }

    /// Whether a body starts a service, which its users wait for before they use it.
    pub fn starts_service(&self, body: BodyId) -> bool {
        let method = self.world.method(self.method_of(body));
        SERVICE_STARTERS.contains(&self.world.file(body.file).text(method.decl.name))
            && method.params.is_empty()
            && self.descends_from(self.class_of(body), SERVICE_TYPES)
    }

    /// Whether a framework sets the field.
    pub fn is_injected(&self, field: FieldId) -> bool {
        self.world.file(field.file).is_annotated(&self.world.field(field).decl, LIFECYCLE_ANNOTATIONS)
    }

    fn has_narrow_scope(&self, class: ClassId) -> bool {
        let file = self.world.file(class.file);
        let is_narrow = |value| !file.text(value).to_lowercase().contains("singleton");
        self.is_annotated(class, NARROW_SCOPES)
            || self.world.class(class).decl.annotations.iter().any(|annotation| {
                file.text(annotation.name) == "Scope"
                    && !annotation.values.is_empty()
                    && annotation.values.iter().copied().all(is_narrow)
            })
    }

    /// How something outside the project calls a method, if the method itself shows that.
    pub(crate) fn framework_entry(&self, id: MethodId) -> Option<Entry> {
        let (file, method, class) =
            (self.world.file(id.file), self.world.method(id), self.world.method_owner(id));
        let (name, count) = (file.text(method.decl.name), method.params.len());
        let has = |annotations| file.is_annotated(&method.decl, annotations);
        if method.kind != MethodKind::Method {
            return (method.kind == MethodKind::Initializer && method.decl.is(Modifiers::STATIC))
                .then_some(Entry::ClassInit);
        }
        let takes_arguments =
            || matches!(self.world.param_types(id), [args] if args.element() == Some(&self.world.string()));
        if name == "main" && !method.decl.is(Modifiers::PRIVATE) && (count == 0 || takes_arguments()) {
            return Some(Entry::Main);
        }
        let is_filter = || {
            self.world
                .foreign_ancestors(class)
                .iter()
                .any(|name| name.as_str() == "Filter" || name.as_str().ends_with("servlet.Filter"))
        };
        let is_lifecycle = has(LIFECYCLE_ANNOTATIONS)
            || LIFECYCLE_METHODS.contains(&(name, count))
            || (name == "init" && (self.descends_from(class, SERVLET_TYPES) || is_filter()))
            || (name == "afterPropertiesSet" && self.descends_from(class, &["InitializingBean"]));
        if is_lifecycle && !method.decl.is(Modifiers::STATIC) {
            return Some(Entry::Lifecycle);
        }
        let is_handler = (SERVLET_HANDLERS.contains(&name) && self.descends_from(class, SERVLET_TYPES))
            || (name == "doFilter" && is_filter())
            || (has(SPRING_HANDLERS) && self.is_annotated(class, CONTROLLERS))
            || (DATA_SOURCE_HANDLERS.contains(&name)
                && self.world.ancestor_names(class).any(|name| {
                    name.as_str()
                        .strip_prefix("javax.sql.")
                        .is_some_and(|name| DATA_SOURCE_TYPES.contains(&name))
                }))
            || (has(JAX_RS_HANDLERS) && self.is_annotated(class, SINGLETONS));
        if (is_handler && !self.has_narrow_scope(class)) || self.world.is_named_root(id) {
            return Some(Entry::Handler);
        }
        REFLECTED_METHODS.contains(&name).then_some(Entry::Open)
    }

    /// Whether a method that nothing calls is really dead.
    pub(crate) fn is_dead_if_uncalled(&self, id: MethodId) -> bool {
        let (file, decl) = (self.world.file(id.file), &self.world.method(id).decl);
        let is_inert =
            decl.annotations.iter().all(|annotation| INERT_ANNOTATIONS.contains(&file.text(annotation.name)));
        file.is_annotated(decl, &["VisibleForTesting"])
            || decl.is(Modifiers::FOR_TESTS)
            || (decl.is(Modifiers::PRIVATE) && is_inert)
    }
}
