//! What pydantic makes of the file's classes: which are models, and what fields they have.

use std::collections::{BTreeMap, BTreeSet};

use manifest_core::Severity;
use ruff_python_ast::{Expr, Operator, Stmt, StmtAnnAssign};

use super::common::{callee, written_name};
use super::module::{Class, Module};
use super::origin::Provenance;
use super::value::Value;

/// Longer lines of descent are not followed, so that the work for each class is bounded.
const ANCESTOR_LIMIT: usize = 64;

/// Aliases may double a type at each step, so only this many parts of one are looked at.
pub(super) const TYPE_LIMIT: usize = 256;
/// What `Template` declares itself.
pub(super) const OWN_SETTING: &str = "verification_config";

/// The bases that bring no field.
const EMPTY_BASES: [&str; 3] = ["abc.ABC", "builtins.object", "typing.Generic"];

/// A class that derives from pydantic's `BaseModel`.
pub(super) struct Model<'m, 'a> {
    module: &'m Module<'a>,
    /// The class, and then those of the file that it derives from.
    pub(super) lineage: Vec<&'m Class<'a>>,
    /// Whether all that it is made of can be seen.
    pub(super) is_known: bool,
}

/// An annotated name in a class.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub(super) name: &'a str,
    pub(super) written: &'a StmtAnnAssign,
}

impl<'m, 'a> Model<'m, 'a> {
    pub(super) fn of(module: &'m Module<'a>, class: usize) -> Option<Self> {
        let (mut indices, mut is_model, mut is_known) = (vec![class], false, true);
        let mut next = 0;
        while let Some(class) = indices.get(next).map(|index| &module.classes[*index]) {
            is_known &= is_plain(class);
            for base in &class.bases {
                match base {
                    Value::Class(index) if indices.contains(index) => {}
                    Value::Class(index) if indices.len() < ANCESTOR_LIMIT => indices.push(*index),
                    Value::Imported(name) if is_root_of_models(name) => is_model = true,
                    Value::Imported(name) if EMPTY_BASES.contains(&name.as_str()) => {}
                    _ => is_known = false,
                }
            }
            next += 1;
        }
        let lineage = indices.into_iter().map(|index| &module.classes[index]).collect();
        (is_model || module.classes[class].is_template).then_some(Self {
            module,
            lineage,
            is_known,
        })
    }

    pub(super) fn class(&self) -> &'m Class<'a> {
        self.lineage[0]
    }

    /// What a fault in the class is that surely fails, if the class is what it seems.
    pub(super) fn severity(&self) -> Severity {
        if self.is_known { self.class().reach.severity() } else { Severity::Warning }
    }

    /// The statements of its classes, the most distant first.
    pub(super) fn statements(&self) -> impl Iterator<Item = &'a Stmt> {
        self.lineage.iter().rev().flat_map(|class| &class.definition.body)
    }

    /// Every annotated name, as the last class to annotate it has it.
    pub(super) fn annotated(&self) -> BTreeMap<&'a str, Field<'a>> {
        self.statements().filter_map(Field::of).map(|field| (field.name, field)).collect()
    }

    /// The annotated names that are part of the data.
    pub(super) fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        let is_constant =
            |field: &Field<'_>| field.is_final(self.module) && field.has_default(self.module);
        self.annotated()
            .into_values()
            .filter(move |field| field.is_data(self.module) && !is_constant(field))
    }

    /// The names of the fields, and of what may be computed fields.
    pub(super) fn keys(&self) -> BTreeSet<&'a str> {
        let may_compute = |maker: &Expr| match self.module.evaluate(callee(maker)) {
            Value::Imported(name) if Provenance::of(&name) == Provenance::Known => {
                name.ends_with(".computed_field")
            }
            _ => true,
        };
        let computed = self.statements().filter_map(|stmt| match stmt {
            Stmt::FunctionDef(function) => (function.decorator_list.iter())
                .any(|it| may_compute(&it.expression))
                .then_some(function.name.as_str()),
            Stmt::Assign(it) if it.value.is_call_expr() && may_compute(&it.value) => {
                Some(it.targets.first()?.as_name_expr()?.id.as_str())
            }
            _ => None,
        });
        self.fields().map(|field| field.name).chain(computed).collect()
    }
}

fn is_root_of_models(name: &str) -> bool {
    Provenance::of(name) == Provenance::Template
        || matches!(name, "pydantic.BaseModel" | "pydantic.main.BaseModel")
}

/// Whether the class is just what its statements say.
fn is_plain(class: &Class<'_>) -> bool {
    let is_simple = |stmt: &Stmt| match stmt {
        Stmt::FunctionDef(function) => !function.name.ends_with("init_subclass__"),
        Stmt::Expr(it) => it.value.is_literal_expr(),
        _ => {
            matches!(stmt, Stmt::Assign(_) | Stmt::AnnAssign(_) | Stmt::ClassDef(_) | Stmt::Pass(_))
        }
    };
    let definition = class.definition;
    let has_metaclass = (definition.keywords().iter())
        .any(|keyword| keyword.arg.as_ref().is_none_or(|name| name.as_str() == "metaclass"));
    definition.decorator_list.is_empty()
        && !has_metaclass
        && !class.attributes.contains_key("__annotations__")
        && definition.body.iter().all(is_simple)
}

impl<'a> Field<'a> {
    pub(super) fn of(stmt: &'a Stmt) -> Option<Self> {
        let written = stmt.as_ann_assign_stmt()?;
        Some(Self { name: written.target.as_name_expr()?.id.as_str(), written })
    }

    /// Whether pydantic makes a field of it.
    pub(super) fn is_data(self, module: &Module<'_>) -> bool {
        !self.name.starts_with('_')
            && !matches!(self.name, "model_config" | OWN_SETTING)
            && !self.has_qualifier("ClassVar", module)
    }

    /// With a default, pydantic takes a `Final` name for a class variable.
    pub(super) fn is_final(self, module: &Module<'_>) -> bool {
        self.has_qualifier("Final", module)
    }

    /// Whether it is given a value that is no `Field(…)`.
    fn has_default(self, module: &Module<'_>) -> bool {
        self.written.value.as_ref().is_some_and(|it| !calls_pydantic(it, "Field", module))
    }

    fn has_qualifier(self, qualifier: &str, module: &Module<'_>) -> bool {
        self.expanded_types(module).into_iter().any(|part| match part {
            Expr::StringLiteral(quoted_type) => quoted_type.value.to_str().contains(qualifier),
            _ => last_name(part, module).is_some_and(|name| name == qualifier),
        })
    }

    /// The names and quoted types in the annotation, without values such as those of `Literal`.
    pub(super) fn types(self, module: &Module<'_>) -> Vec<&'a Expr> {
        types_in(&self.written.annotation, module)
    }

    /// Like [`Field::types`], with each alias replaced by the types that it is short for.
    pub(super) fn expanded_types<'e>(self, module: &Module<'e>) -> Vec<&'e Expr>
    where
        'a: 'e,
    {
        let (mut found, mut waiting) = (Vec::new(), self.types(module));
        waiting.reverse();
        for _ in 0..TYPE_LIMIT {
            let Some(part) = waiting.pop() else { break };
            match module.overview.alias(part).filter(|it| written_name(it).is_none()) {
                Some(long) => waiting.extend(types_in(long, module).into_iter().rev()),
                None => found.push(part),
            }
        }
        found
    }
}

fn types_in<'e>(annotation: &'e Expr, module: &Module<'_>) -> Vec<&'e Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![annotation]);
    while let Some(part) = waiting.pop() {
        match part {
            Expr::BinOp(it) if it.op == Operator::BitOr => waiting.extend([&*it.right, &*it.left]),
            Expr::Tuple(it) => waiting.extend(it.elts.iter().rev()),
            Expr::Subscript(it) => {
                found.push(&*it.value);
                match (last_name(&it.value, module).as_deref(), &*it.slice) {
                    (Some("Literal"), _) => {}
                    (Some("Annotated"), Expr::Tuple(parts)) => waiting.extend(parts.elts.first()),
                    (_, inner) => waiting.push(inner),
                }
            }
            Expr::Name(_) | Expr::Attribute(_) | Expr::StringLiteral(_) => found.push(part),
            _ => {}
        }
    }
    found
}

/// The last part of the name that `expr` was imported by, or else is written with.
pub(super) fn last_name(expr: &Expr, module: &Module<'_>) -> Option<String> {
    match module.evaluate(expr) {
        Value::Imported(full) => full.rsplit('.').next().map(str::to_owned),
        _ => written_name(expr).map(str::to_owned),
    }
}

/// What pydantic calls `value`, if that is one of its names. `pydantic.v1` is another library.
pub(super) fn pydantic_name(value: &Value) -> Option<&str> {
    let Value::Imported(full) = value else { return None };
    let inside = full.strip_prefix("pydantic.").filter(|it| !it.starts_with("v1."))?;
    inside.rsplit('.').next()
}

/// Whether `expr` calls the function of pydantic that is called `name`.
pub(super) fn calls_pydantic(expr: &Expr, name: &str, module: &Module<'_>) -> bool {
    expr.as_call_expr()
        .is_some_and(|call| pydantic_name(&module.evaluate(&call.func)) == Some(name))
}
