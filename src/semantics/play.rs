//! The strong and the weak bisimulation game on a complete system, for a person to play.

use super::bisimilarity::partition;
use super::game::{Challenge, Game, GameRules, Position};
use super::lts::{Edge, Lts, State, Unsettled};
use crate::term::{Action, Budget, Limit, Relation};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) struct Play {
    lts: Lts,
    rules: GameRules,
    block_of: Vec<State>,
    /// For each pair that the attacker wins: in how many wins, and by which side and step.
    strategy: IndexMap<[State; 2], (usize, usize, Edge), FxBuildHasher>,
}

impl Play {
    pub fn new(lts: Lts, weak: bool, budget: &Budget) -> Result<Play, Limit> {
        let rules =
            GameRules::of(if weak { Relation::Weak } else { Relation::Strong }).expect("a bisimulation has a game");
        let block_of = partition(&lts, rules.matching, budget)?;
        Ok(Play { lts, rules, block_of, strategy: IndexMap::default() })
    }

    pub fn steps(&self, state: State) -> &[Edge] {
        self.lts.from(state)
    }

    pub fn bisimilar(&self, [left, right]: [State; 2]) -> bool {
        self.block_of[left as usize] == self.block_of[right as usize]
    }

    /// The states in which `defender` can end after an attack by `action`.
    pub fn responses(&self, defender: State, action: Action, budget: &Budget) -> Result<Vec<State>, Limit> {
        let challenge = Challenge::Step { action, target: defender, matching: self.rules.matching };
        let position = Position { left: defender, right: defender, root: false };
        let responses =
            Game::new(&self.lts, self.rules, budget).answers(position, false, challenge).map_err(Unsettled::limit)?;
        Ok(responses.into_iter().map(|response| response.end.right).collect())
    }

    /// The side (0 or 1) and the step of an attack that wins, if there is one.
    pub fn attack(&mut self, pair: [State; 2], budget: &Budget) -> Result<Option<(usize, Edge)>, Limit> {
        let known = |play: &Play| {
            let swapped = play.strategy.get(&[pair[1], pair[0]]).map(|&(rank, side, step)| (rank, 1 - side, step));
            play.strategy.get(&pair).copied().into_iter().chain(swapped).min().map(|(_, side, step)| (side, step))
        };
        if !self.bisimilar(pair) && known(self).is_none() {
            // One solution is kept for the whole play, so that every round comes nearer to the win.
            let mut game = Game::new(&self.lts, self.rules, budget);
            game.solve(Position { left: pair[0], right: pair[1], root: false }, usize::MAX)
                .map_err(Unsettled::limit)?;
            self.strategy.clear();
            for (position, rank, attack) in game.won_positions() {
                if let Challenge::Step { action, target, .. } = attack.challenge {
                    self.strategy
                        .insert([position.left, position.right], (rank, usize::from(attack.swapped), (action, target)));
                }
            }
        }
        Ok(known(self))
    }
}
