//! Each rule accepts what it should, and rejects the near misses.
//!
//! A proof is written one step a line, as `P = Q : rule premises : substitution`.

use super::certificate::format::{INFERENCES, meaning};
use super::{Assumptions, Citation, Claim, Fact, Flaw, Inference, Proof, Rejection, Sign, check};
use crate::syntax::lexer::single_token;
use crate::syntax::{Definitions, Reader, Scope, Source};
use crate::term::{Budget, Dictionary, Limits, Relation, Relation::*, Substitution, Terms};
use crate::theory::Law;

const DEFINITIONS: &str = "
    X = tau.X + a; A = a.A; B = a.a.B; P = a + tau.Q; Q = b + tau.P; R = a + tau.Q; D = tau.D; Two = a | b;
    operator prio/1;
    rule ?x -[a]-> ?u => prio(?x) -[a]-> prio(?u);
    rule ?x -[b]-> ?u, not ?x -[a]-> => prio(?x) -[b]-> prio(?u);
    operator copy/1;
    rule ?x -[?m]-> ?u => copy(?x) -[?m]-> copy(?u);
    C = a.(C | b); E = a.(b | E); G = a.b; H = a.c;
    operator then/2;
    rule ?x -[?m]-> ?u => then(?x, ?y) -[?m]-> then(?u, ?y);
    rule ?y -[?m]-> ?v, not ?x -[?n]-> => then(?x, ?y) -[?m]-> ?v;
    operator pair/1;
    rule ?x -[?m]-> ?u, ?x -[?n]-> ?v => pair(?x) -[a]-> 0 if ?m != ?n;
    operator keep/1;
    rule ?x -[a]-> ?u => keep(?x) -[a]-> ?x;";

pub(super) fn run(relation: Relation, script: &str) -> Result<(), Rejection> {
    run_assuming(relation, None, script)
}

/// A step may name an assumed law, and then one that is only in `undeclared`.
pub(super) fn run_assuming(
    relation: Relation,
    assumed: Option<(Assumptions, &[Law])>,
    script: &str,
) -> Result<(), Rejection> {
    let own: Vec<Law> = assumed
        .iter()
        .flat_map(|(assumptions, undeclared)| assumptions.laws.iter().chain(*undeclared))
        .copied()
        .collect();
    let (definitions, mut terms, mut scope, mut proof) =
        (Definitions::parse(DEFINITIONS).unwrap(), Terms::default(), Scope::default(), Proof::default());
    let mut read = |terms: &mut Terms, text: &str| {
        let source = Source::new("test", text);
        Reader::new(&definitions, terms, &mut scope).term(&source, source.all()).unwrap()
    };
    for line in script.lines() {
        let parts: Vec<&str> = line.split(" : ").collect();
        let signs = [(" ~ ", Sign::Silently), (" < ", Sign::Below), (" [ ", Sign::Refines), (" = ", Sign::Equal)];
        let ((left, right), sign) =
            signs.iter().find_map(|&(text, sign)| Some((parts[0].split_once(text)?, sign))).unwrap();
        let claim = Claim::new(read(&mut terms, left), sign, read(&mut terms, right));
        let mut values = Substitution::default();
        for (variable, value) in
            parts.get(2).into_iter().flat_map(|all| all.split(", ")).filter_map(|one| one.split_once(" = "))
        {
            match [variable, value].map(|text| single_token(text).and_then(|token| token.action(&mut terms))) {
                [Some(variable_action), Some(action)] if ["?a", "?b", "?c"].contains(&variable) => {
                    values.actions.push((variable_action, action))
                }
                _ => values.processes.push((read(&mut terms, variable), read(&mut terms, value))),
            }
        }
        let (mut words, values) = (parts[1].split(' '), proof.store(values));
        let inference = match words.next().unwrap() {
            "instance" => Inference::Instance(values),
            name => {
                let law = own.iter().copied().find(|law| law.name() == name).or(Law::named(name));
                law.map_or_else(|| meaning(&INFERENCES, name).unwrap(), |law| Inference::Law(law, values))
            }
        };
        proof.push(
            claim,
            inference,
            words.map(|word| Fact::new(word.trim_start_matches('-').parse().unwrap(), word.starts_with('-'))),
        );
    }
    proof.assumptions = assumed.map(|(assumptions, _)| assumptions);
    check(&mut terms, &proof, relation, &Budget::new(&Limits::default())).map(drop)
}

#[track_caller]
pub(super) fn accepts(relation: Relation, script: &str) {
    assert_eq!(run(relation, script), Ok(()));
}

/// The last step has this flaw.
#[track_caller]
pub(super) fn rejects(flaw: Flaw, script: &str) {
    assert_eq!(flaw_of(run(WeakTrace, script)), Some((script.lines().count() - 1, flaw)));
}

fn flaw_of(outcome: Result<(), Rejection>) -> Option<(usize, Flaw)> {
    if let Err(Rejection::Step { step, flaw, .. }) = outcome { Some((step, flaw)) } else { None }
}

#[track_caller]
pub(super) fn holds_only_from(accepted: Relation, refused: Relation, script: &str) {
    accepts(accepted, script);
    assert_eq!(run(refused, script), Err(Rejection::WrongTheory(refused)));
}

const T1: &str = "a.tau.b = a.b : T1 : ?a = a, ?x = b\n";
const SILENT: &str = "tau.b ~ b : T1 : ?a = tau, ?x = b\n";
const BELOW: &str = "b < tau.b : T2 : ?x = b\n";
const T2: &str = "b + tau.b = tau.b : T2 : ?x = b\n";

#[test]
fn laws() {
    holds_only_from(RootedBranching, Strong, T1);
    holds_only_from(RootedDelay, RootedEta, T2);
    holds_only_from(WeakSimulation, Weak, "tau.a = a : TAU : ?x = a");
    rejects(Flaw::Mismatch, "a.tau.b = a.c : T1 : ?a = a, ?x = b");
    rejects(Flaw::Mismatch, "tau.b = b : T1 : ?a = tau, ?x = b");
    rejects(Flaw::Mismatch, "tau.b < b : T2 : ?x = b");
    rejects(Flaw::Mismatch, "a.tau.b = a.b : T1");
    rejects(Flaw::Form, "a = b : EXP");
}

#[test]
fn conclusions() {
    accepts(Weak, SILENT);
    assert_eq!(run(ObsCongruence, SILENT), Err(Rejection::Conclusion(ObsCongruence)));
    assert_eq!(run(Weak, BELOW), Err(Rejection::Conclusion(Weak)));
    assert_eq!(run(Strong, ""), Err(Rejection::Conclusion(Strong)));
    assert_eq!(run(StableSimulation, "a = a : chain"), Err(Rejection::WrongTheory(StableSimulation)));
}

#[test]
fn refinements() {
    let narrow = "tau.a.b + tau.(a.b + a.c) = tau.(a.b + a.c) : RS : ?a = tau, ?b = a, ?x = b, ?y = c, ?z = 0\na.b [ a.b + a.c : silent 0\n";
    holds_only_from(ReadySimulation, Strong, narrow.lines().next().unwrap());
    accepts(Failures, narrow);
    assert_eq!(run(Simulation, narrow), Err(Rejection::Conclusion(Simulation)));
    assert_eq!(run(Failures, "a < a + b : chain"), Err(Rejection::Conclusion(Failures)));
    rejects(Flaw::Gap, "a [ a + b : chain");
    rejects(Flaw::Sign, "a [ a + b : sum");
    for wrong in [
        "a.b + a.c [ a.b : chain -1",
        "a.b < a.b + a.c : chain 1",
        "a.b + d = a.b + a.c + d : sum 1",
        "d.a.b = d.(a.b + a.c) : prefix 1",
        "a.b | d = (a.b + a.c) | d : congruence 1",
    ] {
        rejects(Flaw::Sign, &format!("{narrow}{wrong}"));
    }
    rejects(Flaw::Mismatch, &format!("{narrow}tau.a.b = tau.(a.b + a.c) : silent 1"));
    let merged = "a.b + a.c = a.(b + c) : CT : ?a = a, ?b = b, ?c = c, ?w = 0, ?x = 0, ?y = 0, ?z = 0\n";
    holds_only_from(
        Trace,
        CompletedTrace,
        &format!("{merged}(a.b + a.c) \\ {{b}} = (a.(b + c)) \\ {{b}} : congruence 0"),
    );
}

#[test]
fn instances() {
    let general = "?a.tau.?x = ?a.?x : T1\n";
    holds_only_from(ObsCongruence, Strong, &format!("{general}c.tau.b = c.b : instance 0 : ?a = c, ?x = b"));
    rejects(Flaw::Mismatch, &format!("{general}c.tau.b = c.d : instance 0 : ?a = c, ?x = b"));
    rejects(Flaw::Mismatch, &format!("{SILENT}tau.b = b : instance 0"));
    rejects(Flaw::Premise, "a = b : instance");
}

#[test]
fn chains() {
    accepts(ObsCongruence, &format!("{T1}a.b = a.tau.b : chain -0"));
    accepts(WeakTrace, &format!("{BELOW}b < tau.b + c : chain 0"));
    rejects(Flaw::Gap, "a = b : chain");
    rejects(Flaw::Gap, "a = a + b : chain");
    rejects(Flaw::Gap, "a + b < a : chain");
    rejects(Flaw::Gap, &format!("{T1}a.b = a.tau.b : chain 0"));
    rejects(Flaw::Sign, &format!("{SILENT}tau.b = b : chain 0"));
    rejects(Flaw::Sign, &format!("{BELOW}tau.b < b : chain -0"));
    rejects(Flaw::Premise, "a = b : chain 0");
}

#[test]
fn abbreviating() {
    accepts(Weak, "tau.tau.b = tau.b : T1 : ?a = tau, ?x = b\ntau.b ~ b : silent 0");
    rejects(Flaw::Mismatch, &format!("{T1}tau.b ~ b : silent 0"));
    rejects(Flaw::Sign, "tau.tau.b = tau.b : T1 : ?a = tau, ?x = b\ntau.b = b : silent 0");
}

#[test]
fn sums() {
    accepts(ObsCongruence, &format!("{T1}a.tau.b + c = a.b + c : sum 0"));
    accepts(ObsCongruence, &format!("{BELOW}b + tau.b + c = tau.b + c : sum 0"));
    rejects(Flaw::Summand, &format!("{T1}a.tau.b + c = a.b : sum 0"));
    rejects(Flaw::Summand, &format!("{T1}a.tau.b = a.b + c : sum 0"));
    rejects(Flaw::Summand, &format!("{BELOW}b + tau.b = b : sum 0"));
    rejects(Flaw::Summand, &format!("{BELOW}b = tau.b : sum 0"));
    rejects(Flaw::Sign, &format!("{SILENT}tau.b + c = b + c : sum 0"));
}

#[test]
fn prefixes() {
    accepts(ObsCongruence, &format!("{SILENT}a.tau.b + c = a.b + c : prefix 0"));
    holds_only_from(StronglyRootedWeak, RootedBranching, &format!("{T2}a.(b + tau.b) = a.tau.b : prefix 0"));
    holds_only_from(ObsCongruence, StronglyRootedWeak, &format!("{T2}b + tau.b + c = tau.b + c : sum 0"));
    rejects(Flaw::Summand, &format!("{SILENT}a.tau.b = c.b : prefix 0"));
    rejects(Flaw::Summand, &format!("{SILENT}a.tau.b = a.b + c : prefix 0"));
    rejects(Flaw::Summand, "D = tau.D : unfold\nD + c = tau.D + c : prefix 0");
    rejects(Flaw::Sign, &format!("{BELOW}a.b = a.tau.b : prefix 0"));
}

#[test]
fn congruences() {
    accepts(Weak, &format!("{SILENT}tau.b | c ~ b | c : congruence 0"));
    rejects(Flaw::Sign, &format!("{SILENT}tau.b | c = b | c : congruence 0"));
    rejects(Flaw::Sign, &format!("{SILENT}tau.b ||_ c ~ b ||_ c : congruence 0"));
    rejects(Flaw::Mismatch, &format!("{T1}a.tau.b | c = a.b | d : congruence 0"));
    rejects(Flaw::Mismatch, &format!("{T1}(a.tau.b) \\ {{a}} = (a.b) \\ {{b}} : congruence 0"));
    rejects(Flaw::Form, "A = B : congruence");
    assert_eq!(
        run(WeakTrace, "tau.a = a : TAU : ?x = a\ntau.a ||_ b = a ||_ b : congruence 0"),
        Err(Rejection::WrongTheory(WeakTrace))
    );
    accepts(ObsCongruence, &format!("{T1}copy(a.tau.b) = copy(a.b) : congruence 0"));
    assert_eq!(
        run(ObsCongruence, &format!("{T1}prio(a.tau.b) = prio(a.b) : congruence 0")),
        Err(Rejection::WrongTheory(ObsCongruence))
    );
}

#[test]
fn unfolding() {
    accepts(Strong, "A = a.A : unfold");
    rejects(Flaw::Mismatch, "A = a.B : unfold");
    rejects(Flaw::Sign, "A < a.A : unfold");
}

#[test]
fn expansions() {
    accepts(Strong, "a | 'a = a.'a + 'a.a + tau : expand");
    accepts(Strong, "A = a.A : unfold\n(A | 'a.b) \\ {a} = tau.(b | A) \\ {a} : expand 0");
    accepts(Strong, "(a.b + ?x)[c/a] = c.b[c/a] + ?x[c/a] : expand");
    accepts(Strong, "(a + ?a.b) ||_ c = a.c + ?a.(b | c) : expand");
    rejects(Flaw::Mismatch, "a | 'a = a.'a + 'a.a : expand");
    rejects(Flaw::Mismatch, "a | a = a.a + tau : expand");
    rejects(Flaw::Mismatch, "(a + 'a) | 0 = a + 'a + tau : expand");
    rejects(Flaw::Mismatch, "tau | tau = tau.tau + tau : expand");
    rejects(Flaw::Mismatch, "('a + b) \\ {a} = 'a + b : expand");
    rejects(Flaw::Mismatch, "(?a.0) \\ {b} = ?a.0 : expand");
    rejects(Flaw::Mismatch, "('a)[b/a] = b : expand");
    rejects(Flaw::Mismatch, "a ||_ b = a.b + b.a : expand");
    rejects(Flaw::NotExpanded, "?a.0 | b = ?a.b + b.?a.0 : expand");
    rejects(Flaw::NotExpanded, "A | b = b.A : expand");
    rejects(Flaw::NotStrong, &format!("{T1}a.tau.b | 0 = a.b : expand 0"));
}

#[test]
fn tidying() {
    accepts(Strong, "(b | 0) | (a | ?x) = ?x | a | b : tidy");
    accepts(Strong, "?x[b/a][c/b] \\ {c} = (?x \\ {a, b, c})[c/a, c/b] : tidy");
    rejects(Flaw::Mismatch, "a | a = a : tidy");
    rejects(Flaw::Mismatch, "?x[b/a][c/b] = ?x[c/a] : tidy");
    rejects(Flaw::Mismatch, "?x[b/a] \\ {a} = (?x \\ {a})[b/a] : tidy");
}

#[test]
fn hiding_moves_like_a_restriction_and_is_not_one() {
    accepts(Strong, "((a.c | 'c.b) \\ {c})[tau/a, tau/b] = ((a.c)[tau/a] | ('c.b)[tau/b]) \\ {c} : hide");
    accepts(Strong, "(a \\ {a} | b)[tau/a] = (a | b) \\ {a} : hide");
    rejects(Flaw::Mismatch, "(a | b)[tau/a] = a[tau/a] | b : scope");
    rejects(Flaw::Mismatch, "(a | b)[tau/a] = (a | b) \\ {a} : hide");
    rejects(Flaw::Mismatch, "(a[tau/a]) \\ {a} = (a \\ {a})[tau/a] : hide");
    rejects(Flaw::Mismatch, "(a | 'b)[b/a] = a[b/a] | 'b : hide");
    rejects(Flaw::Mismatch, "(a | c)[tau/a, b/c] = (a | c)[tau/a, tau/c] : hide");
    rejects(Flaw::Escapes, "(a | 'a)[tau/a] = a[tau/a] | ('a)[tau/a] : hide");
    rejects(Flaw::Escapes, "(a | b[a/b])[tau/a] = a[tau/a] | b[a/b] : hide");
    rejects(Flaw::Escapes, "(a | ?x)[tau/a] = a[tau/a] | ?x : hide");
}

#[test]
fn networks_are_equal_if_they_are_wired_alike() {
    accepts(Strong, "((a.c | 'c) \\ {c} | c.b)[d/a] = ((a.c)[d/a, e/c] | ('c)[e/c] | c.b) \\ {e} : wiring");
    accepts(Strong, "(c | 0 | 'c.b) \\ {c} = (c['e/c] | ('c.b)['e/c]) \\ {e} : wiring");
    accepts(Strong, "(a | b)[c/a, c/b] = a[c/a] | b[c/b] : wiring");
    accepts(Strong, "(a.'b)[b/a] | (G | A)[tau/a] = (a.'b)[b/a] | G[tau/a] | A[tau/a] : wiring");
    rejects(Flaw::Merges, "(a | 'b)[b/a] = a[b/a] | 'b : wiring");
    rejects(Flaw::Merges, "(a | b)['b/a] = a['b/a] | b : wiring");
    rejects(Flaw::Mismatch, "(a | 'a)[tau/a] = a[tau/a] | ('a)[tau/a] : wiring");
    rejects(Flaw::Mismatch, "(a | 'a) \\ {a} | a = (a | 'a | a) \\ {a} : wiring");
    rejects(Flaw::Mismatch, "((a | 'a) \\ {a} | a) \\ {a} = (a | 'a | a) \\ {a} : wiring");
    rejects(Flaw::Mismatch, "(a | 'a) \\ {a} = (a | 'a)[tau/a] : wiring");
    rejects(Flaw::Mismatch, "(a | 'a) \\ {a} = (a | ('a)['a/a]) \\ {a} : wiring");
    rejects(Flaw::Mismatch, "(a | b)[b/a, a/b] = a | b : wiring");
    rejects(Flaw::Mismatch, "(G | b) \\ {a, b, c} = (H | b) \\ {a, b, c} : wiring");
    rejects(Flaw::Form, "(?x | b)[c/a] = ?x | b : wiring");
    rejects(Flaw::Form, "(c.(a | 'b))[b/a] | 0 = (c.(a | 'b))[b/a] : wiring");
}

#[test]
fn only_a_step_that_nothing_can_disturb_is_taken_at_once() {
    holds_only_from(
        Branching,
        Strong,
        "(c.a | 'c.tau.b) \\ {c} ~ (a | b) \\ {c} : confluent\ntau.((c.a | 'c.tau.b) \\ {c}) = tau.((a | b) \\ {c}) : prefix 0",
    );
    accepts(Branching, "((c.b + b.c) | 'c.a) \\ {c} ~ (b | a) \\ {c} : confluent");
    // The output waits, and its partner comes to the input later.
    accepts(Branching, "('d.b | c.d.a | 'c) \\ {c, d} ~ (a | b) \\ {c, d} : confluent");
    // What one network says of the users of `c` has no bearing on the next.
    let [shared, sole] = ["(c.a | c.b | 'c | tau) \\ {c} ~ (c.a | c.b | 'c) \\ {c}", "(c.a | 'c) \\ {c} ~ a \\ {c}"];
    accepts(Branching, &format!("{shared} : confluent\n{sole} : confluent"));
    rejects(Flaw::Mismatch, &format!("{sole} : confluent\n(c.a | 'c | c.b) \\ {{c}} ~ (a | c.b) \\ {{c}} : confluent"));
    rejects(Flaw::Sign, "(c.a | 'c.b) \\ {c} = (a | b) \\ {c} : confluent");
    for near_miss in [
        "((c.a + b) | 'c) \\ {c} ~ a \\ {c}",
        "(c.a | ('c + b)) \\ {c} ~ a \\ {c}",
        "((c.a + c.b) | 'c) \\ {c} ~ a \\ {c}",
        "((c.a + b.c) | 'c) \\ {c} ~ a \\ {c}",
        "((c.b + b.(c + d)) | 'c) \\ {c} ~ b \\ {c}",
        "(c.a | c.b | 'c) \\ {c} ~ (a | c.b) \\ {c}",
        "(c.a | d.c.b | 'c) \\ {c} ~ (a | d.c.b) \\ {c}",
        "(c.a | 'c) \\ {d} ~ a \\ {d}",
        "((tau.a + b) | d) \\ {c} ~ (a | d) \\ {c}",
        "((c.'c + 'c.c) | d) \\ {c} ~ (c | d) \\ {c}",
    ] {
        rejects(Flaw::Mismatch, &format!("{near_miss} : confluent"));
    }
    rejects(Flaw::Form, "(c.a | 'c | ?x) \\ {c} ~ (a | ?x) \\ {c} : confluent");
    rejects(Flaw::Form, "(c.a | 'c | d[c/d]) \\ {c} ~ (a | d[c/d]) \\ {c} : confluent");
    rejects(Flaw::Endless, "(D | a) \\ {c} ~ (D | a) \\ {c} : confluent");
    rejects(Flaw::Form, "c.a | 'c ~ a : confluent");
}

#[test]
fn regrouping_and_scopes() {
    accepts(Strong, "Two | c = b | (c | a) : regroup");
    accepts(Strong, "(a.c | 'c | b | ?x \\ {d}) = b | a.c | ?x \\ {d} | 'c : regroup");
    accepts(Strong, "(a.c | 'c | b) \\ {c, d} = b | (a.c | 'c) \\ {c} : scope");
    accepts(Strong, "(?x | b) \\ {c} = ?x \\ {c} | b : scope");
    rejects(Flaw::Mismatch, "Two | a = a | b : regroup");
    rejects(Flaw::Mismatch, "(a | b) \\ {a} = a | b : scope");
    rejects(Flaw::Escapes, "(a | 'a) \\ {a} = a \\ {a} | 'a \\ {a} : scope");
    rejects(Flaw::Escapes, "(a | b['a/b]) \\ {a} = a \\ {a} | b['a/b] : scope");
    rejects(Flaw::Escapes, "(a | ?x) \\ {a} = a \\ {a} | ?x : scope");
    rejects(Flaw::Escapes, "(a | ?a.0) \\ {a} = a \\ {a} | ?a.0 : scope");
    rejects(Flaw::Escapes, "('a | copy(0)) \\ {a} = 'a \\ {a} | copy(0) : scope");
}

#[test]
fn operator_rules() {
    accepts(Strong, "prio(a.b + b.a) = a.prio(b) : rules");
    accepts(Strong, "copy(?x + ?y) = copy(?x) + copy(?y) : rules");
    rejects(Flaw::Mismatch, "prio(a + b) = a.prio(0) + b.prio(0) : rules");
    rejects(Flaw::Mismatch, "prio(?x + ?y) = prio(?x) + prio(?y) : rules");
    rejects(Flaw::Mismatch, "prio(b + ?x) = b.prio(0) + prio(?x) : rules");
    rejects(Flaw::Mismatch, "keep(?x + ?y) = keep(?x) + keep(?y) : rules");
    rejects(Flaw::Mismatch, "prio(A) = 0 : rules");
    rejects(Flaw::NotExpanded, "prio(?a.0) = 0 : rules");
    rejects(Flaw::NotExpanded, "copy(?u + ?y) = copy(?u) + copy(?y) : rules");
    rejects(Flaw::NotStrong, &format!("{T2}prio(b + tau.b) = 0 : rules 0"));
}

const POLLING: &str = "P = a + tau.Q : unfold\nQ = b + tau.P : unfold\n";

#[test]
fn fair_abstraction() {
    holds_only_from(
        Branching,
        Strong,
        &format!("{POLLING}P ~ a + b : fair 0 1\nQ ~ a + b : also 2\nc.Q = c.(a + b) : prefix 3"),
    );
    rejects(Flaw::Mismatch, &format!("{POLLING}P = a + b : fair 0 1"));
    rejects(Flaw::Mismatch, &format!("{POLLING}P ~ a : fair 0 1"));
    rejects(Flaw::Mismatch, "A = a.A : unfold\nA ~ 0 : fair 0");
    rejects(Flaw::Mismatch, &format!("{POLLING}P ~ a + b : fair 0 1\nR ~ a + b : also 2"));
    rejects(Flaw::Mismatch, &format!("{POLLING}P ~ a + b : also 0"));
    rejects(Flaw::NotACluster, &format!("{POLLING}R = a + tau.Q : unfold\nR ~ a + b : fair 0 1 2"));
    rejects(Flaw::RepeatedUnknown, &format!("{POLLING}P ~ a + b : fair 0 1 0"));
    rejects(Flaw::NotACluster, "a ~ 0 : fair");
}

/// `τ.(a + b) = τ.τ.(a + b) + a`, which is true by the τ-laws.
const SECOND_SOLUTION: &str = "a + b < tau.(a + b) : T2 : ?x = a + b
tau.tau.(a + b) = tau.(a + b) : T1 : ?a = tau, ?x = a + b
tau.(a + b) = tau.tau.(a + b) + a : sum 0 -1
X = tau.X + a : unfold
";

#[test]
fn a_silent_cycle_has_more_than_one_solution() {
    accepts(ObsCongruence, SECOND_SOLUTION);
    rejects(Flaw::SilentCycle, &format!("{SECOND_SOLUTION}X ~ tau.(a + b) : unique 3 2"));
    rejects(Flaw::NotStrong, &format!("{SECOND_SOLUTION}tau.(a + b) ~ a : fair 2"));
    rejects(Flaw::SilentCycle, "D = tau.D : unfold\ntau.a ~ a : T1 : ?a = tau, ?x = a\nD ~ a : unique 0 -1");
}

#[test]
fn unique_solutions() {
    let equations = "B = a.a.B : unfold\nA = a.A : unfold\na.B = a.B : chain\n";
    accepts(Strong, &format!("{equations}B ~ A : unique 0 1 2 1\na.B ~ A : also 3\na.a.B = a.A : prefix 4"));
    rejects(Flaw::Mismatch, &format!("{equations}B ~ A : unique 0 1"));
    rejects(Flaw::Mismatch, &format!("{equations}B = A : unique 0 1 2 1"));
    rejects(Flaw::RepeatedUnknown, &format!("{equations}A ~ B : unique 1 0 1 2"));
    rejects(Flaw::Premise, &format!("{equations}B ~ A : unique 0 1 2"));
    // An unguarded occurrence is no unknown, so `A = A` is not solved by `B`.
    rejects(Flaw::Mismatch, "A = A : chain\nD = D : chain\nA ~ D : unique 0 1");
    rejects(Flaw::Sign, "A = a.A : unfold\n0 < a.0 : chain\nA ~ 0 : unique 0 1");
}

/// Cites `X = a.k`, proved where `X` is defined so, as `claim` under other definitions.
fn cite(relation: Relation, definitions: &str, claim: &str) -> Result<(), Rejection> {
    let budget = Budget::new(&Limits::default());
    let (terms, [name, body]) = crate::properties::equation("X = a.k; operator k/0;", "X = a.k");
    let mut proof = Proof::default();
    proof.push(Claim::equal(name, body), Inference::Unfold, []);
    let lemma = super::certify(terms, proof, Strong, &budget).unwrap();

    let (mut terms, [left, right]) = crate::properties::equation(definitions, claim);
    let dictionary = Dictionary::by_spelling(lemma.terms(), &[name, body], &terms, &[left, right]);
    let mut proof = Proof::default();
    proof.citations.push(Citation::new("l".into(), lemma.into(), dictionary));
    proof.push(Claim::equal(left, right), Inference::Lemma(0), []);
    check(&mut terms, &proof, relation, &budget).map(drop)
}

#[test]
fn lemmas() {
    assert_eq!(cite(Weak, "operator k/0; X = a.k;", "X = a.k"), Ok(()));
    let (cite, flawed) =
        (|relation, definitions, claim| flaw_of(cite(relation, definitions, claim)), |flaw| Some((0, flaw)));
    assert_eq!(cite(Weak, "operator k/0; X = b.k;", "X = a.k"), flawed(Flaw::Redefined("X".into())));
    assert_eq!(
        cite(Weak, "operator k/0; rule => k -[b]-> 0; X = a.k;", "X = a.k"),
        flawed(Flaw::Redefined("k".into()))
    );
    assert_eq!(cite(Weak, "X = a.k;", "X = a.k"), flawed(Flaw::Redefined("X".into())));
    assert_eq!(cite(Weak, "operator k/0; X = a.k;", "X = b.k"), flawed(Flaw::Mismatch));
    assert_eq!(cite(Weak, "operator k/0; Y = b.k;", "Y = a.k"), flawed(Flaw::Mismatch));
}

#[test]
fn a_rejection_names_the_terms_that_do_not_fit() {
    for (script, ending) in [
        ("a.tau.b = a.c : T1 : ?a = a, ?x = b", "a.b.0 is not a.c.0"),
        ("a = b : chain", "do not meet: a.0 is not b.0"),
        ("a + c = a : sum", "on the other: c.0"),
        ("a | 'a = a.'a + 'a.a : expand", "tau.0 is not a.'a.0 + 'a.a.0"),
        ("A | b = b.A : expand", "are not known: A"),
        ("(a | 'a) \\ {a} = a \\ {a} | 'a \\ {a} : scope", "outside its scope: a"),
    ] {
        let message = run(Strong, script).unwrap_err().to_string();
        assert!(message.ends_with(ending), "{message}");
    }
}
