//! From the paths that the user named to the targets that they mean.

use std::path::{Path, PathBuf};

use manifest_core::files::{Access, ReadError, View, name_of, parent_of};
use manifest_core::{Files, Found, Search, Survey, Target};

use crate::filter::Ignoring;
use crate::focus::Focus;
use crate::globs::Globs;
use crate::selection::{Named, Selection, Verdict};
use crate::settings::Settings;

const EXCLUDED: &str = "it is excluded";
const UNCHANGED: &str = "the change touches no package there";

pub(crate) fn select(
    files: &dyn Files,
    search: Search<'_>,
    settings: &Settings,
    paths: Vec<PathBuf>,
    is_hook: bool,
    focus: Option<&Focus>,
) -> Selection {
    let mut selection =
        Selection { access: access_to(files, &paths, is_hook), ..Selection::default() };
    selection.writable.extend(selection.access.trees.iter().filter_map(|it| files.canonical(it)));
    // A hook reads the imports that a walk from the working directory would.
    selection.access.surroundings.extend(is_hook.then(|| settings.working_directory.clone()));
    let view = View::new(files, &selection.access);
    let survey = Survey::new(&*view);
    let ignoring = Ignoring::new(&survey, settings.tracked_files, focus);
    let excluded: Vec<_> =
        settings.excluded.iter().chain(&settings.also_excluded).cloned().collect();
    let finder =
        Finder { search, settings, survey: &survey, ignoring: &ignoring, excluded, is_hook };
    for path in paths {
        let verdict = finder.add(&path, &mut selection);
        selection.named.push(Named { path, verdict });
    }
    selection.doubtful = ignoring.doubtful_count();
    selection
}

/// Links may lead anywhere inside a named folder. A hook passes a stranger's paths, so there a named
/// link to a folder opens nothing.
pub(crate) fn access_to(files: &dyn Files, paths: &[PathBuf], is_hook: bool) -> Access {
    let mut access = Access::default();
    access.routes =
        paths.iter().map(|path| if is_hook { parent_of(path) } else { path }.to_owned()).collect();
    let view = View::new(files, &access);
    let is_tree = |path: &&PathBuf| view.has_folder(path) && !(is_hook && files.is_link(path));
    access.trees = paths.iter().filter(is_tree).cloned().collect();
    access.routes = paths.iter().map(|path| parent_of(path).to_owned()).collect();
    access
}

struct Finder<'f> {
    search: Search<'f>,
    settings: &'f Settings,
    survey: &'f Survey<'f>,
    ignoring: &'f Ignoring<'f>,
    excluded: Vec<Globs>,
    /// Whether to take a path only if a walk would, and to pass over the rest.
    is_hook: bool,
}

impl Finder<'_> {
    fn add(&self, path: &Path, selection: &mut Selection) -> Verdict {
        let files = self.survey.files();
        if self.is_hook && self.excluded.iter().any(|globs| globs.covers(path)) {
            return Verdict::PassedOver(EXCLUDED);
        }
        if !self.is_hook && files.kind(path).is_none() {
            return Verdict::Unreadable(files.open(path).err().unwrap_or(ReadError::NotFound));
        }
        // Naming an excluded path overrides the globs that cover it.
        let mut excluded: Vec<_> =
            self.excluded.iter().filter(|it| !it.covers(path)).cloned().collect();
        excluded.extend(self.settings.also_excluded.iter().map(|globs| globs.rebased(path)));
        let mut found =
            self.search.find_in(self.survey, path, &self.ignoring.filter(path, &excluded));
        // The user may name a whole package through a link, but that does not cover one file of it.
        let through_link = !self.is_hook && files.is_link(path) && !files.has_folder(path);
        let mut linked = None;
        if through_link && found.paths().all(|target| target == path) {
            let view = linked.insert(View::of_package(files, path));
            found = self.search.find(&**view, path, &self.ignoring.filter(path, &excluded));
            selection.access.trees.push(path.to_owned());
            selection.writable.extend(files.canonical(path));
        }
        let mut reason = self.drop_passed_over(path, &mut found);
        if let Some(focus) = self.ignoring.focus {
            // A file that is no package's is still a mistake, but nothing is known of a folder.
            reason = reason.or((!found.is_empty() || files.has_folder(path)).then_some(UNCHANGED));
            found.retain(|target| focus.takes(target));
        }
        let targets = found.targets().to_vec();
        selection.found.merge(found);
        self.open_packages(path, &targets, selection);
        match reason {
            _ if !targets.is_empty() => Verdict::Taken(targets),
            Some(reason) => Verdict::PassedOver(reason),
            None if self.is_hook => Verdict::PassedOver("no package has it"),
            None if files.has_folder(path) => Verdict::EmptyFolder,
            None => (linked.as_deref().unwrap_or(files).open(path))
                .map_or_else(Verdict::Unreadable, |_| Verdict::UnknownFile),
        }
    }

    /// Drops the targets that `path` leads to but a walk would not, and gives the reason for one.
    fn drop_passed_over(&self, path: &Path, found: &mut Found) -> Option<&'static str> {
        let mut reason = None;
        let is_excluded = |target: &Target| {
            self.excluded.iter().any(|globs| globs.covers(&target.path) && !globs.covers(path))
        };
        found.retain(|target| {
            let why = match is_excluded(target) {
                true => Some(EXCLUDED),
                false if self.is_hook => self.why_unreached(&target.path),
                false => None,
            };
            reason = reason.or(why);
            why.is_none()
        });
        reason
    }

    /// Why a walk from the working directory, or else from its repository, would not reach `target`.
    fn why_unreached(&self, target: &Path) -> Option<&'static str> {
        let here = &*self.settings.working_directory;
        let start = Some(here).filter(|here| target.starts_with(here));
        let start = start
            .or_else(|| self.survey.repository_of(target).filter(|_| !here.starts_with(target)))?;
        self.survey.remember("why unreached", target, || {
            let is_folder = self.survey.files().has_folder(target);
            let known = self.search.hidden_folders().find(|hidden| target.ends_with(hidden));
            let spared = known.map_or(usize::from(!is_folder), |hidden| hidden.split('/').count());
            let mut folders = target.ancestors().take_while(|it| *it != start).skip(spared);
            if folders.any(|folder| name_of(folder).starts_with('.')) {
                return Some("it is in a hidden folder");
            }
            (!self.ignoring.filter(start, &[]).reaches(target, is_folder))
                .then_some("git ignores it")
        })
    }

    /// A named file stands for its whole package: fixes may change any of that package's files, and
    /// its links may lead anywhere inside it. For `demo/README.md`, this opens `demo`.
    fn open_packages(&self, path: &Path, targets: &[Target], selection: &mut Selection) {
        let files = self.survey.files();
        for target in targets {
            let (is_below, is_folder) =
                (target.path.starts_with(path), || files.has_folder(&target.path));
            // A named folder is open already, and a named link opens only the folder that it is in.
            let is_package_folder = !is_below && is_folder();
            let home = match is_below {
                true if target.path != path || is_folder() => continue,
                false if is_package_folder => &target.path,
                _ => parent_of(&target.path),
            };
            selection
                .writable
                .extend(self.survey.remember("real path", home, || files.canonical(home)));
            if is_package_folder && selection.access.trees.last() != Some(&target.path) {
                selection.access.trees.push(home.to_owned());
            }
        }
    }
}
