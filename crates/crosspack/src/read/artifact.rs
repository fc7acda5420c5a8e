//! One entry of `artifacts`.

use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Severity, declare_rules};

use super::values::{self, Read, checked, integer, string};
use super::{exposed, gui, unknown};
use crate::layout::Role;
use crate::model::Written;
use crate::{Artifact, Dialect, Kind, Located};

declare_rules! {
    INVALID_TARGET = Rule::error("crosspack/invalid-target", "A target has a character that none may have.")
        .why("A target is made of ASCII letters, digits and `._-`. No client asks for any other.")
        .example(
            "demo.toml",
            "[[artifacts]]\ntarget = \"x86_64 linux\"",
            "[[artifacts]]\ntarget = \"x86_64-unknown-linux-gnu\"",
        );
    UNSUPPORTED_KIND = Rule::error("crosspack/unsupported-kind", "`archive` is no kind that the client installs.")
        .why("`deb` and `rpm` were removed, and only the split layout has `tar.xz`. There `gz` is \
              only a warning, as the official registry takes it.")
        .example("demo.toml", "[[artifacts]]\narchive = \"deb\"", "[[artifacts]]\narchive = \"zip\"");
    KIND_SPELLING = Rule::warning("crosspack/kind-spelling", "`archive` is not in plain lower case.")
        .why("The client does not mind, but other tools compare the exact text.")
        .example("demo.toml", "[[artifacts]]\narchive = \"ZIP\"", "[[artifacts]]\narchive = \"zip\"");
}

const SYNONYMS: &[(&str, &str)] = &[
    ("checksum", "sha256"),
    ("digest", "sha256"),
    ("hash", "sha256"),
    ("kind", "archive"),
    ("format", "archive"),
    ("type", "archive"),
    ("strip", "strip_components"),
    ("root", "artifact_root"),
    ("bin", "binaries"),
    ("binary", "binaries"),
];

pub(super) fn artifact(role: Role) -> impl Read<Artifact> {
    move |table: Field<'_>, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        fields.synonyms(SYNONYMS);
        let artifact = read(&mut fields, table, role);
        unknown::warn(&fields.finish(), table, reader);
        Some(artifact)
    }
}

fn read(fields: &mut Fields<'_, '_, '_>, table: Field<'_>, role: Role) -> Artifact {
    let dialect = role.dialect();
    let mut artifact = Artifact {
        target: fields.required("target", checked(&INVALID_TARGET, "a valid target", check_target)),
        url: None,
        sha256: None,
        asset: None,
        size: fields.optional("size", integer(0, i64::MAX)),
        signature: fields.optional("signature", string),
        archive: fields.optional("archive", archive(dialect)),
        kind: None,
        install_mode: None,
        strip_components: fields.optional("strip_components", integer(0, u32::MAX.into())),
        artifact_root: fields.optional("artifact_root", string),
        binaries: Vec::new(),
        completions: fields
            .optional("completions", exposed::completions(dialect))
            .unwrap_or_default(),
        gui_apps: fields.optional("gui_apps", gui::apps).unwrap_or_default(),
        table: Located::new((), table.span(), fields.reader().source()),
        written: Written::of(table.node),
        is_partial: false,
        unmatched: None,
        is_refused: false,
    };
    if role == Role::Template {
        artifact.url = fields.optional("url", values::web_url);
        artifact.sha256 = fields.optional("sha256", values::digest);
    } else {
        artifact.url = fields.required("url", values::web_url);
        artifact.sha256 = fields.required("sha256", values::digest);
    }
    if role != Role::Whole {
        artifact.asset = fields.optional("asset", string);
    }
    let binaries = fields.optional("binaries", tree::list_of(exposed::binary(dialect)));
    artifact.binaries = binaries.unwrap_or_default();
    exposed::check_commands(&artifact.binaries, fields.reader().report());
    artifact.is_refused = artifact.archive.is_none()
        && table.node.get("archive").is_some_and(|node| !is_tolerated(node.as_str(), dialect));
    artifact
}

fn check_target(target: &str) -> Result<(), Invalid> {
    let reason = match target.chars().find(|c| !c.is_ascii_alphanumeric() && !"._-".contains(*c)) {
        Some(' ') => "it has a space".to_owned(),
        Some(other) => format!("it has {}", quote(other.to_string())),
        None if target.is_empty() => "it is empty".to_owned(),
        None => return Ok(()),
    };
    Err(Invalid::new(reason, crate::target::advice(target)))
}

fn archive(dialect: Dialect) -> impl Read<Located<Kind>> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let text = string(field, reader)?;
        let plain = text.trim().to_ascii_lowercase();
        let Some(kind) = Kind::named(&plain).filter(|kind| kind.exists_in(dialect)) else {
            let fault = unsupported(&plain, dialect);
            let found = fault.report(&UNSUPPORTED_KIND, field, "a kind of artifact", reader);
            if is_tolerated(Some(&plain), dialect) {
                found.severity(Severity::Warning);
            }
            return None;
        };
        if plain != *text {
            let message = format!("`archive` is {}, which is not plain lower case", quote(&text));
            (reader.add(&KIND_SPELLING, field.span(), message))
                .hint(format!("write `{plain}`"))
                .safe_fix(format!("Write `{plain}`"), text.rewrite(&plain));
        }
        Some(text.with(kind))
    }
}

/// The official registry takes `gz`, so some client may read it.
fn is_tolerated(archive: Option<&str>, dialect: Dialect) -> bool {
    dialect == Dialect::Split && archive.is_some_and(|text| text.trim().eq_ignore_ascii_case("gz"))
}

fn unsupported(name: &str, dialect: Dialect) -> Invalid {
    const OTHER_DOWNLOAD: &str = "link a `zip` or `tar.gz` archive, or the program itself";
    match name {
        "deb" | "rpm" => Invalid::new("`deb` and `rpm` were removed", OTHER_DOWNLOAD),
        "gz" => Invalid::new("no client is known to unpack a lone gzip file", OTHER_DOWNLOAD),
        _ if Kind::named(name).is_some() => {
            Invalid::new("only the split layout has `tar.xz`", OTHER_DOWNLOAD)
        }
        _ => match nearest(name, Kind::names(dialect)) {
            Some(meant) => Invalid::likely("the client does not know it", meant),
            None => Invalid::new(
                "the client does not know it",
                format!("write {}", list(Kind::names(dialect), "or")),
            ),
        },
    }
}
