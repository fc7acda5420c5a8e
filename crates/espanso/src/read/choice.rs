//! Keys of a match of which Espanso uses only one.

use manifest_core::declare_rules;
use manifest_core::tree::{Field, Reader};

declare_rules! {
    IGNORED_OPTION = Rule::warning("espanso/ignored-option", "A key of a match, or an option of a config, has no effect.")
        .why("Espanso uses only the first cause and the first effect, and passes in silence over an \
              option that does not apply or has an unknown value. A config other than `default.yml` needs a \
              filter of its own, and cannot set the options that Espanso reads only once.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: alh, replace: although, uppercase_style: capitalize}",
            "matches:\n  - {trigger: alh, replace: although, uppercase_style: capitalize, propagate_case: true}",
        );
}

/// Reports that Espanso passes over `idle`, because the match has `used` too.
pub(super) fn report_idle(idle: Field<'_>, used: Field<'_>, reader: &mut Reader<'_>) {
    let message = format!("`{}` has no effect beside `{}`", idle.name, used.name);
    reader
        .add(&IGNORED_OPTION, idle.key_span(), message)
        .label_here(used.key_span(), "this one is used")
        .hint("remove one of the two");
}
