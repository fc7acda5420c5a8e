//! What a version does on a user's machine.

use manifest_core::release::{Conduct, Declared, Execution};

use crate::located::Text;
use crate::{Dependency, Manifest};

pub(crate) fn conduct(manifest: &Manifest) -> Conduct {
    let mut conduct = Conduct::default();
    for target in manifest.artifacts.iter().flat_map(|artifact| &artifact.target) {
        conduct.declare(Declared::Target, target, "");
    }
    for (_, command) in manifest.commands() {
        conduct.declare(Declared::Command, command, "");
    }
    for capability in &manifest.provides {
        conduct.declare(Declared::Capability, capability, "");
    }
    let relations = [
        (Declared::Dependency, &manifest.dependencies),
        (Declared::Replacement, &manifest.replaces),
    ];
    for (kind, entries) in relations {
        for Dependency { name, requirement } in entries {
            conduct.declare(kind, name, requirement.as_ref().map_or("", |range| range.as_str()));
        }
    }
    conduct.executions = executions(manifest);
    let sources = manifest.source_build.iter().flat_map(|build| &build.url);
    conduct.addresses.extend(sources.filter_map(|url| url.parse().ok()));
    conduct
}

fn executions(manifest: &Manifest) -> Vec<Execution> {
    let mut all = Vec::new();
    let mut add = |kind, name: &str, words: Vec<&Text>, occasion| {
        let Some(first) = words.first() else { return };
        let text = Execution::text_of_words(words.iter().map(|word| word.as_str()));
        all.push(Execution::new(kind, name, text, first.location(), occasion));
    };
    if let Some(build) = &manifest.source_build {
        for (key, words) in [
            ("build_commands", &build.build_commands),
            ("install_commands", &build.install_commands),
        ] {
            add("command", key, words.iter().collect(), "when the package is built from source");
        }
    }
    for entry in &manifest.shell_init {
        for (shell, arguments) in &entry.arguments {
            let words = entry.binary.iter().chain(arguments).collect();
            add(
                "start-up command for",
                shell.name(),
                words,
                "whenever that shell starts, and so does its output",
            );
        }
    }
    for service in manifest.integrations.iter().filter(|it| it.kind.value == "service") {
        let files = [&service.source, &service.macos_launch_agent, &service.windows_service];
        let (kind, occasion) = match service.enable {
            true => ("enabled service", "from the install on"),
            false => ("service", "once the user starts it"),
        };
        let name = service.name.as_ref().map_or("", Text::as_ref);
        add(kind, name, files.into_iter().flatten().collect(), occasion);
    }
    all
}
