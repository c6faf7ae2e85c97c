//! Flattens a proof into chains of equalities between whole terms, as a textbook has them.

use super::laws::{Laws, used};
use crate::kernel::{Claim, Fact, Inference, Proof, Sign};
use crate::term::{Arg, Op, Term, Terms, deep};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// Why one line follows from the one before.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Reason {
    pub laws: Laws,
    /// Places in [`Flattener::lemmas`] and [`Flattener::systems`].
    pub lemmas: Vec<usize>,
    pub systems: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub sign: Sign,
    pub term: Term,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub first: Term,
    pub links: Vec<Link>,
}

impl Reason {
    fn absorb(&mut self, other: &Reason) {
        self.laws = self.laws | other.laws;
        for (own, more) in [(&mut self.lemmas, &other.lemmas), (&mut self.systems, &other.systems)] {
            own.extend(more);
            own.sort_unstable();
            own.dedup();
        }
    }

    fn cites(&self) -> bool {
        !self.lemmas.is_empty() || !self.systems.is_empty()
    }
}

impl Chain {
    pub fn last(&self) -> Term {
        self.links.last().map_or(self.first, |link| link.term)
    }

    fn reversed(&self) -> Chain {
        let starts = std::iter::once(self.first).chain(self.links.iter().map(|link| link.term));
        let mut links: Vec<Link> = starts.zip(&self.links).map(|(term, link)| Link { term, ..link.clone() }).collect();
        links.reverse();
        Chain { first: self.last(), links }
    }

    /// Adds a link. A return to an earlier term drops the detour.
    fn push(&mut self, link: Link) {
        if link.term == self.first {
            self.links.clear();
        } else if let Some(earlier) = self.links.iter().position(|earlier| earlier.term == link.term) {
            self.links.truncate(earlier + 1);
        } else {
            self.links.push(link);
        }
    }
}

/// How far a proof is opened up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    /// Every step inside a term is shown in place.
    Inline,
    /// A run of more than two steps inside a term becomes a lemma.
    Lemmas,
    /// What happens inside a term is one line.
    Outline,
}

pub(super) struct Flattener<'a> {
    pub terms: std::borrow::Cow<'a, Terms>,
    pub proof: &'a Proof,
    pub used: Vec<Laws>,
    pub lemmas: Vec<Chain>,
    /// The `unique` steps that chains cite.
    pub systems: IndexSet<usize>,
    detail: Detail,
    longest: usize,
    inner: FxHashMap<usize, Chain>,
    sorted: FxHashMap<Term, Term>,
}

impl<'a> Flattener<'a> {
    /// No chain may have more than `longest` links.
    pub fn new(terms: &'a Terms, proof: &'a Proof, detail: Detail, longest: usize) -> Flattener<'a> {
        let (lemmas, systems, inner, sorted) = Default::default();
        Flattener {
            terms: std::borrow::Cow::Borrowed(terms),
            proof,
            used: used(terms, proof),
            lemmas,
            systems,
            detail,
            longest,
            inner,
            sorted,
        }
    }

    /// `None` if the chain is too long.
    pub fn chain(&mut self, fact: Fact) -> Option<Chain> {
        let chain = deep(|| self.forwards(fact.step())).filter(|chain| chain.links.len() <= self.longest)?;
        Some(if fact.is_reversed() { chain.reversed() } else { chain })
    }

    fn forwards(&mut self, step: usize) -> Option<Chain> {
        let proof = self.proof;
        let ((claim, inference), premises) = (proof.steps[step], &proof.premises[step]);
        let mut chain = Chain { first: claim.left, links: Vec::new() };
        match inference {
            Inference::Chain => {
                let includes = |term| Link { sign: Sign::Below, term, reason: Reason::default() };
                for &premise in premises {
                    let part = self.chain(premise)?;
                    std::iter::once(includes(part.first)).chain(part.links).for_each(|link| chain.push(link));
                }
                chain.push(includes(claim.right));
                return Some(if self.detail == Detail::Outline { chain } else { self.without_detours(chain) });
            }
            Inference::Prefix | Inference::Sum | Inference::Congruence if self.detail != Detail::Outline => {
                let inside = self.inside(claim, inference, premises)?;
                if inside.last() == claim.right {
                    return Some(inside);
                }
            }
            _ => {}
        }
        let mut reason = Reason { laws: self.used[step], ..Reason::default() };
        let source = if inference == Inference::Also { premises[0].step() } else { step };
        if proof.steps[source].1 == Inference::Unique {
            reason = Reason { systems: vec![self.systems.insert_full(source).0], ..Reason::default() };
        }
        chain.push(Link { sign: claim.sign, term: claim.right, reason });
        Some(chain)
    }

    /// Two terms that differ only in the order of components are joined by P1, not by expanding both.
    fn without_detours(&mut self, chain: Chain) -> Chain {
        let (mut short, mut passed) = (Chain { first: chain.first, links: Vec::new() }, vec![self.sorted(chain.first)]);
        for mut link in chain.links {
            let sorted = self.sorted(link.term);
            if let Some(earlier) = passed.iter().position(|&term| term == sorted) {
                short.links.truncate(earlier);
                passed.truncate(earlier + 1);
                link = Link {
                    sign: Sign::Equal,
                    reason: Reason { laws: Laws::named(&["P1"]), ..Reason::default() },
                    ..link
                };
            }
            passed.push(sorted);
            short.links.push(link);
        }
        short
    }

    fn sorted(&mut self, term: Term) -> Term {
        if let Some(&known) = self.sorted.get(&term) {
            return known;
        }
        let (op, mut args) = (self.terms.op(term), self.terms.args(term).to_vec());
        args.iter_mut().for_each(|arg| arg.term = deep(|| self.sorted(arg.term)));
        if op == Op::Parallel && args.iter().all(|arg| self.terms.op(arg.term) != op) {
            args.sort_unstable();
        }
        let sorted = if args == self.terms.args(term) { term } else { self.terms.to_mut().build(op, &args) };
        *self.sorted.entry(term).or_insert(sorted)
    }

    /// The chain for a part of a term, which may be one link that cites a lemma.
    fn part(&mut self, fact: Fact) -> Option<Chain> {
        let step = fact.step();
        if !self.inner.contains_key(&step) {
            let mut chain = self.chain(Fact::new(step, false))?;
            if self.detail == Detail::Lemmas && chain.links.len() > 2 {
                let reason = Reason { lemmas: vec![self.lemmas.len()], ..Reason::default() };
                let link = Link { sign: self.proof.steps[step].0.sign, term: chain.last(), reason };
                self.lemmas.push(chain.clone());
                chain.links = vec![link];
            }
            self.inner.insert(step, chain);
        }
        Some(if fact.is_reversed() { self.inner[&step].reversed() } else { self.inner[&step].clone() })
    }

    /// Rewrites the arguments of a term side by side, taking together the steps that have one reason.
    fn inside(&mut self, claim: Claim, inference: Inference, premises: &[Fact]) -> Option<Chain> {
        let op = if inference == Inference::Congruence { self.terms.op(claim.left) } else { Op::Sum };
        let mut args: Vec<Arg> = self.terms.args_in_order(claim.left, op == Op::Sum);
        let equations = premises.iter().filter(|&&fact| self.proof.claim(fact).sign != Sign::Below);
        let about: FxHashMap<Term, Fact> = equations.map(|&fact| (self.proof.claim(fact).left, fact)).collect();
        let mut queues = Vec::new();
        for arg in &args {
            let fact = about.get(&arg.term).filter(|_| arg.guard.is_some() == (inference == Inference::Prefix));
            let links = if let Some(&fact) = fact { self.part(fact)?.links } else { Vec::new() };
            queues.push(links.into_iter().peekable());
        }
        let mut chain = Chain { first: claim.left, links: Vec::new() };
        while let Some(mut reason) = queues.iter_mut().find_map(|queue| Some(queue.peek()?.reason.clone())) {
            let (laws, cites, mut sign) = (reason.laws, reason.cites(), Sign::Equal);
            for (arg, queue) in args.iter_mut().zip(&mut queues) {
                if let Some(link) = queue.next_if(|link| link.reason.laws == laws && link.reason.cites() == cites) {
                    arg.term = link.term;
                    reason.absorb(&link.reason);
                    if arg.guard.is_none() && link.sign != Sign::Equal {
                        sign = link.sign;
                    }
                }
            }
            chain.push(Link { sign, term: self.terms.to_mut().build_in_order(op, &args), reason });
        }
        Some(chain)
    }
}
