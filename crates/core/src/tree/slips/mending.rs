//! The slips of one file, and the text that its author meant.

use std::borrow::Cow;
use std::cell::Cell;

use super::foreign;
use super::guess::Guess;
use super::language::{Fault, Language};
use super::lines::line_around;
use super::search::{self, Choice};
use super::trial::Bench;
use crate::fix::{Edit, Moves, apply};
use crate::tree::node::{Entry, Node, Value};
use crate::tree::reader::Reader;
use crate::words::quote;
use crate::{Diagnostic, Fix, Rule, Severity, Source, Span};

/// The most slips that are named in one file.
const MOST_SLIPS: usize = 100;

/// The most bytes that are parsed to try guesses in one file, beyond reading it once.
const BUDGET: usize = 32 << 20;

/// The repair of one file.
pub struct Mending<'m, 'l> {
    source: &'m Source,
    language: &'l dyn Language,
    edits: Vec<Edit>,
    moves: Moves,
    budget: Cell<usize>,
}

/// One finding to be.
struct Slip {
    guess: Guess,
    rival: Option<Guess>,
}

impl<'m, 'l> Mending<'m, 'l> {
    /// A repair with no edit yet.
    pub fn new(source: &'m Source, language: &'l dyn Language) -> Self {
        let budget = Cell::new(BUDGET + source.text().len());
        Self { source, language, edits: Vec::new(), moves: Moves::default(), budget }
    }

    /// Reports the syntax errors of a file that has `first`, and gives the mended text if each is a
    /// slip. The caller parses that, and passes any fault that is left to [`Mending::give_up`].
    pub fn past_faults(&mut self, first: Fault, reader: &mut Reader<'_>) -> Option<String> {
        if let Some((message, hint)) = foreign::complaint(self.source.text(), reader.shape) {
            reader.add(reader.shape.malformed, first.span, message).hint(hint);
            return None;
        }
        let mut slips = Vec::new();
        let stop = self.find_slips(&mut slips).or((slips.is_empty()).then_some(first));
        for slip in joined(slips, self.source) {
            slip.report(reader.shape.malformed, reader);
        }
        if let Some(fault) = stop {
            reader.add(reader.shape.malformed, fault.span, fault.message).hint(fault.hint);
            return None;
        }
        self.text()
    }

    /// Reports a fault of the mended text.
    pub fn give_up(&self, fault: Fault, reader: &mut Reader<'_>) {
        reader.add(reader.shape.malformed, self.locate(fault.span), fault.message).hint(fault.hint);
    }

    /// Looks for slips that still parse, in the parts of the file that hold `suspects`, and gives the
    /// mended text if there is one. `grade` is given the offsets of the oddities that a slip causes,
    /// and chooses the rule.
    pub fn past_oddities(
        &mut self,
        suspects: &[usize],
        reader: &mut Reader<'_>,
        grade: impl Fn(&[usize]) -> (&'static Rule, Severity),
    ) -> Option<String> {
        let (text, known) = (self.source.text(), self.edits.len());
        if suspects.is_empty() {
            return None;
        }
        let mut tries = 0..2 * MOST_SLIPS;
        for piece in self.language.pieces(text) {
            if !suspects.iter().take(2 * MOST_SLIPS).any(|at| piece.span.range().contains(at)) {
                continue;
            }
            let mut bench = Bench::new(self.language, text, &piece, &self.edits, &self.budget);
            let mut done = 0;
            while let Some(now) = bench.try_out(Vec::new()).filter(|now| now.fault.is_none()) {
                let mut oddities = bench.sense(&now).unwrap_or_default().oddities;
                oddities.sort_unstable();
                let is_suspect = |at: usize| {
                    at >= done && suspects.contains(&bench.in_file(Span::point(at)).start())
                };
                let found = (oddities.chunk_by(PartialEq::eq).map(|equal| equal[0]))
                    .filter(|at| is_suspect(now.before(*at)))
                    .zip(&mut tries)
                    .find_map(|(at, _)| {
                        Some((at, search::past_oddity(&bench, &now, &oddities, at)?))
                    });
                let Some((at, choice)) = found else { break };
                done = now.before(at);
                let cured: Vec<_> =
                    choice.cured.iter().map(|at| bench.in_file(Span::point(*at)).start()).collect();
                let (rule, severity) = grade(&cured);
                for slip in settle(choice, &mut bench) {
                    self.edits.extend(slip.guess.edits.iter().cloned());
                    slip.report(rule, reader).severity(severity);
                }
            }
        }
        (self.edits.len() > known).then(|| self.text()).flatten()
    }

    /// Where `span` of the mended text stands in the file.
    pub fn locate(&self, span: Span) -> Span {
        self.moves.old_span(span)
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

    fn text(&mut self) -> Option<String> {
        self.moves = Moves::new(&self.edits);
        apply(self.source.text(), &self.edits)
    }

    /// Adds to `slips`, and gives the fault at which that had to stop, if there is one.
    fn find_slips(&mut self, slips: &mut Vec<Slip>) -> Option<Fault> {
        let text = self.source.text();
        for piece in self.language.pieces(text) {
            let mut bench = Bench::new(self.language, text, &piece, &[], &self.budget);
            // The first fault of the last line that had one, and how many slips came before it.
            let mut last: Option<(usize, Fault)> = None;
            while let Some(stuck) = bench.try_out(Vec::new()) {
                let Some(fault) = stuck.fault_before() else { break };
                let fault = Fault { span: bench.in_file(fault.span), ..fault };
                if slips.len() >= MOST_SLIPS {
                    let message =
                        format!("the check stopped here, after {MOST_SLIPS} typing slips");
                    return Some(Fault { message, hint: "mend those, and check again", ..fault });
                }
                let line = |fault: &Fault| self.source.line_index(fault.span.start());
                let Some(choice) = search::past_fault(&bench, &stuck) else {
                    // A guess that only moved the fault to the next line was wrong.
                    let (count, fault) = last
                        .filter(|(_, last)| line(&fault) <= line(last) + 1)
                        .unwrap_or((slips.len(), fault));
                    slips.truncate(count);
                    return Some(fault);
                };
                last.take_if(|(_, last)| line(last) != line(&fault));
                let (count, first) = last.get_or_insert((slips.len(), fault));
                slips.extend(settle(choice, &mut bench));
                if search::is_far_fetched(slips[*count..].iter().map(|slip| &slip.guess)) {
                    slips.truncate(*count);
                    return Some(first.clone());
                }
            }
        }
        self.edits = slips.iter().flat_map(|slip| slip.guess.edits.iter().cloned()).collect();
        None
    }
}

/// Applies a choice for good, and gives its slips with the file's own spans.
fn settle(Choice { guesses, mut rival, .. }: Choice, bench: &mut Bench<'_>) -> Vec<Slip> {
    bench.edits.extend(guesses.iter().flat_map(|guess| guess.edits.iter().cloned()));
    let in_file = |guess: Guess| guess.moved(|span| bench.in_file(span));
    guesses
        .into_iter()
        .map(|guess| Slip { guess: in_file(guess), rival: rival.take().map(in_file) })
        .collect()
}

/// Makes one slip of those with the same cure on one line, as in `'name': 'demo'`.
fn joined(mut slips: Vec<Slip>, source: &Source) -> Vec<Slip> {
    let line = |slip: &Slip| source.line_index(slip.guess.span.start());
    slips.dedup_by(|later, first| {
        let is_same = later.guess.title == first.guess.title
            && line(later) == line(first)
            && later.rival.is_none()
            && first.rival.is_none();
        first.guess.edits.extend(later.guess.edits.extract_if(.., |_| is_same));
        is_same
    });
    slips
}

impl Slip {
    fn report<'r>(self, rule: &'static Rule, reader: &'r mut Reader<'_>) -> &'r mut Diagnostic {
        let text = reader.source().text();
        let readings = || [&self.guess].into_iter().chain(&self.rival);
        let hint: Vec<_> = readings().map(|guess| advice(guess, text)).collect();
        let found =
            reader.add(rule, self.guess.span, self.guess.message.clone()).hint(hint.join("; or "));
        found.is_slip = true;
        readings().fold(found, |found, guess| {
            found.unsafe_fix(&guess.title, Fix::Edits(guess.edits.clone()))
        })
    }
}

/// The guess's title as a hint, with the line that it gives if that is short and looks different.
fn advice(guess: &Guess, text: &str) -> String {
    const LONGEST: usize = 100;
    let (first, rest) = guess.title.split_at_checked(1).unwrap_or_default();
    let order = first.to_lowercase() + rest;
    let line = line_around(text, guess.span.start());
    let in_line = |edit: &Edit| {
        let span =
            Span::new(edit.span.start().checked_sub(line.start())?, edit.span.end() - line.start());
        Some(Edit { span, text: edit.text.clone() })
    };
    let edits: Option<Vec<_>> = guess.edits.iter().map(in_line).collect();
    let old = &text[line.range()];
    match edits.and_then(|edits| apply(old, &edits)) {
        Some(new) if new.len() <= LONGEST && new.trim() != old.trim() && !new.trim().is_empty() => {
            format!("{order}: {}", quote(new.trim()))
        }
        _ => order,
    }
}
