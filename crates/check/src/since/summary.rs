//! What a change does, for the person who reviews it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Layered, View};
use manifest_core::release::{Conduct, Declaration, Declared, Execution, Release, State};
use manifest_core::{Files, Location, parallel};
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use super::before::Before;
use super::change::Change;
use crate::checker::Checker;
use crate::selection::Selection;
use crate::versions::{ShelvedVersion, VersionStep};

/// On these anyone can publish, so the first two parts of the path tell whose a download is.
const SHARED_HOSTS: [&str; 5] =
    ["bitbucket.org", "codeberg.org", "github.com", "gitlab.com", "raw.githubusercontent.com"];

/// What a change does to each version. The [Markdown report](crate::output::Style::Markdown) shows it.
#[derive(Debug, Default)]
pub struct ChangeSummary {
    pub(crate) versions: Vec<ChangedVersion>,
}

#[derive(Debug)]
pub(crate) struct ChangedVersion {
    pub(crate) path: PathBuf,
    /// Its name and version, if they can be read.
    pub(crate) identity: Option<[String; 2]>,
    pub(crate) fate: Fate,
    pub(crate) news: News,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// After this lower version, if it follows one.
    Added(Option<String>),
    Edited,
    /// From this place.
    Moved(PathBuf),
    Removed,
}

/// How a version differs from the one that it was, or that it follows.
#[derive(Debug, Default)]
pub(crate) struct News {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) dropped_targets: Vec<String>,
    pub(crate) hosts: Vec<String>,
    pub(crate) executions: Vec<NewExecution>,
}

#[derive(Debug)]
pub(crate) struct NewExecution {
    /// If its text is not new, this has only the triggers that are.
    pub(crate) execution: Execution,
    /// The other text that it had.
    pub(crate) earlier_text: Option<String>,
}

impl Checker<'_> {
    /// What `change` does to the versions of `selection`, which [`Checker::find_since`] found for it.
    pub fn summarize(&self, selection: &Selection, change: &Change) -> ChangeSummary {
        let Some(baseline) = &selection.baseline else { return ChangeSummary::default() };
        let undoing = Before::new(self.files, change);
        let earlier = Layered::new(self.files, &undoing);
        let (before, after) = (View::new(&earlier, &selection.access), self.files_of(selection));
        let sides = [&*before, &*after];
        let versions =
            parallel::map(&baseline.steps, |step| self.changed_version(step, sides, change));
        let mut versions: Vec<_> = versions.into_iter().flatten().collect();
        versions.sort_by(|a, b| a.path.cmp(&b.path));
        ChangeSummary { versions }
    }

    fn changed_version(
        &self,
        step: &VersionStep,
        [before, after]: [&dyn Files; 2],
        change: &Change,
    ) -> Option<ChangedVersion> {
        let news = |old: Option<&ShelvedVersion>, new| {
            News::between(
                old.map(|old| self.conduct(before, old)).unwrap_or_default(),
                self.conduct(after, new),
            )
        };
        let (version, fate, news) = match step {
            VersionStep::Leaves(old) => (old, Fate::Removed, News::default()),
            VersionStep::Arrives { new, follows } => {
                let lower =
                    follows.as_ref().and_then(|it| Some(it.release.as_ref()?.version.clone()));
                (new, Fate::Added(lower), news(follows.as_ref(), new))
            }
            VersionStep::Stays { old, new } if old.target.path != new.target.path => {
                (new, Fate::Moved(old.target.path.clone()), news(Some(old), new))
            }
            VersionStep::Stays { old, new } => {
                // An edit to a template changes its releases too.
                let news = news(Some(old), new);
                let has_same_pins = old.pins().len() == new.pins().len()
                    && old.pins().iter().zip(new.pins()).all(|(old, new)| old.is_same(new));
                if !touches(change, new.target.path()) && has_same_pins && news.is_empty() {
                    return None;
                }
                (new, Fate::Edited, news)
            }
        };
        let identity = version.release.as_ref().map(|it| [it.name.clone(), it.version.clone()]);
        Some(ChangedVersion { path: version.target.path.clone(), identity, fate, news })
    }

    /// What `version` does, with its own downloads among the addresses.
    fn conduct(&self, files: &dyn Files, version: &ShelvedVersion) -> Conduct {
        let target = &version.target;
        let Some(releases) = self.format_of(target).and_then(|format| format.releases()) else {
            return Conduct::default();
        };
        // A folder can run commands even without a valid manifest.
        let nameless = Release::new(target, "", "", Location::file(target.path()));
        let release = match &version.release {
            Some(release) => release,
            None if files.has_folder(target.path()) => &nameless,
            None => return Conduct::default(),
        };
        let mut conduct = releases.conduct(&State::new(files, target, release));
        conduct.addresses.extend(version.pins().iter().map(|pin| pin.url.clone()));
        conduct
    }
}

fn touches(change: &Change, path: &Path) -> bool {
    let next = change.paths().partition_point(|changed| changed.as_path() < path);
    change.paths().get(next).is_some_and(|changed| changed.starts_with(path))
}

impl News {
    fn between(old: Conduct, new: Conduct) -> Self {
        let [old_hosts, new_hosts] =
            [&old, &new].map(|it| BTreeSet::from_iter(it.addresses.iter().map(host_of)));
        let [had, has] =
            [&old, &new].map(|it| FxHashSet::from_iter(it.declarations.iter().map(identity)));
        let added = new.declarations.iter().filter(|it| !had.contains(&identity(it)));
        let dropped = old
            .declarations
            .iter()
            .filter(|it| it.kind == Declared::Target && !has.contains(&identity(it)));
        Self {
            declarations: Vec::from_iter(BTreeSet::from_iter(added.cloned())),
            dropped_targets: dropped.map(|target| target.name.clone()).collect(),
            hosts: new_hosts.difference(&old_hosts).cloned().collect(),
            executions: new_executions(&old.executions, &new.executions),
        }
    }

    fn is_empty(&self) -> bool {
        self.declarations.is_empty()
            && self.dropped_targets.is_empty()
            && self.hosts.is_empty()
            && self.executions.is_empty()
    }
}

/// Another range makes no new dependency, but it does make a package remove other versions.
fn identity(declaration: &Declaration) -> (Declared, &str, &str) {
    let Declaration { kind, name, detail, .. } = declaration;
    (*kind, name, if *kind == Declared::Replacement { detail } else { "" })
}

fn host_of(url: &Url) -> String {
    let mut host = url.host_str().unwrap_or_default().to_owned();
    if SHARED_HOSTS.contains(&&*host) {
        let owner_and_name = url.path_segments().into_iter().flatten().take(2);
        host.extend(owner_and_name.flat_map(|part| ["/", part]));
    }
    host.extend(url.port().map(|port| format!(":{port}")));
    host
}

fn new_executions(old: &[Execution], new: &[Execution]) -> Vec<NewExecution> {
    let mut old_triggers: FxHashMap<_, FxHashSet<&String>> = FxHashMap::default();
    let mut old_texts = FxHashMap::default();
    for execution in old {
        old_triggers
            .entry((execution.kind, &execution.text))
            .or_default()
            .extend(&execution.triggers);
        old_texts.insert(role_of(execution), &execution.text);
    }
    let mut all = Vec::new();
    for own in new {
        let mut execution = own.clone();
        let earlier_text = match old_triggers.get(&(own.kind, &own.text)) {
            None => old_texts.get(&role_of(own)).map(|text| (*text).clone()),
            Some(known) => {
                execution.triggers.retain(|trigger| !known.contains(trigger));
                if execution.triggers.is_empty() {
                    continue;
                }
                None
            }
        };
        all.push(NewExecution { execution, earlier_text });
    }
    all
}

/// Equal for two states of one command or file. Many matches call their variable `output`, so a command
/// is known by its trigger too.
fn role_of(execution: &Execution) -> (&str, &str, Option<&String>) {
    let is_file = execution.place.span().is_none();
    (execution.kind, &execution.name, if is_file { None } else { execution.triggers.first() })
}
