//! Types each trigger, and reports those in whose place another fires.

use std::path::Path;

use manifest_core::files::name_of;
use manifest_core::words::{count, quote};
use manifest_core::{Diagnostic, Report, Skipped, declare_rules};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cure::{self, Victim};
use super::repeats::LoadsWith;
use crate::matcher::hiding::{ActiveTogether, Aim, Attempt, Hider, MOST_BYTES, Typist};
use crate::matcher::{Matcher, Trigger, fold};
use crate::render::case::with_capital;

declare_rules! {
    HIDDEN_TRIGGER = Rule::warning("espanso/hidden-trigger", "Typing a trigger sets off another.")
        .why("Espanso expands a trigger or a regex on the key that completes it, even at the start or in the middle \
              of a longer one. One trigger on two matches opens a chooser only if their word and case options agree. \
              All that one trigger hides in a file are one finding.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: \":mail\", replace: home@example.com}\n  - {trigger: \":mail2\", replace: work@example.com}",
            "matches:\n  - {trigger: \":mail1\", replace: home@example.com}\n  - {trigger: \":mail2\", replace: work@example.com}",
        )
        .sure_fixes();
}

const TOO_LONG: Skipped =
    Skipped::new("trigger", "only the first 256 bytes of each were typed, so make it shorter");

/// A key that ends no word, and is in no trigger.
const INSIDE_A_WORD: char = '\u{10FFFD}';

/// How the files of some triggers stand to each other.
#[derive(Clone, Copy)]
pub(crate) struct Company<'c> {
    pub(crate) together: ActiveTogether<'c>,
    pub(crate) loads_with: LoadsWith<'c>,
    /// The folder of the installed package that a trigger came with.
    pub(crate) package_of: &'c dyn Fn(&Trigger<'_>) -> Option<&'c Path>,
}

pub(super) fn check(matcher: &Matcher<'_>, company: Company<'_>, report: &mut Report) {
    let mut typist = Typist::new(matcher, company.together);
    for victims in causes(&mut typist, company, report) {
        let hider = victims[0].hider.trigger;
        let is_own = !hider.is_built_in() && (company.package_of)(&hider).is_none();
        let is_cured = is_own && cure::word_cures(&victims, &mut typist, company.together);
        let (installed, own): (Vec<&Victim<'_>>, Vec<_>) =
            victims.iter().partition(|it| (company.package_of)(&it.trigger).is_some());
        let finish = |found: &mut Diagnostic, subject: String, change: &str| {
            found.once_for(hider.location(), subject).hint(change);
            if is_cured {
                found.hint(format!("{change}, or add `word: true` to {}", hider.name()));
                cure::offer(hider, found);
            }
        };
        for victim in own {
            let found = report.add(
                &HIDDEN_TRIGGER,
                victim.trigger.location(),
                describe(victim, &mut typist, company),
            );
            if !hider.is_built_in() {
                found.label(hider.location(), "this one fires");
            }
            let change = match is_same_text(victim) {
                true => {
                    "give both matches the same `word` and `propagate_case` options, to be offered a choice"
                }
                false if is_own => "change one of the two",
                false => "change your trigger",
            };
            finish(found, victim.trigger.name(), change);
        }
        if let Some(first) = installed.first()
            && let Some(package) = (company.package_of)(&first.trigger)
        {
            let mut message = format!(
                "{} fires first, and so hides {} of the installed {}",
                hider.name(),
                first.trigger.name(),
                quote(name_of(package))
            );
            if installed.len() > 1 {
                message +=
                    &format!(", and {}", count(installed.len() - 1, "more installed trigger"));
            }
            let found = report.add(&HIDDEN_TRIGGER, hider.location(), message);
            found.label(first.trigger.location(), "this one is hidden");
            finish(found, count(installed.len(), "installed trigger"), "change your trigger");
        }
    }
}

/// The hidden triggers and regexes, in one list for each that hides some.
fn causes<'p>(
    typist: &mut Typist<'_, 'p>,
    company: Company<'_>,
    report: &mut Report,
) -> Vec<Vec<Victim<'p>>> {
    let matcher = typist.matcher;
    let (mut causes, mut indices, mut seen) =
        (Vec::new(), FxHashMap::default(), FxHashSet::default());
    let is_foreign = |it: &Trigger<'_>| it.is_built_in() || (company.package_of)(it).is_some();
    let mut add = |victim: Victim<'p>| {
        // The user can change neither an installed trigger nor one of Espanso's own.
        let hider = victim.hider.trigger;
        if !(is_foreign(&victim.trigger) && is_foreign(&hider))
            && seen.insert(victim.trigger.place())
        {
            let index = *indices.entry(hider.place()).or_insert(causes.len());
            if index == causes.len() {
                causes.push(Vec::new());
            }
            causes[index].push(victim);
        }
    };
    for (index, &trigger) in
        matcher.triggers().iter().enumerate().filter(|(_, it)| !it.is_built_in())
    {
        match typist.type_trigger(index) {
            Attempt::Hidden(hider) => {
                add(Victim { trigger, aim: Aim::Trigger(index), keys: trigger.text, hider });
            }
            Attempt::Nothing if trigger.text.len() >= MOST_BYTES => report.skip(TOO_LONG, 1),
            _ => {}
        }
    }
    for trigger in matcher.regexes() {
        if let Some((hider, keys)) = typist.type_regex(trigger) {
            add(Victim { trigger, aim: Aim::Regex(trigger), keys, hider });
        }
    }
    causes
}

fn is_same_text(Victim { trigger, hider, .. }: &Victim<'_>) -> bool {
    let [own, other] = [trigger, &hider.trigger].map(|it| it.text.chars().map(fold));
    !trigger.is_regex() && !hider.trigger.is_regex() && own.eq(other)
}

fn describe<'p>(victim: &Victim<'p>, typist: &mut Typist<'_, 'p>, company: Company<'_>) -> String {
    let (own, Hider { trigger: hider, is_tie, .. }) = (victim.trigger, victim.hider);
    let mut cause = if is_same_text(victim) {
        format!("{} has other word or case options, and wins without a chooser", hider.name())
    } else if is_tie {
        format!("{} takes the last key", hider.name())
    } else {
        format!("{} fires first", hider.name())
    };
    if !(company.loads_with)(own.source, hider.source) {
        cause += ", even in programs where it is not active";
    }
    if !own.is_regex() {
        return format!("{} {}: {cause}", own.name(), extent(victim, typist));
    }
    let outcome = if hider.is_regex() { "does not fire" } else { "erases the wrong text" };
    format!("{} {outcome} when {} is typed: {cause}", own.name(), quote(victim.keys))
}

/// Tries the other ways to type a hidden trigger, and says how far it is hidden.
fn extent<'p>(victim: &Victim<'p>, typist: &mut Typist<'_, 'p>) -> String {
    let (text, demands) = (victim.keys, victim.trigger.demands);
    let separators = &typist.matcher.tuning.separators;
    let space = String::from_iter(separators.usual());
    let end = if demands.right_word { space.as_str() } else { "" };
    let mut fires = |keys: String| matches!(typist.type_keys(&keys, victim.aim), Attempt::Fires);
    if fires(format!("{space}{text}{end}")) {
        return "does not always fire".to_owned();
    }
    if demands.any_case {
        let mut spellings =
            [with_capital(text), text.to_lowercase(), text.to_uppercase()].into_iter();
        if let Some(other) = spellings.find(|other| fires(format!("{other}{end}"))) {
            return format!("cannot be typed in this letter case, though {} works", quote(other));
        }
    }
    if fires(format!("{INSIDE_A_WORD}{text}{end}")) {
        return "cannot be typed at the start of a word".to_owned();
    }
    if demands.right_word && separators.iter().take(2).any(|other| fires(format!("{text}{other}")))
    {
        return format!(
            "does not fire before {}",
            if end == " " { "a space".to_owned() } else { quote(end) }
        );
    }
    "can never be typed".to_owned()
}
