//! Versions of a package over time.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, name_of, parent_of};
use manifest_core::release::{
    Conduct, Difference, GivenUrl, Release, Releases, Renumbering, State, shelf_above,
};
use manifest_core::values::Invalid;
use manifest_core::{Files, Refusal, Report, Source, Survey, Target, TargetKind};

use crate::file_names::{MANIFEST_FILE, PACKAGES};
use crate::locate::{Layout, is_hub};
use crate::yaml::Audience;
use crate::{Manifest, commands, hub, published, read, scaffold};

pub(crate) struct Versions;

fn load(files: &dyn Files, target: &Target) -> Option<(Source, Manifest)> {
    let file = files.peek(&target.path.join(MANIFEST_FILE))?;
    let manifest = read::manifest(&file, Audience::Users, &mut Report::default())?;
    Some((file, manifest))
}

impl Releases for Versions {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        let (file, manifest) = load(files, target)?;
        let (name, version) = manifest.name.zip(manifest.version)?;
        Some(Release::new(target, &name, version.value, file.at(version.span)))
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        if !read::is_three_numbers(version) {
            let fault = Invalid::new("it is not three numbers", "write one such as `1.2.0`");
            return Err(Renumbering::invalid(version, &fault));
        }
        let unreadable = || Renumbering::unreadable(&target.path);
        let (file, manifest) = load(files, target).ok_or_else(unreadable)?;
        let old = manifest.version.ok_or_else(unreadable)?;
        Renumbering::new(&file, old.span, &old, version).finish()
    }

    /// In a hub, `packages/NAME` gets a folder for its first version.
    fn start(
        &self,
        files: &dyn Files,
        folder: &Path,
        urls: &[GivenUrl],
    ) -> Result<Option<Memory>, Refusal> {
        let packages = parent_of(folder);
        if !urls.is_empty()
            || name_of(packages) != PACKAGES
            || !is_hub(&Survey::new(files), packages)
        {
            return Ok(None);
        }
        let home = folder.join(scaffold::FIRST_VERSION);
        let new = scaffold::package(name_of(folder), scaffold::FIRST_VERSION).into_iter();
        Ok(Some(new.map(|file| (home.join(file.path), file.text)).collect()))
    }

    fn conduct(&self, version: &State<'_>) -> Conduct {
        let mut conduct = Conduct::default();
        conduct.executions = commands::executions(version.files, version.target.path());
        conduct
    }

    /// Espanso sorts by the numbers in a version, and tells two apart by their text.
    fn order(&self, a: &str, b: &str) -> Ordering {
        let key = |text: &str| {
            let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
            let numbers =
                numbers.map(|it| it.trim_start_matches('0')).map(|it| (it.len(), it.to_owned()));
            Vec::from_iter(numbers)
        };
        key(a).cmp(&key(b)).then(a.cmp(b))
    }

    fn shelves(&self, files: &dyn Files, target: &Target) -> Vec<PathBuf> {
        match Layout::of(files, target) {
            Layout::Hub if target.kind == TargetKind::Package => {
                vec![parent_of(&target.path).to_owned()]
            }
            _ => Vec::from_iter(shelf_above(files, &target.path, self.read(files, target))),
        }
    }

    /// The first version folder makes a hub of `packages`, whose rules then hold for all in it.
    fn reach(&self, difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
        let roots = touched.iter().filter_map(|target| target.registry.as_deref());
        let hubs = BTreeSet::<&Path>::from_iter(roots).into_iter().map(|root| root.join(PACKAGES));
        let [before, after] = [difference.before, difference.after].map(Survey::new);
        hubs.filter(|packages| is_hub(&before, packages) != is_hub(&after, packages)).collect()
    }

    fn is_published(&self, version: &State<'_>) -> bool {
        hub::takes(version)
    }

    fn compare(&self, before: &State<'_>, after: &State<'_>, report: &mut Report) {
        published::compare(before, after, report);
    }
}
