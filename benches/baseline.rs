//! Runs the `taulaw` executable in turns with another build of it, on those workloads of `peers` that every release takes.
//!
//! `cargo bench --bench baseline -- OTHER_EXECUTABLE [SECTION...]`. It needs GNU `time`.

mod processes;
mod workloads;

use processes::{Cost, Folder, PROVE, Section, TAULAW, median, textbook};
use std::time::{Duration, Instant};
use workloads::{Family, GROWTH, PROOFS, label, model, random_terms};

/// A row is slower if its ratio of times is above this.
const TOLERANCE: f64 = 1.1;

/// Each workload has at least these, so that short ones have many rounds.
const FEWEST_ROUNDS: usize = 5;
const LEAST_TIME: Duration = Duration::from_secs(10);
/// It goes on to these while noise leaves it open on which side of the tolerance it lies.
const MOST_ROUNDS: usize = 201;
const MOST_TIME: Duration = Duration::from_secs(480);

/// The costs of the other build and of this one, round by round.
#[derive(Default)]
struct Rounds {
    theirs: Vec<Cost>,
    ours: Vec<Cost>,
}

impl Rounds {
    /// The ratio of times within each round, in rising order.
    fn ratios(&self) -> Vec<f64> {
        let mut ratios: Vec<f64> =
            self.ours.iter().zip(&self.theirs).map(|(ours, theirs)| ours.seconds / theirs.seconds).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    }

    /// The sign test's interval for the median ratio: the true one is beyond each end with a chance of at most 5%.
    fn interval(&self) -> [f64; 2] {
        let ratios = self.ratios();
        let count = ratios.len();
        // The number of rounds below the true median is binomial, so leave out as many as its tail allows.
        let mut chance = 0.5_f64.powi(count as i32);
        let (mut tail, mut left_out) = (chance, 0);
        loop {
            chance *= (count - left_out) as f64 / (left_out + 1) as f64;
            tail += chance;
            if tail > 0.05 {
                return [ratios[left_out], ratios[count - 1 - left_out]];
            }
            left_out += 1;
        }
    }

    fn are_enough(&self, elapsed: Duration) -> bool {
        if self.ours.len() < FEWEST_ROUNDS {
            return false;
        }
        let [low, high] = self.interval();
        let is_settled = high <= TOLERANCE || low > TOLERANCE;
        self.ours.len() >= MOST_ROUNDS || elapsed >= if is_settled { LEAST_TIME } else { MOST_TIME }
    }

    fn memory(&self) -> f64 {
        Cost::median(&self.ours).megabytes / Cost::median(&self.theirs).megabytes
    }
}

impl std::fmt::Display for Rounds {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (count, milliseconds) = (self.ours.len(), 1e3 * Cost::median(&self.ours).seconds);
        let (ratio, [low, high]) = (median(self.ratios()), self.interval());
        write!(out, "{count} | {milliseconds:.1} ms | {ratio:.2} | {low:.2} to {high:.2}")
    }
}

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

    /// The builds take turns at going first, so that a busy machine slows both alike.
    fn in_turns(&self, run: impl Fn(&Build) -> Cost) -> Rounds {
        let (start, mut rounds) = (Instant::now(), Rounds::default());
        while !rounds.are_enough(start.elapsed()) {
            let [theirs, ours] = &self.0;
            if rounds.ours.len() % 2 == 0 {
                rounds.theirs.push(run(theirs));
                rounds.ours.push(run(ours));
            } else {
                rounds.ours.push(run(ours));
                rounds.theirs.push(run(theirs));
            }
        }
        rounds
    }

    fn compare(&self, work: &str, arguments: &str) {
        let rounds = self.in_turns(|build| build.folder.once(&build.program, arguments));
        println!("| {work} | {rounds} | {:.2} |", rounds.memory());
    }

    fn compare_times(&self, work: &str, seconds: impl Fn(&Build) -> f64) {
        println!("| {work} | {} | |", self.in_turns(|build| Cost { seconds: seconds(build), megabytes: 0. }));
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
        self.compare_times("A textbook `prove`", |build| textbook(&build.program));
        self.compare_times("The REPL's prompt", |build| build.folder.session(&build.program).prompt);
        self.compare_times("The slowest statement", |build| build.folder.session(&build.program).slowest_statement);
    }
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
    println!(
        "| Work | Rounds | This build | Time against the other | Interval | Memory against it |\n|---|---|---|---|---|---|"
    );
    processes::run_sections(&builds, &sections, wanted);
}
