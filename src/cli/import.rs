//! Options for reading capture files.

use std::path::PathBuf;

use crate::capture::{self, Capture, CaptureError, CaptureFile, ImportOptions, Progress};

#[derive(clap::Args)]
pub struct ImportArgs {}

impl ImportArgs {
    pub fn files(&self, paths: &[PathBuf], saved: &[ImportOptions]) -> Result<Vec<CaptureFile>, String> {
        let options = |at: usize| saved.get(at).or(saved.last()).cloned().unwrap_or_default();
        Ok(paths
            .iter()
            .enumerate()
            .map(|(at, path)| CaptureFile { path: path.clone(), options: options(at) })
            .collect())
    }
}

pub fn read_with_progress(files: &[CaptureFile]) -> Result<Capture, CaptureError> {
    capture::read(files, &Progress::default())
}
