//! SARIF 2.1.0.

use std::collections::BTreeMap;
use std::fmt::Write;

use manifest_core::{Diagnostic, Location, Report, Rule};
use serde_json::{Value, json};

use crate::selection::Spelling;

pub(super) fn log(report: &Report, spelling: &Spelling) -> Value {
    let rules: BTreeMap<_, _> =
        report.diagnostics().iter().map(|found| (found.rule.code, found.rule)).collect();
    let results = report
        .diagnostics()
        .iter()
        .map(|found| result(found, rules.range(..found.rule.code).count(), spelling));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "manifest",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(rules.values().copied().map(descriptor)),
            }},
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(results),
        }],
    })
}

fn descriptor(rule: &Rule) -> Value {
    let mut help = rule.why.to_owned();
    if let Some(example) = &rule.example {
        let _ = write!(
            help,
            "\n\nBad:\n\n```\n{}\n```\n\nGood:\n\n```\n{}\n```",
            example.bad, example.good
        );
    }
    json!({
        "id": rule.code,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": rule.why},
        "help": {"text": help, "markdown": help},
        "defaultConfiguration": {"enabled": !rule.opt_in, "level": rule.severity},
    })
}

fn result(found: &Diagnostic, rule_index: usize, spelling: &Spelling) -> Value {
    let related = found.labels.iter().enumerate().map(|(id, label)| {
        json!({"id": id, "message": {"text": label.message}, "physicalLocation": place(&label.location, spelling)})
    });
    json!({
        "ruleId": found.rule.code,
        "ruleIndex": rule_index,
        "level": found.severity,
        "message": {"text": super::github::annotation_text(found)},
        "locations": [{"physicalLocation": place(&found.location, spelling)}],
        "relatedLocations": Value::from_iter(related),
    })
}

fn place(location: &Location, spelling: &Spelling) -> Value {
    // Viewers need a region, and cannot open a member of an archive.
    let region = match location.positions().filter(|_| location.member().is_none()) {
        Some((start, end)) => {
            json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
        }
        None => json!({"startLine": 1}),
    };
    json!({"artifactLocation": {"uri": uri(&spelling.spell(location.path()))}, "region": region})
}

fn uri(path: &str) -> String {
    if let Ok(absolute) = url::Url::from_file_path(path) {
        return absolute.into();
    }
    let segments = path.split('/').map(|segment| {
        url::form_urlencoded::byte_serialize(segment.as_bytes())
            .collect::<String>()
            .replace('+', "%20")
    });
    segments.collect::<Vec<_>>().join("/")
}
