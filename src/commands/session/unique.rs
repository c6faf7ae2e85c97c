//! `unique`: the two sides of the goal solve one guarded system, so they are equal.
//!
//! A term's equation is what the user has made of it: the steps so far, a lemma, or its
//! definition. The system has one unknown for each pair of terms whose equations match.

use super::goal::{Change, Goal, Side};
use super::{Session, Statement};
use crate::commands::console::Failure;
use crate::commands::{Done, counted};
use crate::kernel::{self, Claim, Flaw, Inference, Rejection, Sign};
use crate::prover::{Rewritten, Why, flip};
use crate::syntax::Printer;
use crate::term::{Arg, Budget, Op, Term, Terms};
use indexmap::IndexMap;

const MOST_PAIRS: usize = 2000;
/// A term's equation is followed through at most this many lemmas and definitions.
const MOST_HOPS: usize = 16;

fn is_expanded(terms: &Terms, term: Term) -> bool {
    terms
        .summands(term)
        .iter()
        .all(|summand| summand.guard.is_some() || matches!(terms.op(summand.term), Op::Variable(_)))
}

/// The pairs of summands with one action.
fn partners<'a>(terms: &'a Terms, sums: [Term; 2]) -> impl Iterator<Item = (Arg, Arg)> + 'a {
    let all = terms
        .summands(sums[0])
        .iter()
        .flat_map(move |&one| terms.summands(sums[1]).iter().map(move |&other| (one, other)));
    all.filter(|(one, other)| one.guard == other.guard && (one.guard.is_some() || one == other))
}

impl Session<'_, '_> {
    /// `term` as a sum of prefixes, by `≈` at least. Fails with the term that has no equation.
    fn equation(&mut self, goal: &Goal, term: Term) -> Result<Rewritten, Term> {
        let (mut reached, mut links, mut sign) = (term, Vec::<Why>::new(), Sign::Equal);
        for hop in 0..MOST_HOPS {
            let worked = [Side::Left, Side::Right]
                .into_iter()
                .find(|&side| hop == 0 && goal.start(side) == term && goal.now(side) != term);
            if let Some(side) = worked {
                (reached, sign) = (goal.now(side), goal.claim.sign);
                links.extend(goal.trail(side).map(|link| if side == Side::Left { link.2 } else { flip(link.2) }));
            } else if is_expanded(&self.state.terms, reached) {
                return Ok(Rewritten {
                    term: reached,
                    why: self.state.log.chain(Claim::new(term, sign, reached), &links),
                });
            } else if let Some(lemma) = self.lemmas_for(goal.relation).rfind(|lemma| lemma.claim.left == reached) {
                (reached, sign) =
                    (lemma.claim.right, if lemma.claim.sign == Sign::Equal { sign } else { lemma.claim.sign });
                links.push(lemma.why);
            } else {
                // Only definitions are unfolded here. Expanding is the user's part.
                let (terms, log) = (&mut self.state.terms, &mut self.state.log);
                let mut unfold = |arg: Arg| match terms.body(arg.term).filter(|_| arg.guard.is_none()) {
                    Some(body) => {
                        Rewritten { term: body, why: log.step(Claim::equal(arg.term, body), Inference::Unfold, []) }
                    }
                    None => Rewritten::unchanged(arg.term),
                };
                let results: Vec<Rewritten> = terms.summands(reached).iter().copied().map(&mut unfold).collect();
                let next = if terms.op(reached) == Op::Sum {
                    log.congruence(terms, reached, Sign::Equal, &results)
                } else {
                    results[0]
                };
                reached = next.term;
                links.push(next.why);
            }
        }
        Err(reached)
    }

    pub(super) fn unique(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        let goal = self.open_goal(statement)?;
        if goal.relation.is_preorder() {
            return Err(statement.rejection("unique solutions is a rule of the bisimilarities"));
        }
        let root = [goal.claim.left, goal.claim.right];
        let (mut pairs, mut done, mut lacking) =
            (IndexMap::<[Term; 2], Option<[Rewritten; 2]>>::from([(root, None)]), 0, None);
        while let Some((&pair, _)) = pairs.get_index(done) {
            if pairs.len() > MOST_PAIRS {
                return Err(Failure::Unknown(format!("the system has more than {MOST_PAIRS} equations: use `auto`")));
            }
            match pair.map(|term| self.equation(&goal, term)) {
                [Ok(one), Ok(other)] => {
                    pairs[done] = Some([one, other]);
                    for (one, other) in
                        partners(&self.state.terms, [one.term, other.term]).filter(|pair| pair.0 != pair.1)
                    {
                        pairs.entry([one.term, other.term]).or_default();
                    }
                }
                [Err(term), _] | [_, Err(term)] => lacking = lacking.or(Some(term)),
            }
            done += 1;
        }
        let (mut system, mut mismatch): (IndexMap<_, _>, _) =
            (pairs.into_iter().filter_map(|(pair, equations)| Some((pair, equations?))).collect(), None);
        let terms = &self.state.terms;
        loop {
            Budget::new(&self.tool.settings.limits).look()?;
            let matches = |sums: [Term; 2]| {
                let matched: Vec<_> = partners(terms, sums)
                    .filter(|(one, other)| one == other || system.contains_key(&[one.term, other.term]))
                    .collect();
                terms.summands(sums[0]).iter().all(|one| matched.iter().any(|pair| pair.0 == *one))
                    && terms.summands(sums[1]).iter().all(|other| matched.iter().any(|pair| pair.1 == *other))
            };
            let Some((&pair, equations)) =
                system.iter().find(|(_, equations)| !matches(equations.map(|equation| equation.term)))
            else {
                break;
            };
            mismatch = mismatch.or(Some((pair, *equations)));
            system.shift_remove(&pair);
        }
        let show = |term: Term| Printer::new(terms).abridged(term, 200);
        match (system.contains_key(&root), lacking, mismatch) {
            (true, ..) => self.solve(statement, &goal, &system),
            (_, Some(term), _) => {
                let error = statement.error(format!("there is no equation for {}", show(term)));
                Err(Failure::Rejected(error.with_help("prove a lemma that makes it a sum of prefixes")))
            }
            (_, _, mismatch) => {
                let lines = mismatch
                    .map(|(pair, equations)| {
                        [0, 1].map(|side| format!("{} = {}", show(pair[side]), show(equations[side].term)))
                    })
                    .unwrap_or_default();
                Err(Failure::Rejected(
                    statement
                        .error("the two sides do not solve the same system")
                        .with_help(format!("{} does not match {}", lines[0], lines[1])),
                ))
            }
        }
    }

    fn solve(&mut self, statement: &Statement, goal: &Goal, system: &IndexMap<[Term; 2], [Rewritten; 2]>) -> Done {
        let (mut terms, mut log) = (self.state.terms.clone(), self.state.log.clone());
        let from = terms.count();
        let unknowns: Vec<Term> =
            (1..=system.len()).map(|number| terms.declare(format!("U#{number}").into())).collect();
        let mut unfoldings = Vec::new();
        for (&unknown, equations) in unknowns.iter().zip(system.values()) {
            let summand = |(one, other): (Arg, Arg)| {
                if one == other {
                    Some(one)
                } else {
                    Some(one.with(unknowns[system.get_index_of(&[one.term, other.term])?]))
                }
            };
            let summands: Vec<Arg> =
                partners(&terms, equations.map(|equation| equation.term)).filter_map(summand).collect();
            let body = terms.sum(summands);
            terms.define(unknown, body);
            unfoldings.push(log.step(Claim::equal(unknown, body), Inference::Unfold, []));
        }
        terms.settle(from);
        let body = terms.body(unknowns[0]).unwrap_or(Term::NIL);
        let halves = [0, 1].map(|side| {
            let solved = system
                .iter()
                .map(|(pair, equations)| log.explicit(equations[side].why, pair[side]))
                .collect::<Vec<_>>();
            let claims: Vec<Claim> = unknowns
                .iter()
                .zip(system.keys())
                .map(|(&unknown, pair)| Claim::new(unknown, Sign::Silently, pair[side]))
                .collect();
            let unique = log.step(
                claims[0],
                Inference::Unique,
                unfoldings.iter().zip(solved).flat_map(|(&one, other)| [one, other]),
            );
            if goal.claim.sign == Sign::Silently {
                return unique;
            }
            let each: Vec<Why> = claims.iter().map(|&claim| log.step(claim, Inference::Also, [unique])).collect();
            let Rewritten { term: sum, why } = system[0][side];
            let inside = log.step(Claim::equal(body, sum), Inference::Prefix, each);
            log.chain(Claim::equal(body, claims[0].right), &[inside, flip(why)])
        });
        let why = log.chain(goal.claim, &[flip(halves[0]), halves[1]]);
        match kernel::check(
            &mut terms,
            &log.extract(goal.claim, why),
            goal.relation,
            &Budget::new(&self.tool.settings.limits),
        ) {
            Ok(_) => {}
            Err(Rejection::Step(_, Flaw::Limit(limit))) => return Err(limit.into()),
            Err(Rejection::Step(_, Flaw::SilentCycle)) => {
                let error = statement.error("the system has a cycle of silent steps, so it may have several solutions");
                return Err(Failure::Rejected(error.with_help(
                    "`tau.(a + b)` solves `X = tau.X + a` too. `auto` removes such cycles by fair abstraction",
                )));
            }
            Err(rejection) => {
                return Err(statement.rejection(format!("unique solutions do not apply here: {rejection}")));
            }
        }
        (self.state.terms, self.state.log) = (terms, log);
        self.advance(statement, Change::Solved(why), format!("by UNIQUE, on {}", counted(system.len(), "equation")))
    }
}
