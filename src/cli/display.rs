//! The part of `panelseq panels ID` that is not the sequence: pixels, video timing, pins and lint.

use serde_json::{Value, json};

use super::edid::{colours_json, mode_json};
use super::table::{render, row, section};
use crate::display::lint::lint;
use crate::display::timing::{self, figure};
use crate::panel::{Counts, Panel, Pixels, Video};

pub fn show(panel: &Panel) -> String {
    let edid = panel.edid.iter().map(|e| format!("{} 0x{:04X} {}", e.manufacturer, e.product_code, e.name));
    let probes = panel.signals.iter().filter_map(|signal| {
        let pins: Vec<String> = panel.pins_of(&signal.name).iter().map(u16::to_string).collect();
        (!pins.is_empty()).then(|| format!("{}: {}", signal.name, pins.join(", ")))
    });
    section("Pixels", panel.pixels.map(pixels_in_words))
        + &panel.video.as_ref().map(|video| show_video(panel, video)).unwrap_or_default()
        + &section("Pins to probe", probes)
        + &section("EDID", edid)
}

pub fn show_lint(panel: &Panel) -> String {
    let findings: Vec<String> =
        lint(panel).into_iter().map(|found| format!("{}: {}", found.field, found.text)).collect();
    section("Lint", if findings.is_empty() { vec!["No contradiction found.".to_owned()] } else { findings })
}

fn pixels_in_words(pixels: Pixels) -> String {
    let lengths =
        |name, size: Option<(f64, f64)>| size.map(|(x, y)| format!(", {name} {x} x {y} mm")).unwrap_or_default();
    format!("{} x {}, {}, {} bits", pixels.width, pixels.height, pixels.layout_in_words(), pixels.bits)
        + &lengths("pitch", pixels.pitch_mm)
        + &lengths("active area", pixels.active_mm)
}

fn show_video(panel: &Panel, video: &Video) -> String {
    let mode = panel.default_mode();
    let checked = mode.map(|mode| timing::check(panel, mode)).unwrap_or_default();
    let mut rows = vec![row(["Row", "Min", "Typ", "Max", "Unit", "Mode", "Status"])];
    for (id, figures) in video.rows().into_iter().filter(|(_, figures)| figures.all() != [None; 3]) {
        let (name, unit) = timing::heading(video, id);
        let [min, typ, max] = figures.all().map(|value| value.map(figure).unwrap_or_default());
        let own = checked.iter().find(|row| row.id == id).map(|row| (figure(row.value), row.fit.word()));
        let (value, status) = own.unwrap_or_default();
        rows.push(row([name, &min, &typ, &max, unit, &value, status]));
    }
    let mapping = panel.lvds_mapping().map(|mapping| format!(", {}", mapping.word())).unwrap_or_default();
    let link = video.lvds_channels.map(|channels| format!("{channels}-channel LVDS{mapping}"));
    let modes = mode.into_iter().flat_map(|mode| [format!("Default mode: {mode}"), mode.modeline()]);
    let table = if rows.len() > 1 { format!("\n{}", render(&rows)) } else { String::new() };
    section("Video", link.into_iter().chain(modes)) + &table
}

/// Adds its fields to a panel's JSON.
pub fn add_json(panel: &Panel, into: &mut Value) {
    into["pixels"] = json!(panel.pixels.map(|p| json!({
        "width": p.width, "height": p.height, "pitch_mm": p.pitch_mm, "active_mm": p.active_mm,
        "order": p.order.word().to_lowercase(), "stripes": p.stripes.word(), "bits": p.bits,
    })));
    into["video"] = json!(panel.video.as_ref().map(|video| {
        let limits = video.rows().map(|(id, f)| (id.to_owned(), json!({ "min": f.min, "typ": f.typ, "max": f.max })));
        json!({
            "lvds_channels": video.lvds_channels,
            "mapping": panel.lvds_mapping().map(|mapping| mapping.word()),
            "counts": if video.counts == Counts::Clocks { "clocks" } else { "pixels" },
            "limits": limits.into_iter().collect::<Value>(),
        })
    }));
    into["mode"] = json!(panel.default_mode().map(mode_json));
    into["colours"] = json!(panel.colours.map(colours_json));
    into["edid"] = json!(
        panel
            .edid
            .as_ref()
            .map(|e| json!({ "manufacturer": e.manufacturer, "product_code": e.product_code, "name": e.name }))
    );
    into["pins"] =
        panel.pins.iter().map(|pin| json!({ "at": pin.at, "name": pin.name, "signal": pin.signal })).collect();
    into["lint"] = lint(panel).into_iter().map(|found| json!({ "field": found.field, "text": found.text })).collect();
}
