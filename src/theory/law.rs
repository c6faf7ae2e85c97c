//! A law: a name, an equation, and what is known about it.

use super::known::{Known, Recognition, read_built_in, recognise};
use crate::term::{Dictionary, Op, Relation, Relations, Term, Terms, Translation};
use std::sync::OnceLock;

/// Laws are interned, as symbols are, so that a proof step can hold one by value.
#[derive(Clone, Copy)]
pub(crate) struct Law(pub(super) &'static Statement);

pub(super) struct Statement {
    /// Its place among the built-in laws. A user's law has none.
    pub index: Option<usize>,
    pub name: &'static str,
    pub about: String,
    pub text: String,
    pub is_schema: bool,
    pub known: Option<Known>,
    /// A built-in law is read from `text` when it is first needed, since a small question needs few.
    pub equation: OnceLock<Equation>,
    pub recognition: OnceLock<Option<Recognition>>,
    pub sound_for: OnceLock<Relations>,
}

/// Two sides, in a store of their own.
pub(super) struct Equation {
    pub terms: Terms,
    pub sides: [Term; 2],
}

impl Equation {
    pub fn built_in(text: &str) -> Equation {
        let mut terms = Terms::default();
        let sides = read_built_in(&mut terms, text);
        Equation { terms, sides }
    }

    /// The sides in another store. A name or an operator is that store's own if it is defined alike there, and else a copy.
    pub fn sides_in(&self, terms: &mut Terms) -> [Term; 2] {
        let mut translate = |dictionary: fn(&Equation, &Terms) -> Dictionary| {
            let dictionary = dictionary(self, terms);
            let mut translation = Translation::new(&self.terms, &self.sides, terms, dictionary);
            translation.differs.is_none().then(|| self.sides.map(|side| translation.term(side)))
        };
        translate(|equation, terms| equation.namesakes(terms, Age::Oldest))
            .or_else(|| translate(|equation, terms| equation.namesakes(terms, Age::Newest)))
            .or_else(|| translate(|_, _| Dictionary::default()))
            .expect("a copy is faithful")
    }

    fn namesakes(&self, terms: &Terms, age: Age) -> Dictionary {
        let mut dictionary = Dictionary::default();
        for name in self.terms.names() {
            let alike = terms.names().filter(|&other| terms.spelling(other) == self.terms.spelling(name));
            dictionary.names.extend(age.pick(alike).map(|other| (name, other)));
        }
        for id in self.terms.operator_ids() {
            let alike =
                terms.operator_ids().filter(|&other| terms.operator(other).name == self.terms.operator(id).name);
            dictionary.operators.extend(age.pick(alike).map(|other| (id, other)));
        }
        dictionary
    }
}

#[derive(Clone, Copy)]
enum Age {
    Oldest,
    Newest,
}

impl Age {
    fn pick<T>(self, mut items: impl Iterator<Item = T>) -> Option<T> {
        match self {
            Age::Oldest => items.next(),
            Age::Newest => items.last(),
        }
    }
}

impl Law {
    pub(super) fn leak(statement: Statement) -> Law {
        Law(Box::leak(Box::new(statement)))
    }

    /// Its place among the built-in laws, if it is one.
    pub fn index(self) -> Option<usize> {
        self.0.index
    }

    pub fn is_built_in(self) -> bool {
        self.0.index.is_some()
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn about(self) -> &'static str {
        &self.0.about
    }

    pub fn statement(self) -> &'static str {
        &self.0.text
    }

    /// A schema has none.
    pub(super) fn equation(self) -> Option<&'static Equation> {
        (!self.is_schema()).then(|| self.0.equation.get_or_init(|| Equation::built_in(&self.0.text)))
    }

    /// How the variables of an equation correspond to those of its known statement.
    pub fn recognition(self) -> Option<&'static Recognition> {
        let recognised = || {
            let Equation { terms, sides } = self.equation()?;
            let verbatim = Known::worded(self.statement()).map(|known| Recognition::verbatim(known, terms, *sides));
            verbatim.or_else(|| recognise(terms, *sides))
        };
        self.0.recognition.get_or_init(recognised).as_ref()
    }

    pub fn known(self) -> Option<Known> {
        self.0.known
    }

    /// Whether it says this, or is B and so has T1 as an instance.
    pub fn gives(self, known: Known) -> bool {
        self.known().is_some_and(|own| own == known || Some(own) == known.generalisation())
    }

    /// The relations whose theories have its statement, and all coarser ones.
    pub fn sound_for(self) -> Relations {
        self.0.sound_for.get().copied().unwrap_or_default()
    }

    /// Whether every theory has it.
    pub fn is_strong(self) -> bool {
        self.is_built_in() && self.sound_for().contains(Relation::Strong)
    }

    pub fn is_schema(self) -> bool {
        self.0.is_schema
    }

    /// The two sides as terms. A schema has none.
    pub fn sides(self, terms: &mut Terms) -> Option<[Term; 2]> {
        Some(self.equation()?.sides_in(terms))
    }

    /// For a user's law, the operators in its text beside prefix and `+`.
    pub fn mentions(self, terms: &mut Terms) -> Vec<Op> {
        let mut pending =
            if self.is_built_in() { Vec::new() } else { self.sides(terms).into_iter().flatten().collect() };
        let (mut seen, mut operators) = (rustc_hash::FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                let op = terms.op(term);
                operators.extend((!matches!(op, Op::Sum | Op::Variable(_))).then_some(op));
                pending.extend(terms.operands(term));
            }
        }
        operators
    }
}

impl PartialEq for Law {
    fn eq(&self, other: &Law) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Law {}

impl std::hash::Hash for Law {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl std::fmt::Debug for Law {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name())
    }
}
