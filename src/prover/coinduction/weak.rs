//! The laws of the coarser relations, from strong ones, the τ-laws and congruence.

use super::conjectures::{exactly, strongly};
use crate::kernel::{Claim, Inference, Sign, cases_of};
use crate::prover::log::{Log, Rewritten, Why, flip};
use crate::term::{Action, Arg, Budget, Kind, Limit, Relation, Term, Terms, deep};
use crate::theory::{self, Known, Theory};
use rustc_hash::FxHashMap;

/// How many first steps are matched exactly, one inside the other.
const MOST_CASE_SPLITS: usize = 2;
/// How many searches for a strong proof one claim may start.
const MOST_SEARCHES: usize = 24;

type Found = Result<Option<Why>, Limit>;

struct Weakly<'a> {
    terms: &'a mut Terms,
    log: &'a mut Log,
    budget: &'a Budget,
    theory: &'a Theory,
    stripped: FxHashMap<(Term, Sign), Rewritten>,
    searched: FxHashMap<[Term; 2], Option<Why>>,
}

/// A proof of `claim` in `theory`, if one is found.
pub(crate) fn by_coinduction(
    terms: &mut Terms,
    log: &mut Log,
    budget: &Budget,
    theory: &Theory,
    claim: Claim,
) -> Found {
    let (stripped, searched) = Default::default();
    Weakly { terms, log, budget, theory, stripped, searched }.prove(claim, MOST_CASE_SPLITS)
}

impl Weakly<'_> {
    fn prove(&mut self, claim: Claim, splits: usize) -> Found {
        if let Some(why) = self.as_weakly_bisimilar(claim, splits)? {
            return Ok(Some(why));
        }
        let is_weak = self.t1().is_some();
        let found = match claim.sign {
            _ if claim.left == claim.right => Some(None),
            Sign::Equal | Sign::Silently if is_weak => return self.without_silent_steps(claim, splits),
            Sign::Equal if self.theory.relation.kind() == Kind::Preorder => return self.both_ways(claim, splits),
            Sign::Equal | Sign::Silently | Sign::Refines => self.strongly(claim.sides())?,
            Sign::Below => return self.below(claim, splits),
        };
        Ok(found.map(|why| self.log.chain(claim, &[why])))
    }

    /// With TAU, `P = τ.P = τ.Q = Q` follows from `P ≈ Q` by Milner's laws.
    fn as_weakly_bisimilar(&mut self, claim: Claim, splits: usize) -> Found {
        let (None, Some(tau), Some(theory)) =
            (&self.theory.own, self.theory.law(Known::Tau), Theory::of(Relation::Weak))
        else {
            return Ok(None);
        };
        let (stripped, searched) = Default::default();
        let mut finer = Weakly { terms: self.terms, log: self.log, budget: self.budget, theory, stripped, searched };
        let silently = Claim::new(claim.left, Sign::Silently, claim.right);
        let Some(inside) = finer.prove(silently, splits)? else { return Ok(None) };
        let [left, right] = silently.written_out(self.terms);
        let there = self.log.law(self.terms, Claim::equal(left, claim.left), tau, Action::TAU, &[claim.left]);
        let back = self.log.law(self.terms, Claim::equal(right, claim.right), tau, Action::TAU, &[claim.right]);
        let middle = self.log.step(Claim::equal(left, right), Inference::Prefix, [inside]);
        Ok(Some(self.log.chain(claim, &[flip(there), middle, back])))
    }

    /// The law of the theory's own procedure that drops a silent prefix under another.
    fn t1(&self) -> Option<theory::Law> {
        Theory::of(self.theory.relation)?.law(Known::T1).and(self.theory.law(Known::T1))
    }

    fn strongly(&mut self, sides: [Term; 2]) -> Found {
        if !self.searched.contains_key(&sides) && self.searched.len() < MOST_SEARCHES {
            self.searched.insert(sides, strongly(self.terms, self.log, self.budget, sides)?);
        }
        Ok(self.searched.get(&sides).copied().flatten())
    }

    fn without_silent_steps(&mut self, claim: Claim, splits: usize) -> Found {
        if let Some(why) = self.strongly(claim.sides())? {
            return Ok(Some(self.log.chain(claim, &[why])));
        }
        let [left, right] = claim.sides().map(|side| self.strip(side, claim.sign));
        let sides = [left.term, right.term];
        let mut found = self.strongly(sides)?;
        if found.is_none() && splits > 0 {
            found = self.by_first_steps(sides, splits - 1)?;
        }
        if found.is_none() && claim.sign == Sign::Equal {
            found = self.both_unstable(sides, splits)?;
        }
        Ok(found.map(|why| self.log.chain(claim, &[left.why, why, flip(right.why)])))
    }

    /// Drops the silent prefixes that T1 and congruence can reach, for `=` or for `≈`.
    fn strip(&mut self, term: Term, sign: Sign) -> Rewritten {
        if let Some(&known) = self.stripped.get(&(term, sign)) {
            return known;
        }
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        let result = deep(|| match (&args[..], self.t1()) {
            (&[only], Some(t1)) if only.is_silent() && sign == Sign::Silently => {
                let dropped =
                    self.log.law(self.terms, Claim::new(term, sign, only.term), t1, Action::TAU, &[only.term]);
                let rest = self.strip(only.term, sign);
                Rewritten { why: self.log.chain(Claim::new(term, sign, rest.term), &[dropped, rest.why]), ..rest }
            }
            _ if !theory::respects(self.terms, op, self.theory.relation) => Rewritten::unchanged(term),
            _ => {
                let inner =
                    if theory::passes_silent_steps(self.terms, op, self.theory.relation) { sign } else { Sign::Equal };
                let strip = |arg: &Arg| self.strip(arg.term, if arg.guard.is_some() { Sign::Silently } else { inner });
                let results: Vec<Rewritten> = args.iter().map(strip).collect();
                self.log.congruence(self.terms, term, inner, &results)
            }
        });
        *self.stripped.entry((term, sign)).or_insert(result)
    }

    /// The sides have the same first steps, to terms that are `≈`.
    fn by_first_steps(&mut self, sides: [Term; 2], splits: usize) -> Found {
        let cases = cases_of(self.terms, sides, &self.budget.within(usize::MAX, 100_000)).ok().flatten();
        let Some(cases) = cases.filter(|cases| cases.iter().all(|case| !case.outcomes.is_empty())) else {
            return Ok(None);
        };
        let mut tried = indexmap::IndexMap::<[Term; 2], Option<Why>>::new();
        'cases: for case in cases {
            for outcome @ [left, right] in case.outcomes {
                if !tried.contains_key(&outcome) {
                    tried.insert(outcome, self.prove(Claim::new(left, Sign::Silently, right), splits)?);
                }
                if tried[&outcome].is_some() {
                    continue 'cases;
                }
            }
            return Ok(None);
        }
        Ok(Some(self.log.step(Claim::equal(sides[0], sides[1]), Inference::Cases, tried.into_values().flatten())))
    }

    /// `P = τ.P ≈ τ.Q = Q`, where each side has a silent step that changes nothing.
    fn both_unstable(&mut self, [left, right]: [Term; 2], splits: usize) -> Found {
        let (Some(there), Some(back)) = (self.as_silent_step(left)?, self.as_silent_step(right)?) else {
            return Ok(None);
        };
        let Some(inside) = self.prove(Claim::new(left, Sign::Silently, right), splits)? else { return Ok(None) };
        let middle = self.log.step(Claim::equal(there.term, back.term), Inference::Prefix, [inside]);
        Ok(Some(self.log.chain(Claim::equal(left, right), &[there.why, middle, flip(back.why)])))
    }

    /// `P = P + τ.P' = P + τ.P = τ.P`, strongly, by `P' ≈ P`, and by T2.
    fn as_silent_step(&mut self, term: Term) -> Result<Option<Rewritten>, Limit> {
        let Some(t2) =
            Theory::of(self.theory.relation).and_then(|basis| basis.law(Known::T2)).and(self.theory.law(Known::T2))
        else {
            return Ok(None);
        };
        let after = self.strip(term, Sign::Silently);
        let [silent, step] = [term, after.term].map(|next| self.terms.prefix(Action::TAU, next));
        let [with_silent, with_step] = [silent, step].map(|summand| self.terms.choice(term, summand));
        let Some(has_step) = self.strongly([term, with_step])? else { return Ok(None) };
        let inside = self.log.step(Claim::equal(step, silent), Inference::Prefix, [flip(after.why)]);
        // `term` may be that step itself, and then stays beside it.
        let beside = self.log.step(Claim::equal(with_step, with_silent), Inference::Sum, [inside]);
        let absorbed = self.log.law(self.terms, Claim::equal(with_silent, silent), t2, Action::TAU, &[term]);
        Ok(Some(Rewritten {
            term: silent,
            why: self.log.chain(Claim::equal(term, silent), &[has_step, beside, absorbed]),
        }))
    }

    fn both_ways(&mut self, claim: Claim, splits: usize) -> Found {
        if let Some(why) = self.strongly(claim.sides())? {
            return Ok(Some(why));
        }
        let upwards = Claim::new(claim.left, Sign::Below, claim.right);
        let Some(there) = self.below(upwards, splits)? else { return Ok(None) };
        Ok(self.below(upwards.reversed(), splits)?.map(|back| self.log.step(claim, Inference::Sum, [there, back])))
    }

    /// By an equation, by a simulation, or operand by operand.
    fn below(&mut self, claim: Claim, splits: usize) -> Found {
        if self.terms.is_part_of(claim.left, claim.right) {
            return Ok(Some(self.log.chain(claim, &[])));
        }
        if let Some(why) = self.strongly(claim.sides())? {
            return Ok(Some(self.log.chain(claim, &[why])));
        }
        if let Some(why) = exactly(self.terms, self.log, self.budget, claim)? {
            return Ok(Some(why));
        }
        let ([lower, upper], op) = (claim.sides().map(|side| self.terms.operands(side)), self.terms.op(claim.left));
        if !op.is_static() || op != self.terms.op(claim.right) || lower.len() != upper.len() {
            return Ok(None);
        }
        let mut results = Vec::new();
        for (lower, upper) in lower.into_iter().zip(upper) {
            let Some(why) = deep(|| self.prove(Claim::new(lower, Sign::Below, upper), splits))? else {
                return Ok(None);
            };
            results.push(Rewritten { term: upper, why });
        }
        let Rewritten { term, why } = self.log.congruence(self.terms, claim.left, Sign::Below, &results);
        Ok((term == claim.right).then_some(why))
    }
}
