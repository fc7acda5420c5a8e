//! Picks, with one automaton for all, the few regexes that may find something in it.

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use super::trigger::Trigger;
use crate::pattern::Pattern;

/// The most memory for the automaton, which grows only as texts need it.
const MOST_BYTES: usize = 32 << 20;

/// In a longer text, trying each start would be quadratic, so all regexes are tried on it.
const LONGEST: usize = 512;

pub(super) struct Regexes<'p> {
    pub(super) all: Vec<(Trigger<'p>, &'p Pattern)>,
    /// Finds the outlines of all of them at once.
    outlines: Option<DFA>,
}

impl<'p> Regexes<'p> {
    /// Takes those of `triggers` that Espanso compiles.
    pub(super) fn new(triggers: Vec<Trigger<'p>>) -> Self {
        let (mut all, mut outlines) = (Vec::new(), Vec::new());
        for trigger in triggers {
            if let Some(pattern) = trigger.owner.pattern.as_deref()
                && let Some(anatomy) = &pattern.anatomy
                && !pattern.is_refused()
            {
                all.push((trigger, pattern));
                outlines.push(&anatomy.outline);
            }
        }
        let build = || {
            let config = thompson::Config::new().which_captures(WhichCaptures::None);
            let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&outlines);
            let config = DFA::config().match_kind(MatchKind::All).cache_capacity(MOST_BYTES);
            DFA::builder().configure(config).build_from_nfa(nfa.ok()?).ok()
        };
        Self { outlines: if all.is_empty() { None } else { build() }, all }
    }

    /// The indices of those that may find something in `text`, in order.
    pub(super) fn candidates(&self, text: &str, cache: &mut Option<Cache>) -> Vec<usize> {
        let mut found = Vec::new();
        if let Some(outlines) = &self.outlines
            && text.len() <= LONGEST
        {
            let cache = cache.get_or_insert_with(|| outlines.create_cache());
            // From one start, most regexes drop out after a key or two. A search from all starts at
            // once would carry every regex in every state, and take quadratic time to build those.
            let mut rests = (0..=text.len()).map(|start| &text.as_bytes()[start..]);
            if rests.try_for_each(|rest| find_at_start(outlines, cache, rest, &mut found)).is_some()
            {
                found.sort_unstable();
                found.dedup();
                return found;
            }
        }
        Vec::from_iter(0..self.all.len())
    }
}

/// Adds to `found` the patterns that `bytes` start with. Gives `None` if the automaton gives up.
fn find_at_start(
    outlines: &DFA,
    cache: &mut Cache,
    bytes: &[u8],
    found: &mut Vec<usize>,
) -> Option<()> {
    let mut state =
        outlines.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
    // The automaton reports a find one step late, so the end of the text is a step too.
    for step in bytes.iter().map(Some).chain([None]) {
        state = match step {
            Some(byte) => outlines.next_state(cache, state, *byte).ok()?,
            None => outlines.next_eoi_state(cache, state).ok()?,
        };
        if state.is_dead() {
            break;
        }
        if state.is_match() {
            let indices = 0..outlines.match_len(cache, state);
            found.extend(
                indices.map(|index| outlines.match_pattern(cache, state, index).as_usize()),
            );
        }
    }
    Some(())
}
