//! Reads each match file that some config loads, once, with all that it imports.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of, normalize, parent_of};
use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, Source, Spanned};
use rustc_hash::FxHashMap;

use super::detect::loaded_name;
use super::listing::Listing;
use super::patterns::Choice;
use super::unread;
use crate::config::options::OPTIONS;
use crate::file_names::{INSTALL_RECORD, MATCH, is_yaml};
use crate::load::{BROKEN_IMPORT, largest_first};
use crate::pool::Loaded;
use crate::read::keys::UNKNOWN_KEY;
use crate::yaml::Audience;
use crate::{assets, read};

/// One match file.
pub(super) struct Member {
    pub(super) path: PathBuf,
    /// `None` if it could not be read.
    pub(super) loaded: Option<Loaded>,
    /// The folder of the installed package that it is part of.
    pub(super) package: Option<PathBuf>,
    imports: Vec<usize>,
    lacks_an_import: bool,
}

#[derive(Default)]
pub(super) struct Library {
    pub(super) members: Vec<Member>,
    /// Each member's index, by every path that leads to it.
    indices: FxHashMap<PathBuf, usize>,
}

/// The members that are active together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Roster {
    pub(super) indices: BTreeSet<usize>,
    pub(super) is_complete: bool,
}

impl Library {
    pub(super) fn read(
        listing: &mut Listing<'_>,
        root: &Path,
        choices: &[Choice],
        report: &mut Report,
    ) -> Self {
        let (files, mut library) = (listing.files, Self::default());
        let paths: BTreeSet<_> = choices.iter().flat_map(|choice| &choice.paths).collect();
        // A file is known by its own name, and not by that of a link to it.
        let (links, plain): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| files.is_link(path));
        plain.into_iter().chain(links).for_each(|path| _ = library.enrol(files, root, path));
        let mut done = 0;
        while done < library.members.len() {
            let all = load_all(files, root, &library.members[done..], report);
            for (index, loaded) in (done..).zip(all) {
                for (file, import) in loaded
                    .iter()
                    .flat_map(|file| file.content.imports.iter().map(move |it| (file, it)))
                {
                    let target = resolve(listing, &file.source, import, report)
                        .map(|path| library.enrol(files, root, &path));
                    library.members[index].imports.extend(target);
                    library.members[index].lacks_an_import |= target.is_none();
                }
                library.members[index].loaded = loaded;
                done += 1;
            }
        }
        library
    }

    pub(super) fn has(&self, files: &dyn Files, path: &Path) -> bool {
        self.indices.contains_key(path)
            || files.canonical(path).is_some_and(|real| self.indices.contains_key(&real))
    }

    /// The folder of the installed package that the member at `path` is part of.
    pub(super) fn package_of(&self, path: &Path) -> Option<&Path> {
        self.members[*self.indices.get(path)?].package.as_deref()
    }

    /// The members that `choice` loads, through imports too.
    pub(super) fn roster(&self, choice: &Choice) -> Roster {
        let mut open: Vec<_> =
            choice.paths.iter().filter_map(|path| self.indices.get(path).copied()).collect();
        let mut roster = Roster { indices: BTreeSet::new(), is_complete: !choice.has_gaps };
        while let Some(index) = open.pop() {
            let member = &self.members[index];
            if roster.indices.insert(index) {
                roster.is_complete &= member.loaded.is_some() && !member.lacks_an_import;
                open.extend(&member.imports);
            }
        }
        roster
    }

    fn enrol(&mut self, files: &dyn Files, root: &Path, path: &Path) -> usize {
        let real = files.canonical(path).unwrap_or_else(|| path.to_owned());
        let index = *self.indices.entry(real).or_insert(self.members.len());
        if index == self.members.len() {
            let package = installed_package(files, root, path).map(Path::to_owned);
            self.members.push(Member {
                path: path.to_owned(),
                loaded: None,
                package,
                imports: Vec::new(),
                lacks_an_import: false,
            });
        }
        self.indices.insert(path.to_owned(), index);
        index
    }
}

/// The folder of the installed package that holds `path`.
pub(super) fn installed_package<'p>(
    files: &dyn Files,
    root: &Path,
    path: &'p Path,
) -> Option<&'p Path> {
    let matches = root.join(MATCH);
    let mut folders = path
        .ancestors()
        .skip(1)
        .take_while(|folder| folder.starts_with(&matches) && *folder != matches);
    folders.find(|folder| {
        parent_of(folder) == matches.join("packages")
            || files.has_file(&folder.join(INSTALL_RECORD))
    })
}

fn load_all(
    files: &dyn Files,
    root: &Path,
    members: &[Member],
    report: &mut Report,
) -> Vec<Option<Loaded>> {
    let mut jobs = Vec::from_iter(members.iter().enumerate());
    jobs.sort_by_cached_key(|(_, member)| largest_first(files, &member.path));
    let done = report.in_parallel(
        &jobs,
        |(_, it)| &it.path,
        |(_, it), report| load(files, root, it, report),
    );
    let mut done = Vec::from_iter(jobs.iter().map(|(index, _)| index).zip(done));
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, loaded)| loaded.flatten()).collect()
}

fn load(files: &dyn Files, root: &Path, member: &Member, report: &mut Report) -> Option<Loaded> {
    let source = unread::read(files, &member.path, report)?;
    let content = read::match_file(&source, Audience::OnlyEspanso, report);
    if member.package.is_some() {
        report.forget_comments();
        return Some(Loaded { source, content: content? });
    }
    report.add_outlier(&member.path);
    let file = Loaded { source, content: content? };
    check_options(&file, report);
    assets::check_placeholders(&file, report);
    assets::check_personal(files, root, &file, report);
    Some(file)
}

/// Reports the options of a config at the top of a match file.
pub(super) fn check_options(file: &Loaded, report: &mut Report) {
    let is_option =
        |key: &&Spanned<String>| OPTIONS.has(key) && !["label", "$schema"].contains(&key.as_str());
    for key in file.content.other_keys.iter().filter(is_option) {
        report
            .add(
                &UNKNOWN_KEY,
                file.source.at(key.span),
                format!("Espanso ignores the option {} in a match file", quote(&**key)),
            )
            .hint(
                "move it to a file in `config`, which can load this one through `extra_includes`",
            );
    }
}

/// The file that an import names, unless that is reported.
fn resolve(
    listing: &mut Listing<'_>,
    source: &Source,
    import: &Spanned<String>,
    report: &mut Report,
) -> Option<PathBuf> {
    let (place, subject) = (source.at(import.span), format!("the import {}", quote(&**import)));
    let (slashed, files) = (import.replace('\\', "/"), listing.files);
    // Behind a link, the path may start from where the file really is.
    let homes = [Some(source.path().to_owned()), files.canonical(source.path())];
    let mut targets = homes.iter().flatten().map(|file| normalize(&parent_of(file).join(&slashed)));
    let found = targets.find_map(|target| listing.find(&target));
    let (severity, fault, hint) = match found {
        Some(entry) if !listing.is_in_reach(&entry.path) => {
            unread::report_outside(place, &subject, report);
            return None;
        }
        Some(entry) if !entry.is_folder() && is_yaml(loaded_name(entry.name()).0) => {
            return Some(entry.path);
        }
        _ if slashed.starts_with('~')
            || ["*", "$", "%", "{{"].iter().any(|mark| slashed.contains(mark)) =>
        {
            (
                Severity::Error,
                "is taken literally, and no such file exists",
                "write the path out, with no `~`, `*` or variable".to_owned(),
            )
        }
        _ if found.is_some() || !is_yaml(&slashed) => (
            Severity::Error,
            "is no YAML file",
            "name a file that ends in `.yml` or `.yaml`".to_owned(),
        ),
        _ if slashed.starts_with('/') || slashed.get(1..3) == Some(":/") => (
            Severity::Note,
            "does not exist on this machine",
            "if it is meant for this one, correct the path".to_owned(),
        ),
        _ => {
            let neighbours =
                listing.entries(parent_of(&normalize(&parent_of(source.path()).join(&slashed))));
            let meant = nearest(
                name_of(Path::new(&slashed)),
                neighbours.iter().take(200).map(|it| it.name()),
            );
            let hint = meant.map_or(
                "write the path from this file's folder, or remove the import".to_owned(),
                |it| format!("did you mean {}?", quote(it)),
            );
            (Severity::Warning, "does not exist", hint)
        }
    };
    let message = format!("{subject} {fault}, so Espanso shows an error at each start");
    report.add(&BROKEN_IMPORT, place, message).severity(severity).hint(hint);
    None
}
