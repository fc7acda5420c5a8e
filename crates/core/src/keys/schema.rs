//! JSON Schemas from tables of keys.

use serde_json::{Map, Value, json};

use super::{Table, Type};

pub(super) fn of_document(title: &str, top: &Table, may_be_empty: bool) -> Value {
    let head = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": title});
    joined(head, if may_be_empty { or_null(of_table(top)) } else { of_table(top) })
}

fn of_table(table: &Table) -> Value {
    let properties = table.keys.iter().map(|key| {
        (key.name.to_owned(), joined(json!({"description": key.about}), of_type(&key.value)))
    });
    let mut schema = json!({"type": "object", "properties": Map::from_iter(properties)});
    let required: Vec<_> =
        table.keys.iter().filter(|it| it.is_required).map(|it| it.name).collect();
    if !required.is_empty() {
        schema["required"] = json!(required);
    }
    if table.is_closed {
        schema["additionalProperties"] = json!(false);
    }
    table.condition.into_iter().fold(schema, narrowed)
}

fn of_type(value: &Type) -> Value {
    match *value {
        Type::Any => json!({}),
        Type::Text => json!({"type": "string"}),
        Type::Scalar => json!({"type": ["string", "number", "boolean"]}),
        Type::Pattern(pattern) => json!({"type": "string", "pattern": pattern}),
        Type::OneOf(values) => json!({"enum": values}),
        Type::Usually(values, inner) => json!({"anyOf": [{"enum": values}, of_type(inner)]}),
        Type::Boolean => json!({"type": "boolean"}),
        Type::Integer(least, i64::MAX) => json!({"type": "integer", "minimum": least}),
        Type::Integer(least, most) => json!({"type": "integer", "minimum": least, "maximum": most}),
        Type::List(item) => json!({"type": "array", "items": of_type(item)}),
        Type::FilledList(item) => json!({"type": "array", "minItems": 1, "items": of_type(item)}),
        Type::Table(table) => of_table(table),
        Type::Map(item) => json!({"type": "object", "additionalProperties": of_type(item)}),
        Type::Either(all) => json!({"anyOf": Value::from_iter(all.iter().map(of_type))}),
        Type::Nullable(inner) => or_null(of_type(inner)),
        Type::Narrowed(inner, condition) => narrowed(of_type(inner), condition),
    }
}

fn or_null(mut schema: Value) -> Value {
    match schema.get_mut("type") {
        Some(Value::Array(types)) => types.push(json!("null")),
        Some(only) => *only = json!([only, "null"]),
        None => return json!({"anyOf": [schema, {"type": "null"}]}),
    }
    schema
}

/// A condition that is not JSON gives a schema that accepts nothing, which the tests then show.
fn narrowed(schema: Value, condition: &str) -> Value {
    joined(schema, serde_json::from_str(condition).unwrap_or_else(|_| json!({"not": {}})))
}

fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}
