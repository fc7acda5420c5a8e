//! What a change does, version by version.

use manifest_core::release::{Declaration, Declared};
use rustc_hash::FxHashSet;

use super::text::{code, listing};
use crate::output::Spelling;
use crate::since::ChangeSummary;
use crate::since::summary::{ChangedVersion, Fate, NewExecution, News};

/// The most bytes of one list of names.
const MOST_LISTED: usize = 1500;

const DECLARED: [(Declared, &str); 5] = [
    (Declared::Command, "Commands added"),
    (Declared::Replacement, "Removes on install, by `replaces`"),
    (Declared::Dependency, "Dependencies added"),
    (Declared::Capability, "Capabilities added"),
    (Declared::Target, "Targets added"),
];

pub(super) fn blocks(summary: &ChangeSummary, spelling: &Spelling) -> Vec<String> {
    if summary.versions.is_empty() {
        return vec!["It adds, edits and removes no version.\n".to_owned()];
    }
    let versions = summary.versions.iter().map(|it| (it, details(&it.news, spelling)));
    let versions = Vec::from_iter(versions);
    // An edit to a template does the same to each of its releases.
    let alike = versions.chunk_by(|(a, own), (b, other)| {
        let names = a.identity.as_ref().zip(b.identity.as_ref());
        names.is_some_and(|([own, _], [other, _])| own == other) && a.fate == b.fate && own == other
    });
    let mut blocks = Vec::new();
    for group in alike {
        let heading = heading(&Vec::from_iter(group.iter().map(|(version, _)| *version)), spelling);
        let (facts, executions) = &group[0].1;
        blocks.push(format!("#### {heading}\n\n{facts}"));
        blocks.extend(executions.iter().cloned());
    }
    blocks
}

/// `versions` are of one package, and have one fate.
fn heading(versions: &[&ChangedVersion], spelling: &Spelling) -> String {
    let first = versions[0];
    let what = match &first.identity {
        Some([name, _]) => {
            let numbers = versions.iter().flat_map(|it| &it.identity).map(|[_, version]| version);
            format!("{} {}", code(name), codes(numbers))
        }
        None => code(&spelling.spell_in_repository(&first.path)),
    };
    match &first.fate {
        Fate::Added(None) => format!("Added {what}"),
        Fate::Added(Some(lower)) => format!("Added {what}, compared with {}", code(lower)),
        Fate::Edited => format!("Edited {what}"),
        Fate::Moved(from) => {
            format!("Moved {what} from {}", code(&spelling.spell_in_repository(from)))
        }
        Fate::Removed => format!("Removed {what}"),
    }
}

/// A list of what is new, and a block for each command or script.
fn details(news: &News, spelling: &Spelling) -> (String, Vec<String>) {
    let mut facts = String::new();
    let mut add = |label: &str, names: &[String]| {
        if !names.is_empty() {
            facts += &format!("- {label}: {}\n", codes(names));
        }
    };
    add("New download hosts", &news.hosts);
    add("Targets dropped", &news.dropped_targets);
    for (kind, label) in DECLARED {
        let name = |it: &Declaration| format!("{} {}", it.name, it.detail).trim_end().to_owned();
        add(
            label,
            &Vec::from_iter(news.declarations.iter().filter(|it| it.kind == kind).map(name)),
        );
    }
    if !facts.is_empty() {
        facts.push('\n');
    }
    (facts, news.executions.iter().map(|it| execution(it, spelling)).collect())
}

fn execution(new: &NewExecution, spelling: &Spelling) -> String {
    let NewExecution { execution, earlier_text } = new;
    let state = if earlier_text.is_some() { "Changed" } else { "New" };
    let (name, place) = (code(&execution.name), code(&spelling.spell_place(&execution.place)));
    let when = match &execution.triggers[..] {
        [] => execution.occasion.to_owned(),
        triggers => format!("on typing {}", codes(triggers)),
    };
    let listing = listing(earlier_text.as_deref().unwrap_or_default(), &execution.text);
    format!("**{state} {}** {name} at {place}. It runs {when}.\n\n{listing}\n", execution.kind)
}

/// Each of `names` once, as code. A long list ends with a count.
fn codes<'n>(names: impl IntoIterator<Item = &'n String>) -> String {
    let (mut seen, mut text, mut more) = (FxHashSet::default(), String::new(), 0);
    for name in names.into_iter().filter(|name| seen.insert(*name)) {
        if text.len() > MOST_LISTED {
            more += 1;
        } else {
            text.extend([if text.is_empty() { "" } else { ", " }, &code(name)]);
        }
    }
    if more > 0 { format!("{text} and {more} more") } else { text }
}
