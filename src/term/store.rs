//! Hash-consed terms.
//!
//! A sum is a sorted set of summands, so A1 to A4 hold by construction: `0` is the empty sum and
//! a prefix is a sum of one. `|` keeps its written order and associates to the left.

use super::action::{Action, Channel, ChannelSet, Relabelling, Symbol};
use super::node::{Arg, MapId, NameId, Op, OperatorId, SetId, Term};
use super::operator::Operator;
use hashbrown::HashTable;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;

bitflags::bitflags! {
    /// What a term contains, definitions included.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Traits: u8 {
        /// A process variable or an action variable.
        const OPEN = 1;
        /// Recursion, or an operator defined by rules, which may run for ever too.
        const RECURSIVE = 2;
        /// An operator other than prefix and choice.
        const COMPOSITE = 4;
        /// This very term lies on a cycle of definitions. Not inherited.
        const CYCLIC = 8;
        /// A process name.
        const NAMED = 16;
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    start: u32,
    len: u32,
}

#[derive(Clone, Copy, Debug)]
struct Hashed {
    hash: u32,
    term: Term,
}

impl Hashed {
    /// `0` is nobody's parent, and so can mark a free slot.
    const FREE: Hashed = Hashed { hash: 0, term: Term::NIL };
}

#[derive(Clone, Copy, Debug)]
struct Definition {
    name: Term,
    spelling: Symbol,
    body: Option<Term>,
}

/// A store of terms, with the definitions and operators that they mention.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    args: Vec<Arg>,
    pub(super) traits: Vec<Traits>,
    /// For each term, the first terms to have it as their newest argument, with their hashes.
    /// Most look-ups end here, next to memory that is in use, and spare `index` a cache miss.
    first_parents: Vec<[Hashed; 2]>,
    index: HashTable<Hashed>,
    /// Each with its text, since asking the symbol table takes a lock.
    channels: IndexMap<Symbol, &'static str, FxBuildHasher>,
    /// The channels that are spelt with values, such as `c(1)`, by their names without.
    families: FxHashMap<&'static str, Vec<Channel>>,
    sets: IndexSet<ChannelSet, FxBuildHasher>,
    maps: IndexSet<Relabelling, FxBuildHasher>,
    definitions: Vec<Definition>,
    operators: Vec<Operator>,
    /// The order in which a user wrote a sum. It has no bearing on meaning.
    written: FxHashMap<Term, Box<[Arg]>>,
    /// What a user calls a set. It has none either.
    pub set_names: FxHashMap<SetId, Symbol>,
    /// Names that mean something to the user, and so are no labels for a printed proof.
    pub other_names: Vec<Symbol>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Terms {
            nodes: Vec::with_capacity(64),
            args: Vec::with_capacity(256),
            traits: Vec::with_capacity(64),
            first_parents: Vec::with_capacity(64),
            index: HashTable::with_capacity(64),
            channels: Default::default(),
            families: Default::default(),
            sets: Default::default(),
            maps: Default::default(),
            definitions: Vec::new(),
            operators: Vec::new(),
            written: Default::default(),
            set_names: Default::default(),
            other_names: Vec::new(),
        };
        terms.intern(Op::Sum, &[]);
        terms
    }
}

/// Building terms.
impl Terms {
    fn intern(&mut self, op: Op, args: &[Arg]) -> Term {
        // Mixed again, since sums that differ only in an action leave some bits of the first hash alike.
        let hash = (FxBuildHasher.hash_one((op, args)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x1_0000_0001);
        let same = |entry: &Hashed| entry.hash == hash && self.op(entry.term) == op && self.args(entry.term) == args;
        let new = Hashed { hash, term: Term::at(self.nodes.len()) };
        let newest = args.iter().map(|arg| arg.term.index()).max();
        let slot = newest.and_then(|newest| {
            let slot = self.first_parents[newest].iter().position(|entry| entry.term == Term::NIL || same(entry))?;
            Some((newest, slot))
        });
        match slot {
            Some((newest, slot)) => match &mut self.first_parents[newest][slot] {
                free @ Hashed { term: Term::NIL, .. } => *free = new,
                known => return known.term,
            },
            None => match self.index.find(spread(hash), same) {
                Some(known) => return known.term,
                None => _ = self.index.insert_unique(spread(hash), new, |entry| spread(entry.hash)),
            },
        }
        self.push(op, args)
    }

    fn push(&mut self, op: Op, args: &[Arg]) -> Term {
        let term = Term::at(self.nodes.len());
        self.nodes.push(Node { op, start: self.args.len() as u32, len: args.len() as u32 });
        self.args.extend_from_slice(args);
        if op != Op::Sum {
            // Lets `summands` lend any term as a sum of one.
            self.args.push(Arg::bare(term));
        }
        self.traits.push(self.inherited(op, args));
        self.first_parents.push([Hashed::FREE; 2]);
        term
    }

    pub(super) fn inherited(&self, op: Op, args: &[Arg]) -> Traits {
        let mut traits = match op {
            Op::Sum => Traits::empty(),
            Op::Name(_) => Traits::NAMED,
            Op::Variable(_) => Traits::OPEN,
            Op::Apply(_) => Traits::COMPOSITE | Traits::RECURSIVE,
            _ => Traits::COMPOSITE,
        };
        for arg in args {
            traits |= self.traits[arg.term.index()];
            if arg.guard.is_some_and(Action::is_variable) {
                traits |= Traits::OPEN;
            }
        }
        traits - Traits::CYCLIC
    }

    pub fn sum(&mut self, summands: impl IntoIterator<Item = Arg>) -> Term {
        let mut flat = SmallVec::<[Arg; 16]>::new();
        for summand in summands {
            match summand.guard {
                Some(_) => flat.push(summand),
                None => flat.extend_from_slice(self.summands(summand.term)),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [Arg { guard: None, term }] => term,
            _ => self.intern(Op::Sum, &flat),
        }
    }

    pub fn prefix(&mut self, action: Action, term: Term) -> Term {
        self.intern(Op::Sum, &[Arg::prefix(action, term)])
    }

    pub fn choice(&mut self, left: Term, right: Term) -> Term {
        self.sum([Arg::bare(left), Arg::bare(right)])
    }

    pub fn parallel(&mut self, components: &[Term]) -> Term {
        let (first, rest) = match components {
            [] => return Term::NIL,
            [only] => return *only,
            [first, rest @ ..] => (*first, rest),
        };
        let mut args = SmallVec::<[Arg; 16]>::new();
        match self.op(first) {
            Op::Parallel => args.extend_from_slice(self.args(first)),
            _ => args.push(Arg::bare(first)),
        }
        args.extend(rest.iter().copied().map(Arg::bare));
        self.intern(Op::Parallel, &args)
    }

    /// Any operator, applied to terms without guards.
    pub fn apply(&mut self, op: Op, operands: &[Term]) -> Term {
        let args = operands.iter().copied().map(Arg::bare);
        match op {
            Op::Sum => self.sum(args),
            Op::Parallel => self.parallel(operands),
            Op::Name(id) => self.definitions[id.0 as usize].name,
            _ => self.intern(op, &args.collect::<SmallVec<[Arg; 4]>>()),
        }
    }

    pub fn build(&mut self, op: Op, args: &[Arg]) -> Term {
        match (op, args) {
            (Op::Sum, &[Arg { guard: Some(action), term }]) => self.prefix(action, term),
            (Op::Sum, _) => self.sum(args.iter().copied()),
            _ => self.apply(op, &args.iter().map(|arg| arg.term).collect::<SmallVec<[Term; 8]>>()),
        }
    }

    /// `f(0, …, 0)`, which stands for the operator where a term is wanted.
    pub fn on_nothing(&mut self, id: OperatorId) -> Term {
        self.apply(Op::Apply(id), &vec![Term::NIL; self.operator(id).arity])
    }

    pub fn variable(&mut self, name: Symbol) -> Term {
        self.intern(Op::Variable(name), &[])
    }

    /// A new process name, distinct from any other that is spelt alike.
    pub fn declare(&mut self, spelling: Symbol) -> Term {
        self.definitions.push(Definition { name: Term::at(self.count()), spelling, body: None });
        self.push(Op::Name(NameId(self.definitions.len() as u32 - 1)), &[])
    }

    /// Gives a declared name its body, once. Call [`Terms::settle`] after the last of a group.
    pub fn define(&mut self, name: Term, body: Term) -> bool {
        let Op::Name(id) = self.op(name) else { return false };
        let slot = &mut self.definitions[id.0 as usize].body;
        slot.is_none() && slot.replace(body).is_none()
    }

    /// Withdraws a definition that turned out to be bad input.
    pub fn undefine(&mut self, name: Term) {
        if let Op::Name(id) = self.op(name) {
            self.definitions[id.0 as usize].body = None;
        }
    }

    pub fn channel(&mut self, name: Symbol) -> Channel {
        let entry = self.channels.entry(name);
        let channel = Channel(entry.index() as u32);
        entry.or_insert_with(|| {
            let text = name.as_str();
            if let Some((stem, _)) = text.split_once('(').filter(|&(_, values)| values != "*)") {
                self.families.entry(stem).or_default().push(channel);
            }
            text
        });
        channel
    }

    /// A channel that no term mentions yet, named after `stem`.
    pub fn fresh_channel(&mut self, stem: &str) -> Channel {
        let known = self.channels.len();
        self.channel_named_after(stem, |channel| channel.0 as usize >= known)
    }

    /// The first of `stem`, `stem1`, `stem2` and so on that `is_free`.
    pub fn channel_named_after(&mut self, stem: &str, mut is_free: impl FnMut(Channel) -> bool) -> Channel {
        let names = std::iter::once(stem.to_string()).chain((1..).map(|number| format!("{stem}{number}")));
        names.map(|name| self.channel(name.into())).find(|&channel| is_free(channel)).expect("the supply is endless")
    }

    pub fn add_set(&mut self, set: ChannelSet) -> SetId {
        SetId(self.sets.insert_full(set).0 as u32)
    }

    pub fn add_map(&mut self, map: Relabelling) -> MapId {
        MapId(self.maps.insert_full(map).0 as u32)
    }

    pub fn add_operator(&mut self, operator: Operator) -> OperatorId {
        self.operators.push(operator);
        OperatorId(self.operators.len() as u32 - 1)
    }

    pub fn operator_mut(&mut self, id: OperatorId) -> &mut Operator {
        &mut self.operators[id.0 as usize]
    }

    /// Like [`Terms::build`], and a sum will be shown in the order given.
    pub fn build_in_order(&mut self, op: Op, args: &[Arg]) -> Term {
        let term = self.build(op, args);
        if op == Op::Sum && self.op(term) == Op::Sum && self.args(term).len() > 1 {
            let mut order = IndexSet::<Arg, FxBuildHasher>::default();
            for arg in args {
                match arg.guard {
                    Some(_) => order.extend([*arg]),
                    None => order.extend(self.args_in_order(arg.term, true)),
                }
            }
            self.written.insert(term, order.into_iter().collect());
        }
        term
    }
}

/// Reading terms.
impl Terms {
    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    pub fn args(&self, term: Term) -> &[Arg] {
        let node = self.nodes[term.index()];
        &self.args[node.start as usize..][..node.len as usize]
    }

    /// The arguments without their guards.
    pub fn operands(&self, term: Term) -> SmallVec<[Term; 8]> {
        self.args(term).iter().map(|arg| arg.term).collect()
    }

    /// The summands of a sum, or else the term itself.
    pub fn summands(&self, term: Term) -> &[Arg] {
        let node = self.nodes[term.index()];
        match node.op {
            Op::Sum => self.args(term),
            _ => &self.args[(node.start + node.len) as usize..][..1],
        }
    }

    pub(super) fn written_order(&self, sum: Term) -> Option<&[Arg]> {
        self.written.get(&sum).map(|order| &**order)
    }

    /// The arguments (or the summands) as the user wrote them, or else alphabetically, τ last.
    pub fn args_in_order(&self, term: Term, as_summands: bool) -> Vec<Arg> {
        if self.op(term) != Op::Sum {
            return if as_summands { self.summands(term) } else { self.args(term) }.to_vec();
        }
        if let Some(order) = self.written_order(term) {
            return order.to_vec();
        }
        let mut order = self.args(term).to_vec();
        if order.len() > 1 {
            order.sort_by_cached_key(|arg| arg.guard.map(|action| self.alphabetical(action)));
        }
        order
    }

    /// A key that orders actions by their text alone.
    pub fn alphabetical(&self, action: Action) -> (bool, bool, &'static str, bool) {
        let text = action.channel().map_or("", |channel| self.channel_name(channel));
        (action.is_tau(), action.is_variable(), text, action.is_output())
    }

    /// Whether every summand of `part` is one of `whole`.
    pub fn is_part_of(&self, part: Term, whole: Term) -> bool {
        let summands = self.summands(whole);
        part == whole || self.summands(part).iter().all(|summand| summands.binary_search(summand).is_ok())
    }

    pub fn has(&self, term: Term, traits: Traits) -> bool {
        self.traits[term.index()].intersects(traits)
    }

    /// The body of a defined name.
    pub fn body(&self, term: Term) -> Option<Term> {
        let Op::Name(id) = self.op(term) else { return None };
        self.definitions[id.0 as usize].body
    }

    pub fn spelling(&self, term: Term) -> Option<Symbol> {
        let Op::Name(id) = self.op(term) else { return None };
        Some(self.definitions[id.0 as usize].spelling)
    }

    pub fn channel_name(&self, channel: Channel) -> &'static str {
        self.channels[channel.0 as usize]
    }

    /// The channels that are `name` with some values.
    pub fn family(&self, name: &str) -> &[Channel] {
        self.families.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn has_families(&self) -> bool {
        !self.families.is_empty()
    }

    pub fn channel_symbol(&self, channel: Channel) -> Symbol {
        self.channels.keys()[channel.0 as usize]
    }

    pub fn channels(&self) -> impl Iterator<Item = Channel> + use<> {
        (0..self.channels.len() as u32).map(Channel)
    }

    pub fn channel_names(&self) -> impl Iterator<Item = &'static str> {
        self.channels.values().copied()
    }

    /// The declared names, oldest first.
    pub fn names(&self) -> impl Iterator<Item = Term> {
        self.definitions.iter().map(|definition| definition.name)
    }

    pub fn sets(&self) -> impl Iterator<Item = &ChannelSet> {
        self.sets.iter()
    }

    /// Channels that no term mentions. They have no text.
    pub fn unnamed_channels(&self) -> impl Iterator<Item = Channel> + use<> {
        (self.channels.len() as u32..).map(Channel)
    }

    pub fn set(&self, id: SetId) -> &ChannelSet {
        &self.sets[id.0 as usize]
    }

    pub fn map(&self, id: MapId) -> &Relabelling {
        &self.maps[id.0 as usize]
    }

    pub fn operator(&self, id: OperatorId) -> &Operator {
        &self.operators[id.0 as usize]
    }

    pub fn operator_ids(&self) -> impl Iterator<Item = OperatorId> + use<> {
        (0..self.operators.len() as u32).map(OperatorId)
    }

    /// How many terms there are. Terms are numbered from 0 in order of creation.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.count()).map(Term::at)
    }

    /// The size of the store in nodes, where eight arguments weigh as much as one node.
    pub fn weight(&self) -> usize {
        self.nodes.len() + self.args.len() / 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rebuilding_a_name_gives_that_name() {
        let mut terms = Terms::default();
        let name = terms.declare("X".into());
        assert_eq!(terms.build(terms.op(name), &[]), name);
    }

    #[test]
    fn sums_are_sets_and_parallel_keeps_its_order() {
        let mut terms = Terms::default();
        let [x, y, z] = ["x", "y", "z"].map(|name| terms.variable(name.into()));
        let (xy, zx) = (terms.choice(x, y), terms.choice(z, x));
        assert_eq!(terms.choice(xy, z), terms.choice(y, zx));
        assert_eq!(terms.choice(x, Term::NIL), x);
        let (left, right) = (terms.parallel(&[x, y]), terms.parallel(&[y, z]));
        assert_eq!(terms.parallel(&[left, z]), terms.parallel(&[x, y, z]));
        assert_ne!(terms.parallel(&[x, right]), terms.parallel(&[x, y, z]));
        assert_ne!(terms.parallel(&[y, x]), left);
    }
}
