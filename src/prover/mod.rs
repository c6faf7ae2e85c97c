//! The equational prover.
//!
//! Directed saturation decides. A term is brought to head normal form by the strong laws
//! (`expand`), its continuations are saturated first (`schedule`), and its sum then enters the
//! e-graph, where the laws of the theory merge it into a class to whose sum no law applies
//! (`reduce`, `absorb`). Two such classes are equal only if they are the same class.
//! `docs/architecture.md` has the argument.
//!
//! Invariant: an e-node is added only when its children are saturated, and is merged before it
//! has a parent. So saturated classes keep their ids, and congruence holds without a `rebuild`.

mod absorb;
mod canonical;
mod compose;
mod decide;
mod difference;
mod expand;
mod language;
mod log;
mod matching;
mod narrow;
mod operators;
mod outline;
mod partition;
mod recursion;
mod reduce;
mod schedule;
pub(crate) mod search;

pub(crate) use canonical::canonical_text;
pub(crate) use decide::{Decision, decide, head_normal_form, normal_form};
pub(crate) use difference::{Difference, first_difference};
pub(crate) use log::{Log, Rewritten, Why, flip};

use crate::sos::Axioms;
use crate::term::{Budget, Limit, OperatorId, Term, TermMap, Terms};
use crate::theory::Theory;
use egg::Id;
use language::Graph;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why the prover has no answer.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Stop {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("{0}")]
    Incomplete(&'static str),
    /// One way of handling `|` has used up its turn. It never leaves the prover.
    #[error("out of turn")]
    Turn,
}

type Outcome<T> = Result<T, Stop>;

/// The saturated class of some term, and why the term equals that class's representative.
#[derive(Clone, Copy, Debug)]
struct Saturated {
    class: Id,
    why: Why,
}

/// What the schedule knows about one e-node.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The node as a term. That of a saturated class's own node is the class's representative.
    term: Term,
    /// Unset while the node's rewriting is under way.
    saturated: Option<Saturated>,
    /// For a class: what it becomes under a prefix.
    collapsed: Option<Saturated>,
}

struct Prover<'a> {
    terms: &'a mut Terms,
    log: &'a mut Log,
    budget: &'a Budget,
    theory: &'static Theory,
    rewrites: reduce::Rewrites,
    graph: Graph,
    /// Indexed by e-node.
    entries: Vec<Entry>,
    silent_index: absorb::SilentIndex,
    heads: TermMap<Rewritten>,
    tidied: TermMap<Term>,
    /// The class of a term, by `=`.
    rooted: TermMap<Saturated>,
    /// The class of a term by `≈`, where that was not found through its class by `=`.
    solved: TermMap<Saturated>,
    /// The class of each representative.
    classes: TermMap<Id>,
    plans: compose::Plans,
    outlines: outline::Outlines,
    axioms: FxHashMap<OperatorId, Rc<Axioms>>,
    /// Expansions are left just as the laws give them, not tidied.
    literal: bool,
    systems_solved: usize,
    names_made: usize,
    /// The size of the input, which does not count against the limit.
    initial_weight: usize,
    work: usize,
    /// The amount of work at which the current way of handling `|` must stop.
    turn_ends: usize,
}

impl<'a> Prover<'a> {
    fn new(terms: &'a mut Terms, log: &'a mut Log, budget: &'a Budget, theory: &'static Theory) -> Prover<'a> {
        Prover {
            initial_weight: terms.weight(),
            terms,
            log,
            budget,
            theory,
            rewrites: reduce::Rewrites::of(theory),
            graph: Graph::default(),
            entries: Vec::new(),
            silent_index: Default::default(),
            heads: TermMap::default(),
            tidied: TermMap::default(),
            rooted: TermMap::default(),
            solved: TermMap::default(),
            classes: TermMap::default(),
            plans: Default::default(),
            outlines: Default::default(),
            axioms: FxHashMap::default(),
            literal: false,
            systems_solved: 0,
            names_made: 0,
            work: 0,
            turn_ends: usize::MAX,
        }
    }

    fn strong(terms: &'a mut Terms, log: &'a mut Log, budget: &'a Budget) -> Prover<'a> {
        Prover::new(terms, log, budget, Theory::of(crate::term::Relation::Strong).expect("a congruence has laws"))
    }

    /// Accounts for work, in units of about one argument visited.
    fn charge(&mut self, work: usize) -> Outcome<()> {
        self.work += work;
        self.budget.tick(work)?;
        self.budget.nodes(self.terms.weight() - self.initial_weight + self.entries.len())?;
        if self.work > self.turn_ends { Err(Stop::Turn) } else { Ok(()) }
    }

    fn entry(&mut self, node: Id) -> &mut Entry {
        &mut self.entries[usize::from(node)]
    }

    /// The term of an e-node; for a class, its representative.
    fn term(&self, node: Id) -> Term {
        self.entries[usize::from(node)].term
    }

    fn rewritten(&self, saturated: Saturated) -> Rewritten {
        Rewritten { term: self.term(saturated.class), why: saturated.why }
    }
}
