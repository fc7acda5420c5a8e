//! Names that a Typst file imports or uses, and keys that it reads from the template's data.

use std::collections::{BTreeSet, HashMap, HashSet};

use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, declare_rules};

use super::bindings::Mention;
use super::build_folder::{BuildFile, BuildFolder, DATA, GENERATED, Generated, HELPER};
use super::reached::Reached;
use crate::contents::Contents;
use crate::python::{UNKNOWN_FIELD, other_field};

declare_rules! {
    UNDEFINED = Rule::error("typy/undefined-typst-name", "A Typst file imports a name that is not there, or uses `typy_data` or `init_typy` without importing it.")
        .why("Rendering fails. An included file does not see the imports of the file that includes \
              it. It is only a warning where the code may never run.")
        .example("templates/main.typ", r#"#import "typy_data.typ": data"#, r#"#import "typy_data.typ": typy_data as data"#);
}

/// Looking for a near miss reads every name, and after a few the author has the idea.
const MOST_IN_A_FILE: usize = 100;

/// `keys` are those of the template's data, if they are known.
pub(super) fn check(
    reached: &[Reached],
    build: BuildFolder<'_>,
    keys: Option<&BTreeSet<String>>,
    contents: &Contents<'_>,
    report: &mut Report,
) {
    // A syntax error hides what a file binds.
    let sound = || reached.iter().filter(|file| file.scan.first_error.is_none());
    let by_name: HashMap<_, _> = sound().map(|file| (file.name.as_str(), file)).collect();
    let defined: HashSet<_> = reached.iter().flat_map(|file| &file.scan.bindings.defined).collect();
    for file in sound() {
        let bindings = &file.scan.bindings;
        // The names under which the file has what typy's own files define.
        let mut aliases = HashMap::new();
        for import in &bindings.imports {
            match build.find(&file.name, &import.path, contents) {
                Some(BuildFile::Generated(generated)) => {
                    if import.is_wildcard && bindings.count(generated.name) == 0 {
                        aliases.insert(generated.name, generated);
                    }
                    for (item, alias) in &import.items {
                        if *item.text != generated.name {
                            report_generated(item, generated, file, report);
                        } else if let Some(alias) =
                            alias.as_ref().filter(|it| bindings.count(it) == 1)
                        {
                            aliases.insert(alias, generated);
                        }
                    }
                }
                Some(BuildFile::Own(name)) => {
                    let Some(source) = by_name.get(&*name) else { continue };
                    check_items(import.items.iter().map(|(item, _)| item), source, file, report);
                }
                None => {}
            }
        }
        if bindings.has_wildcard {
            aliases.retain(|alias, _| !defined.contains(&(*alias).to_owned()));
        } else {
            check_uses(file, report);
        }
        keys.into_iter().for_each(|keys| check_keys(file, &aliases, keys, report));
    }
}

fn report_generated(item: &Mention, generated: Generated, file: &Reached, report: &mut Report) {
    let Generated { file: source, name } = generated;
    let home = GENERATED.iter().find(|it| it.name == *item.text);
    let hint = match home {
        Some(home) => format!("import it from `/{}`", home.file),
        None if nearest(&item.text, [name]).is_some() => format!("write `{name}`"),
        None => format!(
            "it defines only `{name}`: write {}",
            quote(format!("{name} as {}", *item.text))
        ),
    };
    let message = format!("`{source}` does not define {}", quote(&*item.text));
    let found = report.add(&UNDEFINED, file.source.at(item.text.span), message);
    found.severity(file.severity(item.is_guarded)).hint(hint);
}

fn check_items<'i>(
    items: impl Iterator<Item = &'i Mention>,
    source: &Reached,
    file: &Reached,
    report: &mut Report,
) {
    let offered = &source.scan.bindings;
    let lacking =
        items.filter(|item| !offered.has_wildcard && !offered.exported.contains(&*item.text));
    for item in lacking.take(MOST_IN_A_FILE) {
        let names = BTreeSet::from_iter(offered.exported.iter().map(String::as_str));
        let hint = match nearest(&item.text, names) {
            Some(meant) => format!("write {}", quote(meant)),
            None => "define it with `#let` at the top level of that file".to_owned(),
        };
        let message = format!("{} does not define {}", quote(&source.name), quote(&*item.text));
        let found = report.add(&UNDEFINED, file.source.at(item.text.span), message);
        found.severity(file.severity(item.is_guarded)).hint(hint);
    }
}

/// Reports each of typy's names once, at its first use that surely runs.
fn check_uses(file: &Reached, report: &mut Report) {
    let bindings = &file.scan.bindings;
    for Generated { file: source, name } in GENERATED {
        let uses = bindings.uses.iter().filter(|it| *it.text == name && bindings.count(name) == 0);
        let Some(first) = uses.min_by_key(|it| it.is_guarded) else { continue };
        report
            .add(
                &UNDEFINED,
                file.source.at(first.text.span),
                format!("this file does not import `{name}`"),
            )
            .severity(file.severity(first.is_guarded))
            .hint(format!("start the file with `#import \"/{source}\": {name}`"));
    }
}

fn check_keys(
    file: &Reached,
    aliases: &HashMap<&str, Generated>,
    keys: &BTreeSet<String>,
    report: &mut Report,
) {
    let bindings = &file.scan.bindings;
    let is = |name: &str, generated| aliases.get(name) == Some(&generated);
    let getters = bindings.results.iter().filter(|[name, function, argument]| {
        is(function, HELPER) && is(argument, DATA) && bindings.count(name) == 1
    });
    let getters: HashSet<_> = getters.map(|[name, ..]| name).collect();
    let direct = bindings.accesses.iter().filter(|(owner, _)| is(owner, DATA));
    let direct = direct.map(|(_, key)| (key, file.severity(key.is_guarded), ""));
    let got = bindings
        .calls
        .iter()
        .filter(|(name, key)| getters.contains(name) && !key.text.contains('.'));
    let got = got.map(|(_, key)| (key, Severity::Warning, ", so a placeholder is printed"));
    let is_tested =
        |key: &Mention| key.is_guarded && file.scan.key_tests.covers(&key.text, key.text.span);
    let unknown =
        direct.chain(got).filter(|(key, ..)| !keys.contains(&*key.text) && !is_tested(key));
    for (key, severity, effect) in unknown.take(MOST_IN_A_FILE) {
        let message = format!("the template has no field {}{effect}", quote(&*key.text));
        report
            .add(&UNKNOWN_FIELD, file.source.at(key.text.span), message)
            .severity(severity)
            .hint(other_field(&key.text, keys.iter().map(String::as_str)));
    }
}
