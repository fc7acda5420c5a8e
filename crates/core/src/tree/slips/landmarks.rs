//! What is plain to see in text that may not parse.
//!
//! A broken file has no tree to compare a reading with. Its landmarks stand in for one: a line such
//! as `trigger: ":a"` shows a key and a string, and every reading must have them too.

use super::lines::{code_end, lines_from};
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
            let keys = keys_of(text, line, syntax);
            let mut on_line = Vec::from_iter(keys.iter().copied().map(Landmark::Key));
            if !has_triple {
                let strings = whole_strings(text, line, syntax).into_iter();
                on_line.extend(strings.filter(|it| keys.binary_search(&it.span()).is_err()));
            }
            on_line.sort_by_key(|landmark| landmark.span());
            landmarks.extend(on_line);
        }
        is_in_long_string ^= has_triple && triples.iter().sum::<usize>() % 2 == 1;
    }
    landmarks
}

/// The keys of `line`, as far as it is made of keys, plain values and marks. `{"a": 1 "b": 2}` has
/// two, and `a = use b = 2` has one.
fn keys_of(text: &str, line: Span, syntax: Syntax) -> Vec<Span> {
    let separator = if syntax == Syntax::Toml { '=' } else { ':' };
    let (mut keys, mut rest, mut follows_key) = (Vec::new(), &text[line.range()], false);
    loop {
        let item = rest.trim_start_matches([' ', '\t', ',', '[', ']', '{', '}']);
        let gap = &rest[..rest.len() - item.len()];
        let is_glued = gap.is_empty() && !follows_key && !keys.is_empty();
        let (Some(token), false) = (first_token(item), is_glued) else { break };
        rest = &item[token.len()..];
        let Some(after) = rest.trim_start().strip_prefix(separator) else {
            if !is_plain_value(token) {
                break;
            }
            follows_key = false;
            continue;
        };
        let stands_for_value = follows_key && !gap.contains('{');
        if stands_for_value || !is_key(token, syntax) {
            break;
        }
        keys.push(Span::new(line.end() - item.len(), line.end() - rest.len()));
        (rest, follows_key) = (after, true);
    }
    keys
}

/// The string in double quotes, or the bare word or number, that `text` starts with.
fn first_token(text: &str) -> Option<&str> {
    let after = match text.strip_prefix('"') {
        Some(inside) => inside.split_once('"')?.1,
        None => text.trim_start_matches(|c| is_key_character(c) || c == '.'),
    };
    (after.len() < text.len()).then(|| &text[..text.len() - after.len()])
}

fn is_plain_value(token: &str) -> bool {
    token.starts_with('"') && !token.ends_with("\\\"")
        || matches!(token, "true" | "false" | "null")
        || token.parse::<f64>().is_ok()
}

/// Whether `token` is one word, written as `syntax` writes a key.
fn is_key(token: &str, syntax: Syntax) -> bool {
    let is_quoted = token.starts_with('"');
    let word = token.trim_matches('"');
    is_quoted == (syntax == Syntax::Json)
        && word.starts_with(char::is_alphabetic)
        && word.chars().all(is_key_character)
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
