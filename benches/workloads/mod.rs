//! Families of models. In each, `Impl` and `Spec` are observation congruent, and `Impl` and `Wrong` are not.

// Each benchmark and test uses its own part of this.
#![allow(dead_code)]

mod networks;

use fastrand::Rng;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Independent workers: 4^n states, and a short proof by congruence.
    Workers,
    /// A token passes n hidden channels.
    Relay,
    /// Three rounds of Milner's scheduler.
    Scheduler,
    /// n one-place cells carry n items.
    Pipeline,
    /// n two-step processes against their expansion written out: 3^n states.
    Grid,
    /// n choices joined by silent steps: quadratically many weak steps.
    Ladder,
    /// One term, 2n prefixes deep.
    Chain,
    /// n recursive one-place cells against an n-place buffer.
    Buffer,
    /// Milner's scheduler, running for ever.
    Ring,
    /// Dining philosophers, of whom one is watched.
    Philosophers,
    /// A binary tree that passes a signal down and collects the answers.
    Barrier,
    /// A buffer that is one cell, relabelled and linked n times.
    Linked,
    /// A buffer whose cells keep a log, which a relabelling hides.
    Hiding,
    /// A hub that polls n stations in turn.
    Star,
    /// n links in a row, each of which resends over a line that loses messages.
    Lossy,
    /// A wave that crosses an n by n mesh, whose nodes take their two inputs in either order.
    Mesh,
    /// n nodes, each of which hears from all those before it.
    Clique,
    /// n users of one semaphore.
    Mutex,
    /// A hub that starts n identical pairs of workers, and waits for them all.
    Gather,
    /// Milner's scheduler, made by relabelling one cycler, with the cyclers grouped under scopes of their own.
    Nested,
}

/// The sizes at which whole processes are timed.
pub const PROOFS: [(Family, usize); 9] = [
    (Family::Workers, 10_000),
    (Family::Relay, 5000),
    (Family::Scheduler, 500),
    (Family::Pipeline, 40),
    (Family::Buffer, 50),
    (Family::Ring, 500),
    (Family::Ladder, 100_000),
    (Family::Chain, 500_000),
    (Family::Grid, 11),
];

/// Likewise, for the models that are there for their wiring.
pub const NETWORKS: [(Family, usize); 11] = [
    (Family::Philosophers, 2000),
    (Family::Barrier, 4095),
    (Family::Linked, 200),
    (Family::Hiding, 200),
    (Family::Star, 100),
    (Family::Lossy, 100),
    (Family::Mesh, 40),
    (Family::Clique, 60),
    (Family::Mutex, 300),
    (Family::Gather, 100),
    (Family::Nested, 500),
];

/// Those that are also timed at ten times the size.
pub const GROWTH: [(Family, usize); 4] =
    [(Family::Workers, 10_000), (Family::Relay, 5000), (Family::Ladder, 100_000), (Family::Chain, 500_000)];

pub fn label(family: Family, n: usize) -> String {
    format!("`{}` {n}", format!("{family:?}").to_lowercase())
}

/// Writes a model. With a seed, its components are shuffled and wrapped in definitions, its
/// definitions shuffled, and its channels renamed.
struct Model {
    definitions: Vec<String>,
    disguise: Option<Rng>,
}

impl Model {
    fn define(&mut self, name: impl std::fmt::Display, body: impl std::fmt::Display) {
        self.definitions.push(format!("{name} = {body};\n"));
    }

    fn channel(&self, number: usize) -> String {
        if self.disguise.is_some() {
            format!("k{:x}", (number as u32).wrapping_mul(0x9e37_79b1))
        } else {
            format!("c{number}")
        }
    }

    fn compose(&mut self, mut components: Vec<String>) -> String {
        if let Some(random) = &mut self.disguise {
            random.shuffle(&mut components);
            let mut wrap = |group: &[String]| {
                let name = format!("Group{}", self.definitions.len());
                self.define(&name, group.join(" | "));
                name
            };
            components = components.chunks(3).map(&mut wrap).collect();
        }
        components.join(" | ")
    }

    fn network(&mut self, components: Vec<String>, hidden: std::ops::Range<usize>) {
        let (body, hidden) = (self.compose(components), hidden.map(|number| self.channel(number)).collect::<Vec<_>>());
        self.define("Impl", format!("({body}) \\ {{{}}}", hidden.join(", ")));
    }

    /// Cells in a row between `in` and `out`, each made from its name and its one round.
    fn cells(&mut self, n: usize, body: impl Fn(&str, String) -> String) {
        let names: Vec<String> = (0..n).map(|cell| format!("Cell{cell}")).collect();
        for (cell, name) in names.iter().enumerate() {
            let (from, to) = (
                if cell == 0 { "in".into() } else { self.channel(cell) },
                if cell + 1 == n { "out".into() } else { self.channel(cell + 1) },
            );
            self.define(name, body(name, format!("{from}.'{to}.")));
        }
        self.network(names, 1..n);
    }

    /// A ring of cyclers. Each has a state for each of `rounds`, which says what comes next.
    fn cyclers(&mut self, n: usize, rounds: &[Option<usize>]) -> String {
        for (cycler, (round, next)) in
            (0..n).flat_map(|cycler| rounds.iter().enumerate().map(move |round| (cycler, round)))
        {
            let (own, pass, rest) = (
                self.channel(cycler),
                self.channel((cycler + 1) % n),
                next.map_or("0".into(), |next| format!("C{cycler}_{next}")),
            );
            self.define(
                format!("C{cycler}_{round}"),
                format!("{own}.a{cycler}.('{pass}.tau.{rest} + tau.'{pass}.{rest})"),
            );
        }
        self.network(
            std::iter::once(format!("start.'{}.0", self.channel(0)))
                .chain((0..n).map(|cycler| format!("C{cycler}_0")))
                .collect(),
            0..n,
        );
        (0..n).map(|cycler| format!("a{cycler}.")).collect()
    }

    /// Claims a buffer of n places, and wrongly one more.
    fn counters(&mut self, n: usize) {
        for (name, room) in [("S", n), ("W", n + 1)] {
            for held in 0..=room {
                let (take, give) = (|| format!("in.{name}{}", held + 1), || format!("'out.{name}{}", held - 1));
                self.define(format!("{name}{held}"), choice([(held < room).then(take), (held > 0).then(give)]));
            }
        }
        self.claims("S0", "W0");
    }

    fn claims(&mut self, spec: impl std::fmt::Display, wrong: impl std::fmt::Display) {
        self.define("Spec", spec);
        self.define("Wrong", wrong);
    }
}

fn choice(options: impl IntoIterator<Item = Option<String>>) -> String {
    options.into_iter().flatten().reduce(|sum, next| sum + " + " + &next).unwrap_or_else(|| "0".into())
}

pub fn model(family: Family, n: usize, disguise: Option<u64>) -> String {
    let mut m = Model { definitions: Vec::new(), disguise: disguise.map(Rng::with_seed) };
    match family {
        Family::Workers => {
            let (slow, quick) = (
                m.compose((0..n).map(|i| format!("a{i}.tau.b{i}.0")).collect()),
                m.compose((0..n).rev().map(|i| format!("a{i}.b{i}.0")).collect()),
            );
            m.define("Impl", slow);
            m.claims(quick, "Spec + z.0");
        }
        Family::Relay => {
            let link = |i: usize| {
                format!(
                    "{}.{}.0",
                    if i == 0 { "go".into() } else { m.channel(i) },
                    if i == n { "done".into() } else { format!("'{}", m.channel(i + 1)) }
                )
            };
            m.network((0..=n).map(link).collect(), 1..n + 1);
            m.claims("go.done.0", "go.(done.0 + tau.0)");
        }
        Family::Scheduler => {
            let round = m.cyclers(n, &[Some(1), Some(2), None]);
            m.claims(format!("start.{}0", round.repeat(3)), format!("start.{}0", round.repeat(2)));
        }
        Family::Ring => {
            let round = m.cyclers(n, &[Some(0)]);
            m.define("Round", format!("{round}Round"));
            m.claims("start.Round", format!("start.{round}0"));
        }
        Family::Pipeline => {
            m.cells(n, |_, round| round.repeat(n) + "0");
            for (name, room) in [("S", n), ("W", n - 1)] {
                for (taken, given) in
                    (0..=n).flat_map(|taken| (taken.saturating_sub(room)..=taken).map(move |given| (taken, given)))
                {
                    let take = (taken < n && taken - given < room).then(|| format!("in.{name}{}_{given}", taken + 1));
                    m.define(
                        format!("{name}{taken}_{given}"),
                        choice([take, (given < taken).then(|| format!("'out.{name}{taken}_{}", given + 1))]),
                    );
                }
            }
            m.claims("S0_0", "W0_0");
        }
        Family::Buffer => {
            m.cells(n, |name, round| round + name);
            m.counters(n);
        }
        Family::Philosophers => networks::philosophers(&mut m, n),
        Family::Barrier => networks::barrier(&mut m, n),
        Family::Linked => networks::linked(&mut m, n),
        Family::Hiding => networks::hiding(&mut m, n),
        Family::Star => networks::star(&mut m, n),
        Family::Mesh => networks::mesh(&mut m, n),
        Family::Clique => networks::clique(&mut m, n),
        Family::Mutex => networks::mutex(&mut m, n),
        Family::Gather => networks::gather(&mut m, n),
        Family::Nested => networks::nested(&mut m, n),
        Family::Lossy => networks::lossy(&mut m, n),
        Family::Grid => {
            let body = m.compose((0..n).map(|i| format!("a{i}.b{i}.0")).collect());
            m.define("Impl", body);
            let weight = |i: usize| 3usize.pow((n - 1 - i) as u32);
            let name =
                |state: usize| (0..n).fold("G".to_string(), |name, i| name + ["0", "1", "2"][state / weight(i) % 3]);
            for state in 0..3 * weight(0) {
                m.define(
                    name(state),
                    choice((0..n).map(|i| {
                        ["a", "b"]
                            .get(state / weight(i) % 3)
                            .map(|action| format!("{action}{i}.{}", name(state + weight(i))))
                    })),
                );
            }
            m.claims(name(0), "Spec + a0.0");
        }
        Family::Ladder => {
            m.define("L0", "0");
            (1..=n).for_each(|i| m.define(format!("L{i}"), format!("a{i}.0 + tau.L{}", i - 1)));
            m.define(
                "Impl",
                (1..n).fold(format!("L{n}"), |mut sum, i| write!(sum, " + a{i}.0").map(|()| sum).unwrap()),
            );
            m.claims(format!("L{n}"), "Spec + a1.a1.0");
        }
        Family::Chain => {
            m.define("Impl", "a.tau.".repeat(n) + "0");
            m.claims("a.".repeat(n) + "0", "a.Spec");
        }
    }
    if let Some(random) = &mut m.disguise {
        random.shuffle(&mut m.definitions);
    }
    m.definitions.concat()
}

/// A random term with this many prefixes, for taulaw and for `ccs.maude`.
fn term(random: &mut Rng, prefixes: usize) -> [String; 2] {
    let (name, other) = (["a", "b", "c"][random.usize(..3)], ["a", "b", "c"][random.usize(..3)]);
    match random.usize(..20) {
        _ if prefixes == 0 => ["0".into(), "0".into()],
        kind @ 0..8 if prefixes > 1 => {
            let split = random.usize(1..prefixes);
            let ([p, mp], [q, mq]) = (term(random, split), term(random, prefixes - split));
            if kind < 2 {
                [format!("({p} | {q})"), format!("par({mp}, {mq})")]
            } else {
                [format!("({p} + {q})"), format!("sum({mp}, {mq})")]
            }
        }
        8 => {
            let [p, mp] = term(random, prefixes);
            if random.bool() {
                [format!("({p}) \\ {{{name}}}"), format!("hide({mp}, {name})")]
            } else {
                [format!("({p})[{other}/{name}]"), format!("rename({mp}, {other}, {name})")]
            }
        }
        _ => {
            let [p, mp] = term(random, prefixes - 1);
            match random.usize(..4) {
                0 => [format!("tau.{p}"), format!("prefix(tau, {mp})")],
                1 => [format!("'{name}.{p}"), format!("prefix(co({name}), {mp})")],
                _ => [format!("{name}.{p}"), format!("prefix({name}, {mp})")],
            }
        }
    }
}

/// Terms of 4 to 14 prefixes.
pub fn random_terms(seed: u64) -> impl Iterator<Item = [String; 2]> {
    let mut random = Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let prefixes = random.usize(4..=14);
        term(&mut random, prefixes)
    })
}
