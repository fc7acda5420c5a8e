//! From the paths that were named to the targets that they mean.

use std::path::{Path, PathBuf};

use manifest_core::files::{Access, ReadError, View, is_hidden_folder, name_of, parent_of};
use manifest_core::{Files, Format, Found, Search, Survey, Target};

use crate::filter::Ignoring;
use crate::globs::Globs;
use crate::request::{Asker, Request};
use crate::selection::{Named, Selection, Verdict};
use crate::settings::Settings;

const EXCLUDED: &str = "it is excluded";
const UNCHANGED: &str = "the change touches no package there";

pub(crate) fn select(
    files: &dyn Files,
    formats: &[&dyn Format],
    settings: &Settings,
    request: &Request<'_>,
) -> Selection {
    let mut access = access_to(files, request);
    let writable = access.trees.iter().filter_map(|tree| files.canonical(tree)).collect();
    if request.asker == Asker::Hook {
        // `manifest check .` would read an import such as `../common.yml`, so a hook does too.
        access.surroundings.push(settings.working_directory.clone());
    }
    let view = View::new(files, &access);
    let survey = Survey::new(&*view);
    let finder = Finder {
        search: Search::new(formats, request.reading),
        settings,
        survey: &survey,
        ignoring: &Ignoring::new(&survey, settings.tracked_files, request.focus),
        excluded: settings.excluded.iter().chain(&settings.also_excluded).cloned().collect(),
        asker: request.asker,
    };
    let mut selection = Selection { access, writable, ..Selection::default() };
    for path in &request.paths {
        let verdict = finder.add(path, &mut selection);
        selection.named.push(Named { path: path.clone(), verdict });
    }
    selection.doubtful = finder.ignoring.doubtful_count();
    selection
}

/// Which links may be followed because of the paths that were named.
///
/// Inside a named folder, a link may lead anywhere in that folder. The user may also name the
/// folder through a link, such as `latest`. A hook may not, since a stranger's commit could add
/// `demo -> /home`.
pub(crate) fn access_to(files: &dyn Files, request: &Request<'_>) -> Access {
    let parents: Vec<PathBuf> = request.paths.iter().map(|it| parent_of(it).to_owned()).collect();
    let mut access = Access::default();
    access.routes = match request.asker {
        Asker::User => request.paths.clone(),
        Asker::Hook => parents.clone(),
    };
    let view = View::new(files, &access);
    for path in &request.paths {
        if view.has_folder(path) && (request.asker == Asker::User || !files.is_link(path)) {
            access.trees.push(path.clone());
        }
    }
    access.routes = parents;
    access
}

struct Finder<'f> {
    search: Search<'f>,
    settings: &'f Settings,
    survey: &'f Survey<'f>,
    ignoring: &'f Ignoring<'f>,
    excluded: Vec<Globs>,
    asker: Asker,
}

impl Finder<'_> {
    /// Adds the targets that `path` means to `selection`, and says what became of the path.
    fn add(&self, path: &Path, selection: &mut Selection) -> Verdict {
        let files = self.survey.files();
        match self.asker {
            Asker::Hook if self.excluded.iter().any(|globs| globs.covers(path)) => {
                return Verdict::PassedOver(EXCLUDED);
            }
            Asker::User if files.kind(path).is_none() => {
                return Verdict::Unreadable(files.open(path).err().unwrap_or(ReadError::NotFound));
            }
            _ => {}
        }
        // With `drafts/**` excluded, `manifest check drafts/demo` still checks `demo`.
        let mut excluded: Vec<_> =
            self.excluded.iter().filter(|it| !it.covers(path)).cloned().collect();
        excluded.extend(self.settings.also_excluded.iter().map(|globs| globs.rebased(path)));
        let filter = self.ignoring.filter(path, &excluded);
        let mut found = self.search.find_in(self.survey, path, &filter);

        // A named link to a file is followed if that file is a whole package, as `demo.typy` is.
        // A link such as `demo/README.md` is only part of one, and keeps to that package's limits.
        let is_linked_file =
            self.asker == Asker::User && files.is_link(path) && !files.has_folder(path);
        let mut behind_link = None;
        if is_linked_file && found.paths().all(|target| target == path) {
            let view = behind_link.insert(View::of_package(files, path));
            found = self.search.find(&**view, path, &filter);
            selection.access.trees.push(path.to_owned());
            selection.writable.extend(files.canonical(path));
        }

        let mut reason = self.drop_passed_over(path, &mut found);
        if let Some(focus) = self.ignoring.focus {
            // The walk has skipped what did not change, so an empty folder may still hold packages.
            if !found.is_empty() || files.has_folder(path) {
                reason.get_or_insert(UNCHANGED);
            }
            found.retain(|target| focus.takes(target));
        }
        let targets = found.targets().to_vec();
        selection.found.merge(found);
        for target in &targets {
            self.open_package(path, target, selection);
        }
        match reason {
            _ if !targets.is_empty() => Verdict::Taken(targets),
            Some(reason) => Verdict::PassedOver(reason),
            None if self.asker == Asker::Hook => Verdict::PassedOver("no package has it"),
            None if files.has_folder(path) => Verdict::EmptyFolder,
            None => match behind_link.as_deref().unwrap_or(files).open(path) {
                Ok(_) => Verdict::UnknownFile,
                Err(why) => Verdict::Unreadable(why),
            },
        }
    }

    /// Drops the targets that `path` leads to but a walk would not, and gives the reason for one.
    fn drop_passed_over(&self, path: &Path, found: &mut Found) -> Option<&'static str> {
        let mut reason = None;
        found.retain(|target| {
            let excludes_it = |globs: &Globs| globs.covers(&target.path) && !globs.covers(path);
            let why = if self.excluded.iter().any(excludes_it) {
                Some(EXCLUDED)
            } else if self.asker == Asker::Hook {
                self.why_unreached(&target.path)
            } else {
                None
            };
            reason = reason.or(why);
            why.is_none()
        });
        reason
    }

    /// Why the walk that a hook stands in for would not reach `target`.
    fn why_unreached(&self, target: &Path) -> Option<&'static str> {
        let start = self.start_of_walk_to(target)?;
        self.survey.remember("why unreached", target, || {
            let is_folder = self.survey.files().has_folder(target);
            // These last parts may start with a dot: a file's own name, or `.config/espanso`.
            let spared = match self.search.hidden_folders().find(|it| target.ends_with(it)) {
                Some(hidden) => hidden.split('/').count(),
                None => usize::from(!is_folder),
            };
            let mut folders = target.ancestors().take_while(|it| *it != start).skip(spared);
            if folders.any(|folder| is_hidden_folder(name_of(folder))) {
                Some("it is in a hidden folder")
            } else if !self.ignoring.filter(start, &[]).reaches(target, is_folder) {
                Some("git ignores it")
            } else {
                None
            }
        })
    }

    /// The working directory, or for a target beside that, the root of its repository. No walk is
    /// needed to get to a package that the working directory lies in.
    fn start_of_walk_to<'p>(&'p self, target: &'p Path) -> Option<&'p Path> {
        let here = &*self.settings.working_directory;
        if target.starts_with(here) {
            Some(here)
        } else if here.starts_with(target) {
            None
        } else {
            self.survey.repository_of(target)
        }
    }

    /// A named file stands for its whole package. Naming `demo/README.md` lets a fix change any file
    /// in `demo`, and lets a link lead anywhere inside it.
    fn open_package(&self, named: &Path, target: &Target, selection: &mut Selection) {
        let (files, path) = (self.survey.files(), target.path());
        // `access_to` has opened all that lies in a named folder.
        if path != named && path.starts_with(named) {
            return;
        }
        let is_folder = files.has_folder(path);
        if is_folder && path == named {
            return;
        }
        // A package that is one file, such as `1.0.0.toml`, has its signature beside it.
        let home = if is_folder { path } else { parent_of(path) };
        selection
            .writable
            .extend(self.survey.remember("real path", home, || files.canonical(home)));
        if is_folder && selection.access.trees.last() != Some(&target.path) {
            selection.access.trees.push(target.path.clone());
        }
    }
}
