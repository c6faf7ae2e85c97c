//! The semantic checker: operational rules, transition systems, and relations by their definitions.
//!
//! It knows nothing of laws or normal forms, so its verdict is a real check on the prover's.

mod bisimilarity;
mod check;
mod context;
mod deadlock;
mod explore;
mod game;
mod lts;
mod minimise;
#[cfg(test)]
mod naive;
mod play;
mod refine;
mod rules;
mod satisfy;
mod traces;
mod witness;

pub(crate) use check::{Answer, Question, Witness, check, satisfies};
pub(crate) use context::{Separation, separate};
pub(crate) use deadlock::{Hazard, hazards};
pub(crate) use explore::{Operand, System};
pub(crate) use lts::{Lts, State};
pub(crate) use minimise::minimise;
pub(crate) use play::Play;
pub(crate) use rules::transitions;
