//! Facts about the whole file, at any depth and in any order.

use std::collections::{HashMap, HashSet};

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Alias, Expr, Pattern, Stmt};

use super::common::{NAME_ATTRIBUTE, PATH_ATTRIBUTE, assignment, expects_failure};

/// The attributes of `sys` that decide what can be imported.
const IMPORT_STATE: [&str; 3] = ["path", "meta_path", "modules"];

#[derive(Default)]
pub(super) struct Overview<'a> {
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
    pub(super) imports: Vec<(&'a Stmt, Nesting)>,
    /// What each `model_rebuild` is called on.
    pub(super) rebuilt: Vec<&'a Expr>,
    pub(super) postpones_annotations: bool,
    /// What each name is imported as, in any scope: `m` is `sys.modules` after `from sys import modules as m`.
    pub(super) imported: HashMap<&'a str, String>,
    /// The attributes that something reads. With `model_config`, it may go on to change the options.
    pub(super) accessed: HashSet<&'a str>,
    /// The statements that give each name a value or a function, outside any function.
    definitions: HashMap<&'a str, Vec<&'a Stmt>>,
    /// The value of each name that is assigned at the top, unless it is bound or changed elsewhere too.
    constants: HashMap<&'a str, Option<&'a Expr>>,
    /// The attributes that something assigns to.
    pub(super) assigned: HashSet<&'a str>,
    changes_import_path: bool,
    /// The names that `sys` is imported under.
    sys_names: HashSet<&'a str>,
    /// The names whose `path`, `meta_path` or `modules` is used.
    path_owners: HashSet<&'a str>,
    context: Nesting,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    /// Inside any other statement.
    pub(super) is_nested: bool,
    /// Inside `try` or `with suppress(…)`, where a failure may be expected.
    pub(super) is_tried: bool,
    is_dormant: bool,
    is_in_definition: bool,
    is_in_class: bool,
    /// Inside the type or the default of a field, whose strings are data.
    is_in_field: bool,
}

impl<'a> Overview<'a> {
    pub(super) fn of(body: &'a [Stmt]) -> Self {
        let mut overview = Self::default();
        overview.visit_body(body);
        overview
    }

    /// Whether the file may make its neighbours importable.
    pub(super) fn changes_import_path(&self) -> bool {
        self.changes_import_path || !self.sys_names.is_disjoint(&self.path_owners)
    }

    /// The one expression that `name` stands for in all of the file, if there is one.
    pub(super) fn constant(&self, name: &str) -> Option<&'a Expr> {
        *self.constants.get(name)?
    }

    pub(super) fn definitions_of(&self, name: &str) -> &[&'a Stmt] {
        self.definitions.get(name).map_or(&[], Vec::as_slice)
    }

    /// What `expr` is short for, if it is a name such as `Price` after `Price = Annotated[…]`.
    pub(super) fn alias(&self, expr: &Expr) -> Option<&'a Expr> {
        let name = expr.as_name_expr()?.id.as_str();
        let [only] = self.definitions_of(name) else { return None };
        let (_, value) = assignment(only)?;
        (self.top_level.contains(name) && !self.imported.contains_key(name)).then_some(value)
    }

    fn note_definition(&mut self, stmt: &'a Stmt) {
        let name = match stmt {
            _ if self.context.is_in_definition && !self.context.is_in_class => None,
            // A field, which is no name for a type.
            Stmt::AnnAssign(_) if self.context.is_in_class => None,
            Stmt::FunctionDef(function) => Some(function.name.as_str()),
            _ => assignment(stmt).map(|(name, _)| name),
        };
        if let Some(name) = name {
            self.definitions.entry(name).or_default().push(stmt);
        }
    }

    fn bind(&mut self, name: &'a str) {
        if !self.bound.insert(name) {
            self.constants.insert(name, None);
        }
        if !self.context.is_in_definition {
            self.top_level.insert(name);
        }
    }

    /// `TABLE["a"] = 1` and `TABLE.update(…)` may both change `TABLE`.
    fn note_owner(&mut self, owner: &'a Expr) {
        if let Expr::Name(name) = owner {
            self.constants.insert(name.id.as_str(), None);
        }
    }

    fn note_import(&mut self, stmt: &'a Stmt) {
        if !self.context.is_dormant {
            self.imports.push((stmt, self.context));
        }
        for alias in stmt.as_import_stmt().into_iter().flat_map(|import| &import.names) {
            let module =
                if alias.asname.is_some() { alias.name.as_str() } else { bound_name(alias) };
            self.imported.insert(bound_name(alias), module.to_owned());
        }
        let Stmt::ImportFrom(import) = stmt else { return };
        for (module, alias) in import.module.iter().cycle().zip(&import.names) {
            self.imported.insert(bound_name(alias), format!("{module}.{}", alias.name));
        }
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

impl<'a> Visitor<'a> for Overview<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        let outer = self.context;
        self.note_definition(stmt);
        self.context.is_tried |= expects_failure(stmt);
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
                self.context.is_in_class = stmt.is_class_def_stmt();
            }
            Stmt::AnnAssign(it) if it.value.is_none() => return self.visit_expr(&it.annotation),
            Stmt::AnnAssign(it) if self.context.is_in_class => {
                self.context.is_in_field = it.target.is_name_expr();
            }
            Stmt::Assign(it) if !self.context.is_nested => {
                if let [Expr::Name(name)] = &it.targets[..] {
                    self.constants.entry(name.id.as_str()).or_insert(Some(&it.value));
                }
            }
            // A docstring does nothing, whatever it says.
            Stmt::Expr(it) if it.value.is_string_literal_expr() => return,
            Stmt::If(branch) => self.context.is_dormant |= is_never_true(&branch.test),
            _ => {}
        }
        self.context.is_nested = true;
        visitor::walk_stmt(self, stmt);
        self.context = outer;
    }

    fn visit_alias(&mut self, alias: &'a Alias) {
        self.bind(bound_name(alias));
        if alias.name.as_str() == "sys" {
            self.sys_names.insert(bound_name(alias));
        }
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
            Expr::Subscript(access) => self.note_owner(&access.value),
            Expr::Attribute(access) => {
                self.note_owner(&access.value);
                if access.ctx.is_store() {
                    self.assigned.insert(access.attr.as_str());
                } else {
                    self.accessed.insert(access.attr.as_str());
                }
            }
            _ => {}
        }
        match expr {
            Expr::Name(name) if name.ctx.is_store() => self.bind(name.id.as_str()),
            Expr::Name(name) => drop(self.read.insert(name.id.as_str())),
            // It may be the name in `setattr(Demo, "__template_path__", path)`.
            Expr::StringLiteral(text) if !self.context.is_in_field => {
                self.note_outside_use(text.value.to_str())
            }
            Expr::Attribute(access) => match access.attr.as_str() {
                "model_rebuild" | "update_forward_refs" => self.rebuilt.push(&access.value),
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
