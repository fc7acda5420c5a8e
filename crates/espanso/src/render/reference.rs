//! `{{name.field}}` references and `[[field]]` controls in text.

use manifest_core::{Source, Span, Spanned};

use crate::yaml::scalar;

/// The name of the variable that a match's `form` is short for.
pub(crate) const SHORT_FORM: &str = "form1";

/// One reference or control.
#[derive(Clone, Copy)]
pub(crate) struct Reference<'t> {
    pub(crate) name: &'t str,
    pub(crate) field: Option<&'t str>,
    /// With its brackets.
    pub(crate) written: &'t str,
    pub(crate) offset: usize,
    /// The string that holds it.
    pub(crate) scalar: Span,
}

impl Reference<'_> {
    pub(crate) fn span(&self, source: &Source) -> Span {
        scalar::locate(source, self.scalar, self.offset, self.written)
    }
}

pub(crate) fn is_word_character(character: char) -> bool {
    regex_syntax::is_word_character(character)
}

pub(crate) fn references(text: Spanned<&str>) -> impl Iterator<Item = Reference<'_>> {
    bracketed(text, "{{", "}}")
}

pub(crate) fn controls(text: Spanned<&str>) -> impl Iterator<Item = Reference<'_>> {
    bracketed(text, "[[", "]]").filter(|control| control.field.is_none())
}

/// The name of each control in `layout`, and where in that it stands.
pub(crate) fn control_names(layout: &str) -> impl Iterator<Item = (&str, Span)> {
    controls(Span::default().with(layout)).map(|control| {
        let start = control.offset + control.written.find(control.name).unwrap_or_default();
        (control.name, Span::new(start, start + control.name.len()))
    })
}

fn bracketed<'t>(
    text: Spanned<&'t str>,
    open: &'static str,
    close: &'static str,
) -> impl Iterator<Item = Reference<'t>> {
    let Spanned { value: text, span } = text;
    memchr::memchr_iter(open.as_bytes()[0], text.as_bytes()).filter_map(move |offset| {
        let (name, rest) = word(text[offset..].strip_prefix(open)?.trim_start())?;
        let (field, rest) = match rest.strip_prefix('.') {
            Some(rest) => word(rest).map(|(field, rest)| (Some(field), rest))?,
            None => (None, rest),
        };
        let rest = rest.trim_start().strip_prefix(close)?;
        Some(Reference {
            name,
            field,
            written: &text[offset..text.len() - rest.len()],
            offset,
            scalar: span,
        })
    })
}

fn word(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c| !is_word_character(c)).unwrap_or(text.len());
    (end > 0).then(|| text.split_at(end))
}

/// The boxes of a form's window. Each runs from the first `[[` to the next `]]` on its line, and is
/// named with exactly that text. So does one from `{{` to `}}`, which was the syntax before 2.1.
pub(crate) fn boxes(layout: Spanned<&str>) -> impl Iterator<Item = Reference<'_>> {
    let Spanned { value: text, span } = layout;
    let mut next_line = 0;
    text.split('\n').flat_map(move |line| {
        let start = next_line;
        next_line += line.len() + 1;
        let mut done = 0;
        let find = move |from: usize, (open, close): (&str, &str)| {
            let first = from + line[from..].find(open)?;
            Some((first, first + line[first..].find(close)? + 2))
        };
        // The next box of each kind is kept, so that a long line is searched once.
        let mut next = [("[[", "]]"), ("{{", "}}")].map(|kind| (kind, find(0, kind)));
        std::iter::from_fn(move || {
            for (kind, found) in &mut next {
                if found.is_some_and(|(open, _)| open < done) {
                    *found = find(done, *kind);
                }
            }
            let open;
            (open, done) = next.iter().filter_map(|(_, found)| *found).min()?;
            let (name, written) = (&line[open + 2..done - 2], &line[open..done]);
            Some(Reference { name, field: None, written, offset: start + open, scalar: span })
        })
    })
}

/// The nearest name that a reference can hold.
pub(crate) fn as_word(name: &str) -> String {
    name.trim().chars().map(|c| if is_word_character(c) { c } else { '_' }).collect()
}

/// The text that `form` is short for: each control refers to its field of the variable `form1`.
pub(crate) fn short_form_text(layout: &str) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for control in controls(Span::default().with(layout)) {
        text += &layout[done..control.offset];
        text += &format!("{{{{{SHORT_FORM}.{}}}}}", control.name);
        done = control.offset + control.written.len();
    }
    (text + &layout[done..]).replace(r"\{", "{ ").replace(r"\}", " }")
}
