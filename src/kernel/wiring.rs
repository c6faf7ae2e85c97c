//! WIRE: two networks are equal if they connect the same components in the same way.
//!
//! A network is a tree of `|`, restrictions and relabellings over closed sequential components. A *port*
//! is an action of the component at some place. A state of the network is a state of each component, and
//! a step is a τ of one component, that of one port, which the operators above it block or rename, or that of
//! two ports that meet as complements at a `|`. A component `0` has no step, and is left out.
//! So if every port has the same fate in two networks, and the same ports meet,
//! pairing the states that have the same components is a strong bisimulation.
//!
//! The ports that have come to share a channel form a *wire*. Its inputs meet its outputs, wherever
//! they are in different components. A relabelling that puts two wires on one channel would spoil that:
//! `(a | 'b)[b/a]` has no handshake, and `b | 'b` has one. It is refused if ports on the joint wire would meet.

use super::flaw::{Culprit, Flaw, Objection, require};
use super::premise::{Checked, Store};
use super::proof::Claim;
use super::sequential::Sequential;
use crate::term::{Action, Channel, Op, Relations, Term, deep};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Port {
    place: usize,
    action: Action,
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Wire {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

/// The wires that leave a part of a network.
type Wires = FxHashMap<Channel, Wire>;

#[derive(Default, PartialEq, Eq)]
struct Wiring {
    port_count: usize,
    components: Vec<Term>,
    /// What the step of a port is on its own. A port that is blocked has no entry.
    fates: Vec<(Port, Action)>,
    /// The wires on which some ports meet.
    meetings: Vec<Wire>,
}

pub(super) fn same_wiring(store: &Store, sequential: &mut Sequential, claim: Claim) -> Checked {
    let same = Wiring::of(store, sequential, claim.left)? == Wiring::of(store, sequential, claim.right)?;
    require(same, Flaw::Mismatch.at(Culprit::Pair(claim.left, claim.right)))?;
    Ok(Relations::ALL)
}

impl Wire {
    fn join(&mut self, other: Wire) {
        for (own, mut more) in [(&mut self.inputs, other.inputs), (&mut self.outputs, other.outputs)] {
            // Moving the shorter list keeps a deep network from taking quadratic time.
            if own.len() < more.len() {
                std::mem::swap(own, &mut more);
            }
            own.append(&mut more);
        }
    }

    fn has_meeting(&self) -> bool {
        let mut ports = self.inputs.iter().chain(&self.outputs);
        !self.inputs.is_empty() && !self.outputs.is_empty() && ports.any(|port| port.place != self.inputs[0].place)
    }

    fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.outputs.is_empty()
    }
}

impl Wiring {
    fn of(store: &Store, sequential: &mut Sequential, network: Term) -> Result<Wiring, Objection> {
        let mut wiring = Wiring::default();
        for (channel, wire) in wiring.wires(store, sequential, network)? {
            wiring.close(wire, Some(Action::input(channel)));
        }
        wiring.fates.sort_unstable();
        wiring.meetings.sort_unstable();
        Ok(wiring)
    }

    /// Records a wire that no more ports can join. Its inputs become `fate`, or are blocked.
    fn close(&mut self, mut wire: Wire, fate: Option<Action>) {
        if let Some(fate) = fate {
            self.fates.extend(wire.inputs.iter().map(|&port| (port, fate)));
            self.fates.extend(wire.outputs.iter().map(|&port| (port, fate.complement())));
        }
        if wire.has_meeting() {
            wire.inputs.sort_unstable();
            wire.outputs.sort_unstable();
            // Which side is called the input makes no difference to who meets.
            if wire.outputs < wire.inputs {
                std::mem::swap(&mut wire.inputs, &mut wire.outputs);
            }
            self.meetings.push(wire);
        }
    }

    fn wires(&mut self, store: &Store, sequential: &mut Sequential, term: Term) -> Result<Wires, Objection> {
        store.spend(1, self.components.len() + self.port_count / 4)?;
        let (op, mut wires) = (store.terms.op(term), Wires::default());
        if !op.is_static() {
            return self.ports(store, sequential, term);
        }
        for operand in store.terms.children(term) {
            let mut more = deep(|| self.wires(store, sequential, operand))?;
            if wires.len() < more.len() {
                std::mem::swap(&mut wires, &mut more);
            }
            more.into_iter().for_each(|(channel, wire)| wires.entry(channel).or_default().join(wire));
        }
        match op {
            Op::Restrict(set) => {
                for channel in store.terms.set(set).iter() {
                    store.spend(1, 0)?;
                    wires.remove(&channel).into_iter().for_each(|wire| self.close(wire, None));
                }
            }
            Op::Relabel(map) => self.rename(store, &mut wires, store.terms.map(map).iter().collect())?,
            _ => {}
        }
        Ok(wires)
    }

    fn ports(&mut self, store: &Store, sequential: &mut Sequential, component: Term) -> Result<Wires, Objection> {
        let (mut wires, sort) = (Wires::default(), sequential.sort(store, component)?);
        self.port_count += sort.len();
        store.spend(sort.len(), 0)?;
        for &action in sort.iter() {
            let wire = wires.entry(action.channel().ok_or(Flaw::Form)?).or_default();
            let side = if action.is_output() { &mut wire.outputs } else { &mut wire.inputs };
            side.push(Port { place: self.components.len(), action });
        }
        self.components.extend((component != Term::NIL).then_some(component));
        Ok(wires)
    }

    fn rename(&mut self, store: &Store, wires: &mut Wires, pairs: Vec<(Channel, Action)>) -> Result<(), Objection> {
        store.spend(pairs.len(), 0)?;
        // A relabelling is simultaneous, so all leave their channels before any arrives.
        let moved: Vec<(Action, Wire)> =
            pairs.into_iter().filter_map(|(old, new)| Some((new, wires.remove(&old)?))).collect();
        for (new, mut wire) in moved {
            let Some(channel) = new.channel() else {
                self.close(wire, Some(Action::TAU));
                continue;
            };
            require(!new.is_variable(), Flaw::Form)?;
            if new.is_output() {
                std::mem::swap(&mut wire.inputs, &mut wire.outputs);
            }
            let there = wires.entry(channel).or_default();
            let was_taken = !there.is_empty();
            there.join(wire);
            store.spend(if was_taken { there.inputs.len() + there.outputs.len() } else { 0 }, 0)?;
            require(!was_taken || !there.has_meeting(), Flaw::Merges.at(Culprit::Channel(channel)))?;
        }
        Ok(())
    }
}
