//! Works out the [`Sense`] of a tree from the keys that its format declares.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::guess::Guess;
use super::sense::{Flaw, Part, Sense, Standing};
use crate::Span;
use crate::keys::{Key, Table, Type};
use crate::tree::fit::{distance, fits, is_absent, is_outranked, key_meant_by};
use crate::tree::node::{Entry, Field, Node, Value};
use crate::tree::reader::Shape;

/// Gives the readings of a scalar that shows a slip. The node is the table that holds it.
pub type Signs<'s> = &'s dyn Fn(Field<'_>, &Node<'_>) -> Vec<Guess>;

impl Sense {
    /// Judges `root` as the kind of file of `shape` that it fits best.
    pub fn of(root: &Node<'_>, shape: &Shape, signs: Signs<'_>) -> Self {
        let mut sense = Walk::run(root, shape, signs, true);
        let mut hasher = FxHasher::default();
        hash(root, &mut hasher);
        sense.values = hasher.finish();
        sense
    }

    /// Like [`Sense::of`], for a language in which no slip parses.
    pub fn without_signs(root: &Node<'_>, shape: &Shape) -> Self {
        Self::of(root, shape, &|_, _| Vec::new())
    }

    /// Only the flaws, which is quicker.
    pub fn flaws_of(root: &Node<'_>, shape: &Shape, signs: Signs<'_>) -> Vec<Flaw> {
        Walk::run(root, shape, signs, false).flaws
    }
}

/// Where in the tree a walk is.
#[derive(Clone, Copy)]
struct Within<'n> {
    /// The best standing that anything here can have.
    standing: Standing,
    is_in_place: bool,
    owner: Option<Span>,
    table: &'n Node<'n>,
}

impl Within<'_> {
    fn at_most(self, standing: Standing) -> Self {
        Self { standing: self.standing.min(standing), ..self }
    }

    fn out_of_place(self) -> Self {
        Self { is_in_place: false, ..self.at_most(Standing::Ignored) }
    }
}

struct Walk<'w> {
    shape: &'w Shape,
    signs: Signs<'w>,
    keeps_parts: bool,
    /// The keys of the last item that had no flaw. A long list mostly repeats them, and need not
    /// have them judged again.
    sound_keys: Vec<&'static Key>,
    sense: Sense,
}

impl<'w> Walk<'w> {
    fn run(root: &Node<'_>, shape: &'w Shape, signs: Signs<'w>, keeps_parts: bool) -> Sense {
        let mut walk =
            Self { shape, signs, keeps_parts, sound_keys: Vec::new(), sense: Sense::default() };
        let tops = shape.documents.iter().map(|document| Type::Table(document.top));
        let top = tops.min_by_key(|top| distance(root, top)).unwrap_or(Type::Any);
        let within =
            Within { standing: Standing::Works, is_in_place: true, owner: None, table: root };
        walk.value(Field::root(root), &top, within);
        walk.sense
    }

    fn value<'n>(&mut self, field: Field<'n>, expected: &Type, mut within: Within<'n>) {
        let is_hidden = within.standing == Standing::Hidden;
        let mut form = if is_hidden { Some(&Type::Any) } else { fits(field.node, expected) };
        if form.is_none() {
            self.flaw(field.span());
            self.sense.misfits.push(field.span());
            within = within.at_most(Standing::Ignored);
        }
        self.record(field, within);
        within.is_in_place &= form.is_some();
        if !is_hidden {
            within.owner = field.key.or(within.owner);
        }
        match (&field.node.value, *form.get_or_insert(&Type::Any)) {
            (Value::Table(entries), Type::Table(table)) => {
                self.table(field, entries, table, within);
            }
            (Value::Table(entries), form) => {
                let inner = form.parts().first().unwrap_or(&Type::Any);
                for entry in entries {
                    // Otherwise the cheapest guess would be to indent a faulty match under an unknown key.
                    if matches!(form, Type::Any) && self.shape.has_key(entry.name()) {
                        self.sense.ignored_keys += 1;
                    }
                    self.value(entry.field(), inner, Within { table: field.node, ..within });
                }
            }
            (Value::List(items), form) => {
                let inner = form.parts().first().unwrap_or(&Type::Any);
                for item in items {
                    self.value(field.item(item), inner, within);
                }
            }
            _ if within.standing >= Standing::Read => {
                self.sense.flaws.extend(Flaw::signed((self.signs)(field, within.table)));
            }
            _ => {}
        }
    }

    fn table<'n>(
        &mut self,
        field: Field<'n>,
        entries: &'n [Entry<'n>],
        table: &Table,
        mut within: Within<'n>,
    ) {
        within.table = field.node;
        if !self.keeps_parts && self.has_sound_keys(entries, table) {
            let keys = std::mem::take(&mut self.sound_keys);
            for (entry, key) in entries.iter().zip(&keys) {
                self.value(entry.field(), &key.value, within);
            }
            self.sound_keys = keys;
            return;
        }
        let flaws_before = self.sense.flaws.len();
        // What the top level lacks is the format's to report, and a piece of a file lacks much.
        if !field.is_root() && !self.is_whole(field, entries, table) {
            within = within.at_most(Standing::Read);
        }
        if field.is_item {
            within.owner = entries.first().map(|first| first.key.span);
        }
        for (index, entry) in entries.iter().enumerate() {
            let Some(key) = table.get(entry.name()) else {
                self.stray(entry, entries, table, within);
                continue;
            };
            if is_surplus(entries, index, table) {
                self.flaw(entry.key.span);
                self.value(entry.field(), &key.value, within.out_of_place());
            } else {
                self.value(entry.field(), &key.value, within);
            }
        }
        if !self.keeps_parts && field.is_item && self.sense.flaws.len() == flaws_before {
            let filled = entries.iter().filter(|entry| !is_absent(&entry.value));
            self.sound_keys.clear();
            self.sound_keys.extend(filled.filter_map(|entry| table.get(entry.name())));
        }
    }

    /// Whether `entries` have just the keys of the last sound item, which was of this `table` too.
    fn has_sound_keys(&self, entries: &[Entry<'_>], table: &Table) -> bool {
        let is_own = |key: &&Key| table.keys.as_ptr_range().contains(&std::ptr::from_ref(*key));
        let is_alike = |(entry, key): (&Entry<'_>, &&Key)| {
            entry.name() == key.name && !is_absent(&entry.value)
        };
        self.sound_keys.first().is_some_and(is_own)
            && entries.len() == self.sound_keys.len()
            && entries.iter().zip(&self.sound_keys).all(is_alike)
    }

    /// Whether the tool keeps this table. What it lacks is noted as a flaw.
    fn is_whole(&mut self, field: Field<'_>, entries: &[Entry<'_>], table: &Table) -> bool {
        let required = table.keys.iter().filter(|key| key.is_required);
        let needs = required.map(|key| std::slice::from_ref(&key.name));
        let mut is_whole = true;
        for names in needs.chain(table.needs.iter().copied()) {
            let mut given = entries.iter().filter(|entry| names.contains(&entry.name()));
            let Some(entry) = given.clone().find(|entry| !is_absent(&entry.value)) else {
                // `replace: #fff` has the key, and the slip is on that line.
                let offset = given.next().map_or(field.span(), |empty| empty.key.span).start();
                self.sense.flaws.push(Flaw { offset, is_lack: true, signs: Vec::new() });
                is_whole = false;
                continue;
            };
            is_whole &= table.get(entry.name()).is_some_and(|key| is_usable(&entry.value, key));
        }
        // With two triggers or two texts, it is not the one item that its author meant.
        let is_surplus =
            |index: usize| table.has(entries[index].name()) && is_surplus(entries, index, table);
        is_whole && !(0..entries.len()).any(is_surplus)
    }

    fn stray<'n>(
        &mut self,
        entry: &'n Entry<'n>,
        entries: &[Entry<'_>],
        table: &Table,
        within: Within<'n>,
    ) {
        let (within, span) = (within.at_most(Standing::Ignored), entry.key.span);
        // `-trigger` and `– trigger` are no spellings of a key, but slips in the marks before one.
        let word = entry.name().trim_matches(|c: char| !c.is_alphanumeric());
        let has_marks = word != entry.name() && self.shape.has_key(word);
        if !has_marks && let Some(meant) = key_meant_by(entry, entries, table) {
            self.sense.flaws.extend(Flaw::signed(vec![Guess::respelling(span, meant.name)]));
            return self.value(entry.field(), &meant.value, within);
        }
        if self.shape.has_key(word) || entry.key.as_str().is_none() {
            self.flaw(span);
        } else {
            self.sense.ignored_keys += 1;
        }
        // A bracket that is closed in the wrong place can make a key of a table: `{{trigger: a}}`.
        if entry.key.as_str().is_none() {
            self.sense.misfits.extend([span, within.table.span]);
        }
        let within = within.out_of_place();
        // Below a key of the format that is out of place, nothing is the author's own.
        let standing = if self.shape.has_key(word) { Standing::Ignored } else { Standing::Hidden };
        self.record(entry.field(), within);
        if entry.value.as_list().is_some() || entry.value.as_table().is_some() {
            let below = Within { standing: within.standing.min(standing), ..within };
            let content = Field::root(&entry.value);
            self.value(content, &Type::Any, Within { owner: Some(span), ..below });
        }
    }

    fn flaw(&mut self, span: Span) {
        self.sense.flaws.push(Flaw { offset: span.start(), is_lack: false, signs: Vec::new() });
    }

    fn record(
        &mut self,
        field: Field<'_>,
        Within { standing, is_in_place, owner, .. }: Within<'_>,
    ) {
        if !self.keeps_parts {
            return;
        }
        let scalar = match &field.node.value {
            Value::List(_) | Value::Table(_) if field.key.is_none() => return,
            Value::List(_) | Value::Table(_) => None,
            Value::String(text) | Value::Plain(text) if text.is_empty() => None,
            Value::String(text) | Value::Plain(text) => Some(FxBuildHasher.hash_one(text)),
            other => Some(FxBuildHasher.hash_one(format!("{other:?}"))),
        };
        let (key, value) = (field.key, field.span());
        self.sense.parts.push(Part { key, value, scalar, standing, is_in_place, owner });
    }
}

/// Whether the key at `index` repeats an earlier one, or gives way to a rival.
fn is_surplus(entries: &[Entry<'_>], index: usize, table: &Table) -> bool {
    /// No table has this many keys, and looking further back would take quadratic time.
    const SEARCHED: usize = 64;
    let (name, earlier) = (entries[index].name(), &entries[index.saturating_sub(SEARCHED)..index]);
    earlier.iter().any(|other| other.name() == name) || is_outranked(name, entries, table)
}

/// Whether a key that a table needs has a value that the tool can use. `type: work` names no type.
fn is_usable(value: &Node<'_>, key: &Key) -> bool {
    match (key.value, value.as_str()) {
        (Type::Usually(names, _), Some(name)) => names.contains(&name),
        _ => fits(value, &key.value).is_some(),
    }
}

fn hash(node: &Node<'_>, hasher: &mut FxHasher) {
    match &node.value {
        Value::List(items) => items.iter().for_each(|item| hash(item, hasher)),
        Value::Table(entries) => {
            entries.iter().flat_map(|it| [&it.key, &it.value]).for_each(|it| hash(it, hasher))
        }
        Value::String(text) | Value::Plain(text) => text.hash(hasher),
        other => format!("{other:?}").hash(hasher),
    }
    // This marks the end, so that nesting counts.
    node.as_list().is_some().hash(hasher);
}
