//! The keys of a lockfile that only `manifest` writes, so that the file holds when its sources
//! move on.

use std::collections::{BTreeSet, HashMap};

use toml_edit::{Array, InlineTable, Item, value};

use super::selection::PickedVersions;
use super::universe::{MemberHome, Need, UniverseMember};
use crate::git_source::{is_same_commit, pinned_hash, recorded_address, recorded_reference};
use crate::{Fit, Origin};

#[derive(Default)]
pub(super) struct Extras {
    /// The other addresses and references that the package's commit serves.
    aliases: BTreeSet<String>,
    /// The address, commit and reference of each copy in another repository that is not used.
    unused: BTreeSet<[String; 3]>,
    /// The bare versions that were read with a `^`.
    inexact: BTreeSet<String>,
}

impl Extras {
    /// By the name of the package.
    pub(super) fn of<'s>(selection: &PickedVersions<'s>) -> HashMap<&'s str, Self> {
        let mut found: HashMap<_, Self> = HashMap::new();
        for (need, chosen) in selection.all().flat_map(|owner| selection.edges(owner)) {
            found.entry(chosen.name()).or_default().note(need, chosen, selection);
        }
        found
    }

    fn note(&mut self, need: &Need, chosen: &UniverseMember, selection: &PickedVersions<'_>) {
        let bare = need.dependency.requirement.iter();
        let inexact = bare.filter(|it| it.fit(&chosen.version) == Fit::OnlyAsCaret);
        self.inexact.extend(inexact.map(|it| it.to_string()));

        let asked = need.pinned.map(|member| &selection.universe.members[member].home);
        let (Some(Origin::Git { address, reference }), Some(MemberHome::Git(asked))) =
            (&need.dependency.origin, asked)
        else {
            return;
        };
        let (address, name) = (recorded_address(address), recorded_reference(reference));
        match &chosen.home {
            MemberHome::Git(used) if used.address == address || used.commit == asked.commit => {
                let is_own = used.address == address && recorded_reference(&used.reference) == name;
                // The hash of an annotated tag is not that of its commit.
                let is_plain =
                    pinned_hash(reference).is_none_or(|it| is_same_commit(it, &used.commit));
                self.aliases.extend((!is_own || !is_plain).then(|| format!("{address}#{name}")));
            }
            _ => drop(self.unused.insert([address, asked.commit.clone(), name.to_owned()])),
        }
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = (&'static str, Item)> {
        let copy = |parts: &[String; 3]| {
            InlineTable::from_iter(["url", "rev", "ref"].into_iter().zip(parts))
        };
        let lists = [
            ("aliases", Array::from_iter(&self.aliases)),
            ("unused", self.unused.iter().map(copy).collect()),
            ("inexact", Array::from_iter(&self.inexact)),
        ];
        lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(key, list)| (key, value(list)))
    }
}
