//! What the author of a reference that names no variable may have meant.

use std::cell::OnceCell;

use manifest_core::words::{nearest, quote};
use rustc_hash::FxHashMap;

use crate::render::reference::controls;
use crate::render::scope::{Defined, PoolScope};

pub(super) const DEFINE: &str =
    r"define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes";

/// A file with more matches than this is a list of words, which nobody includes.
const MOST_MATCHES: usize = 2000;

/// Looking through more variables for each wrong name would be quadratic.
const MOST_FORMS: usize = 16;

pub(super) struct Adviser<'s, 'p> {
    scope: &'s PoolScope<'p>,
    /// The triggers by their word: `:sig` by `sig`.
    triggers: OnceCell<FxHashMap<&'p str, &'p str>>,
}

impl<'s, 'p> Adviser<'s, 'p> {
    pub(super) fn new(scope: &'s PoolScope<'p>) -> Self {
        Self { scope, triggers: OnceCell::new() }
    }

    /// The hint, if there is a better one than to define `name`. The reference stands in `reader`, or
    /// else in the text of `template`.
    pub(super) fn hint(
        &self,
        name: &str,
        template: Option<usize>,
        reader: Option<Defined<'p>>,
    ) -> Option<String> {
        if let Some(form) = self.form_with(name, template) {
            return Some(format!(
                "that is a field of the form {}: write `{{{{{form}.{name}}}}}`",
                quote(form)
            ));
        }
        // Every name of one letter is one letter away from every other.
        let is_likely = |other: &&str| {
            let is_own = reader.is_some_and(|it| it.variable.name.value == *other);
            *other != name && !is_own && (name.len() > 1 || other.eq_ignore_ascii_case(name))
        };
        if let Some(meant) = nearest(name, self.scope.names(template).filter(is_likely)) {
            return Some(format!("did you mean {}?", quote(meant)));
        }
        if let Some(Defined { variable, .. }) = reader
            && (variable.is("script") || variable.is("shell"))
        {
            return Some(format!(
                "if the braces belong to the program, give {} `inject_vars: false`; otherwise define it under `vars`",
                quote(&*variable.name)
            ));
        }
        let owner = template.map(|index| self.scope.templates[index].owner);
        let anatomy = owner.and_then(|owner| owner.pattern.as_ref()?.anatomy.as_ref());
        if anatomy.is_some_and(|anatomy| anatomy.has_unnamed_group) {
            let name = if name.starts_with(char::is_alphabetic) { name } else { "name" };
            return Some(format!(
                "a group of the regex needs a name: start it with `(?P<{name}>`, and refer to it as `{{{{{name}}}}}`"
            ));
        }
        None
    }

    /// The hint if another match has `name` as its trigger, as `:sig` has `sig`.
    pub(super) fn hint_at_match(&self, name: &str, template: Option<usize>) -> Option<String> {
        let triggers = self.triggers.get_or_init(|| {
            let files = self.scope.pool.judged().iter().map(|file| &file.content.matches);
            let matches = files.filter(|matches| matches.len() <= MOST_MATCHES).flatten();
            let texts =
                matches.filter(|one| one.template().is_some()).flat_map(|one| one.triggers());
            texts.map(|it| (it.trim_matches(|c: char| !c.is_alphanumeric()), it.as_str())).collect()
        });
        let trigger = *triggers.get(name)?;
        let own = template.map_or(&[][..], |index| self.scope.templates[index].owner.triggers());
        if own.iter().any(|it| it.value == trigger) {
            return None;
        }
        let variable = format!("- {{name: {name}, type: match, params: {{trigger: {trigger:?}}}}}");
        Some(format!(
            "to insert the text of {}, add {} under `vars`",
            quote(trigger),
            quote(variable)
        ))
    }

    fn form_with(&self, control: &str, template: Option<usize>) -> Option<&'p str> {
        /// Reading all of a huge layout for each wrong name would be quadratic.
        const SEARCHED: usize = 4096;
        let has_it = |form: &Defined<'p>| {
            let layout = form.variable.text("layout").filter(|layout| layout.len() <= SEARCHED);
            layout.into_iter().flat_map(controls).any(|it| it.name == control)
        };
        let template = &self.scope.templates[template?];
        let form = template.locals().take(MOST_FORMS).find(has_it)?;
        // Inside `form` itself, the field cannot be read yet.
        (!template.is_form()).then_some(form.variable.name.as_str())
    }
}
