use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use manifest_core::editing::Draft;
use manifest_core::files::{Files, Memory};
use manifest_core::keys::Document;
use manifest_core::release::{Conduct, Difference, GivenUrl, Release, Releases, State};
use manifest_core::{
    Description, Format, Installed, LoneKind, NewFile, Place, Refusal, Report, Rule, Target,
};
use manifest_download::Downloads;
use url::Url;

use crate::clients::{self, OldestClient};
use crate::layout::{FORMAT, Home, Role};
use crate::registry::{self, ChosenPackages, Policy, signature, stray};
use crate::{
    Version, consistency, deep, install, keys, load, locate, merge, read, releases, resolve,
    scaffold, stage, target,
};

static LONE_KINDS: &[LoneKind] = &[
    LoneKind::new(&keys::OF_MANIFEST, "Crosspack manifest", "crosspack.toml").or_version(),
    LoneKind::new(&keys::OF_RELEASE, "Crosspack release of a template", "release.toml")
        .marked(keys::OF_RELEASE.kind, &["sha256"])
        .omitting(&["license", "homepage", "archive", "binaries", "gui_apps"]),
];

/// The Crosspack format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Crosspack {
    /// A folder that is a registry's root even if it has no `registry.pub`.
    pub registry_root: Option<PathBuf>,
    /// Whether a manifest in a registry may have no sidecar. One that is there must still verify.
    pub allow_unsigned: bool,
    /// Where to get the artifacts. Without this they are only counted.
    pub downloads: Option<Downloads>,
    /// The one target triple whose downloads are verified, in place of all, and which is staged.
    pub target: Option<String>,
    /// The oldest client that the registry serves. What that one fails on is then an error.
    pub oldest_client: Option<Version>,
    /// Whether the targets are all that a change reaches, so that no other package is searched for
    /// a shared command.
    #[doc(hidden)]
    pub is_narrowed_to_change: bool,
}

impl Crosspack {
    fn policy(&self) -> Policy<'_> {
        Policy {
            allow_unsigned: self.allow_unsigned,
            oldest_client: self.oldest_client.as_ref().map(OldestClient),
            targets_hold_rivals: self.is_narrowed_to_change,
        }
    }
}

impl Format for Crosspack {
    fn name(&self) -> &'static str {
        FORMAT
    }

    fn recognises(&self) -> &'static str {
        "a TOML file with `[[artifacts]]`, or a registry with `registry.pub`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let modules = [read::rules(), install::rules(), registry::rules(), deep::rules()];
        [
            &modules.concat(),
            clients::RULES,
            merge::RULES,
            consistency::RULES,
            resolve::RULES,
            releases::RULES,
        ]
        .concat()
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        locate::identify(place, self.registry_root.as_deref())
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        locate::stands_for(place, self.registry_root.as_deref())
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let selection = ChosenPackages::new(files, targets);
        let loose = report.in_parallel(
            &selection.loose,
            |path| path,
            |path, report| {
                report.add_package(FORMAT, path);
                signature::protect_if_signed(files, path, report);
                let manifest = load::loose(&report.read_text(files, path)?, report)?;
                if let Some(root) = locate::root_above(files, path) {
                    stray::check_misplaced(files, &root, &manifest, report);
                }
                Some(manifest)
            },
        );
        let registries = selection.registries.values();
        let registries: Vec<_> = registries
            .map(|chosen| registry::check(files, chosen, self.policy(), report))
            .collect();

        let releases = registries.iter().flatten().flat_map(|package| &package.releases);
        let manifests = releases.flat_map(|release| &release.manifest);
        let manifests = manifests.chain(loose.iter().flatten().flatten());
        deep::check(self.downloads.as_ref(), self.target.as_deref(), manifests, report);
        for (root, packages) in selection.registries.keys().zip(registries) {
            resolve::check(files, root, packages, self.policy().oldest_client, report);
        }
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let manifest = load::whole(files, &locate::manifest_at(files, package))?;
        Some(Description::new(&manifest).with("dialect", &manifest.dialect))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::placeholder(name)
    }

    fn scaffold_from(
        &self,
        name: &str,
        _: Option<&str>,
        url: &Url,
    ) -> Result<Vec<NewFile>, Refusal> {
        Ok(scaffold::scaffold_from(name, url, Downloads::required(self.downloads.as_ref())?)?)
    }

    fn stage(
        &self,
        files: &dyn Files,
        package: &Target,
        into: &Path,
    ) -> Result<Installed, Refusal> {
        let downloads = Downloads::required(self.downloads.as_ref())?;
        let triple = self.target.clone().or_else(target::host_target).ok_or_else(|| {
            Refusal::new("Crosspack does not run on this system").hint("pass `--target`")
        })?;
        stage::install(files, package, &triple, downloads, into)
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(self)
    }

    fn documents(&self) -> &'static [&'static Document] {
        keys::DOCUMENTS
    }

    fn lone_kinds(&self) -> &'static [LoneKind] {
        LONE_KINDS
    }

    fn check_alone(&self, files: &dyn Files, path: &Path, kind: &str, report: &mut Report) {
        if kind != keys::OF_RELEASE.kind {
            return self.check_targets(files, &[Target::package(FORMAT, path)], report);
        }
        report.add_package(FORMAT, path);
        // How it is installed depends on its template.
        if let Some(file) = report.read_text(files, path) {
            let manifest = read::manifest(&file, Some(Role::Release), report);
            deep::check(None, None, manifest.iter(), report);
        }
    }

    fn document_of(&self, draft: &Draft<'_>) -> Option<&'static Document> {
        let home = if draft.target.registry.is_some() { Home::of_file(draft.path()) } else { None };
        match home {
            Some((_, Role::Template)) => Some(&keys::OF_TEMPLATE),
            Some((_, Role::Release)) => Some(&keys::OF_RELEASE),
            _ => (draft.path() == draft.target.path).then_some(&keys::OF_MANIFEST),
        }
    }

    manifest_core::path_methods!();
}

impl Releases for Crosspack {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        releases::read(files, target)
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        self.renumber_with(files, target, version, &[])
    }

    fn renumber_with(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
        urls: &[GivenUrl],
    ) -> Result<Memory, Refusal> {
        releases::renumber(files, target, version, urls, self.downloads.as_ref())
    }

    fn start(
        &self,
        files: &dyn Files,
        folder: &Path,
        urls: &[GivenUrl],
    ) -> Result<Option<Memory>, Refusal> {
        let preferred = self.policy().oldest_client.map(OldestClient::dialect);
        scaffold::start(files, folder, preferred, urls, self.downloads.as_ref()).map(Some)
    }

    fn conduct(&self, version: &State<'_>) -> Conduct {
        load::whole(version.files, version.target)
            .map(|it| releases::conduct(&it))
            .unwrap_or_default()
    }

    fn order(&self, a: &str, b: &str) -> Ordering {
        releases::order(a, b)
    }

    fn shelves(&self, files: &dyn Files, target: &Target) -> Vec<PathBuf> {
        releases::shelves(files, target)
    }

    fn reach(&self, difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
        releases::reach(difference, touched)
    }

    fn compare(&self, before: &State<'_>, after: &State<'_>, report: &mut Report) {
        releases::compare_digests(before.release, after.release, report);
        releases::compare_targets(before, after, report);
    }

    fn compare_registry(
        &self,
        difference: &Difference<'_>,
        roots: [&Path; 2],
        report: &mut Report,
    ) {
        releases::compare_keys(difference, roots, report);
    }
}
