//! The rules across match files: within each pool, and in the one matcher that all pools share.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::files::name_of;
use manifest_core::words::{count, quote};
use manifest_core::{Report, Source, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

use super::configs::ConfigFile;
use crate::load::{Library, Roster};
use crate::pool::Pool;
use crate::sieve::Sieve;
use crate::triggers::hidden::{self, Separators};
use crate::triggers::{self, Causes, HIDDEN_TRIGGER, Trigger, repeats};
use crate::{Match, variables};

pub(super) fn check_variables(
    root: &Path,
    library: &Library,
    rosters: &[Roster],
    report: &mut Report,
) {
    let (mut pools, mut judged) = (Vec::new(), FxHashSet::default());
    for roster in rosters {
        let (mut files, mut installed, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for &index in &roster.indices {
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
        pools.push(Pool { judged_elsewhere, is_personal: true, ..pool });
    }
    report.guard(root, |report| variables::check(&pools, report));
}

/// The triggers of one member that take part in the rules.
struct MemberCauses<'l> {
    index: usize,
    causes: Causes<'l>,
}

pub(super) fn check_triggers(
    library: &Library,
    rosters: &[Roster],
    default: Option<&ConfigFile>,
    report: &mut Report,
) {
    let own = causes_of(library, None);
    let mut own_triggers = Vec::from_iter(own.iter().flat_map(|it| &it.causes.triggers).copied());
    let search_bar = default.and_then(|file| {
        Some((&file.source, Match::listening_for(file.content.search_bar_trigger()?.clone())))
    });
    if let Some((source, owner)) = &search_bar {
        for text in owner.triggers() {
            own_triggers.push(Trigger { text, owner, source, output: 0 });
        }
    }
    // The triggers of installed packages matter only where they meet the user's.
    let installed =
        causes_of(library, Some(&Sieve::near(own_triggers.iter().map(|it| it.text.as_str()))));
    check_repeats(library, &own, &installed, rosters, report);

    let separators = match default.and_then(|file| file.content.word_separators.as_ref()) {
        Some(chosen) => Separators::new(chosen.iter().filter_map(|it| it.parse().ok())),
        None => Separators::standard(),
    };
    let theirs = Vec::from_iter(installed.iter().flat_map(|it| &it.causes.triggers).copied());
    let [by_own, by_installed, installed_victims] =
        find_hidden(&own_triggers, &theirs, &separators);
    triggers::report_hidden(by_own.into_iter().chain(by_installed), &separators, report);
    report_installed_victims(library, &installed_victims, &separators, report);
}

/// The causes in the user's own files or, given a `sieve`, those that pass it in installed packages.
fn causes_of<'l>(library: &'l Library, sieve: Option<&Sieve>) -> Vec<MemberCauses<'l>> {
    let mut all = Vec::new();
    for (index, member) in library.members.iter().enumerate() {
        let (Some(file), mut causes) = (member.loaded(), Causes::default()) else { continue };
        match (&member.package, sieve) {
            (None, None) => causes.add(&file.source, &file.content.matches),
            (Some(_), Some(sieve)) => causes.add(&file.source, file.matches_through(sieve)),
            _ => continue,
        }
        all.push(MemberCauses { index, causes });
    }
    all
}

/// Three lists of hidden triggers, each with the one that hides it: the user's own behind their own,
/// their own behind installed ones, and installed ones behind their own.
fn find_hidden<'l>(
    own: &[Trigger<'l>],
    installed: &[Trigger<'l>],
    separators: &Separators,
) -> [Vec<(Trigger<'l>, Trigger<'l>)>; 3] {
    /// Fewer triggers than this are compared in less time than it takes to wake a thread.
    const WORTH_THREADS: usize = 10_000;
    let searches = [(own, own), (own, installed), (installed, own)];
    let find = |(typed, firing): &(&[_], &[_])| hidden::find(typed, firing, separators);
    if own.len() + installed.len() < WORTH_THREADS {
        return searches.each_ref().map(find);
    }
    parallel::map(&searches, find).try_into().unwrap_or_default()
}

/// Reports once each trigger of the user's that hides installed ones.
fn report_installed_victims(
    library: &Library,
    pairs: &[(Trigger<'_>, Trigger<'_>)],
    separators: &Separators,
    report: &mut Report,
) {
    let mut victims: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &(long, short) in pairs {
        victims.entry((short.source.path(), short.text.span)).or_default().push((long, short));
    }
    for all in victims.values() {
        let (long, short) = all[0];
        let member = library.index_of(long.source.path()).map(|index| &library.members[index]);
        let Some(package) = member.and_then(|it| it.package.as_deref()) else { continue };
        let more = if all.len() > 1 {
            format!(", and {}", count(all.len() - 1, "more installed trigger"))
        } else {
            String::new()
        };
        let message = format!(
            "{} fires first, and so hides {} of the installed {}{more}",
            quote(&**short.text),
            quote(&**long.text),
            quote(name_of(package))
        );
        let is_cured =
            all.iter().all(|(long, _)| !hidden::hides_as_a_word(short, *long, separators));
        let hint = if is_cured && short.owner.effect.is_some() {
            "change your trigger, or add `word: true` to it"
        } else {
            "change your trigger"
        };
        report
            .add(&HIDDEN_TRIGGER, short.location(), message)
            .label(long.location(), "this one is hidden")
            .hint(hint);
    }
}

/// Finds, in each pool, the user's matches that repeat an installed or an earlier one.
fn check_repeats(
    library: &Library,
    own: &[MemberCauses<'_>],
    installed: &[MemberCauses<'_>],
    rosters: &[Roster],
    report: &mut Report,
) {
    let outputs = |members: &[MemberCauses<'_>]| {
        let all = members.iter().flat_map(|it| it.causes.triggers.iter().chain(&it.causes.regexes));
        Vec::from_iter(all.map(|trigger| trigger.output))
    };
    // Few matches insert the same text as one of the user's, and only those are compared in each pool.
    let mut uses: FxHashMap<u64, usize> = FxHashMap::default();
    for output in outputs(own) {
        *uses.entry(output).or_default() += 1;
    }
    for output in outputs(installed) {
        uses.entry(output).and_modify(|count| *count += 1);
    }
    let is_shared = |it: &&Trigger<'_>| uses.get(&it.output).is_some_and(|count| *count > 1);
    let (mut triggers, mut regexes) = (Vec::new(), Vec::new());
    for MemberCauses { index, causes } in installed.iter().chain(own) {
        triggers.extend(causes.triggers.iter().filter(is_shared).map(|it| (*index, *it)));
        regexes.extend(causes.regexes.iter().filter(is_shared).map(|it| (*index, *it)));
    }

    let loads_with = |file: &Source, other: &Source| {
        let has = |roster: &Roster, source: &Source| {
            library.index_of(source.path()).is_some_and(|index| roster.indices.contains(&index))
        };
        rosters.iter().all(|it| it.is_complete && (has(it, other) || !has(it, file)))
    };
    for roster in rosters {
        for alike in [&triggers, &regexes] {
            let active = alike.iter().filter(|(index, _)| roster.indices.contains(index));
            repeats::check(&Vec::from_iter(active.map(|(_, it)| *it)), &loads_with, report);
        }
    }
}
