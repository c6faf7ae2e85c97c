//! CCS as an egg language, and head normal forms as its analysis.

use crate::term::{Action, Op, Term};
use egg::{Analysis, DidMerge, EGraph, Id, Language};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Head {
    Op(Op),
    /// A term in which nothing may be replaced: an argument of an operator that the theory's
    /// equality does not pass through.
    Opaque(Term),
}

/// An e-node. A sum is one node, whose children carry the actions of its prefixes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub head: Head,
    pub guards: SmallVec<[Option<Action>; 4]>,
    pub children: SmallVec<[Id; 4]>,
}

/// A summand whose continuation is an e-class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Summand {
    pub guard: Option<Action>,
    pub class: Id,
}

pub(crate) type Summands = SmallVec<[Summand; 8]>;

impl Summand {
    pub fn is_silent(self) -> bool {
        self.guard == Some(Action::TAU)
    }
}

impl Node {
    pub fn sum(summands: &[Summand]) -> Node {
        let (guards, children) =
            (summands.iter().map(|summand| summand.guard), summands.iter().map(|summand| summand.class));
        Node { head: Head::Op(Op::Sum), guards: guards.collect(), children: children.collect() }
    }

    pub fn new(head: Head, children: impl IntoIterator<Item = Id>) -> Node {
        Node { head, guards: SmallVec::new(), children: children.into_iter().collect() }
    }

    pub fn is_sum(&self) -> bool {
        self.head == Head::Op(Op::Sum)
    }

    pub fn summands(&self) -> impl Iterator<Item = Summand> + Clone + '_ {
        self.guards.iter().zip(&self.children).map(|(&guard, &class)| Summand { guard, class })
    }
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.guards == other.guards && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// What a saturated e-class does first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeadNormalForm {
    /// The sum to which no law applies. An operator that cannot be expanded has none.
    pub reduced: Option<Id>,
    /// A sum of the class with summands that `reduced` has absorbed. It shortens later searches.
    pub richest: Option<Id>,
    /// The length of the longest run of silent steps.
    pub silent_height: u32,
    /// A name of a minimal system, whose sum is yet to be merged in.
    awaits_sum: bool,
}

#[derive(Default)]
pub(crate) struct HeadNormalForms;

pub(crate) type Graph = EGraph<Node, HeadNormalForms>;

impl Analysis<Node> for HeadNormalForms {
    type Data = HeadNormalForm;

    fn make(graph: &mut Graph, node: &Node, id: Id) -> HeadNormalForm {
        let silent = node.summands().filter(|summand| summand.is_silent());
        let silent_height = silent.map(|summand| graph[summand.class].data.silent_height + 1).max().unwrap_or(0);
        let sum = node.is_sum().then_some(id);
        HeadNormalForm {
            reduced: sum,
            richest: sum,
            silent_height,
            awaits_sum: matches!(node.head, Head::Op(Op::Name(_))),
        }
    }

    /// The schedule merges a new node into a saturated class, or a sum into the name that it defines.
    fn merge(&mut self, saturated: &mut HeadNormalForm, new: HeadNormalForm) -> DidMerge {
        if saturated.awaits_sum {
            *saturated = new;
        } else if saturated.reduced.is_some() && saturated.richest == saturated.reduced {
            saturated.richest = new.richest;
        }
        // No parent has read anything that this changes.
        DidMerge(false, false)
    }
}
