//! Which variable a name means in each match.

use std::cell::OnceCell;

use manifest_core::{Location, Source, Span, Spanned};
use rustc_hash::{FxHashMap, FxHashSet};

use super::reference::{Reference, controls, references};
use crate::pattern::group_names;
use crate::pool::Pool;
use crate::sieve::Sieve;
use crate::{Cause, EffectKind, Match, Variable};

/// A variable and the file that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Defined<'p> {
    pub(crate) source: &'p Source,
    pub(crate) variable: &'p Variable,
}

/// A match whose text has references or variables. No other needs looking at.
pub(crate) struct Template<'p> {
    pub(crate) source: &'p Source,
    pub(crate) owner: &'p Match,
    pub(crate) text: Spanned<&'p str>,
    /// Whether the text refers to anything. Otherwise Espanso evaluates nothing.
    pub(crate) is_evaluated: bool,
    /// For each local name, its first variable; `None` for a group of the regex.
    names: FxHashMap<&'p str, Option<usize>>,
    /// Whether a global variable reads one of those names, and so differs in this match.
    pub(crate) affects_globals: bool,
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Local(usize),
    Group,
    Global(usize),
}

pub(crate) struct PoolScope<'p> {
    pub(crate) pool: &'p Pool<'p>,
    pub(crate) has_all_globals: bool,
    pub(crate) has_all_triggers: bool,
    pub(crate) globals: Vec<Defined<'p>>,
    pub(crate) templates: Vec<Template<'p>>,
    global_names: FxHashMap<&'p str, usize>,
    /// The names that global variables read.
    read_by_globals: FxHashSet<&'p str>,
    contested: OnceCell<FxHashSet<usize>>,
    by_trigger: OnceCell<FxHashMap<&'p str, Included<'p>>>,
}

/// The match that a variable of type `match` names.
#[derive(Clone, Copy)]
pub(crate) struct Included<'p> {
    pub(crate) source: &'p Source,
    pub(crate) owner: &'p Match,
    /// Its index among the templates, if it evaluates anything.
    pub(crate) template: Option<usize>,
    /// Whether another file has that trigger too, and may load first.
    pub(crate) has_rival: bool,
}

impl<'p> Defined<'p> {
    pub(crate) fn name_location(&self) -> Location {
        self.source.at(self.variable.name.span)
    }

    /// Whether `other` is the same, word for word.
    pub(crate) fn is_like(&self, other: Self) -> bool {
        // Serializing a variable leaves out its spans.
        let [own, other] = [*self, other].map(|it| serde_json::to_string(it.variable).ok());
        own == other
    }

    /// Where its layout is written. The forms that share one by an alias have the same place.
    pub(crate) fn layout_place(&self) -> Option<(*const Source, Span)> {
        Some((self.source, self.variable.text("layout")?.span))
    }

    /// The references in its parameters.
    pub(crate) fn references(&self) -> impl Iterator<Item = Reference<'p>> + use<'p> {
        let strings = match &self.variable.params {
            Some(params) if self.variable.inject_vars => params.strings(),
            _ => Vec::new(),
        };
        strings.into_iter().flat_map(references)
    }

    /// Whether the text of a parameter is not known until other variables are filled in.
    pub(crate) fn is_dynamic(&self, text: Spanned<&str>) -> bool {
        self.variable.inject_vars && references(text).next().is_some()
    }
}

impl<'p> Template<'p> {
    pub(crate) fn new(source: &'p Source, owner: &'p Match, scope: &PoolScope<'p>) -> Option<Self> {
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
        for (index, local) in owner.vars.iter().enumerate().rev() {
            if scope.definition(Defined { source, variable: local }).is_some() {
                names.insert(local.name.as_str(), Some(index));
            }
        }
        // A fault may have hidden a local that a global reads.
        let affects_globals = owner.may_lack_variables
            || names.keys().any(|name| scope.read_by_globals.contains(name));
        Some(Self { source, owner, text, is_evaluated, names, affects_globals })
    }

    fn own_meaning(&self, name: &str) -> Option<Meaning> {
        Some(self.names.get(name)?.map_or(Meaning::Group, Meaning::Local))
    }

    /// What has the name of the variable at `index` before it does. The variable waits for that, so
    /// it waits for itself.
    pub(crate) fn namesake(&self, index: usize) -> Option<Meaning> {
        let name = &self.owner.vars[index].name;
        let groups = self.owner.pattern.as_ref().map_or(&[][..], |pattern| &pattern.groups);
        match self.own_meaning(name)? {
            Meaning::Local(first) if first < index => Some(Meaning::Local(first)),
            Meaning::Local(first) if first == index && groups.contains(name) => {
                Some(Meaning::Group)
            }
            _ => None,
        }
    }

    pub(crate) fn is_form(&self) -> bool {
        self.owner.effect.as_ref().is_some_and(|effect| effect.kind == EffectKind::Form)
    }

    pub(crate) fn locals(&self) -> impl Iterator<Item = Defined<'p>> + use<'p> {
        let source = self.source;
        self.owner.vars.iter().map(move |variable| Defined { source, variable })
    }

    pub(crate) fn local(&self, index: usize) -> Defined<'p> {
        Defined { source: self.source, variable: &self.owner.vars[index] }
    }
}

impl<'p> PoolScope<'p> {
    pub(crate) fn new(pool: &'p Pool<'p>) -> Self {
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
        let mut scope = Self {
            pool,
            has_all_globals: pool.has_all_globals(),
            has_all_triggers: pool.has_all_triggers(),
            globals,
            templates: Vec::new(),
            global_names,
            read_by_globals,
            contested: OnceCell::new(),
            by_trigger: OnceCell::new(),
        };
        scope.templates = pool
            .judged()
            .iter()
            .flat_map(|file| file.matches_with_variables().map(|one| (&file.source, one)))
            .filter_map(|(source, one)| Template::new(source, one, &scope))
            .collect();
        scope
    }

    /// The index of the global variable `name`. Of two, the last counts.
    pub(crate) fn global(&self, name: &str) -> Option<usize> {
        self.global_names.get(name).copied()
    }

    /// Whether a file that may load after it gives the global at `index` another value. A file that
    /// has imports is taken to override those.
    pub(crate) fn has_rival(&self, index: usize) -> bool {
        let contested = self.contested.get_or_init(|| {
            let has_imports = FxHashSet::from_iter(
                (self.pool.files.iter().filter(|file| !file.content.imports.is_empty()))
                    .map(|file| file.source.path()),
            );
            let loses = |other: &Defined<'p>| {
                let index = self.global(&other.variable.name)?;
                let winner = self.globals[index];
                let is_open = !std::ptr::eq(winner.source, other.source)
                    && !has_imports.contains(winner.source.path());
                (is_open && !winner.is_like(*other)).then_some(index)
            };
            self.globals.iter().filter_map(loses).collect()
        });
        contested.contains(&index)
    }

    /// The variable that Espanso evaluates for `local`. One of type `global` stands for the global of
    /// its name, and is dropped if there is none.
    pub(crate) fn definition(&self, local: Defined<'p>) -> Option<Defined<'p>> {
        match local.variable.is("global") {
            true => Some(self.globals[self.global(&local.variable.name)?]),
            false => Some(local),
        }
    }

    /// What `name` means inside a match, or outside any. A local hides a global, even from other globals.
    pub(crate) fn meaning(&self, name: &str, template: Option<&Template<'_>>) -> Option<Meaning> {
        let own = template.and_then(|template| template.own_meaning(name));
        own.or_else(|| self.global(name).map(Meaning::Global))
    }

    /// Some of the names in scope, for a suggestion.
    pub(crate) fn names(&self, template: Option<usize>) -> impl Iterator<Item = &'p str> {
        /// More would make a package full of wrong names take quadratic time.
        const TRIED: usize = 100;
        let locals = template.into_iter().flat_map(|index| self.templates[index].locals());
        locals
            .chain(self.globals.iter().copied())
            .map(|defined| defined.variable.name.as_str())
            .take(TRIED)
    }

    /// The first text match that has exactly this trigger, which some variable must name.
    pub(crate) fn included_by(&self, trigger: &str) -> Option<Included<'p>> {
        self.by_trigger.get_or_init(|| self.find_named_triggers()).get(trigger).copied()
    }

    /// Looks up the triggers that variables name, as `{type: match, params: {trigger: ":a"}}` does.
    fn find_named_triggers(&self) -> FxHashMap<&'p str, Included<'p>> {
        let variables = self.pool.judged().iter().flat_map(|file| file.variables());
        let variables = variables.chain(self.globals.iter().map(|it| it.variable));
        let named: FxHashSet<_> =
            variables.filter_map(|it| Some(it.text("trigger")?.value)).collect();
        let sieve = Sieve::equal_to(named.iter().copied());
        let evaluated = self.templates.iter().enumerate().filter(|(_, it)| it.is_evaluated);
        let evaluated: FxHashMap<*const Match, usize> =
            evaluated.map(|(index, it)| (std::ptr::from_ref(it.owner), index)).collect();

        let mut found: FxHashMap<&str, Included<'p>> = FxHashMap::default();
        for file in &self.pool.files {
            for one in file.matches_through(&sieve) {
                let is_image = one.effect.is_some() && one.template().is_none();
                for trigger in
                    one.triggers().iter().filter(|it| !is_image && named.contains(it.as_str()))
                {
                    let template = evaluated.get(&std::ptr::from_ref(one)).copied();
                    let own =
                        Included { source: &file.source, owner: one, template, has_rival: false };
                    let first = found.entry(trigger).or_insert(own);
                    // Espanso drops a match without an effect, so that counts only if it is alone.
                    if first.owner.effect.is_none() {
                        *first = own;
                    }
                    first.has_rival |= !std::ptr::eq(first.source, own.source);
                }
            }
        }
        found
    }
}
