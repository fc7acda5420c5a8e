//! From text to a [`Manifest`], with every rule that judges a value by itself.

mod artifact;
mod build;
mod exposed;
mod gui;
mod integration;
mod official;
mod placeholder;
mod relations;
mod shape;
mod shell_init;
mod unknown;
mod upstream;
mod values;

use manifest_core::tree::{self, Field, Fields, Node, Reader};
use manifest_core::values::Invalid;
use manifest_core::{Report, Rule, Source};

use self::shape::SHAPE;
pub(crate) use self::shape::{
    EMPTY_VALUE, ENCODING, INVALID_NAME, INVALID_VERSION, MISSING_KEY, RULES,
};
pub(crate) use self::values::is_token;
use self::values::{judged, string, unless_blank};
use crate::layout::{self, Role};
use crate::located::Text;
use crate::model::Written;
use crate::{Located, Manifest, Version, consistency};

pub(crate) fn rules() -> Vec<&'static Rule> {
    let modules = [
        RULES,
        artifact::RULES,
        build::RULES,
        exposed::RULES,
        gui::RULES,
        integration::RULES,
        official::RULES,
        placeholder::RULES,
        relations::RULES,
        shell_init::RULES,
        unknown::RULES,
        upstream::RULES,
        values::RULES,
    ];
    modules.concat()
}

/// Reads one file. `position` is its role in a registry, if it is in one.
pub(crate) fn manifest(
    file: &Source,
    position: Option<Role>,
    report: &mut Report,
) -> Option<Manifest> {
    if !file.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, file);
    }
    let reader = &mut Reader::new(file, &SHAPE, report);
    let root = tree::parse_toml(reader)?;
    let role = position.unwrap_or_else(|| loose_role(&root));
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let manifest = top_level(&mut fields, &root, role);
    unknown::warn(&fields.finish(), Field::root(&root), reader);
    relations::check(&manifest, reader.report());
    consistency::check_repeated_targets(&manifest, reader.report());
    placeholder::check(&root, role, reader);
    if position.is_some() || role == Role::Template {
        official::check_keys(file, &root, role, reader.report());
    }
    if position.is_some() {
        official::check(&manifest, &root, reader.report());
    }
    Some(manifest)
}

fn loose_role(root: &Node<'_>) -> Role {
    let mut artifacts = root.get("artifacts").into_iter().flat_map(Node::tables);
    let has_asset = artifacts.any(|artifact| artifact.get("asset").is_some());
    if has_asset && root.get("version").is_none() { Role::Template } else { Role::Whole }
}

fn top_level(fields: &mut Fields<'_, '_, '_>, root: &Node<'_>, role: Role) -> Manifest {
    let artifacts = tree::non_empty_list_of(&EMPTY_VALUE, artifact::artifact(role));
    let mut manifest = Manifest {
        dialect: role.dialect(),
        name: fields.required("name", name),
        version: None,
        description: fields.optional("description", string),
        license: None,
        homepage: None,
        provides: fields.optional("provides", tree::list_of(string)).unwrap_or_default(),
        dependencies: fields.optional("dependencies", relations::table).unwrap_or_default(),
        conflicts: fields.optional("conflicts", relations::table).unwrap_or_default(),
        replaces: fields.optional("replaces", relations::table).unwrap_or_default(),
        source: None,
        source_build: fields.optional("source_build", build::source_build(role.dialect())),
        services: fields.optional("services", build::services).unwrap_or_default(),
        integrations: Vec::new(),
        shell_init: Vec::new(),
        artifacts: fields.required("artifacts", artifacts).unwrap_or_default(),
        file: fields.reader().source().clone(),
        written: Written::of(root),
        is_template: role == Role::Template,
        is_partial: false,
    };
    if role == Role::Template {
        manifest.license = fields.optional("license", unless_blank(string));
        manifest.homepage = fields.optional("homepage", unless_blank(values::web_url));
        manifest.source = fields.optional("source", upstream::upstream);
    } else {
        manifest.version = fields.required("version", version(role));
        manifest.license = fields.optional("license", string);
        manifest.homepage = fields.optional("homepage", values::web_url);
        fields.get("source");
    }
    if role != Role::Whole {
        manifest.integrations =
            fields.optional("integrations", integration::all).unwrap_or_default();
        manifest.shell_init = fields.optional("shell_init", shell_init::all).unwrap_or_default();
    }
    fields.synonyms(&[("depends", "dependencies"), ("deps", "dependencies"), ("url", "homepage")]);
    manifest
}

fn name(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    judged(field, reader, &INVALID_NAME, "a valid package name", |name| match name.trim() {
        _ if name.contains('@') => Err(Invalid::new(
            "the client takes what follows `@` for a version",
            "write `-` in its place",
        )),
        _ if layout::is_folder_name(name) => Ok(name.to_owned()),
        "" => Err(Invalid::new("it is blank", "write the name that users will install")),
        _ => Err(Invalid::new("it is a path", "use lower-case letters, digits and hyphens")),
    })
}

fn version(role: Role) -> impl Fn(Field<'_>, &mut Reader<'_>) -> Option<Located<Version>> {
    move |field, reader| {
        let parse = |text: &str| Version::parse(text, role.dialect());
        judged(field, reader, &INVALID_VERSION, "a valid version", parse)
    }
}
