//! The built-in laws and theories. They are the files of `axioms/`, read by the parser of axiom files.

use super::known::{Known, recognise};
use super::law::{Equation, Law, Statement};
use crate::syntax::axioms::{self, Item, Stated};
use crate::syntax::tree::Ident;
use crate::syntax::{InputError, Source};
use crate::term::{Relation, Relations};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, OnceLock};

/// A theory stands after those that it extends, or uses laws of.
const FILES: [(Relation, &str); 13] = [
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
    (Relation::ReadySimulation, include_str!("../../axioms/ready-simulation.ax")),
    (Relation::Failures, include_str!("../../axioms/failures.ax")),
    (Relation::CompletedTrace, include_str!("../../axioms/completed-trace.ax")),
];

/// Some laws, of which the strong ones are always part.
#[derive(Clone, Debug)]
pub(crate) struct Theory {
    /// The congruence or preorder of which these are the laws. A user's theory has those laws, and may have more.
    pub relation: Relation,
    pub laws: Vec<Law>,
    /// A theory whose equations hold in this one under a prefix.
    pub guards: Option<Relation>,
    /// Set if a user has made the theory.
    pub own: Option<Own>,
}

#[derive(Clone, Debug)]
pub(crate) struct Own {
    /// The equations that the user has stated or named, as against those of a theory that was extended.
    pub laws: Vec<Law>,
    /// Without a file, the laws are added to those of whichever relation is in force.
    pub file: Option<Arc<str>>,
    /// The built-in relations that satisfy all the laws, once that has been worked out.
    pub models: OnceLock<Relations>,
}

#[derive(Default)]
struct Library {
    laws: Vec<Law>,
    by_name: FxHashMap<&'static str, Law>,
    by_statement: FxHashMap<Known, Law>,
    theories: Vec<Arc<Theory>>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::read().unwrap_or_else(|error| panic!("{error}")));

fn built_in_law(index: usize, source: &Source, stated: &Stated) -> Law {
    let Stated { name, about, statement, is_schema } = stated;
    let (name, text) = (name.name.as_str(), source.text[statement.clone()].trim());
    let text = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let equation = OnceLock::new();
    let known = match is_schema {
        true => Known::of_schema(name),
        false => Known::worded(&text).or_else(|| {
            let Equation { terms, sides } = equation.get_or_init(|| Equation::built_in(&text));
            recognise(terms, *sides).map(|recognition| recognition.known)
        }),
    };
    Law::leak(Statement {
        index: Some(index),
        name,
        about: about.clone(),
        text,
        is_schema: *is_schema,
        known,
        equation,
        recognition: OnceLock::new(),
        sound_for: OnceLock::new(),
    })
}

impl Library {
    fn read() -> Result<Library, InputError> {
        let mut library = Library::default();
        let sources = FILES.map(|(relation, text)| Source::new(format!("axioms/{relation}.ax"), text));
        let files = sources.iter().map(axioms::parse).collect::<Result<Vec<_>, _>>()?;
        // A theory may use a law that a later file states.
        for (source, items) in sources.iter().zip(&files) {
            for item in items {
                let Item::Law(stated) = item else { continue };
                let law = built_in_law(library.laws.len(), source, stated);
                library.laws.push(law);
                library.by_name.insert(law.name(), law);
                if let Some(known) = law.known() {
                    library.by_statement.entry(known).or_insert(law);
                }
            }
        }
        for (((relation, _), source), items) in FILES.into_iter().zip(&sources).zip(&files) {
            library.theories.push(Arc::new(library.theory(relation, source, items)?));
        }
        for law in &library.laws {
            let having = library.theories.iter().filter(|theory| theory.laws.contains(law));
            law.0
                .sound_for
                .get_or_init(|| having.fold(Relations::default(), |all, theory| all | theory.relation.and_coarser()));
        }
        Ok(library)
    }

    fn theory(&self, relation: Relation, source: &Source, items: &[Item]) -> Result<Theory, InputError> {
        let missing = |kind: &str, name: &Ident| {
            source.error(name.span(&source.text), format!("there is no {kind} `{}`", name.name))
        };
        let law = |name: &Ident| self.by_name.get(name.name.as_str()).copied().ok_or_else(|| missing("law", name));
        let earlier = |name: &Ident| {
            self.theories
                .iter()
                .find(|theory| theory.relation.name() == name.name.as_str())
                .ok_or_else(|| missing("theory", name))
        };
        let mut theory = Theory { relation, laws: Vec::new(), guards: None, own: None };
        for item in items {
            match item {
                Item::Extends(name) => theory.laws.extend(&earlier(name)?.laws),
                Item::Guards(name) => theory.guards = Some(earlier(name)?.relation),
                Item::Use(names) => theory.laws.extend(names.iter().map(law).collect::<Result<Vec<_>, _>>()?),
                Item::Law(stated) => theory.laws.push(law(&stated.name)?),
            }
        }
        Ok(theory)
    }
}

impl Law {
    /// The built-in laws.
    pub fn all() -> impl Iterator<Item = Law> {
        LIBRARY.laws.iter().copied()
    }

    /// The built-in law with this [`Law::index`].
    pub fn at(index: usize) -> Option<Law> {
        LIBRARY.laws.get(index).copied()
    }

    pub fn named(name: &str) -> Option<Law> {
        LIBRARY.by_name.get(name).copied()
    }

    /// The built-in law that says this.
    pub fn stating(known: Known) -> Option<Law> {
        LIBRARY.by_statement.get(&known).copied()
    }
}

impl Theory {
    /// The built-in theories.
    pub fn all() -> impl Iterator<Item = &'static Theory> {
        LIBRARY.theories.iter().map(Arc::as_ref)
    }

    /// The built-in theory whose laws prove `relation`.
    pub fn of(relation: Relation) -> Option<&'static Arc<Theory>> {
        LIBRARY.theories.iter().find(|theory| Some(theory.relation) == relation.theory())
    }

    /// Its law that says this, or failing that one that has it as an instance.
    pub fn law(&self, known: Known) -> Option<Law> {
        let stating = |known: Known| self.laws.iter().copied().find(|law| law.known() == Some(known));
        stating(known).or_else(|| stating(known.generalisation()?))
    }
}

#[cfg(test)]
mod tests {
    use super::super::known::{EQUATIONS, SCHEMAS};
    use super::*;
    use crate::term::Kind;

    #[test]
    fn every_relation_but_the_semantic_ones_has_a_theory() {
        for relation in Relation::all() {
            assert_eq!(
                Theory::of(relation).is_some(),
                !matches!(relation.kind(), Kind::SemanticPreorder | Kind::SemanticEquivalence),
                "{relation}"
            );
        }
        assert!(Law::all().all(|law| !law.about().is_empty()));
    }

    #[test]
    fn a_law_that_is_known_by_its_wording_is_recognised_alike_when_it_is_read() {
        for law in Law::all().filter(|law| !law.is_schema()) {
            let Equation { terms, sides } = law.equation().unwrap();
            let (read, verbatim) = (recognise(terms, *sides).unwrap(), law.recognition().unwrap());
            assert_eq!((law.known(), verbatim.known), (Some(read.known), read.known), "{law:?}");
            assert_eq!(Known::worded(law.statement()).is_some(), read.known != Known::Choice, "{law:?}");
            // CT is symmetric, so there are two ways to name its variables.
            if read.known != Known::Ct {
                assert_eq!((&verbatim.processes, &verbatim.actions), (&read.processes, &read.actions), "{law:?}");
            }
        }
    }

    /// So a law that is edited in `axioms/` cannot go on captioning code that does something else.
    #[test]
    fn every_statement_that_has_code_is_a_law() {
        for (known, text) in EQUATIONS.into_iter().chain(SCHEMAS) {
            assert!(Law::stating(known).is_some(), "no law says {text}");
        }
        for name in ["A1", "A2", "A3", "A4"] {
            assert_eq!(Law::named(name).unwrap().known(), Some(Known::Choice));
        }
    }
}
