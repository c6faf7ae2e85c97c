//! Random proofs by hand: whatever the REPL accepts, the kernel accepts.

use super::*;
use crate::commands::random::RandomPairs;
use crate::commands::{Console, Format, Session, Status, Tool};

fn enter(relation: Relation, statements: &[String]) -> Vec<Status> {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let mut tool = Tool::new(settings(relation), Console::plain(&mut out, &mut err, Format::Text));
    let mut session = Session::new(&mut tool);
    let statuses: Vec<Status> = statements.iter().map(|statement| session.enter(statement).unwrap()).collect();
    assert!(!statuses.contains(&Status::Bug), "{relation}: {statements:#?}\n{}", String::from_utf8_lossy(&err));
    statuses
}

const LAWS: [&str; 16] =
    ["T1", "T2", "T3", "B", "EXP", "RES", "REL", "P1", "P2", "P3", "LM2", "LM3", "NEST", "SCOPE", "SIM", "TAU"];

#[test]
fn rewriting_keeps_a_goal_true_and_its_proof_checks() {
    let mut random = fastrand::Rng::with_seed(12);
    for (line, relation) in RandomPairs::new(12, false).take(400).zip(with_laws().cycle()) {
        let mut statements = vec![format!("goal {line}")];
        for _ in 0..12 {
            let (arrow, law) = (["", "<- "][random.usize(..2)], LAWS[random.usize(..LAWS.len())]);
            statements.push(if random.usize(..8) == 0 {
                "swap".into()
            } else {
                format!("rewrite {arrow}{law} at {}", random.usize(1..3))
            });
        }
        statements.extend(["hint", "auto", "qed"].map(String::from));
        assert_eq!(
            enter(relation, &statements).last() == Some(&Status::Success),
            holds(&line, relation),
            "{relation}: {statements:#?}"
        );
    }
}

#[test]
fn a_step_by_all_the_laws_is_accepted_exactly_when_it_is_true() {
    for (line, relation) in
        RandomPairs::new(13, false).filter(|line| line.len() < 90).take(150).zip(equivalences().cycle())
    {
        let laws: Vec<&str> = crate::theory::Theory::of(relation)
            .unwrap()
            .laws
            .iter()
            .map(|law| law.name())
            .filter(|name| !["UNIQUE", "KFAR"].contains(name))
            .collect();
        let statements = [
            format!("goal {line}"),
            format!("= {} by {}", line.split_once(" = ").unwrap().1, laws.join(", ")),
            "qed".into(),
        ];
        let expected = if holds(&line, relation) { Status::Success } else { Status::Fails };
        assert_eq!(enter(relation, &statements)[1..], [expected; 2], "{relation}: {line}");
    }
}

/// The laws of a finer congruence decide that congruence, and so which steps they justify.
#[test]
fn a_step_by_fewer_laws_is_rejected_exactly_when_they_do_not_prove_it() {
    let theories =
        [("B", Relation::RootedBranching), ("B, T3", Relation::RootedEta), ("T1, T2", Relation::RootedDelay)];
    let sequential = RandomPairs::new(14, false)
        .filter(|line| !line.contains(['|', '\\', '[']) && holds(line, Relation::ObsCongruence));
    for (line, (laws, finer)) in sequential.take(150).zip(theories.into_iter().cycle()) {
        let statements = [format!("goal {line}"), format!("= {} by {laws}", line.split_once(" = ").unwrap().1)];
        let expected = if holds(&line, finer) { Status::Success } else { Status::Fails };
        assert_eq!(enter(Relation::ObsCongruence, &statements)[1], expected, "{line} by {laws}");
    }
}
