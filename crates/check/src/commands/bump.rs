//! The next release of a package.

use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, Overlay, name_of, normalize, relative};
use manifest_core::release::{GivenUrl, Release, Releases, Renumbering};
use manifest_core::values::version::{self, Step};
use manifest_core::words::quote;
use manifest_core::{Files, Format, Refusal, Report, Target, TargetKind, rules};
use rustc_hash::FxHashMap;
use url::Url;

use crate::checker::Checker;
use crate::selection::Selection;
use crate::versions::{self, ShelvedVersion};

/// The most bytes of one file of a package that are copied.
const LARGEST_FILE: u64 = 1 << 30;

/// A release, for the caller to write.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bump {
    /// Its version, with `major`, `minor` or `patch` worked out.
    pub version: String,
    /// Its new files, or the changed ones, under their whole paths.
    pub files: Memory,
    /// The file or folder of the version that it is copied from, and its own. `None` for a package
    /// that stands alone, whose files are changed in place.
    pub copy: Option<[PathBuf; 2]>,
    /// What a check of it finds. It should be written only if that passes.
    pub report: Report,
    /// The downloads that an earlier version has too. Only one part of several may be among them.
    pub kept: Vec<Url>,
}

impl Checker<'_> {
    /// Makes `version` of the one package in `selection`: beside its other versions, or else in place.
    /// It gets the new downloads, for their digests.
    ///
    /// It copies the version that was named. If the whole package was, it copies the highest one below
    /// `version`, or else the highest of all. Where versions are SemVer, `version` may be `major`, `minor`
    /// or `patch`.
    pub fn bump(&self, selection: &Selection, version: &str) -> Result<Bump, Refusal> {
        self.bump_with(selection, version, &[])
    }

    /// Like [`Checker::bump`], with the addresses of downloads that do not follow from the old ones.
    pub fn bump_with(
        &self,
        selection: &Selection,
        version: &str,
        urls: &[GivenUrl],
    ) -> Result<Bump, Refusal> {
        let files = &*self.files_of(selection);
        let named = self.one_of_its_versions(selection, files)?;
        let (format, releases) = self.releases_of(named)?;
        let shelves = releases.shelves(files, named);
        let Some(shelf) = shelves.first() else {
            return self.bump_in_place(selection, named, version, urls, files);
        };

        let all = self.versions_beside(named, &shelves, files)?;
        let chosen = self.only_package(selection).ok();
        let (model, version) = self.model(releases, &all, chosen, &shelves, version)?;
        let version = version.as_str();
        let old = entry_on(&shelves, model);
        let extension = if files.has_folder(old) { None } else { old.extension() };
        let new = shelf.join(version).with_added_extension(extension.unwrap_or_default());
        // Once this has passed, the version is known to be valid, and so a plain name.
        let changes = releases.renumber_with(files, model, version, urls)?;
        if files.kind(&new).is_some() {
            return Err(self.taken(&new));
        }
        let mut copy = self.contents(files, old)?;
        copy.merge(changes);
        let moved = |path: &Path| normalize(&new.join(path.strip_prefix(old).unwrap_or(path)));
        let (mut package, copy) =
            (model.clone(), copy.iter().map(|(path, it)| (moved(path), it)).collect());
        package.path = moved(&model.path);
        let earlier = all.iter().flat_map(|it| &it.release);
        let kept = kept_downloads(releases.read(&Overlay::new(files, &copy), &package), earlier)?;
        let report = self.tried(format, &copy, package.path(), files);
        let version = version.to_owned();
        Ok(Bump { version, files: copy, copy: Some([old.to_owned(), new]), report, kept })
    }

    fn bump_in_place(
        &self,
        selection: &Selection,
        named: &Target,
        version: &str,
        urls: &[GivenUrl],
        files: &dyn Files,
    ) -> Result<Bump, Refusal> {
        let (format, releases) = self.releases_of(named)?;
        let now = releases.read(files, named);
        let version = spelled_out(version, now.as_ref(), named)?;
        if now.as_ref().is_some_and(|now| now.version == version) {
            return Err(self.taken(named.path()));
        }
        let changes = releases.renumber_with(files, named, &version, urls)?;
        let is_outside = |path: &&Path| !selection.is_writable(&self.real_path(path));
        if let Some(path) = changes.iter().map(|(path, _)| path).find(is_outside) {
            return Err(Refusal::new(format!("{} leads out of the package", self.shown(path))));
        }

        let kept = kept_downloads(releases.read(&Overlay::new(files, &changes), named), &now)?;
        let mut report = self.tried(format, &changes, named.path(), files);
        if let Some(now) = now
            && releases.order(&version, &now.version).is_lt()
        {
            let message = format!(
                "{} is lower than the present version, {}",
                quote(&version),
                quote(&now.version)
            );
            let mut own = Report::default();
            own.add(&rules::LOWER_VERSION, now.place, message)
                .hint("name a higher version, unless the present one was never published");
            own.attribute(format.name());
            own.settle(&self.settings.levels, None);
            report.merge(own);
        }
        if releases.has_dependents_nearby() {
            report.merge(self.broken_dependents(format, named.path(), &changes));
        }
        Ok(Bump { version, files: changes, copy: None, report, kept })
    }

    /// The versions of `named`'s package that stand on `shelves`.
    fn versions_beside(
        &self,
        named: &Target,
        shelves: &[PathBuf],
        files: &dyn Files,
    ) -> Result<Vec<ShelvedVersion>, Refusal> {
        let (format, releases) = self.releases_of(named)?;
        let mut all = versions::read(releases, files, versions::on_shelves(format, files, shelves));
        // Outside a registry, one folder may hold the versions of several packages.
        let name = releases.read(files, named).map(|it| it.name);
        all.retain(|it| {
            named.registry.is_some() || it.release.as_ref().map(|it| &it.name) == name.as_ref()
        });
        Ok(all)
    }

    /// The one of `all` to copy, and the number that `wanted` stands for, unless a version has that.
    /// `chosen` is the package that the user's path stands for, if it stands for just one.
    fn model<'v>(
        &self,
        releases: &dyn Releases,
        all: &'v [ShelvedVersion],
        chosen: Option<&Target>,
        shelves: &[PathBuf],
        wanted: &str,
    ) -> Result<(&'v Target, String), Refusal> {
        // One that cannot be read is taken for the version that it is named for.
        let number = |it: &ShelvedVersion| match &it.release {
            Some(release) => release.version.clone(),
            None => name_of(entry_on(shelves, &it.target)).trim_end_matches(".toml").to_owned(),
        };
        let mut own: Vec<_> =
            all.iter().filter(|it| it.target.path.starts_with(&shelves[0])).collect();
        own.sort_by(|a, b| releases.order(&number(a), &number(b)));
        let chosen =
            own.iter().find(|it| chosen.is_some_and(|chosen| chosen.path == it.target.path));
        let Some(present) = chosen.or(own.last()) else {
            let reason = format!("{} has no version to start from", self.shown(&shelves[0]));
            return Err(
                Refusal::new(reason).hint("write the first one by hand, or with `manifest init`")
            );
        };
        let wanted = spelled_out(wanted, present.release.as_ref(), &present.target)?;
        if let Some(same) = all.iter().find(|it| releases.order(&number(it), &wanted).is_eq()) {
            return Err(self.taken(same.target.path()));
        }
        let below = own.iter().rfind(|it| releases.order(&number(it), &wanted).is_lt());
        Ok((&chosen.or(below).unwrap_or(present).target, wanted))
    }

    /// A package of `selection`, if all that it has are versions of one.
    fn one_of_its_versions<'s>(
        &self,
        selection: &'s Selection,
        files: &dyn Files,
    ) -> Result<&'s Target, Refusal> {
        let only = self.only_package(selection);
        let mut packages = selection.targets().iter().filter(|it| it.kind == TargetKind::Package);
        let (Err(_), Some(first)) = (&only, packages.next()) else { return only };
        let (_, releases) = self.releases_of(first)?;
        let identity = |it: &Target| {
            let name = it.registry.is_none().then(|| releases.read(files, it).map(|it| it.name));
            (it.format, releases.shelves(files, it).into_iter().next(), name)
        };
        let own = identity(first);
        if own.1.is_some() && packages.all(|other| identity(other) == own) {
            Ok(first)
        } else {
            only
        }
    }

    fn releases_of(&self, target: &Target) -> Result<(&dyn Format, &dyn Releases), Refusal> {
        let format = self.format_of(target).and_then(|it| Some((it, it.releases()?)));
        format.ok_or_else(|| Refusal::new(format!("{} packages have no versions", target.format)))
    }

    /// The file `version`, or every file in that folder.
    fn contents(&self, files: &dyn Files, version: &Path) -> Result<Memory, Refusal> {
        let unreadable =
            |path: &Path, why| Refusal::new(format!("cannot copy {}: {why}", self.shown(path)));
        let (mut contents, mut open) = (Memory::default(), vec![version.to_owned()]);
        while let Some(path) = open.pop() {
            // A link to a file is copied as that file. One to a folder could loop, and fails to be read.
            if files.has_folder(&path) && !files.is_link(&path) {
                let entries = files.list(&path).map_err(|why| unreadable(&path, why))?;
                open.extend(entries.into_iter().map(|entry| entry.path));
            } else {
                let content =
                    files.read(&path, LARGEST_FILE).map_err(|why| unreadable(&path, why))?;
                contents.insert(path, content);
            }
        }
        Ok(contents)
    }

    fn taken(&self, path: &Path) -> Refusal {
        Refusal::new(format!(
            "{} is that version already, and a release is never overwritten",
            self.shown(path)
        ))
        .hint("name another version")
    }

    fn shown(&self, path: &Path) -> String {
        quote(relative(path, &self.settings.working_directory))
    }
}

/// The version that `wanted` stands for after `now`, which is the release of `package`.
fn spelled_out(wanted: &str, now: Option<&Release>, package: &Target) -> Result<String, Refusal> {
    let Some(step) = Step::named(wanted) else { return Ok(wanted.to_owned()) };
    let now = &now.ok_or_else(|| Renumbering::unreadable(&package.path))?.version;
    match version::parse(now) {
        Ok(now) => Ok(step.after(&now).to_string()),
        Err(_) => {
            let reason = format!(
                "{} is not a semantic version, so it has no next {}",
                quote(now),
                quote(wanted)
            );
            Err(Refusal::new(reason).hint("write the new version out"))
        }
    }
}

/// The addresses that the `new` release has in common with `earlier` ones. It fails if a user of the new
/// release would get nothing but old bytes.
fn kept_downloads<'r>(
    new: Option<Release>,
    earlier: impl IntoIterator<Item = &'r Release>,
) -> Result<Vec<Url>, Refusal> {
    let pins = new.map(|new| new.pins).unwrap_or_default();
    let old =
        earlier.into_iter().flat_map(|it| it.pins.iter().map(move |pin| (pin.digest, (it, pin))));
    let old: FxHashMap<_, _> = old.collect();
    let stale: Vec<_> = pins.iter().filter_map(|pin| Some((pin, old.get(&pin.digest)?))).collect();
    // A download for one platform is all that a user there gets. Those for no platform go together.
    let fatal = stale.iter().find(|(pin, _)| !pin.platform.is_empty() || stale.len() == pins.len());
    if let Some((pin, (release, _))) = fatal {
        let target =
            if pin.platform.is_empty() { String::new() } else { format!("{}=", pin.platform) };
        let reason = format!(
            "{} gives the download of version {}",
            quote(&pin.url),
            quote(&release.version)
        );
        return Err(Refusal::new(reason).hint(format!(
            "give the address of the new one with {}",
            quote(format!("--url {target}URL"))
        )));
    }
    let kept = stale.iter().filter(|(pin, (_, old))| pin.url == old.url);
    Ok(kept.map(|(pin, _)| pin.url.clone()).collect())
}

/// The entry of `shelves` that is or holds `target`.
fn entry_on<'t>(shelves: &[PathBuf], target: &'t Target) -> &'t Path {
    let is_entry = |path: &&Path| shelves.iter().any(|shelf| path.parent() == Some(shelf));
    target.path.ancestors().find(is_entry).unwrap_or(&target.path)
}
