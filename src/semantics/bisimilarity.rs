//! The ten bisimilarities.
//!
//! η, delay and weak bisimilarity are branching bisimilarity on a system that is saturated with
//! the silent steps that each allows (van Glabbeek and Weijland). Only the branching quotient is
//! saturated. A rooted relation adds a condition on the first step.

use super::lts::{Edge, Lts, Padding, State, Unsettled};
use super::refine::refine;
use crate::term::{Budget, Limit, Relation};

/// How a step must be answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Matching {
    /// A silent step may be answered by none, and the answer may start with silent steps that
    /// stay related to the attacker.
    pub inert: bool,
    pub padding: Padding,
}

/// How steps are answered, and how the first one is if that differs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bisimulation {
    pub matching: Matching,
    pub root: Option<Padding>,
}

impl Bisimulation {
    pub fn of(relation: Relation) -> Option<Bisimulation> {
        let pad = |before, after| Padding { before, after };
        let (none, eta, delay, weak) = (pad(false, false), pad(false, true), pad(true, false), pad(true, true));
        let (padding, root) = match relation {
            Relation::Strong => return Some(Bisimulation { matching: Matching::default(), root: None }),
            Relation::Branching => (none, None),
            Relation::Eta => (eta, None),
            Relation::Delay => (delay, None),
            Relation::Weak => (weak, None),
            Relation::RootedBranching => (none, Some(none)),
            Relation::RootedEta => (eta, Some(eta)),
            Relation::RootedDelay => (delay, Some(delay)),
            Relation::StronglyRootedWeak => (weak, Some(none)),
            Relation::ObsCongruence => (weak, Some(weak)),
            _ => return None,
        };
        Some(Bisimulation { matching: Matching { inert: true, padding }, root })
    }

    /// Whether two states of a complete system are related.
    pub fn relates(self, lts: &Lts, [left, right]: [State; 2], budget: &Budget) -> Result<bool, Limit> {
        let holds = |block_of: &[State]| match self.root {
            _ if block_of[left as usize] != block_of[right as usize] => Ok(false),
            None => Ok(true),
            Some(padding) => Ok(answers_root(lts, block_of, [left, right], padding, budget)?
                && answers_root(lts, block_of, [right, left], padding, budget)?),
        };
        let finer = Matching { padding: Padding::default(), ..self.matching };
        let block_of = partition(lts, finer, budget)?;
        if holds(&block_of).map_err(Unsettled::limit)? {
            return Ok(true);
        }
        Ok(finer != self.matching
            && holds(&coarsen(lts, block_of, self.matching.padding, budget)?).map_err(Unsettled::limit)?)
    }
}

/// Whether each first step of `attacker` is answered by at least one step of `defender`.
fn answers_root(
    lts: &Lts,
    block_of: &[State],
    [attacker, defender]: [State; 2],
    padding: Padding,
    budget: &Budget,
) -> Result<bool, Unsettled> {
    let starts = if padding.before { lts.closure([defender], budget)?.into_iter().collect() } else { vec![defender] };
    let mut offers: Vec<Edge> = starts.into_iter().flat_map(|state| lts.from(state)).copied().collect();
    offers.sort_unstable();
    for attacks in lts.from(attacker).chunk_by(|one, next| one.0 == next.0) {
        let same = offers[offers.partition_point(|offer| offer.0 < attacks[0].0)..]
            .iter()
            .take_while(|offer| offer.0 == attacks[0].0);
        let targets = same.map(|offer| offer.1);
        let mut reached: Vec<State> =
            if padding.after { lts.closure(targets, budget)?.into_iter().collect() } else { targets.collect() };
        reached.iter_mut().for_each(|state| *state = block_of[*state as usize]);
        reached.sort_unstable();
        if attacks.iter().any(|attack| reached.binary_search(&block_of[attack.1 as usize]).is_err()) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn compose(mut first: Vec<State>, second: &[State]) -> Vec<State> {
    first.iter_mut().for_each(|block| *block = second[*block as usize]);
    first
}

/// The classes of the unrooted bisimilarity, numbered without gaps.
pub(super) fn partition(lts: &Lts, matching: Matching, budget: &Budget) -> Result<Vec<State>, Limit> {
    if !matching.inert || lts.states().all(|state| lts.silent(state).next().is_none()) {
        return refine(lts, false, budget);
    }
    let clusters = lts.silent_clusters();
    let branching = refine(&lts.quotient(&clusters, true), true, budget)?;
    coarsen(lts, compose(clusters, &branching), matching.padding, budget)
}

/// The quotient with its silent steps leading to lower states, and the new block of each state.
pub(super) fn ordered_quotient(lts: &Lts, block_of: Vec<State>) -> (Lts, Vec<State>) {
    let quotient = lts.quotient(&block_of, true);
    let order = quotient.silent_clusters();
    (quotient.quotient(&order, true), compose(block_of, &order))
}

/// From branching bisimilarity to the relation that allows `padding`.
fn coarsen(lts: &Lts, branching: Vec<State>, padding: Padding, budget: &Budget) -> Result<Vec<State>, Limit> {
    if padding == Padding::default() {
        return Ok(branching);
    }
    let (quotient, block_of) = ordered_quotient(lts, branching);
    Ok(compose(block_of, &refine(&saturate(&quotient, padding, budget)?, true, budget)?))
}

/// Adds every padded step as a step. Silent steps must lead only to lower states.
pub(super) fn saturate(lts: &Lts, padding: Padding, budget: &Budget) -> Result<Lts, Limit> {
    let (mut closures, mut saturated, mut row) = (Lts::default(), Lts::default(), Vec::new());
    // Only the states that some step is continued from need their closure.
    let mut needed = vec![false; lts.len()];
    for &(action, next) in lts.states().flat_map(|state| lts.from(state)) {
        needed[next as usize] |= !(padding.before && action.is_tau());
    }
    for state in lts.states().rev() {
        let inherited = needed[state as usize];
        lts.silent(state).for_each(|next| needed[next as usize] |= inherited);
    }
    for state in lts.states().filter(|_| padding.after) {
        for next in lts.silent(state).filter(|_| needed[state as usize]) {
            row.push((crate::term::Action::TAU, next));
            row.extend(closures.from(next));
        }
        budget.tick(row.len())?;
        closures.push(&mut row);
        budget.nodes(closures.transition_count() / 8)?;
    }
    for state in lts.states() {
        for &(action, next) in lts.from(state) {
            row.push((action, next));
            if padding.before && action.is_tau() {
                row.extend(saturated.from(next));
            } else if padding.after {
                row.extend(closures.from(next).iter().map(|edge| (action, edge.1)));
            }
        }
        budget.tick(row.len())?;
        saturated.push(&mut row);
        budget.nodes(saturated.transition_count() / 8)?;
    }
    Ok(saturated)
}
