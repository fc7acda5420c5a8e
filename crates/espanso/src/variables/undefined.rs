//! Names that a pool lacks. A file may be in several pools, of which only some have the name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use manifest_core::editing::Addition;
use manifest_core::words::quote;
use manifest_core::{Fix, Location, Report, Severity, Skipped, declare_rules};
use rustc_hash::FxHashMap;

use super::advice::DEFINE;
use super::form::OLD_FORM_SYNTAX;
use super::usage::Use;
use crate::pool::Pool;

declare_rules! {
    UNDEFINED_VARIABLE = Rule::warning("espanso/undefined-variable", "A reference names no variable.")
        .why("The match fails, unless the user defines a global variable of that name. There are no built-in variables, \
              and a group of a regex that takes no part in a find defines none. Each name is reported once for a package or a folder, with a count.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"",
            "matches:\n  - trigger: \":quote\"\n    replace: \"> {{clipboard}}\"\n    vars: [{name: clipboard, type: clipboard}]",
        );
    UNDEFINED_TRIGGER = Rule::warning("espanso/undefined-trigger", "A `match` variable names a trigger that no match has.")
        .why("The match fails, unless the user has a text match with that trigger. A reference in the trigger is never \
              filled in, so that is an error.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]",
            "matches:\n  - trigger: \":a\"\n    replace: \"{{b}}\"\n    vars: [{name: b, type: match, params: {trigger: \":b\"}}]\n  - {trigger: \":b\", replace: B}",
        );
}

const UNSEEN: Skipped = Skipped::new(
    "variable",
    "no file that was read defines it; `manifest espanso doctor` reads all of your files",
);

/// One use of a name that a pool does not define.
pub(super) struct Undefined<'p> {
    pub(super) name: &'p str,
    pub(super) place: Location,
    pub(super) lack: Lack<'p>,
}

/// What is lacking, and what is known of the cure.
pub(super) enum Lack<'p> {
    /// A variable. `hint` says what was probably meant.
    Variable { hint: Option<String>, addition: Option<Addition> },
    /// A group of the regex that may take no part in a find.
    OptionalGroup,
    /// A variable such as `date`, which people take to be built in.
    BuiltIn { declaration: Option<Fix> },
    /// A variable that a file which is not at hand may define, but that is probably a typo.
    Misspelt { meant: &'p str },
    /// A variable that only a file which is not at hand could define.
    Unseen,
    /// A trigger that a `match` variable names.
    Trigger { usage: Use, has_reference: bool },
    /// A form's control that is `written` as a variable, such as `{{who}}`.
    OldControl { written: &'p str, fix: Option<Fix> },
}

/// Reports each name once. `lacks` has the names of each of `pools`.
pub(super) fn report(pools: &[Pool<'_>], lacks: Vec<Vec<Undefined<'_>>>, report: &mut Report) {
    let mut judges: FxHashMap<&Path, usize> = FxHashMap::default();
    if lacks.iter().any(|names| !names.is_empty()) {
        for file in pools.iter().flat_map(Pool::judged) {
            *judges.entry(file.source.path()).or_default() += 1;
        }
    }
    let mut lacking: BTreeMap<_, (&Undefined<'_>, Vec<&Pool<'_>>)> = BTreeMap::new();
    for (pool, names) in pools.iter().zip(&lacks) {
        for undefined in names {
            let key = (undefined.place.path(), undefined.place.span(), undefined.name);
            let (_, known) = lacking.entry(key).or_insert((undefined, Vec::new()));
            if known.last().is_none_or(|last| !std::ptr::eq(*last, pool)) {
                known.push(pool);
            }
        }
    }
    let mut unseen = BTreeSet::new();
    for ((path, ..), (undefined, pools)) in lacking {
        if matches!(undefined.lack, Lack::Unseen) {
            unseen.insert(undefined.name);
        } else if pools.len() >= judges.get(path).copied().unwrap_or(1) {
            undefined.report(pools[0].home, report);
        } else if let Some(config) = pools.iter().find_map(|pool| pool.config.as_deref()) {
            undefined.report_under(config, pools[0].home, report);
        }
    }
    report.skip(UNSEEN, unseen.len());
}

impl Undefined<'_> {
    /// Reports a name that `config` lacks, although another config has it.
    fn report_under(&self, config: &str, home: &Path, report: &mut Report) {
        let (rule, what) = match self.lack {
            Lack::Trigger { usage: Use::Dormant, .. } | Lack::Misspelt { .. } => return,
            Lack::Trigger { .. } => (&UNDEFINED_TRIGGER, "text match with the trigger"),
            _ => (&UNDEFINED_VARIABLE, "variable"),
        };
        let message = format!(
            "{config} loads no {what} {}, so this fails wherever that applies",
            quote(self.name)
        );
        report
            .add(rule, self.place.clone(), message)
            .once_in(home)
            .hint("define it in a file that this config loads too, or move the match to the file that defines it");
    }

    fn report(&self, home: &Path, report: &mut Report) {
        let (name, place) = (self.name, self.place.clone());
        let no_variable = format!("there is no variable {}", quote(name));
        let did_you_mean = |meant| format!("did you mean {}?", quote(meant));
        match &self.lack {
            Lack::Variable { hint, addition } => report
                .add(&UNDEFINED_VARIABLE, place, no_variable)
                .once_in(home)
                .hint(hint.as_deref().unwrap_or(DEFINE))
                .lacks(addition.clone()),
            Lack::Unseen => return,
            Lack::OptionalGroup => {
                let message = format!(
                    "the group {} may take no part in what is typed, and then the match fails",
                    quote(name)
                );
                report.add(&UNDEFINED_VARIABLE, place, message).hint(format!(
                    "let the group find nothing instead, as `(?P<{name}>-?)` does, or define a global variable of that name"
                ))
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
            Lack::Trigger { usage, has_reference: false } => {
                let message = format!("no text match has the trigger {}", quote(name));
                usage
                    .fail(&UNDEFINED_TRIGGER, place, message, report)
                    .hint("write the trigger exactly as its match has it")
            }
            Lack::Trigger { usage, has_reference: true } => {
                let message = format!(
                    "Espanso fills in no reference in the `trigger` {}, so it finds no match",
                    quote(name)
                );
                let severity =
                    if *usage == Use::Evaluated { Severity::Error } else { Severity::Warning };
                usage.fail(&UNDEFINED_TRIGGER, place, message, report).severity(severity).hint(
                    "write one trigger out; to pick among texts, use a variable of type `choice`",
                )
            }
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
