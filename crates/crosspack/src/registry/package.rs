//! One package of a registry: its template, and the versions that were chosen.

use std::path::Path;

use manifest_core::files::{Files, TEXT_LIMIT, name_of};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Source, declare_rules};
use rustc_hash::FxHashSet;

use super::release::{RegistryPackage, RegistryRelease, newest_among, peek};
use super::selection::ChosenPackage;
use super::signature::Verifier;
use crate::clients::OldestClient;
use crate::install::Misfit;
use crate::layout::{self, FORMAT, Home, PACKAGES, RELEASES, Role};
use crate::{Dialect, Manifest, consistency, install, merge, read};

declare_rules! {
    PATH_MISMATCH = Rule::error("crosspack/path-mismatch", "The name or version is not the one in the path.")
        .why("The client finds a package by its folder, and the registry wants each file named \
              for its exact version.")
        .example("index/demo/1.2.0.toml", r#"version = "1.2.1""#, r#"version = "1.2.0""#);
    MISSING_HALF = Rule::error("crosspack/missing-half", "A package has a template or releases, but not both.")
        .why("In the split layout the client needs `packages/<name>.toml` and `releases/<name>/`. It takes a \
              hidden folder in `releases/` for a package too, and then fails to update the registry.");
    EMPTY_PACKAGE = Rule::warning("crosspack/empty-package", "A package's folder has no manifest.")
        .why("There is no version to install. Only files that end in `.toml` count. It is only a note \
              for a registry that has no package yet.");
    LINKED_FILE = Rule::warning("crosspack/linked-file", "A manifest or `registry.pub` is a symbolic link.")
        .why("The client passes over a linked version. It fails to update a registry in a folder whose \
              key is a link.");
}

pub(super) struct Checker<'c> {
    pub(super) files: &'c dyn Files,
    pub(super) verifier: Verifier,
    pub(super) is_whole: bool,
    /// The oldest client that is served, if it lacks what newer ones have.
    pub(super) limited_client: Option<OldestClient<'c>>,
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
        let all_paths = versions.iter().copied().chain(layout::manifests(&entries));
        RegistryPackage {
            newest_path: newest_among(all_paths, home.dialect),
            dialect: home.dialect,
            name: home.name.to_owned(),
            template,
            releases,
            is_checked: true,
        }
    }

    fn check_halves(&self, chosen: &ChosenPackage<'_>, has_template: bool, report: &mut Report) {
        let (home, name) = (chosen.home, || quote(chosen.home.name));
        if home.dialect == Dialect::Split && !has_template && home.name.starts_with('.') {
            let message = format!(
                "the client takes the hidden folder {} for a package without a template, and fails to update the registry",
                name()
            );
            (report.add(&MISSING_HALF, Location::file(home.folder()), message))
                .hint("delete the folder, or have git ignore it");
        } else if home.dialect == Dialect::Split && !has_template {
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
            let mut misfits = install::misfits(&mut manifest, report);
            if let Some(client) = self.limited_client {
                client.check(&manifest, report);
                misfits.iter_mut().for_each(|misfit| misfit.hold_to(client));
            }
            Some((manifest, misfits))
        };
        let (mut releases, mut all_misfits) = (Vec::with_capacity(paths.len()), Vec::new());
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
        check_unlinked(self.files, path, report);
        self.verifier.check(self.files, path, &bytes, report);
        let mut manifest = read::manifest(&Source::decode(path, bytes), Some(role), report)?;
        check_place(&mut manifest, home, role, report);
        Some(manifest)
    }
}

pub(super) fn check_unlinked(files: &dyn Files, path: &Path, report: &mut Report) {
    if files.is_link(path) {
        let message = format!(
            "{} is a symbolic link, which the client does not follow",
            quote(name_of(path))
        );
        (report.add(&LINKED_FILE, Location::file(path), message))
            .hint("put the file itself in its place");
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
