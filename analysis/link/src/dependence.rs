//! What a value is computed from, and which tests decide whether a site runs.
//!
//! Primitives are no values in [`Code`], so this goes by what was evaluated for an expression. It
//! errs towards more dependence: a variable depends on all that is ever assigned to it.

use lockcheck_summary::Idx;

use crate::Code;
use crate::code::{Body, Def, Label, Op, Site, SiteKind, Value, Variable};

/// A point in the emitting of a file's code.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub site: u32,
    pub mention: u32,
}

/// The sites that were evaluated for an expression, and the variables that it names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub(crate) from: Point,
    pub(crate) to: Point,
}

/// An expression that later stages look for, and the operation that follows it.
#[derive(Clone, Copy, Debug)]
pub struct Landmark {
    pub kind: LandmarkKind,
    pub span: Span,
    pub op: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LandmarkKind {
    /// The whole condition of an `if` or a conditional. The operation before `op` is its last jump.
    Test,
    LoopTest,
    /// `<` and its kin.
    Comparison,
    Remainder,
}

/// All that something is computed from.
#[derive(Default)]
pub struct Inputs {
    /// Both are sorted.
    pub sites: Vec<Idx<Site>>,
    pub variables: Vec<Idx<Variable>>,
}

impl Span {
    pub fn has_site(self, site: Idx<Site>) -> bool {
        (self.from.site..self.to.site).contains(&(site.index() as u32))
    }

    pub fn includes(self, other: Self) -> bool {
        (self.from.site, self.from.mention) <= (other.from.site, other.from.mention)
            && other.to.site <= self.to.site
            && other.to.mention <= self.to.mention
    }

    fn sites(self) -> impl DoubleEndedIterator<Item = Idx<Site>> {
        (self.from.site..self.to.site).map(|site| Idx::new(site as usize))
    }
}

impl Inputs {
    pub fn has_site(&self, site: Idx<Site>) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}

fn insert<T: Ord>(sorted: &mut Vec<T>, item: T) -> bool {
    sorted.binary_search(&item).map_err(|at| sorted.insert(at, item)).is_err()
}

impl Code {
    /// What was evaluated for a site's operands.
    pub fn span(&self, site: Idx<Site>) -> Span {
        self.spans[site.index()]
    }

    /// The variables that an expression names itself.
    pub fn mentioned(&self, span: Span) -> &[Idx<Variable>] {
        &self.mentions[span.from.mention as usize..span.to.mention as usize]
    }

    /// Whether a site runs only on some outcome of an `if`, or only after an exception.
    pub fn is_conditional(&self, site: Idx<Site>) -> bool {
        let (ops, end) = (&self.bodies[self.sites[site].body].ops, self.sites[site].op as usize);
        let mut is_reached = vec![false; end + 1];
        is_reached[0] = true;
        for at in 0..end {
            let is_normal = |next: &usize| !matches!(ops[at], Op::MayThrow(_)) || *next == at + 1;
            for next in ops[at].successors(at).filter(is_normal).filter(|&next| next <= end) {
                is_reached[next] |= is_reached[at];
            }
        }
        let is_choice = |test: &Landmark| {
            test.kind == LandmarkKind::Test
                && !matches!(ops[test.op as usize - 1], Op::Branch { is_assertion: true, .. } if !self.is_thrown(site))
        };
        !is_reached[end] || self.deciders(site).any(is_choice)
    }

    /// Whether a site is evaluated for a `throw`.
    pub fn is_thrown(&self, site: Idx<Site>) -> bool {
        let mut later = self.sites_of(self.sites[site].body).filter(|(other, _)| *other > site);
        later.any(|(other, own)| matches!(own.kind, SiteKind::Throw(_)) && self.span(other).has_site(site))
    }

    /// What `spans` are computed from, through variables and the tests that choose their values.
    /// Nothing is followed into the operands of a site that `is_opaque`.
    pub fn inputs(
        &self,
        spans: impl IntoIterator<Item = Span>,
        is_opaque: impl Fn(Idx<Site>) -> bool,
    ) -> Inputs {
        self.close(Inputs::default(), spans.into_iter().collect(), &is_opaque)
    }

    pub fn inputs_of(&self, value: Idx<Value>) -> Inputs {
        let (mut inputs, mut open) = (Inputs::default(), Vec::new());
        match self.def(value) {
            Def::Variable(variable) => self.follow(variable, &mut inputs, &mut open),
            Def::Site(site) => {
                inputs.sites.push(site);
                open.push(self.span(site));
            }
            _ => {}
        }
        self.close(inputs, open, &|_| false)
    }

    fn close(
        &self,
        mut inputs: Inputs,
        mut open: Vec<Span>,
        is_opaque: &dyn Fn(Idx<Site>) -> bool,
    ) -> Inputs {
        while let Some(span) = open.pop() {
            let hidden: Vec<_> =
                span.sites().filter(|&site| is_opaque(site)).map(|site| self.span(site)).collect();
            for site in span.sites().filter(|&site| !hidden.iter().any(|hidden| hidden.has_site(site))) {
                insert(&mut inputs.sites, site);
            }
            let is_hidden =
                |at: &u32| hidden.iter().any(|hidden| (hidden.from.mention..hidden.to.mention).contains(at));
            for at in (span.from.mention..span.to.mention).filter(|at| !is_hidden(at)) {
                self.follow(self.mentions[at as usize], &mut inputs, &mut open);
            }
        }
        inputs
    }

    fn follow(&self, variable: Idx<Variable>, inputs: &mut Inputs, open: &mut Vec<Span>) {
        if !insert(&mut inputs.variables, variable) {
            return;
        }
        let Variable { assignments, param, .. } = &self.variables[variable];
        open.extend(assignments.iter().map(|&site| self.span(site)));
        // A test that decides the declaration too does not choose between its values.
        if let [first, later @ ..] = &assignments[..] {
            let declared = self.sites[*first].op;
            let tests = assignments
                .iter()
                .filter(|_| param.is_some() || !later.is_empty())
                .flat_map(|&site| self.deciders(site));
            let chooses = |test: &&Landmark| {
                test.kind == LandmarkKind::Test
                    && (param.is_some()
                        || test.op > declared
                        || later.iter().any(|&site| !self.deciders(site).any(|other| other.op == test.op)))
            };
            open.extend(tests.filter(chooses).map(|test| test.span));
        }
    }

    /// By operation up to a site's, whether it can lead there, leaving aside further turns of a loop.
    fn leading_to(&self, site: Idx<Site>) -> Vec<bool> {
        let (ops, end) = (&self.bodies[self.sites[site].body].ops, self.sites[site].op as usize);
        let mut leads = vec![false; end + 1];
        for at in (0..=end).rev() {
            let to = |target: usize| target > at && leads.get(target) == Some(&true);
            leads[at] = at == end || ops[at].successors(at).any(to);
        }
        leads
    }

    /// The references whose tests lead to a site only if they are null.
    pub fn null_before(&self, site: Idx<Site>) -> Vec<Idx<Value>> {
        let leads = self.leading_to(site);
        let ops = self.bodies[self.sites[site].body].ops.iter().zip(&leads).enumerate();
        let tested = ops.filter_map(|(at, (op, &is_leading))| {
            let &Op::Branch { test, when, target, .. } = op else { return None };
            let if_set = if when { target as usize } else { at + 1 };
            (is_leading && leads.get(if_set) != Some(&true) && self.values[test].ty.is_reference())
                .then_some(test)
        });
        tested.collect()
    }

    /// The tests after which a site can run on one outcome only, leaving aside further turns of a loop.
    pub fn deciders(&self, site: Idx<Site>) -> impl Iterator<Item = &Landmark> {
        let Body { ops, landmarks, .. } = &self.bodies[self.sites[site].body];
        let leads = if landmarks.is_empty() { Vec::new() } else { self.leading_to(site) };
        landmarks.iter().filter(move |test| {
            let leads = |at: Label| leads.get(at as usize) == Some(&true);
            matches!(test.kind, LandmarkKind::Test | LandmarkKind::LoopTest)
                && match ops[..test.op as usize].last() {
                    Some(&(Op::MayJump(target) | Op::Branch { target, .. })) => {
                        leads(test.op) != leads(target)
                    }
                    _ => false,
                }
        })
    }
}
