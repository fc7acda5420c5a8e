//! What one text or variable depends on, and the faults in those references.

use manifest_core::Source;
use manifest_core::words::{nearest, quote};

use super::{CYCLE, Edge, Evaluation, Step, VariableId};
use crate::render::citation::Citation;
use crate::render::reference::{Reference, references};
use crate::render::scope::{Defined, Included, Meaning};
use crate::variables::undefined::{Lack, Undefined};
use crate::variables::{Use, declare, form};

impl Step {
    /// The match whose variables are in scope.
    fn template(self) -> Option<usize> {
        match self {
            Self::Text(template) | Self::Local(template, _) => Some(template),
            Self::Global(template, _) => template,
        }
    }
}

impl<'p> Evaluation<'_, 'p> {
    pub(super) fn edges(&mut self, step: Step) -> Vec<Edge<'p>> {
        let mut edges = Vec::new();
        if let Step::Local(template, index @ 1..) = step {
            edges.push(Edge { to: Step::Local(template, index - 1), cause: None });
        }
        match (step, self.definition(step)) {
            (Step::Text(index), _) => self.text_edges(index, &mut edges),
            (_, Some(defined)) => self.variable_edges(step, defined, &mut edges),
            _ => {}
        }
        edges
    }

    fn text_edges(&mut self, index: usize, edges: &mut Vec<Edge<'p>>) {
        let template = &self.scope.templates[index];
        for (position, local) in template.locals().enumerate() {
            edges.push(Edge { to: Step::Local(index, position), cause: None });
            if self.scope.definition(local).is_none() {
                continue;
            }
            let name = quote(&*local.variable.name);
            let (what, first) = match (template.namesake(position), &template.owner.pattern) {
                (Some(Meaning::Local(first)), _) => {
                    ("is defined twice", template.local(first).name_location())
                }
                (Some(_), Some(pattern)) => {
                    ("has the name of a group of the regex", template.source.at(pattern.text.span))
                }
                _ => continue,
            };
            let message = format!("the variable {name} {what}, so it waits for itself");
            let found = self.usage.fail(&CYCLE, local.name_location(), message, self.report);
            found.label(first, "first defined here").hint("rename one of the two");
        }
        // A form's text is the layout of its variable, and is read there.
        if !template.is_form() {
            for reference in references(template.text) {
                edges.extend(self.follow(Step::Text(index), template.source, reference));
            }
        }
    }

    fn variable_edges(&mut self, step: Step, defined: Defined<'p>, edges: &mut Vec<Edge<'p>>) {
        let Defined { source, variable } = defined;
        let is_undefined = |name: &str| self.is_certain(step) && self.meaning(name, step).is_none();
        let old_controls = form::old_controls(defined, is_undefined);
        if self.usage == Use::Evaluated
            && let Some(first) = old_controls.first()
            && self.faulty.insert(Citation::Reference(source, *first).key())
        {
            self.undefined.extend(form::as_undefined(defined, &old_controls));
        }
        for reference in defined.references() {
            let is_old = old_controls.first().is_some_and(|old| old.scalar == reference.scalar)
                && old_controls.binary_search_by_key(&reference.offset, |old| old.offset).is_ok();
            if !is_old {
                edges.extend(self.follow(step, source, reference));
            }
        }
        for name in &variable.depends_on {
            let cause = Citation::Value(source, name.span);
            edges.extend(self.resolve(step, name, cause).map(|to| Edge { to, cause: Some(cause) }));
        }

        if variable.is("match")
            && let Some(trigger) = variable.text("trigger")
        {
            let cause = Citation::Value(source, trigger.span);
            let has_reference = references(trigger).next().is_some();
            match self.scope.included_by(&trigger) {
                Some(Included { template: Some(index), has_rival: false, .. }) => {
                    edges.push(Edge { to: Step::Text(index), cause: Some(cause) });
                }
                None if (self.scope.has_all_triggers || has_reference)
                    && !self.is_judged_elsewhere(defined) =>
                {
                    let lack = Lack::Trigger { usage: self.usage, has_reference };
                    self.note(trigger.value, cause, lack);
                }
                _ => {}
            }
        }
    }

    fn meaning(&self, name: &str, from: Step) -> Option<Meaning> {
        self.scope.meaning(name, from.template().map(|index| &self.scope.templates[index]))
    }

    /// Judges one reference, and gives the dependency that it makes.
    fn follow(
        &mut self,
        from: Step,
        source: &'p Source,
        reference: Reference<'p>,
    ) -> Option<Edge<'p>> {
        let cause = Citation::Reference(source, reference);
        let to = self.resolve(from, reference.name, cause)?;
        let target = self.definition(to)?;
        if self.usage == Use::Evaluated {
            self.first_use.entry(VariableId::of(target)).or_insert(cause);
        }
        if target.variable.is("form") {
            let controls = self
                .controls
                .entry(target.layout_place())
                .or_insert_with(|| form::fixed_controls(target));
            if !form::is_sound(reference, controls.as_ref())
                && !self.definition(from).is_some_and(|it| self.is_judged_elsewhere(it))
                && self.faulty.insert(cause.key())
            {
                form::report_reference(
                    reference,
                    target,
                    self.usage,
                    cause.location(),
                    self.report,
                );
            }
        }
        Some(Edge { to, cause: Some(cause) })
    }

    /// The step that `name` means to `from`, unless there is none or that is a fault.
    fn resolve(&mut self, from: Step, name: &'p str, cause: Citation<'p>) -> Option<Step> {
        let template = from.template();
        let pattern = template.and_then(|index| self.scope.templates[index].owner.pattern.as_ref());
        let meaning = match self.meaning(name, from) {
            // When the group takes no part, its name means what it does outside the match.
            Some(Meaning::Group) if pattern.is_some_and(|it| it.may_skip(name)) => {
                self.scope.meaning(name, None)
            }
            other => other,
        };
        let Some(meaning) = meaning else {
            self.note_undefined(from, name, cause);
            return None;
        };
        match (meaning, from) {
            (Meaning::Group, _) => None,
            (Meaning::Global(index), _) => Some(Step::Global(
                template.filter(|index| self.scope.templates[*index].affects_globals),
                index,
            )),
            (Meaning::Local(read), Step::Local(template, reader)) if read >= reader => {
                if self.faulty.insert(cause.key()) {
                    self.report_read_too_early(template, reader, read, cause);
                }
                None
            }
            (Meaning::Local(index), _) => Some(Step::Local(template?, index)),
        }
    }

    /// The variable `reader` of a match reads the variable `read`, which is itself or a later one.
    fn report_read_too_early(
        &mut self,
        template: usize,
        reader: usize,
        read: usize,
        cause: Citation<'p>,
    ) {
        let locals = &self.scope.templates[template];
        let [own, other] = [reader, read].map(|index| quote(&*locals.local(index).variable.name));
        let (message, hint) = if read == reader {
            let hint = "remove the reference; or rename the variable, if it hides a global one";
            (format!("the variable {own} reads itself"), hint.to_owned())
        } else {
            (
                format!("{own} reads {other}, which is defined after it"),
                format!("move {other} above {own}"),
            )
        };
        let found = self.usage.fail(&CYCLE, cause.location(), message, self.report);
        found.label(locals.local(read).name_location(), "defined here").hint(hint);
    }

    /// Whether a name that `step` cannot resolve is truly undefined.
    fn is_certain(&self, step: Step) -> bool {
        self.scope.has_all_globals
            && step
                .template()
                .is_none_or(|index| !self.scope.templates[index].owner.may_lack_variables)
    }

    fn note(&mut self, name: &'p str, cause: Citation<'p>, lack: Lack<'p>) {
        self.undefined.push(Undefined { name, place: cause.location(), lack });
    }

    fn note_undefined(&mut self, from: Step, name: &'p str, cause: Citation<'p>) {
        if let Step::Text(template) = from
            && self.scope.pool.is_personal
            && !self.scope.has_all_globals
            && !self.scope.templates[template].owner.may_lack_variables
        {
            return self.note_misspelt(template, name, cause);
        }
        // A global that nothing here uses may be meant for the user's own matches and their variables.
        if self.usage == Use::Dormant
            || !self.is_certain(from)
            || !self.faulty.insert(cause.key())
            || !self.undefined_names.insert((from.template(), name))
        {
            return;
        }
        let template = from.template();
        let hint = self.adviser.hint(name, template, self.definition(from));
        let lack = match from {
            _ if self.meaning(name, from) == Some(Meaning::Group) => Lack::OptionalGroup,
            Step::Text(index) if hint.is_none() && declare::TAKEN_FOR_BUILT_IN.contains(&name) => {
                Lack::BuiltIn { declaration: declare::built_in(&self.scope.templates[index], name) }
            }
            _ => {
                // `{{ask.who}}` needs a form, and no plain text.
                let addition = match (from, cause) {
                    (Step::Text(index), Citation::Reference(_, it)) if it.field.is_none() => {
                        declare::blank(&self.scope.templates[index], name)
                    }
                    _ => None,
                };
                let hint = hint.or_else(|| self.adviser.hint_at_match(name, template));
                Lack::Variable { hint, addition }
            }
        };
        self.note(name, cause, lack);
    }

    /// A file that is not at hand may define `name`. But if the match has a variable of nearly that
    /// name, which nothing reads, that one was probably meant.
    fn note_misspelt(&mut self, index: usize, name: &'p str, cause: Citation<'p>) {
        let template = &self.scope.templates[index];
        let locals = self.scope.names(Some(index)).take(template.owner.vars.len());
        let mut read =
            references(template.text).chain(template.locals().flat_map(|it| it.references()));
        let meant = nearest(name, locals).filter(|meant| {
            self.undefined_names.insert((Some(index), meant)) && !read.any(|it| it.name == *meant)
        });
        match meant {
            Some(meant) => self.note(name, cause, Lack::Misspelt { meant }),
            None if self.scope.pool.is_alone => self.note(name, cause, Lack::Unseen),
            // In a folder, the file that was not read has been named.
            None => {}
        }
    }
}
