//! Picks, in one pass over a text, the few regexes that may find something in it.

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Input, MatchKind};

use super::trigger::Trigger;
use crate::pattern::Pattern;

/// The most memory for the automaton, which grows only as texts need it.
const MOST_BYTES: usize = 32 << 20;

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
        let searched = self.outlines.as_ref().and_then(|outlines| {
            let cache = cache.get_or_insert_with(|| outlines.create_cache());
            let (input, mut state) = (Input::new(text), OverlappingState::start());
            let mut found = Vec::new();
            loop {
                outlines.try_search_overlapping_fwd(cache, &input, &mut state).ok()?;
                let Some(end) = state.get_match() else { break };
                found.push(end.pattern().as_usize());
            }
            found.sort_unstable();
            found.dedup();
            Some(found)
        });
        searched.unwrap_or_else(|| Vec::from_iter(0..self.all.len()))
    }
}
