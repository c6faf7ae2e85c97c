//! Replacing variables.

use super::{Action, Arg, Op, Term, Terms, Traits, deep};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// Values for process variables and action variables. Others stay as they are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Substitution {
    pub processes: SmallVec<[(Term, Term); 2]>,
    pub actions: SmallVec<[(Action, Action); 1]>,
}

impl Substitution {
    pub fn process(&self, variable: Term) -> Option<Term> {
        self.processes.iter().find(|pair| pair.0 == variable).map(|pair| pair.1)
    }

    pub fn action(&self, action: Action) -> Action {
        let value = self.actions.iter().find(|pair| pair.0 == action.plain());
        value.map_or(action, |pair| pair.1.complement_if(action.is_output()))
    }

    /// Matches `pattern` against `action`, and binds it if it is a new variable.
    pub fn bind_action(&mut self, pattern: Action, action: Action) -> bool {
        if !pattern.is_variable() || self.actions.iter().any(|pair| pair.0 == pattern.plain()) {
            return self.action(pattern) == action;
        }
        self.actions.push((pattern.plain(), action.complement_if(pattern.is_output())));
        true
    }
}

/// Small terms are cheaper to walk again than to remember.
const UNREMEMBERED_VISITS: usize = 16;

struct Walk<'a> {
    values: &'a Substitution,
    done: FxHashMap<Term, Term>,
    visits: usize,
    copied_a_name: bool,
}

impl Terms {
    /// A definition that has variables is copied under a new name.
    pub fn substitute(&mut self, term: Term, values: &Substitution) -> Term {
        let from = self.count();
        let mut walk = Walk { values, done: FxHashMap::default(), visits: 0, copied_a_name: false };
        let result = self.substitute_in(term, &mut walk);
        if walk.copied_a_name {
            self.settle(from);
        }
        result
    }

    fn substitute_in(&mut self, term: Term, walk: &mut Walk) -> Term {
        if !self.has(term, Traits::OPEN) {
            return term;
        }
        if let Op::Variable(_) = self.op(term) {
            return walk.values.process(term).unwrap_or(term);
        }
        if let Some(&known) = walk.done.get(&term) {
            return known;
        }
        if let (Some(spelling), Some(body)) = (self.spelling(term), self.body(term)) {
            let copy = self.declare(spelling);
            walk.done.insert(term, copy);
            walk.copied_a_name = true;
            let body = deep(|| self.substitute_in(body, walk));
            self.define(copy, body);
            return copy;
        }
        let mut args = SmallVec::<[Arg; 4]>::from_slice(self.args(term));
        for arg in &mut args {
            arg.guard = arg.guard.map(|action| walk.values.action(action));
            arg.term = deep(|| self.substitute_in(arg.term, walk));
        }
        let result = self.build(self.op(term), &args);
        walk.visits += 1;
        if walk.visits > UNREMEMBERED_VISITS {
            walk.done.insert(term, result);
        }
        result
    }

    /// The parts of `roots` that hold a variable, in order of appearance.
    pub fn open_parts(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = IndexSet::<Term, FxBuildHasher>::default();
        let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            if self.has(term, Traits::OPEN) && found.insert(term) {
                let first = pending.len();
                pending.extend(self.children(term));
                pending[first..].reverse();
            }
        }
        found.into_iter().collect()
    }

    /// The process variables and the action variables of `roots`, in order of appearance.
    pub fn variables(&self, roots: &[Term]) -> (Vec<Term>, Vec<Action>) {
        let mut parts = self.open_parts(roots);
        let guards = parts.iter().flat_map(|&part| self.args(part)).filter_map(|arg| arg.guard);
        let actions: IndexSet<Action, FxBuildHasher> =
            guards.filter(|action| action.is_variable()).map(Action::plain).collect();
        parts.retain(|&part| matches!(self.op(part), Op::Variable(_)));
        (parts, actions.into_iter().collect())
    }
}
