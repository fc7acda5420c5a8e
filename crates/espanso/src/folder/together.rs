//! The rules across match files: within each pool, and in the one matcher that all pools share.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::files::name_of;
use manifest_core::words::{count, quote};
use manifest_core::{Diagnostic, Report, Source, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

use super::configs::ConfigFile;
use super::library::{Library, Roster};
use crate::pool::Pool;
use crate::triggers::hidden::{self, Separators};
use crate::triggers::{self, HIDDEN_TRIGGER, Trigger, repeats};
use crate::{Match, variables};

pub(super) fn check_variables(
    root: &Path,
    library: &Library,
    rosters: &[Roster],
    report: &mut Report,
) {
    // An installed package gets only its errors, for which one pool is enough.
    let mut met = FxHashSet::default();
    let mut holders: FxHashMap<&Path, usize> = FxHashMap::default();
    let mut pools = Vec::new();
    for roster in rosters {
        let members = roster.indices.iter().map(|index| (*index, &library.members[*index]));
        let ranked = members.filter_map(|(index, member)| {
            let is_own = member.package.is_none();
            Some(((is_own || met.insert(index), is_own), member.loaded.as_ref()?))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        let judged_elsewhere = ranked.partition_point(|((is_judged, _), _)| !is_judged);
        let files = ranked.into_iter().map(|(_, file)| file).collect();
        let pool = Pool {
            judged_elsewhere,
            is_personal: true,
            ..Pool::new(root, files, roster.is_complete)
        };
        pool.judged().iter().for_each(|file| *holders.entry(file.source.path()).or_default() += 1);
        pools.push(pool);
    }
    let check = |pool: &Pool<'_>| {
        let mut own = Report::default();
        own.guard(root, |own| variables::check(pool, own));
        own
    };
    let reports = parallel::map(&pools, check);
    let identity = |found: &Diagnostic| {
        (found.rule.code, found.location.path().to_owned(), found.location.span())
    };
    let mut votes: FxHashMap<_, usize> = FxHashMap::default();
    for own in &reports {
        let doubtful =
            own.diagnostics().iter().filter(|found| variables::depends_on_pool(found.rule));
        FxHashSet::from_iter(doubtful.map(identity))
            .into_iter()
            .for_each(|it| *votes.entry(it).or_default() += 1);
    }
    let is_unanimous = |found: &Diagnostic| {
        votes
            .get(&identity(found))
            .is_none_or(|votes| Some(votes) >= holders.get(found.location.path()))
    };
    reports.into_iter().for_each(|own| report.adopt(own, |found| is_unanimous(found)));
}

/// The triggers and the regexes of one file.
type Causes<'l> = (Vec<Trigger<'l>>, Vec<Trigger<'l>>);

pub(super) fn check_triggers(
    library: &Library,
    rosters: &[Roster],
    default: Option<&ConfigFile>,
    report: &mut Report,
) {
    let causes =
        parallel::map(&library.members, |member| triggers::causes(&Vec::from_iter(&member.loaded)));
    let is_own = |index: &usize| library.members[*index].package.is_none();
    let (own, installed): (Vec<_>, Vec<_>) = (0..causes.len()).partition(is_own);
    let mut own_triggers: Vec<_> =
        own.iter().flat_map(|index| &causes[*index].0).copied().collect();
    check_repeats(library, &causes, &own, &installed, rosters, report);

    let search_bar = default.and_then(|file| {
        Some((&file.source, Match::listening_for(file.content.search_bar_trigger()?.clone())))
    });
    if let Some((source, owner)) = &search_bar {
        own_triggers.extend(owner.triggers().iter().map(|text| Trigger {
            text,
            owner,
            source,
            output: 0,
        }));
    }
    let chosen = default.and_then(|file| file.content.word_separators.as_ref());
    let separators = chosen.map_or_else(Separators::standard, |all| {
        Separators::new(all.iter().filter_map(|it| it.parse().ok()))
    });

    // The triggers of installed packages matter only where they meet the user's.
    let theirs = Vec::from_iter(installed.iter().flat_map(|index| &causes[*index].0).copied());
    let mut meetings = vec![(&own_triggers[..], &own_triggers[..]), (&own_triggers, &theirs)];
    // Each meeting spells the user's triggers anew, so a share must be much larger than they are.
    let shares = theirs.chunks((8 * own_triggers.len()).max(1000));
    meetings.extend(shares.map(|share| (share, &own_triggers[..])));
    let found =
        parallel::map(&meetings, |(typed, firing)| hidden::find(typed, firing, &separators));
    let (own_hidden, theirs_hidden) = found.split_at(2);
    let mut reported = FxHashSet::default();
    for (long, short) in own_hidden.concat() {
        if reported.insert(std::ptr::from_ref(long.text)) {
            triggers::report_hidden(long, short, &separators, report);
        }
    }
    report_installed_victims(library, &theirs_hidden.concat(), &separators, report);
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
        let Some(package) = library.package_of(long.source.path()) else { continue };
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
    causes: &[Causes<'_>],
    own: &[usize],
    installed: &[usize],
    rosters: &[Roster],
    report: &mut Report,
) {
    let all_of = |index: &usize| causes[*index].0.iter().chain(&causes[*index].1);
    // Few matches insert the same as another, and only those need be compared in every pool.
    let mut uses: FxHashMap<_, _> = own.iter().flat_map(all_of).map(|it| (it.output, 0)).collect();
    for trigger in installed.iter().chain(own).flat_map(all_of) {
        if let Some(count) = uses.get_mut(&trigger.output) {
            *count += 1;
        }
    }
    let is_shared = |it: &&Trigger<'_>| uses.get(&it.output).is_some_and(|count| *count > 1);
    let alike = |index: &usize| {
        let (triggers, regexes) = &causes[*index];
        (
            *index,
            [triggers, regexes].map(|all| Vec::from_iter(all.iter().filter(is_shared).copied())),
        )
    };
    let files = parallel::map(&[installed, own].concat(), alike);
    let members = library.members.iter().enumerate();
    let indices = FxHashMap::from_iter(members.map(|(index, member)| (&*member.path, index)));
    let loads_with = |file: &Source, other: &Source| {
        let has = |roster: &Roster, source: &Source| {
            indices.get(source.path()).is_some_and(|index| roster.indices.contains(index))
        };
        rosters.iter().all(|it| it.is_complete && (has(it, other) || !has(it, file)))
    };
    for (roster, kind) in rosters.iter().flat_map(|roster| [(roster, 0), (roster, 1)]) {
        let active = files.iter().filter(|(index, _)| roster.indices.contains(index));
        repeats::check(
            &Vec::from_iter(active.flat_map(|(_, causes)| &causes[kind]).copied()),
            &loads_with,
            report,
        );
    }
}
