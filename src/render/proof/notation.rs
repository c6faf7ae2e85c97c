//! The abbreviations of a printed proof: the frames of networks, and labels for what is long.

use super::chain::Argument;
use crate::kernel::Inference;
use crate::syntax::{INVENTED, Printer};
use crate::term::{Arg, Op, Term, Terms, Traits, deep};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// A state whose text is longer gets a label, and so does a component in a frame.
const LONGEST_STATE: usize = 36;
const LONGEST_COMPONENT: usize = 20;
/// Any term with more operators than this gets a label, so that the text is as small as the proof.
const LARGEST_TERM: usize = 300;
/// A frame is worth a name if so many terms have it.
const FEWEST_USES: usize = 3;

/// What has to be said before a term can be read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// The static operators of a network, with variables for its components.
    Frame(Term),
    Label(Term),
    /// A name that the prover has made up.
    Invented(Term),
}

impl Meaning {
    /// The name, and what it stands for.
    pub fn written(self, printer: &Printer) -> (String, String) {
        match self {
            Meaning::Frame(frame) => (printer.term(frame), printer.frame(frame)),
            Meaning::Label(term) | Meaning::Invented(term) => (printer.term(term), printer.meaning(term)),
        }
    }
}

#[derive(Default)]
pub(super) struct Abbreviations {
    labels: IndexMap<Term, String>,
    components: IndexSet<Term>,
    /// The frame and the components of a term.
    framed: FxHashMap<Term, (Term, Vec<Term>)>,
    frames: FxHashMap<Term, (String, Vec<Term>)>,
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
    has_named_the_locals: bool,
    /// All that the proof mentions.
    roots: Vec<Term>,
}

/// `term` with a variable for each component, which is added to `components`.
fn frame_of(terms: &mut Terms, term: Term, components: &mut Vec<Term>) -> Term {
    if !terms.op(term).is_static() {
        components.push(term);
        return terms.variable(format!("#{}", components.len()).into());
    }
    let operands: Vec<Term> =
        terms.operands(term).into_iter().map(|operand| deep(|| frame_of(terms, operand, components))).collect();
    terms.apply(terms.op(term), &operands)
}

impl Abbreviations {
    pub fn none(argument: &Argument) -> Abbreviations {
        Abbreviations { roots: argument.all_terms(), ..Abbreviations::default() }
    }

    /// `is_taken` says whether a name has a meaning outside the proof.
    pub fn of(argument: &mut Argument, is_taken: &dyn Fn(&str) -> bool) -> Abbreviations {
        let (roots, states) = (argument.all_terms(), argument.states());
        let terms = argument.terms.to_mut();
        let spellings = terms.names().filter_map(|name| terms.spelling(name)).map(|name| name.to_string());
        let mut own = Abbreviations { taken: spellings.collect(), roots, ..Abbreviations::default() };
        let parts = terms.reachable(&own.roots);
        // A simulation is printed before the argument, under the prover's own names.
        let keeps_names = argument.proof.steps.iter().any(|step| step.inference == Inference::Simulation);
        for (name, spelling) in parts.iter().filter_map(|&name| Some((name, terms.spelling(name)?.as_str()))) {
            match spelling.starts_with(INVENTED) {
                true if keeps_names && !is_taken(spelling) => _ = own.labels.insert(name, spelling.into()),
                true => _ = own.label(name, "M", is_taken),
                false => {}
            }
        }
        if !states.is_empty() {
            own.find_frames(terms, &parts, &states, is_taken);
            let (mut printer, homes) = (own.printer(terms), homes(terms, &parts));
            let components: IndexSet<Term> = states
                .iter()
                .filter_map(|state| own.framed.get(state))
                .flat_map(|(_, parts)| parts.iter().copied())
                .collect();
            for component in components.iter().copied().filter(|&part| terms.body(part).is_none()) {
                if printer.within(component, LONGEST_COMPONENT).is_none() {
                    printer.label(
                        component,
                        own.label(component, homes.get(&component).copied().unwrap_or("P"), is_taken),
                    );
                }
            }
            own.components = components;
            let is_long = |state: Term| terms.body(state).is_none() && printer.within(state, LONGEST_STATE).is_none();
            // If one state of a frame has a label, all have.
            let long_frames: FxHashSet<Term> = states
                .iter()
                .filter(|&&state| is_long(state))
                .filter_map(|state| Some(own.framed.get(state)?.0))
                .collect();
            for &state in &states {
                match own.framed.get(&state) {
                    Some((frame, _)) if long_frames.contains(frame) => _ = own.label(state, "S", is_taken),
                    None if is_long(state) => {
                        _ = own.label(state, if terms.op(state) == Op::Sum { "C" } else { "S" }, is_taken)
                    }
                    _ => {}
                }
            }
        }
        let (mut sizes, mut parts) = (FxHashMap::<Term, usize>::default(), parts);
        parts.sort_unstable();
        let used: FxHashSet<Term> = parts.iter().flat_map(|&part| terms.operands(part)).collect();
        for part in parts {
            let size = 1 + terms.args(part).iter().map(|arg| sizes[&arg.term]).sum::<usize>();
            if size > LARGEST_TERM && used.contains(&part) {
                own.label(part, "X", is_taken);
            }
            sizes.insert(part, if own.labels.contains_key(&part) { 1 } else { size });
        }
        own
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    /// Has the names that are spelt alike defined, since only their definitions say which is which.
    pub fn define_namesakes(&mut self, terms: &Terms) {
        let (printer, mut alike) = (Printer::new(terms).telling_apart(&self.roots), IndexMap::<_, Vec<Term>>::new());
        for name in terms.reachable(&self.roots) {
            terms.spelling(name).into_iter().for_each(|spelling| alike.entry(spelling).or_default().push(name));
        }
        for name in alike.into_values().filter(|names| names.len() > 1).flatten() {
            self.labels.entry(name).or_insert_with(|| printer.term(name));
        }
    }

    /// Gives the names that a `where` binds spellings under which they can be defined beside all others.
    pub fn name_the_locals(
        &mut self,
        terms: &Terms,
        is_defined: &dyn Fn(Term) -> bool,
        is_taken: &dyn Fn(&str) -> bool,
    ) {
        let (mut names, mut kept) = (terms.reachable(&self.roots), FxHashSet::default());
        names.sort_unstable();
        for (name, spelling) in names.into_iter().filter_map(|name| Some((name, terms.spelling(name)?.as_str()))) {
            if is_defined(name) || self.labels.contains_key(&name) {
                continue;
            }
            if !is_taken(spelling) && !spelling.contains('(') && kept.insert(spelling) {
                self.labels.insert(name, spelling.into());
            } else {
                self.label(name, spelling.split('(').next().unwrap_or("X"), is_taken);
            }
        }
        self.has_named_the_locals = true;
    }

    fn find_frames(
        &mut self,
        terms: &mut Terms,
        parts: &[Term],
        states: &IndexSet<Term>,
        is_taken: &dyn Fn(&str) -> bool,
    ) {
        let mut users = IndexMap::<Term, Vec<(Term, Vec<Term>)>>::new();
        let is_inner: FxHashSet<Term> =
            parts.iter().filter(|&&part| terms.op(part).is_static()).flat_map(|&part| terms.operands(part)).collect();
        let networks: Vec<Term> = parts
            .iter()
            .copied()
            .filter(|part| terms.op(*part).is_static() && (states.contains(part) || !is_inner.contains(part)))
            .collect();
        for network in networks {
            let mut components = Vec::new();
            let frame = frame_of(terms, network, &mut components);
            users.entry(frame).or_default().push((network, components));
        }
        // A frame is called after a name that stands for one of its terms.
        let mut called = FxHashMap::<Term, &str>::default();
        for &root in &self.roots[..2] {
            let body = std::iter::successors(Some(root), |&name| terms.body(name)).last().unwrap_or(root);
            let spelling = terms.spelling(root).map(|name| name.as_str()).filter(|name| !name.contains('('));
            let same_top =
                users.keys().filter(|&&frame| terms.op(frame) == terms.op(body) && terms.op(body).is_static());
            let most_used = same_top.max_by_key(|&frame| users[frame].len());
            called.extend(most_used.copied().zip(spelling).filter(|(frame, _)| !called.contains_key(frame)));
        }
        users.retain(|&frame, users| {
            users.len() >= FEWEST_USES && users[0].1.len() > 1 && terms.op(frame) != Op::Parallel
        });
        for (frame, users) in users {
            let own = called.get(&frame).filter(|&&name| {
                self.frames.values().all(|(other, _)| other != name) && !is_taken(&format!("{name}("))
            });
            let name = own.map_or_else(|| self.fresh("Net", is_taken), |name| name.to_string());
            let variables: Vec<Term> =
                (1..=users[0].1.len()).map(|number| terms.variable(format!("#{number}").into())).collect();
            self.frames.insert(frame, (name, variables));
            self.framed.extend(users.into_iter().map(|(network, components)| (network, (frame, components))));
        }
    }

    fn fresh(&mut self, stem: &str, is_taken: &dyn Fn(&str) -> bool) -> String {
        let (count, joint) = (
            self.counts.entry(stem.into()).or_default(),
            if stem.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" },
        );
        loop {
            *count += 1;
            let name = format!("{stem}{joint}{count}");
            if !is_taken(&name) && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn label(&mut self, term: Term, stem: &str, is_taken: &dyn Fn(&str) -> bool) -> String {
        if !self.labels.contains_key(&term) {
            let label = self.fresh(stem, is_taken);
            self.labels.insert(term, label);
        }
        self.labels[&term].clone()
    }

    pub fn printer<'a>(&self, terms: &'a Terms) -> Printer<'a> {
        let mut printer = Printer::new(terms).telling_apart(if self.has_named_the_locals { &[] } else { &self.roots });
        for (&network, (frame, components)) in &self.framed {
            printer.call(network, self.frames[frame].0.clone(), components.clone());
        }
        for (frame, (name, variables)) in &self.frames {
            for (number, &variable) in variables.iter().enumerate() {
                printer.label(
                    variable,
                    ["P", "Q", "R", "S"]
                        .get(number)
                        .filter(|_| variables.len() <= 4)
                        .map_or(format!("P{}", number + 1), |&name| name.into()),
                );
            }
            printer.call(*frame, name.clone(), variables.clone());
        }
        self.labels.iter().for_each(|(&term, label)| printer.label(term, label.clone()));
        printer
    }

    /// Frames, components, states and sums, each by number, and yet none before one that it needs.
    pub fn in_order(&self, terms: &Terms, mut meanings: IndexSet<Meaning>) -> Vec<Meaning> {
        let key = |meaning: &Meaning| match *meaning {
            Meaning::Frame(_) => (0, 0),
            Meaning::Label(term) | Meaning::Invented(term) => {
                let kind = if self.components.contains(&term) { 1 } else { 2 + usize::from(terms.op(term) == Op::Sum) };
                (kind, self.labels.get_index_of(&term).unwrap_or(0))
            }
        };
        meanings.sort_by_cached_key(key);
        let (mut ordered, mut seen) = (IndexSet::new(), FxHashSet::default());
        for &meaning in &meanings {
            match meaning {
                Meaning::Frame(_) => _ = ordered.insert(meaning),
                Meaning::Label(term) | Meaning::Invented(term) => self.needs(terms, term, &mut ordered, &mut seen),
            }
        }
        ordered.into_iter().filter(|meaning| meanings.contains(meaning)).collect()
    }

    /// Adds what `term` needs to `known`, each meaning after those that it needs. Invented names may need each other.
    pub fn needs(&self, terms: &Terms, term: Term, known: &mut IndexSet<Meaning>, seen: &mut FxHashSet<Term>) {
        if !seen.insert(term) {
            return;
        }
        let is_invented = self.labels.contains_key(&term) && terms.body(term).is_some();
        let parts: Vec<Term> = match self.framed.get(&term) {
            Some((frame, components)) => {
                known.insert(Meaning::Frame(*frame));
                components.clone()
            }
            None if is_invented => {
                known.insert(Meaning::Invented(term));
                terms.children(term).collect()
            }
            None => terms.args_in_order(term, false).iter().map(|arg: &Arg| arg.term).collect(),
        };
        parts.into_iter().for_each(|part| deep(|| self.needs(terms, part, known, seen)));
        if self.labels.contains_key(&term) && !is_invented {
            known.insert(Meaning::Label(term));
        }
    }
}

/// For each part of a sequential definition, the name that it is in.
fn homes(terms: &Terms, parts: &[Term]) -> FxHashMap<Term, &'static str> {
    let mut homes = FxHashMap::default();
    for (body, name) in parts
        .iter()
        .filter_map(|&name| terms.body(name).zip(terms.spelling(name)))
        .filter(|&(body, _)| !terms.has(body, Traits::COMPOSITE))
    {
        let (stem, mut pending) = (name.as_str().split(['(', '#']).next().unwrap_or("P"), vec![body]);
        while let Some(part) = pending.pop() {
            homes.entry(part).or_insert_with(|| {
                pending.extend(terms.operands(part));
                stem
            });
        }
    }
    homes
}
