//! For processes that are weakly bisimilar but not observation congruent: a choice that tells them apart.

use super::bisimilarity::{Bisimulation, partition};
use super::explore::System;
use super::lts::State;
use crate::term::{Action, Budget, Limit, Relation, Term, Terms};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Separation {
    /// An `R` such that `P + R` and `Q + R` are not weakly bisimilar. Without fresh actions, there
    /// is none if τ is the only action.
    pub summand: Option<Term>,
    /// Hennessy's lemma: `P = τ.Q` if this is set, and `τ.P = Q` if not.
    pub left_is_slower: bool,
}

/// `None` unless the first two roots of a complete system are weakly bisimilar and not congruent.
pub(crate) fn separate(
    system: &System,
    terms: &mut Terms,
    fresh_actions: bool,
    budget: &Budget,
) -> Result<Option<Separation>, Limit> {
    let (lts, [left, right]) = (&system.lts, [system.roots[0], system.roots[1]]);
    let congruence = Bisimulation::of(Relation::ObsCongruence).expect("it is a bisimilarity");
    if lts.silent(left).chain(lts.silent(right)).next().is_none() {
        return Ok(None);
    }
    let block_of = partition(lts, congruence.matching, budget)?;
    let has_inert_step = |root: State| lts.silent(root).any(|next| block_of[next as usize] == block_of[root as usize]);
    if block_of[left as usize] != block_of[right as usize] || has_inert_step(left) == has_inert_step(right) {
        return Ok(None);
    }
    let summand = if fresh_actions {
        let fresh = Action::input(terms.fresh_channel("f"));
        Some(terms.prefix(fresh, Term::NIL))
    } else {
        let performed =
            lts.states().flat_map(|state| lts.from(state)).map(|edge| edge.0).find(|action| !action.is_tau());
        let written: Vec<Term> = system.roots.iter().filter_map(|&root| system.term(root)).collect();
        let mentioned = terms
            .reachable(&written)
            .into_iter()
            .flat_map(|term| terms.args(term))
            .filter_map(|arg| arg.guard)
            .find(|action| !action.is_tau());
        performed.or(mentioned).map(|action| klop(system, terms, action, budget)).transpose()?
    };
    Ok(Some(Separation { summand, left_is_slower: has_inert_step(left) }))
}

/// `a.g`, for the first of `g0 = 0`, `g(n+1) = gn + a.gn` that is weakly bisimilar to no state.
/// These are pairwise different, so one of them will do.
fn klop(system: &System, terms: &mut Terms, action: Action, budget: &Budget) -> Result<Term, Limit> {
    let weak = Bisimulation::of(Relation::Weak).expect("it is a bisimilarity").matching;
    let (mut lts, first) = (system.lts.clone(), system.lts.len());
    loop {
        for _ in 0..(lts.len() - first).max(4) {
            lts.push(&mut (first as State..lts.len() as State).map(|earlier| (action, earlier)).collect());
            budget.nodes(lts.transition_count() / 8)?;
        }
        let block_of = partition(&lts, weak, budget)?;
        let (states, candidates) = block_of.split_at(first);
        if let Some(number) = candidates.iter().position(|block| !states.contains(block)) {
            let unlike = (0..number).fold(Term::NIL, |earlier, _| {
                let step = terms.prefix(action, earlier);
                terms.choice(earlier, step)
            });
            return Ok(terms.prefix(action, unlike));
        }
    }
}
