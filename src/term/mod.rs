//! What all three engines agree on: terms, actions, operator rules, relation names and budgets.
//!
//! Nothing here computes a transition or decides a relation.

mod action;
mod budget;
mod formula;
pub(crate) mod graph;
mod gsos;
mod map;
mod node;
mod operator;
mod recursion;
mod relation;
mod store;
mod substitution;
mod translate;
mod variables;

pub(crate) use action::{Action, Channel, ChannelSet, Relabelling, Symbol};
pub(crate) use budget::{Budget, Limit, deep};
pub use budget::{Interrupt, Limits};
pub(crate) use formula::{Formula, Formulas, Modality, Shape};
pub(crate) use gsos::MOST_TARGET_NODES;
pub(crate) use map::{ActionMap, TermMap};
pub(crate) use node::{Arg, MapId, Op, OperatorId, SetId, Term};
pub(crate) use operator::{Condition, Operator, Prohibition, Rule, Test};
pub(crate) use relation::{Kind, Relations};
pub use relation::{Relation, UnknownRelation};
pub(crate) use store::{Terms, Traits};
pub(crate) use substitution::Substitution;
pub(crate) use translate::{Dictionary, Discrepancy, Translation, same_terms, same_terms_under};
pub(crate) use variables::Variables;
