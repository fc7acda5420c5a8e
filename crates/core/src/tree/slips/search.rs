//! Looks for the cheapest readings of one piece.
//!
//! A trial is some guesses, and its *reach* is how far the parser then gets. Take `replace: 'It's`:
//! one trial doubles the apostrophe and another closes the quote, and each reaches somewhere else.
//! The search always goes on from the trial with the shortest reach, so that readings are compared
//! only once they have passed the same faults. A reading costs its guesses, and the flaws it leaves.

use std::collections::{BTreeMap, BTreeSet};

use super::guess::Guess;
use super::kind::{DEAREST_LINE, FAR_FETCHED, GuessKind, LIKELY};
use super::trial::{Bench, GuessTrial};

/// How many trials that stop at one place are followed further.
const WIDEST: usize = 4;

/// The same for idle trials, whose last guess got the parser no further. They are worth following
/// because two slips may hide behind one fault, as in `trigger ":a`, which lacks a colon and a quote.
const WIDEST_IDLE: usize = 6;

/// A trial is dropped if another has got further and costs this much less.
const SLACK: usize = 4;

/// The most guesses that are tried for one line at which the parser stops. A line that needs more
/// was not mistyped.
const MOST_TRIALS: usize = 250;

/// The most guesses in a row that are weighed together.
const DEEPEST: usize = 16;

/// A trial that is yet to be followed.
struct PendingTrial {
    trial: GuessTrial,
    /// Whether its last guess got the parser no further.
    is_idle: bool,
    /// Which of its guesses was idle. A reading may have one such.
    idle_guess: Option<usize>,
}

/// Where a trial stands. Each account may try [`MOST_TRIALS`] guesses, so one wrecked line cannot use
/// up those of the others.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Account {
    /// The line, by its start, at which the parser stops.
    Line(usize),
    /// The trial parses.
    Whole,
    /// It parsed until a guess mended half of a slip, as by replacing only the first quote of `“:a”`.
    BrokenAgain,
}

struct GuessSearch<'s> {
    bench: &'s Bench<'s>,
    /// Whether the piece parsed from the start. Otherwise its landmarks are all that is known of it.
    is_believed: bool,
    /// How far the parser got without a guess.
    first_reach: usize,
    open: Vec<PendingTrial>,
    /// The lawful readings that parse, and the lowest total among them.
    whole: Vec<GuessTrial>,
    best: usize,
    /// The readings that have got furthest without parsing.
    furthest: Vec<GuessTrial>,
    /// How many trials were followed, by their reach, their depth, and whether they were idle.
    followed: BTreeMap<(usize, usize, bool), usize>,
    /// How many guesses were tried.
    tried: BTreeMap<Account, usize>,
}

/// The readings of the piece that are worth comparing, which all get the parser equally far. If
/// they still have a fault, the caller settles the best and asks again.
pub(super) fn readings(bench: &Bench<'_>, start: GuessTrial) -> Vec<GuessTrial> {
    let mut search = GuessSearch {
        bench,
        is_believed: start.fault.is_none(),
        first_reach: start.reach(),
        open: Vec::new(),
        whole: Vec::new(),
        best: usize::MAX,
        furthest: Vec::new(),
        followed: BTreeMap::new(),
        tried: BTreeMap::new(),
    };
    search.follow(PendingTrial { trial: start, is_idle: false, idle_guess: None });
    while !search.has_met() {
        let Some(next) = search.take_hindmost() else {
            return if search.whole.is_empty() { search.furthest } else { search.whole };
        };
        if search.is_worth_following(&next) {
            search.follow(next);
        } else {
            search.close(next);
        }
    }
    search.open.into_iter().map(|open| open.trial).filter(|it| bench.is_faithful(it)).collect()
}

/// Whether `guess` is too doubtful, or its line would have more kinds of slip than anyone makes at once.
fn is_far_fetched(guess: &Guess, trial: &GuessTrial, bench: &Bench<'_>) -> bool {
    let line = |guess: &Guess| bench.line_of(guess.span.start());
    let all = bench.settled.iter().chain(&trial.guesses).chain([guess]);
    let kinds = BTreeSet::from_iter(all.filter(|it| line(it) == line(guess)).map(|it| it.kind));
    guess.cost > FAR_FETCHED || kinds.into_iter().map(GuessKind::cost).sum::<usize>() > DEAREST_LINE
}

impl GuessSearch<'_> {
    /// Whether all readings now stop at one fault, too far from their guesses to tell them apart. With
    /// slips on lines 3 and 40, the first is settled when all stop at line 40. Otherwise a file with
    /// many slips would take quadratic time.
    fn has_met(&self) -> bool {
        let Some(PendingTrial { trial: first, .. }) = self.open.first() else { return false };
        if !self.whole.is_empty() || first.fault.is_none() || first.reach() <= self.first_reach {
            return false;
        }
        let line = self.bench.line_of(first.reach());
        let line_before = self.bench.line_of(line.saturating_sub(1));
        let is_clear = |trial: &GuessTrial| {
            let mut edits = trial.guesses.iter().flat_map(|guess| &guess.edits);
            trial.guesses.len() >= DEEPEST || edits.all(|edit| edit.span.end() < line_before)
        };
        (line > self.first_reach || first.guesses.len() >= DEEPEST)
            && self.open.iter().all(|it| it.trial.reach() == first.reach() && is_clear(&it.trial))
            && self.open.iter().any(|it| self.bench.is_faithful(&it.trial))
    }

    fn take_hindmost(&mut self) -> Option<PendingTrial> {
        let rank = |open: &PendingTrial| match open.trial.fault {
            Some(_) if open.is_idle => (open.trial.reach(), open.trial.cost()),
            _ => (open.trial.reach(), self.bench.total(&open.trial)),
        };
        let index = (0..self.open.len()).min_by_key(|index| rank(&self.open[*index]))?;
        Some(self.open.remove(index))
    }

    fn is_worth_following(&mut self, PendingTrial { trial, is_idle, .. }: &PendingTrial) -> bool {
        let least = trial.cost() + LIKELY;
        if least > self.best || trial.guesses.len() > 2 * DEEPEST {
            return false;
        }
        let mut ahead = self.open.iter().filter(|other| other.trial.reach() > trial.reach());
        if ahead.any(|other| self.bench.total(&other.trial) + SLACK < least) {
            return false;
        }
        if self.tried.get(&self.account_of(trial)).is_some_and(|tried| *tried >= MOST_TRIALS) {
            return false;
        }
        // Every text that parses has the same reach, so those are counted by their number of guesses.
        let depth = if trial.fault.is_none() { trial.guesses.len() } else { 0 };
        let count = self.followed.entry((trial.reach(), depth, *is_idle)).or_default();
        *count += 1;
        *count <= if *is_idle { WIDEST_IDLE } else { WIDEST }
    }

    /// Tries each guess on top of one trial.
    fn follow(&mut self, from: PendingTrial) {
        let trial = &from.trial;
        if trial.fault.is_none() && self.may_be_taken(trial) {
            self.best = self.best.min(self.bench.total(trial));
        }
        for guess in self.bench.guesses_after(trial) {
            // Indenting costs more the further the line is from the fault. It is tried anyway, since
            // moving one line up there may do what moving five lines down here does.
            let price =
                if guess.kind == GuessKind::Indent { guess.kind.cost() } else { guess.cost };
            if trial.cost() + price > self.best || is_far_fetched(&guess, trial, self.bench) {
                continue;
            }
            let account = self.account_of(trial);
            *self.tried.entry(account).or_default() += 1;
            let Some(next) = self.bench.extend(trial, guess) else { continue };
            let is_idle = next.fault.is_some() && next.reach() <= trial.reach();
            if is_idle && from.idle_guess.is_some() {
                continue;
            }
            // If the parser gets as far without the idle guess, that one changed text which was fine.
            if from.idle_guess.is_some_and(|index| self.bench.gets_as_far_without(&next, index)) {
                continue;
            }
            let idle_guess = match (is_idle, &next.fault) {
                (true, _) => Some(trial.guesses.len()),
                (false, Some(_)) => from.idle_guess,
                (false, None) => None,
            };
            self.add(PendingTrial { trial: next, is_idle, idle_guess });
        }
        self.close(from);
    }

    fn add(&mut self, new: PendingTrial) {
        let mut known = self.open.iter().map(|open| &open.trial).chain(&self.whole);
        if known.any(|it| it.reads_like(&new.trial) && it.cost() <= new.trial.cost()) {
            return;
        }
        if new.trial.fault.is_none() && self.may_be_taken(&new.trial) {
            self.best = self.best.min(self.bench.total(&new.trial));
        }
        self.open.push(new);
    }

    /// Keeps a trial that is followed no further, if it may yet be the answer.
    fn close(&mut self, PendingTrial { trial, is_idle, .. }: PendingTrial) {
        if trial.fault.is_none() {
            if self.may_be_taken(&trial) {
                self.whole.push(trial);
            }
            return;
        }
        let reach = self.furthest.first().map_or(0, GuessTrial::reach);
        let is_progress =
            !is_idle && trial.reach() > self.first_reach && trial.parsed_after.is_empty();
        if is_progress && trial.reach() >= reach && self.bench.is_faithful(&trial) {
            self.furthest.retain(|other| other.reach() == trial.reach());
            self.furthest.push(trial);
        }
    }

    fn account_of(&self, trial: &GuessTrial) -> Account {
        match (&trial.fault, trial.parsed_after.is_empty()) {
            (None, _) => Account::Whole,
            (Some(_), false) => Account::BrokenAgain,
            (Some(_), true) => Account::Line(self.bench.line_of(trial.reach())),
        }
    }

    fn may_be_taken(&self, trial: &GuessTrial) -> bool {
        self.is_believed || self.bench.is_faithful(trial)
    }
}
