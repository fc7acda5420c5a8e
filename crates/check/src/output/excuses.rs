//! Words for what a change does to the check that judges it.

use manifest_core::words::quote;
use manifest_core::{Excuse, Means};

pub(super) const EDITED_SETTINGS: &str =
    "The change edits the settings (`.manifest.toml`), and was judged by the edited ones";

/// What follows "the change".
pub(super) fn predicate(excuse: &Excuse) -> String {
    let subject = quote(&excuse.subject);
    match excuse.means {
        Means::Comment => format!("adds a comment that allows {subject}"),
        Means::Allow => format!("has the settings allow {subject}"),
        Means::Lower => format!("lowers the level of {subject} in the settings"),
        Means::Exclude => format!("has the settings exclude {subject}"),
        _ => format!("asks less with the setting {subject}"),
    }
}
