//! Shortest visible traces to an observational deadlock and to divergence.

use super::explore::System;
use super::lts::{Lts, State, Unsettled};
use crate::term::graph::components;
use crate::term::{Action, Budget, Limit, Terms};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::collections::VecDeque;

#[derive(Clone, Debug)]
pub(crate) struct Hazard {
    pub trace: Vec<Action>,
    pub state: State,
}

/// The nearest state that can do nothing visible ever again, and the nearest on a cycle of silent steps.
pub(crate) fn hazards(system: &mut System, terms: &mut Terms, budget: &Budget) -> [Result<Option<Hazard>, Limit>; 2] {
    [0, 1].map(|kind| {
        system.settle(terms, budget, |system| nearest(&system.lts, system.roots[0], &classify(&system.lts)[kind]))
    })
}

/// Which explored states are known to be deadlocked, and which to lie on a silent cycle.
fn classify(lts: &Lts) -> [Vec<bool>; 2] {
    let explored = |state: &State| (*state as usize) < lts.len();
    let clusters = components(lts.len(), |state| lts.silent(state as State).filter(explored).map(|next| next as usize));
    let (mut deadlocked, mut divergent) = (vec![false; lts.len()], vec![false; lts.len()]);
    for (cluster, members) in (0..).zip(clusters.members.iter()) {
        let inside = |state: State| explored(&state) && clusters.of[state as usize] == cluster;
        let mut edges = members.iter().flat_map(|&member| lts.from(member));
        let dead = edges
            .all(|&(action, next)| action.is_tau() && explored(&next) && (inside(next) || deadlocked[next as usize]));
        for &member in members {
            deadlocked[member as usize] = dead;
            divergent[member as usize] = lts.silent(member).any(inside);
        }
    }
    [deadlocked, divergent]
}

fn nearest(lts: &Lts, root: State, wanted: &[bool]) -> Result<Option<Hazard>, Unsettled> {
    let mut reached = IndexMap::<State, Option<(usize, Action)>, FxBuildHasher>::default();
    let mut queue = VecDeque::from([(root, None, 0)]);
    // Behind an unexplored state there may be a shorter trace than any that is longer than its own.
    let mut horizon = usize::MAX;
    while let Some((state, origin, length)) = queue.pop_front().filter(|entry| entry.2 <= horizon) {
        if reached.contains_key(&state) {
            continue;
        }
        let (here, _) = reached.insert_full(state, origin);
        let Ok(edges) = lts.known(state) else {
            horizon = length;
            continue;
        };
        if wanted[state as usize] {
            let mut trace: Vec<Action> = std::iter::successors(origin, |step| reached[step.0])
                .map(|step| step.1)
                .filter(|action| !action.is_tau())
                .collect();
            trace.reverse();
            return Ok(Some(Hazard { trace, state }));
        }
        for &(action, next) in edges {
            match action.is_tau() {
                true => queue.push_front((next, Some((here, action)), length)),
                false => queue.push_back((next, Some((here, action)), length + 1)),
            }
        }
    }
    if horizon == usize::MAX { Ok(None) } else { Err(Unsettled::Frontier) }
}
