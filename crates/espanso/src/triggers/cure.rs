//! `word: true` as the cure for a trigger that hides others.

use manifest_core::fix::Edit;
use manifest_core::{Diagnostic, Fix, Span};

use crate::matcher::hiding::{ActiveTogether, Aim, Attempt, Hider, Typist};
use crate::matcher::{Demands, Matcher, Trigger};

/// A match with more triggers than this is a list of words, and trying it for each would be quadratic.
const MOST_TRIGGERS: usize = 32;

/// A trigger or a regex that another hides.
pub(super) struct Victim<'p> {
    pub(super) trigger: Trigger<'p>,
    pub(super) aim: Aim<'p>,
    /// The trigger's text, or an example for the regex.
    pub(super) keys: &'p str,
    pub(super) hider: Hider<'p>,
}

/// Whether `word: true` on the match that hides `victims` stops it from hiding any, lets some of them
/// fire, and leaves its own triggers working.
pub(super) fn word_cures<'p>(
    victims: &[Victim<'p>],
    typist: &mut Typist<'_, 'p>,
    together: ActiveTogether<'_>,
) -> bool {
    let Trigger { source, owner, demands, .. } = victims[0].hider.trigger;
    let Some(space) = typist.matcher.tuning.separators.usual() else { return false };
    let is_fit =
        (1..=MOST_TRIGGERS).contains(&owner.triggers().len()) && owner.room_for_word.is_some();
    if !is_fit || victims.iter().any(|victim| victim.hider.is_shared) {
        return false;
    }

    // First among themselves: the match as it would be, and what it hides.
    let demands = Demands { left_word: true, right_word: true, ..demands };
    let changed =
        Vec::from_iter(Trigger::all_of(source, owner).map(|it| Trigger { demands, ..it }));
    let others = victims.iter().map(|victim| victim.trigger).filter(|it| !it.is_of(owner));
    let trial =
        Matcher::new(changed.iter().copied().chain(others).collect(), typist.matcher.tuning);
    let mut alone = Typist::new(&trial, together);
    let is_free = |(index, trigger): (usize, &Trigger<'_>)| match alone.type_trigger(index) {
        Attempt::Hidden(hider) => !trigger.is_of(owner) && !hider.trigger.is_of(owner),
        // With the same options on the same text, the two would open a chooser.
        _ => trial
            .members(trial.row_of(index))
            .next()
            .is_some_and(|first| first.is_of(owner) == trigger.is_of(owner)),
    };
    if !trial.triggers().iter().enumerate().all(is_free)
        || trial
            .regexes()
            .any(|it| alone.type_regex(it).is_some_and(|(by, _)| by.trigger.is_of(owner)))
    {
        return false;
    }

    // Then among all the others, which must not take its place.
    typist.keyboard.muted = Some(owner);
    let mut attempt = |keys: &str, waits: bool, aim| {
        let keys = String::from_iter(keys.chars().chain(waits.then_some(space)));
        typist.type_keys(&keys, aim)
    };
    let is_cured =
        changed.iter().all(|it| matches!(attempt(it.text, true, Aim::Nothing), Attempt::Nothing))
            && victims.iter().any(|Victim { trigger, aim, keys, .. }| {
                trigger.is_of(owner)
                    || matches!(attempt(keys, trigger.demands.right_word, *aim), Attempt::Fires)
            });
    typist.keyboard.muted = None;
    is_cured
}

/// Offers to write `word: true` in the match of `hider`, which `found` must point at.
pub(super) fn offer(hider: Trigger<'_>, found: &mut Diagnostic) {
    let Some(edit) = edit(hider) else { return };
    let (path, edits) = (hider.source.path(), vec![edit]);
    let fix = match found.location.path() == path {
        true => Fix::Edits(edits),
        false => Fix::EditsIn { path: path.to_owned(), edits },
    };
    found.unsafe_fix(format!("Add `word: true` to {}", hider.name()), fix);
}

fn edit(Trigger { source, owner, .. }: Trigger<'_>) -> Option<Edit> {
    let key = owner.room_for_word? as usize;
    if !owner.span.range().contains(&key) {
        return None;
    }
    let before_key = source.slice(Span::new(owner.span.start(), key));
    let text = if before_key.starts_with('{') {
        before_key.trim_end().ends_with(['{', ',']).then(|| "word: true, ".to_owned())?
    } else {
        let indent = source.slice(Span::new(source.line_at(key).start(), key));
        if !indent.bytes().all(|byte| b" -".contains(&byte)) {
            return None;
        }
        format!("word: true{}{}", source.line_end(), " ".repeat(indent.len()))
    };
    Some(Edit { span: Span::point(key), text })
}
