//! The operational rules of CCS, and of operators defined by rules.
//!
//! A successor is put in a standard form that is strongly bisimilar to it, so that recursion
//! through `|`, restriction and relabelling often stays finite.

use crate::term::graph::Rows;
use crate::term::{
    Action, Budget, ChannelSet, Limit, Op, OperatorId, Relabelling, Substitution, Term, TermMap, Terms, deep,
};
use smallvec::SmallVec;

pub(crate) type Move = (Action, Term);

/// The transitions of a closed term.
pub(crate) fn transitions(terms: &mut Terms, budget: &Budget, term: Term) -> Result<Vec<Move>, Limit> {
    Rules::new(terms).moves(terms, budget, term)
}

pub(super) struct Rules {
    known: TermMap<u32>,
    moves: Rows<Move>,
    standard: TermMap<Term>,
    initial_weight: usize,
    work: usize,
}

impl Rules {
    pub fn new(terms: &Terms) -> Rules {
        Rules {
            known: TermMap::default(),
            moves: Rows::default(),
            standard: TermMap::default(),
            initial_weight: terms.weight(),
            work: 0,
        }
    }

    /// About how many components have been visited.
    pub fn work(&self) -> usize {
        self.work
    }

    fn check(&mut self, terms: &Terms, budget: &Budget, work: usize) -> Result<(), Limit> {
        self.work += work;
        budget.tick(work)?;
        budget.nodes(terms.weight() - self.initial_weight + self.moves.item_count() / 8)
    }

    /// The moves of a part of a state, which other states will share: a row of `self.moves`.
    fn shared(&mut self, terms: &mut Terms, budget: &Budget, term: Term) -> Result<usize, Limit> {
        if let Some(row) = self.known.get(term) {
            return Ok(row as usize);
        }
        let moves = deep(|| self.moves(terms, budget, term))?;
        self.moves.push(moves);
        Ok(self.known.insert(term, self.moves.len() as u32 - 1) as usize)
    }

    pub fn moves(&mut self, terms: &mut Terms, budget: &Budget, term: Term) -> Result<Vec<Move>, Limit> {
        let (op, operands) = (terms.op(term), terms.operands(term));
        let mut moves = Vec::new();
        match op {
            Op::Variable(_) => {}
            Op::Name(_) => return terms.body(term).map_or(Ok(moves), |body| deep(|| self.moves(terms, budget, body))),
            Op::Sum => {
                for summand in terms.args(term).to_vec() {
                    match summand.guard {
                        Some(action) => moves.push((action, self.standard(terms, summand.term))),
                        None => moves.extend(self.shared(terms, budget, summand.term).map(|row| &self.moves[row])?),
                    }
                }
            }
            Op::Parallel => moves = self.communicate(terms, budget, &operands, &ChannelSet::default())?,
            Op::Restrict(set) if terms.op(operands[0]) == Op::Parallel => {
                moves = self.communicate(terms, budget, &terms.operands(operands[0]), &terms.set(set).clone())?;
                moves.iter_mut().for_each(|step| step.1 = wrap(terms, op, step.1));
            }
            Op::Restrict(_) | Op::Relabel(_) | Op::LeftMerge => {
                for (action, after) in self.shared(terms, budget, operands[0]).map(|row| self.moves[row].to_vec())? {
                    match op {
                        Op::Restrict(set) if terms.set(set).blocks(action) => {}
                        Op::Relabel(map) => moves.push((terms.map(map).apply(action), wrap(terms, op, after))),
                        Op::LeftMerge => moves.push((action, self.compose(terms, &[after, operands[1]]))),
                        _ => moves.push((action, wrap(terms, op, after))),
                    }
                }
            }
            Op::Apply(id) => moves = self.fire(terms, budget, id, &operands)?,
        }
        moves.sort_unstable();
        moves.dedup();
        self.check(terms, budget, moves.len() + operands.len())?;
        Ok(moves)
    }

    /// The moves of a composition. Those that `blocked` would remove are never built.
    fn communicate(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        components: &[Term],
        blocked: &ChannelSet,
    ) -> Result<Vec<Move>, Limit> {
        let mut ready = Vec::new();
        let mut start = 0;
        for copies in components.chunk_by(|one, next| one == next) {
            // Two copies can do all that more could.
            let row = self.shared(terms, budget, copies[0])?;
            for place in start..start + copies.len().min(2) {
                ready.extend(self.moves[row].iter().map(|&(action, after)| (action, place, after, place == start)));
            }
            start += copies.len();
        }
        ready.sort_unstable();
        let (mut moves, mut next) = (Vec::new(), components.to_vec());
        for &(action, place, after, _) in ready.iter().filter(|offer| offer.3) {
            next[place] = after;
            if !blocked.blocks(action) {
                moves.push((action, self.compose(terms, &next)));
                self.check(terms, budget, next.len())?;
            }
            if action.is_output() {
                let partners = &ready[ready.partition_point(|offer| offer.0 < action.complement())..];
                let partners = &partners[..partners.partition_point(|offer| action.synchronises_with(offer.0))];
                budget.tick(partners.len())?;
                for &(_, other, answer, _) in partners.iter().filter(|offer| offer.1 != place) {
                    next[other] = answer;
                    moves.push((Action::TAU, self.compose(terms, &next)));
                    self.check(terms, budget, next.len())?;
                    next[other] = components[other];
                }
            }
            next[place] = components[place];
        }
        Ok(moves)
    }

    fn fire(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        id: OperatorId,
        operands: &[Term],
    ) -> Result<Vec<Move>, Limit> {
        let mut offers = vec![Vec::new(); operands.len()];
        for (place, &operand) in operands.iter().enumerate() {
            if terms.operator(id).tests(place) {
                offers[place] = self.shared(terms, budget, operand).map(|row| self.moves[row].to_vec())?;
            }
        }
        let mut moves = Vec::new();
        for number in 0..terms.operator(id).rules.len() {
            let processes =
                terms.operator(id).rules[number].sources.iter().copied().zip(operands.iter().copied()).collect();
            let mut partial = vec![(0, Substitution { processes, ..Substitution::default() })];
            while let Some((passed, values)) = partial.pop() {
                self.check(terms, budget, 8)?;
                let rule = &terms.operator(id).rules[number];
                if let Some(test) = rule.tests.get(passed) {
                    for &(action, after) in &offers[test.place] {
                        let mut values = values.clone();
                        values.processes.push((test.result, after));
                        partial.extend(values.bind_action(test.action, action).then_some((passed + 1, values)));
                    }
                } else if rule.admits(&values)
                    && !rule
                        .prohibitions
                        .iter()
                        .any(|premise| offers[premise.place].iter().any(|offer| premise.forbids(offer.0, &values)))
                {
                    let action = values.action(rule.action);
                    let target = terms.substitute(rule.target, &values);
                    moves.push((action, self.standard(terms, target)));
                }
            }
        }
        Ok(moves)
    }

    /// The standard form of a state: components sorted, no `0` among them, and wrappers combined.
    pub fn standard(&mut self, terms: &mut Terms, term: Term) -> Term {
        let op = terms.op(term);
        if !op.is_static() {
            return term;
        }
        self.standard.get(term).unwrap_or_else(|| {
            let inside = deep(|| self.compose(terms, &terms.operands(term)));
            self.standard.insert(term, if op == Op::Parallel { inside } else { wrap(terms, op, inside) })
        })
    }

    fn compose(&mut self, terms: &mut Terms, components: &[Term]) -> Term {
        let mut bag = SmallVec::<[Term; 16]>::new();
        for &component in components {
            let component = self.standard(terms, component);
            if terms.op(component) == Op::Parallel {
                bag.extend(terms.children(component))
            } else {
                bag.push(component)
            }
        }
        bag.retain(|component| *component != Term::NIL);
        bag.sort();
        terms.parallel(&bag)
    }
}

/// One more restriction or relabelling around a standard term, in the form `P \ L [f]`.
fn wrap(terms: &mut Terms, wrapper: Op, term: Term) -> Term {
    if term == Term::NIL {
        return term;
    }
    let is_in_form = match (wrapper, terms.op(term)) {
        (Op::Relabel(map), Op::Restrict(set)) => !terms.map(map).is_identity() && !terms.set(set).is_empty(),
        (_, inner) => !matches!(inner, Op::Restrict(_) | Op::Relabel(_)),
    };
    if is_in_form {
        return terms.apply(wrapper, &[term]);
    }
    let (mut core, mut map, mut hidden) = (term, Relabelling::default(), ChannelSet::default());
    if let Op::Relabel(inner) = terms.op(core) {
        (core, map) = (terms.args(core)[0].term, terms.map(inner).clone());
    }
    if let Op::Restrict(inner) = terms.op(core) {
        (core, hidden) = (terms.args(core)[0].term, terms.set(inner).clone());
    }
    match wrapper {
        Op::Restrict(set) => hidden = hidden.union(&map.preimage(terms.set(set))),
        Op::Relabel(outer) => map = map.then(terms.map(outer)),
        _ => {}
    }
    if !hidden.is_empty() {
        let set = terms.add_set(hidden);
        core = terms.apply(Op::Restrict(set), &[core]);
    }
    if !map.is_identity() {
        let map = terms.add_map(map);
        core = terms.apply(Op::Relabel(map), &[core]);
    }
    core
}
