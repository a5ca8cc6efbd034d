//! Which files were recorded together, and so share one time axis.
//!
//! No instrument records a signal twice in the same way, so two files that do are separate captures. Other files are
//! taken to be recorded together, as an analyzer's digital and analog exports are. A bench can say otherwise.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::VerifyError;
use crate::capture::{Capture, Trace};
use crate::measure::{Bench, CaptureSetup, Probe, Wiring};
use crate::panel::{Panel, SignalId};
use crate::store::{file_name, is_same_file};

/// Files with no mapped signal are from one instrument if this many of their channels have the same names.
const SAME_NAMES: usize = 2;

/// One capture: sources on one time axis, and their mapping.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    /// Its files' names, such as `digital.csv + analog.csv`.
    pub name: String,
    /// Indices into [`Capture::sources`].
    pub sources: Vec<usize>,
    /// Its files, with what the bench says of them.
    pub setup: CaptureSetup,
    /// The bench does not say which files belong to it.
    pub is_guessed: bool,
    pub wiring: Wiring,
}

/// One of the files that were read.
struct File {
    path: PathBuf,
    /// One, or one for each segment.
    sources: Vec<usize>,
}

/// Files on one time axis, as indices into the files.
struct Group {
    files: Vec<usize>,
    stated: Option<CaptureSetup>,
}

/// In the order of their first files.
pub fn recordings(panel: &Panel, read: &Capture, bench: &Bench) -> Result<Vec<Recording>, VerifyError> {
    bench.check()?;
    bench.check_signals(panel)?;
    let files = files_of(read);
    let wire = |name: &str, sources: &[usize], own: &[Probe]| {
        Wiring::new(panel, read, sources, bench, own)
            .map_err(|cause| VerifyError::Mapping { files: name.to_owned(), cause })
    };
    let mut groups = stated_groups(&files, bench);
    let mut contents: Vec<Content> = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let wiring = wire(&file.path.display().to_string(), &file.sources[..1], &[])?;
        contents.push(Content::of(read, file, &wiring));
        if groups.iter().all(|group| !group.files.contains(&index)) {
            join_or_start_group(&mut groups, &files, &contents, index);
        }
    }
    groups.sort_by_key(|group| group.files.iter().min().copied());

    let mut recordings = Vec::new();
    for Group { files: members, stated } in groups {
        let paths: Vec<PathBuf> = members.iter().map(|member| files[*member].path.clone()).collect();
        let names: Vec<String> = paths.iter().map(|path| name_among(path, &files)).collect();
        let setup = CaptureSetup { files: paths, ..stated.clone().unwrap_or_default() };
        // Each segment has its own time axis, which it shares with the same segment of the other files.
        // Readers leave out empty segments, so they are paired by number and not by position.
        let mut segments: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for source in members.iter().flat_map(|member| &files[*member].sources) {
            segments.entry(read.sources[*source].segment.unwrap_or(1)).or_default().push(*source);
        }
        let has_several = segments.len() > 1;
        for (number, sources) in segments {
            let name = names.join(" + ") + &if has_several { format!(", segment {number}") } else { String::new() };
            let wiring = wire(&name, &sources, &setup.probes)?;
            recordings.push(Recording { name, sources, setup: setup.clone(), is_guessed: stated.is_none(), wiring });
        }
    }
    Ok(recordings)
}

fn files_of(read: &Capture) -> Vec<File> {
    let indices: Vec<usize> = (0..read.sources.len()).collect();
    let by_file = indices.chunk_by(|a, b| read.sources[*a].file == read.sources[*b].file);
    by_file.map(|sources| File { path: read.sources[sources[0]].path.clone(), sources: sources.to_vec() }).collect()
}

/// A file's name, with its folder where another file has the same name.
fn name_among(path: &Path, files: &[File]) -> String {
    let has_twin = files.iter().any(|other| other.path != path && other.path.file_name() == path.file_name());
    match path.parent().and_then(Path::file_name).filter(|_| has_twin) {
        Some(folder) => format!("{}/{}", folder.to_string_lossy(), file_name(path)),
        None => file_name(path),
    }
}

fn stated_groups(files: &[File], bench: &Bench) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for setup in &bench.captures {
        let is_member = |index: &usize| {
            let is_free = groups.iter().all(|group| !group.files.contains(index));
            is_free && setup.files.iter().any(|path| is_same_file(path, &files[*index].path))
        };
        let members: Vec<usize> = (0..files.len()).filter(is_member).collect();
        if !members.is_empty() {
            groups.push(Group { files: members, stated: Some(setup.clone()) });
        }
    }
    groups
}

/// What one file holds. With each signal and channel name goes whether it is analog.
struct Content {
    signals: Vec<(SignalId, bool)>,
    channel_names: Vec<(String, bool)>,
    segments: usize,
}

impl Content {
    fn of(read: &Capture, file: &File, wiring: &Wiring) -> Self {
        let name_of =
            |at: &usize| (read.channels[*at].name.clone(), matches!(read.channels[*at].trace, Trace::Analog(_)));
        let channel_names = wiring.available.iter().map(name_of).collect();
        Self { signals: wiring.held_signals(read), channel_names, segments: file.sources.len() }
    }

    fn is_separate_from(&self, other: &Self) -> bool {
        let share_a_signal = self.signals.iter().any(|signal| other.signals.contains(signal));
        let same_names = self.channel_names.iter().filter(|name| other.channel_names.contains(name)).count();
        let is_unmapped = self.signals.is_empty() || other.signals.is_empty();
        share_a_signal || (is_unmapped && same_names >= SAME_NAMES) || self.segments != other.segments
    }
}

/// Of several groups that a file could join, it takes the one whose paths are most like its own.
fn join_or_start_group(groups: &mut Vec<Group>, files: &[File], contents: &[Content], file: usize) {
    let has_room = |group: &&mut Group| {
        group.stated.is_none() && group.files.iter().all(|other| !contents[file].is_separate_from(&contents[*other]))
    };
    let distance =
        |other: &usize| strsim::levenshtein(&files[file].path.to_string_lossy(), &files[*other].path.to_string_lossy());
    match groups.iter_mut().rev().filter(has_room).min_by_key(|group| group.files.iter().map(distance).min()) {
        Some(group) => group.files.push(file),
        None => groups.push(Group { files: vec![file], stated: None }),
    }
}
