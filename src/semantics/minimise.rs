//! The smallest transition system that is equivalent to a given one.

use super::bisimilarity::{Bisimulation, ordered_quotient, partition, saturate};
use super::lts::{Edge, Lts, Padding, State};
use crate::term::{Action, Budget, Limit, Relation};

/// The minimal system for an equivalence, whose initial state is 0, and for each of its states
/// one of the original that it stands for. `None` for a preorder.
pub(crate) fn minimise(
    lts: &Lts,
    root: State,
    relation: Relation,
    budget: &Budget,
) -> Result<Option<(Lts, Vec<State>)>, Limit> {
    let Some(Bisimulation { matching, root: root_padding }) = Bisimulation::of(relation) else { return Ok(None) };
    let block_of = partition(lts, matching, budget)?;
    let (quotient, block_of) =
        if matching.inert { ordered_quotient(lts, block_of) } else { (lts.quotient(&block_of, false), block_of) };
    let padded = saturate(&quotient, matching.padding, budget)?;
    let essential = |row: &[Edge], padding: Padding| -> Vec<Edge> {
        let implies = |&(action, via): &Edge, edge: &Edge| {
            let can = |edge: Edge| padded.from(via).binary_search(&edge).is_ok();
            padding.before && action.is_tau() && can(*edge)
                || padding.after && action == edge.0 && can((Action::TAU, edge.1))
        };
        row.iter()
            .copied()
            .filter(|edge| {
                padding == Padding::default() || !row.iter().any(|other| other != edge && implies(other, edge))
            })
            .collect()
    };
    let mut minimal = Lts::default();
    for block in quotient.states() {
        budget.tick(quotient.from(block).len().pow(2))?;
        minimal.push(&mut essential(quotient.from(block), matching.padding));
    }
    let mut stands_for = vec![root; quotient.len() + 1];
    lts.states().rev().for_each(|state| stands_for[block_of[state as usize] as usize] = state);
    let mut initial = block_of[root as usize];
    if let Some(padding) = root_padding {
        let unwound = unwind_root(lts, root, &block_of);
        let mut first_steps = essential(&unwound, padding);
        if first_steps != minimal.from(initial) {
            initial = minimal.len() as State;
            minimal.push(&mut first_steps);
        }
    }
    let (minimal, blocks) = minimal.reachable(initial);
    Ok(Some((minimal, blocks.into_iter().map(|block| stands_for[block as usize]).collect())))
}

/// The first steps of `root` into blocks, inert ones included.
pub(super) fn unwind_root(lts: &Lts, root: State, block_of: &[State]) -> Vec<Edge> {
    let mut row: Vec<Edge> =
        lts.from(root).iter().map(|&(action, target)| (action, block_of[target as usize])).collect();
    row.sort_unstable();
    row.dedup();
    row
}
