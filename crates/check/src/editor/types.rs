//! What the tables of keys say of a place in a file.

use manifest_core::editing::{Part, Role};
use manifest_core::keys::{Document, Key, Type};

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

/// The keys that a value of these types may have; for a list, those of its items.
pub(super) fn keys(types: &[Type]) -> Vec<&'static Key> {
    let of_one = |one: &Type| match (one, item_of(*one)) {
        (Type::Table(table), _) => table.keys.iter().collect(),
        (_, Some(item)) => keys(&forms(item)),
        _ => Vec::new(),
    };
    types.iter().flat_map(of_one).collect()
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
