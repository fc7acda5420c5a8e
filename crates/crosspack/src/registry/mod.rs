//! Manifests inside a registry: their signatures, their places, and their templates.

mod key_tables;
mod package;
mod release;
pub(crate) mod rivals;
mod root;
mod selection;
pub(crate) mod signature;
pub(crate) mod stray;

use manifest_core::files::Files;
use manifest_core::{Report, Rule};

use self::package::Checker;
pub(crate) use self::release::{RegistryPackage, RegistryRelease, newest_in, peek, peek_template};
use self::rivals::RivalSearch;
pub(crate) use self::selection::ChosenPackages;
use self::selection::ChosenRegistry;
use self::signature::Verifier;
use crate::clients::OldestClient;
use crate::layout::KEY_FILE;

/// What a registry's maintainer, or the run, has chosen.
#[derive(Clone, Copy)]
pub(crate) struct Policy<'p> {
    pub(crate) allow_unsigned: bool,
    pub(crate) oldest_client: Option<OldestClient<'p>>,
    /// Whether the targets hold every package that shares a new command with one of them.
    pub(crate) targets_hold_rivals: bool,
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [package::RULES, rivals::RULES, root::RULES, signature::RULES, stray::RULES].concat()
}

pub(crate) fn check(
    files: &dyn Files,
    chosen: &ChosenRegistry<'_>,
    policy: Policy<'_>,
    report: &mut Report,
) -> Vec<RegistryPackage> {
    for path in &chosen.strays {
        stray::check(files, chosen.root, path, report);
    }
    if chosen.is_whole {
        root::check(files, chosen.root, policy.oldest_client, !chosen.packages.is_empty(), report);
    }
    package::check_unlinked(files, &chosen.root.join(KEY_FILE), report);
    let count = chosen.packages.values().map(|package| package.versions.len()).sum();
    let checker = Checker {
        files,
        verifier: Verifier::new(files, chosen.root, policy.allow_unsigned, report).expecting(count),
        is_whole: chosen.is_whole,
        limited_client: policy.oldest_client.and_then(OldestClient::if_limited),
    };
    let packages = Vec::from_iter(chosen.packages.values());
    let checked = report.in_parallel(
        &packages,
        |package| package.path,
        |package, report| checker.check(package, report),
    );
    let checked: Vec<_> = checked.into_iter().flatten().collect();
    let search = match chosen.is_whole || policy.targets_hold_rivals {
        true => RivalSearch::AmongChecked,
        false => RivalSearch::WholeRegistry,
    };
    rivals::check(files, chosen.root, &checked, search, report);
    checked
}
