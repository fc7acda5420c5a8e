//! Chooses among guesses.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::guess::Guess;
use super::trial::{Bench, Trial};

/// How many slips one line may have, and how many readings of it are followed at once.
const DEEPEST: usize = 12;
const WIDEST: usize = 3;

/// A line that needs more different cures than this was not mistyped, and any reading of it is noise.
const MOST_CURES: usize = 3;

/// What an oddity costs, on the scale of [`Odds`](super::guess::Odds).
const ODDITY: usize = 3;

/// The slips that explain one fault.
pub(super) struct Choice {
    pub(super) guesses: Vec<Guess>,
    /// Another reading of the one slip, which is as likely.
    pub(super) rival: Option<Guess>,
    /// For text that parsed, the offsets of the oddities that go away.
    pub(super) cured: Vec<usize>,
}

/// Finds the slips that get the parser past the line on which `stuck` stops.
pub(super) fn past_fault(bench: &Bench<'_>, stuck: &Trial) -> Option<Choice> {
    let line_of =
        |trial: &Trial| trial.fault.as_ref().map_or(usize::MAX, |_| bench.line_of(trial.reach()));
    let next = |trial: &Trial| match &trial.fault {
        Some(fault) => bench.extend(trial, fault.span.start()).collect(),
        None => Vec::new(),
    };
    let cheapest = |mut trials: Vec<Trial>, most| {
        trials.sort_by_key(Trial::cost);
        trials.truncate(most);
        trials
    };
    let (mut open, idle): (Vec<_>, _) =
        first_steps(bench, stuck).into_iter().partition(|it| it.reach() > stuck.reach());
    let idle = cheapest(idle, 2 * WIDEST);
    if open.is_empty() {
        // Two slips may hide behind one fault.
        open.extend(idle.iter().flat_map(next).filter(|trial| trial.reach() > stuck.reach()));
    }
    let set_back = idle.into_iter().filter(|trial| line_of(trial) < line_of(stuck));
    open.extend(set_back.filter_map(|trial| follow_habit(bench, trial, stuck.reach())));
    let (mut past, mut partial) = (Vec::new(), Vec::new());
    for _ in 0..DEEPEST {
        let (done, mut rest): (Vec<_>, Vec<_>) =
            open.into_iter().partition(|it| line_of(it) > line_of(stuck));
        past.extend(done);
        // More guesses cannot make a reading cheaper than one that is whole already.
        let best = past.iter().filter(|it| it.fault.is_none()).map(Trial::cost).min();
        rest.retain(|trial| best.is_none_or(|best| trial.cost() < best + ODDITY));
        let rest = cheapest(rest, WIDEST);
        let further = |trial: &Trial| {
            let mut trials = next(trial);
            trials.retain(|it| it.reach() > trial.reach() && !is_far_fetched(&it.guesses));
            trials
        };
        open = rest.iter().flat_map(further).collect();
        partial.extend(rest);
    }
    let Some(furthest) = past.iter().map(line_of).max() else {
        let best =
            partial.into_iter().min_by_key(|trial| (Reverse(trial.reach()), trial.cost()))?;
        return Some(Choice { guesses: best.guesses, rival: None, cured: Vec::new() });
    };
    past.retain(|trial| line_of(trial) == furthest);
    let is_alone = past.len() == 1;
    let judged = past.into_iter().map(|trial| {
        let sense = (!is_alone).then(|| bench.sense(&trial)).flatten();
        let oddities = sense.as_ref().map_or(0, |sense| sense.oddities.len());
        Judged {
            cost: trial.cost() + ODDITY * oddities,
            values: sense.map(|it| it.values),
            trial,
            cured: Vec::new(),
        }
    });
    choose(judged.collect())
}

/// Whether `guesses`, all about one line, are too many kinds to be believed.
pub(super) fn is_far_fetched<'g>(guesses: impl IntoIterator<Item = &'g Guess>) -> bool {
    BTreeSet::from_iter(guesses.into_iter().map(|guess| &guess.title)).len() > MOST_CURES
}

/// Tries the guesses about a fault, likeliest first, until the rest cannot win.
fn first_steps(bench: &Bench<'_>, stuck: &Trial) -> Vec<Trial> {
    let (mut trials, mut best) = (Vec::new(), usize::MAX);
    for trial in stuck.fault.iter().flat_map(|fault| bench.extend(stuck, fault.span.start())) {
        if trial.cost() > best {
            break;
        }
        if let Some(sense) = trial.fault.is_none().then(|| bench.sense(&trial)).flatten() {
            best = best.min(trial.cost() + ODDITY * sense.oddities.len());
        }
        trials.push(trial);
    }
    trials
}

/// Finds a slip near `offset` of the mended text, which parses, that only takes oddities away.
pub(super) fn past_oddity(
    bench: &Bench<'_>,
    now: &Trial,
    oddities: &[usize],
    offset: usize,
) -> Option<Choice> {
    let read_before = bench.sense(now)?.read;
    let judge = |trial: Trial| {
        let trial = follow_habit(bench, trial, usize::MAX)?;
        let sense = bench.sense(&trial)?;
        // Hiding a key from the tool cures nothing.
        let still_read = BTreeSet::from_iter(sense.read.iter().map(|at| trial.before(*at)));
        let is_kept = |at: usize| at == now.before(offset) || still_read.contains(&at);
        if !read_before.iter().all(|at| is_kept(now.before(*at))) {
            return None;
        }
        let own_line = bench.line_of(trial.guesses.first()?.span.start());
        let mut cured: Vec<_> = oddities.iter().map(|at| now.before(*at)).collect();
        for left in sense.oddities.iter().map(|at| trial.before(*at)) {
            // An oddity that is new, or has only moved, shows a wrong guess.
            let known = cured
                .iter()
                .position(|at| *at == left)
                .filter(|_| bench.line_of(left) != own_line)?;
            cured.swap_remove(known);
        }
        let cost = trial.cost() + ODDITY * sense.oddities.len();
        cured.contains(&now.before(offset)).then_some(Judged {
            cost,
            values: Some(sense.values),
            trial,
            cured,
        })
    };
    let choice = choose(bench.extend(now, offset).filter_map(judge).collect())?;
    // A habit is one slip, since mending a part of it would break the file.
    let guesses = Vec::from_iter(choice.guesses.into_iter().reduce(Guess::and));
    Some(Choice { guesses, ..choice })
}

/// Repeats the cure of `trial` until the parser gets past `offset`. A slip that is made on every
/// line of an item can turn all of it into one text, so that mending its first line does harm.
fn follow_habit(bench: &Bench<'_>, mut trial: Trial, offset: usize) -> Option<Trial> {
    for _ in 0..DEEPEST {
        let Some(fault) = trial.fault.as_ref().filter(|_| trial.reach() <= offset) else {
            return Some(trial);
        };
        let title = &trial.guesses.first()?.title;
        let is_alike = |guess: &Guess| guess.title == *title;
        let is_further = |next: &Trial| next.reach() > trial.reach();
        let next = bench.extend_by(&trial, fault.span.start(), is_alike).find(is_further)?;
        trial = next;
    }
    None
}

struct Judged {
    trial: Trial,
    cost: usize,
    values: Option<u64>,
    cured: Vec<usize>,
}

fn choose(mut all: Vec<Judged>) -> Option<Choice> {
    let rank = |it: &Judged| (it.cost, it.trial.edit_count());
    all.sort_by_key(rank);
    let mut all = all.into_iter();
    let best = all.next()?;
    let is_rival = |other: &Judged| match (&best.trial.guesses[..], &other.trial.guesses[..]) {
        ([one], [two]) if best.values.is_none() => one.span == two.span && one.title != two.title,
        ([_], [_]) => best.values != other.values,
        _ => false,
    };
    let rival = all.take_while(|other| rank(other) == rank(&best)).find(is_rival);
    let rival = rival.and_then(|mut rival| rival.trial.guesses.pop());
    Some(Choice { guesses: best.trial.guesses, rival, cured: best.cured })
}
