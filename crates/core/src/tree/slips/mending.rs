//! The slips of one file, and the text that its author meant.

use std::borrow::Cow;
use std::cell::Cell;

use super::choice::{Stage, choose};
use super::language::{Fault, Language, Piece};
use super::sense::Flaw;
use super::slip::{Slip, joined};
use super::trial::{Bench, Workshop};
use super::{foreign, laws, search};
use crate::fix::{Moves, apply};
use crate::tree::node::{Entry, Node, Value};
use crate::tree::reader::Reader;
use crate::{Rule, Severity, Source, Span};

/// The most syntax errors that are named in one file.
const MOST_SLIPS: usize = 100;

/// The most bytes that are parsed to try guesses in one file.
const BUDGET: usize = 32 << 20;

/// The repair of one file. It has up to two stages: getting the text to parse, and then its flaws.
pub struct Mending<'m, 'l> {
    source: &'m Source,
    workshop: Workshop<'l>,
    /// How each stage has moved the text.
    stages: Vec<Moves>,
}

/// A slip in text that parses. Its rule depends on what the slip costs, which only the format knows.
pub struct QuietSlip {
    slip: Slip,
    /// The part of the file that it is in, such as one match.
    pub piece: Span,
}

impl<'m, 'l> Mending<'m, 'l> {
    /// A repair of the reader's file, with no edit yet.
    pub fn new(reader: &Reader<'m>, language: &'l dyn Language) -> Self {
        let workshop = Workshop { language, shape: reader.shape, budget: Cell::new(BUDGET) };
        Self { source: reader.source(), workshop, stages: Vec::new() }
    }

    /// Reports the syntax errors of a file that has `first`, and gives the mended text if each is a
    /// slip. The caller parses that, and passes any fault that is left to [`Mending::give_up`].
    pub fn past_faults(&mut self, first: Fault, reader: &mut Reader<'_>) -> Option<String> {
        let text = self.source.text();
        if let Some((message, hint)) = foreign::complaint(text, reader.shape) {
            reader.add(reader.shape.malformed, first.span, message).hint(hint);
            return None;
        }
        let mut slips = Vec::new();
        let mut stop = self.find_faults(&mut slips);
        let mut mended = if stop.is_none() { Self::mended(text, slips.iter()) } else { None };
        if mended.as_ref().is_some_and(|(new, moves)| self.misplaces_a_key(&slips, new, moves)) {
            (slips, mended) = (Vec::new(), None);
        }
        if slips.is_empty() {
            stop.get_or_insert(first);
        }
        for slip in joined(slips, self.source) {
            slip.report(reader.shape.malformed, reader);
        }
        if let Some(fault) = stop {
            self.give_up(fault, reader);
        }
        self.advance(mended)
    }

    /// Reports a fault of the mended text.
    pub fn give_up(&self, fault: Fault, reader: &mut Reader<'_>) {
        reader.add(reader.shape.malformed, self.locate(fault.span), fault.message).hint(fault.hint);
    }

    /// Looks for the slips behind the `flaws` of `text`, which is the file as it is mended so far.
    /// `is_excused` is given a flaw's offset in the file, and says that it needs no explaining.
    /// Gives the slips, and the text without them if that differs.
    pub fn past_flaws(
        &mut self,
        text: &str,
        flaws: Vec<Flaw>,
        is_excused: impl Fn(usize) -> bool,
    ) -> (Vec<QuietSlip>, Option<String>) {
        let (excused, mut flaws): (Vec<_>, Vec<_>) = flaws.into_iter().partition(|flaw| {
            !flaw.is_slip() && is_excused(self.locate(Span::point(flaw.offset)).start())
        });
        if flaws.is_empty() {
            return (Vec::new(), None);
        }
        let mut excused = Vec::from_iter(excused.iter().map(|flaw| flaw.offset));
        excused.sort_unstable();
        // An alias repeats the flaws of its anchor.
        flaws.sort_by_key(|flaw| (flaw.offset, !flaw.is_slip()));
        flaws.dedup_by_key(|flaw| flaw.offset);

        let mut found = self.explain_flaws(text, &flaws, &excused);
        let mended = Self::mended(text, found.iter().map(|(_, slip)| slip).filter(|it| it.has_fix));
        // Each piece was judged alone, so two may clash: a key that one adds may stand in another.
        let runs_on =
            |flaw: &Flaw| flaw.slip().is_some_and(|it| text[it.span.range()].contains('\n'));
        let may_clash =
            found.iter().any(|(_, slip)| slip.moves_keys(text)) || flaws.iter().any(runs_on);
        let mended = mended.filter(|(new, moves)| {
            !may_clash
                || laws::keeps_in_file(text, new, moves, |text| self.workshop.language.sense(text))
        });
        if mended.is_none() {
            let named =
                |flaw: &Flaw| Some((Span::default(), Slip::only_named(flaw.slip()?.clone())));
            found = flaws.iter().filter_map(named).collect();
        }
        let mut quiet = Vec::new();
        for (piece, slip) in &found {
            quiet.push(QuietSlip { slip: self.in_file(slip), piece: self.locate(*piece) });
        }
        (quiet, self.advance(mended))
    }

    /// Where `span` of the mended text stands in the file.
    pub fn locate(&self, span: Span) -> Span {
        self.stages.iter().rev().fold(span, |span, moves| moves.old_span(span))
    }

    /// Makes a tree of the mended text one of the file.
    pub fn adopt(&self, Node { span, value }: Node<'_>) -> Node<'m> {
        let span = self.locate(span);
        let own = |text: Cow<'_, str>| {
            let written = self.source.slice(span).trim_matches(['"', '\'']);
            if written == text { Cow::Borrowed(written) } else { Cow::Owned(text.into_owned()) }
        };
        let entry = |Entry { key, value }| Entry { key: self.adopt(key), value: self.adopt(value) };
        let value = match value {
            Value::String(text) => Value::String(own(text)),
            Value::Plain(text) => Value::Plain(own(text)),
            Value::List(items) => {
                Value::List(items.into_iter().map(|item| self.adopt(item)).collect())
            }
            Value::Table(entries) => Value::Table(entries.into_iter().map(entry).collect()),
            Value::Null => Value::Null,
            Value::Bool(value) => Value::Bool(value),
            Value::Integer(value) => Value::Integer(value),
            Value::Float(value) => Value::Float(value),
            Value::DateTime => Value::DateTime,
        };
        Node { span, value }
    }

    /// `text` with the likeliest reading of each slip, unless that changes nothing.
    fn mended<'s>(text: &str, slips: impl Iterator<Item = &'s Slip>) -> Option<(String, Moves)> {
        let edits = Vec::from_iter(slips.flat_map(|slip| &slip.guess.edits));
        if edits.is_empty() {
            return None;
        }
        Some((apply(text, edits.iter().copied())?, Moves::new(edits)))
    }

    /// Whether `slips`, each of which suits its own piece, misplace a key of the whole file.
    fn misplaces_a_key(&self, slips: &[Slip], mended: &str, moves: &Moves) -> bool {
        if !slips.iter().any(|slip| slip.moves_keys(self.source.text())) {
            return false;
        }
        let Some(sense) = self.workshop.language.sense(mended) else { return false };
        let edits = slips.iter().flat_map(|slip| &slip.guess.edits);
        laws::misplaces_a_key(
            edits,
            &sense.parts_before(moves),
            self.source.text(),
            self.workshop.shape,
        )
    }

    /// Ends a stage, and gives its text.
    fn advance(&mut self, mended: Option<(String, Moves)>) -> Option<String> {
        let (text, moves) = mended?;
        self.stages.push(moves);
        Some(text)
    }

    /// A slip of the mended text, as one of the file. If its fix would change what an earlier stage
    /// wrote, it is only named until that is mended.
    fn in_file(&self, slip: &Slip) -> Slip {
        let mut edits = slip.readings().flat_map(|guess| &guess.edits);
        let must_wait = edits.any(|edit| self.stages.iter().any(|it| it.touches(edit.span)));
        let mut slip = slip.clone().moved(|span| self.locate(span));
        slip.has_fix &= !must_wait;
        slip
    }

    /// Adds to `slips`, and gives the fault at which that had to stop, if there is one.
    fn find_faults(&self, slips: &mut Vec<Slip>) -> Option<Fault> {
        /// Most pieces are sound, which is quicker to see for many at once.
        const AT_ONCE: usize = 32;
        let (text, language) = (self.source.text(), self.workshop.language);
        for run in language.pieces(text).chunks(AT_ONCE) {
            if let [first, .., last] = run
                && language.first_fault(&first.text_through(last, text)).is_none()
            {
                continue;
            }
            if let Some(fault) = run.iter().find_map(|piece| self.mend_faults(piece, slips)) {
                return Some(fault);
            }
        }
        None
    }

    /// Like [`Mending::find_faults`], for one piece.
    fn mend_faults(&self, piece: &Piece, slips: &mut Vec<Slip>) -> Option<Fault> {
        let mut bench = Bench::new(&self.workshop, self.source.text(), piece, &[]);
        // Each fault so far, and how many slips came before it.
        let mut passed: Vec<(Fault, usize)> = Vec::new();
        loop {
            let start = bench.start()?;
            let fault = start.fault_before()?;
            let fault = Fault { span: bench.in_file(fault.span), ..fault };
            if slips.len() >= MOST_SLIPS {
                let message = format!("the check stopped here, after {MOST_SLIPS} typing slips");
                return Some(Fault { message, hint: "mend those, and check again", ..fault });
            }
            let found = choose(search::readings(&bench, start), Stage::Faults, &bench);
            if found.is_empty() {
                return Some(self.retreat(fault, passed, slips));
            }
            passed.push((fault, slips.len()));
            bench.settled.extend(found.iter().map(|slip| slip.guess.clone()));
            slips.extend(found.into_iter().map(|slip| slip.moved(|span| bench.in_file(span))));
        }
    }

    /// The fault to report when `stuck` has no reading. Some guesses of its piece may only have moved
    /// one of the `passed` faults there, so they are taken back: those on the lines beside it, and
    /// those that indent lines or add brackets, which only a piece that parses can bear out.
    fn retreat(&self, stuck: Fault, passed: Vec<(Fault, usize)>, slips: &mut Vec<Slip>) -> Fault {
        let line = |span: Span| self.source.line_index(span.start());
        let is_doubtful = |slip: &Slip| {
            slip.guess.kind.changes_nesting()
                || slip.guess.edits.iter().any(|edit| line(edit.span) + 1 >= line(stuck.span))
        };
        let own = passed.first().map_or(slips.len(), |(_, count)| *count);
        let Some(first) = slips[own..].iter().position(is_doubtful) else { return stuck };
        let last_sure = passed.into_iter().rfind(|(_, count)| *count <= own + first);
        let (fault, count) = last_sure.unwrap_or((stuck, own));
        slips.truncate(count);
        fault
    }

    /// The slips behind `flaws`, which are in order, each with its piece of `text`.
    fn explain_flaws(
        &self,
        text: &str,
        mut flaws: &[Flaw],
        excused: &[usize],
    ) -> Vec<(Span, Slip)> {
        let mut found: Vec<(Span, Slip)> = Vec::new();
        // Where the text ends that the last slip with a sign is about.
        let mut blamed_until = 0;
        for piece in self.workshop.language.pieces(text) {
            let own;
            (own, flaws) = flaws.split_at(flaws.partition_point(|it| it.offset < piece.span.end()));
            // A quote that is left open runs on through later pieces, up to the next quote.
            let is_swallowed = piece.span.start() < blamed_until;
            if own.is_empty() && !is_swallowed {
                continue;
            }
            let signs = own.iter().filter_map(Flaw::slip);
            blamed_until = signs.map(|guess| guess.span.end()).fold(blamed_until, usize::max);
            let bench = Bench::new(&self.workshop, text, &piece, excused);
            let Some(start) = bench.start() else { continue };
            let mut slips = Vec::new();
            if start.fault.is_none() || is_swallowed || blamed_until > piece.span.end() {
                let chosen = choose(search::readings(&bench, start), Stage::Flaws, &bench);
                slips.extend(chosen.into_iter().map(|it| it.moved(|span| bench.in_file(span))));
            }
            slips.extend(unmended(own, &slips));
            for slip in slips {
                match found.last_mut() {
                    // Mending one end of that quote would break the file, so both are one slip.
                    Some((_, first)) if is_swallowed => first.join(slip),
                    _ => found.push((piece.span, slip)),
                }
            }
        }
        found
    }
}

/// Names the `flaws` that show a slip, but that none of `slips` mends.
fn unmended(flaws: &[Flaw], slips: &[Slip]) -> Vec<Slip> {
    let is_mended = |flaw: &&Flaw| {
        let mut edits = slips.iter().flat_map(|slip| &slip.guess.edits);
        slips.iter().any(|slip| slip.guess.span.start() == flaw.offset)
            || edits.any(|edit| edit.span.range().contains(&flaw.offset))
    };
    let left = flaws.iter().filter(|flaw| !is_mended(flaw));
    left.filter_map(|flaw| Some(Slip::only_named(flaw.slip()?.clone()))).collect()
}

impl QuietSlip {
    /// Whether the text itself shows it. Any other slip explains a finding of the format's.
    pub fn has_sign(&self) -> bool {
        self.slip.guess.has_sign
    }

    /// Reports it.
    pub fn report(self, rule: &'static Rule, severity: Severity, reader: &mut Reader<'_>) {
        self.slip.report(rule, reader).severity(severity);
    }
}
