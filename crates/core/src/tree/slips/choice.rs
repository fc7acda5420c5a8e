//! From the readings of a piece to its slips: the cheapest wins, and one that ties is offered too.

use super::guess::Guess;
use super::kind::{GuessEffect, GuessKind};
use super::slip::Slip;
use super::trial::{Bench, GuessTrial};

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

/// A reading that is as fair as the best, by how it differs from that.
struct Rival {
    dropped: Vec<Guess>,
    added: Vec<Guess>,
}

/// The slips of the best of `readings`.
pub(super) fn choose(mut readings: Vec<GuessTrial>, stage: Stage, bench: &Bench<'_>) -> Vec<Slip> {
    let rank = |trial: &GuessTrial| (bench.total(trial), bench.lines_changed(trial));
    readings.sort_by_cached_key(rank);
    let Some((best, others)) = readings.split_first() else { return Vec::new() };
    let values = |trial: &GuessTrial| bench.meaning(trial).map(|meaning| meaning.sense.values);
    let merit = |trial: &GuessTrial| {
        let sense = bench.meaning(trial).map(|meaning| &meaning.sense);
        (trial.cost(), sense.map(|sense| (sense.working(), sense.flaws.len())))
    };
    // Of the readings that give the same values, the one that changes the fewest lines is taken.
    let is_equal = |other: &&GuessTrial| {
        other.fault.is_none()
            && values(other) == values(best)
            && other.guesses.len() <= best.guesses.len()
    };
    let smallest = [best].into_iter().chain(others.iter().filter(is_equal));
    let own = steps(smallest.min_by_key(|it| bench.lines_changed(it)).unwrap_or(best), stage);
    let mut rivals: Vec<Rival> = Vec::new();
    let mut said = vec![values(best)];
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
        // Two readings may differ only in guesses that are not reported.
        let is_new = rivals.iter().all(|known| !without(&added, &known.added).is_empty());
        // A bracket that closes later hides more of the author's own keys, which is no merit.
        let only_hides_less = [old, new].iter().all(|guess| guess.kind == GuessKind::CloseBracket)
            && merit(other) == merit(best);
        if is_new && (is_choice || differs && (rank(other) == rank(best) || only_hides_less)) {
            said.push(values(other));
            rivals.push(Rival { dropped, added });
        }
    }
    slips(&own, &rivals)
}

/// Whether only the author can tell `guess` from another about the same place.
fn asks(guess: &Guess) -> bool {
    matches!(guess.kind.effect(), GuessEffect::Doubtful | GuessEffect::Drops)
}

/// The guesses of `trial` that are to be reported, each of which can be taken by itself.
fn steps(trial: &GuessTrial, stage: Stage) -> Vec<Guess> {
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
    steps.retain(|guess| guess.kind != GuessKind::Respell);
    steps
}

fn has(guesses: &[Guess], wanted: &Guess) -> bool {
    guesses.iter().any(|guess| guess.edits == wanted.edits)
}

fn without(these: &[Guess], those: &[Guess]) -> Vec<Guess> {
    these.iter().filter(|guess| !has(those, guess)).cloned().collect()
}

/// One slip for each of the `own` guesses, or for several if a rival has others in place of them all.
fn slips(own: &[Guess], rivals: &[Rival]) -> Vec<Slip> {
    let (mut slips, mut left) = (Vec::new(), own.to_vec());
    while let Some(first) = left.first().cloned() {
        let mut needs_choice = first.kind.effect() == GuessEffect::Drops;
        let mut group = vec![first];
        for Rival { dropped, .. } in rivals {
            if dropped.iter().any(|guess| has(&group, guess)) {
                group.extend(without(dropped, &group).into_iter().filter(|it| has(&left, it)));
                needs_choice = true;
            }
        }
        left = without(&left, &group);
        let mut others = Vec::new();
        for Rival { dropped, added } in rivals {
            if dropped.iter().all(|guess| has(&group, guess)) {
                let whole = added.iter().cloned().chain(without(&group, dropped));
                others.extend(whole.reduce(Guess::and));
            }
        }
        others.truncate(MOST_READINGS - 1);
        let Some(guess) = group.into_iter().reduce(Guess::and) else { break };
        slips.push(Slip { has_fix: !needs_choice || !others.is_empty(), guess, rivals: others });
    }
    slips
}
