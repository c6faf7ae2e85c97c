//! The laws of each relation, read from `axioms/`, and the operators under which they may be used.

use crate::syntax::{Definitions, Reader, Scope, Source};
use crate::term::{Kind, Op, Relation, Relations, Term, Terms};
use std::sync::LazyLock;

/// A theory stands after those that it extends.
const FILES: [(Relation, &str); 10] = [
    (Relation::Strong, include_str!("../../axioms/strong.ax")),
    (Relation::ObsCongruence, include_str!("../../axioms/obs-congruence.ax")),
    (Relation::RootedBranching, include_str!("../../axioms/rooted-branching.ax")),
    (Relation::RootedEta, include_str!("../../axioms/rooted-eta.ax")),
    (Relation::RootedDelay, include_str!("../../axioms/rooted-delay.ax")),
    (Relation::StronglyRootedWeak, include_str!("../../axioms/strongly-rooted-weak.ax")),
    (Relation::Simulation, include_str!("../../axioms/simulation.ax")),
    (Relation::Trace, include_str!("../../axioms/trace.ax")),
    (Relation::WeakSimulation, include_str!("../../axioms/weak-simulation.ax")),
    (Relation::WeakTrace, include_str!("../../axioms/weak-trace.ax")),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Law(u8);

struct Entry {
    name: &'static str,
    about: &'static str,
    statement: String,
    is_schema: bool,
    sound_for: Relations,
}

/// The laws of one congruence or preorder.
pub(crate) struct Theory {
    pub relation: Relation,
    pub laws: Vec<Law>,
    /// A theory whose equations hold in this one under a prefix.
    pub guards: Option<Relation>,
}

struct Library {
    entries: Vec<Entry>,
    theories: Vec<Theory>,
}

/// The statements of a file, each as its comment, its first word and the rest.
fn statements(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    text.split(";\n").filter_map(|statement| {
        let (mut rest, mut about) = (statement.trim_start(), "");
        while let Some((comment, after)) = rest.strip_prefix('*').and_then(|line| line.split_once('\n')) {
            (about, rest) = (comment.trim(), after.trim_start());
        }
        rest.split_once(' ').map(|(word, rest)| (about, word, rest))
    })
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let mut entries = Vec::new();
    for (about, word, rest) in FILES.iter().flat_map(|file| statements(file.1)) {
        if let ("law" | "schema", Some((name, statement))) = (word, rest.split_once(':')) {
            let statement = statement.split_whitespace().collect::<Vec<_>>().join(" ");
            entries.push(Entry {
                name,
                about,
                statement,
                is_schema: word == "schema",
                sound_for: Relations::default(),
            });
        }
    }
    let mut theories: Vec<Theory> = Vec::new();
    for (relation, text) in FILES {
        let mut theory = Theory { relation, laws: Vec::new(), guards: None };
        let law =
            |name: &str| Law(entries.iter().position(|entry| entry.name == name.trim()).expect("a stated law") as u8);
        for (_, word, rest) in statements(text) {
            match word {
                "extends" => theory
                    .laws
                    .extend(theories.iter().filter(|base| base.relation.name() == rest).flat_map(|base| &base.laws)),
                "guards" => theory.guards = rest.parse().ok(),
                "use" => theory.laws.extend(rest.split(',').map(law)),
                _ => theory.laws.extend(rest.split(':').next().map(law)),
            }
        }
        for law in &theory.laws {
            let entry = &mut entries[law.index()];
            entry.sound_for = entry.sound_for | relation.and_coarser();
        }
        theories.push(theory);
    }
    Library { entries, theories }
});

impl Law {
    pub fn all() -> impl Iterator<Item = Law> {
        (0..LIBRARY.entries.len() as u8).map(Law)
    }

    pub fn named(name: &str) -> Option<Law> {
        Law::all().find(|law| law.name() == name)
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    fn entry(self) -> &'static Entry {
        &LIBRARY.entries[self.index()]
    }

    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn about(self) -> &'static str {
        self.entry().about
    }

    pub fn statement(self) -> &'static str {
        &self.entry().statement
    }

    /// The relations whose theories have this law, and all coarser ones.
    pub fn sound_for(self) -> Relations {
        self.entry().sound_for
    }

    /// The two sides as terms. A schema has none.
    pub fn sides(self, terms: &mut Terms) -> Option<[Term; 2]> {
        let source = (!self.entry().is_schema).then(|| Source::new(self.name(), self.statement()))?;
        Reader::new(&Definitions::default(), terms, &mut Scope::for_a_batch()).equation(&source, source.all()).ok()
    }
}

impl Theory {
    pub fn all() -> impl Iterator<Item = &'static Theory> {
        LIBRARY.theories.iter()
    }

    /// The theory whose laws prove `relation`.
    pub fn of(relation: Relation) -> Option<&'static Theory> {
        Theory::all().find(|theory| Some(theory.relation) == relation.theory())
    }

    pub fn law(&self, name: &str) -> Option<Law> {
        self.laws.iter().copied().find(|law| law.name() == name)
    }
}

/// Where `α.P = α.Q` holds, given where `P ≈ Q` does.
pub(crate) fn under_a_prefix(holds_in: Relations) -> Relations {
    let guarding = Theory::all().filter(|theory| theory.guards.is_some_and(|inner| holds_in.contains(inner)));
    guarding.fold(holds_in, |all, theory| all | theory.relation.and_coarser())
}

/// Whether `op` is known to take arguments that are equal in `theory` to equal results.
pub(crate) fn respects(terms: &Terms, op: Op, theory: Relation) -> bool {
    match (op, theory.kind()) {
        (_, Kind::Unrooted(_) | Kind::SemanticPreorder) => false,
        // `tau.a ||_ b` can do `b` before `a`, and `a ||_ b` cannot.
        (Op::LeftMerge, _) => !Relation::WeakSimulation.implies(theory),
        (Op::Apply(id), _) => theory == Relation::Strong || crate::sos::guarantees(terms, id).contains(theory),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_theory_loads_and_every_law_parses() {
        for relation in Relation::all() {
            assert_eq!(Theory::of(relation).is_some(), relation.kind() != Kind::SemanticPreorder, "{relation}");
        }
        for law in Law::all() {
            assert_eq!(law.sides(&mut Terms::default()).is_none(), law.entry().is_schema, "{}", law.name());
            assert!(!law.about().is_empty(), "{}", law.name());
        }
    }

    #[test]
    fn the_first_four_laws_hold_by_construction() {
        for name in ["A1", "A2", "A3", "A4"] {
            let [left, right] = Law::named(name).unwrap().sides(&mut Terms::default()).unwrap();
            assert_eq!(left, right);
        }
    }
}
