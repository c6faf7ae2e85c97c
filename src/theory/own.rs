//! Laws and theories that a user states.

use super::known::{Known, recognise, renaming};
use super::law::{Equation, Law, Statement};
use super::library::{Own, Theory};
use crate::syntax::axioms::{self, Item, Stated};
use crate::syntax::tree::Ident;
use crate::syntax::{Definitions, InputError, Printer, Reader, Scope, Source, nearest};
use crate::term::{Dictionary, Op, Relation, Symbol, Term, Terms, Translation, same_terms};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

/// Every law that has been stated, by its name and its text.
static INTERNED: LazyLock<Mutex<FxHashMap<String, Vec<Law>>>> = LazyLock::new(Mutex::default);

/// A longer side is cut short where the law is listed.
const SHOWN: usize = 2000;

impl Law {
    /// A law that says `sides` are equal, whether or not they are.
    pub fn assumed(name: Symbol, about: &str, from: &Terms, sides: [Term; 2]) -> Law {
        let mut terms = Terms::default();
        let mut translation = Translation::new(from, &sides, &mut terms, Dictionary::default());
        let equation = Equation { sides: sides.map(|side| translation.term(side)), terms };
        let text = sides.map(|side| Printer::new(from).telling_apart(&sides).abridged(side, SHOWN)).join(" = ");
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        let alike = interned.entry(format!("{name}: {text} {about}")).or_default();
        let is_same = |law: &&Law| {
            let known = law.equation().expect("a user's law is an equation");
            same_terms(&known.terms, &known.sides, &mut equation.terms.clone(), &equation.sides).is_ok()
        };
        if let Some(&law) = alike.iter().find(is_same) {
            return law;
        }
        let recognition = recognise(&equation.terms, equation.sides);
        let twin = recognition.as_ref().and_then(|recognition| Law::stating(recognition.known));
        let sound_for = OnceLock::from(twin.map(Law::sound_for).unwrap_or_default());
        let law = Law::leak(Statement {
            index: None,
            name: name.as_str(),
            about: about.into(),
            text,
            is_schema: false,
            known: recognition.as_ref().map(|recognition| recognition.known),
            equation: equation.into(),
            recognition: recognition.into(),
            sound_for,
        });
        alike.push(law);
        law
    }

    /// Whether the two are one statement, but for their names, those of their variables, and the order of their sides.
    pub fn says_the_same_as(self, other: Law) -> bool {
        if self.known().is_some() || other.known().is_some() {
            return self.known() == other.known();
        }
        let mut terms = Terms::default();
        let (Some(own), Some([left, right])) = (self.sides(&mut terms), other.sides(&mut terms)) else { return false };
        [[left, right], [right, left]]
            .into_iter()
            .any(|sides| own == sides || renaming(&mut terms, own, sides).is_some())
    }
}

impl Theory {
    /// The theory of an axiom file. Its terms may use `definitions`.
    pub fn read(source: &Source, definitions: &Definitions) -> Result<Theory, InputError> {
        let mut theory = Theory::with_laws(&[], Some(source.name.clone()));
        for item in axioms::parse(source)? {
            let at = |name: &Ident, message: String| source.error(name.span(&source.text), message);
            let mut add =
                |name: &Ident, law: Law, is_own: bool| theory.add(law, is_own).map_err(|message| at(name, message));
            match &item {
                Item::Extends(name) => {
                    for &law in &theory_named(source, name)?.laws {
                        add(name, law, false)?;
                    }
                }
                // What holds under a prefix follows from the laws.
                Item::Guards(name) => drop(theory_named(source, name)?),
                Item::Use(names) => {
                    for name in names {
                        add(name, law_named(source, name)?, true)?;
                    }
                }
                Item::Law(Stated { name, is_schema: true, .. }) => {
                    let schema = Law::named(name.name.as_str()).filter(|law| law.is_schema());
                    let unknown =
                        || at(name, format!("the kernel has no schema `{}`", name.name)).with_help("state a `law`");
                    add(name, schema.ok_or_else(unknown)?, false)?;
                }
                Item::Law(stated @ Stated { name, about, .. }) => {
                    let (equation, mut terms) = (stated.equation(source)?, Terms::default());
                    let sides = Reader::new(definitions, &mut terms, &mut Scope::default()).sides(source, &equation)?;
                    add(name, Law::assumed(name.name, about, &terms, sides), true)?;
                }
            }
        }
        Ok(theory)
    }

    /// The strong laws and these, whose names are all different.
    pub fn with_laws(laws: &[Law], file: Option<Arc<str>>) -> Theory {
        let strong = Theory::of(Relation::Strong).expect("a congruence has laws");
        let own = Own { laws: laws.to_vec(), file, models: OnceLock::new() };
        let mut theory = Theory { laws: [&strong.laws, laws].concat(), own: Some(own), ..Theory::clone(strong) };
        theory.settle();
        theory
    }

    /// Adds a law. One that restates another of its name takes that one's place.
    pub fn add(&mut self, law: Law, is_own: bool) -> Result<(), String> {
        let own = self.own.get_or_insert_with(|| Own { laws: Vec::new(), file: None, models: OnceLock::new() });
        match self.laws.iter().position(|other| other.name() == law.name()) {
            Some(place) if !self.laws[place].says_the_same_as(law) => {
                return Err(format!("there is already a law `{}`, which says something else", law.name()));
            }
            Some(place) if self.laws[place].is_strong() || !is_own || own.laws.contains(&self.laws[place]) => {
                return Ok(());
            }
            Some(place) => self.laws[place] = law,
            None => self.laws.push(law),
        }
        own.laws.extend((is_own && !law.is_schema()).then_some(law));
        self.settle();
        Ok(())
    }

    /// The same without one of its own laws.
    pub fn without(&self, law: Law) -> Theory {
        let mut theory = self.clone();
        theory.laws.retain(|&other| other != law);
        if let Some(own) = &mut theory.own {
            own.laws.retain(|&other| other != law);
        }
        theory.settle();
        theory
    }

    /// Finds the built-in theory whose procedure these laws can run: the last one of which they have every equation.
    fn settle(&mut self) {
        let basis = Relation::all().filter(|&relation| self.has_laws_of(relation)).last().and_then(Theory::of);
        let basis = basis.expect("every theory has the strong laws");
        (self.relation, self.guards) = (basis.relation, basis.guards);
        if let Some(own) = &mut self.own {
            own.models = OnceLock::new();
        }
    }

    /// Whether `relation` has a theory of its own, each of whose equations this one has.
    pub fn has_laws_of(&self, relation: Relation) -> bool {
        let equations = |theory: &Theory| {
            let mut wanted = theory.laws.iter().filter(|law| !law.is_schema() && !law.is_strong());
            wanted.all(|law| law.known().is_some_and(|known| self.law(known).is_some()))
        };
        Theory::of(relation).is_some_and(|theory| theory.relation == relation && equations(theory))
    }

    /// The laws that a user has stated, and the inherited ones that are no laws of `relation`.
    pub fn assumed(&self, relation: Relation) -> impl Iterator<Item = Law> {
        let congruence = relation.theory().unwrap_or(relation);
        let is_foreign = move |law: Law| !law.is_schema() && !law.sound_for().contains(congruence);
        self.laws
            .iter()
            .copied()
            .filter(move |&law| self.own.as_ref().is_some_and(|own| own.laws.contains(&law) || is_foreign(law)))
    }

    pub fn is_fair(&self) -> bool {
        self.law(Known::FairAbstraction).is_some()
    }

    /// The operators that the user's laws mention, and so hold under.
    pub fn mentioned(&self, terms: &mut Terms) -> Vec<Op> {
        self.laws.iter().flat_map(|law| law.mentions(terms)).collect()
    }
}

fn theory_named(source: &Source, name: &Ident) -> Result<&'static Arc<Theory>, InputError> {
    let (text, span) = (name.name.as_str(), name.span(&source.text));
    text.parse().ok().and_then(Theory::of).ok_or_else(|| {
        let names: Vec<&str> = Theory::all().map(|theory| theory.relation.name()).collect();
        let error = source.error(span, format!("there is no theory `{text}`"));
        error
            .with_help(format!("the theories are {}", names.join(", ")))
            .suggesting(nearest(text, names.iter().copied()))
    })
}

fn law_named(source: &Source, name: &Ident) -> Result<Law, InputError> {
    let text = name.name.as_str();
    let missing = || source.error(name.span(&source.text), format!("there is no built-in law `{text}`"));
    Law::named(text).ok_or_else(|| missing().suggesting(nearest(text, Law::all().map(|law| -> &str { law.name() }))))
}
