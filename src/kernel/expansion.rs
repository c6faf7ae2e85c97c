//! EXP, RES, REL and LM1 to LM3: the first steps of a static operator, from those of its operands.
//!
//! The premises must be strong. With the τ-laws an operand could be replaced by one with other first
//! steps, and the step would not hold in every theory, as it claims to.

use super::flaw::{Culprit, Flaw, Objection, require_same};
use super::premise::{Checked, Heads, Premise, Store};
use super::proof::Claim;
use super::tidy;
use crate::term::{Action, Arg, Limit, Op, Relations, SetId, Term, Terms};
use smallvec::SmallVec;

/// A summand of one component.
#[derive(Clone, Copy)]
struct Offer {
    action: Action,
    place: usize,
    after: Term,
}

/// The right side is the sum that the schema gives, once the summands of both are tidied.
pub(super) fn expand(store: &mut Store, claim: Claim, premises: &[Premise]) -> Checked {
    let heads = Heads::new(premises)?;
    let (op, operands) = (store.terms.op(claim.left), store.terms.operands(claim.left));
    let summands = match (op, &operands[..]) {
        (Op::Parallel, _) => expansion(store, &operands, None, &heads)?,
        (Op::Restrict(set), &[body]) if store.terms.op(body) == Op::Parallel && heads.of(body) == body => {
            expansion(store, &store.terms.operands(body), Some(set), &heads)?
        }
        (Op::Restrict(_) | Op::Relabel(_) | Op::LeftMerge, [first, rest @ ..]) => {
            let summands = store.terms.summands(heads.of(*first)).to_vec();
            summands.into_iter().filter_map(|summand| distribute(store.terms, op, summand, rest)).collect()
        }
        _ => return Err(Flaw::Form.at(Culprit::Term(claim.left))),
    };
    let expected = store.terms.sum(summands);
    if expected != claim.right {
        require_same(tidy::summands(store, expected)?, tidy::summands(store, claim.right)?)?;
    }
    Ok(Relations::ALL)
}

/// What `op` makes of one summand of its first operand. All three distribute over a choice there.
/// An action variable may be a blocked or a renamed action, so its prefix stays under the operator.
fn distribute(terms: &mut Terms, op: Op, summand: Arg, rest: &[Term]) -> Option<Arg> {
    let (guard, op, first) = match (op, summand.guard) {
        (Op::LeftMerge, Some(action)) => (Some(action), Op::Parallel, summand.term),
        (_, guard) if guard.is_none_or(Action::is_variable) => (None, op, terms.sum([summand])),
        (Op::Restrict(set), Some(action)) if terms.set(set).blocks(action) => return None,
        (Op::Relabel(map), Some(action)) => (Some(terms.map(map).apply(action)), op, summand.term),
        (_, guard) => (guard, op, summand.term),
    };
    Some(Arg { guard, term: terms.apply(op, &[&[first], rest].concat()) })
}

/// Every summand must be a prefix by a known action. Any other might synchronise.
fn offers(store: &Store, components: &[Term], heads: &Heads) -> Result<Vec<Offer>, Objection> {
    let mut offers = Vec::with_capacity(components.len());
    for (place, &component) in components.iter().enumerate() {
        for summand in store.terms.summands(heads.of(component)) {
            let action = summand.guard.filter(|action| !action.is_variable());
            offers.push(Offer {
                action: action.ok_or(Flaw::NotExpanded.at(Culprit::Term(component)))?,
                place,
                after: summand.term,
            });
        }
        store.spend(1, offers.len() / 2)?;
    }
    Ok(offers)
}

/// A component moves alone unless `set` blocks it, or two different ones synchronise.
fn expansion(store: &mut Store, components: &[Term], set: Option<SetId>, heads: &Heads) -> Result<Vec<Arg>, Objection> {
    let (offers, mut summands) = (offers(store, components, heads)?, Vec::new());
    let mut outputs: Vec<Offer> = offers.iter().copied().filter(|offer| offer.action.is_output()).collect();
    outputs.sort_by_key(|offer| offer.action);
    let mut step = |store: &mut Store, action: Action, movers: &[Offer]| -> Result<(), Limit> {
        let mut next = SmallVec::<[Term; 16]>::from_slice(components);
        movers.iter().for_each(|mover| next[mover.place] = mover.after);
        let next = tidy::compose(store, &next)?;
        summands.push(Arg::prefix(action, set.map_or(next, |set| tidy::restrict(store.terms, next, set))));
        store.spend(0, summands.len() / 8)
    };
    for &offer in &offers {
        if !set.is_some_and(|set| store.terms.set(set).blocks(offer.action)) {
            step(store, offer.action, &[offer])?;
        }
        // Only an input finds its complement among the outputs, so each pair is met once.
        let wanted = offer.action.complement();
        let later = &outputs[outputs.partition_point(|output| output.action < wanted)..];
        for &partner in later.iter().take_while(|output| output.action == wanted) {
            store.spend(1, 0)?;
            if partner.place != offer.place {
                step(store, Action::TAU, &[offer, partner])?;
            }
        }
    }
    Ok(summands)
}
