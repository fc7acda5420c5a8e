//! All that Espanso listens for.

use manifest_core::Source;

use super::regexes::Regexes;
use super::rows::Rows;
use super::separators::Separators;
use super::trigger::Trigger;
use crate::Match;
use crate::pattern::SIZE_LIMIT;

/// The options of the default config that bear on matching.
#[derive(Clone)]
pub(crate) struct Tuning {
    pub(crate) separators: Separators,
    /// How many bytes of the latest keys a regex sees.
    pub(crate) regex_window: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { separators: Separators::default(), regex_window: 30 }
    }
}

/// The triggers and regexes of all configs. Espanso listens for all of them in every program.
pub(crate) struct Matcher<'p> {
    pub(crate) tuning: &'p Tuning,
    pub(super) rows: Rows<'p>,
    pub(super) regexes: Regexes<'p>,
}

/// The triggers and regexes of those `matches` that Espanso keeps, and that were read whole.
pub(crate) fn triggers_of<'p>(
    source: &'p Source,
    matches: impl IntoIterator<Item = &'p Match>,
) -> impl Iterator<Item = Trigger<'p>> {
    let kept = matches.into_iter().filter(|one| one.effect.is_some() && !one.has_faulty_cause);
    kept.flat_map(move |owner| Trigger::all_of(source, owner))
}

impl<'p> Matcher<'p> {
    pub(crate) fn new(mut triggers: Vec<Trigger<'p>>, tuning: &'p Tuning) -> Self {
        let regexes = triggers.extract_if(.., |trigger| trigger.is_regex()).collect();
        Self { tuning, rows: Rows::new(triggers), regexes: Regexes::new(regexes) }
    }

    /// The triggers that are no regexes, in the order given.
    pub(crate) fn triggers(&self) -> &[Trigger<'p>] {
        &self.rows.triggers
    }

    /// The regexes that Espanso compiles, in the order given.
    pub(crate) fn regexes(&self) -> impl Iterator<Item = Trigger<'p>> {
        self.regexes.all.iter().map(|(trigger, _)| *trigger)
    }

    /// The row of the trigger at `index`. Triggers with equal steps have one row, and are hit together.
    pub(crate) fn row_of(&self, index: usize) -> usize {
        self.rows.row_of(index)
    }

    /// The triggers of `row`, in order.
    pub(crate) fn members(&self, row: usize) -> impl Iterator<Item = Trigger<'p>> {
        self.rows.members(row)
    }

    /// The triggers that have their row in common with another, in order.
    pub(crate) fn shared(&self) -> impl Iterator<Item = Trigger<'p>> {
        let indices = (0..self.triggers().len()).filter(|index| self.rows.is_shared(*index));
        indices.map(|index| self.triggers()[index])
    }

    /// The fewest keys that `regex` needs, if those are more than a regex sees.
    pub(crate) fn keys_past_window(&self, regex: &Trigger<'_>) -> Option<usize> {
        let fewest = regex.owner.pattern.as_ref()?.anatomy.as_ref()?.fewest_keys;
        (fewest > self.tuning.regex_window).then_some(fewest)
    }

    /// The largest regex, if all of them together are too large for Espanso to start.
    pub(crate) fn overflow(&self) -> Option<Trigger<'p>> {
        let all = &self.regexes.all;
        if all.iter().map(|(_, pattern)| pattern.size).sum::<usize>() <= SIZE_LIMIT {
            return None;
        }
        all.iter().rev().max_by_key(|(_, pattern)| pattern.size).map(|(trigger, _)| *trigger)
    }
}
