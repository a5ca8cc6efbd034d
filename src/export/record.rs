//! All that a report on a check draws on, with the files' hashes taken once.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{ReportFormat, csv, html, json, junit};
use crate::capture::{Capture, Source};
use crate::check::{Report, Status};
use crate::firmware::read::Board;
use crate::measure::Measurement;
use crate::panel::Panel;
use crate::store::FileError;
use crate::verify::Verification;

pub struct Record<'a> {
    pub(super) panel: &'a Panel,
    pub(super) report: &'a Report,
    /// The traces, if the report is on captures.
    pub(super) measured: Option<(&'a Capture, &'a Verification)>,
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

/// How one signal was probed in one capture.
pub(super) struct Probed<'a> {
    pub signal: &'a str,
    pub channel: String,
    pub files: &'a str,
}

impl<'a> Record<'a> {
    /// Reads the files once more, for their SHA-256.
    pub fn of_captures(panel: &'a Panel, read: &'a Capture, verification: &'a Verification) -> Result<Self, FileError> {
        let first_of_each_file = read.sources.chunk_by(|a, b| a.file == b.file).map(|sources| &sources[0]);
        let files = first_of_each_file.map(Fingerprint::of).collect::<Result<_, _>>()?;
        Ok(Self {
            panel,
            report: &verification.report,
            measured: Some((read, verification)),
            files,
            allowed: Vec::new(),
        })
    }

    pub fn of_board(panel: &'a Panel, board: &Board, report: &'a Report) -> Result<Self, FileError> {
        let files = board.paths.iter().map(|path| Fingerprint::of_file(path, board.format.name()));
        Ok(Self { panel, report, measured: None, files: files.collect::<Result<_, _>>()?, allowed: Vec::new() })
    }

    pub fn write(&self, format: ReportFormat) -> String {
        match format {
            ReportFormat::Html => html::of_capture(self),
            ReportFormat::Csv => csv::of_capture(self),
            ReportFormat::Junit => junit::write(self),
            ReportFormat::Json => json::of_capture(self),
        }
    }

    pub(super) fn measurements(&self) -> &[Measurement] {
        self.measured.map_or(&[], |(_, verification)| &verification.measurements)
    }

    /// Signal by signal. One that no capture has is listed once, as not probed.
    pub(super) fn mapping(&self) -> Vec<Probed<'_>> {
        let Some((read, _)) = self.measured else { return Vec::new() };
        let mut mapping = Vec::new();
        for id in self.panel.signal_ids() {
            let (signal, listed) = (self.panel.signal(id).name.as_str(), mapping.len());
            for connection in self.measurements().iter().flat_map(|it| &it.connections).filter(|it| it.signal == id) {
                let files = &self.files[read.sources[read.channels[connection.channel].source].file].name;
                let place = if self.files.len() > 1 { format!(" in {files}") } else { String::new() };
                let channel = format!("{}{place}", connection.in_words);
                // The segments of one file share their mapping.
                if mapping[listed..].iter().all(|other: &Probed| other.channel != channel) {
                    mapping.push(Probed { signal, channel, files });
                }
            }
            if mapping.len() == listed {
                mapping.push(Probed { signal, channel: "not probed".to_owned(), files: "" });
            }
        }
        mapping
    }

    /// The PDF that the panel was taken from, if its file says.
    pub(super) fn datasheet(&self) -> Option<String> {
        let sheet = self.panel.datasheet.as_ref()?;
        let page = sheet.page.map(|page| format!(", page {page}")).unwrap_or_default();
        Some(format!("The limits are from {}{page} (SHA-256 {}).", sheet.file, sheet.sha256))
    }

    pub(super) fn accepts(&self, status: Status) -> bool {
        status == Status::Pass || (status != Status::Fail && self.allowed.contains(&status))
    }
}

impl Fingerprint {
    fn of(Source { path, format, modified, .. }: &Source) -> Result<Self, FileError> {
        let fingerprint = Self::of_file(path, format)?;
        // Instruments save under one name again and again, and a hash must be that of what was judged.
        if modified.is_some() && path.metadata().and_then(|now| now.modified()).ok() != *modified {
            return Err(FileError::new(path, "has changed since it was read; open it again for a report"));
        }
        Ok(fingerprint)
    }

    fn of_file(path: &Path, format: &str) -> Result<Self, FileError> {
        let failed = |cause| FileError::new(path, format!("cannot be read for its SHA-256: {cause}"));
        let (bytes, sha256) = digest(path).map_err(failed)?;
        Ok(Self { name: crate::store::file_name(path), format: format.to_owned(), bytes, sha256 })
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
