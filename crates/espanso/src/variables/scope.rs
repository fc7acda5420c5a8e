//! Which variable a name means in each match.

use std::cell::OnceCell;

use manifest_core::{Location, Source, Span, Spanned};
use rustc_hash::{FxHashMap, FxHashSet};

use super::reference::{Reference, controls, references};
use crate::pool::Pool;
use crate::read::group_names;
use crate::sieve::Sieve;
use crate::{Cause, EffectKind, Match, Variable};

/// A variable and the file that holds it.
#[derive(Clone, Copy)]
pub(super) struct Defined<'p> {
    pub(super) source: &'p Source,
    pub(super) variable: &'p Variable,
}

/// A match whose text has references or variables. No other needs looking at.
pub(super) struct Template<'p> {
    pub(super) source: &'p Source,
    pub(super) owner: &'p Match,
    pub(super) text: Spanned<&'p str>,
    /// Whether the text refers to anything. Otherwise Espanso evaluates nothing.
    pub(super) is_evaluated: bool,
    /// For each local name, its first variable; `None` for a group of the regex.
    names: FxHashMap<&'p str, Option<usize>>,
    /// Whether a global variable reads one of those names, and so differs in this match.
    pub(super) affects_globals: bool,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Local(usize),
    Group,
    Global(usize),
}

pub(super) struct PoolScope<'p> {
    pub(super) pool: &'p Pool<'p>,
    pub(super) has_all_globals: bool,
    pub(super) has_all_triggers: bool,
    pub(super) globals: Vec<Defined<'p>>,
    pub(super) templates: Vec<Template<'p>>,
    global_names: FxHashMap<&'p str, usize>,
    by_trigger: OnceCell<FxHashMap<&'p str, Option<usize>>>,
}

impl<'p> Defined<'p> {
    pub(super) fn name_location(&self) -> Location {
        self.source.at(self.variable.name.span)
    }

    /// Where its layout is written. The forms that share one by an alias have the same place.
    pub(super) fn layout_place(&self) -> Option<(*const Source, Span)> {
        Some((self.source, self.variable.text("layout")?.span))
    }

    /// The references in its parameters.
    pub(super) fn references(&self) -> impl Iterator<Item = Reference<'p>> + use<'p> {
        let strings = match &self.variable.params {
            Some(params) if self.variable.inject_vars => params.strings(),
            _ => Vec::new(),
        };
        strings.into_iter().flat_map(references)
    }

    /// Whether the text of a parameter is not known until other variables are filled in.
    pub(super) fn is_dynamic(&self, text: Spanned<&str>) -> bool {
        self.variable.inject_vars && references(text).next().is_some()
    }
}

impl<'p> Template<'p> {
    fn new(
        source: &'p Source,
        owner: &'p Match,
        read_by_globals: &FxHashSet<&str>,
    ) -> Option<Self> {
        let effect = owner.template()?;
        let text = effect.text.borrowed();
        let has_control = effect.kind == EffectKind::Form && controls(text).next().is_some();
        let is_evaluated = has_control || references(text).next().is_some();
        if !is_evaluated && owner.vars.is_empty() {
            return None;
        }
        let mut names = FxHashMap::default();
        if let Some(Cause::Regex { groups, .. }) = &owner.cause {
            names.extend(groups.iter().map(|group| (group.as_str(), None)));
        }
        // A pattern under `trigger` is reported as such, and its groups not as well.
        names.extend(
            owner.triggers().iter().flat_map(|it| group_names(it)).map(|name| (name, None)),
        );
        names.extend(
            owner
                .vars
                .iter()
                .enumerate()
                .rev()
                .map(|(index, local)| (local.name.as_str(), Some(index))),
        );
        // A fault may have hidden a local that a global reads.
        let affects_globals =
            owner.may_lack_variables || names.keys().any(|name| read_by_globals.contains(name));
        Some(Self { source, owner, text, is_evaluated, names, affects_globals })
    }

    pub(super) fn is_form(&self) -> bool {
        self.owner.effect.as_ref().is_some_and(|effect| effect.kind == EffectKind::Form)
    }

    pub(super) fn locals(&self) -> impl Iterator<Item = Defined<'p>> + use<'p> {
        let source = self.source;
        self.owner.vars.iter().map(move |variable| Defined { source, variable })
    }

    pub(super) fn local(&self, index: usize) -> Defined<'p> {
        Defined { source: self.source, variable: &self.owner.vars[index] }
    }
}

impl<'p> PoolScope<'p> {
    pub(super) fn new(pool: &'p Pool<'p>) -> Self {
        let globals = pool.files.iter().flat_map(|file| {
            file.content
                .global_vars
                .iter()
                .map(|variable| Defined { source: &file.source, variable })
        });
        let globals: Vec<_> = globals.collect();
        let global_names = globals
            .iter()
            .enumerate()
            .map(|(index, global)| (global.variable.name.as_str(), index))
            .collect();
        let mut read_by_globals = FxHashSet::default();
        for global in &globals {
            read_by_globals.extend(global.references().map(|reference| reference.name));
            read_by_globals.extend(global.variable.depends_on.iter().map(|name| name.as_str()));
        }
        let templates = pool
            .judged()
            .iter()
            .flat_map(|file| file.matches_with_variables().map(|one| (&file.source, one)))
            .filter_map(|(source, one)| Template::new(source, one, &read_by_globals))
            .collect();
        Self {
            pool,
            has_all_globals: pool.has_all_globals(),
            has_all_triggers: pool.has_all_triggers(),
            globals,
            templates,
            global_names,
            by_trigger: OnceCell::new(),
        }
    }

    pub(super) fn global(&self, name: &str) -> Option<usize> {
        self.global_names.get(name).copied()
    }

    /// What `name` means inside a match, or outside any.
    pub(super) fn meaning(&self, name: &str, template: Option<usize>) -> Option<Meaning> {
        match template.and_then(|index| self.templates[index].names.get(name)) {
            Some(Some(local)) => Some(Meaning::Local(*local)),
            Some(None) => Some(Meaning::Group),
            None => self.global(name).map(Meaning::Global),
        }
    }

    /// Some of the names in scope, for a suggestion.
    pub(super) fn names(&self, template: Option<usize>) -> impl Iterator<Item = &'p str> {
        /// More would make a package full of wrong names take quadratic time.
        const TRIED: usize = 100;
        let locals = template.into_iter().flat_map(|index| self.templates[index].locals());
        locals
            .chain(self.globals.iter().copied())
            .map(|defined| defined.variable.name.as_str())
            .take(TRIED)
    }

    /// `None` if no text match has this trigger. Otherwise its template, if it has one that is
    /// evaluated and Espanso surely takes that match.
    pub(super) fn triggered_by(&self, trigger: &str) -> Option<Option<usize>> {
        self.by_trigger.get_or_init(|| self.find_named_triggers()).get(trigger).copied()
    }

    /// Looks up the triggers that variables name, as `{type: match, params: {trigger: ":a"}}` does.
    fn find_named_triggers(&self) -> FxHashMap<&'p str, Option<usize>> {
        let variables = self.pool.judged().iter().flat_map(|file| file.variables());
        let variables = variables.chain(self.globals.iter().map(|it| it.variable));
        let named: FxHashSet<_> =
            variables.filter_map(|it| Some(it.text("trigger")?.value)).collect();
        let sieve = Sieve::equal_to(named.iter().copied());
        let evaluated = self.templates.iter().enumerate().filter(|(_, it)| it.is_evaluated);
        let evaluated: FxHashMap<*const Match, usize> =
            evaluated.map(|(index, it)| (std::ptr::from_ref(it.owner), index)).collect();

        let mut found: FxHashMap<&str, (&Source, Option<usize>)> = FxHashMap::default();
        for file in &self.pool.files {
            for one in file.matches_through(&sieve) {
                let is_image = one.effect.is_some() && one.template().is_none();
                for trigger in
                    one.triggers().iter().filter(|it| !is_image && named.contains(it.as_str()))
                {
                    let own = evaluated.get(&std::ptr::from_ref(one)).copied();
                    let (first, template) = found.entry(trigger).or_insert((&file.source, own));
                    // Of two files with one trigger, either may load first.
                    if !std::ptr::eq(*first, &file.source) {
                        *template = None;
                    }
                }
            }
        }
        found.into_iter().map(|(trigger, (_, template))| (trigger, template)).collect()
    }
}
