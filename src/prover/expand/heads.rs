//! The expansion lemma, and the laws that take the other operators inside a sum.

use super::operators;
use super::tidy::Tidier;
use crate::kernel::{Claim, Inference, Sign};
use crate::prover::log::{Rewritten, Why};
use crate::prover::work::{Outcome, Work};
use crate::sos::{self, Axioms};
use crate::term::{Action, Arg, ChannelSet, Op, OperatorId, Term, TermMap, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

type Components = SmallVec<[Term; 16]>;

/// A summand of one component.
#[derive(Clone, Copy)]
struct Offer {
    action: Action,
    place: u32,
    after: Term,
    /// The component is a copy of the one before it, whose moves lead to the same terms.
    twin: bool,
}

type Offers = SmallVec<[Offer; 16]>;

/// Drops the blocked inputs that meet no output. In a wide network that is most offers, which then need no sorting.
fn drop_unanswered(offers: &mut Offers, blocked: &ChannelSet) {
    let mut outputs: SmallVec<[Action; 16]> = SmallVec::new();
    offers.iter().filter(|offer| offer.action.is_output()).for_each(|offer| outputs.push(offer.action));
    outputs.sort_unstable();
    offers.retain(|&mut Offer { action, .. }| {
        action.is_output() || !blocked.blocks(action) || outputs.binary_search(&action.complement()).is_ok()
    });
}

#[derive(Default)]
pub(in crate::prover) struct Expander {
    heads: TermMap<Rewritten>,
    pub tidier: Tidier,
    axioms: FxHashMap<OperatorId, Rc<Axioms>>,
}

impl Expander {
    /// One that leaves expansions just as the laws give them, for a person to read.
    pub fn literal() -> Expander {
        Expander { tidier: Tidier::literal(), ..Expander::default() }
    }

    /// Notes the head normal form of a name that the prover has made.
    pub fn remember(&mut self, name: Term, head: Rewritten) {
        self.heads.insert(name, head);
    }

    pub fn head_normal_form(&mut self, work: &mut Work, term: Term) -> Outcome<Rewritten> {
        let op = work.terms.op(term);
        // Summands without a guard sort first.
        if op == Op::Sum && work.terms.args(term).first().is_none_or(|first| first.guard.is_some()) {
            return Ok(Rewritten::unchanged(term));
        }
        if let Some(known) = self.heads.get(term) {
            return Ok(known);
        }
        work.charge(8)?;
        let head = deep(|| match op {
            Op::Variable(_) => Ok(Rewritten::unchanged(term)),
            Op::Name(_) => {
                let body = work.unfold(term);
                let head = self.head_normal_form(work, body.term)?;
                Ok(work.log.then(term, body, head))
            }
            Op::Sum => self.expand_summands(work, term),
            Op::Parallel => self.expand(work, term, term),
            Op::Restrict(_) if work.terms.op(work.terms.args(term)[0].term) == Op::Parallel => {
                self.expand(work, term, work.terms.args(term)[0].term)
            }
            Op::Restrict(_) | Op::Relabel(_) | Op::LeftMerge => self.distribute(work, term),
            Op::Apply(id) => self.apply_operator(work, term, id),
        })?;
        Ok(self.heads.insert(term, head))
    }

    fn expand_summands(&mut self, work: &mut Work, sum: Term) -> Outcome<Rewritten> {
        let mut results = SmallVec::<[Rewritten; 4]>::new();
        for place in 0..work.terms.args(sum).len() {
            results.push(match work.terms.args(sum)[place] {
                Arg { guard: Some(_), term } => Rewritten::unchanged(term),
                Arg { guard: None, term } => self.head_normal_form(work, term)?,
            });
        }
        work.rebuild(sum, Sign::Equal, &results)
    }

    /// Runs the axioms of an operator that is defined by rules. The proof records only the outcome,
    /// which the kernel checks against the rules themselves.
    fn apply_operator(&mut self, work: &mut Work, whole: Term, id: OperatorId) -> Outcome<Rewritten> {
        let axioms = self.axioms.entry(id).or_insert_with(|| Rc::new(sos::axiomatise(work.terms, id))).clone();
        let mut premises = Vec::new();
        for (place, operand) in work.terms.operands(whole).into_iter().enumerate() {
            if work.terms.operator(id).tests(place) {
                let head = self.head_normal_form(work, operand)?;
                if work.terms.summands(head.term).iter().any(|summand| summand.guard.is_none_or(Action::is_variable)) {
                    return Ok(Rewritten::unchanged(whole));
                }
                premises.push(head.why);
            }
        }
        let first = operators::split(work, &axioms, whole);
        let (mut pending, mut prefixes) = (work.terms.summands(first).to_vec(), Vec::new());
        while let Some(summand) = pending.pop() {
            work.charge(16)?;
            if summand.guard.is_some() {
                prefixes.push(summand.with(self.tidier.tidy(work.terms, summand.term)));
                continue;
            }
            let Op::Apply(id) = work.terms.op(summand.term) else {
                unreachable!("the axioms leave only prefixes and operators")
            };
            let mut operands = work.terms.operands(summand.term);
            for (place, operand) in operands.iter_mut().enumerate() {
                if work.terms.operator(id).tests(place) {
                    *operand = self.head_normal_form(work, *operand)?.term;
                }
            }
            let next = operators::next_form(work, &axioms, id, &mut operands)?;
            pending.extend_from_slice(work.terms.summands(next));
        }
        let term = work.terms.sum(prefixes);
        Ok(Rewritten { term, why: work.log.step(Claim::equal(whole, term), Inference::Rules, premises) })
    }

    /// The expansion lemma, for `whole` that is `parallel` or a restriction of it.
    fn expand(&mut self, work: &mut Work, whole: Term, parallel: Term) -> Outcome<Rewritten> {
        let components: Components = work.terms.children(parallel).collect();
        let (mut offers, mut premises) = (Offers::new(), SmallVec::<[Why; 8]>::new());
        for (place, &component) in (0..).zip(&components) {
            let literal = self.tidier.is_literal();
            let copies_before = |count: u32| {
                !literal && place >= count && (1..=count).all(|back| components[(place - back) as usize] == component)
            };
            if copies_before(2) {
                continue;
            }
            let (head, twin) = (self.head_normal_form(work, component)?, copies_before(1));
            premises.extend(head.why.map(Some));
            for summand in work.terms.summands(head.term) {
                match summand.guard {
                    Some(action) if !action.is_variable() => {
                        offers.push(Offer { action, place, after: summand.term, twin })
                    }
                    _ => return Ok(Rewritten::unchanged(whole)),
                }
            }
        }
        work.charge(offers.len())?;
        if let Op::Restrict(set) = work.terms.op(whole) {
            drop_unanswered(&mut offers, work.terms.set(set));
        }
        offers.sort_by_key(|offer| offer.action);
        let mut summands = SmallVec::<[Arg; 16]>::new();
        for channel in offers.chunk_by(|one, next| one.action.plain() == next.action.plain()) {
            let blocked =
                matches!(work.terms.op(whole), Op::Restrict(set) if work.terms.set(set).blocks(channel[0].action));
            for offer in channel.iter().filter(|offer| !blocked && !offer.twin) {
                summands.push(Arg::prefix(offer.action, self.successor(work, whole, &components, &[*offer])?));
            }
            let (inputs, outputs) = channel.split_at(channel.partition_point(|offer| !offer.action.is_output()));
            for output in outputs {
                work.budget.tick(inputs.len())?;
                for input in inputs.iter().filter(|input| input.place != output.place) {
                    summands
                        .push(Arg::prefix(Action::TAU, self.successor(work, whole, &components, &[*input, *output])?));
                }
            }
        }
        let term = work.terms.sum(summands);
        Ok(Rewritten { term, why: work.log.step(Claim::equal(whole, term), Inference::Expand, premises) })
    }

    fn successor(&mut self, work: &mut Work, whole: Term, components: &[Term], moves: &[Offer]) -> Outcome<Term> {
        work.charge(4 + components.len() / 2)?;
        let mut next = Components::from_slice(components);
        for offer in moves {
            next[offer.place as usize] = offer.after;
        }
        let next = self.tidier.parallel(work.terms, &next);
        Ok(match work.terms.op(whole) {
            Op::Parallel => next,
            restriction => self.tidier.wrap(work.terms, restriction, next),
        })
    }

    /// RES, REL, or the laws of left merge.
    fn distribute(&mut self, work: &mut Work, whole: Term) -> Outcome<Rewritten> {
        let (op, mut operands) = (work.terms.op(whole), work.terms.operands(whole));
        let head = self.head_normal_form(work, operands[0])?;
        let mut summands = SmallVec::<[Arg; 8]>::from_slice(work.terms.summands(head.term));
        work.charge(4 * summands.len())?;
        if let Op::Restrict(set) = op {
            summands.retain(|summand| {
                summand.guard.is_none_or(|action| action.is_variable() || !work.terms.set(set).blocks(action))
            });
        }
        for summand in &mut summands {
            *summand = match (summand.guard, op) {
                (Some(action), Op::LeftMerge) => {
                    Arg::prefix(action, self.tidier.parallel(work.terms, &[summand.term, operands[1]]))
                }
                (Some(action), _) if !action.is_variable() => {
                    let renamed = if let Op::Relabel(map) = op { work.terms.map(map).apply(action) } else { action };
                    let after = self.tidier.tidy(work.terms, summand.term);
                    Arg::prefix(renamed, self.tidier.wrap(work.terms, op, after))
                }
                _ => {
                    operands[0] = work.terms.sum([*summand]);
                    Arg::bare(work.terms.apply(op, &operands))
                }
            };
        }
        let term = work.terms.sum(summands);
        Ok(Rewritten { term, why: work.log.step(Claim::equal(whole, term), Inference::Expand, [head.why]) })
    }
}
