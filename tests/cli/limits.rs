//! Large input gets an answer, and input that is too large gets "unknown". No test here is timed:
//! a node limit shows that the work is not exponential.

use crate::Folder;
use crate::workloads::{Family, model};

#[test]
fn every_family_is_proved_in_few_nodes_however_it_is_disguised() {
    use Family::*;
    let folder = Folder::new();
    for (family, n) in [
        (Workers, 300),
        (Relay, 1000),
        (Scheduler, 60),
        (Pipeline, 14),
        (Grid, 6),
        (Ladder, 3000),
        (Chain, 3000),
        (Buffer, 24),
        (Ring, 60),
        (Philosophers, 60),
        (Barrier, 255),
        (Linked, 24),
        (Hiding, 24),
        (Star, 40),
        (Lossy, 20),
        (Mesh, 10),
        (Clique, 16),
        (Mutex, 40),
        (Gather, 16),
        (Nested, 40),
    ] {
        for disguise in [None, Some(1), Some(2)] {
            folder.write("m.ccs", model(family, n, disguise));
            let prove = |right| {
                folder.run(&[
                    "prove",
                    "Impl",
                    right,
                    "-d",
                    "m.ccs",
                    "--no-cross-check",
                    "--max-nodes",
                    "200000",
                    "--max-states",
                    "5000",
                    "--certificate",
                    "proof",
                ])
            };
            assert_eq!(prove("Spec").code, 0, "{family:?}, {disguise:?}");
            assert_eq!(folder.run(&["verify", "proof"]).code, 0, "{family:?}, {disguise:?}");
            assert_eq!(prove("Wrong").code, if family == Workers { 3 } else { 1 }, "{family:?}, {disguise:?}");
        }
    }
}

#[test]
fn the_outline_of_a_wide_networks_proof_is_short() {
    let folder = Folder::new();
    for (family, n) in [(Family::Buffer, 50), (Family::Mesh, 15), (Family::Clique, 31)] {
        folder.write("m.ccs", model(family, n, None));
        let run = folder.run(&["prove", "Impl", "Spec", "-d", "m.ccs", "--no-cross-check"]);
        assert!(run.out.contains("That is an outline") && run.out.lines().count() < 100, "{family:?}: {}", run.out);
    }
}

#[test]
fn a_million_nested_prefixes_work() {
    let folder = Folder::new();
    folder.write("m.ccs", model(Family::Chain, 500_000, None));
    assert_eq!(folder.run(&["prove", "Impl", "Spec", "-d", "m.ccs", "--max-states", "1000"]).code, 0);
    assert_eq!(folder.run(&["normalise", "-e", "Impl", "-d", "m.ccs"]).out, "a.".repeat(500_000) + "0\n");
}

/// An engine looks at the clock once for each fixed amount of work, so a clock that counts looks measures work.
fn work_to_prove(definitions: &str, [left, right]: [&str; 2], cross_check_states: usize) -> usize {
    thread_local!(static LOOKS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    let mut options = taulaw::Options::default();
    options.cross_check_states = cross_check_states;
    options.limits.clock = || {
        LOOKS.set(LOOKS.get() + 1);
        std::time::Duration::ZERO
    };
    let report = taulaw::prove(&taulaw::Definitions::parse(definitions).unwrap(), left, right, &options).unwrap();
    assert_eq!(report.equational(), Some(taulaw::Verdict::Holds));
    LOOKS.take()
}

#[test]
fn shuffling_and_renaming_change_the_work_by_a_small_factor() {
    use Family::*;
    let sizes =
        [(Philosophers, 100), (Barrier, 511), (Linked, 40), (Hiding, 40), (Lossy, 20), (Mesh, 12), (Nested, 60)];
    for (family, n) in sizes {
        let work =
            [None, Some(1), Some(2), Some(3)].map(|seed| work_to_prove(&model(family, n, seed), ["Impl", "Spec"], 1));
        assert!(work.iter().all(|most| work.iter().all(|least| *most < 3 * least)), "{family:?}: {work:?}");
    }
}

#[test]
fn a_long_way_into_a_cycle_takes_work_in_proportion_to_its_length() {
    let work = |length: usize| {
        let [left, right] = ["X", "Y"].map(|name| "a.".repeat(length) + name);
        work_to_prove("X = b.X; Y = b.b.Y;", [&left, &right], 100_000)
    };
    let (short, long) = (work(5_000), work(20_000));
    assert!(short > 100 && long < 5 * short, "{short} became {long}");
}

#[test]
fn deep_nesting_of_every_operator_works() {
    let (folder, depth) = (Folder::new(), 50_000);
    for (open, close, normal_form) in [
        ("(", ")", "a.0"),
        ("(a + ", ")", "a.0"),
        ("(", " | 0)", "a.0"),
        ("(0 | ", ")", "a.0"),
        ("(", ") \\ {b}", "a.0"),
        ("(", ")[b/a, a/b]", "a.0"),
        ("(", " ||_ 0)", "a.0"),
    ] {
        let term = format!("{}a{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(folder.pipe(&["normalise"], &*term).out.trim(), normal_form, "{open}…{close}");
        assert!(
            folder
                .pipe(&["compare", "--certify"], term + " = a")
                .out
                .contains("(equational holds, semantic holds, certified)"),
            "{open}…{close}"
        );
    }
    let formula = "<tau>".repeat(20_000) + "tt";
    assert_eq!(folder.run(&["sat", "X where X = tau.X", &formula]).code, 0);
}

#[test]
fn each_limit_gives_unknown_and_names_its_flag() {
    let (folder, huge) = (Folder::new(), (0..40).map(|i| format!("a{i}.b{i}")).collect::<Vec<_>>().join(" | "));
    for (flag, value) in [("--max-nodes", "5000"), ("--timeout", "0")] {
        let run = folder.pipe(&["normalise", flag, value], format!("{huge}\na.tau.b\n"));
        assert!(run.code == 3 && run.err.contains(flag) && run.out == "a.b.0\n", "{run:?}");
    }
    let run = folder.run(&["check", "X where X = a.(X | b)", "Y where Y = a.(b | Y)", "--max-states", "300"]);
    assert!(run.code == 3 && run.out.contains("--max-states") && run.out.contains("`X`"), "{run:?}");
}

#[test]
fn a_small_certificate_of_a_huge_term_reaches_a_limit() {
    let doubling: String = (2..60).map(|term| format!("term {term} parallel 0 {0} {0}\n", term - 1)).collect();
    let certificate = format!(
        "taulaw certificate 1\nrelation strong\nterm 0 sum\nterm 1 sum a.0\n{doubling}step 0 59 = 1 RULE\nend\n"
    );
    for rule in ["tidy", "regroup", "scope", "wiring"] {
        assert_eq!(
            Folder::new().pipe(&["verify", "-", "--max-nodes", "10000"], certificate.replace("RULE", rule)).code,
            3,
            "{rule}"
        );
    }
}

#[test]
fn a_batch_gives_the_same_bytes_on_any_number_of_threads() {
    let run = |jobs| Folder::new().run(&["compare", "--random", "600", "--seed", "5", "--certify", "--jobs", jobs]);
    assert_eq!(run("1"), run("7"));
    assert!(run("2").out.ends_with("0 unknown, 0 bad; no disagreement\n"));
}

#[test]
fn simplify_leaves_a_long_cycle_as_short_as_it_was() {
    let folder = Folder::new();
    folder.write("m.ccs", format!("Long = {}reset.Long;", "up.down.".repeat(10_000)));
    let run = folder.run(&["simplify", "-e", "Long", "-d", "m.ccs"]);
    assert_eq!((run.code, run.out.matches("up.").count()), (0, 10_000));
    assert_eq!(folder.run(&["simplify", "-e", "Long", "-d", "m.ccs", "--timeout", "0"]).code, 3);
}

#[test]
fn a_wide_sum_with_one_continuation_is_certified() {
    let sum = |name: &str, step: &str| (0..50_000).map(|i| format!(" + a{i}.{step}{name}")).collect::<String>();
    let line = format!("P = Q where P = tau.c{}, Q = tau.c{}", sum("P", ""), sum("Q", "tau."));
    let run = Folder::new().pipe(&["compare", "--certify", "--engine", "equational"], line);
    assert!(run.out.starts_with("1: holds (equational holds, certified)"), "{}", run.err);
}
