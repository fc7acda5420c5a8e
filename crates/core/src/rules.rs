//! The rules that belong to no format.

use crate::Rule;

/// A file or folder cannot be read.
pub static UNREADABLE: Rule = Rule::error(
    "manifest/unreadable",
    "A file, folder or download cannot be read.",
)
.why(
    "What is in it was not checked. The run goes on, and ends with exit status 2. For a download, \
     the fault lies with this machine, its network, a proxy or a mirror. It is only a warning for \
     a TOML file that a search meets and no package needs.",
)
.yields_to_errors();

/// A symbolic link leaves the checked tree, or leads nowhere.
pub static UNSAFE_LINK: Rule = Rule::error(
    "manifest/unsafe-link",
    "A symbolic link leaves the checked tree, or leads nowhere.",
)
.why(
    "A stranger's package could use such a link to have a private file printed, so it is \
     never followed. It is only a warning for a linked folder or TOML file that no package needs.",
)
.yields_to_errors();

/// A pipe, socket or device stands where a file should.
pub static SPECIAL_FILE: Rule =
    Rule::error("manifest/special-file", "A pipe, socket or device stands where a file should.")
        .why("Reading it might never end, and it cannot be published.")
        .yields_to_errors();

/// An input passes one of the limits on size, nesting or work.
pub static LIMIT: Rule = Rule::error("manifest/limit", "An input is too large or too deeply nested.")
    .why("The limits keep a check of untrusted packages short and small. What lies past one is not checked.");

/// Checking a package panicked.
pub static INTERNAL_ERROR: Rule =
    Rule::error("manifest/internal-error", "Checking a package failed inside `manifest`.")
        .why("This is a bug in `manifest`. That package was not fully checked; the others were.");

/// An `allow` comment silences nothing.
pub static UNUSED_ALLOW: Rule =
    Rule::warning("manifest/unused-allow", "A `manifest: allow(…)` comment silences nothing.")
        .why("It is misspelt, misplaced or out of date, and could hide a later mistake.");

/// `.manifest.toml` has a mistake.
pub static INVALID_SETTINGS: Rule =
    Rule::error("manifest/invalid-settings", "`.manifest.toml` has a mistake.").why(
        "A check under settings other than those you meant could pass what it should refuse, so \
         nothing is checked and the exit status is 2.",
    );

/// A change removes a published version.
pub static REMOVED_VERSION: Rule =
    Rule::warning("manifest/removed-version", "A published version was removed from its registry.")
        .why(
            "A pin or a dependency on it no longer resolves. It is only a note if a higher version \
             of the package arrives with the same change. The rule needs `--since`.",
        )
        .judges_change();

/// A change makes a package's newest version a lower one.
pub static LOWER_VERSION: Rule =
    Rule::warning("manifest/lower-version", "A package's newest version is lower than it was.")
        .why(
            "Users who have the higher one are refused the upgrade, or are taken back. The rule \
             needs `--since` or `bump`.",
        )
        .judges_change();

/// The rules whose findings stand in for a check.
pub(crate) static OF_UNREAD_FILES: [&Rule; 5] =
    [&INTERNAL_ERROR, &LIMIT, &SPECIAL_FILE, &UNREADABLE, &UNSAFE_LINK];

/// Every rule of this module.
pub static ALL: &[&Rule] = &[
    &INTERNAL_ERROR,
    &INVALID_SETTINGS,
    &LIMIT,
    &LOWER_VERSION,
    &REMOVED_VERSION,
    &SPECIAL_FILE,
    &UNREADABLE,
    &UNSAFE_LINK,
    &UNUSED_ALLOW,
];
