//! The handles of terms, and what one node of a term is made of.

use super::action::{Action, Symbol};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// A term of some store. Its arguments are older than it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MapId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OperatorId(pub(super) u32);

impl Term {
    pub const NIL: Term = Term(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn at(index: usize) -> Term {
        Term(index as u32)
    }
}

/// The outermost operator of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Op {
    Sum,
    Parallel,
    LeftMerge,
    Restrict(SetId),
    Relabel(MapId),
    Name(NameId),
    Variable(Symbol),
    Apply(OperatorId),
}

impl Op {
    /// Whether it stays in place as its operands move.
    pub fn is_static(self) -> bool {
        matches!(self, Op::Parallel | Op::Restrict(_) | Op::Relabel(_))
    }
}

/// An argument of an operator. Only those of a sum can have a guard, and are then prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arg {
    pub guard: Option<Action>,
    pub term: Term,
}

impl Ord for Arg {
    fn cmp(&self, other: &Arg) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Arg {
    fn partial_cmp(&self, other: &Arg) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Arg {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.key());
    }
}

impl Arg {
    /// The guard and then the term as one number, since every new term sorts and hashes its arguments. No guard is least.
    fn key(self) -> u64 {
        u64::from(self.guard.map_or(0, Action::bits)) << 32 | u64::from(self.term.0)
    }

    pub fn bare(term: Term) -> Arg {
        Arg { guard: None, term }
    }

    pub fn prefix(action: Action, term: Term) -> Arg {
        Arg { guard: Some(action), term }
    }

    pub fn with(self, term: Term) -> Arg {
        Arg { term, ..self }
    }

    pub fn is_silent(self) -> bool {
        self.guard == Some(Action::TAU)
    }
}
