//! Versions of a package, and the packages that a change to it reaches through their paths.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, normalize, parent_of};
use manifest_core::release::{
    Conduct, Declared, Difference, Release, Releases, Renumbering, State,
};
use manifest_core::tree::peek_toml;
use manifest_core::values::version;
use manifest_core::{Files, Refusal, Report, Source, Target, parallel};

use crate::file_names::{LOCKFILE, MANIFEST_FILE};
use crate::{Manifest, Origin, Text, read, texts};

pub(crate) struct Versions;

/// `package` is a folder, or a manifest of any name.
fn load(files: &dyn Files, package: &Path) -> Option<(Source, Manifest)> {
    let path =
        if files.has_folder(package) { package.join(MANIFEST_FILE) } else { package.to_owned() };
    let file = files.peek(&path)?;
    let manifest = read::manifest(&file, &mut Report::default()).ok()?;
    Some((file, manifest))
}

impl Releases for Versions {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        let (file, manifest) = load(files, &target.path)?;
        let (name, version) = manifest.package.name.zip(manifest.package.version)?;
        Some(Release::new(target, &name, version.to_string(), file.at(version.span)))
    }

    fn conduct(&self, version: &State<'_>) -> Conduct {
        let mut conduct = Conduct::default();
        let loaded = load(version.files, version.target.path());
        for dependency in loaded.iter().flat_map(|(_, manifest)| &manifest.dependencies) {
            conduct.declare(Declared::Dependency, &dependency.name, "");
            if let Some(Origin::Git { address, .. }) = &dependency.origin {
                conduct.addresses.extend(address.parse().ok());
            }
        }
        conduct
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        version::parse(version).map_err(|fault| Renumbering::invalid(version, &fault))?;
        let unreadable = || Renumbering::unreadable(&target.path);
        let (file, manifest) = load(files, &target.path).ok_or_else(unreadable)?;
        let old = manifest.package.version.ok_or_else(unreadable)?;
        let mut changes = Renumbering::new(&file, old.span, &old.to_string(), version).finish()?;
        // The root's checksum covers only its schemas, so its version is all that moves.
        if let Some(lockfile) = files.peek(&parent_of(file.path()).join(LOCKFILE))
            && let Some(root) = peek_toml(lockfile.text())
            && let Some(locked) = root.get("root").and_then(|it| it.get("version"))
            && let Some(old) = locked.as_str()
        {
            changes.merge(Renumbering::new(&lockfile, locked.span, old, version).finish()?);
        }
        Ok(changes)
    }

    fn has_dependents_nearby(&self) -> bool {
        true
    }

    fn reach(&self, difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
        let manifests = difference
            .present
            .iter()
            .filter(|path| path.file_name() == Some(MANIFEST_FILE.as_ref()));
        let folders: Vec<_> = manifests.map(|path| parent_of(path)).collect();
        let uses = parallel::map(&folders, |folder| Uses::of(difference.after, folder));
        let uses: HashMap<_, _> = folders.into_iter().zip(&uses).collect();

        let changed: HashSet<_> =
            difference.changed.iter().flat_map(|path| path.ancestors()).collect();
        let mut dependents: HashMap<&Path, Vec<&Path>> = HashMap::new();
        let mut hit: Vec<_> = touched.iter().map(Target::path).collect();
        for (folder, uses) in &uses {
            uses.packages.iter().for_each(|it| dependents.entry(it).or_default().push(folder));
            hit.extend(uses.texts.iter().any(|path| changed.contains(&**path)).then_some(folder));
        }
        let hit = closure(hit, |folder| dependents.get(folder).cloned().unwrap_or_default());
        // A check reports on the dependencies too.
        let needs = |folder: &Path| {
            uses.get(folder).iter().flat_map(|it| &it.packages).map(|it| &**it).collect()
        };
        closure(hit, needs).into_iter().map(Path::to_owned).collect()
    }
}

/// What a manifest names by a path.
#[derive(Default)]
struct Uses {
    packages: Vec<PathBuf>,
    texts: Vec<PathBuf>,
}

impl Uses {
    fn of(files: &dyn Files, folder: &Path) -> Self {
        let Some((_, manifest)) = load(files, folder) else { return Self::default() };
        let place = |path: &String| normalize(&folder.join(path.replace('\\', "/")));
        let texts = manifest.package.texts().filter_map(|(_, text)| match &text.value {
            Text::File { path } => Some(path),
            Text::Inline(text) => Some(text).filter(|text| texts::looks_like_path(text)),
        });
        let packages = manifest.dependencies.iter().filter_map(|it| Some(&it.path()?.value));
        Self { packages: packages.map(place).collect(), texts: texts.map(place).collect() }
    }
}

/// `open`, and all that `next` leads to from there.
fn closure<'p>(mut open: Vec<&'p Path>, next: impl Fn(&Path) -> Vec<&'p Path>) -> Vec<&'p Path> {
    let mut seen = BTreeSet::new();
    while let Some(path) = open.pop() {
        if seen.insert(path) {
            open.extend(next(path));
        }
    }
    Vec::from_iter(seen)
}
