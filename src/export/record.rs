//! All that a report on a check draws on, with the files' hashes taken once.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{ReportFormat, csv, html, json, junit};
use crate::capture::{Capture, Source};
use crate::check::{Report, Status};
use crate::measure::Measurement;
use crate::panel::Panel;
use crate::store::FileError;

pub struct Record<'a> {
    pub(super) panel: &'a Panel,
    pub(super) capture: &'a Capture,
    pub(super) measurement: &'a Measurement,
    pub(super) report: &'a Report,
    pub(super) files: Vec<Fingerprint>,
    /// Statuses that the user accepts. They pass in JUnit XML, and the report says so.
    pub allowed: Vec<Status>,
}

/// A file, so that it can be known again.
pub struct Fingerprint {
    /// Without its folder, which means nothing on the reader's machine.
    pub name: String,
    pub format: String,
    pub bytes: u64,
    pub sha256: String,
}

impl<'a> Record<'a> {
    pub fn of_capture(
        panel: &'a Panel,
        capture: &'a Capture,
        measurement: &'a Measurement,
        report: &'a Report,
    ) -> Result<Self, FileError> {
        let files = capture.sources.iter().map(Fingerprint::of);
        Ok(Self { panel, capture, measurement, report, files: files.collect::<Result<_, _>>()?, allowed: Vec::new() })
    }

    pub fn write(&self, format: ReportFormat) -> String {
        match format {
            ReportFormat::Html => html::of_capture(self),
            ReportFormat::Csv => csv::of_capture(self),
            ReportFormat::Junit => junit::write(self),
            ReportFormat::Json => json::of_capture(self),
        }
    }

    /// Each signal's name, and its channel in words.
    pub(super) fn mapping(&self) -> Vec<(&str, String)> {
        let channel = |id| match self.measurement.connections.iter().find(|connection| connection.signal == id) {
            None => "not probed".to_owned(),
            Some(connection) => {
                let source = self.capture.channels.get(connection.channel).map(|channel| channel.source);
                let file = source.and_then(|source| self.files.get(source)).filter(|_| self.files.len() > 1);
                format!("{}{}", connection.in_words, file.map(|file| format!(" in {}", file.name)).unwrap_or_default())
            }
        };
        self.panel.signal_ids().map(|id| (self.panel.signal(id).name.as_str(), channel(id))).collect()
    }

    pub(super) fn accepts(&self, status: Status) -> bool {
        status == Status::Pass || (status != Status::Fail && self.allowed.contains(&status))
    }
}

impl Fingerprint {
    fn of(Source { path, format, modified, .. }: &Source) -> Result<Self, FileError> {
        let failed = |cause| FileError::new(path, format!("cannot be read for its SHA-256: {cause}"));
        let (bytes, sha256) = digest(path).map_err(failed)?;
        // Instruments save under one name again and again, and a hash must be that of what was judged.
        if modified.is_some() && path.metadata().and_then(|now| now.modified()).ok() != *modified {
            return Err(FileError::new(path, "has changed since it was read; open it again for a report"));
        }
        let name = crate::store::file_name(path);
        Ok(Self { name, format: format.clone(), bytes, sha256 })
    }
}

fn digest(path: &Path) -> io::Result<(u64, String)> {
    let (mut file, mut hasher, mut block, mut size) = (File::open(path)?, Sha256::new(), vec![0; 1 << 18], 0);
    loop {
        match file.read(&mut block) {
            Ok(0) => return Ok((size, hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())),
            Ok(count) => {
                hasher.update(&block[..count]);
                size += count as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
