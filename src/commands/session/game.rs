//! The bisimulation game, against a person who picks moves by number.

use super::{Session, Statement};
use crate::commands::Done;
use crate::commands::console::{Failure, Status};
use crate::commands::inspect::explore;
use crate::semantics::{Operand, Play, State, System};
use crate::syntax::Printer;
use crate::syntax::lexer::Token;
use crate::term::{Action, Budget, Limit, Relation, Terms};
use std::collections::HashSet;

const SIDES: [&str; 2] = ["left", "right"];

/// A side, the action that it does, and the state that it ends in.
type Step = (usize, Action, State);

pub(super) struct Match {
    terms: Terms,
    system: System,
    play: Play,
    weak: bool,
    user_attacks: bool,
    pair: [State; 2],
    seen: HashSet<[State; 2]>,
    /// The moves that the user was offered.
    options: Vec<Step>,
    transcript: Vec<String>,
}

impl Match {
    fn state(&self, state: State) -> String {
        self.system.term(state).map_or_else(String::new, |term| Printer::new(&self.terms).abridged(term, 100))
    }

    fn step(&self, (side, action, target): Step, answering: bool) -> String {
        let action = Printer::new(&self.terms).action(action);
        let arrow = if answering && self.weak { format!("=[{action}]=>") } else { format!("-[{action}]->") };
        format!("{:5} {arrow} {}", SIDES[side], self.state(target))
    }

    fn attacks(&self) -> Vec<Step> {
        (0..2)
            .flat_map(|side| {
                self.play.steps(self.pair[side]).iter().map(move |&(action, target)| (side, action, target))
            })
            .collect()
    }

    fn responses(&self, (side, action, _): Step, budget: &Budget) -> Result<Vec<Step>, Limit> {
        Ok(self
            .play
            .responses(self.pair[1 - side], action, budget)?
            .into_iter()
            .map(|target| (1 - side, action, target))
            .collect())
    }

    fn end(&mut self, attacker_wins: bool, why: &str) {
        self.options.clear();
        self.transcript
            .push(format!("{why}: {}.", if attacker_wins == self.user_attacks { "you win" } else { "taulaw wins" }));
    }

    fn offer(&mut self, options: Vec<Step>) {
        self.transcript.push(if self.user_attacks { "Attack with a number:" } else { "Defend with a number:" }.into());
        let lines: Vec<String> = (1..)
            .zip(&options)
            .map(|(number, &step)| format!("  {number}  {}", self.step(step, !self.user_attacks)))
            .collect();
        self.transcript.extend(lines);
        self.options = options;
    }

    fn round(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.transcript.extend([0, 1].map(|side| format!("  {:5}  {}", SIDES[side], self.state(self.pair[side]))));
        let attacks = self.attacks();
        if attacks.is_empty() {
            self.end(false, "The attacker cannot move");
        } else if !self.seen.insert(self.pair) && self.play.bisimilar(self.pair) {
            self.end(false, "This pair has come before, and the defender can go on for ever");
        } else if self.user_attacks {
            self.offer(attacks);
        } else {
            let winning = self.play.attack(self.pair, budget)?.map(|(side, (action, target))| (side, action, target));
            let attack = winning.unwrap_or(attacks[(self.seen.len() - 1) % attacks.len()]);
            let responses = self.responses(attack, budget)?;
            self.transcript.push(format!("taulaw attacks: {}", self.step(attack, false)));
            self.pair[attack.0] = attack.2;
            if responses.is_empty() { self.end(true, "The defender has no answer") } else { self.offer(responses) }
        }
        Ok(())
    }

    fn choose(&mut self, step: Step, budget: &Budget) -> Result<(), Limit> {
        if self.user_attacks {
            let responses = self.responses(step, budget)?;
            let Some(&answer) =
                responses.iter().find(|answer| self.play.bisimilar([step.2, answer.2])).or(responses.first())
            else {
                self.end(true, "The defender has no answer");
                return Ok(());
            };
            self.transcript.push(format!("taulaw defends: {}", self.step(answer, true)));
            self.pair[answer.0] = answer.2;
        }
        self.pair[step.0] = step.2;
        self.round(budget)
    }
}

impl Session<'_, '_> {
    /// `game [strong | weak] [attack | defend] P = Q`
    pub(super) fn start_game(&mut self, statement: &Statement) -> Done {
        let (mut weak, mut user_attacks, mut start) =
            (self.tool.settings.relation != Relation::Strong, true, statement.rest.start);
        let tokens: Vec<_> = statement.tokens().take(3).collect();
        // An option is followed by the start of a term, and an action never is.
        for pair in tokens
            .windows(2)
            .take_while(|pair| pair[1].1.ends_operand() || matches!(pair[1].1, Token::Open | Token::Keyword(_)))
        {
            match &statement.source.text[pair[0].0..pair[0].2] {
                word @ ("strong" | "weak") => weak = word == "weak",
                word @ ("attack" | "defend") => user_attacks = word == "attack",
                _ => break,
            }
            start = pair[0].2;
        }
        let (mut terms, sides) = self
            .read_apart(|reader, statement| reader.equation(statement.source, start..statement.rest.end), statement)?;
        let budget = Budget::new(&self.tool.settings.limits);
        let system = explore(&mut terms, &sides.map(Operand::Term), &budget)?;
        let (play, pair) = (Play::new(system.lts.clone(), weak, &budget)?, [system.roots[0], system.roots[1]]);
        let title = format!(
            "The {} bisimulation game. You {}; `abort` leaves.",
            if weak { "weak" } else { "strong" },
            if user_attacks { "attack" } else { "defend" }
        );
        let mut game = Match {
            terms,
            system,
            play,
            weak,
            user_attacks,
            pair,
            seen: HashSet::new(),
            options: Vec::new(),
            transcript: vec![title],
        };
        game.round(&budget)?;
        self.continue_game(game)
    }

    pub(super) fn play(&mut self, statement: &Statement, number: usize) -> Done {
        statement.require_bare()?;
        let Some(mut game) = self.game.take_if(|game| (1..=game.options.len()).contains(&number)) else {
            return Err(Failure::Input(match &self.game {
                Some(game) => statement.error(format!("the moves are numbered from 1 to {}", game.options.len())),
                None => statement.error("no game is being played").with_help("start one with `game P = Q`"),
            }));
        };
        game.choose(game.options[number - 1], &Budget::new(&self.tool.settings.limits))?;
        self.continue_game(game)
    }

    fn continue_game(&mut self, mut game: Match) -> Done {
        self.tool.console.remark(&std::mem::take(&mut game.transcript).join("\n"))?;
        self.game = (!game.options.is_empty()).then_some(game);
        Ok(Status::Success)
    }
}
