//! Which laws each step of a proof rests on.

use crate::kernel::{Claim, Inference, Proof};
use crate::term::{Op, Term, Terms};
use crate::theory::Law;

/// A set of laws, and whether the axioms of some operator are among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Laws(u64);

const OPERATOR_AXIOMS: u64 = 1 << 63;

impl std::ops::BitOr for Laws {
    type Output = Laws;

    fn bitor(self, other: Laws) -> Laws {
        Laws(self.0 | other.0)
    }
}

impl Laws {
    fn of(law: Law) -> Laws {
        Laws(1 << law.index())
    }

    pub fn named(names: &[&str]) -> Laws {
        names.iter().filter_map(|name| Law::named(name)).map(Laws::of).fold(Laws::default(), |all, one| all | one)
    }

    pub fn without(self, other: Laws) -> Laws {
        Laws(self.0 & !other.0)
    }

    pub fn names(self) -> Vec<&'static str> {
        let laws = Law::all().filter(|&law| self.0 & Laws::of(law).0 != 0).map(Law::name);
        laws.chain((self.0 & OPERATOR_AXIOMS != 0).then_some("the operator's axioms")).collect()
    }

    /// `by T2, T3`
    pub fn note(self) -> String {
        format!("by {}", if self == Laws::default() { "A3".into() } else { self.names().join(", ") })
    }
}

/// For each step, the laws that it applies itself.
pub(super) fn applied(terms: &Terms, proof: &Proof) -> Vec<Laws> {
    let [definition, expansion, restriction, relabelling, monoid, nesting, scope, fair, unique] = [
        &["DEF"][..],
        &["EXP"],
        &["RES"],
        &["REL"],
        &["P1", "P2", "P3"],
        &["NEST"],
        &["SCOPE"],
        &["KFAR"],
        &["UNIQUE"],
    ]
    .map(Laws::named);
    let left_merge = [&["LM1"][..], &["LM2"], &["LM2", "LM3"]].map(Laws::named);
    let operand = |term: Term| terms.args(term).first().map_or(term, |arg| arg.term);
    let own = |&(Claim { left, right, .. }, inference): &(Claim, Inference)| match (inference, terms.op(left)) {
        (Inference::Law(law, _), _) => Laws::of(law),
        (Inference::Unfold, _) => definition,
        (Inference::Expand, Op::Relabel(_)) => relabelling,
        (Inference::Expand, Op::LeftMerge) => left_merge[terms.summands(right).len().min(2)],
        (Inference::Expand, Op::Restrict(_)) if terms.op(operand(left)) != Op::Parallel => restriction,
        (Inference::Expand, _) => expansion,
        (Inference::Tidy | Inference::Regroup, Op::Parallel) => monoid,
        (Inference::Regroup, _) => definition,
        (Inference::Tidy, _) => nesting,
        (Inference::Scope, _) => scope,
        (Inference::Rules, _) => Laws(OPERATOR_AXIOMS),
        (Inference::Fair, _) => fair,
        (Inference::Unique, _) => unique,
        _ => Laws::default(),
    };
    proof.steps.iter().map(own).collect()
}

/// For each step, the laws that it and its premises apply.
pub(crate) fn used(terms: &Terms, proof: &Proof) -> Vec<Laws> {
    let mut used = applied(terms, proof);
    for step in 0..used.len() {
        used[step] = proof.premises[step].iter().fold(used[step], |all, fact| all | used[fact.step()]);
    }
    used
}
