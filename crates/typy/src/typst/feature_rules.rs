//! Typst code that the Typst inside typy refuses: removed forms, and questions without a context.

use std::collections::{HashMap, HashSet};

use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, declare_rules};

use super::features::{CallSubject, FeatureUse, Misuse, of_method};
use super::lookup::NameLookup;
use super::reached::Reached;

const EXAMPLE: &str = "templates/main.typ";

declare_rules! {
    REMOVED = Rule::error("typy/removed-typst-feature", "A Typst file uses a form that Typst has removed.")
        .why("typy needs Typst 0.14 or later, so rendering fails. It is only a warning where the \
              code may never run.")
        .example(EXAMPLE, "#locate(spot => spot.page())", "#context here().page()");
    NO_CONTEXT = Rule::error("typy/context-needed", "A Typst file asks for a counter, a state, a place or a size outside `context`.")
        .why("Rendering fails, also in a page's header or footer. In a function the caller may \
              supply the context, so that is judged only where a call without one is seen, and is \
              a warning.")
        .example(EXAMPLE, "#set page(footer: counter(page).display())", "#set page(footer: context counter(page).display())");
}

pub(super) fn check<'r>(reached: &'r [Reached], lookup: &NameLookup<'r>, report: &mut Report) {
    let exported: HashSet<_> = reached.iter().flat_map(|it| it.scan.exported.hidden()).collect();
    let has_unseen_names = reached.iter().any(|file| file.scan.bindings.has_foreign_wildcard);
    let bare_calls = calls_without_context(reached, lookup);
    // A syntax error hides what a file binds, and where its functions end.
    for file in reached.iter().filter(|file| file.scan.first_error.is_none()) {
        let asks_for_version = file.source.text().contains("sys.version");
        for used in &file.scan.features.uses {
            let FeatureUse { subject, span, context, follows_wildcard } = used;
            let misuse = match subject {
                CallSubject::BuiltIn(name, _) if *follows_wildcard && exported.contains(name) => {
                    None
                }
                CallSubject::BuiltIn(_, misuse) => Some(*misuse),
                CallSubject::Method { variable, method, has_arguments } => {
                    let home = lookup.definition(file, variable);
                    let tracker =
                        home.and_then(|(home, name)| home.scan.features.trackers.get(name));
                    tracker.and_then(|it| of_method(it, method, *has_arguments))
                }
            };
            // A package's `import …: *` may bring a function of the same name.
            let is_doubtful = context.is_guarded || *follows_wildcard && has_unseen_names;
            let (place, severity) = (file.source.at(*span), file.severity(is_doubtful));
            match misuse {
                // The code may be there for an older Typst.
                Some(Misuse::Removed(..)) if context.is_guarded && asks_for_version => {}
                Some(Misuse::Removed(what, cure)) => {
                    let message = format!("Typst no longer has {what}");
                    report.add(&REMOVED, place, message).severity(severity).hint(cure);
                }
                Some(Misuse::NeedsContext) if !context.is_contextual => {
                    let Some(body) = context.function else {
                        report_no_context(file, used, severity, None, report);
                        continue;
                    };
                    let function = file.scan.calls.functions.get(&body);
                    if let Some(call) =
                        function.and_then(|it| bare_calls.get(&(&*file.name, &*it.name)))
                    {
                        report_no_context(file, used, Severity::Warning, Some(call), report);
                    }
                }
                _ => {}
            }
        }
    }
}

/// The first call without a context of each function, by its file and its name.
fn calls_without_context<'r>(
    reached: &'r [Reached],
    lookup: &NameLookup<'r>,
) -> HashMap<(&'r str, &'r str), Location> {
    let mut found = HashMap::new();
    for file in reached {
        for call in file.scan.calls.calls.iter().filter(|call| call.lacks_context) {
            if let Some((home, name)) = lookup.definition(file, &call.function) {
                found.entry((&*home.name, name)).or_insert_with(|| file.source.at(call.span));
            }
        }
    }
    found
}

fn report_no_context(
    file: &Reached,
    used: &FeatureUse,
    severity: Severity,
    call: Option<&Location>,
    report: &mut Report,
) {
    let code = file.source.slice(used.span);
    let message = format!("{} works only where a context is known", quote(code));
    let found = report.add(&NO_CONTEXT, file.source.at(used.span), message);
    found.severity(severity).hint("write `context` before the expression that uses its result");
    if let Some(call) = call {
        found.label(call.clone(), "its function is called here, without one");
    }
}
