//! What a package needs, offers, excludes and replaces.

use manifest_core::tree::{self, Field, Node, Reader};
use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};

use super::values::{check_token, judged};
use crate::located::report_repeats;
use crate::{Dependency, Located, Manifest, Requirement};

declare_rules! {
    INVALID_REQUIREMENT = Rule::error("crosspack/invalid-requirement", "A version requirement is not valid.")
        .why("Requirements are written as for Cargo, not npm. The client cannot load the package.")
        .example("demo.toml", r#"dependencies.zlib = ">=1.2 <2""#, r#"dependencies.zlib = ">=1.2, <2""#);
    NAMES_ITSELF = Rule::error("crosspack/names-itself", "A package conflicts with or replaces itself.")
        .why("The client refuses that whatever the range; a new version replaces the old anyway.")
        .example(
            "demo.toml",
            "name = \"demo\"\nreplaces.demo = \"<2\"",
            "name = \"demo\"\nreplaces.demo-legacy = \"<2\"",
        );
    UNUSUAL_NAME = Rule::warning("crosspack/unusual-name", "A package or capability has an unusual name.")
        .why("Later versions of the format allow only up to 64 lower-case letters, digits and \
              `._+-`, starting with a letter or digit.")
        .example("demo.toml", r#"name = "Demo Tool""#, r#"name = "demo-tool""#);
    REPEATED_CAPABILITY = Rule::warning("crosspack/repeated-capability", "`provides` has a name twice.")
        .why("The second adds nothing, and may be a slip for another name.")
        .example("demo.toml", r#"provides = ["pager", "pager"]"#, r#"provides = ["pager"]"#);
}

pub(super) fn table(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Dependency>> {
    tree::table_of(entry)(field, reader)
}

fn entry(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Dependency> {
    let name = Located::new(field.name.to_owned(), field.key_span(), reader.source());
    let Some(inner) = field.node.as_table() else {
        let what = "a valid requirement";
        let requirement = judged(field, reader, &INVALID_REQUIREMENT, what, Requirement::parse);
        return Some(Dependency { name, requirement });
    };
    let hint = match (field.node.get("version").and_then(Node::as_str), inner) {
        (None, [part, ..]) => {
            let dotted = format!("\"{}.{}\"", field.name, part.name());
            format!("if the name has a dot, put it in quotes: {}", quote(dotted))
        }
        (range, _) => {
            let entry = format!("{} = \"{}\"", field.name, range.unwrap_or("*"));
            format!("write the requirement alone: {}", quote(entry))
        }
    };
    reader.wrong_type(field, "a string").hint(hint);
    Some(Dependency { name, requirement: None })
}

pub(super) fn check(manifest: &Manifest, report: &mut Report) {
    let needed = manifest.dependencies.iter().map(|entry| &entry.name);
    for name in manifest.name.iter().chain(&manifest.provides).chain(needed) {
        if let Err(fault) = check_token(name) {
            let message = format!("{} is an unusual name: {fault}", quote(name));
            name.report(&UNUSUAL_NAME, message, report).hint(fault.hint);
        }
    }
    let capabilities = manifest.provides.iter().map(|name| (&name.value, name));
    report_repeats(&REPEATED_CAPABILITY, "the capability", "remove one", capabilities, report);

    let Some(own) = &manifest.name else { return };
    for (verb, entries) in
        [("conflicts with", &manifest.conflicts), ("replaces", &manifest.replaces)]
    {
        for entry in entries.iter().filter(|entry| entry.name.value == own.value) {
            (entry.name.report(&NAMES_ITSELF, format!("{} {verb} itself", quote(own)), report))
                .hint("remove the entry: only one version of a package is installed at a time");
        }
    }
}
