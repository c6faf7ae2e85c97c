//! Evaluates Hennessy-Milner formulas, on all the states that a subformula is asked of at once.

use super::lts::{Lts, State, States, Unsettled};
use crate::term::graph::Rows;
use crate::term::{Action, Budget, Formula, Formulas, Modality, Shape, deep};

type Truths = Result<Vec<bool>, Unsettled>;

pub(super) struct Model<'a> {
    pub lts: &'a Lts,
    pub formulas: &'a Formulas,
    pub budget: &'a Budget,
}

impl Model<'_> {
    pub fn holds(&self, state: State, formula: Formula) -> Result<bool, Unsettled> {
        Ok(self.evaluate(&States::from_iter([state]), formula)?[0])
    }

    fn evaluate(&self, states: &States, formula: Formula) -> Truths {
        self.budget.tick(states.len())?;
        match self.formulas.shape(formula) {
            _ if states.is_empty() => Ok(Vec::new()),
            Shape::And(parts) => self.join(states, parts, true),
            Shape::Or(parts) => self.join(states, parts, false),
            Shape::Modal(modality, body) => {
                // A box is a diamond that looks for a state where its body is false.
                let flip = |truths: Vec<bool>| truths.into_iter().map(|truth| truth != modality.universal).collect();
                deep(|| self.diamond(states, modality, &|targets| self.evaluate(targets, *body).map(flip))).map(flip)
            }
        }
    }

    fn join(&self, states: &States, parts: &[Formula], unit: bool) -> Truths {
        let mut undecided = states.clone();
        for &part in parts {
            let mut truths = deep(|| self.evaluate(&undecided, part))?.into_iter();
            undecided.retain(|_| truths.next() == Some(unit));
        }
        Ok(states.iter().map(|state| undecided.contains(state) == unit).collect())
    }

    fn diamond(&self, states: &States, modality: &Modality, body: &dyn Fn(&States) -> Truths) -> Truths {
        let allows = |action: Action| modality.actions.as_ref().is_none_or(|actions| actions.contains(&action));
        if !modality.weak {
            return self.step(states, &allows, false, body);
        }
        self.silently(states, &|before| {
            self.step(before, &allows, allows(Action::TAU), &|after| self.silently(after, body))
        })
    }

    /// Where one allowed step, or with `stay` none, leads to `body`.
    fn step(
        &self,
        states: &States,
        allows: &dyn Fn(Action) -> bool,
        stay: bool,
        body: &dyn Fn(&States) -> Truths,
    ) -> Truths {
        let (mut targets, mut places) = (States::default(), Rows::default());
        for &state in states {
            let next = self.lts.known(state)?.iter().filter(|edge| allows(edge.0)).map(|edge| edge.1);
            places.push(next.chain(stay.then_some(state)).map(|target| targets.insert_full(target).0));
        }
        let truths = body(&targets)?;
        Ok(places.iter().map(|places| places.iter().any(|&place| truths[place])).collect())
    }

    /// Where zero or more silent steps lead to `body`.
    fn silently(&self, states: &States, body: &dyn Fn(&States) -> Truths) -> Truths {
        let closure = self.lts.closure(states.iter().copied(), self.budget)?;
        let mut truths = body(&closure)?;
        let place = |state: State| closure.get_index_of(&state).expect("a closure is closed");
        let steps: Vec<_> = closure
            .iter()
            .enumerate()
            .flat_map(|(from, &state)| self.lts.silent(state).map(move |next| (place(next), from)))
            .collect();
        let sources = Rows::gather(closure.len(), steps.iter().copied());
        let mut pending: Vec<usize> = (0..closure.len()).filter(|&place| truths[place]).collect();
        while let Some(place) = pending.pop() {
            pending.extend(sources[place].iter().filter(|&&source| !std::mem::replace(&mut truths[source], true)));
        }
        truths.truncate(states.len());
        Ok(truths)
    }
}
