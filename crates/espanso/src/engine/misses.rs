//! Why a trigger that is close to the keys did not fire.

use std::cmp::Reverse;
use std::ops::Range;

use manifest_core::words::{count, quote};
use manifest_core::{Source, Span};
use rustc_hash::FxHashSet;

use super::closeness::{Closeness, Oddity, TypedKeys};
use super::stage::{Barrier, TypingStage};
use super::transcript::{Miss, MissKind};
use crate::load::Member;
use crate::matcher::Trigger;

/// A run of keys that a matcher took for a trigger.
pub(super) struct Taken<'p> {
    pub(super) trigger: Trigger<'p>,
    pub(super) keys: Range<usize>,
    /// Whether it then expanded, failed, or was on offer. Otherwise it was discarded.
    pub(super) is_active: bool,
}

/// The latest hits are enough to explain the latest keys.
const MOST_TAKEN: usize = 256;

/// A miss, and the keys that it is close to.
struct NearMiss {
    miss: Miss,
    closeness: Closeness,
    keys: Range<usize>,
}

struct Inquiry<'s, 'p> {
    stage: &'s TypingStage<'p>,
    typed: TypedKeys<'s>,
    text: String,
    taken: &'s [Taken<'p>],
    fired: Vec<(*const Source, Span)>,
}

/// The misses among all files, the closest first. `keys` are those that Backspace left.
pub(super) fn find<'p>(stage: &TypingStage<'p>, keys: &[char], taken: &[Taken<'p>]) -> Vec<Miss> {
    let mut fired =
        Vec::from_iter(taken.iter().filter(|it| it.is_active).map(|it| it.trigger.place()));
    fired.sort_unstable();
    let (typed, taken) = (TypedKeys::new(keys), &taken[taken.len().saturating_sub(MOST_TAKEN)..]);
    let text = String::from_iter(&keys[typed.words.last().cloned().unwrap_or_default()]);
    let (mut inquiry, mut misses) = (Inquiry { stage, typed, text, taken, fired }, Vec::new());
    for member in stage.engine.all_members() {
        let known = misses.len();
        inquiry.search(member, &mut misses);
        if misses.len() == known && (member.package.is_none() || member.loaded().is_none()) {
            misses.extend(inquiry.search_lines(member));
        }
    }
    // If a trigger has the very keys, that one was meant, and not `:mail3` for `:mail2`.
    let meant = misses.iter().filter(|miss| miss.closeness == Closeness::Same);
    let meant = FxHashSet::from_iter(meant.map(|miss| miss.keys.clone()));
    misses.retain(|miss| miss.closeness != Closeness::OneKeyAway || !meant.contains(&miss.keys));
    misses.sort_by_key(|miss| (miss.closeness, Reverse(miss.keys.len())));
    misses.into_iter().map(|near| near.miss).collect()
}

impl<'p> Inquiry<'_, 'p> {
    fn search(&mut self, member: &Member, misses: &mut Vec<NearMiss>) {
        let Some(file) = member.loaded() else { return };
        let (stage, mut of_file) = (self.stage, None);
        for trigger in file.content.matches.iter().flat_map(|it| Trigger::all_of(&file.source, it))
        {
            let Some((closeness, keys)) = self.locate(&trigger) else { continue };
            if self.fired.binary_search(&trigger.place()).is_ok() {
                continue;
            }
            let obstacle = (of_file.get_or_insert_with(|| stage.obstacle_to_file(member)).clone())
                .or_else(|| stage.obstacle_to_match(trigger.source, trigger.owner));
            let reasons = match closeness {
                Closeness::Same => obstacle.or_else(|| self.obstacle_in_keys(&trigger, &keys)),
                _ => Some(both(self.difference(&trigger, closeness, keys.clone()), obstacle)),
            };
            if let Some((kind, reason)) = reasons {
                let (trigger, location) = (trigger.text.value.clone(), trigger.location());
                misses.push(NearMiss {
                    miss: Miss { trigger, location, kind, reason },
                    closeness,
                    keys,
                });
            }
        }
    }

    /// The keys that may have been meant as `trigger`.
    fn locate(&mut self, trigger: &Trigger<'_>) -> Option<(Closeness, Range<usize>)> {
        let taken = self.taken;
        // Who types `:ab` and gets it, means neither `ab` nor `:ac`.
        let counts = |keys: &Range<usize>, closeness| {
            !taken.iter().filter(|hit| hit.is_active).any(|hit| {
                let own = hit.keys.start
                    ..hit.keys.end
                        - usize::from(hit.trigger.demands.right_word && !hit.trigger.is_regex());
                let is_inside = hit.keys.start <= keys.start && keys.end <= hit.keys.end;
                is_inside && (closeness == Closeness::OneKeyAway || keys.len() < own.len())
            })
        };
        let Some(pattern) = &trigger.owner.pattern else {
            return self.typed.closest(trigger.text, trigger.demands.any_case, counts);
        };
        let found = pattern.find(&self.text).filter(|found| !found.text.is_empty())?;
        let after = &self.text[self.text.find(&found.text)?..];
        let start = self.typed.keys.len() - after.chars().count();
        let keys = start..start + found.text.chars().count();
        counts(&keys, Closeness::Same).then_some((Closeness::Same, keys))
    }

    fn difference(
        &self,
        trigger: &Trigger<'_>,
        closeness: Closeness,
        keys: Range<usize>,
    ) -> Barrier {
        let typed = String::from_iter(&self.typed.keys[keys]);
        let odd = |text: &str| text.chars().find_map(Oddity::of);
        match (closeness, odd(trigger.text), odd(&typed)) {
            (Closeness::OtherCase, ..) => {
                let reason = format!(
                    "its letter case differs from {}, and it has no `propagate_case`",
                    quote(typed)
                );
                (MissKind::Case, reason)
            }
            (Closeness::Lookalike, Some(key), _) => {
                (MissKind::Lookalike, format!("it has {key}, which would have to be typed too"))
            }
            (Closeness::Lookalike, _, Some(key)) => {
                (MissKind::Lookalike, format!("the keys have {key}, and the trigger does not"))
            }
            _ => (MissKind::Typo, format!("it is one letter away from {}", quote(typed))),
        }
    }

    /// Why an active trigger did not fire on the very `keys`. `None` if typing stopped before them.
    fn obstacle_in_keys(&self, trigger: &Trigger<'_>, keys: &Range<usize>) -> Option<Barrier> {
        let (demands, separators) = (trigger.demands, &self.stage.tuning.separators);
        let end = keys.end + usize::from(demands.right_word);
        if let Some(hit) =
            self.taken.iter().find(|hit| (keys.start + 1..=end).contains(&hit.keys.end))
        {
            let (name, place) = (hit.trigger.name(), self.place_of(&hit.trigger));
            let reason = if !hit.is_active {
                format!("{name}{place} belongs to another program, but still takes its keys")
            } else if hit.trigger.text.value == trigger.text.value {
                format!(
                    "another match{place} has this trigger with other word or case options, and wins"
                )
            } else if hit.keys.end == end {
                format!("{name}{place} took its last key")
            } else if hit.trigger.is_regex() {
                format!("{name}{place} fired first")
            } else {
                format!("the shorter trigger {name}{place} fired first")
            };
            return Some((MissKind::Hidden, reason));
        }
        if self.stage.engine.configs.defaults().backspace_limit == Some(0) {
            return Some((
                MissKind::SwitchedOff,
                "with `backspace_limit: 0`, Espanso forgets each key at once".to_owned(),
            ));
        }
        if trigger.is_regex() {
            let window = self.stage.tuning.regex_window;
            let reason = format!("a regex sees only the last {}", count(window, "key"));
            return (keys.len() > window).then_some((MissKind::SwitchedOff, reason));
        }
        let is_separator =
            |index: usize| self.typed.keys.get(index).is_some_and(|it| separators.has(*it));
        let lacks_left = demands.left_word && keys.start > 0 && !is_separator(keys.start - 1);
        let side = match (lacks_left, demands.right_word && !is_separator(keys.end)) {
            (true, true) => "before and after",
            (true, false) => "before",
            (false, true) => "after",
            (false, false) => return None,
        };
        let example = match separators.usual() {
            Some(' ') => ", such as a space".to_owned(),
            Some(other) => format!(", such as {}", quote(other.to_string())),
            None => ", and `word_separators` is empty".to_owned(),
        };
        Some((MissKind::Separator, format!("it needs a separator {side} it{example}")))
    }

    fn place_of(&self, trigger: &Trigger<'_>) -> String {
        if trigger.is_built_in() {
            return String::new();
        }
        let line = trigger.source.position(trigger.text.span.start()).line;
        format!(" (line {line} of {})", self.stage.engine.name(trigger.source.path()))
    }

    /// Looks for a word of the keys on a line that names a trigger, where the model has none. The file
    /// may not parse, or an open quote may have swallowed the match.
    fn search_lines(&self, member: &Member) -> Option<NearMiss> {
        let source = member.source()?;
        let is_open = |word: &&Range<usize>| {
            word.len() > 1
                && !self
                    .taken
                    .iter()
                    .any(|hit| hit.keys.start < word.end && word.start < hit.keys.end)
        };
        let mut words = self.typed.words.iter().filter(is_open);
        let (span, trigger, keys) = words.find_map(|keys| {
            let word = String::from_iter(&self.typed.keys[keys.clone()]);
            Some((written_as_trigger(source, &word)?, word, keys.clone()))
        })?;
        let is_read = member
            .loaded()
            .into_iter()
            .flat_map(|file| &file.content.matches)
            .flat_map(|it| it.triggers())
            .any(|it| it.value == trigger);
        if is_read {
            return None;
        }
        let (kind, reason) = self.stage.obstacle_to_file(member).unwrap_or_else(|| {
            (
                MissKind::BrokenMatch,
                "Espanso does not read this line as a trigger; a check of the file may say why"
                    .to_owned(),
            )
        });
        let miss = Miss { trigger, location: source.at(span), kind, reason };
        Some(NearMiss { miss, closeness: Closeness::Same, keys })
    }
}

/// A trigger can both differ from the keys and lie in a file that does not load.
fn both((kind, difference): Barrier, obstacle: Option<Barrier>) -> Barrier {
    (kind, obstacle.map_or(difference.clone(), |(_, other)| format!("{difference}; also, {other}")))
}

fn written_as_trigger(source: &Source, word: &str) -> Option<Span> {
    /// Each place costs a look at its line, which may be long.
    const MOST_PLACES: usize = 64;
    let is_edge = |next: Option<char>| next.is_none_or(|it| " \"'[],}\r\n".contains(it));
    let places = source.text().match_indices(word).take(MOST_PLACES);
    places.map(|(start, _)| Span::new(start, start + word.len())).find(|span| {
        let before = source.slice(Span::new(source.line_at(span.start()).start(), span.start()));
        before.rsplit_once("trigger").is_some_and(|(_, between)| {
            !between.contains(char::is_alphabetic) || between.starts_with('s')
        }) && is_edge(before.chars().next_back())
            && is_edge(source.text()[span.end()..].chars().next())
    })
}
