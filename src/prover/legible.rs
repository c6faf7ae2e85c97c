//! A proof about a small recursive model, in the form that a textbook gives it.
//!
//! The frame of each side is opened once, and its components keep their places, but for a state that is the mirror image of an earlier one. A passing silent state
//! is absorbed by T1, and a silent cluster becomes the sum of its exits. What is left is one small system.

use super::expand::Expander;
use super::log::{Log, Rewritten, Why};
use super::normalise::Normaliser;
use super::recursion::System;
use super::work::{Outcome, Stop, Work};
use crate::kernel::{Claim, Inference, Sign};
use crate::term::{Action, Arg, Budget, Op, Term, Terms, Traits, deep};
use crate::theory::{Law, Theory};
use rustc_hash::FxHashMap;

const MOST_STATES: usize = 2000;
/// Enough for that many, unless they have many components.
const MOST_WORK: usize = 400_000;

/// `None` if the model is too large, or the claim is not proved.
pub(crate) fn legibly(terms: &mut Terms, log: &mut Log, budget: &Budget, theory: &Theory, claim: Claim) -> Option<Why> {
    if !is_small(&mut terms.clone(), budget, theory, claim) {
        return None;
    }
    // Without tidying, `X = a.(X | 0)` has no end.
    [Expander::literal(), Expander::default()].into_iter().find_map(|expander| {
        let mut normaliser = Normaliser::new(Work::new(terms, log, budget), theory);
        normaliser.expander = expander;
        normaliser.for_a_turn(MOST_WORK, |normaliser| prove(normaliser, claim)).ok().flatten()
    })
}

/// Counts the tidy states, with no proof. If those are too many, so are the literal ones.
fn is_small(terms: &mut Terms, budget: &Budget, theory: &Theory, claim: Claim) -> bool {
    let (mut log, budget) = (Log::new(false), budget.within(MOST_STATES, usize::MAX));
    let explored = Normaliser::new(Work::new(terms, &mut log, &budget), theory).for_a_turn(MOST_WORK, |normaliser| {
        let Normaliser { work, expander, classes, .. } = normaliser;
        System::explore(work, expander, classes, &claim.sides())
    });
    matches!(explored, Ok(Some(_)))
}

fn prove(normaliser: &mut Normaliser, claim: Claim) -> Outcome<Why> {
    let [left, right] = claim.sides().map(|side| opened(&mut normaliser.work, side));
    let sides = [left?, right?];
    let Normaliser { work, expander, classes, .. } = normaliser;
    let whole = System::explore(work, expander, classes, &sides.map(|side| side.term))?;
    let mut equations = Equations::of(work, &whole, classes.rewrites.t1)?;
    for &state in &whole.states {
        equations.arrangements.entry(sorted(work.terms, state)).or_insert(state);
    }
    let (mut starts, mut roots) = (sides, Vec::new());
    for (start, side) in starts.iter_mut().zip(claim.sides()) {
        // Under `=` the first step counts, so that comes from the side's own equation.
        let is_rooted = claim.sign == Sign::Equal;
        let next =
            if is_rooted { equations.equation(work, start.term)? } else { equations.reduced(work, start.term)? };
        roots.extend(if is_rooted { work.terms.operands(next.term).into_vec() } else { vec![next.term] });
        *start = Rewritten {
            term: next.term,
            why: work.log.chain(Claim::new(side, claim.sign, next.term), &[start.why, next.why]),
        };
    }
    let system = System::of_heads(work, classes, &roots, |work, state| equations.equation(work, state).map(Some))?;
    normaliser.solve_system(&system.expect("every state has an equation"))?;
    normaliser.join_solved(claim, starts)?.ok_or(Stop::Incomplete("the sides do not meet"))
}

/// A term with the names of its networks unfolded.
fn opened(work: &mut Work, term: Term) -> Outcome<Rewritten> {
    let is_static = |term: Term| work.terms.op(term).is_static();
    let is_alias = |body: Term| is_static(body) || work.terms.body(body).is_some();
    if is_static(term) {
        let results = work
            .terms
            .operands(term)
            .into_iter()
            .map(|operand| deep(|| opened(work, operand)))
            .collect::<Outcome<Vec<_>>>()?;
        return work.rebuild(term, Sign::Equal, &results);
    }
    if work.terms.has(term, Traits::CYCLIC) || !work.terms.body(term).is_some_and(is_alias) {
        return Ok(Rewritten::unchanged(term));
    }
    let body = work.unfold(term);
    let rest = deep(|| opened(work, body.term))?;
    Ok(work.log.then(term, body, rest))
}

/// A network with the components of its outermost composition in the store's order.
fn sorted(terms: &mut Terms, term: Term) -> Term {
    let (op, mut operands) = (terms.op(term), terms.operands(term));
    match op {
        Op::Parallel if operands.iter().all(|&operand| terms.op(operand) != op) => operands.sort_unstable(),
        Op::Restrict(_) | Op::Relabel(_) => operands[0] = deep(|| sorted(terms, operands[0])),
        _ => return term,
    }
    terms.apply(op, &operands)
}

/// From a network to one that [`sorted`] takes for the same.
fn rearranged(work: &mut Work, from: Term, to: Term) -> Outcome<Rewritten> {
    if work.terms.op(from) == Op::Parallel {
        return Ok(work.by(Inference::Regroup, from, to));
    }
    let [inner, wanted] = [from, to].map(|term| work.terms.args(term)[0].term);
    let inside = deep(|| rearranged(work, inner, wanted))?;
    work.rebuild(from, Sign::Equal, &[inside])
}

struct Equations {
    t1: Option<Law>,
    heads: FxHashMap<Term, Rewritten>,
    /// The exits of the cluster of each state on a silent cycle, by `≈`.
    exits: FxHashMap<Term, Rewritten>,
    /// The first state with these components, in whatever order.
    arrangements: FxHashMap<Term, Term>,
    reduced: FxHashMap<Term, Rewritten>,
    equations: FxHashMap<Term, Rewritten>,
}

impl Equations {
    fn of(work: &mut Work, system: &System, t1: Option<Law>) -> Outcome<Equations> {
        let (heads, mut exits) =
            (system.states.iter().copied().zip(system.heads.iter().copied()).collect(), FxHashMap::default());
        if t1.is_some() {
            exits.extend(system.fair_exits(work)?);
        }
        Ok(Equations {
            t1,
            heads,
            exits,
            arrangements: FxHashMap::default(),
            reduced: FxHashMap::default(),
            equations: FxHashMap::default(),
        })
    }

    fn head(&self, state: Term) -> Rewritten {
        self.heads.get(&state).copied().unwrap_or(Rewritten::unchanged(state))
    }

    /// What stands for a state under a prefix: the exits of its cluster, what follows its one silent step, or its mirror image.
    fn reduced(&mut self, work: &mut Work, state: Term) -> Outcome<Rewritten> {
        if let Some(&known) = self.reduced.get(&state) {
            return Ok(known);
        }
        work.charge(4)?;
        let twin = *self.arrangements.entry(sorted(work.terms, state)).or_insert(state);
        if twin != state && !self.exits.contains_key(&state) {
            let (swapped, rest) = (rearranged(work, state, twin)?, deep(|| self.reduced(work, twin))?);
            let why = work.log.chain(Claim::new(state, Sign::Silently, rest.term), &[swapped.why, rest.why]);
            return Ok(*self.reduced.entry(state).or_insert(Rewritten { why, ..rest }));
        }
        let head = self.exits.get(&state).copied().unwrap_or(self.head(state));
        let (links, term) = match (work.terms.summands(head.term), self.t1) {
            (&[only @ Arg { term: next, .. }], Some(law)) if only.is_silent() => {
                let by_law =
                    work.log.law(work.terms, Claim::new(head.term, Sign::Silently, next), law, Action::TAU, &[next]);
                let rest = deep(|| self.reduced(work, next))?;
                (vec![head.why, by_law, rest.why], rest.term)
            }
            _ if self.exits.contains_key(&state) => (vec![head.why], head.term),
            _ => (Vec::new(), state),
        };
        let why = work.log.chain(Claim::new(state, Sign::Silently, term), &links);
        Ok(*self.reduced.entry(state).or_insert(Rewritten { term, why }))
    }

    /// The head normal form of a state, with its continuations reduced.
    fn equation(&mut self, work: &mut Work, state: Term) -> Outcome<Rewritten> {
        if let Some(&known) = self.equations.get(&state) {
            return Ok(known);
        }
        let head = self.head(state);
        let results = work
            .terms
            .operands(head.term)
            .into_iter()
            .map(|next| self.reduced(work, next))
            .collect::<Outcome<Vec<_>>>()?;
        let inside = work.rebuild(head.term, Sign::Equal, &results)?;
        Ok(*self.equations.entry(state).or_insert(work.log.then(state, head, inside)))
    }
}
