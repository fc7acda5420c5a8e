//! SARIF 2.1.0.

use std::collections::BTreeMap;
use std::fmt::Write;

use manifest_core::{Diagnostic, Location, Rule};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};

use super::github::annotation_text;
use super::stream::Lazy;
use super::{Output, Spelling};

/// GitHub rejects a run with more results than this. The gravest findings are kept.
pub const MOST_SARIF_RESULTS: usize = 25_000;

/// GitHub shows no more of the other places of one result than this.
const MOST_RELATED: usize = 100;

#[derive(Serialize)]
struct Log<Results> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [SarifRun<Results>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifRun<Results> {
    tool: Value,
    invocations: [Value; 1],
    column_kind: &'static str,
    results: Results,
}

pub(super) fn log(output: &Output<'_>) -> impl Serialize {
    let all = output.report.diagnostics();
    let mut kept: Vec<_> = (0..all.len()).collect();
    kept.sort_by_key(|&index| all[index].severity);
    kept.truncate(MOST_SARIF_RESULTS);
    kept.sort_unstable();
    let rules: BTreeMap<_, _> = kept.iter().map(|&it| (all[it].rule.code, all[it].rule)).collect();
    let tool = json!({"driver": {
        "name": "manifest",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Value::from_iter(rules.values().copied().map(descriptor)),
    }});
    // GitHub closes every open alert that a successful run does not repeat.
    let mut invocation = json!({"executionSuccessful": !output.is_incomplete});
    if let left_out @ 1.. = all.len() - kept.len() {
        let text =
            format!("{left_out} findings past the limit of {MOST_SARIF_RESULTS} were left out");
        invocation["toolExecutionNotifications"] =
            json!([{"level": "warning", "message": message(&text)}]);
    }
    let rule_index = move |found: &Diagnostic| rules.range(..found.rule.code).count();
    let numbered: Vec<_> = kept.into_iter().map(|it| (&all[it], rule_index(&all[it]))).collect();
    let spelling = output.spelling;
    let results = Lazy(move || {
        numbered.clone().into_iter().map(move |(it, rule)| result(it, rule, spelling))
    });
    let run =
        SarifRun { tool, invocations: [invocation], column_kind: "unicodeCodePoints", results };
    Log { schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }
}

/// In SARIF `{0}` is a placeholder, so a brace that means itself is written twice.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

/// `[text](url)` is a link in SARIF, which a package must not be able to write. Other brackets, as in
/// `[[sources]]`, are left alone, since not every viewer takes the backslashes out again.
fn message_without_links(text: &str) -> Value {
    match text.contains("](") {
        true => message(&text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]")),
        false => message(text),
    }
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
    let help = message(&help);
    json!({
        "id": rule.code,
        "shortDescription": message(rule.summary),
        "fullDescription": message(rule.why),
        "help": {"text": help["text"], "markdown": help["text"]},
        "defaultConfiguration": {"enabled": !rule.opt_in, "level": rule.severity},
    })
}

fn result(found: &Diagnostic, rule_index: usize, spelling: &Spelling) -> Value {
    let related = found.labels.iter().take(MOST_RELATED).enumerate().map(|(id, label)| {
        json!({"id": id, "message": message_without_links(&label.message), "physicalLocation": place(&label.location, spelling)})
    });
    json!({
        "ruleId": found.rule.code,
        "ruleIndex": rule_index,
        "level": found.severity,
        "message": message_without_links(&annotation_text(found)),
        "locations": [{"physicalLocation": place(&found.location, spelling)}],
        "relatedLocations": Value::from_iter(related),
    })
}

fn place(location: &Location, spelling: &Spelling) -> Value {
    // Viewers need a region, and cannot open a member of an archive.
    let region = match location.positions() {
        Some((start, end)) if location.member().is_none() => {
            json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
        }
        _ => json!({"startLine": 1}),
    };
    json!({"artifactLocation": {"uri": uri(&spelling.spell_in_repository(location.path()))}, "region": region})
}

/// `path` has `/` between its parts. One outside any repository may be absolute.
fn uri(path: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    let escaped = |text| utf8_percent_encode(text, ESCAPED);
    match path.split_once(":/") {
        _ if path.starts_with("//") => format!("file:{}", escaped(path)),
        _ if path.starts_with('/') => format!("file://{}", escaped(path)),
        Some((drive, rest)) if cfg!(windows) => format!("file:///{drive}:/{}", escaped(rest)),
        _ => escaped(path).to_string(),
    }
}
