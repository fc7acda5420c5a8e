//! Finds matches by their words, and says which of them cannot work.

use manifest_core::words::quote;
use manifest_core::{Location, Source, Spanned};
use rustc_hash::FxHashMap;

use super::closeness::Oddity;
use super::loading::Engine;
use super::stage::TypingStage;
use super::transcript::MissKind;
use crate::Match;
use crate::matcher::hiding::{Attempt, Typist};
use crate::matcher::{Matcher, Trigger};
use crate::render::scope::PoolScope;
use crate::render::{Caveat, Desktop, Renderer, placeholder};
use crate::sieve::Sieve;

/// One match, and whether it works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snippet {
    /// Its triggers; none for a regex match, or for one that is only in the search bar.
    pub triggers: Vec<String>,
    /// Its regex, if that can be parsed.
    pub regex: Option<String>,
    /// Its name in the search bar.
    pub label: Option<String>,
    /// What it inserts, as written.
    pub text: Option<String>,
    /// Where it is written.
    pub location: Location,
    /// The config for one program that loads it, if the default config does not.
    pub config: Option<Location>,
    /// Why it, or one of its triggers, cannot work.
    pub problems: Vec<String>,
    /// Those of its triggers that another match has too.
    pub shared: Vec<SharedTrigger>,
}

/// A trigger that two matches have, in files that one config loads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SharedTrigger {
    /// The trigger.
    pub trigger: String,
    /// Where the first other match has it.
    pub other: Location,
}

/// A match that the words have found.
struct Listed<'e> {
    source: &'e Source,
    owner: &'e Match,
    snippet: Snippet,
}

impl Engine {
    /// The matches that have each of `words` in a trigger, their label or their text, in any letter
    /// case. Those in files that do not load are among them.
    pub fn list(&self, words: &[impl AsRef<str>]) -> Vec<Snippet> {
        let words = Vec::from_iter(words.iter().map(|word| word.as_ref().to_lowercase()));
        let stages =
            Vec::from_iter((0..self.orders.len()).map(|config| TypingStage::new(self, config)));
        let matcher = stages[0].matcher(&Sieve::Everything);
        let failure = stages[0].failure_to_start(&matcher).map(|failure| failure.message);

        // Each match is tried under the first config that loads it and is switched on.
        let (mut listed, mut to_expand) = (Vec::new(), vec![Vec::new(); stages.len()]);
        for member in self.all_members() {
            let Some(file) = member.loaded() else { continue };
            let stage = stages.iter().find(|stage| stage.obstacle_to_file(member).is_none());
            let obstacles = stages.iter().filter_map(|stage| stage.obstacle_to_file(member));
            let obstacle = obstacles.min_by_key(|(kind, _)| *kind == MissKind::OtherProgram);
            for owner in file.content.matches.iter().filter(|one| has_words(one, &words)) {
                let mut snippet = describe(&file.source, owner);
                let obstacle = match stage {
                    Some(stage) => stage.obstacle_to_match(&file.source, owner),
                    None => obstacle.clone(),
                };
                let reason = obstacle.map(|(_, reason)| reason).or(failure.clone());
                snippet.problems.extend(reason.or_else(|| out_of_reach(owner)));
                if let Some(stage) = stage {
                    snippet.config = self.app(stage.config).map(|app| app.source.whole());
                    to_expand[stage.config].push(listed.len());
                }
                listed.push(Listed { source: &file.source, owner, snippet });
            }
        }
        mark_triggers(&matcher, &stages, &mut listed);
        for (stage, indices) in stages.iter().zip(to_expand).filter(|(_, all)| !all.is_empty()) {
            mark_failures(stage, indices, &mut listed);
        }
        let mut snippets = Vec::from_iter(listed.into_iter().map(|one| one.snippet));
        snippets.sort_by(|a, b| a.location.path().as_os_str().cmp(b.location.path().as_os_str()));
        snippets
    }

    /// The match files in which no match could be seen, each with the error that keeps it from loading.
    pub fn unreadable_files(&self) -> Vec<Caveat> {
        let unparsed = self.library.members.iter().filter(|member| member.loaded().is_none());
        let refusals = unparsed.filter_map(|member| self.refusal(&member.path)).map(|fault| {
            let name = self.name(fault.location.path());
            Caveat::new(fault.location.clone(), format!("{name} does not load: {}", fault.message))
        });
        refusals.chain(self.gaps()).collect()
    }
}

fn has_words(one: &Match, words: &[String]) -> bool {
    let causes = one.triggers().iter().chain(one.pattern.as_ref().map(|pattern| &pattern.text));
    let texts =
        causes.chain(one.effect.as_ref().map(|effect| &effect.text)).map(|text| &text.value);
    let texts = texts.chain(&one.label);
    words.iter().all(|word| texts.clone().any(|text| text.to_lowercase().contains(word)))
}

/// What keeps anyone from setting `one` off, although Espanso takes it.
fn out_of_reach(one: &Match) -> Option<String> {
    if one.triggers().is_empty() && one.pattern.is_none() && one.label.is_none() {
        return Some("it has no trigger, and no label to find it by".to_owned());
    }
    // A curly quote in `l’eau` can be typed, and so can the joiners of an emoji.
    let is_wrapped =
        |text: &str| text.starts_with(['“', '‘', '„']) && text.ends_with(['”', '’', '“']);
    let is_odd = |text: &&Spanned<String>| {
        is_wrapped(text) && text.chars().count() > 2
            || text.contains(['\u{AD}', '\u{200B}', '\u{2060}', '\u{FEFF}'])
    };
    let odd = one.triggers().iter().find(is_odd)?;
    let what = odd.chars().find_map(Oddity::of)?;
    Some(format!("{} has {what}, which would have to be typed too", quote(&**odd)))
}

fn describe(source: &Source, one: &Match) -> Snippet {
    let cause = Trigger::all_of(source, one).next().map(|first| first.text.span);
    Snippet {
        triggers: one.triggers().iter().map(|trigger| trigger.value.clone()).collect(),
        regex: one.pattern.as_ref().map(|pattern| pattern.text.value.clone()),
        label: one.label.clone(),
        text: one.effect.as_ref().map(|effect| effect.text.value.clone()),
        location: source.at(cause.unwrap_or(one.span)),
        config: None,
        problems: Vec::new(),
        shared: Vec::new(),
    }
}

/// Types each trigger of `listed`, and looks for other matches that have it.
fn mark_triggers(matcher: &Matcher<'_>, stages: &[TypingStage<'_>], listed: &mut [Listed<'_>]) {
    /// Looking through all matches with one trigger, for each of them, would be quadratic.
    const MOST_RIVALS: usize = 64;
    let indices = FxHashMap::from_iter(
        listed.iter().enumerate().map(|(index, it)| (std::ptr::from_ref(it.owner), index)),
    );
    let index_of = |trigger: &Trigger<'_>| indices.get(&std::ptr::from_ref(trigger.owner)).copied();
    let together = |a: &Trigger<'_>, b: &Trigger<'_>| {
        stages.iter().any(|it| it.is_active(a) && it.is_active(b))
    };
    let mut by_text: FxHashMap<&str, Vec<Trigger<'_>>> = FxHashMap::default();
    for trigger in matcher.triggers().iter().filter(|trigger| !trigger.is_built_in()) {
        by_text.entry(trigger.text).or_default().push(*trigger);
    }

    let mut typist = Typist::new(matcher, &together);
    for (index, trigger) in matcher.triggers().iter().enumerate() {
        let Some(snippet) = index_of(trigger).map(|own| &mut listed[own].snippet) else { continue };
        if let Attempt::Hidden(hider) = typist.type_trigger(index) {
            snippet.problems.push(match hider.trigger.text.value == trigger.text.value {
                true => format!(
                    "another match with {} has other word or case options, and wins",
                    trigger.name()
                ),
                false => {
                    format!("{} is hidden: {} fires first", trigger.name(), hider.trigger.name())
                }
            });
        }
        let same_text = by_text.get(trigger.text.as_str()).into_iter().flatten().copied();
        let mut rivals = same_text
            .take(MOST_RIVALS)
            .chain(matcher.members(matcher.row_of(index)).take(MOST_RIVALS));
        if let Some(other) =
            rivals.find(|it| !it.is_of(trigger.owner) && !it.is_built_in() && together(trigger, it))
        {
            snippet.shared.push(SharedTrigger {
                trigger: trigger.text.value.clone(),
                other: other.location(),
            });
        }
    }
    for regex in matcher.regexes() {
        let Some(snippet) = index_of(&regex).map(|own| &mut listed[own].snippet) else { continue };
        if matcher.keys_past_window(&regex).is_some() {
            snippet.problems.push("its regex needs more keys than Espanso keeps".to_owned());
        } else if let Some((hider, keys)) = typist.type_regex(regex) {
            snippet.problems.push(format!(
                "{} fires first when {} is typed",
                hider.trigger.name(),
                quote(keys)
            ));
        }
    }
}

/// Expands the matches of `listed` at `indices`, with a placeholder for each group of a regex.
fn mark_failures(stage: &TypingStage<'_>, indices: Vec<usize>, listed: &mut [Listed<'_>]) {
    let (pool, desktop) = (stage.pool(), Desktop::default());
    let scope = PoolScope::new(&pool);
    let mut renderer = Renderer::new(&scope, &desktop);
    renderer.outside.lacks_groups = true;
    for index in indices {
        let Listed { source, owner, snippet } = &mut listed[index];
        let names = owner.pattern.iter().flat_map(|pattern| &pattern.groups);
        let groups = Vec::from_iter(names.map(|name| (name.clone(), placeholder("group", name))));
        let typed = owner.triggers().first().map_or("", |trigger| trigger.as_str());
        if let Err(failure) = renderer.render(source, owner, typed, &groups) {
            snippet.problems.push(format!("it fails when it is typed: {}", failure.message));
        }
    }
}
