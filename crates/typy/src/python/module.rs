//! Follows the file's statements in order, to learn what each name is once it has loaded.

use std::collections::{BTreeMap, HashMap};

use manifest_core::{Severity, Span, Spanned};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprName, Stmt, StmtClassDef, StmtImportFrom};

use super::common::{expects_failure, span_of};
use super::eager;
use super::origin::{BUILT_IN_TEMPLATES, Provenance, usual_names};
use super::overview::{Overview, bound_name, is_never_true};
use super::value::{Trail, Value};

/// What a name holds, and where it got that.
#[derive(Clone, Debug)]
pub(super) struct Binding {
    pub(super) value: Value,
    pub(super) span: Span,
    /// Whether the statement surely ran.
    pub(super) is_certain: bool,
    /// What `Path` meant there.
    pub(super) path_name: PathName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PathName {
    Imported,
    Free,
    Taken,
}

/// Whether a statement runs when the file is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Always,
    Perhaps,
    /// Inside `try` or `with suppress(…)`, where a failure may be expected.
    Tried,
}

impl Reach {
    /// What a fault is that fails whenever it runs.
    pub(super) fn severity(self) -> Severity {
        if self == Self::Always { Severity::Error } else { Severity::Warning }
    }
}

/// An attribute, a call or a subscript that loading evaluates, of something from pydantic or typy,
/// or of a class of the file.
pub(super) struct LibraryUse<'a> {
    pub(super) expr: &'a Expr,
    /// The attribute itself, or what is called or subscripted.
    pub(super) subject: Value,
    pub(super) reach: Reach,
    pub(super) is_in_class: bool,
}

/// Sorted by code point, as typy searches it.
pub(super) type Namespace<'a> = BTreeMap<&'a str, Binding>;

pub(super) struct Class<'a> {
    pub(super) definition: &'a StmtClassDef,
    pub(super) bases: Vec<Value>,
    pub(super) attributes: Namespace<'a>,
    pub(super) reach: Reach,
    pub(super) is_template: bool,
    /// Whether it, or a class above it, has a base that may be anything.
    pub(super) has_unknown_base: bool,
}

pub(super) struct Module<'a> {
    pub(super) overview: &'a Overview<'a>,
    pub(super) names: Namespace<'a>,
    pub(super) classes: Vec<Class<'a>>,
    /// How many assignments to each attribute of a class were followed.
    pub(super) followed: HashMap<&'a str, usize>,
    /// Each use of a name that no statement before it has bound. Built-ins are among them.
    pub(super) unbound: Vec<(Spanned<&'a str>, Reach)>,
    /// In the order in which they run. What stands in `try` is left out.
    pub(super) library_uses: Vec<LibraryUse<'a>>,
    /// The files that loading surely reads.
    pub(super) reads: Vec<Spanned<Trail>>,
    /// Whether an `import *` may have brought in anything.
    pub(super) has_foreign_star: bool,
    /// The body of the class being defined.
    pub(super) class_scope: Option<Namespace<'a>>,
    /// Whether the statement runs whenever its class or the file does.
    is_certain: bool,
    reach: Reach,
}

impl<'a> Module<'a> {
    pub(super) fn run(body: &'a [Stmt], overview: &'a Overview<'a>) -> Self {
        let mut module = Self {
            overview,
            names: Namespace::new(),
            classes: Vec::new(),
            followed: HashMap::new(),
            unbound: Vec::new(),
            library_uses: Vec::new(),
            reads: Vec::new(),
            has_foreign_star: false,
            class_scope: None,
            is_certain: true,
            reach: Reach::Always,
        };
        module.visit_body(body);
        module
    }

    pub(super) fn lookup(&self, name: &str) -> Option<&Binding> {
        self.class_scope.as_ref().and_then(|scope| scope.get(name)).or_else(|| self.names.get(name))
    }

    pub(super) fn binding(&self, value: Value, span: Span) -> Binding {
        let path_name = match self.lookup("Path").map(|binding| &binding.value) {
            Some(Value::Imported(name)) if name == "pathlib.Path" => PathName::Imported,
            None if !self.overview.bound.contains("Path") => PathName::Free,
            _ => PathName::Taken,
        };
        Binding { value, span, is_certain: self.is_certain, path_name }
    }

    fn bind(&mut self, name: &'a str, value: Value, span: Span) {
        self.store(name, self.binding(value, span));
    }

    fn store(&mut self, name: &'a str, mut binding: Binding) {
        let scope = self.class_scope.as_mut().unwrap_or(&mut self.names);
        let may_differ = scope.get(name).is_some_and(|old| old.value != binding.value);
        if !binding.is_certain && may_differ || self.overview.globals.contains(name) {
            binding.value = Value::Unknown;
        }
        scope.insert(name, binding);
    }

    fn assign(&mut self, target: &'a Expr, expression: &'a Expr) {
        let value = if self.is_certain { self.evaluate(expression) } else { Value::Unknown };
        let binding = self.binding(value, span_of(expression));
        match target {
            Expr::Name(name) => self.store(name.id.as_str(), binding),
            Expr::Attribute(access) => {
                if let Value::Class(index) = self.evaluate(&access.value) {
                    *self.followed.entry(access.attr.as_str()).or_default() += 1;
                    self.classes[index].attributes.insert(access.attr.as_str(), binding);
                }
            }
            other => self.visit_expr(other),
        }
    }

    fn import_from(&mut self, import: &'a StmtImportFrom) {
        let dots = ".".repeat(import.level as usize);
        let module = format!("{dots}{}", import.module.as_ref().map_or("", |it| it.as_str()));
        for alias in &import.names {
            let imported = |name: &str| Value::Imported(format!("{module}.{name}"));
            match alias.name.as_str() {
                "*" if module == "typy.templates" => {
                    for name in BUILT_IN_TEMPLATES.into_iter().chain(["Template"]) {
                        self.bind(name, imported(name), span_of(alias));
                    }
                }
                "*" => {
                    self.has_foreign_star |= Provenance::of(&module) == Provenance::Foreign;
                    for name in usual_names(&module) {
                        self.bind(name, imported(name), span_of(alias));
                    }
                }
                name => self.bind(bound_name(alias), imported(name), span_of(alias)),
            }
        }
    }

    fn define(&mut self, definition: &'a StmtClassDef) {
        let bases: Vec<_> = definition.bases().iter().map(|it| self.evaluate(it)).collect();
        let (mut is_template, mut has_unknown_base) = (false, false);
        for base in &bases {
            let (template, unknown) = match base {
                Value::Class(index) => {
                    (self.classes[*index].is_template, self.classes[*index].has_unknown_base)
                }
                Value::Imported(name) => match Provenance::of(name) {
                    Provenance::Template | Provenance::BuiltInTemplate => (true, false),
                    origin => (false, origin == Provenance::Foreign),
                },
                _ => (false, true),
            };
            (is_template, has_unknown_base) =
                (is_template || template, has_unknown_base || unknown);
        }
        let outer = (self.class_scope.replace(Namespace::new()), self.is_certain);
        self.is_certain = true;
        self.visit_body(&definition.body);
        let attributes = self.class_scope.take().unwrap_or_default();
        (self.class_scope, self.is_certain) = outer;
        let reach = self.reach;
        self.classes.push(Class {
            definition,
            bases,
            attributes,
            reach,
            is_template,
            has_unknown_base,
        });
        self.bind(
            definition.name.as_str(),
            Value::Class(self.classes.len() - 1),
            span_of(&definition.name),
        );
    }

    fn perhaps(&mut self, reach: Reach, run: impl FnOnce(&mut Self)) {
        let outer = (self.is_certain, self.reach);
        (self.is_certain, self.reach) = (false, self.reach.max(reach));
        run(self);
        (self.is_certain, self.reach) = outer;
    }

    /// Records what `stmt` needs in order to run.
    fn note_needs(&mut self, stmt: &'a Stmt) {
        // A default is bound before its annotation is evaluated.
        let annotated = stmt.as_ann_assign_stmt().filter(|it| it.value.is_some());
        let is_own = |name: &ExprName| {
            annotated.is_some_and(|it| {
                it.target.as_name_expr().is_some_and(|target| target.id == name.id)
                    && span_of(&*it.annotation).range().contains(&span_of(name).start())
            })
        };
        for expr in eager::expressions(stmt, self.overview.postpones_annotations) {
            match expr {
                Expr::Name(name)
                    if name.ctx.is_load() && !is_own(name) && self.lookup(&name.id).is_none() =>
                {
                    self.unbound.push((span_of(name).with(name.id.as_str()), self.reach));
                }
                Expr::Attribute(_) => self.note_library_use(expr, expr),
                Expr::Subscript(subscript) => self.note_library_use(expr, &subscript.value),
                Expr::Call(call) => {
                    self.note_library_use(expr, &call.func);
                    if self.reach == Reach::Always {
                        self.reads.extend(self.file_read_by(call));
                    }
                }
                _ => {}
            }
        }
    }

    fn note_library_use(&mut self, expr: &'a Expr, subject: &Expr) {
        let subject = self.evaluate(subject);
        let matters = match &subject {
            Value::Imported(name) => name.starts_with("pydantic.") || name.starts_with("typy."),
            value => matches!(value, Value::Class(_)),
        };
        if matters {
            let (reach, is_in_class) = (self.reach, self.class_scope.is_some());
            self.library_uses.push(LibraryUse { expr, subject, reach, is_in_class });
        }
    }
}

impl<'a> Visitor<'a> for Module<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        if self.reach != Reach::Tried && !expects_failure(stmt) {
            self.note_needs(stmt);
        }
        match stmt {
            Stmt::Import(import) => {
                for alias in &import.names {
                    let name = bound_name(alias);
                    let module = if alias.asname.is_some() { alias.name.as_str() } else { name };
                    self.bind(name, Value::Imported(module.to_owned()), span_of(alias));
                }
            }
            Stmt::ImportFrom(import) => self.import_from(import),
            Stmt::ClassDef(definition) => self.define(definition),
            Stmt::FunctionDef(it) => {
                self.bind(it.name.as_str(), Value::Function, span_of(&it.name))
            }
            Stmt::Assign(it) => it.targets.iter().for_each(|target| self.assign(target, &it.value)),
            Stmt::AnnAssign(it) => it.value.iter().for_each(|value| self.assign(&it.target, value)),
            Stmt::If(branch) if is_never_true(&branch.test) => {
                self.perhaps(Reach::Perhaps, |module| {
                    branch
                        .elif_else_clauses
                        .iter()
                        .for_each(|clause| module.visit_body(&clause.body));
                })
            }
            Stmt::Delete(_) => visitor::walk_stmt(self, stmt),
            _ if expects_failure(stmt) => {
                self.perhaps(Reach::Tried, |module| visitor::walk_stmt(module, stmt))
            }
            _ => self.perhaps(Reach::Perhaps, |module| visitor::walk_stmt(module, stmt)),
        }
    }

    /// Reached only for what is not followed, such as a loop's variable or an unpacked tuple.
    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) if name.ctx.is_del() && self.is_certain => {
                self.class_scope.as_mut().unwrap_or(&mut self.names).remove(name.id.as_str());
            }
            Expr::Name(name) if !name.ctx.is_load() => {
                self.bind(name.id.as_str(), Value::Unknown, span_of(name))
            }
            _ => visitor::walk_expr(self, expr),
        }
    }
}
