//! A match file's triggers.

use manifest_core::editing::{Draft, Part, Sketch, Symbol};
use manifest_core::tree::Syntax;
use manifest_core::words::printable;

/// The most characters of a match's text that stand beside its trigger.
const DETAIL_LENGTH: usize = 60;

/// One entry for each trigger, or for the regex or label of a match that has none.
pub(crate) fn outline(draft: &Draft<'_>) -> Vec<Symbol> {
    let sketch = Sketch::new(draft.source.text(), Syntax::Yaml);
    sketch.root().items_of("matches").flat_map(entries).collect()
}

/// The triggers of `one`, a match in a sketch.
pub(crate) fn triggers(one: Part<'_>) -> impl Iterator<Item = Part<'_>> {
    one.value_of("trigger").into_iter().chain(one.items_of("triggers").filter_map(Part::value))
}

fn entries(one: Part<'_>) -> Vec<Symbol> {
    let mut names = Vec::from_iter(triggers(one));
    if names.is_empty() {
        names.extend(one.value_of("regex").or_else(|| one.value_of("label")));
    }
    let mut texts = ["label", "replace", "markdown", "html", "form", "image_path"].into_iter();
    let detail = texts.find_map(|key| one.text_of(key)?.trim().lines().next());
    let entry = |name: Part<'_>| {
        let shown = match name.text().trim() {
            "" => format!("\"{}\"", name.text()),
            _ => name.text().to_owned(),
        };
        let mut symbol = Symbol::new(printable(&shown), one.whole_span(), name.span());
        symbol.detail = detail.map(|it| it.chars().take(DETAIL_LENGTH).collect());
        symbol
    };
    names.into_iter().map(entry).collect()
}
