use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{Table, schema};

/// One kind of file.
#[derive(Debug)]
pub struct Document {
    /// The name that `manifest schema` takes.
    pub kind: &'static str,
    /// What to call it.
    pub title: &'static str,
    /// Its top level.
    pub top: &'static Table,
    may_be_empty: bool,
    schema: OnceLock<String>,
    /// The keys of all its tables.
    keys: OnceLock<FxHashSet<&'static str>>,
}

impl Document {
    /// Declares a kind of file.
    pub const fn new(kind: &'static str, title: &'static str, top: &'static Table) -> Self {
        Self {
            kind,
            title,
            top,
            may_be_empty: false,
            schema: OnceLock::new(),
            keys: OnceLock::new(),
        }
    }

    /// Declares a kind of YAML file that may hold nothing at all.
    pub const fn maybe_empty(kind: &'static str, title: &'static str, top: &'static Table) -> Self {
        Self {
            kind,
            title,
            top,
            may_be_empty: true,
            schema: OnceLock::new(),
            keys: OnceLock::new(),
        }
    }

    /// Whether `name` is a key of any of its tables.
    pub(crate) fn has_key(&self, name: &str) -> bool {
        let all_keys = || {
            let (mut keys, mut open) = (FxHashSet::default(), vec![self.top]);
            while let Some(table) = open.pop() {
                keys.extend(table.names());
                open.extend(table.keys.iter().flat_map(|key| key.value.tables()));
            }
            keys
        };
        self.keys.get_or_init(all_keys).contains(name)
    }

    /// Its JSON Schema, in draft 7.
    pub fn json_schema(&self) -> &str {
        self.schema.get_or_init(|| {
            format!("{:#}\n", schema::of_document(self.title, self.top, self.may_be_empty))
        })
    }
}
