//! The files of a new package.

use manifest_core::NewFile;

use crate::file_names::{MAIN_FILE, MANIFEST_FILE, README_FILE};
use crate::read;
use crate::read::{NO_AUTHOR, NO_DESCRIPTION, NO_README};

pub(crate) const FIRST_VERSION: &str = "0.1.0";

const MATCHES: &str = r#"matches:
  - trigger: ":hello"
    replace: "Hello, world!"

  - trigger: ":today"
    replace: "{{today}}"
    vars:
      - name: today
        type: date
        params:
          format: "%Y-%m-%d"
"#;

pub(crate) fn package(name: &str, version: &str) -> Vec<NewFile> {
    let name =
        if read::NAME.check(name).is_ok() { name.to_owned() } else { read::NAME.closest(name) };
    let manifest = format!(
        r#"name: "{name}"
title: "{name}"
description: "{NO_DESCRIPTION}"
version: {version}
author: "{NO_AUTHOR}"
"#
    );
    let readme = format!("# {name}\n\n{NO_README}\n");
    vec![
        NewFile::new(MANIFEST_FILE, manifest),
        NewFile::new(MAIN_FILE, MATCHES),
        NewFile::new(README_FILE, readme),
    ]
}
