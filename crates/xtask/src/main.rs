//! `xtask wasm` builds the modules, and `xtask sizes` checks the budgets.
//! `xtask bare` builds the benchmark's bare loop as the modules are built. `wasm-pack.toml` steers them all.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Deserialize;
use wasm_bindgen_cli_support::Bindgen;

const SETTINGS: &str = "wasm-pack.toml";
const TRIPLE: &str = "wasm32-unknown-unknown";

/// The content of `wasm-pack.toml`.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct Settings {
    modules: Vec<Module>,
    profile: String,
    target: Target,
    out_dir: PathBuf,
    rustflags: Vec<String>,
    wasm_opt: WasmOpt,
    budget: Vec<Budget>,
}

/// A crate to build, and the name of its module.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Module {
    package: String,
    name: String,
}

/// The kind of JavaScript that wasm-bindgen writes.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Target {
    Web,
    Bundler,
}

/// The flags for wasm-opt.
#[derive(Deserialize)]
struct WasmOpt {
    flags: Vec<String>,
}

/// A limit on the size of some files together.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Budget {
    files: Vec<String>,
    bytes: usize,
    #[serde(default)]
    gzipped: bool,
}

fn main() -> Result<()> {
    let settings: Settings =
        toml::from_str(&fs::read_to_string(SETTINGS).context("run this from the project's root")?)?;
    match env::args().nth(1).as_deref() {
        Some("wasm") => build(&settings),
        Some("bare") => {
            let modules = vec![Module { package: "bare-loop".into(), name: "bare".into() }];
            build(&Settings { modules, ..settings })
        }
        Some("sizes") => settings.budget.iter().try_for_each(check),
        _ => bail!("usage: xtask wasm | bare | sizes"),
    }
}

fn build(settings: &Settings) -> Result<()> {
    let folder = compile(settings)?;
    settings.modules.iter().try_for_each(|module| package(settings, module, &folder))
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    ensure!(status.success(), "{} failed", command.get_program().display());
    Ok(())
}

/// `WASM_TOOLCHAIN` names the `bin` folder of a Rust that has the wasm target, if the usual one does not.
fn compile(settings: &Settings) -> Result<PathBuf> {
    let mut cargo = Command::new("cargo");
    if let Some(folder) = env::var_os("WASM_TOOLCHAIN").map(PathBuf::from) {
        let path = env::var_os("PATH").unwrap_or_default();
        cargo = Command::new(folder.join("cargo"));
        cargo.env("PATH", env::join_paths([folder].into_iter().chain(env::split_paths(&path)))?);
    }
    // Panic messages would otherwise carry the builder's folders into the module.
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from).or(env::home_dir().map(|home| home.join(".cargo")));
    let sources =
        cargo_home.and_then(|home| fs::read_dir(home.join("registry/src")).ok()).into_iter().flatten().flatten();
    let remaps = sources.map(|registry| format!("--remap-path-prefix={}=crates", registry.path().display()));
    let flags: Vec<String> = settings.rustflags.iter().cloned().chain(remaps).collect();
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    let packages = settings.modules.iter().flat_map(|module| ["-p", &module.package]);
    run(cargo
        .args(["build", "--locked", "--target-dir", "target", "--target", TRIPLE, "--profile", &settings.profile])
        .args(packages))?;
    Ok(Path::new("target").join(TRIPLE).join(&settings.profile))
}

fn package(settings: &Settings, module: &Module, folder: &Path) -> Result<()> {
    let compiled = &folder.join(module.package.replace('-', "_") + ".wasm");
    let output = |ending: &str| settings.out_dir.join(format!("{}{ending}", module.name));
    let packaged = output(".wasm");
    let changed = |file: &Path| fs::metadata(file).and_then(|file| file.modified()).ok();
    if changed(&packaged) > changed(compiled).max(changed(Path::new(SETTINGS))) {
        return Ok(());
    }
    let mut bindgen = Bindgen::new();
    match settings.target {
        Target::Web => bindgen.web(true)?,
        Target::Bundler => bindgen.bundler(true)?,
    };
    bindgen
        .input_path(compiled)
        .out_name(&module.name)
        .typescript(true)
        .omit_default_module_path(true)
        .generate(&settings.out_dir)?;
    let mut optimizer = Command::new("node");
    optimizer.arg("node_modules/binaryen/bin/wasm-opt").args(&settings.wasm_opt.flags);
    run(optimizer.arg(output("_bg.wasm")).arg("-o").arg(&packaged))
}

fn check(budget: &Budget) -> Result<()> {
    let mut total = 0;
    for file in &budget.files {
        let bytes = fs::read(file).with_context(|| format!("cannot read {file}"))?;
        let mut packed = GzEncoder::new(Vec::new(), Compression::default());
        total +=
            if budget.gzipped { packed.write_all(&bytes).and_then(|()| packed.finish())?.len() } else { bytes.len() };
    }
    let how = if budget.gzipped { " gzipped" } else { "" };
    let line = format!("{}: {} of {} kB{how}", budget.files.join(" + "), total / 1000, budget.bytes / 1000);
    ensure!(total <= budget.bytes, "over budget: {line}");
    println!("{line}");
    Ok(())
}
