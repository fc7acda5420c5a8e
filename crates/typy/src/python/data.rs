//! The data that typy makes of the template's model, and writes for Typst.

use std::collections::{BTreeSet, HashSet};

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, declare_rules};
use ruff_python_ast::Expr;
use ruff_python_ast::helpers::any_over_expr;

use super::behaviour::NEEDS_A_RUN;
use super::common::{model_with, span_of};
use super::model::{Field, Model};
use super::module::Module;
use super::options::ModelOption;
use super::reshaping::Reshaping;
use super::treatment::{Methods, Treatment, Treatments};
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
KEYWORD = Rule::error("typy/keyword-field", "A field has the name of a Typst keyword.")
    .why("typy writes keys without quotes, so its data file does not compile. It is only a \
          warning in a model that the data may leave out.")
    .example(PYTHON_FILE, model_with!("context: str"), model_with!("background: str"));
UNENCODABLE = Rule::warning("typy/unencodable-field", "typy cannot write a field's type as Typst data.")
    .why("A render fails with \"Cannot encode type\" as soon as the field has a value.")
    .example(PYTHON_FILE, model_with!("tags: set[str]"), model_with!("tags: list[str]"));
}

/// The keywords of Typst that Python allows as names.
const KEYWORDS: [&str; 9] =
    ["auto", "context", "false", "include", "let", "none", "set", "show", "true"];

/// Each type that typy cannot write, and one to use instead.
const UNENCODABLE_TYPES: [(&str, &str); 12] = [
    ("builtins.bytes", "str"),
    ("builtins.frozenset", "list"),
    ("builtins.set", "list"),
    ("datetime.time", "str"),
    ("decimal.Decimal", "float"),
    ("pydantic.AnyHttpUrl", "str"),
    ("pydantic.AnyUrl", "str"),
    ("pydantic.HttpUrl", "str"),
    ("pydantic.UUID4", "str"),
    ("typing.FrozenSet", "list"),
    ("typing.Set", "list"),
    ("uuid.UUID", "str"),
];

/// Checks the model of the class `template`. Gives the keys of its data, if they are known.
pub(super) fn check(
    module: &Module<'_>,
    template: usize,
    source: &Source,
    report: &mut Report,
) -> Option<BTreeSet<String>> {
    let model = Model::of(module, template)?;
    let reshaping = Reshaping::of(&model, module);
    // Code that reaches for the fields may exclude one.
    let touches_fields =
        module.overview.accessed.contains("model_fields") && !module.overview.rebuilt.is_empty();
    if !touches_fields {
        let treatments = Treatments::new(module);
        let mut walk =
            DataWalk { module, template, reshaping: &reshaping, treatments, source, report };
        walk.run();
    }
    let may_rename = [ModelOption::AllowsExtra, ModelOption::SerializesByAlias];
    if touches_fields
        || !model.is_known
        || !matches!(reshaping, Reshaping::Nothing)
        || Methods::of(&model, module).replace_the_model
        || may_rename.iter().any(|option| option.may_be_on(&model, module))
    {
        report.skip(NEEDS_A_RUN, 1);
        return None;
    }
    Some(model.keys().into_iter().map(str::to_owned).collect())
}

/// How often a model's fields are in the data.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Presence {
    Always,
    Sometimes,
}

/// Walks the template's fields and those of the models inside it, as far as they get into the data
/// unchanged.
struct DataWalk<'w, 'a> {
    module: &'w Module<'a>,
    template: usize,
    reshaping: &'w Reshaping<'a>,
    treatments: Treatments<'w, 'a>,
    source: &'w Source,
    report: &'w mut Report,
}

impl<'a> DataWalk<'_, 'a> {
    fn run(&mut self) {
        // A model that is required one way and optional another counts as required.
        let mut waiting = BTreeSet::from([(Presence::Always, self.template)]);
        let mut seen = HashSet::new();
        while let Some((presence, class)) = waiting.pop_first() {
            if seen.insert(class) {
                waiting.extend(self.check_model(class, presence));
            }
        }
    }

    /// Gives the classes that its fields hold.
    fn check_model(&mut self, class: usize, presence: Presence) -> Vec<(Presence, usize)> {
        let (module, mut inner) = (self.module, Vec::new());
        let Some(model) = Model::of(module, class) else { return inner };
        let methods = Methods::of(&model, module);
        if methods.replace_the_model {
            return inner;
        }
        let presence = if model.is_known { presence } else { Presence::Sometimes };
        let is_on = |option: ModelOption| option.may_be_on(&model, module);
        let keeps_names = !is_on(ModelOption::SerializesByAlias);
        let enums = match is_on(ModelOption::UsesEnumValues) {
            false => Enums::Kept,
            true if is_on(ModelOption::ValidatesDefaults) => Enums::Converted,
            true => Enums::KeptAsDefaults,
        };
        for field in model.fields() {
            let treatment = self.treatments.of(field);
            if treatment == Treatment::Excluded
                || class == self.template && self.reshaping.may_change(field.name)
            {
                continue;
            }
            if keeps_names {
                self.check_name(field, presence);
            }
            let is_converted = treatment == Treatment::Converted
                || methods.convert(field.name)
                || module.overview.assigned.contains(field.name);
            if is_converted {
                continue;
            }
            for part in field.expanded_types(module) {
                self.check_type(part, field, enums);
                if let Value::Class(class) = module.evaluate(part) {
                    let is_required = field.written.value.is_none()
                        && std::ptr::eq(part, &*field.written.annotation);
                    inner.push((if is_required { presence } else { Presence::Sometimes }, class));
                }
            }
        }
        inner
    }

    fn check_name(&mut self, Field { name, written }: Field<'_>, presence: Presence) {
        if !KEYWORDS.contains(&name) {
            return;
        }
        let message =
            format!("the field `{name}` is a keyword in Typst, so its data does not compile");
        self.report
            .add(&KEYWORD, self.source.at(span_of(&*written.target)), message)
            .severity(if presence == Presence::Always {
                Severity::Error
            } else {
                Severity::Warning
            })
            .hint(format!(
                "rename it; with `Field(alias=\"{name}\")`, callers can keep the old name"
            ));
    }

    /// `part` is one of the types of `field`.
    fn check_type(&mut self, part: &Expr, field: Field<'_>, enums: Enums) {
        let (module, kind) = (self.module, self.module.evaluate(part));
        let has_member_as_default = || {
            let Some(default) = field.written.value.as_deref() else { return false };
            let is_cure = |part: &Expr| match part {
                Expr::Attribute(access) => access.attr.as_str() == "value",
                Expr::Call(call) => call.arguments.find_keyword("validate_default").is_some(),
                _ => false,
            };
            any_over_expr(default, |part: &Expr| module.evaluate(part) == kind)
                && !any_over_expr(default, is_cure)
        };
        let cure = match &kind {
            Value::Imported(name) => {
                let known = UNENCODABLE_TYPES.iter().find(|(refused, _)| refused == name);
                let Some((_, other)) = known else { return };
                format!("use `{other}`")
            }
            Value::Class(index) => {
                let bases = &module.classes[*index].bases;
                let is_kept = match enums {
                    Enums::Kept => true,
                    Enums::KeptAsDefaults => has_member_as_default(),
                    Enums::Converted => false,
                };
                if !is_kept || !matches!(&bases[..], [Value::Imported(base)] if base == "enum.Enum")
                {
                    return;
                }
                "derive it from `str` as well as `Enum`".to_owned()
            }
            _ => return,
        };
        let span = span_of(part);
        let message = format!("typy cannot write {} as Typst data", quote(self.source.slice(span)));
        let hint = format!("{cure}, or convert {} in a `field_serializer`", quote(field.name));
        self.report.add(&UNENCODABLE, self.source.at(span), message).hint(hint);
    }
}

/// What a model does with the members of an `Enum`.
#[derive(Clone, Copy)]
enum Enums {
    Kept,
    /// `use_enum_values` converts what is given, but not a default.
    KeptAsDefaults,
    Converted,
}
