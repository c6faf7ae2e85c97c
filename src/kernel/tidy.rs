//! P1 to P3 and NEST as a normal form, outside prefixes and sums.
//!
//! Each rewrite below is one of those strong laws, so a term and its tidy form are strongly bisimilar.

use super::flaw::require_same;
use super::premise::{Checked, Store};
use super::proof::Claim;
use crate::term::{Arg, Limit, MapId, Op, Relations, SetId, Term, Terms, deep};
use smallvec::SmallVec;

/// The two sides have one tidy form.
pub(super) fn alike(store: &mut Store, claim: Claim) -> Checked {
    require_same(tidy(store, claim.left)?, tidy(store, claim.right)?)?;
    Ok(Relations::ALL)
}

/// Components are sorted, with no `0` and no composition among them, and wrappers are combined to `P \ L [f]`.
pub(super) fn tidy(store: &mut Store, term: Term) -> Result<Term, Limit> {
    let op = store.terms.op(term);
    if !op.is_static() {
        return Ok(term);
    }
    if let Some(known) = store.tidied.get(term) {
        return Ok(known);
    }
    let operands = store.terms.operands(term);
    let result = deep(|| match op {
        Op::Restrict(set) => tidy(store, operands[0]).map(|body| restrict(store.terms, body, set)),
        Op::Relabel(map) => tidy(store, operands[0]).map(|body| relabel(store.terms, body, map)),
        _ => compose(store, &operands),
    })?;
    // Each wrapper may have made a set or a map as large as all those inside it.
    let inside = std::iter::successors(Some(result), |&term| store.terms.args(term).first().map(|arg| arg.term));
    let size = |term: Term| match store.terms.op(term) {
        Op::Restrict(set) => store.terms.set(set).iter().count(),
        Op::Relabel(map) => store.terms.map(map).iter().count(),
        _ => 0,
    };
    if result != term && op != Op::Parallel {
        store.spend(inside.take(2).map(size).sum(), 0)?;
    }
    Ok(store.tidied.insert(term, result))
}

/// The tidy form of a composition.
pub(super) fn compose(store: &mut Store, components: &[Term]) -> Result<Term, Limit> {
    let is_tidy = |part: Term| part != Term::NIL && !store.terms.op(part).is_static();
    let (tidy_ones, rest) = components.split_at(components.iter().take_while(|&&part| is_tidy(part)).count());
    let mut parts = SmallVec::<[Term; 16]>::from_slice(tidy_ones);
    for &component in rest {
        let part = tidy(store, component)?;
        if store.terms.op(part) == Op::Parallel {
            store.spend(0, parts.len() + store.terms.args(part).len())?;
            parts.extend(store.terms.children(part));
        } else if part != Term::NIL {
            parts.push(part);
        }
    }
    store.spend(parts.len(), 0)?;
    parts.sort();
    Ok(store.terms.parallel(&parts))
}

/// The tidy form of a restriction of a tidy term.
pub(super) fn restrict(terms: &mut Terms, body: Term, set: SetId) -> Term {
    let blocked = terms.set(set);
    match (terms.op(body), terms.args(body)) {
        _ if body == Term::NIL || blocked.is_empty() => body,
        (Op::Restrict(inner), &[Arg { term, .. }]) => {
            let both = terms.add_set(blocked.union(terms.set(inner)));
            terms.apply(Op::Restrict(both), &[term])
        }
        (Op::Relabel(map), &[Arg { term, .. }]) => {
            let before = terms.add_set(terms.map(map).preimage(blocked));
            let restricted = restrict(terms, term, before);
            relabel(terms, restricted, map)
        }
        _ => terms.apply(Op::Restrict(set), &[body]),
    }
}

fn relabel(terms: &mut Terms, body: Term, map: MapId) -> Term {
    match (terms.op(body), terms.args(body)) {
        _ if body == Term::NIL || terms.map(map).is_identity() => body,
        (Op::Relabel(inner), &[Arg { term, .. }]) => {
            let both = terms.add_map(terms.map(inner).then(terms.map(map)));
            relabel(terms, term, both)
        }
        _ => terms.apply(Op::Relabel(map), &[body]),
    }
}

/// A sum with each summand, or its continuation, tidied.
pub(super) fn summands(store: &mut Store, sum: Term) -> Result<Term, Limit> {
    let mut summands = SmallVec::<[Arg; 16]>::from_slice(store.terms.summands(sum));
    for summand in &mut summands {
        summand.term = tidy(store, summand.term)?;
    }
    Ok(store.terms.sum(summands))
}
