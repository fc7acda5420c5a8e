//! Facts about the whole file, at any depth and in any order.

use std::collections::{HashMap, HashSet};

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Alias, Expr, Stmt};

use super::common::{NAME_ATTRIBUTE, PATH_ATTRIBUTE};

/// The attributes of `sys` that decide what can be imported.
const IMPORT_STATE: [&str; 3] = ["path", "meta_path", "modules"];

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// Every name that something binds, in any scope.
    pub(super) bound: HashSet<&'a str>,
    /// Every name that something reads, in any scope.
    pub(super) read: HashSet<&'a str>,
    /// The names that a function may rebind.
    pub(super) globals: HashSet<&'a str>,
    /// How often each template attribute is assigned on an object, or named in a string.
    pub(super) outside_uses: HashMap<&'a str, usize>,
    /// Each import, and whether it always runs on loading.
    pub(super) imports: Vec<(&'a Stmt, bool)>,
    pub(super) rebuilds_model: bool,
    pub(super) postpones_annotations: bool,
    changes_import_path: bool,
    /// The names that `sys` is imported under.
    sys_names: HashSet<&'a str>,
    /// The names whose `path`, `meta_path` or `modules` is used.
    path_owners: HashSet<&'a str>,
    context: Context,
}

#[derive(Clone, Copy, Default)]
struct Context {
    is_nested: bool,
    is_dormant: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn of(body: &'a [Stmt]) -> Self {
        let mut survey = Self::default();
        survey.visit_body(body);
        survey
    }

    /// Whether the file may make its neighbours importable.
    pub(super) fn changes_import_path(&self) -> bool {
        self.changes_import_path || !self.sys_names.is_disjoint(&self.path_owners)
    }

    fn note_import(&mut self, stmt: &'a Stmt) {
        if !self.context.is_dormant {
            self.imports.push((stmt, !self.context.is_nested));
        }
        let Stmt::ImportFrom(import) = stmt else { return };
        let has = |name: &str| import.names.iter().any(|alias| alias.name.as_str() == name);
        match import.module.as_ref().map(|module| module.as_str()) {
            Some("sys") => {
                self.changes_import_path |= IMPORT_STATE.into_iter().chain(["*"]).any(has)
            }
            Some("site") => self.changes_import_path = true,
            Some("__future__") => self.postpones_annotations |= has("annotations"),
            _ => {}
        }
    }

    fn note_outside_use(&mut self, name: &str) {
        if let Some(attribute) = [NAME_ATTRIBUTE, PATH_ATTRIBUTE].into_iter().find(|it| *it == name)
        {
            *self.outside_uses.entry(attribute).or_default() += 1;
        }
    }
}

impl<'a> Visitor<'a> for Survey<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        let outer = self.context;
        match stmt {
            Stmt::Import(_) | Stmt::ImportFrom(_) => self.note_import(stmt),
            Stmt::Global(global) => self.globals.extend(global.names.iter().map(|it| it.as_str())),
            Stmt::FunctionDef(function) => drop(self.bound.insert(function.name.as_str())),
            Stmt::ClassDef(class) => drop(self.bound.insert(class.name.as_str())),
            Stmt::If(branch) => self.context.is_dormant |= is_never_true(&branch.test),
            _ => {}
        }
        self.context.is_nested = true;
        visitor::walk_stmt(self, stmt);
        self.context = outer;
    }

    fn visit_alias(&mut self, alias: &'a Alias) {
        self.bound.insert(bound_name(alias));
        self.sys_names.extend((alias.name.as_str() == "sys").then(|| bound_name(alias)));
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) if name.ctx.is_store() => drop(self.bound.insert(name.id.as_str())),
            Expr::Name(name) => drop(self.read.insert(name.id.as_str())),
            Expr::StringLiteral(text) => self.note_outside_use(text.value.to_str()),
            Expr::Attribute(access) => match access.attr.as_str() {
                "model_rebuild" => self.rebuilds_model = true,
                "addsitedir" | "sys" => self.changes_import_path = true,
                name if IMPORT_STATE.contains(&name) => match &*access.value {
                    Expr::Name(owner) => drop(self.path_owners.insert(owner.id.as_str())),
                    // It may be `__import__("sys")`.
                    owner => self.changes_import_path |= owner.is_call_expr(),
                },
                name if access.ctx.is_store() => self.note_outside_use(name),
                _ => {}
            },
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }
}

/// The name that an import binds: `import a.b` binds `a`.
pub(super) fn bound_name(alias: &Alias) -> &str {
    let name = alias.asname.as_ref().unwrap_or(&alias.name).as_str();
    name.split('.').next().unwrap_or(name)
}

/// Whether `test` is `TYPE_CHECKING` or `__name__ == "__main__"`, which are false for typy.
pub(super) fn is_never_true(test: &Expr) -> bool {
    match test {
        Expr::Name(name) => name.id == "TYPE_CHECKING",
        Expr::Attribute(access) => access.attr.as_str() == "TYPE_CHECKING",
        Expr::Compare(comparison) => match (&*comparison.ops, &*comparison.comparators) {
            ([operator], [Expr::StringLiteral(text)]) => {
                operator.is_eq() && text.value.to_str() == "__main__"
            }
            _ => false,
        },
        _ => false,
    }
}

/// The statements after the docstring and the imports from `__future__`.
pub(super) fn after_preamble(body: &[Stmt]) -> &[Stmt] {
    let is_text =
        |stmt: &Stmt| stmt.as_expr_stmt().is_some_and(|it| it.value.is_string_literal_expr());
    let rest =
        body.split_first().filter(|(first, _)| is_text(first)).map_or(body, |(_, rest)| rest);
    &rest[rest.iter().take_while(|stmt| is_future_import(stmt)).count()..]
}

fn is_future_import(stmt: &Stmt) -> bool {
    let module =
        stmt.as_import_from_stmt().filter(|it| it.level == 0).and_then(|it| it.module.as_ref());
    module.is_some_and(|module| module.as_str() == "__future__")
}
