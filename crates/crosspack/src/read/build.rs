//! `services` and `source_build`, in which the client allows no unknown key.

use manifest_core::declare_rules;
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;

use super::unknown;
use super::values::{self, Read, check_token, checked, filled, is_token};
use crate::located::report_repeats;
use crate::model::Written;
use crate::{Dialect, Kind, Located, Service, SourceBuild};

declare_rules! {
    INVALID_SERVICE = Rule::error("crosspack/invalid-service", "An entry of `services` is not valid.")
        .why("A service has a `name` of its own and perhaps a `native_id`, both in lower case. The \
              client refuses anything else.")
        .example("demo.toml", r#"services = [{ name = "Demo" }]"#, r#"services = [{ name = "demo" }]"#);
    INVALID_SOURCE_BUILD = Rule::error("crosspack/invalid-source-build", "`source_build` is not valid.")
        .why("The client refuses an unknown key, a blank value or an empty command there, and can \
              unpack sources only from a URL that ends like a ZIP or tar archive.")
        .example(
            "demo.toml",
            "[source_build]\nurl = \"https://example.com/demo.git\"",
            "[source_build]\nurl = \"https://example.com/demo.tar.gz\"",
        );
}

pub(super) fn services(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Service>> {
    let services = tree::list_of(service)(field, reader)?;
    let names = services.iter().flat_map(|service| &service.name).map(|name| (&name.value, name));
    report_repeats(&INVALID_SERVICE, "the service", "remove or rename one", names, reader.report());
    Some(services)
}

fn service(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Service> {
    let mut fields = Fields::new(table, reader)?;
    let native_id = checked(&INVALID_SERVICE, "a valid identifier", |text| {
        // An `@` may stand wherever a hyphen may.
        if is_token(&text.replace('@', "-")) { Ok(()) } else { check_token(text) }
    });
    let service = Service {
        name: fields.required("name", values::token(&INVALID_SERVICE)),
        native_id: fields.optional("native_id", native_id),
    };
    unknown::refuse(&INVALID_SERVICE, &fields.finish_strictly(), table, reader);
    Some(service)
}

/// A release may give only part of the table, so what it lacks is judged after the merge.
pub(super) fn source_build(dialect: Dialect) -> impl Read<Located<SourceBuild>> {
    move |table: Field<'_>, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        fields.synonyms(&[("sha256", "archive_sha256")]);
        let rule = &INVALID_SOURCE_BUILD;
        let url = checked(rule, "an archive's address", move |url| check_archive_url(url, dialect));
        let command = || tree::non_empty_list_of(rule, filled(rule));
        let mut build = SourceBuild {
            url: unknown::aliased(&mut fields, ["url", "source_url"], rule, url),
            archive_sha256: fields.optional("archive_sha256", values::digest),
            build_system: fields.optional("build_system", filled(rule)),
            build_commands: fields.optional("build_commands", command()).unwrap_or_default(),
            install_commands: fields.optional("install_commands", command()).unwrap_or_default(),
            written: Written::of(table.node),
        };
        let strays = fields.finish_strictly();
        unknown::refuse(rule, &strays, table, reader);
        let meant = strays.iter().filter_map(|stray| stray.meant);
        build.written = meant.fold(build.written, Written::with);
        Some(Located::new(build, table.key_span(), reader.source()))
    }
}

fn check_archive_url(url: &str, dialect: Dialect) -> Result<(), Invalid> {
    if Kind::infer(url, dialect).and_then(Kind::family).is_some() {
        return Ok(());
    }
    let reason = match url.trim() {
        "" => "it is blank",
        _ => "it does not end in the suffix of an archive that the client unpacks",
    };
    Err(Invalid::new(reason, "link a file that ends in `.tar.gz`, `.tar.zst` or `.zip`"))
}
