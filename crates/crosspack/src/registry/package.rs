//! One package of a registry: its template, and the versions that were chosen.

use std::path::Path;

use manifest_core::files::{Files, TEXT_LIMIT};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Source, declare_rules};
use rustc_hash::FxHashSet;

use super::release::{RegistryPackage, RegistryRelease, peek};
use super::selection::ChosenPackage;
use super::signature::Verifier;
use crate::install::Misfit;
use crate::layout::{self, FORMAT, Home, PACKAGES, RELEASES, Role};
use crate::{Dialect, Manifest, consistency, install, merge, read};

declare_rules! {
    PATH_MISMATCH = Rule::error("crosspack/path-mismatch", "The name or version is not the one in the path.")
        .why("The client finds a package by its folder, and the registry wants each file named \
              for its exact version.")
        .example("index/demo/1.2.0.toml", r#"version = "1.2.1""#, r#"version = "1.2.0""#);
    MISSING_HALF = Rule::error("crosspack/missing-half", "A package has a template or releases, but not both.")
        .why("In the split layout the client needs `packages/<name>.toml` and `releases/<name>/`.");
    EMPTY_PACKAGE = Rule::warning("crosspack/empty-package", "A package's folder has no manifest.")
        .why("There is no version to install. Only files that end in `.toml` count.");
}

pub(super) struct Checker<'c> {
    pub(super) files: &'c dyn Files,
    pub(super) verifier: Verifier,
    pub(super) is_whole: bool,
}

impl Checker<'_> {
    pub(super) fn check(&self, chosen: &ChosenPackage<'_>, report: &mut Report) -> RegistryPackage {
        let home = chosen.home;
        let is_template_alone = chosen.versions.is_empty() && !chosen.has_empty_folder;
        if is_template_alone {
            report.add_package(FORMAT, chosen.path);
        }
        chosen.versions.iter().for_each(|path| report.add_package(FORMAT, path));
        let entries = (!self.is_whole).then(|| self.files.list(&home.folder()));
        let entries = entries.and_then(Result::ok).unwrap_or_default();
        let mut versions = chosen.versions.clone();
        // A template means nothing but through its releases.
        if is_template_alone {
            versions.extend(layout::manifests(&entries));
        }
        let paths: FxHashSet<_> = versions.iter().copied().collect();

        let mut own = Report::default();
        let has_template = home.dialect == Dialect::Split && self.files.has_file(&home.template());
        let mut template = has_template
            .then(|| self.read(&home.template(), home, Role::Template, &mut own))
            .flatten();
        self.check_halves(chosen, has_template, report);

        let (releases, misfits) = self.check_versions(home, &versions, template.as_ref(), report);
        // The versions that this run does not check are read too, so that naming one changes nothing.
        let others = layout::manifests(&entries).filter(|path| !paths.contains(path));
        let others =
            others.filter_map(|it| peek(self.files, it, home.version_role(), template.as_ref()));
        let others: Vec<_> = others.collect();
        let manifests: Vec<_> =
            releases.iter().flat_map(|it| &it.manifest).chain(&others).collect();
        match &mut template {
            Some(template) if !manifests.is_empty() => {
                merge::excuse_unused(template, &manifests, own, report);
                install::report_once(misfits, &template.file, manifests.len(), report);
            }
            template => {
                if let Some(template) = template {
                    install::check(template, &mut own);
                }
                report.merge(own);
                for misfit in misfits {
                    misfit.report(report);
                }
            }
        }
        let mut compared = Report::default();
        consistency::check_versions(manifests, &mut compared);
        report.adopt(compared, |found| others.is_empty() || paths.contains(found.location.path()));
        RegistryPackage {
            dialect: home.dialect,
            name: home.name.to_owned(),
            template,
            releases,
            is_checked: true,
        }
    }

    fn check_halves(&self, chosen: &ChosenPackage<'_>, has_template: bool, report: &mut Report) {
        let (home, name) = (chosen.home, || quote(chosen.home.name));
        if home.dialect == Dialect::Split && !has_template {
            let message = format!("{} has a folder of releases but no template", name());
            (report.add(&MISSING_HALF, Location::file(home.folder()), message))
                .hint(format!("add {}", quote(format!("{PACKAGES}/{}.toml", home.name))));
        } else if chosen.has_empty_folder {
            let message = format!("the folder of {} has no manifest", name());
            (report.add(&EMPTY_PACKAGE, Location::file(home.folder()), message))
                .hint("add `<version>.toml`, or remove the package");
        } else if chosen.versions.is_empty() && !self.files.has_folder(&home.folder()) {
            let message = format!("{} has a template but no releases", name());
            (report.add(&MISSING_HALF, Location::file(home.template()), message))
                .hint(format!("add {}", quote(format!("{RELEASES}/{}/<version>.toml", home.name))));
        }
    }

    fn check_versions(
        &self,
        home: Home<'_>,
        paths: &[&Path],
        template: Option<&Manifest>,
        report: &mut Report,
    ) -> (Vec<RegistryRelease>, Vec<Misfit>) {
        let check = |path: &&Path, report: &mut Report| {
            let mut manifest = self.read(path, home, home.version_role(), report)?;
            if home.dialect == Dialect::Split {
                merge::merge(&mut manifest, template, report);
            }
            let misfits = install::misfits(&mut manifest, report);
            Some((manifest, misfits))
        };
        let (mut releases, mut all_misfits) = (Vec::new(), Vec::new());
        for (path, checked) in paths.iter().zip(report.in_parallel(paths, |path| path, check)) {
            let (manifest, misfits) = checked.flatten().unzip();
            releases.push(RegistryRelease::new(path, home.dialect, manifest, true));
            all_misfits.extend(misfits.unwrap_or_default());
        }
        (releases, all_misfits)
    }

    fn read(
        &self,
        path: &Path,
        home: Home<'_>,
        role: Role,
        report: &mut Report,
    ) -> Option<Manifest> {
        let bytes = self.files.read(path, TEXT_LIMIT);
        let bytes = bytes.map_err(|why| report.unreadable(Location::file(path), &why)).ok()?;
        self.verifier.check(self.files, path, &bytes, report);
        let mut manifest = read::manifest(&Source::decode(path, bytes), Some(role), report)?;
        check_place(&mut manifest, home, role, report);
        Some(manifest)
    }
}

fn check_place(manifest: &mut Manifest, home: Home<'_>, role: Role, report: &mut Report) {
    if let Some(name) = manifest.name.as_ref().filter(|name| name.value != home.name) {
        let holder = if role == Role::Template { "file" } else { "folder" };
        let message =
            format!("`name` is {}, but the {holder} is for {}", quote(name), quote(home.name));
        (name.report(&PATH_MISMATCH, message, report))
            .hint(format!("write {}, or rename the {holder}", quote(home.name)));
    }
    let stem = layout::stem_of(manifest.file.path()).unwrap_or_default();
    if let Some(version) = manifest.version.take_if(|version| version.as_str() != stem) {
        let message =
            format!("`version` is `{}`, but the file is for {}", version.value, quote(stem));
        (version.report(&PATH_MISMATCH, message, report))
            .hint(format!("correct the version, or rename the file to `{}.toml`", version.value));
    }
}
