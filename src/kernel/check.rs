//! Hands each step of a proof to its rule, and makes the theorem.

use super::coinduction::{self, Conjectures};
use super::confluence::{self, Persistence, SoleUsers};
use super::equational::{self, Laws};
use super::flaw::{Flaw, Rejection, require};
use super::premise::{Checked, Premise, Store};
use super::proof::{Certified, Claim, Inference, Proof, Sign, Standing, Step, Theorem};
use super::recursion::Conclusions;
use super::scope::{self, Restrictions};
use super::sequential::Sequential;
use super::{assumed, expansion, operators, tidy, wiring};
use crate::term::{Budget, Kind, Relation, Relations, Terms};

/// Checks every step, and that the last one is a statement of `relation`, or of a proof with assumptions that it follows from them.
pub(crate) fn check(
    terms: &mut Terms,
    proof: &Proof,
    relation: Relation,
    budget: &Budget,
) -> Result<Theorem, Rejection> {
    // With GSOS rules and guarded definitions, every closed term has one finite set of first steps.
    for operator in terms.operator_ids().map(|id| terms.operator(id)) {
        if !operator.rules.iter().all(|rule| rule.is_well_formed(operator.arity, terms)) {
            return Err(Rejection::NotGsos(operator.name.as_str()));
        }
    }
    if terms.unguarded_cycle(0).is_some() {
        return Err(Rejection::Unguarded);
    }
    let mut kernel = Kernel::new(terms, proof, budget);
    let mut premises = Vec::new();
    for step in 0..proof.steps.len() {
        let holds_in =
            kernel.step(step, &mut premises).map_err(|objection| objection.rejection(step, kernel.store.terms))?;
        kernel.accepted.push(holds_in);
    }
    if !kernel.conjectures.are_proved() {
        return Err(Rejection::Unproved);
    }
    let (&Step { claim, .. }, &holds_in) =
        proof.steps.last().zip(kernel.accepted.last()).ok_or(Rejection::Conclusion(relation))?;
    match (relation.kind(), claim.sign) {
        (_, Sign::Equal)
        | (Kind::Unrooted(_), Sign::Silently)
        | (Kind::Preorder, Sign::Below)
        | (Kind::GuardedPreorder, Sign::Refines) => {}
        _ => return Err(Rejection::Conclusion(relation)),
    }
    let theorem = Theorem { relation, claim, holds_in, standing: Standing::Underived };
    match (&proof.assumptions, relation.theory()) {
        (Some(assumptions), _) => match assumed::standing(kernel.store.terms, proof, assumptions, &kernel.accepted) {
            Standing::Underived => Err(Rejection::Underived),
            standing => Ok(Theorem { standing, ..theorem }),
        },
        (None, Some(theory)) if holds_in.contains(theory) => Ok(theorem),
        (None, _) => Err(Rejection::WrongTheory(relation)),
    }
}

/// Whether a rule without premises gives `claim`. This makes no theorem: it tells a search which step to write down.
pub(crate) fn would_accept(terms: &mut Terms, claim: Claim, inference: Inference, budget: &Budget) -> bool {
    let mut proof = Proof::default();
    proof.push(claim, inference, []);
    Kernel::new(terms, &proof, budget).step(0, &mut Vec::new()).is_ok()
}

/// Like [`check`], and keeps the proof with its theorem.
pub(crate) fn certify(
    mut terms: Terms,
    mut proof: Proof,
    relation: Relation,
    budget: &Budget,
) -> Result<Certified, Rejection> {
    let theorem = check(&mut terms, &proof, relation, budget)?;
    proof.settle(theorem);
    Ok(Certified { terms, proof, theorem })
}

struct Kernel<'a> {
    store: Store<'a>,
    proof: &'a Proof,
    /// For each accepted step, the theories in which it holds.
    accepted: Vec<Relations>,
    laws: Laws,
    conclusions: Conclusions,
    conjectures: Conjectures,
    sequential: Sequential,
    persistence: Persistence,
    users: SoleUsers,
}

impl<'a> Kernel<'a> {
    fn new(terms: &'a mut Terms, proof: &'a Proof, budget: &'a Budget) -> Kernel<'a> {
        let (accepted, laws, conclusions, conjectures, sequential, persistence, users) = Default::default();
        Kernel {
            store: Store::new(terms, budget),
            proof,
            accepted,
            laws,
            conclusions,
            conjectures,
            sequential,
            persistence,
            users,
        }
    }

    /// `premises` is only room to work in.
    fn step(&mut self, step: usize, premises: &mut Vec<Premise>) -> Checked {
        let (proof, store) = (self.proof, &mut self.store);
        let (Step { claim, inference }, facts) = (proof.steps[step], &proof.premises[step]);
        store.spend(facts.len() + store.width(claim), 0)?;
        premises.clear();
        for &fact in facts {
            let holds_in = *self.accepted.get(fact.step()).ok_or(Flaw::Premise)?;
            let claim = proof.claim(fact);
            require(!fact.is_reversed() || !claim.sign.is_order(), Flaw::Sign)?;
            premises.push(Premise { claim, holds_in });
        }
        self.conjectures.follow(step, claim, inference, facts, premises)?;
        match inference {
            Inference::Law(law, values) => self.laws.instance(store, claim, law, proof.values(values)),
            Inference::Instance(values) => equational::instance(store, claim, premises, proof.values(values)),
            Inference::Lemma(number) => equational::lemma(store, claim, &proof.citations[number as usize]),
            Inference::Chain => equational::chain(store, claim, premises),
            Inference::Silent => equational::silent(store, claim, premises),
            Inference::Sum => equational::sum(store, claim, premises),
            Inference::Prefix => equational::prefix(store, claim, premises),
            Inference::Congruence => equational::congruence(store, claim, premises),
            Inference::Fair => self.conclusions.fair_abstraction(store, step, claim, premises),
            Inference::Unique => self.conclusions.unique_solutions(store, step, claim, premises),
            Inference::Also => self.conclusions.also(claim, facts, premises),
            Inference::Confluent => {
                confluence::urgent_steps(store, &mut self.sequential, &mut self.persistence, &mut self.users, claim)
            }
            Inference::Simulation => coinduction::simulation(store, claim, premises),
            Inference::Suppose => self.conjectures.suppose(step, claim),
            Inference::Cases => self.conjectures.by_cases(store, claim, premises),
            // The remaining rules are strong laws, and state equations.
            _ if claim.sign != Sign::Equal => Err(Flaw::Sign.into()),
            Inference::Unfold => equational::unfold(store, claim),
            Inference::Expand => expansion::expand(store, claim, premises),
            Inference::Tidy => tidy::alike(store, claim),
            Inference::Regroup => scope::regroup(store, claim, Restrictions::Stay),
            Inference::Scope => scope::regroup(store, claim, Restrictions::Move),
            Inference::Hide => scope::regroup(store, claim, Restrictions::MoveWithHiding),
            Inference::Wiring => wiring::same_wiring(store, &mut self.sequential, claim),
            Inference::Rules => operators::same_rules(store, claim, premises),
        }
    }
}
