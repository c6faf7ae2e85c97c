//! A transition system as Aldebaran text, JSON, DOT or SVG.

use super::console::Failure;
use crate::semantics::{Lts, State};
use crate::syntax::{Printer, dot_string};
use crate::term::{Action, Term, Terms};
use rustc_hash::FxHashMap;
use serde_json::json;
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GraphFormat {
    #[default]
    Aut,
    Json,
    Dot,
    Svg,
}

/// A system whose initial state is 0, and the term of each state that has one.
pub(super) struct Picture<'a> {
    pub lts: &'a Lts,
    pub terms: &'a Terms,
    pub names: Vec<Option<Term>>,
}

/// A state whose term is longer than this is shown by its number.
const LONGEST_NAME: usize = 28;

impl Picture<'_> {
    pub fn write(&self, format: GraphFormat, out: &mut dyn Write) -> Result<(), Failure> {
        match format {
            GraphFormat::Aut => self.aut(out)?,
            GraphFormat::Json => self.json(out)?,
            GraphFormat::Dot => self.dot(out)?,
            GraphFormat::Svg => out.write_all(super::svg::draw(self)?.as_bytes())?,
        }
        Ok(())
    }

    fn transitions(&self) -> impl Iterator<Item = (State, Action, State)> {
        self.lts
            .states()
            .flat_map(|state| self.lts.from(state).iter().map(move |&(action, target)| (state, action, target)))
    }

    pub fn state_name(&self, state: State) -> String {
        self.names[state as usize]
            .and_then(|term| Printer::new(self.terms).within(term, LONGEST_NAME))
            .unwrap_or_else(|| state.to_string())
    }

    /// The term of a state, for a tooltip.
    pub fn state_text(&self, state: State) -> String {
        self.names[state as usize].map_or(state.to_string(), |term| Printer::new(self.terms).abridged(term, 500))
    }

    /// One arrow for each pair of states, with all its actions.
    pub fn arrows(&self) -> Vec<(State, String, State)> {
        let mut arrows = indexmap::IndexMap::<_, Vec<String>>::new();
        for (from, action, to) in self.transitions() {
            arrows.entry((from, to)).or_default().push(if action.is_tau() {
                "τ".into()
            } else {
                Printer::new(self.terms).action(action)
            });
        }
        arrows.into_iter().map(|((from, to), labels)| (from, labels.join(", "), to)).collect()
    }

    fn aut(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "des (0,{},{})", self.lts.transition_count(), self.lts.len())?;
        let mut labels = FxHashMap::default();
        self.transitions().try_for_each(|(from, action, to)| {
            let label = labels.entry(action).or_insert_with(|| Printer::new(self.terms).action(action));
            writeln!(out, "({from},\"{label}\",{to})")
        })
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let states: Vec<String> = self.lts.states().map(|state| self.state_text(state)).collect();
        let transitions: Vec<_> = self
            .transitions()
            .map(|(from, action, to)| json!([from, Printer::new(self.terms).action(action), to]))
            .collect();
        writeln!(out, "{}", json!({ "initial": 0, "states": states, "transitions": transitions }))
    }

    fn dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph lts {{\n  node [shape=box, style=rounded];\n  start [shape=point];\n  start -> 0;")?;
        for state in self.lts.states() {
            writeln!(
                out,
                "  {state} [label={}, tooltip={}];",
                dot_string(&self.state_name(state)),
                dot_string(&self.state_text(state))
            )?;
        }
        for (from, label, to) in self.arrows() {
            writeln!(
                out,
                "  {from} -> {to} [label={}{}];",
                dot_string(&format!(" {label} ")),
                if label == "τ" { ", style=dashed" } else { "" }
            )?;
        }
        writeln!(out, "}}")
    }
}
