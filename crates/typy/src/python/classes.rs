//! Finds the class that typy will use, and its two attributes.

use std::collections::BTreeSet;

use manifest_core::words::{list, nearest, quote};
use manifest_core::{Report, Severity, Source, declare_rules};

use super::common::{NAME_ATTRIBUTE, PATH_ATTRIBUTE, span_of};
use super::module::{Binding, Class, Module};
use super::origin::Provenance;
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    NO_CLASS = Rule::error("typy/no-template-class", "`template.py` defines no subclass of `Template`.")
        .why("typy has nothing to render with. It is only a warning where the file holds \
              something that may be such a class.")
        .example(PYTHON_FILE, "from pydantic import BaseModel\n\nclass Demo(BaseModel): ...", "from typy.templates import Template\n\nclass Demo(Template): ...");
    SEVERAL_CLASSES = Rule::error("typy/several-template-classes", "`template.py` defines several subclasses of `Template`.")
        .why("The specification allows one, and typy takes the name that sorts first. It is only a \
              warning if that one derives from all the others.")
        .example(
            PYTHON_FILE,
            "from typy.templates import Template\n\nclass Page(Template): ...\nclass Cover(Template): ...",
            "from pydantic import BaseModel\nfrom typy.templates import Template\n\nclass Page(Template): ...\nclass Cover(BaseModel): ...",
        );
    BUILT_IN_WINS = Rule::error("typy/built-in-wins", "typy would use an imported built-in, not the package's class.")
        .why("It takes the subclass whose name sorts first, imported ones included.")
        .example(
            PYTHON_FILE,
            "from typy.templates import BasicTemplate\n\nclass Demo(BasicTemplate): ...",
            "from typy import templates\n\nclass Demo(templates.BasicTemplate): ...",
        );
    MISSING_ATTRIBUTE = Rule::error("typy/missing-attribute", "The class lacks `__template_name__` or `__template_path__`.")
        .why("The specification requires both, and without the path every render fails.");
}

/// A subclass of `Template` that the file defines, under the first of its names.
struct Candidate<'m> {
    name: &'m str,
    index: usize,
    binding: &'m Binding,
}

/// Gives the index of the class that typy will use, if that is known.
pub(super) fn check(module: &Module<'_>, source: &Source, report: &mut Report) -> Option<usize> {
    let mut seen = BTreeSet::new();
    let mut own = candidates(module)
        .filter(|it| module.classes[it.index].is_template && seen.insert(it.index));
    let Some(chosen) = own.next() else { return without_sure_class(module, source, report) };
    if !chosen.binding.is_certain {
        return None;
    }
    let others: Vec<_> = own.filter(|other| other.binding.is_certain).collect();
    check_built_ins(module, &chosen, source, report);
    if check_single(module, &chosen, &others, source, report) {
        for attribute in [NAME_ATTRIBUTE, PATH_ATTRIBUTE] {
            if matches!(inherited(module, chosen.index, attribute), FoundAttribute::Nothing) {
                report_missing(&module.classes[chosen.index], attribute, source, report);
            }
        }
    }
    Some(chosen.index)
}

fn candidates<'m>(module: &'m Module<'_>) -> impl Iterator<Item = Candidate<'m>> {
    module.names.iter().filter_map(|(name, binding)| match binding.value {
        Value::Class(index) => Some(Candidate { name, index, binding }),
        _ => None,
    })
}

/// The assignment to `__template_path__` that counts for a class, if that is known.
pub(super) fn entry_of<'m>(module: &'m Module<'_>, class: usize) -> Option<&'m Binding> {
    let FoundAttribute::Set(binding) = inherited(module, class, PATH_ATTRIBUTE) else {
        return None;
    };
    Some(binding)
}

fn without_sure_class(module: &Module<'_>, source: &Source, report: &mut Report) -> Option<usize> {
    let sets_path =
        |it: &Candidate<'_>| module.classes[it.index].attributes.contains_key(PATH_ATTRIBUTE);
    let possible: Vec<_> =
        candidates(module).filter(|it| module.classes[it.index].has_unknown_base).collect();
    if !possible.is_empty() {
        let mut likely = possible.iter().filter(|it| sets_path(it));
        let only = likely.next().filter(|it| it.binding.is_certain && likely.next().is_none())?;
        return Some(only.index);
    }
    let may_make_class = may_make_class(module);
    let may_be_class = |(name, binding): (&&str, &Binding)| match &binding.value {
        Value::Unknown => may_make_class || name.contains(char::is_lowercase),
        Value::Imported(full) => {
            Provenance::of(full) == Provenance::Foreign && name.starts_with(char::is_uppercase)
        }
        _ => false,
    };
    let meant = candidates(module).find(sets_path);
    // A class that sets the path and goes into nothing else is the author's template.
    let is_settled = meant.as_ref().is_some_and(|it| {
        !module.overview.read.contains(it.name)
            && module.classes[it.index].definition.decorator_list.is_empty()
    });
    let is_doubtful =
        !is_settled && (module.has_foreign_star || module.names.iter().any(may_be_class));
    let (place, hint) = match meant {
        Some(it) => (source.at(it.binding.span), format!("derive {} from it", quote(it.name))),
        None => (source.whole(), "define one at the top level of the file".to_owned()),
    };
    report
        .add(&NO_CLASS, place, "no class here derives from `typy.templates.Template`")
        .severity(if is_doubtful { Severity::Warning } else { Severity::Error })
        .hint(hint);
    None
}

/// Whether the file uses something from which a template can come. If not, a name in capitals is
/// taken for a constant.
fn may_make_class(module: &Module<'_>) -> bool {
    let mut used = module.names.iter().filter(|(name, _)| module.overview.read.contains(*name));
    module.classes.iter().any(|it| it.is_template)
        || used.any(|(_, binding)| match &binding.value {
            Value::Imported(full) => {
                matches!(full.as_str(), "typy" | "typy.templates")
                    || Provenance::of(full) != Provenance::Known
            }
            value => *value == Value::Function,
        })
}

fn check_built_ins(module: &Module<'_>, own: &Candidate<'_>, source: &Source, report: &mut Report) {
    let mut earlier = module.names.iter().take_while(|(name, _)| **name < own.name);
    let winner = earlier.find_map(|(_, binding)| match &binding.value {
        Value::Imported(name) if Provenance::of(name) == Provenance::BuiltInTemplate => {
            Some((name.rsplit('.').next()?, binding))
        }
        _ => None,
    });
    let Some((built_in, binding)) = winner else { return };
    let message =
        format!("typy would use the built-in `{built_in}`, as it sorts before {}", quote(own.name));
    report
        .add(&BUILT_IN_WINS, source.at(binding.span), message)
        .severity(if binding.is_certain { Severity::Error } else { Severity::Warning })
        .label_here(own.binding.span, "this class would be ignored")
        .hint(format!(
            "write `from typy import templates`, and `templates.{built_in}` where it is needed"
        ));
}

/// Whether `chosen` is surely the class that the author means.
fn check_single(
    module: &Module<'_>,
    chosen: &Candidate<'_>,
    others: &[Candidate<'_>],
    source: &Source,
    report: &mut Report,
) -> bool {
    const LABELS: usize = 4;
    if others.is_empty() {
        return true;
    }
    let ancestors = ancestors(module, chosen.index);
    let derives_from_all = others.iter().all(|other| ancestors.contains(&other.index));
    let names = list(std::iter::once(chosen).chain(others).map(|it| it.name), "and");
    let message = format!("{names} are each a `Template`, and typy uses {}", quote(chosen.name));
    let found = report.add(&SEVERAL_CLASSES, source.at(chosen.binding.span), message);
    found.hint("keep one; derive helper models and shared bases from `pydantic.BaseModel`");
    for other in others.iter().take(LABELS) {
        found.label_here(other.binding.span, "another subclass");
    }
    if derives_from_all {
        found.severity(Severity::Warning);
    }
    derives_from_all
}

/// The class and those of the file that it derives from.
fn ancestors(module: &Module<'_>, class: usize) -> BTreeSet<usize> {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![class]);
    while let Some(index) = waiting.pop() {
        if found.insert(index) {
            waiting.extend(module.classes[index].bases.iter().filter_map(|base| match base {
                Value::Class(index) => Some(*index),
                _ => None,
            }));
        }
    }
    found
}

enum FoundAttribute<'m> {
    Nothing,
    Set(&'m Binding),
    Unknown,
}

fn inherited<'m>(module: &'m Module<'_>, class: usize, attribute: &str) -> FoundAttribute<'m> {
    if module.overview.outside_uses.get(attribute) > module.followed.get(attribute) {
        return FoundAttribute::Unknown;
    }
    let (mut found, mut seen, mut waiting) =
        (FoundAttribute::Nothing, BTreeSet::new(), vec![class]);
    while let Some(index) = waiting.pop() {
        let class = &module.classes[index];
        if !seen.insert(index) {
            continue;
        }
        match (class.attributes.get(attribute), &found) {
            (Some(binding), FoundAttribute::Nothing) => {
                found = FoundAttribute::Set(binding);
                continue;
            }
            // Which of two bases wins is Python's business.
            (Some(_), _) => return FoundAttribute::Unknown,
            (None, _) if !class.definition.decorator_list.is_empty() => {
                return FoundAttribute::Unknown;
            }
            (None, _) => {}
        }
        for base in &class.bases {
            match base {
                Value::Class(index) => waiting.push(*index),
                Value::Imported(name)
                    if matches!(Provenance::of(name), Provenance::Template | Provenance::Known) => {
                }
                _ => return FoundAttribute::Unknown,
            }
        }
    }
    found
}

fn report_missing(class: &Class<'_>, attribute: &str, source: &Source, report: &mut Report) {
    let name = &class.definition.name;
    let bare = attribute.trim_matches('_');
    let slip = class.attributes.keys().find(|own| nearest(own.trim_matches('_'), [bare]).is_some());
    let hint = match slip {
        Some(slip) => format!("rename {} to `{attribute}`", quote(slip)),
        None if attribute == NAME_ATTRIBUTE => format!("add `{attribute} = \"…\"` to the class"),
        None => format!(
            "add `{attribute} = Path(__file__).parent / \"templates\" / \"….typ\"` to the class"
        ),
    };
    let message = format!("{} does not set `{attribute}`", quote(name.as_str()));
    report.add(&MISSING_ATTRIBUTE, source.at(span_of(name)), message).hint(hint);
}
