//! The options that a model gives pydantic, such as `extra="allow"`.

use ruff_python_ast::{Expr, Keyword, Operator, Stmt};

use super::common::{assignment, may_be_true};
use super::model::{Model, calls_pydantic};
use super::module::Module;
use super::value::Value;

/// A table of options may be made of others, as `{**BASE, "extra": "allow"}` is.
const DEEPEST: usize = 4;

/// The options of a model that change what a rule may say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ModelOption {
    AllowsExtra,
    ArbitraryTypes,
    DefersBuild,
    GeneratesAliases,
    IgnoresTypes,
    OtherRegexEngine,
    PopulatesByName,
    SerializesByAlias,
    UsesEnumValues,
    ValidatesByName,
    ValidatesDefaults,
}

impl ModelOption {
    fn key(self) -> &'static str {
        match self {
            Self::AllowsExtra => "extra",
            Self::ArbitraryTypes => "arbitrary_types_allowed",
            Self::DefersBuild => "defer_build",
            Self::GeneratesAliases => "alias_generator",
            Self::IgnoresTypes => "ignored_types",
            Self::OtherRegexEngine => "regex_engine",
            Self::PopulatesByName => "populate_by_name",
            Self::SerializesByAlias => "serialize_by_alias",
            Self::UsesEnumValues => "use_enum_values",
            Self::ValidatesByName => "validate_by_name",
            Self::ValidatesDefaults => "validate_default",
        }
    }

    /// Whether the class of `model`, or one above it, may switch this on. What cannot be read may.
    pub(super) fn may_be_on(self, model: &Model<'_, '_>, module: &Module<'_>) -> bool {
        let lookup = OptionLookup { option: self, module };
        module.overview.accessed.contains("model_config")
            || model.lineage.iter().any(|class| {
                class.definition.keywords().iter().any(|it| lookup.in_keyword(it, 0))
                    || class.definition.body.iter().any(|stmt| lookup.in_statement(stmt))
            })
    }
}

/// Each method says whether its argument may switch the option on.
struct OptionLookup<'l, 'a> {
    option: ModelOption,
    module: &'l Module<'a>,
}

impl OptionLookup<'_, '_> {
    fn in_statement(&self, stmt: &Stmt) -> bool {
        match stmt {
            // pydantic still reads the `class Config:` of its first version.
            Stmt::ClassDef(config) if config.name.as_str() == "Config" => {
                let mut entries = config.body.iter().filter_map(assignment);
                !config.bases().is_empty() || entries.any(|(key, value)| self.in_entry(key, value))
            }
            _ => assignment(stmt)
                .is_some_and(|(name, it)| name == "model_config" && self.in_table(it, 0)),
        }
    }

    fn in_table(&self, table: &Expr, depth: usize) -> bool {
        match table {
            _ if depth > DEEPEST => true,
            Expr::Dict(dict) => dict.items.iter().any(|item| {
                match item.key.as_ref().map(|key| self.module.evaluate(key)) {
                    Some(Value::Text(key)) => self.in_entry(&key, &item.value),
                    Some(_) => true,
                    None => self.in_table(&item.value, depth + 1),
                }
            }),
            Expr::Call(call) if self.makes_table(table, &call.func) => {
                call.arguments.keywords.iter().any(|it| self.in_keyword(it, depth))
                    || call.arguments.args.iter().any(|it| self.in_table(it, depth + 1))
            }
            Expr::BinOp(union) if union.op == Operator::BitOr => {
                self.in_table(&union.left, depth + 1) || self.in_table(&union.right, depth + 1)
            }
            Expr::Name(name) => self
                .module
                .overview
                .constant(&name.id)
                .is_none_or(|it| self.in_table(it, depth + 1)),
            _ => true,
        }
    }

    fn makes_table(&self, call: &Expr, function: &Expr) -> bool {
        calls_pydantic(call, "ConfigDict", self.module)
            || matches!(self.module.evaluate(function), Value::Imported(name) if name == "builtins.dict")
    }

    fn in_keyword(&self, keyword: &Keyword, depth: usize) -> bool {
        match &keyword.arg {
            Some(key) => self.in_entry(key, &keyword.value),
            None => self.in_table(&keyword.value, depth + 1),
        }
    }

    fn in_entry(&self, key: &str, value: &Expr) -> bool {
        key == self.option.key()
            && match self.module.evaluate(value) {
                Value::Text(text) if self.option == ModelOption::AllowsExtra => text == "allow",
                _ => may_be_true(value),
            }
    }
}
