//! The entries of `integrations`.

use manifest_core::declare_rules;
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::words::{list, nearest, quote};

use super::unknown;
use super::values::{Read, checked, one_of, string, token};
use crate::located::{Text, report_repeats};
use crate::{Integration, path};

declare_rules! {
    INVALID_INTEGRATION = Rule::error("crosspack/invalid-integration", "An integration is not valid.")
        .why("Each `kind` has its own keys, and the client refuses any other, or a repeated entry.")
        .example(
            "packages/demo.toml",
            "[[integrations]]\nkind = \"man_page\"\nsection = \"1\"\nsource = \"demo.md\"",
            "[[integrations]]\nkind = \"man_page\"\nsection = \"1\"\nsource = \"demo.1\"",
        );
    UNKNOWN_INTEGRATION = Rule::warning("crosspack/unknown-integration", "An integration's `kind` is not known.")
        .why("It may be a slip, or newer than this checker. Its other keys were not checked.")
        .example(
            "packages/demo.toml",
            "[[integrations]]\nkind = \"manpage\"",
            "[[integrations]]\nkind = \"man_page\"",
        );
    ENABLED_SERVICE = Rule::warning("crosspack/enabled-service", "A service asks to be enabled on install.")
        .why("Users do not expect an install to start anything, and a client may decline to.")
        .example(
            "packages/demo.toml",
            "[[integrations]]\nkind = \"service\"\nenable = true",
            "[[integrations]]\nkind = \"service\"\nenable = false",
        );
}

const KINDS: [&str; 4] = ["docker_cli_plugin", "path_plugin", "man_page", "service"];
const SECTIONS: &[&str] = &["1", "2", "3", "4", "5", "6", "7", "8", "9"];
const PLATFORMS: &[&str] = &["linux", "macos", "windows"];
const SERVICE_FILES: [&str; 3] = ["linux_systemd_user", "macos_launch_agent", "windows_service"];

pub(super) fn all(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Integration>> {
    let all = tree::list_of(integration)(field, reader)?;
    let identities = all.iter().filter_map(|entry| {
        let is_page = *entry.kind == "man_page";
        let name = if is_page && entry.name.is_none() { &entry.source } else { &entry.name };
        let name = name.as_ref()?;
        let scope = match entry.kind.as_str() {
            "path_plugin" => entry.host.as_deref()?,
            "man_page" => entry.section.as_deref()?,
            _ => &entry.kind.value,
        };
        Some(((&entry.kind.value, scope, &name.value), name))
    });
    let report = reader.report();
    report_repeats(&INVALID_INTEGRATION, "the integration", "remove one", identities, report);
    Some(all)
}

fn integration(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Integration> {
    let mut fields = Fields::new(table, reader)?;
    let Some(kind) = fields.required("kind", string) else {
        fields.finish();
        return None;
    };
    let mut entry = Integration {
        kind,
        name: None,
        host: None,
        section: None,
        platforms: Vec::new(),
        source: None,
        macos_launch_agent: None,
        windows_service: None,
        enable: false,
    };
    match entry.kind.as_str() {
        "docker_cli_plugin" | "path_plugin" => plugin(&mut entry, &mut fields),
        "man_page" => man_page(&mut entry, &mut fields),
        "service" => service(&mut entry, &mut fields, table),
        _ => {
            report_unknown(&entry.kind, fields.reader());
            return Some(entry);
        }
    }
    unknown::refuse(&INVALID_INTEGRATION, &fields.finish_strictly(), table, reader);
    Some(entry)
}

fn report_unknown(kind: &Text, reader: &mut Reader<'_>) {
    let hint = match nearest(kind, KINDS) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("the known kinds are {}", list(KINDS, "and")),
    };
    let message = format!("the integration `kind` {} is not known", quote(kind));
    reader.add(&UNKNOWN_INTEGRATION, kind.span, message).hint(hint);
}

fn plugin(entry: &mut Integration, fields: &mut Fields<'_, '_, '_>) {
    entry.name = fields.required("name", token(&INVALID_INTEGRATION));
    entry.source = fields.required("source", file());
    if *entry.kind == "path_plugin" {
        entry.host = fields.required("host", token(&INVALID_INTEGRATION));
    }
}

fn man_page(entry: &mut Integration, fields: &mut Fields<'_, '_, '_>) {
    let rule = &INVALID_INTEGRATION;
    entry.name = fields.optional("name", token(rule));
    entry.section = fields.required("section", one_of(rule, SECTIONS));
    entry.source = fields.required("source", file());
    entry.platforms =
        fields.optional("platforms", tree::list_of(one_of(rule, PLATFORMS))).unwrap_or_default();

    let Some(source) = &entry.source else { return };
    let page = source.strip_suffix(".gz").unwrap_or(source);
    let suffix = entry.section.as_ref().map(|section| format!(".{}", section.value));
    if let Some(suffix) = suffix.filter(|suffix| !page.ends_with(suffix)) {
        let message = format!("{} does not end in `{suffix}` or `{suffix}.gz`", quote(source));
        (fields.reader().add(rule, source.span, message))
            .hint("name the page's own file, and give its `section`");
    }
    if source.contains(['*', '?', '['])
        && let Some(name) = &entry.name
    {
        let message = format!("the `name` {} cannot stand for several pages", quote(name));
        (fields.reader().add(rule, name.span, message))
            .label_here(source.span, "this is a pattern")
            .hint("remove `name`, or name one file in `source`");
    }
}

fn service(entry: &mut Integration, fields: &mut Fields<'_, '_, '_>, table: Field<'_>) {
    let (rule, [linux, macos, windows]) = (&INVALID_INTEGRATION, SERVICE_FILES);
    entry.name = fields.required("name", token(rule));
    entry.source = unknown::aliased(fields, [linux, "source"], rule, file());
    entry.macos_launch_agent = fields.optional(macos, file());
    entry.windows_service = fields.optional(windows, file());
    let mut keys = table.node.as_table().unwrap_or_default().iter().map(tree::Entry::name);
    // A misspelt key has its own error.
    if !keys.any(|key| nearest(key, [linux, macos, windows, "source"]).is_some()) {
        (fields.reader().add(rule, table.span(), "this service has a definition for no system"))
            .hint(format!("add {}", list(SERVICE_FILES, "or")));
    }
    if let Some(enable) = fields.optional("enable", tree::boolean).filter(|enable| enable.value) {
        entry.enable = true;
        (fields.reader().add(
            &ENABLED_SERVICE,
            enable.span,
            "`enable` is `true`, so an install may start this service",
        ))
        .hint("remove `enable`, and let users turn the service on");
    }
}

fn file() -> impl Read<Text> {
    checked(&INVALID_INTEGRATION, "a plain path", |text| {
        path::check_safe(text).and_then(|()| path::check_normal(text))
    })
}
