//! The boxes of a form's window whose text never reaches the output.

use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};
use rustc_hash::FxHashMap;

use super::reference::{as_word, boxes};
use super::scope::Defined;

declare_rules! {
    LOST_CONTROL = Rule::warning("espanso/lost-control", "What is typed into a form's control is lost.")
        .why("The window has a box for each `[[…]]`, named with exactly the text between the brackets. Only letters, \
              digits and `_` can refer to a box, and two boxes of one name keep one value.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[first-name]]",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[first_name]]",
        );
}

pub(super) fn check(form: Defined<'_>, report: &mut Report) {
    let Some(layout) = form.variable.text("layout") else { return };
    let mut seen: FxHashMap<&str, usize> = FxHashMap::default();
    // A name that another variable fills in is not known here.
    for control in boxes(layout).filter(|it| !it.name.trim().is_empty() && !it.name.contains("{{"))
    {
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
