//! A proof as a textbook has it: numbered parts, and chains of equalities between whole terms.
//! The printed proof and its script are both written from this.

use crate::decide::usage::{Laws, Usage};
use crate::kernel::{Claim, Proof, Sign};
use crate::term::{Op, Relation, Term, Terms};
use crate::theory::Known;
use indexmap::IndexSet;
use std::borrow::Cow;
use std::collections::BTreeSet;

/// A line may stand for exponentially many steps, where a part of its term is shared.
const MOST_STEPS: usize = 8;

/// Why one line follows from the one before.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Reason {
    pub laws: Laws,
    /// Places in [`Argument::parts`].
    pub cited: BTreeSet<usize>,
    /// The first few steps of the kernel that the line stands for.
    pub steps: Vec<usize>,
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

/// What a lemma is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is used inside a term.
    Aside,
    /// It expands a state of a silent cluster.
    Member,
    /// It is the equation of a state.
    Equation,
    /// It shows that the state's counterpart solves that equation.
    Solution,
}

pub(super) enum Part {
    Lemma(Chain, Role),
    Cluster {
        members: Vec<Term>,
        exits: Term,
        grounds: Reason,
    },
    /// Each pair has a state and its counterpart.
    System {
        pairs: Vec<Claim>,
        grounds: Reason,
    },
}

pub(super) struct Argument<'a> {
    pub terms: Cow<'a, Terms>,
    pub proof: &'a Proof,
    pub usage: Usage,
    /// Each cites only earlier ones.
    pub parts: Vec<Part>,
    pub main: Chain,
}

impl Reason {
    pub fn citing(part: usize) -> Reason {
        Reason { cited: [part].into(), ..Reason::default() }
    }

    pub fn at(self, step: usize) -> Reason {
        Reason { steps: vec![step], ..self }
    }

    pub fn by(laws: Laws) -> Reason {
        Reason { laws, ..Reason::default() }
    }

    /// The prover has code for T2 and T3, where one theory has their forms under a prefix.
    pub fn in_the_laws_of(self, theory: Relation) -> Reason {
        let substitutes = [[Known::T2, Known::T2P], [Known::T3, Known::T3P]]
            .into_iter()
            .filter(|_| theory == Relation::StronglyRootedWeak);
        let substitute = |laws: Laws, pair: [Known; 2]| {
            let [used, own] = pair.map(|known| Laws::stating(&[known]));
            if laws.meets(used) { laws.without(used) | own } else { laws }
        };
        Reason { laws: substitutes.fold(self.laws, substitute), ..self }
    }

    pub fn absorb(&mut self, other: &Reason) {
        self.laws = self.laws | other.laws;
        self.cited.extend(&other.cited);
        self.steps.extend(other.steps.iter().take(MOST_STEPS.saturating_sub(self.steps.len())));
    }
}

impl Chain {
    pub fn last(&self) -> Term {
        self.links.last().map_or(self.first, |link| link.term)
    }

    /// What the chain says of its two ends.
    pub fn sign(&self) -> Sign {
        self.links.iter().map(|link| link.sign).find(|&sign| sign != Sign::Equal).unwrap_or(Sign::Equal)
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        std::iter::once(self.first).chain(self.links.iter().map(|link| link.term))
    }

    pub fn reversed(&self) -> Chain {
        let mut links: Vec<Link> =
            self.terms().zip(&self.links).map(|(term, link)| Link { term, ..link.clone() }).collect();
        links.reverse();
        Chain { first: self.last(), links }
    }
}

impl Part {
    /// Whether an outline states it.
    pub fn is_statement(&self) -> bool {
        !matches!(self, Part::Lemma(_, Role::Aside | Role::Member))
    }

    pub fn terms(&self) -> Vec<Term> {
        match self {
            Part::Lemma(chain, _) => chain.terms().collect(),
            Part::Cluster { members, exits, .. } => members.iter().chain([exits]).copied().collect(),
            Part::System { pairs, .. } => pairs.iter().flat_map(|pair| pair.sides()).collect(),
        }
    }

    pub fn line_count(&self) -> usize {
        match self {
            Part::Lemma(chain, _) => chain.links.len(),
            Part::Cluster { .. } => 2,
            Part::System { pairs, .. } => pairs.len(),
        }
    }
}

impl Argument<'_> {
    /// The two sides, and then every term on a line.
    pub fn all_terms(&self) -> Vec<Term> {
        let parts = self.parts.iter().flat_map(Part::terms);
        [self.main.first, self.main.last()].into_iter().chain(parts).chain(self.main.terms()).collect()
    }

    /// In a recursive proof, the terms that have equations and those that follow a prefix in one, as they appear.
    pub fn states(&self) -> IndexSet<Term> {
        let mut states = IndexSet::new();
        for part in self.parts.iter().filter(|_| self.is_recursive()) {
            match part {
                Part::Lemma(chain, _) => {
                    states.insert(chain.first);
                    let summands = chain.terms().flat_map(|term| self.terms.summands(term));
                    let parts = summands.map(|summand| summand.term);
                    states.extend(parts.filter(|&part| self.terms.op(part) != Op::Sum));
                }
                _ => states.extend(part.terms()),
            }
        }
        states
    }

    pub fn is_recursive(&self) -> bool {
        self.parts.iter().any(|part| !matches!(part, Part::Lemma(..)))
    }

    pub fn line_count(&self) -> usize {
        self.main.links.len() + self.parts.iter().map(Part::line_count).sum::<usize>()
    }
}
