//! Takes the silent steps of a network that nothing can disturb (CONF), so that their interleavings are never built.

use super::shapes::Shapes;
use crate::kernel::{Claim, Inference, Sign};
use crate::prover::expand::Expander;
use crate::prover::log::Rewritten;
use crate::prover::work::{Outcome, Work};
use crate::term::{Action, ActionMap, Arg, Op, SetId, Term, TermMap, Traits};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::rc::Rc;

/// This many entries of a dense table cost one unit of work.
const ENTRIES_PER_UNIT: usize = 8;

#[derive(Default)]
pub(in crate::prover) struct Hastener {
    /// For a state of a component, the steps that none of its others can disable or change.
    persistent: FxHashMap<Term, Rc<[Arg]>>,
    /// `None` where urgent steps go on for ever.
    hastened: TermMap<Option<Rewritten>>,
    heads: TermMap<Rewritten>,
    /// For the state in hand: the actions of its persistent steps, and the place of the component that has each
    /// action in its sort, unless several do.
    offered: ActionMap<()>,
    owners: ActionMap<Option<usize>>,
}

/// What a [`Hastener`] works with.
pub(in crate::prover) struct Tools<'a, 'w> {
    pub work: &'a mut Work<'w>,
    pub expander: &'a mut Expander,
    pub shapes: &'a mut Shapes,
}

/// Notices that a run has come back to a state, by Brent's method on a hash of the state.
struct Lap {
    hash: u64,
    remembered: u64,
    steps: usize,
}

impl Lap {
    fn shift(&mut self, place: usize, from: Term, to: Term) {
        let [from, to] = [from, to].map(|state| FxBuildHasher.hash_one((place, state)));
        self.hash = self.hash.wrapping_add(to.wrapping_mul(to | 1)).wrapping_sub(from.wrapping_mul(from | 1));
    }

    fn is_complete(&mut self) -> bool {
        let is_back = self.hash == self.remembered;
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.remembered = self.hash;
        }
        is_back
    }
}

impl Hastener {
    /// The head normal form of a network, with each continuation after its urgent steps. `None` if those have no end.
    pub fn head(&mut self, tools: &mut Tools, network: Term) -> Outcome<Option<Rewritten>> {
        if let Some(known) = self.heads.get(network) {
            return Ok(Some(known));
        }
        let head = tools.expander.head_normal_form(tools.work, network)?;
        let mut results = Vec::new();
        for next in tools.work.terms.operands(head.term) {
            let Some(result) = self.hasten(tools, next)? else { return Ok(None) };
            results.push(result);
        }
        let sooner = tools.work.rebuild(head.term, Sign::Equal, &results)?;
        Ok(Some(self.heads.insert(network, tools.work.log.then(network, head, sooner))))
    }

    /// A term that is `≈` to `state`.
    fn hasten(&mut self, tools: &mut Tools, state: Term) -> Outcome<Option<Rewritten>> {
        if let Some(known) = self.hastened.get(state) {
            return Ok(known);
        }
        let operands = tools.work.terms.operands(state);
        let hastened = match tools.work.terms.op(state) {
            Op::Relabel(_) => {
                let inside = self.hasten(tools, operands[0])?;
                inside.map(|inside| tools.work.rebuild(state, Sign::Silently, &[inside])).transpose()?
            }
            Op::Restrict(set) if tools.work.terms.op(operands[0]) == Op::Parallel => {
                let mut components = tools.work.terms.operands(operands[0]).into_vec();
                let has_end = self.run(tools, &mut components, set)?;
                let (Tools { work, expander, .. }, op) = (&mut *tools, Op::Restrict(set));
                let body = expander.tidier.parallel(work.terms, &components);
                let term = expander.tidier.wrap(work.terms, op, body);
                let claim = Claim::new(state, Sign::Silently, term);
                has_end.then(|| Rewritten { term, why: work.log.step(claim, Inference::Confluent, []) })
            }
            _ => Some(Rewritten::unchanged(state)),
        };
        Ok(self.hastened.insert(state, hastened))
    }

    /// Takes urgent steps while there are any, and says whether that ends.
    fn run(&mut self, tools: &mut Tools, components: &mut [Term], set: SetId) -> Outcome<bool> {
        tools.work.charge(components.len())?;
        if components.iter().any(|&part| tools.work.terms.has(part, Traits::COMPOSITE | Traits::OPEN)) {
            return Ok(true);
        }
        let mut pending = self.ready(tools, components)?;
        // Most states have none, and that is cheaper to see than the users of each channel.
        if pending.is_empty() {
            return Ok(true);
        }
        self.find_owners(tools, components)?;
        let mut lap = Lap { hash: 0, remembered: 0, steps: 0 };
        while let Some(place) = pending.pop() {
            tools.work.charge(2)?;
            let movers = self.urgent_step(tools, components, set, place)?;
            for &(mover, after) in &movers {
                lap.shift(mover, std::mem::replace(&mut components[mover], after), after);
                pending.push(mover);
            }
            if !movers.is_empty() && lap.is_complete() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The places with a persistent step that is silent, or whose complement is that of another.
    fn ready(&mut self, tools: &mut Tools, components: &[Term]) -> Outcome<Vec<usize>> {
        let mut offers: Vec<(usize, Action)> = Vec::with_capacity(components.len());
        self.offered.clear();
        for (place, &component) in components.iter().enumerate() {
            for action in self.persistent(tools, component)?.iter().filter_map(|step| step.guard) {
                self.offered.insert(action, ());
                offers.push((place, action));
            }
        }
        offers.retain(|(_, action)| self.offered.get(action.complement()).is_some());
        offers.dedup_by_key(|&mut (place, _)| place);
        Ok(offers.into_iter().map(|(place, _)| place).collect())
    }

    fn find_owners(&mut self, tools: &mut Tools, components: &[Term]) -> Outcome<()> {
        let mut entries = 0;
        self.owners.clear();
        for (place, &component) in components.iter().enumerate() {
            for &action in &tools.shapes.of(tools.work, component)?.sort {
                if self.owners.insert(action, Some(place)).is_some() {
                    self.owners.insert(action, None);
                }
                entries += 1;
            }
        }
        tools.work.charge(entries / ENTRIES_PER_UNIT)
    }

    /// The places that move in an urgent step of the component at `place`, with where they go.
    fn urgent_step(
        &mut self,
        tools: &mut Tools,
        components: &[Term],
        set: SetId,
        place: usize,
    ) -> Outcome<Vec<(usize, Term)>> {
        for step in self.persistent(tools, components[place])?.iter() {
            let Some(action) = step.guard.filter(|action| !action.is_tau()) else {
                return Ok(vec![(place, step.term)]);
            };
            if let [Some(_), Some(other)] =
                [action, action.complement()].map(|action| self.owners.get(action).flatten())
                && other != place
                && tools.work.terms.set(set).blocks(action)
            {
                let answers = self.persistent(tools, components[other])?;
                if let Some(answer) = answers.iter().find(|answer| answer.guard == Some(action.complement())) {
                    return Ok(vec![(place, step.term), (other, answer.term)]);
                }
            }
        }
        Ok(Vec::new())
    }

    fn persistent(&mut self, tools: &mut Tools, state: Term) -> Outcome<Rc<[Arg]>> {
        if let Some(known) = self.persistent.get(&state) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        for step in steps(tools, state)? {
            found.extend(survives(tools, state, step.guard)?.then_some(step));
        }
        Ok(self.persistent.entry(state).or_insert(found.into()).clone())
    }
}

fn steps(tools: &mut Tools, state: Term) -> Outcome<Vec<Arg>> {
    let head = tools.expander.head_normal_form(tools.work, state)?.term;
    tools.work.charge(tools.work.terms.args(head).len())?;
    Ok(tools.work.terms.args(head).to_vec())
}

/// The one state that `guard` leads to.
fn after(tools: &mut Tools, state: Term, guard: Option<Action>) -> Outcome<Option<Term>> {
    let head = tools.expander.head_normal_form(tools.work, state)?.term;
    let steps = tools.work.terms.args(head);
    let mut matching =
        steps[steps.partition_point(|step| step.guard < guard)..].iter().take_while(|step| step.guard == guard);
    Ok(matching.next().filter(|_| matching.next().is_none()).map(|step| step.term))
}

/// Whether the step by `guard` stays possible, and leads to the same states, whatever is done before it.
fn survives(tools: &mut Tools, start: Term, guard: Option<Action>) -> Outcome<bool> {
    let (mut reached, mut pending) = (FxHashSet::from_iter([start]), vec![start]);
    while let Some(state) = pending.pop() {
        let Some(first) = after(tools, state, guard)? else { return Ok(false) };
        let [others, later] = [state, first].map(|state| tools.expander.head_normal_form(tools.work, state));
        let (others, later) = (others?.term, later?.term);
        for place in 0..tools.work.terms.args(others).len() {
            let other = tools.work.terms.args(others)[place];
            tools.work.charge(1)?;
            if other.guard == guard {
                continue;
            }
            let second = after(tools, other.term, guard)?;
            if second.is_none_or(|second| tools.work.terms.args(later).binary_search(&other.with(second)).is_err()) {
                return Ok(false);
            }
            pending.extend(reached.insert(other.term).then_some(other.term));
        }
    }
    Ok(true)
}
