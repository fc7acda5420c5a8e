//! Names that a pool lacks. A file may be in several pools, and works if any of them has the name.

use std::path::Path;

use manifest_core::words::quote;
use manifest_core::{Fix, Location, Report, declare_rules};
use rustc_hash::{FxHashMap, FxHashSet};

use super::form::OLD_FORM_SYNTAX;
use crate::pool::Pool;

declare_rules! {
    UNDEFINED_VARIABLE = Rule::warning("espanso/undefined-variable", "A reference names no variable.")
        .why("The match fails, unless the user defines a global variable of that name. There are no built-in variables. \
              Each name is reported once for a package or a folder, with a count.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"\n    vars: [{name: clipboard, type: clipboard}]",
        );
    UNDEFINED_TRIGGER = Rule::warning("espanso/undefined-trigger", "A `match` variable names a trigger that no match has.")
        .why("The match fails, unless the user has a text match with that trigger.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]\n  - {trigger: \":b\", replace: B}",
        );
}

/// One use of a name that a pool does not define.
pub(super) struct Undefined<'p> {
    pub(super) name: &'p str,
    pub(super) place: Location,
    pub(super) lack: Lack<'p>,
}

/// What is lacking, and what is known of the cure.
pub(super) enum Lack<'p> {
    /// A variable. `meant` is one with nearly its name.
    Variable { meant: Option<&'p str> },
    /// A variable such as `date`, which people take to be built in.
    BuiltIn { declaration: Option<Fix> },
    /// A variable that a file which is not at hand may define, but that is probably a typo.
    Misspelt { meant: &'p str },
    /// A trigger that a `match` variable names.
    Trigger,
    /// A form's control that is `written` as a variable, such as `{{who}}`.
    OldControl { written: &'p str, fix: Option<Fix> },
}

/// Reports once each name that is undefined in every pool which judges its file. `lacks` has the
/// names of each of `pools`.
pub(super) fn report(pools: &[Pool<'_>], lacks: Vec<Vec<Undefined<'_>>>, report: &mut Report) {
    let mut judges: FxHashMap<&Path, usize> = FxHashMap::default();
    if lacks.iter().any(|names| !names.is_empty()) {
        for file in pools.iter().flat_map(Pool::judged) {
            *judges.entry(file.source.path()).or_default() += 1;
        }
    }
    let mut lacking_pools: FxHashMap<_, usize> = FxHashMap::default();
    for (pool, names) in pools.iter().zip(&lacks) {
        let mut counted = FxHashSet::default();
        for undefined in names {
            let (path, span) = (undefined.place.path(), undefined.place.span());
            let key = (path, span, undefined.name);
            if counted.insert(key) {
                let count = lacking_pools.entry(key).or_default();
                *count += 1;
                if *count == judges.get(path).copied().unwrap_or(1) {
                    undefined.report(pool.home, report);
                }
            }
        }
    }
}

impl Undefined<'_> {
    fn report(&self, home: &Path, report: &mut Report) {
        let (name, place) = (self.name, self.place.clone());
        let no_variable = format!("there is no variable {}", quote(name));
        let did_you_mean = |meant| format!("did you mean {}?", quote(meant));
        match &self.lack {
            Lack::Variable { meant } => {
                const DEFINE: &str = r"define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes";
                let hint = meant.map_or(DEFINE.to_owned(), did_you_mean);
                report.add(&UNDEFINED_VARIABLE, place, no_variable).once_in(home).hint(hint)
            }
            Lack::BuiltIn { declaration } => report
                .add(&UNDEFINED_VARIABLE, place, no_variable)
                .once_in(home)
                .hint(format!(
                    "none is built in; under `vars`, add `- {{name: {name}, type: {name}}}`"
                ))
                .unsafe_fix(
                    format!("Declare a variable `{name}` of type `{name}`"),
                    declaration.clone(),
                ),
            Lack::Misspelt { meant } => report
                .add(
                    &UNDEFINED_VARIABLE,
                    place,
                    format!("this file has no variable {}", quote(name)),
                )
                .hint(did_you_mean(meant)),
            Lack::Trigger => report
                .add(
                    &UNDEFINED_TRIGGER,
                    place,
                    format!("no text match has the trigger {}", quote(name)),
                )
                .hint("write the trigger exactly as its match has it"),
            Lack::OldControl { written, fix } => {
                let message = format!(
                    "{} is a form control in the syntax from before Espanso 2.1",
                    quote(written)
                );
                report
                    .add(&OLD_FORM_SYNTAX, place, message)
                    .hint(format!("write each control in square brackets: `[[{name}]]`"))
                    .unsafe_fix("Write each control in square brackets", fix.clone())
            }
        };
    }
}
