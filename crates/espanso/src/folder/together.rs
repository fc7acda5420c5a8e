//! The rules across match files: within each pool, and in the one matcher that all pools share.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::{Report, Source};
use rustc_hash::{FxHashMap, FxHashSet};

use super::configs::Configs;
use crate::load::{Library, Roster};
use crate::matcher::{Keyboard, Matcher, Trigger, Tuning, triggers_of};
use crate::pool::Pool;
use crate::sieve::Sieve;
use crate::triggers::{self, Company, repeats};
use crate::variables;

/// Each of `rosters` comes with the name of a config that loads it.
pub(super) fn check_variables(
    root: &Path,
    library: &Library,
    rosters: &BTreeMap<Roster, Option<String>>,
    report: &mut Report,
) {
    let (mut pools, mut judged) = (Vec::new(), FxHashSet::default());
    for (roster, config) in rosters {
        let (mut files, mut installed, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for &index in &roster.order {
            let member = &library.members[index];
            // An installed package gets only its errors, so the first pool that has it judges it.
            let group = match member.package {
                None => &mut own,
                Some(_) if judged.insert(index) => &mut installed,
                Some(_) => &mut files,
            };
            group.extend(member.loaded());
        }
        let judged_elsewhere = files.len();
        files.extend(installed.into_iter().chain(own));
        let pool = Pool::new(root, files, roster.is_complete);
        pools.push(Pool { judged_elsewhere, is_personal: true, config: config.clone(), ..pool });
    }
    report.guard(root, |report| variables::check(&pools, report));
}

pub(super) fn check_triggers(
    library: &Library,
    rosters: &[Roster],
    configs: &Configs,
    report: &mut Report,
) {
    let (search_bar, tuning) = (configs.search_bar(), configs.defaults().tuning());
    let mut own = Vec::new();
    for member in library.members.iter().filter(|member| member.package.is_none()) {
        own.extend(
            member.loaded().into_iter().flat_map(|it| triggers_of(&it.source, &it.content.matches)),
        );
    }
    own.extend(search_bar.iter().flat_map(|(source, owner)| Trigger::all_of(source, owner)));
    // Installed triggers come first, so that of two equal matches the user's is the repeat.
    let mut all = installed_near(&own, library, &tuning);
    all.extend(own.into_iter().chain(Trigger::built_in()));
    let matcher = Matcher::new(all, &tuning);

    let address = |source: &Source| std::ptr::from_ref(source).addr();
    let loaded =
        library.members.iter().enumerate().filter_map(|(index, it)| Some((index, it.loaded()?)));
    let indices = FxHashMap::from_iter(loaded.map(|(index, file)| (address(&file.source), index)));
    let index_of = |source: &Source| indices.get(&address(source)).copied();
    // The search bar's trigger and Espanso's own are in no file, and are active everywhere.
    let has = |roster: &Roster, source: &Source| {
        index_of(source).is_none_or(|it| roster.indices.contains(&it))
    };
    let loads_with =
        |file: &Source, other: &Source| rosters.iter().all(|it| has(it, other) || !has(it, file));
    let company = Company {
        together: &|a, b| rosters.iter().any(|it| has(it, a.source) && has(it, b.source)),
        loads_with: &loads_with,
        package_of: &|trigger| library.members[index_of(trigger.source)?].package.as_deref(),
    };
    triggers::check_firing(&matcher, company, report);

    let (suspects, is_known) =
        (repeats::suspects(&matcher), rosters.iter().all(|it| it.is_complete));
    for roster in rosters {
        let active = suspects.iter().filter(|it| has(roster, it.trigger.source)).copied();
        repeats::check(&Vec::from_iter(active), &|a, b| is_known && loads_with(a, b), report);
    }
}

/// The regexes of installed packages, and those of their triggers that may meet one of the user's `own`.
fn installed_near<'l>(
    own: &[Trigger<'l>],
    library: &'l Library,
    tuning: &Tuning,
) -> Vec<Trigger<'l>> {
    let (regexes, plain): (Vec<Trigger<'l>>, Vec<_>) = own.iter().partition(|it| it.is_regex());
    let examples = regexes
        .iter()
        .filter_map(|it| it.owner.pattern.as_ref()?.anatomy.as_ref()?.examples.as_ref());
    let examples = examples.flatten().map(String::as_str).filter(|keys| !keys.is_empty());
    let sieve = Sieve::near(plain.iter().map(|it| it.text.as_str()).chain(examples));
    let has_regexes = !regexes.is_empty();
    let regexes = Matcher::new(regexes, tuning);
    let mut keyboard = Keyboard::new(&regexes);

    let mut near = Vec::new();
    let installed = library.members.iter().filter(|member| member.package.is_some());
    for file in installed.filter_map(|member| member.loaded()) {
        let (matches, mut indices) = (&file.content.matches, sieve.sift(file.trigger_index()));
        if has_regexes {
            let meets_regex = |index: &usize| {
                matches[*index].triggers().iter().any(|it| keyboard.may_meet_regex(it))
            };
            indices.extend((0..matches.len()).filter(meets_regex));
            indices.sort_unstable();
            indices.dedup();
        }
        near.extend(triggers_of(&file.source, indices.into_iter().map(|index| &matches[index])));
    }
    near
}
