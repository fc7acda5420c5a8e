//! What is plain to see in text that may not parse.
//!
//! A broken file has no tree to compare a reading with. Its landmarks stand in for one: a line such
//! as `trigger: ":a"` shows a key and a string, and every reading must have them too.

use super::lines::{code_end, lines_from, trimmed};
use crate::Span;
use crate::tree::reader::Syntax;

/// Something that a reading must keep.
#[derive(Clone, Copy, Debug)]
pub enum Landmark {
    /// A word that must be a key.
    Key(Span),
    /// A string with both its quotes, which must stay just that.
    String(Span),
}

impl Landmark {
    /// Where it is.
    pub fn span(self) -> Span {
        match self {
            Self::Key(span) | Self::String(span) => span,
        }
    }
}

/// The landmarks of TOML or JSON.
pub fn inline_landmarks(text: &str, syntax: Syntax) -> Vec<Landmark> {
    let (mut landmarks, mut is_in_long_string) = (Vec::new(), false);
    for line in lines_from(text, 0) {
        let triples = ["\"\"\"", "'''"].map(|mark| text[line.range()].matches(mark).count());
        let has_triple = syntax == Syntax::Toml && triples != [0, 0];
        if !is_in_long_string {
            let key = leading_key(text, line, syntax);
            landmarks.extend(key.map(Landmark::Key));
            if !has_triple {
                let rest = Span::new(key.map_or(line.start(), Span::end), line.end());
                landmarks.extend(whole_strings(text, rest, syntax));
            }
        }
        is_in_long_string ^= has_triple && triples.iter().sum::<usize>() % 2 == 1;
    }
    landmarks
}

/// The key that starts `line`, as in `name = …` or `"name": …`.
fn leading_key(text: &str, line: Span, syntax: Syntax) -> Option<Span> {
    let start = trimmed(text, line).start();
    let separator = if syntax == Syntax::Toml { '=' } else { ':' };
    let key = text[start..line.end()].split_once(separator)?.0.trim_end();
    let word = match syntax {
        Syntax::Json => key.strip_prefix('"')?.strip_suffix('"')?,
        _ => key,
    };
    let is_word = word.starts_with(char::is_alphabetic) && word.chars().all(is_key_character);
    is_word.then(|| Span::new(start, start + key.len()))
}

fn is_key_character(character: char) -> bool {
    character.is_alphanumeric() || "_-".contains(character)
}

/// The strings in `span`, if nothing else is there but keys and the marks between items.
/// `["a" "b"]` has two, and `"say "hi" now"` has none.
pub fn whole_strings(text: &str, span: Span, syntax: Syntax) -> Vec<Landmark> {
    let end = code_end(text, span);
    let (mut strings, mut rest) = (Vec::new(), &text[span.start()..end]);
    let is_quote = |c: char| c == '"' || c == '\'' && syntax != Syntax::Json;
    loop {
        let item = rest.trim_start_matches(|c: char| " \t,;:=[]{}".contains(c));
        let Some(first) = item.chars().next() else { return strings };
        if !is_quote(first) {
            let after_key = item.trim_start_matches(is_key_character);
            if after_key.len() == item.len() || !after_key.trim_start().starts_with([':', '=']) {
                return Vec::new();
            }
            rest = after_key;
            continue;
        }
        let Some((inside, after)) = item[1..].split_once(first) else { return Vec::new() };
        let is_glued = !strings.is_empty() && item.len() == rest.len();
        // `"Use "," here"` is one text, and `"b]"` may have its last two marks the wrong way round.
        let is_doubtful = inside.contains(|c: char| c == '\\' || c.is_control())
            || inside.starts_with(' ') && !strings.is_empty()
            || inside.ends_with([',', ']', '}']);
        if is_glued || is_doubtful || inside.is_empty() {
            return Vec::new();
        }
        strings.push(Landmark::String(Span::new(end - item.len(), end - after.len())));
        rest = after;
    }
}
