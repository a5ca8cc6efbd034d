//! `panelseq inspect`: what capture files hold, without judging it.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::board::{self, BoardArgs};
use super::reading::{self, ImportArgs};
use super::{Exit, Outcome, json_into, table};
use crate::capture::{AnalogTrace, Capture, Channel, Trace};
use crate::firmware::read::is_configuration;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  panelseq inspect digital.csv
  panelseq inspect board.dtb
  panelseq inspect C1.trc C2.trc
  panelseq inspect digital.csv scope.csv --offset scope.csv=-2.5ms
  panelseq inspect values.csv --sample-rate 1MHz --scale 0.001 --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Tables (CSV, .xlsx), VCD, analyzers' sessions, scopes' own files, or SPICE .raw files
    #[arg(required = true, value_name = "CAPTURE")]
    captures: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    board: BoardArgs,
    #[command(flatten)]
    import: ImportArgs,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    if args.captures.iter().any(|path| is_configuration(path)) {
        return board::inspect(&args.captures, &args.board, args.json, out);
    }
    let mut capture = reading::read_with_progress(&args.import.files(&args.captures, &[])?)?;
    let first_of_each_file: Vec<usize> =
        (0..capture.sources.len()).filter(|index| capture.sources[*index].segment.is_none_or(|n| n == 1)).collect();
    capture.warnings.extend(capture.overlap_warnings(&first_of_each_file));
    if args.json {
        json_into(out, &to_json(&capture));
    } else {
        describe(&capture, out)?;
    }
    Ok(Exit::Pass)
}

fn to_json(capture: &Capture) -> Value {
    let mut formats: Vec<&str> = capture.sources.iter().map(|source| source.format.as_str()).collect();
    formats.dedup();
    json!({
        "format": formats.join(" + "),
        "start_s": capture.span().start.as_secs(),
        "end_s": capture.span().end.as_secs(),
        "guessed": capture.sources.iter().any(|source| source.guessed),
        "segments": capture.sources.iter().filter_map(|source| source.segment).max().unwrap_or(1),
        "warnings": capture.warnings,
        "channels": capture.channels.iter().map(|channel| channel_json(capture, channel)).collect::<Vec<_>>(),
    })
}

fn channel_json(capture: &Capture, channel: &Channel) -> Value {
    let mut fields = match &channel.trace {
        Trace::Digital(trace) => json!({ "name": channel.name, "kind": "digital", "edges": trace.toggles.len() }),
        Trace::Analog(trace) => {
            let [min, max] = volts_range(trace);
            json!({ "name": channel.name, "kind": "analog", "min_v": min, "max_v": max, "samples": trace.sample_count() })
        }
    };
    fields["resolution_s"] = channel.resolution.as_secs().into();
    fields["time_error_s"] = channel.time_error.as_secs().into();
    fields["gaps"] = channel.gaps.len().into();
    if let Some(segment) = capture.sources[channel.source].segment {
        fields["segment"] = segment.into();
    }
    if channel.is_ac_coupled {
        fields["ac_coupled"] = true.into();
    }
    if let Some(range) = channel.converter_range {
        fields["converter_range_v"] = json!([shortest(range.min), shortest(range.max)]);
    }
    fields
}

fn volts_range(trace: &AnalogTrace) -> [f64; 2] {
    trace.peaks().map_or([0.0; 2], |peaks| [shortest(peaks.min), shortest(peaks.max)])
}

/// Converts through the shortest text, so that 3.3 does not become 3.299999952.
fn shortest(volts: f32) -> f64 {
    volts.to_string().parse().unwrap_or(volts.into())
}

fn describe(capture: &Capture, out: &mut String) -> std::fmt::Result {
    for (index, source) in capture.sources.iter().enumerate() {
        let [start, end] = [source.span.start, source.span.end].map(|time| time.significant(7));
        let segment = source.segment.map(|number| format!(", segment {number}")).unwrap_or_default();
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{}{segment}: {}, from {start} to {end}\n",
            table::printable(&source.path.to_string_lossy()),
            source.format
        )?;
        let mut rows = vec![table::row(["Channel", "Kind", "Holds", "Resolution"])];
        rows.extend(capture.channels.iter().filter(|channel| channel.source == index).map(channel_row));
        out.push_str(&table::render(&rows));
    }
    out.push_str(&table::section("Warnings", &capture.warnings));
    Ok(())
}

fn channel_row(channel: &Channel) -> Vec<String> {
    let (kind, holds) = match &channel.trace {
        Trace::Digital(trace) => {
            let level = if trace.initial { "high" } else { "low" };
            let holds = match trace.toggles.len() {
                0 => format!("always {level}"),
                1 => format!("starts {level}, 1 edge"),
                edges => format!("starts {level}, {edges} edges"),
            };
            ("digital", holds)
        }
        Trace::Analog(trace) => {
            let [min, max] = volts_range(trace);
            ("analog", format!("from {min:.3} V to {max:.3} V, {} samples", trace.sample_count()))
        }
    };
    let mut resolution = channel.resolution.significant(4).to_string();
    if channel.time_error > Time::ZERO && channel.time_error * 10 > channel.resolution {
        resolution += &format!(", times ±{}", channel.time_error.significant(2));
    }
    vec![channel.name.clone(), kind.to_owned(), holds, resolution]
}
