//! The places at which a match file defines a variable, or refers to one.
//!
//! A rename rests on these, so they come from the file as Espanso reads it, and not from a sketch.

use std::collections::BTreeSet;

use manifest_core::{Report, Source, Span, Spanned};

use crate::render::reference::references;
use crate::yaml::Audience;
use crate::{Match, Variable, read};

/// A command that names such a file runs a script, which cannot be seen from here.
const SCRIPT_ENDINGS: [&str; 8] = [".py", ".sh", ".ps1", ".js", ".rb", ".pl", ".bat", ".cmd"];

/// One place at which a name is written.
pub(super) struct Site {
    pub(super) name: String,
    /// Its text is not the name if that is written with an escape, or not written at all.
    pub(super) span: Span,
    pub(super) is_definition: bool,
    /// Whether it defines a variable that runs a script.
    pub(super) is_script: bool,
    /// The match that it stands in, by its index. A global variable stands in none.
    pub(super) owner: Option<usize>,
    /// Whether the name is one of that match's own.
    pub(super) is_local: bool,
}

/// The sites of one file.
pub(super) struct Sites {
    pub(super) source: Source,
    pub(super) all: Vec<Site>,
    /// The line of its first error. With one, some sites may have been missed.
    pub(super) error_line: Option<usize>,
    /// Whether it has a YAML alias, so that one text may serve several ends.
    pub(super) has_aliases: bool,
}

impl Sites {
    pub(super) fn read(source: &Source) -> Self {
        let mut report = Report::default();
        let (content, expansion) =
            read::expanding_match_file(source, Audience::Program, &mut report);
        let error = report.diagnostics().iter().find(|found| found.is_error());
        let mut sites = Self {
            source: source.clone(),
            all: Vec::new(),
            error_line: error.map(|it| it.location.positions().map_or(1, |(start, _)| start.line)),
            has_aliases: expansion.size() > 0,
        };
        let Some(content) = content else { return sites };
        content.global_vars.iter().for_each(|variable| sites.add_variable(variable, None));
        content.matches.iter().enumerate().for_each(|(index, one)| sites.add_match(one, index));
        sites
    }

    fn add_match(&mut self, one: &Match, index: usize) {
        let (owner, first) = (Some(index), self.all.len());
        one.vars.iter().for_each(|variable| self.add_variable(variable, owner));
        if let Some(pattern) = &one.pattern {
            let (whole, written) =
                (pattern.text.span, self.source.slice(pattern.text.span).to_owned());
            for group in &pattern.groups {
                let after = |opening: &str| {
                    Some(written.find(&format!("{opening}{group}>"))? + opening.len())
                };
                let start = after("(?P<").or_else(|| after("(?<")).map(|at| whole.start() + at);
                let span = start.map_or(whole, |start| Span::new(start, start + group.len()));
                self.add(group, span, owner).is_definition = true;
            }
        }
        if let Some(effect) = one.template() {
            self.add_references(effect.text.span.with(&effect.text), owner);
        }
        let own = &mut self.all[first..];
        let definitions = own.iter().filter(|site| site.is_definition);
        let locals = BTreeSet::from_iter(definitions.map(|site| site.name.clone()));
        own.iter_mut().for_each(|site| site.is_local = locals.contains(&site.name));
    }

    fn add_variable(&mut self, variable: &Variable, owner: Option<usize>) {
        let names_a_script =
            |command: Spanned<&str>| SCRIPT_ENDINGS.iter().any(|it| command.contains(it));
        let site = self.add_value(&variable.name, owner);
        // A variable of type `global` only says when the global one of its name is evaluated.
        site.is_definition = !variable.is("global");
        site.is_script = variable.is("script") || variable.text("cmd").is_some_and(names_a_script);
        for name in &variable.depends_on {
            self.add_value(name, owner);
        }
        if let Some(params) = &variable.params
            && variable.inject_vars
            && !variable.is("match")
        {
            params.strings().into_iter().for_each(|text| self.add_references(text, owner));
        }
    }

    /// Indentation and escapes move a reference, so the places come from the text as it is written.
    fn add_references(&mut self, text: Spanned<&str>, owner: Option<usize>) {
        let source = self.source.clone();
        let read = Vec::from_iter(references(text));
        let written = Vec::from_iter(references(text.span.with(source.slice(text.span))));
        let is_plain = read.iter().map(|it| it.name).eq(written.iter().map(|it| it.name));
        for (index, reference) in read.iter().enumerate() {
            let mut span = text.span;
            if is_plain {
                let (start, length) =
                    (span.start() + written[index].offset, written[index].written.len());
                span = source.narrow(Span::new(start, start + length), reference.name);
            }
            self.add(reference.name, span, owner);
        }
    }

    fn add_value(&mut self, name: &Spanned<String>, owner: Option<usize>) -> &mut Site {
        self.add(name, self.source.narrow(name.span, name), owner)
    }

    fn add(&mut self, name: &str, span: Span, owner: Option<usize>) -> &mut Site {
        let name = name.to_owned();
        self.all.push_mut(Site {
            name,
            span,
            is_definition: false,
            is_script: false,
            owner,
            is_local: false,
        })
    }
}
