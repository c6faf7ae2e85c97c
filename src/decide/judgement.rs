//! Runs the engines that a command asks for, and puts their answers together.

use super::axioms::assumptions::assumed_in;
use super::derivation::Refuted;
use super::engines::{Engines, Equational, Genuine, Semantic, semantic_closed};
use super::instances;
use super::minimal::on_normal_forms;
use super::options::Options;
use super::unknown::Unknown;
use super::verdict::Verdict;
use crate::kernel::{Certificate, Inference, Proof};
use crate::semantics::{Operand, Separation, Witness};
use crate::term::{Budget, Limit, Limits, Substitution, Term, Terms, Traits};
use crate::theory::{Law, Theory};
use std::time::Duration;

/// What is asked of the engines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub prover: bool,
    pub certify: bool,
    pub checker: Checker,
    pub explain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checker {
    Off,
    /// Only to find the reason for a failure.
    ForReasons,
    /// Within an allowance if the prover has a verdict.
    CrossCheck,
    Full,
}

impl Plan {
    pub const PROVE: Plan = Plan { prover: true, certify: true, checker: Checker::CrossCheck, explain: true };
    pub const CHECK: Plan = Plan { prover: false, certify: false, checker: Checker::Full, explain: true };
    pub const COMPARE: Plan = Plan { prover: true, certify: false, checker: Checker::Full, explain: false };
}

/// The nodes and the time that a cross-check has for each state that it may explore.
const NODES_PER_STATE: usize = 20;
const TIME_PER_STATE: Duration = Duration::from_micros(100);

const FIRST_TRY_NODES: usize = 40_000;
const GLANCE_STATES: usize = 1000;
/// For the prover, once the checker has seen a difference.
const SECOND_OPINION_STATES: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub options: Options,
    pub terms: Terms,
    pub equational: Option<Equational>,
    pub semantic: Option<Semantic>,
    /// What the checker says of the normal forms, if the prover refutes sides that are too large for it.
    pub on_normal_forms: Option<Semantic>,
    /// The checker ran only to explain, and its verdict is not reported.
    pub checker_is_silent: bool,
}

/// The options for a cross-check.
pub(crate) fn for_a_cross_check(options: &Options) -> Options {
    let (states, limits) = (options.cross_check_states, &options.limits);
    let limits = Limits {
        max_states: states.min(limits.max_states),
        max_nodes: states.max(10_000).saturating_mul(NODES_PER_STATE).min(limits.max_nodes),
        timeout: TIME_PER_STATE.saturating_mul(states.clamp(10_000, 1 << 30) as u32).min(limits.timeout),
        ..limits.clone()
    };
    Options { limits, ..options.clone() }
}

fn within_states(options: &Options, cross_check_states: usize) -> Options {
    for_a_cross_check(&Options { cross_check_states, ..options.clone() })
}

/// So little of the limits that the prover may start again with all of them.
fn for_a_first_try(options: &Options) -> Options {
    let (max_nodes, timeout) = (FIRST_TRY_NODES.min(options.limits.max_nodes), options.limits.timeout / 100);
    Options { limits: Limits { max_nodes, timeout, ..options.limits.clone() }, ..options.clone() }
}

/// An allowance of `states`, unless the user has set one.
fn briefly(options: &Options, states: usize) -> Options {
    let is_default = options.cross_check_states == Options::default().cross_check_states;
    within_states(options, if is_default { states } else { options.cross_check_states })
}

/// Tells the end of a cross-check's allowance from a limit that the user has set.
fn within_allowance(unknown: Unknown, limits: &Limits) -> Unknown {
    match unknown.limit() {
        Some(limit @ Limit::Nodes(count)) if count < limits.max_nodes => Unknown::Allowance(limit),
        Some(limit @ (Limit::States(count) | Limit::Pairs(count))) if count < limits.max_states => {
            Unknown::Allowance(limit)
        }
        Some(limit @ Limit::Time(time)) if time < limits.timeout => Unknown::Allowance(limit),
        _ => unknown,
    }
}

/// Runs the prover. If it gives up, the nodes that it has built are freed for the checker.
fn prove(engines: &dyn Engines, terms: &mut Terms, sides: [Term; 2], options: &Options, plan: Plan) -> Equational {
    if plan.checker == Checker::Off || !sides.iter().any(|&side| terms.has(side, Traits::COMPOSITE)) {
        return engines.equational(terms, sides, options, plan.certify);
    }
    let input = terms.clone();
    let is_closed = !sides.iter().any(|&side| terms.has(side, Traits::OPEN));
    // The prover need not run to its limit once a difference is known. Of a user's laws the checker knows nothing.
    let may_glance = plan.checker == Checker::CrossCheck
        && options.axioms.is_none()
        && (is_closed || terms.growing_name(&sides).is_some());
    // Where expansion ends, a small question is answered in less time than a glance takes.
    if may_glance && !instances::may_be_endless(terms, sides) && input.weight() < FIRST_TRY_NODES {
        match engines.equational(terms, sides, &for_a_first_try(options), plan.certify) {
            Equational::Unknown(_) => terms.clone_from(&input),
            answer => return answer,
        }
    }
    let is_refuted = may_glance
        && engines.semantic(&mut terms.clone(), sides, &within_states(options, GLANCE_STATES), false).verdict()
            == Verdict::Fails;
    let allowed = if is_refuted { &briefly(options, SECOND_OPINION_STATES) } else { options };
    let answer = match engines.equational(terms, sides, allowed, plan.certify) {
        Equational::Unknown(unknown) if is_refuted => Equational::Unknown(within_allowance(unknown, &options.limits)),
        answer => answer,
    };
    if answer.verdict() == Verdict::Unknown {
        *terms = input;
    }
    answer
}

pub(crate) fn judge(
    engines: &dyn Engines,
    mut terms: Terms,
    sides: [Term; 2],
    options: &Options,
    plan: Plan,
) -> Judgement {
    let equational = plan.prover.then(|| prove(engines, &mut terms, sides, options, plan));
    let proved = equational.as_ref().map_or(Verdict::Unknown, Equational::verdict);
    let semantic = match (plan.checker, proved) {
        (Checker::Full, _) | (Checker::CrossCheck, Verdict::Unknown) => {
            Some(engines.semantic(&mut terms, sides, options, plan.explain))
        }
        (Checker::CrossCheck, _) | (Checker::ForReasons, Verdict::Fails) => {
            // What coinduction proves has no end, as a rule, and so would use up any allowance.
            let is_coinductive = matches!(&equational, Some(Equational::Holds(Some(proof))) if proof.steps.iter().any(|step| step.inference == Inference::Suppose));
            let allowance = if is_coinductive { briefly(options, GLANCE_STATES) } else { for_a_cross_check(options) };
            let answer = engines.semantic(&mut terms, sides, &allowance, plan.explain);
            Some(match answer {
                Semantic::Unknown(unknown) => Semantic::Unknown(within_allowance(unknown, &options.limits)),
                answer => answer,
            })
        }
        _ => None,
    };
    let on_normal_forms = match (&equational, &semantic) {
        (Some(Equational::Fails(refuted)), Some(Semantic::Unknown(_))) if plan.explain => {
            on_normal_forms(&mut terms, sides, refuted, options)
        }
        _ => None,
    };
    Judgement {
        options: options.clone(),
        terms,
        equational,
        semantic,
        on_normal_forms,
        checker_is_silent: plan.checker == Checker::ForReasons,
    }
}

/// The checker alone, on closed terms or on transition systems.
pub(crate) fn judge_operands(mut terms: Terms, operands: &[Operand; 2], options: &Options) -> Judgement {
    let semantic = Some(semantic_closed(&mut terms, operands, options, true, &Budget::new(&options.limits)));
    Judgement {
        options: options.clone(),
        terms,
        equational: None,
        semantic,
        on_normal_forms: None,
        checker_is_silent: false,
    }
}

/// Adds the checker's reason to a failure that the prover has found.
pub(crate) fn explained(mut terms: Terms, sides: [Term; 2], options: Options, refuted: Refuted) -> Judgement {
    let semantic = Some(Genuine.semantic(&mut terms, sides, &for_a_cross_check(&options), true));
    Judgement {
        options,
        terms,
        equational: Some(Equational::Fails(refuted)),
        semantic,
        on_normal_forms: None,
        checker_is_silent: true,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// The laws derive something false.
    Unsound,
    /// They do not derive something true.
    Incomplete,
}

/// What shows that an equation fails.
#[derive(Default)]
pub(crate) struct Refutation<'a> {
    pub witness: Option<&'a Witness>,
    pub separation: Option<Separation>,
    pub instance: Option<&'a Substitution>,
}

impl Judgement {
    pub fn refutation(&self) -> Refutation<'_> {
        match (self.on_normal_forms.as_ref().or(self.semantic.as_ref()), &self.equational) {
            _ if self.bug().is_some() => Refutation::default(),
            (Some(Semantic::Fails { witness, separation, instance }), _) => {
                Refutation { witness: witness.as_ref(), separation: *separation, instance: instance.as_ref() }
            }
            (_, Some(Equational::Fails(Refuted { instance, .. }))) => {
                Refutation { instance: instance.as_ref(), ..Refutation::default() }
            }
            _ => Refutation::default(),
        }
    }

    /// The prover's verdict and the checker's, for those that ran.
    pub fn verdicts(&self) -> [Option<Verdict>; 2] {
        [self.equational.as_ref().map(Equational::verdict), self.semantic.as_ref().map(Semantic::verdict)]
    }

    /// What is wrong with taulaw itself, if this shows that something is.
    pub fn bug(&self) -> Option<String> {
        match (&self.equational, self.verdicts()) {
            (Some(Equational::Rejected(rejection)), _) => Some(rejection.clone()),
            _ if self.own_theory().is_some() => None,
            _ if matches!(self.on_normal_forms, Some(Semantic::Holds { .. })) => {
                Some("THE ENGINES DISAGREE: the semantic checker relates normal forms that differ".into())
            }
            (_, [Some(prover), Some(checker)])
                if prover != checker && ![prover, checker].contains(&Verdict::Unknown) =>
            {
                Some(format!(
                    "THE ENGINES DISAGREE: the prover says \"{prover}\" and the semantic checker says \"{checker}\""
                ))
            }
            _ => None,
        }
    }

    /// The user's laws, if the verdict is about what they derive.
    pub fn own_theory(&self) -> Option<&Theory> {
        self.equational.as_ref().and(self.options.axioms.as_ref()).map(|axioms| &*axioms.0)
    }

    /// Where the user's laws and the relation part ways.
    pub fn finding(&self) -> Option<Finding> {
        match self.own_theory().map(|_| self.verdicts())? {
            [Some(Verdict::Holds), Some(Verdict::Fails)] => Some(Finding::Unsound),
            [Some(Verdict::Fails), Some(Verdict::Holds)] => Some(Finding::Incomplete),
            _ => None,
        }
    }

    /// The user's laws that the proof rests on.
    pub fn assumes(&self) -> Option<Vec<Law>> {
        Some(assumed_in(self.own_theory()?, self.proof()?, self.options.relation))
    }

    pub fn verdict(&self) -> Verdict {
        if let (Some(_), Some(equational)) = (self.own_theory(), &self.equational) {
            return equational.verdict();
        }
        let known = self.verdicts().into_iter().flatten().find(|&verdict| verdict != Verdict::Unknown);
        known.filter(|_| self.bug().is_none()).unwrap_or(Verdict::Unknown)
    }

    /// Why an engine, or the whole, has no verdict.
    pub fn reason(&self) -> Option<String> {
        let prover = if let Some(Equational::Unknown(reason)) = &self.equational { Some(reason) } else { None };
        let checker = if let Some(Semantic::Unknown(reason)) = &self.semantic { Some(reason) } else { None };
        self.bug().or(match (prover, checker.filter(|_| !self.checker_is_silent)) {
            (Some(prover), Some(checker)) if prover != checker => Some(format!("prover: {prover}; checker: {checker}")),
            (Some(prover), _) => Some(prover.to_string()),
            (None, Some(checker @ Unknown::Allowance(_))) => Some(format!("checker: {checker}")),
            (None, checker) => checker.map(Unknown::to_string),
        })
    }

    /// The proof, if there is one and nothing speaks against it.
    pub fn into_certificate(self) -> Option<Certificate> {
        let holds = self.verdict() == Verdict::Holds;
        let Some(Equational::Holds(Some(proof))) = self.equational.filter(|_| holds) else { return None };
        Some(Certificate { relation: self.options.relation, terms: self.terms, proof })
    }

    pub fn proof(&self) -> Option<&Proof> {
        if let Some(Equational::Holds(proof)) = &self.equational { proof.as_ref() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::equation;
    use std::sync::Mutex;

    /// The genuine engines, with a note of each run.
    #[derive(Default)]
    struct Watched(Mutex<Vec<&'static str>>);

    impl Engines for Watched {
        fn equational(&self, terms: &mut Terms, sides: [Term; 2], options: &Options, certify: bool) -> Equational {
            self.0.lock().unwrap().push("prover");
            Genuine.equational(terms, sides, options, certify)
        }

        fn semantic(&self, terms: &mut Terms, sides: [Term; 2], options: &Options, explain: bool) -> Semantic {
            self.0.lock().unwrap().push("checker");
            Genuine.semantic(terms, sides, options, explain)
        }
    }

    fn runs(text: &str) -> (Verdict, Vec<&'static str>) {
        let ((terms, sides), engines) = (equation("", text), Watched::default());
        // With the clock stopped, only the work done ends a try.
        let mut options = Options::default();
        options.limits.clock = || std::time::Duration::ZERO;
        (judge(&engines, terms, sides, &options, Plan::PROVE).verdict(), engines.0.into_inner().unwrap())
    }

    #[test]
    fn the_checker_glances_only_at_what_outlasts_the_provers_first_try() {
        assert_eq!(runs("(a.'c | c.b) \\ {c} = a.b"), (Verdict::Holds, vec!["prover", "checker"]));
        let wide: String = (0..30).map(|number| format!("a{number}.b{number} | ")).collect();
        assert_eq!(
            runs(&format!("{wide}c = {wide}d")),
            (Verdict::Fails, vec!["prover", "checker", "prover", "checker"])
        );
    }
}
