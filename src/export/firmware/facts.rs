//! What drivers need to know of a panel besides its delays: its name, size, video mode and PWM frequency.

use crate::display::timing::{self, TimingFit};
use crate::export::text::{listed, slug};
use crate::firmware::Line;
use crate::panel::Panel;
use crate::plan::Plan;

const USUAL_PWM_HZ: f64 = 1000.0;
/// The PWM frequency stays this factor inside each of the panel's limits, where there is room.
const PWM_MARGIN: f64 = 1.25;
/// A device tree gives the period in whole nanoseconds.
const HIGHEST_PWM_HZ: f64 = 1e9;

/// For a panel that Linux does not know, such as `auo,b140xw03-v2`.
pub fn new_compatible(panel: &Panel) -> String {
    let maker = slug(&panel.maker, "-");
    let vendor = maker.split('-').next().filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()));
    format!("{},{}", vendor.unwrap_or("vendor"), slug(&panel.id, "-"))
}

/// In whole millimetres.
pub fn size_mm(panel: &Panel) -> Option<(u32, u32)> {
    let exact = panel.pixels.and_then(|pixels| pixels.size_mm()).map(|(x, y)| (x.round() as u32, y.round() as u32));
    exact.or(panel.edid.as_ref().and_then(|edid| edid.size_mm).map(|(x, y)| (x.into(), y.into())))
}

/// A PWM frequency well inside the panel's range.
pub fn pwm_hertz(panel: &Panel) -> f64 {
    let limits = Line::Pwm.signal_in(panel).map(|id| panel.signal(id).pwm).unwrap_or_default();
    let (least, most) = (limits.min_hz.unwrap_or(0.0), limits.max_hz.unwrap_or(f64::INFINITY));
    let (low, high) = (least * PWM_MARGIN, most / PWM_MARGIN);
    let hertz = if low <= high { USUAL_PWM_HZ.clamp(low, high) } else { (least + most) / 2.0 };
    hertz.round().clamp(1.0, HIGHEST_PWM_HZ)
}

/// A driver's names for the video data that it needs.
pub struct VideoFields {
    pub mode: &'static str,
    pub size: &'static str,
    /// `None` for a link that is not LVDS.
    pub mapping: Option<&'static str>,
}

/// Says what is wrong with the video mode, and what the panel file lacks.
pub fn video_cautions(plan: &Plan, fields: &VideoFields) -> Vec<String> {
    [mode_outside_table(plan), missing_video(plan, fields)].into_iter().flatten().collect()
}

pub fn mode_outside_table(plan: &Plan) -> Option<String> {
    let rows = timing::check(plan.panel(), plan.mode_in_force()?);
    let misses: Vec<String> = rows
        .iter()
        .filter(|row| row.fit == TimingFit::Outside)
        .map(|row| format!("{} is {} {}, {}", row.name, timing::figure(row.value), row.unit, row.remark))
        .collect();
    let advice = "Check it, or give the plan another";
    (!misses.is_empty())
        .then(|| format!("The video mode is outside the datasheet's table. {}. {advice}.", misses.join(". ")))
}

fn missing_video(plan: &Plan, fields: &VideoFields) -> Option<String> {
    let panel = plan.panel();
    let mut missing = Vec::new();
    if plan.mode_in_force().is_none() {
        missing.push(("video mode", fields.mode));
    }
    if size_mm(panel).is_none() {
        missing.push(("size", fields.size));
    }
    if let (Some(field), None) = (fields.mapping, panel.lvds_mapping()) {
        missing.push(("LVDS mapping", field));
    }
    let (facts, fields): (Vec<&str>, Vec<&str>) = missing.into_iter().unzip();
    (!facts.is_empty()).then(|| {
        format!(
            "The panel file lacks the {}, so this is not complete, and the driver will show no picture or not probe at \
             all. Fill in {} from the datasheet, or add `video` and `pixels` to the panel file.",
            listed(&facts),
            listed(&fields)
        )
    })
}
