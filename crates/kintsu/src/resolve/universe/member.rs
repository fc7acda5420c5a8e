//! One version of one package, and what it needs.

use std::path::Path;
use std::rc::Rc;

use manifest_core::files::{Memory, View};
use manifest_core::{Files, Location};
use semver::Version;

use super::listing::Listing;
use crate::Dependency;
use crate::loaded::Loaded;
use crate::resolve::git::Checkout;
use crate::resolve::registry::Registry;

/// The index of the package being resolved.
pub(crate) const ROOT: usize = 0;

/// One version of one package.
pub(crate) struct UniverseMember {
    pub(crate) package: Loaded,
    pub(crate) version: Version,
    pub(crate) home: MemberHome,
    pub(crate) needs: Vec<Need>,
}

pub(crate) enum MemberHome {
    /// With the member at each dependency's path.
    Local(Vec<Option<usize>>),
    Git(Rc<Checkout>),
    Registry {
        registry: Registry,
        files: Memory,
        source_checksum: Option<String>,
    },
}

#[derive(Clone)]
pub(crate) struct Need {
    pub(crate) dependency: Dependency,
    /// The member that a path or a commit gives.
    pub(crate) pinned: Option<usize>,
    /// Which of its name's listings it takes its versions from.
    pub(super) listing: usize,
}

impl Need {
    pub(crate) fn name(&self) -> &str {
        &self.dependency.name
    }
}

impl UniverseMember {
    pub(crate) fn name(&self) -> &str {
        self.package.name()
    }

    pub(crate) fn is_local(&self) -> bool {
        matches!(self.home, MemberHome::Local(_))
    }

    /// The folder that its relative git addresses start in; `None` if it is from the network.
    pub(crate) fn base(&self) -> Option<&Path> {
        match &self.home {
            MemberHome::Local(_) => Some(&self.package.folder),
            MemberHome::Git(checkout) => checkout.local.as_deref(),
            MemberHome::Registry { .. } => None,
        }
    }

    /// Its files; `local` are those of this machine.
    pub(crate) fn files<'m>(&'m self, local: &'m dyn Files) -> View<'m> {
        let files = match &self.home {
            MemberHome::Local(_) => local,
            MemberHome::Git(checkout) => &checkout.files,
            MemberHome::Registry { files, .. } => files,
        };
        View::of_package(files, &self.package.folder)
    }

    /// Where its manifest asks for `dependency`.
    pub(crate) fn place_of(&self, dependency: &Dependency) -> Location {
        self.package
            .file
            .at(dependency.requirement.as_ref().map_or(dependency.name.span, |it| it.span))
    }
}

/// The versions of one name. A path or a commit takes the place of any registry.
pub(crate) enum Supply {
    Pinned(usize),
    Listed(Vec<Listing>),
}
