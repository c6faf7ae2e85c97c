//! Decides a relation between two operands, and explains a failure.

use super::bisimilarity::{Bisimulation, Matching, partition};
use super::explore::System;
use super::game::{Game, GameRules, Position};
use super::lts::{Lts, Padding, State, Unsettled};
use super::minimise::unwind_root;
use super::satisfy::Model;
use super::traces::missing_trace;
use super::witness::{Explainer, Writer};
use crate::term::{Action, Budget, Formula, Formulas, Limit, Relation, Terms};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub relation: Relation,
    pub both_ways: bool,
    /// Whether a failure should come with a witness.
    pub explain: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Holds,
    /// There is no witness if none was asked for, or a limit stopped the search for one.
    Fails(Option<Witness>),
}

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub formulas: Formulas,
    /// True of the left and false of the right, as evaluated on both.
    pub formula: Formula,
    /// For the trace relations: a trace, and whether it is the right side that has it.
    pub trace: Option<(Vec<Action>, bool)>,
}

/// On part of a system, the search for a difference may take this much for each transition.
const PARTIAL_EFFORT: usize = 4;

/// Relates the first two roots of `system`.
pub(crate) fn check(
    system: &mut System,
    terms: &mut Terms,
    question: Question,
    budget: &Budget,
) -> Result<Answer, Limit> {
    system.settle(terms, budget, |system| {
        let (lts, roots) = (&system.lts, [system.roots[0], system.roots[1]]);
        if roots[0] == roots[1] {
            return Ok(Answer::Holds);
        }
        let answer = if system.is_complete() {
            decide(lts, roots, question, budget)?
        } else {
            match search(lts, roots, question, PARTIAL_EFFORT * lts.transition_count().max(1000), budget)? {
                Answer::Holds => return Err(Unsettled::Frontier),
                fails => fails,
            }
        };
        let Answer::Fails(witness) = answer else { return Ok(answer) };
        Ok(Answer::Fails(witness.filter(|witness| {
            let model = Model { lts, formulas: &witness.formulas, budget };
            matches!(roots.map(|root| model.holds(root, witness.formula)), [Ok(true), Ok(false)])
        })))
    })
}

fn decide(lts: &Lts, roots: [State; 2], question: Question, budget: &Budget) -> Result<Answer, Unsettled> {
    if let Some(bisimulation) = Bisimulation::of(question.relation) {
        if bisimulation.relates(lts, roots, budget)? {
            return Ok(Answer::Holds);
        }
        let explained = question.explain.then(|| search_quotient(lts, roots, question, bisimulation.matching, budget));
        return Ok(Answer::Fails(if let Some(Ok(Answer::Fails(witness))) = explained { witness } else { None }));
    }
    // Branching bisimilarity does not preserve stability.
    let inert = Relation::RootedBranching.implies(question.relation);
    search_quotient(lts, roots, question, Matching { inert, padding: Padding::default() }, budget)
}

/// Searches modulo a bisimilarity that the relation cannot see, with the roots unwound.
fn search_quotient(
    lts: &Lts,
    roots: [State; 2],
    question: Question,
    modulo: Matching,
    budget: &Budget,
) -> Result<Answer, Unsettled> {
    let block_of = partition(lts, modulo, budget)?;
    let mut quotient = lts.quotient(&block_of, modulo.inert);
    let roots = roots.map(|root| {
        let (mut row, block) = (unwind_root(lts, root, &block_of), block_of[root as usize]);
        if row == quotient.from(block) {
            return block;
        }
        quotient.push(&mut row);
        quotient.len() as State - 1
    });
    search(&quotient, roots, question, usize::MAX, budget)
}

/// Looks for a difference. "Holds" means that none was found.
fn search(
    lts: &Lts,
    [left, right]: [State; 2],
    question: Question,
    effort: usize,
    budget: &Budget,
) -> Result<Answer, Unsettled> {
    let directions = 1 + usize::from(question.both_ways && question.relation.is_preorder());
    for (negated, [left, right]) in [(false, [left, right]), (true, [right, left])].into_iter().take(directions) {
        let mut formulas = Formulas::default();
        if let Some(rules) = GameRules::of(question.relation) {
            let (mut game, start) = (Game::new(lts, rules, budget), Position { left, right, root: true });
            if game.solve(start, effort)? {
                let formula = question
                    .explain
                    .then(|| Explainer::new(&game, &mut formulas).formula(start, negated).ok())
                    .flatten();
                return Ok(Answer::Fails(formula.map(|formula| Witness { formulas, formula, trace: None })));
            }
        } else {
            let weak = question.relation == Relation::WeakTrace;
            if let Some(trace) = missing_trace(lts, [left, right], weak, effort, budget)? {
                let mut writer = Writer { formulas: &mut formulas, negated };
                let end = writer.and(Vec::new());
                let formula = trace.iter().rfold(end, |rest, &action| writer.diamond(action, weak, rest));
                return Ok(Answer::Fails(question.explain.then_some(Witness {
                    formulas,
                    formula,
                    trace: Some((trace, negated)),
                })));
            }
        }
    }
    Ok(Answer::Holds)
}

/// Whether the first root of `system` satisfies `formula`.
pub(crate) fn satisfies(
    system: &mut System,
    terms: &mut Terms,
    formulas: &Formulas,
    formula: Formula,
    budget: &Budget,
) -> Result<bool, Limit> {
    system.settle(terms, budget, |system| Model { lts: &system.lts, formulas, budget }.holds(system.roots[0], formula))
}
