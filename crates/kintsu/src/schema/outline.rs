//! A light scan of one `.ks` file for what it declares, defines and imports.

use std::iter::Peekable;

use manifest_core::{Source, Span};

use super::tokens::{Tokens, is_word};

/// The keywords that a type's or an operation's name follows.
const DEFINING: [&str; 6] = ["struct", "enum", "type", "oneof", "error", "operation"];
/// Later names of a path are not kept, since each member of `a::b::{C, D}` repeats those before it.
const LONGEST_PATH: usize = 16;

/// What a file holds, as spans of it.
pub(crate) struct Outline {
    pub(crate) file: Source,
    /// Each `namespace X;` at the top level.
    pub(crate) roots: Vec<Span>,
    /// Each `namespace X { … }` at the top level.
    pub(crate) children: Vec<Span>,
    /// The types, operations and deeper namespaces.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) uses: Vec<Use>,
    /// What the top level holds beside attributes, namespaces and `use`.
    pub(crate) strays: Vec<Stray>,
}

/// A name that a file defines.
pub(crate) struct Definition {
    pub(crate) name: Span,
    /// The child namespace that it stands in, if any.
    pub(crate) within: Option<Span>,
    pub(crate) is_namespace: bool,
    /// Whether it holds a type without a name, which the compiler then names after it.
    pub(crate) has_inner_types: bool,
}

/// One path of a `use`. `use a::{B, C};` has two.
pub(crate) struct Use {
    pub(crate) first: Span,
    pub(crate) rest: Vec<Span>,
    pub(crate) is_top_level: bool,
}

/// A place at the top level that is no whole attribute, namespace or `use`.
pub(crate) enum Stray {
    /// The first word of something else.
    Item(Span),
    /// The last word or brace of a statement that no `;` follows.
    Unended(Span),
    /// The `{` of a namespace that runs to the end of the file.
    Unclosed(Span),
    /// The start of a line that git wrote in a merge.
    ConflictMarker(Span),
}

impl Outline {
    pub(crate) fn of(file: Source) -> Self {
        let outline = Self {
            file: file.clone(),
            roots: Vec::new(),
            children: Vec::new(),
            definitions: Vec::new(),
            uses: Vec::new(),
            strays: Vec::new(),
        };
        let tokens = Tokens::of(file.text()).peekable();
        let mut scanner = Scanner { file: &file, tokens, last: Span::default(), outline };
        scanner.top_level();
        scanner.outline
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.file.slice(span)
    }

    /// The first name of each `use` at the top level. In `lib.ks`, those load files.
    pub(crate) fn top_uses(&self) -> impl Iterator<Item = Span> {
        self.uses.iter().filter(|it| it.is_top_level).map(|it| it.first)
    }

    /// Whether the file holds only white space, comments and attributes.
    pub(crate) fn is_blank(&self) -> bool {
        self.roots.is_empty()
            && self.children.is_empty()
            && self.uses.is_empty()
            && self.strays.is_empty()
    }
}

struct Scanner<'t> {
    file: &'t Source,
    tokens: Peekable<Tokens<'t>>,
    /// The token that was taken last.
    last: Span,
    outline: Outline,
}

impl<'t> Scanner<'t> {
    fn take_if(&mut self, is_wanted: impl FnOnce(&str) -> bool) -> Option<(&'t str, Span)> {
        let (token, span) = self.tokens.next_if(|(token, _)| is_wanted(token))?;
        self.last = span;
        Some((token, span))
    }

    fn take(&mut self) -> Option<(&'t str, Span)> {
        self.take_if(|_| true)
    }

    fn skip(&mut self, symbol: &str) -> bool {
        self.take_if(|token| token == symbol).is_some()
    }

    fn top_level(&mut self) {
        while let Some((token, span)) = self.take() {
            match token {
                ";" => {}
                "#" => self.attribute(),
                "use" => {
                    self.paths(true);
                    self.end_statement();
                }
                "namespace" => self.top_namespace(),
                _ if self.is_conflict_marker(span) => {
                    let line = self.file.line_at(span.start());
                    self.outline.strays.push(Stray::ConflictMarker(line));
                    while self.tokens.next_if(|(_, next)| next.start() < line.end()).is_some() {}
                }
                _ => {
                    self.outline.strays.push(Stray::Item(span));
                    self.item(token, None);
                }
            }
        }
    }

    fn is_conflict_marker(&self, span: Span) -> bool {
        let rest = &self.file.text()[span.start()..];
        ["<<<<<<<", "|||||||", "=======", ">>>>>>>"].iter().any(|marker| rest.starts_with(marker))
    }

    fn end_statement(&mut self) {
        if !self.skip(";") {
            self.outline.strays.push(Stray::Unended(self.last));
        }
    }

    fn top_namespace(&mut self) {
        let name = self.namespace_name();
        if self.skip("{") {
            let opening = self.last;
            self.outline.children.extend(name);
            if !self.namespace_body(name) {
                return self.outline.strays.push(Stray::Unclosed(opening));
            }
        } else {
            self.outline.roots.extend(name);
        }
        self.end_statement();
    }

    /// Reads up to the closing brace, and says whether there is one.
    fn namespace_body(&mut self, within: Option<Span>) -> bool {
        let mut depth = 1_usize;
        while let Some((token, _)) = self.take() {
            match token {
                ";" => {}
                "#" => self.attribute(),
                "use" => self.paths(false),
                "namespace" => {
                    if let Some(name) = self.namespace_name() {
                        let definition =
                            Definition { name, within, is_namespace: true, has_inner_types: false };
                        self.outline.definitions.push(definition);
                    }
                    depth += usize::from(self.skip("{"));
                }
                "}" if depth == 1 => return true,
                "}" => depth -= 1,
                _ => self.item(token, within),
            }
        }
        false
    }

    /// Reads the rest of a type or an operation, or of whatever else starts with `first`.
    fn item(&mut self, first: &str, within: Option<Span>) {
        let name = if DEFINING.contains(&first) { self.take_if(is_word) } else { None };
        let (mut depth, mut has_inner_types) = (usize::from(first == "{"), false);
        // These end an item whose `;` is missing. `oneof` and `error` are also words inside one.
        let starts_next = |token: &str| {
            matches!(token, ";" | "}" | "namespace" | "use" | "struct" | "enum" | "operation")
        };
        while let Some((token, _)) = self.take_if(|token| depth > 0 || !starts_next(token)) {
            match token {
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            has_inner_types |= depth > 1 || matches!(token, "&" | "|");
        }
        if let Some((_, name)) = name {
            let definition = Definition { name, within, is_namespace: false, has_inner_types };
            self.outline.definitions.push(definition);
        }
    }

    /// Reads what follows `use`.
    fn paths(&mut self, is_top_level: bool) {
        // The names so far, and how many of them stand before each `{` that is open.
        let (mut path, mut groups) = (Vec::new(), Vec::new());
        loop {
            if let Some((_, name)) = self.take_if(|it| is_word(it) && it != "use") {
                if path.len() < LONGEST_PATH {
                    path.push(name);
                }
                if self.skip(":") && self.skip(":") {
                    if self.skip("{") {
                        groups.push(path.len());
                    }
                    continue;
                }
            }
            let is_new = groups.last().is_none_or(|shared| path.len() > *shared);
            if is_new && let Some((first, rest)) = path.split_first() {
                self.outline.uses.push(Use { first: *first, rest: rest.to_vec(), is_top_level });
            }
            self.skip("*");
            while !groups.is_empty() && self.skip("}") {
                groups.pop();
            }
            match groups.last() {
                Some(shared) if self.skip(",") => path.truncate(*shared),
                _ => return,
            }
        }
    }

    /// All the words that follow on one line, so that a name with a space is seen whole.
    fn namespace_name(&mut self) -> Option<Span> {
        let (_, mut name) = self.take_if(|next| is_word(next) || next.starts_with(['"', '\'']))?;
        let file = self.file;
        let continues = |name: Span, (next, span): &(&str, Span)| {
            (is_word(next) || *next == ":")
                && !file.slice(Span::new(name.end(), span.start())).contains('\n')
        };
        while let Some((_, next)) = self.tokens.next_if(|next| continues(name, next)) {
            name = Span::new(name.start(), next.end());
        }
        self.last = name;
        Some(name)
    }

    fn attribute(&mut self) {
        self.skip("!");
        let mut depth = usize::from(self.skip("["));
        while depth > 0 {
            match self.take() {
                Some(("[", _)) => depth += 1,
                Some(("]", _)) => depth -= 1,
                Some(_) => {}
                None => break,
            }
        }
    }
}
