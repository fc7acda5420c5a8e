//! Files that Espanso would load, but that cannot be read here.

use std::path::Path;

use manifest_core::files::{Files, ReadError, TEXT_LIMIT, name_of};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Skipped, Source, declare_rules};

use super::detect::loaded_name;

declare_rules! {
    UNREAD_FILE = Rule::note("espanso/unread-file", "A file of a user's Espanso folder was not read.")
        .why("It is a template, is encrypted, or lies outside the checked tree, so nothing is said about the names that it \
              may define. For a link that leads nowhere, which Espanso skips, this is a warning.");
}

const OUTSIDE: Skipped =
    Skipped::new("outside file", "pass `--follow-links`, if you trust these files");
const ENCRYPTED: &[u8] = b"\0GITCRYPT";

/// Reads a file of the user's, or says why not.
pub(super) fn read(files: &dyn Files, path: &Path, report: &mut Report) -> Option<Source> {
    let bytes = match files.read(path, TEXT_LIMIT) {
        Ok(bytes) => bytes,
        Err(why) => {
            report_refusal(path, &why, report);
            return None;
        }
    };
    if loaded_name(name_of(path)).1 || bytes.starts_with(ENCRYPTED) {
        let message = format!(
            "{} was not checked, because it is encrypted or only the source of a file",
            quote(name_of(path))
        );
        report
            .add(&UNREAD_FILE, Location::file(path), message)
            .hint("run `manifest espanso doctor` where Espanso uses it");
        return None;
    }
    Some(Source::decode(path, bytes))
}

pub(super) fn report_refusal(path: &Path, why: &ReadError, report: &mut Report) {
    let (place, name) = (Location::file(path), quote(name_of(path)));
    match why {
        ReadError::LeavesTree => {
            // The walk must not warn of the same link again.
            report.follow_links_to(path);
            report_outside(place, &format!("the link {name}"), report);
        }
        ReadError::BrokenLink => {
            let found = report.add(
                &UNREAD_FILE,
                place,
                format!("the link {name} leads nowhere, so Espanso skips it"),
            );
            found.severity(Severity::Warning).hint("make the link anew, or remove it");
        }
        _ => _ = report.unreadable(place, why),
    }
}

/// Reports that `subject`, such as "the import `x`", was not followed.
pub(super) fn report_outside(place: Location, subject: &str, report: &mut Report) {
    report.skip(OUTSIDE, 1);
    report
        .add(
            &UNREAD_FILE,
            place,
            format!("{subject} leads out of the checked folders, and was not followed"),
        )
        .hint("pass `--follow-links` to check what is there");
}
