//! An open proof: opening it, showing it, and closing it through the kernel.

use super::laws::Lemma;
use super::{Saved, Session, Statement};
use crate::commands::batch::theory_of;
use crate::commands::console::{Failure, Format, Status, Tone, at_line, merged};
use crate::commands::document::{Document, Row, sign_symbol};
use crate::commands::engines::{certify, sign_of};
use crate::commands::{Done, presentation};
use crate::kernel::{Certificate, Claim, Inference, Sign};
use crate::prover::search::Rule;
use crate::prover::{Log, Why};
use crate::syntax::lexer::Token;
use crate::syntax::{InputError, Notation, Printer, Reader, Scope};
use crate::term::{Relation, Term, Terms};
use crate::theory::Theory;
use serde_json::json;

/// Terms are cut short after this many bytes where a person reads them.
pub(super) const WIDTH: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

#[derive(Clone)]
pub(super) enum Change {
    /// A side became this term. The reason reads from the left of the goal towards its right.
    Rewrote {
        side: Side,
        term: Term,
        sign: Sign,
        why: Why,
    },
    /// `auto` joined the sides as they stood.
    Joined(Why),
    /// `unique` proved the claim itself.
    Solved(Why),
    Swapped,
}

#[derive(Clone)]
pub(super) struct Move {
    pub change: Change,
    /// The justification to show, and the statement to save.
    pub note: String,
    pub text: String,
}

#[derive(Clone)]
pub(super) struct Goal {
    name: Option<String>,
    opening: String,
    /// What is reported if the proof is never finished.
    unfinished: InputError,
    pub relation: Relation,
    pub theory: &'static Theory,
    pub claim: Claim,
    pub moves: Vec<Move>,
    /// `auto` has shown the claim to be false.
    pub refuted: bool,
    pub qed_failed: bool,
}

impl Goal {
    /// The terms that a side has been, each with the move that made it.
    pub fn trail(&self, wanted: Side) -> impl DoubleEndedIterator<Item = (Term, Sign, Why, &str)> {
        self.moves.iter().filter_map(move |made| match made.change {
            Change::Rewrote { side, term, sign, why } if side == wanted => Some((term, sign, why, made.note.as_str())),
            _ => None,
        })
    }

    pub fn start(&self, side: Side) -> Term {
        if side == Side::Left { self.claim.left } else { self.claim.right }
    }

    pub fn now(&self, side: Side) -> Term {
        self.trail(side).next_back().map_or(self.start(side), |link| link.0)
    }

    /// What is left to show.
    pub fn remaining(&self) -> Claim {
        Claim::new(self.now(Side::Left), self.claim.sign, self.now(Side::Right))
    }

    /// The side that steps work on, and the other.
    pub fn sides(&self) -> [Side; 2] {
        let swaps = self.moves.iter().filter(|made| matches!(made.change, Change::Swapped)).count();
        if swaps % 2 == 0 { [Side::Left, Side::Right] } else { [Side::Right, Side::Left] }
    }

    fn ending(&self) -> Option<&Move> {
        self.moves.last().filter(|made| matches!(made.change, Change::Joined(_) | Change::Solved(_)))
    }

    fn has_met(&self, terms: &Terms) -> bool {
        let Claim { left, sign, right } = self.remaining();
        left == right || self.ending().is_some() || sign == Sign::Below && terms.is_part_of(left, right)
    }

    pub fn all_terms(&self) -> Vec<Term> {
        [Side::Left, Side::Right]
            .into_iter()
            .flat_map(|side| self.trail(side).map(|link| link.0).chain([self.start(side)]))
            .collect()
    }

    pub fn script(&self) -> String {
        self.moves.iter().fold(self.opening.clone(), |script, made| script + "\n  " + &made.text)
    }

    /// The calculation from the left side to the right.
    fn rows(&self, terms: &Terms, notation: Notation) -> Vec<Row> {
        let show = |term: Term| Printer::new(terms).notation(notation).abridged(term, notation.pick(WIDTH, 20 * WIDTH));
        let mut rows = vec![Row::term(show(self.claim.left))];
        rows.extend(self.trail(Side::Left).map(|(term, sign, _, note)| Row::step(sign, show(term), note.into())));
        let Claim { left, sign, right } = self.remaining();
        if left != right || self.moves.is_empty() {
            let open = if !self.has_met(terms) { "to be shown" } else { "by A1, A2, A3, A4" };
            rows.push(Row::step(sign, show(right), self.ending().map_or(open, |made| &made.note).into()));
        }
        let mut earlier: Vec<Term> =
            std::iter::once(self.claim.right).chain(self.trail(Side::Right).map(|link| link.0)).collect();
        earlier.pop();
        rows.extend(
            self.trail(Side::Right)
                .rev()
                .zip(earlier.into_iter().rev())
                .map(|((_, sign, _, note), term)| Row::step(sign, show(term), note.into())),
        );
        rows
    }

    fn record(&self, terms: &Terms, verdict: &str) -> serde_json::Value {
        let [left, right] = [self.claim.left, self.claim.right].map(|side| Printer::new(terms).term(side));
        let mut record = json!({ "relation": self.relation.name(), "verdict": verdict, "equational": verdict, "left": left, "right": right });
        self.name.iter().for_each(|name| record["lemma"] = name.as_str().into());
        at_line(self.unfinished.line().unwrap_or(0), record)
    }
}

impl Session<'_, '_> {
    pub(super) fn goal(&self, statement: &Statement) -> Result<&Goal, InputError> {
        let error = || {
            statement
                .error(format!("`{}` needs an open proof", statement.word))
                .with_help("start one with `goal P = Q` or `lemma NAME: P = Q`")
        };
        self.state.goal.as_ref().ok_or_else(error)
    }

    /// The goal, if it still needs steps.
    pub(super) fn open_goal(&self, statement: &Statement) -> Result<Goal, Failure> {
        match self.goal(statement)? {
            goal if goal.ending().is_some() => {
                Err(Failure::Rejected(statement.error("the proof is complete").with_help("close it with `qed`")))
            }
            goal => Ok(goal.clone()),
        }
    }

    pub(super) fn advance(&mut self, statement: &Statement, change: Change, note: String) -> Done {
        self.state.goal.iter_mut().for_each(|goal| {
            goal.moves.push(Move { change: change.clone(), note: note.clone(), text: statement.text() })
        });
        self.show_remaining()
    }

    fn show_remaining(&mut self) -> Done {
        let Some(goal) = &self.state.goal else { return Ok(Status::Success) };
        if goal.has_met(&self.state.terms) {
            return self.confirm("The sides have met: `qed` closes the proof.");
        }
        let [own, other] = goal.sides().map(|side| Printer::new(&self.state.terms).abridged(goal.now(side), WIDTH));
        let sign = if goal.claim.sign == Sign::Below && goal.sides()[0] == Side::Right {
            "≥"
        } else {
            sign_symbol(goal.claim.sign, Notation::Text)
        };
        self.confirm(&format!("    {own}\n  {sign} {other}"))
    }

    /// Makes room for a statement that cannot stand inside a proof. In a script, the proof has failed.
    pub(super) fn leave_proof(&mut self, statement: &Statement) -> Done {
        if self.interactive && self.state.goal.is_some() {
            return Err(statement
                .error("a proof is open")
                .with_help("finish it with `qed`, or drop it with `abort`")
                .into());
        }
        self.drop_unfinished()
    }

    pub(super) fn drop_unfinished(&mut self) -> Done {
        let Some(goal) = self.state.goal.take() else { return Ok(Status::Success) };
        self.state.unproved.extend(goal.name.clone());
        if self.tool.console.format == Format::Json {
            self.report_unproved(&goal, goal.unfinished.message())?;
        } else if !goal.qed_failed {
            self.tool.console.fail(Failure::Rejected(goal.unfinished), None)?;
        }
        Ok(Status::Fails)
    }

    fn report_unproved(&mut self, goal: &Goal, reason: &str) -> std::io::Result<()> {
        let record = goal.record(&self.state.terms, if goal.refuted { "fails" } else { "unknown" });
        writeln!(self.tool.console.out, "{}", merged(record, json!({ "reason": reason })))
    }

    pub(super) fn open(&mut self, statement: &Statement) -> Done {
        let (mut name, mut equation, mut tokens) = (None, statement.rest.clone(), statement.tokens());
        if statement.word == "lemma" {
            let (Some((start, Token::Lower(_) | Token::Upper(_), end)), Some((_, Token::Colon, after))) =
                (tokens.next(), tokens.next())
            else {
                return Err(statement.error("expected `lemma NAME: P = Q`").into());
            };
            (name, equation.start) = (Some(statement.source.text[start..end].to_string()), after);
        }
        let theory = theory_of(&self.tool.settings).map_err(|error| statement.error(error.message()))?;
        if let Some(name) = name.as_deref().filter(|name| theory.law(name).is_some()) {
            return Err(statement
                .error(format!("`{name}` is the name of a law"))
                .with_help("give the lemma another name")
                .into());
        }
        if self.state.lemmas.is_empty() && self.state.goal.is_none() {
            // Nothing refers to the work so far, so a long script does not slow down.
            (self.state.terms, self.state.scope, self.state.log) = (Terms::default(), Scope::default(), Log::new(true));
        }
        self.admit_auxiliaries();
        let [left, right] = Reader::new(&self.tool.definitions, &mut self.state.terms, &mut self.state.scope)
            .equation(statement.source, equation)?;
        let (status, relation) = (self.leave_proof(statement)?, self.tool.settings.relation);
        let claim = Claim::new(left, sign_of(relation, self.tool.settings.both_ways), right);
        let unfinished = statement.error("this proof is not finished");
        self.state.goal = Some(Goal {
            name,
            opening: statement.text(),
            unfinished,
            relation,
            theory,
            claim,
            moves: Vec::new(),
            refuted: false,
            qed_failed: false,
        });
        self.show_remaining().map(|_| status)
    }

    pub(super) fn swap(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        self.open_goal(statement)?;
        self.advance(statement, Change::Swapped, String::new())
    }

    pub(super) fn undo(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        self.goal(statement)?;
        self.state
            .goal
            .as_mut()
            .and_then(|goal| goal.moves.pop())
            .ok_or_else(|| statement.error("there is no step to undo").with_help("`abort` drops the goal"))?;
        self.show_remaining()
    }

    pub(super) fn abort(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        if self.game.take().is_none() {
            let goal = self.goal(statement)?.clone();
            self.state.goal = None;
            if self.tool.console.format == Format::Json {
                self.report_unproved(&goal, "the proof was aborted")?;
            }
        }
        Ok(Status::Success)
    }

    pub(super) fn show(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        let rows = self.goal(statement)?.rows(&self.state.terms, Notation::Text);
        self.tool
            .console
            .remark(Document::new(Notation::Text).display(rows).render(self.tool.console.colour).trim_end())?;
        Ok(Status::Success)
    }

    pub(super) fn qed(&mut self, statement: &Statement) -> Done {
        statement.require_bare()?;
        let goal = self.goal(statement)?.clone();
        let state = &mut self.state;
        if !goal.has_met(&state.terms) {
            state.goal.iter_mut().for_each(|goal| goal.qed_failed = true);
            let [left, right] =
                [Side::Left, Side::Right].map(|side| Printer::new(&state.terms).abridged(goal.now(side), 200));
            let error = statement.error(format!("the sides have not met: {left} is not {right}"));
            return Err(Failure::Rejected(
                error.with_help("`hint` lists the laws that apply, and `auto` finishes a true goal"),
            ));
        }
        let joined = if let Some(Move { change: Change::Joined(why), .. }) = goal.ending() { *why } else { None };
        let why = match goal.ending() {
            Some(Move { change: Change::Solved(why), .. }) => *why,
            _ => {
                let back = goal.trail(Side::Right).rev().map(|link| link.2);
                state.log.chain(
                    goal.claim,
                    &goal.trail(Side::Left).map(|link| link.2).chain([joined]).chain(back).collect::<Vec<_>>(),
                )
            }
        };
        let proof = state.log.extract(goal.claim, why);
        let theorem = certify(&mut state.terms, &proof, goal.claim, goal.relation, &self.tool.settings.limits)?;
        if let Some(name) = &goal.name {
            let Claim { left, sign, right } = goal.claim;
            let mut law = (goal.claim, why);
            if sign == Sign::Below {
                let claim = Claim::equal(state.terms.choice(left, right), right);
                law = (claim, state.log.step(claim, Inference::Sum, [why]));
            }
            state.unproved.retain(|other| other != name);
            state.lemmas.retain(|other| other.rule.name != *name);
            let rule = Rule::of_lemma(name, law.0, law.1, theorem.holds_in());
            state.lemmas.push(Lemma { rule, relation: goal.relation, sides: [left, right], claim: law.0, why: law.1 });
        }
        state.saved.push(Saved::Text(format!("\n{}\nqed", goal.script())));
        state.goal = None;

        let (terms, full) = (&state.terms, self.tool.settings.full);
        let record = || merged(goal.record(terms, "holds"), json!({ "certified": true }));
        let document = |notation| {
            let what = goal.name.as_ref().map_or(String::new(), |name| format!(" lemma {name}"));
            let document = Document::new(notation).headline(
                "proved",
                Tone::Good,
                format!("{what} under {}, and checked by the kernel", goal.relation),
            );
            match &goal.moves[..] {
                [Move { change: Change::Joined(_), .. }] if !self.interactive => {
                    presentation::present(document, terms, &proof, full)
                }
                _ => document.display(goal.rows(terms, notation)),
            }
        };
        self.tool.console.answer(record, document)?;
        self.last_theorem = Some(Certificate { relation: goal.relation, terms: state.terms.clone(), proof });
        Ok(Status::Success)
    }
}
