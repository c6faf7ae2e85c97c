//! Turns the kernel's steps into an [`Argument`].

use super::chain::{Argument, Chain, Link, Part, Reason, Role};
use crate::decide::usage::{Laws, Usage};
use crate::kernel::{Claim, Fact, Inference, Proof, Sign, Step};
use crate::term::{Arg, Kind, Op, Relation, Term, Terms, deep};
use crate::theory::Known;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;

/// In the outline of a proof with more systems, a line names the laws behind those that it uses.
const MOST_CITED: usize = 100;

/// A chain that is being built. A return to an earlier term drops the detour.
struct Walk {
    chain: Chain,
    /// The terms that have been passed, `chain.first` first.
    passed: IndexSet<Term, FxBuildHasher>,
}

impl Walk {
    fn from(first: Term) -> Walk {
        Walk { chain: Chain { first, links: Vec::new() }, passed: IndexSet::from_iter([first]) }
    }

    fn push(&mut self, link: Link) {
        let (place, is_new) = self.passed.insert_full(link.term);
        if is_new {
            self.chain.links.push(link);
        } else {
            self.passed.truncate(place + 1);
            self.chain.links.truncate(place);
        }
    }
}

/// How far a proof is opened up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    /// Every step inside a term is shown in place.
    Inline,
    /// A run of more than two steps inside a term becomes a lemma.
    Lemmas,
    /// What happens inside a term is one line, and the premises of a system are left out.
    Outline,
}

/// The bounds beyond which an argument will not be shown, so that it need not be finished.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// In one chain.
    pub links: usize,
    /// The parts that are [`Part::is_statement`].
    pub statements: usize,
    /// The arguments of one operator. A recursive proof abbreviates its terms, and has no such bound.
    pub width: usize,
}

impl Room {
    pub const UNBOUNDED: Room = Room { links: usize::MAX, statements: usize::MAX, width: usize::MAX };
}

/// The argument for `last`, unless it outgrows `room`.
pub(super) fn flatten<'a>(
    terms: &'a Terms,
    proof: &'a Proof,
    last: Fact,
    theory: Relation,
    detail: Detail,
    room: Room,
) -> Option<Argument<'a>> {
    let (parts, lemmas, families, inner, reasons, sorted) = Default::default();
    let is_family = |step: &usize| matches!(proof.steps[*step].inference, Inference::Fair | Inference::Unique);
    let is_recursive = (0..proof.steps.len()).any(|step| is_family(&step));
    let has_tau_laws =
        theory == Relation::StronglyRootedWeak || Relation::all().any(|other| other.kind() == Kind::Unrooted(theory));
    let (usage, terms) = (Usage::of(terms, proof), Cow::Borrowed(terms));
    let mut flattener = Flattener {
        expands_under_a_prefix: expands_under_a_prefix(proof, &usage),
        terms,
        proof,
        usage,
        theory,
        has_tau_laws,
        is_recursive,
        detail,
        room,
        statements: 0,
        parts,
        lemmas,
        families,
        inner,
        reasons,
        sorted,
    };
    (0..proof.steps.len()).filter(is_family).try_for_each(|step| flattener.family(step))?;
    let main = flattener.chain(last).map(|chain| flattener.by_conclusions(chain))?;
    Some(Argument { terms: flattener.terms, proof, usage: flattener.usage, parts: flattener.parts, main })
}

fn expands_under_a_prefix(proof: &Proof, usage: &Usage) -> Vec<bool> {
    let (expanding, mut found) =
        (Laws::stating(&[Known::Expansion, Known::Restriction, Known::Relabelling]), Vec::<bool>::new());
    for (number, step) in proof.steps.iter().enumerate() {
        let does_so_itself = step.inference == Inference::Prefix && usage.used[number].meets(expanding);
        found.push(does_so_itself || proof.premises[number].iter().any(|premise| found[premise.step()]));
    }
    found
}

struct Flattener<'a> {
    terms: Cow<'a, Terms>,
    proof: &'a Proof,
    usage: Usage,
    theory: Relation,
    has_tau_laws: bool,
    is_recursive: bool,
    /// For each step.
    expands_under_a_prefix: Vec<bool>,
    detail: Detail,
    room: Room,
    statements: usize,
    parts: Vec<Part>,
    /// The places in `parts` of the lemmas by their two ends, and of the `fair` and `unique` steps.
    lemmas: FxHashMap<[Term; 2], usize>,
    families: FxHashMap<usize, usize>,
    inner: FxHashMap<usize, Chain>,
    reasons: FxHashMap<usize, Reason>,
    sorted: FxHashMap<Term, Term>,
}

/// Clusters and systems.
impl Flattener<'_> {
    fn family(&mut self, step: usize) -> Option<()> {
        let (proof, mut grounds) = (self.proof, Reason::default());
        let premises = &proof.premises[step];
        let part = if proof.steps[step].inference == Inference::Fair {
            premises.iter().try_for_each(|&fact| self.premise(fact, Role::Member, &mut grounds).map(drop))?;
            let members = premises.iter().map(|&fact| proof.claim(fact).left).collect();
            Part::Cluster { members, exits: proof.steps[step].claim.right, grounds }
        } else {
            let (mut facts, ends) =
                (premises.as_chunks::<2>().0.to_vec(), |pair: &[Fact; 2]| pair.map(|fact| proof.claim(fact).left));
            facts.retain(|pair| ends(pair)[0] != ends(pair)[1]);
            facts.sort_by_key(|pair| ends(pair)[0]);
            let mut pairs: Vec<Claim> =
                facts.iter().map(ends).map(|[state, solution]| Claim::equal(state, solution)).collect();
            for (side, role) in [Role::Equation, Role::Solution].into_iter().enumerate() {
                for (pair, facts) in pairs.iter_mut().zip(&facts) {
                    if self.premise(facts[side], role, &mut grounds)? != Sign::Equal {
                        pair.sign = Sign::Silently;
                    }
                }
            }
            if pairs.is_empty() {
                return Some(());
            }
            Part::System { pairs, grounds }
        };
        let place = self.add(part)?;
        self.families.insert(step, place);
        Some(())
    }

    /// Returns the place of the new part, if there is room for it.
    fn add(&mut self, part: Part) -> Option<usize> {
        self.statements += usize::from(part.is_statement());
        self.parts.push(part);
        (self.statements <= self.room.statements).then_some(self.parts.len() - 1)
    }

    /// Makes a lemma of a premise, if it needs one, and returns its sign.
    fn premise(&mut self, fact: Fact, role: Role, grounds: &mut Reason) -> Option<Sign> {
        let (claim, used) = (self.proof.claim(fact), self.usage.used[fact.step()]);
        if claim.left == claim.right {
            return Some(Sign::Equal);
        } else if self.terms.body(claim.left) == Some(claim.right) {
            grounds.laws = grounds.laws | Laws::stating(&[Known::Definition]);
            return Some(Sign::Equal);
        } else if self.detail == Detail::Outline {
            return Some(self.shown(if used.hold_in(self.theory) { claim.sign } else { Sign::Silently }, fact.step()));
        }
        if let Some(cluster) = self
            .conclusion_of(fact.step())
            .filter(|&part| matches!(self.parts[part], Part::Cluster { .. }) && !fact.is_reversed())
        {
            grounds.cited.insert(cluster);
            return Some(Sign::Silently);
        }
        let known = self
            .lemmas
            .get(&claim.sides())
            .copied()
            .filter(|&part| self.sign_of(part) == Sign::Equal || claim.sign != Sign::Equal);
        let part = match known {
            Some(part) => part,
            None => self.chain_in_the_theory(fact).and_then(|chain| self.lemma(chain, role))?,
        };
        grounds.cited.insert(part);
        Some(self.sign_of(part))
    }

    fn lemma(&mut self, chain: Chain, role: Role) -> Option<usize> {
        self.lemmas.insert([chain.first, chain.last()], self.parts.len());
        self.add(Part::Lemma(chain, role))
    }

    fn lemma_for(&self, Claim { left, sign, right }: Claim) -> Option<usize> {
        let mut earlier = [[left, right], [right, left]].into_iter().filter_map(|ends| self.lemmas.get(&ends).copied());
        earlier.find(|&part| self.sign_of(part) == Sign::Equal || self.sign_of(part) == sign && !sign.is_order())
    }

    fn sign_of(&self, part: usize) -> Sign {
        if let Part::Lemma(chain, _) = &self.parts[part] { chain.sign() } else { Sign::Silently }
    }

    /// The cluster or the system that a step states a conclusion of.
    fn conclusion_of(&self, step: usize) -> Option<usize> {
        let is_drawn = self.proof.steps[step].inference == Inference::Also;
        self.families.get(&if is_drawn { self.proof.premises[step][0].step() } else { step }).copied()
    }

    /// Goes straight from a term to a later one that a system equates with the same solution.
    fn by_conclusions(&self, chain: Chain) -> Chain {
        let (terms, mut solutions) =
            (chain.terms().collect::<Vec<Term>>(), FxHashMap::<Term, (Term, usize)>::default());
        for (place, part) in self.parts.iter().enumerate() {
            if let Part::System { pairs, .. } = part {
                let exact = pairs.iter().filter(|pair| pair.sign == Sign::Equal);
                solutions.extend(exact.flat_map(|pair| pair.sides().map(|side| (side, (pair.right, place)))));
            }
        }
        let last: FxHashMap<(Term, usize), usize> =
            (0..).zip(&terms).filter_map(|(place, term)| Some((*solutions.get(term)?, place))).collect();
        let (mut walk, mut place) = (Walk::from(chain.first), 0);
        while let Some(link) = chain.links.get(place) {
            match solutions.get(&terms[place]).filter(|&solution| last[solution] > place) {
                Some(&(solution, part)) => {
                    place = last[&(solution, part)];
                    for term in [solution, terms[place]] {
                        walk.push(Link { sign: Sign::Equal, term, reason: Reason::citing(part) });
                    }
                }
                None => {
                    walk.push(link.clone());
                    place += 1;
                }
            }
        }
        walk.chain
    }
}

/// Chains.
impl Flattener<'_> {
    /// Without τ-laws, `≈` says no more than `=`. Nor does it beyond them, where `τ.x = x`.
    fn shown(&self, sign: Sign, step: usize) -> Sign {
        let is_weaker =
            Laws::stating(&[Known::T1]).hold_in(self.theory) && self.usage.used[step].hold_in(Relation::ObsCongruence);
        if sign == Sign::Silently && !is_weaker && !self.has_tau_laws { Sign::Equal } else { sign }
    }

    /// `None` if there is no room for the chain.
    fn chain(&mut self, fact: Fact) -> Option<Chain> {
        let chain = deep(|| self.forwards(fact.step())).filter(|chain| chain.links.len() <= self.room.links)?;
        Some(if fact.is_reversed() { chain.reversed() } else { chain })
    }

    /// Likewise, for a fact whose laws may hold under a prefix only, which is what `≈` says.
    fn chain_in_the_theory(&mut self, fact: Fact) -> Option<Chain> {
        let mut chain = self.chain(fact)?;
        if !self.usage.used[fact.step()].hold_in(self.theory) {
            chain.links.iter_mut().for_each(|link| link.sign = self.shown(Sign::Silently, fact.step()));
        }
        Some(chain)
    }

    fn forwards(&mut self, step: usize) -> Option<Chain> {
        let proof = self.proof;
        let (Step { claim, inference }, premises) = (proof.steps[step], &proof.premises[step]);
        let is_too_wide = |side: Term| self.terms.args(side).len() > self.room.width;
        if !self.is_recursive && claim.left != claim.right && claim.sides().into_iter().any(is_too_wide) {
            return None;
        }
        let mut walk = Walk::from(claim.left);
        if let Some(link) = self.at_once(step) {
            walk.push(Link { reason: link.reason.at(step), ..link });
            return Some(walk.chain);
        }
        match inference {
            _ if claim.left == claim.right => {}
            Inference::Chain => {
                let includes = |term| Link { sign: Sign::Below, term, reason: Reason::default() };
                for &premise in premises {
                    let part = self.chain(premise)?;
                    std::iter::once(includes(part.first)).chain(part.links).for_each(|link| walk.push(link));
                }
                walk.push(includes(claim.right));
                let chain = walk.chain;
                return Some(if self.detail == Detail::Outline { chain } else { self.without_detours(chain) });
            }
            Inference::Prefix | Inference::Sum | Inference::Congruence if self.detail != Detail::Outline => {
                let inside = self.inside(claim, inference, premises)?;
                if inside.last() == claim.right {
                    return Some(inside);
                }
            }
            _ => {}
        }
        walk.push(Link {
            sign: self.shown(claim.sign, step),
            term: claim.right,
            reason: self.reason(step).in_the_laws_of(self.theory).at(step),
        });
        Some(walk.chain)
    }

    /// In a recursive proof, one line cites an earlier lemma, or expands a state with all that this takes.
    fn at_once(&self, step: usize) -> Option<Link> {
        use Known::*;
        let Claim { left, sign, right } = Some(self.proof.steps[step].claim).filter(|_| self.is_recursive)?;
        if let Some(part) = self.lemma_for(Claim { left, sign, right }) {
            return Some(Link { sign: self.sign_of(part), term: right, reason: Reason::citing(part) });
        }
        let composes = self.usage.used[step].meets(Laws::stating(&[Expansion]));
        let law = match self.terms.op(left) {
            Op::Parallel | Op::Restrict(_) | Op::Relabel(_) if composes => Expansion,
            Op::Restrict(_) => Restriction,
            Op::Relabel(_) => Relabelling,
            _ => return None,
        };
        let only_expands = self.usage.used[step]
            .without(Laws::stating(&[Definition, Expansion, Restriction, Relabelling, Nesting, P2, P3]))
            .is_empty();
        let is_expanded = self.terms.summands(right).iter().all(|summand| summand.guard.is_some());
        (only_expands && is_expanded && !self.expands_under_a_prefix[step] && !sign.is_order()).then(|| Link {
            sign: Sign::Equal,
            term: right,
            reason: Reason::by(Laws::stating(&[law])),
        })
    }

    /// All that a step rests on, down to the conclusions of clusters and systems.
    fn reason(&mut self, step: usize) -> Reason {
        let (proof, applied, used) = (self.proof, self.usage.applied[step], self.usage.used[step]);
        let is_plain = !used.meets(Laws::stating(&[Known::UniqueSolutions, Known::FairAbstraction]));
        match (proof.steps[step], self.conclusion_of(step)) {
            (Step { claim, .. }, _) if claim.left == claim.right => Reason::default(),
            (_, Some(part)) => Reason::citing(part),
            (Step { claim, .. }, _) if !is_plain && let Some(part) = self.lemma_for(claim) => Reason::citing(part),
            // What these rest on is shown before the chain.
            (Step { inference: Inference::Cases | Inference::Simulation, .. }, _) => Reason::by(applied),
            _ if is_plain || self.detail == Detail::Outline && self.parts.len() > MOST_CITED => Reason::by(used),
            _ if self.reasons.contains_key(&step) => self.reasons[&step].clone(),
            _ => {
                let mut reason = Reason::by(applied);
                proof.premises[step].iter().for_each(|premise| reason.absorb(&deep(|| self.reason(premise.step()))));
                self.reasons.entry(step).or_insert(reason).clone()
            }
        }
    }

    /// Two terms that differ only in the order of components are joined by P1, not by expanding both.
    fn without_detours(&mut self, chain: Chain) -> Chain {
        let (mut short, mut passed) =
            (Chain { first: chain.first, links: Vec::new() }, IndexSet::from([self.sorted(chain.first)]));
        // The place in `short` at which each of `passed` was first reached.
        let mut places = vec![0];
        for mut link in chain.links {
            let (earlier, is_new) = passed.insert_full(self.sorted(link.term));
            if is_new {
                places.push(short.links.len() + 1);
            } else {
                short.links.truncate(places[earlier]);
                passed.truncate(earlier + 1);
                places.truncate(earlier + 1);
                link = Link { sign: Sign::Equal, reason: Reason::by(Laws::stating(&[Known::P1])), ..link };
            }
            short.links.push(link);
        }
        short
    }

    fn sorted(&mut self, term: Term) -> Term {
        if let Some(&known) = self.sorted.get(&term) {
            return known;
        }
        let (op, mut args) = (self.terms.op(term), self.terms.args(term).to_vec());
        args.iter_mut().for_each(|arg| arg.term = deep(|| self.sorted(arg.term)));
        if op == Op::Parallel && args.iter().all(|arg| self.terms.op(arg.term) != op) {
            args.sort_unstable();
        }
        let sorted = if args == self.terms.args(term) { term } else { self.terms.to_mut().build(op, &args) };
        *self.sorted.entry(term).or_insert(sorted)
    }

    /// The chain for a part of a term, which may be one link that cites a lemma.
    fn part(&mut self, fact: Fact, is_a_summand: bool) -> Option<Chain> {
        let step = fact.step();
        // As a lemma it would have `≈`, which does not pass through a choice.
        if is_a_summand && !self.usage.used[step].hold_in(self.theory) {
            return self.chain_in_the_theory(fact);
        }
        if !self.inner.contains_key(&step) {
            let mut chain = self.chain_in_the_theory(Fact::new(step, false))?;
            if self.detail == Detail::Lemmas && chain.links.len() > 2 {
                let reason = Reason::citing(self.lemma(chain.clone(), Role::Aside)?);
                chain.links = vec![Link { sign: chain.sign(), term: chain.last(), reason }];
            }
            self.inner.insert(step, chain);
        }
        Some(if fact.is_reversed() { self.inner[&step].reversed() } else { self.inner[&step].clone() })
    }

    /// Rewrites the arguments of a term side by side, taking together the steps that have one reason.
    fn inside(&mut self, claim: Claim, inference: Inference, premises: &[Fact]) -> Option<Chain> {
        let op = if inference == Inference::Congruence { self.terms.op(claim.left) } else { Op::Sum };
        let mut args: Vec<Arg> = self.terms.args_in_order(claim.left, op == Op::Sum);
        let equations = premises.iter().filter(|&&fact| self.proof.claim(fact).sign != Sign::Below);
        let about: FxHashMap<Term, Fact> = equations.map(|&fact| (self.proof.claim(fact).left, fact)).collect();
        let mut queues = Vec::new();
        for arg in &args {
            let fact = about.get(&arg.term).filter(|_| arg.guard.is_some() == (inference == Inference::Prefix));
            let links =
                if let Some(&fact) = fact { self.part(fact, inference == Inference::Sum)?.links } else { Vec::new() };
            queues.push(links.into_iter().peekable());
        }
        let mut walk = Walk::from(claim.left);
        let kind = |link: &Link| (link.reason.laws, link.reason.cited.is_empty());
        while let Some(wanted) = queues.iter_mut().find_map(|queue| queue.peek().map(kind)) {
            let (mut reason, mut sign) = (Reason::default(), Sign::Equal);
            for (arg, queue) in args.iter_mut().zip(&mut queues) {
                if let Some(link) = queue.next_if(|link| kind(link) == wanted) {
                    arg.term = link.term;
                    reason.absorb(&link.reason);
                    if arg.guard.is_none() && link.sign != Sign::Equal {
                        sign = link.sign;
                    }
                }
            }
            walk.push(Link { sign, term: self.terms.to_mut().build_in_order(op, &args), reason });
            if walk.chain.links.len() > self.room.links {
                return None;
            }
        }
        Some(walk.chain)
    }
}
