//! A registry as a whole: its layout, and whether it has anything in it.

use std::path::Path;

use manifest_core::files::Files;
use manifest_core::{Location, Report, Severity, declare_rules};

use super::package::EMPTY_PACKAGE;
use crate::Dialect;
use crate::clients::{NEEDS_NEWER_CLIENT, OldestClient};
use crate::layout::{self, INDEX, RELEASES};

declare_rules! {
    BOTH_LAYOUTS = Rule::warning("crosspack/both-layouts", "A registry has both layouts.")
        .why("Clients from 0.10 ignore `index/`, and earlier ones read nothing else, so users see \
              different packages.");
    OLD_LAYOUT = Rule::note("crosspack/old-layout", "A registry has only `index/`.")
        .why("That is the specification's layout, but clients from 0.10 read only the split one. It is \
              an error if `oldest-client` in the settings is one of those.");
}

pub(super) fn check(
    files: &dyn Files,
    root: &Path,
    oldest: Option<OldestClient<'_>>,
    is_anything_chosen: bool,
    report: &mut Report,
) {
    const SPLIT: &str =
        "move each package to `packages/<name>.toml` and `releases/<name>/<version>.toml`";
    let has = |dialect| !layout::package_folders(files, root, dialect).is_empty();
    let served = oldest.map(OldestClient::dialect);
    match (has(Dialect::Index), has(Dialect::Split)) {
        (true, true) => {
            let message =
                "this registry has `index/` as well as `releases/`, and no client reads both";
            (report.add(&BOTH_LAYOUTS, Location::file(root.join(INDEX)), message))
                .hint("move what is left in `index/` to `packages/` and `releases/`");
        }
        (true, false) => {
            let message = "this registry has only `index/`, which clients from 0.10 do not read";
            let found = report.add(&OLD_LAYOUT, Location::file(root.join(INDEX)), message);
            found.hint(format!("to serve them, {SPLIT}"));
            if served == Some(Dialect::Split) {
                found.severity(Severity::Error);
            }
        }
        (false, true) => {
            if let Some(oldest) = oldest.filter(|it| it.dialect() == Dialect::Index) {
                let message = format!("this registry has no `index/`; {}", oldest.fails());
                (report.add(&NEEDS_NEWER_CLIENT, Location::file(root.join(RELEASES)), message))
                    .hint("raise `oldest-client` in the settings to `0.10.0` or later");
            }
        }
        (false, false) if is_anything_chosen => {}
        (false, false) => {
            (report.add(&EMPTY_PACKAGE, Location::file(root.join(layout::KEY_FILE)), "this registry has no package yet"))
                .severity(Severity::Note)
                .hint("add one with `manifest init crosspack releases/NAME --url URL`, which makes `packages/` and `releases/`");
        }
    }
}
