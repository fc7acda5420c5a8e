//! Facts about the whole file, at any depth and in any order.

use std::collections::{HashMap, HashSet};

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Alias, Expr, Pattern, Stmt};

use super::common::{NAME_ATTRIBUTE, PATH_ATTRIBUTE};

/// The attributes of `sys` that decide what can be imported.
const IMPORT_STATE: [&str; 3] = ["path", "meta_path", "modules"];

/// With one of these, code can bind a name without writing it.
const UNSEEN_BINDERS: [&str; 13] = [
    "globals",
    "locals",
    "vars",
    "exec",
    "builtins",
    "__builtins__",
    "__dict__",
    "modules",
    "f_globals",
    "f_locals",
    "global_enum",
    "_convert_",
    "install",
];

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// Every name that something binds, in any scope.
    pub(super) bound: HashSet<&'a str>,
    /// The names that a statement binds outside any function or class.
    pub(super) top_level: HashSet<&'a str>,
    /// The names that are bound in a way that is not followed, as by `:=` or `global`.
    pub(super) loosely_bound: HashSet<&'a str>,
    /// Every name that something reads, in any scope.
    pub(super) read: HashSet<&'a str>,
    /// The names that a function may rebind.
    pub(super) globals: HashSet<&'a str>,
    /// How often each template attribute is assigned on an object, or named in a string.
    pub(super) outside_uses: HashMap<&'a str, usize>,
    /// Each import that may run, and where it stands.
    pub(super) imports: Vec<(&'a Stmt, Context)>,
    pub(super) rebuilds_model: bool,
    pub(super) postpones_annotations: bool,
    /// Every attribute, keyword argument, imported name and string.
    words: HashSet<&'a str>,
    /// The attributes that something assigns to.
    assigned: HashSet<&'a str>,
    changes_import_path: bool,
    /// The names that `sys` is imported under.
    sys_names: HashSet<&'a str>,
    /// The names whose `path`, `meta_path` or `modules` is used.
    path_owners: HashSet<&'a str>,
    context: Context,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// Inside any other statement.
    pub(super) is_nested: bool,
    /// Inside `try`, where a failure may be expected.
    pub(super) is_tried: bool,
    is_dormant: bool,
    is_in_definition: bool,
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

    /// Whether one of `words` is a name, an attribute, a keyword argument or a string anywhere.
    pub(super) fn mentions(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.read.contains(word) || self.words.contains(word))
    }

    /// Whether anything is given this name, also as an attribute.
    pub(super) fn defines(&self, name: &str) -> bool {
        self.bound.contains(name) || self.assigned.contains(name)
    }

    /// Whether names may be bound that the text does not show.
    pub(super) fn binds_unseen_names(&self) -> bool {
        self.bound.contains("*") || self.mentions(&UNSEEN_BINDERS)
    }

    fn bind(&mut self, name: &'a str) {
        self.bound.insert(name);
        self.top_level.extend((!self.context.is_in_definition).then_some(name));
    }

    fn note_import(&mut self, stmt: &'a Stmt) {
        if !self.context.is_dormant {
            self.imports.push((stmt, self.context));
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
            Stmt::Global(global) => {
                self.globals.extend(global.names.iter().map(|it| it.as_str()));
                self.loosely_bound.extend(global.names.iter().map(|it| it.as_str()));
            }
            Stmt::FunctionDef(ast::StmtFunctionDef { name, .. })
            | Stmt::ClassDef(ast::StmtClassDef { name, .. }) => {
                self.bind(name.as_str());
                self.context.is_in_definition = true;
            }
            Stmt::AnnAssign(it) if it.value.is_none() => return self.visit_expr(&it.annotation),
            Stmt::Try(_) => self.context.is_tried = true,
            Stmt::If(branch) => self.context.is_dormant |= is_never_true(&branch.test),
            _ => {}
        }
        self.context.is_nested = true;
        visitor::walk_stmt(self, stmt);
        self.context = outer;
    }

    fn visit_alias(&mut self, alias: &'a Alias) {
        self.bind(bound_name(alias));
        self.words.insert(alias.name.as_str());
        self.sys_names.extend((alias.name.as_str() == "sys").then(|| bound_name(alias)));
    }

    fn visit_keyword(&mut self, keyword: &'a ast::Keyword) {
        self.words.extend(keyword.arg.as_ref().map(|it| it.as_str()));
        visitor::walk_keyword(self, keyword);
    }

    fn visit_type_param(&mut self, parameter: &'a ast::TypeParam) {
        self.loosely_bound.insert(parameter.name().as_str());
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(own) = handler;
        self.loosely_bound.extend(own.name.as_ref().map(|it| it.as_str()));
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &'a Pattern) {
        if let Pattern::MatchAs(ast::PatternMatchAs { name, .. })
        | Pattern::MatchStar(ast::PatternMatchStar { name, .. })
        | Pattern::MatchMapping(ast::PatternMatchMapping { rest: name, .. }) = pattern
        {
            self.loosely_bound.extend(name.as_ref().map(|it| it.as_str()));
        }
        visitor::walk_pattern(self, pattern);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Named(it) => {
                self.loosely_bound.extend(it.target.as_name_expr().map(|it| it.id.as_str()))
            }
            Expr::StringLiteral(text) => drop(self.words.insert(text.value.to_str())),
            Expr::Attribute(access) => {
                self.words.insert(access.attr.as_str());
                self.assigned.extend(access.ctx.is_store().then_some(access.attr.as_str()));
            }
            _ => {}
        }
        match expr {
            Expr::Name(name) if name.ctx.is_store() => self.bind(name.id.as_str()),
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
