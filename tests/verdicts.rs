//! Known verdicts: two tables from a naive program, and the examples of the literature.

use taulaw::{Definitions, Options, Relation, Verdict};

/// Both engines give `truth`, but for the prover where it has no method.
#[track_caller]
fn expect(left: &str, right: &str, relation: Relation, truth: bool) {
    let report = taulaw::prove(&Definitions::default(), left, right, &Options::new(relation)).unwrap();
    let verdict = Some(if truth { Verdict::Holds } else { Verdict::Fails });
    let name = relation.name();
    let is_incomplete = name.contains("-rooted-") && name.ends_with("simulation")
        || name.contains("stable")
        || left.contains("where") && (name.contains("simulation") || name.contains("trace"));
    assert_eq!(report.semantic(), verdict, "{relation}: {left} = {right}");
    assert!(report.equational() == verdict || is_incomplete, "{relation}: {left} = {right}");
}

fn table(text: &str) {
    let mut rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    for row in rows {
        let [left, right] = [row[0], row[1]]
            .map(|side| if row[2].is_empty() { side.into() } else { format!("{side} where {}", row[2]) });
        header
            .iter()
            .zip(&row)
            .skip(3)
            .for_each(|(relation, truth)| expect(&left, &right, relation.parse().unwrap(), *truth == "1"));
    }
}

#[test]
fn the_table_of_finite_pairs() {
    table(include_str!("data/pairs.tsv"));
}

#[test]
fn the_table_of_recursive_pairs() {
    table(include_str!("data/recursive.tsv"));
}

/// Each line is an equation, the relations that hold, and those that fail.
#[test]
fn the_examples_of_the_literature() {
    for line in include_str!("data/literature.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('*')) {
        let fields: Vec<&str> = line.split(';').collect();
        for (relations, truth) in [(fields[2], true), (fields[3], false)] {
            relations
                .split_whitespace()
                .for_each(|relation| expect(fields[0], fields[1], relation.parse().unwrap(), truth));
        }
    }
}

#[test]
fn the_corners_of_the_syntax() {
    for (left, right) in [
        ("ā.nil + ’b + c\u{305}d\u{305}", "'a.0 + 'b.0 + 'cd.0"),
        ("τ.a ∥ b || c", "(tau.a.0 | b.0) | c.0"),
        ("nil.where.by.in", "nil.where.by.in.0"),
        ("a.b \\ {b} + c \\ c", "a.0"),
        ("a ||_ b | c", "(a ||_ b) | c"),
        ("(a + 'a + b)['b/a, tau/b]", "'b + b + tau"),
        ("Pre-Dekker-2' where Pre-Dekker-2' = a?.b!#^ * comment", "a?.b!#^.0 // comment"),
        ("(X where X = a) + X where X = b", "a + b # comment"),
        ("чай.茶.māja", "чай.茶.māja.0"),
    ] {
        expect(left, right, Relation::Strong, true);
    }
}
