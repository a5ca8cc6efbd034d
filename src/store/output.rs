//! Writes files so that nothing is lost: not half a file, not an input, and not a file of another kind.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::document::document_name;
use super::{FileError, is_same_file};

/// Every file that this program writes shows its kind within this many bytes.
const BYTES_READ: u64 = 1 << 20;

/// What each kind of output holds, and what to call it. The first that fits counts.
/// All but the table also hold the program's name.
const OUTPUTS: [(&[&str], &str); 11] = [
    (&["<!DOCTYPE html>"], "an HTML page"),
    (&["<?xml", "<testsuites"], "a JUnit report"),
    (&["<", "<svg"], "an SVG picture"),
    (&["{", "\"generator\""], "a JSON file"),
    (&["$comment"], "an exported VCD"),
    (&["", "\n/dts-v1/;"], "a device tree overlay"),
    (&["", "\n#ifndef "], "a C header"),
    (&["", "\npub const "], "a Rust module"),
    (&["#"], "coreboot settings"),
    (&["/*"], "a Linux panel entry"),
    (&["//"], "a Linux panel entry"),
];

/// The kind of one of this program's own files, or `None` for any other file, such as a capture.
fn kind_of_content(bytes: &[u8]) -> Option<String> {
    if bytes.starts_with(b"\x89PNG") {
        // A scope's screenshot is a PNG too, but a save dialog has asked by then.
        return Some("a PNG picture".to_owned());
    }
    let text = encoding_rs::UTF_8.decode(&bytes[..bytes.len().min(BYTES_READ as usize)]).0.replace("\r\n", "\n");
    if let Some(name) = document_name(&text) {
        return Some(format!("a {} file", name.to_lowercase()));
    }
    if text.starts_with("kind,id,cycle,") {
        return Some("a table of results".to_owned());
    }
    let fits = |(marks, _): &&(&[&str], &str)| {
        text.starts_with(marks[0]) && marks[1..].iter().all(|mark| text.contains(mark)) && text.contains("panelseq ")
    };
    OUTPUTS.iter().find(fits).map(|(_, kind)| (*kind).to_owned())
}

/// Replaces only a file of the same kind, and does so in one step. After any failure the old file is whole.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let mut old = Vec::new();
    // Reading from a pipe would use up its data.
    if path.is_file() {
        let read = File::open(path).and_then(|file| file.take(BYTES_READ).read_to_end(&mut old));
        read.map_err(|cause| FileError::new(path, format!("cannot be read, so it is not replaced: {cause}")))?;
    }
    let what = match kind_of_content(&old) {
        _ if old.trim_ascii().is_empty() => return write_over(path, bytes),
        Some(kind) if kind_of_content(bytes).as_ref() == Some(&kind) => return write_over(path, bytes),
        Some(kind) => format!("is {kind}, and would be replaced by a file of another kind"),
        None => "was not written by panelseq, and may be a capture or your own work".to_owned(),
    };
    Err(FileError::new(path, format!("this file {what}. Choose another name, or delete it first")))
}

/// As [`write`], for the program's own working files: it replaces whatever is there.
pub fn write_over(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|cause| FileError::new(path, format!("cannot be written: {cause}")))
}

/// As [`write_over`], making the file's folder first.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| FileError::new(folder, format!("cannot be made: {cause}")))?;
    write_over(path, bytes)
}

/// Copies a file to the first free name of the form `panel.ron.old-1`, and returns that.
pub fn keep_copy(path: &Path) -> Result<PathBuf, FileError> {
    let mut number = 1;
    while path.with_added_extension(format!("old-{number}")).exists() {
        number += 1;
    }
    let copy = path.with_added_extension(format!("old-{number}"));
    write_over(&copy, &super::read_bytes(path)?)?;
    Ok(copy)
}

/// Refuses an output that is one of the inputs, before any work is done.
pub fn keep_inputs(output: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    match inputs.iter().any(|input| is_same_file(input, output)) {
        true => Err(FileError::new(output, "this is one of the files being read; write to another")),
        false => Ok(()),
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device must be written to, not renamed over.
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    // A link keeps pointing at its file.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any other file is, because a temporary file's own permissions are private.
    let mut draft = tempfile::Builder::new().prefix(".panelseq-").make_in(folder, |name| File::create_new(name))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
