//! Bisimulations as lists of pairs of terms: one is found, or one that is proposed is checked by the definition.

use super::bisimilarity::partition;
use super::check::{Question, are_related};
use super::lts::{Lts, Unsettled};
use super::method::{GameRules, Matching, Method, Padding};
use super::places::arranged_like;
use super::rules::{Move, Rules};
use super::state::{Edge, State};
use crate::term::{Action, Budget, Limit, Relation, Term, Terms, Traits, deep};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) type Pair = [Term; 2];

/// A step of one term of a pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Challenge {
    /// The place of the pair in its list.
    pub place: usize,
    pub pair: Pair,
    pub side: usize,
    pub action: Action,
    pub target: Term,
    /// It is a first step, which a rooted relation wants answered by at least one.
    pub is_first: bool,
}

/// The steps of terms. Two terms are one state if they differ only in the names of networks, by P1 to P3, and by NEST.
pub(super) struct Stepper<'a> {
    pub terms: &'a mut Terms,
    pub budget: &'a Budget,
    rules: Rules,
    states: FxHashMap<Term, Term>,
    moves: FxHashMap<Term, Rc<[Move]>>,
}

/// The rules of a bisimilarity or a plain simulation.
pub(super) fn game_of(relation: Relation) -> Option<GameRules> {
    match Method::of(relation) {
        Method::Bisimulation(bisimulation) => Some(bisimulation.game()),
        Method::Simulation(rules) if !rules.stability && !rules.readiness => Some(rules),
        _ => None,
    }
}

/// Whether the relation has a witness that is just a list of pairs.
pub(crate) fn has_pairs(relation: Relation) -> bool {
    game_of(relation).is_some()
}

impl<'a> Stepper<'a> {
    pub fn new(terms: &'a mut Terms, budget: &'a Budget) -> Stepper<'a> {
        Stepper { rules: Rules::new(terms), terms, budget, states: FxHashMap::default(), moves: FxHashMap::default() }
    }

    pub fn state(&mut self, term: Term) -> Term {
        if let Some(&known) = self.states.get(&term) {
            return known;
        }
        let is_alias = |&body: &Term| {
            self.terms.op(body).is_static() && !self.terms.has(term, Traits::CYCLIC) || self.terms.body(body).is_some()
        };
        let state = match self.terms.body(term).filter(is_alias) {
            Some(body) => deep(|| self.state(body)),
            None if self.terms.op(term).is_static() => {
                let operands: Vec<Term> =
                    self.terms.operands(term).into_iter().map(|operand| deep(|| self.state(operand))).collect();
                let rebuilt = self.terms.apply(self.terms.op(term), &operands);
                self.rules.standard(self.terms, rebuilt)
            }
            None => term,
        };
        *self.states.entry(term).or_insert(state)
    }

    pub fn moves(&mut self, state: Term) -> Result<Rc<[Move]>, Limit> {
        if !self.moves.contains_key(&state) {
            self.budget.states(self.moves.len())?;
            let moves = self
                .rules
                .moves(self.terms, self.budget, state)?
                .into_iter()
                .map(|(action, after)| (action, self.state(after)))
                .collect();
            self.moves.insert(state, moves);
        }
        Ok(self.moves[&state].clone())
    }

    fn after(&mut self, states: &IndexSet<Term>, wanted: Action) -> Result<IndexSet<Term>, Limit> {
        let mut reached = IndexSet::new();
        for &state in states {
            self.budget.tick(1)?;
            reached.extend(self.moves(state)?.iter().filter(|step| step.0 == wanted).map(|step| step.1));
        }
        Ok(reached)
    }

    fn silently(&mut self, mut states: IndexSet<Term>, is_allowed: bool) -> Result<IndexSet<Term>, Limit> {
        let mut done = 0;
        while let Some(&state) = states.get_index(done).filter(|_| is_allowed) {
            states.extend(self.after(&IndexSet::from([state]), Action::TAU)?);
            done += 1;
        }
        Ok(states)
    }

    /// Each step of the pair at `place` that has to be answered.
    pub fn challenges(&mut self, rules: GameRules, place: usize, pair: Pair) -> Result<Vec<Challenge>, Limit> {
        let mut challenges = Vec::new();
        for (side, is_first) in [(0, false), (1, false), (0, true), (1, true)] {
            if (side == 0 || rules.symmetric) && (!is_first || place == 0 && rules.root.is_some()) {
                challenges.extend(self.moves(pair[side])?.iter().map(|&(action, target)| Challenge {
                    place,
                    pair,
                    side,
                    action,
                    target,
                    is_first,
                }));
            }
        }
        Ok(challenges)
    }

    /// The answers to a step, shortest first. Each is the pairs that have to be related.
    pub fn answers(&mut self, rules: GameRules, challenge: Challenge) -> Result<Vec<Vec<Pair>>, Limit> {
        let Challenge { pair, side, action, target, .. } = challenge;
        let root = rules.root.filter(|_| challenge.is_first).map(|padding| Matching { inert: false, padding });
        let Matching { inert, padding: Padding { before, after } } = root.unwrap_or(rules.matching);
        let oriented = |own: Term, other: Term| if side == 0 { [own, other] } else { [other, own] };
        let mut answers = Vec::new();
        for middle in self.silently(IndexSet::from([pair[1 - side]]), inert || before)? {
            let mut ends: IndexSet<Term> = (inert && action.is_tau()).then_some(middle).into_iter().collect();
            ends.extend(self.after(&IndexSet::from([middle]), action)?);
            let on_the_way = (!before && middle != pair[1 - side]).then(|| oriented(pair[side], middle));
            answers.extend(
                self.silently(ends, after)?
                    .into_iter()
                    .map(|end| on_the_way.into_iter().chain([oriented(target, end)]).collect()),
            );
            self.budget.nodes(answers.len() / 4)?;
        }
        Ok(answers)
    }

    /// The states that `roots` reach, with their steps.
    pub fn explore(&mut self, roots: &[Term]) -> Result<(IndexSet<Term>, Lts), Limit> {
        let (mut states, mut lts) = (roots.iter().copied().collect::<IndexSet<Term>>(), Lts::default());
        while let Some(&state) = states.get_index(lts.len()) {
            let edge = |&(action, after): &Move| Edge::new(action, State::at(states.insert_full(after).0));
            lts.push(&mut self.moves(state)?.iter().map(edge).collect());
        }
        Ok((states, lts))
    }
}

/// A witness that starts with `sides`, if the relation holds. Each answer is one that adds the fewest pairs.
pub(crate) fn witness(
    terms: &mut Terms,
    sides: Pair,
    relation: Relation,
    budget: &Budget,
) -> Result<Option<Vec<Pair>>, Limit> {
    let (Some(rules), mut stepper) = (game_of(relation), Stepper::new(terms, budget)) else { return Ok(None) };
    let start = sides.map(|side| stepper.state(side));
    let (states, lts) = stepper.explore(&start)?;
    let number = |state: Term| State::at(states.get_index_of(&state).expect("it was explored"));
    let blocks = rules.symmetric.then(|| partition(&lts, rules.matching, budget)).transpose()?;
    let question = Question {
        relation: if rules.matching.inert { Relation::WeakSimulation } else { Relation::Simulation },
        both_ways: false,
        explain: false,
    };
    let is_related = |pair: Pair| match &blocks {
        Some(blocks) => Ok(blocks.relates(number(pair[0]), number(pair[1]))),
        None => are_related(&lts, pair.map(number), question, budget).map_err(Unsettled::limit),
    };
    // Each pair also as it is shown, with its components in their places.
    let (mut pairs, mut shown, mut done) = (IndexSet::from([start]), vec![sides], 0);
    while let Some(&pair) = pairs.get_index(done) {
        for challenge in stepper.challenges(rules, done, pair)? {
            let mut answers = stepper.answers(rules, challenge)?;
            answers.sort_by_cached_key(|answer| answer.iter().filter(|&pair| !pairs.contains(pair)).count());
            let is_good = |answer: &Vec<Pair>| {
                answer.iter().try_fold(true, |all, &pair| Ok::<_, Limit>(all && is_related(pair)?))
            };
            let good = answers
                .into_iter()
                .find_map(|answer| is_good(&answer).map(|is_good| is_good.then_some(answer)).transpose());
            let Some(answer) = good.transpose()? else { return Ok(None) };
            for new in answer.into_iter().filter(|&new| pairs.insert(new)) {
                shown.push([0, 1].map(|side| arranged_like(stepper.terms, new[side], shown[done][side])));
            }
        }
        budget.pairs(pairs.len())?;
        done += 1;
    }
    Ok(Some(shown))
}
