//! The smallest equal term that saturation finds, by extraction.
//!
//! The e-graph is seeded with the normal form of each part of the term, and with each way of
//! writing a normal form as the composition of two of its own derivatives.

use super::graph::{Graph, Saturation, add, with_shortcuts};
use super::rules::{Direction, Rule};
use crate::kernel::Sign;
use crate::prover::language::{Head, Node};
use crate::prover::{Log, Outcome, Prover, normal_form};
use crate::term::{Action, Arg, Budget, Limits, Op, Term, Terms, Traits, deep};
use crate::theory::Theory;
use egg::{CostFunction, Extractor, Id};
use rustc_hash::FxHashMap;

/// The work that the normal form of one part may take. A larger one would not be small anyway.
const WORK_PER_PART: usize = 200_000;
const MOST_PARTS: usize = 2000;
const MOST_FACTORED_STATES: usize = 300;
const ROUNDS: usize = 8;

pub(crate) fn simplify(
    terms: &mut Terms,
    limits: &Limits,
    theory: &'static Theory,
    sign: Sign,
    term: Term,
) -> Outcome<Term> {
    let (budget, mut log) = (Budget::new(limits), Log::new(false));
    let root = if sign == Sign::Silently { terms.prefix(Action::TAU, term) } else { term };
    let mut equal = Vec::new();
    let mut finite = terms.reachable(&[root]);
    finite.retain(|&part| !terms.has(part, Traits::RECURSIVE));
    if finite.len() > MOST_PARTS {
        let normal = normal_form(terms, &mut log, &budget, theory, sign, term).map_or(term, |normal| normal.term);
        return Ok([term, normal].into_iter().min_by_key(|&term| weight(terms, term)).unwrap_or(term));
    }
    finite.sort_unstable();
    let mut prover = Prover::new(terms, &mut log, &budget, theory);
    for part in finite {
        if let Some(saturated) = prover.for_a_turn(WORK_PER_PART, |prover| prover.normalise(part))? {
            equal.push([part, prover.term(saturated.class)]);
        }
    }
    if let Some(&[_, normal]) = equal.iter().find(|pair| pair[0] == root) {
        prover.for_a_turn(10 * WORK_PER_PART, |prover| prover.factorise(normal, &mut equal))?;
    }
    let mut candidates = Vec::new();
    if terms.has(term, Traits::RECURSIVE) {
        let modest = Budget::new(&Limits {
            max_states: limits.max_states.min(50_000),
            max_nodes: limits.max_nodes.min(500_000),
            ..limits.clone()
        });
        candidates.extend(normal_form(terms, &mut log, &modest, theory, sign, term).map(|normal| normal.term));
    }

    // The normal forms stand in for the laws that make terms larger.
    let rules = Rule::all_for(terms, theory, &[])
        .into_iter()
        .filter(|rule| !["EXP", "LM3", "DIST"].contains(&rule.name.as_str()));
    let rules = with_shortcuts(&rules.collect::<Vec<_>>())
        .into_iter()
        .filter(|rule| rule.is_searchable(terms, Direction::Forwards));
    let rules: Vec<_> = rules.map(|rule| (rule, Direction::Forwards)).collect();
    let mut saturation = Saturation::new(terms, &mut log, limits, theory.relation);
    let class = add(&mut saturation.graph, root);
    equal.into_iter().for_each(|ends| saturation.assume(ends));
    saturation.run(&rules, None, ROUNDS, super::QUICK);
    let smallest = extract(
        &saturation.graph,
        &Extractor::new(&saturation.graph, Size(&saturation.graph)),
        class,
        &mut FxHashMap::default(),
    );
    saturation.give_back(terms, &mut log);
    match terms.summands(smallest) {
        _ if sign != Sign::Silently => candidates.insert(0, smallest),
        [only] if only.is_silent() => candidates.insert(0, only.term),
        _ => candidates.insert(0, smallest),
    }
    Ok(candidates.into_iter().min_by_key(|&term| weight(terms, term)).unwrap_or(term))
}

/// The size of a term together with its definitions.
fn weight(terms: &Terms, term: Term) -> usize {
    terms.reachable(&[term]).into_iter().map(|part| terms.args(part).len()).sum()
}

impl Prover<'_> {
    /// Finds compositions that equal states of a normal form. The factors of a finite process
    /// are among its derivatives, and their depths add up to its own.
    fn factorise(&mut self, normal: Term, equal: &mut Vec<[Term; 2]>) -> Outcome<()> {
        let mut states = self.terms.reachable(&[normal]);
        if states.len() > MOST_FACTORED_STATES || self.terms.has(normal, Traits::OPEN) {
            return Ok(());
        }
        states.sort_unstable();
        let mut depth = FxHashMap::<Term, usize>::default();
        for &state in &states {
            let steps =
                self.terms.args(state).iter().map(|summand| depth[&summand.term] + usize::from(!summand.is_silent()));
            depth.insert(state, steps.max().unwrap_or(0));
        }
        for (place, &one) in states.iter().enumerate().skip(1) {
            for &other in &states[place..] {
                let has_steps_of = |whole: Term, part: Term| {
                    self.terms
                        .args(part)
                        .iter()
                        .all(|step| self.terms.args(whole).iter().any(|own| own.guard == step.guard))
                };
                if states.iter().any(|&whole| {
                    depth[&whole] == depth[&one] + depth[&other]
                        && has_steps_of(whole, one)
                        && has_steps_of(whole, other)
                }) {
                    let composed = self.terms.parallel(&[one, other]);
                    let class = self.saturate(composed)?.class;
                    equal.extend(depth.contains_key(&self.term(class)).then_some([composed, self.term(class)]));
                }
            }
        }
        Ok(())
    }
}

/// Prefixes and operators, counted as in a tree.
struct Size<'a>(&'a Graph);

/// A name hides its size, so it is kept only where recursion leaves no choice.
const NAME: u64 = 1 << 24;

impl CostFunction<Node> for Size<'_> {
    type Cost = u64;

    fn cost<C: FnMut(Id) -> u64>(&mut self, node: &Node, cost: C) -> u64 {
        let own = match node.head {
            Head::Op(Op::Name(_)) => NAME,
            Head::Opaque(term) => 2 * weight(&self.0.analysis.terms.borrow(), term) as u64 + 1,
            _ if node.is_sum() => {
                (2 * node.guards.iter().flatten().count() + node.children.len().saturating_sub(1)) as u64
            }
            _ => node.children.len().saturating_sub(1).max(1) as u64,
        };
        node.children.iter().copied().map(cost).fold(own, u64::saturating_add)
    }
}

fn extract(
    graph: &Graph,
    extractor: &Extractor<Size, Node, super::graph::Ledger>,
    class: Id,
    done: &mut FxHashMap<Id, Term>,
) -> Term {
    let (class, node) = (graph.find(class), extractor.find_best_node(class));
    let op = match (done.get(&class), node.head) {
        (Some(&term), _) | (_, Head::Opaque(term)) => return term,
        (_, Head::Op(op)) => op,
    };
    let arg = |(place, &child): (usize, &Id)| Arg {
        guard: node.guards.get(place).copied().flatten(),
        term: deep(|| extract(graph, extractor, child, done)),
    };
    let mut args: Vec<Arg> = node.children.iter().enumerate().map(arg).collect();
    let mut terms = graph.analysis.terms.borrow_mut();
    if op == Op::Parallel {
        args = args
            .into_iter()
            .flat_map(|arg| if terms.op(arg.term) == op { terms.args(arg.term).to_vec() } else { vec![arg] })
            .collect();
        args.sort_by_cached_key(|arg| crate::syntax::Printer::new(&terms).abridged(arg.term, 100));
    }
    *done.entry(class).or_insert(terms.build(op, &args))
}
