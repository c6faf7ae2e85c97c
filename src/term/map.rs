//! Tables keyed by terms, and by actions.

use super::action::Action;
use super::node::Term;

/// A dense table keyed by terms.
#[derive(Clone, Debug)]
pub(crate) struct TermMap<T>(Vec<Option<T>>);

impl<T> Default for TermMap<T> {
    fn default() -> Self {
        TermMap(Vec::new())
    }
}

impl<T: Copy> TermMap<T> {
    pub fn get(&self, term: Term) -> Option<T> {
        self.0.get(term.index()).copied().flatten()
    }

    pub fn insert(&mut self, term: Term, value: T) -> T {
        if self.0.len() <= term.index() {
            self.0.resize((term.index() + 1).next_multiple_of(64), None);
        }
        self.0[term.index()] = Some(value);
        value
    }
}

/// A dense table keyed by actions. Clearing it costs only as much as filling it did.
#[derive(Clone, Debug)]
pub(crate) struct ActionMap<T> {
    values: Vec<Option<T>>,
    keys: Vec<Action>,
}

impl<T> Default for ActionMap<T> {
    fn default() -> Self {
        ActionMap { values: Vec::new(), keys: Vec::new() }
    }
}

impl<T: Copy> ActionMap<T> {
    pub fn get(&self, action: Action) -> Option<T> {
        self.values.get(action.index()).copied().flatten()
    }

    /// Returns the value that it replaces.
    pub fn insert(&mut self, action: Action, value: T) -> Option<T> {
        if self.values.len() <= action.index() {
            self.values.resize(action.index() + 1, None);
        }
        self.keys.push(action);
        self.values[action.index()].replace(value)
    }

    pub fn clear(&mut self) {
        for action in self.keys.drain(..) {
            self.values[action.index()] = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::action::Channel;
    use super::*;

    #[test]
    fn every_kind_of_action_has_an_entry_of_its_own_until_the_table_is_cleared() {
        let plain = (0..3).map(Channel).flat_map(|channel| [Action::input(channel), Action::variable(channel)]);
        let actions: Vec<Action> = plain.flat_map(|one| [one, one.complement()]).chain([Action::TAU]).collect();
        let mut table = ActionMap::default();
        for (place, &action) in actions.iter().enumerate() {
            assert_eq!(table.insert(action, place), None);
        }
        assert!(actions.iter().enumerate().all(|(place, &action)| table.get(action) == Some(place)));
        table.clear();
        assert!(actions.iter().all(|&action| table.get(action).is_none()));
    }
}
