//! CONF: a silent step that nothing else can disturb may be taken at once.
//!
//! The network is `(P1 | … | Pn) \ L`, with closed sequential components. An action is *persistent* in a
//! state if it has just one step there, and each other step of the state leads to one in which it is
//! persistent too, so that both orders end in the same state (the greatest such set of pairs).
//! A step of the network is *urgent* if it is
//!
//! - a persistent τ of one component, or
//! - a handshake of two components on a channel of `L`, persistent in both, where the input occurs in no
//!   other component, nor does the output.
//!
//! Any other step then commutes with it and leaves it urgent: it cannot use the same actions, since
//! those have no other partner. So if `N` has an urgent step to `N'`, the pairs of that kind and the
//! identity form a branching bisimulation, and `τ.N = τ.N'`. Each condition is needed:
//! `((c.a + b) | 'c) \ {c}` loses `b`, `(c.a | c.b | 'c) \ {c}` loses a partner, and `c.a | 'c` loses `c`.
//!
//! Urgent steps commute with each other, so the order in which they are taken does not matter. If they
//! never run out, the step is refused.

use super::flaw::{Culprit, Flaw, Objection, require, require_same};
use super::premise::{Checked, Store};
use super::proof::{Claim, Sign};
use super::sequential::Sequential;
use super::tidy;
use crate::term::{Action, ActionMap, Limit, Op, Term};
use crate::theory::{Known, Law};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::collections::hash_map::Entry;

/// For the states and actions that have been looked at, whether the action is persistent.
#[derive(Default)]
pub(super) struct Persistence(FxHashMap<(Term, Action), bool>);

/// For each action of a network, the place of the component that has it, unless several do.
#[derive(Default)]
pub(super) struct SoleUsers(ActionMap<Option<usize>>);

/// The right side is what is left of the left one when it has no urgent step any more.
pub(super) fn urgent_steps(
    store: &mut Store,
    sequential: &mut Sequential,
    persistence: &mut Persistence,
    users: &mut SoleUsers,
    claim: Claim,
) -> Checked {
    require(claim.sign == Sign::Silently, Flaw::Sign)?;
    let (Op::Restrict(set), &[body]) = (store.terms.op(claim.left), &store.terms.operands(claim.left)[..]) else {
        return Err(Flaw::Form.at(Culprit::Term(claim.left)));
    };
    let mut components =
        if store.terms.op(body) == Op::Parallel { store.terms.operands(body).into_vec() } else { vec![body] };
    users.find(store, sequential, &components)?;
    // Every urgent step has a τ or an output, and one that arises later has a component that has moved.
    let mut pending = Vec::new();
    for (place, &component) in components.iter().enumerate() {
        if sequential.steps(store, component)?.iter().any(|(action, _)| action.is_tau() || action.is_output()) {
            pending.push(place);
        }
    }
    // Brent's method: a state is kept whenever the count of steps has doubled, and a cycle comes back to one.
    let (mut kept, mut differences, mut taken) = (components.clone(), 0usize, 0usize);
    while let Some(place) = pending.pop() {
        for &(action, after) in sequential.steps(store, components[place])?.iter() {
            store.spend(1, 0)?;
            let mut moves: SmallVec<[(usize, Term); 2]> = smallvec![(place, after)];
            if !action.is_tau() {
                let (Some(_), Some(other)) = (users.of(action), users.of(action.complement())) else { continue };
                if !store.terms.set(set).blocks(action) {
                    continue;
                }
                let answer = persistence.step(store, sequential, components[other], action.complement())?;
                let Some(answer) = answer.filter(|_| other != place) else { continue };
                moves.push((other, answer));
            }
            if persistence.step(store, sequential, components[place], action)?.is_some() {
                for (mover, after) in moves {
                    differences += usize::from(after != kept[mover]);
                    differences -= usize::from(std::mem::replace(&mut components[mover], after) != kept[mover]);
                    pending.push(mover);
                }
                require(differences > 0, Flaw::Endless)?;
                taken += 1;
                if taken.is_power_of_two() {
                    (kept, differences) = (components.clone(), 0);
                }
                store.spend(0, pending.len() / 8)?;
                break;
            }
        }
    }
    let body = tidy::compose(store, &components)?;
    require_same(tidy::restrict(store.terms, body, set), tidy::tidy(store, claim.right)?)?;
    Ok(Law::stating(Known::Confluence).ok_or(Flaw::Form)?.sound_for())
}

impl SoleUsers {
    /// Forgets the network before.
    fn find(&mut self, store: &Store, sequential: &mut Sequential, components: &[Term]) -> Result<(), Objection> {
        self.0.clear();
        for (place, &component) in components.iter().enumerate() {
            let sort = sequential.sort(store, component)?;
            store.spend(1 + sort.len(), 0)?;
            for &action in sort.iter() {
                if self.0.insert(action, Some(place)).is_some() {
                    self.0.insert(action, None);
                }
            }
        }
        Ok(())
    }

    fn of(&self, action: Action) -> Option<usize> {
        self.0.get(action).flatten()
    }
}

impl Persistence {
    /// Where `action` leads, if it is persistent in `state`.
    fn step(
        &mut self,
        store: &Store,
        sequential: &mut Sequential,
        state: Term,
        action: Action,
    ) -> Result<Option<Term>, Limit> {
        let persists = match self.0.entry((state, action)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => *unknown.insert(commutes_throughout(store, sequential, state, action)?),
        };
        Ok(only_step(&sequential.steps(store, state)?, action).filter(|_| persists))
    }
}

/// Whether `action` has one step, which commutes with the others, in every state that the others reach.
fn commutes_throughout(store: &Store, sequential: &mut Sequential, start: Term, action: Action) -> Result<bool, Limit> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([start]), vec![start]);
    while let Some(state) = pending.pop() {
        let steps = sequential.steps(store, state)?;
        store.spend(steps.len(), 0)?;
        let Some(after) = only_step(&steps, action) else { return Ok(false) };
        for &(other, aside) in steps.iter().filter(|&&(other, _)| other != action) {
            let Some(both) = only_step(&sequential.steps(store, aside)?, action) else { return Ok(false) };
            if sequential.steps(store, after)?.binary_search(&(other, both)).is_err() {
                return Ok(false);
            }
            pending.extend(seen.insert(aside).then_some(aside));
        }
    }
    Ok(true)
}

fn only_step(steps: &[(Action, Term)], action: Action) -> Option<Term> {
    let first = steps.partition_point(|&(other, _)| other < action);
    match steps[first..steps.partition_point(|&(other, _)| other <= action)] {
        [(_, after)] => Some(after),
        _ => None,
    }
}
