//! Variables: what each match evaluates, and what then goes wrong.
//!
//! A fault is an error only in a variable that some match evaluates, and a warning in any other.

mod advice;
mod boxes;
mod dates;
mod declare;
mod evaluate;
mod form;
mod params;
mod skipped;
mod undefined;
mod usage;

use manifest_core::words::quote;
use manifest_core::{Repeats, Report, Rule, declare_rules, parallel};

use self::evaluate::Used;
use self::usage::Use;
use crate::pool::Pool;
use crate::render::reference;
use crate::render::scope::{Defined, PoolScope};

declare_rules! {
    UNUSED_VARS = Rule::warning("espanso/unused-vars", "A match's `vars` never run.")
        .why("Espanso evaluates them only if the text refers to at least one variable.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":now\"\n    replace: \"{now}\"\n    vars: [{name: now, type: date}]",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: date}]",
        );
    UNUSABLE_NAME = Rule::warning("espanso/unusable-name", "Nothing can refer to a variable by its name.")
        .why("A reference holds only letters, digits and `_`. Anything else in braces is inserted as it stands.")
        .example("package.yml", "global_vars:\n  - {name: my-date, type: date}", "global_vars:\n  - {name: my_date, type: date}");
    DUPLICATE_GLOBAL = Rule::warning("espanso/duplicate-global", "Two global variables have one name.")
        .why("All files of a package share their global variables, so only one of the two is ever used.")
        .example(
            "package.yml",
            "global_vars:\n  - {name: now, type: date}\n  - {name: now, type: clipboard}",
            "global_vars:\n  - {name: now, type: date}\n  - {name: paste, type: clipboard}",
        );
}

/// An error of one of these rules makes each match fail that evaluates the variable.
pub(crate) static FAILING: &[&Rule] = &[
    &evaluate::CYCLE,
    &form::FORM_WITHOUT_FIELD,
    &form::OLD_FORM_SYNTAX,
    &params::INVALID_PARAMS,
    &params::UNKNOWN_TYPE,
    &undefined::UNDEFINED_TRIGGER,
];

pub(crate) fn rules() -> Vec<&'static Rule> {
    [
        RULES,
        boxes::RULES,
        dates::RULES,
        evaluate::RULES,
        form::RULES,
        params::RULES,
        skipped::RULES,
        undefined::RULES,
        usage::RULES,
    ]
    .concat()
}

/// Checks pools that may share files, as those of a user's configs do.
pub(crate) fn check(pools: &[Pool<'_>], report: &mut Report) {
    // A variable that one config's matches evaluate is not dormant, whatever the others do.
    let mut used = Used::default();
    if pools.len() > 1 {
        for own in parallel::map(pools, |pool| evaluate::used_in(&PoolScope::new(pool))) {
            used.merge(own);
        }
    }
    let check = |pool, report: &mut Report| {
        let scope = PoolScope::new(pool);
        check_names(&scope, report);
        evaluate::check(&scope, &used, report)
    };
    let lacks = report.in_parallel(pools, |pool| pool.home, check);
    undefined::report(pools, lacks.into_iter().map(Option::unwrap_or_default).collect(), report);
}

fn check_names(scope: &PoolScope<'_>, report: &mut Report) {
    for (index, global) in scope.globals.iter().enumerate() {
        check_name(*global, report);
        let used = scope.global(&global.variable.name).filter(|used| *used != index);
        let matters = |used: &Defined<'_>| !scope.pool.is_personal || !used.is_like(*global);
        if let Some(used) = used.map(|used| scope.globals[used]).filter(matters) {
            let message =
                format!("the global variable {} is defined twice", quote(&*global.variable.name));
            report
                .add(&DUPLICATE_GLOBAL, used.name_location(), message)
                .label(global.name_location(), "also defined here")
                .hint("rename or remove one of the two");
        }
    }
    let mut repeats = Repeats::from_now(report);
    for template in &scope.templates {
        repeats.thin(report);
        template.locals().for_each(|local| check_name(local, report));
        if !template.is_evaluated
            && !template.is_form()
            && let Some(first) = template.locals().next()
        {
            report
                .add(
                    &UNUSED_VARS,
                    first.name_location(),
                    "these variables never run, because the text refers to none",
                )
                .label_here(template.text.span, "no reference here")
                .hint("refer to one as `{{name}}` in the text, or remove `vars`");
        }
    }
}

fn check_name(defined: Defined<'_>, report: &mut Report) {
    let name = &defined.variable.name;
    if name.is_empty() || !name.chars().all(reference::is_word_character) {
        let better = reference::as_word(name);
        report
            .add(
                &UNUSABLE_NAME,
                defined.name_location(),
                format!("no reference can name the variable {}", quote(&**name)),
            )
            .hint(format!("use only letters, digits and `_`, as in {}", quote(better)));
    }
}
