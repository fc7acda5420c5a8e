//! Desktop applications.

use manifest_core::tree::{Field, Fields, Reader, list_of};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Report, declare_rules};

use super::exposed::{REPEATED_ITEM, safe_path};
use super::shape::EMPTY_VALUE;
use super::unknown;
use super::values::{checked, filled, string};
use crate::exposure::{self, bare_extension};
use crate::located::{Text, repeats};
use crate::{FileAssociation, GuiApp, Protocol, path};

declare_rules! {
    INVALID_HANDLER = Rule::error("crosspack/invalid-handler", "An app's id, URL scheme or file extension is not valid.")
        .why("The client refuses it. An id has no tab, a scheme no `://`, and an extension no inner dot.")
        .example(
            "demo.toml",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nprotocols = [{ scheme = \"demo://\" }]",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nprotocols = [{ scheme = \"demo\" }]",
        );
    UNUSUAL_MIME_TYPE = Rule::warning("crosspack/unusual-mime-type", "A MIME type has no `/`.")
        .why("No desktop knows such a type, so the app is never offered for its files.")
        .example(
            "demo.toml",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nfile_associations = [{ mime_type = \"csv\" }]",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nfile_associations = [{ mime_type = \"text/csv\" }]",
        );
    UNSAFE_ICON = Rule::warning("crosspack/unsafe-icon", "An icon's path is blank, absolute, or climbs.")
        .why("It is not among the installed files, so the launcher will show no icon.")
        .example(
            "demo.toml",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nicon = \"/opt/demo.png\"",
            "[[artifacts]]\n[[artifacts.gui_apps]]\nicon = \"share/demo.png\"",
        );
}

pub(super) fn apps(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<GuiApp>> {
    let apps = list_of(app)(field, reader)?;
    let report = reader.report();
    for (first, again) in repeats(exposure::of_apps(&apps).into_iter().map(|it| (it.key(), it))) {
        let message = format!("{} {} is listed twice", again.handle.noun(), quote(again.written));
        (again.written.report(&REPEATED_ITEM, message, report))
            .label(first.written.location(), "first listed here")
            .hint("list it once in this artifact, across all of its apps");
    }
    check_launcher_files(&apps, report);
    Some(apps)
}

/// The client names an app's launcher file for its id, with `_` for each unusual character.
fn check_launcher_files(apps: &[GuiApp], report: &mut Report) {
    let is_replaced = |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c);
    let ids = apps.iter().flat_map(|app| &app.app_id);
    for (first, again) in repeats(ids.map(|id| (id.trim().replace(is_replaced, "_"), id))) {
        if first.trim().to_lowercase() != again.trim().to_lowercase() {
            let message = format!(
                "the apps {} and {} would share one launcher file",
                quote(first),
                quote(again)
            );
            (again.report(&REPEATED_ITEM, message, report))
                .label(first.location(), "the other app")
                .hint("make the ids differ in an ASCII letter or a digit");
        }
    }
}

fn app_id(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    let id = filled(&EMPTY_VALUE)(field, reader)?;
    if id.trim().contains(['\t', '\n']) {
        let fault =
            Invalid::new("it has a tab or a line break", "write an id such as `org.example.demo`");
        fault.report(&INVALID_HANDLER, field, "a valid app id", reader);
        return None;
    }
    Some(id)
}

fn app(table: Field<'_>, reader: &mut Reader<'_>) -> Option<GuiApp> {
    let mut fields = Fields::new(table, reader)?;
    fields.synonyms(&[("id", "app_id"), ("name", "display_name"), ("path", "exec")]);
    let app = GuiApp {
        app_id: fields.required("app_id", app_id),
        display_name: fields.required("display_name", filled(&EMPTY_VALUE)),
        exec: fields.required("exec", safe_path),
        icon: fields.optional("icon", icon),
        categories: fields.optional("categories", list_of(string)).unwrap_or_default(),
        file_associations: fields
            .optional("file_associations", list_of(association))
            .unwrap_or_default(),
        protocols: fields.optional("protocols", list_of(protocol)).unwrap_or_default(),
    };
    unknown::warn(&fields.finish(), table, reader);
    Some(app)
}

fn icon(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    let icon = string(field, reader)?;
    if let Err(fault) = path::check_safe(&icon) {
        fault.report(&UNSAFE_ICON, field, "a safe path", reader);
    }
    Some(icon)
}

fn association(table: Field<'_>, reader: &mut Reader<'_>) -> Option<FileAssociation> {
    let mut fields = Fields::new(table, reader)?;
    let extension = checked(&INVALID_HANDLER, "a valid extension", check_extension);
    let association = FileAssociation {
        mime_type: fields.required("mime_type", filled(&EMPTY_VALUE)),
        extensions: fields.optional("extensions", list_of(extension)).unwrap_or_default(),
    };
    unknown::warn(&fields.finish(), table, reader);
    if let Some(mime_type) = association.mime_type.as_ref().filter(|text| !text.contains('/')) {
        let message = format!("the MIME type {} has no `/`", quote(mime_type));
        (reader.add(&UNUSUAL_MIME_TYPE, mime_type.span, message))
            .hint("write the type and the subtype, such as `text/plain`");
    }
    Some(association)
}

fn protocol(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Protocol> {
    let mut fields = Fields::new(table, reader)?;
    let scheme =
        fields.required("scheme", checked(&INVALID_HANDLER, "a valid scheme", check_scheme));
    unknown::warn(&fields.finish(), table, reader);
    Some(Protocol { scheme })
}

fn check_extension(text: &str) -> Result<(), Invalid> {
    const ADVICE: &str = "write one part of letters, digits, `_` and `-`, such as `.txt`";
    let bare = bare_extension(text);
    match bare.chars().find(|c| !c.is_ascii_alphanumeric() && !"_-".contains(*c)) {
        Some('.') => Err(Invalid::new("it has a dot inside", ADVICE)),
        Some(other) => Err(Invalid::new(format!("it has {}", quote(other.to_string())), ADVICE)),
        None if bare.is_empty() => Err(Invalid::new("it is empty", ADVICE)),
        None => Ok(()),
    }
}

fn check_scheme(text: &str) -> Result<(), Invalid> {
    const ADVICE: &str = "write what stands before `://`: a letter, then letters, digits or `+.-`";
    let text = text.trim();
    match text.chars().find(|c| !c.is_ascii_alphanumeric() && !"+.-".contains(*c)) {
        Some(other) => Err(Invalid::new(format!("it has {}", quote(other.to_string())), ADVICE)),
        None if text.starts_with(char::is_alphabetic) => Ok(()),
        None => Err(Invalid::new("it does not start with a letter", ADVICE)),
    }
}
