//! Slips that a value shows in its own text, although the file loads.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::slips::{
    Content, Guess, GuessKind, is_curly_quote, lacks_opening_quote, line_around, look_alike,
    quoted, requote,
};
use manifest_core::tree::{Entry, Field, Node, Shape, Syntax, Value};
use manifest_core::words::quote;

use super::swallowing;
use crate::keys::{CAUSES, EFFECTS, holds_prose};

/// One scalar of a file that parses.
pub(super) struct Scalar<'s> {
    /// The whole file.
    pub(super) file: &'s str,
    pub(super) field: Field<'s>,
    pub(super) value: &'s str,
    /// The value as it stands in the file, with its quotes.
    pub(super) written: &'s str,
}

/// The readings of the first slip that the scalar `field` shows. `table` is the mapping that holds it.
pub(super) fn of(
    file: &str,
    shape: &'static Shape,
    field: Field<'_>,
    table: &Node<'_>,
) -> Vec<Guess> {
    let Some(scalar) = Scalar::new(file, field) else { return Vec::new() };
    if scalar.is_ordinary() || ["comment", "anchor"].contains(&field.name) {
        return Vec::new();
    }
    let is_plain = matches!(field.node.value, Value::Plain(_));
    let mut readings = Vec::new();
    if is_plain {
        let guess = scalar.curly_quotes(table).or_else(|| scalar.lone_quote(table));
        let guess = guess.or_else(|| scalar.lost_to_comment());
        readings.extend(guess.or_else(|| swallowing::by_item(&scalar, shape)));
    }
    if readings.is_empty() {
        readings.extend(scalar.lost_to_tag(table).or_else(|| scalar.invisible_characters()));
    }
    if readings.is_empty() && !is_plain {
        readings = scalar.control_escape();
    }
    if readings.is_empty() && !is_plain {
        readings = swallowing::of(&scalar, shape);
    }
    readings
}

impl<'s> Scalar<'s> {
    fn new(file: &'s str, field: Field<'s>) -> Option<Self> {
        let (value, written) = (field.node.as_str()?, file.get(field.span().range())?);
        Some(Self { file, field, value, written })
    }

    /// Whether it can show none of the signs. Nearly every scalar is so, which this tells quickly.
    fn is_ordinary(&self) -> bool {
        let (file, span) = (self.file.as_bytes(), self.field.span());
        let follows_key = self.field.key.is_none_or(|key| span.start() <= key.end() + ": ".len());
        let has_sound_ends = match self.written.as_bytes() {
            [b'"' | b'\'', ..] => true,
            [] | [.., b'"' | b'\''] => false,
            _ => !self.written.starts_with(is_curly_quote) && file.get(span.end()) != Some(&b' '),
        };
        follows_key
            && has_sound_ends
            && !self.value.is_empty()
            && !self.written.bytes().any(|byte| matches!(byte, b'\\' | b'\n'))
            && (!CAUSES.contains(&self.field.name) || self.written.is_ascii())
    }

    fn requoted(&self) -> Option<Guess> {
        let content = if self.field.name == "regex" { Content::Pattern } else { Content::Text };
        requote(self.file, self.field.span(), Syntax::Yaml, content).pop()
    }

    /// Whether it is in quotes of which the first is curly, so that YAML takes both for text.
    fn is_in_curly_quotes(&self) -> bool {
        let Some(rest) = self.written.strip_prefix(is_curly_quote) else { return false };
        let inside = rest.strip_suffix(|c| is_curly_quote(c) || "\"'".contains(c));
        inside.is_some_and(|inside| !inside.trim().is_empty()) && self.written == self.value
    }

    fn is_prose(&self) -> bool {
        holds_prose(self.field.name)
    }

    fn curly_quotes(&self, table: &Node<'_>) -> Option<Guess> {
        if !self.is_in_curly_quotes() || self.is_prose() && !self.has_one_curly_quote() {
            return None;
        }
        let message = format!(
            "the curly quotes of {} are part of the text, since only straight ones are quotes",
            quote(self.written)
        );
        let mut guess = self.requoted()?.blaming(self.field.span(), message);
        // A trigger shows that the whole match was pasted. Once it is mended nothing does, so the
        // text to insert is mended with it.
        if CAUSES.contains(&self.field.name) {
            let others =
                table.as_table()?.iter().filter_map(|it| Scalar::new(self.file, it.field()));
            for other in others.filter(|it| it.is_prose() && it.is_in_curly_quotes()) {
                guess = other.requoted().into_iter().fold(guess, Guess::and);
            }
        }
        Some(guess)
    }

    /// `“Hello"`
    fn has_one_curly_quote(&self) -> bool {
        let inside = self.written.strip_prefix('“').and_then(|rest| rest.strip_suffix('"'));
        inside.is_some_and(|inside| !inside.contains(['"', '“', '”']))
    }

    /// `replace: Hello"`
    fn lone_quote(&self, table: &Node<'_>) -> Option<Guess> {
        if self.written != self.value || !self.written.ends_with(['"', '\'']) {
            return None;
        }
        let span = self.field.span();
        let message = format!(
            "the opening quote of {} is missing, so the last one is part of the text",
            quote(self.value)
        );
        if lacks_opening_quote(self.written) {
            return Some(self.requoted()?.blaming(span, message));
        }
        // `é"` is too short to tell by, unless its author puts the match's other values in quotes.
        let inside = self.written.strip_suffix('"')?;
        let is_quoted = |entry: &Entry<'_>| self.file[entry.value.span.range()].starts_with('"');
        let is_slip = EFFECTS.contains(&self.field.name)
            && (1..=2).contains(&inside.chars().count())
            && !inside.contains(|c: char| c.is_numeric() || "\"\\ ".contains(c))
            && table.as_table()?.iter().any(is_quoted);
        is_slip.then(|| {
            Guess::new(GuessKind::OpenQuote, span, message).edit(Span::point(span.start()), "\"")
        })
    }

    /// `Use #ff8800` and `Order #123 is ready`, of which YAML takes the rest for a comment.
    fn lost_to_comment(&self) -> Option<Guess> {
        let after = &self.file[self.field.span().end()..];
        let comment = after.trim_start_matches([' ', ':', '-']);
        let rest = comment.strip_prefix('#')?;
        let digits = rest.bytes().take(9).take_while(u8::is_ascii_hexdigit).count();
        let is_colour = (matches!(digits, 6 | 8) || digits == 3 && self.value.is_empty())
            && !rest[digits..].starts_with(char::is_alphanumeric);
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit()) && self.is_prose();
        // A comment is usually set apart by a space after its `#`, or by several before it.
        if !(is_colour || is_number && after.starts_with(" #")) {
            return None;
        }
        let hash = self.file.len() - comment.len();
        let start = if self.value.is_empty() { hash } else { self.field.span().start() };
        let end = start + self.file[start..line_around(self.file, hash).end()].trim_end().len();
        let end = self.file[hash..end].find(" # ").map_or(end, |remark| hash + remark);
        if self.file[start..end].contains('\n') {
            return None;
        }
        requote(self.file, Span::new(start, end), Syntax::Yaml, Content::Text).into_iter().next()
    }

    /// `!important note`, of which YAML takes the first word for a tag.
    fn lost_to_tag(&self, table: &Node<'_>) -> Option<Guess> {
        let span = self.field.span();
        let between = self.file.get(self.field.key?.end()..span.start())?;
        let tag = between.trim_start_matches([':', ' ']);
        if !tag.starts_with('!') || tag.starts_with("!!") || self.written != self.value {
            return None;
        }
        let whole = Span::new(span.start() - tag.len(), span.end());
        if self.file[whole.range()].contains('\n')
            || self.file[table.span.start()..].starts_with('{')
        {
            return None;
        }
        requote(self.file, whole, Syntax::Yaml, Content::Text).pop()
    }

    fn invisible_characters(&self) -> Option<Guess> {
        if self.written.is_ascii() || !CAUSES.contains(&self.field.name) {
            return None;
        }
        let (mut edits, mut first) = (Vec::new(), None);
        for (at, character) in self.written.char_indices() {
            let Some((plain, name)) = look_alike(character) else { continue };
            let end = at + character.len_utf8();
            // Emoji, Persian and the Indian scripts are typed with joiners and marks of direction.
            let beside =
                [self.written[..at].chars().next_back(), self.written[end..].chars().next()];
            let is_meant = matches!(character, '\u{200C}'..='\u{200F}')
                && !beside.iter().flatten().all(char::is_ascii);
            if (plain.is_empty() || character == '\u{A0}') && !is_meant {
                let start = self.field.span().start();
                edits.push(Edit {
                    span: Span::new(start + at, start + end),
                    text: plain.to_owned(),
                });
                first.get_or_insert((name, character));
            }
        }
        let (name, character) = first?;
        let message = format!(
            "the trigger {} holds {name} (U+{:04X}), which must be typed too",
            quote(self.value),
            u32::from(character)
        );
        let guess = match character {
            '\u{A0}' => {
                Guess::new(GuessKind::WritePlain, edits[0].span, message).of("a plain space")
            }
            _ => Guess::new(GuessKind::RemoveInvisible, edits[0].span, message)
                .of("invisible character"),
        };
        Some(guess.edits(edits))
    }

    /// `"\frac"` and `"D:\backup"`, whose escapes are valid.
    fn control_escape(&self) -> Vec<Guess> {
        let (written, start) = (self.written, self.field.span().start());
        let backslash_from =
            |start: usize| Some(start + memchr::memchr(b'\\', written.as_bytes().get(start..)?)?);
        let is_trigger = matches!(self.field.name, "trigger" | "triggers");
        if !written.starts_with('"') || !is_trigger && !EFFECTS.contains(&self.field.name) {
            return Vec::new();
        }
        let mut escapes = std::iter::successors(backslash_from(0), |at| backslash_from(at + 2));
        let is_slip = |at: &usize| {
            let after = &written[at + 1..];
            after
                .strip_prefix(['a', 'b', 'e', 'f', 'v'])
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
        };
        // The `\t` of `"C:\temp"` is no tab, though that of `"A:\tyes"` may be.
        let is_path = matches!(
            written.as_bytes(),
            [b'"', b'C'..=b'H', b':', b'\\', b'n' | b'r' | b't', b'a'..=b'z', ..]
        ) && !self.value.contains('\\');
        let first = if is_path { escapes.next() } else { escapes.find(is_slip) };
        let Some(at) = first else {
            return Vec::new();
        };
        let message = format!(
            "in double quotes, {} inserts a control character and not a backslash",
            quote(&written[at..at + 2])
        );
        let guess = |kind| Guess::new(kind, Span::new(start + at, start + at + 2), &*message);
        let as_typed = written[1..written.len() - 1].replace("\\\"", "\"").replace(r"\\", r"\");
        let single = |kind| guess(kind).edit(self.field.span(), quoted(&as_typed, Syntax::Yaml));
        let slips = [at].into_iter().chain(escapes.filter(is_slip));
        let doubled = slips.map(|at| Edit { span: Span::point(start + at), text: r"\".to_owned() });
        if written.contains('\n') {
            vec![guess(GuessKind::KeepLineBreaks).edits(doubled)]
        // A trigger may well end in the Tab key: `"\alpha\t"`.
        } else if is_trigger && written.ends_with("\\t\"") {
            vec![guess(GuessKind::DoubleBackslashes).edits(doubled)]
        // The `\n` of `"\frac{1}{2}\n"` may be meant as a line break.
        } else if written.contains(r"\n") && !is_path {
            vec![
                single(GuessKind::KeepBackslashes),
                guess(GuessKind::KeepLineBreaks).edits(doubled),
            ]
        } else {
            vec![single(GuessKind::SingleQuotes)]
        }
    }
}
