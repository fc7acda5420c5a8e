//! The readings of one value, by the quotes at its ends.

use super::escapes::{Escaped, escape};
use super::{Content, ends_in_a_measure, is_curly_quote, lacks_opening_quote, quoted};
use crate::Span;
use crate::tree::reader::Syntax;
use crate::tree::slips::guess::Guess;
use crate::tree::slips::kind::{Doubt, GuessKind};
use crate::words::quote;

pub(super) struct WrittenString<'w> {
    pub(super) text: &'w str,
    pub(super) span: Span,
    pub(super) syntax: Syntax,
    pub(super) content: Content,
}

impl WrittenString<'_> {
    pub(super) fn readings(&self) -> Vec<Guess> {
        let is_quote = |c: &char| "\"'".contains(*c) || is_curly_quote(*c);
        let mut characters = self.text.chars();
        match (characters.next().filter(is_quote), characters.next_back().filter(is_quote)) {
            (Some(open), Some(close)) => self.enclosed(open, close),
            // A snippet may well insert one quote, and is seldom meant to insert nothing.
            (Some(_), None) if self.text.len() == 1 && self.syntax == Syntax::Yaml => {
                let message =
                    format!("the text {} is a quote, so it needs quotes", quote(self.text));
                vec![self.as_typed(GuessKind::AddQuotes, 0, message)]
            }
            // Nobody starts a text with an empty quotation.
            (Some('"'), None) if self.text.starts_with("\"\"") => Vec::new(),
            (Some(open), None) => vec![self.unclosed(open)],
            (None, _) if self.syntax == Syntax::Yaml => self.plain(),
            (None, _) => self.bare(),
        }
    }

    /// A guess that blames the character at `offset`, and writes `string` in place of the whole.
    fn guess(
        &self,
        kind: GuessKind,
        offset: usize,
        message: impl Into<String>,
        string: String,
    ) -> Guess {
        let end = self.text.ceil_char_boundary(offset + 1);
        let culprit = Span::new(self.span.start() + offset, self.span.start() + end);
        Guess::new(kind, culprit, message).edit(self.span, string)
    }

    /// A guess that every character is part of the text.
    fn as_typed(&self, kind: GuessKind, offset: usize, message: impl Into<String>) -> Guess {
        self.guess(kind, offset, message, quoted(self.text, self.syntax))
    }

    fn escape(&self, inside: &str) -> Escaped {
        escape(inside, false, self.syntax)
    }

    /// A sound string for what stands between quotes of the kind `open`.
    fn string(&self, open: char, inside: &str) -> String {
        if !"'‘’‚＇".contains(open) {
            let is_literal = self.escape(inside).backslash.is_some();
            return self.finish(escape(inside, is_literal, self.syntax));
        }
        let text = inside.replace("''", "'").replace("\\'", "'");
        // YAML folds the line breaks between quotes, so they must stay as they are.
        match self.syntax == Syntax::Yaml && text.contains('\n') {
            true => format!("'{}'", text.replace('\'', "''")),
            false => quoted(&text, self.syntax),
        }
    }

    /// `body` in the quotes that read best. An escape such as `\u00e9` stays as its author wrote it.
    fn finish(&self, Escaped { body, .. }: Escaped) -> String {
        let string = format!("\"{body}\"");
        match serde_json::from_str::<String>(&string) {
            Ok(value) if value.contains("\\u") || !self.text.contains("\\u") => {
                quoted(&value, self.syntax)
            }
            _ => string,
        }
    }

    fn enclosed(&self, open: char, close: char) -> Vec<Guess> {
        let last = self.text.len() - close.len_utf8();
        let inside = &self.text[open.len_utf8()..last];
        let whole = |kind, offset, message: &str| {
            self.guess(kind, offset, message, self.string(open, inside))
        };
        if is_curly_quote(open) || is_curly_quote(close) {
            let (offset, curly) = if is_curly_quote(open) { (0, open) } else { (last, close) };
            let message =
                format!("the curly quote `{curly}` is not a quote to {}", self.syntax.name());
            // In `"She said “yes”`, the last quote has its partner, and the first has none.
            let is_paired =
                offset == last && inside.matches('“').count() > inside.matches('”').count();
            match is_paired {
                true => vec![self.unclosed(open)],
                false => vec![whole(GuessKind::StraightQuotes, offset, &message)],
            }
        } else if open != close {
            let message =
                format!("this text opens with the quote `{open}`, but closes with `{close}`");
            let is_paired = own_quotes(inside, close).count() % 2 == 1;
            match is_paired || own_quotes(inside, open).count() % 2 == 1 {
                true => vec![self.unclosed(open)],
                // `"E'` may well be the start of `"E'"`, which is how people type an accent.
                false if close == '\'' && inside.chars().count() == 1 => {
                    vec![whole(GuessKind::SameQuotes, last, &message), self.unclosed(open)]
                }
                // Which quote is the wrong one decides what a backslash means.
                false if inside.contains('\\') => [open, close]
                    .map(|mark| {
                        self.guess(
                            GuessKind::SameQuotes,
                            last,
                            &*message,
                            self.string(mark, inside),
                        )
                    })
                    .into(),
                false => vec![whole(GuessKind::SameQuotes, last, &message)],
            }
        } else if open == '"' {
            self.double_quoted(inside)
        } else if self.syntax == Syntax::Json {
            vec![whole(GuessKind::DoubleQuotes, 0, "JSON has no single quotes")]
        } else if self.syntax == Syntax::Toml && inside.starts_with("''") {
            // Three quotes open a string of several lines, which may hold apostrophes.
            Vec::new()
        } else {
            let pair = if self.syntax == Syntax::Yaml { "  " } else { "''" };
            let message = "an apostrophe inside single quotes ends the text early";
            let lone = inside.replace("''", pair).find('\'');
            let Some(at) = lone else { return Vec::new() };
            let mut readings = vec![whole(GuessKind::HoldApostrophe, at + 1, message)];
            // `'dogs''` may end in an apostrophe, and `':sig''` in a quote too many.
            let undoubled = inside.strip_prefix('\'').or(inside.strip_suffix('\''));
            if let Some(text) = undoubled.filter(|text| !text.is_empty() && !text.contains('\'')) {
                let (message, new) = ("this quote is doubled", format!("'{text}'"));
                readings.push(self.guess(GuessKind::UndoubleQuote, at + 1, message, new));
            }
            readings
        }
    }

    fn double_quoted(&self, inside: &str) -> Vec<Guess> {
        let tripled = inside.strip_prefix("\"\"").and_then(|rest| rest.strip_suffix("\"\""));
        if let Some(text) = tripled
            && self.syntax != Syntax::Toml
        {
            let message = format!("{} has no triple quotes", self.syntax.name());
            return vec![self.guess(GuessKind::UntripleQuotes, 0, message, self.string('"', text))];
        }
        let kept = self.escape(inside);
        // In `"say \"hi\"`, the last quote is the partner of an escaped one.
        if kept.backslash == inside.len().checked_sub(1) && inside.matches("\\\"").count() % 2 == 1
        {
            return vec![self.unclosed('"')];
        }
        if let Some(at) = kept.backslash {
            let mut readings = self.backslashes(inside, at, kept);
            // `"U\"` may as well lack the quote that ends `"U\""`.
            if inside.find('\\') == Some(inside.len() - 1) && !inside.contains(':') {
                readings.push(self.unclosed('"'));
            }
            return readings;
        }
        let extra = kept.quotes.len();
        let (kind, offset, message) = match (&kept.quotes[..], kept.control) {
            (&[at, ..], _) if at + extra == inside.len() || kept.quotes[extra - 1] < extra => {
                let text = if at == 0 { &inside[extra..] } else { &inside[..at] };
                let message = "this quote is doubled";
                return vec![self.guess(
                    GuessKind::UndoubleQuote,
                    at + 1,
                    message,
                    self.string('"', text),
                )];
            }
            (&[at, ..], _) => {
                (GuessKind::HoldQuotes, at, "a quote inside the quotes ends the text early")
            }
            (_, Some(at)) if inside[at..].starts_with(['\r', '\n']) => (
                GuessKind::EscapeLineBreak,
                at,
                "a string cannot have a line break between its quotes",
            ),
            (_, Some(at)) => (
                GuessKind::EscapeControl,
                at,
                "a string cannot hold a raw tab or control character",
            ),
            _ => return Vec::new(),
        };
        let guess = self.guess(kind, offset + 1, message, self.finish(kept));
        let mut readings = vec![guess.doubted_if(extra % 2 == 1, Doubt::WeakSign)];
        // `"She said "yes"` may as well lack the quote that ends the whole.
        if extra % 2 == 1 && inside[..offset].ends_with(' ') {
            let string = self.string('"', &self.text[1..]);
            let open = self.guess(GuessKind::CloseQuote, 0, "this quote is never closed", string);
            readings.push(open.doubted(Doubt::WeakSign));
        }
        readings
    }

    /// The readings of a string whose backslash at `at` starts no escape.
    fn backslashes(&self, inside: &str, at: usize, kept: Escaped) -> Vec<Guess> {
        // JSON spells an emoji as two escapes, which the others refuse.
        if let Ok(value) = serde_json::from_str::<String>(self.text) {
            let message =
                format!("{} does not read this backslash escape as JSON does", self.syntax.name());
            return vec![self.guess(
                GuessKind::Unescape,
                at + 1,
                message,
                quoted(&value, self.syntax),
            )];
        }
        let written: String = inside[at..].chars().take(2).collect();
        let message = match &*written {
            "\\" => "a backslash before the closing quote keeps the text from ending".to_owned(),
            _ => format!(
                "a backslash inside double quotes starts an escape, and {} is not one",
                quote(&written)
            ),
        };
        let guess = |kind, string| self.guess(kind, at + 1, &*message, string);
        let (as_typed, kept) = (self.finish(escape(inside, true, self.syntax)), self.finish(kept));
        if written == "\\'" {
            vec![guess(GuessKind::RemoveBackslash, kept)]
        } else if self.content == Content::Text && may_have_line_break(inside) {
            vec![
                guess(GuessKind::KeepBackslashes, as_typed),
                guess(GuessKind::KeepLineBreaks, kept),
            ]
        } else if as_typed.starts_with('\'') {
            vec![guess(GuessKind::SingleQuotes, as_typed)]
        } else {
            vec![guess(GuessKind::DoubleBackslashes, as_typed)]
        }
    }

    fn unclosed(&self, open: char) -> Guess {
        let inside = &self.text[open.len_utf8()..];
        let close = match open {
            '"' | '\'' => own_quotes(inside, open).next(),
            _ => inside.find(is_curly_quote),
        };
        match close {
            None => {
                let message = "this quote is never closed";
                self.guess(GuessKind::CloseQuote, 0, message, self.string(open, inside))
            }
            Some(at) => {
                let message = "the text goes on after its closing quote";
                self.as_typed(GuessKind::QuoteQuotation, open.len_utf8() + at, message)
            }
        }
    }

    /// The text without its last character, if that is a quote which nothing opens.
    fn before_lone_quote(&self) -> Option<(&str, char)> {
        let close = self.text.chars().next_back().filter(|c| "\"'”".contains(*c))?;
        let inside = &self.text[..self.text.len() - close.len_utf8()];
        let is_opened = own_quotes(inside, close).count() % 2 == 1 || inside.contains('“');
        (!is_opened).then_some((inside, close))
    }

    fn unopened(&self, inside: &str, close: char) -> Guess {
        self.guess(
            GuessKind::OpenQuote,
            0,
            "the opening quote is missing",
            self.string(close, inside),
        )
    }

    /// The readings of YAML text that starts with no quote.
    fn plain(&self) -> Vec<Guess> {
        let needs_quotes = self.why_it_needs_quotes();
        match (self.before_lone_quote(), needs_quotes) {
            (Some((inside, close)), _) if lacks_opening_quote(self.text) => {
                vec![self.unopened(inside, close)]
            }
            // The text needs quotes, so its author most likely wrote some. But `5"` and `the boys'`
            // may be meant.
            (Some((inside, close)), Some(as_typed)) => {
                let may_be_meant =
                    ends_in_a_measure(inside) || close == '\'' && inside.ends_with('s');
                let mut readings = vec![self.unopened(inside, close)];
                readings.extend(may_be_meant.then_some(as_typed));
                readings
            }
            // Backticks may be meant as quotes, or as Markdown for code.
            (_, needs_quotes) => needs_quotes.into_iter().chain(self.backticks()).collect(),
        }
    }

    fn backticks(&self) -> Option<Guess> {
        let inside =
            self.text.strip_prefix('`')?.strip_suffix('`').filter(|it| !it.contains('`'))?;
        let message = format!("a backtick is not a quote to {}", self.syntax.name());
        Some(self.guess(GuessKind::ReplaceBackticks, 0, message, quoted(inside, self.syntax)))
    }

    fn why_it_needs_quotes(&self) -> Option<Guess> {
        let (text, first, shown) = (self.text, self.text.chars().next()?, quote(self.text));
        let is_mark = "@%`*&!|>[]{},".contains(first)
            || "-?".contains(first) && (text.len() == 1 || text[1..].starts_with(' '));
        let colon = text.find(": ").or(text.strip_suffix(':').map(str::len));
        let comment = if first == '#' { Some(0) } else { text.find(" #").map(|at| at + 1) };
        let (offset, message) = match (colon, comment) {
            _ if is_mark => {
                let mark = quote(first.to_string());
                (0, format!("text that starts with {mark} needs quotes: {shown}"))
            }
            (Some(at), _) if first != '#' => {
                (at, format!("a colon ends a key here, so the text {shown} needs quotes"))
            }
            (_, Some(at)) => {
                let lost = quote(&text[at..]);
                (at, format!("`#` starts a comment, so {lost} is lost without quotes"))
            }
            _ => return None,
        };
        Some(self.as_typed(GuessKind::AddQuotes, offset, message))
    }

    /// The readings of a TOML or JSON value that starts with no quote.
    fn bare(&self) -> Vec<Guess> {
        let (name, shown) = (self.syntax.name(), quote(self.text));
        if let Some((inside, close)) = self.before_lone_quote() {
            return vec![self.unopened(inside, close)];
        }
        if let Some(guess) = self.backticks() {
            return vec![guess];
        }
        // A bracket or a comma is no text.
        if self.text.chars().all(|c| "[]{},:= ".contains(c)) {
            return Vec::new();
        }
        let word = match &*self.text.to_lowercase() {
            "true" | "yes" => Some("true"),
            "false" | "no" => Some("false"),
            "none" | "null" if self.syntax == Syntax::Json => Some("null"),
            _ => None,
        };
        let respelt = word.map(|word| {
            let message = format!("{name} spells {shown} as `{word}`");
            Guess::new(GuessKind::RespellWord, self.span, message).of(word).write(word)
        });
        let message = format!("the text {shown} has no quotes");
        let needs_quotes = Guess::new(GuessKind::QuoteWord, self.span, message)
            .write(quoted(self.text, self.syntax))
            .doubted_if(self.text.starts_with(['[', '{']), Doubt::LooksOtherwise);
        respelt.into_iter().chain([needs_quotes]).collect()
    }
}

/// The offsets at which `mark` is a quote in `text`: not escaped or doubled, and no apostrophe as in `it's`.
fn own_quotes(text: &str, mark: char) -> impl Iterator<Item = usize> {
    text.match_indices(mark).map(|(at, _)| at).filter(move |at| {
        let (before, after) = (&text[..*at], &text[at + mark.len_utf8()..]);
        let backslashes = before.len() - before.trim_end_matches('\\').len();
        let is_apostrophe = mark == '\''
            && before.ends_with(char::is_alphanumeric)
            && after.starts_with(char::is_alphanumeric);
        let is_doubled = mark == '\'' && (before.ends_with(mark) || after.starts_with(mark));
        backslashes.is_multiple_of(2) && !is_apostrophe && !is_doubled
    })
}

/// Whether some `\n` in `text` could be a line break. The one in `C:\Users\new` is part of a path.
fn may_have_line_break(text: &str) -> bool {
    let follows_drive = |at: &usize| {
        let word = text[..*at].rsplit(|c: char| !c.is_ascii_alphabetic()).next();
        word.is_some_and(|word| word.len() == 1)
    };
    let drive = text.match_indices(":\\").map(|(at, _)| at).find(follows_drive);
    let share = text.starts_with(r"\\").then_some(0);
    let path = [drive, share, text.find("%\\")].into_iter().flatten().min();
    text.match_indices("\\n").any(|(at, _)| {
        let starts_name = text[at + 2..].starts_with(char::is_lowercase)
            && !text[..at].ends_with([' ', ',', '.', '!', '?']);
        !(starts_name && path.is_some_and(|start| start < at))
    })
}
