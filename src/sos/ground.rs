//! Rules with actions for their action variables, and with their process variables numbered.
//!
//! Rules tell actions apart only by naming them or by comparing variables. So the named actions,
//! τ, and as many others as a rule has variables stand for all actions.

use crate::term::{Action, Arg, Channel, Condition, Op, OperatorId, Rule, Substitution, Term, Terms, Traits, deep};
use indexmap::IndexMap;
use std::collections::BTreeSet;

/// More instances of one rule than this, and no format is claimed.
const MOST_INSTANCES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pattern {
    /// An argument.
    Source(usize),
    /// The result of a test, by its place in the rule's sorted tests.
    Result(usize),
    Closed(Term),
    Node(Op, Vec<(Option<Action>, Pattern)>),
}

impl Pattern {
    pub fn node(op: Op, mut args: Vec<(Option<Action>, Pattern)>) -> Pattern {
        if op == Op::Sum {
            args.sort();
        }
        Pattern::Node(op, args)
    }

    /// Replaces sources and results.
    pub fn map(&self, leaf: &mut dyn FnMut(&Pattern) -> Pattern) -> Pattern {
        match self {
            Pattern::Closed(_) => self.clone(),
            Pattern::Node(op, args) => {
                deep(|| Pattern::node(*op, args.iter().map(|(guard, arg)| (*guard, arg.map(leaf))).collect()))
            }
            _ => leaf(self),
        }
    }

    /// Every part, this one first.
    pub fn parts(&self) -> Vec<&Pattern> {
        let (mut parts, mut done) = (vec![self], 0);
        while let Some(&part) = parts.get(done) {
            if let Pattern::Node(_, args) = part {
                parts.extend(args.iter().map(|arg| &arg.1));
            }
            done += 1;
        }
        parts
    }

    pub fn has(&self, leaf: impl Fn(&Pattern) -> bool) -> bool {
        self.parts().into_iter().any(leaf)
    }
}

/// A positive rule or ruloid without action variables.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    /// Sorted pairs of an argument and its action.
    pub tests: Vec<(usize, Action)>,
    pub action: Action,
    pub target: Pattern,
}

impl Step {
    /// Sorts the tests, and renumbers the results to match.
    pub fn new(tests: Vec<(usize, Action)>, action: Action, target: &Pattern) -> Step {
        let mut order: Vec<usize> = (0..tests.len()).collect();
        order.sort_by_key(|&test| tests[test]);
        let target = target.map(&mut |leaf| match leaf {
            Pattern::Result(test) => Pattern::Result(order.iter().position(|old| old == test).unwrap_or(*test)),
            source => source.clone(),
        });
        Step { tests: order.iter().map(|&test| tests[test]).collect(), action, target }
    }

    /// The same step, with argument `i` read as argument `places[i]`.
    pub fn through(&self, places: &[usize]) -> Step {
        let target = self.target.map(&mut |leaf| {
            if let Pattern::Source(place) = leaf { Pattern::Source(places[*place]) } else { leaf.clone() }
        });
        Step::new(self.tests.iter().map(|&(place, action)| (places[place], action)).collect(), self.action, &target)
    }

    /// `x -τ-> y => whole -τ-> whole[y/x]`, for the argument `x` at `place`.
    pub fn patience(whole: &Pattern, place: usize) -> Step {
        let target =
            whole.map(&mut |leaf| if *leaf == Pattern::Source(place) { Pattern::Result(0) } else { leaf.clone() });
        Step { tests: vec![(place, Action::TAU)], action: Action::TAU, target }
    }
}

/// An operator and all that its rules lead to.
pub(super) struct Language<'a> {
    pub terms: &'a Terms,
    pub alphabet: Vec<Action>,
    /// The instances of each operator's rules, each with the number of its rule. Negative premises are left out.
    pub steps: IndexMap<OperatorId, Vec<(usize, Step)>>,
}

fn variables(rule: &Rule) -> Vec<Action> {
    let tested = rule.tests.iter().map(|test| test.action.plain()).filter(|action| action.is_variable());
    tested.collect::<BTreeSet<_>>().into_iter().collect()
}

impl<'a> Language<'a> {
    /// Fails with a rule that has too many instances.
    pub fn of(terms: &'a Terms, id: OperatorId) -> Result<Language<'a>, (OperatorId, usize)> {
        let targets: Vec<Term> = terms.operator(id).rules.iter().map(|rule| rule.target).collect();
        let operators: indexmap::IndexSet<OperatorId> =
            std::iter::once(id).chain(terms.operators_in(&targets)).collect();
        let rules = || operators.iter().flat_map(|&id| &terms.operator(id).rules);
        let mut named: Vec<Action> = Vec::new();
        for rule in rules() {
            named.extend(
                rule.tests
                    .iter()
                    .map(|test| test.action)
                    .chain([rule.action])
                    .chain(rule.conditions.iter().flat_map(Condition::actions)),
            );
        }
        for term in terms.reachable(&targets).into_iter().filter(|&term| terms.has(term, Traits::OPEN)) {
            named.extend(terms.args(term).iter().filter_map(|arg| arg.guard));
            match terms.op(term) {
                Op::Restrict(set) => named.extend(terms.set(set).iter().map(Action::input)),
                Op::Relabel(map) => {
                    named.extend(terms.map(map).iter().flat_map(|(old, new)| [Action::input(old), new]))
                }
                _ => {}
            }
        }
        let others = rules().map(|rule| variables(rule).len()).max().unwrap_or(0).max(1);
        let channels: BTreeSet<Channel> = named
            .into_iter()
            .filter(|action| !action.is_variable())
            .filter_map(Action::channel)
            .chain(terms.unnamed_channels().take(others))
            .collect();
        let visible = channels.into_iter().map(Action::input).flat_map(|action| [action, action.complement()]);
        let mut language = Language { terms, alphabet: visible.chain([Action::TAU]).collect(), steps: IndexMap::new() };
        for id in operators {
            let mut steps = Vec::new();
            for (number, rule) in terms.operator(id).rules.iter().enumerate() {
                steps.extend(language.instances(rule).ok_or((id, number))?.map(|step| (number, step)));
            }
            language.steps.insert(id, steps);
        }
        Ok(language)
    }

    fn instances(&self, rule: &Rule) -> Option<impl Iterator<Item = Step>> {
        let (variables, letters) = (variables(rule), self.alphabet.len());
        let count = letters.checked_pow(variables.len() as u32).filter(|&count| count <= MOST_INSTANCES)?;
        Some((0..count).filter_map(move |code| {
            let actions = (0..)
                .zip(&variables)
                .map(|(digit, &variable)| (variable, self.alphabet[code / letters.pow(digit) % letters]))
                .collect();
            let values = Substitution { actions, ..Substitution::default() };
            let tests = rule.tests.iter().map(|test| (test.place, values.action(test.action))).collect();
            rule.admits(&values)
                .then(|| Step::new(tests, values.action(rule.action), &self.pattern(rule, rule.target, &values)))
        }))
    }

    fn pattern(&self, rule: &Rule, term: Term, values: &Substitution) -> Pattern {
        let source = rule.sources.iter().position(|&source| source == term).map(Pattern::Source);
        source.or_else(|| rule.tests.iter().position(|test| test.result == term).map(Pattern::Result)).unwrap_or_else(
            || {
                if !self.terms.has(term, Traits::OPEN) {
                    return Pattern::Closed(term);
                }
                let arg = |arg: &Arg| {
                    (arg.guard.map(|action| values.action(action)), deep(|| self.pattern(rule, arg.term, values)))
                };
                Pattern::node(self.terms.op(term), self.terms.args(term).iter().map(arg).collect())
            },
        )
    }

    /// `f(x1, …, xn)`
    pub fn whole(&self, id: OperatorId) -> Pattern {
        Pattern::Node(
            Op::Apply(id),
            (0..self.terms.operator(id).arity).map(|place| (None, Pattern::Source(place))).collect(),
        )
    }

    pub fn has_step(&self, id: OperatorId, step: &Step) -> bool {
        self.steps[&id].iter().any(|own| own.1 == *step)
    }
}
