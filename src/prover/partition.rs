//! Guesses which equations of a system have the same solution, by refining until it is stable.
//!
//! `recursion` then proves the guess in the e-graph. The partition is the coarsest stable one, so
//! the system that it leaves is minimal.

use crate::term::graph::{Rows, components};
use crate::term::{Action, Budget, Limit};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A summand: a prefix and an unknown, or with no guard the number of a term that stays as it is.
pub(super) type Edge = (Option<Action>, u32);

const SILENT: Option<Action> = Some(Action::TAU);

/// Where the theory lets silent steps be skipped, beside inert ones.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Skips {
    /// Inert steps (T1 or B).
    pub inert: bool,
    /// Before an action (T2).
    pub before: bool,
    /// After an action (T3).
    pub after: bool,
}

/// The minimal system. Unless no silent step is skipped, those lead only to earlier unknowns.
pub(super) struct Quotient {
    pub block_of: Vec<u32>,
    pub edges: Rows<Edge>,
}

type Sets<T> = IndexSet<Vec<T>, FxBuildHasher>;

fn intern<T: Ord + std::hash::Hash + Clone>(sets: &mut Sets<T>, items: &mut Vec<T>) -> usize {
    items.sort_unstable();
    items.dedup();
    let number = sets.get_index_of(items).unwrap_or_else(|| sets.insert_full(items.clone()).0);
    items.clear();
    number
}

/// What each unknown can do, and where its silent steps lead, in terms of a partition.
#[derive(Default)]
struct Abilities {
    steps: Sets<Edge>,
    steps_of: Vec<usize>,
    closures: Sets<u32>,
    closure_of: Vec<usize>,
}

fn abilities(system: &Rows<Edge>, block: &[u32], skips: Skips, budget: &Budget) -> Result<Abilities, Limit> {
    let (mut found, mut stored) = (Abilities::default(), 0);
    let (mut closure, mut steps) = (Vec::new(), Vec::new());
    for (state, edges) in system.iter().enumerate().filter(|_| skips.after) {
        closure.push(block[state]);
        edges
            .iter()
            .filter(|edge| edge.0 == SILENT)
            .for_each(|edge| closure.extend(&found.closures[found.closure_of[edge.1 as usize]]));
        stored += closure.len();
        found.closure_of.push(intern(&mut found.closures, &mut closure));
        budget.nodes(stored / 64)?;
    }
    for (state, edges) in system.iter().enumerate() {
        for &(guard, target) in edges {
            let next = target as usize;
            match guard {
                None => steps.push((guard, target)),
                _ if skips.after => {
                    steps.extend(found.closures[found.closure_of[next]].iter().map(|&reached| (guard, reached)))
                }
                _ => steps.push((guard, block[next])),
            }
            if guard == SILENT && (skips.before || skips.inert && block[next] == block[state]) {
                steps.extend(&found.steps[found.steps_of[next]]);
            }
        }
        steps.retain(|&step| !skips.inert || step != (SILENT, block[state]));
        budget.tick(steps.len())?;
        let (size, known) = (steps.len(), found.steps.len());
        found.steps_of.push(intern(&mut found.steps, &mut steps));
        stored += size * (found.steps.len() - known);
        budget.nodes(stored / 32)?;
    }
    Ok(found)
}

fn refine(system: &Rows<Edge>, skips: Skips, budget: &Budget) -> Result<Quotient, Limit> {
    let (mut block, mut count) = (vec![0; system.len()], 1);
    loop {
        let steps_of = abilities(system, &block, skips, budget)?.steps_of;
        let mut blocks = IndexSet::<(u32, usize), FxBuildHasher>::default();
        block.iter_mut().zip(steps_of).for_each(|(block, steps)| *block = blocks.insert_full((*block, steps)).0 as u32);
        if std::mem::replace(&mut count, blocks.len()) == count {
            break;
        }
    }
    let block = &block;
    let merged = system.iter().enumerate().flat_map(|(state, edges)| {
        let edges = edges.iter().map(|&(guard, target)| (guard, guard.map_or(target, |_| block[target as usize])));
        edges
            .filter(move |&edge| !skips.inert || edge != (SILENT, block[state]))
            .map(move |edge| (block[state] as usize, edge))
    });
    let merged = Rows::gather(count, merged);
    let order = components(count, |state| {
        merged[state].iter().filter(|edge| skips.inert && edge.0 == SILENT).map(|edge| edge.1 as usize)
    });
    let mut edges = Rows::default();
    for member in order.members.iter().flatten() {
        let renumber = |&(guard, target): &Edge| (guard, guard.map_or(target, |_| order.of[target as usize]));
        let mut row: Vec<Edge> = merged[*member as usize].iter().map(renumber).collect();
        row.sort_unstable();
        row.dedup();
        edges.push(row);
    }
    Ok(Quotient { block_of: block.iter().map(|&block| order.of[block as usize]).collect(), edges })
}

/// In `system`, silent steps must lead only to earlier unknowns, unless none is skipped.
pub(super) fn minimise(system: &Rows<Edge>, skips: Skips, budget: &Budget) -> Result<Quotient, Limit> {
    // Dropping inert steps first keeps the closures small.
    let first = refine(system, Skips { before: false, after: false, ..skips }, budget)?;
    if !skips.before && !skips.after {
        return Ok(first);
    }
    let second = refine(&first.edges, skips, budget)?;
    let identity: Vec<u32> = (0..second.edges.len() as u32).collect();
    let can = abilities(&second.edges, &identity, skips, budget)?;
    let mut edges = Rows::default();
    for row in second.edges.iter() {
        budget.tick(row.len() * row.len())?;
        let absorbs = |other: &Edge, edge: &Edge| {
            let next = other.1 as usize;
            skips.before && other.0 == SILENT && can.steps[can.steps_of[next]].binary_search(edge).is_ok()
                || skips.after
                    && other.0.is_some()
                    && other.0 == edge.0
                    && can.closures[can.closure_of[next]].binary_search(&edge.1).is_ok()
        };
        edges.push(row.iter().copied().filter(|edge| !row.iter().any(|other| other != edge && absorbs(other, edge))));
    }
    Ok(Quotient { block_of: first.block_of.iter().map(|&block| second.block_of[block as usize]).collect(), edges })
}
