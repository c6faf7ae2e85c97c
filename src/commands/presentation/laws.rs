//! Which laws each step of a proof rests on.

use crate::kernel::{Claim, Inference, Proof};
use crate::term::{Op, OperatorId, Term, Terms};
use crate::theory::Law;

/// A set of laws, and of operators whose axioms were used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Laws(u128);

/// Operators have the bits from here on. Should there be too many, the later ones go unnamed.
const FIRST_OPERATOR: u32 = 40;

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

    fn of_operator(terms: &Terms, id: OperatorId) -> Laws {
        let place = terms.operator_ids().position(|other| other == id).unwrap_or_default();
        Laws(1u128.checked_shl(FIRST_OPERATOR + place as u32).unwrap_or_default())
    }

    pub fn names(self, terms: &Terms) -> Vec<&'static str> {
        let laws = Law::all().filter(|&law| self.0 & Laws::of(law).0 != 0).map(Law::name);
        let operators = terms.operator_ids().filter(|&id| self.0 & Laws::of_operator(terms, id).0 != 0);
        laws.chain(operators.map(|id| terms.operator(id).name.as_str())).collect()
    }

    /// `by T2, T3`
    pub fn note(self, terms: &Terms) -> String {
        format!("by {}", if self == Laws::default() { "A3".into() } else { self.names(terms).join(", ") })
    }
}

/// Which of P1, P2, P3 and DEF turn one composition into another.
fn regrouping(terms: &Terms, sides: [Term; 2]) -> Vec<&'static str> {
    let mut names = Vec::new();
    let [before, after] = sides.map(|side| {
        let (mut components, mut pending) = (Vec::new(), vec![side]);
        while let Some(term) = pending.pop().filter(|_| components.len() < 64) {
            let opened =
                terms.op(term) == Op::Parallel || terms.body(term).is_some_and(|body| terms.op(body) == Op::Parallel);
            names.extend(match term {
                _ if term == side => None,
                Term::NIL => Some("P3"),
                _ => opened.then_some(if terms.op(term) == Op::Parallel { "P2" } else { "DEF" }),
            });
            if opened {
                pending.extend(terms.children(term))
            } else {
                components.extend((term != Term::NIL).then_some(term))
            }
        }
        components
    });
    names.extend((before != after || names.is_empty()).then_some("P1"));
    names
}

/// For each step, the laws that it applies itself.
pub(super) fn applied(terms: &Terms, proof: &Proof) -> Vec<Laws> {
    let [definition, expansion, restriction, relabelling, nesting, scope, fair, unique] =
        [&["DEF"][..], &["EXP"], &["RES"], &["REL"], &["NEST"], &["SCOPE"], &["KFAR"], &["UNIQUE"]].map(Laws::named);
    let left_merge = [&["LM1"][..], &["LM2"], &["LM2", "LM3"]].map(Laws::named);
    let operand = |term: Term| terms.args(term).first().map_or(term, |arg| arg.term);
    let own = |&(Claim { left, right, .. }, inference): &(Claim, Inference)| match (inference, terms.op(left)) {
        (Inference::Law(law, _), _) => Laws::of(law),
        (Inference::Unfold, _) => definition,
        (Inference::Expand, Op::Relabel(_)) => relabelling,
        (Inference::Expand, Op::LeftMerge) => left_merge[terms.summands(right).len().min(2)],
        (Inference::Expand, Op::Restrict(_)) if terms.op(operand(left)) != Op::Parallel => restriction,
        (Inference::Expand, _) => expansion,
        (Inference::Tidy | Inference::Regroup, Op::Parallel) => Laws::named(&regrouping(terms, [left, right])),
        (Inference::Regroup, _) => definition,
        (Inference::Tidy, _) => nesting,
        (Inference::Scope, _) => scope,
        (Inference::Rules, Op::Apply(id)) => Laws::of_operator(terms, id),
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
