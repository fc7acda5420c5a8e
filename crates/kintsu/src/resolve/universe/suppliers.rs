//! Whose copy of a version is taken, where several registries have one name.

use std::collections::{BTreeMap, HashMap};

use semver::Version;

use super::Universe;
use super::listing::Listing;
use super::member::{Need, Supply};
use crate::lockfile::LockedSource;

impl Universe<'_> {
    /// None for a name that a path or a commit gives.
    pub(in crate::resolve) fn listings(&self, name: &str) -> &[Listing] {
        match self.offers.get(name) {
            Some(Supply::Listed(listings)) => listings,
            _ => &[],
        }
    }

    pub(super) fn listing_mut(&mut self, name: &str, index: usize) -> Option<&mut Listing> {
        match self.offers.get_mut(name)? {
            Supply::Listed(listings) => listings.get_mut(index),
            Supply::Pinned(_) => None,
        }
    }

    pub(in crate::resolve) fn listing_for(&self, need: &Need) -> Option<&Listing> {
        self.listings(need.name()).get(need.listing)
    }

    /// The versions in `listing` that may be chosen, lowest first.
    pub(super) fn usable<'l>(&self, name: &str, listing: &'l Listing) -> Vec<&'l Version> {
        // An entry that was made from a folder vouches for no release.
        let locked = self.locked.get(name).filter(|entry| entry.source.is_release());
        let usable = listing.releases.iter().filter(|(version, release)| {
            !release.is_yanked || locked.is_some_and(|entry| entry.version.value == **version)
        });
        usable.map(|(version, _)| version).collect()
    }

    /// The index of the listing from which `version` is taken.
    pub(super) fn supplier(&self, name: &str, version: &Version) -> Option<usize> {
        let locked_url = self.locked.get(name).and_then(|entry| match &*entry.source {
            LockedSource::Registry { url, .. } => Some(url),
            _ => None,
        });
        let listings = self.listings(name).iter().enumerate();
        let ranked = listings.filter_map(|(index, listing)| {
            let is_yanked = listing.releases.get(version)?.is_yanked;
            let is_other = locked_url != Some(&listing.registry.base);
            Some((listing.is_unwanted, is_other, is_yanked, index))
        });
        ranked.min().map(|(.., index)| index)
    }

    /// Marks each registry that supplies a member of `chosen` unasked, as one that only a dropped
    /// version named may. Gives whether a mark is new, and so whether to solve again.
    pub(in crate::resolve) fn mark_unwanted(&mut self, chosen: &BTreeMap<String, usize>) -> bool {
        let mut asked: HashMap<&str, Vec<usize>> = HashMap::new();
        for need in chosen.values().flat_map(|member| &self.members[*member].needs) {
            asked.entry(need.name()).or_default().push(need.listing);
        }
        let unasked = chosen.iter().filter_map(|(name, member)| {
            let index = self.supplier(name, &self.members[*member].version)?;
            (!asked.get(name.as_str())?.contains(&index)).then_some((name, index))
        });
        let mut is_new = false;
        for (name, index) in Vec::from_iter(unasked) {
            if let Some(listing) = self.listing_mut(name, index) {
                is_new |= !std::mem::replace(&mut listing.is_unwanted, true);
            }
        }
        is_new
    }
}
