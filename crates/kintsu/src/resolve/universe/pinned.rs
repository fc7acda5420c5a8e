//! Dependencies that name one package outright: by a path, or by a commit.

use std::path::{Component, Path};
use std::rc::Rc;

use manifest_core::Report;
use manifest_core::files::{Disk, normalize};
use manifest_core::words::quote;

use super::Universe;
use super::member::{MemberHome, Need};
use crate::file_names::MANIFEST_FILE;
use crate::git_source::Identity;
use crate::graph::edges;
use crate::resolve::git::{Checkout, GitRequest};
use crate::resolve::{ResolveFault, fetched};
use crate::{Dependency, Origin, Reference};

enum PinnedSource {
    Member(usize),
    Registry,
    /// The package itself, or a fault that the user has allowed.
    Nothing,
}

impl Universe<'_> {
    /// Works out the needs of the members from `first` on, and of those that this adds.
    pub(super) fn pin_from(&mut self, first: usize, report: &mut Report) -> Option<()> {
        let (mut owner, mut is_complete) = (first, true);
        while owner < self.members.len() {
            for dependency in
                self.members[owner].package.manifest.dependencies.clone().into_iter().enumerate()
            {
                is_complete &= self.pin(owner, dependency, report).is_some();
            }
            owner += 1;
        }
        // A copy that the lockfile has as unused is taken only if the other is gone.
        let needs = self.members[first..].iter().flat_map(|member| &member.needs);
        Vec::from_iter(needs.filter_map(|need| need.pinned))
            .into_iter()
            .for_each(|it| self.offer(it));
        is_complete.then_some(())
    }

    fn pin(
        &mut self,
        owner: usize,
        (index, dependency): (usize, Dependency),
        report: &mut Report,
    ) -> Option<()> {
        let target = self.target(owner, index, &dependency);
        let target = target
            .map_err(|fault| fault.report(self.members[owner].place_of(&dependency), report))
            .ok()?;
        let pinned = match target {
            PinnedSource::Nothing => return Some(()),
            PinnedSource::Registry => None,
            PinnedSource::Member(member) => {
                let (file, found) =
                    (&self.members[owner].package.file, &self.members[member].package);
                edges::check_name(&dependency, file, found, report).then_some(())?;
                if !self.is_locked_as_unused(member) {
                    self.offer(member);
                }
                Some(member)
            }
        };
        self.members[owner].needs.push(Need { dependency, pinned, listing: 0 });
        Some(())
    }

    fn target(
        &mut self,
        owner: usize,
        index: usize,
        dependency: &Dependency,
    ) -> Result<PinnedSource, ResolveFault> {
        let member = &self.members[owner];
        let path = match &dependency.origin {
            Some(Origin::Git { address, reference }) => {
                let checkout = self.checkout(owner, &dependency.name, address, reference)?;
                return self.in_checkout(checkout, Path::new(""), &dependency.name);
            }
            Some(Origin::Path(path) | Origin::PathOrRegistry(path)) => path,
            Some(Origin::Registry) => return Ok(PinnedSource::Registry),
            None => return Ok(PinnedSource::Nothing),
        };
        let folder = normalize(&member.package.folder.join(path.replace('\\', "/")));
        let is_inside = folder.components().all(|part| matches!(part, Component::Normal(_)));
        match (&member.home, &dependency.requirement) {
            (MemberHome::Local(targets), _) if let Some(target) = targets[index] => {
                Ok(PinnedSource::Member(target))
            }
            (MemberHome::Registry { .. }, Some(_)) => Ok(PinnedSource::Registry),
            _ if folder == member.package.folder => Ok(PinnedSource::Nothing),
            (MemberHome::Git(checkout), _)
                if is_inside && checkout.files.get(folder.join(MANIFEST_FILE)).is_some() =>
            {
                self.in_checkout(Rc::clone(checkout), &folder, &dependency.name)
            }
            (_, Some(_)) => Ok(PinnedSource::Registry),
            (MemberHome::Local(_), None) => Ok(PinnedSource::Nothing),
            (_, None) => {
                let fault = if is_inside { "which it does not hold" } else { "which leaves it" };
                let message = format!(
                    "{} cannot be used: it needs the path {}, {fault}",
                    quote(member.name()),
                    quote(&**path)
                );
                Err(ResolveFault::new(&fetched::UNUSABLE, message, fetched::HINT))
            }
        }
    }

    fn checkout(
        &mut self,
        owner: usize,
        name: &str,
        address: &str,
        reference: &Reference,
    ) -> Result<Rc<Checkout>, ResolveFault> {
        let base = self.members[owner].base().map(Path::to_owned);
        let key = (Identity::of(address, base.as_deref(), &Disk::default()), reference.clone());
        if let Some(known) = self.checkouts.get(&key) {
            return Ok(Rc::clone(known));
        }
        let locked = self.locked_commit(name, (address, base.as_deref()), reference);
        let request = GitRequest { address, reference, locked, base: base.as_deref() };
        let checkout = Rc::new(self.git.checkout(&request)?);
        self.checkouts.insert(key, Rc::clone(&checkout));
        Ok(checkout)
    }

    fn in_checkout(
        &mut self,
        checkout: Rc<Checkout>,
        folder: &Path,
        name: &str,
    ) -> Result<PinnedSource, ResolveFault> {
        let key = (checkout.commit.clone(), folder.to_owned());
        if let Some(member) = self.by_commit.get(&key) {
            return Ok(PinnedSource::Member(*member));
        }
        let short = checkout.commit.get(..8).unwrap_or_default();
        let subject = format!("{} at {short}", quote(&checkout.address));
        let package =
            fetched::load(&checkout.files, folder, name, self.shown_as(name, short), &subject)?;
        let member = self.add(package, MemberHome::Git(checkout));
        self.by_commit.extend(member.map(|member| (key, member)));
        Ok(member.map_or(PinnedSource::Nothing, PinnedSource::Member))
    }
}
