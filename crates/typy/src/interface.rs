//! The data that a template takes, and how that differs between two versions.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use manifest_core::{Location, Source, Span};

/// A template's model, and those inside it.
pub(crate) struct Interface {
    pub(crate) source: Source,
    pub(crate) template: usize,
    /// The fields of each, by the index of its class.
    pub(crate) models: BTreeMap<usize, Vec<Input>>,
}

/// A field, as a file of data sees it.
pub(crate) struct Input {
    /// The keys that it may be given under, of which there is at least one.
    pub(crate) keys: Vec<String>,
    pub(crate) span: Span,
    pub(crate) demand: Demand,
    /// Its type, as a union.
    pub(crate) choices: Vec<TypeChoice>,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Demand {
    Required,
    Optional,
    /// Only running this code could tell.
    Unclear(String),
}

/// One kind of value that a type admits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum TypeChoice {
    /// A type of a library, and its arguments: `str`, or `list` and `str`.
    Named(String, Vec<Vec<TypeChoice>>),
    /// `None`, or a value of a `Literal` or an `Enum`.
    Value(String),
    /// The index and the name of a model.
    Model(usize, String),
    /// Only running this code could tell.
    Unclear(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChangeKind {
    Removed,
    Retyped,
    MadeRequired,
    AddedAsRequired,
    AddedAsOptional,
    /// It admits all that it did, and more.
    Widened,
}

pub(crate) struct FieldChange {
    /// With the fields that lead to it: `holder.surname`.
    pub(crate) field: String,
    pub(crate) kind: ChangeKind,
    /// Where the field is now.
    pub(crate) place: Option<Location>,
}

/// What differs between two interfaces.
#[derive(Default)]
pub(crate) struct Changes {
    pub(crate) fields: Vec<FieldChange>,
    /// Whether something differs that could not be read.
    pub(crate) has_unclear: bool,
}

/// How a new type takes the values of an old one, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum TypeFit {
    Same,
    Wider,
    Unclear,
    Different,
}

impl Input {
    fn is_unclear(&self) -> bool {
        matches!(self.demand, Demand::Unclear(_))
    }
}

impl Interface {
    pub(crate) fn changes_since(&self, old: &Self) -> Changes {
        let mut changes = Changes::default();
        let mut waiting = VecDeque::from([([old.template, self.template], String::new())]);
        let mut seen = HashSet::new();
        while let Some((pair, prefix)) = waiting.pop_front() {
            if seen.insert(pair)
                && let Some((before, after)) =
                    old.models.get(&pair[0]).zip(self.models.get(&pair[1]))
            {
                waiting.extend(self.compare_fields(before, after, &prefix, &mut changes));
            }
        }
        changes
    }

    /// Gives the pairs of models that the fields hold, each with the prefix for its own fields.
    fn compare_fields(
        &self,
        before: &[Input],
        after: &[Input],
        prefix: &str,
        changes: &mut Changes,
    ) -> Vec<([usize; 2], String)> {
        let Changes { fields, has_unclear } = changes;
        let mut add = |key: &str, kind, new: Option<&Input>| {
            let place = new.map(|it| self.source.at(it.span));
            fields.push(FieldChange { field: format!("{prefix}{key}"), kind, place });
        };
        let by_key: HashMap<_, _> =
            after.iter().flat_map(|it| it.keys.iter().map(move |key| (key, it))).collect();
        let (mut kept, mut inner) = (HashSet::new(), Vec::new());
        // A field that cannot be read may have the old key as its alias.
        let known: HashSet<_> = before.iter().flat_map(|it| &it.keys).collect();
        let may_hide_keys = after.iter().any(|it| it.is_unclear() && !known.contains(&it.keys[0]));
        for (old, key) in before.iter().flat_map(|it| it.keys.iter().map(move |key| (it, key))) {
            let Some(new) = by_key.get(key) else {
                if !may_hide_keys {
                    add(key, ChangeKind::Removed, None);
                }
                continue;
            };
            if !kept.insert(new.span) {
                continue;
            }
            let mut pairs = Vec::new();
            let fit = fit(&old.choices, &new.choices, &mut pairs);
            match (fit, &old.demand, &new.demand) {
                (TypeFit::Different, ..) => add(key, ChangeKind::Retyped, Some(new)),
                (_, Demand::Optional, Demand::Required) => {
                    add(key, ChangeKind::MadeRequired, Some(new))
                }
                (TypeFit::Wider, ..) => add(key, ChangeKind::Widened, Some(new)),
                _ => {}
            }
            *has_unclear |= fit == TypeFit::Unclear
                || old.demand != new.demand && (old.is_unclear() || new.is_unclear());
            if fit != TypeFit::Different {
                inner.extend(pairs.into_iter().map(|pair| (pair, format!("{prefix}{key}."))));
            }
        }
        for new in after.iter().filter(|it| !kept.contains(&it.span)) {
            match new.demand {
                Demand::Required => add(&new.keys[0], ChangeKind::AddedAsRequired, Some(new)),
                Demand::Optional => add(&new.keys[0], ChangeKind::AddedAsOptional, Some(new)),
                Demand::Unclear(_) => *has_unclear = true,
            }
        }
        inner
    }
}

/// Adds the models that stand in each other's place to `pairs`.
fn fit(old: &[TypeChoice], new: &[TypeChoice], pairs: &mut Vec<[usize; 2]>) -> TypeFit {
    let is_any = |it: &TypeChoice| matches!(it, TypeChoice::Named(name, _) if name == "Any");
    if new.iter().any(is_any) {
        return if old.iter().any(is_any) { TypeFit::Same } else { TypeFit::Wider };
    }
    let (was, now): (HashSet<_>, HashSet<_>) = (old.iter().collect(), new.iter().collect());
    let is_unclear = |it: &&TypeChoice| matches!(it, TypeChoice::Unclear(_));
    if was.symmetric_difference(&now).any(is_unclear) {
        return TypeFit::Unclear;
    }
    let mut worst = if now.len() > was.len() { TypeFit::Wider } else { TypeFit::Same };
    for choice in old {
        let own = match (choice, successor(choice, &now, new)) {
            (_, None) => return TypeFit::Different,
            (TypeChoice::Model(old, _), Some(TypeChoice::Model(new, _))) => {
                pairs.push([*old, *new]);
                TypeFit::Same
            }
            (TypeChoice::Named(_, old), Some(TypeChoice::Named(_, new))) => {
                match (old.len(), new.len()) {
                    (before, after) if before == after => {
                        let fits = old.iter().zip(new).map(|(old, new)| fit(old, new, pairs));
                        fits.max().unwrap_or(TypeFit::Same)
                    }
                    (_, 0) => TypeFit::Wider,
                    _ => TypeFit::Different,
                }
            }
            _ => TypeFit::Same,
        };
        worst = worst.max(own);
    }
    worst
}

/// Which of the `new` choices takes the place of `old`. A model may have been renamed.
fn successor<'c>(
    old: &TypeChoice,
    same: &HashSet<&'c TypeChoice>,
    new: &'c [TypeChoice],
) -> Option<&'c TypeChoice> {
    match old {
        TypeChoice::Model(_, name) => {
            let mut models = new.iter().filter(|it| matches!(it, TypeChoice::Model(..)));
            let mut namesakes = models.clone();
            let namesake =
                namesakes.find(|it| matches!(it, TypeChoice::Model(_, other) if other == name));
            namesake.or_else(|| models.next())
        }
        TypeChoice::Named(name, _) => same.get(old).copied().or_else(|| {
            new.iter().find(|it| matches!(it, TypeChoice::Named(other, _) if other == name))
        }),
        _ => same.get(old).copied(),
    }
}
