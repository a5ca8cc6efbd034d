//! `panelseq check`

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bench::BenchArgs;
use super::board::BoardArgs;
use super::reading::{ImportArgs, read_with_progress};
use super::{Exit, Outcome, check_board, json_into, library, results};
use crate::capture::Capture;
use crate::check::{self, Report, Status};
use crate::export::results::report_json;
use crate::export::{Record, ReportFormat};
use crate::firmware::{Ramps, read};
use crate::measure::{self, Bench, Measurement};
use crate::panel::Panel;
use crate::panel::library::Library;
use crate::plan::Plan;
use crate::store;
use crate::verify::board::BoardCheck;
use crate::verify::{self, Recording, Verification, VerifyError};

const EXAMPLES: &str = "\
Examples:
  panelseq check board.ron
  panelseq check --panel b116xw03-v0 board.dtb
  panelseq check --panel b156rw01-v3 digital.csv analog.csv
  panelseq check --panel b156rw01-v3 scope.csv --map VDD=CH1 --map LVDS=CH2 --save-bench bench.ron
  panelseq check --panel b156rw01-v3 boot1.csv boot2.csv --map VDD=CH1 --map boot2.csv:LED_EN=CH4
  panelseq check --bench bench.ron next.csv --json
  panelseq check --panel b140xw03-v2 digital.csv --ramp VDD=3ms --allow unmeasured
  panelseq check board.ron scope.csv --report report.html --report junit.xml

Exit codes: 0 pass, 1 fail, 2 could not run, 3 waived, marginal or unmeasured.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A plan, the captures of one board, or its device tree, VBT or devicetree.cb. A plan beside them gives the panel
    #[arg(value_name = "FILE", required_unless_present = "bench")]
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
    board: BoardArgs,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Debug, thiserror::Error)]
enum CheckError {
    #[error("give one plan at a time; a panel file goes after --panel, and a bench file after --bench")]
    SeveralPlans,
    #[error("--report is for a capture; for a plan, use `panelseq export` with --format html, csv or json")]
    ReportOnPlan,
    #[error("name the panel with --panel; `panelseq panels` lists them")]
    NoPanel,
    #[error("name the panel with --panel. The file names {0}; check its version on the panel's label")]
    PanelNotConfirmed(String),
    #[error("this bench lists no files; give the capture's files too")]
    NoFiles,
    /// With the mapping that may help.
    #[error("{0}{1}")]
    Verify(VerifyError, String),
}

fn allowable(word: &str) -> Result<Status, &'static str> {
    let choices = [Status::Waived, Status::Marginal, Status::Unmeasured, Status::Pass];
    let found = choices.into_iter().find(|status| status.word().eq_ignore_ascii_case(word.trim()));
    found.ok_or("write waived, marginal or unmeasured; a fail cannot be allowed")
}

fn report_file(name: &str) -> Result<(PathBuf, ReportFormat), &'static str> {
    let format = ReportFormat::of_path(Path::new(name)).ok_or("end its name with .html, .csv, .xml or .json")?;
    Ok((PathBuf::from(name), format))
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let (plans, captures): (Vec<PathBuf>, Vec<PathBuf>) =
        args.files.iter().cloned().partition(|path| store::is_ron(path));
    let (boards, captures): (Vec<PathBuf>, Vec<PathBuf>) =
        captures.into_iter().partition(|path| read::is_configuration(path));
    if plans.len() > 1 {
        return Err(CheckError::SeveralPlans.into());
    }
    let library = library();
    let plan = plans.first().map(|path| Plan::load(path)).transpose()?;
    let named = args.panel.as_deref().map(|panel| library.find(panel)).transpose()?;
    let differs = plan.as_ref().filter(|_| named.is_none()).and_then(|plan| library.difference_from(plan.panel()));
    let bench = args.bench.bench.as_deref().map(Bench::load).transpose()?.unwrap_or_default();
    if !boards.is_empty() {
        let board = read::files(&boards)?;
        let identity = &board.panels[board.choose(args.board.node.as_deref())?].identity;
        if let (None, None, true, Some(panel)) =
            (&named, &plan, bench.panel.is_empty(), identity.panels_in(&library).first())
        {
            return Err(CheckError::PanelNotConfirmed(panel.id.clone()).into());
        }
        let mut warnings = Vec::from_iter(differs);
        let panel = panel_for_capture(
            &args,
            &library,
            [named, plan.as_ref().map(|plan| plan.panel().timed_for_captures())],
            &bench,
            &mut warnings,
        )?;
        let mut check = check_configuration(&args, &board, &panel, plan, &bench, &captures)?;
        if captures.is_empty() {
            check.report.warnings.extend(warnings);
            return report_on_configuration(&args, &board, &panel, &check, out);
        }
        let verification = check_captures(&args, captures, &panel, bench, warnings, Some(&check))?;
        return Ok(print_side_by_side(&args, &panel, &check, &verification, out));
    }
    match plan {
        Some(plan) if captures.is_empty() && bench.captures.is_empty() => {
            if !args.report.is_empty() {
                return Err(CheckError::ReportOnPlan.into());
            }
            let plan = named.map_or(Ok(plan.clone()), |panel| plan.moved_to(panel))?;
            let mut report = check::plan(&plan);
            report.warnings.extend(differs);
            Ok(print(&args, plan.panel(), &report, &[], out))
        }
        plan => {
            let mut warnings = Vec::from_iter(differs);
            let of_plan = plan.map(|plan| plan.panel().timed_for_captures());
            let panel = panel_for_capture(&args, &library, [named, of_plan], &bench, &mut warnings)?;
            let verification = check_captures(&args, captures, &panel, bench, warnings, None)?;
            Ok(print(&args, &panel, &verification.report, &verification.measurements, out))
        }
    }
}

fn print(args: &Args, panel: &Panel, report: &Report, measurements: &[Measurement], out: &mut String) -> Exit {
    match args.json {
        true => json_into(out, &report_json(panel, report, measurements)),
        false => *out = results::in_words(panel, report, measurements, args.all_cycles),
    }
    exit_for(args, report)
}

fn exit_for(args: &Args, report: &Report) -> Exit {
    let is_accepted = |status| status == Status::Pass || args.allow.contains(&status);
    match report.verdict {
        Status::Fail => Exit::Fail,
        _ if report.counted().all(|finding| is_accepted(finding.status)) => Exit::Pass,
        _ => Exit::Open,
    }
}

/// A plan gives the ramps, and `--ramp` or the bench goes before that.
fn check_configuration(
    args: &Args,
    board: &read::Board,
    panel: &Arc<Panel>,
    plan: Option<Plan>,
    bench: &Bench,
    captures: &[PathBuf],
) -> Result<BoardCheck, Box<dyn Error>> {
    let mut ramps = match plan {
        Some(plan) => Ramps::of_plan(&plan.moved_to(panel.clone())?),
        None => Ramps::by_limits(panel),
    };
    let mut bench = bench.clone();
    args.bench.apply(&mut bench, panel, captures)?;
    bench.check()?;
    for signal in panel.signal_ids() {
        if let Some(longest) = bench.probe(panel, signal).ramp {
            ramps.set_longest(signal, longest);
        }
    }
    Ok(BoardCheck::new(panel, &board.panels[board.choose(args.board.node.as_deref())?], &ramps))
}

fn report_on_configuration(
    args: &Args,
    board: &read::Board,
    panel: &Panel,
    check: &BoardCheck,
    out: &mut String,
) -> Outcome {
    for (path, _) in &args.report {
        store::keep_inputs(path, &args.files)?;
    }
    if !args.report.is_empty() {
        save_reports(args, Record::of_board(panel, board, &check.report)?)?;
    }
    if args.json {
        let mut fields = report_json(panel, &check.report, &[]);
        fields["board"] = check_board::board_json(panel, check, None);
        json_into(out, &fields);
    } else {
        *out = check_board::with_fix(check, &results::in_words(panel, &check.report, &[], false));
    }
    Ok(exit_for(args, &check.report))
}

fn print_side_by_side(
    args: &Args,
    panel: &Panel,
    check: &BoardCheck,
    capture: &Verification,
    out: &mut String,
) -> Exit {
    let Verification { report, measurements } = capture;
    if args.json {
        let mut fields = report_json(panel, report, measurements);
        fields["board"] = check_board::board_json(panel, check, Some(report));
        json_into(out, &fields);
    } else {
        *out = check_board::with_fix(check, &results::in_words(panel, &check.report, &[], false));
        *out += &check_board::beside_measured(panel, check, report);
        *out += &format!("Capture: {}", results::in_words(panel, report, measurements, args.all_cycles));
    }
    exit_for(args, report)
}

fn save_reports(args: &Args, mut record: Record) -> Result<(), store::FileError> {
    record.allowed.clone_from(&args.allow);
    args.report.iter().try_for_each(|(path, format)| store::write(path, record.write(*format).as_bytes()))
}

/// The one that `--panel` names, or else the plan's, or else the bench's.
fn panel_for_capture(
    args: &Args,
    library: &Library,
    [named, of_plan]: [Option<Arc<Panel>>; 2],
    bench: &Bench,
    warnings: &mut Vec<String>,
) -> Result<Arc<Panel>, Box<dyn Error>> {
    let is_named = named.is_some();
    let chosen = named.or(of_plan);
    let Some(path) = args.bench.bench.as_deref().filter(|_| !bench.panel.is_empty()) else {
        return Ok(chosen.ok_or(CheckError::NoPanel)?);
    };
    let of_bench = library.find(&bench.panel).map_err(|cause| store::FileError::new(path, cause));
    let Some(chosen) = chosen else { return Ok(of_bench?) };
    let id_of_bench = of_bench.as_ref().map_or(&bench.panel, |panel| &panel.id);
    if !id_of_bench.eq_ignore_ascii_case(&chosen.id) {
        // Only the user's own word puts another panel in the place of one that is missing.
        if !is_named {
            of_bench.as_ref().map_err(Clone::clone)?;
        }
        warnings.push(format!("The bench is for {}, and is used with {}.", bench.panel, chosen.id));
    }
    Ok(chosen)
}

fn check_captures(
    args: &Args,
    paths: Vec<PathBuf>,
    panel: &Arc<Panel>,
    bench: Bench,
    warnings: Vec<String>,
    configuration: Option<&BoardCheck>,
) -> Result<Verification, Box<dyn Error>> {
    let paths = if paths.is_empty() { bench.files() } else { paths };
    if paths.is_empty() {
        return Err(CheckError::NoFiles.into());
    }
    for output in args.report.iter().map(|(path, _)| path).chain(&args.bench.save_bench) {
        store::keep_inputs(output, &[&args.files[..], &paths].concat())?;
    }
    if let Some(path) = &args.bench.bench {
        bench.check_signals(panel).map_err(|error| error.in_file(path))?;
    }
    let mut bench = verify::bench_for_files(&bench, &paths)?;
    args.bench.apply(&mut bench, panel, &paths)?;
    let files = args.import.files(&paths, &bench.imports)?;
    let read = read_with_progress(&files)?;

    let recordings = verify::recordings(panel, &read, &bench)?;
    let hint = mapping_hint(panel, &read, &recordings, &bench);
    let mut verification = Verification::new(panel, &read, &recordings, &bench, &args.bench.supply_only)
        .map_err(|cause| CheckError::Verify(cause, hint.iter().map(|hint| format!("\n{hint}")).collect()))?;
    verification.report.warnings.extend(hint.into_iter().chain(warnings));
    if let Some(configuration) = configuration {
        configuration.add_to(&mut verification.report);
    }

    if let Some(path) = &args.bench.save_bench {
        let mut saved = verify::bench_to_save(&bench, &files, &read, &recordings, Some(&verification));
        saved.panel = args.panel.clone().unwrap_or(panel.id.clone());
        saved.save(path)?;
    }
    if !args.report.is_empty() {
        save_reports(args, Record::of_captures(panel, &read, &verification)?)?;
    }
    Ok(verification)
}

/// The proposed mapping, as options to add.
fn mapping_hint(panel: &Arc<Panel>, read: &Capture, recordings: &[Recording], bench: &Bench) -> Option<String> {
    let plan = Plan::new(panel.clone()).ok()?;
    // The segments of a file share their mapping.
    let distinct: Vec<&Recording> =
        recordings.chunk_by(|a, b| a.setup.files == b.setup.files).map(|it| &it[0]).collect();
    let mut options = Vec::new();
    for Recording { setup, wiring, .. } in &distinct {
        let file = if distinct.len() > 1 { format!("{}:", setup.files[0].display()) } else { String::new() };
        for proposal in measure::propose(&plan, read, wiring, bench) {
            let channel = measure::channel_reference(read, &wiring.available, proposal.channel);
            let pair = format!("{file}{}={channel}", panel.signal(proposal.signal).name);
            let needs_quotes = !pair.chars().all(|c| c.is_alphanumeric() || "=_-.:/".contains(c));
            options.push(if needs_quotes { format!("--map {pair:?}") } else { format!("--map {pair}") });
        }
    }
    (!options.is_empty()).then(|| {
        let options = options.join(" ");
        format!("By their levels, shapes and order, the channels may be these. If your probes agree, add: {options}")
    })
}
