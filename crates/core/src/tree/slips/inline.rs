//! Slips among keys, commas and brackets: all of TOML and JSON, and YAML inside brackets.

use super::guess::{Guess, Odds};
use super::lines::{code_end, line_around, lines_before, lines_from, outside_strings, trimmed};
use super::pasting::{look_alikes_in, pasted_lines};
use super::quoting::{is_curly_quote, requote};
use super::remarks::{foreign_comment, remark, words_around_json};
use crate::Span;
use crate::tree::reader::Syntax;
use crate::words::quote;

/// How far along a long line to look.
const REACH: usize = 2000;

/// What may have been mistyped where a parser stopped at `offset`.
pub fn inline_guesses(text: &str, offset: usize, syntax: Syntax) -> Vec<Guess> {
    let at = text.floor_char_boundary(offset);
    let line = line_around(text, at);
    let line = Span::new(line.start(), line.end().min(text.floor_char_boundary(at + REACH)));
    let mut near =
        Near { text, at: at.min(line.end()), line, syntax, guesses: pasted_lines(text, at) };
    near.guesses.extend(look_alikes_in(text, at, |line| outside_strings(text, line).collect()));
    near.guesses.extend(foreign_comment(text, line, near.at, syntax));
    near.guesses.extend(match syntax {
        // `name demo` is sooner a key and a value that lack their marks.
        Syntax::Toml => remark(text, line, syntax).map(|guess| guess.doubted(1)),
        Syntax::Json => words_around_json(text, line_around(text, at)),
        Syntax::Yaml => None,
    });
    near.separator();
    near.commas();
    near.values();
    near.brackets();
    near.guesses.extend(near.unopened_block().filter(|_| syntax != Syntax::Yaml));
    near.wrong_character();
    near.guesses
}

struct Near<'t> {
    text: &'t str,
    at: usize,
    line: Span,
    syntax: Syntax,
    guesses: Vec<Guess>,
}

impl Near<'_> {
    fn marks(&self) -> impl Iterator<Item = (usize, char)> {
        outside_strings(self.text, self.line)
    }

    /// The character at the fault.
    fn own(&self) -> Option<(Span, char)> {
        let character = self.text[self.at..self.line.end()].chars().next()?;
        Some((Span::new(self.at, self.at + character.len_utf8()), character))
    }

    /// The last character before `offset` that is no white space and no comment.
    fn previous(&self, offset: usize) -> Option<(Span, char)> {
        let own = Span::new(line_around(self.text, offset).start(), offset);
        let mut ends = [own]
            .into_iter()
            .chain(lines_before(self.text, offset))
            .map(|line| (line, code_end(self.text, line)));
        let (_, end) = ends.find(|(line, end)| *end > line.start())?;
        let character = self.text[..end].chars().next_back()?;
        Some((Span::new(end - character.len_utf8(), end), character))
    }

    /// The places just before the fault where a key or a value starts.
    fn starts(&self) -> Vec<usize> {
        let openers =
            self.marks().take_while(|(at, _)| *at <= self.at).filter(|(_, c)| "=:,[{".contains(*c));
        let starts = [self.line.start()].into_iter().chain(openers.map(|(at, _)| at + 1));
        let mut starts: Vec<_> = starts
            .map(|start| trimmed(self.text, Span::new(start, self.line.end())).start())
            .collect();
        // The line's own key and value, and those nearest to the fault.
        starts.drain(starts.len().min(2)..starts.len().saturating_sub(3).max(starts.len().min(2)));
        starts.retain(|start| start + REACH >= self.at && *start < self.line.end());
        starts
    }

    /// A wrong or missing mark between a key and its value.
    fn separator(&mut self) {
        let (mark, spaced) = if self.syntax == Syntax::Toml { ("=", " = ") } else { (":", ": ") };
        for start in self.starts() {
            let rest = &self.text[start..self.line.end()];
            let length = match rest.strip_prefix('"') {
                Some(inside) => inside.find('"').map_or(0, |end| end + 2),
                None => {
                    rest.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)).unwrap_or(0)
                }
            };
            let (key, after) = rest.split_at(length);
            let value = after.trim_start_matches([' ', '\t', ':', '=', '>', ';']);
            let gap = Span::new(start + length, self.line.end() - value.len());
            let (written, key) = (self.text[gap.range()].trim(), quote(key.trim_matches('"')));
            if length == 0
                || value.is_empty()
                || value.starts_with([',', ']', '}'])
                || written == mark
            {
                continue;
            }
            let guess = match written {
                "" => Guess::new(
                    Odds::Plausible,
                    Span::new(start, start + length),
                    format!("the `{mark}` after the key {key} is missing"),
                    format!("Add `{mark}`"),
                ),
                _ => {
                    let message = format!(
                        "{} has `{mark}` between the key {key} and its value, not `{written}`",
                        self.syntax.name()
                    );
                    Guess::new(
                        Odds::Likely,
                        trimmed(self.text, gap),
                        message,
                        format!("Write `{mark}`"),
                    )
                }
            };
            self.guesses.push(guess.edit(gap, spaced));
            if written.is_empty() && self.syntax == Syntax::Toml && value.contains('=') {
                let join = |with| {
                    Guess::new(
                        Odds::Plausible,
                        gap,
                        "a key cannot have a space in it",
                        format!("Write `{with}` for the space"),
                    )
                    .write(with)
                };
                self.guesses.extend(["-", "_"].map(join));
            }
        }
    }

    fn commas(&mut self) {
        let previous = self.previous(self.at);
        for (span, character) in [previous, self.own()].into_iter().flatten() {
            let name = match character {
                ',' => "comma",
                ';' => "semicolon",
                '.' if self.text[..span.start()].ends_with('"') => "full stop",
                _ => continue,
            };
            let is_last = self.text[span.end()..].trim_start().starts_with([']', '}']);
            let message = match is_last {
                true => format!("a {name} follows the last item"),
                false => format!("no {name} belongs after this value"),
            };
            // A full stop after a quotation may well belong to the text.
            let odds = if character == '.' { Odds::Remote } else { Odds::Likely };
            let guess = Guess::new(odds, span, message, format!("Remove the {name}"));
            self.guesses.push(guess.write(""));
            if character != ',' {
                let message = format!("a comma belongs here, not a {name}");
                let guess = Guess::new(Odds::Likely, span, message, "Write a comma");
                self.guesses.push(guess.write(","));
            }
        }
        if self.own().is_some_and(|(_, c)| ";.".contains(c)) {
            return;
        }
        // A parser may notice only inside the item that follows.
        let is_new_item = |(at, c): &(usize, char)| *at <= self.at && "\"'{".contains(*c);
        let item = self.marks().filter(is_new_item).last().and_then(|(at, _)| self.previous(at));
        for (span, _) in [previous, item.filter(|_| item != previous)]
            .into_iter()
            .flatten()
            .filter(|(_, c)| !",:=[{".contains(*c))
        {
            let guess = Guess::new(
                Odds::Likely,
                span,
                "the comma after this value is missing",
                "Add a comma",
            );
            self.guesses.push(guess.edit(Span::point(span.end()), ","));
        }
    }

    /// Tries each stretch near the fault as one string.
    fn values(&mut self) {
        for start in self.starts() {
            let rest = &self.text[start..self.line.end()];
            let is_end = |&(at, c): &(usize, char)| {
                ",]}:=".contains(c)
                    || rest[at..].starts_with(" # ")
                    || rest[at..].starts_with(" //")
            };
            let mut ends: Vec<_> = rest
                .char_indices()
                .filter(is_end)
                .map(|(at, _)| start + at)
                .chain([self.line.end()])
                .collect();
            // The nearest few, and the last few of the line.
            ends.drain(ends.len().min(5)..ends.len().saturating_sub(3).max(ends.len().min(5)));
            ends.extend(self.end_on_a_later_line(start));
            let before = self.previous(start).map(|(_, c)| c);
            // Quotes round a whole object would make it JSON too, but no manifest.
            if before.is_none() && rest.starts_with('{') {
                continue;
            }
            for end in ends {
                let span = trimmed(self.text, Span::new(start, end));
                if self.is_toml_key(span) {
                    continue;
                }
                let doubt = swallowed(&self.text[span.range()], !matches!(before, Some(':' | '=')));
                self.guesses.extend(
                    requote(self.text, span, self.syntax).into_iter().map(|it| it.doubted(doubt)),
                );
            }
        }
    }

    /// Whether `span` is a key that needs no quotes. With them, a dotted one would be another key.
    fn is_toml_key(&self, span: Span) -> bool {
        // A string of several lines reaches past this one.
        let [before, after] = [self.line.start()..span.start(), span.end()..self.line.end()]
            .map(|range| self.text.get(range).unwrap_or_default());
        self.syntax == Syntax::Toml
            && (matches!(before, "[" | "[[")
                || after.trim_start().starts_with('=') && before.trim().is_empty())
            && !self.text[span.range()].contains(|c| "\"'".contains(c) || is_curly_quote(c))
    }

    /// Where a string that starts at `start` ends, if it was broken over lines.
    fn end_on_a_later_line(&self, start: usize) -> Option<usize> {
        const LONGEST: usize = 50;
        self.text[start..self.line.end()].strip_prefix('"').filter(|rest| !rest.contains('"'))?;
        let line = lines_from(self.text, start)
            .skip(1)
            .take(LONGEST)
            .find(|line| self.text[line.range()].contains('"'))?;
        let (inside, after) = self.text[line.range()].split_once('"')?;
        after
            .trim_matches([' ', ',', ']', '}'])
            .is_empty()
            .then_some(line.start() + inside.len() + 1)
    }

    fn brackets(&mut self) {
        let (text, end) = (self.text, code_end(self.text, self.line));
        let previous = self
            .previous(self.at)
            .map(|(span, c)| if c == ',' { span.start() } else { span.end() });
        // In TOML, that comma cannot be the one between two entries.
        let is_between = |c: char| c == ',' && self.syntax != Syntax::Toml;
        let above = self
            .previous(self.line.start())
            .map(|(span, c)| if is_between(c) { span.start() } else { span.end() });
        let mut places: Vec<_> =
            [previous, above, Some(end)].into_iter().flatten().filter(|at| *at > 0).collect();
        places.dedup();
        for (at, close) in places.into_iter().flat_map(|at| ["]", "}"].map(|close| (at, close))) {
            let last = Span::new(text.floor_char_boundary(at - 1), at);
            let guess = Guess::new(
                Odds::Plausible,
                last,
                format!("a closing bracket `{close}` is missing after this"),
                format!("Add `{close}`"),
            );
            self.guesses.push(guess.edit(Span::point(at), close));
        }
        for start in self.starts() {
            let first = Span::new(start, text.ceil_char_boundary(start + 1));
            // At the start of a line, two brackets are more likely a header that lacks its last one.
            if start > self.line.start() && text[start..].starts_with("[[") {
                let guess =
                    Guess::new(Odds::Likely, first, "the bracket `[` is doubled", "Remove it");
                self.guesses.push(guess.doubted(1).write(""));
            }
            let is_unopened = |&(open, close): &(&str, &str)| {
                let line = &text[self.line.range()];
                self.syntax == Syntax::Json
                    || line.matches(open).count() < line.matches(close).count()
            };
            for (open, _) in [("[", "]"), ("{", "}")].into_iter().filter(is_unopened) {
                let guess = Guess::new(
                    Odds::Plausible,
                    first,
                    format!("an opening bracket `{open}` is missing before this"),
                    format!("Add `{open}`"),
                );
                self.guesses.push(guess.doubted(1).edit(Span::point(start), open));
            }
            if start < end && text[start..end].starts_with('"') && text[start..end].contains("\",")
            {
                let end = end - usize::from(text[..end].ends_with(','));
                let guess = Guess::new(
                    Odds::Plausible,
                    Span::new(start, end),
                    "a list of values needs square brackets",
                    "Put the values in brackets",
                );
                self.guesses.push(guess.edit(Span::point(start), "[").edit(Span::point(end), "]"));
            }
        }
    }

    /// A list or table of several lines that is closed, but whose key has no bracket after it.
    fn unopened_block(&self) -> Option<Guess> {
        const LONGEST: usize = 50;
        let code = |line: Span| &self.text[line.start()..code_end(self.text, line)];
        let mut above =
            [self.line].into_iter().chain(lines_before(self.text, self.at).take(LONGEST));
        let key = above.find(|line| code(*line).ends_with([':', '=']))?;
        let mut below = lines_from(self.text, key.start()).skip(1).take(LONGEST).map(code);
        let next =
            below.find(|it| it.ends_with(['[', '{']) || it.trim_start().starts_with([']', '}']))?;
        let open = match next.trim_start().chars().next()? {
            ']' => '[',
            '}' => '{',
            _ => return None,
        };
        let end = code_end(self.text, key);
        let message = format!("an opening bracket `{open}` is missing after this");
        let guess =
            Guess::new(Odds::Plausible, Span::new(end - 1, end), message, format!("Add `{open}`"));
        Some(guess.edit(Span::point(end), format!(" {open}")))
    }

    /// One character that is too many, or stands for a bracket or a comma.
    fn wrong_character(&mut self) {
        let Some((span, character)) = self.own() else { return };
        let shown = quote(character.to_string());
        let is_bracket = "()[]{}".contains(character);
        for right in ["]", "}", "[", "{", ","]
            .into_iter()
            .filter(|_| is_bracket || self.syntax != Syntax::Yaml)
        {
            let (odds, name) = if right == "," {
                (Odds::Remote, "comma")
            } else if is_bracket {
                (Odds::Plausible, "bracket")
            } else {
                (Odds::Remote, "bracket")
            };
            let message = format!("the {name} `{right}` belongs here, not {shown}");
            self.guesses.push(
                Guess::new(odds, span, message, format!("Write `{right}`")).doubted(1).write(right),
            );
        }
        // Without a quote, a string would run on over the lines below, and so would a key without
        // its colon.
        let ends_key = character == ':' && self.text[..self.at].ends_with(char::is_alphanumeric);
        if !character.is_alphanumeric() && !"\"'".contains(character) && !ends_key {
            let (odds, message) = match is_bracket && self.text[..self.at].ends_with(character) {
                true => (Odds::Plausible, format!("the bracket {shown} is doubled")),
                false => (Odds::Remote, format!("{shown} does not belong here")),
            };
            let guess = Guess::new(odds, span, message, "Remove it");
            self.guesses.push(guess.only_for_faults().write(""));
        }
    }
}

/// How much doubt it casts that one string would take in what looks like several items.
fn swallowed(written: &str, is_item: bool) -> usize {
    let is_quote = |c: char| "\"'".contains(c) || is_curly_quote(c);
    let parts_items = |&(at, c): &(usize, char)| {
        let (before, after) = (written[..at].trim_end(), written[at + c.len_utf8()..].trim_start());
        match c {
            ',' | ':' | '=' => {
                after.starts_with(is_quote)
                    || c != ',' && before.ends_with(is_quote)
                    || is_item && !written.starts_with(is_quote)
                    || written.starts_with('[')
            }
            ' ' => {
                before.len() == at
                    && at > 1
                    && before.ends_with(is_quote)
                    && after.starts_with(is_quote)
                    || after.starts_with("# ") && !written.starts_with(is_quote)
            }
            _ => false,
        }
    };
    5 * written.char_indices().filter(parts_items).count()
}
