//! The packages that a resolution has met, and the versions that each name can have.

mod listed;
mod listing;
mod member;
mod pinned;
mod recorded;
mod suppliers;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use manifest_core::Report;
use manifest_download::http::Client;
use semver::Version;

pub(super) use self::listing::Listing;
pub(super) use self::member::{MemberHome, Need, ROOT, Supply, UniverseMember};
use super::git::{Checkout, Git};
use super::options::Resolver;
use super::settings::Registries;
use crate::git_source::Identity;
use crate::graph::Graph;
use crate::loaded::Loaded;
use crate::lockfile::{Locked, Lockfile};
use crate::{Fit, Reference};

pub(super) struct Universe<'u> {
    pub(super) members: Vec<UniverseMember>,
    pub(super) offers: HashMap<String, Supply>,
    pub(super) registries: Registries<'u>,
    /// The names whose source the root and its path and git dependencies have decided.
    settled: HashSet<String>,
    locked: HashMap<&'u str, &'u Locked>,
    client: Client,
    git: Git<'u>,
    checkouts: HashMap<(Identity, Reference), Rc<Checkout>>,
    /// The members from git, by commit and folder.
    by_commit: HashMap<(String, PathBuf), usize>,
}

impl<'u> Universe<'u> {
    /// Starts with all that paths and git give, since no choice of versions changes that.
    pub(super) fn new(
        graph: Graph,
        options: &'u Resolver,
        registries: Registries<'u>,
        client: Client,
        lockfile: Option<&'u Lockfile>,
        report: &mut Report,
    ) -> Option<Self> {
        let entries = lockfile.into_iter().flat_map(|lockfile| &lockfile.packages);
        let mut universe = Self {
            members: Vec::new(),
            offers: HashMap::new(),
            registries,
            settled: HashSet::new(),
            locked: entries.map(|entry| (entry.name.as_str(), entry)).collect(),
            client,
            git: Git::new(options),
            checkouts: HashMap::new(),
            by_commit: HashMap::new(),
        };
        for node in graph.nodes {
            universe.add(node.package, MemberHome::Local(node.targets))?;
        }
        universe.offer(ROOT);
        universe.pin_from(ROOT, report)?;
        Some(universe)
    }

    fn add(&mut self, package: Loaded, home: MemberHome) -> Option<usize> {
        let version = package.manifest.package.version.clone()?.value;
        self.members.push(UniverseMember { package, version, home, needs: Vec::new() });
        Some(self.members.len() - 1)
    }

    fn offer(&mut self, member: usize) {
        self.offers.entry(self.members[member].name().to_owned()).or_insert(Supply::Pinned(member));
    }

    /// Findings show a fetched package as if it were an archive in the root's folder.
    fn shown_as(&self, name: &str, version: &str) -> PathBuf {
        self.members[ROOT].package.folder.join(format!("{name}@{version}"))
    }

    pub(super) fn locked_version(&self, name: &str) -> Option<&Version> {
        self.locked.get(name).map(|entry| &entry.version.value)
    }

    /// The versions that `name` can have, from any registry.
    pub(super) fn versions(&self, name: &str) -> Vec<&Version> {
        match self.offers.get(name) {
            Some(Supply::Pinned(member)) => vec![&self.members[*member].version],
            _ => self.listings(name).iter().flat_map(|it| self.usable(name, it)).collect(),
        }
    }

    /// The versions that `need` admits, lowest first. Three bare numbers mean exactly that version,
    /// unless it does not exist, `as_caret` is set, or the lockfile reads them otherwise.
    pub(super) fn admitted(&self, need: &Need, as_caret: bool) -> Vec<&Version> {
        let fit = |version: &Version| match (need.pinned, &need.dependency.requirement) {
            (Some(member), _) if self.members[member].version != *version => Fit::Failed,
            (_, Some(requirement)) => requirement.fit(version),
            _ => Fit::Met,
        };
        let mut versions = match self.listing_for(need) {
            Some(listing) => self.usable(need.name(), listing),
            None => self.versions(need.name()),
        };
        let is_strict = !as_caret
            && !self.is_locked_as_caret(need)
            && versions.iter().any(|version| fit(version) == Fit::Met);
        versions.retain(|version| {
            fit(version) == Fit::Met || !is_strict && fit(version) == Fit::OnlyAsCaret
        });
        versions
    }

    /// The member with this name and version, if it has been read.
    pub(super) fn member(&self, name: &str, version: &Version) -> Option<usize> {
        match self.offers.get(name)? {
            Supply::Pinned(member) => Some(*member),
            Supply::Listed(listings) => {
                listings[self.supplier(name, version)?].loaded.get(version).copied()
            }
        }
    }
}
