//! Tidy terms: components sorted and `0` dropped, and nested restrictions and relabellings combined.

use crate::term::{Op, Term, TermMap, Terms, deep};
use smallvec::SmallVec;

#[derive(Default)]
pub(in crate::prover) struct Tidier {
    /// Terms are built just as they are asked for.
    literal: bool,
    tidied: TermMap<Term>,
}

impl Tidier {
    pub(super) fn literal() -> Tidier {
        Tidier { literal: true, ..Tidier::default() }
    }

    pub(super) fn is_literal(&self) -> bool {
        self.literal
    }

    pub fn tidy(&mut self, terms: &mut Terms, term: Term) -> Term {
        let op = terms.op(term);
        if self.literal || !op.is_static() {
            return term;
        }
        if let Some(known) = self.tidied.get(term) {
            return known;
        }
        let operands = terms.operands(term);
        let tidy = deep(|| match op {
            Op::Parallel => self.parallel(terms, &operands),
            _ => {
                let body = self.tidy(terms, operands[0]);
                self.wrap(terms, op, body)
            }
        });
        self.tidied.insert(term, tidy)
    }

    pub fn parallel(&mut self, terms: &mut Terms, components: &[Term]) -> Term {
        if self.literal {
            return terms.parallel(components);
        }
        // A step changes few components, so most lists need only sorting.
        let is_plain = |&part: &Term| part != Term::NIL && !terms.op(part).is_static();
        let plain = components.iter().take_while(|part| is_plain(part)).count();
        let mut flat = SmallVec::<[Term; 16]>::from_slice(&components[..plain]);
        for &component in &components[plain..] {
            match self.tidy(terms, component) {
                Term::NIL => {}
                nested if terms.op(nested) == Op::Parallel => flat.extend(terms.children(nested)),
                single => flat.push(single),
            }
        }
        // Stable sorting is linear on a list that is nearly sorted.
        flat.sort();
        terms.parallel(&flat)
    }

    /// Puts a tidy term under a restriction or a relabelling, leaving at most `P \ L [f]`.
    pub fn wrap(&mut self, terms: &mut Terms, wrapper: Op, body: Term) -> Term {
        let inside = terms.args(body).first().map_or(body, |arg| arg.term);
        match (wrapper, terms.op(body)) {
            _ if self.literal => terms.apply(wrapper, &[body]),
            _ if body == Term::NIL => body,
            (Op::Restrict(set), _) if terms.set(set).is_empty() => body,
            (Op::Relabel(map), _) if terms.map(map).is_identity() => body,
            (Op::Restrict(outer), Op::Restrict(inner)) => {
                let set = terms.add_set(terms.set(inner).union(terms.set(outer)));
                self.wrap(terms, Op::Restrict(set), inside)
            }
            (Op::Relabel(outer), Op::Relabel(inner)) => {
                let map = terms.add_map(terms.map(inner).then(terms.map(outer)));
                self.wrap(terms, Op::Relabel(map), inside)
            }
            (Op::Restrict(set), Op::Relabel(map)) => {
                let set = terms.add_set(terms.map(map).preimage(terms.set(set)));
                let restricted = self.wrap(terms, Op::Restrict(set), inside);
                self.wrap(terms, Op::Relabel(map), restricted)
            }
            _ => terms.apply(wrapper, &[body]),
        }
    }
}
