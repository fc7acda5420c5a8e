//! What one text or variable depends on, and the faults in those references.

use manifest_core::words::{nearest, quote};
use manifest_core::{Location, Source};

use super::{CYCLE, Edge, Node, Search, UNDEFINED_TRIGGER, UNDEFINED_VARIABLE};
use crate::variables::reference::{Reference, references};
use crate::variables::scope::{Defined, Meaning};
use crate::variables::{Use, declare, form};

impl Node {
    /// The match whose variables are in scope.
    fn template(self) -> Option<usize> {
        match self {
            Self::Text(template) | Self::Local(template, _) => Some(template),
            Self::Global(template, _) => template,
        }
    }
}

impl<'p> Search<'_, 'p> {
    pub(super) fn edges(&mut self, node: Node) -> Vec<Edge> {
        let mut edges = Vec::new();
        match (node, self.definition(node)) {
            (Node::Text(index), _) => self.text_edges(index, &mut edges),
            (_, Some(defined)) => self.variable_edges(node, defined, &mut edges),
            _ => {}
        }
        edges
    }

    fn text_edges(&mut self, index: usize, edges: &mut Vec<Edge>) {
        let template = &self.scope.templates[index];
        for (position, local) in template.locals().enumerate() {
            edges.push(Edge { to: Node::Local(index, position), place: None });
            if let Some(Meaning::Local(first)) =
                self.scope.meaning(&local.variable.name, Some(index))
                && first != position
            {
                let message = format!(
                    "the variable {} is defined twice, so it waits for itself",
                    quote(&*local.variable.name)
                );
                let found = self.usage.fail(&CYCLE, local.name_location(), message, self.report);
                found
                    .label(template.local(first).name_location(), "first defined here")
                    .hint("rename one of the two");
            }
        }
        // A form's text is the layout of its variable, and is read there.
        for reference in references(template.text).filter(|_| !template.is_form()) {
            edges.extend(self.follow(Node::Text(index), template.source, reference));
        }
    }

    fn variable_edges(&mut self, node: Node, defined: Defined<'p>, edges: &mut Vec<Edge>) {
        let Defined { source, variable } = defined;
        if let Node::Local(template, index @ 1..) = node {
            edges.push(Edge { to: Node::Local(template, index - 1), place: None });
        }
        if matches!(node, Node::Local(..)) && variable.is("global") {
            self.report_undefined(node, &variable.name, defined.name_location());
        }

        let is_undefined = |name: &str| {
            self.is_certain(node) && self.scope.meaning(name, node.template()).is_none()
        };
        let old_controls = form::old_controls(defined, is_undefined);
        let is_in_use = self.usage == Use::Evaluated;
        if is_in_use {
            form::report_old_controls(defined, &old_controls, self.report);
        }
        for reference in defined.references() {
            let is_old = old_controls.first().is_some_and(|old| old.scalar == reference.scalar)
                && old_controls.binary_search_by_key(&reference.offset, |old| old.offset).is_ok();
            if !is_old {
                edges.extend(self.follow(node, source, reference));
            }
        }
        for name in &variable.depends_on {
            let place = source.at(name.span);
            let target = self.resolve(node, name, &place);
            edges.extend(target.map(|to| Edge { to, place: Some(place) }));
        }

        let Some(trigger) = variable
            .text("trigger")
            .filter(|text| variable.is("match") && !defined.is_dynamic(*text))
        else {
            return;
        };
        let place = source.at(trigger.span);
        match self.scope.triggered_by(&trigger) {
            Some(template) => edges
                .extend(template.map(|index| Edge { to: Node::Text(index), place: Some(place) })),
            None if self.scope.has_all_triggers => {
                let message = format!("no text match has the trigger {}", quote(*trigger));
                self.report
                    .add(&UNDEFINED_TRIGGER, place, message)
                    .hint("write the trigger exactly as its match has it");
            }
            None => {}
        }
    }

    /// Judges one reference, and gives the dependency that it makes.
    fn follow(&mut self, from: Node, source: &Source, reference: Reference<'p>) -> Option<Edge> {
        let place = source.at(reference.span(source));
        let to = self.resolve(from, reference.name, &place)?;
        let target = self.definition(to)?;
        if self.usage == Use::Evaluated {
            self.first_use.entry(target.variable).or_insert_with(|| place.clone());
        }
        if target.variable.is("form") {
            let controls = self
                .controls
                .entry(target.variable)
                .or_insert_with(|| form::fixed_controls(target));
            form::check_reference(
                reference,
                target,
                controls.as_ref(),
                self.usage,
                &place,
                self.report,
            );
        }
        Some(Edge { to, place: Some(place) })
    }

    /// The node that `name` means to `from`, unless there is none or that is reported.
    fn resolve(&mut self, from: Node, name: &'p str, place: &Location) -> Option<Node> {
        let template = from.template();
        let Some(meaning) = self.scope.meaning(name, template) else {
            self.report_undefined(from, name, place.clone());
            return None;
        };
        match (meaning, from) {
            (Meaning::Group, _) => None,
            (Meaning::Global(index), _) => Some(Node::Global(
                template.filter(|index| self.scope.templates[*index].affects_globals),
                index,
            )),
            (Meaning::Local(index), Node::Local(template, own)) if index >= own => {
                let locals = &self.scope.templates[template];
                let (reader, read) = (quote(&*locals.local(own).variable.name), quote(name));
                let (message, hint) = match index == own {
                    true => (
                        format!("the variable {reader} reads itself"),
                        "remove the reference; or rename the variable, if it hides a global one"
                            .to_owned(),
                    ),
                    false => (
                        format!("{reader} reads {read}, which is defined after it"),
                        format!("move {read} above {reader}"),
                    ),
                };
                let found = self.usage.fail(&CYCLE, place.clone(), message, self.report);
                found.label(locals.local(index).name_location(), "defined here").hint(hint);
                None
            }
            (Meaning::Local(index), _) => Some(Node::Local(template?, index)),
        }
    }

    /// Whether a name that `node` cannot resolve is truly undefined.
    fn is_certain(&self, node: Node) -> bool {
        self.scope.has_all_globals
            && node
                .template()
                .is_none_or(|index| !self.scope.templates[index].owner.may_lack_variables)
    }

    fn report_undefined(&mut self, from: Node, name: &'p str, place: Location) {
        if let Node::Text(template) = from
            && self.scope.pool.is_personal
            && !self.scope.has_all_globals
            && !self.scope.templates[template].owner.may_lack_variables
        {
            return self.report_misspelt(template, name, place);
        }
        // A global that nothing here uses may be meant for the user's own matches and their variables.
        if self.usage == Use::Dormant
            || !self.is_certain(from)
            || !self.undefined.insert((from.template(), name))
        {
            return;
        }
        let others = self.scope.names(from.template()).filter(|other| *other != name);
        let found = self
            .report
            .add(&UNDEFINED_VARIABLE, place, format!("there is no variable {}", quote(name)))
            .once_in(self.scope.pool.home);
        if let Some(meant) = nearest(name, others) {
            found.hint(format!("did you mean {}?", quote(meant)));
        } else if let Node::Text(index) = from
            && declare::TAKEN_FOR_BUILT_IN.contains(&name)
        {
            let fix = declare::fix(&self.scope.templates[index], name);
            found
                .hint(format!(
                    "none is built in; under `vars`, add `- {{name: {name}, type: {name}}}`"
                ))
                .unsafe_fix(format!("Declare a variable `{name}` of type `{name}`"), fix);
        } else {
            found.hint(r"define it under `vars` or `global_vars`; for literal braces, write `\{\{` in single quotes");
        }
    }

    /// A file that is not at hand may define `name`. But if the match has a variable of nearly that
    /// name, which nothing reads, that one was probably meant.
    fn report_misspelt(&mut self, index: usize, name: &str, place: Location) {
        let template = &self.scope.templates[index];
        let locals = self.scope.names(Some(index)).take(template.owner.vars.len());
        let Some(meant) = nearest(name, locals) else { return };
        let mut read =
            references(template.text).chain(template.locals().flat_map(|it| it.references()));
        if self.undefined.insert((Some(index), meant)) && !read.any(|it| it.name == meant) {
            let message = format!("this file has no variable {}", quote(name));
            let found = self.report.add(&UNDEFINED_VARIABLE, place, message);
            found.hint(format!("did you mean {}?", quote(meant)));
        }
    }
}
