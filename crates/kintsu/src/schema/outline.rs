//! A light scan of one `.ks` file for its namespaces and `use` statements.

use std::iter::Peekable;

use manifest_core::{Source, Span};

/// The names that a file declares and uses, as spans of it.
pub(crate) struct Outline {
    pub(crate) file: Source,
    /// Each `namespace X;` at the top level.
    pub(crate) roots: Vec<Span>,
    /// Each `namespace X { … }` at the top level.
    pub(crate) children: Vec<Span>,
    /// The namespaces inside those.
    pub(crate) nested: Vec<Span>,
    /// The first name of each `use` at the top level.
    pub(crate) top_uses: Vec<Span>,
    /// The first name of each `use` inside braces.
    pub(crate) inner_uses: Vec<Span>,
}

impl Outline {
    pub(crate) fn of(file: Source) -> Self {
        let (mut roots, mut children, mut nested) = (Vec::new(), Vec::new(), Vec::new());
        let (mut top_uses, mut inner_uses) = (Vec::new(), Vec::new());
        let mut tokens = Tokens { text: file.text(), at: 0 }.peekable();
        let mut depth = 0_usize;
        while let Some((token, _)) = tokens.next() {
            match token {
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                "#" => skip_attribute(&mut tokens),
                "use" => {
                    let name = tokens.next_if(|(next, _)| is_word(next)).map(|(_, span)| span);
                    if depth == 0 { &mut top_uses } else { &mut inner_uses }.extend(name);
                }
                "namespace" => {
                    let name = namespace_name(&mut tokens, &file);
                    match (depth, tokens.peek()) {
                        (0, Some(("{", _))) => children.extend(name),
                        (0, _) => roots.extend(name),
                        _ => nested.extend(name),
                    }
                }
                _ => {}
            }
        }
        Self { file, roots, children, nested, top_uses, inner_uses }
    }

    pub(crate) fn names<'o>(&'o self, spans: &'o [Span]) -> impl Iterator<Item = &'o str> {
        spans.iter().map(|span| self.file.slice(*span))
    }
}

/// All the words that follow on one line, so that a name with a space is seen whole.
fn namespace_name(tokens: &mut Peekable<Tokens<'_>>, file: &Source) -> Option<Span> {
    let (_, mut name) =
        tokens.next_if(|(next, _)| is_word(next) || next.starts_with(['"', '\'']))?;
    let continues = |name: Span, (next, span): &(&str, Span)| {
        (is_word(next) || *next == ":")
            && !file.slice(Span::new(name.end(), span.start())).contains('\n')
    };
    while let Some((_, next)) = tokens.next_if(|next| continues(name, next)) {
        name = Span::new(name.start(), next.end());
    }
    Some(name)
}

fn skip_attribute(tokens: &mut Peekable<Tokens<'_>>) {
    tokens.next_if(|(next, _)| *next == "!");
    let mut depth = usize::from(tokens.next_if(|(next, _)| *next == "[").is_some());
    while depth > 0 {
        match tokens.next() {
            Some(("[", _)) => depth += 1,
            Some(("]", _)) => depth -= 1,
            Some(_) => {}
            None => break,
        }
    }
}

/// Wider than an identifier, so that a bad name is one word.
fn is_word_character(character: char) -> bool {
    !character.is_whitespace() && (!character.is_ascii_punctuation() || "_-.".contains(character))
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

/// Words, strings and single symbols, without white space and comments.
struct Tokens<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Iterator for Tokens<'t> {
    type Item = (&'t str, Span);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self.text[self.at..].trim_start();
            let start = self.text.len() - rest.len();
            let (length, is_comment) = match rest.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => (rest.find('\n'), true),
                [b'/', b'*', ..] => (rest[2..].find("*/").map(|end| end + 4), true),
                [b'"' | b'\'', ..] => (string_length(rest), false),
                _ if is_word(rest) => (rest.find(|c| !is_word_character(c)), false),
                _ => (Some(1), false),
            };
            self.at = start + length.unwrap_or(rest.len());
            if !is_comment {
                return Some((&self.text[start..self.at], Span::new(start, self.at)));
            }
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let (quote, rest) = text.as_bytes().split_first()?;
    let mut is_escaped = false;
    let end = rest.iter().position(|byte| {
        let closes = !is_escaped && byte == quote;
        is_escaped = !is_escaped && *byte == b'\\';
        closes
    });
    end.map(|end| end + 2)
}
