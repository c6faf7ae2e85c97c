//! Derived rules of a term in which each argument occurs once.
//!
//! Only their existence is ever used, so leaving some out can lose a guarantee but not invent one.

use super::ground::{Language, Pattern, Step};
use crate::term::{Action, Op, deep};

const MOST_RULOIDS: usize = 20_000;

/// Here `Result(i)` is the result of the test on argument `i`, and each argument has at most one.
#[derive(Clone)]
struct Partial {
    tests: Vec<(usize, Action)>,
    action: Action,
    target: Pattern,
}

impl Language<'_> {
    pub(super) fn ruloids(&self, term: &Pattern) -> Vec<Step> {
        let finish = |Partial { tests, action, target }| {
            let number =
                |place: &usize| tests.iter().position(|test: &(usize, Action)| test.0 == *place).unwrap_or(usize::MAX);
            let target = target.map(&mut |leaf| {
                if let Pattern::Result(place) = leaf { Pattern::Result(number(place)) } else { leaf.clone() }
            });
            Step::new(tests, action, &target)
        };
        self.partials(term).into_iter().map(finish).collect()
    }

    fn partials(&self, term: &Pattern) -> Vec<Partial> {
        let (op, args) = match term {
            Pattern::Source(place) => {
                return self
                    .alphabet
                    .iter()
                    .map(|&action| Partial { tests: vec![(*place, action)], action, target: Pattern::Result(*place) })
                    .collect();
            }
            Pattern::Node(op, args) => (*op, args),
            _ => return Vec::new(),
        };
        let inner: Vec<Vec<Partial>> =
            args.iter().map(|arg| if arg.0.is_none() { deep(|| self.partials(&arg.1)) } else { Vec::new() }).collect();
        let moved = |moves: &[(usize, &Partial)], action: Action| {
            let mut args = args.clone();
            moves.iter().for_each(|(place, step)| args[*place].1 = step.target.clone());
            Partial {
                tests: moves.iter().flat_map(|step| &step.1.tests).copied().collect(),
                action,
                target: Pattern::node(op, args),
            }
        };
        let moves = || inner.iter().enumerate().flat_map(|(place, steps)| steps.iter().map(move |step| (place, step)));
        match op {
            Op::Sum => args
                .iter()
                .filter_map(|(guard, after)| {
                    Some(Partial { tests: Vec::new(), action: (*guard)?, target: after.clone() })
                })
                .collect(),
            Op::Restrict(set) => moves()
                .filter(|step| !self.terms.set(set).blocks(step.1.action))
                .map(|step| moved(&[step], step.1.action))
                .collect(),
            Op::Relabel(map) => moves().map(|step| moved(&[step], self.terms.map(map).apply(step.1.action))).collect(),
            Op::Parallel => {
                let pairs = moves().flat_map(|one| moves().map(move |other| [one, other]));
                let meetings =
                    pairs.filter(|[one, other]| one.0 < other.0 && one.1.action.synchronises_with(other.1.action));
                moves()
                    .map(|step| moved(&[step], step.1.action))
                    .chain(meetings.map(|pair| moved(&pair, Action::TAU)))
                    .take(MOST_RULOIDS)
                    .collect()
            }
            Op::Apply(id) => {
                let straight = self.steps[&id]
                    .iter()
                    .map(|step| &step.1)
                    .filter(|step| step.tests.windows(2).all(|pair| pair[0].0 != pair[1].0));
                let positive = self.terms.operator(id).rules.iter().all(|rule| rule.prohibitions.is_empty());
                straight.filter(|_| positive).flat_map(|rule| fire(rule, args, &inner)).take(MOST_RULOIDS).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn fire(rule: &Step, args: &[(Option<Action>, Pattern)], inner: &[Vec<Partial>]) -> Vec<Partial> {
    let mut choices: Vec<Vec<&Partial>> = vec![Vec::new()];
    for &(place, action) in &rule.tests {
        let options = || inner[place].iter().filter(|step| step.action == action);
        choices = choices
            .iter()
            .flat_map(|chosen| options().map(move |step| [&chosen[..], &[step]].concat()))
            .take(MOST_RULOIDS)
            .collect();
    }
    let conclude = |chosen: Vec<&Partial>| {
        let target = rule.target.map(&mut |leaf| match leaf {
            Pattern::Source(place) => args[*place].1.clone(),
            Pattern::Result(test) => chosen[*test].target.clone(),
            other => other.clone(),
        });
        Partial { tests: chosen.iter().flat_map(|step| &step.tests).copied().collect(), action: rule.action, target }
    };
    choices.into_iter().map(conclude).collect()
}
