//! What the tables of keys say of a place in a file.

use manifest_core::editing::{Part, Role};
use manifest_core::keys::{Document, Key, Table, Type};

/// The types that what `part` holds may have. Several mean a choice.
pub(super) fn inside(part: Part<'_>, document: &Document) -> Vec<Type> {
    let mut steps = Vec::from_iter([part].into_iter().chain(part.holders()));
    steps.reverse();
    steps.into_iter().fold(vec![Type::Table(document.top)], |types, step| {
        let next = types.into_iter().flat_map(|outer| match step.role() {
            Role::Key => under(outer, step.text()),
            Role::Item => Vec::from_iter(item_of(outer)),
            _ => vec![outer],
        });
        next.flat_map(forms).collect()
    })
}

/// The tables that a value of these types may be; for a list, those of its items.
pub(super) fn tables(types: &[Type]) -> Vec<&'static Table> {
    let of_one = |one: &Type| match (one, item_of(*one)) {
        (Type::Table(table), _) => vec![*table],
        (_, Some(item)) => tables(&forms(item)),
        _ => Vec::new(),
    };
    types.iter().flat_map(of_one).collect()
}

/// The keys of those [tables].
pub(super) fn keys(types: &[Type]) -> Vec<&'static Key> {
    tables(types).into_iter().flat_map(|table| table.keys).collect()
}

/// The declaration of the key that is written as `part`.
pub(super) fn declaration(part: Part<'_>, document: &Document) -> Option<&'static Key> {
    let keys = keys(&inside(part.parent()?, document));
    keys.into_iter().find(|key| part.role() == Role::Key && key.name == part.text())
}

/// How a TOML header writes a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Header {
    /// `[key]`
    Table,
    /// `[[key]]`
    List,
}

impl Header {
    /// The header for a key with this `value`, if it holds tables.
    pub(super) fn of(value: Type) -> Option<Self> {
        forms(value).into_iter().find_map(|form| match form {
            Type::Table(_) | Type::Map(_) => Some(Self::Table),
            _ => (!tables(&[form]).is_empty()).then_some(Self::List),
        })
    }
}

pub(super) fn item_of(list: Type) -> Option<Type> {
    match list {
        Type::List(item) | Type::FilledList(item) => Some(*item),
        _ => None,
    }
}

/// The alternatives of a type, without what merely narrows them.
pub(super) fn forms(whole: Type) -> Vec<Type> {
    match whole {
        Type::Either(_) | Type::Nullable(_) | Type::Narrowed(..) => {
            whole.parts().iter().copied().flat_map(forms).collect()
        }
        _ => vec![whole],
    }
}

/// A TOML header goes through a list without naming an item.
fn under(outer: Type, name: &str) -> Vec<Type> {
    match outer {
        Type::Map(value) => vec![*value],
        _ => {
            keys(&[outer]).into_iter().filter(|key| key.name == name).map(|key| key.value).collect()
        }
    }
}
