//! `panelseq import`: reads the power sequence from a datasheet's PDF.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::table::{render, row, section};
use super::{Exit, Outcome, json_into, tell};
use crate::datasheet::import::{Import, ImportedRow};
use crate::datasheet::limits::PrintedRow;
use crate::datasheet::pdf::PdfFile;
use crate::panel::{Limit, Limits, Panel};
use crate::store::{self, FileError};

const AFTER_HELP: &str = "\
Examples:
  panelseq import datasheet.pdf
  panelseq import datasheet.pdf --page 18 -o my-panel.ron

The edges are only proposed. To confirm them beside the figure, open the PDF in panelseq-gui.
Exit codes: 0 rows were read, 2 could not run, 3 no row could be read.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[arg(value_name = "DATASHEET.pdf")]
    file: PathBuf,
    /// The page with the power sequence, counted from 1. It is found if you leave this out
    #[arg(long, value_name = "N")]
    page: Option<usize>,
    /// Write a panel file
    #[arg(short, long, value_name = "PANEL.ron")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let file = PdfFile::load(&args.file)?;
    let import = file.import(args.page)?;
    let mut warnings: Vec<String> = import.warnings.iter().map(ToString::to_string).collect();
    let mut exit = Exit::Pass;
    if import.rows.is_empty() {
        warnings.push("Open the PDF in panelseq-gui, and type the limits beside the page.".to_owned());
        exit = Exit::Open;
    }
    if let Some(path) = &args.output {
        store::keep_inputs(path, std::slice::from_ref(&args.file))?;
        if import.rows.iter().any(|row| row.edges.is_some()) {
            store::write(path, panel_of(&import, &file, path)?.to_ron().as_bytes())?;
            warnings.extend(left_out(&import));
        } else {
            warnings.push(format!("{} is not written, because no row has edges.", path.display()));
            exit = Exit::Open;
        }
    }
    if args.json {
        json_into(out, &json_of(&import, &file, &warnings));
    } else {
        *out += &in_words(&import);
        for warning in &warnings {
            tell("warning", warning);
        }
    }
    Ok(exit)
}

/// Nobody is there to ask, so what is open or guessed becomes a note in every report.
fn panel_of(import: &Import, file: &PdfFile, path: &Path) -> Result<Panel, FileError> {
    let mut draft = import.draft(file);
    if draft.definition.id.is_empty() {
        draft.set_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    }
    if draft.definition.id.is_empty() {
        draft.definition.id = "panel".to_owned();
    }
    for row in draft.waiting.clone() {
        draft.leave_unchecked(&row.id);
    }
    // The import's rows always hold together, but a sum may not fit their edges.
    if Panel::new(draft.definition.clone()).is_err() {
        for sum in draft.definition.sums.clone() {
            draft.leave_unchecked(&sum.of.join("+"));
        }
    }
    let of_rows = import.rows.iter().flat_map(|row| remarks(row).map(|remark| (&row.id, remark)));
    let of_sums = import.sums.iter().flat_map(|sum| sum.doubts.iter().map(|doubt| (&sum.id, doubt.to_string())));
    for (id, remark) in of_rows.chain(of_sums) {
        draft.definition.not_checked.push(format!("{id} may be misread from the PDF. {remark}"));
    }
    draft.definition.not_checked.extend(import.warnings.iter().map(ToString::to_string));
    Panel::new(draft.definition).map_err(|problem| FileError::new(path, format!("is not written: {problem}")))
}

fn left_out(import: &Import) -> Option<String> {
    let open: Vec<&str> = import.rows.iter().filter(|row| row.edges.is_none()).map(|row| row.id.as_str()).collect();
    (!open.is_empty())
        .then(|| format!("These rows have no edges, so the panel file does not check them: {}.", open.join(", ")))
}

fn remarks(row: &ImportedRow) -> impl Iterator<Item = String> {
    row.printed.doubts.iter().map(ToString::to_string).chain(row.cautions.iter().map(ToString::to_string))
}

fn in_words(import: &Import) -> String {
    let Some(page) = import.page.filter(|_| !import.rows.is_empty()) else { return String::new() };
    let figure = |limit: Option<Limit>| limit.map(|limit| limit.to_string()).unwrap_or_default();
    let mut rows = vec![row(["Row", "Min", "Max", "From", "To", "Edges from", "Limits"])];
    for own in &import.rows {
        let (from, to, source) = match &own.edges {
            Some(edges) => (edges.from.to_string(), edges.to.to_string(), edges.source.word()),
            None => ("?".to_owned(), "?".to_owned(), "left open"),
        };
        let sureness = if own.is_guessed() { "guessed" } else { "" };
        rows.push(row([&own.id, &figure(own.printed.min), &figure(own.printed.max), &from, &to, source, sureness]));
    }
    let sum = |sum: &PrintedRow| {
        let when = if sum.fallback { ", if one of them misses its own limit" } else { "" };
        format!("{} must be {}{when}.", sum.id, Limits { min: sum.min, max: sum.max })
    };
    let to_check = import.rows.iter().flat_map(|row| remarks(row).map(|remark| format!("{}: {remark}", row.id)));
    let name = import.facts.name.as_deref().unwrap_or("The power sequence");
    format!("{name}, page {page} of {}\n\n{}", import.page_count, render(&rows))
        + &section("Sums", import.sums.iter().map(sum))
        + &section("Also read", import.facts_in_words())
        + &section("To check", to_check)
        + "\nThe edges are proposed, not confirmed. To confirm them beside the figure, open the PDF in panelseq-gui.\n"
}

fn json_of(import: &Import, file: &PdfFile, warnings: &[String]) -> Value {
    let ms = |limit: Option<Limit>| limit.map(|limit| limit.time.as_ms());
    let is_strict = |limit: Option<Limit>| limit.is_some_and(|limit| limit.strict.is_some());
    let parameter = |row: &ImportedRow| {
        let (printed, edges) = (&row.printed, row.edges.as_ref());
        json!({
            "id": row.id,
            "min_ms": ms(printed.min), "typ_ms": printed.typ.map(|typ| typ.as_ms()), "max_ms": ms(printed.max),
            "min_strict": is_strict(printed.min), "max_strict": is_strict(printed.max),
            "from": edges.map(|edges| &edges.from), "to": edges.map(|edges| &edges.to),
            "edges_from": edges.map(|edges| edges.source.word()),
            "guessed": row.is_guessed(),
            "remarks": remarks(row).collect::<Vec<_>>(),
            "page": printed.area.page,
        })
    };
    let sum = |sum: &PrintedRow| {
        let guessed = !sum.doubts.is_empty();
        json!({ "id": sum.id, "min_ms": ms(sum.min), "max_ms": ms(sum.max), "fallback": sum.fallback, "guessed": guessed })
    };
    let signals = import
        .signals
        .iter()
        .map(|signal| json!({ "name": signal.name, "kind": signal.kind, "role": signal.role, "volts": signal.volts }));
    json!({
        "page": import.page,
        "pages": import.page_count,
        "sha256": file.sha256,
        "name": import.facts.name,
        "resolution": import.facts.resolution,
        "signals": signals.collect::<Value>(),
        "parameters": import.rows.iter().map(parameter).collect::<Value>(),
        "sums": import.sums.iter().map(sum).collect::<Value>(),
        "warnings": warnings,
    })
}
