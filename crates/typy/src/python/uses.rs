//! Finds the files of the package that the code names, apart from its entry.

use std::collections::HashSet;

use manifest_core::{Span, Spanned};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Parameter, Stmt};

use super::common::{PATH_ATTRIBUTE, expects_failure, span_of, written_name};
use super::module::{Binding, Module};
use super::overview::{Overview, is_never_true};
use super::setting::EntrySetting;
use super::value::{Anchor, Trail, Value};

/// Each name in the package that a path leads to, at its first use. A constant counts where it is
/// read, since one that only goes into `__template_path__` is of no further use.
pub(crate) fn other_paths(setting: &EntrySetting) -> Vec<Spanned<String>> {
    let Ok(parsed) = ruff_python_parser::parse_module(setting.source.text()) else {
        return Vec::new();
    };
    let overview = Overview::of(parsed.suite());
    let finder = Finder::run(parsed.suite(), &overview, setting.span);
    let mut seen = HashSet::new();
    let used = finder.found.into_iter().filter_map(|(path, holder)| {
        holder.is_none_or(|name| finder.attributes.contains(name)).then_some(path)
    });
    used.filter(|path| seen.insert(path.value.clone())).collect()
}

/// The files that the code may read, in functions too. A read that may be expected to fail is left
/// out: one in `try`, or in a function that is called there.
pub(super) fn reads(body: &[Stmt], overview: &Overview<'_>) -> Vec<Spanned<Trail>> {
    let Finder { mut reads, tried_functions, .. } = Finder::run(body, overview, Span::default());
    reads.retain(|(_, function)| function.is_none_or(|name| !tried_functions.contains(name)));
    reads.into_iter().map(|(read, _)| read).collect()
}

#[derive(Clone, Copy)]
enum Depth {
    Module,
    Class,
    Function,
}

struct Finder<'a> {
    /// It starts out loaded, since a function sees the names that are defined below it.
    module: Module<'a>,
    entry: Span,
    level: Depth,
    /// What each assignment replaced, to be put back at the end of its class or function.
    shadowed: Vec<(&'a str, Option<Binding>)>,
    /// Every name that follows a dot.
    attributes: HashSet<&'a str>,
    /// Each path, and the private attribute that holds it, if one does.
    found: Vec<(Spanned<String>, Option<&'a str>)>,
    /// Each file that is read, and the function that reads it, if one does.
    reads: Vec<(Spanned<Trail>, Option<&'a str>)>,
    /// The function that is being walked.
    function: Option<&'a str>,
    is_tried: bool,
    tried_functions: HashSet<&'a str>,
}

impl<'a> Finder<'a> {
    fn run(body: &'a [Stmt], overview: &'a Overview<'a>, entry: Span) -> Self {
        let mut finder = Self {
            module: Module::run(body, overview),
            entry,
            level: Depth::Module,
            shadowed: Vec::new(),
            attributes: HashSet::new(),
            found: Vec::new(),
            reads: Vec::new(),
            function: None,
            is_tried: false,
            tried_functions: HashSet::new(),
        };
        finder.visit_body(body);
        finder
    }

    fn within(&mut self, level: Depth, walk: impl FnOnce(&mut Self)) {
        let (outer, kept) = (std::mem::replace(&mut self.level, level), self.shadowed.len());
        walk(self);
        for (name, earlier) in self.shadowed.drain(kept..).rev() {
            match earlier {
                Some(binding) => self.module.names.insert(name, binding),
                None => self.module.names.remove(name),
            };
        }
        self.level = outer;
    }

    fn bind(&mut self, name: &'a str, value: Value) {
        let binding = self.module.binding(value, Span::default());
        self.shadowed.push((name, self.module.names.insert(name, binding)));
    }

    fn assign(&mut self, targets: &'a [Expr], expr: &'a Expr) {
        // What is made from the entry's own expression moves with it.
        let is_entry = span_of(expr) == self.entry;
        let value = if is_entry { Value::Unknown } else { self.module.evaluate(expr) };
        let name = match targets {
            [Expr::Name(name)] => Some(name.id.as_str()),
            _ => None,
        };
        match (self.level, name, place_of(&value)) {
            _ if is_entry => {}
            (Depth::Module, Some(_), Some(_)) | (_, Some(PATH_ATTRIBUTE), _) => {}
            (Depth::Class, Some(name), Some(place)) if name.starts_with('_') => {
                self.found.push((span_of(expr).with(place), Some(name)));
            }
            _ => self.visit_expr(expr),
        }
        for target in targets {
            match target {
                Expr::Name(name) => self.bind(name.id.as_str(), value.clone()),
                other => self.visit_expr(other),
            }
        }
    }
}

impl<'a> Visitor<'a> for Finder<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        match stmt {
            Stmt::ClassDef(_) => self.within(Depth::Class, |it| visitor::walk_stmt(it, stmt)),
            Stmt::FunctionDef(function) => {
                let outer = self.function.replace(function.name.as_str());
                self.within(Depth::Function, |it| visitor::walk_stmt(it, stmt));
                self.function = outer;
            }
            Stmt::Assign(it) => self.assign(&it.targets, &it.value),
            Stmt::AnnAssign(it) => {
                it.value
                    .iter()
                    .for_each(|value| self.assign(std::slice::from_ref(&it.target), value));
            }
            Stmt::If(branch) if is_never_true(&branch.test) => {
                branch.elif_else_clauses.iter().for_each(|clause| self.visit_body(&clause.body));
            }
            _ if expects_failure(stmt) => {
                let outer = std::mem::replace(&mut self.is_tried, true);
                visitor::walk_stmt(self, stmt);
                self.is_tried = outer;
            }
            _ => visitor::walk_stmt(self, stmt),
        }
    }

    fn visit_parameter(&mut self, parameter: &'a Parameter) {
        self.bind(parameter.name.as_str(), Value::Unknown);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) if !name.ctx.is_load() => {
                return self.bind(name.id.as_str(), Value::Unknown);
            }
            Expr::Lambda(_) => {
                return self.within(Depth::Function, |it| visitor::walk_expr(it, expr));
            }
            // These never touch the file.
            Expr::Attribute(access)
                if matches!(access.attr.as_str(), "name" | "stem" | "suffix")
                    && place_of(&self.module.evaluate(&access.value)).is_some() =>
            {
                return;
            }
            Expr::Call(call) if self.is_tried => {
                self.tried_functions.extend(written_name(&call.func))
            }
            Expr::Call(call) => {
                self.reads.extend(self.module.file_read_by(call).map(|it| (it, self.function)));
            }
            Expr::Attribute(access) => drop(self.attributes.insert(access.attr.as_str())),
            _ => {}
        }
        match place_of(&self.module.evaluate(expr)) {
            Some(place) => self.found.push((span_of(expr).with(place), None)),
            None => visitor::walk_expr(self, expr),
        }
    }
}

/// The name in the package that `value` reaches from `__file__`.
fn place_of(value: &Value) -> Option<String> {
    value.trail().filter(|trail| trail.anchor == Anchor::Package(0))?.inside_package()
}
