//! Matches that are written twice, and how to take the second away.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use manifest_core::words::quote;
use manifest_core::{Fix, Report, Safety, Source, Span, declare_rules};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::Match;
use crate::matcher::{Matcher, Trigger};

declare_rules! {
    REPEATED_MATCH = Rule::warning("espanso/repeated-match", "A match repeats an earlier one.")
        .why("Instead of expanding, Espanso asks the user to choose between equal lines. One trigger on \
              different matches is fine.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: \":tree\", replace: Baum}\n  - {trigger: \":tree\", replace: Baum}",
            "matches:\n  - {trigger: \":tree\", replace: Baum}",
        )
        .sure_fixes();
}

/// A trigger or a regex that may be written twice.
#[derive(Clone, Copy)]
pub(crate) struct Suspect<'p> {
    pub(crate) trigger: Trigger<'p>,
    /// A hash of what its match inserts.
    output: u64,
}

/// The regexes, and the triggers that are hit together with another. Only those can repeat one.
pub(crate) fn suspects<'p>(matcher: &Matcher<'p>) -> Vec<Suspect<'p>> {
    let mut triggers = Vec::from_iter(matcher.shared().chain(matcher.regexes()));
    triggers.retain(|it| it.owner.effect.is_some() && !it.owner.may_lack_variables);
    let mut suspects = Vec::new();
    // A long text can have many triggers, so it is hashed once.
    for own in triggers.chunk_by(|a, b| a.is_of(b.owner)) {
        let output = output(own[0].owner);
        suspects.extend(own.iter().map(|&trigger| Suspect { trigger, output }));
    }
    suspects
}

fn output(one: &Match) -> u64 {
    let effect = one.effect.as_ref().map(|effect| (effect.kind, effect.text.as_str()));
    // Serializing the variables leaves out their spans.
    let variables = (!one.vars.is_empty()).then(|| serde_json::to_string(&one.vars).ok());
    BuildHasherDefault::<DefaultHasher>::default().hash_one((effect, variables))
}

/// Says whether the second file loads wherever the first does.
pub(crate) type LoadsWith<'l> = &'l dyn Fn(&Source, &Source) -> bool;

pub(crate) fn check(suspects: &[Suspect<'_>], loads_with: LoadsWith<'_>, report: &mut Report) {
    let mut seen = FxHashMap::with_capacity_and_hasher(suspects.len(), FxBuildHasher);
    let (mut repeats, mut reported) = (Vec::new(), FxHashSet::default());
    for own in suspects.chunk_by(|a, b| a.trigger.is_of(b.trigger.owner)) {
        for Suspect { trigger, output } in own {
            let cause = (trigger.text.as_str(), trigger.is_regex(), trigger.demands);
            let first =
                *seen.entry((cause, trigger.owner.other_options, output)).or_insert(trigger);
            if !first.is_of(trigger.owner) {
                repeats.push((trigger, first));
            }
        }
        let is_whole = repeats.len() >= own[0].trigger.owner.triggers().len();
        repeats.retain(|(trigger, _)| reported.insert(trigger.place()));
        if !repeats.is_empty() {
            report_match(&repeats, is_whole, loads_with, report);
        }
        repeats.clear();
    }
}

/// Reports the repeated triggers of one match, each with its first place. `is_whole` says that the
/// match has no other trigger.
fn report_match(
    repeats: &[(&Trigger<'_>, &Trigger<'_>)],
    is_whole: bool,
    loads_with: LoadsWith<'_>,
    report: &mut Report,
) {
    let Trigger { source, owner, .. } = *repeats[0].0;
    // A user's config can switch another file off, and with it the match that stays.
    let is_near = repeats.iter().all(|(_, first)| std::ptr::eq(first.source, source));
    let stays_loaded = is_near || repeats.iter().all(|(_, first)| loads_with(source, first.source));
    let can_cut = stays_loaded && has_no_remarks(repeats[0].0);
    // Otherwise a key of its own, such as `search_terms`, would go with the match.
    let is_alike = repeats.iter().all(|(_, first)| first.owner.other_keys == owner.other_keys);
    let whole_fix =
        (is_whole && is_alike && can_cut).then(|| remove_block_item(source, owner.span)).flatten();
    for (trigger, first) in repeats {
        let (text, span) = (quote(&**trigger.text), trigger.text.span);
        let (hint, title, fix) = if is_whole {
            ("remove this match".to_owned(), "Remove the repeated match", whole_fix.clone())
        } else {
            let fix = can_cut.then(|| {
                remove_block_item(source, span).or_else(|| remove_inline_item(source, span))
            });
            (
                format!("remove {text} from these `triggers`"),
                "Remove the repeated trigger",
                fix.flatten(),
            )
        };

        report
            .add(
                &REPEATED_MATCH,
                trigger.location(),
                format!("the match for {text} is written twice"),
            )
            .label(first.location(), "first written here")
            .hint(hint)
            .offer(if is_near { Safety::Safe } else { Safety::Unsafe }, title, fix);
    }
}

/// Whether a match is written out in its own place, with no comment or anchor that a cut would lose.
fn has_no_remarks(Trigger { source, owner, text, .. }: &Trigger<'_>) -> bool {
    let marks =
        |span: Span| source.slice(span).bytes().filter(|byte| b"#&*".contains(byte)).count();
    let is_inside =
        |span: Span| owner.span.start() <= span.start() && span.end() <= owner.span.end();
    let causes =
        if owner.triggers().is_empty() { std::slice::from_ref(*text) } else { owner.triggers() };
    let texts =
        || causes.iter().chain(owner.effect.iter().map(|effect| &effect.text)).map(|it| it.span);
    dash_before(source, owner.span).is_some()
        && texts().all(is_inside)
        && marks(owner.span) == texts().map(marks).sum::<usize>()
}

/// The offset of the dash that makes `item` an item of a list.
fn dash_before(source: &Source, item: Span) -> Option<usize> {
    Some(source.text().get(..item.start())?.trim_end().strip_suffix('-')?.len())
}

/// Removes an item with its dash, and the blank lines after it.
fn remove_block_item(source: &Source, item: Span) -> Option<Fix> {
    let dash = dash_before(source, item)?;
    Fix::remove_lines(source, Span::new(dash, item.end()))?;
    let start = source.line_at(dash).start();
    let mut later = (source.line_index(item.end()) + 1..).map_while(|index| source.line(index));
    let next = later.find(|line| !source.slice(*line).trim().is_empty());
    // A comment that is indented further could become part of the block text above.
    let indent = |line: Span| source.slice(line).bytes().take_while(|byte| *byte == b' ').count();
    let end = next.map_or(source.text().len(), Span::start);
    next.is_none_or(|line| indent(line) <= dash - start)
        .then(|| Fix::replace(Span::new(start, end), ""))
}

fn remove_inline_item(source: &Source, item: Span) -> Option<Fix> {
    let is_in_brackets = source.text().get(..item.start())?.trim_end().ends_with(['[', ',']);
    if is_in_brackets { Fix::remove_item(source, item) } else { None }
}
