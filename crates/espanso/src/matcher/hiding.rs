//! Types a trigger into the matchers, to see whether something else fires first.

use super::both::Matcher;
use super::keyboard::Keyboard;
use super::trigger::Trigger;

/// Only this much of a trigger is typed, since each key costs more than the one before.
pub(crate) const MOST_BYTES: usize = 256;

/// Says whether some config loads both.
pub(crate) type ActiveTogether<'t> = &'t (dyn Fn(&Trigger<'_>, &Trigger<'_>) -> bool + Sync);

/// What is being typed.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'p> {
    /// The index of a trigger in the matcher.
    Trigger(usize),
    Regex(Trigger<'p>),
    /// Keys that should set nothing off.
    Nothing,
}

/// What comes of typing something.
#[derive(Clone, Copy)]
pub(crate) enum Attempt<'p> {
    /// It expands, or is on offer in a chooser.
    Fires,
    /// Another fires in its place.
    Hidden(Hider<'p>),
    /// Nothing fires, or it was too long to be typed to its end.
    Nothing,
}

#[derive(Clone, Copy)]
pub(crate) struct Hider<'p> {
    pub(crate) trigger: Trigger<'p>,
    /// Whether it won the very last key, and did not fire before that.
    pub(crate) is_tie: bool,
    /// Whether another trigger has the same steps, and would fire without it.
    pub(crate) is_shared: bool,
}

/// Types one thing after another, each from the start of typing.
pub(crate) struct Typist<'m, 'p> {
    pub(crate) matcher: &'m Matcher<'p>,
    pub(crate) keyboard: Keyboard<'m, 'p>,
    together: ActiveTogether<'m>,
    keys: String,
}

impl<'m, 'p> Typist<'m, 'p> {
    pub(crate) fn new(matcher: &'m Matcher<'p>, together: ActiveTogether<'m>) -> Self {
        Self { matcher, keyboard: Keyboard::new(matcher), together, keys: String::new() }
    }

    /// Types the trigger at `index` as it is written, with a space after it if it waits for one.
    pub(crate) fn type_trigger(&mut self, index: usize) -> Attempt<'p> {
        let trigger = self.matcher.triggers()[index];
        if !trigger.demands.right_word {
            return self.type_keys(trigger.text, Aim::Trigger(index));
        }
        let mut keys = std::mem::take(&mut self.keys);
        keys.clear();
        keys.push_str(trigger.text);
        keys.extend(self.matcher.tuning.separators.usual());
        let attempt = self.type_keys(&keys, Aim::Trigger(index));
        self.keys = keys;
        attempt
    }

    /// Types both examples of `regex`. It is hidden only if the same one fires first in both, as
    /// `:w\d` does in every find of `:w\dpx`.
    pub(crate) fn type_regex(&mut self, regex: Trigger<'p>) -> Option<(Hider<'p>, &'p str)> {
        let examples = regex.owner.pattern.as_ref()?.anatomy.as_ref()?.examples.as_ref()?;
        match examples.each_ref().map(|keys| self.type_keys(keys, Aim::Regex(regex))) {
            [Attempt::Hidden(a), Attempt::Hidden(b)] if a.trigger.place() == b.trigger.place() => {
                Some((a, &examples[0]))
            }
            _ => None,
        }
    }

    pub(crate) fn type_keys(&mut self, keys: &str, aim: Aim<'p>) -> Attempt<'p> {
        self.keyboard.start_for(keys);
        let is_cut = keys.len() > MOST_BYTES;
        let mut rest = keys[..keys.floor_char_boundary(MOST_BYTES)].chars();
        while let Some(hits) = self.keyboard.type_until_hit(&mut rest) {
            let row = hits.row.map(|hit| hit.index);
            let mut regexes = hits.regexes.iter().map(|(regex, _)| *regex);
            let hider = match aim {
                Aim::Trigger(index) if row == Some(self.matcher.row_of(index)) => {
                    return Attempt::Fires;
                }
                Aim::Regex(own) if regexes.clone().any(|regex| regex.is_of(own.owner)) => {
                    return Attempt::Fires;
                }
                // Any hit makes its own matcher forget the keys. It stops the other matcher only
                // if it expands, and for that its match must be active.
                Aim::Trigger(index) => {
                    let own = &self.matcher.triggers()[index];
                    let trigger = row.map(|row| self.matcher.triggers()[row]);
                    trigger.or_else(|| regexes.find(|regex| (self.together)(own, regex)))
                }
                Aim::Regex(own) => regexes.next().or_else(|| {
                    self.matcher.members(row?).find(|trigger| (self.together)(&own, trigger))
                }),
                Aim::Nothing => row.map(|row| self.matcher.triggers()[row]).or(regexes.next()),
            };
            if let Some(trigger) = hider {
                let is_tie = rest.as_str().is_empty() && !is_cut;
                let is_shared = row.is_some_and(|row| self.matcher.rows.is_shared(row));
                return Attempt::Hidden(Hider { trigger, is_tie, is_shared });
            }
        }
        Attempt::Nothing
    }
}
