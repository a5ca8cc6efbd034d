//! Builds in what the compiler cannot find by itself: the list of panels, and the Windows icon.

use std::path::PathBuf;
use std::{env, fs, io};

const WINDOWS_ICON: &str = "assets/icon/panelseq.ico";

fn main() -> io::Result<()> {
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        embed_windows_icon();
    }
    list_panels()
}

/// The version and the name come along, for Explorer's Properties.
fn embed_windows_icon() {
    println!("cargo::rerun-if-changed={WINDOWS_ICON}");
    // A missing resource compiler is no reason to go without the programs.
    if let Err(cause) = winresource::WindowsResource::new().set_icon(WINDOWS_ICON).compile() {
        println!("cargo::warning=the programs will have no icon in Explorer: {cause}");
    }
}

/// Lists the files in `panels/`, so that adding a panel needs no code.
fn list_panels() -> io::Result<()> {
    println!("cargo::rerun-if-changed=panels");
    let mut names = Vec::new();
    for entry in fs::read_dir("panels")? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| name.ends_with(".ron"));
    names.sort();
    let row = |name: &String| {
        format!(r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/panels/", {name:?}))),"#)
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("panels.rs"), format!("&[{}]", names.iter().map(row).collect::<String>()))
}
