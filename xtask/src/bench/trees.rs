//! Trees of any size.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use ed25519_dalek::Signer;
use manifest_check::{Disk, Files};
use manifest_core::Format;
use sha2::{Digest, Sha256};
use xtask::cases::signing_key;
use zip::write::SimpleFileOptions;

pub(super) type Generator = fn(&Path, usize) -> Result<()>;

/// The absolute path of every file below `tree`, but for git's own.
pub(super) fn files_of(tree: &Path) -> Result<Vec<PathBuf>> {
    let tree = std::path::absolute(tree)?;
    let files = Disk::new([&tree]).descendants(&tree, &|folder| folder.name() != ".git");
    Ok(files.map_err(|(_, why)| why)?.into_iter().map(|file| file.path).collect())
}

pub(super) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(fs::write(path, content)?)
}

fn scaffold(format: &dyn Format, name: &str, folder: &Path) -> Result<()> {
    format.scaffold(name).iter().try_for_each(|file| write(&folder.join(&file.path), &file.text))
}

fn digest(seed: &str) -> String {
    hex::encode(Sha256::digest(seed))
}

/// A package whose every fiftieth match has a variable, and block text if `is_handwritten`.
fn espanso_package(root: &Path, name: &str, matches: usize, is_handwritten: bool) -> Result<()> {
    let folder = root.join("packages").join(name).join("0.1.0");
    scaffold(&*format("espanso")?, name, &folder)?;
    let one = |number: usize| {
        let word = &digest(&number.to_string())[..10];
        let replace = if is_handwritten { "|\n      Sent {{day}}" } else { "\"Sent {{day}}\"" };
        match number % 50 {
            0 => format!(
                "  - trigger: \":{word}\"\n    replace: {replace}\n    vars:\n      - name: day\n        type: date\n"
            ),
            _ => format!("  - trigger: \":{word}\"\n    replace: \"Text number {number}\"\n"),
        }
    };
    write(
        &folder.join("package.yml"),
        format!("matches:\n{}", (0..matches).map(one).collect::<String>()),
    )
}

/// As on the real hub, a few huge packages hold most of the text.
pub(super) fn espanso_hub(root: &Path, packages: usize) -> Result<()> {
    (1..=packages)
        .try_for_each(|rank| espanso_package(root, &format!("p{rank}"), 40_000 / rank, rank > 20))
}

pub(super) fn one_more_espanso_package(root: &Path) -> Result<()> {
    espanso_package(root, "newcomer", 20, true)
}

/// A new version, so that every manifest must be searched for those that depend on it.
pub(super) fn one_more_crosspack_version(root: &Path) -> Result<()> {
    crosspack_manifest(root, 999, 5, &[99, 499], 999)
}

pub(super) fn espanso_matches(root: &Path, matches: usize) -> Result<()> {
    espanso_package(root, "demo", matches, true)
}

/// A package with a hundred triggers for each regex. Half of the regexes have no fixed start.
pub(super) fn espanso_regexes(root: &Path, regexes: usize) -> Result<()> {
    espanso_package(root, "demo", 100 * regexes, false)?;
    let one = |number: usize| {
        let (word, group) = (&digest(&format!("regex {number}"))[..4], "(?P<n>[0-9]+)");
        let regex = if number.is_multiple_of(2) {
            format!(":{word}{group};")
        } else {
            format!("{group}{word};")
        };
        format!("  - regex: '{regex}'\n    replace: '{{{{n}}}}'\n")
    };
    let matches: String = (0..regexes).map(one).collect();
    write(&root.join("packages/demo/0.1.0/regexes.yml"), format!("matches:\n{matches}"))
}

/// Fills `installed` with the last version of each package of `hub`, as Espanso installs it.
pub(super) fn espanso_installed(hub: &Path, installed: &Path) -> Result<()> {
    let disk = Disk::following_links();
    for package in disk.list(&hub.join("packages"))?.iter().filter(|it| it.is_folder()) {
        let Some(version) = disk.list(&package.path)?.pop() else { continue };
        for file in disk.descendants(&version.path, &|_| true).map_err(|(_, why)| why)? {
            let inside = Path::new(package.name()).join(file.path.strip_prefix(&version.path)?);
            write(&installed.join(inside), fs::read(&file.path)?)?;
        }
    }
    Ok(())
}

/// A user's folder of match files. The first 20 are each loaded by the config for one program.
pub(super) fn espanso_own_files(root: &Path, files: usize) -> Result<()> {
    write(&root.join("config/default.yml"), "toggle_key: ALT\n")?;
    for file in 0..files {
        let one = |number| {
            format!(
                "  - trigger: \";own{file}-{number};\"\n    replace: \"{number} on {{{{day{file}}}}}\"\n"
            )
        };
        let matches: String = (0..40).map(one).collect();
        let text =
            format!("global_vars:\n  - name: day{file}\n    type: date\nmatches:\n{matches}");
        let name = format!("match/{}own{file}.yml", if file < 20 { "_" } else { "" });
        write(&root.join(&name), text)?;
        if file < 20 {
            write(
                &root.join(format!("config/app{file}.yml")),
                format!("filter_class: app{file}\nextra_includes: [../{name}]\n"),
            )?;
        }
    }
    Ok(())
}

/// The same, with an unclosed quote in every match file.
pub(super) fn espanso_own_slips(root: &Path, files: usize) -> Result<()> {
    espanso_own_files(root, files)?;
    let break_file =
        |path: &PathBuf| write(path, fs::read_to_string(path)?.replacen("-20;\"", "-20;", 1));
    files_of(&root.join("match"))?.iter().try_for_each(break_file)
}

/// One file in which every match has a misspelt key, which a fix mends.
pub(super) fn espanso_misspelt(root: &Path, matches: usize) -> Result<()> {
    espanso_package(root, "demo", 0, false)?;
    let one = |number| format!("  - trigger: \":{number};\"\n    replace: Text\n    wrod: true\n");
    let matches: String = (0..matches).map(one).collect();
    write(&root.join("packages/demo/0.1.0/package.yml"), format!("matches:\n{matches}"))
}

/// One file with a typing slip in every 2,000th match.
pub(super) fn espanso_spread_slips(root: &Path, slips: usize) -> Result<()> {
    espanso_with_slips(root, 2000 * slips, slips)
}

/// One file of about 2 MB, in which this many matches, evenly spread, have a typing slip.
pub(super) fn espanso_slips(root: &Path, slips: usize) -> Result<()> {
    espanso_with_slips(root, 36_000, slips)
}

fn espanso_with_slips(root: &Path, matches: usize, slips: usize) -> Result<()> {
    const SLIPS: [&str; 5] = [
        r#"    replace: "C:\Users\me""#,
        "    replace: Subject: your order",
        r#"    replace: "Kind regards"#,
        "   replace: Hello",
        "\treplace: Hello",
    ];
    espanso_package(root, "demo", matches, false)?;
    let path = root.join("packages/demo/0.1.0/package.yml");
    let mut text = fs::read_to_string(&path)?;
    for (slip, written) in (0..slips).zip(SLIPS.iter().cycle()) {
        let number = matches / slips * slip + 1;
        text = text.replacen(&format!("    replace: \"Text number {number}\""), written, 1);
    }
    write(&path, text)
}

pub(super) fn espanso_small_packages(root: &Path, packages: usize) -> Result<()> {
    (0..packages).try_for_each(|number| espanso_package(root, &format!("p{number}"), 20, true))
}

pub(super) fn foton_registry(root: &Path, packages: usize) -> Result<()> {
    write(&root.join(".foton-registry-root"), "")?;
    let names = (0..packages).map(|number| format!("p{number}"));
    names.into_iter().try_for_each(|name| {
        scaffold(&*format("foton")?, &name, &root.join("packages").join(&name).join("1.0"))
    })
}

pub(super) fn typy_archive(root: &Path, members: usize) -> Result<()> {
    fs::create_dir_all(root)?;
    let mut archive = zip::ZipWriter::new(BufWriter::new(File::create(root.join("demo.typy"))?));
    let own = format("typy")?.scaffold("demo").into_iter().map(|file| (file.path, file.text));
    let assets = (0..members).map(|number| {
        (format!("assets/{}/{number}.txt", number % 100), digest(&number.to_string()))
    });
    for (name, text) in own.chain(assets) {
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(text.as_bytes())?;
    }
    Ok(archive.finish()?.flush()?)
}

/// Five versions of each package, which depends on two earlier ones.
pub(super) fn crosspack_registry(root: &Path, manifests: usize) -> Result<()> {
    (0..manifests).try_for_each(|number| {
        let package = number / 5;
        let mut dependencies = vec![package / 2, package / 10];
        dependencies.dedup();
        dependencies.retain(|other| *other != package);
        crosspack_manifest(root, package, number % 5, &dependencies, package)
    })
}

pub(super) fn crosspack_chain(root: &Path, length: usize) -> Result<()> {
    (0..length).try_for_each(|package| {
        crosspack_manifest(root, package, 0, package.checked_sub(1).as_slice(), package)
    })
}

/// Half of the packages form a chain. Each of the others has the command of one of those.
pub(super) fn crosspack_rival_chain(root: &Path, packages: usize) -> Result<()> {
    let length = packages / 2;
    crosspack_chain(root, length)?;
    (0..length).try_for_each(|link| crosspack_manifest(root, length + link, 0, &[], link))
}

/// Unrelated packages that all have the same command.
pub(super) fn crosspack_rivals(root: &Path, packages: usize) -> Result<()> {
    (0..packages).try_for_each(|package| crosspack_manifest(root, package, 0, &[], 0))
}

fn crosspack_manifest(
    root: &Path,
    package: usize,
    minor: usize,
    dependencies: &[usize],
    command: usize,
) -> Result<()> {
    let (name, version) = (format!("p{package}"), format!("1.{minor}.0"));
    let mut text = format!(
        "name = \"{name}\"\nversion = \"{version}\"\nlicense = \"MIT\"\nhomepage = \"https://example.com/{name}\"\n\n[dependencies]\n"
    );
    text.extend(dependencies.iter().map(|other| format!("p{other} = \"^1.0\"\n")));
    for target in ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"] {
        let url = format!("https://example.com/{name}-{version}-{target}.tar.gz");
        text += &format!(
            "\n[[artifacts]]\ntarget = \"{target}\"\nurl = \"{url}\"\nsha256 = \"{}\"\nstrip_components = 1\n",
            digest(&url)
        );
        text +=
            &format!("\n[[artifacts.binaries]]\nname = \"p{command}\"\npath = \"bin/{name}\"\n");
    }
    let (key, path) = (signing_key(), root.join(format!("index/{name}/{version}.toml")));
    if package == 0 {
        write(&root.join("registry.pub"), hex::encode(key.verifying_key().to_bytes()) + "\n")?;
    }
    write(
        &path.with_extension("toml.sig"),
        hex::encode(key.sign(text.as_bytes()).to_bytes()) + "\n",
    )?;
    write(&path, text)
}

pub(super) fn kintsu_chain(root: &Path, length: usize) -> Result<()> {
    (0..length).try_for_each(|number| {
        let mut text = format!("version = \"v1\"\n\n[package]\nname = \"p{number}\"\nversion = \"1.0.0\"\n\n[dependencies]\n");
        text.extend(number.checked_sub(1).map(|other| format!("p{other} = {{ path = \"../p{other}\", version = \"^1\" }}\n")));
        write(&root.join(format!("p{number}/schema.toml")), text)?;
        write(&root.join(format!("p{number}/schema/lib.ks")), format!("namespace p{number};\n"))
    })
}

fn format(name: &str) -> Result<Box<dyn manifest_check::Format>> {
    let mut all = manifest_check::formats(&manifest_check::Options::default()).into_iter();
    all.find(|format| format.name() == name).ok_or_else(|| anyhow::anyhow!("no format {name}"))
}
