//! Actions, and the sets and maps of channels that restriction and relabelling carry.

use std::num::NonZeroU32;
pub(crate) use symbol_table::GlobalSymbol as Symbol;

/// A name without its direction. Channels are numbered by their store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Channel(pub(super) u32);

impl Channel {
    pub const FIRST: Channel = Channel(0);
}

/// A name, a co-name, τ, or an action variable. A name sorts next to its co-name, and τ last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Action(NonZeroU32);

const VARIABLE: u32 = 1 << 31;

impl Action {
    pub const TAU: Action = Action(NonZeroU32::MAX);

    fn from_bits(bits: u32) -> Action {
        Action(NonZeroU32::new(bits).expect("channel numbers are offset by one"))
    }

    pub fn input(channel: Channel) -> Action {
        Action::from_bits(2 * (channel.0 + 1))
    }

    pub fn variable(name: Channel) -> Action {
        Action::from_bits(Action::input(name).0.get() | VARIABLE)
    }

    /// Never zero, and in the order of actions.
    pub(super) fn bits(self) -> u32 {
        self.0.get()
    }

    /// A small number that no other action has.
    pub(super) fn index(self) -> usize {
        self.bits().rotate_left(1).wrapping_add(1) as usize
    }

    pub fn is_tau(self) -> bool {
        self == Action::TAU
    }

    pub fn is_variable(self) -> bool {
        !self.is_tau() && self.0.get() & VARIABLE != 0
    }

    pub fn is_output(self) -> bool {
        !self.is_tau() && self.0.get() & 1 == 1
    }

    /// The channel of a visible action, or the name of a variable.
    pub fn channel(self) -> Option<Channel> {
        (!self.is_tau()).then(|| Channel((self.0.get() & !VARIABLE) / 2 - 1))
    }

    /// The other direction. τ has none, and stays τ.
    pub fn complement(self) -> Action {
        if self.is_tau() { self } else { Action::from_bits(self.0.get() ^ 1) }
    }

    pub fn complement_if(self, flip: bool) -> Action {
        if flip { self.complement() } else { self }
    }

    /// The action without its bar.
    pub fn plain(self) -> Action {
        self.complement_if(self.is_output())
    }

    pub fn synchronises_with(self, other: Action) -> bool {
        !self.is_tau() && self.complement() == other
    }
}

/// The channels that a restriction blocks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ChannelSet {
    sorted: Box<[Channel]>,
    /// For a large set that is dense, whether it has each channel from its first to its last. Otherwise it is empty.
    table: Box<[bool]>,
}

/// A smaller set is searched as quickly.
const FEWEST_IN_A_TABLE: usize = 16;
/// A table has at most this many entries for each member.
const SPARSEST_TABLE: usize = 16;

impl FromIterator<Channel> for ChannelSet {
    fn from_iter<I: IntoIterator<Item = Channel>>(channels: I) -> Self {
        let mut channels: Vec<_> = channels.into_iter().collect();
        channels.sort_unstable();
        channels.dedup();
        let offset = |channel: &Channel| (channel.0 - channels[0].0) as usize;
        let (span, mut table) = (channels.last().map_or(0, offset) + 1, Vec::new());
        if channels.len() >= FEWEST_IN_A_TABLE && span <= SPARSEST_TABLE * channels.len() {
            table.resize(span, false);
            channels.iter().for_each(|channel| table[offset(channel)] = true);
        }
        ChannelSet { sorted: channels.into(), table: table.into() }
    }
}

impl ChannelSet {
    pub fn iter(&self) -> impl Iterator<Item = Channel> + '_ {
        self.sorted.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }

    pub fn contains(&self, channel: Channel) -> bool {
        if self.table.is_empty() {
            return self.sorted.binary_search(&channel).is_ok();
        }
        channel.0.checked_sub(self.sorted[0].0).is_some_and(|offset| self.table.get(offset as usize) == Some(&true))
    }

    pub fn blocks(&self, action: Action) -> bool {
        action.channel().is_some_and(|channel| self.contains(channel))
    }

    pub fn union(&self, other: &ChannelSet) -> ChannelSet {
        self.iter().chain(other.iter()).collect()
    }
}

/// A simultaneous relabelling: old channels with their new actions, sorted, without identities.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Relabelling(Box<[(Channel, Action)]>);

impl Relabelling {
    /// Fails with a channel that is given two different images.
    pub fn new(mut pairs: Vec<(Channel, Action)>) -> Result<Relabelling, Channel> {
        pairs.sort_unstable();
        pairs.dedup();
        if let Some(&[(clash, _), _]) = pairs.array_windows().find(|[(one, _), (next, _)]| one == next) {
            return Err(clash);
        }
        pairs.retain(|&(old, new)| Action::input(old) != new);
        Ok(Relabelling(pairs.into()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Channel, Action)> + '_ {
        self.0.iter().copied()
    }

    pub fn is_identity(&self) -> bool {
        self.0.is_empty()
    }

    pub fn only_hides(&self) -> bool {
        self.iter().all(|(_, new)| new.is_tau())
    }

    pub fn apply(&self, action: Action) -> Action {
        let entry = action.channel().and_then(|old| self.0.binary_search_by_key(&old, |&(old, _)| old).ok());
        entry.map(|at| self.0[at]).map_or(action, |(_, new)| new.complement_if(action.is_output()))
    }

    /// This relabelling followed by `outer`.
    pub fn then(&self, outer: &Relabelling) -> Relabelling {
        let image = |(old, _)| (old, outer.apply(self.apply(Action::input(old))));
        Relabelling::new(self.iter().chain(outer.iter()).map(image).collect())
            .expect("the image is a function of the channel")
    }

    /// The channels whose new names `blocked` blocks.
    pub fn preimage(&self, blocked: &ChannelSet) -> ChannelSet {
        let candidates = blocked.iter().chain(self.iter().map(|(old, _)| old));
        candidates.filter(|&old| blocked.blocks(self.apply(Action::input(old)))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Channel = Channel(0);
    const B: Channel = Channel(1);
    const C: Channel = Channel(2);

    fn rename(old: Channel, new: Action) -> Relabelling {
        Relabelling::new(vec![(old, new)]).unwrap()
    }

    #[test]
    fn composition_renames_what_the_first_map_produced_and_what_it_left() {
        let both = rename(A, Action::input(B)).then(&rename(B, Action::input(C).complement()));
        assert_eq!(both.apply(Action::input(A)), Action::input(C).complement());
        assert_eq!(both.apply(Action::input(B).complement()), Action::input(C));
    }

    #[test]
    fn a_set_has_just_its_members_whether_or_not_it_has_a_table() {
        let (mut random, mut tables) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let (first, span) = (random.u32(..50), random.u32(1..900));
            let members: Vec<Channel> = (0..random.usize(..60)).map(|_| Channel(first + random.u32(..span))).collect();
            let set: ChannelSet = members.iter().copied().collect();
            assert!((0..1000).map(Channel).all(|channel| set.contains(channel) == members.contains(&channel)));
            tables += usize::from(!set.table.is_empty());
        }
        assert!((50..150).contains(&tables), "{tables} sets had a table");
    }

    #[test]
    fn a_preimage_leaves_out_channels_that_were_renamed_away() {
        let blocked: ChannelSet = [A, C].into_iter().collect();
        let map = Relabelling::new(vec![(A, Action::TAU), (B, Action::input(C))]).unwrap();
        assert_eq!(map.preimage(&blocked), [B, C].into_iter().collect());
    }
}
