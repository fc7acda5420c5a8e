//! Which folders are packages or a user's own, and where each stands.

use std::path::Path;

use manifest_core::files::{Files, Kind, name_of, parent_of};
use manifest_core::{Place, Reading, Subject, Survey, Target, TargetKind};
use rustc_hash::FxHashSet;

use crate::file_names::{FORMAT, MAIN_FILE, MANIFEST_FILE, MATCH, PACKAGES, is_yaml};
use crate::folder::detect::{
    has_espansos_layout, has_match_files_below, is_bare, is_inside_personal, is_match_file,
    is_personal,
};
use crate::read::is_three_numbers;

/// The folders that hold a package's files.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// `<name>/`
    Flat,
    /// `<name>/<version>/`
    Versioned,
    /// `packages/<name>/<version>/`
    Hub,
    /// `packages/<name>/`, which the hub refuses.
    WithoutVersion,
}

impl Layout {
    pub(crate) fn of(files: &dyn Files, target: &Target) -> Self {
        // The folder above a repository says nothing about it.
        let is_repository = || files.kind(&target.path.join(".git")).is_some();
        match &target.registry {
            Some(root) if parent_of(&target.path).parent() == Some(root) => Self::WithoutVersion,
            Some(_) => Self::Hub,
            None if looks_like_version(name_of(&target.path)) && !is_repository() => {
                Self::Versioned
            }
            None => Self::Flat,
        }
    }

    pub(crate) fn has_version_folder(self) -> bool {
        matches!(self, Self::Versioned | Self::Hub)
    }
}

/// What `target` is. A search has said so, unless a caller made the target from a bare path.
pub(crate) fn subject_of(files: &dyn Files, target: &Target) -> Subject {
    if let Some(known) = target.subject() {
        known
    } else if target.registry.is_some() {
        Subject::Package
    } else if files.kind(&target.path) == Some(Kind::File) {
        Subject::File
    } else {
        let survey = Survey::new(files);
        let place = survey.place(&target.path, Reading::Forced);
        if is_users_folder(&place) || has_only_match_files(&place) {
            Subject::Folder
        } else {
            Subject::Package
        }
    }
}

pub(crate) fn identify(place: &Place<'_>) -> Option<Target> {
    let target = if !is_users_folder(place) {
        package(place)?.with_subject(Subject::Package)
    } else if !is_inside_package(place) {
        Target::package(FORMAT, place.path).with_subject(Subject::Folder)
    } else {
        return None;
    };
    // `espanso/match/packages/emoji` is checked as a package only if the user names it.
    if place.reading == Reading::Strict && is_inside_personal(place.survey, place.path) {
        return None;
    }
    Some(target)
}

fn is_users_folder(place: &Place<'_>) -> bool {
    let is_users =
        place.is_folder() && (is_personal(place) || is_bare(place) && stands_alone(place));
    is_users && !holds_package(place.files(), place.path)
}

/// Whether no user's folder holds `place`. In `espanso/match/work`, the folder to check is `espanso`.
fn stands_alone(place: &Place<'_>) -> bool {
    !place.folders_above().any(|up| is_personal(&place.survey.place(up, Reading::Named)))
}

fn package(place: &Place<'_>) -> Option<Target> {
    if let Some((root, depth)) = hub_around(place) {
        let kind = match depth {
            1 => name_folder(place),
            2 => version_folder(place),
            // Files that lie too deep must not pass for a package of their own.
            _ => None,
        };
        return Some(Target::new(FORMAT, kind?, place.path).in_registry(root));
    }
    let is_package = place.has_file(MANIFEST_FILE)
        || match place.reading {
            Reading::Strict => {
                place.has_file(MAIN_FILE) && lists_matches(place) && !is_inside_package(place)
            }
            Reading::Named => place.has_file(MAIN_FILE) && !is_inside_package(place),
            Reading::Forced => place.is_folder(),
        };
    is_package.then(|| Target::package(FORMAT, place.path))
}

/// What a named path belongs to: the nearest package or user's folder, or else the file alone.
pub(crate) fn stands_for(place: &Place<'_>) -> Option<Target> {
    let (survey, files) = (place.survey, place.files());
    let own_folder = |reading| identify(&survey.place(place.folder(), reading));
    // A package may lack its manifest, but a user's own file may be called `package.yml` too.
    let is_main = place.name() == MAIN_FILE && place.reading == Reading::Named;
    let is_deleted = place.name() == MANIFEST_FILE && place.kind.is_none();
    if (is_main || is_deleted)
        && !is_inside_personal(survey, place.path)
        && let Some(package) = own_folder(Reading::Named)
    {
        return Some(package);
    }
    if place.reading == Reading::Strict {
        return None;
    }
    let owner = |folder: &Path| {
        survey.remember(
            if place.reading == Reading::Named {
                "espanso: owner"
            } else {
                "espanso: forced owner"
            },
            folder,
            || {
                let above = survey.place(folder, place.reading);
                let is_candidate = above.has_file(MANIFEST_FILE) || is_personal(&above);
                is_candidate.then(|| identify(&above)).flatten()
            },
        )
    };
    let is_file = place.kind == Some(Kind::File)
        && is_yaml(place.name())
        && ![MAIN_FILE, MANIFEST_FILE].contains(&place.name());
    let is_forced = place.reading == Reading::Forced;
    if let Some(owner) = place.folders_above().find_map(owner) {
        Some(owner)
    } else if is_file
        && !is_inside_package(place)
        && (is_forced || is_match_file(files, place.path))
    {
        Some(Target::package(FORMAT, place.path).with_subject(Subject::File))
    } else if has_only_match_files(place) {
        Some(Target::package(FORMAT, place.path).with_subject(Subject::Folder))
    } else if is_forced {
        own_folder(Reading::Forced)
    } else {
        None
    }
}

/// Whether `place` is no package, and has its match files in sub-folders.
fn has_only_match_files(place: &Place<'_>) -> bool {
    place.is_folder()
        && !holds_package(place.files(), place.path)
        && !is_inside_package(place)
        && has_match_files_below(place)
}

/// What `packages/<name>` is.
fn name_folder(place: &Place<'_>) -> Option<TargetKind> {
    match place.kind? {
        Kind::Refused => Some(TargetKind::Stray),
        _ => (place.has_file(MANIFEST_FILE) || place.has_file(MAIN_FILE))
            .then_some(TargetKind::Package),
    }
}

/// What `packages/<name>/<version>` is.
fn version_folder(place: &Place<'_>) -> Option<TargetKind> {
    let name = parent_of(place.path);
    if place
        .survey
        .remember("espanso: holds a package", name, || holds_package(place.files(), name))
    {
        return None;
    }
    let is_package = place.kind != Some(Kind::File) && is_three_numbers(place.name())
        || place.has_file(MANIFEST_FILE)
        || place.has_file(MAIN_FILE) && looks_like_version(place.name());
    Some(if is_package { TargetKind::Package } else { TargetKind::Stray })
}

/// The root of the hub that holds `place`, and how many levels below `packages` that lies. The hub
/// passes over names that start with a dot.
fn hub_around<'p>(place: &Place<'p>) -> Option<(&'p Path, usize)> {
    let depth = place.path.ancestors().skip(1).position(|up| name_of(up) == PACKAGES)? + 1;
    let mut above = place.folders_above().skip(depth - 1);
    let (packages, root) = (above.next()?, above.next()?);
    let is_visible = place.path.ancestors().take(depth).all(|it| !name_of(it).starts_with('.'));
    // Other tools' projects may stand beside the hub's packages, with packages of their own.
    let version = place.path.ancestors().nth(depth.saturating_sub(2))?;
    let is_ours = depth <= 2 || looks_like_version(name_of(version));
    (is_visible && is_ours && is_hub(place.survey, packages)).then_some((root, depth))
}

/// Other tools have a `packages` folder of the same shape, so one version must be Espanso's.
pub(crate) fn is_hub(survey: &Survey<'_>, packages: &Path) -> bool {
    survey.remember("espanso: is a hub", packages, || {
        let names = survey.entries(packages).into_iter().filter(|entry| entry.is_folder());
        let mut versions = names.flat_map(|name| survey.entries(&name.path));
        versions.any(|it| looks_like_version(it.name()) && holds_package(survey.files(), &it.path))
    })
}

/// Other tools have a `package.yml` too, but not with `matches` at its top.
fn lists_matches(place: &Place<'_>) -> bool {
    let file = place.files().peek(&place.path.join(MAIN_FILE));
    file.is_some_and(|file| file.text().lines().any(|line| line.starts_with("matches:")))
}

/// What each target is, less those that a user's folder among them takes in.
pub(crate) fn subjects<'t>(files: &dyn Files, targets: &'t [Target]) -> Vec<(&'t Target, Subject)> {
    let mut all: Vec<_> = targets.iter().map(|it| (it, subject_of(files, it))).collect();
    let folders = all.iter().filter(|(_, subject)| *subject == Subject::Folder);
    let folders: Vec<_> = folders
        .map(|(it, _)| {
            (it.path(), [MATCH, PACKAGES].map(|name| it.path.join(name)), files.canonical(&it.path))
        })
        .collect();
    all.retain(|(target, _)| {
        let is_link_to = |real: &Option<_>| {
            files.is_link(&target.path) && files.canonical(&target.path) == *real
        };
        !folders.iter().any(|(root, [matches, packages], real)| {
            let inner = if has_espansos_layout(files, root) { matches } else { packages };
            target.path.starts_with(inner) || !files.is_link(root) && is_link_to(real)
        })
    });
    all
}

/// The versions of a hub that a higher one among `targets` replaces.
pub(crate) fn superseded(targets: &[Target]) -> FxHashSet<&Path> {
    let numbers = |path: &Path| -> Option<Vec<u64>> {
        name_of(path).split('.').map(|part| part.parse().ok()).collect()
    };
    let in_hub =
        targets.iter().filter(|it| it.registry.is_some() && it.kind == TargetKind::Package);
    let mut versions: Vec<_> = in_hub
        .filter(|it| is_three_numbers(name_of(&it.path)))
        .filter_map(|it| Some((parent_of(&it.path), numbers(&it.path)?, it.path())))
        .collect();
    versions.sort();
    versions.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].2).collect()
}

fn is_inside_package(place: &Place<'_>) -> bool {
    place.folders_above().any(|folder| holds_package(place.files(), folder))
}

fn holds_package(files: &dyn Files, folder: &Path) -> bool {
    [MANIFEST_FILE, MAIN_FILE].iter().any(|name| files.has_file(&folder.join(name)))
}

pub(crate) fn looks_like_version(name: &str) -> bool {
    name.strip_prefix('v').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit())
        && name.contains('.')
}
