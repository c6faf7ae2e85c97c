//! The statements that some part of taulaw has code for.
//!
//! A law is recognised by what it says: under any name, with any names for its variables, and
//! either way round. Code that needs a law asks for it by one of these values.

use crate::syntax::{Definitions, Reader, Scope, Source};
use crate::term::{Dictionary, Op, Substitution, Symbol, Term, Terms, Traits, Translation};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Known {
    /// Any consequence of A1 to A4. Its two sides are one term.
    Choice,
    P1,
    P2,
    P3,
    Lm1,
    Lm2,
    Lm3,
    Lm4,
    Lm5,
    T1,
    T2,
    T3,
    B,
    T2P,
    T3P,
    Sim,
    Dist,
    Tau,
    Rs,
    F1,
    F2,
    Ct,
    // Each schema is a rule of the kernel.
    Expansion,
    Restriction,
    Relabelling,
    Nesting,
    Scope,
    Wiring,
    Confluence,
    Definition,
    UniqueSolutions,
    FairAbstraction,
    Coinduction,
}

/// Each is worded as in `axioms/`, so that the built-in laws are recognised without being read.
pub(super) const EQUATIONS: [(Known, &str); 21] = [
    (Known::P1, "?x | ?y = ?y | ?x"),
    (Known::P2, "?x | (?y | ?z) = (?x | ?y) | ?z"),
    (Known::P3, "?x | 0 = ?x"),
    (Known::Lm1, "0 ||_ ?y = 0"),
    (Known::Lm2, "?a.?x ||_ ?y = ?a.(?x | ?y)"),
    (Known::Lm3, "(?x + ?y) ||_ ?z = ?x ||_ ?z + ?y ||_ ?z"),
    (Known::Lm4, "?x ||_ 0 = ?x"),
    (Known::Lm5, "(?x ||_ ?y) ||_ ?z = ?x ||_ (?y | ?z)"),
    (Known::T1, "?a.tau.?x = ?a.?x"),
    (Known::T2, "?x + tau.?x = tau.?x"),
    (Known::T3, "?a.(?x + tau.?y) + ?a.?y = ?a.(?x + tau.?y)"),
    (Known::B, "?a.(tau.(?x + ?y) + ?x) = ?a.(?x + ?y)"),
    (Known::T2P, "?a.(?x + tau.?x + ?z) = ?a.(tau.?x + ?z)"),
    (Known::T3P, "?a.(?b.(?x + tau.?y) + ?b.?y + ?z) = ?a.(?b.(?x + tau.?y) + ?z)"),
    (Known::Sim, "?a.(?x + ?y) + ?a.?y = ?a.(?x + ?y)"),
    (Known::Dist, "?a.(?x + ?y) = ?a.?x + ?a.?y"),
    (Known::Tau, "tau.?x = ?x"),
    (Known::Rs, "?a.(?b.?x + ?b.?y + ?z) + ?a.(?b.?x + ?z) = ?a.(?b.?x + ?b.?y + ?z)"),
    (Known::F1, "?a.(?b.?w + ?x) + ?a.(?b.?y + ?z) = ?a.(?b.?w + ?b.?y + ?x) + ?a.(?b.?y + ?z)"),
    (Known::F2, "?a.?x + ?a.(?x + ?y) + ?a.(?y + ?z) = ?a.?x + ?a.(?y + ?z)"),
    (Known::Ct, "?a.(?b.?w + ?x) + ?a.(?c.?y + ?z) = ?a.(?b.?w + ?c.?y + ?x + ?z)"),
];

pub(super) const SCHEMAS: [(Known, &str); 11] = [
    (Known::Expansion, "EXP"),
    (Known::Restriction, "RES"),
    (Known::Relabelling, "REL"),
    (Known::Nesting, "NEST"),
    (Known::Scope, "SCOPE"),
    (Known::Wiring, "WIRE"),
    (Known::Confluence, "CONF"),
    (Known::Definition, "DEF"),
    (Known::UniqueSolutions, "UNIQUE"),
    (Known::FairAbstraction, "KFAR"),
    (Known::Coinduction, "COIND"),
];

/// A law as a known statement.
#[derive(Clone, Debug)]
pub(crate) struct Recognition {
    pub known: Known,
    /// It has the right side of the statement on its left.
    pub is_mirrored: bool,
    /// The law's own names for the statement's variables, in alphabetical order.
    pub processes: Vec<Symbol>,
    pub actions: Vec<Symbol>,
}

impl Known {
    /// A statement that has this one as an instance.
    pub(super) fn generalisation(self) -> Option<Known> {
        (self == Known::T1).then_some(Known::B)
    }

    pub(super) fn worded(text: &str) -> Option<Known> {
        EQUATIONS.iter().find_map(|&(known, own)| (own == text).then_some(known))
    }

    pub(super) fn of_schema(name: &str) -> Option<Known> {
        SCHEMAS.iter().find_map(|&(known, own)| (own == name).then_some(known))
    }
}

impl Recognition {
    /// For a law that has the statement's own sides and variables.
    pub(super) fn verbatim(known: Known, terms: &Terms, sides: [Term; 2]) -> Recognition {
        let variables = terms.variables(&sides);
        let mut processes: Vec<Symbol> = variables.processes.iter().map(|&own| name_of(terms, own)).collect();
        let mut actions: Vec<Symbol> =
            variables.actions.iter().filter_map(|own| Some(terms.channel_symbol(own.channel()?))).collect();
        processes.sort_by_key(|name| name.as_str());
        actions.sort_by_key(|name| name.as_str());
        Recognition { known, is_mirrored: false, processes, actions }
    }
}

/// The sides of an equation whose text is part of taulaw, so that a mistake in it is a bug.
pub(super) fn read_built_in(terms: &mut Terms, text: &str) -> [Term; 2] {
    let source = Source::new("a built-in law", text);
    let sides = Reader::new(&Definitions::default(), terms, &mut Scope::default()).equation(&source, source.all());
    sides.unwrap_or_else(|error| panic!("{error}"))
}

/// The known equations, in one store.
static PATTERNS: LazyLock<(Terms, Vec<[Term; 2]>)> = LazyLock::new(|| {
    let mut terms = Terms::default();
    let patterns = EQUATIONS.map(|(_, text)| read_built_in(&mut terms, text)).into();
    (terms, patterns)
});

/// With more variables of one kind, two laws are the same only if they name them alike.
const MOST_RENAMED: usize = 5;

pub(super) fn recognise(from: &Terms, sides: [Term; 2]) -> Option<Recognition> {
    if sides[0] == sides[1] {
        return Some(Recognition {
            known: Known::Choice,
            is_mirrored: false,
            processes: Vec::new(),
            actions: Vec::new(),
        });
    }
    if sides.iter().any(|&side| from.has(side, Traits::RECURSIVE)) {
        return None;
    }
    let (terms, patterns) = &*PATTERNS;
    let mut terms = terms.clone();
    let mut translation = Translation::new(from, &sides, &mut terms, Dictionary::default());
    let [left, right] = sides.map(|side| translation.term(side));
    for (is_mirrored, sides) in [(false, [left, right]), (true, [right, left])] {
        for (&(known, _), &pattern) in EQUATIONS.iter().zip(patterns) {
            if let Some(Substitution { processes, actions }) = renaming(&mut terms, pattern, sides) {
                return Some(Recognition {
                    known,
                    is_mirrored,
                    processes: processes.iter().map(|&(_, own)| name_of(&terms, own)).collect(),
                    actions: actions.iter().filter_map(|(_, own)| Some(terms.channel_symbol(own.channel()?))).collect(),
                });
            }
        }
    }
    None
}

/// New names for the variables of `pattern`, in alphabetical order, that turn it into `sides`.
pub(super) fn renaming(terms: &mut Terms, pattern: [Term; 2], sides: [Term; 2]) -> Option<Substitution> {
    let outline = |side: Term| (terms.op(side) == Op::Sum, terms.args(side).len());
    if pattern.map(outline) != sides.map(outline) {
        return None;
    }
    let (mut old, new) = (terms.variables(&pattern), terms.variables(&sides));
    let counts = [new.processes.len(), new.actions.len()];
    if [old.processes.len(), old.actions.len()] != counts || counts.iter().any(|&count| count > MOST_RENAMED) {
        return None;
    }
    old.processes.sort_by_key(|&variable| name_of(terms, variable).as_str());
    old.actions.sort_by_key(|&variable| terms.alphabetical(variable));
    for processes in orders(&new.processes) {
        for actions in orders(&new.actions) {
            let renaming = Substitution {
                processes: old.processes.iter().copied().zip(processes.iter().copied()).collect(),
                actions: old.actions.iter().copied().zip(actions).collect(),
            };
            if pattern.map(|side| terms.substitute(side, &renaming)) == sides {
                return Some(renaming);
            }
        }
    }
    None
}

fn name_of(terms: &Terms, variable: Term) -> Symbol {
    let Op::Variable(name) = terms.op(variable) else { unreachable!("it was found as a variable") };
    name
}

/// Every order of a few items.
fn orders<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    let Some((&first, rest)) = items.split_first() else { return vec![Vec::new()] };
    let with_first =
        |order: Vec<T>| (0..=order.len()).map(move |place| [&order[..place], &[first], &order[place..]].concat());
    orders(rest).into_iter().flat_map(with_first).collect()
}
