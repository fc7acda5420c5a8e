//! Keys, fixed values and whole tables, from the same tables as the schemas.

mod keys;
mod referents;
mod wholes;
mod word;

use manifest_core::editing::{Completion, Part, Role, Sketch};
use manifest_core::keys::Document;
use manifest_core::tree::Syntax;
use manifest_core::{Files, Rule, Source};

use self::word::Word;
use super::{codes, types};

/// Is put at the cursor, so that there is a word there to find.
const STAND_IN: &str = "x";

/// What may be written at `offset`. `rules` are offered as keys, in the settings.
pub(super) fn complete(
    files: &dyn Files,
    source: &Source,
    offset: usize,
    document: &Document,
    rules: &[&'static Rule],
) -> Option<Vec<Completion>> {
    let (syntax, (before, after)) =
        (Syntax::of(source.path())?, source.text().split_at_checked(offset)?);
    let text = [before, STAND_IN, after].concat();
    let sketch = Sketch::new(&text, syntax);
    let part = sketch.at(offset)?;
    if let Some(named) = referents::complete(files, source, offset, part, document) {
        return Some(named);
    }
    let word = Word::new(part, offset, source, syntax)?;
    let holder = part.parent()?;
    let types = types::inside(holder, document);
    if codes::is_setting(part) && !rules.is_empty() {
        return Some(rules.iter().map(|rule| word.key(codes::offer(rule, word.span))).collect());
    }
    let may_be_key = part.role() == Role::Key
        || syntax == Syntax::Yaml && word.lead.trim_matches([' ', '\t', '-']).is_empty();
    let mut found = word.templates(&types, part, document);
    if may_be_key {
        let sections = Vec::from_iter(found.iter().map(|it| it.label.clone()));
        let keys = word.keys(&types, holder).into_iter().filter(|it| !sections.contains(&it.label));
        // In a new file or list, the whole comes before its parts.
        let at = if syntax == Syntax::Toml && !is_alone(part) { 0 } else { found.len() };
        found.splice(at..at, keys);
    }
    if part.role() == Role::Value {
        found.extend(word.values(&types));
    }
    Some(found)
}

/// Whether `part` is all that its file, table or item holds.
fn is_alone(part: Part<'_>) -> bool {
    part.parent().is_some_and(|holder| holder.children().nth(1).is_none())
}
