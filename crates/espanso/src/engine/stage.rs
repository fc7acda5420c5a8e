//! Which config applies in a window, and so which matches are active there.

use manifest_core::files::name_of;
use manifest_core::words::quote;
use manifest_core::{Diagnostic, Source, Spanned};
use rustc_hash::FxHashSet;

use super::loading::Engine;
use super::transcript::MissKind;
use crate::Match;
use crate::config::Config;
use crate::file_names::DEFAULT_CONFIGS;
use crate::load::Member;
use crate::matcher::{Matcher, Trigger, Tuning, triggers_of};
use crate::pattern::Pattern;
use crate::pool::Pool;
use crate::read::regex::{INVALID_REGEX, NEWER_REGEX, REGEX_TOO_BIG, STRAY_ANCHOR};
use crate::render::{Caveat, Desktop, FailureKind, TypingFailure};
use crate::sieve::Sieve;

/// The engine, under one of its configs.
pub(super) struct TypingStage<'e> {
    pub(super) engine: &'e Engine,
    /// The index of the config that applies.
    pub(super) config: usize,
    pub(super) tuning: Tuning,
    /// The addresses of the sources that it loads.
    active: FxHashSet<usize>,
}

/// Why a trigger cannot fire, whatever is typed.
pub(super) type Barrier = (MissKind, String);

impl<'e> TypingStage<'e> {
    pub(super) fn new(engine: &'e Engine, config: usize) -> Self {
        let files = engine.library.files_at(&engine.orders[config]);
        let active = files.iter().map(|file| address(&file.source)).collect();
        Self { engine, config, tuning: engine.configs.defaults().tuning(), active }
    }

    /// The stage for a window. Espanso takes a config whose filters all fit, or else the default.
    pub(super) fn of_window(
        engine: &'e Engine,
        desktop: &Desktop,
        caveats: &mut Vec<Caveat>,
    ) -> Self {
        let refused = FxHashSet::from_iter(engine.refused_configs().map(|it| it.location.path()));
        let apps = engine.configs.apps.iter().zip(1..);
        let mut fitting = apps.filter(|(app, _)| {
            !refused.contains(app.source.path())
                && fits(&app.content, engine.configs.defaults(), desktop)
        });
        let config = fitting.next().map_or(0, |(_, index)| index);
        for (other, _) in fitting {
            let message = format!(
                "{} fits this window too, and Espanso may take that one; it uses only one config",
                engine.name(other.source.path())
            );
            caveats.push(Caveat::new(other.source.whole(), message));
        }
        for fault in engine.refused_configs().filter(|fault| !is_in_default(fault)) {
            let name = engine.name(fault.location.path());
            caveats.push(Caveat::new(
                fault.location.clone(),
                format!("Espanso skips the config {name}: {}", fault.message),
            ));
        }
        Self::new(engine, config)
    }

    /// An option of the config that applies, or else of the default one.
    pub(super) fn option<T>(&self, get: impl Fn(&Config) -> Option<T>) -> Option<T> {
        let own = self.engine.app(self.config).and_then(|app| get(&app.content));
        own.or_else(|| get(self.engine.configs.defaults()))
    }

    pub(super) fn pool(&self) -> Pool<'e> {
        let Engine { root, library, orders, .. } = self.engine;
        Pool::new(root, library.files_at(&orders[self.config]), true)
    }

    /// The search bar's trigger and Espanso's own have no effect, and are active everywhere.
    pub(super) fn is_active(&self, trigger: &Trigger<'_>) -> bool {
        trigger.owner.effect.is_none() || self.active.contains(&address(trigger.source))
    }

    /// The matchers, with the matches of all configs that pass `sieve`. The active ones come first.
    pub(super) fn matcher(&self, sieve: &Sieve) -> Matcher<'_> {
        let Engine { library, orders, configs, search_bar, .. } = self.engine;
        let (mut triggers, mut seen) = (Vec::new(), FxHashSet::default());
        for index in orders[self.config].iter().chain(orders.iter().flatten()) {
            if seen.insert(index)
                && let Some(file) = library.members[*index].loaded()
            {
                triggers.extend(triggers_of(&file.source, file.matches_through(sieve)));
            }
        }
        if let Some((config, owner)) = configs.default.as_ref().zip(search_bar.as_ref()) {
            triggers.extend(Trigger::all_of(&config.source, owner));
        }
        triggers.extend(Trigger::built_in());
        Matcher::new(triggers, &self.tuning)
    }

    /// Why Espanso stops before any key is typed.
    pub(super) fn failure_to_start(&self, matcher: &Matcher<'_>) -> Option<TypingFailure> {
        if let Some(fault) = self.engine.refused_configs().find(|fault| is_in_default(fault)) {
            let message = format!("Espanso does not start: {}", fault.message);
            return Some(FailureKind::DoesNotStart.at(fault.location.clone(), message));
        }
        let largest = matcher.overflow()?;
        let message = format!(
            "Espanso 2.4 does not start, because all regexes together are too large; the largest is {}",
            quote(&**largest.text)
        );
        Some(FailureKind::DoesNotStart.at(largest.location(), message))
    }

    /// Why no match of `member` fires here.
    pub(super) fn obstacle_to_file(&self, member: &Member) -> Option<Barrier> {
        let (engine, name) = (self.engine, self.engine.name(&member.path));
        if let Some(fault) = engine.refusal(&member.path) {
            let line =
                fault.location.positions().map(|(start, _)| format!(" in line {}", start.line));
            let reason = format!(
                "its file does not load, because of an error{}: {}",
                line.unwrap_or_default(),
                fault.message
            );
            return Some((MissKind::BrokenFile, reason));
        }
        let index = engine.library.index_of(&member.path);
        let loaders = index.map_or(&[][..], |index| &engine.loaders[index]);
        if loaders.contains(&self.config) {
            let reason = "the config that applies has `enable: false`, so nothing expands";
            return (self.option(|it| it.enable) == Some(false))
                .then(|| (MissKind::SwitchedOff, reason.to_owned()));
        }
        let Some(&config) = loaders.first() else {
            let reason = match engine.stray_hints.get(&member.path) {
                Some(hint) => format!("its file {name} is not included; {hint}"),
                None => format!(
                    "its file {name} is not included, except by a file or config that does not load"
                ),
            };
            return Some((MissKind::NotIncluded, reason));
        };
        let reason = match (engine.app(config), engine.app(self.config)) {
            (Some(other), _) => {
                format!(
                    "it belongs to another program: {} loads its file",
                    engine.name(other.source.path())
                )
            }
            (None, own) => {
                let own = own.map(|app| engine.name(app.source.path())).unwrap_or_default();
                format!(
                    "it belongs to other programs: here {own} applies, which leaves its file out"
                )
            }
        };
        Some((MissKind::OtherProgram, reason))
    }

    /// Why Espanso keeps `one` out of its matchers, although the file loads.
    pub(super) fn obstacle_to_match(&self, source: &Source, one: &Match) -> Option<Barrier> {
        if one.effect.is_none() {
            return Some((
                MissKind::BrokenMatch,
                "its match has nothing to insert, so Espanso drops it".to_owned(),
            ));
        }
        let is_useless = |regex: &Pattern| regex.is_refused() || regex.stray_anchor().is_some();
        if !one.pattern.as_deref().map_or(one.has_faulty_cause, is_useless) {
            return None;
        }
        let mut faults = self.engine.findings_at(source.path(), one.span).iter();
        let causes = [&INVALID_REGEX, &NEWER_REGEX, &REGEX_TOO_BIG, &STRAY_ANCHOR];
        let fault = faults.find(|it| causes.contains(&it.rule));
        Some((
            MissKind::BrokenMatch,
            fault.map_or("Espanso 2.4 refuses its regex".to_owned(), |it| it.message.clone()),
        ))
    }
}

impl Engine {
    /// Every match file that was read, whether or not Espanso loads it.
    pub(super) fn all_members(&self) -> impl Iterator<Item = &Member> {
        let strays =
            self.strays.members.iter().filter(|it| self.library.index_of(&it.path).is_none());
        self.library.members.iter().chain(strays)
    }
}

/// A filter on something that the window lacks fails, and a config without a filter fits nothing.
fn fits(config: &Config, default: &Config, desktop: &Desktop) -> bool {
    let [title, class, program, system] = config.filters(default);
    let finds = |filter: Option<&Spanned<String>>, text: &Option<String>| {
        filter.is_none_or(|filter| {
            let pattern = Pattern::parse(filter.clone()).ok();
            pattern.zip(text.as_ref()).is_some_and(|(pattern, text)| pattern.find(text).is_some())
        })
    };
    title.or(class).or(program).or(system).is_some()
        && system.is_none_or(|system| desktop.system.as_ref() == Some(system))
        && finds(title, &desktop.title)
        && finds(class, &desktop.app)
        && finds(program, &desktop.app)
}

fn is_in_default(fault: &Diagnostic) -> bool {
    DEFAULT_CONFIGS.contains(&name_of(fault.location.path()))
}

fn address(source: &Source) -> usize {
    std::ptr::from_ref(source).addr()
}
