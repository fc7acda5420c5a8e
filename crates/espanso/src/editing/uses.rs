//! Everywhere that a variable is written.
//!
//! A rename rests on this, so it takes the files as Espanso reads them, and not from a sketch.

use std::collections::{BTreeMap, BTreeSet};

use manifest_core::editing::{Draft, Uses};
use manifest_core::words::quote;
use manifest_core::{Report, Source, Span, Spanned};

use super::neighbours;
use crate::render::reference::{SHORT_FORM, references};
use crate::yaml::Audience;
use crate::{Match, Variable, read};

/// One place at which a name is written.
struct Site {
    name: String,
    span: Span,
    is_definition: bool,
    /// The match that it stands in, by its index. A global variable stands in none.
    owner: Option<usize>,
    /// Whether the name is one of that match's own.
    is_local: bool,
}

/// The names of one file.
struct NamedFile {
    source: Source,
    sites: Vec<Site>,
    /// Whether some of its names may have been missed.
    has_errors: bool,
    /// Each variable that runs a script, by its match and its name.
    scripts: Vec<(Option<usize>, String)>,
}

pub(super) fn at(draft: &Draft<'_>, offset: usize) -> Option<Uses> {
    let own = NamedFile::read(draft.source);
    let asked = own.sites.iter().find(|it| (it.span.start()..=it.span.end()).contains(&offset))?;
    let mut uses = Uses::default();
    uses.span = asked.span;
    own.add_to(&mut uses, asked, true);
    for (source, is_installed) in neighbours::all_others(draft) {
        let (name, known) = (quote(source.name()), uses.definitions.len() + uses.references.len());
        NamedFile::read(&source).add_to(&mut uses, asked, false);
        if is_installed && uses.definitions.len() + uses.references.len() > known {
            uses.obstacle = Some(format!("an installed package has it too, in its {name}"));
        }
    }
    if uses.definitions.is_empty() {
        uses.obstacle.get_or_insert_with(|| "no file that was read defines it".to_owned());
    }
    Some(uses)
}

impl NamedFile {
    fn read(source: &Source) -> Self {
        let mut report = Report::default();
        let content = read::match_file(source, Audience::Program, &mut report);
        let (sites, scripts, has_errors) = (Vec::new(), Vec::new(), report.has_errors());
        let mut file = Self { source: source.clone(), sites, scripts, has_errors };
        let Some(content) = content else { return file };
        content.global_vars.iter().for_each(|variable| file.add_variable(variable, None));
        content.matches.iter().enumerate().for_each(|(index, one)| file.add_match(one, index));
        file
    }

    fn add_match(&mut self, one: &Match, index: usize) {
        let (owner, first) = (Some(index), self.sites.len());
        one.vars.iter().for_each(|variable| self.add_variable(variable, owner));
        if let Some(pattern) = &one.pattern {
            for group in &pattern.groups {
                let span = self.source.narrow(pattern.text.span, &format!("<{group}>"));
                self.add(span.with(group), owner).is_definition = true;
            }
        }
        if let Some(effect) = one.template() {
            self.add_references(effect.text.span.with(&effect.text), owner);
        }
        let sites = &mut self.sites[first..];
        let definitions = sites.iter().filter(|site| site.is_definition);
        let locals = BTreeSet::from_iter(definitions.map(|site| site.name.clone()));
        sites.iter_mut().for_each(|site| site.is_local = locals.contains(&site.name));
    }

    fn add_variable(&mut self, variable: &Variable, owner: Option<usize>) {
        // A variable of type `global` only says when the global one of its name is evaluated.
        self.add(variable.name.span.with(&variable.name), owner).is_definition =
            !variable.is("global");
        for name in &variable.depends_on {
            self.add(name.span.with(name), owner);
        }
        if let Some(params) = &variable.params
            && variable.inject_vars
            && !variable.is("match")
        {
            params.strings().into_iter().for_each(|text| self.add_references(text, owner));
        }
        if variable.is("script") {
            self.scripts.push((owner, variable.name.value.clone()));
        }
    }

    fn add_references(&mut self, text: Spanned<&str>, owner: Option<usize>) {
        for reference in references(text) {
            self.add(reference.span(&self.source).with(reference.name), owner);
        }
    }

    fn add(&mut self, name: Spanned<&str>, owner: Option<usize>) -> &mut Site {
        let (span, name) = (self.source.narrow(name.span, name.value), name.value.to_owned());
        self.sites.push_mut(Site { name, span, is_definition: false, owner, is_local: false })
    }

    /// Adds the places of the name at `asked`, which stands in this file if `is_own`.
    fn add_to(&self, uses: &mut Uses, asked: &Site, is_own: bool) {
        let is_in_its_match = |site: &Site| is_own && site.owner == asked.owner;
        let is_meant = |site: &Site| match asked.is_local {
            true => is_in_its_match(site),
            false => !site.is_local,
        };
        let (meant, others): (Vec<_>, Vec<_>) = self
            .sites
            .iter()
            .filter(|site| site.name == asked.name)
            .partition(|site| is_meant(site));
        // An alias repeats a text, and a form's layout is also its match's text.
        let spans = BTreeMap::from_iter(meant.iter().map(|site| (site.span, site.is_definition)));
        for (span, is_definition) in &spans {
            let list = if *is_definition { &mut uses.definitions } else { &mut uses.references };
            list.push(self.source.at(*span));
        }
        let rivals =
            self.sites.iter().filter(|it| !asked.is_local || !it.is_local || is_in_its_match(it));
        uses.taken.extend(rivals.map(|site| site.name.clone()));

        if self.has_errors && self.source.text().contains(&asked.name) {
            uses.obstacle =
                Some(format!("{} has an error; mend that first", quote(self.source.name())));
            return;
        }
        let in_environment = format!("ESPANSO_{}", asked.name.to_uppercase());
        let owners = BTreeSet::from_iter(meant.iter().map(|site| site.owner));
        let obstacle = if spans.keys().any(|span| self.source.slice(*span) != asked.name) {
            match asked.name == SHORT_FORM {
                true => "it is Espanso's own name for the match's `form`",
                false => "it is written with an escape somewhere",
            }
        } else if others.iter().any(|site| spans.contains_key(&site.span)) {
            "a YAML alias shares its text with another match"
        } else if asked.is_local && others.iter().any(|it| it.owner.is_none() && !it.is_definition)
        {
            "a global variable refers to this name, and may mean this one"
        } else if self.source.text().contains(&in_environment) {
            "a command reads it from its environment"
        } else if self
            .scripts
            .iter()
            .any(|(owner, name)| owners.contains(owner) && *name != asked.name)
        {
            "a script beside it may read it from its environment"
        } else {
            return;
        };
        uses.obstacle = Some(obstacle.to_owned());
    }
}
