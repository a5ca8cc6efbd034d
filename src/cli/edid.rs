//! `panelseq edid`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::table::{printable, render, row, section};
use super::{Exit, Outcome, json_into, library};
use crate::display::edid::{Comparison, Edid, Likeness, Timing, compare, suggest};
use crate::panel::{Colours, Mode, Panel};

const EXAMPLES: &str = "\
Examples:
  panelseq edid /sys/class/drm/card0-LVDS-1/edid
  panelseq edid dump.txt --panel b140xw03-v2

Exit codes: 0 good; 1 a wrong checksum, or not the panel given with --panel; 2 could not run;
3 a variant of that panel, or the EDID does not say which panel it is.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A binary EDID, a hex dump, or the output of edid-decode
    file: PathBuf,
    /// Compare it with this panel, field by field
    #[arg(long, value_name = "ID|FILE")]
    panel: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let library = library();
    let panel = args.panel.map(|panel| library.find(&panel)).transpose()?;
    let edid = Edid::load(&args.file)?;
    let compared = panel.as_deref().map(|panel| (panel, compare(&edid, panel)));
    let suggested = suggest(&edid, &library);
    if args.json {
        json_into(out, &edid_json(&edid, &suggested, compared.as_ref()));
    } else {
        *out = show(&edid, &suggested) + &compared.as_ref().map(show_comparison).unwrap_or_default();
    }
    Ok(match compared.map(|(_, comparison)| comparison.likeness) {
        _ if !edid.checksum_ok() => Exit::Fail,
        Some(Likeness::Different) => Exit::Fail,
        Some(Likeness::Variant | Likeness::Unknown) => Exit::Open,
        Some(Likeness::Same) | None => Exit::Pass,
    })
}

fn show(edid: &Edid, suggested: &[(&Panel, Comparison)]) -> String {
    let summary: String =
        edid.summary().iter().map(|(name, value)| format!("{name:<17}{}\n", printable(value))).collect();
    let colours = edid.colours.points().map(|(name, (x, y))| format!("{name} {x:.3}, {y:.3}")).join("; ");
    let mut timings = Vec::new();
    for timing in &edid.timings {
        timings.push(format!("{timing} (block {})", timing.block));
        if let Some(mode) = timing.usable() {
            timings.push(mode.modeline());
        }
    }
    let extensions = (1..).zip(&edid.extensions).map(|(number, block)| format!("Block {number}, {}", block.in_words()));
    let mut panels: Vec<String> =
        suggested.iter().map(|(panel, c)| format!("{}: {}. {}", panel.id, c.likeness.word(), c.reason)).collect();
    if panels.is_empty() {
        panels.push("No panel is like it.".to_owned());
    }
    summary
        + &section("Colour points (x, y)", [colours])
        + &section("Detailed timings", timings)
        + &section("Extensions", extensions)
        + &section("In the library", panels)
        + &section("Warnings", &edid.warnings)
}

fn show_comparison((panel, comparison): &(&Panel, Comparison)) -> String {
    let mut rows = vec![row(["Field", "EDID", "Panel", "Agrees"])];
    rows.extend(
        comparison.fields.iter().map(|f| row([&f.name, &f.edid, &f.panel, if f.agrees { "yes" } else { "NO" }])),
    );
    let verdict = format!("{}. {}", comparison.likeness.word(), comparison.reason);
    section(&format!("Against {}", printable(&panel.title())), [verdict]) + "\n" + &render(&rows)
}

pub fn mode_json(mode: Mode) -> Value {
    json!({
        "clock_khz": mode.clock_khz,
        "hactive": mode.hactive, "hfront": mode.hfront, "hsync": mode.hsync, "hback": mode.hback,
        "vactive": mode.vactive, "vfront": mode.vfront, "vsync": mode.vsync, "vback": mode.vback,
    })
}

pub fn colours_json(colours: Colours) -> Value {
    colours.points().into_iter().map(|(name, (x, y))| (name.to_owned(), json!({ "x": x, "y": y }))).collect()
}

fn timing_mode_json(timing: Timing) -> Value {
    let mut mode = mode_json(timing.mode);
    [mode["hback"], mode["vback"]] = timing.back_porches().map(Value::from);
    mode
}

fn edid_json(edid: &Edid, suggested: &[(&Panel, Comparison)], compared: Option<&(&Panel, Comparison)>) -> Value {
    let timings = edid.timings.iter().map(|t| {
        json!({
            "block": t.block, "mode": timing_mode_json(*t), "frame_hz": t.usable().map(Mode::frame_hz),
            "hsync_positive": t.mode.hsync_positive, "vsync_positive": t.mode.vsync_positive,
            "interlaced": t.interlaced, "size_mm": t.size_mm,
        })
    });
    let extensions =
        edid.extensions.iter().map(|e| json!({ "tag": e.tag, "kind": e.kind, "checksum_ok": e.checksum.is_ok() }));
    let likeness = |(panel, c): &(&Panel, Comparison)| json!({ "panel": panel.id, "likeness": c.likeness.word(), "reason": c.reason });
    let comparison = compared.map(|compared| {
        let mut value = likeness(compared);
        let fields = compared.1.fields.iter();
        value["fields"] =
            fields.map(|f| json!({ "name": f.name, "edid": f.edid, "panel": f.panel, "agrees": f.agrees })).collect();
        value
    });
    json!({
        "manufacturer": edid.manufacturer,
        "product_code": edid.product_code,
        "checksum_ok": edid.checksum_ok(),
        "mode": edid.preferred().map(timing_mode_json),
        "name": edid.name(),
        "serial_number": edid.serial_number,
        "year": edid.year,
        "is_model_year": edid.is_model_year,
        "week": edid.week,
        "version": format!("{}.{}", edid.version.0, edid.version.1),
        "bits": edid.bits,
        "gamma": edid.gamma,
        "colours": colours_json(edid.colours),
        "texts": edid.texts.iter().map(|text| json!({ "kind": text.kind.word(), "text": text.text })).collect::<Value>(),
        "timings": timings.collect::<Value>(),
        "extensions": extensions.collect::<Value>(),
        "suggestions": suggested.iter().map(likeness).collect::<Value>(),
        "comparison": comparison,
        "warnings": edid.warnings,
    })
}
