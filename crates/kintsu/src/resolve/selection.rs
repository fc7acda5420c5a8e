//! The chosen packages as a graph, and the form in which callers get them.

use std::collections::BTreeMap;

use manifest_core::files::with_slashes;
use manifest_core::words::quote;
use manifest_core::{Files, Report, Severity, order};
use semver::Version;
use serde::Serialize;

use super::fetched;
use super::routes::Routes;
use super::universe::{MemberHome, Need, ROOT, Universe, UniverseMember};
use crate::file_names::{LIB_FILE, SCHEMA_FOLDER};
use crate::git_source::recorded_reference;
use crate::graph::{edges, shape};
use crate::{Fit, schema};

/// One version of every package that is needed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// The package that was resolved.
    pub root: Resolved,
    /// All that it needs, directly or not, sorted by name.
    pub packages: Vec<Resolved>,
    /// The text of a `schema.lock.toml` that records them.
    pub lockfile: String,
    /// Whether the package has a lockfile that was not understood, such as one in a later format.
    /// Writing over it would lose its choices.
    pub has_unread_lockfile: bool,
}

/// One package of a [`Resolution`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Resolved {
    /// Its name.
    pub name: String,
    /// Its version.
    pub version: Version,
    /// Where it came from.
    pub source: Place,
    /// The names of its own dependencies, sorted.
    pub dependencies: Vec<String>,
}

/// Where a [`Resolved`] package came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Place {
    /// A folder.
    Path {
        /// The way to it from the root package.
        path: String,
    },
    /// A commit.
    Git {
        /// The repository.
        url: String,
        /// The commit's full hash.
        rev: String,
        /// The name that led to it; `HEAD` for the default branch.
        #[serde(rename = "ref")]
        reference: String,
        /// The package's folder, unless that is the repository's root.
        #[serde(skip_serializing_if = "Option::is_none")]
        path: Option<String>,
    },
    /// A registry.
    Registry {
        /// Its base address.
        url: String,
    },
}

pub(super) struct PickedVersions<'s> {
    pub(super) universe: &'s Universe<'s>,
    pub(super) files: &'s dyn Files,
    chosen: BTreeMap<String, usize>,
    pub(super) routes: Routes<'s>,
}

impl<'s> PickedVersions<'s> {
    pub(super) fn new(
        chosen: BTreeMap<String, usize>,
        universe: &'s Universe<'s>,
        files: &'s dyn Files,
    ) -> Self {
        let routes = Routes::new(&universe.members, &chosen, files);
        Self { universe, files, chosen, routes }
    }

    pub(super) fn root(&self) -> &'s UniverseMember {
        &self.universe.members[ROOT]
    }

    /// All but the root, sorted by name.
    pub(super) fn packages(&self) -> impl Iterator<Item = &'s UniverseMember> {
        self.chosen
            .values()
            .filter(|member| **member != ROOT)
            .map(|member| &self.universe.members[*member])
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'s UniverseMember> {
        std::iter::once(self.root()).chain(self.packages())
    }

    pub(super) fn get(&self, name: &str) -> Option<&'s UniverseMember> {
        self.chosen.get(name).map(|member| &self.universe.members[*member])
    }

    /// Each need of `owner`, and the member that meets it.
    pub(super) fn edges(
        &self,
        owner: &'s UniverseMember,
    ) -> impl Iterator<Item = (&'s Need, &'s UniverseMember)> {
        owner.needs.iter().filter_map(|need| Some((need, self.get(need.name())?)))
    }

    /// The way from the root to the folder of a local member.
    pub(super) fn path_of(&self, member: &UniverseMember) -> String {
        if std::ptr::eq(member, self.root()) { ".".to_owned() } else { self.routes.written(member) }
    }

    /// Applies the rules about a graph to what was fetched.
    pub(super) fn check(&self, report: &mut Report) {
        let members = &self.universe.members;
        let targets = |member: &UniverseMember| {
            member.needs.iter().filter_map(|need| self.chosen.get(need.name())).copied().collect()
        };
        order::dependents_first(&Vec::from_iter(members.iter().map(targets)), [ROOT], |cycle| {
            let (first, last) = (&members[cycle[0]], &members[cycle[cycle.len() - 1]]);
            if let Some(need) = last.needs.iter().find(|need| need.name() == first.name()) {
                shape::report_cycle(
                    cycle.iter().map(|it| members[*it].name()),
                    last.place_of(&need.dependency),
                    report,
                );
            }
        });
        for owner in self.all() {
            for (need, chosen) in self.edges(owner) {
                edges::check_exactness(
                    &need.dependency,
                    &owner.package.file,
                    &chosen.version,
                    self.is_exact_version_yanked(need),
                    report,
                );
                let lib = chosen.package.folder.join(SCHEMA_FOLDER).join(LIB_FILE);
                if !chosen.is_local() && !chosen.files(self.files).has_file(&lib) {
                    let message = format!(
                        "{} {} has no `schema/lib.ks`",
                        quote(chosen.name()),
                        chosen.version
                    );
                    report
                        .add(&schema::MISSING_LIB, owner.place_of(&need.dependency), message)
                        .severity(Severity::Warning)
                        .hint(fetched::HINT);
                }
                if self.wants_another_copy(need, chosen) {
                    let message = format!(
                        "{} {} comes from two places, and this one is not used",
                        quote(chosen.name()),
                        chosen.version
                    );
                    report
                        .add(&shape::DUPLICATE, owner.place_of(&need.dependency), message)
                        .hint("take it from the same place everywhere");
                }
            }
        }
    }

    fn is_exact_version_yanked(&self, need: &Need) -> bool {
        let both = self.universe.listing_for(need).zip(need.dependency.requirement.as_ref());
        both.is_some_and(|(listing, wanted)| {
            listing
                .releases
                .iter()
                .any(|(version, it)| it.is_yanked && wanted.fit(version) == Fit::Met)
        })
    }

    /// Two folders on this machine have been reported already.
    pub(super) fn wants_another_copy(&self, need: &Need, chosen: &UniverseMember) -> bool {
        match (
            need.pinned.map(|member| &self.universe.members[member]),
            &need.dependency.registry,
            &chosen.home,
        ) {
            (Some(pinned), ..) => {
                !(std::ptr::eq(pinned, chosen) || pinned.is_local() && chosen.is_local())
            }
            (None, Some(name), MemberHome::Registry { registry, .. }) => {
                self.universe.registries.recorded(Some(name)) != registry.base
            }
            (None, None, MemberHome::Registry { registry, .. }) => {
                self.universe.listing_for(need).is_some_and(|it| it.registry.base != registry.base)
            }
            _ => false,
        }
    }

    pub(super) fn place(&self, member: &UniverseMember) -> Place {
        match &member.home {
            MemberHome::Local(_) => Place::Path { path: self.path_of(member) },
            MemberHome::Registry { registry, .. } => Place::Registry { url: registry.base.clone() },
            MemberHome::Git(checkout) => Place::Git {
                url: checkout.address.clone(),
                rev: checkout.commit.clone(),
                reference: recorded_reference(&checkout.reference).to_owned(),
                path: Some(with_slashes(&member.package.folder)).filter(|path| path != "."),
            },
        }
    }

    pub(super) fn resolution(&self, lockfile: String, has_unread_lockfile: bool) -> Resolution {
        let resolved = |member: &UniverseMember| {
            let mut dependencies: Vec<_> =
                member.needs.iter().map(|need| need.name().to_owned()).collect();
            dependencies.sort();
            Resolved {
                name: member.name().to_owned(),
                version: member.version.clone(),
                source: self.place(member),
                dependencies,
            }
        };
        Resolution {
            root: resolved(self.root()),
            packages: self.packages().map(resolved).collect(),
            lockfile,
            has_unread_lockfile,
        }
    }
}
