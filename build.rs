//! Lists the files in `panels/`, so that adding a panel needs no code.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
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
