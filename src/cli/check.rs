//! `panelseq check`

use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use super::export::keep_inputs;
use super::reading::{ImportArgs, read_with_progress};
use super::{Exit, Outcome, json_into, library, pair, results};
use crate::capture::Capture;
use crate::check::{self, Report, Status};
use crate::export::results::report_json;
use crate::export::{self, Record, ReportFormat};
use crate::measure::{self, Bench, Connection, Probe};
use crate::panel::{Kind, Panel};
use crate::plan::Plan;
use crate::store;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  panelseq check board.ron
  panelseq check --panel b156rw01-v3 digital.csv analog.csv
  panelseq check --panel b156rw01-v3 scope.csv --map VDD=CH1 --map LVDS=CH2 --save-bench bench.ron
  panelseq check --bench bench.ron next.csv --json
  panelseq check --panel b140xw03-v2 digital.csv --ramp VDD=3ms --allow unmeasured
  panelseq check board.ron scope.csv --report report.html --report junit.xml

Exit codes: 0 pass, 1 fail, 2 could not run, 3 waived, marginal or unmeasured.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A plan, or the files of one capture. A plan beside a capture gives the panel
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The panel's id, or its file
    #[arg(long, value_name = "ID|FILE")]
    panel: Option<String>,
    /// Exit with 0 on these statuses too: waived, marginal, unmeasured
    #[arg(long, value_name = "STATUS,...", value_delimiter = ',', value_parser = allowable)]
    allow: Vec<Status>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a table for every cycle, not only the worst
    #[arg(long)]
    all_cycles: bool,
    /// Save a report on a capture: .html, .csv, .xml (JUnit) or .json. May be given more than once
    #[arg(long, value_name = "FILE", value_parser = report_file)]
    report: Vec<(PathBuf, ReportFormat)>,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    import: ImportArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Probes")]
struct BenchArgs {
    /// A signal's channel: its name, #3 for the third, or none. A ! before it inverts it
    #[arg(long, value_name = "SIGNAL=CHANNEL", value_parser = pair::<String>)]
    map: Vec<(String, String)>,
    /// This signal is probed behind an inverter
    #[arg(long, value_name = "SIGNAL")]
    invert: Vec<String>,
    /// Multiply a signal's volts, for a probe that the instrument did not know of
    #[arg(long, value_name = "SIGNAL=10", value_parser = pair::<f64>)]
    probe: Vec<(String, f64)>,
    /// The longest rise or fall of a rail that is on a logic channel
    #[arg(long, value_name = "SIGNAL=TIME", value_parser = pair::<Time>)]
    ramp: Vec<(String, Time)>,
    /// Whether a steady high on this signal is a stopped clock [default: detected]
    #[arg(long, value_name = "SIGNAL=true|false", value_parser = pair::<bool>)]
    parks_high: Vec<(String, bool)>,
    /// Video or PWM is off after being low for this long [default: 25ms]
    #[arg(long, value_name = "TIME")]
    idle: Option<Time>,
    /// Shorter pulses are bounce or glitches [default: 100us]
    #[arg(long, value_name = "TIME")]
    glitch: Option<Time>,
    /// Use a saved mapping and import settings. Other options override it
    #[arg(long, value_name = "BENCH.ron")]
    bench: Option<PathBuf>,
    /// Save the mapping and import settings
    #[arg(long, value_name = "BENCH.ron")]
    save_bench: Option<PathBuf>,
}

fn allowable(word: &str) -> Result<Status, String> {
    let choices = [Status::Waived, Status::Marginal, Status::Unmeasured, Status::Pass];
    let found = choices.into_iter().find(|status| status.word().eq_ignore_ascii_case(word.trim()));
    found.ok_or_else(|| "write waived, marginal or unmeasured; a fail cannot be allowed".to_owned())
}

fn report_file(name: &str) -> Result<(PathBuf, ReportFormat), String> {
    let path = PathBuf::from(name);
    let format = ReportFormat::of_path(&path).ok_or("end its name with .html, .csv, .xml or .json")?;
    // `--report a.csv b.csv` is an easy slip, and a capture cannot be had again.
    let mut start = Vec::new();
    if format == ReportFormat::Csv && path.is_file() {
        File::open(&path).and_then(|file| file.take(64).read_to_end(&mut start)).map_err(|cause| cause.to_string())?;
    }
    if !start.is_empty() && !export::is_csv_report(&start) {
        return Err("this file is not a report, and may be a capture; choose another name, or delete it".to_owned());
    }
    Ok((path, format))
}

impl BenchArgs {
    fn apply(&self, bench: &mut Bench, panel: &Panel) -> Result<(), String> {
        let mut change = |name: &str, change: &dyn Fn(&mut Probe)| {
            panel.signal_named(name).map(|id| bench.change_probe(panel, id, change))
        };
        for (name, channel) in &self.map {
            let plain = channel.strip_prefix('!');
            change(name, &|probe| {
                (probe.channel, probe.invert) = (Some(plain.unwrap_or(channel).to_owned()), plain.is_some())
            })?;
        }
        self.invert.iter().try_for_each(|name| change(name, &|probe| probe.invert = true))?;
        self.probe.iter().try_for_each(|(name, scale)| change(name, &|probe| probe.scale = Some(*scale)))?;
        self.parks_high.iter().try_for_each(|(name, parks)| change(name, &|probe| probe.parks_high = Some(*parks)))?;
        for (name, ramp) in &self.ramp {
            if panel.signal(panel.signal_named(name)?).kind != Kind::Rail {
                return Err(format!("--ramp is for rails, and {name} is not one"));
            }
            change(name, &|probe| probe.ramp = Some(*ramp))?;
        }
        (bench.idle, bench.glitch) = (self.idle.unwrap_or(bench.idle), self.glitch.unwrap_or(bench.glitch));
        Ok(())
    }
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let (plans, captures): (Vec<PathBuf>, Vec<PathBuf>) =
        args.files.iter().cloned().partition(|path| store::is_ron(path));
    if plans.len() > 1 {
        return Err("give one plan at a time; a panel file goes after --panel, and a bench file after --bench".into());
    }
    if captures.is_empty() && !args.report.is_empty() {
        return Err(
            "--report is for a capture; for a plan, use `panelseq export` with --format html, csv or json".into()
        );
    }
    args.report.iter().try_for_each(|(path, _)| keep_inputs(path, &args.files))?;
    let library = library();
    let plan = plans.first().map(|path| Plan::load(path)).transpose()?;
    let named = args.panel.as_deref().map(|panel| library.find(panel)).transpose()?;
    let differs = plan.as_ref().filter(|_| named.is_none()).and_then(|plan| library.difference_from(plan.panel()));
    let (panel, report, connections) = match plan {
        Some(plan) if captures.is_empty() => {
            let plan = named.map_or(Ok(plan.clone()), |panel| plan.moved_to(panel))?;
            let mut report = check::plan(&plan);
            report.warnings.extend(differs);
            (plan.panel().clone(), report, Vec::new())
        }
        plan => {
            let bench = args.bench.bench.as_deref().map(Bench::load).transpose()?.unwrap_or_default();
            let panel = match named.or(plan.map(|plan| plan.panel().clone())) {
                Some(panel) => panel,
                None if bench.panel.is_empty() => {
                    return Err("name the panel with --panel; `panelseq panels` lists them".into());
                }
                None => library.find(&bench.panel)?,
            };
            let (report, connections) = check_capture(&args, &captures, &panel, bench, differs)?;
            (panel, report, connections)
        }
    };
    match args.json {
        true => json_into(out, &report_json(&panel, &report, &connections)),
        false => *out = results::in_words(&panel, &report, &connections, args.all_cycles),
    }
    let accepted = |status| status == Status::Pass || args.allow.contains(&status);
    Ok(match report.verdict {
        Status::Fail => Exit::Fail,
        _ if report.counted().all(|finding| accepted(finding.status)) => Exit::Pass,
        _ => Exit::Open,
    })
}

fn check_capture(
    args: &Args,
    paths: &[PathBuf],
    panel: &Arc<Panel>,
    mut bench: Bench,
    panel_differs: Option<String>,
) -> Result<(Report, Vec<Connection>), Box<dyn Error>> {
    args.bench.apply(&mut bench, panel)?;
    let files = args.import.files(paths, &bench.imports)?;
    let capture = read_with_progress(&files)?;
    let hint = proposal_hint(panel, &capture, &bench);
    let mut measurement = measure::measure(panel, &capture, &bench).map_err(|cause| {
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        format!("{}: {cause}{}", names.join(", "), hint.iter().map(|hint| format!("\n{hint}")).collect::<String>())
    })?;
    measurement.warnings.extend(hint);
    if let Some(path) = &args.bench.save_bench {
        bench.remember_imports(&files);
        let mut bench = bench.spelled_out(panel, &capture)?;
        bench.panel = args.panel.clone().unwrap_or(bench.panel);
        bench.save(path)?;
    }
    let mut report = check::capture(panel, &measurement);
    report.warnings.extend(panel_differs);
    if !args.report.is_empty() {
        let mut record = Record::of_capture(panel, &capture, &measurement, &report)?;
        record.allowed.clone_from(&args.allow);
        args.report.iter().try_for_each(|(path, format)| store::write(path, record.write(*format).as_bytes()))?;
    }
    Ok((report, measurement.connections))
}

fn proposal_hint(panel: &Arc<Panel>, capture: &Capture, bench: &Bench) -> Option<String> {
    let proposals = measure::propose(&Plan::new(panel.clone()).ok()?, capture, bench);
    let flag = |proposal: &measure::Proposal| {
        let pair =
            format!("{}={}", panel.signal(proposal.signal).name, measure::channel_reference(capture, proposal.channel));
        let plain = pair.chars().all(|c| c.is_alphanumeric() || "=_-.".contains(c));
        if plain { format!("--map {pair}") } else { format!("--map {pair:?}") }
    };
    let flags: Vec<String> = proposals.iter().map(flag).collect();
    (!flags.is_empty()).then(|| {
        format!(
            "By their levels, shapes and order, the channels may be these. If your probes agree, add: {}",
            flags.join(" ")
        )
    })
}
