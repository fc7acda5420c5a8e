//! Keys, and the types of their values.

/// The keys of one table, object or mapping.
#[derive(Debug)]
pub struct Table {
    /// The keys, in the order in which authors write them.
    pub keys: &'static [Key],
    pub(super) is_closed: bool,
    pub(super) condition: Option<&'static str>,
    pub(crate) needs: Groups,
    rivals: Groups,
    invented: &'static [(&'static str, &'static str)],
    by_type: Option<fn(&str, &str) -> bool>,
    /// Whole tables of this kind that an editor offers, each with its name. They are YAML, and what
    /// the author is to fill in stands between `«` and `»`.
    pub templates: &'static [(&'static str, &'static str)],
}

type Groups = &'static [&'static [&'static str]];

impl Table {
    /// A table in which the real tool passes over other keys.
    pub const fn open(keys: &'static [Key]) -> Self {
        Self {
            keys,
            is_closed: false,
            condition: None,
            needs: &[],
            rivals: &[],
            invented: &[],
            by_type: None,
            templates: &[],
        }
    }

    /// A table in which the real tool refuses other keys.
    pub const fn closed(keys: &'static [Key]) -> Self {
        Self { is_closed: true, ..Self::open(keys) }
    }

    /// Adds a JSON Schema that says which keys go together.
    pub const fn such_that(self, schema: &'static str) -> Self {
        Self { condition: Some(schema), ..self }
    }

    /// Says that the tool drops the table unless some key of each group has a value.
    pub const fn needing(self, groups: &'static [&'static [&'static str]]) -> Self {
        Self { needs: groups, ..self }
    }

    /// Says that of the keys in each group, the tool uses only the first that has a value.
    pub const fn preferring(self, groups: &'static [&'static [&'static str]]) -> Self {
        Self { rivals: groups, ..self }
    }

    /// Lists keys that people invent, each with its real name: `("replacement", "replace")`.
    pub const fn mistaken_as(self, names: &'static [(&'static str, &'static str)]) -> Self {
        Self { invented: names, ..self }
    }

    /// Says that its keys depend on the `type` beside them or above them. `fits` is given that
    /// type, and the name of a key.
    pub const fn by_type(self, fits: fn(&str, &str) -> bool) -> Self {
        Self { by_type: Some(fits), ..self }
    }

    /// Sets [`Table::templates`].
    pub const fn with_templates(self, templates: &'static [(&'static str, &'static str)]) -> Self {
        Self { templates, ..self }
    }

    /// Whether the tool would use the key `name`, given the table's `type` and the keys that it `has`.
    pub fn would_use(&self, name: &str, kind: Option<&str>, has: impl Fn(&str) -> bool) -> bool {
        let has_rival = self.rivals_of(name).iter().any(|rival| *rival != name && has(rival));
        !has_rival && self.by_type.zip(kind).is_none_or(|(fits, kind)| fits(kind, name))
    }

    /// The key that people mean by the invented `name`.
    pub fn real_name_of(&self, name: &str) -> Option<&'static str> {
        self.invented.iter().find(|(invented, _)| *invented == name).map(|(_, real)| *real)
    }

    /// The group of [preferred](Table::preferring) keys that `name` is in, or none.
    pub(crate) fn rivals_of(&self, name: &str) -> &'static [&'static str] {
        self.rivals.iter().copied().find(|group| group.contains(&name)).unwrap_or_default()
    }

    /// The key called `name`.
    pub fn get(&self, name: &str) -> Option<&'static Key> {
        self.keys.iter().find(|key| key.name == name)
    }

    /// Whether it has a key called `name`.
    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The names of the keys.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.keys.iter().map(|key| key.name)
    }

    /// Whether `test` accepts this table, or one at any depth inside it.
    pub fn any(&self, test: &dyn Fn(&Table) -> bool) -> bool {
        test(self) || self.keys.iter().flat_map(|key| key.value.tables()).any(|it| it.any(test))
    }
}

/// One key.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    /// The key as it is written.
    pub name: &'static str,
    /// What it holds.
    pub value: Type,
    /// What it is for, in a sentence or two.
    pub about: &'static str,
    /// Whether it must be there.
    pub is_required: bool,
    /// Whether a new table is written with it.
    pub is_usual: bool,
    /// What its text names, if an editor can list such things.
    pub referent: Option<Referent>,
}

/// What a text names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Referent {
    /// A licence, by its SPDX identifier.
    License,
    /// A folder, from that of the file which names it.
    Folder,
    /// A file, likewise, with one of these endings; or with any, if there are none.
    File(&'static [&'static str]),
}

impl Key {
    /// A key that may be left out.
    pub const fn optional(name: &'static str, value: Type, about: &'static str) -> Self {
        Self { name, value, about, is_required: false, is_usual: false, referent: None }
    }

    /// A key that must be there.
    pub const fn required(name: &'static str, value: Type, about: &'static str) -> Self {
        Self::optional(name, value, about).demanded()
    }

    /// The same key, for a file in which it must be there.
    pub const fn demanded(self) -> Self {
        Self { is_required: true, ..self.usual() }
    }

    /// Sets [`Key::is_usual`].
    pub const fn usual(self) -> Self {
        Self { is_usual: true, ..self }
    }

    /// Sets [`Key::referent`].
    pub const fn naming(self, referent: Referent) -> Self {
        Self { referent: Some(referent), ..self }
    }
}

/// What a key holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Type {
    /// Anything.
    Any,
    /// A string.
    Text,
    /// A YAML scalar that is read as text, whatever it looks like.
    Scalar,
    /// A string that matches this regular expression.
    Pattern(&'static str),
    /// One of these strings.
    OneOf(&'static [&'static str]),
    /// A value of the inner type, most often one of these.
    Usually(&'static [&'static str], &'static Type),
    /// True or false.
    Boolean,
    /// A whole number from the first to the second.
    Integer(i64, i64),
    /// A list.
    List(&'static Type),
    /// A list with at least one item.
    FilledList(&'static Type),
    /// A table with fixed keys.
    Table(&'static Table),
    /// A table whose keys the author chooses.
    Map(&'static Type),
    /// Any of these.
    Either(&'static [Type]),
    /// The inner type, or no value.
    Nullable(&'static Type),
    /// The inner type, narrowed by a JSON Schema.
    Narrowed(&'static Type, &'static str),
}

/// Anything.
pub const ANY: Type = Type::Any;
/// A string.
pub const TEXT: Type = Type::Text;
/// A string that is not empty.
pub const FILLED: Type = Type::Narrowed(&TEXT, r#"{"minLength": 1}"#);
/// A semantic version.
pub const SEMVER: Type = Type::Pattern(
    r"^(0|[1-9][0-9]*)(\.(0|[1-9][0-9]*)){2}(-(0|[1-9][0-9]*|[0-9]*[A-Za-z-][0-9A-Za-z-]*)(\.(0|[1-9][0-9]*|[0-9]*[A-Za-z-][0-9A-Za-z-]*))*)?(\+[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*)?$",
);
/// True or false.
pub const BOOLEAN: Type = Type::Boolean;
/// A whole number that is not negative.
pub const INTEGER: Type = Type::Integer(0, i64::MAX);

impl Type {
    /// The tables that it may be, or may hold as a list's items or a map's values.
    pub fn tables(&self) -> Vec<&'static Table> {
        match self {
            Self::Table(table) => vec![table],
            other => other.parts().iter().flat_map(Self::tables).collect(),
        }
    }

    /// The fixed values to suggest for it, or for its items.
    pub fn choices(&self) -> Vec<&'static str> {
        match self {
            Self::OneOf(values) | Self::Usually(values, _) => values.to_vec(),
            Self::Boolean => vec!["true", "false"],
            other => other.parts().iter().flat_map(Self::choices).collect(),
        }
    }

    /// The types that it is made of.
    pub fn parts(&self) -> &'static [Type] {
        match *self {
            Self::Either(all) => all,
            Self::Usually(_, inner)
            | Self::List(inner)
            | Self::FilledList(inner)
            | Self::Map(inner)
            | Self::Nullable(inner)
            | Self::Narrowed(inner, _) => std::slice::from_ref(inner),
            _ => &[],
        }
    }
}
