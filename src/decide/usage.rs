//! Which laws each step of a proof rests on.

use crate::kernel::{Claim, Inference, Proof, Step};
use crate::term::{Op, Relation, Term, Terms};
use crate::theory::{Known, Law};
use indexmap::IndexSet;

/// A set of built-in laws, and of the user's laws, operators and lemmas that one [`Usage`] has numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Laws(u128);

/// Operators and lemmas have the bits from here on. Should there be too many, the last bit stands for the rest.
const FIRST_OTHER: usize = 48;
const LAST_BIT: usize = 127;

impl std::ops::BitOr for Laws {
    type Output = Laws;

    fn bitor(self, other: Laws) -> Laws {
        Laws(self.0 | other.0)
    }
}

impl FromIterator<Law> for Laws {
    fn from_iter<I: IntoIterator<Item = Law>>(laws: I) -> Laws {
        Laws(laws.into_iter().filter_map(Law::index).fold(0, |bits, index| bits | 1 << index))
    }
}

impl Laws {
    pub fn stating(statements: &[Known]) -> Laws {
        statements.iter().filter_map(|&known| Law::stating(known)).collect()
    }

    pub fn without(self, other: Laws) -> Laws {
        Laws(self.0 & !other.0)
    }

    pub fn meets(self, other: Laws) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn has_bit(self, bit: usize) -> bool {
        self.0 >> bit & 1 == 1
    }

    /// Visits only the bits that are set, since a step applies few laws and a proof has many steps.
    fn built_in(self) -> impl Iterator<Item = Law> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let lowest = rest.trailing_zeros() as usize;
            rest ^= 1 << lowest;
            Law::at(lowest)
        })
    }

    /// Whether `theory` has each of the built-in laws everywhere, and not just under a prefix.
    pub fn hold_in(self, theory: Relation) -> bool {
        self.built_in().all(|law| law.sound_for().contains(theory))
    }
}

/// The laws behind each step of one proof.
pub(crate) struct Usage {
    /// Those that the step applies itself.
    pub applied: Vec<Laws>,
    /// Those that the step and its premises apply.
    pub used: Vec<Laws>,
    others: IndexSet<String>,
}

impl Usage {
    pub fn of(terms: &Terms, proof: &Proof) -> Usage {
        let mut others = IndexSet::new();
        let applied = applied(terms, proof, &mut others);
        let mut used = applied.clone();
        for step in 0..used.len() {
            used[step] = proof.premises[step].iter().fold(used[step], |all, fact| all | used[fact.step()]);
        }
        Usage { applied, used, others }
    }

    /// The laws behind the last step.
    pub fn in_all(&self) -> Laws {
        self.used.last().copied().unwrap_or_default()
    }

    pub fn names(&self, laws: Laws) -> Vec<String> {
        let others = (FIRST_OTHER..LAST_BIT).zip(&self.others).filter(|&(bit, _)| laws.has_bit(bit));
        let built_in = laws.built_in().map(|law| law.name().to_string());
        built_in
            .chain(others.map(|(_, name)| name.clone()))
            .chain(laws.has_bit(LAST_BIT).then(|| "others".into()))
            .collect()
    }
}

/// Which of P1, P2, P3 and DEF turn one composition into another.
fn regrouping(terms: &Terms, sides: [Term; 2]) -> Vec<Known> {
    let mut names = Vec::new();
    let [before, after] = sides.map(|side| {
        let (mut components, mut pending) = (Vec::new(), vec![side]);
        while let Some(term) = pending.pop().filter(|_| components.len() < 64) {
            let opened =
                terms.op(term) == Op::Parallel || terms.body(term).is_some_and(|body| terms.op(body) == Op::Parallel);
            names.extend(match term {
                _ if term == side => None,
                Term::NIL => Some(Known::P3),
                _ => opened.then_some(if terms.op(term) == Op::Parallel { Known::P2 } else { Known::Definition }),
            });
            if opened {
                pending.extend(terms.children(term))
            } else {
                components.extend((term != Term::NIL).then_some(term))
            }
        }
        components
    });
    names.extend((before != after || names.is_empty()).then_some(Known::P1));
    names
}

/// For each step, the laws that it applies itself.
fn applied(terms: &Terms, proof: &Proof, others: &mut IndexSet<String>) -> Vec<Laws> {
    let mut other = |name: &str| {
        let number = others.get_index_of(name).unwrap_or_else(|| others.insert_full(name.into()).0);
        Laws(1 << LAST_BIT.min(FIRST_OTHER + number))
    };
    let one = |known: Known| Laws::stating(&[known]);
    let (definition, expansion, nesting, scope) =
        (one(Known::Definition), one(Known::Expansion), one(Known::Nesting), one(Known::Scope));
    let (restriction, relabelling) = (one(Known::Restriction), one(Known::Relabelling));
    let (fair, unique) = (one(Known::FairAbstraction), one(Known::UniqueSolutions));
    // By the number of summands: none, one, or more.
    let left_merge = [one(Known::Lm1), one(Known::Lm2), one(Known::Lm2) | one(Known::Lm3)];
    let operand = |term: Term| terms.args(term).first().map_or(term, |arg| arg.term);
    let own = |&Step { claim: Claim { left, right, .. }, inference }: &Step| match (inference, terms.op(left)) {
        (Inference::Law(law, _), _) if law.is_built_in() => Laws::from_iter([law]),
        (Inference::Law(law, _), _) => other(law.name()),
        (Inference::Lemma(number), _) => other(&proof.citations[number as usize].name),
        (Inference::Unfold, _) => definition,
        (Inference::Expand, Op::Relabel(_)) => relabelling,
        (Inference::Expand, Op::LeftMerge) => left_merge[terms.summands(right).len().min(2)],
        (Inference::Expand, Op::Restrict(_)) if terms.op(operand(left)) != Op::Parallel => restriction,
        (Inference::Expand, _) => expansion,
        (Inference::Tidy | Inference::Regroup, Op::Parallel) => Laws::stating(&regrouping(terms, [left, right])),
        (Inference::Regroup, _) => definition,
        (Inference::Tidy, _) => nesting,
        (Inference::Scope | Inference::Hide, _) => scope,
        (Inference::Wiring, _) => one(Known::Wiring),
        (Inference::Confluent, _) => one(Known::Confluence),
        (Inference::Rules, Op::Apply(id)) => other(terms.operator(id).name.as_str()),
        (Inference::Cases | Inference::Simulation, _) => one(Known::Coinduction),
        (Inference::Fair, _) => fair,
        (Inference::Unique, _) => unique,
        _ => Laws::default(),
    };
    proof.steps.iter().map(own).collect()
}
