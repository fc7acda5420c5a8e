//! A user's folder as a home of match files: which are installed, and what an import may name.

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of, normalize, parent_of};
use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, Source, Spanned};

use super::detect::loaded_name;
use super::listing::UserFolder;
use super::unread;
use crate::file_names::{INSTALL_RECORD, PACKAGES, is_yaml};
use crate::load::{BROKEN_IMPORT, Home, Member, ReadText};

impl Home for UserFolder<'_> {
    const READ: ReadText = unread::read;

    fn root(&self) -> &Path {
        self.root
    }

    fn identity(&mut self, path: &Path) -> PathBuf {
        self.real_path(path).unwrap_or_else(|| path.to_owned())
    }

    fn member(&self, path: &Path) -> Member {
        Member::new(path, self.audience, installed_package(self.files, &self.matches, path))
    }

    fn resolve(
        &mut self,
        source: &Source,
        import: &Spanned<String>,
        report: &mut Report,
    ) -> Option<PathBuf> {
        let (place, subject) = (source.at(import.span), format!("the import {}", quote(&**import)));
        let slashed = import.replace('\\', "/");
        let beside = |file: &Path| normalize(&parent_of(file).join(&slashed));
        let target = beside(source.path());
        let mut found = self.find(&target);
        // If `base.yml` is a link into `~/dotfiles`, its import `_work.yml` may lie there too.
        if found.is_none()
            && let Some(real) = self.real_path(source.path())
        {
            found = self.find(&beside(&real));
        }
        if let Some(entry) = &found {
            if !self.is_in_reach(&entry.path) {
                unread::report_outside(place, &subject, report);
                return None;
            }
            if !entry.is_folder() && is_yaml(loaded_name(entry.name()).0) {
                return Some(entry.path.clone());
            }
        }

        let has_placeholder =
            slashed.starts_with('~') || ["*", "$", "%", "{{"].iter().any(|it| slashed.contains(it));
        let (severity, fault, hint) = if has_placeholder {
            let hint = "write the path out, with no `~`, `*` or variable";
            (Severity::Error, "is taken literally, and no such file exists", hint.to_owned())
        } else if found.is_some() || !is_yaml(&slashed) {
            let hint = "name a file that ends in `.yml` or `.yaml`";
            (Severity::Error, "is no YAML file", hint.to_owned())
        } else if slashed.starts_with('/') || slashed.get(1..3) == Some(":/") {
            let hint = "if it is meant for this one, correct the path";
            (Severity::Note, "does not exist on this machine", hint.to_owned())
        } else {
            (Severity::Warning, "does not exist", hint_for_missing(self, &target))
        };
        let message = format!("{subject} {fault}, so Espanso shows an error at each start");
        report.add(&BROKEN_IMPORT, place, message).severity(severity).hint(hint);
        None
    }
}

fn hint_for_missing(listing: &mut UserFolder<'_>, target: &Path) -> String {
    let neighbours = listing.entries(parent_of(target));
    match nearest(name_of(target), neighbours.iter().take(200).map(|it| it.name())) {
        Some(meant) => format!("did you mean {}?", quote(meant)),
        None => "write the path from this file's folder, or remove the import".to_owned(),
    }
}

/// The folder of the installed package that holds `path`, such as `match/packages/emoji`.
pub(super) fn installed_package<'p>(
    files: &dyn Files,
    matches: &Path,
    path: &'p Path,
) -> Option<&'p Path> {
    let mut folders = path
        .ancestors()
        .skip(1)
        .take_while(|folder| folder.starts_with(matches) && *folder != matches);
    folders.find(|folder| {
        parent_of(folder) == matches.join(PACKAGES) || files.has_file(&folder.join(INSTALL_RECORD))
    })
}
