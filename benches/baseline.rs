//! Runs the `taulaw` executable in turns with another build of it, on those workloads of `peers` that every release takes.
//!
//! `cargo bench --bench baseline -- OTHER_EXECUTABLE [SECTION...]`. It needs GNU `time`.

mod processes;
mod workloads;

use processes::{Cost, Folder, PROVE, Section, TAULAW, median, textbook};
use std::time::{Duration, Instant};
use workloads::{Family, GROWTH, PROOFS, label, model, random_terms};

/// A workload is repeated within these bounds until it has had its time, so that short ones have many runs.
const FEWEST_ROUNDS: usize = 5;
const MOST_ROUNDS: usize = 201;
const TIME: Duration = Duration::from_secs(10);

/// An executable. It has a folder of its own, so that it verifies its own certificates.
struct Build {
    program: String,
    folder: Folder,
}

/// The other build, and this one.
struct Builds([Build; 2]);

impl Builds {
    fn write(&self, name: &str, text: &str) {
        self.0.iter().for_each(|build| build.folder.write(name, text));
    }

    /// The runs of each build. They take turns at going first, so that a busy machine slows both alike.
    fn in_turns<T>(&self, run: impl Fn(&Build) -> T) -> [Vec<T>; 2] {
        let (start, mut runs) = (Instant::now(), [Vec::new(), Vec::new()]);
        for round in (0..MOST_ROUNDS).take_while(|&round| round < FEWEST_ROUNDS || start.elapsed() < TIME) {
            for side in [round % 2, 1 - round % 2] {
                runs[side].push(run(&self.0[side]));
            }
        }
        runs
    }

    fn compare(&self, work: &str, arguments: &str) {
        let runs = self.in_turns(|build| build.folder.once(&build.program, arguments));
        let [theirs, ours] = runs.each_ref().map(|runs| Cost::median(runs).megabytes);
        row(work, runs.map(|runs| runs.iter().map(|run| run.seconds).collect()), Some(ours / theirs));
    }

    fn small_terms(&self) {
        let write =
            |count| self.write("terms", &random_terms(1).take(count).map(|[term, _]| term + "\n").collect::<String>());
        write(100_000);
        self.compare("`normalise`, two threads", "normalise terms --jobs 2");
        self.compare("`normalise`, one thread", "normalise terms --jobs 1");
        write(1_000_000);
        self.compare("`normalise`, 1,000,000 terms", "normalise terms");
    }

    fn verdicts(&self) {
        self.write("claim", "Impl = Spec\n");
        for (family, n) in [(Family::Grid, 11), (Family::Ladder, 2000)] {
            self.write("model.ccs", &model(family, n, None));
            self.0.iter().for_each(|build| build.folder.write_systems(&build.program));
            let name = label(family, n);
            self.compare(&format!("{name}, semantic"), "check @Impl.aut @Spec.aut -r weak");
            self.compare(&format!("{name}, equational"), "compare claim --engine equational -d model.ccs");
            self.compare(&format!("{name}, with the kernel"), "prove Impl Spec --no-cross-check -d model.ccs");
        }
    }

    fn proofs(&self) {
        for (family, n) in PROOFS {
            let name = label(family, n);
            self.write("model.ccs", &model(family, n, None));
            self.compare(&format!("{name}, `prove`"), PROVE);
            self.compare(&format!("{name}, `verify`"), "verify proof");
            self.write("model.ccs", &model(family, n, Some(1)));
            self.compare(&format!("{name}, disguised"), PROVE);
        }
    }

    fn growth(&self) {
        for (family, n) in GROWTH {
            self.write("model.ccs", &model(family, 10 * n, None));
            self.compare(&format!("{}, `prove`", label(family, 10 * n)), PROVE);
        }
    }

    fn latency(&self) {
        row("A textbook `prove`", self.in_turns(|build| textbook(&build.program)), None);
        let sessions = self.in_turns(|build| build.folder.session(&build.program));
        let sessions = sessions.each_ref();
        row("The REPL's prompt", sessions.map(|runs| runs.iter().map(|run| run.prompt).collect()), None);
        row("The slowest statement", sessions.map(|runs| runs.iter().map(|run| run.slowest_statement).collect()), None);
    }
}

/// The ratio of times is the median of those within a round.
fn row(work: &str, [theirs, ours]: [Vec<f64>; 2], memory: Option<f64>) {
    let time = median(ours.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).collect());
    let (rounds, memory) = (ours.len(), memory.map_or(String::new(), |ratio| format!("{ratio:.2}")));
    println!("| {work} | {rounds} | {:.1} ms | {time:.2} | {memory} |", 1e3 * median(ours));
}

fn main() {
    let arguments = processes::arguments();
    let Some((other, wanted)) = arguments.split_first() else {
        return eprintln!("There is nothing to compare with: cargo bench --bench baseline -- OTHER_EXECUTABLE");
    };
    let other = std::fs::canonicalize(other).unwrap_or_else(|error| panic!("{other}: {error}"));
    let build = |program: String| Build { program, folder: Folder::new() };
    let builds = Builds([other.display().to_string(), TAULAW.into()].map(build));
    let sections: [Section<Builds>; 5] = [
        ("terms", Builds::small_terms),
        ("verdicts", Builds::verdicts),
        ("proofs", Builds::proofs),
        ("growth", Builds::growth),
        ("latency", Builds::latency),
    ];
    println!("| Work | Rounds | This build | Time against the other | Memory against it |\n|---|---|---|---|---|");
    processes::run_sections(&builds, &sections, wanted);
}
