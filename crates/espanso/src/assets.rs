//! Images and scripts that matches name by their installed paths.

use std::path::Path;

use manifest_core::files::{name_of, normalize};
use manifest_core::words::quote;
use manifest_core::{Report, Source, Spanned, declare_rules};

use crate::load::{Pool, Tree};
use crate::{EffectKind, Manifest, Param, Variable};

declare_rules! {
    MISSING_ASSET = Rule::warning("espanso/missing-asset", "A match names an image or script that the package lacks.")
        .why("The match fails, unless a script creates the file first. A package is installed without its \
              version folder.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":logo\"\n    image_path: $CONFIG/match/packages/demo/logo.png",
            "matches:\n  - trigger: \":logo\"\n    replace: Logo",
        );
}

const IMAGE_ROOTS: &[&str] = &["$CONFIG/match/packages/"];
const SCRIPT_ROOTS: &[&str] = &["%CONFIG%/match/packages/", "%PACKAGES%/"];

pub(crate) fn check(
    tree: &Tree<'_>,
    manifest: Option<&Manifest>,
    pool: &Pool,
    report: &mut Report,
) {
    let Some(name) = manifest.and_then(|manifest| manifest.name.as_ref()) else { return };
    let version = manifest.and_then(|manifest| manifest.version.as_deref());
    let version = version.map_or(name_of(tree.folder), String::as_str);
    let mut check = |source: &Source, value: Spanned<&str>, roots: &[&str]| {
        let inside = roots.iter().find_map(|root| {
            value.strip_prefix(root)?.strip_prefix(name.as_str())?.strip_prefix('/')
        });
        let Some(inside) = inside.filter(|inside| !inside.contains("{{")) else { return };
        let path = normalize(&tree.folder.join(Path::new(inside)));
        if path.starts_with(tree.folder) && tree.files.kind(&path).is_none() {
            let hint = match inside.strip_prefix(version).is_some_and(|rest| rest.starts_with('/'))
            {
                true => format!(
                    "remove `{version}/`: a package is installed without its version folder"
                ),
                false => "add the file, or correct the path".to_owned(),
            };
            let span = source.narrow(value.span, inside);
            report
                .add(
                    &MISSING_ASSET,
                    source.at(span),
                    format!("the package has no file {}", quote(inside)),
                )
                .hint(hint);
        }
    };
    for file in &pool.files {
        let effects = file.content.matches.iter().filter_map(|one| one.effect.as_ref());
        for image in effects.filter(|effect| effect.kind == EffectKind::ImagePath) {
            check(&file.source, image.text.borrowed(), IMAGE_ROOTS);
        }
        let variables =
            file.content.matches.iter().flat_map(|one| &one.vars).chain(&file.content.global_vars);
        for argument in variables.flat_map(script_arguments).filter_map(Param::text) {
            check(&file.source, argument, SCRIPT_ROOTS);
        }
    }
}

fn script_arguments(variable: &Variable) -> &[Spanned<Param>] {
    match variable.params.as_ref().and_then(|params| params.get("args")).map(|args| &args.value) {
        Some(Param::List(arguments)) if variable.is("script") => arguments,
        _ => &[],
    }
}
