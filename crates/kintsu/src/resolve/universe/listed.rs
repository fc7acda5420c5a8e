//! Dependencies whose versions a registry lists.

use std::collections::HashSet;
use std::path::Path;

use manifest_core::words::quote;
use manifest_core::{Location, Report};
use semver::Version;

use super::Universe;
use super::listing::Listing;
use super::member::{MemberHome, Need, ROOT, Supply};
use crate::lockfile::LockedSource;
use crate::resolve::registry::Registry;
use crate::resolve::{ResolveFault, fetched, locked, settings};

impl Universe<'_> {
    /// Asks the registries about the needs of the members that every solution has. The registry
    /// that these give a name counts for all who need it; a named one wins over the default.
    pub(in crate::resolve) fn list_certain_needs(&mut self, report: &mut Report) -> Option<()> {
        let need = |(owner, index): &(usize, usize)| &self.members[*owner].needs[*index];
        let mut places: Vec<_> = (0..self.members.len()).flat_map(|it| self.places(it)).collect();
        places.sort_by_key(|place| need(place).dependency.registry.is_none());
        let mut names = HashSet::new();
        places.retain(|place| names.insert(need(place).name().to_owned()));
        self.list_each(places, report)?;
        self.settled = names;
        Some(())
    }

    /// Asks the registries about the needs of `owner`.
    pub(in crate::resolve) fn list_needs(
        &mut self,
        owner: usize,
        report: &mut Report,
    ) -> Option<()> {
        self.list_each(self.places(owner), report)
    }

    /// `owner` with the index of each of its needs.
    fn places(&self, owner: usize) -> Vec<(usize, usize)> {
        (0..self.members[owner].needs.len()).map(|index| (owner, index)).collect()
    }

    fn list_each(&mut self, places: Vec<(usize, usize)>, report: &mut Report) -> Option<()> {
        let mut is_complete = true;
        for (owner, index) in places {
            let need = &self.members[owner].needs[index];
            let is_pinned = matches!(self.offers.get(need.name()), Some(Supply::Pinned(_)));
            if is_pinned || self.settled.contains(need.name()) {
                continue;
            }
            let need = need.clone();
            match self.list(owner, &need) {
                Ok(listing) => self.members[owner].needs[index].listing = listing,
                Err(fault) => {
                    // A registry that is down would fail again, and slowly, for each other name.
                    let is_own = fault.rule == &settings::UNKNOWN_REGISTRY;
                    fault.report(self.members[owner].place_of(&need.dependency), report);
                    is_own.then_some(())?;
                    is_complete = false;
                }
            }
        }
        is_complete.then_some(())
    }

    /// The index of the listing that serves `need`.
    fn list(&mut self, owner: usize, need: &Need) -> Result<usize, ResolveFault> {
        let named = need.dependency.registry.as_ref().map(|name| name.as_str());
        // A registry accepts a package only if it has its dependencies, so it is asked first.
        if let (MemberHome::Registry { registry, .. }, None) = (&self.members[owner].home, named) {
            let own = self.ask(registry.clone(), need.name())?;
            if !self.listings(need.name())[own].releases.is_empty() {
                return Ok(own);
            }
        }
        self.ask(self.registries.find(named)?, need.name())
    }

    fn ask(&mut self, registry: Registry, name: &str) -> Result<usize, ResolveFault> {
        let known = self.listings(name);
        if let Some(index) = known.iter().position(|it| it.registry.base == registry.base) {
            return Ok(index);
        }
        let (index, releases) = (known.len(), registry.releases(name, &self.client)?);
        let offer = self.offers.entry(name.to_owned()).or_insert(Supply::Listed(Vec::new()));
        if let Supply::Listed(listings) = offer {
            listings.push(Listing::new(registry, releases));
        }
        Ok(index)
    }

    /// The member with this name and version, downloaded if need be.
    pub(in crate::resolve) fn load(
        &mut self,
        name: &str,
        version: &Version,
        report: &mut Report,
    ) -> Option<usize> {
        if let Some(member) = self.member(name, version) {
            return Some(member);
        }
        let supplier = self.supplier(name, version)?;
        let member = self
            .download(name, version, supplier)
            .map_err(|fault| fault.report(self.first_mention(name), report))
            .ok()??;
        self.listing_mut(name, supplier)?.loaded.insert(version.clone(), member);
        self.pin_from(member, report)?;
        Some(member)
    }

    fn download(
        &mut self,
        name: &str,
        version: &Version,
        supplier: usize,
    ) -> Result<Option<usize>, ResolveFault> {
        let Listing { registry, releases, .. } = &self.listings(name)[supplier];
        let subject = format!("{} {version}", quote(name));
        let source_checksum =
            releases.get(version).and_then(|release| release.source_checksum.clone());
        if let Some(entry) = self.locked.get(name).filter(|entry| entry.version.value == *version)
            && let LockedSource::Registry { url, source_checksum: recorded @ Some(_), .. } =
                &*entry.source
            && *url == registry.base
            && *recorded != source_checksum
        {
            let message =
                format!("the registry's checksum of {subject} is not the one in the lockfile");
            return Err(ResolveFault::new(
                &locked::CHANGED_RELEASE,
                message,
                "find out why; `--update` accepts the new one",
            ));
        }
        let files = registry.download(name, version, &self.client)?;
        let package = fetched::load(
            &files,
            Path::new(""),
            name,
            self.shown_as(name, &version.to_string()),
            &subject,
        )?;
        if package.name() != name || package.manifest.package.version.as_deref() != Some(version) {
            let message =
                format!("{subject} cannot be used: its manifest has another name or version");
            return Err(ResolveFault::new(&fetched::UNUSABLE, message, fetched::HINT));
        }
        let home = MemberHome::Registry { registry: registry.clone(), files, source_checksum };
        Ok(self.add(package, home))
    }

    fn first_mention(&self, name: &str) -> Location {
        let mention = self.members.iter().find_map(|member| {
            Some(member.place_of(&member.needs.iter().find(|need| need.name() == name)?.dependency))
        });
        mention.unwrap_or_else(|| self.members[ROOT].package.file.whole())
    }
}
