//! Holds a video mode against a panel's timing table.

use crate::panel::{Counts, Definition, Figures, Mode, Video};

/// A value that is off its typical figure by a smaller share gets no remark.
const NEAR_TYPICAL: f64 = 0.005;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimingFit {
    /// The table gives only a typical figure.
    NoLimit,
    Inside,
    Outside,
}

impl TimingFit {
    pub fn word(self) -> &'static str {
        match self {
            Self::NoLimit => "no limit",
            Self::Inside => "pass",
            Self::Outside => "fail",
        }
    }
}

/// A row of the table, with the mode's value in the table's own unit.
#[derive(Debug, Clone, PartialEq)]
pub struct TimingRow {
    /// The field of the panel file.
    pub id: &'static str,
    pub name: &'static str,
    pub unit: &'static str,
    pub value: f64,
    pub figures: Figures,
    pub fit: TimingFit,
    pub remark: String,
}

/// What a table says of a mode as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimingVerdict {
    Inside,
    /// A table of typical figures confirms the resolution and no more.
    NoRange,
    Outside {
        limits: usize,
    },
}

impl TimingVerdict {
    pub fn of(rows: &[TimingRow]) -> Self {
        let has_range = rows.iter().any(|row| row.fit == TimingFit::Inside && row.figures.min != row.figures.max);
        match rows.iter().filter(|row| row.fit == TimingFit::Outside).count() {
            0 if has_range => Self::Inside,
            0 => Self::NoRange,
            limits => Self::Outside { limits },
        }
    }
}

/// Whether the table counts the clocks of one channel, where each clock carries several pixels.
pub fn counts_clocks(video: &Video) -> bool {
    video.counts == Counts::Clocks && video.channels() > 1
}

/// A figure with at most three decimals, and no trailing zeros.
pub fn figure(value: f64) -> String {
    ((value * 1000.0).round() / 1000.0).to_string()
}

/// The name and the unit of a row of the table.
pub fn heading(video: &Video, id: &str) -> (&'static str, &'static str) {
    let clocks = counts_clocks(video);
    let across = if clocks { "clocks" } else { "pixels" };
    match id {
        "frame_hz" => ("Frame rate", "Hz"),
        "clock_mhz" => (if clocks { "Clock per channel" } else { "Pixel clock" }, "MHz"),
        "htotal" => ("Horizontal period", across),
        "hblank" => ("Horizontal blanking", across),
        "hfront" => ("Horizontal front porch", across),
        "hsync" => ("Horizontal sync", across),
        "hback" => ("Horizontal back porch", across),
        "vtotal" => ("Vertical period", "lines"),
        "vblank" => ("Vertical blanking", "lines"),
        "vfront" => ("Vertical front porch", "lines"),
        "vsync" => ("Vertical sync", "lines"),
        _ => ("Vertical back porch", "lines"),
    }
}

/// In the order of [`Video::rows`].
fn values(video: &Video, mode: Mode) -> [f64; 12] {
    let per_count = f64::from(video.pixels_per_count());
    let across = |pixels: u32| f64::from(pixels) / per_count;
    [
        mode.frame_hz(),
        mode.clock_mhz() / per_count,
        across(mode.htotal()),
        across(mode.htotal() - mode.hactive),
        across(mode.hfront),
        across(mode.hsync),
        across(mode.hback),
        mode.vtotal().into(),
        (mode.vtotal() - mode.vactive).into(),
        mode.vfront.into(),
        mode.vsync.into(),
        mode.vback.into(),
    ]
}

/// The panel's width and height in pixels, as far as they are known.
pub fn resolution(panel: &Definition) -> [Option<u32>; 2] {
    let table = panel.video.as_ref().map(|video| [video.hactive.map(|n| n * video.pixels_per_count()), video.vactive]);
    panel.pixels.map(|pixels| [Some(pixels.width), Some(pixels.height)]).or(table).unwrap_or_default()
}

/// A row for each figure that the panel gives.
pub fn check(panel: &Definition, mode: Mode) -> Vec<TimingRow> {
    let video = panel.video.clone().unwrap_or_default();
    let actives =
        [("hactive", "Active width", "pixels", mode.hactive), ("vactive", "Active height", "lines", mode.vactive)];
    let mut rows = Vec::new();
    for ((id, name, unit, value), wanted) in actives.into_iter().zip(resolution(panel)) {
        let wanted = wanted.map(f64::from);
        rows.push(row(id, (name, unit), value.into(), Figures { min: wanted, typ: None, max: wanted }));
    }
    for ((id, figures), value) in video.rows().into_iter().zip(values(&video, mode)) {
        rows.push(row(id, heading(&video, id), value, figures));
    }
    rows.retain(|row| row.figures != Figures::default());
    if !mode.htotal().is_multiple_of(video.channels()) {
        let clocks = f64::from(mode.htotal()) / f64::from(video.channels());
        rows.push(TimingRow {
            fit: TimingFit::Outside,
            remark: format!("a line is a whole number of clocks: make its period a multiple of {}", video.channels()),
            ..row("whole_clocks", ("Clocks in a line", "clocks"), clocks, Figures::default())
        });
    }
    rows
}

fn row(id: &'static str, (name, unit): (&'static str, &'static str), value: f64, figures: Figures) -> TimingRow {
    // Only for the rounding of a division.
    const SLACK: f64 = 1e-9;
    let below =
        |value: f64| figures.min.filter(|min| value < min - SLACK).map(|min| (min - value, "below the minimum"));
    let above =
        |value: f64| figures.max.filter(|max| value > max + SLACK).map(|max| (value - max, "above the maximum"));
    let miss = |value| below(value).or(above(value));
    let (fit, remark) = match (miss(value), figures.typ) {
        (Some((by, side)), typ) => {
            let typical_too = typ.and_then(miss).is_some_and(|(_, its_side)| its_side == side);
            let doubt = if typical_too { ", as is the datasheet's own typical figure" } else { "" };
            (TimingFit::Outside, format!("{side} by {}{doubt}", figure(by)))
        }
        _ if figures.min.or(figures.max).is_some() => (TimingFit::Inside, String::new()),
        (_, Some(typ)) if typ > 0.0 && (value / typ - 1.0).abs() >= NEAR_TYPICAL => {
            let side = if value > typ { "above" } else { "below" };
            (TimingFit::NoLimit, format!("{:.1} % {side} typical", (value / typ - 1.0).abs() * 100.0))
        }
        _ => (TimingFit::NoLimit, String::new()),
    };
    TimingRow { id, name, unit, value, figures, fit, remark }
}

/// The table's typical figures as a mode. If the table gives only the whole blanking, the front porch
/// and the sync get a quarter of it each.
pub fn typical_mode(panel: &Definition) -> Option<Mode> {
    let video = panel.video.as_ref()?;
    let axis = |active: u32, per_count: u32, [total, blank, front, sync]: [Figures; 4]| {
        let typical = |figures: Figures| figures.typ.map(|typ| typ as u32 * per_count);
        let blank = typical(total).and_then(|total| total.checked_sub(active)).or(typical(blank))?;
        let quarter = blank / 4 / per_count * per_count;
        let (front, sync) = (typical(front).unwrap_or(quarter), typical(sync).unwrap_or(quarter));
        Some([active, front, sync, blank.checked_sub(front + sync)?])
    };
    let [width, height] = resolution(panel);
    let per_count = video.pixels_per_count();
    let horizontal = axis(width?, per_count, [video.htotal, video.hblank, video.hfront, video.hsync])?;
    let vertical = axis(height?, 1, [video.vtotal, video.vblank, video.vfront, video.vsync])?;
    let clock_khz = (video.clock_mhz.typ? * f64::from(per_count) * 1000.0).round() as u32;
    Mode::new(clock_khz, horizontal, vertical).checked().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    fn row_of(id: &str, mode: Option<Mode>, field: &str) -> TimingRow {
        let panel = built_in(id);
        check(&panel, mode.or(panel.default_mode()).unwrap()).into_iter().find(|row| row.id == field).unwrap()
    }

    #[test]
    fn a_two_channel_table_counts_clocks_or_pixels() {
        let [clock, period] = ["clock_mhz", "htotal"].map(|field| row_of("b156rw01-v3", None, field));
        assert_eq!((clock.value, clock.fit, period.value, period.unit), (55.25, TimingFit::Inside, 1009.0, "clocks"));
        let [clock, period] = ["clock_mhz", "htotal"].map(|field| row_of("b154sw02-v3", None, field));
        assert_eq!((clock.value, clock.fit, period.value, period.unit), (119.3, TimingFit::NoLimit, 1840.0, "pixels"));
    }

    #[test]
    fn limits_are_inclusive_and_a_miss_says_by_how_much() {
        let blanked = |hback| Some(Mode::new(69_300, [1366, 10, 10, hback], [768, 3, 6, 26]));
        assert_eq!(row_of("b140xw03-v2", blanked(10), "hblank").fit, TimingFit::Inside);
        assert_eq!(row_of("b140xw03-v2", blanked(9), "hblank").remark, "below the minimum by 1");
        assert_eq!(row_of("b156rw01-v3", blanked(10), "hactive").fit, TimingFit::Outside);
        assert_eq!(row_of("b156rw01-v3", blanked(9), "whole_clocks").fit, TimingFit::Outside);
    }

    #[test]
    fn a_limit_that_the_datasheet_itself_breaks_still_fails() {
        let clock = row_of("b154pw02-v1", None, "clock_mhz");
        assert_eq!(clock.fit, TimingFit::Outside);
        assert!(clock.remark.contains("own typical"));
    }

    #[test]
    fn a_table_without_a_range_passes_no_mode() {
        let verdict = |id| TimingVerdict::of(&check(&built_in(id), built_in(id).default_mode().unwrap()));
        assert_eq!(verdict("b156rw01-v3"), TimingVerdict::Inside);
        assert!(matches!(verdict("b154pw02-v1"), TimingVerdict::Outside { .. }));
        let mut typical_only = built_in("b156rw01-v3").definition().clone();
        typical_only.video =
            Some(Video { frame_hz: Figures { typ: Some(60.0), ..Figures::default() }, ..Video::default() });
        let rows = check(&typical_only, built_in("b156rw01-v3").default_mode().unwrap());
        assert_eq!(TimingVerdict::of(&rows), TimingVerdict::NoRange);
    }

    #[test]
    fn the_typical_mode_is_in_pixels() {
        let mode = typical_mode(&built_in("b156rw01-v3")).unwrap();
        assert_eq!((mode.clock_khz, mode.htotal(), mode.vtotal()), (118_800, 2160, 916));
    }
}
