//! Class bodies that pydantic refuses.

use std::collections::BTreeSet;

use manifest_core::words::{list, nearest, quote};
use manifest_core::{Report, Severity, Source, declare_rules};
use ruff_python_ast::{Expr, Operator, Stmt, StmtAssign};

use super::behaviour::NEEDS_A_RUN;
use super::common::{model_with, span_of};
use super::model::{Field, Model, OWN_SETTING, calls_pydantic};
use super::module::Module;
use super::options::ModelOption;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    UNTYPED = Rule::error("typy/untyped-attribute", "An attribute of a model has no type.")
        .why("pydantic refuses the class. It is only a warning where a base of it cannot be seen.")
        .example(PYTHON_FILE, model_with!("currency = \"EUR\""), model_with!("currency: str = \"EUR\""));
    HIDDEN_TYPE = Rule::error("typy/field-hides-type", "A field with a default has the name of its own type.")
        .why("Python binds the default first, so the annotation means that value. Loading fails; \
              where it may not, this is a warning, and the field has the wrong type.")
        .example(PYTHON_FILE, model_with!("date: date | None = None"), model_with!("due: date | None = None"));
    UNKNOWN_FIELD = Rule::error("typy/unknown-field", "A validator, a serializer or a Typst file names a field that the model lacks.")
        .why("pydantic refuses the class, or the render fails. It is only a warning in Typst code \
              that may never run, and for the getter from `init_typy`, which prints a placeholder.")
        .example("templates/main.typ", "#import \"typy_data.typ\": typy_data\n#typy_data.titel", "#import \"typy_data.typ\": typy_data\n#typy_data.title");
}

pub(super) fn check(module: &Module<'_>, source: &Source, report: &mut Report) {
    for model in (0..module.classes.len()).filter_map(|index| Model::of(module, index)) {
        let severity = model.severity();
        let mut body = Body { module, model: &model, source, severity, report };
        body.check_attributes();
        body.check_hidden_types();
        if model.is_known {
            body.check_decorators();
        }
    }
}

/// The hint for `name`, which is none of `keys`.
pub(crate) fn other_field<'k>(name: &str, keys: impl Iterator<Item = &'k str> + Clone) -> String {
    match nearest(name, keys.clone()) {
        Some(meant) => format!("write {}", quote(meant)),
        None if keys.clone().next().is_none() => "add the field to the class".to_owned(),
        None => format!("add the field to the class, which has {}", list(keys, "and")),
    }
}

struct Body<'b, 'a> {
    module: &'b Module<'a>,
    model: &'b Model<'b, 'a>,
    source: &'b Source,
    /// What a fault is that surely fails if the class is what it seems.
    severity: Severity,
    report: &'b mut Report,
}

impl<'a> Body<'_, 'a> {
    fn statements(&self) -> &'a [Stmt] {
        &self.model.class().definition.body
    }

    fn check_attributes(&mut self) {
        let own: BTreeSet<_> =
            self.statements().iter().filter_map(Field::of).map(|it| it.name).collect();
        let inherited = self.model.annotated();
        for StmtAssign { targets, value, .. } in
            self.statements().iter().filter_map(Stmt::as_assign_stmt)
        {
            let Some(kind) = self.type_of(value) else { continue };
            for target in targets.iter().filter_map(Expr::as_name_expr) {
                let name = target.id.as_str();
                let above = inherited.get(name);
                let last = self.model.class().attributes.get(name);
                if name.starts_with('_')
                    || matches!(name, "model_config" | OWN_SETTING)
                    || own.contains(name)
                    || above.is_some_and(|it| !it.is_data(self.module) || it.is_final(self.module))
                    || last.is_none_or(|it| it.span != span_of(&**value))
                {
                    continue;
                }
                if ModelOption::IgnoresTypes.may_be_on(self.model, self.module) {
                    return self.report.skip(NEEDS_A_RUN, 1);
                }
                let kind =
                    above.map_or(kind, |it| self.source.slice(span_of(&*it.written.annotation)));
                let hint = format!(
                    "write {} to make it a field, or start its name with `_`",
                    quote(format!("{name}: {kind} = …"))
                );
                let message = format!("{} has no type, which pydantic refuses", quote(name));
                let place = self.source.at(span_of(target));
                self.report.add(&UNTYPED, place, message).severity(self.severity).hint(hint);
            }
        }
    }

    /// The type to write for a value that is surely no function or descriptor.
    fn type_of(&self, value: &Expr) -> Option<&'static str> {
        Some(match value {
            Expr::StringLiteral(_) | Expr::FString(_) => "str",
            Expr::BooleanLiteral(_) => "bool",
            Expr::NumberLiteral(number) if number.value.is_int() => "int",
            Expr::NumberLiteral(_) => "float",
            Expr::UnaryOp(it) if it.operand.is_number_literal_expr() => {
                self.type_of(&it.operand)?
            }
            Expr::List(_) | Expr::ListComp(_) | Expr::Set(_) => "list",
            Expr::Dict(_) | Expr::DictComp(_) => "dict",
            Expr::Tuple(_) => "tuple",
            _ if value.is_literal_expr() || calls_pydantic(value, "Field", self.module) => "TYPE",
            _ => return None,
        })
    }

    fn check_hidden_types(&mut self) {
        for field in self.statements().iter().filter_map(Field::of) {
            let Some(default) = field.written.value.as_deref() else { continue };
            let is_own = |part: &Expr| {
                let start = part.as_attribute_expr().map_or(part, |access| &access.value);
                start.as_name_expr().is_some_and(|it| it.id == field.name)
            };
            let Some(part) = field.types(self.module).into_iter().find(|it| is_own(it)) else {
                continue;
            };
            if !field.is_data(self.module) {
                continue;
            }
            let overview = self.module.overview;
            let is_or_none = |it: &ruff_python_ast::ExprBinOp| {
                it.op == Operator::BitOr && is_own(&it.left) && it.right.is_none_literal_expr()
            };
            let fails = default.is_literal_expr()
                && (part.is_attribute_expr()
                    || field.written.annotation.as_bin_op_expr().is_some_and(is_or_none))
                || calls_pydantic(default, "Field", self.module)
                    && !ModelOption::ArbitraryTypes.may_be_on(self.model, self.module);
            let is_sure = fails && !overview.postpones_annotations;
            let message =
                format!("{} here means the field's own default, not the type", quote(field.name));
            self.report
                .add(&HIDDEN_TYPE, self.source.at(span_of(part)), message)
                .severity(if is_sure { self.severity } else { Severity::Warning })
                .hint("rename the field, or import the type under another name with `as`");
        }
    }

    fn check_decorators(&mut self) {
        let keys = self.model.keys();
        let functions = self.statements().iter().filter_map(Stmt::as_function_def_stmt);
        for decorator in functions.flat_map(|it| &it.decorator_list).map(|it| &it.expression) {
            let is_ours = |name: &&str| calls_pydantic(decorator, name, self.module);
            let kind =
                ["field_validator", "field_serializer", "validator"].into_iter().find(is_ours);
            let (Some(kind), Some(call)) = (kind, decorator.as_call_expr()) else { continue };
            let names = call.arguments.args.iter().filter_map(Expr::as_string_literal_expr);
            let is_unchecked = call.arguments.keywords.iter().any(|keyword| {
                let is_true = keyword.value.as_boolean_literal_expr().is_some_and(|it| it.value);
                keyword.arg.as_ref().is_none_or(|name| name.as_str() == "check_fields" && !is_true)
            });
            if is_unchecked || names.clone().any(|it| it.value.to_str() == "*") {
                continue;
            }
            for literal in names {
                let name = literal.value.to_str();
                if keys.contains(name) || name == OWN_SETTING {
                    continue;
                }
                if ModelOption::DefersBuild.may_be_on(self.model, self.module) {
                    return self.report.skip(NEEDS_A_RUN, 1);
                }
                let class = quote(self.model.class().definition.name.as_str());
                let message =
                    format!("`{kind}` names {}, which is no field of {class}", quote(name));
                self.report
                    .add(&UNKNOWN_FIELD, self.source.at(span_of(literal)), message)
                    .severity(self.severity)
                    .hint(other_field(name, keys.iter().copied()));
            }
        }
    }
}
