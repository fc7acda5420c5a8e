//! The boxes of a form's window whose text never reaches the output.

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};
use rustc_hash::FxHashMap;

use crate::render::reference::{Reference, as_word, boxes, controls, is_word_character};
use crate::render::scope::Defined;

declare_rules! {
    LOST_CONTROL = Rule::warning("espanso/lost-control", "What is typed into a form's control is lost.")
        .why("The window has a box for each `[[…]]`, named with exactly the text between the brackets. Only letters, \
              digits and `_` can refer to a box, two boxes of one name keep one value, and all between `{{` \
              and `}}` on a line is one box.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[first-name]]",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[first_name]]",
        );
}

pub(super) fn check(form: Defined<'_>, report: &mut Report) {
    let Some(layout) = form.variable.text("layout") else { return };
    let mut seen: FxHashMap<&str, usize> = FxHashMap::default();
    for control in boxes(layout) {
        if control.written.starts_with("{{") {
            check_swallowed(form, control, report);
            continue;
        }
        // A name that another variable fills in is not known here.
        if control.name.trim().is_empty() || control.name.contains("{{") {
            continue;
        }
        let (name, word) = (control.name, as_word(control.name));
        let count = seen.entry(name).and_modify(|count| *count += 1).or_insert(1);
        let (message, hint) = match *count {
            1 if name.starts_with('[') => (
                format!(
                    "the `[` before the control {} becomes part of its name, so what is typed there is lost",
                    quote(name.trim_start_matches('['))
                ),
                "ask for it in a variable of type `form`, and write the bracket in `replace`"
                    .to_owned(),
            ),
            // Such as the test `[[ -z "$x" ]]` of a shell.
            1 if !name.chars().all(|c| is_word_character(c) || " -.'?".contains(c)) || name.starts_with(" -") => (
                format!("the form shows a box for {}, and what is typed there is lost", quote(control.written)),
                "if it is meant as text, ask in a variable of type `form`, and write this under `replace`; \
                 a control's name has only letters, digits and `_`"
                    .to_owned(),
            ),
            1 if word != name => (
                format!(
                    "nothing can refer to the control {}, so what is typed there is lost",
                    quote(control.written)
                ),
                format!("use only letters, digits and `_`: {}", quote(format!("[[{word}]]"))),
            ),
            2 if word == name => (
                format!(
                    "the form has two boxes for the control {}, and keeps only one value",
                    quote(name)
                ),
                format!(
                    "rename one; or ask once in a variable `f` of type `form`, and repeat `{{{{f.{name}}}}}` in `replace`"
                ),
            ),
            _ => continue,
        };
        report.add(&LOST_CONTROL, form.source.at(control.span(form.source)), message).hint(hint);
    }
}

/// Reports a control inside `braces`, as in `{{c1::[[answer]]}}`.
fn check_swallowed(form: Defined<'_>, braces: Reference<'_>, report: &mut Report) {
    let Some(control) = controls(braces.scalar.with(braces.written)).next() else { return };
    let message = format!(
        "the form takes all of {} for one box, so the control {} inserts nothing",
        quote(braces.written),
        quote(control.name)
    );
    report
        .add(&LOST_CONTROL, form.source.at(braces.span(form.source)), message)
        .hint("ask for it in a variable of type `form`, and write the braces in `replace`");
}
