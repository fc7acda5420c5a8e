//! Manifests inside a registry: their signatures, their places, and their templates.

mod package;
mod release;
mod selection;
pub(crate) mod signature;

use manifest_core::files::{Files, name_of};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Rule, declare_rules};

use self::package::Checker;
pub(crate) use self::release::{RegistryPackage, RegistryRelease, peek, peek_template};
pub(crate) use self::selection::ChosenPackages;
use self::selection::ChosenRegistry;
use self::signature::Verifier;
use crate::Dialect;
use crate::layout::{self, INDEX};

declare_rules! {
    STRAY_SIDECAR = Rule::warning("crosspack/stray-sidecar", "A signature has no manifest beside it.")
        .why("The manifest was probably renamed or removed without it.");
    BOTH_LAYOUTS = Rule::warning("crosspack/both-layouts", "A registry has both layouts.")
        .why("Clients from 0.10 ignore `index/`, and earlier ones read nothing else, so users see \
              different packages.");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, package::RULES, signature::RULES].concat()
}

pub(crate) fn check(
    files: &dyn Files,
    chosen: &ChosenRegistry<'_>,
    allow_unsigned: bool,
    report: &mut Report,
) -> Vec<RegistryPackage> {
    for sidecar in &chosen.stray_sidecars {
        let message = format!("{} signs no manifest", quote(name_of(sidecar)));
        (report.add(&STRAY_SIDECAR, Location::file(sidecar), message))
            .hint("delete it, or put its manifest back");
    }
    let has = |dialect| !layout::package_folders(files, chosen.root, dialect).is_empty();
    if chosen.is_whole && has(Dialect::Split) && has(Dialect::Index) {
        let message = "this registry has `index/` as well as `releases/`, and no client reads both";
        (report.add(&BOTH_LAYOUTS, Location::file(chosen.root.join(INDEX)), message))
            .hint("move what is left in `index/` to `packages/` and `releases/`");
    }
    let verifier = Verifier::new(files, chosen.root, allow_unsigned, report);
    let checker = Checker { files, verifier, is_whole: chosen.is_whole };
    let packages = Vec::from_iter(chosen.packages.values());
    let checked = report.in_parallel(
        &packages,
        |package| package.path,
        |package, report| checker.check(package, report),
    );
    checked.into_iter().flatten().collect()
}
