//! Reasons to believe that threads share a field. Without one, no race is reported.

use lockcheck_flow::{Access, BodyId, Entry, Facet, Facts, Root, SiteId};
use lockcheck_link::code::{Def, SiteKind, Use};
use lockcheck_link::{ClassId, FieldId};

use crate::candidates::Locked;
use crate::spelling::Speller;
use crate::threads::Meeting;

pub enum Evidence {
    LockedElsewhere {
        site: SiteId,
        lock: String,
    },
    /// Under the lock of the object that has it in `holder`.
    LockedByHolder {
        holder: FieldId,
        site: SiteId,
        lock: String,
    },
    TwoThreads(Meeting),
    /// `through` says that the promise is of a class whose fields lead to this one.
    Promised {
        class: ClassId,
        through: bool,
    },
    GuardedBefore {
        guard: String,
    },
    /// A declared guard needs no other evidence.
    Declared,
}

impl Evidence {
    pub fn describe(&self, speller: Speller<'_, '_>) -> String {
        match self {
            Self::LockedElsewhere { site, lock } => {
                format!(
                    "it is locked elsewhere: {} accesses it under `{lock}`",
                    speller.body(speller.0.body_of(*site))
                )
            }
            Self::LockedByHolder { holder, site, lock } => {
                let (holder, body) = (speller.field_name(*holder), speller.body(speller.0.body_of(*site)));
                format!("it is locked elsewhere: {body} reaches it through `{holder}` under `{lock}`")
            }
            Self::Declared => "its guard is declared".to_owned(),
            Self::TwoThreads(meeting) => format!("two threads reach it: {}", meeting.description),
            Self::Promised { class, through: false } => {
                format!("`{}` promises to be thread-safe", speller.class_name(*class))
            }
            Self::Promised { class, through: true } => {
                format!(
                    "it is reached through the fields of `{}`, which promises to be thread-safe",
                    speller.class_name(*class)
                )
            }
            Self::GuardedBefore { guard } => format!("it was guarded by `{guard}` before this change"),
        }
    }
}

/// The accesses that happen under a lock which belongs with the field.
pub fn own_locks<'l>(
    facts: &Facts<'_>,
    field: FieldId,
    accesses: &[Access],
    locked: &'l [Locked],
) -> Vec<&'l Locked> {
    let belongs = |locked: &&Locked| {
        let lock = &locked.hold.lock.path;
        let is_own = match lock.root {
            _ if !facts.is_static(field) => {
                locked.guard.as_ref().is_some_and(|guard| !guard.path.is_global())
            }
            Root::This(class) | Root::Class(class) => class.file == field.file,
            Root::Static(holder) => holder.file == field.file,
            Root::Value(_) | Root::Unknown => false,
        };
        locked.is_near && is_own && accesses[locked.access].is_certain
    };
    locked.iter().filter(belongs).collect()
}

/// Whether a class's word that it is not thread-safe stands. Prose goes stale, so it does not against a
/// callback of the class's own that takes the lock.
pub fn is_disclaimed(facts: &Facts<'_>, class: ClassId, locked: &[Locked]) -> bool {
    let is_callback = |body: BodyId| {
        body.file == class.file
            && (facts.is_lambda(body) || facts.world.class(facts.class_of(body)).is_local)
            && facts.entry(body) != Entry::Closed
    };
    let is_called_back = |locked: &Locked| {
        let body = facts.body_of(locked.site);
        is_callback(body) || facts.callers(body).any(|caller| is_callback(facts.body_of(caller.site)))
    };
    facts.is_disclaimed(class)
        && (facts.is_annotated(class, &["NotThreadSafe"]) || !locked.iter().any(is_called_back))
}

/// Whether every write is that of a plain setter which takes no lock.
pub fn is_setting(facts: &Facts<'_>, accesses: &[Access], locked: &[&Locked]) -> bool {
    let is_setter = |(at, access): (usize, &Access)| {
        let (code, body) = (facts.code(access.site), facts.body_of(access.site));
        let SiteKind::Field { base, using: Use::Write(value), .. } = facts.site(access.site).kind else {
            return false;
        };
        let mut writes = code
            .sites_of(body.idx)
            .filter(|(_, site)| matches!(site.kind, SiteKind::Field { using, .. } if using != Use::Read));
        access.facet == Facet::Reference
            && !facts.is_lambda(body)
            && base.is_none_or(|base| matches!(code.def(base), Def::This(_)))
            && code.param(code.origin(value)).is_some()
            && code.params(body.idx).len() == 1
            && writes.nth(1).is_none()
            && !locked.iter().any(|locked| locked.access == at && locked.site == access.site)
    };
    accesses.iter().enumerate().filter(|(_, access)| access.is_write && access.is_certain).all(is_setter)
}

/// Whether a field is given its object only by the set-up that a supertype prescribes, such as a framework's
/// `init`: an override that takes no lock, and is given arguments or sets another field in the same way.
pub fn is_set_up_once(facts: &Facts<'_>, field: FieldId) -> bool {
    let name =
        |body: BodyId| facts.world.file(body.file).sym(facts.world.method(facts.method_of(body)).decl.name);
    let setter = |field: FieldId| {
        let mut late = facts.late_writes(field).peekable();
        let first = facts.body_of(*late.peek()?);
        let sets_up = |site: SiteId| {
            let (body, code) = (facts.body_of(site), facts.code(site));
            let SiteKind::Field { base: Some(_), using: Use::Write(value), .. } = facts.site(site).kind
            else {
                return false;
            };
            name(body) == name(first)
                && !facts.is_lambda(body)
                && !facts.overridden(facts.method_of(body)).is_empty()
                && facts.is_bare(site)
                && code.returned(body.idx).next().is_none()
                && code.def(value) != Def::Null
                && !code.is_in_loop(site.idx)
        };
        late.all(sets_up).then_some(first)
    };
    setter(field).is_some_and(|body| {
        let written = facts.code(body).sites_of(body.idx).filter_map(|(_, site)| match site.kind {
            SiteKind::Field { field: other, using: Use::Write(_), .. } if other != field => Some(other),
            _ => None,
        });
        let others: Vec<_> = written.filter(|&other| setter(other).is_some()).collect();
        let is_configured =
            || facts.world.field_type(field).is_reference() && !facts.code(body).params(body.idx).is_empty();
        (!others.is_empty() || is_configured())
            && others.iter().chain([&field]).any(|&set| facts.world.field_type(set).is_reference())
    })
}

/// The accesses that the locks speak for, in groups that share no object. If only subclasses lock, each has
/// its own discipline, and the instances of other classes are not theirs to answer for.
pub fn by_locking_class(
    facts: &Facts<'_>,
    field: FieldId,
    accesses: &[Access],
    own_locks: &[&Locked],
) -> Vec<Vec<Access>> {
    let (world, owner) = (facts.world, facts.world.field_owner(field));
    let locker = |locked: &Locked| match locked.hold.lock.path.root {
        Root::This(class) => class,
        Root::Value(value) => facts.code(value).values[value.idx].ty.class().unwrap_or(owner),
        _ => owner,
    };
    let is_heir =
        |&class: &ClassId| class != owner && world.is_subclass(class, owner) && !facts.is_static(field);
    let group =
        |wanted: &dyn Fn(&Access) -> bool| accesses.iter().filter(|access| wanted(access)).cloned().collect();
    let mut heirs: Vec<ClassId> = Vec::new();
    for heir in own_locks.iter().map(|locked| locker(locked)).filter(is_heir) {
        if !heirs.iter().any(|&known| world.is_subclass(heir, known)) {
            heirs.retain(|&known| !world.is_subclass(known, heir));
            heirs.push(heir);
        }
    }
    if heirs.is_empty()
        || own_locks.iter().any(|locked| locked.site.file == field.file && !is_heir(&locker(locked)))
    {
        // The platform's own subclasses are judged as a project's are, which cannot see these locks.
        return vec![group(&|access| {
            access.site.file == field.file || facts.is_static(field) || !world.has_stub(owner)
        })];
    }
    let class = |access: &Access| access.base.and_then(|base| facts.code(base).values[base.idx].ty.class());
    heirs
        .into_iter()
        .map(|heir| {
            group(&|access| {
                class(access).is_some_and(|class| world.is_subclass(class, heir))
                    && (access.site.file == heir.file || !world.has_stub(heir))
            })
        })
        .collect()
}
