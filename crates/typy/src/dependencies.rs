//! A package's `dependencies`, against the other packages of a run.

use std::collections::HashMap;

use manifest_core::words::{list, quote};
use manifest_core::{Report, Source, Spanned, declare_rules, order};

use crate::file_names::MANIFEST_FILE;
use crate::pep440::Specifiers;
use crate::{Dependency, Manifest, TypyVersion};

declare_rules! {
    IGNORED = Rule::note("typy/dependencies-not-installed", "typy neither installs nor checks `dependencies`.")
        .why("A package installs without them, and without a word. Its users must be told.")
        .example(MANIFEST_FILE, r#"{"dependencies": ["house-style@>=1"]}"#, r#"{"dependencies": []}"#);
    UNMET = Rule::warning("typy/unmet-dependency", "A dependency is among the checked packages, but in no version that will do.")
        .why("The two cannot be installed together as the manifest asks. typy has no registry, so \
              only the packages of one run are compared.")
        .conditional();
    CYCLE = Rule::warning("typy/dependency-cycle", "Packages depend on each other in a circle.")
        .why("Each must be installed before the other. Only the packages of one run are compared.")
        .conditional();
}

/// The most names that a message gives of one cycle.
const SHOWN: usize = 12;

pub(crate) fn check(packages: &[(Source, Manifest)], report: &mut Report) {
    let mut by_name: HashMap<&str, Vec<(usize, TypyVersion)>> = HashMap::new();
    for (index, (_, manifest)) in packages.iter().enumerate() {
        if let Some((name, version)) = manifest.name.as_ref().zip(manifest.version.as_ref())
            && let Ok(version) = version.parse()
        {
            by_name.entry(name).or_default().push((index, version));
        }
    }
    // typy takes the highest version that is installed.
    by_name
        .values_mut()
        .for_each(|versions| versions.sort_by(|a, b| b.1.number().cmp(a.1.number())));

    let (mut edges, mut places) = (vec![Vec::new(); packages.len()], HashMap::new());
    for (index, (file, manifest)) in packages.iter().enumerate() {
        note_ignored(file, manifest, report);
        for dependency in &manifest.dependencies {
            let is_itself = manifest.name.as_deref() == Some(&dependency.name);
            let Some(versions) = by_name.get(&*dependency.name) else { continue };
            // Such a fault has a finding of its own.
            let Ok(wanted) = Specifiers::parse(&dependency.specifier) else { continue };
            if is_itself || !wanted.can_be_met_from([0, 0, 0]) {
                continue;
            }
            match versions.iter().find(|(_, version)| wanted.admits(version)) {
                Some((target, _)) => {
                    edges[index].push(*target);
                    places.insert((index, *target), file.at(dependency.span));
                }
                None => report_unmet(dependency, file, versions, report),
            }
        }
    }
    order::dependents_first(&edges, 0..packages.len(), |cycle| {
        let [first, .., last] = *cycle else { return };
        let names = cycle.iter().take(SHOWN).chain([&first]);
        let names = names.filter_map(|it| packages[*it].1.name.as_deref().map(quote));
        let message =
            format!("this dependency closes a cycle: {}", Vec::from_iter(names).join(" → "));
        let hint = "move what they share into a package that depends on neither";
        report.add(&CYCLE, places[&(last, first)].clone(), message).hint(hint);
    });
}

fn note_ignored(file: &Source, manifest: &Manifest, report: &mut Report) {
    let Some(first) = manifest.dependencies.first() else { return };
    let names = list(manifest.dependencies.iter().map(|it| &it.name), "and");
    report
        .add(
            &IGNORED,
            file.at(first.span),
            format!("typy does not install {names} with this package"),
        )
        .hint("say in `README.md` what users must install first");
}

/// `versions` are those of the run, the highest first.
fn report_unmet(
    dependency: &Spanned<Dependency>,
    file: &Source,
    versions: &[(usize, TypyVersion)],
    report: &mut Report,
) {
    let Some((_, highest)) = versions.first() else { return };
    let (name, wanted) = (quote(&dependency.name), quote(&dependency.specifier));
    let message = format!("{name} is at {highest} here, which does not meet {wanted}");
    let cure = quote(format!("{}@>={highest}", dependency.name));
    report
        .add(&UNMET, file.at(dependency.span), message)
        .hint(format!("if that version will do, write {cure}"));
}
