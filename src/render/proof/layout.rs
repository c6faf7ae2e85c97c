//! Lays out an argument, with each abbreviation explained before it is used.

use super::chain::{Argument, Chain, Link, Part, Reason, Role};
use super::notation::{Abbreviations, Meaning};
use crate::kernel::Sign;
use crate::render::document::{Document, Row, counted};
use crate::render::pointing::Pointer;
use crate::syntax::{Notation, Printer};
use crate::term::Term;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// How much of an argument is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// Each equation and cluster on one line, without the lemmas behind it.
    Statements,
    /// One conclusion of each system. Long terms are cut short.
    Results,
}

/// With [`Extent::Results`]: in bytes for a term, and in lines for the main chain and for the systems.
const RESULT_WIDTH: usize = 160;
const RESULT_LINES: usize = 16;
const RESULT_SYSTEMS: usize = 60;

/// `by T2, T3`
pub(crate) fn by(laws: &[String]) -> String {
    format!("by {}", if laws.is_empty() { "A3".into() } else { laws.join(", ") })
}

/// `(1)-(4)` and `(7)`
fn references(cited: &BTreeSet<usize>) -> Vec<String> {
    let numbers: Vec<usize> = cited.iter().map(|place| place + 1).collect();
    let run = |run: &[usize]| match run {
        [first, _, .., last] => vec![format!("({first})-({last})")],
        _ => run.iter().map(|number| format!("({number})")).collect(),
    };
    numbers.chunk_by(|one, next| one + 1 == *next).flat_map(run).collect()
}

pub(super) struct Layout<'a> {
    argument: &'a Argument<'a>,
    abbreviations: &'a Abbreviations,
    extent: Extent,
    notation: Notation,
    printer: Printer<'a>,
    explained: IndexSet<Meaning>,
    seen: FxHashSet<Term>,
}

impl<'a> Layout<'a> {
    pub fn new(
        argument: &'a Argument,
        abbreviations: &'a Abbreviations,
        extent: Extent,
        notation: Notation,
    ) -> Layout<'a> {
        let printer = abbreviations.printer(&argument.terms).notation(notation).naming_sets(false);
        Layout {
            argument,
            abbreviations,
            extent,
            notation,
            printer,
            explained: IndexSet::new(),
            seen: FxHashSet::default(),
        }
    }

    fn width(&self) -> usize {
        if self.extent == Extent::Results { RESULT_WIDTH * self.notation.pick(1, 4) } else { usize::MAX }
    }

    fn show(&self, term: Term) -> String {
        self.printer.abridged(term, self.width())
    }

    fn grounds(&self, reason: &Reason) -> Vec<String> {
        self.argument.usage.names(reason.laws).into_iter().chain(references(&reason.cited)).collect()
    }

    pub fn add_to(&mut self, mut document: Document) -> Document {
        let Argument { parts, main, .. } = self.argument;
        document = if self.extent == Extent::Results { self.results(document) } else { self.parts(document) };
        if self.extent != Extent::Results {
            document = self.explain(document, main.terms());
        }
        if !parts.is_empty() {
            document = document.prose("Hence");
        }
        let mut rows = vec![Row::term(self.show(main.first))];
        rows.extend(self.links(main));
        if self.extent == Extent::Results && rows.len() > RESULT_LINES + 2 {
            let gap = Row::term(self.notation.pick("…", "\\dots").into())
                .noted(counted(rows.len() - 1 - RESULT_LINES, "more line"));
            rows.splice(RESULT_LINES..rows.len() - 1, [gap]);
        }
        document.calculation(rows)
    }

    /// Says what the abbreviations in `terms` stand for, unless that has been said.
    fn explain(&mut self, document: Document, terms: impl IntoIterator<Item = Term>) -> Document {
        let before = self.explained.len();
        for term in terms {
            self.abbreviations.needs(&self.argument.terms, term, &mut self.explained, &mut self.seen);
        }
        let new = self.abbreviations.in_order(&self.argument.terms, self.explained[before..].iter().copied().collect());
        let row = |meaning: &Meaning| {
            let (name, term) = meaning.written(&self.printer);
            Row::equation(name, Sign::Equal, term)
        };
        let is_frame = |meaning: &Meaning| matches!(meaning, Meaning::Frame(_));
        let runs = new.chunk_by(|one, next| is_frame(one) == is_frame(next));
        if new.is_empty() {
            document
        } else {
            runs.fold(document.prose("Let"), |document, run| document.calculation(run.iter().map(row))).gap()
        }
    }

    fn is_shown(&self, part: &Part) -> bool {
        self.extent == Extent::Whole || part.is_statement()
    }

    /// The terms of a part that are shown.
    fn terms_of(&self, part: &Part) -> Vec<Term> {
        match (part, self.extent) {
            (Part::Lemma(chain, _), Extent::Statements) => vec![chain.first, chain.last()],
            (Part::Cluster { members, exits, .. }, Extent::Statements) => vec![members[0], *exits],
            _ => part.terms(),
        }
    }

    fn parts(&mut self, mut document: Document) -> Document {
        let shown: Vec<(usize, &Part)> =
            self.argument.parts.iter().enumerate().filter(|(_, part)| self.is_shown(part)).collect();
        let sections: Vec<_> = shown.split_inclusive(|(_, part)| has_a_sentence(part, self.extent)).collect();
        for section in sections {
            let terms: Vec<Term> = section.iter().flat_map(|(_, part)| self.terms_of(part)).collect();
            document = self.explain(document, terms);
            // A lemma that is used inside a term goes with the next one that is not.
            let mut headings: Vec<&str> = section.iter().map(|(_, part)| self.heading(part)).collect();
            for place in
                (1..section.len()).rev().filter(|&place| matches!(section[place - 1].1, Part::Lemma(_, Role::Aside)))
            {
                headings[place - 1] = headings[place];
            }
            let headed: Vec<_> = headings.into_iter().zip(section).collect();
            for run in headed.chunk_by(|one, next| one.0 == next.0 && !has_a_sentence(next.1.1, self.extent)) {
                let (heading, &(place, first)) = run[0];
                let intro =
                    if has_a_sentence(first, self.extent) { self.sentence(place, first) } else { heading.into() };
                let rows = run.iter().flat_map(|&(_, &(place, part))| self.rows(place, part));
                document = if intro.is_empty() { document } else { document.paragraph(intro) }.calculation(rows).gap();
            }
        }
        document
    }

    fn heading(&self, part: &Part) -> &'static str {
        match part {
            Part::Lemma(_, Role::Member) => "Expand the states of a silent cluster.",
            Part::Lemma(_, Role::Equation) => "Find an equation for each state.",
            Part::Lemma(_, Role::Solution) => "Give the counterparts of the states equations of the same form.",
            Part::Cluster { .. } if self.extent != Extent::Whole => {
                "Each state of a silent cluster is ≈ the sum of the cluster's exits."
            }
            _ => "",
        }
    }

    fn sentence(&self, place: usize, part: &Part) -> String {
        let (Part::Cluster { grounds, .. } | Part::System { grounds, .. }) = part else { return String::new() };
        let start = match &self.grounds(&self.through_hidden_lemmas(grounds))[..] {
            [] => format!("({}) As they stand", place + 1),
            [only] => format!("({}) By {only}", place + 1),
            [others @ .., last] => format!("({}) By {} and {last}", place + 1, others.join(", ")),
        };
        match part {
            Part::Cluster { members, .. } if members.len() == 1 => format!(
                "{start}, this state has a silent step to itself. So by KFAR it is ≈ the sum of its other steps:"
            ),
            Part::System { pairs, .. } => {
                let up_to = if pairs.iter().all(|pair| pair.sign == Sign::Equal) { "" } else { ", up to ≈" };
                format!("{start}, the two sides below solve one guarded system{up_to}. So by UNIQUE")
            }
            _ => format!(
                "{start}, silent steps lead from each of these states to each other one. So by KFAR each is ≈ the sum of the steps that leave them:"
            ),
        }
    }

    /// A reason that cites only what is shown.
    fn through_hidden_lemmas(&self, reason: &Reason) -> Reason {
        let (mut result, mut pending, mut seen) =
            (Reason::by(reason.laws), Vec::from_iter(reason.cited.iter().copied()), FxHashSet::default());
        while let Some(place) = pending.pop() {
            match &self.argument.parts[place] {
                part @ Part::Lemma(chain, _) if !self.is_shown(part) => {
                    for link in &chain.links {
                        result.laws = result.laws | link.reason.laws;
                        pending.extend(link.reason.cited.iter().filter(|&&cited| seen.insert(cited)));
                    }
                }
                _ => drop(result.cited.insert(place)),
            }
        }
        result
    }

    fn rows(&self, place: usize, part: &Part) -> Vec<Row> {
        let (tag, is_whole) = (format!("({})", place + 1), self.extent == Extent::Whole);
        match part {
            Part::Lemma(chain, _) if is_whole => self.lemma(tag, chain),
            Part::Lemma(chain, _) => {
                let mut reason = Reason::default();
                chain.links.iter().for_each(|link| reason.absorb(&link.reason));
                let note = by(&self.grounds(&self.through_hidden_lemmas(&reason)));
                vec![Row {
                    tag,
                    ..Row::equation(self.show(chain.first), chain.sign(), self.show(chain.last())).noted(note)
                }]
            }
            Part::Cluster { members, exits, .. } if is_whole => {
                vec![Row::equation(
                    members.iter().map(|&member| self.show(member)).collect::<Vec<_>>().join(", "),
                    Sign::Silently,
                    self.show(*exits),
                )]
            }
            Part::Cluster { members, exits, .. } => {
                let note = format!("by KFAR, on {}", counted(members.len(), "state"));
                vec![Row { tag, ..Row::equation(self.show(members[0]), Sign::Silently, self.show(*exits)).noted(note) }]
            }
            Part::System { pairs, .. } => {
                let mut alike = IndexMap::<(Term, Sign), Vec<String>>::new();
                pairs
                    .iter()
                    .for_each(|pair| alike.entry((pair.right, pair.sign)).or_default().push(self.show(pair.left)));
                alike
                    .into_iter()
                    .map(|((solution, sign), states)| Row::equation(states.join(", "), sign, self.show(solution)))
                    .collect()
            }
        }
    }

    fn links(&self, chain: &Chain) -> Vec<Row> {
        let Argument { terms, proof, usage, .. } = self.argument;
        let pointer = Pointer { terms, proof, usage, printer: &self.printer, width: self.width() };
        let row = |(before, link): (Term, &Link)| Row {
            pointing: (self.notation == Notation::Layout).then(|| pointer.at([before, link.term], &link.reason.steps)),
            ..Row::step(link.sign, self.show(link.term), by(&self.grounds(&self.through_hidden_lemmas(&link.reason))))
        };
        chain.terms().zip(&chain.links).map(row).collect()
    }

    fn lemma(&self, tag: String, chain: &Chain) -> Vec<Row> {
        let mut rows = self.links(chain);
        if let Some(first) = rows.first_mut() {
            (first.tag, first.left) = (tag, self.show(chain.first));
            first.conclusion = (chain.links.len() > 1).then(|| (chain.sign(), self.show(chain.last())));
        }
        rows
    }

    fn results(&self, document: Document) -> Document {
        let (mut rows, mut clusters) = (Vec::new(), 0);
        for (place, part) in self.argument.parts.iter().enumerate() {
            let Part::System { pairs, .. } = part else {
                clusters += usize::from(matches!(part, Part::Cluster { .. }));
                continue;
            };
            let fairly = match std::mem::take(&mut clusters) {
                0 => String::new(),
                count => format!(", after KFAR on {}", counted(count, "cluster")),
            };
            let note = format!("by UNIQUE on {}{fairly}", counted(pairs.len(), "equation"));
            rows.push(Row {
                tag: format!("({})", place + 1),
                ..Row::equation(self.show(pairs[0].left), pairs[0].sign, self.show(pairs[0].right)).noted(note)
            });
        }
        if rows.is_empty() {
            return document;
        }
        let intro = format!(
            "The proof solves {}, each for a part of the model or for the whole. The minimal system that a part comes to has names such as N#1 for its states, and takes the part's place from then on. One conclusion of each is",
            counted(rows.len(), "system")
        );
        if rows.len() > RESULT_SYSTEMS + 1 {
            let gap = Row::term(self.notation.pick("…", "\\dots").into())
                .noted(counted(rows.len() - RESULT_SYSTEMS, "more system"));
            rows.splice(RESULT_SYSTEMS / 2..rows.len() - RESULT_SYSTEMS / 2, [gap]);
        }
        document.paragraph(intro).calculation(rows).gap()
    }
}

/// Whether a part is introduced by a sentence of its own.
fn has_a_sentence(part: &Part, extent: Extent) -> bool {
    matches!(part, Part::System { .. }) || extent == Extent::Whole && matches!(part, Part::Cluster { .. })
}
