//! Facts about terms that look through definitions: reachability, cycles and guardedness.

use super::action::Action;
use super::graph;
use super::map::TermMap;
use super::node::{Op, OperatorId, Term};
use super::store::{Terms, Traits};
use rustc_hash::FxHashSet;

impl Terms {
    /// The arguments of a term, or the body of a name.
    pub fn children(&self, term: Term) -> impl Iterator<Item = Term> + '_ {
        self.args(term).iter().map(|arg| arg.term).chain(self.body(term))
    }

    /// Every term that `roots` mention, through definitions and the rules of operators.
    pub fn reachable(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = TermMap::default();
        let mut found = Vec::new();
        let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            if seen.get(term).is_none() {
                seen.insert(term, ());
                found.push(term);
                let first = pending.len();
                pending.extend(self.children(term));
                if let Op::Apply(id) = self.op(term) {
                    pending.extend(self.operator(id).rules.iter().map(|rule| rule.target));
                }
                pending[first..].reverse();
            }
        }
        found
    }

    pub fn has_recursion(&self, roots: &[Term]) -> bool {
        roots.iter().any(|&root| self.has(root, Traits::RECURSIVE))
    }

    /// Whether some definition refers to itself. An operator defined by rules may run for ever without that.
    pub fn has_cycle(&self, roots: &[Term]) -> bool {
        self.has_recursion(roots) && self.reachable(roots).into_iter().any(|term| self.has(term, Traits::CYCLIC))
    }

    /// The operators defined by rules that `roots` use.
    pub fn operators_in(&self, roots: &[Term]) -> Vec<OperatorId> {
        let mut roots = roots.to_vec();
        roots.retain(|&root| self.has(root, Traits::RECURSIVE));
        let used = self
            .reachable(&roots)
            .into_iter()
            .filter_map(|term| if let Op::Apply(id) = self.op(term) { Some(id) } else { None });
        used.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// Every action that a closed term can ever do, and maybe others. It is read off the text.
    pub fn possible_actions(&self, root: Term) -> FxHashSet<Action> {
        let (mut wrappers, mut core) = (Vec::new(), root);
        while matches!(self.op(core), Op::Name(_) | Op::Restrict(_) | Op::Relabel(_)) {
            wrappers.push(self.op(core));
            core = self.children(core).next().unwrap_or(Term::NIL);
        }
        let (mut actions, mut may_turn_round) = (FxHashSet::default(), false);
        for term in self.reachable(&[core]) {
            actions.extend(self.args(term).iter().filter_map(|arg| arg.guard));
            match self.op(term) {
                Op::Relabel(map) => actions.extend(self.map(map).iter().flat_map(|(_, new)| [new, new.complement()])),
                Op::Apply(id) => {
                    actions.extend(self.operator(id).rules.iter().map(|rule| rule.action));
                    may_turn_round = true;
                }
                _ => {}
            }
        }
        if may_turn_round {
            actions = actions.into_iter().flat_map(|action| [action, action.complement()]).collect();
        }
        let outside = |action: Action| {
            wrappers.iter().rev().try_fold(action, |action, wrapper| match *wrapper {
                Op::Restrict(set) if self.set(set).blocks(action) => None,
                Op::Relabel(map) => Some(self.map(map).apply(action)),
                _ => Some(action),
            })
        };
        actions.into_iter().filter(|action| !action.is_variable()).filter_map(outside).collect()
    }

    /// Brings up to date the traits of the terms made since there were `from`, once their names
    /// have bodies. Older terms must not mention those names.
    pub fn settle(&mut self, from: usize) {
        // A term without a name in it has had its traits since it was made.
        let (mut named, mut nodes) = (Vec::new(), vec![None; self.count() - from]);
        for term in (from..self.count()).map(Term::at).filter(|&term| self.has(term, Traits::NAMED)) {
            nodes[term.index() - from] = Some(named.len() as u32);
            named.push(term);
        }
        let node_of = |term: Term| nodes[term.index().checked_sub(from)?].map(|node| node as usize);
        let groups = graph::components(named.len(), |node| self.children(named[node]).filter_map(node_of)).members;
        for group in groups.iter() {
            let members = group.iter().map(|&node| named[node as usize]);
            let mut traits = Traits::empty();
            for member in members.clone() {
                traits |= self.inherited(self.op(member), self.args(member));
                if let Some(body) = self.body(member) {
                    traits |= self.traits[body.index()] - Traits::CYCLIC;
                }
                if group.len() > 1 || self.body(member) == Some(member) {
                    traits |= Traits::CYCLIC | Traits::RECURSIVE;
                }
            }
            members.for_each(|member| self.traits[member.index()] = traits);
        }
    }

    /// The terms whose first steps determine those of `term`.
    fn unguarded(&self, term: Term) -> impl Iterator<Item = Term> + '_ {
        let op = self.op(term);
        let tested = move |place| match op {
            Op::LeftMerge => place == 0,
            Op::Apply(id) => self.operator(id).tests(place),
            _ => true,
        };
        let args = self.args(term).iter().enumerate();
        let exposed = args.filter(move |(place, arg)| arg.guard.is_none() && tested(*place));
        exposed.map(|(_, arg)| arg.term).chain(self.body(term))
    }

    /// The names on some cycle of definitions that passes no prefix, among terms since `from`.
    pub fn unguarded_cycle(&self, from: usize) -> Option<Vec<Term>> {
        let mut on_path = TermMap::default();
        for name in self.all().skip(from).filter(|&term| self.body(term).is_some()) {
            if on_path.get(name).is_some() {
                continue;
            }
            on_path.insert(name, true);
            let mut path = vec![(name, self.unguarded(name))];
            while let Some((term, rest)) = path.last_mut() {
                let Some(next) = rest.next() else {
                    on_path.insert(*term, false);
                    path.pop();
                    continue;
                };
                match on_path.get(next) {
                    Some(true) => {
                        let cycle = path.iter().map(|&(term, _)| term).skip_while(|&term| term != next);
                        return Some(cycle.filter(|&term| self.body(term).is_some()).collect());
                    }
                    Some(false) => {}
                    None => {
                        on_path.insert(next, true);
                        path.push((next, self.unguarded(next)));
                    }
                }
            }
        }
        None
    }

    /// A recursive name that recurs through a static operator, and so can grow without bound.
    pub fn growing_name(&self, roots: &[Term]) -> Option<Term> {
        if !self.has_recursion(roots) {
            return None;
        }
        let is_static = |term: &Term| !matches!(self.op(*term), Op::Sum | Op::Name(_));
        let mut culprits = self.reachable(roots);
        culprits.retain(|term| self.has(*term, Traits::CYCLIC) && is_static(term));
        let culprit = culprits.iter().find(|term| self.op(**term) == Op::Parallel).or(culprits.first())?;
        let parts: indexmap::IndexSet<Term> = self.reachable(&[*culprit]).into_iter().collect();
        let children = |part: usize| self.children(parts[part]).filter_map(|child| parts.get_index_of(&child));
        let cycle_of = graph::components(parts.len(), children).of;
        (0..parts.len())
            .find(|&part| cycle_of[part] == cycle_of[0] && self.body(parts[part]).is_some())
            .map(|part| parts[part])
    }
}
