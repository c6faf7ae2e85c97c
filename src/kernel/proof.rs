//! What a proof is: numbered claims, each drawn from earlier ones by one rule.

use crate::term::graph::Rows;
use crate::term::{Substitution, Term};
use crate::theory::Law;

/// The two signs beside `=` abbreviate equations, and save writing their terms out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    Equal,
    /// `P ≈ Q` is `τ.P = τ.Q`.
    Silently,
    /// `P ≤ Q` is `P + Q = Q`.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Claim {
    pub left: Term,
    pub sign: Sign,
    pub right: Term,
}

/// An earlier step, read forwards or backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fact(std::num::NonZeroU32);

/// An index into [`Proof::substitutions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Values(pub u32);

/// The rules. Each is explained where it is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inference {
    Law(Law, Values),
    Instance(Values),
    Chain,
    Silent,
    Sum,
    Prefix,
    Congruence,
    Unfold,
    Expand,
    Tidy,
    Regroup,
    Scope,
    Rules,
    Fair,
    Unique,
    Also,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    pub steps: Vec<(Claim, Inference)>,
    pub premises: Rows<Fact>,
    pub substitutions: Vec<Substitution>,
}

impl Claim {
    pub fn new(left: Term, sign: Sign, right: Term) -> Claim {
        Claim { left, sign, right }
    }

    pub fn equal(left: Term, right: Term) -> Claim {
        Claim::new(left, Sign::Equal, right)
    }

    pub fn reversed(self) -> Claim {
        Claim::new(self.right, self.sign, self.left)
    }
}

impl Fact {
    pub fn new(step: usize, reversed: bool) -> Fact {
        Fact(std::num::NonZeroU32::MIN.saturating_add(2 * step as u32 + u32::from(reversed)))
    }

    pub fn step(self) -> usize {
        (self.0.get() as usize - 1) / 2
    }

    pub fn is_reversed(self) -> bool {
        self.0.get().is_multiple_of(2)
    }

    pub fn reversed(self) -> Fact {
        Fact::new(self.step(), !self.is_reversed())
    }
}

impl Proof {
    pub fn push(&mut self, claim: Claim, inference: Inference, premises: impl IntoIterator<Item = Fact>) -> Fact {
        self.steps.push((claim, inference));
        self.premises.push(premises);
        Fact::new(self.steps.len() - 1, false)
    }

    pub fn store(&mut self, substitution: Substitution) -> Values {
        self.substitutions.push(substitution);
        Values(self.substitutions.len() as u32 - 1)
    }

    pub fn claim(&self, fact: Fact) -> Claim {
        let claim = self.steps[fact.step()].0;
        if fact.is_reversed() { claim.reversed() } else { claim }
    }
}
