//! Partition refinement for strong and branching bisimilarity.
//!
//! Only states with a step into a block that has just been split off are looked at again, and the
//! largest part of a block keeps its number. A state with an inert step takes that successor's
//! signature if it has nothing to add to it, so signatures stay as small as rows (the inductive
//! signatures of Martens and Laveaux).

use super::lts::{Edge, Lts, State};
use crate::term::graph::Rows;
use crate::term::{Action, Budget, Limit};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Marks the number of a signature where a block's could stand.
const SIGNATURE: u32 = 1 << 31;
/// The signature that the states of a block share until one of them is dirty.
const CLEAN: u32 = 0;

/// A range of `order`, whose dirty states come last.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    dirty: usize,
    end: usize,
}

struct Refiner<'a> {
    lts: &'a Lts,
    branching: bool,
    /// The sources of the steps into each state, with whether the step can be inert.
    predecessors: Rows<(State, bool)>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    order: Vec<State>,
    place: Vec<u32>,
    signature_of: Vec<u32>,
    unstable: Vec<u32>,
}

/// The block of each state. With `branching`, silent steps must lead only to lower states.
pub(super) fn refine(lts: &Lts, branching: bool, budget: &Budget) -> Result<Vec<State>, Limit> {
    let steps = lts.states().flat_map(|state| {
        lts.from(state).iter().map(move |edge| (edge.1 as usize, (state, branching && edge.0.is_tau())))
    });
    let mut refiner = Refiner {
        lts,
        branching,
        predecessors: Rows::gather(lts.len(), steps),
        block_of: vec![0; lts.len()],
        blocks: vec![Block { start: 0, dirty: 0, end: lts.len() }],
        order: lts.states().collect(),
        place: lts.states().collect(),
        signature_of: vec![CLEAN; lts.len()],
        unstable: vec![0],
    };
    while let Some(block) = refiner.unstable.pop() {
        let work = refiner.split(block);
        budget.tick(work)?;
    }
    Ok(refiner.block_of)
}

impl Refiner<'_> {
    fn soil(&mut self, state: State) {
        let (number, place) = (self.block_of[state as usize], self.place[state as usize] as usize);
        let block = &mut self.blocks[number as usize];
        if place < block.dirty && block.end - block.start > 1 {
            if block.dirty == block.end {
                self.unstable.push(number);
            }
            block.dirty -= 1;
            self.order.swap(place, block.dirty);
            self.place[self.order[place] as usize] = place as u32;
            self.place[state as usize] = block.dirty as u32;
        }
    }

    /// Makes dirty whatever reaches a dirty state by inert steps.
    fn spread(&mut self, number: u32) {
        let mut next = self.blocks[number as usize].end;
        while self.branching && next > self.blocks[number as usize].dirty {
            next -= 1;
            let state = self.order[next] as usize;
            for step in 0..self.predecessors[state].len() {
                let (source, silent) = self.predecessors[state][step];
                if silent && self.block_of[source as usize] == number {
                    self.soil(source);
                }
            }
        }
    }

    fn sign(&mut self, number: u32, block: Block) -> usize {
        let mut signatures = IndexSet::<Box<[Edge]>, FxBuildHasher>::default();
        let (mut own, mut work) = (Vec::new(), 0);
        self.order[block.dirty..block.end].sort_unstable();
        for &state in &self.order[block.dirty..block.end] {
            own.clear();
            own.extend(self.lts.from(state).iter().map(|&(action, target)| match self.block_of[target as usize] {
                inert if self.branching && action.is_tau() && inert == number => {
                    (action, SIGNATURE | self.signature_of[target as usize])
                }
                other => (action, other),
            }));
            own.sort();
            own.dedup();
            work += own.len() + 1;
            let inherited = own.split_last().and_then(|(&(action, last), rest)| {
                let theirs =
                    signatures.get_index(last.checked_sub(SIGNATURE + 1).filter(|_| action == Action::TAU)? as usize)?;
                rest.iter().all(|step| theirs.binary_search(step).is_ok()).then_some(last - SIGNATURE)
            });
            self.signature_of[state as usize] = inherited.unwrap_or_else(|| {
                1 + signatures.get_index_of(&own[..]).unwrap_or_else(|| signatures.insert_full(own[..].into()).0) as u32
            });
        }
        work
    }

    /// Splits a block by the signatures of its dirty states, and returns the work done.
    fn split(&mut self, number: u32) -> usize {
        self.spread(number);
        let block = self.blocks[number as usize];
        let work = self.sign(number, block);
        let dirty = &mut self.order[block.dirty..block.end];
        dirty.sort_unstable_by_key(|&state| self.signature_of[state as usize]);
        let groups = dirty.chunk_by(|&one, &next| self.signature_of[one as usize] == self.signature_of[next as usize]);
        let (mut parts, mut start) = (Vec::new(), block.start);
        for size in std::iter::once(block.dirty - block.start).filter(|&clean| clean > 0).chain(groups.map(<[_]>::len))
        {
            parts.push(Block { start, dirty: start + size, end: start + size });
            start += size;
        }
        for place in block.dirty..block.end {
            self.place[self.order[place] as usize] = place as u32;
            self.signature_of[self.order[place] as usize] = CLEAN;
        }
        let Some(largest) = (0..parts.len()).max_by_key(|&part| parts[part].end - parts[part].start) else {
            return work;
        };
        self.blocks[number as usize] = parts.swap_remove(largest);
        let mut moved = Vec::new();
        for part in parts {
            moved.extend_from_slice(&self.order[part.start..part.end]);
            self.order[part.start..part.end]
                .iter()
                .for_each(|&state| self.block_of[state as usize] = self.blocks.len() as u32);
            self.blocks.push(part);
        }
        for state in moved.into_iter().map(|state| state as usize) {
            for step in 0..self.predecessors[state].len() {
                let (source, silent) = self.predecessors[state][step];
                if !silent || self.block_of[source as usize] != self.block_of[state] {
                    self.soil(source);
                }
            }
        }
        work
    }
}
