//! Changes to a bench that concern one capture and leave the others as they are.

use std::path::{Path, PathBuf};

use super::Recording;
use crate::capture::Capture;
use crate::measure::{Bench, CaptureSetup, Probe, channel_reference};
use crate::panel::{Panel, SignalId};

/// The same bench with each capture's files and channels written down, so that a change to one leaves the others alone.
pub fn pinned(bench: &Bench, read: &Capture, recordings: &[Recording]) -> Bench {
    let mut pinned = bench.clone();
    pinned.probes.clear();
    // The segments of a file share one entry.
    let distinct = recordings.chunk_by(|a, b| a.setup.files == b.setup.files).map(|segments| &segments[0]);
    pinned.captures =
        distinct.map(|it| CaptureSetup { probes: it.wiring.spelled_out(read), ..it.setup.clone() }).collect();
    pinned
}

/// With these probes in the capture at `index`.
pub fn with_probes(
    bench: &Bench,
    panel: &Panel,
    read: &Capture,
    recordings: &[Recording],
    index: usize,
    changes: Vec<(SignalId, Probe)>,
) -> Bench {
    // The mapping of a single capture is not tied to its files, so that it serves the next capture too.
    let is_single =
        bench.captures.is_empty() && recordings.iter().all(|it| it.setup.files == recordings[0].setup.files);
    let mut changed = if is_single { bench.clone() } else { pinned(bench, read, recordings) };
    let probes = if is_single {
        &mut changed.probes
    } else {
        &mut changed.capture_with(&recordings[index].setup.files[0]).probes
    };
    for (signal, mut probe) in changes {
        // A probe that came from all captures may name a channel that this one lacks.
        let wiring = &recordings[index].wiring;
        if probe.channel == wiring.probes[signal.0].channel && !probe.is_not_probed() {
            probe.channel =
                wiring.channels[signal.0].map(|channel| channel_reference(read, &wiring.available, channel));
        }
        probe.replace_in(probes, panel, signal);
    }
    changed
}

/// With a file moved into the capture of `others`, or into one of its own. Each channel keeps its signal.
pub fn with_file_moved(
    mut bench: Bench,
    panel: &Panel,
    read: &Capture,
    recordings: &[Recording],
    file: &Path,
    others: &[PathBuf],
) -> Bench {
    bench.make_capture_of(&[others, &[file.to_owned()]].concat());
    for CaptureSetup { files, probes, .. } in &mut bench.captures {
        let is_here = |channel: &usize| {
            let source = &read.sources[read.channels[*channel].source];
            source.segment.is_none_or(|segment| segment == 1) && files.contains(&source.path)
        };
        let channels: Vec<usize> = (0..read.channels.len()).filter(is_here).collect();
        probes.retain(Probe::is_not_probed);
        // Where two files hold one signal, the one that was there first keeps it.
        for wiring in recordings.iter().rev().map(|recording| &recording.wiring) {
            for signal in panel.signal_ids() {
                if let Some(channel) = wiring.channels[signal.0].filter(is_here) {
                    let channel = Some(channel_reference(read, &channels, channel));
                    Probe { channel, ..wiring.probes[signal.0].clone() }.replace_in(probes, panel, signal);
                }
            }
        }
    }
    bench
}
