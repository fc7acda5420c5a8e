//! Versions of a template.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, name_of, parent_of};
use manifest_core::release::{
    Conduct, Declared, Difference, Execution, Release, Releases, Renumbering, State,
};
use manifest_core::values::version;
use manifest_core::{Files, Refusal, Report, Source, Target, parallel};

use crate::contents::Contents;
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE};
use crate::{Manifest, folder, names, policy, read};

pub(crate) struct Versions;

fn is_archive(files: &dyn Files, package: &Path) -> bool {
    name_of(package).ends_with(names::EXTENSION) && !files.has_folder(package)
}

/// The manifest of a folder or an archive, or one that stands alone.
fn load(files: &dyn Files, package: &Path) -> Option<(Source, Manifest)> {
    let ignored = &mut Report::default();
    let file = if is_archive(files, package) {
        Contents::of_archive(files, package, ignored)?.text(MANIFEST_FILE, ignored)?
    } else if files.has_folder(package) {
        files.peek(&package.join(MANIFEST_FILE))?
    } else if name_of(package).ends_with(".json") {
        files.peek(package)?
    } else {
        return None;
    };
    let manifest = read::manifest(&file, None, ignored).into_manifest()?;
    Some((file, manifest))
}

impl Releases for Versions {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        let (file, manifest) = load(files, &target.path)?;
        let (name, version) = manifest.name.zip(manifest.version)?;
        Some(Release::new(target, &name, version.value, file.at(version.span)))
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        if is_archive(files, &target.path) {
            return Err(Refusal::new("an archive is never rewritten")
                .hint("bump the folder that it was made from, and run `manifest typy pack`"));
        }
        version::parse(version).map_err(|fault| Renumbering::invalid(version, &fault))?;
        let unreadable = || Renumbering::unreadable(&target.path);
        let (file, manifest) = load(files, &target.path).ok_or_else(unreadable)?;
        let old = manifest.version.ok_or_else(unreadable)?;
        Renumbering::new(&file, old.span, &old, version).finish()
    }

    fn conduct(&self, version: &State<'_>) -> Conduct {
        let (files, package, mut conduct) =
            (version.files, version.target.path(), Conduct::default());
        for dependency in load(files, package).iter().flat_map(|(_, it)| &it.dependencies) {
            conduct.declare(Declared::Dependency, &dependency.name, &dependency.specifier);
        }
        let ignored = &mut Report::default();
        let Some(contents) = folder::open_either(files, package, ignored) else { return conduct };
        for name in contents.names().filter(|name| name.ends_with(".py")) {
            let Some(script) = contents.text(name, ignored) else { continue };
            let (text, occasion) =
                (script.text().replace("\r\n", "\n"), "when the template is loaded");
            conduct.executions.push(Execution::new("file", name, text, script.whole(), occasion));
        }
        conduct
    }

    /// The archives of one template usually lie side by side.
    fn other_homes(&self, files: &dyn Files, target: &Target) -> Vec<PathBuf> {
        Vec::from_iter(is_archive(files, &target.path).then(|| parent_of(&target.path).to_owned()))
    }

    fn has_dependents_nearby(&self) -> bool {
        true
    }

    /// A dependency is judged only beside the package that it names, so each brings the other along.
    fn reach(&self, difference: &Difference<'_>, touched: &[Target]) -> Vec<PathBuf> {
        if touched.is_empty() {
            return Vec::new();
        }
        let packages = difference.present.iter().filter_map(|path| match name_of(path) {
            PYTHON_FILE => Some(parent_of(path)),
            name => name.ends_with(names::EXTENSION).then_some(path.as_path()),
        });
        let packages = Vec::from_iter(packages);
        let all = parallel::map(&packages, |path| Names::of(difference.after, path));
        let sides = touched.iter().flat_map(|it| {
            [difference.before, difference.after].map(|files| Names::of(files, &it.path))
        });
        let changed = Vec::from_iter(sides.flatten());

        let own: HashSet<_> = changed.iter().map(|it| &it.own).collect();
        let dependents =
            all.iter().flatten().filter(|it| it.needed.iter().any(|name| own.contains(name)));
        let mut wanted = HashSet::new();
        for package in dependents.chain(&changed).filter(|it| !it.needed.is_empty()) {
            wanted.extend(package.needed.iter().chain([&package.own]));
        }
        let is_wanted =
            |names: &Option<Names>| names.as_ref().is_some_and(|it| wanted.contains(&it.own));
        packages
            .iter()
            .zip(&all)
            .filter(|(_, names)| is_wanted(names))
            .map(|(path, _)| path.to_path_buf())
            .collect()
    }

    fn compare_step(&self, before: &State<'_>, after: &State<'_>, report: &mut Report) {
        policy::check(before, after, report);
    }
}

/// A package's name, and those of its dependencies.
struct Names {
    own: String,
    needed: Vec<String>,
}

impl Names {
    fn of(files: &dyn Files, package: &Path) -> Option<Self> {
        let (_, manifest) = load(files, package)?;
        let needed = manifest.dependencies.into_iter().map(|it| it.value.name).collect();
        Some(Self { own: manifest.name?.value, needed })
    }
}
