//! One piece of a file with guesses applied, and what it then says.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::guess::Guess;
use super::kind::{FAIR, FLAW};
use super::landmarks::Landmark;
use super::language::{Fault, Language, Piece};
use super::laws;
use super::lines::line_around;
use super::sense::Sense;
use crate::Span;
use crate::fix::{Edit, Moves, apply};
use crate::tree::reader::Shape;

/// What a guess costs at least, in bytes of the budget. Otherwise a short wrecked file takes seconds.
const LEAST_CHARGE: usize = 2048;

/// What all the pieces of one file share.
pub(super) struct Workshop<'w> {
    pub(super) language: &'w dyn Language,
    pub(super) shape: &'static Shape,
    /// How many more bytes may be parsed to try guesses.
    pub(super) budget: Cell<usize>,
}

/// One piece under repair. Spans are those of its `text`, unless they are said to be the file's.
pub(super) struct Bench<'b> {
    workshop: &'b Workshop<'b>,
    text: String,
    /// The part of `text` that is the file's own, and where that starts in the file.
    own: Span,
    start_in_file: usize,
    landmarks: OnceCell<Vec<Landmark>>,
    /// The offsets in the file, in order, of flaws that no guess needs to cure.
    excused: &'b [usize],
    /// The guesses that are taken for good.
    pub(super) settled: Vec<Guess>,
}

/// Some guesses, tried on top of the settled ones.
pub(super) struct GuessTrial {
    pub(super) guesses: Vec<Guess>,
    /// How many guesses had been made each time that the text parsed: `[0, 2]` for a text that parsed
    /// at first, not after one guess, and again after two.
    pub(super) parsed_after: Vec<usize>,
    pub(super) fault: Option<Fault>,
    /// What the text said when it last parsed. That is believed, so later guesses must keep it.
    believed: Option<Rc<Meaning>>,
    mended: String,
    moves: Moves,
    meaning: OnceCell<Option<Rc<Meaning>>>,
}

/// What a trial says, as far as it parses.
pub(super) struct Meaning {
    /// Its parts have the spans of the bench, and its flaws those of the mended text.
    pub(super) sense: Sense,
    /// The landmarks that it lacks.
    pub(super) lost: Vec<Span>,
}

impl<'b> Bench<'b> {
    pub(super) fn new(
        workshop: &'b Workshop<'b>,
        file: &str,
        piece: &Piece,
        excused: &'b [usize],
    ) -> Self {
        let text = piece.text_through(piece, file);
        let own = Span::new(piece.before.len(), text.len() - piece.after.len());
        let (start_in_file, landmarks) = (piece.span.start(), OnceCell::new());
        Self { workshop, text, own, start_in_file, landmarks, excused, settled: Vec::new() }
    }

    pub(super) fn in_file(&self, span: Span) -> Span {
        let moved = |offset: usize| {
            offset.clamp(self.own.start(), self.own.end()) - self.own.start() + self.start_in_file
        };
        Span::new(moved(span.start()), moved(span.end()))
    }

    /// Where the line of `offset` starts. It stands in for the line's number.
    pub(super) fn line_of(&self, offset: usize) -> usize {
        line_around(&self.text, offset).start()
    }

    /// How many lines the guesses of `trial` change.
    pub(super) fn lines_changed(&self, trial: &GuessTrial) -> usize {
        let edits = trial.guesses.iter().flat_map(|guess| &guess.edits);
        let mut lines = Vec::from_iter(edits.map(|edit| self.line_of(edit.span.start())));
        lines.sort_unstable();
        lines.dedup();
        lines.len()
    }

    /// The piece with only the settled guesses.
    pub(super) fn start(&self) -> Option<GuessTrial> {
        self.try_out(Vec::new(), Vec::new(), None)
    }

    fn try_out(
        &self,
        guesses: Vec<Guess>,
        mut parsed_after: Vec<usize>,
        believed: Option<Rc<Meaning>>,
    ) -> Option<GuessTrial> {
        let edits = || self.settled.iter().chain(&guesses).flat_map(|guess| &guess.edits);
        let (mended, moves) = (apply(&self.text, edits())?, Moves::new(edits()));
        let fault = self.workshop.language.first_fault(&mended);
        if fault.is_none() {
            parsed_after.push(guesses.len());
        }
        let meaning = OnceCell::new();
        Some(GuessTrial { guesses, parsed_after, fault, believed, mended, moves, meaning })
    }

    /// The guesses that might improve `trial`, cheapest first: those about its fault, or else about
    /// its first few flaws. None drops a letter or cuts into a landmark.
    pub(super) fn guesses_after(&self, trial: &GuessTrial) -> Vec<Guess> {
        /// The search comes back for later flaws, once these are mended.
        const FLAWS_AT_ONCE: usize = 4;
        let near = |offset: usize| self.workshop.language.guesses(&trial.mended, offset);
        let mut guesses = Vec::new();
        if let Some(fault) = &trial.fault {
            guesses = near(fault.span.start());
        } else if let Some(meaning) = self.meaning(trial) {
            let (slips, others): (Vec<_>, Vec<_>) =
                meaning.sense.flaws.iter().partition(|flaw| flaw.is_slip());
            for flaw in slips.iter().take(FLAWS_AT_ONCE) {
                guesses.extend(flaw.signs.iter().cloned());
            }
            for flaw in others.iter().take(FLAWS_AT_ONCE) {
                guesses.extend(flaw.signs.iter().cloned().chain(near(flaw.offset)));
            }
        }
        guesses.retain(|guess| {
            !guess.edits.is_empty()
                && (trial.fault.is_some() || !guess.needs_fault)
                && guess.edits.iter().all(|edit| !trial.moves.touches(edit.span))
                && laws::keeps_letters(guess, &trial.mended)
        });
        guesses.sort_by_key(|guess| guess.cost);

        let is_own = |edit: &Edit| {
            self.own.start() <= edit.span.start() && edit.span.end() <= self.own.end()
        };
        let mut lawful: Vec<Guess> = Vec::new();
        for guess in guesses {
            let guess = guess.moved(|span| trial.moves.old_span(span));
            if guess.edits.iter().all(is_own)
                && lawful.iter().all(|cheaper| cheaper.edits != guess.edits)
                && laws::spares(&guess, self.landmarks(), &self.text)
            {
                lawful.push(guess);
            }
        }
        lawful
    }

    /// Tries `guess` on top of `trial`. Gives `None` if the result breaks a law, or the budget is spent.
    pub(super) fn extend(&self, trial: &GuessTrial, guess: Guess) -> Option<GuessTrial> {
        let budget = &self.workshop.budget;
        budget.set(budget.get().checked_sub(trial.mended.len().max(LEAST_CHARGE))?);
        let believed = match trial.fault {
            Some(_) => trial.believed.clone(),
            None => Some(Rc::clone(self.meaning(trial)?)),
        };
        let guesses = trial.guesses.iter().cloned().chain([guess]).collect();
        let next = self.try_out(guesses, trial.parsed_after.clone(), believed)?;
        (next.fault.is_some() || self.keeps_belief(&next)).then_some(next)
    }

    /// Whether the parser gets as far as in `trial` without the guess at `index`.
    pub(super) fn gets_as_far_without(&self, trial: &GuessTrial, index: usize) -> bool {
        let mut guesses = trial.guesses.clone();
        guesses.remove(index);
        self.try_out(guesses, Vec::new(), None).is_some_and(|other| other.reach() >= trial.reach())
    }

    /// Whether `trial`, which parses, may replace the last text that did. It must keep all that worked
    /// there, and needs a reason: a sign such as a curly quote, or a match that now loads.
    fn keeps_belief(&self, trial: &GuessTrial) -> bool {
        let Some(now) = self.meaning(trial) else { return false };
        let (Some(before), [.., since, _]) = (&trial.believed, &trial.parsed_after[..]) else {
            return true;
        };
        let guesses = &trial.guesses[*since..];
        let edits = guesses.iter().flat_map(|guess| &guess.edits);
        let edited = Vec::from_iter(edits.map(|edit| edit.span));
        let has_sign = guesses.iter().all(|guess| guess.has_sign);
        let makes_something_load = now.sense.working() > before.sense.working()
            && now.lost.iter().all(|span| before.lost.contains(span));
        (has_sign || makes_something_load)
            && laws::keeps_what_works(&before.sense.parts, &now.sense.parts, &edited)
    }

    /// Whether `trial` is a fair reading of a text that did not parse. As far as it goes, it has every
    /// landmark, misplaces no key, and gives no value the wrong type.
    pub(super) fn is_faithful(&self, trial: &GuessTrial) -> bool {
        let Some(meaning) = self.meaning(trial) else {
            // With no tree to judge by, only plain slips are taken.
            return trial.fault.is_some() && trial.guesses.iter().all(|it| it.cost <= FAIR);
        };
        let edits = trial.guesses.iter().flat_map(|guess| &guess.edits);
        meaning.lost.is_empty()
            && !laws::misplaces_a_key(edits, &meaning.sense.parts, &self.text, self.workshop.shape)
            && !laws::makes_a_misfit(&meaning.sense.misfits, &trial.moves)
    }

    /// What `trial` costs, with all that it leaves amiss.
    pub(super) fn total(&self, trial: &GuessTrial) -> usize {
        let left = self.meaning(trial).map(|it| it.sense.cost() + FLAW * it.lost.len());
        trial.cost() + left.unwrap_or(0)
    }

    /// What the mended text says, up to the line of its fault.
    pub(super) fn meaning<'t>(&self, trial: &'t GuessTrial) -> Option<&'t Rc<Meaning>> {
        let work_out = || {
            let end = match &trial.fault {
                Some(fault) => line_around(&trial.mended, fault.span.start()).start(),
                None => trial.mended.len(),
            };
            let mut sense = match trial.fault {
                Some(_) => self.workshop.language.sense_of_start(&trial.mended[..end])?,
                None => self.workshop.language.sense(&trial.mended)?,
            };
            sense.parts = sense.parts_before(&trial.moves);
            // The key that an item lacks may come after the fault.
            if trial.fault.is_some() {
                sense.flaws.retain(|flaw| !flaw.is_lack);
            }
            sense.flaws.retain(|flaw| {
                let in_file = self.in_file(Span::point(trial.before(flaw.offset))).start();
                flaw.is_slip() || self.excused.binary_search(&in_file).is_err()
            });
            let passed =
                self.landmarks().partition_point(|it| it.span().end() <= trial.before(end));
            let guesses = self.settled.iter().chain(&trial.guesses);
            let lost = laws::lost(&self.landmarks()[..passed], &sense.parts, guesses);
            Some(Rc::new(Meaning { sense, lost }))
        };
        trial.meaning.get_or_init(work_out).as_ref()
    }

    fn landmarks(&self) -> &[Landmark] {
        self.landmarks.get_or_init(|| self.workshop.language.landmarks(&self.text))
    }
}

impl GuessTrial {
    /// Where an offset of the mended text stood.
    fn before(&self, offset: usize) -> usize {
        self.moves.old_start(offset)
    }

    /// How far the parser gets.
    pub(super) fn reach(&self) -> usize {
        self.fault.as_ref().map_or(usize::MAX, |fault| self.before(fault.span.start()))
    }

    /// The fault, at the place where its text stood.
    pub(super) fn fault_before(&self) -> Option<Fault> {
        self.fault.clone().map(|fault| Fault { span: self.moves.old_span(fault.span), ..fault })
    }

    /// What its guesses cost.
    pub(super) fn cost(&self) -> usize {
        self.guesses.iter().map(|guess| guess.cost).sum()
    }

    /// Whether its text is that of `other`, by whatever guesses.
    pub(super) fn reads_like(&self, other: &Self) -> bool {
        self.mended == other.mended
    }
}
