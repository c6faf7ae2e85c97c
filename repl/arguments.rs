//! The command line.

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsStr;
use std::path::PathBuf;
use std::time::Duration;
use taulaw::native::Native;
use taulaw::{Format, GraphFormat, Relation};

const AFTER_HELP: &str = "\
With no command, taulaw is a REPL, and runs piped input as a script.

Examples:
  taulaw prove 'a.(b + tau.c) + a.c' 'a.(b + tau.c)'
  taulaw prove Impl Spec -d model.ccs -r weak --certificate model.cert

Exit codes: 0 holds, 1 fails or rejected, 2 bad input, 3 unknown, 4 a bug in taulaw.";

/// An equational prover for CCS, with kernel-checked proofs
#[derive(Parser)]
#[command(name = "taulaw", version, after_help = AFTER_HELP, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

// Each command has all the common options, so only those of the one that is run are set up.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Prove an equation by the laws, and have the kernel check the proof
    Prove {
        #[command(flatten)]
        sides: Sides,
        /// Write the proof to FILE, for `taulaw verify`
        #[arg(long, value_name = "FILE")]
        certificate: Option<PathBuf>,
        /// Write the printed proof to FILE, for `taulaw run`
        #[arg(long, value_name = "FILE")]
        script: Option<PathBuf>,
        /// Do not confirm the verdict with the semantic checker
        #[arg(long)]
        no_cross_check: bool,
    },
    /// Decide on the transition system alone; an operand may be @FILE.aut
    Check {
        #[command(flatten)]
        sides: Sides,
    },
    /// Give the canonical normal form of one term a line
    #[command(visible_alias = "normalize")]
    Normalise {
        #[command(flatten)]
        terms: TermLines,
    },
    /// Give the smallest equal term that saturation finds, for one term a line
    Simplify {
        #[command(flatten)]
        terms: TermLines,
    },
    /// Give both engines' verdicts on one `P = Q` a line
    Compare {
        /// The equations [default: standard input]
        file: Option<PathBuf>,
        /// Have the kernel check every proof
        #[arg(long)]
        certify: bool,
        /// Run just one engine
        #[arg(long)]
        engine: Option<Engine>,
        /// Make up N pairs that nearly agree
        #[arg(long, value_name = "N", conflicts_with = "file")]
        random: Option<usize>,
        /// The seed for --random
        #[arg(long, value_name = "S", default_value_t = 0, requires = "random")]
        seed: u64,
        /// Make the random pairs recursive
        #[arg(long, requires = "random")]
        recursive: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Replay a certificate with the kernel alone; with P and Q, it must prove just that
    Verify {
        /// The certificate, or - for standard input
        file: PathBuf,
        /// The left side that it must have
        #[arg(value_name = "P", requires = "right")]
        left: Option<String>,
        /// The right side that it must have
        #[arg(value_name = "Q")]
        right: Option<String>,
        #[command(flatten)]
        options: Options,
    },
    /// Run a proof script, a CAAL project (.caal) or a Workbench script (.cwb)
    Run {
        /// The script, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        options: Options,
    },
    /// Print a bisimulation between P and Q, or check one
    Bisimulation {
        /// The left side
        #[arg(value_name = "P", requires = "right", required_unless_present = "check", conflicts_with = "check")]
        left: Option<String>,
        /// The right side
        #[arg(value_name = "Q")]
        right: Option<String>,
        /// Say whether FILE, with one `P = Q` a line, is a bisimulation
        #[arg(long, value_name = "FILE")]
        check: Option<PathBuf>,
        /// Allow one up to strong bisimilarity and context
        #[arg(long, requires = "check", conflicts_with = "left")]
        up_to: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Mark submissions against a sheet of exercises: --format text, json or csv
    Mark {
        /// The sheet
        exercises: PathBuf,
        /// The students' scripts
        #[arg(value_name = "SUBMISSION", required = true)]
        submissions: Vec<PathBuf>,
        #[command(flatten)]
        options: Options,
    },
    /// Decide every relation at once
    Spectrum {
        #[command(flatten)]
        sides: Sides,
    },
    /// Evaluate a Hennessy-Milner formula, which may have fixed points
    Sat {
        /// A term, or @FILE.aut
        process: String,
        /// A formula such as '<a>tt and [[b]]ff'
        formula: String,
        #[command(flatten)]
        options: Options,
    },
    /// Find shortest traces to a deadlock and to divergence
    Deadlock {
        /// A term, or @FILE.aut
        process: String,
        #[command(flatten)]
        options: Options,
    },
    /// Write the transition system: --format aut (the default), dot, svg or json
    Lts {
        /// A term, or @FILE.aut
        process: String,
        /// Reduce it modulo the relation
        #[arg(long, visible_alias = "minimize")]
        minimise: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Print a process and the instances that it reaches, as a program for CAAL
    Flatten {
        /// The definitions
        file: PathBuf,
        /// A name, or any term
        #[arg(value_name = "NAME")]
        process: String,
        #[command(flatten)]
        options: Options,
    },
    /// List the laws of a relation
    Axioms {
        #[command(flatten)]
        options: Options,
    },
    /// Say whether the laws of an axiom file are sound, independent and complete
    Audit {
        /// The axiom file, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        size: Size,
    },
    /// Find laws for the relation from the semantic checker's verdicts, and print them as an axiom file
    Discover {
        #[command(flatten)]
        size: Size,
    },
    /// Find the congruences and the axioms of operators defined by rules
    #[command(visible_alias = "axiomatize")]
    Axiomatise {
        /// A definitions file with operators and their rules
        file: PathBuf,
        #[command(flatten)]
        options: Options,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Sides {
    /// The left side
    #[arg(value_name = "P")]
    pub left: String,
    /// The right side
    #[arg(value_name = "Q")]
    pub right: String,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Size {
    /// The most prefixes and variables on each side of an equation [default: 6]
    #[arg(long, value_name = "N")]
    pub size: Option<usize>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct TermLines {
    /// The terms [default: standard input]
    pub file: Option<PathBuf>,
    /// One term instead of a file
    #[arg(short, long, value_name = "TERM", conflicts_with = "file")]
    pub expression: Option<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    Equational,
    Semantic,
    Saturation,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Dialect {
    Caal,
    Cwb,
    CwbNc,
    Pseuco,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    Text,
    Json,
    Latex,
    Csv,
    Aut,
    Dot,
    Svg,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Options {
    /// Read definitions from a .ccs, .caal or .cwb file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub definitions: Vec<PathBuf>,
    /// Give a constant another value; may be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE")]
    pub constants: Vec<String>,
    /// The tool whose syntax the files have [default: their content decides]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// The equivalence or preorder [default: obs-congruence]
    #[arg(short, long, value_name = "NAME", value_parser = RelationParser)]
    pub relation: Option<Relation>,
    /// Use the laws of this file in place of the relation's
    #[arg(long, value_name = "FILE")]
    pub axioms: Option<PathBuf>,
    /// Turn a preorder into its equivalence
    #[arg(long)]
    pub both_ways: bool,
    /// The form of the output; aut, dot and svg are for `lts`, and csv is for `mark`
    #[arg(long, default_value = "text")]
    format: Output,
    /// Print long proofs and formulas in full
    #[arg(long)]
    pub full: bool,
    /// Build separating contexts from the terms' own actions
    #[arg(long)]
    pub no_fresh_actions: bool,
    /// Read this label of an .aut file as tau, such as CADP's i
    #[arg(long, value_name = "LABEL")]
    pub silent: Vec<String>,
    /// Threads for a batch [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Time for each engine on each item [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Most states explored [default: 2000000, and 50000 in a cross-check]
    #[arg(long, value_name = "N")]
    pub max_states: Option<usize>,
    /// Most nodes built by each engine [default: 10000000]
    #[arg(long, value_name = "N")]
    pub max_nodes: Option<usize>,
}

/// Lists the relations for `--help` and the shell, and leaves the advice on a wrong name to the library.
#[derive(Clone)]
struct RelationParser;

impl TypedValueParser for RelationParser {
    type Value = Relation;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        name: &OsStr,
    ) -> Result<Relation, clap::Error> {
        str::parse::<Relation>.parse_ref(command, flag, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Relation::all().map(|relation| PossibleValue::new(relation.name()))))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.).ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Options {
    pub fn for_the_library(&self) -> taulaw::Options {
        let mut options = taulaw::Options::new(self.relation.unwrap_or_default());
        options.both_ways = self.both_ways;
        options.fresh_actions = !self.no_fresh_actions;
        options.full = self.full;
        options.silent_labels = self.silent.clone();
        options.constants = self.constants.clone();
        options.dialect = self.dialect.map(|dialect| match dialect {
            Dialect::Caal => taulaw::Dialect::Caal,
            Dialect::Cwb => taulaw::Dialect::Cwb,
            Dialect::CwbNc => taulaw::Dialect::CwbNc,
            Dialect::Pseuco => taulaw::Dialect::Pseuco,
        });
        options.limits.timeout = self.timeout.unwrap_or(options.limits.timeout);
        options.limits.max_nodes = self.max_nodes.unwrap_or(options.limits.max_nodes);
        if let Some(states) = self.max_states {
            (options.limits.max_states, options.cross_check_states) = (states, states);
        }
        options
    }

    pub fn host(&self) -> Native {
        self.jobs.map_or_else(Native::default, |jobs| Native::with_threads(jobs.into()))
    }

    /// The format of answers, unless it is one for transition systems.
    pub fn format(&self) -> Option<Format> {
        match self.format {
            Output::Text => Some(Format::Text),
            Output::Json => Some(Format::Json),
            Output::Latex => Some(Format::Latex),
            Output::Csv => Some(Format::Csv),
            _ => None,
        }
    }

    pub fn graph_format(&self) -> Option<GraphFormat> {
        match self.format {
            Output::Text | Output::Aut => Some(GraphFormat::Aut),
            Output::Json => Some(GraphFormat::Json),
            Output::Dot => Some(GraphFormat::Dot),
            Output::Svg => Some(GraphFormat::Svg),
            Output::Latex | Output::Csv => None,
        }
    }
}

impl Arguments {
    pub fn options(&self) -> &Options {
        use Command::*;
        match &self.command {
            Some(Prove { sides, .. } | Check { sides } | Spectrum { sides }) => &sides.options,
            Some(Audit { size, .. } | Discover { size }) => &size.options,
            Some(Normalise { terms } | Simplify { terms }) => &terms.options,
            Some(Compare { options, .. } | Verify { options, .. } | Run { options, .. } | Sat { options, .. }) => {
                options
            }
            Some(Deadlock { options, .. } | Lts { options, .. } | Axioms { options } | Axiomatise { options, .. }) => {
                options
            }
            Some(Flatten { options, .. } | Bisimulation { options, .. } | Mark { options, .. }) => options,
            Some(Completions { .. }) | None => &self.options,
        }
    }
}
