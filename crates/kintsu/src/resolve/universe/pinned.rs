//! Dependencies that name one package outright: by a path, or by a commit.

use std::path::{Component, Path};
use std::rc::Rc;

use manifest_core::Report;
use manifest_core::files::normalize;
use manifest_core::words::quote;

use super::Universe;
use super::member::{Home, Need};
use crate::file_names::MANIFEST_FILE;
use crate::graph::edges;
use crate::lockfile::LockedSource;
use crate::resolve::git::{self, Checkout, Request};
use crate::resolve::{Fault, fetched};
use crate::{Dependency, Origin, Reference};

enum Target {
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
            Target::Nothing => return Some(()),
            Target::Registry => None,
            Target::Member(member) => {
                let (file, found) =
                    (&self.members[owner].package.file, &self.members[member].package);
                edges::check_name(&dependency, file, found, report).then_some(())?;
                self.offer(member);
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
    ) -> Result<Target, Fault> {
        let member = &self.members[owner];
        let path = match &dependency.origin {
            Some(Origin::Git { address, reference }) => {
                let checkout = self.checkout(owner, &dependency.name, address, reference)?;
                return self.in_checkout(checkout, Path::new(""), &dependency.name);
            }
            Some(Origin::Path(path) | Origin::PathOrRegistry(path)) => path,
            Some(Origin::Registry) => return Ok(Target::Registry),
            None => return Ok(Target::Nothing),
        };
        let folder = normalize(&member.package.folder.join(path.replace('\\', "/")));
        let is_inside = folder.components().all(|part| matches!(part, Component::Normal(_)));
        match (&member.home, &dependency.requirement) {
            (Home::Local(targets), _) if let Some(target) = targets[index] => {
                Ok(Target::Member(target))
            }
            (Home::Registry { .. }, Some(_)) => Ok(Target::Registry),
            _ if folder == member.package.folder => Ok(Target::Nothing),
            (Home::Git(checkout), _)
                if is_inside && checkout.files.get(folder.join(MANIFEST_FILE)).is_some() =>
            {
                self.in_checkout(Rc::clone(checkout), &folder, &dependency.name)
            }
            (_, Some(_)) => Ok(Target::Registry),
            (Home::Local(_), None) => Ok(Target::Nothing),
            (_, None) => {
                let fault = if is_inside { "which it does not hold" } else { "which leaves it" };
                let message = format!(
                    "{} cannot be used: it needs the path {}, {fault}",
                    quote(member.name()),
                    quote(&**path)
                );
                Err(Fault::new(&fetched::UNUSABLE, message, fetched::HINT))
            }
        }
    }

    fn checkout(
        &mut self,
        owner: usize,
        name: &str,
        address: &str,
        reference: &Reference,
    ) -> Result<Rc<Checkout>, Fault> {
        let base = match &self.members[owner].home {
            Home::Local(_) => Some(self.members[owner].package.folder.clone()),
            Home::Git(checkout) => checkout.local.clone(),
            Home::Registry { .. } => None,
        };
        let key = (
            base.clone().filter(|_| address.starts_with('.')),
            address.to_owned(),
            reference.clone(),
        );
        if let Some(known) = self.checkouts.get(&key) {
            return Ok(Rc::clone(known));
        }
        let locked = self
            .locked
            .get(name)
            .and_then(|entry| locked_commit(&entry.source, address, reference));
        let checkout = Rc::new(self.git.checkout(&Request {
            address,
            reference,
            locked,
            base: base.as_deref(),
        })?);
        self.checkouts.insert(key, Rc::clone(&checkout));
        Ok(checkout)
    }

    fn in_checkout(
        &mut self,
        checkout: Rc<Checkout>,
        folder: &Path,
        name: &str,
    ) -> Result<Target, Fault> {
        let key = (checkout.commit.clone(), folder.to_owned());
        if let Some(member) = self.by_commit.get(&key) {
            return Ok(Target::Member(*member));
        }
        let short = checkout.commit.get(..8).unwrap_or_default();
        let subject = format!("{} at {short}", quote(&checkout.address));
        let package = fetched::load(&checkout.files, folder, self.shown_as(name, short), &subject)?;
        let member = self.add(package, Home::Git(checkout));
        self.by_commit.extend(member.map(|member| (key, member)));
        Ok(member.map_or(Target::Nothing, Target::Member))
    }
}

/// The commit in a lockfile's entry, unless the manifest has since asked for something else.
fn locked_commit<'l>(
    source: &'l LockedSource,
    address: &str,
    reference: &Reference,
) -> Option<&'l str> {
    let LockedSource::Git { url, rev: Some(rev), reference: recorded, aliases } = source else {
        return None;
    };
    let is_same = match (recorded, reference) {
        (Some(recorded), _) => recorded == git::recorded_reference(reference),
        (None, Reference::Rev(wanted)) => rev.starts_with(wanted),
        // A tag seldom moves, so if it names another commit, the manifest has changed.
        (None, Reference::Tag(_)) => false,
        (None, _) => true,
    };
    let is_alias = aliases.contains(&git::recorded_alias(address, reference));
    (is_alias || is_same && *url == git::recorded_address(address)).then_some(rev)
}
