//! Dependencies whose versions a registry lists.

use std::collections::HashMap;
use std::path::Path;

use manifest_core::words::quote;
use manifest_core::{Location, Report};
use semver::Version;

use super::{Home, Need, Offer, ROOT, Universe};
use crate::lockfile::LockedSource;
use crate::resolve::{Fault, fetched, locked, settings};

impl Universe<'_> {
    /// Asks the registries about each name that `owner` is the first to need.
    pub(in crate::resolve) fn list_needs(
        &mut self,
        owner: usize,
        report: &mut Report,
    ) -> Option<()> {
        let mut is_complete = true;
        for need in self.members[owner].needs.clone() {
            if self.offers.contains_key(need.name()) {
                continue;
            }
            match self.list(owner, &need) {
                Ok(offer) => drop(self.offers.insert(need.name().to_owned(), offer)),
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

    fn list(&self, owner: usize, need: &Need) -> Result<Offer, Fault> {
        let named = need.dependency.registry.as_ref().map(|name| name.as_str());
        // A registry accepts a package only if it has its dependencies, so it is asked first.
        let mut registry = match (&self.members[owner].home, named) {
            (Home::Registry { registry, .. }, None) => registry.clone(),
            _ => self.registries.find(named)?,
        };
        let mut releases = registry.releases(need.name(), &self.client)?;
        if releases.is_empty() && registry.base != self.registries.recorded(named) {
            registry = self.registries.find(named)?;
            releases = registry.releases(need.name(), &self.client)?;
        }
        Ok(Offer::Listed { registry: Box::new(registry), releases, loaded: HashMap::new() })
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
        let member = self
            .download(name, version)
            .map_err(|fault| fault.report(self.first_mention(name), report))
            .ok()??;
        if let Some(Offer::Listed { loaded, .. }) = self.offers.get_mut(name) {
            loaded.insert(version.clone(), member);
        }
        self.pin_from(member, report)?;
        Some(member)
    }

    fn download(&mut self, name: &str, version: &Version) -> Result<Option<usize>, Fault> {
        let Some(Offer::Listed { registry, releases, .. }) = self.offers.get(name) else {
            return Ok(None);
        };
        let subject = format!("{} {version}", quote(name));
        let source_checksum =
            releases.get(version).and_then(|release| release.source_checksum.clone());
        if let Some(entry) = self.locked.get(name).filter(|entry| entry.version.value == *version)
            && let LockedSource::Registry { url, source_checksum: recorded @ Some(_) } =
                &entry.source
            && *url == registry.base
            && *recorded != source_checksum
        {
            let message =
                format!("the registry's checksum of {subject} is not the one in the lockfile");
            return Err(Fault::new(
                &locked::CHANGED_RELEASE,
                message,
                "find out why; `--update` accepts the new one",
            ));
        }
        let files = registry.download(name, version, &self.client)?;
        let package = fetched::load(
            &files,
            Path::new(""),
            self.shown_as(name, &version.to_string()),
            &subject,
        )?;
        if package.name() != name || package.manifest.package.version.as_deref() != Some(version) {
            let message =
                format!("{subject} cannot be used: its manifest has another name or version");
            return Err(Fault::new(&fetched::UNUSABLE, message, fetched::HINT));
        }
        let home = Home::Registry { registry: (**registry).clone(), files, source_checksum };
        Ok(self.add(package, home))
    }

    fn first_mention(&self, name: &str) -> Location {
        let mention = self.members.iter().find_map(|member| {
            Some(member.place_of(&member.needs.iter().find(|need| need.name() == name)?.dependency))
        });
        mention.unwrap_or_else(|| self.members[ROOT].package.file.whole())
    }
}
