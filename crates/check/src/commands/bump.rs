//! The next release of a package.

use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, Overlay, name_of, normalize, relative};
use manifest_core::release::{Release, Releases, Renumbering};
use manifest_core::values::version::{self, Step};
use manifest_core::words::quote;
use manifest_core::{Files, Format, Reading, Refusal, Report, Target, TargetKind, rules};

use crate::checker::Checker;
use crate::request::Request;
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
}

impl Checker<'_> {
    /// Makes `version` of the one package in `selection`: beside its other versions, from the highest
    /// of them, or else in place. It gets the new downloads, for their digests.
    ///
    /// Where versions are SemVer, `version` may be `major`, `minor` or `patch`.
    pub fn bump(&self, selection: &Selection, version: &str) -> Result<Bump, Refusal> {
        let files = &*self.files_of(selection);
        let named = self.one_of_its_versions(selection, files)?;
        let (format, releases) = self.releases_of(named)?;
        let shelves = releases.shelves(files, named);
        let Some(shelf) = shelves.first() else {
            return self.bump_in_place(selection, named, version, files);
        };

        let (highest, version) = self.highest(named, &shelves, version, files)?;
        let version = version.as_str();
        let old = entry_on(&shelves, &highest);
        let extension = if files.has_folder(old) { None } else { old.extension() };
        let new = shelf.join(version).with_added_extension(extension.unwrap_or_default());
        // Once this has passed, the version is known to be valid, and so a plain name.
        let changes = releases.renumber(files, &highest, version)?;
        if files.kind(&new).is_some() {
            return Err(self.taken(&new));
        }
        let mut copy = self.contents(files, old)?;
        copy.merge(changes);
        let moved = |path: &Path| normalize(&new.join(path.strip_prefix(old).unwrap_or(path)));
        let (package, copy) =
            (moved(&highest.path), copy.iter().map(|(path, it)| (moved(path), it)).collect());
        let report = self.tried(format, &copy, &package, files);
        Ok(Bump {
            version: version.to_owned(),
            files: copy,
            copy: Some([old.to_owned(), new]),
            report,
        })
    }

    fn bump_in_place(
        &self,
        selection: &Selection,
        named: &Target,
        version: &str,
        files: &dyn Files,
    ) -> Result<Bump, Refusal> {
        let (format, releases) = self.releases_of(named)?;
        let now = releases.read(files, named);
        let version = spelled_out(version, now.as_ref(), named)?;
        if now.as_ref().is_some_and(|now| now.version == version) {
            return Err(self.taken(named.path()));
        }
        let changes = releases.renumber(files, named, &version)?;
        let is_outside = |path: &&Path| !selection.is_writable(&self.real_path(path));
        if let Some(path) = changes.iter().map(|(path, _)| path).find(is_outside) {
            return Err(Refusal::new(format!("{} leads out of the package", self.shown(path))));
        }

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
        Ok(Bump { version, files: changes, copy: None, report })
    }

    /// The highest version of `named`'s package on the first of `shelves`, and the number that `wanted`
    /// stands for, unless a version on any shelf has that.
    fn highest(
        &self,
        named: &Target,
        shelves: &[PathBuf],
        wanted: &str,
        files: &dyn Files,
    ) -> Result<(Target, String), Refusal> {
        let (format, releases) = self.releases_of(named)?;
        let mut all = versions::read(releases, files, versions::on_shelves(format, files, shelves));
        // Outside a registry, one folder may hold the versions of several packages.
        let name = releases.read(files, named).map(|it| it.name);
        all.retain(|it| {
            named.registry.is_some() || it.release.as_ref().map(|it| &it.name) == name.as_ref()
        });
        // One that cannot be read is taken for the version that it is named for.
        let number = |it: &ShelvedVersion| match &it.release {
            Some(release) => release.version.clone(),
            None => name_of(entry_on(shelves, &it.target)).trim_end_matches(".toml").to_owned(),
        };
        let own = all.iter().filter(|it| it.target.path.starts_with(&shelves[0]));
        let highest = own.max_by(|a, b| releases.order(&number(a), &number(b)));
        let wanted = match highest {
            Some(highest) => spelled_out(wanted, highest.release.as_ref(), &highest.target)?,
            None => wanted.to_owned(),
        };
        if let Some(same) = all.iter().find(|it| releases.order(&number(it), &wanted).is_eq()) {
            return Err(self.taken(same.target.path()));
        }
        let Some(highest) = highest else {
            let reason = format!("{} has no version to start from", self.shown(&shelves[0]));
            return Err(
                Refusal::new(reason).hint("write the first one by hand, or with `manifest init`")
            );
        };
        Ok((highest.target.clone(), wanted))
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

    /// Checks the package at `package` as it would be with `changes`. It cannot be signed yet.
    fn tried(
        &self,
        format: &dyn Format,
        changes: &Memory,
        package: &Path,
        files: &dyn Files,
    ) -> Report {
        let checker = self.with_options(|options| {
            options.only = Some(format.name().to_owned());
            options.allow_unsigned = true;
        });
        let after = Overlay::new(files, changes);
        let request = Request::by_user(vec![package.to_owned()], Reading::Named);
        let mut selection = checker.select(&after, &request);
        selection.found.retain(|target| target.path == package);
        let mut report = Report::default();
        // No fix has been tried, and the files are not there to be fixed.
        report.adopt(checker.findings(&after, &selection).report, |found| {
            found.fix(None).fix_withheld = None;
            true
        });
        report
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

/// The entry of `shelves` that is or holds `target`.
fn entry_on<'t>(shelves: &[PathBuf], target: &'t Target) -> &'t Path {
    let is_entry = |path: &&Path| shelves.iter().any(|shelf| path.parent() == Some(shelf));
    target.path.ancestors().find(is_entry).unwrap_or(&target.path)
}
