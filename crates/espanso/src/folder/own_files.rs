//! The rules for a match file that the user wrote, beside those for any match file.

use manifest_core::words::quote;
use manifest_core::{Report, Spanned};

use super::listing::UserFolder;
use crate::assets;
use crate::config::options::OPTIONS;
use crate::load::Library;
use crate::pool::LoadedFile;
use crate::read::keys::UNKNOWN_KEY;

pub(super) fn check(listing: &UserFolder<'_>, library: &Library, report: &mut Report) {
    for member in library.members.iter().filter(|member| member.package.is_none()) {
        // A file such as `~/dotfiles/work.yml` lies outside the folder, and may still be fixed.
        if member.source().is_some() {
            report.add_outlier(&member.path);
        }
        if let Some(file) = member.loaded() {
            check_options(file, report);
            assets::check_placeholders(file, report);
            // `$CONFIG` is some other folder, which this one is linked into.
            if !listing.is_bare() {
                assets::check_personal(listing.files, listing.root, file, report);
            }
        }
    }
}

/// Reports the options of a config at the top of a match file.
pub(super) fn check_options(file: &LoadedFile, report: &mut Report) {
    let is_option =
        |key: &&Spanned<String>| OPTIONS.has(key) && !["label", "$schema"].contains(&key.as_str());
    for key in file.content.other_keys.iter().filter(is_option) {
        report
            .add(
                &UNKNOWN_KEY,
                file.source.at(key.span),
                format!("Espanso ignores the option {} in a match file", quote(&**key)),
            )
            .hint(
                "move it to a file in `config`, which can load this one through `extra_includes`",
            );
    }
}
