//! One piece of a file with guesses applied, and where the parser then stops.

use std::cell::Cell;

use super::guess::Guess;
use super::language::{Fault, Language, Piece, Sense};
use super::lines::line_around;
use crate::Span;
use crate::fix::{Edit, Moves, apply};

/// What a guess costs at least, in bytes of the budget. Otherwise a short wrecked file takes seconds.
const LEAST_CHARGE: usize = 4096;

/// One piece under repair. Spans are those of its `text`, unless they are said to be the file's.
pub(super) struct Bench<'b> {
    language: &'b dyn Language,
    text: String,
    /// The part of `text` that is the file's own, and where that starts in the file.
    own: Span,
    start_in_file: usize,
    /// The edits that are settled.
    pub(super) edits: Vec<Edit>,
    /// How many more bytes may be parsed for this file.
    budget: &'b Cell<usize>,
}

/// Some guesses, tried on top of the settled edits.
pub(super) struct Trial {
    pub(super) guesses: Vec<Guess>,
    pub(super) fault: Option<Fault>,
    mended: String,
    moves: Moves,
}

impl<'b> Bench<'b> {
    /// A bench for `piece` of `file`, with those of the file's `edits` that lie in it.
    pub(super) fn new(
        language: &'b dyn Language,
        file: &str,
        piece: &Piece,
        edits: &[Edit],
        budget: &'b Cell<usize>,
    ) -> Self {
        let text = [&piece.before, &file[piece.span.range()], &piece.after].concat();
        let own = Span::new(piece.before.len(), text.len() - piece.after.len());
        let mut bench = Self {
            language,
            text,
            own,
            start_in_file: piece.span.start(),
            edits: Vec::new(),
            budget,
        };
        let inside = edits.iter().filter(|edit| piece.span.range().contains(&edit.span.start()));
        bench.edits = inside
            .map(|edit| Edit { span: bench.on_bench(edit.span), text: edit.text.clone() })
            .collect();
        bench
    }

    fn on_bench(&self, span: Span) -> Span {
        let moved = |offset: usize| offset - self.start_in_file + self.own.start();
        Span::new(moved(span.start()), moved(span.end()))
    }

    pub(super) fn in_file(&self, span: Span) -> Span {
        let moved = |offset: usize| {
            offset.clamp(self.own.start(), self.own.end()) - self.own.start() + self.start_in_file
        };
        Span::new(moved(span.start()), moved(span.end()))
    }

    /// Where the line of `offset` starts, which serves to tell lines apart and to order them.
    pub(super) fn line_of(&self, offset: usize) -> usize {
        line_around(&self.text, offset).start()
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.budget.get() == 0
    }

    pub(super) fn try_out(&self, guesses: Vec<Guess>) -> Option<Trial> {
        let edits = || self.edits.iter().chain(guesses.iter().flat_map(|guess| &guess.edits));
        let (mended, moves) = (apply(&self.text, edits())?, Moves::new(edits()));
        let charge = mended.len().max(if guesses.is_empty() { 0 } else { LEAST_CHARGE });
        self.budget.set(self.budget.get().saturating_sub(charge));
        Some(Trial { fault: self.language.first_fault(&mended), guesses, mended, moves })
    }

    /// Tries each guess about `offset` of the mended text, on top of those of `trial`.
    pub(super) fn extend<'t>(
        &'t self,
        trial: &'t Trial,
        offset: usize,
    ) -> impl Iterator<Item = Trial> + 't {
        self.extend_by(trial, offset, |_| true)
    }

    /// Like [`Bench::extend`], with only the guesses that are `wanted`.
    pub(super) fn extend_by<'t>(
        &'t self,
        trial: &'t Trial,
        offset: usize,
        wanted: impl Fn(&Guess) -> bool,
    ) -> impl Iterator<Item = Trial> {
        let mut guesses = self.language.guesses(&trial.mended, offset);
        guesses.retain(wanted);
        guesses.retain(|guess| guess.edits.iter().all(|edit| !trial.moves.touches(edit.span)));
        guesses.retain(|guess| trial.fault.is_some() || !guess.needs_fault);
        guesses.sort_by_key(|guess| guess.cost);
        let is_own = |edit: &Edit| {
            self.own.start() <= edit.span.start() && edit.span.end() <= self.own.end()
        };
        let guesses =
            guesses.into_iter().map(|guess| guess.moved(|span| trial.moves.old_span(span)));
        guesses
            .filter(move |guess| guess.edits.iter().all(is_own))
            .take_while(|_| !self.is_exhausted())
            .filter_map(|guess| {
                self.try_out(trial.guesses.iter().cloned().chain([guess]).collect())
            })
    }

    /// What the mended text says, as far as it parses. The oddities are offsets of the mended text.
    pub(super) fn sense(&self, trial: &Trial) -> Option<Sense> {
        let end = trial
            .fault
            .as_ref()
            .map(|fault| line_around(&trial.mended, fault.span.start()).start());
        self.language.sense(&trial.mended[..end.unwrap_or(trial.mended.len())])
    }
}

impl Trial {
    /// Where an offset of the mended text stood.
    pub(super) fn before(&self, offset: usize) -> usize {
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

    pub(super) fn cost(&self) -> usize {
        self.guesses.iter().map(|guess| guess.cost).sum()
    }

    pub(super) fn edit_count(&self) -> usize {
        self.guesses.iter().map(|guess| guess.edits.len()).sum()
    }
}
