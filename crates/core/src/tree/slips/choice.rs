//! From the readings of a piece to its slips: the cheapest wins, and one that ties is offered too.

use super::guess::Guess;
use super::kind::{Effect, Kind};
use super::slip::Slip;
use super::trial::{Bench, Trial};

/// More buttons than this would not help anyone to choose.
const MOST_READINGS: usize = 3;

/// Which guesses of a reading are slips to report.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// Those that make the text parse. Any later ones only showed that the reading makes sense.
    Faults,
    /// Those about text that parses. A misspelt key is weighed with them, but the format reports it.
    Flaws,
}

/// The slips of the best of `readings`.
pub(super) fn choose(mut readings: Vec<Trial>, stage: Stage, bench: &Bench<'_>) -> Vec<Slip> {
    let rank = |trial: &Trial| (bench.total(trial), bench.lines_changed(trial));
    readings.sort_by_cached_key(rank);
    let Some((best, others)) = readings.split_first() else { return Vec::new() };
    let values = |trial: &Trial| bench.meaning(trial).map(|meaning| meaning.sense.values);
    let own = steps(best, stage);
    let (mut rivals, mut said) = (Vec::new(), vec![values(best)]);
    for other in others {
        let theirs = steps(other, stage);
        let (dropped, added) = (without(&own, &theirs), without(&theirs, &own));
        let (Some(old), Some(new)) = (dropped.first(), added.first()) else { continue };
        let is_same_place = old.span == new.span && old.kind != new.kind;
        let is_choice = is_same_place && asks(old) && asks(new) && dropped.len() == added.len();
        let differs = match values(other) {
            Some(_) => !said.contains(&values(other)),
            None => is_same_place,
        };
        if differs && (is_choice || rank(other) == rank(best)) {
            said.push(values(other));
            rivals.push((dropped, added));
        }
    }
    let has_twin = others.iter().any(|other| values(other).is_some_and(|it| Some(it) == said[0]));
    slips(&own, &rivals, has_twin)
}

/// Whether only the author can tell `guess` from another about the same place.
fn asks(guess: &Guess) -> bool {
    matches!(guess.kind.effect(), Effect::Doubtful | Effect::Drops)
}

/// The guesses of `trial` that are to be reported, each of which can be taken by itself.
fn steps(trial: &Trial, stage: Stage) -> Vec<Guess> {
    if let Stage::Faults = stage {
        let count = trial.parsed_after.first().copied().unwrap_or(trial.guesses.len());
        return trial.guesses[..count].to_vec();
    }
    // Guesses between which the text does not parse are one slip: half of it would break the file.
    let (mut steps, mut start) = (Vec::new(), 0);
    for &end in &trial.parsed_after {
        steps.extend(trial.guesses[start..end].iter().cloned().reduce(Guess::and));
        start = end;
    }
    steps.retain(|guess| guess.kind != Kind::Respell);
    steps
}

fn without(these: &[Guess], those: &[Guess]) -> Vec<Guess> {
    let is_shared = |guess: &&Guess| those.iter().any(|other| other.edits == guess.edits);
    these.iter().filter(|guess| !is_shared(guess)).cloned().collect()
}

/// One slip for each of the `own` guesses. Each rival is the guesses that it drops, and those that it
/// has in their place. `has_twin` says that some other reading gives the same values.
fn slips(own: &[Guess], rivals: &[(Vec<Guess>, Vec<Guess>)], has_twin: bool) -> Vec<Slip> {
    let (mut slips, mut left) = (Vec::new(), own.to_vec());
    while let Some(first) = left.first().cloned() {
        // Guesses that a rival drops together stand or fall together.
        let mut group = vec![first];
        let meets =
            |dropped: &[Guess], group: &[Guess]| without(dropped, group).len() < dropped.len();
        for (dropped, _) in rivals {
            if meets(dropped, &group) {
                group.extend(
                    without(dropped, &group)
                        .into_iter()
                        .filter(|it| meets(std::slice::from_ref(it), &left)),
                );
            }
        }
        left = without(&left, &group);
        let mut readings = vec![group.clone()];
        for (dropped, added) in rivals {
            if without(dropped, &group).is_empty() {
                readings.push([added.clone(), without(&group, dropped)].concat());
            }
        }
        let is_contested = rivals.iter().any(|(dropped, _)| meets(dropped, &group));
        let needs_choice = is_contested || group[0].kind.effect() == Effect::Drops && !has_twin;
        let merged = readings.into_iter().filter_map(|it| it.into_iter().reduce(Guess::and));
        let mut merged = merged.take(MOST_READINGS);
        let Some(guess) = merged.next() else { continue };
        let rivals = Vec::from_iter(merged);
        slips.push(Slip { has_fix: !needs_choice || !rivals.is_empty(), guess, rivals });
    }
    slips
}
