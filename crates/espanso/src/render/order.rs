//! The order in which a match's variables are evaluated.

use manifest_core::Location;
use manifest_core::words::quote;
use rustc_hash::FxHashMap;

use super::citation::Citation;
use super::failure::{FailureKind, TypingFailure};
use super::reference::references;
use super::scope::{Defined, Meaning, PoolScope, Template};

/// The names in one match that has fired.
pub(super) struct MatchScope<'s, 'p> {
    pub(super) pool: &'s PoolScope<'p>,
    pub(super) template: &'s Template<'p>,
    /// The groups that took part in the regex's find.
    pub(super) groups: &'s [(String, String)],
}

/// A variable on the way down from a match's text, with the names that it still waits for.
struct Waiting<'p> {
    meaning: Meaning,
    defined: Defined<'p>,
    names: std::vec::IntoIter<(&'p str, Citation<'p>)>,
}

impl<'p> MatchScope<'_, 'p> {
    /// A group that took no part defines nothing.
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        match self.pool.meaning(name, Some(self.template))? {
            Meaning::Group if self.group(name).is_none() => self.pool.meaning(name, None),
            other => Some(other),
        }
    }

    pub(super) fn group(&self, name: &str) -> Option<&str> {
        self.groups.iter().find(|(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    /// All locals, and each global that they or the text reach, every one after those that it waits for.
    pub(super) fn order(&self) -> Result<Vec<(Meaning, Defined<'p>)>, TypingFailure> {
        let template = self.template;
        let mut roots = Vec::new();
        for (index, local) in template.locals().enumerate() {
            let (name, place) = (
                local.variable.name.as_str(),
                Citation::Value(local.source, local.variable.name.span),
            );
            match template.namesake(index) {
                _ if self.pool.definition(local).is_none() => {}
                Some(Meaning::Group) if self.group(name).is_none() => roots.push((name, place)),
                None => roots.push((name, place)),
                Some(_) => {
                    let message =
                        format!("{} is defined twice, so it waits for itself", quote(name));
                    return Err(FailureKind::Cycle.at(place.location(), message));
                }
            }
        }
        let source = template.source;
        roots
            .extend(references(template.text).map(|it| (it.name, Citation::Reference(source, it))));

        // A variable is `false` here while it waits, and `true` once it has its place.
        let (mut order, mut is_placed) = (Vec::new(), FxHashMap::default());
        let (mut roots, mut stack) = (roots.into_iter(), Vec::<Waiting<'p>>::new());
        loop {
            let names = stack.last_mut().map_or(&mut roots, |top| &mut top.names);
            let Some((name, place)) = names.next() else {
                let Some(Waiting { meaning, defined, .. }) = stack.pop() else { return Ok(order) };
                is_placed.insert(meaning, true);
                order.push((meaning, defined));
                continue;
            };
            let meaning =
                self.meaning(name).ok_or_else(|| self.undefined(name, place.location()))?;
            match is_placed.get(&meaning) {
                Some(true) => {}
                Some(false) => return Err(cycle(name, stack.last(), place.location())),
                None => {
                    if let Some(waiting) = self.start(meaning) {
                        is_placed.insert(meaning, false);
                        stack.push(waiting);
                    }
                }
            }
        }
    }

    /// A variable waits for the local before it, for the names in its parameters, and for `depends_on`.
    fn start(&self, meaning: Meaning) -> Option<Waiting<'p>> {
        let mut names = Vec::new();
        let defined = match meaning {
            Meaning::Group => return None,
            Meaning::Global(index) => self.pool.globals[index],
            Meaning::Local(index) => {
                let own = self.template.local(index);
                let mut earlier = (0..index).rev().map(|earlier| self.template.local(earlier));
                if let Some(previous) = earlier.find(|it| self.pool.definition(*it).is_some()) {
                    names.push((
                        previous.variable.name.as_str(),
                        Citation::Value(own.source, own.variable.name.span),
                    ));
                }
                self.pool.definition(own)?
            }
        };
        let Defined { source, variable } = defined;
        names.extend(defined.references().map(|it| (it.name, Citation::Reference(source, it))));
        names.extend(
            variable
                .depends_on
                .iter()
                .map(|name| (name.as_str(), Citation::Value(source, name.span))),
        );
        Some(Waiting { meaning, defined, names: names.into_iter() })
    }

    fn undefined(&self, name: &str, place: Location) -> TypingFailure {
        let pattern = self.template.owner.pattern.as_ref();
        let message = match pattern.is_some_and(|pattern| pattern.may_skip(name)) {
            true => format!("the group {} took no part in what was typed", quote(name)),
            false => format!("there is no variable {}", quote(name)),
        };
        FailureKind::UndefinedVariable.at(place, message)
    }
}

fn cycle(name: &str, reader: Option<&Waiting<'_>>, place: Location) -> TypingFailure {
    let reader = reader.map_or(name, |it| it.defined.variable.name.as_str());
    let message = match reader == name {
        true => format!("the variable {} reads itself", quote(name)),
        false => format!(
            "the variables {} and {} wait for each other; each also waits for those above it",
            quote(name),
            quote(reader)
        ),
    };
    FailureKind::Cycle.at(place, message)
}
