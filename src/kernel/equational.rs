//! The rules of equational logic, modulo A1 to A4.

use super::coinduction::preorders;
use super::flaw::{Culprit, Flaw, Objection, require, require_same};
use super::premise::{Checked, Premise, Store, common};
use super::proof::{Citation, Claim, Sign};
use crate::term::{Arg, Op, Relations, Substitution, Term, Translation};
use crate::theory::{self, Law};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// One mark for each summand of a sum.
type Marks = SmallVec<[bool; 32]>;

fn require_marked(summands: &[Arg], marks: &Marks) -> Result<(), Objection> {
    marks
        .iter()
        .position(|&marked| !marked)
        .map_or(Ok(()), |place| Err(Flaw::Summand.at(Culprit::Summand(summands[place]))))
}

fn require_claim(given: Claim, stated: Claim) -> Result<(), Objection> {
    require_same(given.left, stated.left)?;
    require_same(given.right, stated.right)?;
    require(given.sign == stated.sign, Flaw::Mismatch)
}

/// The sides of the laws that have been read into the store.
#[derive(Default)]
pub(super) struct Laws(FxHashMap<Law, Option<[Term; 2]>>);

impl Laws {
    /// The claim, written out as an equation, is an instance of a law. A user's law may be either way round,
    /// and holds in no theory unless it says just what a built-in one does.
    pub fn instance(&mut self, store: &mut Store, claim: Claim, law: Law, values: &Substitution) -> Checked {
        let sides = self.0.entry(law).or_insert_with(|| law.sides(store.terms)).ok_or(Flaw::Form)?;
        let ([left, right], stated) =
            (sides.map(|side| store.terms.substitute(side, values)), claim.written_out(store.terms));
        if law.is_built_in() || [right, left] != stated {
            require_same(left, stated[0])?;
            require_same(right, stated[1])?;
        }
        Ok(law.sound_for())
    }
}

/// The claim is an instance of the premise. A name whose body has variables is copied by
/// substitution, and so matches no claim.
pub(super) fn instance(store: &mut Store, claim: Claim, premises: &[Premise], values: &Substitution) -> Checked {
    let [Premise { claim: general, holds_in }] = *premises else { return Err(Flaw::Premise.into()) };
    let [left, right] = general.sides().map(|side| store.terms.substitute(side, values));
    require_claim(Claim::new(left, general.sign, right), claim)?;
    Ok(holds_in)
}

/// The claim is an earlier theorem, translated into this store. The translation is faithful,
/// so each side has the steps that it had there, for any values of its variables. Without that
/// condition, a lemma about `X = a` would go on holding after `X = b`.
pub(super) fn lemma(store: &mut Store, claim: Claim, citation: &Citation) -> Checked {
    let (lemma, dictionary) = (citation.lemma(), citation.dictionary.clone());
    let mut translation = Translation::new(&lemma.terms, &lemma.theorem.sides(), store.terms, dictionary);
    translation.differs.map_or(Ok(()), |name| Err(Flaw::Redefined(name)))?;
    let [left, right] = lemma.theorem.sides().map(|side| translation.term(side));
    require_claim(Claim::new(left, lemma.theorem.claim.sign, right), claim)?;
    Ok(lemma.theorem.holds_in)
}

/// Reflexivity and transitivity. A chain of `≤` may also pass from a sum to one that includes it,
/// since `P + (P + Q) = P + Q` by A1 to A4. A chain of refinements may not: `a` refuses `b`, and `a + b` does not.
pub(super) fn chain(store: &Store, claim: Claim, premises: &[Premise]) -> Checked {
    let meet = |from: Term, to: Term| {
        let meets = from == to || claim.sign == Sign::Below && store.terms.is_part_of(from, to);
        require(meets, Flaw::Gap.at(Culprit::Pair(from, to)))
    };
    let mut reached = claim.left;
    for Premise { claim: link, .. } in premises {
        store.spend(store.terms.args(reached).len(), 0)?;
        require(link.sign == Sign::Equal || link.sign == claim.sign, Flaw::Sign)?;
        meet(reached, link.left)?;
        reached = link.right;
    }
    meet(reached, claim.right)?;
    Ok(common(premises))
}

/// An equation is abbreviated: `τ.P = τ.Q` to `P ≈ Q`, or `τ.P + τ.Q = τ.Q` to `P` refining `Q`. Or the latter is written out again.
pub(super) fn silent(store: &mut Store, claim: Claim, premises: &[Premise]) -> Checked {
    let [premise] = premises else { return Err(Flaw::Premise.into()) };
    let (short, long) =
        if premise.claim.sign == Sign::Refines { (premise.claim, claim) } else { (claim, premise.claim) };
    require(matches!(short.sign, Sign::Silently | Sign::Refines), Flaw::Sign)?;
    let [left, right] = short.written_out(store.terms);
    require_claim(long, Claim::equal(left, right))?;
    Ok(premise.holds_in)
}

/// Congruence for `+`. `P ≤ Q` if each summand of `P` is one of `Q`, or of a term that a
/// premise puts below part of `Q`: adding it to `Q` then changes nothing. `P = Q` if that is so in
/// both directions. A premise with `≈` will not do, since `τ.a ≈ a` but `τ.a + b` is not `a + b`.
pub(super) fn sum(store: &Store, claim: Claim, premises: &[Premise]) -> Checked {
    let claims = || premises.iter().map(|premise| premise.claim);
    require(claims().chain([claim]).all(|claim| matches!(claim.sign, Sign::Equal | Sign::Below)), Flaw::Sign)?;
    covers(store, claim, claims())?;
    if claim.sign == Sign::Equal {
        let backwards = |premise: Claim| if premise.sign == Sign::Equal { premise.reversed() } else { premise };
        covers(store, claim.reversed(), claims().map(backwards))?;
    }
    Ok(common(premises))
}

fn covers(store: &Store, claim: Claim, premises: impl Iterator<Item = Claim>) -> Result<(), Objection> {
    let terms = &*store.terms;
    let (lower, upper) = (terms.summands(claim.left), terms.summands(claim.right));
    let mut covered: Marks = lower.iter().map(|summand| upper.binary_search(summand).is_ok()).collect();
    for premise in premises {
        store.spend(store.width(premise), 0)?;
        if terms.is_part_of(premise.right, claim.right) {
            let places = terms.summands(premise.left).iter().filter_map(|summand| lower.binary_search(summand).ok());
            places.for_each(|place| covered[place] = true);
        }
    }
    require_marked(lower, &covered)
}

/// Congruence for the prefixes of a sum: `P ≈ Q` gives `α.P = α.Q`. That is T1 on both sides of
/// `α.τ.P = α.τ.Q`, and in a theory without T1, `τ.P = τ.Q` holds only if `P = Q` does. Every
/// summand of each side has a partner on the other.
pub(super) fn prefix(store: &Store, claim: Claim, premises: &[Premise]) -> Checked {
    require(claim.sign == Sign::Equal && premises.iter().all(|premise| !premise.claim.sign.is_order()), Flaw::Sign)?;
    let mut pairs: SmallVec<[[Term; 2]; 16]> = premises.iter().map(|premise| premise.claim.sides()).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let right = store.terms.summands(claim.right);
    let mut partnered: Marks = smallvec![false; right.len()];
    for &summand in store.terms.summands(claim.left) {
        let first = pairs.partition_point(|&[from, _]| from < summand.term);
        let equals = pairs[first..].iter().take_while(|&&[from, _]| from == summand.term && summand.guard.is_some());
        store.spend(equals.clone().count(), 0)?;
        let candidates = equals.map(|&[_, to]| summand.with(to)).chain([summand]);
        let mut has_partner = false;
        for place in candidates.filter_map(|candidate| right.binary_search(&candidate).ok()) {
            (partnered[place], has_partner) = (true, true);
        }
        require(has_partner, Flaw::Summand.at(Culprit::Summand(summand)))?;
    }
    require_marked(right, &partnered)?;
    Ok(theory::under_a_prefix(common(premises)))
}

/// Congruence for the other operators. The premises replace arguments from left to right.
/// `|`, restriction and relabelling respect `≈` too, since each passes its operands' silent steps on, and so
/// does a tame operator. The first three also respect `≤` in the preorders, since no rule of theirs has a negative premise.
pub(super) fn congruence(store: &mut Store, claim: Claim, premises: &[Premise]) -> Checked {
    let op = store.terms.op(claim.left);
    let is_static = op.is_static();
    require(is_static || matches!(op, Op::LeftMerge | Op::Apply(_)), Flaw::Form.at(Culprit::Term(claim.left)))?;
    let takes_sign = match claim.sign {
        Sign::Equal => true,
        Sign::Silently => op != Op::LeftMerge,
        Sign::Below => is_static,
        Sign::Refines => false,
    };
    require(takes_sign, Flaw::Sign)?;
    require(premises.iter().all(|premise| [Sign::Equal, claim.sign].contains(&premise.claim.sign)), Flaw::Sign)?;
    let mut unused = premises.iter().map(|premise| premise.claim).peekable();
    let replace =
        |arg: &Arg| unused.next_if(|premise| premise.left == arg.term).map_or(arg.term, |premise| premise.right);
    let operands: Vec<Term> = store.terms.args(claim.left).iter().map(replace).collect();
    require_same(store.terms.apply(op, &operands), claim.right)?;
    let holds_in = common(premises).implied_by(|relation| match claim.sign {
        Sign::Silently => theory::passes_silent_steps(store.terms, op, relation),
        _ => theory::respects(store.terms, op, relation),
    });
    Ok(if claim.sign == Sign::Below { preorders(holds_in) } else { holds_in })
}

/// A name equals its body.
pub(super) fn unfold(store: &Store, claim: Claim) -> Checked {
    require_same(store.terms.body(claim.left).ok_or(Flaw::Form.at(Culprit::Term(claim.left)))?, claim.right)?;
    Ok(Relations::ALL)
}
