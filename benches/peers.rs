//! Runs the `taulaw` executable beside Maude and merc, and prints the tables of `docs/performance.md`.
//!
//! `cargo bench --bench peers --features peers [-- SECTION...]`. It needs `maude` and GNU `time`.

mod processes;
mod workloads;

use processes::{Cost, Folder, Latency, PROVE, Section, TAULAW, median, textbook};
use std::collections::HashSet;
use std::fs::{self, File};
use std::time::Instant;
use workloads::{Family, GROWTH, NETWORKS, PROOFS, label, model, random_terms};

const MAUDE_MODULE: &str = include_str!("ccs.maude");
const RUNS: usize = 3;

struct Bench {
    folder: Folder,
}

impl Bench {
    fn run(&self, program: &str, arguments: &str) -> Cost {
        Cost::median(&[(); RUNS].map(|()| self.folder.once(program, arguments)))
    }

    fn small_terms(&self) {
        let write = |count: usize, wrapper: &str| {
            self.folder.write("terms", &random_terms(1).take(count).map(|[ours, _]| ours + "\n").collect::<String>());
            let commands: String =
                random_terms(1).take(count).map(|[_, theirs]| format!("red {wrapper}({theirs}) .\n")).collect();
            self.folder.write("terms.maude", &format!("{MAUDE_MODULE}{commands}quit\n"));
        };
        let maude = "-no-banner -no-advise -no-wrap terms.maude";
        // The two must identify the same terms.
        write(2000, "");
        self.folder.once(TAULAW, "normalise terms");
        let ours = self.folder.output();
        self.folder.once("maude", maude);
        let theirs = self.folder.output();
        let pairs: HashSet<_> = ours.lines().zip(theirs.lines().filter(|line| line.starts_with("result"))).collect();
        assert_eq!(
            [pairs.len(); 2],
            [ours.lines().collect::<HashSet<_>>().len(), pairs.iter().map(|pair| pair.1).collect::<HashSet<_>>().len()]
        );

        println!("| `normalise`, 100,000 terms | Cost | Speed against Maude |\n|---|---|---|");
        write(100_000, "done");
        let maude = self.run("maude", maude);
        println!("| Maude, printing nothing | {maude} | 1 |");
        for (name, arguments) in
            [("taulaw, two threads", "normalise terms --jobs 2"), ("taulaw, one thread", "normalise terms --jobs 1")]
        {
            let cost = self.run(TAULAW, arguments);
            println!("| {name} | {cost} | {:.1} |", maude.seconds / cost.seconds);
        }
        write(1_000_000, "done");
        println!("| taulaw, 1,000,000 terms | {} | |\n", self.folder.once(TAULAW, "normalise terms"));
    }

    /// merc's time to compare the two `.aut` files once it has read them, and its time with reading.
    fn merc(&self) -> [f64; 2] {
        let run = |_| {
            let read = |name| merc_lts::read_mcrl2_aut(File::open(self.folder.path(name)).unwrap()).unwrap();
            let start = Instant::now();
            let (left, right) = (read("Impl.aut"), read("Spec.aut"));
            let reading = start.elapsed().as_secs_f64();
            assert!(merc_reduction::compare_lts(
                merc_reduction::Equivalence::WeakBisimSigref,
                left,
                right,
                true,
                &mut merc_utilities::Timing::new()
            ));
            [start.elapsed().as_secs_f64() - reading, start.elapsed().as_secs_f64()]
        };
        let runs: Vec<[f64; 2]> = (0..RUNS).map(run).collect();
        [0, 1].map(|kind| median(runs.iter().map(|run| run[kind]).collect()))
    }

    fn against_merc(&self) {
        println!("| Model | Work | Cost | Time against merc |\n|---|---|---|---|");
        self.folder.write("claim", "Impl = Spec\n");
        for (family, n) in [(Family::Grid, 11), (Family::Ladder, 2000)] {
            self.folder.write("model.ccs", &model(family, n, None));
            self.folder.write_systems(TAULAW);
            let ([merc, with_reading], name) = (self.merc(), label(family, n));
            println!("| {name} | merc, handed the systems in memory | {merc:.2} s | 1 |");
            println!("| | merc, from `.aut` | {with_reading:.2} s | {:.2} |", with_reading / merc);
            for (work, arguments) in [
                ("taulaw, semantic verdict from `.aut`", "check @Impl.aut @Spec.aut -r weak"),
                ("taulaw, equational verdict from the text", "compare claim --engine equational -d model.ccs"),
                ("taulaw, with the kernel-checked proof", "prove Impl Spec --no-cross-check -d model.ccs"),
            ] {
                let cost = self.run(TAULAW, arguments);
                println!("| | {work} | {cost} | {:.2} |", cost.seconds / merc);
            }
        }
        println!();
    }

    /// The cost of proving a model and writing its certificate, and that certificate's megabytes.
    fn prove(&self, family: Family, n: usize, disguise: Option<u64>) -> (Cost, f64) {
        self.folder.write("model.ccs", &model(family, n, disguise));
        let cost = self.run(TAULAW, PROVE);
        (cost, fs::metadata(self.folder.path("proof")).unwrap().len() as f64 / 1e6)
    }

    fn proofs(&self) {
        println!("| Model | Proved and checked | Certificate | `verify` | Disguised |\n|---|---|---|---|---|");
        for (family, n) in PROOFS.into_iter().chain(NETWORKS) {
            let (cost, size) = self.prove(family, n, None);
            let verify = self.run(TAULAW, "verify proof").seconds;
            println!(
                "| {} | {cost} | {size:.1} MB | {verify:.2} s | {:.2} s |",
                label(family, n),
                self.prove(family, n, Some(1)).0.seconds
            );
        }
        println!();
    }

    fn growth(&self) {
        println!("| Ten times | Time | Memory | Certificate | The larger one |\n|---|---|---|---|---|");
        for (family, n) in GROWTH {
            let [(small, size), (large, large_size)] = [n, 10 * n].map(|n| self.prove(family, n, None));
            println!(
                "| {} | {:.1} | {:.1} | {:.1} | {large} |",
                label(family, n),
                large.seconds / small.seconds,
                large.megabytes / small.megabytes,
                large_size / size
            );
        }
        println!();
    }

    fn latency(&self) {
        let milliseconds = |runs: Vec<f64>| {
            format!("{:.1} ms | {:.1} ms", 1e3 * median(runs.clone()), 1e3 * runs.into_iter().fold(0., f64::max))
        };
        println!("| Latency | Median of 101 | Slowest |\n|---|---|---|");
        println!(
            "| A textbook `prove`, as a whole process | {} |",
            milliseconds((0..101).map(|_| textbook(TAULAW)).collect())
        );
        let sessions: Vec<Latency> = (0..101).map(|_| self.folder.session(TAULAW)).collect();
        println!(
            "| From starting the REPL to its prompt | {} |",
            milliseconds(sessions.iter().map(|session| session.prompt).collect())
        );
        println!(
            "| The slowest statement of `buffer.proof` and `law-b.proof`, typed at the prompt | {} |\n",
            milliseconds(sessions.iter().map(|session| session.slowest_statement).collect())
        );
    }
}

fn main() {
    let (wanted, bench) = (processes::arguments(), Bench { folder: Folder::new() });
    let sections: [Section<Bench>; 5] = [
        ("terms", Bench::small_terms),
        ("merc", Bench::against_merc),
        ("proofs", Bench::proofs),
        ("growth", Bench::growth),
        ("latency", Bench::latency),
    ];
    processes::run_sections(&bench, &sections, &wanted);
}
